//! States and notes on their way into a table of any format.

use super::format::Format;
use super::layout::{DIRECTION, Layout};
use super::names::Names;
use super::questions::{Questions, Run, spell_kind};
use super::table::{Table, TraceRow};
use super::{latex, markdown, preamble, text};
use crate::debugger::views::cells::{cell, state_json};
use crate::debugger::views::semantics::at_depth;
use crate::debugger::{Debugger, Quiz, Source};
use crate::engine::Position;
use crate::machine::{Detail, KindId, Machine, PaneId, Spec};
use crate::text::{Text, json_line};
use std::io::{self, Write};
use std::sync::Arc;

pub(crate) struct TableWriter<'a> {
    out: &'a mut dyn Write,
    format: Format,
    ascii: bool,
    detail: Detail,
    pub(super) layout: Layout,
    names: Names,
    spec: Option<Arc<Spec>>,
    /// For a calculus, the depth at which each term gets the λ-IAM's outcome and length.
    depth: Option<u64>,
    table: Table,
    /// How many states the layout has let through.
    pub(super) states: u64,
    /// For `Format::Kinds`: whether the line has a transition on it yet.
    has_kinds: bool,
    questions: Questions,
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
        layout: Layout,
    ) -> io::Result<TableWriter<'a>> {
        if format == Format::Latex {
            latex::begin(layout.fragment, out)?;
        }
        let detail = Detail { budget, ..Detail::BRIEF };
        Ok(TableWriter {
            out,
            format,
            ascii,
            detail,
            layout,
            names: Names::default(),
            spec: None,
            depth: None,
            table: Table::default(),
            states: 0,
            has_kinds: false,
            questions: Questions::default(),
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
        self.depth = source.options.depth.filter(|_| spec.is_calculus);
        Ok(())
    }

    pub fn state(
        &mut self,
        machine: &dyn Machine,
        at: Position,
        last: Option<KindId>,
    ) -> io::Result<()> {
        let spec = self.spec.clone().expect("`table` is called before any state");
        let kind = last.map(|kind| spec.kind(kind));
        let is_asked = self.questions.has_asked_for(at);
        let answered = self.questions.answered_by(at, machine.end().is_some());
        let left_out =
            answered.map(|number| format!("step {at} is left out for question {number}"));
        // Whether a row is there must not tell a question's answer.
        if !is_asked && left_out.is_none() && !self.layout.shows(&spec, last) {
            return Ok(());
        }
        self.states += 1;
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
                let space = if std::mem::replace(&mut self.has_kinds, true) { " " } else { "" };
                return write!(self.out, "{space}{}", kind.name);
            }
            _ => {}
        }
        let columns = self.columns(&spec, machine);
        let interpreted = machine.interpreted().zip(self.depth);
        if self.table.columns.is_empty() {
            let title =
                |pane: &Option<PaneId>| pane.map_or("Dir".into(), |id| spec.pane(id).title());
            let titles = ["Step".to_owned(), "Rule".to_owned()].into_iter();
            self.table.columns = titles.chain(columns.iter().map(title)).map(Text::plain).collect();
            self.table
                .columns
                .extend(interpreted.iter().flat_map(|_| ["Outcome", "Length"]).map(Text::plain));
        }
        if let Some(words) = left_out {
            return self.aside(&words);
        }
        let rule =
            kind.map_or("", |kind| if is_asked { "?" } else { spell_kind(kind, self.ascii) });
        let cells = [at.to_string(), rule.to_owned()].map(Text::plain).into_iter();
        let own = |pane: Option<PaneId>| match pane {
            Some(pane) => cell(&spec, machine, pane, self.detail),
            None => Text::plain(machine.phase().map_or("", |phase| phase.0)),
        };
        let outcome = interpreted.into_iter().flat_map(|(own, depth)| {
            let [outcome, length, _] = at_depth(&own.semantics(), depth);
            [outcome, length].map(Text::plain)
        });
        let cells = cells.chain(columns.into_iter().map(own)).chain(outcome);
        self.push(TraceRow::State(cells.collect()))
    }

    /// The panes after the step and the rule, with `None` for the direction.
    fn columns(&self, spec: &Spec, machine: &dyn Machine) -> Vec<Option<PaneId>> {
        let direction = machine.phase().map(|_| None);
        if self.layout.columns.is_empty() {
            let panes = spec.all_panes().filter(|(_, pane)| pane.in_tables);
            return panes.map(|(id, _)| Some(id)).chain(direction).collect();
        }
        let find = |name: &String| {
            let pane = spec.all_panes().find(|(_, pane)| pane.name == **name);
            pane.map(|(id, _)| Some(id)).or(direction.filter(|_| name == DIRECTION))
        };
        self.layout.columns.iter().filter_map(find).collect()
    }

    pub fn note(&mut self, note: &str) -> io::Result<()> {
        match self.format {
            Format::Jsonl => {
                writeln!(self.out, "{}", json_line(&serde_json::json!({ "note": note })))
            }
            _ => self.push(TraceRow::Note(Text::plain(note))),
        }
    }

    /// Learns of the next question, before any row is written. The debugger stands at its page.
    pub(super) fn foresee(&mut self, quiz: &Quiz, debugger: &mut Debugger) {
        self.questions.add(quiz, debugger, self.ascii);
    }

    pub(super) fn set_run(&mut self, run: Run) {
        self.questions.set_run(&run);
    }

    /// Writes the next of the questions foreseen.
    pub(super) fn ask(&mut self) -> io::Result<()> {
        let question = self.questions.ask().clone();
        match self.format {
            Format::Jsonl => writeln!(self.out, "{}", json_line(&question.json())),
            _ => self.push(TraceRow::Question(Box::new(question))),
        }
    }

    pub fn aside(&mut self, words: &str) -> io::Result<()> {
        self.push(TraceRow::Aside(self.spell(Text::plain(words))))
    }

    pub fn answer(&mut self, term: Text) -> io::Result<()> {
        self.push(TraceRow::Answer(self.spell(term)))
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.close()?;
        match self.format {
            _ if self.questions.all.is_empty() => {}
            Format::Text => text::answers(&self.questions.all, self.out)?,
            Format::Markdown => markdown::answers(&self.questions.all, self.out)?,
            Format::Latex => latex::answers(&self.questions.all, self.out)?,
            Format::Jsonl => {
                for question in &self.questions.all {
                    writeln!(self.out, "{}", json_line(&question.answer_json()))?;
                }
            }
            Format::Kinds | Format::Cast => {}
        }
        if self.format == Format::Latex && !self.layout.fragment {
            self.out.write_all(preamble::END.as_bytes())
        } else {
            Ok(())
        }
    }

    fn spell(&self, text: Text) -> Text {
        if self.ascii { text.ascii() } else { text }
    }

    fn push(&mut self, row: TraceRow) -> io::Result<()> {
        if self.table.rows.len() >= MAX_HELD && matches!(row, TraceRow::State(_)) {
            self.flush()?;
        }
        self.table.rows.push(row);
        Ok(())
    }

    /// Ends the table of a run.
    fn close(&mut self) -> io::Result<()> {
        self.has_kinds = false;
        if self.format == Format::Kinds && self.spec.is_some() {
            writeln!(self.out)?;
        }
        self.flush()
    }

    /// Writes the rows that have been held back.
    fn flush(&mut self) -> io::Result<()> {
        if self.layout.changes {
            self.table.blank_unchanged();
        }
        if self.layout.abbreviates(self.format) {
            self.names.abbreviate(&mut self.table);
        }
        if self.ascii {
            self.table.spell_in_ascii();
        }
        match self.format {
            _ if self.table.rows.is_empty() => {}
            Format::Text => text::write(&self.table, self.out)?,
            Format::Markdown => markdown::write(&self.table, self.out)?,
            Format::Latex => latex::write(&self.table, self.layout.fragment, self.out)?,
            Format::Kinds | Format::Jsonl | Format::Cast => {}
        }
        self.table.rows.clear();
        self.table.names.clear();
        self.table.title = Text::default();
        Ok(())
    }
}
