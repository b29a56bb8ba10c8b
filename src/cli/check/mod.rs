//! `lamstep check`

mod search;
mod terms;

use super::args::OptionArgs;
use super::console::Exit;
use super::context::Context;
use crate::machine::overdue::PATIENCE;
use crate::machine::{Options, Spec};
use crate::syntax::Lang;
use crate::text::{clean, counted, grouped, json_line, to_ascii};
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use search::{Failure, Finding, MAX_READ_BACK, RANDOM_TERMS, Search, Tally};
use serde_json::{Value, json};
use std::io::Write;
use terms::Terms;

/// Of each run, unless `--max-steps` says otherwise.
const STEPS: u64 = 300;

#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// A machine's name, or a machine file
    #[arg(value_name = "MACHINE")]
    name: String,
    /// Try every term of up to N nodes, and then random larger ones
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=i64::from(terms::MAX_SIZE)))]
    size: u32,
    /// maxmam: use the paper's m1, which is wrong
    #[arg(long)]
    as_printed: bool,
    /// One line of JSON
    #[arg(long)]
    json: bool,
}

/// What is printed: lines for people, or one of JSON.
struct Report {
    lines: Vec<String>,
    json: Value,
    exit: Exit,
}

impl Context {
    pub(super) fn check_machine(&mut self, args: &CheckArgs) -> Result<Exit> {
        let machine = self.machine_named(&args.name, Lang::Lambda)?;
        let given = OptionArgs { as_printed: args.as_printed, ..OptionArgs::default() };
        self.note_unheeded(&machine.spec, &given);
        self.console.catch_interrupts();
        // On a shared account, a limit that was asked for cannot be passed.
        let is_capped = self.common.restricted && self.common.max_steps.is_some();
        let search = Search {
            machine: &machine,
            options: Options {
                as_printed: args.as_printed,
                room: Some(self.limits(STEPS).memory),
                ..Options::default()
            },
            terms: Terms::new(!machine.spec.closed_only),
            limits: self.limits(STEPS),
            patience: if is_capped { 0 } else { PATIENCE },
            interrupted: &self.console.interrupted,
            bar: progress_bar(&self.console.spell(&machine.spec.name)),
        };
        let mut tally = Tally::default();
        let failure = search.run(args.size, &mut tally);
        search.bar.finish_and_clear();
        let report = match failure {
            Some(failure) => self.failure_report(args, &search, &failure),
            None if self.console.is_interrupted() => interruption_report(&machine.spec, &tally),
            None => success_report(args.size, &search, &tally),
        };
        if args.json {
            writeln!(self.console.out, "{}", json_line(&report.json))?;
        } else {
            report
                .lines
                .iter()
                .try_for_each(|line| writeln!(self.console.out, "{}", clean(line)))?;
        }
        Ok(report.exit)
    }

    fn failure_report(&self, args: &CheckArgs, search: &Search<'_>, failure: &Failure) -> Report {
        let (name, Failure { step, finding, .. }) = (&search.machine.spec.name, failure);
        let (verdict, holds, exit, reason) = match finding {
            Finding::Wrong(reason) => ("fails", Some(false), Exit::CheckFailed, reason),
            Finding::Undecided(reason) => ("is undecided", None, Exit::Limit, reason),
        };
        let (term, size) = (search.terms.build(&failure.term).to_string(), failure.term.size());
        // A path is left as it is, or the command would not work.
        let command = |term: &str| {
            let flag = if args.as_printed { " --as-printed" } else { "" };
            format!("lamstep -m {}{flag} -e {} --step {step}", quoted(&args.name), quoted(term))
        };
        let spell = |text: &str| if self.common.ascii { to_ascii(text) } else { text.to_owned() };
        let json = json!({
            "machine": name, "holds": holds, "term": spell(&term), "size": size, "step": step,
            "reason": spell(reason), "command": command(&spell(&term)),
        });
        let found =
            if size > args.size as usize { "a shrunk random term" } else { "a smallest term" };
        let nodes = counted(size as u64, "node");
        let lines = [
            format!("{name} {verdict} on {found}, of {nodes}:"),
            format!("  {term}"),
            format!("At step {}, {reason}", grouped(step)),
            "To see it:".to_owned(),
        ];
        let mut lines = lines.map(|line| self.console.spell(&line)).to_vec();
        lines.push(format!("  {}", command(&self.console.spell(&term))));
        Report { lines, json, exit }
    }
}

fn success_report(size: u32, search: &Search<'_>, tally: &Tally) -> Report {
    let spec = &search.machine.spec;
    let unfired = spec.outer_kinds().filter(|&(id, _)| !tally.fired.has(id));
    let unfired: Vec<&str> = unfired.map(|(_, kind)| &*kind.name).collect();
    let gap = gap(search, tally);
    let json = json!({
        "machine": spec.name, "holds": gap.is_none().then_some(true), "terms": tally.terms,
        "compared": tally.compared, "answers": tally.answers, "reason": gap,
        "with_redex": tally.with_redex,
        "transitions": tally.transitions, "unfinished": tally.unfinished, "never_fired": unfired,
    });
    let all =
        counted(tally.terms - RANDOM_TERMS, if spec.closed_only { "closed term" } else { "term" });
    let (name, nodes, random) = (&spec.name, counted(size.into(), "node"), grouped(RANDOM_TERMS));
    let tried = format!("all {all} of up to {nodes}, and {random} random larger ones");
    let mut lines = match gap {
        None if tally.with_redex > 0 => {
            vec![format!("{name} holds on {tried}, unless it stops too soon.")]
        }
        None => vec![format!("{name} holds on {tried}.")],
        Some(gap) => vec![format!("{name}: {gap}."), format!("Tried {tried}; no run was stuck.")],
    };
    let transitions = counted(tally.transitions, "transition");
    lines.push(match &spec.strategy {
        Some(strategy) if tally.has_outcomes => format!(
            "Checked the invariants after {transitions}, and the outcomes against {strategy}."
        ),
        Some(strategy) => {
            format!("Checked {} of {transitions} against {strategy}.", grouped(tally.compared))
        }
        None => format!("It has no strategy to check its {transitions} against."),
    });
    if search.machine.file.is_some() || spec.strategy.is_none() {
        lines
            .push(format!("Checked {} against the normal form.", counted(tally.answers, "answer")));
    }
    if let Some(form) = spec.answers {
        let answers = counted(tally.forms, "answer");
        lines.push(format!("Checked {answers} for being {}.", form.in_a_sentence));
    }
    if tally.with_redex > 0 {
        let (answers, is_file) =
            (counted(tally.with_redex, "answer"), search.machine.file.is_some());
        let advice = if is_file { "; `answers:` says where a run may stop" } else { "" };
        lines.push(format!(
            "Not checked: whether it stops too soon. It left a redex in {answers}{advice}."
        ));
    }
    if tally.unfinished > 0 {
        let (runs, steps) =
            (counted(tally.unfinished, "run"), counted(search.limits.steps, "step"));
        lines.push(format!(
            "Left {runs} at a limit: {steps}, a read-back of {MAX_READ_BACK} nodes, or memory."
        ));
    }
    if !unfired.is_empty() {
        lines.push(format!("Never fired: {}.", unfired.join(", ")));
    }
    Report { lines, json, exit: Exit::Ended }
}

/// Why a search that has found no failure does not show that the machine holds.
fn gap(search: &Search<'_>, tally: &Tally) -> Option<String> {
    if tally.compared + tally.answers + tally.forms == 0 && !tally.has_outcomes {
        return Some(match search.machine.file.is_some() && tally.missing > 0 {
            true => "nothing was compared, since no `means:` fits its final states".to_owned(),
            false => {
                "nothing was compared, since it gave no answer and no step of a strategy".to_owned()
            }
        });
    }
    let states = counted(tally.missing, "final state");
    (tally.missing > 0)
        .then(|| format!("not every answer was compared, since no `means:` fits {states}"))
}

fn interruption_report(spec: &Spec, tally: &Tally) -> Report {
    let terms = counted(tally.terms, "term");
    Report {
        lines: vec![format!("{}: interrupted after {terms}, with no failure so far.", spec.name)],
        json: json!({"machine": spec.name, "holds": null, "terms": tally.terms}),
        exit: Exit::Interrupted,
    }
}

/// It draws only on a terminal.
fn progress_bar(machine: &str) -> ProgressBar {
    let template = "{prefix}: {msg}, {human_pos} of {human_len} terms [{wide_bar}] Ctrl-C stops";
    let style = ProgressStyle::with_template(template);
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    ProgressBar::new(0).with_style(style).with_prefix(machine.to_owned())
}

/// As one word of a POSIX shell.
fn quoted(word: &str) -> String {
    match word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./".contains(c)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
