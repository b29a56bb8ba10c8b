//! What a variable stands for on the λ-IAM: the argument that the token would find.

use super::Rule;
use super::state::{Below, Iam, Mark, Token};
use crate::machine::store::{Link, Stack};
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE};
use crate::machine::{Content, Machine, Options, Value, Values, Variable, Wanted};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Hole, NodeId, Shape, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// The transitions that one question may take.
const MAX_EFFORT: u64 = 60_000;
/// The binders of a value get subscripts from here on, above those of its free variables.
const FIRST_BOUND: u64 = 1 << 62;

impl Values for Iam {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        // The token holds nothing for the variables that are not around it.
        if let Wanted::Newest(_) = wanted {
            return None;
        }
        let mut around = self.code.binders_around(self.token.at).take(MAX_SEARCHED);
        let (x, binder) = around.find(|&(x, _)| wanted.is(self.code.term.name(x)))?;
        let mut search = Search::new(self);
        let here = Place { at: self.token.at, log: self.token.log };
        let content = match search.bound_by(binder, here) {
            Some(place) => search.value(place),
            None if search.effort < MAX_EFFORT => Content::Nothing,
            None => Content::Unknown,
        };
        Some(Variable { name: self.code.term.name(x).shortened().to_string(), content })
    }

    /// On its way back to a logged position, the token enters nothing anew.
    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        let is_there = self.token.down && places[self.token.at.index()];
        (is_there && !self.is_backtracking()).then_some(self.token.at)
    }

    fn applies(&self) -> Option<NodeId> {
        let is_abstraction = matches!(self.site().below, Below::Abs { .. });
        (is_abstraction && !self.is_searching() && !self.tape.is_empty()).then_some(self.token.at)
    }

    fn is_searching(&self) -> bool {
        !self.token.down || self.is_backtracking()
    }

    /// A hash of the log at the binder, since equal logs need not have the same links.
    fn copy(&self, binder: NodeId) -> Option<u64> {
        let level = self.sites[binder.index()].level;
        let log = self.logs.tail(self.token.log, self.site().level, level);
        let mut hashes: FxHashMap<u32, u64> = [(Link::EMPTY.0, 0)].into_iter().collect();
        let mut pending = vec![log];
        while let Some(&link) = pending.last() {
            if hashes.len() > MAX_SEARCHED {
                return None;
            }
            if hashes.contains_key(&link.0) {
                pending.pop();
                continue;
            }
            let (first, rest) = self.logs.split(link);
            match (hashes.get(&first.log.0), hashes.get(&rest.0)) {
                (Some(&inner), Some(&outer)) => {
                    let entry = (first.occurrence().map(|node| node.0), first.opens(), inner);
                    let hasher = BuildHasherDefault::<DefaultHasher>::default();
                    hashes.insert(link.0, hasher.hash_one((entry, outer)));
                }
                _ => pending.extend([first.log, rest]),
            }
        }
        hashes.get(&log.0).copied()
    }

    fn arguments(&self, limit: usize) -> Vec<Content> {
        let (mut search, here) =
            (Search::new(self), Place { at: self.token.at, log: self.token.log });
        let found = |index: usize| match search.argument(here, index) {
            Some(place) => Some(search.value(place)),
            None => (search.effort >= MAX_EFFORT).then_some(Content::Unknown),
        };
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
    /// The variables that it has found to stand for nothing, each with the log at its λ.
    open: Vec<(Var, Link)>,
}

impl Search {
    fn new(iam: &Iam) -> Search {
        let mut iam = iam.clone();
        // The places keep links, so none may be collected.
        iam.stop_collecting();
        iam.tested = None;
        iam.options = Options { depth: None, full: false, ..iam.options };
        Search { iam, effort: 0, open: Vec::new() }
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
        let (level, log) = (self.iam.sites[binder.index()].level, self.log_at(binder, from));
        match self.iam.code[binder] {
            Shape::Sub(_, _, u) => {
                Some(Place { at: u, log: self.iam.logs.push(Mark::probe(0), log, level) })
            }
            _ => self.argument(Place { at: binder, log }, 0),
        }
    }

    /// The log tells which copy of `binder` the place is in the scope of.
    fn log_at(&self, binder: NodeId, from: Place) -> Link {
        let level = |node: NodeId| self.iam.sites[node.index()].level;
        self.iam.logs.tail(from.log, level(from.at), level(binder))
    }

    /// A name for a variable that stands for nothing. The λ-IAM renames nothing, so this gives a
    /// subscript where another binder, or another copy of this one, has the same spelling.
    fn open_variable(&mut self, x: VarId, log: Link) -> Var {
        let code = self.iam.code.clone();
        for (known, own) in self.open.clone() {
            if { known.id } == x && self.is_same(own, log) {
                return known;
            }
        }
        let is_alike = |y: VarId| code.term.name(y) == code.term.name(x);
        let mut free =
            (0..code.term.names().len() as u32).map(VarId).filter(|&y| code.binder(y).is_none());
        let taken = self.open.iter().filter(|known| known.0.fresh > 0).count() as u64;
        let is_taken = self.open.iter().any(|known| is_alike(known.0.id)) || free.any(is_alike);
        let named =
            Var { id: x, fresh: if is_taken { code.term.first_fresh() + taken } else { 0 } };
        self.open.push((named, log));
        named
    }

    /// Whether two logs have the same entries. Each search builds its own links.
    fn is_same(&mut self, a: Link, b: Link) -> bool {
        let (mut pending, mut seen) = (vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = pending.pop() {
            if a == b || !seen.insert((a.0, b.0)) {
                continue;
            }
            self.effort += 1;
            if a == Link::EMPTY || b == Link::EMPTY || self.effort >= MAX_EFFORT {
                return false;
            }
            let ((first, a), (second, b)) = (self.iam.logs.split(a), self.iam.logs.split(b));
            if first.occurrence() != second.occurrence() {
                return false;
            }
            pending.extend([(a, b), (first.log, second.log)]);
        }
        true
    }

    fn value(&mut self, place: Place) -> Content {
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
                    && let Some(x) = code[node].occurrence()
                    && let Some(binder) = code.binder(x)
                    && !code.contains(root.at, binder)
                {
                    let Some(found) = self.bound_by(binder, root) else {
                        if self.effort >= MAX_EFFORT {
                            return Part::hole(Hole::Elided);
                        }
                        return Shape::Var(self.open_variable(x, self.log_at(binder, root))).into();
                    };
                    copies += 1;
                    (root, node, copy) = (found, found.at, copies);
                }
                let named = |x, _| Var {
                    id: x,
                    fresh: if code.binder(x).is_some() { FIRST_BOUND + copy } else { 0 },
                };
                code[node].map_vars(named).map(|_, child| (root, child, copy)).into()
            },
        );
        match self.effort < MAX_EFFORT {
            true => Content::Term(Value { written: None, whole }),
            false => Content::Unknown,
        }
    }
}
