//! Terms in the heap as `Term`s: a sketch for the screen, or the whole.

use super::cell::{Cell, Identity, Node, Val};
use super::rules::FileMachine;
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{NodeId, Shape, Term};
use rustc_hash::FxHashMap;

/// The binders of a whole term get subscripts from here on, above all of the machine's.
const FIRST_SUBSCRIPT: u64 = 1 << 32;

impl FileMachine {
    pub(super) fn place(&self, term: Val) -> Option<NodeId> {
        self.code.term.origin(self.heap().get(term).place()?)
    }

    /// With `is_code`, the term itself is not folded.
    pub(super) fn sketch(&self, term: Val, budget: usize, fold: bool, is_code: bool) -> Term {
        let heap = self.heap();
        build::sketch(&self.names, term, budget, |at| {
            let (shape, can_fold) = match heap.node(at) {
                Node::Var(x) => (Shape::Var(x.into()), false),
                Node::App(t, u) => (Shape::App(t, u), true),
                Node::Abs(x, t) => (Shape::Abs(heap.binder(x).into(), t), true),
            };
            let folds = fold && can_fold && !(is_code && at == term);
            let folded =
                heap.get(at).place().filter(|_| folds).and_then(|node| self.code.fold(node));
            Part { origin: self.place(at), folded, ..shape.into() }
        })
    }

    /// The whole term, unless it has more than `limit` nodes.
    pub(super) fn whole(&self, term: Val, limit: usize) -> Option<Term> {
        let (heap, size) = (self.heap(), self.heap().get(term).size());
        if size as usize > limit || size == Cell::MAX_SIZE {
            return None;
        }
        // The binders around the subterm at hand, outermost first, and the places of each in that list.
        let mut binders: Vec<Identity> = Vec::new();
        let mut depths: FxHashMap<Identity, Vec<usize>> = FxHashMap::default();
        build::grow(&self.names, (term, 0), Extent::Whole(limit), |(at, depth)| {
            for left_behind in binders.drain(depth..) {
                depths.entry(left_behind).or_default().pop();
            }
            let shape = match heap.node(at) {
                Node::App(t, u) => Shape::App((t, depth), (u, depth)),
                Node::Abs(x, body) => {
                    let x = heap.binder(x);
                    binders.push(x);
                    depths.entry(x).or_default().push(depth);
                    Shape::Abs(bound_at(depth, x), (body, depth + 1))
                }
                Node::Var(x) => {
                    let bound = depths.get(&x).and_then(|all| all.last());
                    Shape::Var(bound.map_or(x.into(), |&depth| bound_at(depth, x)))
                }
            };
            Part { origin: self.place(at), ..shape.into() }
        })
    }
}

/// A machine's terms may shadow, so each binder gets a variable of its own, by its depth.
fn bound_at(depth: usize, x: Identity) -> Var {
    Var { fresh: FIRST_SUBSCRIPT + depth as u64, ..x.into() }
}
