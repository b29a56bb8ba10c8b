mod calculi;
mod collection;
mod commands;
mod every_machine;
mod facts;
mod file_panes;
mod files;
mod finding;
mod folding;
mod frames;
mod lines;
mod ml;
mod names;
mod native_frames;
mod native_terms;
mod reclaiming;
mod side_trips;
mod statements;
mod terms;
mod variables;
mod walls;
mod why;
mod work;

use super::*;
use crate::engine::{Branch, MachineText};
use crate::machine::End;
use crate::machine::Group;
use crate::machine::check::Checker;
use crate::testing::debugger;

/// A debugger on the machine file that has this text.
fn on_file(text: &str, machine: &str) -> Debugger {
    let file = MachineText { name: "own.machine".into(), text: machine.into(), calculus: None };
    let (machine, machine_file) = (Some("own.machine".into()), Some(file));
    let source = Source { machine, machine_file, ..Source::new("test", text) };
    Debugger::new(Registry::default(), source, Limits::default()).unwrap()
}

/// A run of at most `steps` steps with no history, and its transitions' names.
fn run(text: &str, machine: &str, steps: usize) -> (Box<dyn Run>, Vec<String>) {
    let mut run = debugger(text, machine).fork(0);
    let spec = run.spec().clone();
    let kinds = std::iter::from_fn(|| run.step_once()).take(steps);
    let kinds = kinds.map(|kind| spec.kind(kind).name.to_string()).collect();
    (run, kinds)
}

/// What `run --check` does, for the first `steps` steps.
fn check(text: &str, machine: &str, steps: u64) -> Result<(), String> {
    let (mut run, _) = run(text, machine, 0);
    let mut checker = Checker::new(run.spec().clone(), run.machine());
    while run.step() < steps
        && checker.skipped == 0
        && let Some(kind) = run.step_once()
    {
        let checked = checker.transition(run.machine(), kind, run.counts());
        checked.map_err(|fault| format!("step {}: {fault}", run.step()))?;
    }
    checker.end(run.machine())
}
