//! Running the routines that pause, and reading what they have found.

use super::{Executor, Fault, MAX_CALLS, Run};
use crate::machine::file::compile::Held;
use crate::machine::file::compile::probes::Pause;
use crate::machine::file::heap::cell::Val;
use crate::machine::file::ops::{Program, Routine, Slot, Target};
use crate::machine::file::read_back::Place;

/// How far such a routine has been run.
pub(in crate::machine::file) struct Pauses<'a> {
    program: &'a Program,
    routine: Routine,
    max_calls: u64,
    /// The instruction at which it stands, once it has started.
    at: Option<Target>,
}

type Paused<'a> = Result<Option<&'a Pause>, Box<Fault>>;

impl<'a> Pauses<'a> {
    pub fn of(program: &'a Program, routine: Routine, max_calls: u64) -> Pauses<'a> {
        Pauses { program, routine, max_calls, at: None }
    }

    pub fn of_redexes(program: &'a Program) -> Pauses<'a> {
        Pauses::of(program, program.redexes, MAX_CALLS)
    }

    /// After `None` it starts again. After a fault it must not be asked.
    pub fn next(&mut self, executor: &mut Executor) -> Paused<'a> {
        let done = match self.at {
            None => executor.run(self.program, self.routine, self.max_calls),
            Some(Target(at)) => executor.resume(self.program, Target(at + 1), self.routine),
        }?;
        self.at = done.as_ref().map(|done| done.at);
        Ok(done.map(|done| &self.program.pauses[done.outcome as usize]))
    }

    /// The pause after `skipped` others.
    pub fn nth(&mut self, executor: &mut Executor, skipped: u32) -> Paused<'a> {
        for _ in 0..skipped {
            if self.next(executor)?.is_none() {
                return Ok(None);
            }
        }
        self.next(executor)
    }

    /// The redex of this number. A recording may name one that an edited file lacks: then the
    /// first.
    pub fn chosen(&mut self, executor: &mut Executor, redex: Option<u32>) -> Paused<'a> {
        match self.nth(executor, redex.unwrap_or(0))? {
            None if redex.is_some() => self.next(executor),
            found => Ok(found),
        }
    }

    /// Computes the right side of the rule at which `Program::redexes` stands.
    pub fn fire(&self, executor: &mut Executor) -> Run<'a> {
        self.at.map_or(Ok(None), |at| executor.resume(self.program, Target(at.0 + 2), self.routine))
    }
}

impl Executor {
    /// As `step`, by the redex of this number.
    #[cold]
    pub fn step_by<'a>(&mut self, program: &'a Program, redex: u32) -> Run<'a> {
        let mut pauses = Pauses::of_redexes(program);
        pauses.chosen(self, Some(redex))?;
        pauses.fire(self)
    }

    /// The value of a metavariable, at a pause.
    pub fn held(&mut self, program: &Program, held: Held) -> Val {
        let Executor { heap, slots, searches, work, .. } = self;
        let value = |slot: Slot| slots[slot.index()];
        match held {
            Held::Value(slot) => value(slot),
            Held::Operator(of) => program.operators[heap.get(value(of)).tag().index()],
            Held::Context(walk) => searches.walk(value(walk)).plug(heap, Val::SQUARE, work),
            Held::Front { list, rest } => heap.front(value(list), value(rest), work),
        }
    }

    /// What is in the hole of the first split, at a pause.
    pub fn hole(&self, pause: &Pause) -> Option<Val> {
        Some(self.searches.walk(self.slots[pause.redex?.index()]).hole())
    }

    /// And where that is.
    pub fn place(&self, pause: &Pause) -> Option<Place> {
        let walk = self.searches.walk(self.slots[pause.redex?.index()]);
        let (mut path, at): (Vec<(Val, usize)>, Val) = (walk.way_up().collect(), walk.hole());
        path.reverse();
        Some(Place { root: path.first().map_or(at, |step| step.0), path, at })
    }
}
