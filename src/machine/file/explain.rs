//! Why a transition fires, why one does not, and what a fault was.

use super::execute::{Fault, MAX_CALLS};
use super::heap::Val;
use super::parse::is_meta;
use super::rules::{Ending, FileMachine};
use crate::machine::{Detail, KindId, Machine, Obstacle};
use crate::syntax::line_column;

/// How far a transition gets on a state, with a machine whose heap has its metavariables' values.
struct Attempt {
    machine: FileMachine,
    rule: usize,
    passed: usize,
    values: Vec<Val>,
}

/// Each `{u}` of an explanation: where its metavariable starts, and that.
pub(super) fn references(explanation: &str) -> impl Iterator<Item = (usize, &str)> {
    let inside =
        |(at, _): (usize, &str)| Some((at + 1, explanation[at + 1..].split(['{', '}']).next()?));
    let is_closed = |&(at, name): &(usize, &str)| explanation[at + name.len()..].starts_with('}');
    explanation
        .match_indices('{')
        .filter_map(inside)
        .filter(is_closed)
        .filter(|(_, name)| is_meta(name))
}

impl FileMachine {
    pub(super) fn explanation(&self) -> String {
        match self.ending() {
            Some(Ending::Final) => {
                return "No transition applies, and the state is final.".to_owned();
            }
            Some(Ending::Stuck) => {
                return "No transition applies, and no `final:` matches the state.".to_owned();
            }
            Some(Ending::Fault(fault)) => return fault.clone(),
            None => {}
        }
        let (table, kind) = (&self.file.table, self.clone().step());
        let mut attempts = kind.into_iter().flat_map(|kind| self.attempts(kind));
        let Some(attempt) = attempts.find(Attempt::applies) else { return String::new() };
        let rule = &table.transitions[attempt.rule];
        let Some(text) = rule.explanation.map(|span| table.quote(span)) else {
            let bound = attempt.bound(|_| true);
            return format!(
                "`{}` applies{}{bound}.",
                rule.name,
                if bound.is_empty() { "" } else { ", with " }
            );
        };
        let (mut said, mut copied) = (String::new(), 0);
        for (at, name) in references(&text) {
            said.extend([&text[copied..at - 1], &attempt.value(name).unwrap_or_default()]);
            copied = at + name.len() + 1;
        }
        said + &text[copied..]
    }

    /// Of the transitions of this name, the one that gets furthest.
    pub(super) fn obstacle(&self, kind: KindId) -> Option<Obstacle> {
        let attempt = self.attempts(kind).reduce(|best, other| {
            if other.passed > best.passed && !best.applies() || other.applies() {
                other
            } else {
                best
            }
        })?;
        let (table, passed) = (&self.file.table, attempt.passed);
        let rule = &table.transitions[attempt.rule];
        let reason = match rule.left.get(passed) {
            Some(pattern) => {
                let bound =
                    attempt.bound(|name| pattern.walk().any(|part| part.meta() == Some(name)));
                let (component, value) =
                    (&table.components[passed], self.say(self.state()[passed]));
                format!(
                    "the {component} is {value}, which does not match {}{}{bound}",
                    table.quote(pattern.span),
                    if bound.is_empty() { "" } else { " with " }
                )
            }
            None if attempt.applies() => {
                let first = self.clone().step().filter(|&first| first != kind)?;
                format!(
                    "it matches, but {} comes before it in the file",
                    self.file.spec.kind(first).name
                )
            }
            None => {
                let condition = rule.conditions.get(passed - rule.left.len())?;
                let bound = attempt.bound(|name| {
                    condition
                        .left
                        .walk()
                        .chain(condition.right.walk())
                        .any(|part| part.meta() == Some(name))
                });
                format!(
                    "{} does not hold{}{bound}",
                    table.quote(condition.span),
                    if bound.is_empty() { "" } else { ", with " }
                )
            }
        };
        Some(Obstacle { reason, passed: passed as u32 })
    }

    pub(super) fn describe(&self, fault: &Fault) -> String {
        let (table, (entry, part)) = (&self.file.table, self.file.program.sites[fault.at as usize]);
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
        let (table, name) = (&self.file.table, &self.file.spec.kind(kind).name);
        let rules =
            (0..table.transitions.len()).filter(move |&rule| table.transitions[rule].name == *name);
        rules.filter_map(|rule| {
            let mut machine = self.clone();
            // Once the run has met a fault, its conditions are not tried at length again.
            let max_calls =
                if matches!(self.ending(), Some(Ending::Fault(_))) { 10_000 } else { MAX_CALLS };
            let (passed, values) =
                machine.evaluate(self.file.program.probes[rule].routine, max_calls).ok()??;
            Some(Attempt { machine, rule, passed: passed as usize, values })
        })
    }

    fn say(&self, value: Val) -> String {
        let detail = Detail { budget: 16, in_context: true, ..Detail::BRIEF };
        self.text_of(value, detail).clip(40, "…").to_string()
    }
}

impl Attempt {
    fn applies(&self) -> bool {
        let rule = &self.machine.file.table.transitions[self.rule];
        self.passed == rule.left.len() + rule.conditions.len()
    }

    fn metas(&self) -> impl Iterator<Item = (&String, &Val)> {
        self.machine.file.program.probes[self.rule].metas.iter().zip(&self.values)
    }

    fn value(&self, name: &str) -> Option<String> {
        self.metas().find(|meta| meta.0 == name).map(|(_, &value)| self.machine.say(value))
    }

    /// `x = f, e = ε`
    fn bound(&self, is_wanted: impl Fn(&str) -> bool) -> String {
        let wanted = self.metas().filter(|(name, _)| is_wanted(name)).take(8);
        wanted
            .map(|(name, &value)| format!("{name} = {}", self.machine.say(value)))
            .collect::<Vec<String>>()
            .join(", ")
    }
}
