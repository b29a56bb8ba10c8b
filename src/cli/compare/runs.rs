//! The runs of a comparison, in their order, and what each one measures.

use super::args::{CompareArgs, Figure, Layout};
use super::cost::{Cost, count, present};
use super::pool::Job;
use crate::cli::console::Usage;
use crate::cli::drive::{Driver, Status};
use crate::cli::run::{answer, json, printed};
use crate::debugger::views::caveats::Leftover;
use crate::debugger::{Answer, choose};
use crate::engine::{Limits, Registered, Run};
use crate::machine::{End, Metric, Options};
use crate::syntax::{Program, Reading, Signature};
use crate::text::json_line;
use anyhow::{Result, bail};
use std::collections::BTreeMap;
use std::ops::Range;

const ANSWER_WIDTH: usize = 60;

pub(super) struct Plan<'a> {
    pub args: &'a CompareArgs,
    pub source: SharedSource<'a>,
    pub options: Options,
    /// With `--for`, as it reads for the first number.
    pub program: Program,
    pub terms: Range<usize>,
    pub machines: Vec<Registered>,
    pub cost: Cost<'a>,
    pub against: Option<Cost<'a>>,
    pub layout: Layout,
    pub figure: Option<Figure>,
    pub limits: Limits,
    /// Whether JSON is spelt in ASCII.
    pub ascii: bool,
}

/// A run's term, its number if there is `--for`, and its machine.
pub(super) type Case<'a> = (usize, Option<u64>, &'a Registered);

/// The name of `--for`, and one of its numbers.
pub(super) type Binding<'a> = Option<(&'a str, u64)>;

pub(super) struct Outcome {
    pub status: Status,
    pub steps: u64,
    pub principal: u64,
    pub peak_size: u64,
    pub work: Option<u64>,
    /// The largest value of each measure or metric that an option names, if it has had one.
    pub peaks: BTreeMap<String, Option<i128>>,
    /// For each transition or group that an option names.
    pub counts: BTreeMap<String, u64>,
    /// For a plot, whether a final state's answer is normal, unless that is out of reach.
    pub is_normal: Option<bool>,
    /// The line of JSON, or the answer, where one of them is shown.
    pub text: String,
}

/// What a program is read from, in a form that threads can share.
pub(super) struct SharedSource<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub reading: Reading,
    pub max_nodes: u64,
    pub signature: &'a Signature,
}

impl SharedSource<'_> {
    pub fn read(&self, binding: Binding<'_>) -> Result<Program> {
        let SharedSource { name, text, reading, max_nodes, signature } = *self;
        let unbound = || Program::read_on(name, text, reading, max_nodes, signature);
        if binding.is_none() {
            return Ok(unbound()?);
        }
        Program::read_for(name, text, reading, max_nodes, signature, binding).map_err(|error| {
            // A fault that the text has without the number is not the number's.
            let is_own = unbound().err().is_none_or(|other| other.to_string() != error.to_string());
            fault_at(binding.filter(|_| is_own), error)
        })
    }
}

/// The error, with the number at which it arose.
pub(super) fn fault_at(binding: Binding<'_>, error: impl Into<anyhow::Error>) -> anyhow::Error {
    match binding {
        Some((name, n)) => error.into().context(format!("for {name} = {n}")),
        None => error.into(),
    }
}

impl Plan<'_> {
    pub fn len(&self) -> usize {
        self.terms.len() * self.runs_of_term()
    }

    fn runs_of_term(&self) -> usize {
        self.args.sweep.as_ref().map_or(1, |sweep| sweep.values.len()) * self.machines.len()
    }

    pub fn starts_term(&self, index: usize) -> bool {
        index.is_multiple_of(self.runs_of_term())
    }

    /// Small numbers come first, so that what Ctrl-C leaves has every machine.
    pub fn job(&self, index: usize) -> Case<'_> {
        let (term, within) = (index / self.runs_of_term(), index % self.runs_of_term());
        let n = self.args.sweep.as_ref().map(|sweep| sweep.values[within / self.machines.len()]);
        (self.terms.start + term, n, &self.machines[within % self.machines.len()])
    }

    pub fn shows_answers(&self) -> bool {
        self.args.sweep.is_none() && self.layout == Layout::Text && !self.args.wide
    }

    pub fn is_drawn(&self) -> bool {
        self.args.plot || self.figure.is_some()
    }

    /// An option that would change nothing is a mistake.
    pub fn refuse_unused_costs(&self) -> Result<()> {
        let is_listed_anyway = matches!(self.cost, Cost::Steps | Cost::Principal | Cost::PeakSize);
        match (&self.args.cost, self.against) {
            _ if self.is_drawn() => Ok(()),
            (_, Some(against)) if self.args.wide || !against.is_on_request() => {
                bail!(Usage("--against chooses what to draw, so it needs --plot or -o".to_owned()))
            }
            (Some(word), _) if is_listed_anyway && !self.args.wide => bail!(Usage(format!(
                "--cost {word} chooses what to draw, so it needs --plot or -o, or else --wide"
            ))),
            _ => Ok(()),
        }
    }

    /// A machine's title. A changed copy of a machine file may have kept the title of the original.
    pub fn title(&self, machine: &Registered) -> String {
        let (name, title) = (&machine.spec.name, &machine.spec.title);
        let is_namesake =
            |other: &Registered| other.spec.title == *title && other.spec.name != *name;
        match self.machines.iter().any(is_namesake) {
            true => format!("{title} ({name})"),
            false => title.to_string(),
        }
    }

    pub fn run(&self, job: &Job<'_>) -> Result<Outcome> {
        let ((term, n, machine), limits) = (self.job(job.index), self.limits);
        let binding = self.args.sweep.as_ref().map(|sweep| &*sweep.name).zip(n);
        let own = binding.map(|binding| self.source.read(Some(binding))).transpose()?;
        let program = own.as_ref().unwrap_or(&self.program);
        let encoded = program.encoded(term, machine.spec.target())?;
        let program = encoded.as_deref().unwrap_or(program);
        // A job is charged for its input before that is built.
        let nodes = if term < program.len() { program.size(term) } else { 0 };
        job.report(0, (nodes as usize).saturating_mul(machine.node_bytes));
        job.wait_for_room();
        let input = choose(program, term, machine.spec.target())?;
        machine.admit(&input).map_err(|error| fault_at(binding, error))?;
        let options = Options { room: Some(limits.memory), ..self.options };
        let mut run = machine.start(&input, options);
        drop(input);

        let driver = Driver { limits, is_interrupted: &|| job.is_stopped(), shows_progress: false };
        let mut peak_size = run.machine().metric(Metric::Size);
        let (mut peaks, mut counts) = (BTreeMap::new(), BTreeMap::new());
        let asked = || self.against.into_iter().chain([self.cost]);
        for cost in asked() {
            if let Cost::Peak(name) = cost {
                peaks.insert(name.to_owned(), present(name, &*run)?);
            }
        }
        let status = loop {
            if let Some(status) = driver.status(&*run) {
                break status;
            }
            let until = if peaks.is_empty() { limits.steps } else { run.step() + 1 };
            peak_size = peak_size.max(run.run_batch_for_peak(until));
            for (name, peak) in &mut peaks {
                *peak = present(name, &*run)?.max(*peak);
            }
            job.report(run.step(), run.machine().footprint().held);
            job.wait_for_room();
        };

        let (steps, principal) = (run.step(), machine.spec.principal(run.counts()));
        let work = machine.spec.work().map(|work| run.machine().metric(work));
        for cost in asked() {
            if let Cost::Count(word) = cost {
                counts.insert(word.to_owned(), count(word, &*run)?);
            }
        }
        let text = if self.args.json {
            let answer = printed(&*run, &status, program, None);
            let mut line = json(&*run, &status, answer, self.ascii);
            (line["term"], line["n"]) = ((term + 1).into(), n.into());
            (line["principal"], line["peak_size"]) = (principal.into(), peak_size.into());
            if !peaks.is_empty() {
                line["peaks"] = serde_json::to_value(&peaks)?;
            }
            if !counts.is_empty() {
                line["costs"] = serde_json::to_value(&counts)?;
            }
            json_line(&line)
        } else if self.shows_answers() {
            verdict(&*run, &status, answer(&*run, &status, program))
        } else {
            String::new()
        };
        let is_normal = self.is_drawn().then(|| is_normal(&*run)).flatten();
        drop(run);
        job.report(steps, text.len());
        Ok(Outcome { status, steps, principal, peak_size, work, peaks, counts, is_normal, text })
    }
}

fn is_normal(run: &dyn Run) -> Option<bool> {
    run.machine().end().filter(|&end| end == End::Final)?;
    let answer = run.machine().answer(Answer::MAX_UNFOLDED);
    match Leftover::of(run.machine(), answer.as_ref()) {
        Some(_) => Some(false),
        None => answer.map(|_| true),
    }
}

fn verdict(run: &dyn Run, status: &Status, answer: Option<Answer>) -> String {
    let caveat = Leftover::of(run.machine(), answer.as_ref().map(|answer| &answer.term))
        .map(|_| format!("(not normal; use -m {}) ", run.spec().normaliser))
        .unwrap_or_default();
    let width = ANSWER_WIDTH.saturating_sub(caveat.len());
    let shown = match (answer, status) {
        (Some(answer), _) => answer.summary(width).to_string(),
        (None, Status::Ended(End::Final)) if run.machine().lacks_meaning() => {
            format!("({})", Answer::MISSING)
        }
        (None, Status::Ended(End::Final)) => {
            Answer::approximant(run.spec(), run.machine(), width).clip(width, "…").to_string()
        }
        (None, _) => format!("({})", status.name()),
    };
    caveat + &shown
}
