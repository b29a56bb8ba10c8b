//! Compiling `E⟨p⟩` and `a ++ b` as patterns. Each is a loop, and whatever fails after it, a
//! condition too, goes back to it for the next split. Of several, the leftmost is the outermost
//! loop.

use super::matching::{Candidate, Fields, OnMatch, Part, Role, meta_of};
use super::{Compiler, Held};
use crate::machine::file::heap::cell::Tag;
use crate::machine::file::ops::{Op, Search, Slot, Tags, Target};
use crate::machine::file::table::{GrammarId, Nested, Pattern, PatternKind};

impl<'a> Compiler<'a> {
    /// How many candidates from the first, which has no test left, go on by splitting one term by
    /// one grammar. It is at least that first one.
    pub fn sharing_a_walk(&self, candidates: &[Candidate<'a>]) -> usize {
        let split = |candidate: &Candidate<'a>| {
            let is_ready = matches!(candidate.role, Role::Rule) && !candidate.has_tests();
            let part = candidate.searches[candidate.next_search().filter(|_| is_ready)?];
            Some((part.slot, self.grammar_of(part.pattern)?))
        };
        let first = split(&candidates[0]);
        1 + candidates[1..]
            .iter()
            .take_while(|other| first.is_some() && split(other) == first)
            .count()
    }

    /// Candidates that have no test left. If there are several, they share a walk, which finds each
    /// split once for all of them.
    pub fn searches(
        &mut self,
        group: Vec<Candidate<'a>>,
        none: Target,
        fields: &mut Fields,
        on_match: &mut OnMatch<'a, '_>,
    ) {
        let splits = group.iter().filter_map(|own| Some(own.searches[own.next_search()?]));
        let shared = (group.len() > 1).then(|| self.begin(&splits.collect::<Vec<Part<'a>>>()));
        let last = group.len() - 1;
        for (index, mut candidate) in group.into_iter().enumerate() {
            let next = if index == last { none } else { self.label() };
            self.entry = candidate.scope.entry.unwrap_or(self.entry);
            self.checks(&mut candidate, next);
            match candidate.next_search().map(|place| candidate.searches.remove(place)) {
                None => on_match(self, candidate, next),
                Some(part) => {
                    candidate.again.get_or_insert(next);
                    let exhausted = self.miss(&candidate.scope, part, false, next);
                    let again = match part.pattern.kind {
                        PatternKind::Join(_) => self.join(&mut candidate, part, exhausted),
                        _ => self.split(&mut candidate, part, shared, exhausted),
                    };
                    self.tree(vec![candidate], again, fields, on_match);
                }
            }
            if index != last {
                self.place(next);
            }
        }
    }

    /// Starts a loop over the splits of `E⟨p⟩`, and returns where it takes the next.
    fn split(
        &mut self,
        candidate: &mut Candidate<'a>,
        part: Part<'a>,
        shared: Option<Slot>,
        exhausted: Target,
    ) -> Target {
        let ([context, inner], at) = (two_parts(part.pattern), part.pattern.span);
        let mut inside = Part { pattern: inner, depth: part.depth + 1, ..part };
        if matches!(candidate.role, Role::Alternative(_)) && !candidate.has_hole_in(part) {
            // Only whether it matches is asked, and not where.
            let (hole, again) = self.each_hole(part, exhausted);
            self.expect(candidate, Part { slot: hole, ..inside }, false);
            return again;
        }
        // `C⟨x⟩[x←u]` is tried at every substitution on a path. The holes are remembered for the
        // whole transition, so asking them first spares a walk from each.
        if let (PatternKind::Meta(x), None, 1..) = (&inner.kind, shared, part.depth)
            && let Some(Held::Value(b)) = candidate.scope.find(*x)
            && self.table.meta(*x).is_variable
        {
            let (a, otherwise) = self.each_hole(part, exhausted);
            self.emit(Op::Equal { a, b, otherwise }, at);
        }
        let walk = match (shared, candidate.role) {
            (Some(walk), _) => walk,
            (None, Role::Rule) if self.probing.is_none() => self.begin(&[part]),
            (None, _) => self.begin_by(part, Vec::new()),
        };
        let (hole, again) = (self.slots(1), self.label());
        self.place(again);
        self.emit(Op::Search(Search::Next { to: hole, walk, otherwise: exhausted }), at);
        if candidate.scope.redex.is_none() {
            (candidate.scope.redex, inside.is_in_redex) = (Some(walk), true);
            self.note_redex(part.pattern);
        }
        candidate.again = Some(again);
        let outer = Part { is_in_redex: false, depth: inside.depth, ..part };
        candidate.bind(meta_of(context), Held::Context(walk), outer);
        self.expect(candidate, Part { slot: hole, ..inside }, false);
        again
    }

    /// A loop over what may be in the hole of a split: that slot, and where to take the next.
    fn each_hole(&mut self, split: Part<'a>, otherwise: Target) -> (Slot, Target) {
        let (walk, at) = (self.begin(&[split]), split.pattern.span);
        let (list, hole, again) = (self.slots(1), self.slots(1), self.label());
        self.emit(Op::Search(Search::Gather { to: list, walk }), at);
        self.place(again);
        self.emit(Op::Search(Search::Pop { to: hole, list, otherwise }), at);
        (hole, again)
    }

    /// A walk for splits of one term by one grammar, which stops only where one of them may match.
    fn begin(&mut self, splits: &[Part<'a>]) -> Slot {
        self.begin_by(splits[0], splits.iter().map(|part| two_parts(part.pattern)[1]).collect())
    }

    fn begin_by(&mut self, split: Part<'a>, forms: Vec<&'a Pattern>) -> Slot {
        let (walk, filter) = (self.slots(1), self.filter(forms));
        let expansion = self.expansion(filter, self.grammar_of(split.pattern));
        let begin = Search::Begin { walk, of: split.slot, expansion };
        self.emit(Op::Search(begin), split.pattern.span);
        walk
    }

    /// Starts a loop over the splits of `a ++ b`, and returns where it takes the next.
    fn join(&mut self, candidate: &mut Candidate<'a>, part: Part<'a>, otherwise: Target) -> Target {
        let ([front, back], list, at) = (two_parts(part.pattern), part.slot, part.pattern.span);
        let (rest, unused, again, first) =
            (self.slots(1), self.slots(3), self.label(), self.label());
        let lists = Tags::of(Tag::NIL).or(Tags::of(Tag::CONS));
        let arm = |tag: usize| if lists.has(tag) { first } else { otherwise };
        let arms = (0..=Tag::NIL.index().max(Tag::CONS.index())).map(arm).collect();
        self.emit(Op::Move { to: rest, from: list }, at);
        self.emit(Op::Switch { of: list, fields: unused, arms, otherwise }, at);
        self.place(again);
        self.emit(Op::Search(Search::Pop { to: unused, list: rest, otherwise }), at);
        self.place(first);
        let (held, inside) = (Held::Front { list, rest }, Part { depth: part.depth + 1, ..part });
        match front.kind {
            PatternKind::Any => {}
            PatternKind::Meta(meta) if self.table.matches_anything(front) => {
                candidate.bind(meta, held, inside);
            }
            _ => {
                let slot = self.made(held, at);
                self.expect(candidate, Part { slot, pattern: front, ..inside }, false);
            }
        }
        self.expect(candidate, Part { slot: rest, pattern: back, ..inside }, false);
        again
    }

    /// The grammar of a split.
    fn grammar_of(&self, pattern: &Pattern) -> Option<GrammarId> {
        let PatternKind::Split(parts) = &pattern.kind else { return None };
        self.table.meta(meta_of(&parts[0])).grammar
    }
}

pub(in crate::machine::file) fn two_parts(split_or_join: &Pattern) -> [&Pattern; 2] {
    let parts = split_or_join.kind.parts();
    [&parts[0], &parts[1]]
}

impl<'a> Candidate<'a> {
    /// The leftmost, but that an alternative goes to its hole first: each way there makes a
    /// context, and the other splits need only match.
    fn next_search(&self) -> Option<usize> {
        let order = |&place: &usize| {
            (!self.has_hole_in(self.searches[place]), self.searches[place].pattern.span.start)
        };
        (0..self.searches.len()).min_by_key(order)
    }

    fn has_hole_in(&self, part: Part<'a>) -> bool {
        part.pattern.walk().any(|inner| self.role.is_hole(inner))
    }
}
