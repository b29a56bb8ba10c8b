//! Running a machine to its end or to a limit, with no history, and showing progress meanwhile.

use super::console::{Console, Exit};
use crate::debugger::{Debugger, Loader};
use crate::engine::{BATCH_EFFORT, Limits, Run};
use crate::machine::why::nearest_rules;
use crate::machine::{End, KindId};
use crate::text::{counted, grouped};
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Ended(End),
    StepLimit,
    MemoryLimit,
    Interrupted,
    /// What `--check` has found.
    Failed(String),
}

/// Sees each transition, and may find fault with it.
pub(super) type Observer<'a> = &'a mut dyn FnMut(&dyn Run, KindId) -> Result<Option<String>>;

/// A quick run shows no bar.
pub(super) const QUIET: Duration = Duration::from_millis(400);

pub(super) struct Driver<'a> {
    pub limits: Limits,
    pub is_interrupted: &'a dyn Fn() -> bool,
    /// Not where the observer prints as it goes.
    pub shows_progress: bool,
}

impl Driver<'_> {
    pub fn drive(&self, run: &mut dyn Run, mut observer: Option<Observer<'_>>) -> Result<Status> {
        let (began, mut bar) = (Instant::now(), None);
        loop {
            if let Some(status) = self.status(run) {
                return Ok(status);
            }
            match &mut observer {
                None => run.run_batch(self.limits.steps),
                Some(observer) => {
                    let (until, effort) = (
                        self.limits.steps.min((run.step() / 256 + 1) * 256),
                        run.machine().effort() + BATCH_EFFORT,
                    );
                    while run.step() < until
                        && run.machine().effort() < effort
                        && let Some(kind) = run.step_once()
                    {
                        if let Some(fault) = observer(run, kind)? {
                            return Ok(Status::Failed(fault));
                        }
                    }
                }
            }
            if self.shows_progress && began.elapsed() > QUIET {
                bar.get_or_insert_with(|| Bar::new(&run.spec().name, self.limits.steps))
                    .0
                    .set_position(run.step());
            }
        }
    }

    /// Why the run stops here, if it does.
    pub fn status(&self, run: &dyn Run) -> Option<Status> {
        match run.machine().end() {
            Some(end) => Some(Status::Ended(end)),
            None if run.step() >= self.limits.steps => Some(Status::StepLimit),
            None if run.step() > 0 && run.machine().footprint().held > self.limits.memory => {
                Some(Status::MemoryLimit)
            }
            None => (self.is_interrupted)().then_some(Status::Interrupted),
        }
    }
}

impl Console {
    /// `Driver::drive`, for a run that prints nothing until it is over.
    pub fn drive(
        &self,
        run: &mut dyn Run,
        limits: Limits,
        observer: Option<Observer<'_>>,
    ) -> Result<Status> {
        Driver { limits, is_interrupted: &|| self.is_interrupted(), shows_progress: true }
            .drive(run, observer)
    }

    /// A long load says so on a terminal, and ends at a Ctrl-C that has been caught.
    pub fn loader(&self) -> Loader {
        let (interrupted, has_said) = (self.interrupted.clone(), std::cell::Cell::new(false));
        let words = self.spell("lamstep: Loading… Ctrl-C stops");
        Loader::new(Rc::new(move |waited: Duration| {
            let is_long = waited > QUIET;
            if !has_said.replace(is_long) && is_long && io::stderr().is_terminal() {
                writeln!(io::stderr(), "{words}").ok();
            }
            !interrupted.load(Ordering::Relaxed)
        }))
    }
}

/// Shows a bar during each long motion of a replay.
pub(super) fn replay_progress() -> impl FnMut(&Debugger) {
    let (mut began, mut bar) = (Instant::now(), None);
    move |debugger: &Debugger| {
        if !debugger.is_moving() {
            (began, bar) = (Instant::now(), None);
        } else if began.elapsed() > QUIET {
            bar.get_or_insert_with(|| Bar::new(&debugger.spec().name, debugger.limits().steps))
                .0
                .set_position(debugger.position().step);
        }
    }
}

/// It draws only on a terminal, and goes when it is dropped.
pub(super) struct Bar(pub ProgressBar);

impl Bar {
    pub fn new(machine: &str, limit: u64) -> Bar {
        let style = ProgressStyle::with_template(
            "{prefix}: {human_pos} steps [{wide_bar}] {elapsed}, Ctrl-C stops",
        );
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        Bar(ProgressBar::new(limit).with_style(style).with_prefix(machine.to_owned()))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

impl Status {
    pub fn name(&self) -> &'static str {
        match self {
            Status::Ended(End::Final) => "final",
            Status::Ended(End::Clash) => "clash",
            Status::Ended(End::Stuck) => "stuck",
            Status::Ended(End::Fault) => "fault",
            Status::Ended(End::TooLarge) => "size-limit",
            Status::StepLimit => "step-limit",
            Status::MemoryLimit => "memory-limit",
            Status::Interrupted => "interrupted",
            Status::Failed(_) => "check-failed",
        }
    }

    pub fn exit(&self) -> Exit {
        match self {
            Status::Ended(End::Final) => Exit::Ended,
            Status::Ended(End::Fault) => Exit::CheckFailed,
            Status::Ended(End::TooLarge) => Exit::Limit,
            Status::Ended(_) => Exit::Blocked,
            Status::StepLimit | Status::MemoryLimit => Exit::Limit,
            Status::Interrupted => Exit::Interrupted,
            Status::Failed(_) => Exit::CheckFailed,
        }
    }

    /// Why the run has no answer, and what to do about it.
    pub fn trouble(&self, run: &dyn Run) -> Option<String> {
        let steps = counted(run.step(), "step");
        Some(match self {
            Status::Ended(End::Final) => return None,
            Status::Ended(End::TooLarge) => {
                format!("stopped at the size limit, after {steps}. {}", run.machine().explain())
            }
            Status::Ended(_) => {
                let mut sentences = vec![run.machine().explain()];
                sentences.extend(nearest_rules(run.spec(), run.machine()));
                format!("{} after {steps}. {}", self.name(), sentences.join(" "))
            }
            Status::StepLimit => {
                format!("stopped at the step limit, after {steps}; --max-steps raises it")
            }
            Status::MemoryLimit => {
                format!("stopped at the memory limit, after {steps}; --max-memory raises it")
            }
            Status::Interrupted => format!("interrupted after {steps}"),
            Status::Failed(fault) => {
                format!("the check fails at step {}, {fault}", grouped(run.step()))
            }
        })
    }
}
