//! A table in the papers' style, in pure ASCII, for pdflatex with the standard packages alone.

use super::questions::{Form, Question};
use super::table::{Row, Table};
use crate::syntax::is_name;
use crate::text::Text;
use crate::text::tex::{ACCENTS, LETTERS, symbol};
use std::io::{self, Write};
use unicode_normalization::UnicodeNormalization;

pub(super) const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
% To use a table in your own document, copy it and load these packages.
\usepackage{amsmath,amssymb,array,longtable}
\begin{document}
";
pub(super) const END: &str = "\\end{document}\n";

/// About this many characters fill a line of the page.
const LINE: usize = 130;
/// TeX cannot break a row across pages, so a cell or a note stops short of a page.
const MAX_CELL: usize = 700;
const MAX_PARAGRAPH: usize = 2000;

pub(super) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let count = table.columns.len();
    if !table.title.is_empty() {
        writeln!(out, "\\subsection*{{{}}}", prose(&table.title))?;
    }
    writeln!(
        out,
        "{{\\small\\renewcommand{{\\arraystretch}}{{1.25}}\n\\begin{{longtable}}[l]{{{}}}",
        columns(table)
    )?;
    let titles: Vec<String> =
        table.columns.iter().map(|title| format!("\\textsc{{{}}}", prose(title))).collect();
    // The first page's titles are an ordinary row, which lines up after one run of pdflatex.
    let titles = titles.join(" & ") + " \\\\ \\hline\\hline";
    writeln!(out, "\\hline\n\\endfirsthead\n{titles}\n\\endhead\n{titles}")?;
    let width = table.widths().iter().map(|width| width + 4).sum::<usize>().clamp(50, LINE) as f64
        / LINE as f64;
    let across = |text: String| {
        format!(
            "\\multicolumn{{{count}}}{{p{{{:.2}\\linewidth}}}}{{\\raggedright {text}}} \\tabularnewline",
            width * 0.9
        )
    };
    for row in &table.rows {
        match row {
            Row::State(cells) => {
                let cell = |(column, cell): (usize, &Text)| match column {
                    0 => prose(cell),
                    _ if cell.is_empty() => String::new(),
                    1 => arrow(cell),
                    _ => format!("${}$", math(&cell.clone().clip(MAX_CELL, "…"), "mathit")),
                };
                writeln!(
                    out,
                    "{} \\\\",
                    cells.iter().enumerate().map(cell).collect::<Vec<String>>().join(" & ")
                )?;
            }
            Row::Note(words) | Row::Aside(words) => {
                words.wrap(MAX_PARAGRAPH).iter().try_for_each(|part| {
                    writeln!(out, "{}", across(format!("\\itshape {}", prose(part))))
                })?;
            }
            Row::Question(question) => {
                ask(question).into_iter().try_for_each(|line| writeln!(out, "{}", across(line)))?
            }
            Row::Answer(term) => writeln!(
                out,
                "{}",
                across(format!(
                    "Answer: ${}$",
                    math(&term.clone().clip(MAX_PARAGRAPH, "…"), "mathit")
                ))
            )?,
        }
    }
    writeln!(out, "\\hline\n\\end{{longtable}}}}")
}

fn arrow(kind: &Text) -> String {
    format!("$\\rightarrow_{{{}}}$", math(kind, "mathsf"))
}

/// The paragraphs of a question.
fn ask(question: &Question) -> Vec<String> {
    let parts = |text: &Text| text.wrap(MAX_PARAGRAPH).iter().map(prose).collect::<Vec<String>>();
    let mut lines = parts(&question.text);
    if let Some(first) = lines.first_mut() {
        *first = format!("\\textbf{{Question {}.}} {first}", question.number);
    }
    let choices = question.choices.iter();
    let choices = match question.form {
        Form::Kind => {
            vec![format!("One of {}.", choices.map(arrow).collect::<Vec<_>>().join(", "))]
        }
        _ => choices.flat_map(parts).collect(),
    };
    lines.extend(choices.iter().map(|choice| format!("\\quad {choice}")));
    lines
}

/// On a page of their own, which a teacher can hold back.
pub(super) fn answers(questions: &[Question], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\\newpage\n\\subsection*{{Answers}}\n\\begin{{enumerate}}\\raggedright")?;
    for Question { form, answer, because, .. } in questions {
        let answer = match form {
            Form::Kind => arrow(answer),
            Form::Words => prose(answer),
            Form::Term => format!("${}$", math(&answer.clone().clip(MAX_PARAGRAPH, "…"), "mathit")),
        };
        writeln!(out, "\\item {answer}")?;
        for part in because.wrap(MAX_PARAGRAPH).iter().filter(|part| !part.is_empty()) {
            writeln!(out, "\\par\\textit{{{}}}", prose(part))?;
        }
    }
    writeln!(out, "\\end{{enumerate}}")
}

/// Columns of their natural width if the table fits the page. Otherwise the wide ones wrap.
fn columns(table: &Table) -> String {
    const NARROW: usize = 12;
    let widths = table.widths();
    let fits = widths.iter().map(|width| width + 3).sum::<usize>() <= LINE;
    let wide: f64 =
        widths.iter().filter(|&&width| width > NARROW).map(|&width| (width as f64).sqrt()).sum();
    let taken: usize = widths.iter().map(|&width| if width > NARROW { 3 } else { width + 3 }).sum();
    let room = 1.0 - taken as f64 / LINE as f64;
    let column = |(index, &width): (usize, &usize)| match index {
        0 => "r".to_owned(),
        _ if fits || width <= NARROW => "l".to_owned(),
        _ => format!(
            ">{{\\raggedright\\arraybackslash}}p{{{:.3}\\linewidth}}",
            room * (width as f64).sqrt() / wide
        ),
    };
    widths.iter().enumerate().map(column).collect::<Vec<String>>().join("|")
}

/// A term or a rule's name, for math mode. A name of several letters is one group in `font`, so
/// that it reads back whole.
pub(super) fn math(text: &Text, font: &str) -> String {
    let (text, mut out) = (text.to_string().replace("::", "∷"), String::new());
    let mut rest = &text[..];
    while !rest.is_empty() {
        let is_hole = |at: usize| rest[..at].ends_with('□');
        let start = rest.char_indices().find(|&(at, c)| {
            is_name(c) && !is_hole(at) && (at == 0 || !rest[..at].ends_with(is_name))
        });
        let (before, name) = rest.split_at(start.map_or(rest.len(), |found| found.0));
        let end = name.find(|c| !is_name(c) && !"?!-".contains(c)).unwrap_or(name.len());
        // ESC's `[e?x]` has two names.
        let is_dereliction = before.ends_with('[') && name[end..].starts_with(']');
        let end = name[..end].find('?').filter(|_| is_dereliction).unwrap_or(end);
        let stem = name[..end].trim_end_matches(|c| ('₀'..='₉').contains(&c) || c == '\'');
        let is_short = stem.trim_end_matches(|c: char| c.is_ascii_digit()).chars().count() < 2;
        out += &signs(before);
        out += &match is_short && (font == "mathit" || !stem.is_ascii()) || stem.is_empty() {
            true => signs(stem),
            false => format!("\\{font}{{{}}}", signs(stem)),
        };
        out += &signs(&name[stem.len()..end]);
        rest = &name[end..];
    }
    out
}

fn signs(text: &str) -> String {
    let mut out = String::new();
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let mut run = |wanted: fn(&char) -> bool| {
            std::iter::once(c)
                .chain(std::iter::from_fn(|| chars.next_if(wanted)))
                .collect::<String>()
        };
        out += &match c {
            'a'..='z' | 'A'..='Z' => c.to_string(),
            // The empty group keeps a second subscript or a prime from being a double one.
            '₀'..='₉' => {
                format!("{{}}_{{{}}}", run(|c| ('₀'..='₉').contains(c)).nfkd().collect::<String>())
            }
            '□' => {
                format!("{{\\square}}_{{{}}}", &run(char::is_ascii_alphanumeric)[c.len_utf8()..])
            }
            '\'' => "{}'".to_owned(),
            ' ' => "\\,\\allowbreak ".to_owned(),
            ']' | '.' | ')' => format!("{c}\\allowbreak "),
            '0'..='9' | '(' | '[' | ',' | '?' | '!' | ':' | '+' | '-' | '=' => format!("{{{c}}}"),
            c => symbol(c).map_or_else(
                || format!("\\text{{{}}}", character(c)),
                |symbol| format!("{{{symbol}}}"),
            ),
        };
    }
    out
}

pub(super) fn prose(text: &Text) -> String {
    let (mut out, mut word) = (String::new(), 0);
    for c in text.to_string().nfc() {
        // TeX reads its input by the line, and cannot break a long word. It skips a space at the
        // start of a line, so the break goes only inside a word.
        out += if c != ' ' && word > 0 && word % 40 == 0 { "\\allowbreak%\n" } else { "" };
        out += &character(c);
        word = if c == ' ' { 0 } else { word + 1 };
    }
    out
}

/// One character, for text mode. What the standard fonts lack is shown by its code point.
fn character(c: char) -> String {
    let known = match c {
        '#' | '%' | '&' | '_' => return format!("\\{c}"),
        // These would form ligatures, or be read as an optional argument.
        '-' | '`' | '\'' | '!' | '?' | '[' | ']' | '*' => return format!("{{{c}}}"),
        '$' | '\\' | '{' | '}' | '^' | '~' | '"' | '<' | '>' | '|' => {
            return format!("{{\\upshape\\ttfamily\\char{}}}", c as u32);
        }
        c if c.is_ascii() => return c.to_string(),
        '₀'..='₉' => return format!("$_{}$", c as u32 - '₀' as u32),
        c if let Some((_, name)) = LETTERS.iter().find(|known| known.0 == c) => {
            return format!("\\{name}{{}}");
        }
        '§' => "\\S{}",
        '–' => "--",
        '—' => "---",
        '‘' => "`",
        '’' => "'",
        '“' => "``",
        '”' => "''",
        '\u{a0}' => "~",
        _ => "",
    };
    match (known, symbol(c), accented(c)) {
        ("", Some(symbol), _) => format!("${symbol}$"),
        ("", _, Some(accented)) => accented,
        ("", ..) => format!("{{\\upshape\\ttfamily U+{:04X}}}", c as u32),
        _ => known.to_owned(),
    }
}

fn accented(c: char) -> Option<String> {
    let [letter, mark] = std::iter::once(c).nfd().collect::<Vec<char>>()[..] else { return None };
    let accent = ACCENTS.iter().find(|known| known.0 == mark && letter.is_ascii_alphabetic())?.1;
    Some(format!("\\{accent}{{{letter}}}"))
}
