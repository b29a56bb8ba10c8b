//! What one user has done to the screen alone, and where the last picture put things.

use super::Scale;
use super::panels::KeptHistory;
use crate::debugger::{Look, Slot};
use crate::engine::{Moment, Position};
use crate::machine::Spec;
use crate::syntax::NodeId;
use crate::text::Text;
use ratatui::layout::Rect;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Default)]
pub(crate) struct View {
    pub active: Option<Slot>,
    /// A subterm of the input that Code shows in place of the state.
    pub light: Option<NodeId>,
    pub areas: Vec<(Slot, Rect)>,
    /// The timelines that a click seeks on. The bar at the bottom is first.
    pub scales: Vec<Scale>,
    /// The transitions listed, each with its row, and whether it is the selected one.
    pub steps: Vec<(Rect, Position, bool)>,
    /// In a list, the selected entry; elsewhere, lines away from the focus. A step resets them.
    scrolls: FxHashMap<Slot, i64>,
    moment: Option<Rc<Moment>>,
    pub(super) answer: Option<Option<Text>>,
    pub(super) history: Option<KeptHistory>,
}

impl View {
    pub fn scroll(&mut self, slot: Slot) -> &mut i64 {
        self.scrolls.entry(slot).or_default()
    }

    /// The pane that the keys act on.
    pub fn current(&self, look: &Look, spec: &Spec) -> Slot {
        let zoomed = look.zoom.as_deref().and_then(|name| Slot::named(name, spec));
        let active = self.active.filter(|&slot| Slot::named(slot.name(spec), spec) == Some(slot));
        zoomed.or(active).unwrap_or(if look.panel.is_some() { Slot::Panel } else { Slot::CODE })
    }

    pub(super) fn begin(&mut self, moment: &Rc<Moment>) {
        if !self.moment.replace(moment.clone()).is_some_and(|last| Rc::ptr_eq(&last, moment)) {
            self.scrolls.clear();
            self.answer = None;
        }
        self.scales.clear();
        self.steps.clear();
    }
}
