//! Why a transition fires, why a run has ended, and what a fault was.

use super::compile::Held;
use super::compile::probes::{MAX_SAID, Pause};
use super::execute::Fault;
use super::execute::pauses::Pauses;
use super::heap::cell::Val;
use super::ops::Site;
use super::rules::{FileMachine, Halt};
use super::table::MetaId;
use crate::machine::Detail;
use crate::syntax::line_column;

/// The nodes and the columns of a value in a sentence.
const BUDGET: usize = 16;
const WIDTH: usize = 40;

impl FileMachine {
    pub(super) fn explanation(&self) -> String {
        match self.halt() {
            Some(Halt::Final) => "No transition applies, and the state is final.".to_owned(),
            Some(Halt::Stuck) => match self.stuck_part() {
                Some(part) => format!(
                    "The term is stuck at {}: no rule applies to that, and it is not final.",
                    self.quoted(part)
                ),
                None => "No transition applies, and no `final:` matches the state.".to_owned(),
            },
            Some(Halt::Fault(fault) | Halt::Overflow(fault)) => fault.clone(),
            None => self.coming_in_words().unwrap_or_default(),
        }
    }

    fn coming_in_words(&self) -> Option<String> {
        let (mut own, mut pauses) = (self.clone(), Pauses::of_redexes(&self.file.program));
        let pause = pauses.chosen(&mut own.executor, self.chosen).ok()??;
        let (rule, values) = (&self.file.table.transitions[pause.rule], own.bound_at(pause));
        let value = |meta: MetaId| {
            let found = values.iter().find(|known| known.0 == meta);
            own.say(found.expect("a rule that applies binds all that it explains").1)
        };
        let said = rule.explain(value).unwrap_or_else(|| {
            let is_said = |&(meta, _): &(MetaId, Val)| {
                pause.redex.is_none_or(|walk| !pause.metas.contains(&(meta, Held::Context(walk))))
            };
            let values = values.iter().copied().filter(is_said).take(MAX_SAID);
            let redex = own.executor.hole(pause).map(|redex| format!(" to {}", own.quoted(redex)));
            let (redex, values) = (redex.unwrap_or_default(), own.with_values(", with ", values));
            format!("`{}` applies{redex}{values}.", rule.name)
        });
        Some(if self.chosen.is_some() {
            said + " This redex was chosen with `reduce`."
        } else {
            said
        })
    }

    /// The metavariables of the pause at which it stands, component by component.
    pub(super) fn bound_at(&mut self, pause: &Pause) -> Vec<(MetaId, Val)> {
        let program = &self.file.program;
        let order = program.probes[pause.rule].metas.iter();
        let metas = order.filter_map(|&meta| pause.metas.iter().find(|own| own.0 == meta));
        metas.map(|&(meta, held)| (meta, self.executor.held(program, held))).collect()
    }

    /// `x = f, e = ε` after `opening`, or nothing if there are no values.
    pub(super) fn with_values(
        &self,
        opening: &str,
        values: impl IntoIterator<Item = (MetaId, Val)>,
    ) -> String {
        values.into_iter().fold(String::new(), |said, (meta, value)| {
            let before = if said.is_empty() { opening } else { ", " };
            format!("{said}{before}{} = {}", self.file.table.meta(meta).name, self.say(value))
        })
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

    pub(super) fn say(&self, value: Val) -> String {
        let detail = Detail { budget: BUDGET, in_context: true, ..Detail::BRIEF };
        self.text_of(value, detail).clip(WIDTH, "…").to_string()
    }

    /// Between backquotes, where a term needs no parentheses.
    pub(super) fn quoted(&self, value: Val) -> String {
        match self.heap().get(value).is_term() {
            true => format!("`{}`", self.sketch(value, BUDGET, true, false).clipped(WIDTH)),
            false => format!("`{}`", self.say(value)),
        }
    }
}
