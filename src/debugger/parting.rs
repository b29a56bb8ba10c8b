//! Where a machine and the calculus that it names stop standing for the same term.

use crate::engine::Run;
use crate::machine::{End, KindSet};
use crate::syntax::build::Extent;
use crate::syntax::{Code, NodeId, Term};
use crate::text::grouped;

/// Larger read-backs are not compared, and longer runs are not searched.
const MAX_NODES: usize = 5000;
const MAX_EFFORT: u64 = 2_000_000;
const WIDTH: usize = 36;

/// A run, and those of its transitions that are the calculus's steps.
pub(super) struct Side<'a> {
    pub run: &'a mut dyn Run,
    pub kinds: KindSet,
}

/// If the second has kept pace as far as it can, and the two have parted: a sentence on where.
pub(super) fn find([first, second]: [Side<'_>; 2]) -> Option<String> {
    let taken = second.taken();
    if first.taken() == taken && differing(first.run, second.run).is_some() {
        let is_short = |run: &dyn Run| run.step() + run.machine().effort() <= MAX_EFFORT;
        return match is_short(first.run) && is_short(second.run) {
            true => search([first, second], taken),
            false => sentence("have parted by", first.run, second.run),
        };
    }
    let is_left_behind = |ended: &Side<'_>, other: &Side<'_>| {
        let goes_on = other.run.spec().is_calculus && other.run.machine().end().is_none();
        ended.run.machine().end().is_some_and(|end| end != End::TooLarge)
            && (other.taken() > ended.taken() || other.taken() == ended.taken() && goes_on)
    };
    let (ended, other) = [(&first, &second), (&second, &first)]
        .into_iter()
        .find(|(ended, other)| is_left_behind(ended, other))?;
    let (name, step) = (&ended.run.spec().name, grouped(ended.run.step()));
    Some(format!("They part: {name} stops at step {step}, and {} goes on.", other.run.spec().name))
}

impl Side<'_> {
    fn taken(&self) -> u64 {
        self.run.counts().sum(self.kinds)
    }
}

/// Halves the calculus's steps between the start and `apart`, after which the two differ.
fn search(sides: [Side<'_>; 2], mut apart: u64) -> Option<String> {
    let mut found = sentence("have parted by", sides[0].run, sides[1].run);
    let kinds = [sides[0].kinds, sides[1].kinds];
    let (mut together, mut runs) = (0, sides.map(|side| side.run.fork(0)));
    if let Some(from_start) = sentence("part at", &*runs[0], &*runs[1]) {
        return Some(from_start);
    }
    while together < apart {
        let middle = (together + (apart - together) / 2).max(together + 1);
        let mut later = runs.each_mut().map(|run| run.fork(run.step()));
        for (run, kinds) in later.iter_mut().zip(kinds) {
            while run.counts().sum(kinds) < middle && run.step_once().is_some() {}
        }
        match sentence("part at", &*later[0], &*later[1]) {
            Some(here) if middle == together + 1 => return Some(here),
            Some(here) => (apart, found) = (middle, Some(here)),
            None => (together, runs) = (middle, later),
        }
    }
    found
}

fn sentence(verb: &str, first: &dyn Run, second: &dyn Run) -> Option<String> {
    let [ours, theirs] = differing(first, second)?;
    let at = |run: &dyn Run| format!("step {} of {}", grouped(run.step()), run.spec().name);
    Some(format!(
        "They {verb} {} and {}: one has `{}` where the other has `{}`.",
        at(first),
        at(second),
        ours.clipped(WIDTH),
        theirs.clipped(WIDTH)
    ))
}

/// The first subterms in which the two read-backs differ.
fn differing(first: &dyn Run, second: &dyn Run) -> Option<[Term; 2]> {
    let read = |run: &dyn Run| run.machine().read_back(Extent::Whole(MAX_NODES), false);
    let (ours, theirs) = (read(first)?, read(second)?);
    if ours == theirs {
        return None;
    }
    let form = |term: &Term, node: NodeId| term[node].map_vars(|_, _| ()).map(|_, _| ());
    let mut nodes = ours.ids().take(theirs.size());
    let at = nodes.find(|&node| form(&ours, node) != form(&theirs, node)).unwrap_or(Term::ROOT);
    drop(nodes);
    Some([ours, theirs].map(|term| Code::new(term, Default::default()).subterm(at, WIDTH, false)))
}
