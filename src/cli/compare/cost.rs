//! What `compare` counts of a run, and which of those `--cost` and `--against` ask for.

use super::runs::Outcome;
use crate::cli::console::Usage;
use crate::engine::{Quantity, Registered, Run};
use crate::machine::{End, Group, Spec};
use crate::text::{excerpt, grouped};
use anyhow::{Result, anyhow, bail};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cost<'a> {
    Steps,
    Principal,
    PeakSize,
    Work,
    /// The largest value of the measure or the metric of this name.
    Peak(&'a str),
    /// How often the transition or the group of this name has fired.
    Count(&'a str),
}

impl<'a> Cost<'a> {
    pub fn default_for(machines: &[Registered]) -> Cost<'a> {
        let is_work = machines.iter().all(|machine| machine.spec.is_compared_by_work);
        if is_work { Cost::Work } else { Cost::Steps }
    }

    /// It is refused unless every machine has it. A measure hides another cost of its name.
    pub fn named(word: &'a str, machines: &[Registered]) -> Result<Cost<'a>> {
        let specs = || machines.iter().map(|machine| &*machine.spec);
        let has_peak = |spec: &Spec| spec.metric_names().any(|name| name == word);
        let has_count = |spec: &Spec| !spec.named(word).is_empty();
        let has_either = |spec: &Spec| has_peak(spec) || has_count(spec);
        let advice = "leave it out of -m, or choose another cost";
        Ok(match word {
            _ if specs().all(|spec| spec.measure(word).is_some()) => Cost::Peak(word),
            "steps" => Cost::Steps,
            "principal" => Cost::Principal,
            "peak-size" | "size" => Cost::PeakSize,
            "work" => match specs().find(|spec| spec.work().is_none()) {
                Some(spec) => bail!(Usage(format!("{} does not count work; {advice}", spec.name))),
                None => Cost::Work,
            },
            _ if specs().all(has_count) => Cost::Count(word),
            _ if specs().all(has_peak) => Cost::Peak(word),
            _ => {
                let word = excerpt(word);
                let Some(lacking) = specs().find(|spec| !has_either(spec)) else {
                    bail!(Usage(format!(
                        "`{word}` is a transition on some of these machines, and a measure on others"
                    )));
                };
                let own = || format!("its costs are {}", words(lacking).join(", "));
                let advice = if specs().any(has_either) { advice.to_owned() } else { own() };
                let name = &lacking.name;
                bail!(Usage(format!(
                    "{name} has no measure, transition or group `{word}`; {advice}"
                )))
            }
        })
    }

    /// For the head of a column.
    pub fn name(self) -> String {
        match self {
            Cost::Steps => "steps".to_owned(),
            Cost::Principal => "principal".to_owned(),
            Cost::PeakSize => "peak size".to_owned(),
            Cost::Work => "work".to_owned(),
            Cost::Peak(measure) => format!("peak {measure}"),
            Cost::Count(kinds) => kinds.to_owned(),
        }
    }

    /// For an axis or a sentence.
    pub fn phrase(self) -> String {
        self.name() + if matches!(self, Cost::Principal | Cost::Count(_)) { " steps" } else { "" }
    }

    /// Whether it is found only when an option names it.
    pub fn is_on_request(self) -> bool {
        matches!(self, Cost::Peak(_) | Cost::Count(_))
    }

    pub fn of(self, outcome: &Outcome) -> Option<i128> {
        match self {
            Cost::Steps => Some(outcome.steps.into()),
            Cost::Principal => Some(outcome.principal.into()),
            Cost::PeakSize => Some(outcome.peak_size.into()),
            Cost::Work => outcome.work.map(i128::from),
            Cost::Peak(name) => *outcome.peaks.get(name)?,
            Cost::Count(word) => outcome.counts.get(word).copied().map(i128::from),
        }
    }
}

/// Every word that names a cost of this machine.
fn words(spec: &Spec) -> Vec<&str> {
    let mut words = vec!["steps", "principal", "peak-size"];
    for word in spec.kind_words().into_iter().chain(spec.metric_names()) {
        if !words.contains(&word) {
            words.push(word);
        }
    }
    words
}

/// The measure or the metric of this name, in the present state of `run`.
pub(super) fn present(name: &str, run: &dyn Run) -> Result<Option<i128>> {
    let Some(index) = run.spec().measure(name) else {
        return Ok(run.spec().metric(name).map(|metric| run.machine().metric(metric).into()));
    };
    run.read(Quantity::Measure(index)).0.map_err(|fault| {
        let (machine, step) = (&run.spec().name, grouped(run.step()));
        anyhow!("on {machine}, `{name}` cannot be measured at step {step}: {fault}")
    })
}

/// The transitions of this name or group so far, with those of an auxiliary machine.
pub(super) fn count(word: &str, run: &dyn Run) -> Result<u64> {
    let (kinds, machine) = (run.spec().named(word), run.machine());
    let inner = machine.inner_counts().map_or(0, |counts| counts.sum(kinds));
    let mut count = run.counts().sum(kinds) + inner;
    // SESAME's garbage collection comes after the last step, so no step has counted it.
    if kinds.meets(run.spec().group(Group::Inner)) && machine.end() == Some(End::Final) {
        run.visit_inside(&mut |_, _, kind| {
            count += u64::from(kind.is_some_and(|kind| kinds.has(kind)));
            Ok(())
        })?;
    }
    Ok(count)
}
