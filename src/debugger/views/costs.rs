//! The costs view: what a run has taken so far, and what bounds it.

use crate::engine::Moment;
use crate::machine::{Group, Metric};
use crate::text::{Role, Text, counted, grouped};

/// For each kind: its name with its count, and a bar to stand after them.
pub(crate) fn counts(moment: &Moment) -> Vec<(Text, Text)> {
    let kinds = || moment.spec.outer_kinds().map(|(id, kind)| (kind, moment.counts.of(id)));
    let most = kinds().map(|(_, count)| count).max().unwrap_or(0).max(1);
    let digits = grouped(most).len();
    let line = |(kind, count): (&crate::machine::Kind, u64)| {
        let role = if kind.group == Group::Principal { Role::Label } else { Role::Plain };
        let bar = "█".repeat((u128::from(count) * 6).div_ceil(most.into()) as usize);
        let figures = Text::new(format!("{:<6}", kind.name), role)
            .and(format!("{:>digits$} ", grouped(count)), Role::Plain);
        (figures, Text::new(bar, Role::Faint))
    };
    kinds().map(line).collect()
}

/// The totals and the metrics, then each bound beside what was measured.
pub(crate) fn bounds(moment: &Moment) -> Vec<Text> {
    let (spec, size) = (&moment.spec, moment.machine.code().term.size() as u64);
    let principal = grouped(spec.principal(&moment.counts));
    let mut totals = format!(
        "{}, {principal} principal; |t| = {}",
        counted(moment.position.step, "step"),
        grouped(size)
    );
    for (metric, name) in spec.all_metrics().skip_while(|known| known.0 != Metric::Size) {
        totals += &format!("; {name} {}", grouped(moment.machine.metric(metric)));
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
        lines.push(Text::new("The paper gives no bound on the length of a run.", Role::Faint));
    }
    lines.extend(super::inner::costs(moment));
    lines
}
