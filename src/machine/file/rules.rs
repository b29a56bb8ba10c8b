//! A machine file's state, its transitions and its meaning.

use super::MachineFile;
use super::execute::operations::OVERFLOWS;
use super::execute::{Done, Executor, Fault, MAX_CALLS};
use super::heap::Heap;
use super::heap::cell::{Identity, Val};
use super::ops::Routine;
use super::redexes::Coming;
use crate::calculus::Step;
use crate::machine::calculus::Redexes;
use crate::machine::{End, Footprint, KindId, Machine, Meaning, Measurement, Metric};
use crate::machine::{Options, PaneId};
use crate::syntax::build::{self, Extent, Part};
use crate::syntax::{Code, Hole, Input, Name, NodeId, Shape, Term};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub(crate) struct FileMachine {
    pub(super) file: Arc<MachineFile>,
    pub(super) code: Arc<Code>,
    /// The names of the code's variables, then those of fresh variables.
    pub(super) names: Arc<[Name]>,
    /// Its first slots are the state.
    pub(super) executor: Executor,
    pub(super) last: Option<KindId>,
    /// In a file that renames: the variable of the λ that was the code before the last transition.
    /// If its body does not use it, nothing else tells which copy a call has bound.
    pub(super) last_binder: Option<Identity>,
    clock: u64,
    pub(super) known: Arc<KnownEnd>,
    /// The number of the redex that the user has put in place of the first.
    pub(super) chosen: Option<u32>,
    /// Worked out when it is first asked for.
    pub(super) coming: OnceLock<Option<Arc<Coming>>>,
}

/// What any clone has found out about the end of the run. A transition or a fault can take long.
#[derive(Default)]
pub(super) struct KnownEnd {
    /// The run has at least so many steps.
    least: AtomicU64,
    /// At which step it ends, and how.
    halt: OnceLock<(u64, Halt)>,
}

/// Why no transition is taken.
pub(super) enum Halt {
    Final,
    Stuck,
    Fault(String),
    /// A fault of an integer that is too large.
    Overflow(String),
}

const DEFAULT_ROOM: usize = 1 << 30;
/// A read-back that is only shown must not hold up a frame.
pub(super) const SKETCH_CALLS: u64 = 100_000;
/// Nor must a measure, which a breakpoint may ask for at every step.
const MEASURE_CALLS: u64 = 1_000_000;
/// After a transition that has taken more work or slots, the memory for that is given back.
const LONG: usize = 4096;

impl MachineFile {
    pub fn load(self: &Arc<Self>, input: &Input, options: Options) -> FileMachine {
        self.start(self.code_of(input), options)
    }

    pub(super) fn start(self: &Arc<Self>, code: Arc<Code>, options: Options) -> FileMachine {
        let (mut heap, loaded) =
            Heap::with_code(&code, self.layouts.clone(), &self.program.constants);
        if self.splits_code {
            heap.remember_substitutions();
        }
        let (root, own) = (loaded.clone().unwrap_or(Val::SQUARE), code.term.names());
        let fresh = (code.term.first_fresh() - 1).min(1 << 31) as u32;
        let executor = Executor::new(
            heap,
            fresh,
            own.len() as u32,
            options.room.unwrap_or(DEFAULT_ROOM),
            vec![root],
        );
        let names = [own, &self.program.names].concat().into();
        let mut machine = FileMachine {
            file: self.clone(),
            code,
            names,
            executor,
            last: None,
            last_binder: None,
            clock: 0,
            known: Arc::default(),
            chosen: None,
            coming: OnceLock::new(),
        };
        let started = loaded.and_then(|_| machine.evaluate(self.program.start, MAX_CALLS));
        let state = started.and_then(|done| {
            done.map(|done| done.1)
                .ok_or_else(|| "The conditions of `start:` do not hold.".to_owned())
        });
        machine.executor.slots = state.unwrap_or_else(|fault| {
            machine.known.halt.get_or_init(|| (0, Halt::Fault(fault)));
            vec![root; self.table.header.components.len()]
        });
        machine
    }
}

impl FileMachine {
    pub(super) fn heap(&self) -> &Heap {
        &self.executor.heap
    }

    pub(super) fn state(&self) -> &[Val] {
        &self.executor.slots[..self.file.table.header.components.len()]
    }

    pub(super) fn component(&self, pane: PaneId) -> Val {
        self.state()[self.file.component(pane)]
    }

    /// Runs a routine on the state. Returns its outcome and its values, or the fault in words.
    pub(super) fn evaluate(
        &mut self,
        routine: Routine,
        max_calls: u64,
    ) -> Result<Option<(u32, Vec<Val>)>, String> {
        match self.executor.run(&self.file.program, routine, max_calls) {
            Ok(done) => Ok(done.map(|Done { outcome, values, .. }| {
                (outcome, values.iter().map(|slot| self.executor.slots[slot.index()]).collect())
            })),
            Err(fault) => Err(self.describe(&fault)),
        }
    }

    pub(super) fn halt(&self) -> Option<&Halt> {
        let KnownEnd { least, halt } = &*self.known;
        if halt.get().is_none()
            && least.load(Ordering::Relaxed) <= self.clock
            && self.clone().step().is_some()
        {
            least.fetch_max(self.clock + 1, Ordering::Relaxed);
        }
        self.known_halt()
    }

    pub fn has_overflowed(&self) -> bool {
        matches!(self.halt(), Some(Halt::Overflow(_)))
    }

    #[inline]
    pub(super) fn known_halt(&self) -> Option<&Halt> {
        self.known.halt.get().filter(|known| known.0 == self.clock).map(|known| &known.1)
    }

    fn meant(&mut self, max_calls: u64) -> Result<Option<Val>, String> {
        self.means(max_calls, false).map_err(|fault| self.describe(&fault))
    }

    /// The first `means:` that applies. The term is in the heap of this machine. One that is written
    /// for the final states may match others, so only there is a value that is no term a fault.
    fn means(&mut self, max_calls: u64, is_final: bool) -> Result<Option<Val>, Box<Fault>> {
        let file = self.file.clone();
        match self.executor.run(&file.program, file.program.means, max_calls)? {
            Some(Done { at, values, .. }) => match self.executor.slots[values[0].index()] {
                term if self.heap().get(term).is_term() => Ok(Some(term)),
                _ if !is_final => Ok(None),
                other => Err(Box::new(Fault { at, what: "is no term", values: vec![other] })),
            },
            None => Ok(None),
        }
    }

    /// How a state ends in which no transition applies.
    fn ending(&mut self) -> Result<Halt, Box<Fault>> {
        let program = &self.file.program;
        match self.executor.run(program, program.finals, MAX_CALLS)? {
            Some(_) => self.means(MAX_CALLS, true).map(|_| Halt::Final),
            None => Ok(Halt::Stuck),
        }
    }

    /// No transition has applied. The state goes back to what it was.
    #[cold]
    fn stop(&mut self, fault: Option<Box<Fault>>, (young, fresh, work): (usize, u32, u64)) {
        let halt = match fault.map_or_else(|| self.ending(), Err) {
            Ok(halt) => halt,
            Err(fault) if fault.what == OVERFLOWS => Halt::Overflow(self.describe(&fault)),
            Err(fault) => Halt::Fault(self.describe(&fault)),
        };
        self.known.halt.get_or_init(|| (self.clock, halt));
        self.executor.heap.forget_since(young);
        self.executor.trim(self.file.table.header.components.len());
        (self.executor.fresh, self.executor.work) = (fresh, work);
    }
}

impl Machine for FileMachine {
    #[inline(always)]
    fn step(&mut self) -> Option<KindId> {
        if self.known_halt().is_some() {
            return None;
        }
        let binder = if self.file.renames { self.code_binder() } else { None };
        let (executor, program) = (&mut self.executor, &self.file.program);
        let before = (executor.heap.young(), executor.fresh, executor.work);
        let done = match self.chosen {
            None => executor.step(program),
            Some(redex) => executor.step_by(program, redex),
        };
        let Ok(Some(Done { outcome: kind, values, .. })) = done else {
            self.stop(done.err(), before);
            return None;
        };
        for (index, &slot) in values.iter().enumerate() {
            executor.slots[index] = executor.slots[slot.index()];
        }
        executor.work += executor.heap.collect(&mut executor.slots[..values.len()]);
        if executor.slots.len() > LONG || executor.work - before.2 > LONG as u64 {
            executor.trim(values.len());
            self.known.least.fetch_max(self.clock + 1, Ordering::Relaxed);
        }
        (self.clock, self.last) = (self.clock + 1, Some(KindId(kind as u8)));
        (self.last_binder, self.chosen) = (binder, None);
        self.coming.take();
        self.last
    }

    fn end(&self) -> Option<End> {
        self.halt().map(|halt| match halt {
            Halt::Final => End::Final,
            Halt::Stuck => End::Stuck,
            Halt::Fault(_) | Halt::Overflow(_) => End::Fault,
        })
    }

    #[inline]
    fn metric(&self, metric: Metric) -> u64 {
        match metric {
            Metric::Length(pane) => {
                let cell = self.heap().get(self.component(pane));
                match self.file.is_list[self.file.component(pane)] {
                    // A rule may put something else where a list was, which is then its one entry.
                    true => cell.entries().unwrap_or(1).into(),
                    false => self
                        .closure(self.component(pane))
                        .map_or(1, |(term, _)| self.heap().get(term).size().into()),
                }
            }
            // A calculus has no entries to count, so its size is its term's.
            _ if self.file.is_list[..] == [false] => self.metric(Metric::Length(PaneId::CODE)),
            _ => self
                .state()
                .iter()
                .filter_map(|&value| self.heap().get(value).entries())
                .map(u64::from)
                .sum(),
        }
    }

    fn measure(&self, index: usize) -> Measurement {
        let (mut own, program) = (self.clone(), &self.file.program);
        let value = match own.executor.run(program, program.measures[index], MEASURE_CALLS) {
            Ok(Some(Done { at, values, .. })) => {
                let value = own.executor.slots[values[0].index()];
                let fault = || Box::new(Fault { at, what: "is no integer", values: vec![value] });
                own.heap().get(value).as_int().map(Some).ok_or_else(fault)
            }
            other => other.map(|_| None),
        };
        let value = value.map_err(|mut fault| {
            if fault.is_too_long() {
                fault.what = "takes more than the 1,000,000 calls that a measure may";
            }
            own.describe(&fault)
        });
        Measurement { value, effort: own.effort() - self.effort() }
    }

    fn focus(&self) -> Option<NodeId> {
        self.place(self.focused()?)
    }

    fn footprint(&self) -> Footprint {
        self.heap().footprint()
    }

    #[inline]
    fn effort(&self) -> u64 {
        self.executor.work / 4
    }

    fn file(&self) -> Option<&FileMachine> {
        Some(self)
    }

    fn redexes(&self) -> Option<&dyn Redexes> {
        Some(self)
    }

    #[inline]
    fn redexes_mut(&mut self) -> Option<&mut dyn Redexes> {
        Some(self)
    }
}

impl Meaning for FileMachine {
    fn code(&self) -> &Code {
        &self.code
    }

    fn read_back(&self, extent: Extent, fold: bool) -> Option<Term> {
        let (mut own, max_calls) = (
            self.clone(),
            match extent {
                Extent::Sketch(_) => SKETCH_CALLS,
                Extent::Whole(limit) => {
                    (limit as u64).saturating_mul(50).clamp(SKETCH_CALLS, MAX_CALLS)
                }
            },
        );
        let term = own.meant(max_calls).ok()??;
        match extent {
            Extent::Sketch(budget) => Some(own.sketch(term, budget, fold, false)),
            Extent::Whole(limit) => own.whole(term, limit),
        }
    }

    fn strategy<'a>(&self, code: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a> {
        self.strategy_steps(&code.term)
    }

    fn answer(&self, limit: usize) -> Option<Term> {
        self.end().filter(|&end| end == End::Final)?;
        let term = self.read_back(Extent::Whole(limit), false)?;
        if !self.file.spec.answers.is_some_and(|form| form.is_partial) {
            return Some(term);
        }
        build::grow(term.names(), Term::ROOT, Extent::Whole(limit), |node| match term[node] {
            Shape::Hole(Hole::Square) => Part::hole(Hole::Unsettled),
            _ => term.part(node),
        })
    }

    fn lacks_meaning(&self) -> bool {
        matches!(self.clone().meant(MAX_CALLS), Ok(None))
    }

    fn read_back_fault(&self) -> Option<String> {
        self.clone().meant(MAX_CALLS).err()
    }

    /// Its read-back has no fault, as far as that is in reach.
    fn invariants(&self, _: KindId) -> Result<(), String> {
        let mut own = self.clone();
        match own.means(SKETCH_CALLS, false) {
            Err(fault) if !fault.is_too_long() => Err(own.describe(&fault)),
            _ => Ok(()),
        }
    }
}
