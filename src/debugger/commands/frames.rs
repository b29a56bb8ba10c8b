//! The commands on the chain of calls.

use super::motions::times;
use super::{Outcome, Reply, count};
use crate::debugger::frames::Returning;
use crate::debugger::setup::ChosenFrame;
use crate::debugger::views::backtrace::cannot_tell;
use crate::debugger::{CommandError, Debugger, Panel};

pub(super) fn backtrace(debugger: &mut Debugger, _: &str) -> Outcome {
    (debugger.look.panel, debugger.look.zoom) = (Some(Panel::Backtrace), None);
    Ok(Reply::Shown(Panel::Backtrace))
}

pub(super) fn up(debugger: &mut Debugger, words: &str) -> Outcome {
    let (from, by) = (debugger.chosen_frame().unwrap_or(0), frames(times(words)?));
    choose(debugger, |last| match from < last {
        true => Ok(from.saturating_add(by).min(last)),
        false => Err("there is no frame further up: this one is the main term".to_owned()),
    })
}

pub(super) fn down(debugger: &mut Debugger, words: &str) -> Outcome {
    let (from, by) = (debugger.chosen_frame().unwrap_or(0), frames(times(words)?));
    choose(debugger, |last| match from > 0 {
        true => Ok(from.saturating_sub(by).min(last)),
        false => Err("there is no frame further down: #0 is the newest".to_owned()),
    })
}

pub(super) fn frame(debugger: &mut Debugger, words: &str) -> Outcome {
    let number =
        if words.is_empty() { debugger.chosen_frame().unwrap_or(0) } else { frames(count(words)?) };
    choose(debugger, |last| match number <= last {
        true => Ok(number),
        false => Err(format!("there is no frame {number}; the last here is {last}")),
    })
}

pub(super) fn run_to_result(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.runs.returning = Some(Returning::Frame(debugger.chosen_frame().unwrap_or(0)));
    Ok(Reply::Done)
}

/// `pick` is given the number of the last frame.
fn choose(debugger: &mut Debugger, pick: impl Fn(usize) -> Result<usize, String>) -> Outcome {
    let chain = debugger
        .chain()
        .map_err(|lost| CommandError::new(cannot_tell(lost).trim_end_matches('.').to_owned()))?;
    let number = pick(chain.frames.len() - 1).map_err(CommandError::new)?;
    debugger.look.frame = Some(ChosenFrame { step: debugger.position().step, number });
    let line = debugger.frame_line(number, chain.frames[number]);
    debugger.say(line.to_string())
}

fn frames(count: u64) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}
