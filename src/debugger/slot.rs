//! The framed parts of the screen, by the names that `zoom` takes.

use crate::machine::{PaneId, Spec};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Slot {
    Pane(PaneId),
    Transitions,
    Rule,
    Panel,
}

impl Slot {
    pub const CODE: Slot = Slot::Pane(PaneId::CODE);

    pub fn all(spec: &Spec) -> impl Iterator<Item = (Slot, &str)> {
        let fixed =
            [(Slot::Transitions, "transitions"), (Slot::Rule, "rule"), (Slot::Panel, "panel")];
        spec.all_panes().map(|(id, pane)| (Slot::Pane(id), &*pane.name)).chain(fixed)
    }

    pub fn named(name: &str, spec: &Spec) -> Option<Slot> {
        Slot::all(spec).find(|known| known.1 == name).map(|known| known.0)
    }

    /// Empty for a pane that this machine lacks.
    pub fn name(self, spec: &Spec) -> &str {
        Slot::all(spec).find(|known| known.0 == self).map_or("", |known| known.1)
    }
}
