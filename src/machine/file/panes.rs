//! What a machine file shows: a pane for each component.

use super::heap::cell::{Tag, Val};
use super::rules::FileMachine;
use crate::machine::{
    Detail, Entry, Item, KindId, Machine, Metric, Obstacle, Origin, PaneId, Panes,
};
use crate::syntax::Term;
use crate::text::{Role, Text};

/// The pane of a value inside an entry. Its index is its cell.
const INSIDE: PaneId = PaneId(u8::MAX);

impl Panes for FileMachine {
    fn term(&self, pane: PaneId, detail: Detail) -> Term {
        if let Some(redex) = (pane == PaneId::CODE).then(|| self.redex()).flatten() {
            return self.sketch_around(&redex, Role::Focus, detail.budget, detail.fold);
        }
        let term = self.closure(self.component(pane)).map(|(term, _)| term);
        term.map(|term| self.sketch(term, detail.budget, detail.fold, true)).unwrap_or_default()
    }

    fn text(&self, pane: PaneId, detail: Detail) -> Text {
        match self.component(pane) {
            term if self.heap().get(term).is_term() => self.term(pane, detail).text(),
            other => self.text_of(other, detail),
        }
    }

    fn entry(&self, item: Item, detail: Detail) -> Entry {
        let value = self.item(item);
        let held = self.heap().get(value).as_binding().map_or(value, |(_, bound)| bound);
        let numeral = (detail.fold && detail.in_context).then(|| self.computed_numeral(value));
        Entry {
            text: match numeral.flatten() {
                Some(n) => self.numeral_binding(value, n, detail),
                None => self.text_of(value, detail),
            },
            place: self.closure(held).and_then(|(term, _)| self.place(term)),
        }
    }

    /// The entries of the lists and maps in it.
    fn parts(&self, item: Item, limit: usize) -> Vec<Item> {
        let (heap, mut pending, mut parts) = (self.heap(), vec![self.item(item)], Vec::new());
        for visited in 0..64 {
            let Some(value) = pending.pop() else { break };
            match heap.get(value) {
                cell if cell.entries().is_some() && (visited > 0 || cell.tag() != Tag::LEAF) => {
                    parts.extend(heap.entries(value).take(limit - parts.len()));
                }
                cell => pending.extend(self.arguments_of(cell).into_iter().rev()),
            }
        }
        parts.into_iter().map(|part| Item { pane: INSIDE, index: part.0.into() }).collect()
    }

    /// When its list last grew to it. A part goes by the entry that holds it.
    fn origin(&self, path: &[Item]) -> Option<Origin> {
        path.first().map(|item| Origin::Reached {
            metric: Metric::Length(item.pane),
            value: item.index + 1,
        })
    }

    fn explain(&self) -> String {
        self.explanation()
    }

    fn why(&self, kind: KindId) -> Option<Obstacle> {
        self.obstacle(kind)
    }
}

impl FileMachine {
    fn item(&self, Item { pane, index }: Item) -> Val {
        if pane == INSIDE {
            return Val(index as u32);
        }
        let (list, number) = (self.component(pane), self.length(pane).saturating_sub(index + 1));
        // A component that has ceased to be a list is its own one entry.
        self.heap().nth(list, number as u32).unwrap_or(list)
    }
}
