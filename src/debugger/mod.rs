//! The debugger: a position in time, breakpoints, and the table of commands.
//!
//! It knows neither which machine it drives nor how it is shown, and it touches no file.

mod breakpoint;
pub(crate) mod commands;
mod load;
mod lookahead;
mod machines;
mod pace;
pub(crate) mod quiz;
mod revise;
mod setup;
mod side_trip;
mod slot;
#[cfg(test)]
mod tests;
mod view;
pub(crate) mod views;
mod wall;

pub(crate) use breakpoint::{Breakpoint, Trigger};
pub(crate) use commands::{Reply, Request};
pub(crate) use load::{Loader, Waiter};
pub(crate) use machines::split_machine;
pub(crate) use setup::{Beside, Look, Mark, Panel, Setup, Source};
pub(crate) use side_trip::SideTrip;
pub(crate) use slot::Slot;
pub(crate) use view::{
    Answer as QuizAnswer, Choice, Dialog, Inspector, Menu, Pager, Poll, Quiz, Search, View,
};
pub(crate) use views::answer::{Answer, Printed};
pub(crate) use wall::require_machine_room;

use crate::engine::condition::{self, ConditionError};
use crate::engine::{
    Known, Limits, Moment, Position, Registered, Registry, Run, Stepper, Stop, StopPoint, StopSet,
    Unfit,
};
use crate::machine::{End, KindSet, Machine, Options, Spec};
use crate::syntax::{Edition, Input, Note, Program, SyntaxError};
use crate::text::{counted, grouped};
use lookahead::FoundStops;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

pub(crate) struct Debugger {
    registry: Registry,
    limits: Limits,
    loader: Loader,
    program: Arc<Program>,
    input: Arc<Input>,
    first: Registered,
    stepper: Stepper,
    /// The run, while `stepper` is on a side trip.
    waiting: Option<Stepper>,
    /// Where to go in a side trip that is being restored, once the run has come to its step.
    restoring: Option<Position>,
    /// The second machine, which keeps pace with the first.
    beside: Option<Stepper>,
    /// What that was started as.
    second: Option<(Beside, Registered)>,
    /// Its `at` and `branches` are the stepper's to know; `snapshot` fills them in.
    setup: Setup,
    /// What the last command has to say.
    message: String,
    /// Why the last motion stopped.
    stop: Stop,
    /// The breakpoints that apply to this term and machine.
    tests: Vec<StopPoint>,
    /// Where they stop, for the timeline.
    found_stops: Option<FoundStops>,
    kept_calls: views::calls::KeptCalls,
    /// Whether the machine runs another term than the input. Finding out walks both.
    is_translated: OnceCell<bool>,
    /// What the `type` view says of the input.
    input_type: OnceCell<Vec<crate::text::Text>>,
    /// How the user's edits are read: as the first source was, whatever is replayed since.
    edition: Edition,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum CommandError {
    #[error("{0}")]
    Invalid(String),
    #[error("loading was cancelled")]
    Cancelled,
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    #[error(transparent)]
    Condition(#[from] ConditionError),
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
        source: Source,
        limits: Limits,
    ) -> Result<Debugger, CommandError> {
        Debugger::with_loader(registry, source, limits, Loader::default())
    }

    pub fn with_loader(
        mut registry: Registry,
        mut source: Source,
        limits: Limits,
        loader: Loader,
    ) -> Result<Debugger, CommandError> {
        let (program, input, machine, stepper) = loader.all(&registry, &source, limits)?;
        source.machine_file.iter().for_each(|file| registry.offer(file, &machine));
        // A reader that knows no machine files must not run another machine of the same name.
        let name = source.machine_file.as_ref().map_or(&*machine.spec.name, |file| &file.name);
        source.machine = Some(name.into());
        Ok(Debugger {
            stepper,
            loader,
            message: machines::warned(&said(&program, source.term), machine.warnings().iter()),
            first: machine,
            second: None,
            edition: source.reading.edition,
            setup: Setup { source, ..Setup::default() },
            registry,
            limits,
            program,
            input,
            waiting: None,
            restoring: None,
            beside: None,
            stop: Stop::Start,
            tests: Vec::new(),
            found_stops: None,
            kept_calls: Default::default(),
            is_translated: OnceCell::new(),
            input_type: OnceCell::new(),
        })
    }

    pub fn spec(&self) -> Arc<Spec> {
        self.stepper.run.spec().clone()
    }

    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn input(&self) -> &Arc<Input> {
        &self.input
    }

    pub fn source(&self) -> &Source {
        &self.setup.source
    }

    pub fn look(&self) -> &Look {
        &self.setup.look
    }

    pub fn set_view(&mut self, view: View) {
        self.setup.look.view = view;
    }

    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.setup.breakpoints
    }

    pub fn marks(&self) -> &[Mark] {
        &self.setup.marks
    }

    pub fn note(&self) -> Option<&Rc<str>> {
        self.setup.note.as_ref()
    }

    /// An empty one clears it.
    pub fn set_note(&mut self, text: &str) {
        self.setup.note = (!text.is_empty()).then(|| text.into());
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn set_message(&mut self, message: impl Into<String>) {
        self.message = message.into();
    }

    pub fn stop(&self) -> Stop {
        self.stop
    }

    pub fn run(&self) -> &dyn Run {
        &*self.stepper.run
    }

    pub fn machine(&self) -> &dyn Machine {
        self.run().machine()
    }

    pub fn known(&self) -> &Known {
        self.run().known()
    }

    pub fn moment(&mut self) -> Rc<Moment> {
        self.stepper.moment()
    }

    pub fn beside_moment(&mut self) -> Option<Rc<Moment>> {
        self.beside.as_mut().map(Stepper::moment)
    }

    /// A run of its own from a step that has been visited.
    pub fn fork(&mut self, step: u64) -> Box<dyn Run> {
        self.stepper.run.fork(step)
    }

    /// Sets out for a position.
    pub fn goto(&mut self, target: Position) {
        self.stepper.goto(target);
    }

    /// Whether the first machine is on its way; `is_busy` counts the second too.
    pub fn is_moving(&self) -> bool {
        self.stepper.is_busy()
    }

    /// What the user should know about how the term was read.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        notes(&self.program, self.setup.source.term)
    }

    pub fn position(&self) -> Position {
        self.stepper.position()
    }

    /// Starts another run, with the same breakpoints and views. On an error nothing changes.
    pub fn load(&mut self, source: Source) -> Result<(), CommandError> {
        self.loaded(source).map(|new| self.replace_with(new))
    }

    fn loaded(&self, source: Source) -> Result<Debugger, CommandError> {
        Debugger::with_loader(self.registry.clone(), source, self.limits, self.loader.clone())
    }

    fn replace_with(&mut self, new: Debugger) {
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
        drop((old.program, old.input, old.stepper, old.waiting, old.beside, old.found_stops));
        self.apply_setup();
    }

    pub fn snapshot(&self) -> Setup {
        Setup {
            at: self.position(),
            branches: self.waiting.as_ref().unwrap_or(&self.stepper).run.branches().to_vec(),
            ..self.setup.clone()
        }
    }

    /// Sets out for a snapshot. The history is kept if the source is the same.
    pub fn restore(&mut self, setup: &Setup) -> Result<(), CommandError> {
        if setup.source != self.setup.source {
            self.load(setup.source.clone())?;
        }
        let target = self.first_target(setup);
        self.setup = Setup { source: self.setup.source.clone(), ..setup.clone() };
        self.stepper.set_branches(&setup.branches);
        self.stepper.goto(target);
        self.apply_setup();
        Ok(())
    }

    pub fn is_busy(&self) -> bool {
        self.stepper.is_busy() || self.beside.as_ref().is_some_and(Stepper::is_busy)
    }

    /// Does one batch of the motion under way.
    pub fn work(&mut self) {
        self.share_memory();
        if !self.stepper.is_busy() {
            self.beside.as_mut().and_then(Stepper::work);
        } else if let Some(stop) = self.stepper.work() {
            self.stopped(stop);
        }
    }

    pub fn finish_work(&mut self) {
        while self.is_busy() {
            self.work();
        }
    }

    pub fn interrupt(&mut self) {
        if let Some(stop) = self.stepper.interrupt() {
            self.stopped(stop);
        }
        // The second machine gets as far as its history reaches.
        self.beside.as_mut().and_then(|beside| beside.work().or_else(|| beside.interrupt()));
    }

    /// Sets out for the next breakpoint, but takes at most `steps` steps.
    pub fn resume(&mut self, times: u64, steps: u64) {
        let bound = Position::at(self.position().step.saturating_add(steps));
        self.message.clear();
        self.stepper.forwards(self.stop_set(), times, bound);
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

    fn stop_set(&self) -> StopSet {
        let enabled = self.setup.breakpoints.iter().filter(|breakpoint| breakpoint.enabled);
        StopSet::new(
            enabled.filter_map(|breakpoint| self.test(breakpoint.id)).cloned().collect(),
            &self.spec(),
        )
    }

    fn test(&self, id: u32) -> Option<&StopPoint> {
        self.tests.iter().find(|test| test.id == id)
    }

    /// Brings the tests and the second machine into line with `setup`.
    fn apply_setup(&mut self) {
        let spec = self.spec();
        self.tests =
            self.setup.breakpoints.iter().filter_map(|b| b.test(&spec, &self.input).ok()).collect();
        self.setup.look.zoom.take_if(|zoom| Slot::named(zoom, &spec).is_none());
        self.setup
            .look
            .calls
            .take_if(|name| views::calls::entries(&self.input, Some(name)).is_err());
        self.setup.look.filter.take_if(|list| condition::kinds(list, &spec).is_err());
        if let Err(error) = self.start_beside(self.setup.look.beside.clone()) {
            (self.beside, self.second, self.setup.look.beside) = (None, None, None);
            if !matches!(error, CommandError::Unfit(Unfit::Unknown(..) | Unfit::Language(..))) {
                self.message = format!("The second machine is closed: {error}.");
            }
        }
    }

    /// On an error nothing changes.
    fn start_beside(&mut self, wanted: Option<Beside>) -> Result<(), CommandError> {
        let which = |beside: &Beside| (beside.machine.clone(), beside.machine_file.clone());
        if self.second.as_ref().map(|second| which(&second.0)) != wanted.as_ref().map(which) {
            let start = |beside: &Beside| {
                let machine = self.registered(&beside.machine, beside.machine_file.as_ref())?;
                let options = Options { room: Some(self.limits.memory), ..self.source().options };
                let limits = self.limits_beside(&machine)?;
                let started =
                    self.loader.start(&machine, &self.input, options, limits, Instant::now());
                started.map(|stepper| (stepper, (beside.clone(), machine)))
            };
            (self.beside, self.second) = wanted.as_ref().map(start).transpose()?.unzip();
            if let Some((Beside { machine_file: Some(file), .. }, machine)) = &self.second {
                self.registry.offer(file, machine);
            }
        }
        self.setup.look.beside = wanted;
        self.share_memory();
        self.keep_pace();
        Ok(())
    }

    fn stopped(&mut self, stop: Stop) {
        self.stop = stop;
        self.keep_pace();
        if self.resume_side_trip(stop) {
            return;
        }
        let step = grouped(self.position().step);
        let go_on = if self.limits.hard { "" } else { "; continue goes on" };
        self.message = match (stop, self.stepper.run.machine().end()) {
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
            (Stop::NotFound { backwards }, _) => {
                let side = if backwards { "earlier" } else { "later" };
                format!("No {side} state's code shows that text.")
            }
            (Stop::Start, _) if self.waiting.is_some() => "At the start of the test.".to_owned(),
            (_, Some(_)) if self.waiting.is_some() => self.end_of_side_trip(),
            (Stop::Start, _) => "At the start of the run.".to_owned(),
            (_, Some(End::Clash)) => format!("The run ends in a clash, at step {step}."),
            (_, Some(End::Stuck)) => format!("The run is stuck, at step {step}."),
            (_, Some(End::Final)) if self.position().inside.is_some() => {
                "These steps come after the run, and are not counted.".to_owned()
            }
            (_, Some(End::Fault)) => format!("The machine has a fault, after step {step}."),
            (_, Some(End::TooLarge)) => {
                format!("The run stops at the size limit, at step {step}.")
            }
            (_, Some(End::Final)) => {
                let more = if self.stepper.run.can_branch(None) {
                    " `into` enters the next □."
                } else if self.stepper.run.inner_len().is_some() {
                    " `into` shows the garbage collection."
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
