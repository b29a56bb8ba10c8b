//! What a variable stands for on the λ-IAM: the argument that the token would find.

use super::Rule;
use super::state::{Below, Iam, Mark, Token};
use crate::machine::store::{Link, Stack};
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE};
use crate::machine::{Machine, Options, Value, Values, Variable, Wanted};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Hole, NodeId, Shape};

/// The transitions that one question may take.
const MAX_EFFORT: u64 = 60_000;

impl Values for Iam {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let mut around = self.code.binders_around(self.token.at).take(MAX_SEARCHED);
        let (x, binder) = around.find(|&(x, at)| wanted.is(self.code.term.name(x), Some(at)))?;
        let mut search = Search::new(self);
        let here = Place { at: self.token.at, log: self.token.log };
        let value = match search.bound_by(binder, here) {
            Some(place) => Some(search.value(place)),
            None => (search.effort >= MAX_EFFORT).then_some(Value { written: None, whole: None }),
        };
        Some(Variable { name: self.code.term.name(x).shortened().to_string(), value })
    }

    /// On its way back to a logged position, the token enters nothing anew.
    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        let is_there = self.token.down && places[self.token.at.index()];
        (is_there && !self.is_backtracking()).then_some(self.token.at)
    }

    fn arguments(&self, limit: usize) -> Vec<Value> {
        let (mut search, here) =
            (Search::new(self), Place { at: self.token.at, log: self.token.log });
        let found = |index: usize| search.argument(here, index).map(|place| search.value(place));
        (0..limit.min(self.tape.len())).map_while(found).collect()
    }
}

#[derive(Clone, Copy)]
struct Place {
    at: NodeId,
    log: Link,
}

/// A second token, which goes up from a place with a probe on its tape.
struct Search {
    iam: Iam,
    effort: u64,
}

impl Search {
    fn new(iam: &Iam) -> Search {
        let mut iam = iam.clone();
        // The places keep links, so none may be collected.
        iam.stop_collecting();
        iam.tested = None;
        iam.options = Options { depth: None, full: false, ..iam.options };
        Search { iam, effort: 0 }
    }

    /// Argument `index`, from 0, of the subterm at `from`.
    fn argument(&mut self, from: Place, index: usize) -> Option<Place> {
        let iam = &mut self.iam;
        (iam.tape, iam.token) = (
            Stack::default(),
            Token { at: from.at, down: false, log: from.log, marks: 0, size: 1 << 32 },
        );
        iam.push(Mark::probe(0));
        (0..index).for_each(|_| iam.push(Mark::DOT));
        while self.effort < MAX_EFFORT {
            self.effort += 1;
            if iam.step()? == Rule::Arg.id() && iam.tape.is_empty() {
                return Some(Place { at: iam.token.at, log: iam.token.log });
            }
        }
        None
    }

    /// What the variable of `binder` stands for, at a place in its scope.
    fn bound_by(&mut self, binder: NodeId, from: Place) -> Option<Place> {
        let level = |node: NodeId| self.iam.sites[node.index()].level;
        let log = self.iam.logs.tail(from.log, level(from.at), level(binder));
        match self.iam.code[binder] {
            Shape::Sub(_, _, u) => {
                Some(Place { at: u, log: self.iam.logs.push(Mark::probe(0), log, level(binder)) })
            }
            _ => self.argument(Place { at: binder, log }, 0),
        }
    }

    fn value(&mut self, place: Place) -> Value {
        let code = self.iam.code.clone();
        // Each copy of a subterm gets binders of its own.
        let mut copies = 0;
        let whole = build::grow(
            code.term.names(),
            (place, place.at, 0),
            Extent::Whole(MAX_VALUE),
            |(mut root, mut node, mut copy)| {
                while let Below::Bound { .. } | Below::Shared { .. } =
                    self.iam.sites[node.index()].below
                    && let Some(binder) = code[node].occurrence().and_then(|x| code.binder(x))
                    && !code.contains(root.at, binder)
                {
                    let Some(found) = self.bound_by(binder, root) else {
                        let free =
                            code[node].map_vars(|x, _| Var::from(x)).map(|_, _| (root, node, copy));
                        return if self.effort < MAX_EFFORT {
                            free.into()
                        } else {
                            Part::hole(Hole::Elided)
                        };
                    };
                    copies += 1;
                    (root, node, copy) = (found, found.at, copies);
                }
                let named = |x, _| Var {
                    id: x,
                    fresh: if code.binder(x).is_some() { copy + 1 } else { 0 },
                };
                code[node].map_vars(named).map(|_, child| (root, child, copy)).into()
            },
        );
        Value { written: None, whole: whole.filter(|_| self.effort < MAX_EFFORT) }
    }
}
