//! How far a run has come, and which way it goes where the user has a choice.

use crate::machine::Counts;
use serde::{Deserialize, Serialize};

/// The transitions that have led to a state, in all and by kind.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    pub step: u64,
    pub counts: Counts,
}

/// The user's choice of how a run goes on: from its end into an argument of the answer, or by
/// another redex than the strategy's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Branch {
    pub step: u64,
    pub argument: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub redex: Option<u32>,
}

impl Branch {
    /// The one at `step`, of branches that are sorted by step.
    #[inline]
    pub(super) fn at(step: u64, branches: &[Branch]) -> Option<Branch> {
        branches.binary_search_by_key(&step, |branch| branch.step).ok().map(|index| branches[index])
    }
}
