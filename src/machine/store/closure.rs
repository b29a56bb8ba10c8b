//! Copies and renamings of the initial code, in constant space.
//!
//! By the papers' sub-term property, every term in a state is a subterm of the initial code up to
//! names. So a term is a closure: that subterm, what its free variables have become, and the
//! subscripts of its bound names. `tᵅ` takes new subscripts and `t{x←y}` one link; neither walks t.

use super::{Chain, Footprint, Link};
use crate::syntax::build::{Part, Var};
use crate::syntax::{Code, NodeId, Term, VarId};
use rustc_hash::FxHashSet;
use std::sync::Arc;

// A transition writes `node` and `env` apart. Side by side, the next one would read them as one
// word, and the processor would stall on that.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(crate) struct Closure {
    pub node: NodeId,
    /// 0 for the original. Otherwise the n-th binder of the code has the subscript `stamp + n - BIAS`.
    stamp: u64,
    /// One entry for each binder in scope at `node`.
    pub env: Link,
}

/// Keeps the stamp of a copy above 0.
const BIAS: u64 = 1 << 32;

/// What a variable has become: a `Target` in four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ref(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// This entry of the machine's environment or approximant.
    Entry(u32),
    /// This one of the abstractions that the machine has gone under.
    Bound(u32),
    Free(VarId),
}

/// How to look a variable up: the binders in scope under its own, or its `Ref` if it is free.
#[derive(Clone, Copy)]
pub(crate) struct Operand(u32);

/// A place inside a closure, for drawing it. Binders deeper than `depth` are the closure's own.
#[derive(Clone, Copy)]
pub(crate) struct Lens {
    at: Closure,
    depth: u32,
}

#[derive(Clone)]
pub(crate) struct Scopes {
    pub code: Arc<Code>,
    pub links: Chain<Ref>,
    next_fresh: u64,
    /// The nodes of the largest term that `copy` has been given.
    largest_copy: u32,
}

impl Closure {
    pub const ROOT: Closure = Closure { node: Term::ROOT, env: Link::EMPTY, stamp: 0 };

    /// The same closure at a subterm that is under no further binder.
    #[inline]
    pub fn at(self, node: NodeId) -> Closure {
        Closure { node, ..self }
    }

    /// A copy, field by field, for one that has only just been written.
    #[inline]
    pub fn by_fields(&self) -> Closure {
        Closure { node: self.node, stamp: self.stamp, env: self.env }
    }

    /// In twelve bytes, while fewer than about 2³¹ subscripts have been given out.
    #[inline]
    pub fn shortened(self) -> Option<[u32; 3]> {
        let stamp = if self.stamp == 0 { 0 } else { self.stamp.wrapping_sub(BIAS / 2) };
        Some([self.node.0, stamp.try_into().ok()?, self.env.0])
    }

    #[inline]
    pub fn from_short([node, stamp, env]: [u32; 3]) -> Closure {
        let stamp = if stamp == 0 { 0 } else { u64::from(stamp) + BIAS / 2 };
        Closure { node: NodeId(node), stamp, env: Link(env) }
    }
}

impl Lens {
    #[inline]
    pub fn node(self) -> NodeId {
        self.at.node
    }

    /// Whether a binder around this place lies outside the closure.
    pub fn is_under(self, code: &Code, binder: NodeId) -> bool {
        code.facts(binder).depth < self.depth
    }

    #[inline]
    pub fn at(self, node: NodeId) -> Lens {
        Lens { at: self.at.at(node), ..self }
    }
}

impl Ref {
    const INDEX: u32 = (1 << 30) - 1;

    #[inline]
    pub fn to(target: Target) -> Ref {
        match target {
            Target::Entry(index) => Ref(index),
            Target::Bound(index) => Ref(1 << 30 | index),
            Target::Free(x) => Ref(2 << 30 | x.0),
        }
    }

    #[inline]
    pub fn target(self) -> Target {
        match self.0 >> 30 {
            0 => Target::Entry(self.0),
            1 => Target::Bound(self.0 & Ref::INDEX),
            _ => Target::Free(VarId(self.0 & Ref::INDEX)),
        }
    }

    #[inline]
    pub fn entry(self) -> Option<u32> {
        (self.0 <= Ref::INDEX).then_some(self.0)
    }
}

impl Operand {
    #[inline]
    pub fn of(code: &Code, x: VarId) -> Operand {
        match code.var(x).depth {
            0 => Operand(Ref::to(Target::Free(x)).0),
            depth => Operand(depth),
        }
    }
}

impl Scopes {
    pub fn new(code: Arc<Code>) -> Scopes {
        Scopes {
            next_fresh: code.term.first_fresh(),
            largest_copy: 0,
            code,
            links: Chain::default(),
        }
    }

    /// `body{x←to}`, where `binder` is the constructor that binds x in `body`.
    #[inline]
    pub fn bind(&mut self, binder: Closure, body: NodeId, to: Ref) -> Closure {
        // A loop such as Ω's makes the same link again and again, and so needs no new one.
        let newest = self.links.newest();
        if newest != Link::EMPTY && self.links.split(newest) == (to, binder.env) {
            return Closure { node: body, env: newest, stamp: binder.stamp };
        }
        self.bind_new(binder, body, to)
    }

    /// As `bind`, for when no link leads to `to` yet.
    #[inline]
    pub fn bind_new(&mut self, binder: Closure, body: NodeId, to: Ref) -> Closure {
        let env = self.links.push(to, binder.env, self.code.facts(binder.node).depth);
        Closure { node: body, env, stamp: binder.stamp }
    }

    /// What `x`, free in `closure`, has become.
    #[inline]
    pub fn lookup(&self, closure: Closure, x: VarId) -> Ref {
        self.find(closure.env, self.code.facts(closure.node).depth, x)
    }

    /// What a variable has become in `env`, which has `depth` entries.
    #[inline]
    pub fn read(&self, env: Link, depth: u32, Operand(x): Operand) -> Ref {
        if x > Ref::INDEX { Ref(x) } else { self.links.split(self.links.tail(env, depth, x)).0 }
    }

    /// `tᵅ`
    #[inline]
    pub fn copy(&mut self, t: Closure) -> Closure {
        let facts = self.code.facts(t.node);
        let stamp = self.next_fresh + BIAS - u64::from(facts.binders_before);
        self.next_fresh += u64::from(self.code.binders(t.node));
        self.largest_copy = self.largest_copy.max(facts.size);
        Closure { stamp, ..t }
    }

    /// The sub-term property: no copy is larger than the initial code.
    pub fn sub_term_bound(&self, source: &'static str) -> crate::machine::Bound {
        let (measured, bound) = (self.largest_copy.into(), self.code.term.size() as u128);
        crate::machine::Bound { formula: "largest copy ≤ |t|", source, measured, bound }
    }

    /// The name in `closure` of a variable that it binds.
    #[inline]
    pub fn own(&self, closure: Closure, x: VarId) -> Var {
        self.bound_by(closure.at(self.code.var(x).binder), x)
    }

    /// The name of the variable that the first constructor of `binder` binds.
    #[inline]
    pub fn bound_by(&self, binder: Closure, x: VarId) -> Var {
        debug_assert_eq!(self.code.var(x).binder, binder.node);
        let rank = u64::from(self.code.facts(binder.node).binders_before);
        Var { id: x, fresh: if binder.stamp == 0 { 0 } else { binder.stamp + rank - BIAS } }
    }

    #[inline]
    pub fn lens(&self, at: Closure) -> Lens {
        Lens { at, depth: self.code.facts(at.node).depth }
    }

    /// What the variable used at `lens` has become, unless the closure itself binds it.
    #[inline]
    pub fn outside(&self, lens: Lens) -> Option<Ref> {
        let x = self.code[lens.node()].occurrence()?;
        (self.code.var(x).depth <= lens.depth).then(|| self.find(lens.at.env, lens.depth, x))
    }

    /// The constructor at `lens`; `name` names what is bound outside the closure.
    pub fn part(&self, lens: Lens, fold: bool, name: impl Fn(Ref) -> Var) -> Part<Lens> {
        let outside = self.outside(lens).map(name);
        let named = |x: VarId, binds: bool| {
            outside.filter(|_| !binds).unwrap_or_else(|| self.own(lens.at, x))
        };
        let shape = self.code[lens.node()].map_vars(named).map(|_, child| lens.at(child));
        let folded = fold
            .then(|| {
                self.code.fold_if(lens.node(), self.code.facts(lens.node()).depth <= lens.depth)
            })
            .flatten();
        Part { origin: self.code.term.origin(lens.node()), folded, ..shape.into() }
    }

    /// The entries that `closure` refers to, with repeats.
    pub fn mentions(&self, closure: Closure) -> impl Iterator<Item = u32> {
        self.mentions_at(self.lens(closure))
    }

    /// Those that the subterm at `lens` refers to.
    pub fn mentions_at(&self, lens: Lens) -> impl Iterator<Item = u32> {
        let first = lens.node().0;
        let nodes = first..first + self.code.facts(lens.node()).size;
        nodes.filter_map(move |node| self.outside(lens.at(NodeId(node)))?.entry())
    }

    /// The first `limit` different entries that `closure` refers to.
    pub fn distinct_mentions(&self, closure: Closure, limit: usize) -> impl Iterator<Item = u32> {
        let mut seen = FxHashSet::default();
        self.mentions(closure).filter(move |&entry| seen.insert(entry)).take(limit)
    }

    /// The entries that `roots` need, oldest first, unless they have more than `limit` nodes.
    pub fn needed(
        &self,
        roots: Vec<u32>,
        limit: usize,
        value: impl Fn(u32) -> Closure,
    ) -> Option<Vec<u32>> {
        self.needed_of(roots, limit, |entry| Some(value(entry)))
    }

    /// As `needed`, where some entries have no value and are left out.
    pub fn needed_of(
        &self,
        mut roots: Vec<u32>,
        limit: usize,
        value: impl Fn(u32) -> Option<Closure>,
    ) -> Option<Vec<u32>> {
        let (mut seen, mut size) = (FxHashSet::default(), 0);
        while let Some(entry) = roots.pop() {
            if let Some(value) = value(entry).filter(|_| seen.insert(entry)) {
                size += self.code.size(value.node);
                if size > limit as u64 {
                    return None;
                }
                roots.extend(self.mentions(value));
            }
        }
        let mut needed: Vec<u32> = seen.into_iter().collect();
        needed.sort_unstable();
        Some(needed)
    }

    pub fn spell(&self, x: Var) -> String {
        self.code.term.name(x.id).copy(x.fresh).shortened().to_string()
    }

    pub fn place(&self, closure: Closure) -> Option<NodeId> {
        self.code.term.origin(closure.node)
    }

    pub fn footprint(&self) -> Footprint {
        self.links.footprint()
    }

    #[inline]
    fn find(&self, env: Link, depth: u32, x: VarId) -> Ref {
        self.read(env, depth, Operand::of(&self.code, x))
    }
}
