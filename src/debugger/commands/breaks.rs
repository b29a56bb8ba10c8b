//! The commands that set and change breakpoints.

use super::{Outcome, Question, Request, request};
use crate::debugger::{Breakpoint, CommandError, Debugger};
use crate::text::{excerpt, listed};

/// Far more than anyone reads, and few enough that a shared account stays quick.
const MAX_BREAKPOINTS: usize = 200;

pub(super) fn set(debugger: &mut Debugger, words: &str) -> Outcome {
    if words.is_empty() {
        request(Request::Ask(Question::Kinds))
    } else {
        add(debugger, words, false)
    }
}

pub(super) fn watch(debugger: &mut Debugger, words: &str) -> Outcome {
    add(debugger, words, true)
}

pub(super) fn delete(debugger: &mut Debugger, words: &str) -> Outcome {
    let (ids, which) = chosen(debugger, words)?;
    debugger.setup.breakpoints.retain(|breakpoint| !ids.contains(&breakpoint.id));
    debugger.tests.retain(|test| !ids.contains(&test.id));
    debugger.say(format!("Deleted {which}."))
}

pub(super) fn switch(debugger: &mut Debugger, words: &str, enabled: bool) -> Outcome {
    let (ids, which) = chosen(debugger, words)?;
    let all = debugger.setup.breakpoints.iter_mut();
    all.filter(|breakpoint| ids.contains(&breakpoint.id))
        .for_each(|breakpoint| breakpoint.enabled = enabled);
    debugger.say(format!("{} {which}.", if enabled { "Enabled" } else { "Disabled" }))
}

fn add(debugger: &mut Debugger, words: &str, watch: bool) -> Outcome {
    if debugger.setup.breakpoints.len() >= MAX_BREAKPOINTS {
        return Err(CommandError::new(format!(
            "the limit is {MAX_BREAKPOINTS} breakpoints; delete some"
        )));
    }
    let breakpoint = Breakpoint::parse(
        debugger.setup.numbered.saturating_add(1),
        words,
        watch,
        &debugger.spec(),
        &debugger.input,
    )?;
    debugger.tests.push(breakpoint.test(&debugger.spec(), &debugger.input)?);
    let message =
        format!("Set breakpoint {}: {}", breakpoint.id, breakpoint.describe(&debugger.input));
    debugger.setup.numbered = breakpoint.id;
    debugger.setup.breakpoints.push(breakpoint);
    debugger.say(message)
}

/// The breakpoints that a list of numbers names, or all of them; and words for that.
fn chosen(debugger: &Debugger, words: &str) -> Result<(Vec<u32>, String), CommandError> {
    let all: Vec<u32> = debugger.setup.breakpoints.iter().map(|breakpoint| breakpoint.id).collect();
    if words.is_empty() {
        return Ok((all, "all breakpoints".to_owned()));
    }
    let id = |word: &str| {
        let unknown = || {
            CommandError::new(format!(
                "there is no breakpoint `{}`; `breakpoints` lists them",
                excerpt(word)
            ))
        };
        word.parse().ok().filter(|id| all.contains(id)).ok_or_else(unknown)
    };
    let ids = listed(words).map(id).collect::<Result<_, _>>()?;
    Ok((ids, format!("breakpoint {words}")))
}
