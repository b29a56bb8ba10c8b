//! The commands that look for text: in the states of the run, and in a pane.

use super::{Outcome, Reply, Request, request};
use crate::debugger::Debugger;
use crate::machine::{Machine, PaneId};
use crate::text::Pattern;

/// The nodes of the code that are looked at, which are those that Code shows before it is scrolled.
const BUDGET: usize = 1200;

pub(super) fn find(debugger: &mut Debugger, text: &str, backwards: bool) -> Outcome {
    let detail = debugger.look().detail(BUDGET);
    let pattern = Pattern::new(text);
    let shows = move |machine: &dyn Machine| pattern.is_in(&machine.text(PaneId::CODE, detail));
    debugger.runs.stepper.find(Box::new(shows), backwards);
    Ok(Reply::Done)
}

impl Debugger {
    pub fn is_finding(&self) -> bool {
        self.runs.stepper.is_finding()
    }
}

pub(super) fn search(_: &mut Debugger, text: &str) -> Outcome {
    request(Request::Search(text.to_owned()))
}
