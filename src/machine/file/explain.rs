//! Why a transition fires, why one does not, and what a fault was.

use super::cell::Val;
use super::execute::{Fault, MAX_CALLS};
use super::ops::Site;
use super::rules::{FileMachine, Halt};
use super::table::{Head, MetaId, Pattern, PatternKind, Rule, Table};
use crate::machine::why::Nearness;
use crate::machine::{Detail, KindId, Machine, Obstacle};
use crate::syntax::line_column;

/// How far a transition gets on a state, with a machine whose heap has its metavariables' values.
struct Attempt {
    machine: FileMachine,
    /// Its place among the transitions.
    index: usize,
    /// How many of its components and conditions hold.
    passed: usize,
    values: Vec<Val>,
}

impl FileMachine {
    pub(super) fn explanation(&self) -> String {
        match self.halt() {
            Some(Halt::Final) => {
                return "No transition applies, and the state is final.".to_owned();
            }
            Some(Halt::Stuck) => {
                return "No transition applies, and no `final:` matches the state.".to_owned();
            }
            Some(Halt::Fault(fault)) => return fault.clone(),
            None => {}
        }
        let kind = self.clone().step();
        let mut attempts = kind.into_iter().flat_map(|kind| self.attempts(kind));
        let Some(attempt) = attempts.find(Attempt::applies) else { return String::new() };
        let rule = attempt.rule();
        rule.explain(|meta| attempt.value(meta)).unwrap_or_else(|| {
            format!("`{}` applies{}.", rule.name, attempt.bound(", with ", |_| true))
        })
    }

    /// Of the transitions of this name, the one that applies, or else the first that comes nearest.
    pub(super) fn obstacle(&self, kind: KindId) -> Option<Obstacle> {
        let ranked = self.attempts(kind).map(|attempt| (self.nearness(&attempt), attempt));
        let (nearness, attempt) = ranked
            .min_by_key(|(nearness, attempt)| std::cmp::Reverse((attempt.applies(), *nearness)))?;
        let (table, rule, passed) = (&self.file.table, attempt.rule(), attempt.passed);
        let reason = match rule.left.get(passed) {
            Some(pattern) => format!(
                "the {} is {}, which does not match {}{}",
                table.header.components[passed],
                self.say(self.state()[passed]),
                table.quote(pattern.span),
                attempt.bound(" with ", |meta| pattern.mentions(meta))
            ),
            None if attempt.applies() => {
                let first = self.clone().step().filter(|&first| first != kind)?;
                format!(
                    "it matches, but {} comes before it in the file",
                    self.file.spec.kind(first).name
                )
            }
            None => {
                let condition = &rule.conditions[passed - rule.left.len()];
                let bound = attempt.bound(", with ", |meta| condition.test.mentions(meta));
                format!("{} does not hold{bound}", table.quote(condition.span))
            }
        };
        Some(Obstacle { reason, nearness })
    }

    fn nearness(&self, attempt: &Attempt) -> Nearness {
        let (table, mut machine) = (&self.file.table, self.clone());
        let mut nearness =
            Nearness { is_in_phase: true, passed: attempt.passed, ..Nearness::default() };
        let routines = &self.file.program.probes[attempt.index].components;
        for (index, (pattern, &routine)) in attempt.rule().left.iter().zip(routines).enumerate() {
            if matches!(machine.evaluate(routine, MAX_CALLS), Ok(Some(_))) {
                nearness.matched += 1;
                nearness.telling += usize::from(!table.matches_anything(pattern));
            } else if table.is_phase(index) {
                nearness.is_in_phase = false;
            }
        }
        nearness
    }

    pub(super) fn describe(&self, fault: &Fault) -> String {
        let (table, Site { entry, part }) =
            (&self.file.table, self.file.program.sites[fault.at.index()]);
        let values: Vec<String> =
            fault.values.iter().take(6).map(|&value| self.say(value)).collect();
        let (name, line) =
            (entry.of(&table.code).trim_end_matches('*'), line_column(&table.code, part.start).0);
        let values = if values.is_empty() {
            String::new()
        } else {
            format!(", given {}", values.join(" and "))
        };
        format!(
            "In `{name}`, on line {line} of {}, `{}` {}{values}.",
            self.file.name,
            table.quote(part),
            fault.what
        )
    }

    fn attempts(&self, kind: KindId) -> impl Iterator<Item = Attempt> {
        self.file.table.rules_of(kind).filter_map(|(index, _)| {
            let mut machine = self.clone();
            // Once the run has met a fault, its conditions are not tried at length again.
            let max_calls =
                if matches!(self.halt(), Some(Halt::Fault(_))) { 10_000 } else { MAX_CALLS };
            let (passed, values) =
                machine.evaluate(self.file.program.probes[index].routine, max_calls).ok()??;
            Some(Attempt { machine, index, passed: passed as usize, values })
        })
    }

    fn say(&self, value: Val) -> String {
        let detail = Detail { budget: 16, in_context: true, ..Detail::BRIEF };
        self.text_of(value, detail).clip(40, "…").to_string()
    }
}

impl Table {
    fn matches_anything(&self, pattern: &Pattern) -> bool {
        match pattern.kind {
            PatternKind::Any => true,
            PatternKind::Meta(meta) => !self.meta(meta).is_variable,
            _ => false,
        }
    }

    /// Whether the transitions ask nothing of this component but that it is some word or symbol.
    fn is_phase(&self, component: usize) -> bool {
        self.transitions.iter().map(|rule| &rule.left[component]).all(|pattern| {
            matches!(&pattern.kind, PatternKind::Build(Head::Constructor(_), of) if of.is_empty())
                || self.matches_anything(pattern)
        })
    }
}

impl Attempt {
    fn rule(&self) -> &Rule {
        &self.machine.file.table.transitions[self.index]
    }

    fn applies(&self) -> bool {
        self.passed == self.rule().left.len() + self.rule().conditions.len()
    }

    fn metas(&self) -> impl Iterator<Item = (MetaId, Val)> {
        let metas = &self.machine.file.program.probes[self.index].metas;
        metas.iter().copied().zip(self.values.iter().copied())
    }

    fn value(&self, meta: MetaId) -> String {
        let found = self.metas().find(|known| known.0 == meta);
        self.machine.say(found.expect("a rule that applies binds all that it explains").1)
    }

    /// `x = f, e = ε` after `opening`, or nothing if none of the wanted is bound.
    fn bound(&self, opening: &str, is_wanted: impl Fn(MetaId) -> bool) -> String {
        let (machine, mut said) = (&self.machine, String::new());
        for (meta, value) in self.metas().filter(|&(meta, _)| is_wanted(meta)).take(8) {
            said += if said.is_empty() { opening } else { ", " };
            said += &format!("{} = {}", machine.file.table.meta(meta).name, machine.say(value));
        }
        said
    }
}
