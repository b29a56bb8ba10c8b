//! A machine's table of transitions, as a LaTeX document or in Markdown.

use super::markdown;
use super::preamble::{self, FIT, Paper, Preamble};
use super::spelling::{math, prose};
use super::tabular::{Align, Tabular};
use crate::engine::Registered;
use crate::machine::{Group, NamedRule, RuleTable, Schema, Spec};
use crate::text::{Role, Sort, Symbol, Text};
use unicode_normalization::UnicodeNormalization;

/// A box cannot be broken, so a longer table is set in several.
const MAX_LINES: usize = 26;
/// Beyond about this many characters, a row's conditions go on a line of their own.
const LINE: usize = 150;
/// TeX has no box wider than about 3,000 characters.
const MAX_ROW: usize = 1200;

/// The words that are set as prose in the rules of a machine that is written in Rust.
const PROSE: &str = "of is fresh and or not has no the variable abstraction cut clash";
const STAR: &str = "A star marks a principal transition.";

pub(crate) fn rule_tables<'a>(
    machines: impl IntoIterator<Item = &'a Registered>,
    is_fragment: bool,
) -> String {
    let (paper, copied, packages) = (Paper::Landscape, Some("a table"), "array,graphicx");
    let mut out = Preamble { paper, copied, packages, definitions: FIT }.begin(is_fragment);
    for (index, machine @ Registered { spec, file, .. }) in machines.into_iter().enumerate() {
        let title = prose(&short(&spec.title, 200));
        out += &match (is_fragment, index) {
            (true, _) => format!("% {}\n", title.replace("\\allowbreak%\n", "")),
            (false, 0) => format!("\\subsection*{{\\raggedright {title}}}\n"),
            (false, _) => format!("\\newpage\n\\subsection*{{\\raggedright {title}}}\n"),
        };
        let formula = if file.is_some() { marked_formula } else { formula };
        out.extend(tables(machine).iter().map(|table| typeset(table, formula)));
        out += &format!("\\medskip\\noindent{{\\footnotesize {STAR}}}\\par\n");
    }
    out + preamble::end(is_fragment)
}

pub(crate) fn rule_tables_in_markdown<'a>(
    machines: impl IntoIterator<Item = &'a Registered>,
) -> String {
    let section = |machine: &Registered| {
        let mut parts = vec![format!("## {}", markdown::prose(&short(&machine.spec.title, 200)))];
        parts.extend(tables(machine).iter().map(in_markdown));
        format!("{}\n\n{STAR}\n", parts.join("\n\n"))
    };
    machines.into_iter().map(section).collect::<Vec<String>>().join("\n")
}

fn tables(Registered { spec, file, .. }: &Registered) -> Vec<RuleTable> {
    let mut tables = match file {
        Some(file) => file.rule_tables(),
        None => vec![of_spec(spec, false), of_spec(spec, true)],
    };
    tables.retain(|table| !table.rules.is_empty());
    tables
}

fn in_markdown(RuleTable { titles, rules }: &RuleTable) -> String {
    let row = |rule: &NamedRule| {
        let name = format!("{}{}", rule.name, if rule.is_principal { "*" } else { "" });
        let parts = cells(rule, titles).into_iter().chain([conditions(rule)]);
        let parts = parts.map(|part| markdown::code(&part));
        [markdown::prose(&Text::plain(name))].into_iter().chain(parts).collect::<Vec<String>>()
    };
    let mut rows: Vec<Vec<String>> = rules.iter().map(row).collect();
    let mut side: Vec<String> =
        titles.iter().map(|own| markdown::prose(&Text::plain(own))).collect();
    side.resize(titles.len().max(1), String::new());
    let none = [String::new()];
    let mut heading = [&none, &side[..], &none, &side, &["if".to_owned()]].concat();
    if rules.iter().all(|rule| rule.schema.conditions.is_empty()) {
        rows.iter_mut().chain([&mut heading]).for_each(|row| row.truncate(row.len() - 1));
    }
    let tabular = Tabular::Markdown(vec![Align::Left; heading.len()]);
    let lines = [tabular.head(&heading)].into_iter().chain(rows.iter().map(|row| tabular.row(row)));
    lines.collect::<Vec<String>>().join("\n")
}

/// With titles each component has a cell, and without them each side. The sign is between.
fn cells(NamedRule { schema, .. }: &NamedRule, titles: &[String]) -> Vec<Text> {
    let side = |parts: &[Text]| match titles.is_empty() {
        true => vec![joined(parts, schema.separator)],
        false => parts.to_vec(),
    };
    let sign = Text::plain(schema.sign).marked(Sort::Symbol(Symbol::Operator));
    [side(&schema.left), vec![sign], side(&schema.right)].concat()
}

fn conditions(rule: &NamedRule) -> Text {
    joined(&rule.schema.conditions, ", ")
}

fn joined(parts: &[Text], separator: &str) -> Text {
    let parts = parts.iter().cloned();
    parts.reduce(|all, next| all.and(separator, Role::Plain).then(next)).unwrap_or_default()
}

/// The transitions of the machine itself, or those of its auxiliary machine.
fn of_spec(spec: &Spec, is_inner: bool) -> RuleTable {
    let kinds = spec.all_kinds().filter(|(_, kind)| (kind.group == Group::Inner) == is_inner);
    let rules = kinds.flat_map(|(_, kind)| {
        kind.rules.iter().map(|Schema { left, sign, right, separator, conditions }| {
            let [left, right, conditions] =
                [left, right, conditions].map(|parts| parts.iter().map(Text::plain).collect());
            let schema = Schema { left, sign, right, separator, conditions };
            let is_principal = kind.group == Group::Principal;
            NamedRule { name: kind.name.to_string(), is_principal, schema }
        })
    });
    RuleTable { titles: Vec::new(), rules: rules.collect() }
}

fn typeset(RuleTable { titles, rules }: &RuleTable, formula: fn(&Text) -> String) -> String {
    let count = titles.len().max(1);
    let most = MAX_ROW / (2 * count + 1);
    let set = |text: &Text, most: usize| match formula(&text.clone().clip(most, "…")) {
        formula if formula.is_empty() => formula,
        formula => format!("${formula}$"),
    };
    let rows: Vec<Vec<Text>> = rules.iter().map(|rule| cells(rule, titles)).collect();
    let widest = |column: usize| rows.iter().map(|row| row[column].len() + 3).max();
    let width: usize = (0..=2 * count).filter_map(widest).sum();
    let side = vec!["l"; count].join("|");
    let left = if titles.is_empty() { "r" } else { &side };
    let arguments = format!("{{l@{{\\qquad}}{left}c{side}@{{\\qquad}}l}}");
    let tabular =
        Tabular::Latex { environment: "tabular", arguments, is_framed: true, after_titles: "" };
    let mut boxes: Vec<Vec<String>> = Vec::new();
    for (rule, row) in rules.iter().zip(&rows) {
        let conditions = conditions(rule);
        let cells = row.iter().map(|cell| set(cell, most));
        let set = format!("if {}", set(&conditions, MAX_ROW / 3));
        let (beside, below) = match conditions.len() {
            0 => (String::new(), None),
            own if width + own <= LINE => (set, None),
            _ => (String::new(), Some(format!("\\multicolumn{{{}}}{{r}}{{{set}}}", 2 * count + 2))),
        };
        let cells: Vec<String> = [label(rule)].into_iter().chain(cells).chain([beside]).collect();
        let mut lines = vec![tabular.row(&cells)];
        lines.extend(below.map(|conditions| tabular.row(&[String::new(), conditions])));
        match boxes.last_mut().filter(|last| last.len() + lines.len() <= MAX_LINES) {
            Some(last) => last.extend(lines),
            None => boxes.push(lines),
        }
    }
    let (head, foot) = (tabular.head(&heading(titles, most)), tabular.foot());
    let fitted = |lines: &Vec<String>| {
        let lines = lines.join("\n");
        format!(
            "\\medskip\\lamfit{{\\renewcommand{{\\arraystretch}}{{1.25}}{head}\n{lines}\n{foot}}}\n"
        )
    };
    boxes.iter().map(fitted).collect()
}

/// The titles stand over both sides. The name, the sign and the conditions have none.
fn heading(titles: &[String], most: usize) -> Vec<String> {
    let title = |title: &String| format!("\\textsc{{{}}}", prose(&short(title, most)));
    let (side, none): (Vec<String>, _) = (titles.iter().map(title).collect(), [String::new()]);
    if side.is_empty() { side } else { [&none, &side[..], &none, &side, &none].concat() }
}

fn label(NamedRule { name, is_principal, .. }: &NamedRule) -> String {
    match name.as_str() {
        "" => String::new(),
        _ => format!(
            "\\textsf{{{}}}{}",
            prose(&short(name, 36)),
            if *is_principal { "$^*$" } else { "" }
        ),
    }
}

fn short(text: &str, most: usize) -> Text {
    Text::plain(text).clip(most, "…")
}

/// A part of a file's rule, whose names, words and operators are marked.
fn marked_formula(text: &Text) -> String {
    let chars: Vec<char> = text.cells().iter().map(|cell| cell.0).collect();
    let (mut symbols, mut at) = (text.symbols().peekable(), 0);
    // Each piece, and whether TeX spaces it by itself.
    let mut pieces: Vec<(String, bool)> = Vec::new();
    while at < chars.len() {
        let (symbol, place) = symbols.next_if(|own| own.1.start == at).unzip();
        let end = place.map_or(at + 1, |place| place.end);
        let piece: String = chars[at..end].iter().collect();
        pieces.push(match (symbol, piece.as_str()) {
            (Some(Symbol::Name | Symbol::Defined), _) => (accented(&piece), false),
            (Some(Symbol::Word | Symbol::Keyword), _) => {
                (math(&Text::plain(piece), "mathsf"), false)
            }
            (Some(_), _) | (None, "|" | ",") => (operator(&piece), true),
            (None, " " | ".") => (piece, false),
            (None, _) => (math(&Text::plain(piece), "mathit"), false),
        });
        at = end;
    }
    let is_spaced = |index: usize| pieces.get(index).is_none_or(|piece| piece.1);
    let spelt = pieces.iter().enumerate().map(|(index, (piece, _))| match piece.as_str() {
        " " if is_spaced(index.wrapping_sub(1)) || is_spaced(index + 1) => " ".to_owned(),
        " " => "\\;".to_owned(),
        // A letter after it would be a part of the macro's name.
        "\\square" => "{\\square}".to_owned(),
        _ => piece.clone(),
    });
    spelt.collect()
}

fn operator(sign: &str) -> String {
    match sign {
        "|" => "\\mid ".to_owned(),
        "++" => "\\mathbin{+\\!\\!+}".to_owned(),
        "*" => "\\times ".to_owned(),
        "%" => "\\bmod ".to_owned(),
        _ if sign.is_ascii() => sign.to_owned(),
        _ => format!("\\mathrel{{{}}}", math(&Text::plain(sign), "mathit")),
    }
}

/// A name, with the bar or the hat over its first letter.
fn accented(name: &str) -> String {
    let accent = |c: char| match c {
        '\u{304}' | '\u{305}' => Some("bar"),
        '\u{302}' => Some("hat"),
        _ => None,
    };
    let plain: String = name.nfd().filter(|&c| accent(c).is_none()).nfc().collect();
    let set = |name: &str| math(&Text::plain(name), "mathit");
    let letter = set(&plain.chars().take(1).collect::<String>());
    let Some(rest) = set(&plain).strip_prefix(&letter).map(str::to_owned) else { return set(name) };
    name.nfd().filter_map(accent).fold(letter, |own, over| format!("\\{over}{{{own}}}")) + &rest
}

/// Words of prose and the signs that no term has are set here, and the rest as a term is.
fn formula(text: &Text) -> String {
    let (text, mut out) = (text.to_string().replace('|', " | "), String::new());
    let mut is_spaced = true;
    for word in text.split_whitespace() {
        let sign = match word {
            _ if PROSE.split(' ').any(|known| known == word.trim_end_matches(',')) => {
                Some(format!("\\text{{ {word} }}"))
            }
            _ if word.starts_with("--") => {
                Some(format!("\\texttt{{{}}}", prose(&Text::plain(word))))
            }
            "|" => Some("\\mid ".to_owned()),
            "=" | "<" | ">" => Some(word.to_owned()),
            "≠" | "≤" | "≥" | "∈" | "∉" => {
                Some(format!("\\mathrel{{{}}}", math(&Text::plain(word), "mathit")))
            }
            _ => None,
        };
        out += if is_spaced || sign.is_some() { "" } else { "\\;" };
        is_spaced = sign.is_some();
        out += &sign.unwrap_or_else(|| word.split_inclusive(['{', '}', '-']).map(piece).collect());
    }
    out.replace(" }\\text{ ", " ")
}

fn piece(text: &str) -> String {
    let (term, sign) = text.split_at(text.strip_suffix(['{', '}', '-']).unwrap_or(text).len());
    let escape = if ["{", "}"].contains(&sign) { "\\" } else { "" };
    format!("{}{escape}{sign}", math(&Text::plain(term), "mathit").replace("\\allowbreak ", ""))
}
