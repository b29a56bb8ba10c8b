//! One user's screen: the view that it shows, and where its last picture put things.

use super::Scale;
use super::demand::Survey;
use super::panels::KeptHistory;
use crate::debugger::{Search, Slot, View};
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
    pub(super) value: Option<Option<Text>>,
    pub(super) caveat: Option<Option<Text>>,
    /// The rows that a search has tried, if this frame is to go on with it; and if the next is.
    pub(super) searching: Option<u64>,
    pub(super) search_next: Option<u64>,
    pub(super) history: Option<KeptHistory>,
    pub(super) survey: Option<Survey>,
    moment: Option<Rc<Moment>>,
}

impl Viewport {
    pub fn scroll(&mut self, slot: Slot) -> &mut i64 {
        self.view.scroll(slot)
    }

    /// Has the next frame go to the next match. With no text, it needs a search to repeat.
    pub fn search(&mut self, slot: Slot, text: &str) -> Option<()> {
        let last = self.view.search.take();
        let text = if text.is_empty() { &last.as_ref()?.text } else { text }.to_owned();
        let same = last.filter(|last| last.slot == slot && last.text == text);
        let row = same.and_then(|last| last.row);
        self.view.search = Some(Search { slot, text, row, is_missing: false });
        self.search_next = Some(0);
        Some(())
    }

    /// Whether the last frame has left a search unfinished.
    pub fn is_searching(&self) -> bool {
        self.search_next.is_some_and(|tried| tried > 0)
    }

    /// Takes over a view that was made at this moment.
    pub fn show(&mut self, view: View, moment: &Rc<Moment>) {
        self.begin(moment);
        self.view = view;
    }

    pub(super) fn begin(&mut self, moment: &Rc<Moment>) {
        self.searching = self.search_next.take();
        if !self.moment.replace(moment.clone()).is_some_and(|last| Rc::ptr_eq(&last, moment)) {
            self.view.scrolls.clear();
            (self.answer, self.value, self.caveat) = (None, None, None);
            self.searching.take_if(|tried| *tried > 0);
            if let Some(search) = &mut self.view.search {
                (search.row, search.is_missing) = (None, false);
            }
        }
        self.scales.clear();
        self.steps.clear();
    }
}
