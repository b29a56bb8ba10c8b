//! The values of a file whose rules split the code, as a calculus does. The focus is the coming
//! redex, and a variable stands for what its substitution holds, or else for what a step put there.

use super::heap::cell::{Identity, Node, Tag, Val};
use super::read_back::Place;
use super::rules::FileMachine;
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE, focus_among};
use crate::machine::{Content, PaneId, Value, Values, Variable, Wanted};
use crate::syntax::{Name, NodeId};

pub(super) struct AtRedex<'a>(pub &'a FileMachine);

/// A variable, and the term that binds it.
#[derive(Clone, Copy)]
struct Bound {
    x: Identity,
    by: Val,
}

impl Values for AtRedex<'_> {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let machine = self.0;
        let gone = || {
            let (x, u) =
                machine.heap().substituted().find(|old| wanted.is(&machine.name(old.0)))?;
            let name = Name::new(machine.name(x).text().clone()).shortened().to_string();
            Some(Variable { name, content: self.value(u, &[]) })
        };
        let bound = |scope: Vec<Bound>| self.innermost(&scope);
        match wanted {
            Wanted::InScope(_) => self.in_scope(wanted).and_then(bound),
            Wanted::Newest(_) => gone().or_else(|| self.newest(wanted).and_then(bound)),
            Wanted::Shown(_) => {
                self.in_scope(wanted).or_else(|| self.newest(wanted)).and_then(bound)
            }
        }
    }

    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        self.applies().filter(|node| places[node.index()]).or_else(|| focus_among(self.0, places))
    }

    fn applies(&self) -> Option<NodeId> {
        self.0.place(self.applied(&self.0.redex()?)?.0)
    }

    /// After the first come those of the applications around the redex.
    fn arguments(&self, limit: usize) -> Vec<Content> {
        let Some(redex) = self.0.redex() else { return Vec::new() };
        let Some((_, first)) = self.applied(&redex) else { return Vec::new() };
        let spine =
            redex.path.iter().enumerate().rev().map_while(|(depth, &(outer, index))| {
                match (self.0.heap().node(outer), index) {
                    (Node::App(_, u), 0) => Some(Some((depth, u))),
                    (Node::Sub(..), 0) => Some(None),
                    _ => None,
                }
            });
        let all = [(redex.path.len(), first)].into_iter().chain(spine.flatten()).take(limit);
        all.map(|(depth, u)| self.value(u, &self.scope(&redex.path[..depth]))).collect()
    }
}

impl FileMachine {
    /// Where the coming step rewrites the code. A rule that does not split it rewrites the whole.
    pub(super) fn redex(&self) -> Option<Place> {
        let root = self.component(PaneId::CODE);
        if !self.file.splits_code || !self.heap().get(root).is_term() {
            return None;
        }
        let whole = || self.coming_kind().map(|_| Place { root, path: Vec::new(), at: root });
        self.coming_redex().filter(|redex| redex.root == root).or_else(whole)
    }
}

impl AtRedex<'_> {
    /// The abstraction and the argument that the coming step brings together.
    fn applied(&self, redex: &Place) -> Option<(Val, Val)> {
        let (machine, heap) = (self.0, self.0.heap());
        let Node::App(mut function, u) = heap.node(redex.at) else { return None };
        while let Node::Sub(t, ..) = heap.node(function) {
            function = t;
        }
        let calls = || machine.coming_kind().is_some_and(|kind| machine.file.calling.has(kind));
        (heap.get(function).tag() == Tag::ABS && calls()).then_some((function, u))
    }

    /// The binders at the end of a path, the outermost first.
    fn scope(&self, path: &[(Val, usize)]) -> Vec<Bound> {
        let heap = self.0.heap();
        let over = |&(by, part): &(Val, usize)| {
            let cell = heap.get(by);
            let own = heap.layouts().subterms(cell.tag()).filter(move |own| own.0 == part);
            let binders = own.flat_map(|(_, binders)| binders);
            binders.map(move |binder| Bound { x: heap.binder(heap.part(cell, binder)), by })
        };
        path.iter().flat_map(over).collect()
    }

    /// The binders down to that of the wanted variable around the redex. Steps move terms under the
    /// binders of others, so one that the redex does not use counts only if no other copy could be meant.
    fn in_scope(&self, wanted: Wanted<'_>) -> Option<Vec<Bound>> {
        let (machine, heap, redex) = (self.0, self.0.heap(), self.0.redex()?);
        let (mut scope, is_wanted) =
            (self.scope(&redex.path), |x: Identity| wanted.is(&machine.name(x)));
        let around = || scope.iter().map(|bound| bound.x).filter(|&x| is_wanted(x));
        let is_alone = around().count() == 1 && !heap.substituted().any(|old| is_wanted(old.0));
        let used = heap.free_occurrences(redex.at).take(MAX_VALUE).flatten();
        let meant: Vec<Identity> = match is_alone {
            true => around().collect(),
            false => used.filter(|&x| is_wanted(x)).collect(),
        };
        let x = *meant.first().filter(|&x| meant.iter().all(|other| other == x))?;
        scope.truncate(scope.iter().rposition(|bound| bound.x == x)? + 1);
        Some(scope)
    }

    /// The binders down to the substitution of the newest wanted variable, anywhere near the start.
    fn newest(&self, wanted: Wanted<'_>) -> Option<Vec<Bound>> {
        let (machine, heap) = (self.0, self.0.heap());
        // Each subterm that has been met, and its part of which other one it is.
        let mut met: Vec<(Val, Option<(usize, usize)>)> =
            vec![(machine.component(PaneId::CODE), None)];
        let mut newest: Option<(u32, usize)> = None;
        for next in 0..MAX_SEARCHED {
            let Some(cell) = met.get(next).map(|&(term, _)| heap.get(term)) else { break };
            let x = (cell.tag() == Tag::SUB).then(|| heap.binder(cell.field(1)));
            let found = x.filter(|&x| wanted.is(&machine.name(x)));
            newest = newest.max(found.map(|x| (x.subscript, next)));
            let subterms = heap.layouts().subterms(cell.tag());
            met.extend(subterms.map(|(part, _)| (heap.part(cell, part), Some((next, part)))));
        }
        let upwards = std::iter::successors(Some((newest?.1, 0)), |&(inner, _)| met[inner].1);
        let mut path: Vec<(Val, usize)> =
            upwards.map(|(outer, part)| (met[outer].0, part)).collect();
        path.reverse();
        Some(self.scope(&path))
    }

    /// The last variable of `scope`. The file's own `variable x:` goes first.
    fn innermost(&self, scope: &[Bound]) -> Option<Variable> {
        let (&Bound { x, by }, outside) = scope.split_last()?;
        let content = self.0.content(x).unwrap_or_else(|| match self.0.heap().node(by) {
            Node::Sub(_, _, u) => self.value(u, outside),
            Node::Abs(..) => Content::Nothing,
            _ => Content::Unknown,
        });
        Some(Variable { name: self.0.name(x).shortened().to_string(), content })
    }

    /// `term` under those substitutions of `scope` that it needs.
    fn value(&self, mut term: Val, scope: &[Bound]) -> Content {
        let (mut own, mut work) = (std::borrow::Cow::Borrowed(self.0), 0);
        // The variables that it has free, and that a binder with no content binds.
        let mut hidden: Vec<Identity> = Vec::new();
        for &Bound { x, by } in scope.iter().rev() {
            if own.heap().get(term).size() as usize > MAX_VALUE || work > 100 * MAX_VALUE as u64 {
                return Content::Term(Value { written: None, whole: None });
            }
            if !hidden.contains(&x) && own.heap().is_free(x, term, &mut work) {
                match own.heap().node(by) {
                    Node::Sub(..) => term = own.to_mut().executor.heap.with_part(by, 0, term),
                    _ => hidden.push(x),
                }
            }
        }
        Content::Term(Value { written: None, whole: own.whole(term, MAX_VALUE) })
    }
}
