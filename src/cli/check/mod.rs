//! `lamstep check`
//!
//! `search` tries the terms in order of size, and then larger ones. If only a larger one fails, it
//! is shrunk, and the sizes below it are tried. `trial` follows each run to a limit, and then asks
//! `machine::overdue` whether it ought to have ended.

mod against;
mod candidate;
mod dice;
mod grow;
mod report;
mod search;
mod shrink;
mod terms;
#[cfg(test)]
mod tests;
mod trial;
mod typed;

use super::args::OptionArgs;
use super::console::{Exit, Usage};
use super::context::Context;
use crate::engine::Registered;
use crate::machine::Options;
use crate::machine::check::Likeness;
use crate::machine::overdue::PATIENCE;
use crate::syntax::Lang;
use crate::text::{clean, json_line, to_ascii};
use against::{Against, Count, common};
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use report::Report;
use search::{Failure, Search};
use std::io::Write;
use terms::Terms;
use trial::{Tally, Trial};

/// Of each run, unless `--max-steps` says otherwise.
const STEPS: u64 = 300;
/// Unless `--random` says otherwise: for λ-terms, and for terms with constructors.
const RANDOM_TERMS: u64 = 1000;
const RANDOM_DECLARED_TERMS: u64 = 5000;

#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// A machine's name, or a machine file
    #[arg(value_name = "MACHINE")]
    name: String,
    /// Try every term of up to N nodes, and then random larger ones [default: 10; less with syntax:]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(terms::MAX_SIZE)))]
    size: Option<u32>,
    /// How many larger terms to try [default: 1000; 5000 with constructors]
    #[arg(long, value_name = "N")]
    random: Option<u32>,
    /// Run this machine too on each term; both must end alike, with the same answer
    #[arg(long, value_name = "MACHINE")]
    against: Option<String>,
    /// The transition or group A must be taken as often as the other machine's B
    #[arg(long, value_name = "A=B", requires = "against")]
    count: Vec<String>,
    /// maxmam: use the paper's m1, which is wrong
    #[arg(long)]
    as_printed: bool,
    /// One line of JSON
    #[arg(long)]
    json: bool,
}

impl Context {
    pub(super) fn check_machine(&mut self, args: &CheckArgs) -> Result<Exit> {
        let machine = self.machine_named(&args.name, Lang::Lambda)?;
        let against = args.against.as_ref().map(|word| self.against(args, &machine, word));
        let against = against.transpose()?;
        // A failure opens beside the machine that it was held to.
        let beside = match &args.against {
            None => self.calculus_word(&args.name, &machine)?,
            other => other.clone(),
        };
        let given = OptionArgs { as_printed: args.as_printed, ..OptionArgs::default() };
        self.note_unheeded(&machine.spec, &given);
        self.console.catch_interrupts();
        let (ours, theirs) =
            (&machine.spec, &against.as_ref().map_or(&machine, |own| &own.other).spec);
        let calculus = machine.calculus().filter(|_| against.is_none());
        let is_closed = ours.closed_only
            || theirs.closed_only
            || calculus.is_some_and(|calculus| calculus.spec.closed_only);
        let terms = Terms::new(common(&ours.signature, &theirs.signature), !is_closed);
        let is_pure = terms.signature.constructors.is_empty();
        let larger = if is_pure { RANDOM_TERMS } else { RANDOM_DECLARED_TERMS };
        // On a shared account, a limit that was asked for cannot be passed.
        let is_capped = self.common.restricted && self.common.max_steps.is_some();
        // An altered copy of a built-in machine often keeps that machine's name.
        let is_taken = self.registry.is_built_in(&ours.name);
        let name: &str = if is_taken { &args.name } else { &ours.name };
        let search = Search {
            name,
            trial: Trial {
                machine: &machine,
                against,
                options: Options {
                    as_printed: args.as_printed,
                    room: Some(self.limits(STEPS).memory),
                    ..Options::default()
                },
                limits: self.limits(STEPS),
                patience: if is_capped { 0 } else { PATIENCE },
                interrupted: &self.console.interrupted,
            },
            size: args.size.unwrap_or_else(|| terms.default_size()),
            larger: args.random.map_or(larger, u64::from),
            terms,
            bar: progress_bar(&self.console.spell(name)),
        };
        let mut tally = Tally::default();
        let failure = search.run(&mut tally);
        search.bar.finish_and_clear();
        let report = match failure {
            Some(failure) => self.failure_report(args, beside.as_deref(), &search, &failure),
            None if self.console.is_interrupted() => Report::interruption(&search, &tally),
            None => Report::success(&search, &tally),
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

    fn against(&mut self, args: &CheckArgs, machine: &Registered, word: &str) -> Result<Against> {
        let other = self.machine_named(word, Lang::Lambda)?;
        let (ours, theirs) = (&*machine.spec, &*other.spec);
        let counts =
            args.count.iter().map(|text| Count::parse(text, [ours, theirs]).map_err(Usage));
        let counts = counts.collect::<Result<Vec<Count>, Usage>>()?;
        // Two versions of a file have one name.
        let names = match ours.name == theirs.name {
            true => [args.name.clone(), word.to_owned()],
            false => [ours.name.to_string(), theirs.name.to_string()],
        };
        let likeness = Likeness::of(&common(&ours.signature, &theirs.signature));
        Ok(Against { other, names, counts, likeness })
    }

    /// The path or the name of the calculus that the machine's `strategy:` names, unless that is
    /// a strategy of β, which the sentence on a failure shows well enough.
    fn calculus_word(&mut self, word: &str, machine: &Registered) -> Result<Option<String>> {
        let carried = self.machine_file(word)?.and_then(|file| file.calculus);
        let has_own = machine.calculus().is_some() || !machine.spec.signature.is_empty();
        let named = machine.spec.calculus.as_ref().filter(|_| has_own);
        Ok(carried.map(|file| file.name.to_string()).or(named.map(ToString::to_string)))
    }

    fn failure_report(
        &self,
        args: &CheckArgs,
        beside: Option<&str>,
        search: &Search<'_>,
        failure: &Failure,
    ) -> Report {
        // A path is left as it is, or the command would not work.
        let command = |term: &str| {
            let (name, term, step) = (quoted(&args.name), quoted(term), failure.step);
            let flag = if args.as_printed { " --as-printed" } else { "" };
            let beside = beside.map_or(String::new(), |word| format!(" --beside {}", quoted(word)));
            format!("lamstep -m {name}{flag}{beside} -e {term} --step {step}")
        };
        let spell = |text: &str| match args.json {
            true if self.common.ascii => to_ascii(text),
            true => text.to_owned(),
            false => self.console.spell(text),
        };
        Report::failure(search, failure, spell, command)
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
