//! The costs view: what a run has taken so far, and what bounds it.

use crate::engine::{Amount, Moment};
use crate::machine::{Group, Metric};
use crate::text::{Role, Text, counted, grouped};

/// For each kind: its name with its count, and a bar to stand after them.
pub(crate) fn counts(moment: &Moment) -> Vec<(Text, Text)> {
    let kinds = || moment.spec.outer_kinds().map(|(id, kind)| (kind, moment.counts.of(id)));
    let most = kinds().map(|(_, count)| count).max().unwrap_or(0).max(1);
    let digits = grouped(most).len();
    let width = kinds().map(|(kind, _)| kind.name.chars().count() + 1).fold(6, usize::max);
    let line = |(kind, count): (&crate::machine::Kind, u64)| {
        let role = if kind.group == Group::Principal { Role::Label } else { Role::Plain };
        let bar = "█".repeat((u128::from(count) * 6).div_ceil(most.into()) as usize);
        let figures = Text::new(format!("{:<width$}", kind.name), role)
            .and(format!("{:>digits$} ", grouped(count)), Role::Plain);
        (figures, Text::new(bar, Role::Faint))
    };
    kinds().map(line).collect()
}

/// For `info metrics`: each metric and measure, with its value here.
pub(in crate::debugger) fn metrics(moment: &Moment) -> Vec<Text> {
    let line = |name: &str, value: String| {
        Text::new(name, Role::Label).and(format!(" = {value}"), Role::Plain)
    };
    let metrics = moment.spec.all_metrics();
    let metrics = metrics.map(|(own, name)| line(name, grouped(moment.machine.metric(own))));
    let measure = |(index, name): (usize, &str)| match measured(moment, index) {
        Err(fault) => Text::new(name, Role::Label).and(format!(": {fault}"), Role::Error),
        amount => line(name, in_words(&amount)),
    };
    let measures = moment.spec.measures.iter().map(|name| &**name).enumerate().map(measure);
    metrics.chain(measures).collect()
}

fn measured(moment: &Moment, index: usize) -> Amount {
    Ok(moment.machine.measure(index).value?.map(i128::from))
}

pub(crate) fn in_words(amount: &Amount) -> String {
    match amount {
        Ok(Some(n)) => grouped(n),
        Ok(None) => "(no value)".to_owned(),
        Err(_) => "(fault)".to_owned(),
    }
}

/// The totals and the metrics, then each bound beside what was measured.
pub(crate) fn bounds(moment: &Moment) -> Vec<Text> {
    let (spec, size) = (&moment.spec, moment.machine.code().term.constructors() as u64);
    let principal = grouped(spec.principal(&moment.counts));
    let mut totals = format!(
        "{}, {principal} principal; |t| = {}",
        counted(moment.position.step, "step"),
        grouped(size)
    );
    for (metric, name) in spec.all_metrics().filter(|known| !matches!(known.0, Metric::Length(_))) {
        totals += &format!("; {name} {}", grouped(moment.machine.metric(metric)));
    }
    for (index, name) in spec.measures.iter().enumerate() {
        totals += &format!("; {name} {}", in_words(&measured(moment, index)));
    }
    let mut lines = vec![Text::plain(totals)];
    for bound in spec.bounds(&moment.counts, &*moment.machine) {
        let numbers = format!("  {} ≤ {}", grouped(bound.measured), grouped(bound.bound));
        lines.push(
            Text::new(bound.formula, Role::Label)
                .and(numbers, Role::Plain)
                .and(format!("  ({})", bound.source), Role::Faint),
        );
    }
    if lines.len() == 1 {
        lines.push(Text::new("lamstep knows no bound on the length of a run.", Role::Faint));
    }
    lines.extend(super::inner::costs(moment));
    lines
}
