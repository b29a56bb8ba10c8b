//! Breakpoints and watches. They are kept as the user gave them, so they outlive a change of term
//! or of machine, and sleep while they do not apply.

use super::CommandError;
use super::views::calls::entries;
use crate::engine::condition::{self, Condition, Operand};
use crate::engine::{Places, StopPoint, Watch};
use crate::machine::Spec;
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

impl Breakpoint {
    /// From the words after `break`, or after `watch`.
    pub(super) fn parse(
        id: u32,
        words: &str,
        watch: bool,
        spec: &Spec,
        input: &Input,
    ) -> Result<Breakpoint, CommandError> {
        let padded = format!(" {words} ");
        let (trigger, condition) = match padded.split_once(" if ") {
            Some((trigger, condition)) => (trigger.trim(), Some(condition.trim().to_owned())),
            None => (words, None),
        };
        let on = match trigger.split_once(' ').unwrap_or((trigger, "")) {
            _ if watch => Trigger::Watch(trigger.to_owned()),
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
        Ok(Breakpoint { id, enabled: true, on, condition })
    }

    pub(super) fn test(&self, spec: &Spec, input: &Input) -> Result<StopPoint, CommandError> {
        let mut test = StopPoint { id: self.id, kinds: spec.steps(), ..StopPoint::default() };
        match &self.on {
            Trigger::Kinds(list) => test.kinds = condition::kinds(list, spec)?,
            Trigger::At(span) => {
                let found = input
                    .subterm_at(*span)
                    .ok_or_else(|| CommandError::new("no subterm stands there"))?;
                test.places = Some(Places { nodes: found.1.into(), on_entry: false });
            }
            Trigger::Call(name) => test.places = Some(entries(input, Some(name))?),
            Trigger::Watch(metric) => {
                test.watch = Some(Watch { operand: Operand::parse(metric, spec)?, rises_to: None })
            }
            Trigger::Every => {}
        }
        if let Some(text) = &self.condition {
            test.condition = Condition::parse(text, spec)?;
        }
        Ok(test)
    }

    pub fn describe(&self, input: &Input) -> String {
        let trigger = match &self.on {
            Trigger::Kinds(list) => list.clone(),
            Trigger::At(span) => format!(
                "at {} `{}`",
                input.locate(*span),
                excerpt(span.of(&input.text)).replace('\n', " ")
            ),
            Trigger::Call(name) => format!("call {name}"),
            Trigger::Watch(metric) => format!("watch {metric}"),
            Trigger::Every => String::new(),
        };
        match &self.condition {
            Some(condition) => format!("{trigger} if {condition}").trim_start().to_owned(),
            None => trigger,
        }
    }

    /// Moves a place along with its text, which has been edited between a common start and end.
    pub(super) fn follow_edit(&mut self, old: &str, new: &str) {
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

/// `LINE:COL`, or `LINE:COL-LINE:COL`.
fn subterm(place: &str, input: &Input) -> Result<Span, CommandError> {
    let character = |text: &str| {
        let (line, column) = text.split_once(':')?;
        Some(input.character(line.trim().parse().ok()?, column.trim().parse().ok()?))
    };
    let (from, to) = place.split_once('-').unwrap_or((place, place));
    let (from, to) = character(from)
        .zip(character(to))
        .ok_or_else(|| CommandError::new("expected a place: break at LINE:COL"))?;
    let found = from.zip(to).and_then(|(from, to)| {
        input.subterm_at(Span { start: from.start.min(to.start), end: from.end.max(to.end) })
    });
    found.map(|found| found.0).ok_or_else(|| {
        CommandError::new(format!("no subterm of this run stands at {}", excerpt(place)))
    })
}
