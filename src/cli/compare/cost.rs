//! What `compare` counts of a run, and which of those `--cost` asks for.

use super::args::CompareArgs;
use super::runs::Outcome;
use crate::cli::console::Usage;
use crate::engine::{Quantity, Registered, Run};
use crate::text::{excerpt, grouped};
use anyhow::{Result, anyhow, bail};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cost<'a> {
    Steps,
    Principal,
    PeakSize,
    Work,
    /// The largest value of the measure of this name.
    Peak(&'a str),
}

impl<'a> Cost<'a> {
    /// A measure that every machine has hides a cost of its name.
    pub fn chosen(args: &'a CompareArgs, machines: &[Registered]) -> Result<Cost<'a>> {
        let workless = machines.iter().find(|machine| !counts_work(machine));
        let Some(word) = args.cost.as_deref() else {
            return Ok(if workless.is_some() { Cost::Steps } else { Cost::Work });
        };
        let Some(lacking) = machines.iter().find(|own| own.spec.measure(word).is_none()) else {
            return Ok(Cost::Peak(word));
        };
        let cost = match (word, workless) {
            ("steps", _) => Cost::Steps,
            ("principal", _) => Cost::Principal,
            ("peak-size", _) => Cost::PeakSize,
            ("work", None) => Cost::Work,
            ("work", Some(machine)) => bail!(Usage(format!(
                "{} does not count work; leave it out of -m, or choose another --cost",
                machine.spec.name
            ))),
            _ => bail!(Usage(format!(
                "{} has no measure `{}`; --cost takes steps, principal, peak-size, work, or a \
                 measure that every machine has",
                lacking.spec.name,
                excerpt(word)
            ))),
        };
        if !args.plot && args.output.is_none() {
            bail!(Usage(format!("--cost {word} chooses what to draw, so it needs --plot or -o")));
        }
        Ok(cost)
    }

    pub fn name(self) -> String {
        match self {
            Cost::Steps => "steps".to_owned(),
            Cost::Principal => "principal".to_owned(),
            Cost::PeakSize => "peak size".to_owned(),
            Cost::Work => "work".to_owned(),
            Cost::Peak(measure) => format!("peak {measure}"),
        }
    }

    pub fn of(self, outcome: &Outcome) -> Option<i128> {
        match self {
            Cost::Steps => Some(outcome.steps.into()),
            Cost::Principal => Some(outcome.principal.into()),
            Cost::PeakSize => Some(outcome.peak_size.into()),
            Cost::Work => outcome.work.map(i128::from),
            Cost::Peak(_) => outcome.peak,
        }
    }

    /// If it is a measure, its value in the present state of `run`.
    pub fn measure(self, run: &dyn Run) -> Result<Option<i128>> {
        let Cost::Peak(name) = self else { return Ok(None) };
        let Some(index) = run.spec().measure(name) else { return Ok(None) };
        run.read(Quantity::Measure(index)).0.map_err(|fault| {
            let (machine, step) = (&run.spec().name, grouped(run.step()));
            anyhow!("on {machine}, `{name}` cannot be measured at step {step}: {fault}")
        })
    }
}

pub(super) fn counts_work(machine: &Registered) -> bool {
    machine.spec.metric("work").is_some()
}
