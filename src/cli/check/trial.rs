//! Trying one term on a machine, and counting what has been checked.

use super::against::Against;
use crate::engine::{Limits, Registered, Run};
use crate::machine::check::{Checker, Ending};
use crate::machine::why::nearest_rules;
use crate::machine::{KindId, KindSet, Options};
use crate::syntax::{Input, Term};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A run is left once its read-back has more nodes than this.
pub(super) const MAX_READ_BACK: usize = 500;
/// Or once it has gone round so often, as those of many small terms with `fix` do.
const MAX_LOOPS: u64 = 4;
/// The nodes that the rewriter may copy on its way to a term's normal form.
pub(super) const REACH: u64 = 5000;
/// The work that a transition may take on average, while a run is given time to end.
const STEP_EFFORT: u64 = 100;
/// So many transitions of a run say whether it does something new.
const MAX_NOTED: usize = 300;

pub(super) struct Trial<'a> {
    pub machine: &'a Registered,
    /// With one, the machine is held to it, and not to its own file.
    pub against: Option<Against>,
    pub options: Options,
    pub limits: Limits,
    /// The steps beyond the limit that a run is given if it must end.
    pub patience: u64,
    pub interrupted: &'a AtomicBool,
}

/// What has come of one term.
pub(super) struct Tried {
    pub finding: Option<Finding>,
    /// Where the run was left.
    pub step: u64,
    /// Its first transitions, if it has ended. What is grown from an endless run is mostly endless.
    pub kinds: Vec<KindId>,
}

pub(super) enum Finding {
    Wrong(String),
    /// The run must end, and has not within the limits.
    Undecided(String),
}

/// A run, with the transitions that it has taken.
pub(super) struct Watched {
    pub run: Box<dyn Run>,
    pub fired: KindSet,
    first: Vec<KindId>,
}

/// How much has been tried.
#[derive(Default)]
pub(super) struct Tally {
    pub terms: u64,
    pub transitions: u64,
    /// The transitions that were held against a strategy.
    pub compared: u64,
    /// The answers that were held against a normal form, or against the other machine's.
    pub answers: u64,
    /// Those that were held to the form that `answers:` names.
    pub forms: u64,
    /// Those with a redex, where the machine does not say whether they may have one.
    pub with_redex: u64,
    /// The final states that no `means:` fits.
    pub missing: u64,
    /// Whether the machine rewrites nothing, so that only its outcomes answer to the strategy.
    pub has_outcomes: bool,
    /// The runs that came to a final state.
    pub finals: u64,
    /// Those that were stuck, and those that overflowed, as the calculus or the other machine did.
    pub stuck_alike: u64,
    pub overflowed_alike: u64,
    /// Those that were stuck, and those that overflowed, where nothing says whether they should.
    pub stuck: u64,
    pub overflowed: u64,
    /// Of a calculus: the runs that met a term with several redexes, and one that fits `final:`
    /// and has a redex.
    pub with_choice: u64,
    pub past_final: u64,
    /// The runs that were left at a limit.
    pub unfinished: u64,
    pub fired: KindSet,
    pub fired_in_other: KindSet,
}

impl From<String> for Finding {
    fn from(reason: String) -> Finding {
        Finding::Wrong(reason)
    }
}

impl Finding {
    pub fn is_as_sure_as(&self, other: &Finding) -> bool {
        matches!(self, Finding::Wrong(_)) || matches!(other, Finding::Undecided(_))
    }
}

impl Watched {
    pub fn new(machine: &Registered, input: &Input, options: Options) -> Watched {
        Watched { run: machine.start(input, options), fired: KindSet::default(), first: Vec::new() }
    }

    pub fn ending(&self) -> Option<Ending> {
        Ending::of(self.run.machine())
    }
}

impl Trial<'_> {
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Relaxed)
    }

    pub fn on(&self, term: Term, is_open: bool, tally: &mut Tally) -> Tried {
        let input = Input::of(term);
        let mut ours = Watched::new(self.machine, &input, self.options);
        let checked = match &self.against {
            Some(against) => against.compare(self, &mut ours, &input, tally),
            None => self.follow(&mut ours, is_open, tally),
        };
        tally.terms += 1;
        tally.transitions += ours.run.step();
        tally.fired = tally.fired.or(ours.fired);
        let kinds = if ours.ending().is_some() { ours.first } else { Vec::new() };
        Tried { finding: checked.err(), step: ours.run.step(), kinds }
    }

    /// One transition, unless the run is at step `until` or at another limit.
    pub fn step(&self, watched: &mut Watched, until: u64) -> Option<KindId> {
        let run = &mut watched.run;
        let has_room = run.machine().footprint().held <= self.limits.memory;
        let kind = (run.step() < until && has_room && !self.is_interrupted())
            .then(|| run.step_once())??;
        watched.fired = watched.fired.or(KindSet::of(&[kind]));
        if watched.first.len() < MAX_NOTED {
            watched.first.push(kind);
        }
        Some(kind)
    }

    /// Lets a run go on unchecked, up to step `until`, for `effort` a step on average. Returns
    /// whether it has used up either, and was not stopped by anything else.
    pub fn let_run(&self, watched: &mut Watched, until: u64, effort: u64) -> bool {
        let most = watched.run.machine().effort().saturating_add(until.saturating_mul(effort));
        while watched.run.machine().effort() < most && self.step(watched, until).is_some() {}
        watched.run.step() >= until || watched.run.machine().effort() >= most
    }

    fn follow(&self, ours: &mut Watched, is_open: bool, tally: &mut Tally) -> Result<(), Finding> {
        let spec = &self.machine.spec;
        let is_built_in = self.machine.file.is_none() && spec.strategy.is_some();
        let mut checker = match is_built_in {
            true => Checker::new(spec.clone(), ours.run.machine()),
            false => Checker::of_table(spec.clone(), ours.run.machine(), REACH)?,
        };
        let (mut has_choice, mut is_past_final) = (false, false);
        while checker.size() <= MAX_READ_BACK && checker.loops() < MAX_LOOPS {
            let calculus = ours.run.machine().file().filter(|_| spec.is_calculus);
            let fits_final = calculus.is_some_and(|own| !is_past_final && own.fits_final());
            has_choice = has_choice || calculus.is_some_and(|own| own.has_choice());
            let Some(kind) = self.step(ours, self.limits.steps) else { break };
            is_past_final |= fits_final;
            let checked = checker.transition(ours.run.machine(), kind, ours.run.counts());
            checked.map_err(|fault| format!("{}: {fault}", spec.kind(kind).name))?;
        }
        if ours.run.machine().end().is_none()
            && let Some(due) = checker.due(ours.run.machine())
        {
            self.let_run(ours, self.limits.steps.saturating_add(self.patience), STEP_EFFORT);
            if ours.run.machine().end().is_none() && !self.is_interrupted() {
                let doubt = || Finding::Undecided(due.doubt() + ".");
                return Err(due.fault(ours.run.step()).map_or_else(doubt, Finding::Wrong));
            }
            checker.catch_up(ours.run.machine());
        }
        let machine = ours.run.machine();
        let explained = |reason: String| {
            let nearest = nearest_rules(spec, machine).join(" ");
            format!("{reason}. {} {nearest}", machine.explain()).trim_end().to_owned()
        };
        let ending = ours.ending();
        let is_stuck = ending == Some(Ending::Stuck);
        checker.end(machine).map_err(|fault| if is_stuck { explained(fault) } else { fault })?;
        // A term with constructors may have no type. The BAM, like many a calculus, has no rule
        // for a free variable.
        let may_be_stuck = machine.file().is_some_and(|own| own.calculus().is_some())
            || machine.code().term.has_declared()
            || is_open && (is_built_in || spec.is_calculus && spec.strategy.is_none());
        match ending {
            None => tally.unfinished += 1,
            Some(Ending::Final) => tally.finals += 1,
            Some(Ending::Stuck) if checker.ends_alike => tally.stuck_alike += 1,
            Some(Ending::Stuck) if is_built_in && is_open => {}
            Some(Ending::Stuck) if may_be_stuck => tally.stuck += 1,
            Some(Ending::Stuck) => return Err(explained("the run is stuck".to_owned()).into()),
            Some(Ending::Overflow) if checker.ends_alike => tally.overflowed_alike += 1,
            Some(Ending::Overflow) if machine.code().term.has_declared() => tally.overflowed += 1,
            Some(Ending::Overflow | Ending::Fault) => return Err(machine.explain().into()),
        }
        tally.has_outcomes = machine.outcome().is_some();
        tally.compared += checker.compared;
        tally.answers += u64::from(checker.answer.has_normal_form || checker.answer.is_reached);
        tally.forms += u64::from(checker.answer.has_form);
        tally.with_redex += u64::from(checker.answer.has_unexplained_redex);
        tally.missing += u64::from(checker.answer.is_missing);
        tally.with_choice += u64::from(has_choice);
        tally.past_final += u64::from(is_past_final);
        Ok(())
    }
}

impl Tally {
    pub fn add(&mut self, other: &Tally) {
        self.terms += other.terms;
        self.transitions += other.transitions;
        self.has_outcomes |= other.has_outcomes;
        self.compared += other.compared;
        self.answers += other.answers;
        self.forms += other.forms;
        self.with_redex += other.with_redex;
        self.missing += other.missing;
        self.finals += other.finals;
        self.stuck_alike += other.stuck_alike;
        self.overflowed_alike += other.overflowed_alike;
        self.stuck += other.stuck;
        self.overflowed += other.overflowed;
        self.with_choice += other.with_choice;
        self.past_final += other.past_final;
        self.unfinished += other.unfinished;
        self.fired = self.fired.or(other.fired);
        self.fired_in_other = self.fired_in_other.or(other.fired_in_other);
    }
}
