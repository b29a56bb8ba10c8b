//! A table in the papers' style, for pdflatex with the standard packages alone.

use super::preamble::{Paper, Preamble};
use super::questions::{AnswerSort, Question};
use super::spelling::{math, prose, tag, typed, widths};
use super::table::{Table, TraceRow};
use super::tabular::Tabular;
use crate::text::Text;
use std::io::{self, Write};

const MACROS: &str = include_str!("macros.tex");
const DOCUMENT_MACROS: &str = r"% For a table to \input in your own document, export with --fragment.
\newcommand{\lamsize}{\small}
";

/// TeX cannot break a row across pages, so a cell or a note stops short of a page.
const MAX_CELL: usize = 700;
const MAX_PARAGRAPH: usize = 2000;
/// A fragment's column may be narrow, so its cells stop sooner.
const MAX_FRAGMENT_CELL: usize = 240;
/// Neither a column's title nor a transition's name can be broken.
pub(super) const MAX_TITLE: usize = 24;
/// A page may end in a fragment after about this many characters.
const UNBROKEN: usize = 200;
/// In em: what stands between two columns, and the width that notes deserve.
const GAP: f64 = 0.7;
const NOTE_WIDTH: f64 = 32.0;

pub(super) fn begin(is_fragment: bool, out: &mut dyn Write) -> io::Result<()> {
    let (packages, own) =
        if is_fragment { ("array", "") } else { ("array,longtable", DOCUMENT_MACROS) };
    let definitions = &format!("{own}{MACROS}");
    let preamble = Preamble { paper: Paper::Portrait, copied: None, packages, definitions };
    out.write_all(preamble.begin(is_fragment).as_bytes())
}

/// A document has a `longtable`, which repeats its titles. That fails in two columns and in
/// floats, so a fragment has `tabular`s of equal columns, one below the other.
pub(super) fn write(table: &Table, is_fragment: bool, out: &mut dyn Write) -> io::Result<()> {
    match is_fragment {
        _ if table.title.is_empty() => writeln!(out)?,
        true => writeln!(out, "\n% {}", prose(&table.title).replace("\\allowbreak%\n", ""))?,
        false => writeln!(out, "\n\\subsection*{{\\raggedright {}}}", prose(&table.title))?,
    }
    let most = if is_fragment { MAX_FRAGMENT_CELL } else { MAX_CELL };
    let cells = cell_widths(table, most);
    let titles = titles(table, &cells, is_fragment);
    let Columns { least, natural, spec } = columns(table, &titles, cells);
    writeln!(out, "\\begin{{lamtrace}}{{{least:.1}}}{{{natural:.1}}}")?;
    let title = |title: &Text| format!("\\lamhead{{{}}}", prose(title));
    let (environment, arguments, after_titles) = match is_fragment {
        true => ("lamtabular", format!("{{{spec}}}"), "\\hline"),
        false => ("longtable", format!("[l]{{{spec}}}"), "\\hline\n\\endhead"),
    };
    let tabular = Tabular::Latex { environment, arguments, is_framed: true, after_titles };
    writeln!(out, "{}", tabular.head(&titles.iter().map(title).collect::<Vec<String>>()))?;
    let mut unbroken = 0;
    for row in &table.rows {
        for cells in lines(row, table.columns.len(), most) {
            let length = if let TraceRow::State(texts) = row {
                texts.iter().map(Text::width).sum()
            } else {
                cells[0].len()
            };
            if is_fragment && unbroken > 0 && unbroken + length > UNBROKEN {
                writeln!(out, "\\lambreak")?;
                unbroken = 0;
            }
            unbroken += length;
            writeln!(out, "{}", tabular.row(&cells))?;
        }
    }
    writeln!(out, "{}", tabular.foot())?;
    if !table.names.is_empty() {
        writeln!(out, "\\smallskip where\\quad")?;
    }
    for (name, part) in &table.names {
        writeln!(out, "\\lamdef{{{}}}{{{}}}", typed(name), typed(&clipped(part, MAX_PARAGRAPH)))?;
    }
    writeln!(out, "\\end{{lamtrace}}")
}

/// The cells of each line that a row becomes, in `count` columns of `most` characters.
fn lines(row: &TraceRow, count: usize, most: usize) -> Vec<Vec<String>> {
    let across = |text: String| vec![format!("\\lamacross{{{count}}}{{{text}}}")];
    match row {
        TraceRow::State(cells) => {
            let cell = |(column, cell): (usize, &Text)| match column {
                0 => prose(cell),
                _ if cell.is_empty() => String::new(),
                1 => arrow(&clipped(cell, MAX_TITLE)),
                _ => format!("${}$", typed(&clipped(cell, most))),
            };
            vec![cells.iter().enumerate().map(cell).collect()]
        }
        TraceRow::Note(words) | TraceRow::Aside(words) => {
            let parts = words.wrap(MAX_PARAGRAPH);
            parts.iter().map(|part| across(format!("\\itshape {}", prose(part)))).collect()
        }
        TraceRow::Question(question) => ask(question).into_iter().map(across).collect(),
        TraceRow::Answer(term) => {
            let term = clipped(term, MAX_PARAGRAPH.min(3 * most));
            vec![across(format!("Answer: ${}$", typed(&term)))]
        }
    }
}

fn clipped(text: &Text, most: usize) -> Text {
    text.clone().clip(most, "…")
}

pub(super) fn arrow(kind: &Text) -> String {
    format!("$\\lamrule{{{}}}$", tag(kind))
}

/// The paragraphs of a question.
fn ask(question: &Question) -> Vec<String> {
    let parts = |text: &Text| text.wrap(MAX_PARAGRAPH).iter().map(prose).collect::<Vec<String>>();
    let mut lines = parts(&question.text);
    if let Some(first) = lines.first_mut() {
        *first = format!("\\textbf{{Question {}.}} {first}", question.number);
    }
    let choices = question.choices.iter();
    let choices = match question.sort {
        AnswerSort::Transition => {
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
    for Question { sort, answer, because, .. } in questions {
        let answer = match sort {
            AnswerSort::Transition => arrow(answer),
            AnswerSort::Words => prose(answer),
            AnswerSort::Term => format!("${}$", math(&clipped(answer, MAX_PARAGRAPH), "mathit")),
        };
        writeln!(out, "\\item {answer}")?;
        for part in because.wrap(MAX_PARAGRAPH).iter().filter(|part| !part.is_empty()) {
            writeln!(out, "\\par\\textit{{{}}}", prose(part))?;
        }
    }
    writeln!(out, "\\end{{enumerate}}")
}

struct Columns {
    /// The table's width in em if every line breaks where it can, and if none does.
    least: f64,
    natural: f64,
    spec: String,
}

/// In em, the width that each column's cells cannot do without, and that of its longest.
fn cell_widths(table: &Table, most: usize) -> Vec<(f64, f64)> {
    let mut columns = vec![(0.0_f64, 0.0_f64); table.columns.len()];
    for cells in table.states() {
        for (index, (column, cell)) in columns.iter_mut().zip(cells).enumerate() {
            let (least, whole) = match index {
                0 => {
                    let whole = widths(cell).1;
                    (whole, whole)
                }
                1 => {
                    // The `_` of `e_abs` becomes a subscript, and takes no room.
                    let kind = clipped(cell, MAX_TITLE).to_string().replacen('_', "", 1);
                    let width = 1.2 + 0.8 * widths(&Text::plain(kind)).1;
                    (width, width)
                }
                _ => widths(&clipped(cell, most)),
            };
            *column = (column.0.max(least), column.1.max(whole));
        }
    }
    columns
}

/// A fragment's line may be short, so a long title that would widen its column is abbreviated.
fn titles(table: &Table, cells: &[(f64, f64)], is_fragment: bool) -> Vec<Text> {
    let whole = table.columns.iter().map(|title| clipped(title, MAX_TITLE));
    if !is_fragment {
        return whole.collect();
    }
    let short: Vec<Option<String>> = whole.clone().map(|own| shortened(&own.to_string())).collect();
    let is_alone = |own: &&String| short.iter().flatten().filter(|other| other == own).count() == 1;
    let title = |(index, (whole, cells)): (usize, (Text, &(f64, f64)))| match short[index]
        .as_ref()
        .filter(is_alone)
    {
        _ if index == 0 => Text::plain("#"),
        Some(short) if title_width(&whole) > cells.0 => Text::plain(short),
        _ => whole,
    };
    whole.zip(cells).enumerate().map(title).collect()
}

/// A long word up to its second syllable's vowel: `Env.`, `Cont.`
fn shortened(word: &str) -> Option<String> {
    let is_long = word.len() > 8 && word.bytes().all(|letter| letter.is_ascii_alphabetic());
    let is_vowel = |at: usize| b"aeiouAEIOU".contains(&word.as_bytes()[at]);
    let mut syllables =
        (0..word.len()).filter(|&at| is_vowel(at) && (at == 0 || !is_vowel(at - 1)));
    let end = syllables.nth(1).filter(|&end| is_long && end + 2 < word.len())?;
    Some(format!("{}.", &word[..end]))
}

fn title_width(title: &Text) -> f64 {
    let small_capital = |c: char| match c {
        'i' => 0.35,
        'm' | 'w' => 0.85,
        'a'..='z' => 0.6,
        'M' | 'W' => 1.15,
        'A'..='Z' | '#' => 0.85,
        _ => widths(&Text::plain(c.to_string())).1,
    };
    title.to_string().chars().map(small_capital).sum()
}

/// Each column gets the width that it cannot do without, and a share of what the line has to spare.
fn columns(table: &Table, titles: &[Text], mut columns: Vec<(f64, f64)>) -> Columns {
    /// One long cell should not take the room of every other column.
    const MAX_WANTED: f64 = 30.0;
    let has_words = table.rows.iter().any(|row| !matches!(row, TraceRow::State(_)));
    for (column, title) in columns.iter_mut().zip(titles.iter().map(title_width)) {
        *column = (column.0.max(title), column.1.max(title));
    }
    columns.iter_mut().for_each(|column| column.0 = (column.0 * 10.0).ceil() / 10.0);
    let wanted = |column: &(f64, f64)| (column.1 - column.0).clamp(0.01, MAX_WANTED);
    let all: f64 = columns.iter().map(wanted).sum();
    let column = |(index, column): (usize, &(f64, f64))| {
        let side = if index == 0 { "right" } else { "left" };
        let share = (100.0 * wanted(column) / all).floor() / 100.0;
        format!("\n  >{{\\lam{side}}}p{{\\lamcol{{{:.1}}}{{{share}}}}}", column.0)
    };
    let least: f64 = columns.iter().map(|column| column.0 + GAP).sum();
    let natural: f64 = columns.iter().map(|column| column.1.max(column.0) + GAP).sum();
    Columns {
        least,
        natural: if has_words { natural.max(NOTE_WIDTH) } else { natural },
        spec: columns.iter().enumerate().map(column).collect::<Vec<String>>().join(" |"),
    }
}
