//! Trying terms on a machine, on every core, until one fails.

use super::candidate::Candidate;
use super::dice::Dice;
use super::grow::{Feature, Pool};
use super::shrink::simpler;
use super::terms::{MAX_SIZE, Terms};
use super::trial::{Finding, Tally, Trial};
use super::typed::Typed;
use indicatif::ProgressBar;
use rustc_hash::FxHashSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Terms are grown in so many rounds, each from what those before it have kept.
const ROUNDS: u64 = 12;
/// To find a smallest failure below a shrunk one, the enumeration may go on for so many times as
/// many terms again, and for so many at most.
const FURTHER_TIMES: u64 = 10;
const FURTHER_TERMS: u64 = 100_000;

pub(super) struct Search<'a> {
    /// What the sentences for people call the machine.
    pub name: &'a str,
    pub trial: Trial<'a>,
    pub terms: Terms,
    /// Every term of up to so many nodes is tried, and then `larger` larger ones.
    pub size: u32,
    pub larger: u64,
    pub bar: ProgressBar,
}

pub(super) struct Failure {
    pub term: Candidate,
    pub step: u64,
    pub finding: Finding,
    /// Whether every smaller term has been tried.
    pub is_smallest: bool,
}

/// What trying some terms has given. Each term has its rank.
#[derive(Default)]
struct Batch {
    tally: Tally,
    failure: Option<(u64, Failure)>,
    /// Those whose runs did what none in the pool has.
    new: Vec<(u64, Candidate, Vec<Feature>)>,
}

type Maker<'a> = &'a (dyn Fn(u64, &Pool) -> Candidate + Sync);

impl Search<'_> {
    /// The first failure among all terms up to the size, and then among larger ones.
    pub fn run(&self, tally: &mut Tally) -> Option<Failure> {
        self.bar.set_length(self.terms.count_up_to(self.size).saturating_add(self.larger));
        let mut pool = Pool::default();
        (1..=self.size).find_map(|size| self.among_all(size, &mut pool, tally)).or_else(|| {
            let found = self.among_larger(&mut pool, tally)?;
            Some(self.smallest(self.shrunk(found), &mut pool))
        })
    }

    fn among_all(&self, size: u32, pool: &mut Pool, tally: &mut Tally) -> Option<Failure> {
        self.bar.set_message(format!("size {size}"));
        let nth = |rank: u64, _: &Pool| self.terms.nth(size, rank);
        let found = self.first(self.terms.count(size), &nth, pool, tally)?;
        Some(Failure { is_smallest: true, ..found })
    }

    fn among_larger(&self, pool: &mut Pool, tally: &mut Tally) -> Option<Failure> {
        self.bar.set_message("random");
        let above = self.size as usize;
        let random = |seed: u64, _: &Pool| match Typed::new(&self.terms.signature) {
            Some(typed) => typed.random(above, &mut Dice(seed)),
            None => self.terms.random(above, &mut Dice(seed)),
        };
        // Three in five are grown.
        let each = if self.grows() { self.larger / 5 * 3 / ROUNDS } else { 0 };
        self.first(self.larger - ROUNDS * each, &random, pool, tally).or_else(|| {
            (0..ROUNDS).find_map(|round| {
                let grown = |rank: u64, pool: &Pool| {
                    pool.grown(&self.terms, above, &mut Dice(round * each + rank))
                };
                self.first(each, &grown, pool, tally)
            })
        })
    }

    /// Random λ-terms run well enough as they are.
    fn grows(&self) -> bool {
        !self.terms.signature.is_empty()
    }

    /// Ranks are handed out in order, so the result does not depend on the number of threads.
    fn first(
        &self,
        count: u64,
        make: Maker<'_>,
        pool: &mut Pool,
        tally: &mut Tally,
    ) -> Option<Failure> {
        let (next, end) = (AtomicU64::new(0), AtomicU64::new(count));
        let work = || self.work(&next, &end, make, pool);
        // A shared account gets one core.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let others = if self.trial.limits.hard { 0 } else { cores - 1 };
        let batches = std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let threads: Vec<_> = (0..others).filter_map(spawn).collect();
            let mut batches = vec![work()];
            for thread in threads {
                batches
                    .push(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            batches
        });
        let (mut failures, mut new) = (Vec::new(), Vec::new());
        for batch in batches {
            tally.add(&batch.tally);
            failures.extend(batch.failure);
            new.extend(batch.new);
        }
        new.sort_by_key(|&(rank, ..)| rank);
        new.into_iter().for_each(|(_, term, features)| pool.offer(term, features));
        failures.into_iter().min_by_key(|&(rank, _)| rank).map(|(_, failure)| failure)
    }

    /// One thread's share of the ranks from `next` to `end`.
    fn work(&self, next: &AtomicU64, end: &AtomicU64, make: Maker<'_>, pool: &Pool) -> Batch {
        let (mut batch, mut seen) = (Batch::default(), FxHashSet::default());
        loop {
            let rank = next.fetch_add(1, Relaxed);
            if rank >= end.load(Relaxed) || self.trial.is_interrupted() {
                return batch;
            }
            let term = make(rank, pool);
            let tried = self.trial.on(self.terms.build(&term), term.is_open(), &mut batch.tally);
            if let Some(finding) = tried.finding {
                end.fetch_min(rank, Relaxed);
                let failure = Failure { term, step: tried.step, finding, is_smallest: false };
                return Batch { failure: Some((rank, failure)), ..batch };
            }
            let mut features = if self.grows() { pool.new_in(&tried.kinds) } else { Vec::new() };
            features.retain(|&feature| seen.insert(feature));
            if !features.is_empty() {
                batch.new.push((rank, term, features));
            }
            self.bar.inc(1);
        }
    }

    fn shrunk(&self, mut failure: Failure) -> Failure {
        self.bar.set_message("shrinking");
        let fails = |term: Candidate, larger: &Failure| {
            let tried =
                self.trial.on(self.terms.build(&term), term.is_open(), &mut Tally::default());
            let finding = tried.finding.filter(|found| found.is_as_sure_as(&larger.finding))?;
            Some(Failure { term, step: tried.step, finding, is_smallest: false })
        };
        while let Some(smaller) =
            simpler(&self.terms, &failure.term).into_iter().find_map(|term| fails(term, &failure))
        {
            failure = smaller;
        }
        failure
    }

    /// Goes on through the sizes below that of a failure, as far as they have few enough terms.
    fn smallest(&self, failure: Failure, pool: &mut Pool) -> Failure {
        let tried = self.terms.count_up_to(self.size);
        let most = tried.saturating_add(tried.saturating_mul(FURTHER_TIMES).min(FURTHER_TERMS));
        for size in self.size + 1..failure.term.size() as u32 {
            if size > MAX_SIZE || self.terms.count_up_to(size) > most {
                return failure;
            }
            self.bar.inc_length(self.terms.count(size));
            match self.among_all(size, pool, &mut Tally::default()) {
                Some(found) if found.finding.is_as_sure_as(&failure.finding) => return found,
                None if !self.trial.is_interrupted() => {}
                _ => return failure,
            }
        }
        Failure { is_smallest: true, ..failure }
    }
}
