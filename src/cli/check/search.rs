//! Trying terms on a machine, on every core, until one fails.

use super::terms::{Candidate, Terms};
use crate::engine::{Limits, Registered, Run};
use crate::machine::check::Checker;
use crate::machine::why::nearest_rules;
use crate::machine::{End, KindSet, Options};
use crate::syntax::Input;
use indicatif::ProgressBar;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

pub(super) const RANDOM_TERMS: u64 = 1000;
/// A run is left once its read-back has more nodes than this.
pub(super) const MAX_READ_BACK: usize = 500;
/// The nodes that the rewriter may copy on its way to a term's normal form.
const REACH: u64 = 5000;
/// The work that a transition may take on average, while a run is given time to end.
const STEP_EFFORT: u64 = 100;

pub(super) struct Search<'a> {
    pub machine: &'a Registered,
    pub options: Options,
    pub terms: Terms,
    pub limits: Limits,
    /// The steps beyond the limit that a run is given if it must end.
    pub patience: u64,
    pub interrupted: &'a AtomicBool,
    pub bar: ProgressBar,
}

pub(super) struct Failure {
    pub term: Candidate,
    pub step: u64,
    pub finding: Finding,
}

pub(super) enum Finding {
    Wrong(String),
    /// The run must end, and has not within the limits.
    Undecided(String),
}

impl From<String> for Finding {
    fn from(reason: String) -> Finding {
        Finding::Wrong(reason)
    }
}

/// How much has been tried.
#[derive(Default)]
pub(super) struct Tally {
    pub terms: u64,
    pub transitions: u64,
    /// The transitions that were held against a strategy.
    pub compared: u64,
    /// The answers that were held against a normal form.
    pub answers: u64,
    /// Those that were held to the form that `answers:` names.
    pub forms: u64,
    /// Those with a redex, where the machine does not say whether they may have one.
    pub with_redex: u64,
    /// The final states that no `means:` fits.
    pub missing: u64,
    /// Whether the machine rewrites nothing, so that only its outcomes answer to the strategy.
    pub has_outcomes: bool,
    /// The runs that were left at a limit.
    pub unfinished: u64,
    pub fired: KindSet,
}

impl Search<'_> {
    /// The first failure among all terms up to `size`, and then among random ones.
    pub fn run(&self, size: u32, tally: &mut Tally) -> Option<Failure> {
        let all: u64 = (1..=size).map(|size| self.terms.count(size)).sum();
        self.bar.set_length(all + RANDOM_TERMS);
        let smallest = (1..=size).find_map(|size| {
            self.bar.set_message(format!("size {size}"));
            self.first(self.terms.count(size), &|rank| self.terms.nth(size, rank), tally)
        });
        smallest.or_else(|| {
            self.bar.set_message("random");
            let found = self.first(RANDOM_TERMS, &|seed| self.terms.random(size, seed), tally)?;
            Some(self.shrunk(found))
        })
    }

    /// Ranks are handed out in order, so the result does not depend on the number of threads.
    fn first(
        &self,
        count: u64,
        term: &(dyn Fn(u64) -> Candidate + Sync),
        tally: &mut Tally,
    ) -> Option<Failure> {
        let (next, end) = (AtomicU64::new(0), AtomicU64::new(count));
        let work = || {
            let mut tally = Tally::default();
            loop {
                let rank = next.fetch_add(1, Relaxed);
                if rank >= end.load(Relaxed) || self.interrupted.load(Relaxed) {
                    return (tally, None);
                }
                if let Some(failure) = self.attempt(term(rank), &mut tally) {
                    end.fetch_min(rank, Relaxed);
                    return (tally, Some((rank, failure)));
                }
                self.bar.inc(1);
            }
        };
        // A shared account gets one core.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let others = if self.limits.hard { 0 } else { cores - 1 };
        let results = std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let threads: Vec<_> = (0..others).filter_map(spawn).collect();
            let mut results = vec![work()];
            for thread in threads {
                results
                    .push(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.iter().for_each(|(part, _)| tally.add(part));
        let failures = results.into_iter().filter_map(|(_, failure)| failure);
        failures.min_by_key(|&(rank, _)| rank).map(|(_, failure)| failure)
    }

    fn shrunk(&self, mut failure: Failure) -> Failure {
        let is_wrong = |failure: &Failure| matches!(failure.finding, Finding::Wrong(_));
        let fails = |term: Candidate, larger: &Failure| {
            let found = self.attempt(term, &mut Tally::default());
            found.filter(|found| is_wrong(found) || !is_wrong(larger))
        };
        while let Some(smaller) =
            self.terms.smaller(&failure.term).into_iter().find_map(|term| fails(term, &failure))
        {
            failure = smaller;
        }
        failure
    }

    fn attempt(&self, term: Candidate, tally: &mut Tally) -> Option<Failure> {
        let mut run = self.machine.start(&Input::of(self.terms.build(&term)), self.options);
        let finding = self.follow(&mut *run, term.is_open(), tally).err();
        tally.terms += 1;
        tally.transitions += run.step();
        Some(Failure { finding: finding?, term, step: run.step() })
    }

    fn follow(&self, run: &mut dyn Run, is_open: bool, tally: &mut Tally) -> Result<(), Finding> {
        let spec = &self.machine.spec;
        let is_built_in = self.machine.file.is_none() && spec.strategy.is_some();
        let mut checker = match is_built_in {
            true => Checker::new(spec.clone(), run.machine()),
            false => Checker::of_table(spec.clone(), run.machine(), REACH)?,
        };
        while run.step() < self.limits.steps
            && checker.size() <= MAX_READ_BACK
            && run.machine().footprint().held <= self.limits.memory
            && !self.interrupted.load(Relaxed)
            && let Some(kind) = run.step_once()
        {
            tally.fired = tally.fired.or(KindSet::of(&[kind]));
            let checked = checker.transition(run.machine(), kind, run.counts());
            checked.map_err(|fault| format!("{}: {fault}", spec.kind(kind).name))?;
        }
        if run.machine().end().is_none()
            && let Some(due) = checker.due(run.machine())
        {
            self.wait(run, tally);
            if run.machine().end().is_none() && !self.interrupted.load(Relaxed) {
                let doubt = || Finding::Undecided(due.doubt() + ".");
                return Err(due.fault(run.step()).map_or_else(doubt, Finding::Wrong));
            }
            checker.catch_up(run.machine());
        }
        let machine = run.machine();
        match machine.end() {
            Some(End::Final) => checker.end(machine)?,
            None | Some(End::TooLarge) => tally.unfinished += 1,
            // The BAM is for closed terms.
            Some(End::Stuck) if is_built_in && is_open => {}
            Some(End::Stuck) => {
                let nearest = nearest_rules(spec, machine).join(" ");
                let reason = format!("the run is stuck. {} {nearest}", machine.explain());
                return Err(reason.trim_end().to_owned().into());
            }
            Some(_) => return Err(machine.explain().into()),
        }
        tally.has_outcomes = run.machine().outcome().is_some();
        tally.compared += checker.compared;
        tally.answers += u64::from(checker.answer.has_normal_form);
        tally.forms += u64::from(checker.answer.has_form);
        tally.with_redex += u64::from(checker.answer.has_unexplained_redex);
        tally.missing += u64::from(checker.answer.is_missing);
        Ok(())
    }

    /// Lets a run that must end go on, with its transitions unchecked.
    fn wait(&self, run: &mut dyn Run, tally: &mut Tally) {
        let until = self.limits.steps.saturating_add(self.patience);
        let max_effort = run.machine().effort().saturating_add(until.saturating_mul(STEP_EFFORT));
        while run.step() < until
            && run.machine().effort() < max_effort
            && run.machine().footprint().held <= self.limits.memory
            && !self.interrupted.load(Relaxed)
            && let Some(kind) = run.step_once()
        {
            tally.fired = tally.fired.or(KindSet::of(&[kind]));
        }
    }
}

impl Tally {
    fn add(&mut self, other: &Tally) {
        self.terms += other.terms;
        self.transitions += other.transitions;
        self.has_outcomes |= other.has_outcomes;
        self.compared += other.compared;
        self.answers += other.answers;
        self.forms += other.forms;
        self.with_redex += other.with_redex;
        self.missing += other.missing;
        self.unfinished += other.unfinished;
        self.fired = self.fired.or(other.fired);
    }
}
