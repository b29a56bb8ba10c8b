//! The numbers, booleans and lists that normal forms are.

use super::build::{self, Folded, Part};
use super::form::Head;
use super::labels::{boolean, numeral};
use super::{Hole, Input, Native, NodeId, Operator, Program, Shape, Term};

/// A place in a datum as it is shown.
#[derive(Clone, Copy)]
enum At {
    /// The whole, or an element of a list.
    Datum(NodeId),
    Tail(NodeId),
    /// `(::) h`, with this `h`.
    Front(NodeId),
    Cons,
    /// A part of what is no datum.
    Other(NodeId),
}

impl Program {
    /// The data that a normal form is, as terms to show. One term may be two, as 0 is false, and
    /// then the one whose binders' names it has comes first. Only an `input` with lists has a list
    /// as a value. Where a sort of data is native, no λ-term is one of it.
    pub fn data(&self, normal: &Term, input: Option<&Input>) -> Vec<Term> {
        let last = self.document.last_definitions();
        let has_boolean = [false, true].map(|truth: bool| {
            let definition =
                last.get(&*truth.to_string()).map(|&at| &self.document.definitions[at]);
            let is_native = self.signature().prints(&truth.to_string());
            let small = definition.filter(|own| own.size == 3 && !is_native);
            small.is_some_and(|own| self.expand(own.root).0.boolean() == Some(truth))
        });
        let input = input.filter(|input| input.has_lists() && !self.signature().has(Native::Nil));
        let nil = || Folded { head: Some(Operator::Nil.into()), ..Operator::Nil.sign().into() };
        let constants = |node: NodeId| -> Vec<Folded> {
            let truth = boolean(normal, node);
            let number = numeral(normal, node).filter(|_| !self.signature().has_integers);
            let number = number.map(|n| n.to_string());
            let number = number.filter(|n| !last.contains_key(&**n)).map(|n| n.as_str().into());
            let named = truth.filter(|&truth| has_boolean[usize::from(truth)]);
            let named = named.map(|truth| truth.to_string().as_str().into());
            let empty = (truth == Some(true) && input.is_some()).then(nil);
            let all = match normal[node].binder().map(|x| normal.name(x).stem()) {
                Some("t") => [named, number, empty],
                _ => [number, empty, named],
            };
            all.into_iter().flatten().collect()
        };
        let Some(input) = input.filter(|_| constants(Term::ROOT).is_empty()) else {
            return constants(Term::ROOT).into_iter().map(Term::of_folded).collect();
        };
        let mut uses = vec![0u32; normal.names().len()];
        normal.ids().filter_map(|id| normal[id].occurrence()).for_each(|x| uses[x.index()] += 1);
        if cell(normal, Term::ROOT, &uses).is_none() {
            return Vec::new();
        }
        let shown = |folded: Folded| Part { folded: Some(folded), ..Part::hole(Hole::Elided) };
        let list = build::whole(normal.names(), At::Datum(Term::ROOT), |at| match at {
            At::Datum(node) | At::Tail(node) if let Some((h, t)) = cell(normal, node, &uses) => {
                Shape::App(At::Front(h), At::Tail(t)).into()
            }
            At::Tail(node) if boolean(normal, node) == Some(true) => shown(nil()),
            At::Datum(node) if let Some(first) = constants(node).into_iter().next() => shown(first),
            At::Datum(node) | At::Tail(node) | At::Other(node) => normal.part(node).map(At::Other),
            At::Front(h) => Shape::App(At::Cons, At::Datum(h)).into(),
            At::Cons => {
                let head = Head { brackets_from: Some(1), ..Operator::Cons.into() };
                shown(Folded { head: Some(head), ..Operator::Cons.name().into() })
            }
        });
        vec![input.fold(&list, false)]
    }
}

impl Input {
    pub fn has_operators(&self) -> bool {
        self.instances().iter().any(|copy| copy.operator().is_some())
    }

    fn has_lists(&self) -> bool {
        let mut operators = self.instances().iter().filter_map(|copy| copy.operator());
        operators.any(|own| matches!(own, Operator::Nil | Operator::Cons | Operator::Match))
    }
}

/// The head and the tail of `λn.λc.c h t`. `uses` counts each variable's occurrences.
fn cell(term: &Term, root: NodeId, uses: &[u32]) -> Option<(NodeId, NodeId)> {
    let Shape::Abs(n, inner) = term[root] else { return None };
    let Shape::Abs(c, body) = term[inner] else { return None };
    let Shape::App(front, t) = term[body] else { return None };
    let Shape::App(first, h) = term[front] else { return None };
    (term[first] == Shape::Var(c) && (uses[n.index()], uses[c.index()]) == (0, 1)).then_some((h, t))
}
