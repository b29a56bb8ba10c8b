//! Terms in the heap as `Term`s: a sketch for the screen, or the whole.

use super::heap::Heap;
use super::heap::cell::{Cell, Identity, Node, Val};
use super::heap::layout::PartKind;
use super::rules::FileMachine;
use crate::machine::Detail;
use crate::syntax::build::{self, Extent, Folded, Part, Var};
use crate::syntax::{Hole, Name, NodeId, Shape, Term, VarId};
use crate::text::Role;
use rustc_hash::FxHashMap;

/// The binders of a whole term get subscripts from here on, above all of the machine's.
const FIRST_SUBSCRIPT: u64 = 1 << 32;
/// In a sketch, the most nodes for an argument `_` that is no term.
const HELD_BUDGET: usize = 16;

/// A subterm of a term.
#[derive(Clone)]
pub(super) struct Place {
    pub root: Val,
    /// The terms around it from the root down, each with the number of the part that it is in.
    pub path: Vec<(Val, usize)>,
    pub at: Val,
}

/// What one node of a `Term` stands for.
#[derive(Clone, Copy)]
pub(super) enum Spot {
    /// A value that is no part of another.
    Root(Val),
    /// These parts of a term. One part is a subterm, and several are a spine or a binder.
    Parts { of: Val, from: usize, to: usize },
}

impl Heap {
    /// The value that `spot` is, unless it is a spine or a binder.
    pub fn value_at(&self, spot: Spot) -> Option<Val> {
        match spot {
            Spot::Root(value) => Some(value),
            Spot::Parts { of, from, to } => (to == from + 1).then(|| self.part(self.get(of), from)),
        }
    }

    /// Whether it is an argument `_`.
    fn is_held(&self, spot: Spot) -> bool {
        let kinds = |of: Val| self.layouts().parts(self.get(of).tag());
        matches!(spot, Spot::Parts { of, from, to } if kinds(of)[from..to] == [PartKind::Any])
    }

    /// A value that is no term is an elision.
    pub fn shape(&self, spot: Spot) -> Shape<Identity, Spot> {
        let of = match (self.value_at(spot), spot) {
            (Some(term), _) | (None, Spot::Root(term)) => term,
            (None, Spot::Parts { of, from, to }) => return self.arguments_shape(of, from, to),
        };
        if !self.get(of).is_term() {
            return Shape::Hole(Hole::Elided);
        }
        let part = |index: usize| Spot::Parts { of, from: index, to: index + 1 };
        match self.node(of) {
            Node::Var(x) => Shape::Var(x),
            Node::App(..) => Shape::App(part(0), part(1)),
            Node::Abs(x) => Shape::Abs(self.binder(x), part(1)),
            Node::Sub(_, x, _) => Shape::Sub(part(0), self.binder(x), part(2)),
            Node::Square => Shape::Hole(Hole::Square),
            Node::Int(n) => Shape::Integer(n.into()),
            Node::Declared(index) => {
                let symbol = self.layouts().signature.constructors[index];
                match self.layouts().parts(self.get(of).tag()).len() {
                    0 => Shape::Constant(symbol),
                    to => Shape::Constructor(symbol, Spot::Parts { of, from: 0, to }),
                }
            }
        }
    }

    fn arguments_shape(&self, of: Val, from: usize, to: usize) -> Shape<Identity, Spot> {
        let (cell, parts) = (self.get(of), |from: usize, to: usize| Spot::Parts { of, from, to });
        let kinds = &self.layouts().parts(cell.tag())[from..to];
        match from + kinds.iter().take_while(|&kind| *kind == PartKind::Binder).count() + 1 {
            next if next < to => Shape::Spine(parts(from, next), parts(next, to)),
            _ => Shape::Binder(self.binder(self.part(cell, from)), parts(from + 1, to)),
        }
    }
}

impl FileMachine {
    pub(super) fn place(&self, term: Val) -> Option<NodeId> {
        self.code.term.origin(self.heap().get(term).place()?)
    }

    /// With `is_code`, the term itself is not folded.
    pub(super) fn sketch(&self, term: Val, budget: usize, fold: bool, is_code: bool) -> Term {
        self.sketch_holding(term, budget, fold, is_code, held_budget(budget))
    }

    /// As `sketch`, with `held` nodes for each argument `_` that is no term.
    pub(super) fn sketch_holding(
        &self,
        term: Val,
        budget: usize,
        fold: bool,
        is_code: bool,
        held: usize,
    ) -> Term {
        build::sketch(&self.names, Spot::Root(term), budget, |spot| {
            self.sketched(spot, fold, is_code && matches!(spot, Spot::Root(_)), held)
        })
    }

    /// The term around `place`, built outwards from there. The subterm gets `role`.
    pub(super) fn sketch_around(
        &self,
        place: &Place,
        role: Role,
        budget: usize,
        fold: bool,
    ) -> Term {
        let Place { root, ref path, at } = *place;
        // The way to a later argument leads through a spine for each one before it.
        let mut nodes = 0;
        let near = path.iter().rev().take_while(|&&(outer, index)| {
            nodes += if let Node::Declared(_) = self.heap().node(outer) { index + 2 } else { 1 };
            nodes <= budget / 3 + 2
        });
        let first = path.len() - near.count();
        let top = if first == 0 { root } else { path.get(first).map_or(at, |step| step.0) };
        // With a spot on the way to the subterm goes the number of the path's steps that lead to it.
        let start = Some((Spot::Root(top), Some(first)));
        build::sketch(&self.names, start.filter(|_| first == 0), budget, |next| {
            let Some((spot, steps)) = next else {
                return Part::from(Shape::Window(start)).leading(0);
            };
            let part = self.sketched(spot, fold, steps.is_some(), held_budget(budget));
            // A spine or a binder is still inside the last step.
            let inside = usize::from(self.heap().value_at(spot).is_none());
            let Some(step) = steps.map(|steps| steps - inside) else {
                return part.map(|inner| Some((inner, None)));
            };
            let Some(&(_, index)) = path.get(step) else {
                return part.map(|inner| Some((inner, None))).marked(role);
            };
            let leads = |inner: Spot| matches!(inner, Spot::Parts { from, to, .. } if (from..to).contains(&index));
            let lead = part.shape.children().position(leads);
            Part { lead, ..part.map(|inner| Some((inner, leads(inner).then_some(step + 1)))) }
        })
    }

    /// What `is_spelled` gets no name, but keeps the notation that it was written in.
    pub(super) fn sketched(
        &self,
        spot: Spot,
        fold: bool,
        is_spelled: bool,
        held: usize,
    ) -> Part<Spot> {
        let (heap, value) = (self.heap(), self.heap().value_at(spot));
        let folded = value.and_then(|value| match heap.get(value).is_term() {
            true if !fold => None,
            true => ((!is_spelled).then(|| self.folded(value)).flatten())
                .or_else(|| self.code.notation(heap.get(value).place()?)),
            false => (held > 0).then(|| {
                let detail = Detail { budget: held, fold, in_context: true, ..Detail::BRIEF };
                Folded::from(self.text_of(value, detail).to_string().as_str())
            }),
        });
        let origin = value.and_then(|value| self.place(value));
        Part { origin, folded, ..heap.shape(spot).map_vars(|x, _| x.into()).into() }
    }

    /// The whole term, unless it has more than `limit` nodes. An argument `_` that is no term is a
    /// free variable, whose name is all of that value's text, in quotes.
    pub(super) fn whole(&self, term: Val, limit: usize) -> Option<Term> {
        let size = self.heap().get(term).size();
        if size as usize > limit || size == Cell::MAX_SIZE {
            return None;
        }
        let mut held: FxHashMap<Val, Option<VarId>> = FxHashMap::default();
        let first = self.whole_with(&self.names, &mut held, term, limit)?;
        if held.is_empty() {
            return Some(first);
        }
        let (mut names, mut ids) = (self.names.to_vec(), FxHashMap::default());
        for (&value, id) in &mut held {
            let text = format!("\"{}\"", self.whole_text(value, limit)?);
            *id = Some(*ids.entry(text).or_insert_with_key(|text: &String| {
                names.push(Name::new(text.as_str()));
                VarId(names.len() as u32 - 1)
            }));
        }
        self.whole_with(&names, &mut held, term, limit)
    }

    /// `held` has the names of the values that are no terms, and gains those that have none yet.
    fn whole_with(
        &self,
        names: &[Name],
        held: &mut FxHashMap<Val, Option<VarId>>,
        term: Val,
        limit: usize,
    ) -> Option<Term> {
        let heap = self.heap();
        // The binders around the subterm at hand, outermost first, and the places of each in that list.
        let mut binders: Vec<Identity> = Vec::new();
        let mut depths: FxHashMap<Identity, Vec<usize>> = FxHashMap::default();
        // The first `hidden` of them are outside an argument `_`, and bind nothing in it.
        build::grow(
            names,
            (Spot::Root(term), 0, 0),
            Extent::Whole(limit),
            |(spot, depth, hidden)| {
                for left_behind in binders.drain(depth..) {
                    depths.entry(left_behind).or_default().pop();
                }
                let (value, shape) = (heap.value_at(spot), heap.shape(spot));
                if let Some(other) = value.filter(|&value| !heap.get(value).is_term()) {
                    let name = *held.entry(other).or_default();
                    return name
                        .map_or(Shape::Hole(Hole::Elided), |id| Shape::Var(id.into()))
                        .into();
                }
                let hidden = if heap.is_held(spot) { depth } else { hidden };
                let shape = shape.map_vars(|x, binds| {
                    if binds {
                        binders.push(x);
                        depths.entry(x).or_default().push(depth);
                    }
                    let bound =
                        depths.get(&x).and_then(|all| all.last()).filter(|&&own| own >= hidden);
                    bound.map_or(x.into(), |&depth| bound_at(depth, x))
                });
                // Each binder's scope is its first child, which is built next.
                let inner = |child: usize| if child == 0 { binders.len() } else { depth };
                let shape = shape.map(|child, spot| (spot, inner(child), hidden));
                Part { origin: value.and_then(|value| self.place(value)), ..shape.into() }
            },
        )
    }
}

/// It shrinks to nothing, which bounds the recursion through such arguments.
pub(super) fn held_budget(budget: usize) -> usize {
    if budget < 8 { 0 } else { (budget / 2).min(HELD_BUDGET) }
}

/// A machine's terms may shadow, so each binder gets a variable of its own, by its depth.
fn bound_at(depth: usize, x: Identity) -> Var {
    Var { fresh: FIRST_SUBSCRIPT + depth as u64, ..x.into() }
}
