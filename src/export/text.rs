//! A table in aligned columns.

use super::questions::{AnswerSort, Question};
use super::table::{Table, TraceRow};
use super::tabular::{Align, Tabular};
use crate::text::Text;
use std::io::{self, Write};

/// One long cell should not push every row this far apart.
const MAX_PADDED: usize = 100;

pub(super) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let column = |(index, side): (usize, Align)| {
        let widths = table.states().map(|cells| cells[index].width());
        (side, widths.fold(table.columns[index].width(), usize::max).min(MAX_PADDED))
    };
    let columns = table.sides().enumerate().map(column).collect();
    let tabular = Tabular::Text { columns, is_ruled: true };
    let line = |cells: &[Text]| tabular.row(&cells.iter().map(Text::to_string).collect::<Vec<_>>());
    if !table.title.is_empty() {
        writeln!(out, "-- {}", table.title)?;
    }
    writeln!(out, "{}", line(&table.columns))?;
    table.rows.iter().try_for_each(|row| match row {
        TraceRow::State(cells) => writeln!(out, "{}", line(cells)),
        TraceRow::Note(note) => writeln!(out, "-- note: {note}"),
        TraceRow::Aside(words) => writeln!(out, "-- {words}"),
        TraceRow::Answer(term) => writeln!(out, "-- answer: {term}"),
        TraceRow::Question(question) => {
            writeln!(out, "-- question {}: {}", question.number, question.text)?;
            let mut choices: Vec<String> = question.choices.iter().map(Text::to_string).collect();
            if question.sort == AnswerSort::Transition {
                choices = vec![format!("one of {}", choices.join(", "))];
            }
            choices.iter().try_for_each(|choice| writeln!(out, "--   {choice}"))
        }
    })?;
    table.names.iter().try_for_each(|(name, part)| writeln!(out, "-- where {name} = {part}"))
}

pub(super) fn answers(questions: &[Question], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\n-- Answers")?;
    for Question { number, answer, because, .. } in questions {
        writeln!(out, "-- {number}: {answer}")?;
        if !because.is_empty() {
            writeln!(out, "--   {because}")?;
        }
    }
    Ok(())
}
