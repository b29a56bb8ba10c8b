//! Indexed variables, such as `f_{n}` in a rule, whose binder reaches into the members under it.

use super::{NodeId, Shape, Term, VarId};
use rustc_hash::FxHashMap;

/// Follows an expansion in preorder, and knows the indexed binders around each node.
pub(super) struct Scopes<'a> {
    /// The free variable that each such binder captures.
    indexed: &'a FxHashMap<VarId, VarId>,
    /// For each node to come, how many binders are open at its parent, and the one that it adds.
    pending: Vec<(usize, Option<VarId>)>,
    open: Vec<VarId>,
    binders: FxHashMap<VarId, Vec<VarId>>,
}

impl<'a> Scopes<'a> {
    pub fn new(indexed: &'a FxHashMap<VarId, VarId>) -> Scopes<'a> {
        Scopes {
            indexed,
            pending: vec![(0, None)],
            open: Vec::new(),
            binders: FxHashMap::default(),
        }
    }

    /// The next node, with its variable bound if a binder captures it.
    pub fn bind<A: Copy>(&mut self, shape: Shape<VarId, A>) -> Shape<VarId, A> {
        if self.indexed.is_empty() {
            return shape;
        }
        let (depth, binder) = self.pending.pop().expect("each node was announced by its parent");
        for symbol in self.open.drain(depth..) {
            self.binders.entry(symbol).or_default().pop();
        }
        if let Some((&x, &symbol)) = binder.and_then(|x| self.indexed.get_key_value(&x)) {
            self.open.push(symbol);
            self.binders.entry(symbol).or_default().push(x);
        }
        let numbered = shape.map(|i: usize, _| i);
        let bound_in = |i: usize| numbered.scope().filter(|scope| scope.1 == i).map(|(x, _)| x);
        self.pending.extend(numbered.children().rev().map(|i| (self.open.len(), bound_in(i))));
        let captor = shape.occurrence().and_then(|x| self.binders.get(&x)?.last());
        captor.map_or(shape, |&x| shape.using(x))
    }
}

/// Tells whether a subterm uses no binder outside it, so that its name means the same anywhere.
pub(super) fn captures_nothing(term: &Term) -> impl Fn(NodeId) -> bool + use<> {
    let (binders, mut outermost) = (term.binders(), vec![usize::MAX; term.size()]);
    for id in term.ids().rev() {
        let own = term[id].occurrence().and_then(|x| binders[x.index()]).map(|at| at.index());
        let inner = term[id].children().map(|child| outermost[child.index()]);
        outermost[id.index()] = inner.chain(own).min().unwrap_or(usize::MAX);
    }
    move |id| outermost[id.index()] >= id.index()
}
