//! The debugger: a position in time, breakpoints, and the table of commands.
//!
//! It knows neither which machine it drives nor how it is shown, and it touches no file.

mod answer;
mod breakpoint;
mod checkpoints;
pub(crate) mod commands;
mod condition;
mod guard;
mod history;
pub(crate) mod inspect;
mod pilot;
mod position;
pub(crate) mod report;
mod run;
mod scout;
mod setup;
mod state;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod trap;

pub(crate) use answer::Answer;
pub(crate) use breakpoint::{Breakpoint, Trigger};
pub(crate) use commands::{Reply, Request};
pub(crate) use history::{BATCH_EFFORT, start};
pub(crate) use pilot::{Limits, Pilot, Stop};
pub(crate) use position::Position;
pub(crate) use run::{Moment, Run};
pub(crate) use scout::Stops;
pub(crate) use setup::{Beside, Look, Mark, Panel, Setup, Source};
pub(crate) use state::Branch;

use crate::machine::{End, Group, KindSet, Spec};
use crate::registry::{Registry, Unfit};
use crate::syntax::{Edition, Input, Note, Program, SyntaxError};
use crate::text::{counted, grouped};
use condition::Condition;
use std::cell::OnceCell;
use std::rc::Rc;
use trap::{Test, Trap};

pub(crate) struct Debugger {
    pub registry: Registry,
    pub limits: Limits,
    pub program: Rc<Program>,
    pub input: Rc<Input>,
    pub pilot: Pilot,
    /// The second machine, which keeps pace with the first.
    pub beside: Option<Pilot>,
    /// Its `at` and `branches` are the pilot's to know; `snapshot` fills them in.
    pub setup: Setup,
    /// What the last command has to say.
    pub message: String,
    /// Why the last motion stopped.
    pub stop: Stop,
    /// The breakpoints that apply to this term and machine.
    tests: Vec<Test>,
    /// Where they stop, for the timeline.
    stops: Option<Stops>,
    /// Whether the machine runs another term than the input. Finding out walks both.
    is_translated: OnceCell<bool>,
    /// How the user's edits are read: as the first source was, whatever is replayed since.
    edition: Edition,
    /// Whether the command at hand comes from a recording.
    is_replaying: bool,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum CommandError {
    #[error("{0}")]
    Invalid(String),
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    #[error(transparent)]
    Unfit(#[from] Unfit),
}

impl CommandError {
    pub fn new(message: impl Into<String>) -> CommandError {
        CommandError::Invalid(message.into())
    }

    pub fn caused_by(error: impl std::error::Error) -> CommandError {
        CommandError::Invalid(error.to_string())
    }
}

impl Debugger {
    pub fn new(
        registry: Registry,
        mut source: Source,
        limits: Limits,
    ) -> Result<Debugger, CommandError> {
        let program =
            Rc::new(Program::read(&source.name, &source.text, source.reading, limits.nodes)?);
        let input = Rc::new(choose(&program, source.term)?);
        let machine = registry.find(source.machine_name(), program.lang)?;
        source.machine = Some(machine.spec.name.into());
        Ok(Debugger {
            pilot: Pilot::new(machine.start(&input, source.options), limits),
            message: said(&program, source.term),
            edition: source.reading.edition,
            is_replaying: false,
            setup: Setup { source, ..Setup::default() },
            registry,
            limits,
            program,
            input,
            beside: None,
            stop: Stop::Start,
            tests: Vec::new(),
            stops: None,
            is_translated: OnceCell::new(),
        })
    }

    pub fn spec(&self) -> &'static Spec {
        self.pilot.run.spec()
    }

    /// What the user should know about how the term was read.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        notes(&self.program, self.setup.source.term)
    }

    pub fn position(&self) -> Position {
        self.pilot.position()
    }

    /// Starts another run, with the same breakpoints and views. On an error nothing changes.
    pub fn load(&mut self, source: Source) -> Result<(), CommandError> {
        let new = Debugger::new(self.registry.clone(), source, self.limits)?;
        let old = std::mem::replace(self, Debugger { edition: self.edition, ..new });
        let Setup { mut breakpoints, numbered, look, note, source: before, .. } = old.setup;
        if before.name == self.setup.source.name {
            breakpoints
                .iter_mut()
                .for_each(|breakpoint| breakpoint.follow_edit(&old.input.text, &self.input.text));
        } else {
            breakpoints.retain(|breakpoint| !matches!(breakpoint.on, Trigger::At(_)));
        }
        self.setup = Setup { breakpoints, numbered, look, note, ..std::mem::take(&mut self.setup) };
        self.apply_setup();
        Ok(())
    }

    pub fn snapshot(&self) -> Setup {
        Setup {
            at: self.position(),
            branches: self.pilot.run.branches().to_vec(),
            ..self.setup.clone()
        }
    }

    /// Sets out for a snapshot. The history is kept if the source is the same.
    pub fn restore(&mut self, setup: &Setup) -> Result<(), CommandError> {
        if setup.source != self.setup.source {
            self.load(setup.source.clone())?;
        }
        self.setup = Setup { source: self.setup.source.clone(), ..setup.clone() };
        self.pilot.set_branches(&setup.branches);
        self.pilot.goto(setup.at);
        self.apply_setup();
        Ok(())
    }

    pub fn is_busy(&self) -> bool {
        self.pilot.is_busy() || self.beside.as_ref().is_some_and(Pilot::is_busy)
    }

    /// Does one batch of the motion under way.
    pub fn work(&mut self) {
        if !self.pilot.is_busy() {
            self.beside.as_mut().and_then(Pilot::work);
        } else if let Some(stop) = self.pilot.work() {
            self.stopped(stop);
        }
    }

    pub fn finish_work(&mut self) {
        while self.is_busy() {
            self.work();
        }
    }

    pub fn interrupt(&mut self) {
        if let Some(stop) = self.pilot.interrupt() {
            self.stopped(stop);
        }
        // The second machine gets as far as its history reaches.
        self.beside.as_mut().and_then(|beside| beside.work().or_else(|| beside.interrupt()));
    }

    /// Sets out for the next breakpoint, but takes at most `steps` steps.
    pub fn resume(&mut self, times: u64, steps: u64) {
        let bound = Position::at(self.position().step.saturating_add(steps));
        self.message.clear();
        self.pilot.forwards(self.trap(), times, bound);
    }

    /// The kinds that an enabled breakpoint names, whatever its condition.
    pub fn break_kinds(&self) -> KindSet {
        let on_kinds = self
            .setup
            .breakpoints
            .iter()
            .filter(|b| b.enabled && matches!(b.on, Trigger::Kinds(_)));
        on_kinds
            .filter_map(|b| self.test(b.id))
            .fold(KindSet::default(), |all, test| all.or(test.kinds))
    }

    fn trap(&self) -> Trap {
        let enabled = self.setup.breakpoints.iter().filter(|breakpoint| breakpoint.enabled);
        Trap::new(
            enabled.filter_map(|breakpoint| self.test(breakpoint.id)).cloned().collect(),
            self.spec(),
        )
    }

    fn test(&self, id: u32) -> Option<&Test> {
        self.tests.iter().find(|test| test.id == id)
    }

    /// Brings the tests and the second machine into line with `setup`.
    fn apply_setup(&mut self) {
        let spec = self.spec();
        self.tests =
            self.setup.breakpoints.iter().filter_map(|b| b.test(spec, &self.input).ok()).collect();
        self.setup
            .look
            .zoom
            .take_if(|zoom| !self.pilot.run.spec().zooms().any(|name| name == zoom));
        self.setup.look.filter.take_if(|list| condition::kinds(list, spec).is_err());
        let wanted = self.setup.look.beside.as_ref();
        let machine = wanted
            .and_then(|beside| self.registry.find(Some(&beside.machine), self.input.lang).ok());
        if self.beside.as_ref().map(|pilot| pilot.run.spec().name)
            != machine.map(|machine| machine.spec.name)
        {
            self.beside = machine
                .map(|m| Pilot::new(m.start(&self.input, self.setup.source.options), self.limits));
        }
        self.setup.look.beside.take_if(|_| machine.is_none());
        self.keep_pace();
    }

    fn keep_pace(&mut self) {
        let (Some(pilot), Some(beside)) = (&mut self.beside, &self.setup.look.beside) else {
            return;
        };
        let principal = |run: &dyn Run| run.spec().principal(run.counts());
        let (wanted, spec) = (principal(&*self.pilot.run), pilot.run.spec());
        if self.pilot.run.machine().end().is_some() && beside.principal && pilot.run.known().ends {
            return pilot.goto(Position::END);
        }
        if !beside.principal || wanted == 0 {
            return pilot.goto(Position::at(if beside.principal {
                0
            } else {
                self.pilot.run.step()
            }));
        }
        let condition = Condition::parse(&format!("hits == {wanted}"), spec).unwrap_or_default();
        let trap = Trap::new(
            vec![Test { kinds: spec.group(Group::Principal), condition, ..Test::default() }],
            spec,
        );
        match principal(&*pilot.run) < wanted {
            true => pilot.forwards(trap, 1, Position::END),
            false => pilot.backwards(trap, 1, pilot.position()),
        }
    }

    fn stopped(&mut self, stop: Stop) {
        self.stop = stop;
        self.keep_pace();
        let step = grouped(self.position().step);
        let go_on = if self.limits.hard { "" } else { "; continue goes on" };
        self.message = match (stop, self.pilot.run.machine().end()) {
            (Stop::Breakpoint(id), _) => {
                let found = self.setup.breakpoints.iter().find(|breakpoint| breakpoint.id == id);
                format!(
                    "Breakpoint {id}: {}",
                    found.map(|b| b.describe(&self.input)).unwrap_or_default()
                )
            }
            (Stop::Interrupted, _) => format!("Interrupted at step {step}."),
            (Stop::StepLimit, _) => {
                format!("Paused at the step limit (--max-steps), step {step}{go_on}.")
            }
            (Stop::MemoryLimit, _) => {
                format!("Paused at the memory limit (--max-memory), step {step}{go_on}.")
            }
            (Stop::Start, _) => "At the start of the run.".to_owned(),
            (_, Some(End::Clash)) => format!("The run ends in a clash, at step {step}."),
            (_, Some(End::Stuck)) => format!("The run is stuck, at step {step}."),
            (_, Some(End::Final)) => {
                let more = if self.pilot.run.can_branch(None) {
                    " `into` enters the next □."
                } else {
                    ""
                };
                format!("The run has ended, after {}.{more}", counted(self.position().step, "step"))
            }
            (Stop::Arrived | Stop::End, None) => return,
        };
    }
}

fn notes(program: &Program, term: usize) -> impl Iterator<Item = &Note> {
    program.notes().iter().chain(program.term_notes(term))
}

/// Those notes, as one message for the screen.
pub(crate) fn said(program: &Program, term: usize) -> String {
    let all: String =
        notes(program, term).map(|note| format!("{}. ", note.with_comment())).collect();
    if all.is_empty() { all } else { format!("Note: {all}`source` shows the term as read.") }
}

/// Term `index` of the program.
pub(crate) fn choose(program: &Program, index: usize) -> Result<Input, CommandError> {
    require_term(program, index).map(|()| program.input(index))
}

pub(crate) fn require_term(program: &Program, index: usize) -> Result<(), CommandError> {
    if index >= program.len() {
        let has = counted(program.len() as u64, "term");
        return Err(CommandError::new(format!(
            "there is no term {}: the input has {has}",
            index.saturating_add(1)
        )));
    }
    Ok(())
}

impl Spec {
    /// The names that `zoom` takes.
    pub fn zooms(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.panes.iter().map(|pane| pane.name).chain(["transitions", "rule", "panel"])
    }
}
