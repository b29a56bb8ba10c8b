//! A machine's table of transitions, as a LaTeX document.

use super::latex::{END, PREAMBLE, math, prose};
use crate::engine::Registered;
use crate::machine::{Group, Spec};
use crate::text::Text;

/// Sets its argument at its natural size, or smaller if that is wider than the page.
const FIT: &str = r"\usepackage{graphicx}
\newsavebox{\rules}
\newcommand{\fit}[1]{\par\medskip\noindent\sbox{\rules}{#1}%
  \ifdim\wd\rules>\linewidth\resizebox{\linewidth}{!}{\usebox{\rules}}\else\usebox{\rules}\fi\par}
\begin{document}";

/// A box cannot be broken, so a longer table is set in several.
const MAX_LINES: usize = 26;
/// Beyond about this many characters, a row's conditions go on a line of their own.
const LINE: usize = 150;
/// TeX has no box wider than about 3,000 characters.
const MAX_ROW: usize = 1200;

const ASCII: [(&str, &str); 13] = [
    ("\\", "λ"),
    ("<-", "←"),
    ("->", "→"),
    ("⟶", "→"),
    ("==", "="),
    ("[]", "ε"),
    ("{}", "∅"),
    ("!=", "≠"),
    ("<=", "≤"),
    (">=", "≥"),
    (" notin ", " ∉ "),
    (" in fv(", " ∈ fv("),
    (" in dom(", " ∈ dom("),
];

#[derive(Default)]
struct Row {
    /// In LaTeX; the rest is plain text.
    label: String,
    left: Vec<String>,
    sign: String,
    right: Vec<String>,
    conditions: String,
}

pub(crate) fn rule_tables<'a>(machines: impl IntoIterator<Item = &'a Registered>) -> String {
    let mut out = PREAMBLE.replace(r"\begin{document}", FIT).replace(",longtable}", "}");
    for (index, Registered { spec, file, .. }) in machines.into_iter().enumerate() {
        out += if index > 0 { "\\newpage\n" } else { "" };
        out += &format!("\\subsection*{{\\raggedright {}}}\n", prose(&short(&spec.title, 200)));
        out += &match file {
            Some(file) => of_file(file.text()),
            None => of_spec(spec),
        };
        out += "\\medskip\\noindent{\\footnotesize A star marks a principal transition.}\n";
    }
    out + END
}

fn of_spec(spec: &Spec) -> String {
    let rows = |is_inner: bool| -> Vec<Row> {
        let kinds = spec.all_kinds().filter(|(_, kind)| (kind.group == Group::Inner) == is_inner);
        kinds
            .map(|(_, kind)| {
                let rule = &kind.rules[0];
                let [left, right] = rule.sides();
                Row {
                    label: label(&kind.name, kind.group == Group::Principal),
                    left: vec![left],
                    sign: rule.sign.to_owned(),
                    right: vec![right],
                    conditions: rule.conditions.join(", "),
                }
            })
            .collect()
    };
    table(&[], &rows(false)) + &table(&[], &rows(true))
}

/// The text has been read without a fault, so it is enough to cut its entries at their signs.
fn of_file(text: &str) -> String {
    let (mut titles, mut states, mut ends, mut clauses) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for entry in entries(text) {
        let (body, conditions) = cut(&entry, " if ").unwrap_or((&entry, ""));
        let row = Row { conditions: conditions.to_owned(), ..Row::default() };
        let Some((name, body)) = cut(body, ":") else {
            let (left, right) = cut(body, "=").unwrap_or((body, ""));
            clauses.push(Row {
                left: vec![left.into()],
                sign: "=".into(),
                right: vec![right.into()],
                ..row
            });
            continue;
        };
        let (left, right) = cut(body, "→").unwrap_or((body, ""));
        let sign = if right.is_empty() { "" } else { "→" }.to_owned();
        let own = label(name.trim_end_matches('*').trim(), name.ends_with('*'));
        let row = Row { label: own, left: components(left), sign, right: components(right), ..row };
        match name {
            "name" | "title" | "strategy" | "terms" => {}
            "state" => titles = row.left,
            "start" | "final" | "means" => {
                ends.push(Row { left: vec![left.into()], right: vec![right.into()], ..row })
            }
            _ => states.push(row),
        }
    }
    table(&titles, &states) + &table(&[], &ends) + &table(&[], &clauses)
}

/// Each on one line, in the papers' symbols, without its comments and its explanation.
fn entries(text: &str) -> Vec<String> {
    let (mut entries, mut is_quoted) = (Vec::<String>::new(), false);
    for line in text.lines() {
        if line.starts_with(|c: char| !c.is_whitespace()) && !line.starts_with("--") {
            is_quoted = false;
            entries.push(String::new());
        }
        let Some(entry) = entries.last_mut() else { continue };
        let mut chars = line.chars().peekable();
        while let Some(c) = chars.next() {
            match c {
                '\\' if is_quoted => drop(chars.next_if_eq(&'"')),
                '"' => is_quoted ^= true,
                _ if is_quoted => {}
                '-' if chars.peek() == Some(&'-') => break,
                c => entry.push(c),
            }
        }
        entry.push(' ');
    }
    let spell = |entry: &String| {
        let entry = entry.split_whitespace().collect::<Vec<&str>>().join(" ");
        ASCII.iter().fold(entry, |entry: String, (ascii, symbol)| entry.replace(ascii, symbol))
    };
    entries.iter().map(spell).collect()
}

/// What stands before and after the first `sign` outside all brackets.
fn cut<'a>(text: &'a str, sign: &str) -> Option<(&'a str, &'a str)> {
    let mut depth = 0i64;
    let (at, _) = text.char_indices().find(|&(at, c)| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        let is_cons = text[at..].starts_with("::") || c == ':' && text[..at].ends_with(':');
        depth == 0 && text[at..].starts_with(sign) && !is_cons
    })?;
    Some((text[..at].trim_end(), text[at + sign.len()..].trim_start()))
}

fn components(state: &str) -> Vec<String> {
    state.split('|').map(|part| part.trim().to_owned()).collect()
}

fn label(name: &str, is_principal: bool) -> String {
    format!("\\textsf{{{}}}{}", prose(&short(name, 36)), if is_principal { "$^*$" } else { "" })
}

fn short(text: &str, most: usize) -> Text {
    Text::plain(text).clip(most, "…")
}

fn table(titles: &[String], rows: &[Row]) -> String {
    let count = titles.len().max(1);
    let most = MAX_ROW / (2 * count + 1);
    let cells = |row: &Row| [&row.left[..], std::slice::from_ref(&row.sign), &row.right].concat();
    let widest = |column: usize| {
        rows.iter().filter_map(|row| Some(cells(row).get(column)?.chars().count() + 3)).max()
    };
    let width: usize = (0..=2 * count).filter_map(widest).sum();
    let side = vec!["l"; count].join("|");
    let columns =
        format!("l@{{\\qquad}}{}c{side}@{{\\qquad}}l", if titles.is_empty() { "r" } else { &side });
    let titles: Vec<String> =
        titles.iter().map(|title| format!("\\textsc{{{}}}", prose(&short(title, most)))).collect();
    let head = match titles.join(" & ") {
        titles if titles.is_empty() => String::new(),
        titles => format!(" & {titles} & & {titles} & \\\\ \\hline\n"),
    };
    let lines = |row: &Row| {
        let set: Vec<String> = cells(row).iter().map(|cell| formula(cell, most)).collect();
        let (start, conditions) =
            (format!("{} & {}", row.label, set.join(" & ")), formula(&row.conditions, MAX_ROW / 3));
        match row.conditions.chars().count() {
            0 => vec![format!("{start} & \\\\\n")],
            own if width + own <= LINE => vec![format!("{start} & if {conditions} \\\\\n")],
            _ => vec![
                format!("{start} & \\\\\n"),
                format!(" & \\multicolumn{{{}}}{{r}}{{if {conditions}}} \\\\\n", 2 * count + 2),
            ],
        }
    };
    let mut boxes: Vec<Vec<String>> = Vec::new();
    for lines in rows.iter().map(lines) {
        match boxes.last_mut().filter(|last| last.len() + lines.len() <= MAX_LINES) {
            Some(last) => last.extend(lines),
            None => boxes.push(lines),
        }
    }
    let set = |lines: &Vec<String>| {
        format!(
            "\\fit{{\\renewcommand{{\\arraystretch}}{{1.25}}\\begin{{tabular}}{{{columns}}}\n\\hline\n{head}{}\\hline\n\\end{{tabular}}}}\n",
            lines.concat()
        )
    };
    boxes.iter().map(set).collect()
}

/// Words of prose and the signs that no term has are set here, and the rest as a term is.
fn formula(text: &str, most: usize) -> String {
    let (text, mut out) = (short(text, most).to_string().replace('|', " | "), String::new());
    let mut is_spaced = true;
    for word in text.split_whitespace() {
        let sign = match word {
            "of" | "is" | "fresh" | "fresh," | "and" | "or" | "not" | "has" | "no" | "variable" => {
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
