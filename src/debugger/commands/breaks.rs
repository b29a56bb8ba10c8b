//! The commands that set and change breakpoints.

use super::{Outcome, Question, Request, request};
use crate::debugger::{CommandError, Debugger};
use crate::text::{excerpt, listed};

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
    debugger.breakpoints.delete(&ids);
    debugger.say(format!("Deleted {which}."))
}

pub(super) fn switch(debugger: &mut Debugger, words: &str, enabled: bool) -> Outcome {
    let (ids, which) = chosen(debugger, words)?;
    debugger.breakpoints.switch(&ids, enabled);
    debugger.say(format!("{} {which}.", if enabled { "Enabled" } else { "Disabled" }))
}

fn add(debugger: &mut Debugger, words: &str, watch: bool) -> Outcome {
    let (spec, input) = (debugger.spec(), &debugger.loaded.input);
    let breakpoint = debugger.breakpoints.add(words, watch, &spec, input)?;
    let message = format!("Set breakpoint {}: {}", breakpoint.id, breakpoint.describe(input));
    debugger.say(message)
}

/// The breakpoints that a list of numbers names, or all of them; and words for that.
fn chosen(debugger: &Debugger, words: &str) -> Result<(Vec<u32>, String), CommandError> {
    let all: Vec<u32> = debugger.breakpoints().iter().map(|breakpoint| breakpoint.id).collect();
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
