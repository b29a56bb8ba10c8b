//! The runs of a comparison, in their order, and what each one measures.

use super::args::{CompareArgs, Layout};
use super::cost::Cost;
use super::pool::Job;
use crate::cli::drive::{Driver, Status};
use crate::cli::run::{answer, json, printed};
use crate::debugger::views::caveats::Leftover;
use crate::debugger::{Answer, choose};
use crate::engine::{Limits, Registered, Run};
use crate::machine::{End, Metric, Options};
use crate::syntax::{Program, Reading, Signature};
use crate::text::json_line;
use anyhow::Result;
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
    /// The largest value of the measure that `--cost` names, if it has had one.
    pub peak: Option<i128>,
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
        self.args.sweep.is_none() && self.args.format == Layout::Text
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
        let mut peak = self.cost.measure(&*run)?;
        let status = loop {
            if let Some(status) = driver.status(&*run) {
                break status;
            }
            let is_measured = matches!(self.cost, Cost::Peak(_));
            let until = if is_measured { run.step() + 1 } else { limits.steps };
            peak_size = peak_size.max(run.run_batch_for_peak(until));
            peak = peak.max(self.cost.measure(&*run)?);
            job.report(run.step(), run.machine().footprint().held);
            job.wait_for_room();
        };

        let (steps, principal) = (run.step(), machine.spec.principal(run.counts()));
        let work = machine.spec.metric("work").map(|work| run.machine().metric(work));
        let text = if self.args.json {
            let answer = printed(&*run, &status, program, None);
            let mut line = json(&*run, &status, answer, self.ascii);
            (line["term"], line["n"]) = ((term + 1).into(), n.into());
            (line["principal"], line["peak_size"]) = (principal.into(), peak_size.into());
            if let Cost::Peak(name) = self.cost {
                line["peaks"] = serde_json::json!({ name: peak.map(|peak| peak as i64) });
            }
            json_line(&line)
        } else if self.shows_answers() {
            verdict(&*run, &status, answer(&*run, &status, program))
        } else {
            String::new()
        };
        let is_drawn = self.args.plot || self.args.output.is_some();
        let is_normal = is_drawn.then(|| is_normal(&*run)).flatten();
        drop(run);
        job.report(steps, text.len());
        Ok(Outcome { status, steps, principal, peak_size, work, peak, is_normal, text })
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
