//! How much room each pane's content takes over a stretch of the run. The stretches start at fixed
//! steps, so the layout stands still within one, and is the same however a step is reached.

use crate::debugger::{Debugger, SideTrip};
use crate::engine::{BATCH_EFFORT, Branch};
use crate::machine::{Detail, Item, Machine, Options, PaneId, Spec};
use crate::syntax::Input;
use crate::text::Role;
use std::ops::Range;
use std::sync::{Arc, Weak};

const STRETCH: u64 = 64;
/// A term of this many nodes can use any room, and is measured no further.
const BUDGET: usize = 400;
const UNBOUNDED: usize = 10_000;
/// The entries of a list that are measured, from its top.
const ENTRIES: usize = 3;

/// The most that a pane holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Demand {
    /// The columns of its term, or of its widest entry.
    pub width: usize,
    /// How many entries it has. A term counts as one.
    pub entries: usize,
    /// The rows of marks under the focus and its binder.
    pub marks: usize,
    pub is_environment: bool,
}

/// The demand of each pane, and all that it depends on.
pub(super) struct Survey {
    pub demands: Vec<Demand>,
    steps: Range<u64>,
    input: Weak<Input>,
    spec: Arc<Spec>,
    settings: Settings,
}

/// The machine's options, the user's branches and side trip, and how terms are drawn.
type Settings = (Options, Vec<Branch>, Option<SideTrip>, Detail);

fn settings(debugger: &Debugger) -> Settings {
    let (branches, trip) = (debugger.run().branches().to_vec(), debugger.side_trip().cloned());
    (debugger.source().options, branches, trip, debugger.look().detail(BUDGET))
}

impl Survey {
    pub fn holds(&self, debugger: &Debugger, step: u64) -> bool {
        self.steps.contains(&step)
            && self.input.as_ptr() == Arc::as_ptr(debugger.input())
            && Arc::ptr_eq(&self.spec, &debugger.spec())
            && self.settings == settings(debugger)
    }
}

/// Goes through the stretch that holds `step`.
pub(super) fn survey(debugger: &mut Debugger, step: u64) -> Survey {
    let detail = debugger.look().detail(BUDGET);
    let mut run = debugger.fork(step - step % STRETCH);
    let (spec, effort) = (run.spec().clone(), run.machine().effort() + BATCH_EFFORT);
    let mut demands = vec![Demand::default(); spec.panes.len()];
    let mut steps = run.step()..run.step() + STRETCH;
    for n in 0..STRETCH {
        let machine = run.machine();
        // The answer gets its room when it comes, and not all through the stretch before it.
        if machine.end().is_some() {
            if run.step() > step {
                steps.end = run.step();
                break;
            }
            steps.start = run.step();
        }
        let is_last = n + 1 == STRETCH || machine.end().is_some() || machine.effort() >= effort;
        for ((pane, _), demand) in spec.all_panes().zip(&mut demands) {
            // Code changes most from step to step. An odd period falls out of step with loops.
            let period = if pane == PaneId::CODE { 3 } else { 9 };
            demand.note(&spec, machine, pane, (is_last || n % period == 0).then_some(detail));
        }
        if is_last || run.step_once().is_none() {
            break;
        }
    }
    let input = Arc::downgrade(debugger.input());
    Survey { demands, steps, input, spec, settings: settings(debugger) }
}

impl Demand {
    /// Counts the entries, and measures the text if there is a `detail` to draw it in.
    fn note(&mut self, spec: &Spec, machine: &dyn Machine, pane: PaneId, detail: Option<Detail>) {
        let is_list = spec.pane(pane).is_list();
        let len = if is_list { machine.length(pane) } else { 1 };
        // A list that is seldom filled is measured when it first is.
        let first = (self.entries == 0 && len > 0).then_some(Detail::BRIEF);
        self.entries = self.entries.max(len.min(UNBOUNDED as u64) as usize);
        let Some(detail) = detail.or(first).filter(|_| self.width < UNBOUNDED) else { return };
        if is_list {
            self.is_environment = self.is_environment || machine.environment(pane).is_some();
            let detail = Detail { budget: 60, in_context: true, ..detail };
            let width = |index: u64| machine.entry(Item { pane, index }, detail).text.width();
            self.width = (0..len).rev().take(ENTRIES).map(width).fold(self.width, usize::max);
        } else {
            let term = machine.term(pane, detail);
            let text = machine.text(pane, detail);
            let is_whole = term.size() < BUDGET && !term.has_elision();
            let marks = [Role::Focus, Role::Binder].into_iter().filter(|&role| text.has(role));
            self.marks = self.marks.max(if pane == PaneId::CODE { marks.count() } else { 0 });
            self.width = self.width.max(if is_whole { text.width() } else { UNBOUNDED });
        }
    }

    /// The rows that it fills in a frame of this width, with the frame's own two.
    pub fn rows(self, width: u16) -> u16 {
        let room = usize::from(width.max(5) - 4);
        // Lines break between words, so they are seldom full.
        let lines =
            if self.width <= room { 1 } else { (self.width + self.width / 8).div_ceil(room) };
        let marks = self.marks.min(lines);
        (lines * self.entries.max(1) + marks).min(UNBOUNDED) as u16 + 2
    }

    /// Whether it is a few words at most.
    pub fn is_small(self) -> bool {
        self.entries <= 1 && self.width <= 24
    }
}
