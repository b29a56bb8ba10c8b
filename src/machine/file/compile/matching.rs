//! Patterns as a decision tree. Neighbouring rules that look at one place share one switch, and a
//! rule that fails falls through to the next, so the code is as large as the table.
//!
//! A pattern's constructors are tested first, then its equalities and grammars, and then
//! `splitting` tries the ways to match its splits.

use super::{Compiler, Held, Scope};
use crate::machine::file::heap::cell::{Tag, in_first_cell};
use crate::machine::file::ops::{Constant, Op, Search, Slot, Tags, Target};
use crate::machine::file::table::{GrammarId, Head, MetaId, Pattern, PatternKind, Rule, Sort};
use crate::syntax::{Parameter, Symbol};
use rustc_hash::FxHashMap;

/// A rule or an alternative on its way through the tree.
#[derive(Clone, Default)]
pub(in crate::machine::file) struct Candidate<'a> {
    /// Its place among those that share the tree.
    pub index: usize,
    pub role: Role<'a>,
    pub scope: Scope<'a>,
    /// The constructors still to be found.
    tests: Vec<Test<'a>>,
    /// What is left to ask once they are all found.
    checks: Vec<(Part<'a>, Check)>,
    /// The splits and joins that come after that.
    pub searches: Vec<Part<'a>>,
    /// In an alternative: what is in its hole, and where to go for its next way to reach one.
    pub hole: Option<Slot>,
    pub again: Option<Target>,
}

#[derive(Clone, Copy, Default)]
pub(in crate::machine::file) enum Role<'a> {
    #[default]
    Rule,
    /// It only tells where a rule cannot apply, so it leaves its splits out.
    Filter,
    /// Of a grammar, with its hole if the contexts are wanted and not only told from other terms.
    Alternative(Option<&'a Pattern>),
}

/// A part of a pattern, with the value that it is to match.
#[derive(Clone, Copy)]
pub(in crate::machine::file) struct Part<'a> {
    pub slot: Slot,
    pub pattern: &'a Pattern,
    /// How many splits and joins it is inside, and whether one is the rule's first split.
    pub depth: usize,
    pub is_in_redex: bool,
}

#[derive(Clone)]
struct Test<'a> {
    part: Part<'a>,
    tags: Tags,
    /// The patterns of its fields, and a bit for each of them that is a binder.
    fields: &'a [Pattern],
    binders: u64,
}

#[derive(Clone, Copy)]
enum Check {
    Same(Held, Held),
    Int(i64),
    Derives(GrammarId),
}

/// For each slot that is switched on, the first of the slots that its fields are put in.
pub(in crate::machine::file) type Fields = FxHashMap<Slot, Slot>;

/// What to compile where a candidate has matched, given where to fail to.
pub(in crate::machine::file) type OnMatch<'a, 'b> =
    dyn FnMut(&mut Compiler<'a>, Candidate<'a>, Target) + 'b;

impl<'a> Compiler<'a> {
    /// Matches the arguments of a routine.
    pub fn left_sides(&mut self, rules: &'a [Rule], none: Target, on_match: &mut OnMatch<'a, '_>) {
        let mut candidates = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            let mut candidate = Candidate { index, ..Candidate::default() };
            candidate.scope.entry = Some(rule.at);
            for (slot, pattern) in (0..).map(Slot).zip(&rule.left) {
                self.expect(&mut candidate, Part::whole(slot, pattern), false);
            }
            candidates.push(candidate);
        }
        self.tree(candidates, none, &mut Fields::default(), on_match);
    }

    /// Matches the first argument of a routine against each of some patterns.
    pub fn alternatives(
        &mut self,
        patterns: impl IntoIterator<Item = (&'a Pattern, Role<'a>)>,
        none: Target,
        on_match: &mut OnMatch<'a, '_>,
    ) {
        let mut candidates = Vec::new();
        for (index, (pattern, role)) in patterns.into_iter().enumerate() {
            let mut candidate = Candidate { index, role, ..Candidate::default() };
            self.expect(&mut candidate, Part::whole(Slot(0), pattern), false);
            candidates.push(candidate);
        }
        if candidates.is_empty() {
            self.emit(Op::Jump(none), self.entry);
        }
        self.tree(candidates, none, &mut Fields::default(), on_match);
    }

    /// Goes on if `slot` matches, with the pattern's metavariables in `scope`. Returns where to go
    /// for the next way to match.
    pub fn pattern(
        &mut self,
        pattern: &'a Pattern,
        slot: Slot,
        scope: &mut Scope<'a>,
        mut otherwise: Target,
    ) -> Target {
        let mut candidate = Candidate { scope: scope.clone(), ..Candidate::default() };
        self.expect(&mut candidate, Part::whole(slot, pattern), false);
        self.tree(vec![candidate], otherwise, &mut Fields::default(), &mut |_, found, next| {
            (*scope, otherwise) = (found.scope, next);
        });
        otherwise
    }

    /// Notes what the outermost constructor of a part asks of its value. A binder needs no test to
    /// be known for a variable.
    pub fn expect(&mut self, candidate: &mut Candidate<'a>, part: Part<'a>, is_binder: bool) {
        if candidate.role.is_hole(part.pattern) {
            candidate.hole = Some(part.slot);
            return;
        }
        let test = |tags: Tags| Test { part, tags, fields: &[], binders: 0 };
        match part.pattern.kind {
            PatternKind::Any => {}
            PatternKind::AnyInt => candidate.tests.push(test(Tags::of(Tag::INT))),
            PatternKind::Int(n) => candidate.checks.push((part, Check::Int(n))),
            PatternKind::Meta(meta) => {
                if !candidate.bind(meta, Held::Value(part.slot), part) {
                    return;
                }
                let own = self.table.meta(meta);
                if own.is_variable && !is_binder {
                    candidate.tests.push(test(Tags::of(Tag::VAR)));
                }
                let Some(grammar) = own.grammar else { return };
                // A probe asks about grammars last, since a rule that fails only there is near.
                let (outline, is_last) =
                    (self.program.recognisers[grammar.0].outline, self.probing.is_some());
                if outline.possible != Tags::ALL && !is_last {
                    candidate.tests.push(test(outline.possible));
                }
                if !outline.is_exact() || is_last {
                    candidate.checks.push((part, Check::Derives(grammar)));
                }
            }
            PatternKind::Build(head, ref parts) => {
                let (tags, fields, binders) = self.layout(head, parts);
                if head == Head::Chosen {
                    let operator = Part { pattern: &parts[0], ..part };
                    candidate.bind(meta_of(&parts[0]), Held::Operator(part.slot), operator);
                }
                candidate.tests.push(Test { fields, binders, ..test(tags) });
                candidate.scope.matched.push((part.pattern, part.slot));
            }
            PatternKind::Split(_) | PatternKind::Join(_) => {
                if !matches!(candidate.role, Role::Filter) {
                    candidate.searches.push(part);
                }
            }
        }
    }

    /// The tags that a built pattern takes, the patterns of its fields, and which are binders.
    pub fn layout(&mut self, head: Head, parts: &'a [Pattern]) -> (Tags, &'a [Pattern], u64) {
        let binders = match head {
            Head::Chosen => {
                let Some(Sort::Constructors(all)) = self.table.sort_of(meta_of(&parts[0])) else {
                    unreachable!("a constructor is chosen from a grammar of them")
                };
                let tags = all.iter().map(|&symbol| Tags::of(self.declared_tag(symbol)));
                let binders = all.first().map_or(0, |&symbol| binders_of(symbol));
                return (tags.fold(Tags::default(), Tags::or), &parts[1..], binders);
            }
            Head::Declared(symbol) => binders_of(symbol),
            Head::Abs => 0b1,
            Head::Substitution => 0b10,
            _ => 0,
        };
        (Tags::of(self.tag(head)), parts, binders)
    }

    /// Tries the candidates in order, and goes to `none` if all fail.
    pub fn tree(
        &mut self,
        mut candidates: Vec<Candidate<'a>>,
        none: Target,
        fields: &mut Fields,
        on_match: &mut OnMatch<'a, '_>,
    ) {
        while let Some(first) = candidates.first() {
            // Of the slots that the first tests, the one that the most of its neighbours test too.
            let slots = first.tests.iter().rev().map(|test| test.part.slot);
            let best = slots.map(|slot| (sharing(&candidates, slot), slot)).max_by_key(|own| own.0);
            let count = best.map_or_else(|| self.sharing_a_walk(&candidates), |(count, _)| count);
            let group: Vec<Candidate<'a>> = candidates.drain(..count).collect();
            let next = if candidates.is_empty() { none } else { self.label() };
            match best {
                Some((_, slot)) => self.switch(group, slot, next, fields, on_match),
                None => self.searches(group, next, fields, on_match),
            }
            if !candidates.is_empty() {
                self.place(next);
            }
        }
    }

    /// The equalities of a candidate that has no test left, and then its grammars.
    pub fn checks(&mut self, candidate: &mut Candidate<'a>, next: Target) {
        let mut checks = std::mem::take(&mut candidate.checks);
        checks.sort_by_key(|(_, check)| matches!(check, Check::Derives(_)));
        for (part, check) in checks {
            let (at, is_grammar) = (part.pattern.span, matches!(check, Check::Derives(_)));
            let otherwise = self.miss(&candidate.scope, part, is_grammar, next);
            let op = match check {
                Check::Same(a, b) => {
                    Op::Equal { a: self.made(a, at), b: self.made(b, at), otherwise }
                }
                Check::Int(n) => {
                    let (to, value) = (self.slots(1), self.constant(Constant::Int(n)));
                    self.emit(Op::Constant { to, value }, at);
                    Op::Equal { a: part.slot, b: to, otherwise }
                }
                Check::Derives(grammar) => {
                    self.require_recogniser(grammar);
                    Op::Search(Search::Derives { of: part.slot, grammar, otherwise })
                }
            };
            self.emit(op, at);
        }
    }

    fn switch(
        &mut self,
        candidates: Vec<Candidate<'a>>,
        of: Slot,
        next: Target,
        fields: &mut Fields,
        on_match: &mut OnMatch<'a, '_>,
    ) {
        let first = *fields.entry(of).or_insert_with(|| self.slots(3));
        let (mut arms, mut otherwise): (Vec<(Tags, Target, Vec<Candidate<'a>>)>, Target) =
            (Vec::new(), next);
        for mut candidate in candidates {
            let test = candidate.test_of(of).expect("the candidates of a switch all test its slot");
            let Test { part, tags, fields: patterns, binders } = candidate.tests.remove(test);
            otherwise = self.miss(&candidate.scope, part, false, next);
            let (own, more) = patterns.split_at(in_first_cell(patterns.len()));
            for (index, pattern) in (0..).zip(own) {
                let inner = Part { slot: Slot(first.0 + index), pattern, ..part };
                self.expect(&mut candidate, inner, binders >> index & 1 == 1);
            }
            if !more.is_empty() {
                let (part, tags) = (Part { slot: Slot(first.0 + 2), ..part }, Tags::of(Tag::MORE));
                candidate.tests.push(Test { part, tags, fields: more, binders: binders >> 2 });
            }
            match arms.iter_mut().find(|arm| arm.0 == tags) {
                Some(arm) => arm.2.push(candidate),
                None => arms.push((tags, self.label(), vec![candidate])),
            }
        }
        let cases: Vec<(usize, Target)> =
            arms.iter().flat_map(|arm| arm.0.indices().map(|tag| (tag, arm.1))).collect();
        let op = if let [(tag, _)] = cases[..] {
            Op::Expect { of, fields: first, tag: tag as u8, otherwise }
        } else {
            let mut arms = vec![otherwise; cases.iter().map(|case| case.0 + 1).max().unwrap_or(0)];
            cases.into_iter().for_each(|(tag, label)| arms[tag] = label);
            Op::Switch { of, fields: first, arms: arms.into(), otherwise }
        };
        self.emit(op, self.entry);
        for (_, label, candidates) in arms {
            self.place(label);
            self.tree(candidates, next, fields, on_match);
        }
    }
}

/// How many candidates from the first can share a switch on `slot`. Each must go in one arm, so
/// their tags are the same or apart.
fn sharing(candidates: &[Candidate<'_>], slot: Slot) -> usize {
    let mut arms: Vec<Tags> = Vec::new();
    let fits = |candidate: &&Candidate<'_>| {
        let Some(tags) = candidate.test_of(slot).map(|test| candidate.tests[test].tags) else {
            return false;
        };
        let other = arms.iter().copied().find(|arm| arm.meets(tags));
        arms.extend(other.is_none().then_some(tags));
        other.is_none_or(|arm| arm == tags)
    };
    candidates.iter().take_while(fits).count()
}

/// A bit for each of a constructor's first parts that is a binder.
fn binders_of(symbol: Symbol) -> u64 {
    let parts = symbol.parameters().iter().flat_map(|parameter| {
        let binders = if let Parameter::Term { binders } = *parameter { binders } else { 0 };
        std::iter::repeat_n(true, binders.into()).chain([false])
    });
    (0..u64::BITS).zip(parts).map(|(bit, is_binder)| u64::from(is_binder) << bit).sum()
}

/// The E of `E⟨t⟩`, or the o of `o(t,u)`.
pub(in crate::machine::file) fn meta_of(pattern: &Pattern) -> MetaId {
    let PatternKind::Meta(meta) = pattern.kind else { unreachable!("it is no metavariable") };
    meta
}

impl<'a> Part<'a> {
    fn whole(slot: Slot, pattern: &'a Pattern) -> Part<'a> {
        Part { slot, pattern, depth: 0, is_in_redex: false }
    }
}

impl Role<'_> {
    pub fn is_hole(self, pattern: &Pattern) -> bool {
        matches!(self, Role::Alternative(Some(hole)) if std::ptr::eq(hole, pattern))
    }
}

impl<'a> Candidate<'a> {
    /// Returns whether the metavariable is new. If not, its two values must be the same.
    pub fn bind(&mut self, meta: MetaId, held: Held, part: Part<'a>) -> bool {
        let first = self.scope.find(meta);
        match first {
            Some(first) => self.checks.push((part, Check::Same(held, first))),
            None => self.scope.metas.push((meta, held)),
        }
        first.is_none()
    }

    pub fn has_tests(&self) -> bool {
        !self.tests.is_empty()
    }

    fn test_of(&self, slot: Slot) -> Option<usize> {
        self.tests.iter().position(|test| test.part.slot == slot)
    }
}
