//! `lamstep run`

use super::args::RunArgs;
use super::console::{Exit, Usage};
use super::context::{Context, RUN_STEPS};
use super::drive::Status;
use super::input::{term_notes, which};
use crate::debugger::views::caveats::{Leftover, divergence, undelayed_recursion};
use crate::debugger::views::cells::cell;
use crate::debugger::{Answer, Printed, require_term};
use crate::engine::Run;
use crate::machine::check::Checker;
use crate::machine::overdue::PATIENCE;
use crate::machine::{Detail, End, KindId, Spec};
use crate::syntax::build::Extent;
use crate::syntax::{Input, Program};
use crate::text::{counted, grouped, json_line, to_ascii};
use anyhow::{Result, bail};
use serde_json::{Map, Value, json};
use std::io::Write;

/// The nodes that `--check` may copy on its way to the input's normal form.
const CHECK_REACH: u64 = 5_000_000;

/// A larger λ-term is not kept for folding the answer, so that it is not held twice.
const MAX_KEPT: usize = 200_000;

impl Context {
    pub(super) fn run(&mut self, args: &RunArgs) -> Result<Exit> {
        let (source, _) =
            self.source(&args.term.input, args.term.machine.as_deref(), &args.term.options)?;
        let (mut program, terms, machine) = self.program_and_machine(&source, &args.term.input)?;
        self.note_unheeded(&machine.spec, &args.term.options);
        self.console.catch_interrupts();
        // The program has a copy of the text.
        let (options, mut exit) = (source.options, Exit::Ended);
        drop(source);
        for term in terms {
            require_term(&program, term)?;
            let encoded = program.encoded(term, machine.spec.target())?;
            let input =
                encoded.as_ref().map_or_else(|| program.last_input(term), |own| own.input(term));
            let program = encoded.as_deref().unwrap_or(&program);
            term_notes(program, term).for_each(|note| self.console.note(&note));
            self.note_divergence(&machine.spec, &input, &which(program, term));
            let suspect = undelayed_recursion(&machine.spec, &input);
            let mut run = self.start(&machine, &input, options)?;
            let input = Some(input)
                .filter(|input| input.term().size() <= MAX_KEPT || input.has_operators());
            let status = match args.check {
                true => self.check(&mut *run, machine.file.is_some())?,
                false => self.console.drive(&mut *run, self.limits(RUN_STEPS), None)?,
            };
            let (answer, which) =
                (printed(&*run, &status, program, input.as_ref()), which(program, term));
            if let Some(left) = answer.leftover {
                self.console.note(&format!("{which}{}", left.advice(run.spec(), "-m")));
            }
            if args.json {
                let line = json(&*run, &status, answer, self.common.ascii);
                writeln!(self.console.out, "{}", json_line(&line))?
            } else {
                self.print_text(&*run, &status, answer)?
            }
            status
                .trouble(&*run)
                .inspect(|trouble| self.console.note(&format!("{which}{trouble}")));
            if let (Status::StepLimit | Status::MemoryLimit, Some(suspect)) = (&status, suspect) {
                self.console.note(&format!("{which}{suspect}"));
            }
            self.console.out.flush()?;
            exit = exit.max(status.exit());
            if exit == Exit::Interrupted {
                break;
            }
        }
        Ok(exit)
    }

    pub(super) fn note_divergence(&mut self, spec: &Spec, input: &Input, which: &str) {
        if let Some(why) = divergence(spec, input) {
            self.console.note(&format!("{which}on {}, {why}", spec.name));
        }
    }

    fn check(&mut self, run: &mut dyn Run, is_file: bool) -> Result<Status> {
        let (spec, limits) = (run.spec().clone(), self.limits(RUN_STEPS));
        if !is_file && run.machine().read_back(Extent::Sketch(1), false).is_none() {
            bail!(Usage(format!(
                "{} has no calculus that --check could hold it against",
                spec.name
            )));
        }
        let checker = match is_file {
            true => Checker::of_table(spec.clone(), run.machine(), CHECK_REACH),
            false => Ok(Checker::new(spec.clone(), run.machine())),
        };
        let mut checker = match checker {
            Ok(checker) => checker,
            Err(fault) => return Ok(Status::Failed(format!("the start: {fault}"))),
        };
        // Whoever sets a limit is ready to wait until then.
        let is_patient = self.common.max_steps.is_some();
        let mut observer = |run: &dyn Run, kind: KindId| {
            if let Err(fault) = checker.transition(run.machine(), kind, run.counts()) {
                return Ok(Some(format!("{}: {fault}", spec.kind(kind).name)));
            }
            let is_time = !is_patient && run.step().is_multiple_of(PATIENCE / 10);
            let due =
                (is_time && run.machine().end().is_none()).then(|| checker.due(run.machine()));
            Ok(due.flatten().and_then(|due| due.fault(run.step())))
        };
        let status = self.console.drive(run, limits, Some(&mut observer))?;
        if matches!(status, Status::Failed(_)) {
            return Ok(status);
        }
        if let Err(fault) = checker.end(run.machine()) {
            return Ok(Status::Failed(format!("the end: {fault}")));
        }
        let is_at_limit = matches!(status, Status::StepLimit | Status::MemoryLimit);
        let due = is_at_limit.then(|| checker.due(run.machine())).flatten();
        if let Some(fault) = due.as_ref().and_then(|due| due.fault(run.step())) {
            return Ok(Status::Failed(fault));
        }
        self.console.note(&checker.verdict(run.machine(), run.step()));
        due.inspect(|due| self.console.note(&due.doubt()));
        Ok(status)
    }

    /// The answer, then comments, so that the output reads back as a file of the answers.
    fn print_text(
        &mut self,
        run: &dyn Run,
        status: &Status,
        Printed { answer, folded, value, .. }: Printed,
    ) -> Result<()> {
        if let Some((mut text, remark)) = answer.map(|answer| (answer.text, answer.remark)) {
            let apart = if text.len() > 60 || text.contains("--") { "\n" } else { "  " };
            text.extend(remark.map(|remark| format!("{apart}-- {remark}")));
            self.console.line(&text)?;
        } else if *status == Status::Ended(End::Final) && run.machine().lacks_meaning() {
            self.console.line(&format!("-- {}", Answer::MISSING))?;
            let detail = Detail { budget: 200, fold: false, ..Detail::BRIEF };
            for (pane, own) in run.spec().all_panes() {
                let content = cell(run.spec(), run.machine(), pane, detail);
                // Only a `Text` can tell a frame's hole from the empty list.
                let content = if self.console.ascii { content.ascii() } else { content };
                self.console.line(&format!("--   {}: {content}", own.name))?;
            }
        } else if *status == Status::Ended(End::Final) {
            self.console.line(&Answer::approximant(run.spec(), run.machine(), 2000).to_string())?;
        }
        folded.map_or(Ok(()), |folded| self.console.line(&format!("-- = {folded}")))?;
        value.map_or(Ok(()), |value| self.console.line(&format!("-- {value}")))?;
        if *status == Status::Ended(End::Final) && !run.machine().facts().is_empty() {
            self.console.line(&format!("-- {}", run.machine().explain()))?;
        }
        let counts: Vec<String> =
            counts(run).map(|(name, count)| format!("{name} {}", grouped(count))).collect();
        let mut line = format!(
            "-- {}: {} after {}",
            run.spec().name,
            status.name(),
            counted(run.step(), "step")
        );
        line +=
            &if counts.is_empty() { String::new() } else { format!(" ({})", counts.join(", ")) };
        if let Some((metric, name)) = run.spec().headline() {
            line += &format!("; {name} {}", grouped(run.machine().metric(metric)));
        }
        Ok(self.console.line(&line)?)
    }
}

pub(super) fn json(run: &dyn Run, status: &Status, end: Printed, ascii: bool) -> Value {
    let spell = |text: String| if ascii { to_ascii(&text) } else { text };
    let counts: Map<String, Value> =
        counts(run).map(|(name, count)| (name.to_owned(), count.into())).collect();
    let mut line = json!({"machine": run.spec().name, "status": status.name(), "steps": run.step(), "counts": counts, "result": null});
    line["value"] = end.datum.into();
    match end.answer.map(|answer| (answer.text, answer.size)) {
        Some((text, None)) => line["result"] = spell(text).into(),
        Some((text, Some(size))) => {
            (line["shared"], line["size"]) = (spell(text).into(), size.into())
        }
        None => {}
    }
    if let Some(work) = run.spec().work() {
        line["work"] = run.machine().metric(work).into();
    }
    run.machine().facts().into_iter().for_each(|(name, value)| line[name] = value);
    line
}

pub(super) fn answer(run: &dyn Run, status: &Status, program: &Program) -> Option<Answer> {
    let is_final = *status == Status::Ended(End::Final);
    is_final
        .then(|| Answer::of(run.machine(), program, Answer::MAX_UNFOLDED, Answer::MAX_SHARED))
        .flatten()
}

pub(super) fn printed(
    run: &dyn Run,
    status: &Status,
    program: &Program,
    input: Option<&Input>,
) -> Printed {
    match status {
        Status::Ended(End::Final) => Printed::of(run.machine(), program, input),
        _ => Printed { leftover: Leftover::of(run.machine(), None), ..Printed::default() },
    }
}

fn counts(run: &dyn Run) -> impl Iterator<Item = (&str, u64)> {
    run.spec()
        .outer_kinds()
        .map(|(id, kind)| (&*kind.name, run.counts().of(id)))
        .filter(|count| count.1 > 0)
}
