//! `test`: an entry's test is a run of its own, which stands in for the run until `test off`.

use super::views::inspect;
use super::{CommandError, Debugger, Mark, Reply};
use crate::machine::{Item, Machine, Spec};
use crate::text::{excerpt, grouped};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The test on show. The position and the marks of a `Setup` that has one are the test's.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SideTrip {
    /// The step at which the run waits.
    pub from: u64,
    pane: String,
    /// The entry's number in that pane, from 1 at the top.
    number: u64,
    /// The marks of the run that waits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) marks: Vec<Mark>,
}

impl SideTrip {
    /// The entry that is tested, if the state at step `from` has it.
    pub(super) fn item(&self, spec: &Spec, machine: &dyn Machine) -> Option<Item> {
        let (pane, _) = spec.all_panes().find(|(_, own)| own.is_list() && own.name == self.pane)?;
        let index = machine.length(pane).checked_sub(self.number).filter(|_| self.number > 0)?;
        Some(Item { pane, index })
    }
}

impl fmt::Display for SideTrip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "test {} {} of step {}", excerpt(&self.pane), self.number, grouped(self.from))
    }
}

pub(super) fn test(debugger: &mut Debugger, words: &str) -> Result<Reply, CommandError> {
    match (words, debugger.side_trip().is_some()) {
        ("off", false) => return Err(CommandError::new("no test is running")),
        ("off", true) => {
            debugger.runs.end_side_trip();
            debugger.message = format!("Back in the run, at step {}.", debugger.position());
        }
        (_, true) => return Err(CommandError::new("a test is running; `test off` leaves it")),
        ("", false) => return Err(CommandError::new("expected `test PANE [N]` or `test off`")),
        (_, false) => {
            let moment = debugger.moment();
            let (pane, numbers) = inspect::address(&moment, words)?;
            let [number] = numbers[..] else {
                return Err(CommandError::new("only a pane's own entries have tests"));
            };
            let (from, pane) = (moment.position.step, moment.spec.pane(pane).name.to_string());
            let trip = SideTrip { from, pane, number, marks: debugger.runs.marks.clone() };
            debugger.runs.begin_side_trip(&trip)?;
            debugger.runs.marks.clear();
            debugger.message = format!("This is {trip}. Step through it; `test off` returns.");
        }
    }
    Ok(Reply::Done)
}
