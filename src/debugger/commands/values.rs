//! The commands that ask what a program is doing, in its own names.

use super::{Outcome, Reply, views};
use crate::debugger::views::calls::entries;
use crate::debugger::{CommandError, Debugger, Panel};
use crate::syntax::normalise;
use crate::text::{excerpt, listed};

/// Each takes a row of the screen.
const MAX_DISPLAYS: usize = 6;
const PRINT_WIDTH: usize = 400;

pub(super) fn print(debugger: &mut Debugger, names: &str) -> Outcome {
    let moment = debugger.moment();
    let lines =
        listed(names).take(20).map(|name| debugger.variable(&*moment.machine, name, PRINT_WIDTH));
    lines.collect::<Result<_, _>>().map(Reply::Print)
}

pub(super) fn display(debugger: &mut Debugger, names: &str) -> Outcome {
    let mut displays = debugger.look().displays.clone();
    for name in listed(&normalise(names)).take(2 * MAX_DISPLAYS) {
        displays.extend((!displays.iter().any(|shown| shown == name)).then(|| excerpt(name)));
    }
    if displays.len() > MAX_DISPLAYS {
        return Err(CommandError::new(format!(
            "the limit is {MAX_DISPLAYS} displays; `undisplay` removes some"
        )));
    }
    debugger.look.displays = displays;
    Ok(Reply::Done)
}

pub(super) fn undisplay(debugger: &mut Debugger, names: &str) -> Outcome {
    let (names, displays) = (normalise(names), &mut debugger.look.displays);
    if let Some(other) = listed(&names).find(|name| !displays.iter().any(|shown| shown == name)) {
        return Err(CommandError::new(format!("`{}` is not on display", excerpt(other))));
    }
    displays.retain(|shown| !names.is_empty() && !listed(&names).any(|name| name == shown));
    Ok(Reply::Done)
}

pub(super) fn calls(debugger: &mut Debugger, name: &str) -> Outcome {
    let name = (!name.is_empty()).then(|| normalise(name));
    entries(debugger.input(), name.as_deref())?;
    let look = &mut debugger.look;
    look.panel.take_if(|_| name.is_some());
    look.calls = name;
    views::toggle(debugger, Panel::Calls)
}
