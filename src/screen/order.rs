//! The order of a list's rows. An environment that does not fit shows first the entries in use.

use super::Viewport;
use crate::debugger::Slot;
use crate::engine::Moment;
use crate::machine::PaneId;

pub(super) struct Order {
    /// The entries that come first, each by its number from 1 at the top. `None` if the list is
    /// shown as it is.
    pub first: Option<Vec<u64>>,
}

impl Order {
    pub fn new(moment: &Moment, pane: PaneId, rows: u16) -> Order {
        let (len, before) = (moment.machine.length(pane), moment.before.as_deref());
        if len <= rows.into() {
            return Order { first: None };
        }
        let used = before.and_then(|before| before.environment(pane)?.consulted());
        let made = before.is_some_and(|before| before.length(pane) + 1 == len).then_some(len - 1);
        let first = moment.machine.environment(pane).map(|environment| {
            let mut numbers = Vec::new();
            for number in made.into_iter().chain(environment.in_use(used)).map(|index| len - index)
            {
                if !numbers.contains(&number) {
                    numbers.push(number);
                }
            }
            numbers
        });
        Order { first }
    }

    /// The number of the entry in a row, from 0. The others follow the first in their own order.
    pub fn number(&self, row: u64) -> u64 {
        let mut first = self.first.clone().unwrap_or_default();
        let Some(later) = row.checked_sub(first.len() as u64) else { return first[row as usize] };
        first.sort_unstable();
        first.into_iter().fold(later + 1, |number, taken| number + u64::from(taken <= number))
    }
}

impl Viewport {
    /// The number of the entry that is selected in a list, or 0 if it has none.
    pub fn selected_entry(&mut self, moment: &Moment, pane: PaneId) -> u64 {
        let (slot, len) = (Slot::Pane(pane), moment.machine.length(pane));
        let area = self.areas.iter().find(|shown| shown.0 == slot);
        let rows = area.map_or(u16::MAX, |shown| shown.1.height.saturating_sub(2));
        let row = ((*self.scroll(slot)).max(0) as u64).min(len.saturating_sub(1));
        Order::new(moment, pane, rows).number(row).min(len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_has_one_row() {
        let order = Order { first: Some(vec![5, 1, 3]) };
        assert_eq!(
            (0..7).map(|row| order.number(row)).collect::<Vec<u64>>(),
            [5, 1, 3, 2, 4, 6, 7]
        );
    }
}
