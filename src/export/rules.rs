//! A machine's table of transitions, in LaTeX or in Markdown.

use super::latex::{MAX_TITLE, arrow};
use super::layout::DIRECTION;
use super::markdown;
use super::preamble::{self, FIT, Paper, Preamble};
use super::rule_parts::{formula, marked_formula};
use super::spelling::{prose, tag};
use super::tabular::{Align, Tabular};
use crate::engine::Registered;
use crate::machine::{Group, NamedRule, Pane, RuleTable, Schema, Spec};
use crate::text::{Role, Sort, Symbol, Text};

/// A box cannot be broken, so a longer table is set in several.
const MAX_LINES: usize = 26;
const MAX_FRAGMENT_LINES: usize = 34;
/// Beyond about this many characters, a row's conditions go on a line of their own.
/// A fragment may stand in one column of two.
const LINE: usize = 150;
const FRAGMENT_LINE: usize = 60;
/// TeX has no box wider than about 3,000 characters.
const MAX_ROW: usize = 1200;

/// As in a trace, where a document may have restyled them.
const MACROS: &str = r"\providecommand{\lamsize}{\footnotesize}
\providecommand{\lamhead}[1]{\textsc{#1}}
\providecommand{\lamrule}[1]{\rightarrow_{\mathsf{#1}}}
";
const STAR: &str = "A star marks a principal transition.";

pub(crate) fn rule_tables<'a>(
    machines: impl IntoIterator<Item = &'a Registered>,
    is_fragment: bool,
) -> String {
    let (paper, copied, packages) = (Paper::Landscape, Some("a table"), "array,graphicx");
    let definitions = &format!("{FIT}{}", if is_fragment { MACROS } else { "" });
    let mut out = Preamble { paper, copied, packages, definitions }.begin(is_fragment);
    for (index, machine @ Registered { spec, file, .. }) in machines.into_iter().enumerate() {
        let title = prose(&short(&spec.title, 200));
        out += &match (is_fragment, index) {
            (true, _) => format!("% {}\n", title.replace("\\allowbreak%\n", "")),
            (false, 0) => format!("\\subsection*{{\\raggedright {title}}}\n"),
            (false, _) => format!("\\newpage\n\\subsection*{{\\raggedright {title}}}\n"),
        };
        let formula = if file.is_some() { marked_formula } else { formula };
        let set = |table: &RuleTable| match is_fragment && !table.titles.is_empty() {
            true => stacked(table, formula),
            false => side_by_side(table, formula, is_fragment),
        };
        out.extend(tables(machine).iter().map(set));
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
    let titles = tables.iter_mut().flat_map(|table| &mut table.titles);
    titles.for_each(|title| *title = Pane::term(title.clone()).title());
    tables
}

fn in_markdown(RuleTable { titles, rules, .. }: &RuleTable) -> String {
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
        // An output is one part in place of a state.
        false => (0..titles.len()).map(|at| parts.get(at).cloned().unwrap_or_default()).collect(),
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
        kind.rules.iter().map(|Schema { left, sign, right, separator, conditions, .. }| {
            let [left, right, conditions] =
                [left, right, conditions].map(|parts| parts.iter().map(Text::plain).collect());
            let schema = Schema { left, sign, right, brief: None, separator, conditions };
            let is_principal = kind.group == Group::Principal;
            NamedRule { name: kind.symbol.to_string(), is_principal, schema }
        })
    });
    let rules: Vec<NamedRule> = rules.collect();
    // A rule with one component rewrites a term. After the panes, a state may have a direction.
    let count = rules.first().map(|rule| rule.schema.left.len()).filter(|&count| count > 1);
    let panes = spec.panes.iter().filter(|pane| pane.in_tables).map(|pane| &*pane.name);
    let titles = panes.chain([DIRECTION]).take(count.unwrap_or(0)).map(str::to_owned).collect();
    RuleTable { titles, has_transitions: true, rules }
}

type Formula = fn(&Text) -> String;

fn set(formula: Formula, text: &Text, most: usize) -> String {
    match formula(&text.clone().clip(most, "…")) {
        formula if formula.is_empty() => formula,
        formula => format!("${formula}$"),
    }
}

/// For a narrow line: each rule as two rows of a trace, and then its conditions.
fn stacked(RuleTable { titles, rules, .. }: &RuleTable, formula: Formula) -> String {
    let (count, most) = (titles.len(), MAX_ROW / titles.len());
    let arguments = format!("{{l{}}}", "|l".repeat(count));
    let tabular =
        Tabular::Latex { environment: "tabular", arguments, is_framed: false, after_titles: "" };
    let across = |cell: String| format!("\\multicolumn{{{count}}}{{l}}{{{cell}}}");
    let row = |first: String, parts: &[Text]| {
        let cells = parts.iter().map(|part| set(formula, part, most));
        let cells =
            if parts.len() < count { vec![across(cells.collect())] } else { cells.collect() };
        tabular.row(&[vec![first], cells].concat())
    };
    let lines = |rule: &NamedRule| {
        let name = arrow(&short(&rule.name, MAX_TITLE)) + star(rule);
        let mut lines = vec![row(String::new(), &rule.schema.left), row(name, &rule.schema.right)];
        if !rule.schema.conditions.is_empty() {
            let conditions = format!("if {}", set(formula, &conditions(rule), MAX_ROW / 3));
            lines.push(tabular.row(&[String::new(), across(conditions)]));
        }
        lines.last_mut().into_iter().for_each(|last| last.push_str(" \\hline"));
        lines
    };
    let titles = ["Rule"].into_iter().chain(titles.iter().map(String::as_str));
    let titles = titles.map(|title| format!("\\lamhead{{{}}}", prose(&short(title, MAX_TITLE))));
    let head = tabular.head(&titles.collect::<Vec<String>>());
    boxed(&head, rules.iter().map(lines), &tabular.foot(), true)
}

/// Each rule on one row, but for long conditions.
fn side_by_side(table: &RuleTable, formula: Formula, is_fragment: bool) -> String {
    let RuleTable { titles, rules, has_transitions } = table;
    let (count, line) = (titles.len().max(1), if is_fragment { FRAGMENT_LINE } else { LINE });
    let most = MAX_ROW / (2 * count + 1);
    let rows: Vec<Vec<Text>> = rules.iter().map(|rule| cells(rule, titles)).collect();
    let widest = |column: usize| rows.iter().map(|row| row[column].len() + 3).max();
    let width: usize = (0..=2 * count).filter_map(widest).sum();
    let side = vec!["l"; count].join("|");
    let left = if titles.is_empty() { "r" } else { &side };
    let gap = if is_fragment { "@{\\quad}" } else { "@{\\qquad}" };
    let arguments = format!("{{l{gap}{left}c{side}{gap}l}}");
    let tabular =
        Tabular::Latex { environment: "tabular", arguments, is_framed: true, after_titles: "" };
    let lines = |(rule, row): (&NamedRule, &Vec<Text>)| {
        let conditions = conditions(rule);
        let mut cells: Vec<String> = row.iter().map(|cell| set(formula, cell, most)).collect();
        if rule.schema.right.len() < titles.len() {
            let output: String = cells.drain(count + 1..).collect();
            cells.push(format!("\\multicolumn{{{count}}}{{l}}{{{output}}}"));
        }
        let set = format!("if {}", set(formula, &conditions, MAX_ROW / 3));
        let (beside, below) = match conditions.len() {
            0 => (String::new(), None),
            own if width + own <= line => (set, None),
            _ => (String::new(), Some(format!("\\multicolumn{{{}}}{{r}}{{{set}}}", 2 * count + 2))),
        };
        let cells = [vec![label(rule, *has_transitions)], cells, vec![beside]].concat();
        let mut lines = vec![tabular.row(&cells)];
        lines.extend(below.map(|conditions| tabular.row(&[String::new(), conditions])));
        lines
    };
    let head = tabular.head(&heading(titles, most));
    boxed(&head, rules.iter().zip(&rows).map(lines), &tabular.foot(), is_fragment)
}

/// The lines of each rule stay together, in boxes that fit the line.
fn boxed(
    head: &str,
    rules: impl Iterator<Item = Vec<String>>,
    foot: &str,
    is_fragment: bool,
) -> String {
    let most = if is_fragment { MAX_FRAGMENT_LINES } else { MAX_LINES };
    let mut boxes: Vec<Vec<String>> = Vec::new();
    for lines in rules {
        match boxes.last_mut().filter(|last| last.len() + lines.len() <= most) {
            Some(last) => last.extend(lines),
            None => boxes.push(lines),
        }
    }
    let size = if is_fragment { "\\lamsize\\tabcolsep=.3em" } else { "" };
    let fitted = |lines: &Vec<String>| {
        let table = format!("{head}\n{}\n{foot}", lines.join("\n"));
        format!("\\par\\medskip\\lamfit{{{size}\\renewcommand{{\\arraystretch}}{{1.25}}{table}}}\n")
    };
    boxes.iter().map(fitted).collect()
}

/// The titles stand over both sides. The name, the sign and the conditions have none.
fn heading(titles: &[String], most: usize) -> Vec<String> {
    let title = |title: &String| format!("\\textsc{{{}}}", prose(&short(title, most)));
    let (side, none): (Vec<String>, _) = (titles.iter().map(title).collect(), [String::new()]);
    if side.is_empty() { side } else { [&none, &side[..], &none, &side, &none].concat() }
}

/// A transition's name is set as on its arrow in a trace.
fn label(rule: &NamedRule, is_transition: bool) -> String {
    match rule.name.as_str() {
        "" => String::new(),
        name if is_transition => format!("$\\mathsf{{{}}}${}", tag(&short(name, 36)), star(rule)),
        name => format!("\\textsf{{{}}}", prose(&short(name, 36))),
    }
}

fn star(rule: &NamedRule) -> &'static str {
    if rule.is_principal { "${}^*$" } else { "" }
}

fn short(text: &str, most: usize) -> Text {
    Text::plain(text).clip(most, "…")
}
