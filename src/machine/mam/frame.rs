//! The frame, at twelve bytes an item. A numeral of n puts n items on it.

use super::state::{FrameItem, NormalId};
use crate::machine::Footprint;
use crate::machine::store::Stack;

#[derive(Clone, Default)]
pub(super) struct Frame {
    /// The fields of `t◊π`, or two fields and one of the tags below, which no `end` reaches.
    items: Stack<[u32; 3]>,
    erasing: Stack<FrameItem>,
}

const BINDER: u32 = u32::MAX;
/// The first field is a place in `erasing`.
const ERASING: u32 = u32::MAX - 1;

impl Frame {
    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Returns its height.
    #[inline]
    pub fn push(&mut self, item: FrameItem) -> u32 {
        self.items.push(match item {
            FrameItem::Neutral { t, base, end } => [t.0, base, end],
            FrameItem::Binder { bound, entries } => [bound, entries, BINDER],
            FrameItem::Erasing { .. } => [self.erasing.push(item), 0, ERASING],
        })
    }

    #[inline]
    pub fn pop(&mut self) {
        if let Some([_, _, ERASING]) = self.items.pop() {
            self.erasing.pop();
        }
    }

    pub fn get(&self, height: usize) -> FrameItem {
        self.unpack(self.items.get(height))
    }

    #[inline]
    pub fn last(&self) -> Option<FrameItem> {
        self.items.last().map(|fields: [u32; 3]| self.unpack(fields))
    }

    #[inline]
    pub fn clear(&mut self) {
        if !self.items.is_empty() {
            self.items.truncate(0);
            self.erasing.truncate(0);
        }
    }

    pub fn footprint(&self) -> Footprint {
        self.items.footprint() + self.erasing.footprint()
    }

    #[inline]
    fn unpack(&self, fields: [u32; 3]) -> FrameItem {
        match fields {
            [bound, entries, BINDER] => FrameItem::Binder { bound, entries },
            [index, _, ERASING] => self.erasing.get(index as usize),
            [t, base, end] => FrameItem::Neutral { t: NormalId(t), base, end },
        }
    }
}
