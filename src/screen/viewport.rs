//! One user's screen: the view that it shows, and where its last picture put things.

use super::Scale;
use super::demand::Demand;
use super::panels::KeptHistory;
use crate::debugger::{Slot, View};
use crate::engine::{Moment, Position};
use crate::syntax::NodeId;
use crate::text::Text;
use ratatui::layout::Rect;
use std::rc::Rc;

#[derive(Default)]
pub(crate) struct Viewport {
    pub view: View,
    pub areas: Vec<(Slot, Rect)>,
    /// The timelines that a click seeks on. The bar at the bottom is first.
    pub scales: Vec<Scale>,
    /// The transitions listed, each with its row, and whether it is the selected one.
    pub steps: Vec<(Rect, Position, bool)>,
    /// The lines that a pager has room for.
    pub page_lines: usize,
    /// A subterm of the input that Code shows in place of the state.
    pub(super) light: Option<NodeId>,
    /// The answer of this moment, and whether it is spelled out.
    pub(super) answer: Option<(bool, Option<Text>)>,
    pub(super) history: Option<KeptHistory>,
    /// The panes' demands at this moment, and whether names were spelled out for them.
    pub(super) demands: Option<(bool, Vec<Demand>)>,
    moment: Option<Rc<Moment>>,
}

impl Viewport {
    pub fn scroll(&mut self, slot: Slot) -> &mut i64 {
        self.view.scroll(slot)
    }

    /// Takes over a view that was made at this moment.
    pub fn show(&mut self, view: View, moment: &Rc<Moment>) {
        self.begin(moment);
        self.view = view;
    }

    pub(super) fn begin(&mut self, moment: &Rc<Moment>) {
        if !self.moment.replace(moment.clone()).is_some_and(|last| Rc::ptr_eq(&last, moment)) {
            self.view.scrolls.clear();
            self.answer = None;
            self.demands = None;
        }
        self.scales.clear();
        self.steps.clear();
    }
}
