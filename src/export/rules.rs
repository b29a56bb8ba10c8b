//! A machine's table of transitions, as a LaTeX document.

use super::preamble::{END, Paper, Preamble};
use super::spelling::{math, prose};
use super::tabular::Tabular;
use crate::engine::Registered;
use crate::machine::{Group, NamedRule, RuleTable, Spec};
use crate::text::Text;

/// Sets its argument at its natural size, or smaller if that is wider than the page.
const FIT: &str = r"\usepackage{graphicx}
\newsavebox{\rules}
\newcommand{\fit}[1]{\par\medskip\noindent\sbox{\rules}{#1}%
  \ifdim\wd\rules>\linewidth\resizebox{\linewidth}{!}{\usebox{\rules}}\else\usebox{\rules}\fi\par}
";

/// A box cannot be broken, so a longer table is set in several.
const MAX_LINES: usize = 26;
/// Beyond about this many characters, a row's conditions go on a line of their own.
const LINE: usize = 150;
/// TeX has no box wider than about 3,000 characters.
const MAX_ROW: usize = 1200;

/// The words that are set as prose. In a file, all but `fresh` would be constructors.
const PROSE_IN_RUST: &str = "of is fresh and or not has no the variable abstraction cut clash";
const PROSE_IN_FILES: &str = "fresh";

pub(crate) fn rule_tables<'a>(machines: impl IntoIterator<Item = &'a Registered>) -> String {
    let (paper, copied) = (Paper::Landscape, Some("a table"));
    let mut out = Preamble { paper, copied, packages: "array", definitions: FIT }.to_string();
    for (index, Registered { spec, file, .. }) in machines.into_iter().enumerate() {
        out += if index > 0 { "\\newpage\n" } else { "" };
        out += &format!("\\subsection*{{\\raggedright {}}}\n", prose(&short(&spec.title, 200)));
        let (tables, words) = match file {
            Some(file) => (file.rule_tables(), PROSE_IN_FILES),
            None => (vec![of_spec(spec, false), of_spec(spec, true)], PROSE_IN_RUST),
        };
        out.extend(tables.iter().map(|table| typeset(table, words)));
        out += "\\medskip\\noindent{\\footnotesize A star marks a principal transition.}\n";
    }
    out + END
}

/// The transitions of the machine itself, or those of its auxiliary machine.
fn of_spec(spec: &Spec, is_inner: bool) -> RuleTable {
    let kinds = spec.all_kinds().filter(|(_, kind)| (kind.group == Group::Inner) == is_inner);
    let rules = kinds.flat_map(|(_, kind)| {
        kind.rules.iter().map(|schema| NamedRule {
            name: kind.name.to_string(),
            is_principal: kind.group == Group::Principal,
            schema: schema.clone(),
        })
    });
    RuleTable { titles: Vec::new(), rules: rules.collect() }
}

/// With titles each component has a column, and without them each side.
fn typeset(RuleTable { titles, rules }: &RuleTable, words: &str) -> String {
    let count = titles.len().max(1);
    let most = MAX_ROW / (2 * count + 1);
    let cells = |NamedRule { schema, .. }: &NamedRule| -> Vec<String> {
        let [left, right] = schema.sides();
        match titles.is_empty() {
            true => vec![left, schema.sign.to_owned(), right],
            false => [&schema.left[..], &[schema.sign.into()], &schema.right]
                .concat()
                .into_iter()
                .map(Into::into)
                .collect(),
        }
    };
    let rows: Vec<Vec<String>> = rules.iter().map(cells).collect();
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count() + 3).max();
    let width: usize = (0..=2 * count).filter_map(widest).sum();
    let side = vec!["l"; count].join("|");
    let left = if titles.is_empty() { "r" } else { &side };
    let arguments = format!("{{l@{{\\qquad}}{left}c{side}@{{\\qquad}}l}}");
    let tabular =
        Tabular::Latex { environment: "tabular", arguments, is_framed: true, after_titles: "" };
    let mut boxes: Vec<Vec<String>> = Vec::new();
    for (rule, row) in rules.iter().zip(&rows) {
        let conditions = rule.schema.conditions.join(", ");
        let set = format!("if {}", formula(&conditions, MAX_ROW / 3, words));
        let (beside, below) = match conditions.chars().count() {
            0 => (String::new(), None),
            own if width + own <= LINE => (set, None),
            _ => (String::new(), Some(format!("\\multicolumn{{{}}}{{r}}{{{set}}}", 2 * count + 2))),
        };
        let cells = row.iter().map(|cell| formula(cell, most, words));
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
        format!("\\fit{{\\renewcommand{{\\arraystretch}}{{1.25}}{head}\n{lines}\n{foot}}}\n")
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

/// Words of prose and the signs that no term has are set here, and the rest as a term is.
fn formula(text: &str, most: usize, words: &str) -> String {
    let (text, mut out) = (short(text, most).to_string().replace('|', " | "), String::new());
    let mut is_spaced = true;
    for word in text.split_whitespace() {
        let sign = match word {
            _ if words.split(' ').any(|known| known == word.trim_end_matches(',')) => {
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
    let out = out.replace(" }\\text{ ", " ");
    if out.is_empty() { out } else { format!("${out}$") }
}

fn piece(text: &str) -> String {
    let (term, sign) = text.split_at(text.strip_suffix(['{', '}', '-']).unwrap_or(text).len());
    let escape = if ["{", "}"].contains(&sign) { "\\" } else { "" };
    format!("{}{escape}{sign}", math(&Text::plain(term), "mathit").replace("\\allowbreak ", ""))
}
