//! Patterns as a decision tree. Neighbouring rules that look at one place share one switch, and a
//! rule that fails falls through to the next, so the code is as large as the table.

use super::cell::{Tag, in_first_cell};
use super::compile::{Compiler, Scope};
use super::ops::{Op, Routine, Slot, Target};
use super::table::{Pattern, PatternKind, Rule};
use crate::syntax::Span;
use rustc_hash::FxHashMap;

/// A rule on its way through the tree.
#[derive(Clone, Default)]
struct Candidate<'a> {
    /// Its place among the rules that share the tree.
    index: usize,
    /// The constructors still to be found, each with the patterns of its fields.
    tests: Vec<(Slot, Tag, &'a [Pattern])>,
    /// What is left to compare once they are all found.
    equalities: Vec<(Slot, Expected, Span)>,
    scope: Scope<'a>,
}

#[derive(Clone, Copy)]
enum Expected {
    SameAs(Slot),
    Int(i64),
}

/// For each slot that is switched on, the first of the slots that its fields are put in.
type Fields = FxHashMap<Slot, Slot>;

/// What to compile where a candidate has matched, given its index, its scope and where to fail to.
type OnMatch<'a, 'b> = dyn FnMut(&mut Compiler<'a>, usize, Scope<'a>, Target) + 'b;

impl<'a> Compiler<'a> {
    /// A routine that takes the first of `rules` that applies.
    pub fn rules(&mut self, rules: &'a [Rule], arguments: usize) -> Routine {
        self.routine(arguments, |own| {
            let mut candidates = Vec::new();
            for (index, rule) in rules.iter().enumerate() {
                let mut candidate = Candidate { index, ..Candidate::default() };
                for (slot, pattern) in (0..).map(Slot).zip(&rule.left) {
                    own.expect(&mut candidate, slot, pattern, false);
                }
                candidates.push(candidate);
            }
            let none = own.label();
            own.tree(candidates, none, &mut Fields::default(), &mut |own, index, scope, next| {
                own.apply(&rules[index], scope, next)
            });
            own.place(none);
            own.emit(Op::Fail, own.entry);
        })
    }

    /// Goes on if `slot` matches, with the pattern's metavariables in `scope`.
    pub fn pattern(
        &mut self,
        pattern: &'a Pattern,
        slot: Slot,
        scope: &mut Scope<'a>,
        otherwise: Target,
    ) {
        let mut candidate = Candidate { scope: scope.clone(), ..Candidate::default() };
        self.expect(&mut candidate, slot, pattern, false);
        let keep_scope: &mut OnMatch<'a, '_> = &mut |_, _, found, _| *scope = found;
        self.tree(vec![candidate], otherwise, &mut Fields::default(), keep_scope);
    }

    /// Notes what the outermost part of `pattern` asks of `slot`. A λ's binder needs no test to be
    /// known for a variable.
    fn expect(
        &mut self,
        candidate: &mut Candidate<'a>,
        slot: Slot,
        pattern: &'a Pattern,
        is_binder: bool,
    ) {
        let Candidate { tests, equalities, scope, .. } = candidate;
        match pattern.kind {
            PatternKind::Any => {}
            PatternKind::AnyInt | PatternKind::Split(_) | PatternKind::Join(_) => {
                tests.push((slot, Tag::MORE, &[]))
            }
            PatternKind::Int(n) => equalities.push((slot, Expected::Int(n), pattern.span)),
            PatternKind::Meta(meta) => match scope.find(meta) {
                Some(first) => equalities.push((slot, Expected::SameAs(first), pattern.span)),
                None => {
                    scope.metas.push((meta, slot));
                    if self.table.meta(meta).is_variable && !is_binder {
                        tests.push((slot, Tag::VAR, &[]));
                    }
                }
            },
            PatternKind::Build(head, ref parts) => {
                tests.push((slot, self.tag(head), parts));
                scope.matched.push((pattern, slot));
            }
        }
    }

    /// Tries the candidates in order, and goes to `none` if all fail.
    fn tree(
        &mut self,
        mut candidates: Vec<Candidate<'a>>,
        none: Target,
        fields: &mut Fields,
        on_match: &mut OnMatch<'a, '_>,
    ) {
        while let Some(first) = candidates.first() {
            // Of the slots that the first tests, the one that the most of its neighbours test too.
            let sharing = |slot: Slot| {
                candidates.iter().take_while(|other| other.test_of(slot).is_some()).count()
            };
            let shared = first.tests.iter().rev().map(|&(slot, ..)| (sharing(slot), slot));
            let best = shared.max_by_key(|&(count, _)| count);
            let mut group: Vec<Candidate<'a>> =
                candidates.drain(..best.map_or(1, |(count, _)| count)).collect();
            let next = if candidates.is_empty() { none } else { self.label() };
            match best {
                Some((_, slot)) => self.switch(group, slot, next, fields, on_match),
                None => {
                    let Candidate { index, equalities, scope, .. } = group.remove(0);
                    for (slot, expected, at) in equalities {
                        self.compare(slot, expected, at, next);
                    }
                    on_match(self, index, scope, next);
                }
            }
            if !candidates.is_empty() {
                self.place(next);
            }
        }
    }

    fn compare(&mut self, a: Slot, expected: Expected, at: Span, otherwise: Target) {
        let b = match expected {
            Expected::SameAs(slot) => slot,
            Expected::Int(n) => {
                let to = self.slots(1);
                self.emit(Op::Int { to, n }, at);
                to
            }
        };
        self.emit(Op::Equal { a, b, otherwise }, at);
    }

    fn switch(
        &mut self,
        candidates: Vec<Candidate<'a>>,
        of: Slot,
        otherwise: Target,
        fields: &mut Fields,
        on_match: &mut OnMatch<'a, '_>,
    ) {
        let first = *fields.entry(of).or_insert_with(|| self.slots(3));
        let mut arms: Vec<(Tag, Target, Vec<Candidate<'a>>)> = Vec::new();
        for mut candidate in candidates {
            let test = candidate.test_of(of).expect("the candidates of a switch all test its slot");
            let (_, tag, parts) = candidate.tests.remove(test);
            let (own, more) = parts.split_at(in_first_cell(parts.len()));
            for (slot, part) in (first.0..).map(Slot).zip(own) {
                self.expect(&mut candidate, slot, part, tag == Tag::ABS && slot == first);
            }
            if !more.is_empty() {
                candidate.tests.push((Slot(first.0 + 2), Tag::MORE, more));
            }
            match arms.iter_mut().find(|arm| arm.0 == tag) {
                Some(arm) => arm.2.push(candidate),
                None => arms.push((tag, self.label(), vec![candidate])),
            }
        }
        let targets = arms.iter().map(|&(tag, label, _)| (tag, label)).collect();
        self.emit(Op::Switch { of, fields: first, arms: targets, otherwise }, self.entry);
        for (_, label, candidates) in arms {
            self.place(label);
            self.tree(candidates, otherwise, fields, on_match);
        }
    }
}

impl Candidate<'_> {
    fn test_of(&self, slot: Slot) -> Option<usize> {
        self.tests.iter().position(|test| test.0 == slot)
    }
}
