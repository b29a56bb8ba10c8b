//! The commands that ask what a program is doing, in its own names.

use super::{Outcome, Reply, views};
use crate::debugger::views::calls::entries;
use crate::debugger::views::terms::{is_row, items};
use crate::debugger::{CommandError, Debugger, Panel};
use crate::syntax::normalise;
use crate::text::{Text, excerpt};

/// Each takes a row of the screen.
const MAX_DISPLAYS: usize = 6;
const PRINT_WIDTH: usize = 400;

pub(super) fn print(debugger: &mut Debugger, text: &str) -> Outcome {
    let text = normalise(text);
    let lines: Result<Vec<Vec<Text>>, CommandError> = debugger.in_frame(|debugger, machine| {
        items(&text).take(20).map(|item| debugger.print(machine, item, PRINT_WIDTH)).collect()
    });
    Ok(Reply::Print(lines?.concat()))
}

pub(super) fn locals(debugger: &mut Debugger) -> Outcome {
    let mut lines = debugger.in_frame(|debugger, machine| debugger.locals(machine, PRINT_WIDTH));
    lines.extend(lines.is_empty().then(|| Text::plain("No variable of yours is in scope here.")));
    Ok(Reply::Print(lines))
}

/// Each name of a row, and each term.
fn displayed(text: &str) -> Vec<String> {
    let each = |item: &str| match is_row(item) {
        true => item.split_whitespace().map(excerpt).collect(),
        false => vec![item.split_whitespace().collect::<Vec<&str>>().join(" ")],
    };
    items(&normalise(text)).flat_map(each).collect()
}

pub(super) fn display(debugger: &mut Debugger, text: &str) -> Outcome {
    let mut displays = debugger.look().displays.clone();
    for item in displayed(text).into_iter().take(2 * MAX_DISPLAYS) {
        displays.extend((!displays.contains(&item)).then_some(item));
    }
    if displays.len() > MAX_DISPLAYS {
        return Err(CommandError::new(format!(
            "the limit is {MAX_DISPLAYS} displays; `undisplay` removes some"
        )));
    }
    debugger.look.displays = displays;
    Ok(Reply::Done)
}

pub(super) fn undisplay(debugger: &mut Debugger, text: &str) -> Outcome {
    let (gone, displays) = (displayed(text), &mut debugger.look.displays);
    if let Some(other) = gone.iter().find(|item| !displays.contains(item)) {
        return Err(CommandError::new(format!("`{}` is not on display", excerpt(other))));
    }
    displays.retain(|shown| !gone.is_empty() && !gone.contains(shown));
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
