//! Growing a term from the root down, without recursion.
//!
//! A caller describes a term lazily: for a place `A` in it, the constructor there and the places
//! of its subterms. `whole` builds all of it, and `sketch` only the part near the focus. Copies,
//! reducts, read-backs and panes are all described this way.

use super::form::Head;
use super::{Hole, Name, NodeId, Shape, Term, VarId};
use crate::text::Role;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// So many bytes of a name count as one more node of a sketch.
const NODE_LETTERS: usize = 16;

/// A variable of the described term: one of the given names, or a fresh copy of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, packed(4))] // Machines store millions of these.
pub(crate) struct Var {
    pub id: VarId,
    /// The copy's subscript; 0 for the original.
    pub fresh: u64,
}

/// What stands at one place of the described term.
pub(crate) struct Part<A> {
    pub shape: Shape<Var, A>,
    pub origin: Option<NodeId>,
    pub role: Option<Role>,
    /// The number of the subterm that holds the focus.
    pub lead: Option<usize>,
    pub folded: Option<Folded>,
}

/// How to show a whole copy of a definition, or of an operator's encoding.
#[derive(Clone)]
pub(crate) struct Folded {
    /// What stands in its place. With none, it is spelled out where it lacks an operand.
    pub name: Option<Arc<str>>,
    pub head: Option<Head>,
}

/// How much of a described term to build.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    /// All of it, or nothing if it has more nodes than this.
    Whole(usize),
    /// About this many nodes, of which one with a long name counts for several.
    Sketch(usize),
}

pub(crate) fn grow<A: Copy>(
    names: &[Name],
    root: A,
    extent: Extent,
    part: impl FnMut(A) -> Part<A>,
) -> Option<Term> {
    match extent {
        Extent::Whole(limit) => within(names, root, limit, part),
        Extent::Sketch(budget) => Some(sketch(names, root, budget, part)),
    }
}

/// Builds in preorder, calling `part` once a node. A binder that is met again gets a new variable.
pub(crate) fn whole<A: Copy>(names: &[Name], root: A, part: impl FnMut(A) -> Part<A>) -> Term {
    within(names, root, usize::MAX, part).expect("no term has usize::MAX nodes")
}

fn within<A: Copy>(
    names: &[Name],
    root: A,
    limit: usize,
    mut part: impl FnMut(A) -> Part<A>,
) -> Option<Term> {
    let originals = vec![None; if names.len() <= limit { names.len() } else { 0 }];
    let mut builder = Builder { originals, ..Builder::new(names) };
    let mut pending = vec![Slot { parent: None, at: root }];
    while let Some(slot) = pending.pop() {
        if builder.term.size() >= limit {
            return None;
        }
        let before = pending.len();
        builder.place(slot.parent, part(slot.at), &mut pending);
        // The leftmost subterm must be the next to leave the stack.
        pending[before..].reverse();
    }
    Some(builder.term)
}

/// Builds about `budget` nodes, nearest to the focus first, and elides the rest. That order mixes
/// the scopes of a binder that is met again, so here it keeps its one variable.
pub(crate) fn sketch<A: Copy>(
    names: &[Name],
    root: A,
    budget: usize,
    mut part: impl FnMut(A) -> Part<A>,
) -> Term {
    let mut builder = Builder { is_sketch: true, ..Builder::new(names) };
    let (mut beside, mut ring) = (Vec::new(), Vec::new());
    let mut next = Slot { parent: None, at: root };
    loop {
        let here = part(next.at);
        let lead = here.lead.filter(|_| builder.term.size() < budget);
        builder.place(next.parent, here, &mut ring);
        match lead {
            Some(child) if child < ring.len() => next = ring.remove(child),
            _ => break,
        }
        beside.append(&mut ring);
    }
    while !(ring.is_empty() && beside.is_empty()) {
        ring.extend(beside.pop());
        for slot in std::mem::take(&mut ring) {
            let mut here = part(slot.at);
            let is_named = here.folded.as_ref().is_some_and(|folded| folded.name.is_some());
            // A constructor that is shown has all its arguments, if only as elisions.
            let inner = !is_named && here.shape.is_term() && here.shape.children().next().is_some();
            if inner && builder.term.size() + builder.excess >= budget {
                here.shape = Shape::Hole(Hole::Elided);
            }
            builder.place(slot.parent, here, &mut ring);
        }
    }
    builder.term
}

impl From<&str> for Folded {
    fn from(name: &str) -> Folded {
        Folded { name: Some(name.into()), head: None }
    }
}

impl From<VarId> for Var {
    fn from(id: VarId) -> Var {
        Var { id, fresh: 0 }
    }
}

impl<A> From<Shape<Var, A>> for Part<A> {
    #[inline]
    fn from(shape: Shape<Var, A>) -> Part<A> {
        Part { shape, origin: None, role: None, lead: None, folded: None }
    }
}

impl<A: Copy> Part<A> {
    pub fn hole(hole: Hole) -> Part<A> {
        Shape::Hole(hole).into()
    }

    pub fn leading(self, child: usize) -> Part<A> {
        Part { lead: Some(child), ..self }
    }

    pub fn marked(self, role: Role) -> Part<A> {
        Part { role: Some(role), ..self }
    }

    #[inline]
    pub fn map<B>(self, mut f: impl FnMut(A) -> B) -> Part<B> {
        let Part { shape, origin, role, lead, folded } = self;
        Part { shape: shape.map(|_, at| f(at)), origin, role, lead, folded }
    }
}

impl Term {
    /// A term that is only a name.
    pub(crate) fn of_folded(folded: Folded) -> Term {
        whole(&[], (), |()| Part { folded: Some(folded.clone()), ..Part::hole(Hole::Elided) })
    }

    pub(super) fn declare(&mut self, name: Name) -> VarId {
        self.names.push(name);
        VarId(self.names.len() as u32 - 1)
    }

    /// Describes this term itself, for a caller that changes some of it.
    pub(crate) fn part(&self, node: NodeId) -> Part<NodeId> {
        Part { origin: self.origin(node), ..self[node].map_vars(|x, _| x.into()).into() }
    }
}

/// A subterm that is yet to be built, and which child of which node it is.
struct Slot<A> {
    parent: Option<(NodeId, usize)>,
    at: A,
}

struct Builder<'a> {
    names: &'a [Name],
    /// What each variable has become. Those that are no copies have a table where the term may be
    /// large, since a hash map of millions misses the cache at every use.
    originals: Vec<Option<VarId>>,
    others: FxHashMap<Var, Option<VarId>>,
    is_sketch: bool,
    /// How many nodes the names placed in a sketch count for, besides their own.
    excess: usize,
    term: Term,
}

impl<'a> Builder<'a> {
    fn new(names: &'a [Name]) -> Builder<'a> {
        Builder {
            names,
            originals: Vec::new(),
            others: FxHashMap::default(),
            is_sketch: false,
            excess: 0,
            term: Term::default(),
        }
    }

    #[inline]
    fn place<A: Copy>(
        &mut self,
        parent: Option<(NodeId, usize)>,
        part: Part<A>,
        pending: &mut Vec<Slot<A>>,
    ) {
        let id = NodeId(self.term.size() as u32);
        if let Some((parent, child)) = parent {
            let node = &mut self.term.nodes[parent.index()];
            *node = node.map(|i, old| if i == child { id } else { old });
        }
        let name = part.folded.and_then(|Folded { name, head }| {
            // A constructor's head tells how to spell it out, and is not that of its name.
            let is_kept = name.is_none() || part.shape.symbol().is_none();
            self.term.heads.extend(head.filter(|_| is_kept).map(|head| (id, head)));
            name
        });
        let role = part.role.or(name.as_ref().map(|_| Role::Defined));
        let node = match name {
            Some(text) => Shape::Var(self.term.declare(Name::new(text).shortened())),
            None => part.shape.map_vars(|var, binds| self.variable(var, binds)).map(|i, at| {
                pending.push(Slot { parent: Some((id, i)), at });
                id
            }),
        };
        if self.is_sketch {
            let names = node.occurrence().into_iter().chain(node.binder());
            self.excess +=
                names.map(|x| self.term.name(x).text().len() / NODE_LETTERS).sum::<usize>();
        }
        self.term.push(node, part.origin);
        self.term.marks.extend(role.map(|role| (id, role)));
    }

    #[inline]
    fn variable(&mut self, var: Var, binds: bool) -> VarId {
        let known = match self.originals.get_mut(var.id.index()) {
            Some(original) if var.fresh == 0 => original,
            _ => self.others.entry(var).or_default(),
        };
        known.take_if(|_| binds && !self.is_sketch);
        *known.get_or_insert_with(|| {
            let name = self.names[var.id.index()].copy(var.fresh);
            self.term.declare(if self.is_sketch { name.shortened() } else { name })
        })
    }
}
