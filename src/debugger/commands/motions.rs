//! The commands that move in time.

use super::{Outcome, Reply, Request, count, request};
use crate::debugger::breakpoint::stop_at_any_step;
use crate::debugger::views::inspect;
use crate::debugger::{CommandError, Debugger, Mark};
use crate::engine::condition::{self, Comparison, Condition, Operand};
use crate::engine::{Branch, Position, Quantity, StopPoint, StopSet, Watch};
use crate::machine::{Group, Metric, Origin};
use crate::syntax::normalise;
use crate::text::excerpt;

/// Inside an auxiliary machine, its last transition is followed by the step that it was part of.
pub(super) fn step(debugger: &mut Debugger, words: &str) -> Outcome {
    let (n, Position { step, inside }) = (count(words)?, debugger.position());
    let target = match inside.zip(inside.and_then(|_| debugger.runs.stepper.run.inner_len())) {
        Some((inside, len)) if n <= len - inside => Position::within(step, inside + n),
        Some((inside, len)) => Position::at(step.saturating_add(n - (len - inside))),
        None => Position::at(step.saturating_add(n)),
    };
    go(debugger, target)
}

pub(super) fn back(debugger: &mut Debugger, words: &str) -> Outcome {
    let (n, Position { step, inside }) = (count(words)?, debugger.position());
    match inside {
        Some(inside) if n <= inside => go(debugger, Position::within(step, inside - n)),
        _ => match step.checked_sub(n - inside.map_or(0, |inside| inside + 1)) {
            Some(step) => go(debugger, Position::at(step)),
            None => search_back(debugger, StopSet::default(), 1, None),
        },
    }
}

pub(super) fn next(debugger: &mut Debugger, words: &str) -> Outcome {
    let stops = principal(debugger);
    debugger.runs.stepper.forwards(stops, times(words)?, Position::END);
    Ok(Reply::Done)
}

pub(super) fn prev(debugger: &mut Debugger, words: &str) -> Outcome {
    search_back(debugger, principal(debugger), times(words)?, debugger.position().just_before())
}

pub(super) fn resume(debugger: &mut Debugger, words: &str) -> Outcome {
    debugger.resume(times(words)?, u64::MAX);
    Ok(Reply::Done)
}

pub(super) fn reverse(debugger: &mut Debugger, words: &str) -> Outcome {
    search_back(
        debugger,
        debugger.breakpoints.stop_set(&debugger.spec()),
        times(words)?,
        debugger.position().just_before(),
    )
}

pub(super) fn finish(debugger: &mut Debugger, words: &str) -> Outcome {
    let (spec, Position { step, inside }) = (debugger.spec(), debugger.position());
    if inside.is_some() {
        return go(debugger, Position::at(step + 1));
    }
    let Some(height) = main_height(debugger, words)? else { return Ok(Reply::Done) };
    if debugger.input().has_own_definitions() {
        let main = &spec.pane(spec.main).name;
        debugger.message =
            format!("`finish` follows the {main}; `return` runs to a call's result.");
    }
    let condition = Condition::Compare(Comparison {
        left: Operand::Metric(Metric::Length(spec.main)),
        right: Operand::Number(height),
        when: [true, false, false],
    });
    let stops = stop_at_any_step(StopPoint { condition, ..StopPoint::default() }, &spec);
    debugger.runs.stepper.forwards(stops, 1, Position::END);
    Ok(Reply::Done)
}

pub(super) fn reverse_finish(debugger: &mut Debugger, words: &str) -> Outcome {
    if debugger.position().inside.is_some() {
        return go(debugger, Position::at(debugger.position().step));
    }
    let Some(value) = main_height(debugger, words)? else { return Ok(Reply::Done) };
    let (spec, main) = (debugger.spec(), debugger.spec().main);
    debugger.message = format!("This step pushed that entry of the {}.", spec.pane(main).name);
    seek_origin(debugger, Origin::Reached { metric: Metric::Length(main), value })
}

pub(super) fn into(debugger: &mut Debugger, words: &str) -> Outcome {
    let Position { step: here, inside } = debugger.position();
    if inside.is_some() {
        return step(debugger, words);
    }
    if debugger.runs.stepper.run.inner_len().is_some() {
        return go(debugger, Position::within(here, times(words)? - 1));
    }
    let argument = (!words.is_empty()).then(|| times(words)).transpose()?;
    let argument = argument.map(|n| u32::try_from(n - 1).unwrap_or(u32::MAX));
    if !debugger.runs.stepper.run.can_branch(argument) {
        return Err(CommandError::new(match debugger.spec().into {
            Some(what) => format!("nothing to enter here: `into` enters {what}"),
            None => format!("{} has nothing that `into` could enter", debugger.spec().name),
        }));
    }
    branch_off(debugger, Some(Branch { step: here, argument, redex: None }))
}

/// Takes one step, by `chosen` or else by no branch. What lay ahead on another branch is forgotten.
pub(super) fn branch_off(debugger: &mut Debugger, chosen: Option<Branch>) -> Outcome {
    let here = debugger.position().step;
    let mut branches: Vec<Branch> = debugger.run().branches().to_vec();
    if branches.iter().find(|branch| branch.step == here) != chosen.as_ref() {
        branches.retain(|branch| branch.step < here);
        branches.extend(chosen);
        debugger.runs.marks.retain(|mark| mark.at.step <= here);
    }
    debugger.runs.stepper.set_branches(&branches);
    go(debugger, Position::at(here + 1))
}

pub(super) fn reverse_into(debugger: &mut Debugger, _: &str) -> Outcome {
    let Position { step: here, inside } = debugger.position();
    if inside.is_some() {
        return back(debugger, "");
    }
    if here == 0 || debugger.runs.stepper.run.fork(here - 1).inner_len().is_none() {
        return Err(CommandError::new("the last transition ran no auxiliary machine"));
    }
    go(debugger, Position::within(here - 1, u64::MAX))
}

pub(super) fn goto(debugger: &mut Debugger, words: &str) -> Outcome {
    let target = position(debugger, words)?;
    go(debugger, target)
}

pub(super) fn restart(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.message = "At the start of the run, with the same breakpoints.".to_owned();
    go(debugger, Position::START)
}

pub(super) fn origin(debugger: &mut Debugger, words: &str) -> Outcome {
    let moment = debugger.moment();
    let (pane, numbers) = inspect::address(&moment, words)?;
    let origin = moment.machine.origin(&inspect::path(&moment, pane, &numbers)?);
    let origin =
        origin.ok_or_else(|| CommandError::new("that entry belongs to the auxiliary machine"))?;
    debugger.message = "This step made the entry.".to_owned();
    seek_origin(debugger, origin)
}

pub(super) fn seek(_: &mut Debugger, words: &str) -> Outcome {
    match words {
        "back" => request(Request::Seek(-1)),
        "forward" => request(Request::Seek(1)),
        _ => Err(CommandError::new("expected `seek back` or `seek forward`")),
    }
}

pub(super) fn play(_: &mut Debugger, words: &str) -> Outcome {
    let rate = rate(words);
    if rate.is_none() && !words.is_empty() {
        return Err(CommandError::new("expected a rate, in steps a second, from 0.01 up"));
    }
    request(Request::Play(rate))
}

pub(super) fn rate(words: &str) -> Option<f64> {
    words.parse().ok().filter(|rate| (0.01..=1e9).contains(rate))
}

pub(super) fn mark(debugger: &mut Debugger, name: &str) -> Outcome {
    let name = normalise(name);
    let name = name.trim();
    if name.is_empty() {
        return request(Request::Prompt("mark".to_owned()));
    }
    if matches!(name, "start" | "end") || name.starts_with(|c: char| c.is_ascii_digit()) {
        return Err(CommandError::new(
            "a mark's name cannot be start or end, or begin with a digit",
        ));
    }
    let at = debugger.position();
    debugger.runs.marks.retain(|mark| !mark.is_named(name));
    debugger.runs.marks.push(Mark { name: name.to_owned(), at });
    debugger.say(format!("Step {at} is marked {name}."))
}

impl Mark {
    /// An old recording's marks are spelled as they were typed.
    fn is_named(&self, name: &str) -> bool {
        normalise(&self.name).trim() == name
    }
}

impl Debugger {
    /// The step that `N`, a mark, `start` or `end` stands for.
    pub fn step_named(&self, words: &str) -> Result<u64, CommandError> {
        position(self, words).map(|at| at.step)
    }
}

fn position(debugger: &Debugger, words: &str) -> Result<Position, CommandError> {
    let (marks, words) = (&debugger.runs.marks, normalise(words));
    let words = words.trim();
    let (step, inside) =
        words.split_once('+').map_or((words, None), |(step, inside)| (step, Some(inside)));
    let numbered = || {
        Some(Position {
            step: condition::number(step)?,
            inside: inside.map_or(Some(None), |n| condition::number(n).map(Some))?,
        })
    };
    match words {
        "start" => Ok(Position::START),
        "end" => Ok(Position::END),
        _ => marks
            .iter()
            .find(|mark| mark.is_named(words))
            .map(|mark| mark.at)
            .or_else(numbered)
            .ok_or_else(|| {
                let names: String = marks.iter().map(|mark| format!("{}, ", mark.name)).collect();
                CommandError::new(format!(
                    "expected a step's number, {names}start or end, found `{}`",
                    excerpt(words)
                ))
            }),
    }
}

fn go(debugger: &mut Debugger, target: Position) -> Outcome {
    debugger.runs.stepper.goto(target);
    Ok(Reply::Done)
}

fn search_back(
    debugger: &mut Debugger,
    stops: StopSet,
    times: u64,
    through: Option<Position>,
) -> Outcome {
    let through = through.filter(|_| !stops.kinds.is_empty()).unwrap_or(Position::START);
    debugger.runs.stepper.backwards(stops, times, through);
    Ok(Reply::Done)
}

fn seek_origin(debugger: &mut Debugger, origin: Origin) -> Outcome {
    match origin {
        Origin::Step(step) => go(debugger, Position::at(step)),
        Origin::Reached { metric, value } => {
            let quantity = Quantity::Plain(Operand::Metric(metric));
            let watch = Some(Watch { quantity, rises_to: Some(value) });
            let spec = debugger.spec();
            let stops = stop_at_any_step(StopPoint { watch, ..StopPoint::default() }, &spec);
            search_back(debugger, stops, 1, Some(Position::at(debugger.position().step)))
        }
    }
}

fn principal(debugger: &Debugger) -> StopSet {
    let (spec, test) = (debugger.spec(), StopPoint::default());
    StopSet::new(vec![StopPoint { kinds: spec.group(Group::Principal), ..test }], &spec)
}

/// The height of the N-th entry from the top of the main stack. If that is empty, it says so.
fn main_height(debugger: &mut Debugger, words: &str) -> Result<Option<u64>, CommandError> {
    let (spec, n) = (debugger.spec(), times(words)?);
    let len = debugger.machine().length(spec.main);
    if len == 0 {
        debugger.message = format!(
            "There is nothing to finish: no entry is in the {}.",
            spec.pane(spec.main).name
        );
    }
    Ok((len > 0).then(|| len.saturating_sub(n - 1).max(1)))
}

pub(super) fn times(words: &str) -> Result<u64, CommandError> {
    Some(count(words)?)
        .filter(|&n| n > 0)
        .ok_or_else(|| CommandError::new("expected a number from 1 up"))
}
