//! A table in GitHub's Markdown. A note ends the table, and the next state starts it again.

use super::questions::{AnswerSort, Question};
use super::table::{Table, TraceRow};
use super::tabular::Tabular;
use crate::text::Text;
use std::io::{self, Write};

pub(super) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    if !table.title.is_empty() {
        writeln!(out, "### {}\n", prose(&table.title))?;
    }
    let (tabular, mut is_open) = (Tabular::Markdown(table.sides().collect()), false);
    for row in &table.rows {
        let is_state = matches!(row, TraceRow::State(_));
        match (std::mem::replace(&mut is_open, is_state), is_state) {
            (false, true) => {
                let titles: Vec<String> = table.columns.iter().map(prose).collect();
                writeln!(out, "{}", tabular.head(&titles))?;
            }
            (true, false) => writeln!(out)?,
            _ => {}
        }
        match row {
            TraceRow::State(cells) => {
                let cells: Vec<String> =
                    cells.iter().take(1).map(prose).chain(cells.iter().skip(1).map(code)).collect();
                writeln!(out, "{}", tabular.row(&cells))?;
            }
            TraceRow::Note(note) => writeln!(out, "> **Note.** {}\n", prose(note))?,
            TraceRow::Aside(words) => writeln!(out, "*{}*\n", prose(words))?,
            TraceRow::Answer(term) => writeln!(out, "Answer: {}\n", code(term))?,
            TraceRow::Question(question) => ask(question, out)?,
        }
    }
    if is_open {
        writeln!(out)?;
    }
    let define = |(name, part): &(Text, Text)| format!("- {} = {}\n", span(name), span(part));
    match table.names.is_empty() {
        true => Ok(()),
        false => writeln!(out, "where\n\n{}", table.names.iter().map(define).collect::<String>()),
    }
}

fn ask(question: &Question, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "**Question {}.** {}\n", question.number, prose(&question.text))?;
    let choices = question.choices.iter();
    match question.sort {
        _ if question.choices.is_empty() => Ok(()),
        AnswerSort::Transition => {
            writeln!(out, "One of {}.\n", choices.map(span).collect::<Vec<_>>().join(", "))
        }
        _ => writeln!(out, "- {}\n", choices.map(prose).collect::<Vec<_>>().join("\n- ")),
    }
}

pub(super) fn answers(questions: &[Question], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "### Answers\n")?;
    for Question { number, sort, answer, because, .. } in questions {
        let answer = if *sort == AnswerSort::Words { prose(answer) } else { span(answer) };
        let dash = if because.is_empty() { "" } else { " -- " };
        writeln!(out, "{number}. {answer}{dash}{}", prose(because))?;
    }
    Ok(())
}

/// Text that no renderer takes for emphasis, a link, HTML or mathematics.
pub(super) fn prose(text: &Text) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' | '@' | ':' | '{' | '}' => {
            format!("\\{c}")
        }
        c => c.to_string(),
    };
    let mut out = String::new();
    for piece in text.to_string().split_inclusive([' ', '|']) {
        let word = piece.trim_end_matches([' ', '|']);
        // GitHub finds addresses after it has undone the escapes, but never in a code span.
        let quoted = if is_address(word) { word } else { "" };
        out += &code(&Text::plain(quoted));
        out.extend(piece[quoted.len()..].chars().map(escape));
    }
    out
}

/// Whether a renderer might link a word, as a site, an e-mail address or a user's name.
fn is_address(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    word.len() > 1
        && ["www.", "://", "@", "mailto:", "xmpp:"].iter().any(|sign| word.contains(sign))
}

/// A code span that a table's cell can hold.
pub(super) fn code(text: &Text) -> String {
    span(text).replace('|', "\\|")
}

/// A code span, with a longer fence than any run of backticks in it.
fn span(text: &Text) -> String {
    let text = text.to_string();
    match text.split(|c| c != '`').map(str::len).max().unwrap_or(0) {
        _ if text.is_empty() => text,
        0 => format!("`{text}`"),
        longest => format!("{0} {text} {0}", "`".repeat(longest + 1)),
    }
}
