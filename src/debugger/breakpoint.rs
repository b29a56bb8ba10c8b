//! Breakpoints and watches. They are kept as the user gave them, so they outlive a change of term
//! or of machine, and sleep while they do not apply.

use super::views::calls::entries;
use super::{CommandError, Loaded, lines, predicate};
use crate::engine::condition::{self, Condition};
use crate::engine::{Places, Quantity, StopPoint, StopSet, Watch};
use crate::machine::{KindSet, Spec};
use crate::syntax::{Input, Span, normalise};
use crate::text::excerpt;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Breakpoint {
    pub id: u32,
    pub enabled: bool,
    pub on: Trigger,
    #[serde(rename = "if", default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// Whether its place is the whole line that the span starts on.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub line: bool,
    /// Whether its first stop deletes it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub temporary: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Trigger {
    Kinds(String),
    /// A subterm, by its bytes in the source.
    At(Span),
    /// A definition, by its name.
    Call(String),
    Watch(String),
    Every,
}

/// The command that sets a breakpoint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setter {
    Break,
    /// `tbreak` or `until`.
    Once,
    Watch,
}

/// A debugger's breakpoints, and the tests that they come to on its term and machine.
#[derive(Default)]
pub(super) struct Breakpoints {
    all: Vec<Breakpoint>,
    /// The last number given out. None is used twice.
    numbered: u32,
    /// One for each breakpoint that applies.
    tests: Vec<StopPoint>,
}

impl Breakpoints {
    /// Far more than anyone reads, and few enough that a shared account stays quick.
    const MAX: usize = 200;

    pub fn new(all: Vec<Breakpoint>, numbered: u32, spec: &Spec, loaded: &Loaded) -> Breakpoints {
        let tests =
            all.iter().filter_map(|breakpoint| breakpoint.test(spec, loaded).ok()).collect();
        Breakpoints { all, numbered, tests }
    }

    /// These breakpoints in another run. Places follow an edit, and are dropped with their file.
    pub fn carried(mut self, old: &Loaded, new: &Loaded, spec: &Spec) -> Breakpoints {
        if old.source.name == new.source.name {
            self.all.iter_mut().for_each(|own| own.follow_edit(&old.input.text, &new.input.text));
        } else {
            self.all.retain(|own| !matches!(own.on, Trigger::At(_)));
        }
        // The old tests hold a flag for each node, so they go before the new ones are made.
        self.tests.clear();
        Breakpoints::new(self.all, self.numbered, spec, new)
    }

    pub fn all(&self) -> &[Breakpoint] {
        &self.all
    }

    pub fn numbered(&self) -> u32 {
        self.numbered
    }

    /// Sets one, from the words after `break`, or after `watch`.
    pub fn add(
        &mut self,
        words: &str,
        setter: Setter,
        spec: &Spec,
        loaded: &Loaded,
    ) -> Result<&Breakpoint, CommandError> {
        if self.all.len() >= Breakpoints::MAX {
            let most = Breakpoints::MAX;
            return Err(CommandError::new(format!("the limit is {most} breakpoints; delete some")));
        }
        let id = self.numbered.saturating_add(1);
        let breakpoint = Breakpoint::parse(id, words, setter, spec, &loaded.input)?;
        self.tests.push(breakpoint.test(spec, loaded)?);
        self.numbered = id;
        self.all.push(breakpoint);
        Ok(&self.all[self.all.len() - 1])
    }

    pub fn delete(&mut self, ids: &[u32]) {
        self.all.retain(|breakpoint| !ids.contains(&breakpoint.id));
        self.tests.retain(|test| !ids.contains(&test.id));
    }

    pub fn switch(&mut self, ids: &[u32], enabled: bool) {
        self.all
            .iter_mut()
            .filter(|own| ids.contains(&own.id))
            .for_each(|own| own.enabled = enabled);
    }

    /// `None` while the breakpoint does not apply.
    pub fn test(&self, id: u32) -> Option<&StopPoint> {
        self.tests.iter().find(|test| test.id == id)
    }

    /// Where the enabled ones stop a motion.
    pub fn stop_set(&self, spec: &Spec) -> StopSet {
        self.stop_set_with(None, spec)
    }

    /// As `stop_set`, and at the goal of a motion.
    pub fn stop_set_with(&self, goal: Option<StopPoint>, spec: &Spec) -> StopSet {
        let mut enabled: Vec<&Breakpoint> = self.all.iter().filter(|own| own.enabled).collect();
        // A stop is put down to the first that fires, and must use up a temporary one.
        enabled.sort_by_key(|own| !own.temporary);
        let tests = enabled.into_iter().filter_map(|own| self.test(own.id)).cloned();
        StopSet::new(tests.chain(goal).collect(), spec)
    }

    /// The kinds that an enabled breakpoint names, whatever its condition.
    pub fn kinds(&self) -> KindSet {
        let on_kinds =
            self.all.iter().filter(|own| own.enabled && matches!(own.on, Trigger::Kinds(_)));
        let tests = on_kinds.filter_map(|own| self.test(own.id));
        tests.fold(KindSet::default(), |all, test| all.or(test.kinds))
    }
}

impl Breakpoint {
    pub(super) fn parse(
        id: u32,
        words: &str,
        setter: Setter,
        spec: &Spec,
        input: &Input,
    ) -> Result<Breakpoint, CommandError> {
        let padded = format!(" {words} ");
        let (trigger, condition) = match padded.split_once(" if ") {
            Some((trigger, condition)) => (trigger.trim(), Some(condition.trim().to_owned())),
            None => (words, None),
        };
        let (first, rest) = trigger.split_once(' ').unwrap_or((trigger, ""));
        let line: Option<u64> = match (first, setter) {
            (_, Setter::Watch) => None,
            ("at", _) => rest.trim().parse().ok(),
            _ if !spec.named(trigger).is_empty() => None,
            // `break 4` is the call of that numeral, in a term that has it.
            (_, Setter::Break) if entries(input, Some(trigger)).is_ok() => None,
            _ => trigger.parse().ok(),
        };
        let on = match (first, rest) {
            _ if setter == Setter::Watch => Trigger::Watch(trigger.to_owned()),
            _ if let Some(line) = line => Trigger::At(lines::with_code(line, input)?),
            ("", _) => Trigger::Every,
            ("at", place) => Trigger::At(subterm(place.trim(), input)?),
            ("call", name) if !name.is_empty() => Trigger::Call(normalise(name.trim())),
            (name, "")
                if spec.named(name).is_empty()
                    && entries(input, Some(&normalise(name))).is_ok() =>
            {
                Trigger::Call(normalise(name))
            }
            _ => Trigger::Kinds(trigger.to_owned()),
        };
        let (line, temporary) = (line.is_some(), setter == Setter::Once);
        Ok(Breakpoint { id, enabled: true, on, condition, line, temporary })
    }

    pub(super) fn test(&self, spec: &Spec, loaded: &Loaded) -> Result<StopPoint, CommandError> {
        let input = &*loaded.input;
        let mut test = StopPoint { id: self.id, kinds: spec.steps(), ..StopPoint::default() };
        match &self.on {
            Trigger::Kinds(list) => test.kinds = condition::kinds(list, spec)?,
            Trigger::At(span) if self.line => {
                let line = lines::with_code(lines::number(*span, input) as u64, input)?;
                // A calculus goes from redex to redex, and may never be on a line's whole term.
                test.places = Some(lines::places(line.start..line.end, !spec.is_calculus, input));
            }
            Trigger::At(span) => {
                let found = input
                    .subterm_at(*span)
                    .ok_or_else(|| CommandError::new("no subterm stands there"))?;
                test.places = Some(Places { nodes: found.1.into(), on_entry: false });
            }
            Trigger::Call(name) => test.places = Some(entries(input, Some(name))?),
            Trigger::Watch(metric) => {
                test.watch =
                    Some(Watch { quantity: Quantity::parse(metric, spec)?, rises_to: None })
            }
            Trigger::Every => {}
        }
        if let Some(text) = &self.condition {
            let read = |part: &str| predicate::read(part, test.places.as_ref(), loaded);
            test.condition = Condition::parse_with(text, spec, &read)?;
        }
        Ok(test)
    }

    pub fn describe(&self, input: &Input) -> String {
        let trigger = match &self.on {
            Trigger::Kinds(list) => list.clone(),
            Trigger::At(span) if self.line => format!("at line {}", lines::number(*span, input)),
            Trigger::At(span) => format!(
                "at {} `{}`",
                input.locate(*span),
                excerpt(span.of(&input.text)).replace('\n', " ")
            ),
            Trigger::Call(name) => format!("call {name}"),
            Trigger::Watch(metric) => format!("watch {metric}"),
            Trigger::Every => String::new(),
        };
        let condition = self.condition.as_ref().map(|text| format!(" if {text}"));
        let once = if self.temporary { ", once" } else { "" };
        format!("{trigger}{}{once}", condition.unwrap_or_default()).trim_start().to_owned()
    }

    /// Moves a place along with its text, which has been edited between a common start and end.
    fn follow_edit(&mut self, old: &str, new: &str) {
        let Trigger::At(span) = &mut self.on else { return };
        let start = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let ends = old.bytes().rev().zip(new.bytes().rev()).take_while(|(a, b)| a == b).count();
        let (first, last) = (span.start as usize, span.end as usize);
        let shifted = |byte: usize| (byte + new.len()).saturating_sub(old.len());
        let kept_end = ends.min(old.len().min(new.len()) - start);
        *span = match (last <= start, first + ends >= old.len()) {
            (true, _) => *span,
            (_, true) => Span::new(shifted(first), shifted(last)),
            _ => Span::new(first.min(start), shifted(last).max(new.len() - kept_end)),
        };
    }
}

/// Stops a motion at a step of any kind that passes the rest of `test`.
pub(super) fn stop_at_any_step(test: StopPoint, spec: &Spec) -> StopSet {
    StopSet::new(vec![StopPoint { kinds: spec.steps(), ..test }], spec)
}

/// `LINE:COL`, or `LINE:COL-LINE:COL`.
pub(super) fn subterm(place: &str, input: &Input) -> Result<Span, CommandError> {
    let character = |text: &str| {
        let (line, column) = text.split_once(':')?;
        Some(input.character(line.trim().parse().ok()?, column.trim().parse().ok()?))
    };
    let (from, to) = place.split_once('-').unwrap_or((place, place));
    let (from, to) = character(from)
        .zip(character(to))
        .ok_or_else(|| CommandError::new("expected a place: LINE:COL, or for `break at` a LINE"))?;
    let found = from.zip(to).and_then(|(from, to)| {
        input.subterm_at(Span { start: from.start.min(to.start), end: from.end.max(to.end) })
    });
    found.map(|found| found.0).ok_or_else(|| {
        CommandError::new(format!("no subterm of this run stands at {}", excerpt(place)))
    })
}
