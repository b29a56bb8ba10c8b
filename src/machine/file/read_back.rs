//! Terms in the heap as `Term`s: a sketch for the screen, or the whole.

use super::cell::{Cell, Identity, Node, Val};
use super::rules::FileMachine;
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Hole, NodeId, Shape, Term};
use rustc_hash::FxHashMap;

/// The binders of a whole term get subscripts from here on, above all of the machine's.
const FIRST_SUBSCRIPT: u64 = 1 << 32;
/// The entries that look-ups may pass, and the closures that they may open, for one whole term.
const MAX_WORK: u64 = 200_000;

/// A subterm that is yet to be read.
#[derive(Clone, Copy)]
struct Position {
    term: Val,
    /// Where its free variables are looked up, if anywhere.
    environment: Option<Val>,
    /// The number of the closure that it is in. The binders outside that do not reach it.
    closure: u64,
    /// The binders around it in the whole term.
    depth: usize,
}

/// Reads a term from the root down, and replaces its variables by what they stand for.
struct Unfolding<'a> {
    machine: &'a FileMachine,
    /// The binders around the position at hand, outermost first, each with its closure.
    binders: Vec<(Identity, u64)>,
    /// The places in `binders` of each of them.
    depths: FxHashMap<(Identity, u64), Vec<usize>>,
    closures: u64,
    work: u64,
    /// Whether a variable stood for something that is no closure, or the work ran out.
    has_failed: bool,
}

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

    /// The whole term. With an environment, its variables are replaced by what they stand for.
    pub(super) fn whole(&self, term: Val, environment: Option<Val>, limit: usize) -> Option<Term> {
        let size = self.heap().get(term).size();
        if size as usize > limit || size == Cell::MAX_SIZE {
            return None;
        }
        let mut unfolding = Unfolding {
            machine: self,
            binders: Vec::new(),
            depths: FxHashMap::default(),
            closures: 0,
            work: 0,
            has_failed: false,
        };
        let root = Position { term, environment, closure: 0, depth: 0 };
        let whole = build::grow(&self.names, root, Extent::Whole(limit), |at| unfolding.part(at));
        whole.filter(|_| !unfolding.has_failed)
    }
}

impl Unfolding<'_> {
    fn part(&mut self, mut at: Position) -> Part<Position> {
        for left_behind in self.binders.drain(at.depth..) {
            self.depths.entry(left_behind).or_default().pop();
        }
        let heap = self.machine.heap();
        let shape = loop {
            match heap.node(at.term) {
                Node::App(t, u) => {
                    break Shape::App(Position { term: t, ..at }, Position { term: u, ..at });
                }
                Node::Abs(x, body) => {
                    let x = heap.binder(x);
                    self.binders.push((x, at.closure));
                    self.depths.entry((x, at.closure)).or_default().push(at.depth);
                    let body = Position { term: body, depth: at.depth + 1, ..at };
                    break Shape::Abs(bound_at(at.depth, x), body);
                }
                Node::Var(x) => {
                    if let Some(&depth) =
                        self.depths.get(&(x, at.closure)).and_then(|all| all.last())
                    {
                        break Shape::Var(bound_at(depth, x));
                    }
                    let Some(value) = self.look_up(at) else { break Shape::Var(x.into()) };
                    let Some(inside) = self.open(value, at) else {
                        self.has_failed = true;
                        break Shape::Hole(Hole::Elided);
                    };
                    at = inside;
                }
            }
        };
        Part { origin: self.machine.place(at.term), ..shape.into() }
    }

    fn look_up(&mut self, variable: Position) -> Option<Val> {
        let environment = variable.environment.filter(|_| !self.has_failed)?;
        self.machine.bound_to(variable.term, environment, &mut self.work)
    }

    /// The term of the closure that stands for `variable`. One with no environment keeps the outer.
    fn open(&mut self, value: Val, variable: Position) -> Option<Position> {
        let (term, own) =
            self.machine.closure(value).filter(|_| self.work + self.closures < MAX_WORK)?;
        self.closures += 1;
        let environment = own.or(variable.environment);
        Some(Position { term, environment, closure: self.closures, depth: variable.depth })
    }
}

/// A machine's terms may shadow, so each binder gets a variable of its own, by its depth.
fn bound_at(depth: usize, x: Identity) -> Var {
    Var { fresh: FIRST_SUBSCRIPT + depth as u64, ..x.into() }
}
