//! States and notes on their way into a table of any format.

use super::questions::{Question, Run, spell_kind};
use super::{Format, latex, markdown, text};
use crate::debugger::views::cells::{cell, state_json};
use crate::debugger::{Debugger, Quiz, Source};
use crate::engine::Position;
use crate::machine::{Detail, KindId, Machine, Spec};
use crate::text::{Text, json_line};
use std::io::{self, Write};
use std::sync::Arc;

pub(crate) struct TableWriter<'a> {
    out: &'a mut dyn Write,
    format: Format,
    ascii: bool,
    detail: Detail,
    spec: Option<Arc<Spec>>,
    table: Table,
    /// For `Format::Kinds`: whether the line has a name on it.
    started: bool,
    /// All of a lesson's questions, and how many of them have been written.
    questions: Vec<Question>,
    asked: usize,
    /// The table's run, where a question may be about it.
    run: Option<Run>,
}

#[derive(Default)]
pub(super) struct Table {
    /// Empty where a long table goes on.
    pub title: Text,
    /// The step, the transition, then the panes.
    pub columns: Vec<Text>,
    pub rows: Vec<Row>,
}

pub(super) enum Row {
    State(Vec<Text>),
    /// The user's words.
    Note(Text),
    /// Ours: a jump, or how the run ended.
    Aside(Text),
    Answer(Text),
    Question(Box<Question>),
}

/// Columns are as wide as their cells, so rows are held back, but only this many.
const MAX_HELD: usize = 1000;

impl<'a> TableWriter<'a> {
    /// The nodes of a cell, beyond which it is elided.
    pub const DETAIL: usize = 300;

    pub fn begin(
        out: &'a mut dyn Write,
        format: Format,
        ascii: bool,
        budget: usize,
    ) -> io::Result<TableWriter<'a>> {
        if format == Format::Latex {
            out.write_all(latex::PREAMBLE.as_bytes())?;
        }
        let detail = Detail { budget, ..Detail::BRIEF };
        Ok(TableWriter {
            out,
            format,
            ascii,
            detail,
            spec: None,
            table: Table::default(),
            started: false,
            questions: Vec::new(),
            asked: 0,
            run: None,
        })
    }

    /// Spells out the definitions, which are otherwise shown by their names.
    pub fn unfold(&mut self, unfold: bool) {
        self.detail.fold = !unfold;
    }

    /// Starts the table of another run.
    pub fn table(&mut self, source: &Source, spec: Arc<Spec>) -> io::Result<()> {
        self.close()?;
        if self.spec.replace(spec.clone()).is_some() && self.format == Format::Text {
            writeln!(self.out)?;
        }
        let term =
            if source.term > 0 { format!(", term {}", source.term + 1) } else { String::new() };
        self.table.title =
            self.spell(Text::plain(format!("{} on {}{term}", spec.title, source.name)));
        self.table.columns.clear();
        Ok(())
    }

    pub fn state(
        &mut self,
        machine: &dyn Machine,
        at: Position,
        last: Option<KindId>,
    ) -> io::Result<()> {
        let Some(spec) = self.spec.clone() else { return Ok(()) };
        let kind = last.map(|kind| spec.kind(kind));
        let (asked, later) = self.questions.split_at(self.asked);
        let run = self.run.as_ref();
        let is_asked = run.is_some_and(|run| asked.iter().any(|own| own.asks_for(run, at)));
        let answered = run.and_then(|run| {
            later.iter().find(|own| own.is_answered_by(run, at, machine.end().is_some()))
        });
        let left_out =
            answered.map(|own| format!("step {at} is left out for question {}", own.number));
        match (self.format, kind) {
            (Format::Jsonl, _) if left_out.is_some() => return Ok(()),
            (Format::Jsonl, _) => {
                return writeln!(
                    self.out,
                    "{}",
                    json_line(&state_json(&spec, machine, at, last, self.ascii))
                );
            }
            (Format::Kinds, None) => return Ok(()),
            (Format::Kinds, Some(kind)) => {
                let space = if std::mem::replace(&mut self.started, true) { " " } else { "" };
                return write!(self.out, "{space}{}", kind.name);
            }
            _ => {}
        }
        let panes = || spec.all_panes().filter(|(_, pane)| pane.in_tables);
        let phase = machine.phase().map(|phase| phase.0);
        if self.table.columns.is_empty() {
            let titles = ["Step".to_owned(), "Rule".to_owned()]
                .into_iter()
                .chain(panes().map(|(_, pane)| pane.title()));
            self.table.columns =
                titles.chain(phase.map(|_| "Dir".to_owned())).map(Text::plain).collect();
        }
        if let Some(words) = left_out {
            return self.aside(&words);
        }
        let rule =
            kind.map_or("", |kind| if is_asked { "?" } else { spell_kind(kind, self.ascii) });
        let cells = [at.to_string(), rule.to_owned()].map(Text::plain).into_iter();
        let cells = cells
            .chain(panes().map(|(pane, _)| cell(&spec, machine, pane, self.detail)))
            .chain(phase.map(Text::plain));
        self.push(Row::State(cells.map(|cell| self.spell(cell)).collect()))
    }

    pub fn note(&mut self, note: &str) -> io::Result<()> {
        match self.format {
            Format::Jsonl => {
                writeln!(self.out, "{}", json_line(&serde_json::json!({ "note": note })))
            }
            _ => self.push(Row::Note(Text::plain(note))),
        }
    }

    /// Learns of the next question, before any row is written. The debugger stands at its page.
    pub(super) fn foresee(&mut self, quiz: &Quiz, debugger: &mut Debugger) {
        self.questions.push(Question::new(self.questions.len() + 1, quiz, debugger, self.ascii));
    }

    pub(super) fn set_run(&mut self, run: Run) {
        self.run = Some(run);
    }

    /// Writes the next of the questions foreseen.
    pub(super) fn ask(&mut self) -> io::Result<()> {
        let question = self.questions[self.asked].clone();
        self.asked += 1;
        match self.format {
            Format::Jsonl => writeln!(self.out, "{}", json_line(&question.json())),
            _ => self.push(Row::Question(Box::new(question))),
        }
    }

    pub fn aside(&mut self, words: &str) -> io::Result<()> {
        self.push(Row::Aside(self.spell(Text::plain(words))))
    }

    pub fn answer(&mut self, term: Text) -> io::Result<()> {
        self.push(Row::Answer(self.spell(term)))
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.close()?;
        match self.format {
            _ if self.questions.is_empty() => {}
            Format::Text => text::answers(&self.questions, self.out)?,
            Format::Markdown => markdown::answers(&self.questions, self.out)?,
            Format::Latex => latex::answers(&self.questions, self.out)?,
            Format::Jsonl => {
                for question in &self.questions {
                    writeln!(self.out, "{}", json_line(&question.answer_json()))?;
                }
            }
            Format::Kinds | Format::Cast => {}
        }
        if self.format == Format::Latex {
            self.out.write_all(latex::END.as_bytes())
        } else {
            Ok(())
        }
    }

    fn spell(&self, text: Text) -> Text {
        if self.ascii { text.ascii() } else { text }
    }

    fn push(&mut self, row: Row) -> io::Result<()> {
        if self.table.rows.len() >= MAX_HELD && matches!(row, Row::State(_)) {
            self.flush()?;
        }
        self.table.rows.push(row);
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        self.started = false;
        if self.format == Format::Kinds && self.spec.is_some() {
            writeln!(self.out)?;
        }
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        match self.format {
            _ if self.table.rows.is_empty() => {}
            Format::Text => text::write(&self.table, self.out)?,
            Format::Markdown => markdown::write(&self.table, self.out)?,
            Format::Latex => latex::write(&self.table, self.out)?,
            Format::Kinds | Format::Jsonl | Format::Cast => {}
        }
        self.table.rows.clear();
        self.table.title = Text::default();
        Ok(())
    }
}

impl Table {
    /// The width of each column's widest cell.
    pub fn widths(&self) -> Vec<usize> {
        let mut widths: Vec<usize> = self.columns.iter().map(Text::width).collect();
        for row in &self.rows {
            if let Row::State(cells) = row {
                widths
                    .iter_mut()
                    .zip(cells)
                    .for_each(|(width, cell)| *width = cell.width().max(*width));
            }
        }
        widths
    }
}
