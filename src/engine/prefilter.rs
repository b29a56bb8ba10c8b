//! A cheap test, made for one batch of steps, that is passed wherever a stop set could fire.
//!
//! Asking the stop set itself at every step would take longer than the step.

use super::condition::{Comparison, Condition, Operand};
use super::progress::Progress;
use super::quantity::Quantity;
use super::stop::{Places, StopSet};
use crate::machine::{KindSet, Machine, Metric, Pace};
use std::ops::RangeInclusive;

#[derive(Default)]
pub(crate) struct Prefilter {
    /// The kinds that always pass.
    pub sure: KindSet,
    /// The kinds that pass if a check is open.
    pub checked: KindSet,
    /// The commonest checks, which compare a metric with a number.
    windows: Vec<Window>,
    checks: Vec<Check>,
}

/// A metric lies in `low..=low + width`, which may wrap round.
struct Window {
    metric: Metric,
    low: u64,
    width: u64,
}

enum Check {
    Holds(Comparison),
    At(Places),
    /// It differs from when the check was last asked.
    Changed(Operand, u64),
}

/// Comparisons of which one holds wherever a condition does, and how far from holding they are now.
type Needed = (Vec<Comparison>, u64);

impl Prefilter {
    /// For the states within `reach` steps of this one, either way.
    pub fn new(
        stops: &StopSet,
        machine: &dyn Machine,
        progress: &Progress,
        reach: u64,
    ) -> Prefilter {
        let mut prefilter = Prefilter::default();
        for test in &stops.tests {
            let needed =
                needed(&test.condition, machine, progress, reach).filter(|_| !test.counts_hits);
            let mut kinds = test.kinds;
            match (needed, test.watch.map(|watch| watch.quantity), &test.places) {
                (Some((none, _)), ..) if none.is_empty() => continue,
                // The stop set must see every change, whatever the condition.
                (_, Some(Quantity::Plain(Operand::Count(counted))), _) => {
                    (prefilter.sure, kinds) = (prefilter.sure.or(counted), KindSet::default())
                }
                (_, Some(Quantity::Plain(operand)), _) => prefilter
                    .checks
                    .push(Check::Changed(operand, operand.read(machine, progress, 0))),
                (_, Some(_), _) | (None, None, None) => {
                    prefilter.sure = prefilter.sure.or(std::mem::take(&mut kinds))
                }
                (Some((some, 1..)), ..) | (Some((some, _)), _, None) => {
                    some.into_iter().for_each(|one| prefilter.add(one))
                }
                (_, _, Some(places)) => prefilter.checks.push(Check::At(places.clone())),
            }
            prefilter.checked = prefilter.checked.or(kinds);
        }
        prefilter
    }

    /// Whether no transition passes.
    pub fn is_shut(&self) -> bool {
        self.sure.or(self.checked).is_empty()
    }

    /// Whether a check is open. It asks them all, since `Changed` has to see every state.
    #[inline(always)]
    pub fn is_open<M: Machine>(&mut self, machine: &M, progress: &Progress) -> bool {
        let mut open = false;
        for window in &self.windows {
            open |= machine.metric(window.metric).wrapping_sub(window.low) <= window.width;
        }
        for check in &mut self.checks {
            open |= match check {
                Check::Holds(comparison) => comparison.holds(machine, progress, 0),
                Check::At(places) => places.has(machine),
                Check::Changed(operand, last) => {
                    let value = operand.read(machine, progress, 0);
                    std::mem::replace(last, value) != value
                }
            };
        }
        open
    }

    fn add(&mut self, comparison: Comparison) {
        let (Operand::Metric(metric), Operand::Number(n)) = (comparison.left, comparison.right)
        else {
            return self.checks.push(Check::Holds(comparison));
        };
        let (below, above) = (n.wrapping_sub(1), n.wrapping_add(1));
        let (low, high) = match comparison.when {
            [true, false, true] => (above, below),
            [true, equal, _] => (0, if equal { n } else { below }),
            [false, equal, true] => (if equal { n } else { above }, u64::MAX),
            [false, _, false] => (n, n),
        };
        self.windows.push(Window { metric, low, width: high.wrapping_sub(low) });
    }
}

/// `None` if the condition always holds, and no comparisons if it cannot within `reach` steps.
fn needed(
    condition: &Condition,
    machine: &dyn Machine,
    progress: &Progress,
    reach: u64,
) -> Option<Needed> {
    match condition {
        Condition::Compare(comparison) => {
            let [left, right] = [comparison.left, comparison.right]
                .map(|side| span(side, machine, progress, reach));
            let meet = left.start() <= right.end() && right.start() <= left.end();
            let may = [left.start() < right.end(), meet, left.end() > right.start()];
            let may_hold = may.into_iter().zip(comparison.when).any(|(may, when)| may && when);
            let gap = comparison
                .left
                .read(machine, progress, 0)
                .abs_diff(comparison.right.read(machine, progress, 0));
            let gap = if comparison.holds(machine, progress, 0) { 0 } else { gap.max(1) };
            Some(if may_hold { (vec![*comparison], gap) } else { (Vec::new(), u64::MAX) })
        }
        Condition::Measured(..) | Condition::Is(..) => None,
        Condition::All(parts) => {
            let each = parts.iter().filter_map(|part| needed(part, machine, progress, reach));
            each.max_by_key(|(some, gap)| (some.is_empty(), *gap))
        }
        Condition::Any(parts) => {
            parts.iter().try_fold((Vec::new(), u64::MAX), |(mut all, least), part| {
                let (some, gap) = needed(part, machine, progress, reach)?;
                all.extend(some);
                Some((all, gap.min(least)))
            })
        }
    }
}

/// The values that an operand can take within `reach` steps.
fn span(
    operand: Operand,
    machine: &dyn Machine,
    progress: &Progress,
    reach: u64,
) -> RangeInclusive<u64> {
    let Pace { stride, most } = match operand {
        Operand::Number(_) => Pace { stride: 0, ..Pace::ANY },
        Operand::Step | Operand::Count(_) => Pace::UNIT,
        Operand::Metric(metric) => machine.pace(metric),
        Operand::Hits => Pace::ANY,
    };
    let (value, way) = (operand.read(machine, progress, 0), stride.saturating_mul(reach));
    value.saturating_sub(way)..=value.saturating_add(way).min(most)
}
