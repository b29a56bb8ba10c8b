//! `--against`: two machines on one term, which must end alike and with the same answer.

use super::trial::{Finding, MAX_READ_BACK, REACH, Tally, Trial, Watched};
use crate::calculus::MAX_SIZE;
use crate::engine::Registered;
use crate::machine::check::{Ending, Likeness, show, unfolded_answer};
use crate::machine::overdue::SHORT_STEPS;
use crate::machine::{KindId, Options, Spec};
use crate::syntax::build::Extent;
use crate::syntax::{Input, Signature, Term};
use crate::text::{counted, excerpt, grouped};

/// The work that a transition may take on average: up to the limit, and beyond it.
const FIRST_EFFORT: u64 = 1000;
const LATER_EFFORT: u64 = 10;
/// If one run was long, the other is given so many times the limit, and then left.
const SLOWER: u64 = 100;
/// A calculus is watched for so many steps, for a term that comes again.
const LOOP_STEPS: u64 = 256;

pub(super) struct Against {
    pub other: Registered,
    /// What to call this machine and the other.
    pub names: [String; 2],
    pub counts: Vec<Count>,
    pub likeness: Likeness,
}

/// `--count A=B`: each word, with the transitions that it stands for.
pub(super) struct Count(pub [(String, Vec<KindId>); 2]);

impl Count {
    pub fn parse(text: &str, specs: [&Spec; 2]) -> Result<Count, String> {
        let (ours, theirs) = text.split_once('=').ok_or_else(|| {
            format!("expected --count A=B, such as beta=beta, and found `{}`", excerpt(text))
        })?;
        let side = |word: &str, spec: &Spec| {
            let named = spec.named(word);
            let kinds = spec.outer_kinds().map(|(id, _)| id).filter(|&id| named.has(id));
            let kinds: Vec<KindId> = kinds.collect();
            if kinds.is_empty() {
                let mut known = spec.kind_words();
                known.retain(|word| spec.outer_kinds().any(|(id, _)| spec.named(word).has(id)));
                let (name, word, known) = (&spec.name, excerpt(word), known.join(", "));
                return Err(format!("{name} has no step `{word}` to count; it has {known}"));
            }
            Ok((word.to_owned(), kinds))
        };
        Ok(Count([side(ours.trim(), specs[0])?, side(theirs.trim(), specs[1])?]))
    }
}

/// The terms that both machines take.
pub(super) fn common(ours: &Signature, theirs: &Signature) -> Signature {
    let constructors = ours.constructors.iter().filter(|own| theirs.constructors.contains(own));
    Signature {
        has_integers: ours.has_integers && theirs.has_integers,
        has_substitutions: ours.has_substitutions && theirs.has_substitutions,
        constructors: constructors.copied().collect(),
    }
}

impl Against {
    pub fn compare(
        &self,
        trial: &Trial<'_>,
        ours: &mut Watched,
        input: &Input,
        tally: &mut Tally,
    ) -> Result<(), Finding> {
        let options = Options { as_printed: false, ..trial.options };
        let mut theirs = Watched::new(&self.other, input, options);
        let ended = self.run_both(trial, [ours, &mut theirs]);
        tally.fired_in_other = tally.fired_in_other.or(theirs.fired);
        let Some(endings) = ended? else {
            tally.unfinished += 1;
            return Ok(());
        };
        let runs = [&*ours, &theirs];
        if endings[0] != endings[1] {
            return Err(format!("{}, but {}", self.end(0, runs[0]), self.end(1, runs[1])).into());
        }
        match endings[0] {
            Ending::Final => self.same_answer(runs, tally)?,
            Ending::Stuck => tally.stuck_alike += 1,
            Ending::Overflow | Ending::Fault => tally.overflowed_alike += 1,
        }
        for Count(sides) in &self.counts {
            let taken = |side: usize| -> u64 {
                sides[side].1.iter().map(|&kind| runs[side].run.counts().of(kind)).sum()
            };
            if taken(0) != taken(1) {
                let [ours, theirs] = [0, 1].map(|side: usize| {
                    let (name, word) = (&self.names[side], &sides[side].0);
                    format!("{name} has taken {word} {}", counted(taken(side), "time"))
                });
                return Err(format!("{ours}, but {theirs}").into());
            }
        }
        Ok(())
    }

    /// How each run ends, unless one is left at a limit.
    fn run_both(
        &self,
        trial: &Trial<'_>,
        mut runs: [&mut Watched; 2],
    ) -> Result<Option<[Ending; 2]>, Finding> {
        for run in &mut runs {
            trial.let_run(run, trial.limits.steps, FIRST_EFFORT);
        }
        let [ours, theirs] = runs;
        match (ours.ending(), theirs.ending()) {
            (Some(Ending::Final | Ending::Stuck), None) => self.wait(trial, 1, theirs, ours)?,
            (None, Some(Ending::Final | Ending::Stuck)) => self.wait(trial, 0, ours, theirs)?,
            _ => {}
        }
        for (side, run) in [&*ours, &*theirs].into_iter().enumerate() {
            if run.ending() == Some(Ending::Fault) {
                return Err(self.end(side, run).into());
            }
        }
        Ok(ours.ending().zip(theirs.ending()).map(Into::into))
    }

    /// Gives one side time to end, as the other has. No number of steps tells a loop from a slow
    /// machine, so it is wrong only if it is seen to loop, or takes very long where little is to do.
    fn wait(
        &self,
        trial: &Trial<'_>,
        side: usize,
        late: &mut Watched,
        ended: &Watched,
    ) -> Result<(), Finding> {
        let is_short = ended.run.spec().principal(ended.run.counts()) <= SHORT_STEPS;
        let most = if is_short { u64::MAX } else { trial.limits.steps.saturating_mul(SLOWER) };
        let until = trial.limits.steps.saturating_add(trial.patience.min(most));
        let (name, other) = (&self.names[side], || self.end(1 - side, ended));
        if let Some(term) = recurring(trial, late, until) {
            let (other, term) = (other(), show(&term));
            return Err(format!("{other}, but {name} never ends: it comes back to {term}").into());
        }
        let is_spent = trial.let_run(late, until, LATER_EFFORT);
        if late.ending().is_some() || !is_short || trial.is_interrupted() {
            return Ok(());
        }
        let steps = late.run.step();
        let said =
            format!("{}, but {name} has not ended after {}", other(), counted(steps, "step"));
        Err(match is_spent && trial.patience > 0 {
            true => Finding::Wrong(format!(
                "{said}. If it is only slow, raise --max-steps above {}.",
                grouped(until)
            )),
            false => Finding::Undecided(format!(
                "{said}; the limit cannot tell a loop from a slow machine."
            )),
        })
    }

    fn same_answer(&self, runs: [&Watched; 2], tally: &mut Tally) -> Result<(), String> {
        tally.finals += 1;
        let [Some(ours), Some(theirs)] = runs.map(|own| unfolded_answer(own.run.machine())) else {
            tally.missing += u64::from(runs.iter().any(|own| own.run.machine().lacks_meaning()));
            return Ok(());
        };
        match self.likeness.holds(&ours, &theirs, REACH) {
            Some(true) => tally.answers += 1,
            Some(false) => {
                let ([us, them], ours, theirs) = (&self.names, show(&ours), show(&theirs));
                let how = match self.likeness {
                    Likeness::NormalForm => ", which has another normal form",
                    Likeness::Constructors => "",
                };
                return Err(format!("{us} answers {ours}, but {them} answers {theirs}{how}"));
            }
            None => {}
        }
        Ok(())
    }

    /// How one side has ended, as a clause.
    fn end(&self, side: usize, watched: &Watched) -> String {
        let (name, machine) = (&self.names[side], watched.run.machine());
        let on =
            |term: Option<Term>| term.map_or(String::new(), |own| format!(" on {}", show(&own)));
        match watched.ending() {
            Some(Ending::Final) => format!("{name} ends{}", on(unfolded_answer(machine))),
            Some(Ending::Stuck) => {
                format!("{name} is stuck{}", on(machine.read_back(Extent::Whole(MAX_SIZE), false)))
            }
            Some(Ending::Overflow) => format!("{name} overflows"),
            Some(Ending::Fault) | None => format!("{name} has a fault: {}", machine.explain()),
        }
    }
}

/// A term that a calculus soon reaches twice. Its state is its term, so it then goes round for ever.
fn recurring(trial: &Trial<'_>, watched: &mut Watched, until: u64) -> Option<Term> {
    if !watched.run.spec().is_calculus {
        return None;
    }
    let now =
        |watched: &Watched| watched.run.machine().read_back(Extent::Whole(MAX_READ_BACK), false);
    let first = now(watched)?;
    for _ in 0..LOOP_STEPS {
        trial.step(watched, until)?;
        if now(watched)? == first {
            return Some(first);
        }
    }
    None
}
