//! What a session holds, counted against a hard memory limit before it is built.
//!
//! The source and its terms may take half of the limit, and the runs take what they leave. The old
//! run stays until a new one has loaded, so the peak is one and a half times the limit.

use super::commands::Quota;
use super::{CommandError, Debugger, Source};
use crate::engine::{Limits, MachineText, Registered, Stepper};
use crate::text::grouped;

/// The most that reading takes for a byte of text.
const TEXT_BYTES: usize = 240;
/// The most that expanding takes for a node. A breakpoint at a place adds a flag to each.
const NODE_BYTES: usize = 128 + MAX_BREAKPOINTS;
/// However low the limit, the samples and the lessons load.
const LEAST_ROOM: usize = 8 << 20;
/// A run holds its state, checkpoints of one and a half times that, and states being replayed.
const STATES_HELD: usize = 3;

const MAX_BREAKPOINTS: usize = 32;
const MAX_MARKS: usize = 1000;
const MAX_ARGUMENTS: usize = 500;
const MAX_NOTE: usize = 10_000;

/// The source, its program, a term of `nodes` nodes, and each machine's file and translation.
pub(super) fn term_bytes(source: &Source, nodes: u64, machines: &[&Registered]) -> usize {
    let (mut each, mut text) = (0, source.text.len());
    for machine in machines {
        each += machine.node_bytes;
        let files = std::iter::successors(machine.file.as_ref(), |file| file.calculus());
        text += files.map(|file| file.text().len()).sum::<usize>();
    }
    let nodes = (nodes as usize).saturating_mul(NODE_BYTES + each);
    text.saturating_mul(TEXT_BYTES).saturating_add(nodes)
}

/// Whether a machine file may be compiled at all.
pub(crate) fn require_machine_room(
    file: Option<&MachineText>,
    limits: Limits,
) -> Result<(), CommandError> {
    let files = file.into_iter().flat_map(MachineText::with_calculi);
    let text: usize = files.map(|file| file.text.len()).sum();
    require_room(text.saturating_mul(TEXT_BYTES), limits)
}

fn room(limits: Limits) -> usize {
    if limits.hard { (limits.memory / 2).max(LEAST_ROOM) } else { usize::MAX }
}

/// Reading an ESC term expands it, so the reader too must know of the wall.
pub(super) fn max_nodes(limits: Limits) -> u64 {
    limits.nodes.min((room(limits) / NODE_BYTES) as u64)
}

pub(super) fn require_room(bytes: usize, limits: Limits) -> Result<(), CommandError> {
    if bytes <= room(limits) {
        return Ok(());
    }
    Err(CommandError::new(format!(
        "this needs about {} MiB, and a restricted session has {} MiB for terms",
        grouped(bytes.div_ceil(1 << 20)),
        grouped(room(limits) >> 20)
    )))
}

/// The limits of one run, beside the terms and the largest state of the other run.
pub(super) fn run_limits(limits: Limits, terms: usize, other: usize) -> Limits {
    if !limits.hard {
        return limits;
    }
    let left = limits.memory - terms.min(limits.memory / 2);
    Limits { memory: (left / STATES_HELD).saturating_sub(other), ..limits }
}

/// What is too much for a session with lower limits than this one's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excess {
    Term,
    /// The last step that it can reach.
    Steps(u64),
    State,
}

impl Debugger {
    /// What would keep a session with these limits from showing this state.
    pub fn excess_over(&self, limits: Limits) -> Option<Excess> {
        let terms = self.term_bytes(self.second.as_ref().map(|second| &second.machine));
        let program = self.program();
        let is_too_large = |term: usize| program.size(term) > max_nodes(limits);
        let step = self.position().step.max(self.side_trip().map_or(0, |trip| trip.from));
        if terms > room(limits) || (0..program.len()).any(is_too_large) {
            Some(Excess::Term)
        } else if step > limits.steps {
            Some(Excess::Steps(limits.steps))
        } else {
            let memory = run_limits(limits, terms, 0).memory;
            (self.machine().footprint().held > memory).then_some(Excess::State)
        }
    }

    fn term_bytes(&self, beside: Option<&Registered>) -> usize {
        let machines: Vec<&Registered> = [&self.loaded.machine].into_iter().chain(beside).collect();
        term_bytes(self.source(), self.input().term().size() as u64, &machines)
    }

    /// The limits of a second machine, if there is room for it.
    pub(super) fn limits_beside(&self, machine: &Registered) -> Result<Limits, CommandError> {
        let terms = self.term_bytes(Some(machine));
        require_room(terms, self.limits)?;
        let limits = run_limits(self.limits, terms, self.known().peak_bytes);
        if limits.hard && limits.memory == 0 {
            return Err(CommandError::new(
                "the run so far leaves no memory for a second machine; `machine NAME` starts anew",
            ));
        }
        Ok(limits)
    }

    /// Gives each run what the terms and the other run leave. It comes before every batch.
    pub(super) fn share_memory(&mut self) {
        if !self.limits.hard {
            return;
        }
        let second = self.second.as_ref().map(|second| &second.machine);
        let (limits, terms) = (self.limits, self.term_bytes(second));
        let peak = |stepper: &Stepper| stepper.run.known().peak_bytes;
        let waiting = self.runs.waiting().map_or(0, peak);
        self.runs.stepper.limits = run_limits(
            limits,
            terms,
            self.second.as_ref().map_or(0, |second| peak(&second.stepper)) + waiting,
        );
        if let Some(second) = &mut self.second {
            second.stepper.limits = run_limits(limits, terms, peak(&self.runs.stepper) + waiting);
        }
    }
}

/// Bounds the small things that the user of a restricted session can pile up.
pub(super) fn require_quota(
    debugger: &Debugger,
    quota: Quota,
    arguments: &str,
) -> Result<(), CommandError> {
    let (has, most, what) = match quota {
        Quota::Source => return Ok(()),
        Quota::Note => (arguments.len(), MAX_NOTE, "bytes in a note"),
        _ if arguments.len() > MAX_ARGUMENTS => {
            (arguments.len(), MAX_ARGUMENTS, "bytes after a command")
        }
        Quota::Breakpoint => (debugger.breakpoints().len() + 1, MAX_BREAKPOINTS, "breakpoints"),
        Quota::Mark => (debugger.marks().len() + 1, MAX_MARKS, "marks"),
        Quota::Arguments => return Ok(()),
    };
    if has <= most {
        return Ok(());
    }
    Err(CommandError::new(format!("a restricted session takes up to {} {what}", grouped(most))))
}
