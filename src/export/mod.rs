//! Runs and recordings as tables for papers and notes, or as casts for a terminal player.

mod cast;
mod derivation;
mod dot;
mod format;
mod grid;
mod latex;
mod layout;
mod markdown;
mod names;
mod plot;
mod preamble;
mod questions;
mod rule_parts;
mod rules;
mod spelling;
mod table;
mod tabular;
#[cfg(test)]
mod tests;
mod text;
mod writer;

pub(crate) use cast::Cast;
pub(crate) use derivation::Derivations;
pub(crate) use dot::dot;
pub(crate) use format::Format;
pub(crate) use grid::{Cell, Column, Grid, GridFormat};
pub(crate) use layout::Layout;
pub(crate) use plot::{Labels, Measured, Plot, Reached, Sample};
pub(crate) use rules::{rule_tables, rule_tables_in_markdown};
pub(crate) use writer::TableWriter;

use crate::debugger::commands::{Class, Command};
use crate::debugger::{CommandError, Debugger, Setup, SideTrip, Source};
use crate::engine::{Position, Stop};
use crate::recording::lesson::Lesson;
use crate::recording::{Action, Event, Player};
use crate::screen::Appearance;
use crate::text::{excerpt, grouped};
use layout::Choices;
use questions::run_of;
use std::io::{self, Write};

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Command(#[from] CommandError),
    #[error("{0}")]
    Replay(String),
}

/// Hears of the debugger after each batch of a replay, which may be long.
pub(crate) type Progress<'a> = &'a mut dyn FnMut(&Debugger);

/// A recording's jump forwards is listed step by step up to this length.
const MAX_FILLED: u64 = 1000;

/// Steps `from` to `to` of the debugger's run, which stays where it is. Returns how many states.
pub(crate) fn range(
    debugger: &mut Debugger,
    (from, to): (u64, u64),
    format: Format,
    layout: Layout,
    appearance: &Appearance,
    out: &mut dyn Write,
) -> Result<u64, ExportError> {
    if format == Format::Cast {
        let mut actor = Debugger::new(
            debugger.registry().clone(),
            debugger.source().clone(),
            debugger.limits(),
        )?;
        actor.restore(&Setup { at: Position::at(from), ..debugger.snapshot() })?;
        actor.finish_work();
        let mut cast = Cast::begin(out, appearance, Cast::SIZE)?;
        return Ok(cast.steps(&mut actor, to)?);
    }
    let mut tables =
        TableWriter::begin(out, format, format.is_ascii(appearance), TableWriter::DETAIL, layout)?;
    tables.unfold(debugger.look().unfold);
    tables.table(debugger.source(), debugger.spec())?;
    debugger.side_trip().map_or(Ok(()), |trip| tables.aside(&trip.to_string()))?;
    list(&mut tables, debugger, from, to)?;
    let written = tables.states;
    tables.finish()?;
    Ok(written)
}

/// The states that a recording or a lesson shows, with its notes and questions between them.
/// Returns what `replay` does.
pub(crate) fn table_of(
    lesson: Lesson,
    debugger: &mut Debugger,
    mut tables: TableWriter<'_>,
    progress: Progress<'_>,
) -> Result<Vec<String>, ExportError> {
    let mut last: Option<((Source, Option<SideTrip>), Position)> = None;
    let quiz_at = |event: usize| {
        let page = lesson.pages.binary_search_by_key(&event, |page| page.event).ok()?;
        lesson.pages[page].question.as_ref()
    };
    // A row may answer a later question, so the questions are found first.
    // So are the machines, of which one at least must know each word of the layout.
    if lesson.pages.iter().any(|page| page.question.is_some()) || tables.layout.chooses() {
        let (mut choices, mut fault) = (Choices::default(), None);
        replay(&lesson, debugger, progress, |index, debugger, _| {
            choices.add(&tables.layout, &debugger.spec(), debugger.run().machine());
            if let Some(quiz) = quiz_at(index) {
                tables.foresee(quiz, debugger);
                if let Err(why) = quiz.offer(&debugger.moment()) {
                    fault.get_or_insert(format!("{}: {why}", lesson.places[index]));
                }
            }
            Ok(())
        })?;
        fault.map_or_else(|| choices.check(&tables.layout), Err).map_err(ExportError::Replay)?;
    }
    let paused = replay(&lesson, debugger, progress, |index, debugger, is_seen| {
        let event = &lesson.events[index];
        let (source, at) = (debugger.source().clone(), debugger.position());
        let note = if let Action::Note { note } = &event.action { note.as_str() } else { "" };
        // A lesson's page may pass through a machine that it does not mean to show.
        if !is_seen && at == Position::START && note.is_empty() {
            return Ok(());
        }
        let run = (source.clone(), debugger.side_trip().cloned());
        let before =
            last.replace((run.clone(), at)).filter(|last| last.0 == run).map(|last| last.1);
        if before.is_none() {
            tables.table(&source, debugger.spec())?;
            tables.set_run(run_of(debugger));
            run.1.map_or(Ok(()), |trip| tables.aside(&trip.to_string()))?;
        }
        match before.map_or(Some(0), |before| (before <= at).then_some(before.step + 1)) {
            _ if before == Some(at) => {}
            Some(next) if at.step < next + MAX_FILLED => {
                list(&mut tables, debugger, next, at.step)?;
            }
            next => {
                tables.aside(&format!(
                    "{} to step {at}",
                    if next.is_some() { "on" } else { "back" }
                ))?;
                list(&mut tables, debugger, at.step, at.step)?;
            }
        }
        if at.inside.is_some() && before != Some(at) {
            let moment = debugger.moment();
            tables.state(&*moment.machine, at, moment.last())?;
        }
        if let Some(limit) = limit_met(event, debugger) {
            tables.aside(&format!("paused at the {limit} limit"))?;
        }
        if !note.is_empty() {
            tables.note(note)?;
        }
        quiz_at(index).map_or(Ok(()), |_| tables.ask())
    })?;
    tables.finish()?;
    Ok(paused)
}

/// A recording's screens, at their own times. Returns what `replay` does.
pub(crate) fn cast_of(
    lesson: Lesson,
    debugger: &mut Debugger,
    mut cast: Cast<'_>,
    progress: Progress<'_>,
) -> Result<Vec<String>, ExportError> {
    let end = lesson.events.last().map_or(0.0, |event| event.t);
    let paused = replay(&lesson, debugger, progress, |index, debugger, _| {
        let event = &lesson.events[index];
        cast.frame(event.t, debugger)?;
        match &event.action {
            Action::Note { note } if !note.is_empty() => cast.marker(event.t, note),
            _ => Ok(()),
        }
    })?;
    cast.hold(end)?;
    Ok(paused)
}

/// Calls `each` after every event, with its index, and tells it whether time passes before the next one.
/// Returns what to say of each motion that a limit has cut short.
fn replay(
    lesson: &Lesson,
    debugger: &mut Debugger,
    progress: Progress<'_>,
    mut each: impl FnMut(usize, &mut Debugger, bool) -> io::Result<()>,
) -> Result<Vec<String>, ExportError> {
    let (mut player, mut paused) = (Player::new(lesson.events.clone()), Vec::new());
    player.places.clone_from(&lesson.places);
    for event in 0..player.events.len() {
        player.seek(event);
        while player.is_busy() {
            player.work(debugger);
            progress(debugger);
            if let Some(trouble) = player.trouble.take() {
                return Err(ExportError::Replay(trouble));
            }
        }
        let is_seen =
            player.events.get(event + 1).is_none_or(|next| next.t > player.events[event].t);
        each(event, debugger, is_seen)?;
        if let Some(limit) = limit_met(&player.events[event], debugger)
            && let Action::Command { command, .. } = &player.events[event].action
        {
            let (command, step) = (excerpt(command), grouped(debugger.position().step));
            let flag = if limit == "step" { "--max-steps" } else { "--max-memory" };
            let place =
                lesson.places.get(event).map_or(String::new(), |place| format!("{place}: "));
            paused.push(format!(
                "{place}`{command}` paused at the {limit} limit, at step {step}; {flag} raises it"
            ));
        }
    }
    Ok(paused)
}

/// The limit that has ended the event's motion, unless the event says itself where it ends.
fn limit_met(event: &Event, debugger: &Debugger) -> Option<&'static str> {
    let Action::Command { command, at: None, .. } = &event.action else { return None };
    let moves = Command::find(command).is_ok_and(|found| found.0.class == Class::Motion);
    match debugger.stop() {
        Stop::StepLimit if moves => Some("step"),
        Stop::MemoryLimit if moves => Some("memory"),
        _ => None,
    }
}

fn list(
    tables: &mut TableWriter<'_>,
    debugger: &mut Debugger,
    from: u64,
    to: u64,
) -> io::Result<()> {
    if from > to {
        return Ok(());
    }
    let mut run = debugger.fork(from.saturating_sub(1));
    let mut last = if from > 0 { run.step_once() } else { None };
    loop {
        tables.state(run.machine(), Position::at(run.step()), last)?;
        last = if run.step() < to { run.step_once() } else { None };
        if last.is_none() {
            return Ok(());
        }
    }
}
