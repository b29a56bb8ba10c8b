//! Jobs on several threads, with their results in order and their memory bounded.
//!
//! The job whose result is due always runs. Those after it wait while together they hold more than
//! `spare_bytes`, so the memory does not grow with the number of cores.

use crate::cli::drive::{Bar, QUIET};
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How soon a thread that waits sees a Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

pub(super) struct Pool {
    pub jobs: usize,
    pub threads: usize,
    pub spare_bytes: usize,
    pub interrupted: Arc<AtomicBool>,
}

struct Shared {
    pool: Pool,
    ledger: Mutex<Ledger>,
    changed: Condvar,
    /// Nobody wants further results.
    abandoned: AtomicBool,
}

#[derive(Default)]
struct Ledger {
    /// How many jobs have begun. They begin in order.
    begun: usize,
    /// The job whose result is due, and the step that it has come to.
    due: usize,
    step: u64,
    /// The bytes of each job whose result has not been taken, and their sum.
    held: BTreeMap<usize, usize>,
    total: usize,
}

pub(super) struct Job<'a> {
    pub index: usize,
    shared: &'a Shared,
}

pub(super) struct Results<'a, T> {
    shared: &'a Shared,
    receiver: Receiver<(usize, thread::Result<T>)>,
    early: BTreeMap<usize, thread::Result<T>>,
}

impl Pool {
    /// `take` runs on this thread. The jobs that it leaves are stopped.
    pub fn run<T: Send, R>(
        self,
        work: impl Fn(&Job<'_>) -> T + Sync,
        take: impl FnOnce(&mut Results<'_, T>) -> R,
    ) -> Result<R> {
        let threads = self.threads.min(self.jobs);
        let (ledger, changed, abandoned) = Default::default();
        let (shared, work) = (&Shared { pool: self, ledger, changed, abandoned }, &work);
        thread::scope(|scope| {
            let (sender, receiver) = channel();
            let mut results = Results { shared, receiver, early: BTreeMap::new() };
            for nth in 0..threads {
                let sender = sender.clone();
                let worker = move || {
                    while let Some(job) = shared.begin() {
                        let result = catch_unwind(AssertUnwindSafe(|| work(&job)));
                        sender.send((job.index, result)).ok();
                    }
                };
                let spawned =
                    thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, worker);
                // One thread is enough to go on with.
                if nth == 0 {
                    spawned.context("cannot start a thread")?;
                }
            }
            drop(sender);
            Ok(take(&mut results))
        })
    }
}

impl Shared {
    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_stopped(&self) -> bool {
        self.abandoned.load(Ordering::Relaxed) || self.pool.interrupted.load(Ordering::Relaxed)
    }

    /// Waits until there is room for the job that `index` gives.
    fn room(&self, index: impl Fn(&Ledger) -> usize) -> MutexGuard<'_, Ledger> {
        let mut ledger = self.ledger();
        while index(&ledger) > ledger.due
            && ledger.total - ledger.held.get(&ledger.due).unwrap_or(&0) > self.pool.spare_bytes
            && !self.is_stopped()
        {
            ledger =
                self.changed.wait_timeout(ledger, POLL).unwrap_or_else(PoisonError::into_inner).0;
        }
        ledger
    }

    fn begin(&self) -> Option<Job<'_>> {
        let mut ledger = self.room(|ledger: &Ledger| ledger.begun);
        let index = ledger.begun;
        (index < self.pool.jobs && !self.is_stopped()).then(|| {
            ledger.begun += 1;
            Job { index, shared: self }
        })
    }
}

impl Job<'_> {
    pub fn is_stopped(&self) -> bool {
        self.shared.is_stopped()
    }

    /// Says how far the job is and what it holds, which counts until its result is taken.
    pub fn report(&self, step: u64, bytes: usize) {
        let mut ledger = self.shared.ledger();
        let before = ledger.held.insert(self.index, bytes).unwrap_or(0);
        ledger.total = ledger.total - before + bytes;
        if ledger.due == self.index {
            ledger.step = step;
        }
    }

    pub fn wait_for_room(&self) {
        drop(self.shared.room(|_: &Ledger| self.index));
    }
}

impl<T> Results<'_, T> {
    /// Whether the job that is due has begun, or will.
    pub fn has_more(&self) -> bool {
        let ledger = self.shared.ledger();
        ledger.due < ledger.begun || !self.shared.is_stopped()
    }

    /// The result that is due, with a bar if it takes long. A job that has not begun by Ctrl-C has none.
    pub fn next(&mut self, name: &str, steps: u64) -> Option<T> {
        let (due, began, mut bar) = (self.shared.ledger().due, Instant::now(), None);
        while !self.early.contains_key(&due) {
            match self.receiver.recv_timeout(POLL) {
                Ok((index, result)) => drop(self.early.insert(index, result)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
            if began.elapsed() > QUIET {
                let step = self.shared.ledger().step;
                bar.get_or_insert_with(|| Bar::new(name, steps)).0.set_position(step);
            }
        }
        let mut ledger = self.shared.ledger();
        ledger.total -= ledger.held.remove(&due).unwrap_or(0);
        (ledger.due, ledger.step) = (due + 1, 0);
        drop(ledger);
        self.shared.changed.notify_all();
        Some(self.early.remove(&due)?.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

impl<T> Drop for Results<'_, T> {
    fn drop(&mut self) {
        self.shared.abandoned.store(true, Ordering::Relaxed);
        self.shared.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    fn all<T: Send>(pool: Pool, work: impl Fn(&Job<'_>) -> T + Sync) -> Vec<T> {
        pool.run(work, |results| std::iter::from_fn(|| results.next("", 0)).collect()).unwrap()
    }

    fn pool(jobs: usize) -> Pool {
        Pool { jobs, threads: 2, spare_bytes: 10, interrupted: Arc::default() }
    }

    #[test]
    fn ctrl_c_gives_the_jobs_that_have_begun_in_order() {
        let (pool, meeting) = (pool(100), Barrier::new(2));
        let interrupted = pool.interrupted.clone();
        // Job 0 ends after jobs 1 and 2.
        let work = |job: &Job<'_>| {
            if job.index == 3 {
                interrupted.store(true, Ordering::Relaxed);
            }
            if job.index.is_multiple_of(3) {
                meeting.wait();
            }
            job.index
        };
        assert_eq!(all(pool, work), [0, 1, 2, 3]);
    }

    #[test]
    fn a_large_job_waits_until_it_is_due() {
        let meeting = Barrier::new(2);
        let work = |job: &Job<'_>| {
            job.report(0, 11);
            meeting.wait();
            job.wait_for_room();
            job.shared.ledger().due
        };
        assert_eq!(all(pool(2), work), [0, 1]);
    }
}
