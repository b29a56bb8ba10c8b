//! The debugger: a position in time, breakpoints, and the table of commands.
//!
//! `Debugger` joins parts that each keep their own state: `Loaded`, `Runs`, `SecondMachine` and
//! `Breakpoints`. It knows neither which machine it drives nor how it is shown, and it touches
//! no file.

mod beside;
mod breakpoint;
pub(crate) mod commands;
mod error;
mod expression;
mod frames;
mod lines;
mod load;
mod loaded;
mod lookahead;
mod machines;
mod parting;
mod predicate;
pub(crate) mod quiz;
mod reduct;
mod revise;
mod runs;
mod samples;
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
pub(crate) use error::CommandError;
pub(crate) use load::{Loader, Waiter};
pub(crate) use loaded::{choose, require_term};
pub(crate) use machines::split_machine;
pub(crate) use samples::Curve;
pub(crate) use setup::{Beside, Look, Mark, Panel, Setup, Source};
pub(crate) use side_trip::SideTrip;
pub(crate) use slot::Slot;
pub(crate) use view::{
    Answer as QuizAnswer, Choice, Dialog, Inspector, Menu, Pager, Poll, Quiz, Search, View,
};
pub(crate) use views::answer::{Answer, Normal, Printed};
pub(crate) use wall::{Excess, require_machine_room};

use crate::engine::{
    Known, Limits, Moment, Position, Quantity, Registry, Run, Stop, StopPoint, Unfit, condition,
};
use crate::machine::{KindSet, Machine, Options, Spec};
use crate::syntax::{Edition, Input, Note, Program};
use beside::SecondMachine;
use breakpoint::Breakpoints;
use loaded::{Loaded, reading_message};
use runs::Runs;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

pub(crate) struct Debugger {
    registry: Registry,
    limits: Limits,
    loader: Loader,
    /// How the user's edits are read: as the first source was, whatever is replayed since.
    edition: Edition,
    loaded: Loaded,
    runs: Runs,
    /// The machine that `look.beside` asks for.
    second: Option<SecondMachine>,
    breakpoints: Breakpoints,
    /// Where the motion under way is to stop, if that is an `until`.
    until: Option<StopPoint>,
    look: Look,
    note: Option<Rc<str>>,
    /// What the last command has to say.
    message: String,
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
        source: Source,
        limits: Limits,
        loader: Loader,
    ) -> Result<Debugger, CommandError> {
        let (loaded, stepper) = loader.all(&registry, source, limits)?;
        let Loaded { source, program, machine, .. } = &loaded;
        source.machine_file.iter().for_each(|file| registry.offer(file, machine));
        Ok(Debugger {
            message: machines::warned(
                &reading_message(program, source.term),
                machine.warnings().iter(),
            ),
            edition: source.reading.edition,
            registry,
            limits,
            loader,
            loaded,
            runs: Runs::new(stepper),
            second: None,
            breakpoints: Breakpoints::default(),
            until: None,
            look: Look::default(),
            note: None,
        })
    }

    /// Who hears of the loads from now on. With nobody, they run on the caller's thread.
    pub fn set_waiter(&mut self, waiter: Option<Waiter>) {
        self.loader.waiter = waiter;
    }

    pub fn spec(&self) -> Arc<Spec> {
        self.runs.stepper.run.spec().clone()
    }

    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Sets the step limit, of this run and of all later ones.
    pub fn pause_every(&mut self, steps: u64) {
        self.limits.steps = steps;
        self.runs.stepper.limits.steps = steps;
        self.runs.main().limits.steps = steps;
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.loaded.program
    }

    pub fn input(&self) -> &Arc<Input> {
        &self.loaded.input
    }

    pub fn source(&self) -> &Source {
        &self.loaded.source
    }

    pub fn look(&self) -> &Look {
        &self.look
    }

    pub fn set_view(&mut self, view: View) {
        self.look.view = view;
    }

    pub fn breakpoints(&self) -> &[Breakpoint] {
        self.breakpoints.all()
    }

    pub fn marks(&self) -> &[Mark] {
        &self.runs.marks
    }

    pub fn note(&self) -> Option<&Rc<str>> {
        self.note.as_ref()
    }

    /// An empty text clears the note.
    pub fn set_note(&mut self, text: &str) {
        self.note = (!text.is_empty()).then(|| text.into());
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn set_message(&mut self, message: impl Into<String>) {
        self.message = message.into();
    }

    pub fn stop(&self) -> Stop {
        self.runs.stop
    }

    pub fn side_trip(&self) -> Option<&SideTrip> {
        self.runs.side_trip()
    }

    pub fn run(&self) -> &dyn Run {
        &*self.runs.stepper.run
    }

    pub fn machine(&self) -> &dyn Machine {
        self.run().machine()
    }

    pub fn known(&self) -> &Known {
        self.run().known()
    }

    pub fn moment(&mut self) -> Rc<Moment> {
        self.runs.stepper.moment()
    }

    pub fn beside_moment(&mut self) -> Option<Rc<Moment>> {
        self.second.as_mut().map(|second| second.stepper.moment())
    }

    /// A run of its own from a step that has been visited.
    pub fn fork(&mut self, step: u64) -> Box<dyn Run> {
        self.runs.stepper.run.fork(step)
    }

    /// Sets out for a position.
    pub fn goto(&mut self, target: Position) {
        self.runs.stepper.goto(target);
    }

    /// Whether the first machine is on its way; `is_busy` counts the second too.
    pub fn is_moving(&self) -> bool {
        self.runs.stepper.is_busy() || self.seeks_result()
    }

    /// What the user should know about how the term was read.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.loaded.notes()
    }

    pub fn position(&self) -> Position {
        self.runs.stepper.position()
    }

    /// Starts another run, with the same breakpoints and views. On an error nothing changes.
    pub fn load(&mut self, source: Source) -> Result<(), CommandError> {
        self.with_source(source).map(|new| self.replace_with(new))
    }

    /// A new debugger like this one, at the start of another source.
    fn with_source(&self, source: Source) -> Result<Debugger, CommandError> {
        Debugger::with_loader(self.registry.clone(), source, self.limits, self.loader.clone())
    }

    fn replace_with(&mut self, new: Debugger) {
        let old = std::mem::replace(self, Debugger { edition: self.edition, ..new });
        self.breakpoints = old.breakpoints.carried(&old.loaded, &self.loaded, &self.spec());
        (self.look, self.note) = (Look { frame: None, ..old.look }, old.note);
        // Their memory is free before a second machine starts.
        drop((old.loaded, old.runs, old.second));
        self.fit_look();
    }

    pub fn snapshot(&self) -> Setup {
        Setup {
            source: self.source().clone(),
            at: self.position(),
            branches: self.runs.waiting().unwrap_or(&self.runs.stepper).run.branches().to_vec(),
            breakpoints: self.breakpoints().to_vec(),
            numbered: self.breakpoints.numbered(),
            marks: self.runs.marks.clone(),
            look: self.look.clone(),
            note: self.note.clone(),
            test: self.runs.wanted_side_trip().cloned(),
        }
    }

    /// Sets out for a snapshot. The history is kept if the source is the same.
    pub fn restore(&mut self, setup: &Setup) -> Result<(), CommandError> {
        if setup.source != *self.source() {
            self.load(setup.source.clone())?;
        }
        self.runs.restore(setup);
        self.breakpoints =
            Breakpoints::new(setup.breakpoints.clone(), setup.numbered, &self.spec(), &self.loaded);
        (self.look, self.note) = (setup.look.clone(), setup.note.clone());
        self.fit_look();
        Ok(())
    }

    pub fn is_busy(&self) -> bool {
        self.is_moving() || self.second.as_ref().is_some_and(SecondMachine::is_busy)
    }

    /// Does one batch of the motion under way.
    pub fn work(&mut self) {
        self.share_memory();
        if self.seeks_result() {
            self.seek_result();
        } else if !self.is_moving() {
            if let Some(second) = &mut self.second
                && let Some(Stop::Arrived | Stop::End) = second.work()
                && let Some(parting) = second.parting(&mut *self.runs.main().run)
                && !self.message.ends_with(&parting)
            {
                self.message = format!("{} {parting}", self.message).trim_start().to_owned();
            }
        } else if let Some(stop) = self.runs.stepper.work() {
            self.stopped(stop);
        }
    }

    pub fn finish_work(&mut self) {
        while self.is_busy() {
            self.work();
        }
    }

    pub fn interrupt(&mut self) {
        let sought = self.runs.returning.take().map(|_| Stop::Interrupted);
        if let Some(stop) = self.runs.stepper.interrupt().or(sought) {
            self.stopped(stop);
        }
        self.second.iter_mut().for_each(SecondMachine::interrupt);
    }

    /// Sets out for the next breakpoint, but takes at most `steps` steps.
    pub fn resume(&mut self, times: u64, steps: u64) {
        let bound = Position::at(self.position().step.saturating_add(steps));
        self.message.clear();
        self.runs.stepper.forwards(self.breakpoints.stop_set(&self.spec()), times, bound);
    }

    /// The kinds that an enabled breakpoint names, whatever its condition.
    pub fn break_kinds(&self) -> KindSet {
        self.breakpoints.kinds()
    }

    /// Drops from `look` what this term and machine lack, and starts the second machine.
    fn fit_look(&mut self) {
        let (spec, look, input) = (self.spec(), &mut self.look, &self.loaded.input);
        look.zoom.take_if(|zoom| Slot::named(zoom, &spec).is_none());
        look.calls.take_if(|name| views::calls::entries(input, Some(name)).is_err());
        look.filter.take_if(|list| condition::kinds(list, &spec).is_err());
        look.plotted.take_if(|metric| Quantity::parse(metric, &spec).is_err());
        if let Err(error) = self.start_beside(self.look.beside.clone()) {
            (self.second, self.look.beside) = (None, None);
            if !matches!(error, CommandError::Unfit(Unfit::Unknown(..) | Unfit::Language(..))) {
                self.message = format!("The second machine is closed: {error}.");
            }
        }
    }

    /// Starts, keeps or closes the second machine. On an error nothing changes.
    fn start_beside(&mut self, wanted: Option<Beside>) -> Result<(), CommandError> {
        match (&mut self.second, wanted.clone()) {
            (_, None) => self.second = None,
            (Some(second), Some(asked)) if second.is(&asked) => second.asked = asked,
            (_, Some(asked)) if asked.reduct => self.second = Some(self.start_reduct(asked)?),
            (_, Some(asked)) => {
                let machine = self.registered(&asked.machine, asked.machine_file.as_ref())?;
                let options = Options { room: Some(self.limits.memory), ..self.source().options };
                let limits = self.limits_beside(&machine)?;
                let input = self.loader.input_beside(&self.loaded, &machine, self.limits)?;
                let stepper =
                    self.loader.start(&machine, &input, options, limits, Instant::now())?;
                asked.machine_file.iter().for_each(|file| self.registry.offer(file, &machine));
                self.second = Some(SecondMachine { asked, machine, stepper, reduct: None });
            }
        }
        self.look.beside = wanted;
        self.share_memory();
        self.keep_pace();
        Ok(())
    }

    fn keep_pace(&mut self) {
        if let Some(second) = &mut self.second {
            second.keep_pace(&mut *self.runs.main().run, &mut self.message);
        }
    }

    fn stopped(&mut self, stop: Stop) {
        self.runs.stop = stop;
        self.keep_pace();
        if let Some(message) = self.runs.after_motion(self.breakpoints.all(), &self.loaded.input) {
            self.message = message;
        }
        self.settle_stop(stop);
        self.announce_result();
        let here = self.position().step;
        self.look.frame.take_if(|frame| frame.step != here);
    }
}
