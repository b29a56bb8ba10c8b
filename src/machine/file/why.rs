//! What keeps a transition from firing. Of its splits, it is the nearest that is told of.

use super::compile::probes::{FirstSplit, Miss, Pause};
use super::execute::MAX_CALLS;
use super::execute::pauses::Pauses;
use super::heap::cell::Val;
use super::ops::Routine;
use super::rules::{FileMachine, Halt};
use super::table::{Head, MetaId, Pattern, PatternKind, Table};
use crate::machine::why::Nearness;
use crate::machine::{KindId, Obstacle};
use rustc_hash::FxHashSet;

/// So many subterms are looked at for one that has the form of a rule.
const MAX_SUBTERMS: usize = 100_000;
/// A grammar of up to so many characters is quoted.
const MAX_QUOTED: usize = 48;

/// How far a transition gets on a state.
struct Attempt<'a> {
    /// It stands at `pause`.
    machine: FileMachine,
    pause: &'a Pause,
    /// What has been in the hole of the rule's first split.
    holes: FxHashSet<Val>,
    /// Whether it gets anywhere in the part at which the term is stuck.
    is_at_stuck_part: bool,
}

impl FileMachine {
    /// Of the transitions of this name, the one that applies, or else the first that comes nearest.
    pub(super) fn obstacle(&self, kind: KindId) -> Option<Obstacle> {
        let stuck = matches!(self.halt(), Some(Halt::Stuck)).then(|| self.stuck_part()).flatten();
        let attempts = self.file.table.rules_of(kind).filter_map(|own| self.attempt(own.0, stuck));
        let ranked = attempts.map(|attempt| (self.nearness(&attempt), attempt));
        let (nearness, attempt) = ranked.min_by_key(|(nearness, attempt)| {
            std::cmp::Reverse((attempt.pause.miss.is_none(), *nearness))
        })?;
        let reason = match attempt.pause.miss {
            Some(miss) => attempt.reason(miss),
            None => {
                let first =
                    &self.file.spec.kind(self.coming_kind().filter(|&own| own != kind)?).name;
                match self.chosen {
                    Some(_) => format!("it matches, but {first} was chosen with `reduce`"),
                    None => format!("it matches, but {first} comes before it in the file"),
                }
            }
        };
        Some(Obstacle { reason, nearness })
    }

    /// In a calculus, the last part that a context can hold and that would not be final by itself.
    /// Then all that a context can hold inside it is final.
    pub(super) fn stuck_part(&self) -> Option<Val> {
        let program = &self.file.program;
        let probe =
            program.probes.iter().find(|own| own.split.is_some() && self.state().len() == 1)?;
        let (mut own, mut holes) = (self.clone(), Vec::new());
        let mut pauses = Pauses::of(program, probe.routine, MAX_CALLS);
        while let Some(pause) = pauses.next(&mut own.executor).ok()? {
            holes.extend(own.executor.hole(pause).filter(|hole| holes.last() != Some(hole)));
        }
        let most = own.executor.work + MAX_CALLS;
        for hole in holes.into_iter().rev().filter(|_| !self.file.table.finals.is_empty()) {
            if !own.takes(program.finals, hole, most)? {
                return Some(hole);
            }
        }
        None
    }

    /// Whether a routine matches a value as its first argument, which changes the state. `None`
    /// after a fault, or once the work has come to `most`.
    fn takes(&mut self, routine: Routine, value: Val, most: u64) -> Option<bool> {
        self.executor.slots[0] = value;
        let done = self.executor.run(&self.file.program, routine, MAX_CALLS).ok()?;
        (self.executor.work < most).then_some(done.is_some())
    }

    fn attempt(&self, rule: usize, stuck: Option<Val>) -> Option<Attempt<'_>> {
        let (program, mut holes) = (&self.file.program, FxHashSet::default());
        let start = || {
            let pauses = Pauses::of(program, program.probes[rule].routine, self.max_calls());
            (self.clone(), pauses)
        };
        let ((mut machine, mut pauses), mut best, mut is_at_stuck_part) = (start(), None, false);
        for number in 0.. {
            let Some(pause) = pauses.next(&mut machine.executor).ok()? else { break };
            let Some(miss) = pause.miss else {
                return Some(Attempt { machine, pause, holes, is_at_stuck_part });
            };
            let hole = machine.executor.hole(pause);
            let is_there = hole.is_some() && hole == stuck && !machine.is_at_head(pause, miss);
            holes.extend(hole);
            is_at_stuck_part |= is_there;
            // Of splits that get as far, a later one is often inside an earlier, and its cause.
            best = best.max(Some((miss.passed, miss.has_form, is_there, miss.tests, number)));
        }
        let ((mut machine, mut pauses), (.., number)) = (start(), best?);
        if let Some(before) = u32::checked_sub(number, 1) {
            pauses.nth(&mut machine.executor, before).ok()?;
        }
        machine.executor.has_divided_by_zero = false;
        let pause = pauses.next(&mut machine.executor).ok()??;
        Some(Attempt { machine, pause, holes, is_at_stuck_part })
    }

    /// Once the run has met a fault, its rules are not tried at length again.
    fn max_calls(&self) -> u64 {
        if matches!(self.halt(), Some(Halt::Fault(_))) { 10_000 } else { MAX_CALLS }
    }

    /// Whether it is the whole of what is in the hole that fails, and no part of it.
    fn is_at_head(&self, pause: &Pause, miss: Miss) -> bool {
        let part = miss.part.map(|(slot, _)| self.executor.slots[slot.index()]);
        miss.is_in_redex && part == self.executor.hole(pause)
    }

    fn nearness(&self, attempt: &Attempt<'_>) -> Nearness {
        let (table, mut machine) = (&self.file.table, self.clone());
        let (rule, probe) =
            (&table.transitions[attempt.pause.rule], &self.file.program.probes[attempt.pause.rule]);
        let all = rule.left.len() + rule.conditions.len();
        let (passed, tests) = attempt.pause.miss.map_or((all, 0), |miss| (miss.passed, miss.tests));
        let mut nearness = Nearness { is_in_phase: true, passed, telling: tests, matched: 0 };
        for (index, (pattern, &routine)) in rule.left.iter().zip(&probe.components).enumerate() {
            if matches!(machine.evaluate(routine, self.max_calls()), Ok(Some(_))) {
                let telling = pattern.walk().filter(|part| !table.matches_anything(part));
                nearness.matched += 1;
                nearness.telling += if index > passed { telling.count() } else { 0 };
            } else if table.is_phase(index) {
                nearness.is_in_phase = false;
            }
        }
        match attempt.is_at_stuck_part {
            true => Nearness { matched: rule.left.len(), telling: usize::MAX, ..nearness },
            false => nearness,
        }
    }
}

impl Attempt<'_> {
    fn reason(mut self, miss: Miss) -> String {
        let (file, pause) = (self.machine.file.clone(), self.pause);
        let (table, values) = (&file.table, self.machine.bound_at(pause));
        let (machine, rule) = (&self.machine, &table.transitions[pause.rule]);
        let within = machine.executor.hole(pause).map(|redex| machine.quoted(redex));
        let within = within.map(|redex| format!("in {redex}, ")).unwrap_or_default();
        let Some((slot, span)) = miss.part else {
            let condition = table.quote(rule.conditions[miss.passed - rule.left.len()].span);
            let cause = match machine.executor.has_divided_by_zero {
                true => ", since a division by 0 has no value".to_owned(),
                false => machine.with_values(", with ", values),
            };
            return format!("{within}{condition} does not hold{cause}");
        };
        let (part, with) =
            (machine.executor.slots[slot.index()], machine.with_values(" with ", values));
        let (name, whole) = (&table.header.components[miss.passed], machine.state()[miss.passed]);
        let is_no = miss.grammar.map(|meta| table.is_no(meta));
        let split = file.program.probes[pause.rule].split.as_ref().filter(|_| miss.is_in_redex);
        let (quoted, is_at_head) = (machine.quoted(part), machine.is_at_head(pause, miss));
        let Some(split) = split else {
            let (component, pattern) =
                (machine.say(whole), table.quote(rule.left[miss.passed].span));
            return match is_no {
                Some(is_no) if part == whole => format!("the {name} is {component}, which {is_no}"),
                Some(is_no) => format!("the {name} is {component}, in which {quoted} {is_no}"),
                None => format!("the {name} is {component}, which does not match {pattern}{with}"),
            };
        };
        if let Some(is_no) = is_no.filter(|_| !is_at_head) {
            return format!("{within}{quoted} {is_no}");
        }
        let (form, context) = (table.quote(split.inside), &table.meta(split.context).name);
        match self.elsewhere(split) {
            Ok(found) => {
                format!(
                    "{} matches {form}, but its place is no {context}",
                    self.machine.quoted(found)
                )
            }
            _ if !is_at_head => {
                format!("{within}{quoted} does not match {}{with}", table.quote(span))
            }
            Err(true) if with.is_empty() => format!("no part of the {name} matches {form}"),
            Err(_) => format!("no {context} in the {name} holds what matches {form}{with}"),
        }
    }

    /// The first subterm that matches the inside of the split, and that no context holds. If none
    /// is found, whether it is sure that nothing at all matches.
    fn elsewhere(&self, split: &FirstSplit) -> Result<Val, bool> {
        let (mut own, mut seen) = (self.machine.clone(), FxHashSet::default());
        let root = self.machine.executor.place(self.pause).map(|place| place.root);
        let (mut pending, mut is_sure) = (Vec::from_iter(root), true);
        let most = own.executor.work + MAX_CALLS;
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            match own.takes(split.routine, term, most).filter(|_| seen.len() <= MAX_SUBTERMS) {
                Some(true) if !self.holes.contains(&term) => return Ok(term),
                Some(matches) => is_sure &= !matches,
                None => return Err(false),
            }
            let (heap, cell) = (own.heap(), own.heap().get(term));
            let subterms = heap.layouts().subterms(cell.tag()).rev();
            pending.extend(subterms.map(|(index, _)| heap.part(cell, index)));
        }
        Err(is_sure)
    }
}

impl Table {
    pub fn matches_anything(&self, pattern: &Pattern) -> bool {
        match pattern.kind {
            PatternKind::Any => true,
            PatternKind::Meta(meta) => {
                !self.meta(meta).is_variable && self.meta(meta).grammar.is_none()
            }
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

    /// `is no n (n ::= int)`
    fn is_no(&self, meta: MetaId) -> String {
        let own = self.meta(meta);
        let alternatives = own.grammar.iter().flat_map(|&id| &self.grammar(id).alternatives);
        let all: Vec<String> = alternatives.map(|one| self.quote(one.pattern.span)).collect();
        match all.join(" | ") {
            long if long.chars().count() > MAX_QUOTED => format!("is no {}", own.name),
            short => format!("is no {0} ({0} ::= {short})", own.name),
        }
    }
}
