//! The papers' rewriting strategies, written plainly: the reference that machines are held against.
//!
//! Every step copies the whole term. Variables are identities, so no step can capture one.

pub(crate) mod answers;
pub(crate) mod beta;
pub(crate) mod esc;
pub(crate) mod linear_head;
pub(crate) mod need;
pub(crate) mod positive;
#[cfg(test)]
mod tests;
pub(crate) mod types;

use crate::syntax::build::{self, Extent, Part};
use crate::syntax::{NodeId, Shape, Term};

/// The largest term that the reference rewriters build.
pub(crate) const MAX_SIZE: usize = 200_000;

/// In the place of a rule's name: whichever rule of the calculus applies.
pub(crate) const ANY_RULE: &str = "any";

/// Where a rule applies. No two redexes of a term have the same node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Redex {
    pub rule: &'static str,
    pub at: NodeId,
}

/// One step of a calculus.
pub(crate) struct Step {
    pub rule: &'static str,
    /// The node of its redex.
    pub at: NodeId,
    /// `None` if it is larger than `MAX_SIZE`.
    pub reduct: Option<Term>,
}

/// The way from the root to the head. A declared constructor is a head, as a variable is.
fn spine(term: &Term) -> impl Iterator<Item = NodeId> {
    std::iter::successors(Some(Term::ROOT), |&node| match term[node] {
        Shape::Constructor(..) => None,
        shape => shape.children().next(),
    })
}

fn step<A: Copy>(
    Redex { rule, at }: Redex,
    term: &Term,
    root: A,
    part: impl FnMut(A) -> Part<A>,
) -> Step {
    Step { rule, at, reduct: build::grow(term.names(), root, Extent::Whole(MAX_SIZE), part) }
}
