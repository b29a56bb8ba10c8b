//! The commands that set and change breakpoints.

use super::{Outcome, Question, Reply, Request, request};
use crate::debugger::breakpoint::Setter;
use crate::debugger::{Breakpoint, CommandError, Debugger, Trigger, lines, predicate};
use crate::engine::{Position, Stop, StopPoint, condition};
use crate::text::{excerpt, listed};

pub(super) fn set(debugger: &mut Debugger, words: &str) -> Outcome {
    if words.is_empty() {
        request(Request::Ask(Question::Kinds))
    } else {
        add(debugger, words, Setter::Break)
    }
}

pub(super) fn watch(debugger: &mut Debugger, words: &str) -> Outcome {
    add(debugger, words, Setter::Watch)
}

pub(super) fn set_temporary(debugger: &mut Debugger, words: &str) -> Outcome {
    add(debugger, words, Setter::Once)
}

/// `continue`, with one more place to stop at: that of `words`, or else any later line.
pub(super) fn until(debugger: &mut Debugger, words: &str) -> Outcome {
    let (spec, loaded) = (debugger.spec(), &debugger.loaded);
    let goal = if words.is_empty() {
        let here = debugger.focus_line(debugger.machine());
        let here =
            here.ok_or_else(|| CommandError::new("the focus is on no line of the source"))?;
        let end = lines::line(here as u64, &loaded.input.text)?.end;
        let places = Some(lines::places(end..u32::MAX, false, &loaded.input));
        StopPoint { kinds: spec.steps(), places, ..StopPoint::default() }
    } else {
        Breakpoint::parse(0, words, Setter::Once, &spec, &loaded.input)?.test(&spec, loaded)?
    };
    let clash = clash(debugger, words.split_once("if ").map(|found| found.1), &goal);
    debugger.message = clash.unwrap_or_default();
    let stops = debugger.breakpoints.stop_set_with(Some(goal.clone()), &spec);
    debugger.runs.stepper.forwards(stops, 1, Position::END);
    debugger.until = Some(goal);
    Ok(Reply::Done)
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

fn add(debugger: &mut Debugger, words: &str, setter: Setter) -> Outcome {
    let spec = debugger.spec();
    let new = debugger.breakpoints.add(words, setter, &spec, &debugger.loaded)?.clone();
    let test = debugger.breakpoints.test(new.id);
    let remark = match &new.on {
        Trigger::Call(name) if name.parse::<u64>().is_ok() => {
            Some(format!("That is the numeral; `break at {name}` is the line."))
        }
        _ => test.and_then(|test| clash(debugger, new.condition.as_deref(), test)),
    };
    let remark = remark.map(|remark| format!(". {remark}")).unwrap_or_default();
    debugger.say(format!("Set breakpoint {}: {}{remark}", new.id, new.describe(debugger.input())))
}

/// What to say if a condition names a metric, and a variable at its place has that name too.
fn clash(debugger: &Debugger, condition: Option<&str>, test: &StopPoint) -> Option<String> {
    let (spec, places) = (debugger.spec(), test.places.as_ref()?);
    let name = condition::metrics_in(condition?, &spec)
        .find(|name| predicate::is_in_scope(name, places, debugger.input()))?;
    Some(format!("`{name}` is the metric; the variable is `({name})`."))
}

impl Debugger {
    /// After a motion: says if it has stopped for want of a value, and uses up a `tbreak`.
    pub(in crate::debugger) fn settle_stop(&mut self, stop: Stop) {
        let until = self.until.take();
        let test = match stop {
            Stop::Breakpoint(id) => self.breakpoints.test(id),
            Stop::Arrived => until.as_ref(),
            _ => None,
        };
        if let Some(why) = test.and_then(|test| test.doubt(self.machine())) {
            let said = format!("{} (not decided: {why})", self.message);
            self.message = said.trim_start().to_owned();
        } else if let Stop::Breakpoint(id) = stop
            && self.breakpoints().iter().any(|own| own.id == id && own.temporary)
        {
            self.breakpoints.delete(&[id]);
        }
    }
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
