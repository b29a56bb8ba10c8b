//! What the timeline plots: the state's size, or a metric that a run of its own samples.

use super::Debugger;
use super::views::costs::in_words;
use crate::engine::{Branch, Quantity, Run};
use crate::machine::Metric;
use crate::text::{Text, counted, grouped};

const MAX_SAMPLES: usize = 2048;
/// The work of one batch, in transitions.
const BATCH: u64 = 1 << 15;

pub(super) struct Samples {
    asked_for: (Quantity, Vec<Branch>),
    run: Box<dyn Run>,
    curve: Curve,
    /// The first step at which the measure was seen to have a fault.
    fault: Option<u64>,
}

/// The value at every `stride`-th step from the start, where there is one.
#[derive(Clone)]
pub(crate) struct Curve {
    pub values: Vec<Option<i128>>,
    pub stride: u64,
}

impl Samples {
    fn next_step(&self) -> u64 {
        self.curve.values.len() as u64 * self.curve.stride
    }

    /// One batch, within the steps that the run is known to have.
    fn take(&mut self, horizon: u64) {
        let spent = |run: &dyn Run| run.step() + run.machine().effort();
        let (pause, mut measuring) = (spent(&*self.run) + BATCH, 0);
        while self.next_step() <= horizon && spent(&*self.run) + measuring < pause {
            let step = self.next_step();
            if self.run.step() < step {
                self.run.run_batch(step);
                continue;
            }
            let (amount, effort) = self.run.read(self.asked_for.0);
            measuring += effort;
            self.fault = self.fault.or(amount.is_err().then_some(step));
            let Curve { values, stride } = &mut self.curve;
            values.push(amount.unwrap_or(None));
            if values.len() > MAX_SAMPLES {
                (*values, *stride) = (values.iter().copied().step_by(2).collect(), *stride * 2);
            }
        }
    }
}

impl Debugger {
    fn plotted(&self) -> Option<Quantity> {
        Quantity::parse(self.look.plotted.as_ref()?, &self.spec()).ok()
    }

    fn samples(&self) -> Option<&Samples> {
        let is_current = |own: &&Samples| {
            Some(own.asked_for.0) == self.plotted() && own.asked_for.1 == self.run().branches()
        };
        self.runs.samples.as_ref().filter(is_current)
    }

    /// Whether a metric is plotted, and has yet to be sampled to the end of the known run.
    pub(super) fn samples_lag(&self) -> bool {
        self.plotted().is_some()
            && self.samples().is_none_or(|own| own.next_step() <= self.known().horizon)
    }

    /// Does one batch of that.
    pub(super) fn take_samples(&mut self) {
        if let Some(quantity) = self.plotted().filter(|_| self.samples().is_none()) {
            self.runs.samples = Some(Samples {
                asked_for: (quantity, self.run().branches().to_vec()),
                run: self.fork(0),
                curve: Curve { values: Vec::new(), stride: self.known().stride },
                fault: None,
            });
        }
        let horizon = self.known().horizon;
        self.runs.samples.iter_mut().for_each(|samples| samples.take(horizon));
    }

    pub fn curve(&self) -> Curve {
        let known = self.known();
        match (self.plotted(), self.samples()) {
            (None, _) => Curve {
                values: known.sizes.iter().map(|&size| Some(size.into())).collect(),
                stride: known.stride,
            },
            (Some(_), None) => Curve { values: Vec::new(), stride: 1 },
            (Some(_), Some(samples)) => samples.curve.clone(),
        }
    }

    /// How much of the run is known, and how large the plotted metric gets.
    pub fn extent(&self) -> Text {
        let (known, Curve { values, stride }) = (self.known(), self.curve());
        let (name, here) = match self.look.plotted.as_deref().zip(self.plotted()) {
            Some((name, quantity)) => (name, in_words(&self.run().read(quantity).0)),
            None => ("size", grouped(self.machine().metric(Metric::Size))),
        };
        let at_least = if known.ends { "" } else { "at least " };
        let mut line = format!("{at_least}{}; {name} {here} here", counted(known.horizon, "step"));
        let about = if stride > 1 { "about " } else { "" };
        let seen = || values.iter().flatten().copied();
        if let Some(least) = seen().min().filter(|&least| least < 0) {
            line += &format!(", {about}{} at least", grouped(least));
        }
        if let Some(most) = seen().max() {
            line += &format!(", {about}{} at most", grouped(most));
        }
        line += if self.samples_lag() { " so far" } else { "" };
        if let Some(step) = self.samples().and_then(|samples| samples.fault) {
            line += &format!("; a fault at step {}", grouped(step));
        }
        Text::plain(line)
    }
}
