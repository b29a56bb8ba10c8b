//! A table in aligned columns.

use super::questions::{Form, Question};
use super::table::{Row, Table};
use crate::text::Text;
use std::io::{self, Write};

/// One long cell should not push every row this far apart.
const MAX_PADDED: usize = 100;

pub(super) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let widths = table.widths();
    let line = |cells: &[Text]| {
        let padded = cells
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| cell.clone().pad(width.min(MAX_PADDED)).to_string());
        let mut padded: Vec<String> = padded.collect();
        if let (Some(first), Some(step), Some(width)) =
            (padded.first_mut(), cells.first(), widths.first())
        {
            *first = format!("{step:>width$}");
        }
        padded.join(" | ").trim_end().to_owned()
    };
    if !table.title.is_empty() {
        writeln!(out, "-- {}", table.title)?;
    }
    writeln!(out, "{}", line(&table.columns))?;
    table.rows.iter().try_for_each(|row| match row {
        Row::State(cells) => writeln!(out, "{}", line(cells)),
        Row::Note(note) => writeln!(out, "-- note: {note}"),
        Row::Aside(words) => writeln!(out, "-- {words}"),
        Row::Answer(term) => writeln!(out, "-- answer: {term}"),
        Row::Question(question) => {
            writeln!(out, "-- question {}: {}", question.number, question.text)?;
            let mut choices: Vec<String> = question.choices.iter().map(Text::to_string).collect();
            if question.form == Form::Kind {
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
