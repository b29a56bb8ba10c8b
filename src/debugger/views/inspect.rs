//! An entry of a stack or an environment, unfolded as a tree.

use crate::debugger::CommandError;
use crate::debugger::Look;
use crate::engine::Moment;
use crate::machine::{Detail, Item, PaneId, Spec};
use crate::syntax::NodeId;
use crate::text::{Role, Text, excerpt};

/// The parts of one entry that are listed.
const MAX_PARTS: usize = 200;

/// An entry, or a part of one, as a row of the tree.
pub(crate) struct InspectedEntry {
    /// The entry's number in its pane, then each part's, all from 1 at the top.
    pub numbers: Vec<u64>,
    pub item: Item,
    pub text: Text,
    pub place: Option<NodeId>,
    /// `None` if it has no parts.
    pub open: Option<bool>,
}

/// The rows of a tree, in the order in which they are shown.
pub(crate) struct Inspection {
    pub pane: PaneId,
    pub rows: Vec<InspectedEntry>,
    detail: Detail,
}

impl Inspection {
    /// Unfolds entry `number` of `pane`, level by level, to about a screenful.
    pub fn new(
        moment: &Moment,
        pane: PaneId,
        number: u64,
        look: &Look,
    ) -> Result<Inspection, CommandError> {
        let item = path(moment, pane, &[number])?[0];
        let mut tree = Inspection {
            pane,
            rows: Vec::new(),
            detail: Detail { beside_code: false, ..look.detail(200) },
        };
        tree.rows.push(tree.row(moment, vec![number], item));
        while tree.rows.len() < 20 {
            let closed = tree.rows.iter().enumerate().filter(|(_, row)| row.open == Some(false));
            let Some((index, _)) = closed.min_by_key(|(_, row)| row.numbers.len()) else { break };
            tree.toggle(moment, index);
        }
        Ok(tree)
    }

    pub fn toggle(&mut self, moment: &Moment, index: usize) {
        let Some(InspectedEntry { numbers, item, open: Some(open), .. }) = self.rows.get_mut(index)
        else {
            return;
        };
        *open ^= true;
        let (numbers, item, open) = (numbers.clone(), *item, *open);
        let below = self.rows[index + 1..]
            .iter()
            .take_while(|row| row.numbers.len() > numbers.len())
            .count();
        let parts = if open { moment.machine.parts(item, MAX_PARTS) } else { Vec::new() };
        let rows: Vec<InspectedEntry> = (1..)
            .zip(parts)
            .map(|(n, part)| self.row(moment, [&numbers[..], &[n]].concat(), part))
            .collect();
        self.rows.splice(index + 1..index + 1 + below, rows);
    }

    /// `PANE N.N…`, as the commands take it.
    pub fn address(&self, row: &InspectedEntry, spec: &Spec) -> String {
        let numbers: Vec<String> = row.numbers.iter().map(u64::to_string).collect();
        format!("{} {}", spec.pane(self.pane).name, numbers.join("."))
    }

    /// The rows as lines, indented by their depth.
    pub fn lines(&self) -> Vec<Text> {
        let line = |row: &InspectedEntry| {
            let sign = row.open.map_or("  ", |open| if open { "− " } else { "+ " });
            let indent = "│ ".repeat((row.numbers.len() - 1).min(20));
            Text::new(indent, Role::Faint).and(sign, Role::Key).then(row.text.clone())
        };
        self.rows.iter().map(line).collect()
    }

    fn row(&self, moment: &Moment, numbers: Vec<u64>, item: Item) -> InspectedEntry {
        let entry = moment.machine.entry(item, self.detail);
        let open = (!moment.machine.parts(item, 1).is_empty()).then_some(false);
        InspectedEntry { numbers, item, text: entry.text, place: entry.place, open }
    }
}

/// `PANE [N[.N…]]`
pub(in crate::debugger) fn address(
    moment: &Moment,
    words: &str,
) -> Result<(PaneId, Vec<u64>), CommandError> {
    let (name, numbers) = words.split_once(' ').unwrap_or((words, "1"));
    let panes = &moment.spec.panes;
    let pane = moment
        .spec
        .all_panes()
        .find(|(_, pane)| pane.name == name && pane.is_list())
        .map(|found| found.0)
        .ok_or_else(|| {
            let lists: Vec<&str> =
                panes.iter().filter(|pane| pane.is_list()).map(|pane| &*pane.name).collect();
            CommandError::new(format!(
                "expected a pane with entries ({}), found `{}`",
                lists.join(", "),
                excerpt(name)
            ))
        })?;
    let numbers: Option<Vec<u64>> = numbers.trim().split('.').map(|n| n.parse().ok()).collect();
    Ok((
        pane,
        numbers
            .ok_or_else(|| CommandError::new("expected an entry's number, from 1 at the top"))?,
    ))
}

/// The items that `numbers` lead through.
pub(in crate::debugger) fn path(
    moment: &Moment,
    pane: PaneId,
    numbers: &[u64],
) -> Result<Vec<Item>, CommandError> {
    let mut path: Vec<Item> = Vec::new();
    for &n in numbers {
        let item = match path.last() {
            _ if n == 0 => None,
            None => moment.machine.length(pane).checked_sub(n).map(|index| Item { pane, index }),
            Some(&outer) => moment.machine.parts(outer, MAX_PARTS).get(n as usize - 1).copied(),
        };
        let name = &moment.spec.pane(pane).name;
        path.push(item.ok_or_else(|| CommandError::new(format!("the {name} has no such entry")))?);
    }
    Ok(path)
}
