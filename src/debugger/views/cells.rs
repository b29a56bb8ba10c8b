//! A state as one line of text a pane, as the papers' tables and `state` print it.

use crate::machine::{Detail, Item, KindId, Machine, PaneId, Spec};
use crate::text::{Listed, Role, Sort, Text, to_ascii};
use serde_json::{Map, Value, json};

use crate::engine::{Moment, Position};

impl Moment {
    pub fn json(&self, ascii: bool) -> Value {
        state_json(&self.spec, &*self.machine, self.position, self.last(), ascii)
    }
}

/// A whole pane, as far as the budget goes.
pub(crate) fn cell(spec: &Spec, machine: &dyn Machine, pane: PaneId, detail: Detail) -> Text {
    let Some(separator) = spec.pane(pane).separator else {
        return machine.text(pane, detail);
    };
    let mut text = Text::default();
    for index in (0..machine.length(pane)).rev() {
        if text.len() > 2 * detail.budget {
            text.push("…", Role::Faint);
            break;
        }
        text.append(machine.entry(Item { pane, index }, detail).text.marked(Sort::Term));
        text.push(if index > 0 { separator } else { "" }, Role::Plain);
    }
    if text.is_empty() { Text::plain("ε") } else { text.marked(Sort::List(Listed::Pane)) }
}

/// `{"step":N,"last":KIND or null,"panes":{…}}`
pub(crate) fn state_json(
    spec: &Spec,
    machine: &dyn Machine,
    at: Position,
    last: Option<KindId>,
    ascii: bool,
) -> Value {
    let detail = Detail { budget: 10_000, fold: false, ..Detail::BRIEF };
    let spell = |text: &str| Value::from(if ascii { to_ascii(text) } else { text.to_owned() });
    let pane = |(pane, own): (PaneId, &crate::machine::Pane)| {
        (own.name.to_string(), spell(&cell(spec, machine, pane, detail).to_string()))
    };
    let panes: Map<String, Value> = spec.all_panes().map(pane).collect();
    let mut state =
        json!({"step": at.step, "last": last.map(|kind| &spec.kind(kind).name), "panes": panes});
    if let Some((symbol, _)) = machine.phase() {
        state["phase"] = spell(symbol);
    }
    if let Some(inside) = at.inside {
        state["inside"] = inside.into();
    }
    state
}
