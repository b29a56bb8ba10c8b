//! Compiling the routines that are asked about a state, and that pause to be looked at: one that
//! finds every redex, and for each transition one that says what fails.
//!
//! A pause is an `Op::Done` whose outcome is a place in `Program::pauses`. The instruction after it
//! goes on with the search.

use super::matching::{Part, meta_of};
use super::splitting::two_parts;
use super::{Compiler, Held, Scope};
use crate::machine::file::ops::{Op, Routine, Slot, Target};
use crate::machine::file::table::{MetaId, Pattern};
use crate::syntax::Span;

/// A sentence gives the values of so many metavariables.
pub(in crate::machine::file) const MAX_SAID: usize = 8;

/// One transition on its own.
pub(in crate::machine::file) struct Probe {
    /// It pauses at each failure, in every split, and where the rule applies.
    pub routine: Routine,
    /// The rule's metavariables, component by component.
    pub metas: Vec<MetaId>,
    /// For each component, a routine that fails unless that one matches.
    pub components: Vec<Routine>,
    pub split: Option<FirstSplit>,
}

/// The first `E⟨p⟩` on the left of a rule.
pub(in crate::machine::file) struct FirstSplit {
    pub context: MetaId,
    pub inside: Span,
    /// It fails unless its first argument matches p.
    pub routine: Routine,
}

pub(in crate::machine::file) struct Pause {
    /// Its place among the transitions.
    pub rule: usize,
    /// All the metavariables of a redex, and in a probe those that bear on the failure.
    pub metas: Vec<(MetaId, Held)>,
    /// The walk of the rule's first split.
    pub redex: Option<Slot>,
    pub miss: Option<Miss>,
}

#[derive(Clone, Copy)]
pub(in crate::machine::file) struct Miss {
    /// How many of the rule's components and conditions hold, and how many single tests.
    pub passed: usize,
    pub tests: usize,
    /// Whether the component has all the constructors that the rule asks for.
    pub has_form: bool,
    /// The part of a component that fails, unless a condition does.
    pub part: Option<(Slot, Span)>,
    pub is_in_redex: bool,
    /// That part, if it is a metavariable whose grammar does not derive the value.
    pub grammar: Option<MetaId>,
}

/// How far the compiler has come in a probe.
#[derive(Default)]
pub(in crate::machine::file) struct Probing<'a> {
    rule: usize,
    passed: usize,
    tests: usize,
    has_form: bool,
    /// The component at hand, and how many metavariables were bound before it.
    component: Option<(&'a Pattern, usize)>,
    split: Option<&'a Pattern>,
    /// The pauses that are yet to be placed, each with its label and where the search goes on.
    misses: Vec<(Target, Pause, Target)>,
}

impl<'a> Compiler<'a> {
    pub fn redexes(&mut self) -> Routine {
        let (rules, state) = (&self.table.transitions, self.table.header.components.len());
        self.routine(state, |own, none| {
            own.left_sides(rules, none, &mut |own, found, next| {
                let (rule, redex, mut scope) = (found.index, found.scope.redex, found.scope);
                let next = own.conditions(&rules[rule], &mut scope, next);
                own.pause(Pause { rule, metas: scope.metas.clone(), redex, miss: None }, next);
                own.right_side(&rules[rule], &scope);
            });
        })
    }

    pub fn probe(&mut self, index: usize) -> Probe {
        let (rule, mut scope, mut split) = (&self.table.transitions[index], Scope::default(), None);
        self.entry = rule.at;
        let routine = self.routine(rule.left.len(), |own, mut next| {
            own.probing = Some(Probing { rule: index, ..Probing::default() });
            for (passed, pattern) in rule.left.iter().enumerate() {
                own.come_to(passed, Some((pattern, scope.metas.len())));
                next = own.pattern(pattern, Slot(passed as u32), &mut scope, next);
            }
            for (passed, condition) in (rule.left.len()..).zip(&rule.conditions) {
                own.come_to(passed, None);
                let metas = scope.metas.iter().filter(|own| condition.test.mentions(own.0));
                let fails = own.detour(&scope, metas.copied().collect(), None, false, next);
                let again = own.condition(condition, &mut scope, fails);
                next = if again == fails { next } else { again };
            }
            own.pause(Pause { rule: index, metas: Vec::new(), redex: None, miss: None }, next);
            let probing = own.probing.replace(Probing::default()).unwrap_or_default();
            split = probing.split;
            for (label, pause, next) in probing.misses {
                own.place(label);
                own.pause(pause, next);
            }
        });
        let components = (0..).zip(&rule.left).map(|(slot, own)| self.alone(own, slot)).collect();
        let split = split.map(two_parts).map(|[context, inside]| FirstSplit {
            context: meta_of(context),
            inside: inside.span,
            routine: self.alone(inside, 0),
        });
        self.probing = None;
        Probe { routine, metas: scope.metas.iter().map(|own| own.0).collect(), components, split }
    }

    /// Where to go if `part` does not match: to `next`, and in a probe by way of a pause. What
    /// fails inside a nested split is not told, but only that it has no way to match.
    pub fn miss(
        &mut self,
        scope: &Scope<'a>,
        part: Part<'a>,
        is_grammar: bool,
        next: Target,
    ) -> Target {
        let component = self.probing.as_ref().and_then(|probing| probing.component);
        let Some((whole, before)) = component.filter(|_| part.depth <= 1) else { return next };
        let (pattern, known) = match part.is_in_redex {
            true => (part.pattern, &scope.metas[..]),
            false => (whole, &scope.metas[..before]),
        };
        let bears = |&(meta, held): &(MetaId, Held)| {
            pattern.mentions(meta) && held != Held::Value(part.slot)
        };
        let metas = known.iter().copied().filter(bears).collect();
        self.detour(scope, metas, Some(part), is_grammar, next)
    }

    pub fn note_redex(&mut self, split: &'a Pattern) {
        if let Some(probing) = self.probing.as_mut().filter(|own| own.component.is_some()) {
            probing.split = Some(split);
        }
    }

    fn come_to(&mut self, passed: usize, component: Option<(&'a Pattern, usize)>) {
        if let Some(probing) = &mut self.probing {
            (probing.passed, probing.component) = (passed, component);
            probing.has_form = component.is_none();
        }
    }

    fn detour(
        &mut self,
        scope: &Scope<'a>,
        mut metas: Vec<(MetaId, Held)>,
        part: Option<Part<'a>>,
        is_grammar: bool,
        next: Target,
    ) -> Target {
        let label = self.label();
        let probing = self.probing.as_mut().expect("only a probe pauses at a failure");
        let is_in_redex = part.is_some_and(|part| part.is_in_redex);
        probing.tests += 1;
        probing.has_form |= is_grammar;
        let miss = Miss {
            passed: probing.passed,
            tests: probing.tests,
            has_form: probing.has_form,
            part: part.map(|part| (part.slot, part.pattern.span)),
            is_in_redex,
            grammar: part.filter(|_| is_grammar).map(|part| meta_of(part.pattern)),
        };
        metas.truncate(MAX_SAID);
        let pause = Pause { rule: probing.rule, metas, redex: scope.redex, miss: Some(miss) };
        probing.misses.push((label, pause, next));
        label
    }

    fn pause(&mut self, pause: Pause, next: Target) {
        let outcome = self.program.pauses.len() as u32;
        self.program.pauses.push(pause);
        self.emit(Op::Done { outcome, values: Box::default() }, self.entry);
        self.emit(Op::Jump(next), self.entry);
    }

    /// A routine that fails unless the component of this number matches.
    fn alone(&mut self, pattern: &'a Pattern, component: u32) -> Routine {
        self.routine(self.table.header.components.len(), |own, none| {
            own.pattern(pattern, Slot(component), &mut Scope::default(), none);
            own.emit(Op::Done { outcome: 0, values: Box::default() }, own.entry);
        })
    }
}
