//! What `check` says. A verdict names what it rests on, and what was left out.

use super::against::{Against, Count};
use super::search::{Failure, Search};
use super::trial::{Finding, MAX_READ_BACK, Tally};
use crate::cli::console::Exit;
use crate::machine::check::Likeness;
use crate::machine::{KindSet, Spec};
use crate::text::{counted, grouped};
use serde_json::{Value, json};

/// What is printed: lines for people, or one of JSON.
pub(super) struct Report {
    pub lines: Vec<String>,
    pub json: Value,
    pub exit: Exit,
}

impl Report {
    /// `command` makes the command that opens a term at the failure.
    pub fn failure(
        search: &Search<'_>,
        failure: &Failure,
        spell: impl Fn(&str) -> String,
        command: impl Fn(&str) -> String,
    ) -> Report {
        let (name, step) = (&search.trial.machine.spec.name, failure.step);
        let (holds, exit, reason) = match &failure.finding {
            Finding::Wrong(reason) => (Some(false), Exit::CheckFailed, spell(reason)),
            Finding::Undecided(reason) => (None, Exit::Limit, spell(reason)),
        };
        let verdict = match (search.trial.against.as_ref().map(|own| &own.names), holds) {
            (None, Some(_)) => format!("{} fails", search.name),
            (None, None) => format!("{} is undecided", search.name),
            (Some([ours, theirs]), Some(_)) => format!("{ours} differs from {theirs}"),
            (Some([ours, theirs]), None) => format!("{ours} may differ from {theirs}"),
        };
        let (term, size) =
            (spell(&search.terms.build(&failure.term).to_string()), failure.term.size());
        let found = if failure.is_smallest { "a smallest term" } else { "a shrunk random term" };
        let lines = vec![
            spell(&format!("{verdict} on {found}, of {}:", counted(size as u64, "node"))),
            format!("  {term}"),
            format!("At step {}, {reason}", grouped(step)),
            "To see it:".to_owned(),
            format!("  {}", command(&term)),
        ];
        let json = json!({
            "machine": name, "holds": holds, "term": term, "size": size, "step": step,
            "reason": reason, "command": command(&term),
        });
        Report { lines, json, exit }
    }

    pub fn interruption(search: &Search<'_>, tally: &Tally) -> Report {
        let (name, terms) = (search.name, counted(tally.terms, "term"));
        let spec = &search.trial.machine.spec;
        Report {
            lines: vec![format!("{name}: interrupted after {terms}, with no failure so far.")],
            json: json!({"machine": spec.name, "holds": null, "terms": tally.terms}),
            exit: Exit::Interrupted,
        }
    }

    pub fn success(search: &Search<'_>, tally: &Tally) -> Report {
        let (spec, against) = (&search.trial.machine.spec, search.trial.against.as_ref());
        let gap = match against {
            Some(_) => gap_against(tally),
            None => gap(search, tally),
        };
        let kind = if search.terms.is_open { "term" } else { "closed term" };
        let all = counted(tally.terms - search.larger, kind);
        let (nodes, random) = (counted(search.size.into(), "node"), grouped(search.larger));
        let tried = format!("all {all} of up to {nodes}, and {random} random larger ones");
        let name = search.name;
        let mut lines = vec![match (&gap, against.map(|own| &own.names)) {
            (Some(gap), _) => format!("{name}: {gap}."),
            (None, Some([ours, theirs])) => format!("{ours} agrees with {theirs} on {tried}."),
            _ if has_compared_nothing(tally) => format!("{name} has no fault on {tried}."),
            _ if tally.with_redex > 0 => {
                format!("{name} holds on {tried}, unless it stops too soon.")
            }
            _ => format!("{name} holds on {tried}."),
        }];
        if gap.is_some() {
            let none = if tally.stuck + tally.stuck_alike == 0 { "; no run was stuck" } else { "" };
            lines.push(format!("Tried {tried}{none}."));
        }
        lines.extend(match against {
            Some(against) => agreed(search, against, tally),
            None => checked(search, tally),
        });
        let unfired = never_fired(spec, tally.fired);
        if !unfired.is_empty() {
            lines.push(format!("Never fired: {}.", unfired.join(", ")));
        }
        if let Some(Against { other, names, .. }) = against {
            let unfired = never_fired(&other.spec, tally.fired_in_other).join(", ");
            lines.extend(
                (!unfired.is_empty()).then(|| format!("Never fired in {}: {unfired}.", names[1])),
            );
        }
        let json = json!({
            "machine": spec.name, "holds": gap.is_none().then_some(true), "terms": tally.terms,
            "compared": tally.compared, "answers": tally.answers, "reason": gap,
            "with_redex": tally.with_redex, "stuck": tally.stuck + tally.stuck_alike,
            "transitions": tally.transitions, "unfinished": tally.unfinished, "never_fired": unfired,
        });
        Report { lines, json, exit: Exit::Ended }
    }
}

fn never_fired(spec: &Spec, fired: KindSet) -> Vec<&str> {
    let unfired = spec.outer_kinds().filter(|&(id, _)| !fired.has(id));
    unfired.map(|(_, kind)| &*kind.name).collect()
}

/// The sentence that `say` makes of a count, unless that is 0.
fn if_any(count: u64, noun: &str, say: impl Fn(String) -> String) -> Option<String> {
    (count > 0).then(|| say(counted(count, noun)))
}

/// What a machine was held to on its own.
fn checked(search: &Search<'_>, tally: &Tally) -> Vec<String> {
    let (spec, is_file) = (&search.trial.machine.spec, search.trial.machine.file.is_some());
    let is_calculus = is_file && spec.is_calculus;
    let transitions = counted(tally.transitions, "transition");
    let mut lines = vec![match &spec.strategy {
        Some(strategy) if tally.has_outcomes => format!(
            "Checked the invariants after {transitions}, and the outcomes against {strategy}."
        ),
        Some(strategy) => {
            format!("Checked {} of {transitions} against {strategy}.", grouped(tally.compared))
        }
        None if is_calculus => {
            format!("Checked that its {transitions} have no fault, and keep closed terms closed.")
        }
        None => format!("It has no strategy to check its {transitions} against."),
    }];
    let calculus = spec.strategy.as_deref().unwrap_or_default();
    let answers = counted(tally.answers, "answer");
    match Likeness::of(&spec.signature) {
        Likeness::NormalForm if is_file || spec.strategy.is_none() => {
            lines.push(format!("Checked {answers} against the normal form."));
        }
        Likeness::Constructors if tally.answers > 0 => {
            lines.push(format!("Checked that {calculus} reaches {answers}, outside every λ."));
        }
        _ => {}
    }
    if let Some(form) = spec.answers {
        let answers = counted(tally.forms, "answer");
        lines.push(format!("Checked {answers} for being {}.", form.in_a_sentence));
    }
    let advice = if is_file { "; `answers:` says where a run may stop" } else { "" };
    let steps = counted(search.trial.limits.steps, "step");
    let is_lambda = Likeness::of(&spec.signature) == Likeness::NormalForm;
    let loops = if is_lambda { "" } else { "a loop, " };
    let more = [
        if_any(tally.stuck_alike, "run", |runs| format!("Stuck where {calculus} is: {runs}.")),
        if_any(tally.overflowed_alike, "run", |runs| {
            format!("Overflowed where {calculus} does: {runs}.")
        }),
        is_calculus.then(|| match tally.with_choice {
            0 => "No term on the way had more than one redex.".to_owned(),
            runs => format!("In {}, a term had several redexes.", counted(runs, "run")),
        }),
        if_any(tally.past_final, "run", |runs| {
            format!("In {runs}, a term that fits `final:` had a redex, and so went on.")
        }),
        if_any(tally.with_redex, "answer", |answers| {
            format!("Not checked: whether it stops too soon. It left a redex in {answers}{advice}.")
        }),
        if_any(tally.stuck, "stuck run", |runs| {
            format!("Not checked: whether {runs} should have gone on.")
        }),
        if_any(tally.overflowed, "run", |runs| format!("Left {runs} at an overflow.")),
        if_any(tally.unfinished, "run", |runs| {
            format!(
                "Left {runs} at a limit: {loops}{steps}, a read-back of {MAX_READ_BACK} nodes, or memory."
            )
        }),
    ];
    lines.extend(more.into_iter().flatten());
    lines
}

/// What two machines have agreed on.
fn agreed(search: &Search<'_>, against: &Against, tally: &Tally) -> Vec<String> {
    let by = match against.likeness {
        Likeness::NormalForm => "by their normal forms",
        Likeness::Constructors => "by their constructors outside every λ",
    };
    let (finals, answers) = (counted(tally.finals, "term"), grouped(tally.answers));
    let mut lines =
        vec![format!("Both ended on {finals}; compared {answers} of the answers, {by}.")];
    let ended = counted(tally.finals + tally.stuck_alike + tally.overflowed_alike, "term");
    let [ours, theirs] = &against.names;
    let more = [
        if_any(tally.stuck_alike, "term", |terms| format!("Both were stuck on {terms}.")),
        if_any(tally.overflowed_alike, "term", |terms| format!("Both overflowed on {terms}.")),
    ];
    lines.extend(more.into_iter().flatten());
    lines.extend(against.counts.iter().map(|Count([(a, _), (b, _)])| {
        format!("On {ended}, {ours} took {a} as often as {theirs} took {b}.")
    }));
    lines.extend(if_any(tally.unfinished, "term", |terms| {
        format!("Left {terms} on which a run reached a limit.")
    }));
    let specs = [&search.trial.machine.spec, &against.other.spec];
    for (spec, other) in specs.into_iter().zip([theirs, ours]) {
        let lacked = search.terms.signature.lacks(&spec.signature).join(", ");
        lines.extend(
            (!lacked.is_empty()).then(|| format!("Left out, since {other} lacks it: {lacked}.")),
        );
    }
    lines
}

fn has_compared_nothing(tally: &Tally) -> bool {
    tally.compared + tally.answers + tally.forms == 0 && !tally.has_outcomes
}

/// Why a search that has found no failure does not show that the machine holds.
fn gap(search: &Search<'_>, tally: &Tally) -> Option<String> {
    let machine = search.trial.machine;
    // A calculus is what others are compared with.
    if has_compared_nothing(tally) && !machine.spec.is_calculus {
        let since = match Likeness::of(&machine.spec.signature) {
            _ if machine.file.is_some() && tally.missing > 0 => "no `means:` fits its final states",
            Likeness::NormalForm => "it gave no answer and no step of a strategy",
            Likeness::Constructors => "that takes a `strategy:`, `answers:` or --against",
        };
        return Some(format!("nothing was compared, since {since}"));
    }
    missing(tally)
}

fn gap_against(tally: &Tally) -> Option<String> {
    let none = "no answers were compared, since the two never both gave one";
    missing(tally).or_else(|| (tally.answers == 0).then(|| none.to_owned()))
}

fn missing(tally: &Tally) -> Option<String> {
    if_any(tally.missing, "final state", |states| {
        format!("not every answer was compared, since no `means:` fits {states}")
    })
}
