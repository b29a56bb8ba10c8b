//! What only some machines can do.
//!
//! Each trait here has an accessor in `Machine`, which gives `None` unless a machine overrides it
//! with `Some(self)`. So a caller finds out whether it may ask by asking, and no flag can disagree
//! with what is implemented. In a loop that is generic over the machine, the compiler sees which
//! answer it is, and needs neither a test nor a dynamic call.
//!
//! The calculi and machine files have one more, `calculus::Redexes`.

use super::graph::Graph;
use super::iam::semantics::Semantics;
use super::{Item, KindId};
use crate::syntax::{NodeId, Term};
use crate::text::Text;

/// A machine that undoes its own transitions, so that going back needs no replay.
pub(crate) trait Reversible {
    /// Undoes the last transition, and returns its kind; `None` in the initial state.
    ///
    /// The state must then show as it did before that transition, since the history mixes states
    /// that it has undone with states that it has replayed.
    fn back(&mut self) -> Option<KindId>;
}

/// A machine that runs another inside a transition, or after its last: the MAMs' Checking AM, and
/// SESAME's garbage collection. The other's kinds are in `Group::Inner`, and are no steps.
///
/// `Machine::step` needs none of these calls. They are for looking inside: `enter`, then
/// `step_inside` any number of times, then `leave`. In between, the panes, the metrics and the
/// explanation are of the auxiliary machine, and `Machine::step` must not be called.
pub(crate) trait Auxiliary {
    /// Starts the auxiliary run. If there is none here, it returns `false` and changes nothing.
    fn enter(&mut self) -> bool;

    /// Takes one of its transitions; `None` once it has ended, which it must.
    fn step_inside(&mut self) -> Option<KindId>;

    /// Returns to the state before `enter`, however far the auxiliary run has come, so that having
    /// looked inside changes no later step. If none is running, it does nothing.
    fn leave(&mut self);
}

/// A machine whose run can go on past its end, into an argument of the answer.
pub(crate) trait Branching {
    /// Enters this argument (from 0), or else the next that is open. It is one transition, and is
    /// asked for only where `Machine::step` has given `None`. If there is no such argument, it
    /// returns `None` and changes nothing. The history remembers the choice, and replays it.
    fn branch(&mut self, argument: Option<u32>) -> Option<KindId>;
}

/// A machine whose entries have tests, which are runs of their own.
pub(crate) trait Testable {
    /// Becomes the first state of the test of `item`, or says why that entry has none. The state
    /// is lost, so callers give it a clone.
    fn start_test(&mut self, item: Item) -> Result<(), String>;
}

/// A list of bindings. It is soon longer than its pane, which then shows first those in use.
pub(crate) trait Environment {
    /// The entry that the coming transition reads, by a key that only `in_use` understands. The
    /// next state is the one that shows it, and there its height may be another.
    fn consulted(&self) -> Option<u32>;

    /// The heights of the entries to show first: `used`, which the state before `consulted`, and
    /// those that the code mentions. It is asked at each frame, so it looks at a bounded part.
    fn in_use(&self, used: Option<u32>) -> Vec<u64>;
}

/// A machine whose state is a token on the proof net of its code.
pub(crate) trait ProofNet {
    /// The token's stacks and its last jump, in lines of about `room` cells at most.
    fn lines(&self, room: usize) -> Vec<Text>;

    /// The net with the token on it, or why it cannot be drawn.
    fn graph(&self) -> Result<Graph, String>;
}

/// What a machine finds out about a code that it never rewrites. Its read-backs are all the same,
/// so a `Checker` calls `run_tests` after each transition, and `check` once, in the final state.
pub(crate) trait Outcome {
    /// Whether a final state has no answer because a □ is still to be filled.
    fn has_hole(&self) -> bool;

    /// Runs the tests of its entries, as far as `tests` can pay for them.
    fn run_tests(&self, tests: &mut Tests) -> Result<(), String>;

    /// Holds the outcome against the calculus. `Ok(false)` means that only a part was in reach.
    fn check(&self) -> Result<bool, String>;
}

/// A machine that never rewrites its code t, and whose run on the reduct u of t is the same run
/// with some transitions left out.
pub(crate) trait Improving {
    /// The strategy's step from the code, and u; or why there is none.
    fn reduct(&self) -> Result<(Improvement, Term), String>;

    /// Why the run on u has nothing in place of the coming transition. `None` if it takes one too.
    fn saved(&self, improvement: Improvement) -> Option<&'static str>;

    /// Whether the paper's relation holds between this state and the one that answers to it.
    fn is_related(&self, improvement: Improvement) -> bool;
}

/// The step from a code to its reduct.
#[derive(Clone, Copy)]
pub(crate) struct Improvement {
    pub rule: &'static str,
    /// The node of its redex.
    pub at: NodeId,
    /// The deepest node that it rewrites. The subterms that do not hold it stay as they are.
    pub changed: NodeId,
}

/// A machine whose present term has an outcome on the λ-IAM.
pub(crate) trait Interpreted {
    /// It takes a bounded run of the token.
    fn semantics(&self) -> Semantics;
}

/// The tests of entries that a run has had, and what they have cost.
#[derive(Default)]
pub(crate) struct Tests {
    pub passed: u64,
    pub is_cut_short: bool,
    effort: u64,
}

impl Tests {
    /// In transitions, for the whole run.
    const MAX_EFFORT: u64 = 5_000_000;

    /// Whether the budget allows this much more.
    pub fn spend(&mut self, effort: u64) -> bool {
        self.effort += effort;
        self.is_cut_short = self.effort > Tests::MAX_EFFORT;
        !self.is_cut_short
    }
}
