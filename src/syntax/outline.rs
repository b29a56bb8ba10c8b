//! A term with the tables that let a machine move in it in constant time.

use super::build::{self, Folded, Part};
use super::{Construct, Hole, NodeId, Shape, Term, VarId};
use crate::text::Role;
use rustc_hash::FxHashMap;
use std::ops::Index;
use std::sync::Arc;

/// The names that the definitions' copies in the input fold back to, by their roots.
pub(crate) type Folds = Arc<FxHashMap<NodeId, Fold>>;

#[derive(Clone)]
pub(crate) struct Fold {
    pub folded: Folded,
    /// A part of a recursive definition's Y, which is that definition once its variables are bound.
    pub is_unrolled: bool,
}

pub(crate) struct Code {
    pub term: Term,
    /// One more follows the last node's, for its `binders_before`.
    nodes: Arc<[NodeFacts]>,
    vars: Arc<[VarFacts]>,
    folds: Folds,
    /// By their roots in the input.
    pub(super) constructs: Arc<FxHashMap<NodeId, Construct>>,
    /// The code that this is a translation of.
    pub source: Option<Arc<Code>>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct NodeFacts {
    parent: NodeId,
    pub size: u32,
    /// The binders in scope here.
    pub depth: u32,
    /// The binders before this node in preorder.
    pub binders_before: u32,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct VarFacts {
    /// The binders in scope in its binder's body; 0 for a free variable.
    pub depth: u32,
    pub binder: NodeId,
    pub occurs: bool,
    pub multiplicative: bool,
}

impl Code {
    /// `term` is whole, and no sketch.
    pub fn new(term: Term, folds: Folds) -> Code {
        let mut table: Arc<[NodeFacts]> =
            std::iter::repeat_n(NodeFacts::default(), term.size() + 1).collect();
        let nodes = Arc::make_mut(&mut table);
        let kind = |name: &super::Name| VarFacts {
            multiplicative: name.is_multiplicative(),
            ..VarFacts::default()
        };
        let mut var_table: Arc<[VarFacts]> = term.names().iter().map(kind).collect();
        let vars = Arc::make_mut(&mut var_table);
        let mut binders = 0;
        for id in term.ids() {
            let (depth, scope) = (nodes[id.index()].depth, term[id].scope());
            nodes[id.index()].binders_before = binders;
            for child in term[id].children() {
                let bound = scope.is_some_and(|(_, body)| body == child);
                nodes[child.index()].parent = id;
                nodes[child.index()].depth = depth + u32::from(bound);
            }
            if let Some((x, _)) = scope {
                (vars[x.index()].depth, vars[x.index()].binder) = (depth + 1, id);
                binders += 1;
            }
            if let Some(x) = term[id].occurrence() {
                vars[x.index()].occurs = true;
            }
        }
        nodes[term.size()].binders_before = binders;
        for id in term.ids().rev() {
            let mut size: u32 = 1;
            for child in term[id].children() {
                assert_eq!(child.0, id.0 + size, "a code's nodes are in preorder");
                size += nodes[child.index()].size;
            }
            nodes[id.index()].size = size;
        }
        Code {
            term,
            nodes: table,
            vars: var_table,
            folds,
            constructs: Arc::default(),
            source: None,
        }
    }

    /// The code of a reduct. A copy of a definition still folds, unless it held the node `changed`.
    pub(super) fn rewritten(&self, reduct: Term, changed: NodeId) -> Code {
        let kept = self.folds.iter().filter(|(root, _)| !self.contains(**root, changed));
        let folds = kept.map(|(&root, fold)| (root, fold.clone())).collect();
        Code::new(reduct, Arc::new(folds))
    }

    /// The code of `term`, with the same folds. One that only has other subscripts shares the tables.
    pub(super) fn variant(&self, term: Term) -> Code {
        let (folds, names) = (self.folds.clone(), self.term.names().iter().map(super::Name::text));
        let constructs = self.constructs.clone();
        if term.nodes != self.term.nodes || !names.eq(term.names().iter().map(super::Name::text)) {
            return Code { constructs, ..Code::new(term, folds) };
        }
        Code {
            term,
            nodes: self.nodes.clone(),
            vars: self.vars.clone(),
            folds,
            constructs,
            source: None,
        }
    }

    #[inline]
    pub fn facts(&self, node: NodeId) -> &NodeFacts {
        &self.nodes[node.index()]
    }

    #[inline]
    pub fn var(&self, x: VarId) -> &VarFacts {
        &self.vars[x.index()]
    }

    #[inline]
    pub fn size(&self, node: NodeId) -> u64 {
        self.facts(node).size.into()
    }

    /// The binders in the subterm at `node`.
    #[inline]
    pub fn binders(&self, node: NodeId) -> u32 {
        let own = self.facts(node);
        self.nodes[node.index() + own.size as usize].binders_before - own.binders_before
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        (node != Term::ROOT).then(|| self.facts(node).parent)
    }

    pub fn binder(&self, x: VarId) -> Option<NodeId> {
        (self.var(x).depth > 0).then(|| self.var(x).binder)
    }

    pub fn contains(&self, outer: NodeId, inner: NodeId) -> bool {
        (outer.0..outer.0 + self.facts(outer).size).contains(&inner.0)
    }

    /// The form of a program that `node` is the root of a copy of.
    pub fn construct(&self, node: NodeId) -> Option<Construct> {
        self.constructs.get(&self.term.origin(node)?).copied()
    }

    /// The definition or the encoding that `node` is a copy of.
    pub fn fold(&self, node: NodeId) -> Option<Folded> {
        self.fold_if(node, false)
    }

    /// How the constructor at `node` was written. The printer heeds that only where the shape still
    /// fits, so it also serves a copy that has been changed.
    pub fn notation(&self, node: NodeId) -> Option<Folded> {
        self.unnamed(node, self.fold(node))
    }

    fn unnamed(&self, node: NodeId, folded: Option<Folded>) -> Option<Folded> {
        self[node].symbol().and(Some(Folded { name: None, head: Some(folded?.head?) }))
    }

    /// As `fold`, for a part of a closure. That may be an unrolled Y, if `is_bound` says that the
    /// closure has values for all the variables in scope there.
    pub fn fold_if(&self, node: NodeId, is_bound: bool) -> Option<Folded> {
        if self.source.is_some() {
            return self.translated_fold(node, |_| is_bound);
        }
        let fold = self.folds.get(&self.term.origin(node)?)?;
        (is_bound || !fold.is_unrolled).then(|| fold.folded.clone())
    }

    /// The variables in scope at `node`, from the nearest, each with its binder.
    pub fn binders_around(&self, node: NodeId) -> impl Iterator<Item = (VarId, NodeId)> {
        let upwards = std::iter::successors(Some(node), |&node| self.parent(node)).take(1 << 17);
        upwards.filter_map(|child| {
            let binder = self.parent(child)?;
            self.term[binder].scope().filter(|scope| scope.1 == child).map(|(x, _)| (x, binder))
        })
    }

    /// The subterm at `root`, as far as `budget` allows.
    pub fn subterm(&self, root: NodeId, budget: usize, fold: bool) -> Term {
        build::sketch(self.term.names(), root, budget, |node| Part {
            folded: if node == root { self.notation(node) } else { self.fold(node) }
                .filter(|_| fold),
            ..self.term.part(node)
        })
    }

    /// The subterm at `root` around `focus`, which gets `role`, or becomes `⟨·⟩` for `Role::Hole`.
    pub fn around(
        &self,
        root: NodeId,
        focus: NodeId,
        role: Role,
        budget: usize,
        fold: bool,
    ) -> Term {
        self.around_with(root, focus, role, budget, |node| self.fold(node).filter(|_| fold))
    }

    /// As `around`, where `fold` gives the names that stand for subterms.
    pub fn around_with(
        &self,
        root: NodeId,
        focus: NodeId,
        role: Role,
        budget: usize,
        fold: impl Fn(NodeId) -> Option<Folded>,
    ) -> Term {
        let up = |&node: &NodeId| self.parent(node).filter(|_| node != root);
        let around = std::iter::successors(Some(focus), up).filter(|&node| self[node].is_term());
        let top = around.take(budget / 3 + 2).last().unwrap_or(root);
        let binder = match role {
            Role::Hole => None,
            _ => self.term[focus].occurrence().and_then(|x| self.binder(x)),
        };
        build::sketch(self.term.names(), (top == root).then_some(top), budget, |at| {
            let Some(node) = at else { return Part::from(Shape::Window(Some(top))).leading(0) };
            let mut part = self.term.part(node).map(Some);
            if node == focus {
                return if role == Role::Hole {
                    Part::hole(Hole::Context)
                } else {
                    Part { folded: self.unnamed(node, fold(node)), ..part.marked(role) }
                };
            }
            part.lead = self.term[node].children().position(|child| self.contains(child, focus));
            part.folded =
                if part.lead.is_none() { fold(node) } else { self.unnamed(node, fold(node)) };
            part.role = (Some(node) == binder).then_some(Role::Binder);
            part
        })
    }
}

impl Index<NodeId> for Code {
    type Output = super::Node;

    #[inline]
    fn index(&self, id: NodeId) -> &super::Node {
        &self.term[id]
    }
}
