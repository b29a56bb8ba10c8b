//! What variables and arguments stand for: a substitution or a cut, or else what a step put there.

use super::{Rewriter, Rule, Strategy};
use crate::calculus::linear_head::abstraction;
use crate::machine::values::{MAX_VALUE, focus_among, further_arguments};
use crate::machine::{Content, Value, Values, Variable, Wanted};
use crate::syntax::build::{self, Extent};
use crate::syntax::{Name, NodeId, Shape, Term, VarId};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// How many variables are remembered after a step has substituted them away.
const REMEMBERED: usize = 16;

pub(super) struct Substituted {
    name: Name,
    value: Option<Term>,
}

impl Substituted {
    pub fn size(&self) -> usize {
        self.value.as_ref().map_or(0, Term::size)
    }
}

impl Values for Rewriter {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let code = &self.now;
        let bound = |x: VarId| {
            let binder = code.var(x).binder;
            let content = match (self.content(binder), code[binder]) {
                (Some(node), _) => Content::Term(self.value(node)),
                (None, Shape::Abs(..)) => Content::Nothing,
                (None, _) => Content::Unknown,
            };
            Variable { name: code.term.name(x).shortened().to_string(), content }
        };
        let gone = || {
            let old = self.substituted.iter().rfind(|old| wanted.is(&old.name))?;
            let content = Content::Term(Value { written: None, whole: old.value.clone() });
            let name = Name::new(old.name.text().clone()).shortened().to_string();
            Some(Variable { name, content })
        };
        let newest = || {
            let all = code.term.ids().filter(|&node| self.content(node).is_some());
            let all = all.filter_map(|node| code[node].binder());
            all.filter(|&x| wanted.is(code.term.name(x)))
                .max_by_key(|&x| code.term.name(x).subscript())
        };
        match wanted {
            Wanted::InScope(_) => self.in_scope(wanted).map(bound),
            Wanted::Newest(_) => gone().or_else(|| newest().map(bound)),
            Wanted::Shown(_) => self.in_scope(wanted).or_else(newest).map(bound),
        }
    }

    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        let called = self.applied().and_then(|(function, _)| self.now.term.origin(function));
        called.filter(|node| places[node.index()]).or_else(|| focus_among(self, places))
    }

    fn applies(&self) -> Option<NodeId> {
        self.now.term.origin(self.applied()?.0)
    }

    fn arguments(&self, limit: usize) -> Vec<Content> {
        let Some(((_, at), (_, first))) = self.coming().zip(self.applied()) else {
            return Vec::new();
        };
        let code = &self.now;
        let above = |&node: &NodeId| {
            code.parent(node).filter(|&parent| code[parent].children().next() == Some(node))
        };
        let spine = std::iter::successors(above(&at), above);
        let spine = spine.take_while(|&node| matches!(code[node], Shape::App(..) | Shape::Sub(..)));
        let others = spine.filter_map(|node| match code[node] {
            Shape::App(_, u) => Some(u),
            _ => None,
        });
        let translated = match (self.strategy, code.parent(at)) {
            (Strategy::Good, _) => further_arguments(code, at).0,
            (Strategy::Right, Some(substitution)) => further_arguments(code, substitution).0,
            _ => Vec::new(),
        };
        let all = [first].into_iter().chain(others).chain(translated);
        all.take(limit).map(|node| Content::Term(self.value(node))).collect()
    }
}

impl Rewriter {
    /// A variable that is bound around the coming redex. Steps move terms under the binders of
    /// others, so one that the redex does not use counts only if no other copy could be meant.
    fn in_scope(&self, wanted: Wanted<'_>) -> Option<VarId> {
        let ((_, at), code) = (self.coming()?, &self.now);
        let is_wanted = |&x: &VarId| wanted.is(code.term.name(x));
        let around: Vec<VarId> =
            code.binders_around(at).map(|(x, _)| x).filter(is_wanted).collect();
        // The rest of a subtraction or a dereliction is the code that comes after the redex.
        let rest = code[at].scope().filter(|_| self.strategy == Strategy::Good).map(|(_, t)| t.0);
        let redex = (at.0..rest.unwrap_or(at.0 + code.facts(at).size)).map(NodeId);
        let used: FxHashSet<VarId> = redex.filter_map(|node| code[node].occurrence()).collect();
        let is_alone =
            around.len() == 1 && !self.substituted.iter().any(|old| wanted.is(&old.name));
        let mut meant = around.into_iter().filter(|x| is_alone || used.contains(x));
        meant.next().filter(|_| meant.next().is_none())
    }

    /// The abstraction and the argument that the coming step brings together.
    pub(super) fn applied(&self) -> Option<(NodeId, NodeId)> {
        let ((rule, at), code) = (self.coming()?, &self.now);
        match (rule, code[at]) {
            (Rule::Lolli, Shape::Subtraction(m, v, ..)) => {
                Some((self.content(code.binder(m)?)?, v))
            }
            (_, Shape::App(function, u)) => Some((abstraction(&code.term, function)?, u)),
            _ => None,
        }
    }

    /// Remembers the variable that the coming step leaves no trace of.
    pub(super) fn note_substitution(&mut self) {
        if let Some((Rule::Beta | Rule::M, _)) = self.coming()
            && let Some((function, argument)) = self.applied()
            && let Some(x) = self.now[function].binder()
        {
            let (name, value) = (self.now.term.name(x).clone(), self.value(argument).whole);
            self.substituted.retain(|old| old.name.binder() != name.binder());
            self.substituted.drain(..usize::from(self.substituted.len() == REMEMBERED));
            self.substituted.push(Arc::new(Substituted { name, value }));
        }
    }

    /// What a substitution or a cut holds.
    fn content(&self, binder: NodeId) -> Option<NodeId> {
        match self.now[binder] {
            Shape::Sub(_, _, u) | Shape::Cut(u, ..) => Some(u),
            _ => None,
        }
    }

    fn value(&self, node: NodeId) -> Value {
        Value { written: None, whole: self.shared(node).map(|term| self.as_lambda(term)) }
    }

    /// A subterm, under those constructors around it that say what its variables stand for.
    fn shared(&self, root: NodeId) -> Option<Term> {
        let (code, mut needed, mut pending) = (&self.now, FxHashSet::default(), vec![root]);
        let beside_scope = |binder: NodeId| {
            let scope = code[binder].scope().map(|(_, t)| t);
            code[binder].children().filter(move |&child| Some(child) != scope)
        };
        let mut visited = 0;
        while let Some(node) = pending.pop() {
            visited += 1;
            if visited > MAX_VALUE {
                return None;
            }
            match needed.contains(&node) {
                true => pending.extend(beside_scope(node)),
                false => pending.extend(code[node].children()),
            }
            if let Some(binder) = code[node].occurrence().and_then(|x| code.binder(x))
                && binder != root
                && code.contains(binder, root)
                && !matches!(code[binder], Shape::Abs(..))
                && needed.insert(binder)
            {
                pending.push(binder);
            }
        }
        let mut needed: Vec<NodeId> = needed.into_iter().collect();
        needed.sort_unstable();
        let first = needed.first().copied().unwrap_or(root);
        build::grow(code.term.names(), first, Extent::Whole(MAX_VALUE), |node| {
            let Ok(index) = needed.binary_search(&node) else { return code.term.part(node) };
            let inner = needed.get(index + 1).copied().unwrap_or(root);
            code.term.part(node).map(|child| if code.contains(child, root) { inner } else { child })
        })
    }
}
