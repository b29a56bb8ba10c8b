//! ⟦t⟧ₖ and |t|ₖ (Definition 4.5), for every depth k from one run.
//!
//! By the lifting lemma, the run at depth k is the run with an automatic depth, up to where that
//! asks for its • number k + 1.

use super::bohm::HeadVariable;
use super::state::Iam;
use crate::calculus::beta;
use crate::machine::{Interpreted, Machine, Options};
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Code, Name, Shape, Term};
use std::sync::Arc;

pub(crate) struct Semantics {
    /// |t|ₖ for each of the first depths, at which the outcome is ⇓.
    pub failures: Vec<u64>,
    /// What holds at all the greater depths.
    pub rest: Rest,
}

pub(crate) enum Rest {
    /// With `args` arguments at the least of those depths, and one more for each further •.
    Success { head: Head, args: u64, length: u64 },
    /// Head reduction comes back to an earlier term, so by adequacy no run ends.
    Diverges,
    /// The run has not ended within `Semantics::MAX_STEPS`.
    Unknown,
}

pub(crate) enum Head {
    /// By this abstraction, from 0.
    Bound(u32),
    Free(Name),
}

impl Semantics {
    /// Few enough to take for each frame.
    pub const MAX_STEPS: u64 = 200_000;

    pub fn of(code: Arc<Code>) -> Semantics {
        Iam::new(code, Options::default()).semantics()
    }
}

impl Interpreted for Iam {
    fn semantics(&self) -> Semantics {
        let mut run = self.restarted(Options::default());
        while run.clock < Semantics::MAX_STEPS && run.step().is_some() {}
        let failures: Vec<u64> = run.heads.iter().map(|head| head.step - 1).collect();
        let rest = match run.found(0) {
            Some(found) => {
                let head = match found.head {
                    HeadVariable::Bound(index) => Head::Bound(index),
                    HeadVariable::Free(x) => Head::Free(self.code.term.name(x).shortened()),
                };
                Rest::Success { head, args: found.args.into(), length: run.clock }
            }
            None if loops_under(&self.code.term) == Some(failures.len()) => Rest::Diverges,
            None => Rest::Unknown,
        };
        Semantics { failures, rest }
    }
}

/// If head reduction soon comes back to a small term: the abstractions that it starts with.
fn loops_under(term: &Term) -> Option<usize> {
    const MAX_NODES: usize = 500;
    const MAX_TERMS: usize = 50;
    let small = |term: &Term| term.size() <= MAX_NODES;
    let (mut term, mut seen) = (small(term).then(|| without_substitutions(term))?, Vec::new());
    while !seen.contains(&term) {
        let reduct = beta::head(&term)?.reduct.filter(|u| small(u) && seen.len() < MAX_TERMS)?;
        seen.push(std::mem::replace(&mut term, reduct));
    }
    Some(term.ids().take_while(|&node| matches!(term[node], Shape::Abs(..))).count())
}
