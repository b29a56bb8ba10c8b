//! `lamstep compare`

use super::args::CompareArgs;
use super::console::Exit;
use super::drive::Status;
use super::run::{answer, leftover};
use super::{Context, RUN_STEPS, source, term_notes, which};
use crate::debugger::{Answer, choose};
use crate::engine::{Registered, Run};
use crate::machine::{End, KindId, Metric};
use crate::syntax::Lang;
use crate::text::{Text, grouped};
use anyhow::Result;
use std::io::Write;

const ANSWER_WIDTH: usize = 60;

impl Context {
    pub(super) fn compare(&mut self, args: &CompareArgs) -> Result<Exit> {
        let (source, _) = source(&args.input, None, &args.options)?;
        let (program, terms) = self.program(&source, &args.input)?;
        let (limits, mut exit) = (self.limits(RUN_STEPS), Exit::Ended);
        let machines = self.compared(&args.machines, program.lang)?;
        let names = machines.iter().map(|machine| machine.spec.name.chars().count());
        let width = names.fold(9, usize::max);
        self.console.catch_interrupts();
        for term in terms.clone() {
            let input = choose(&program, term)?;
            term_notes(&program, term).for_each(|note| self.console.note(&note));
            for machine in &machines {
                machine.admit(&input)?;
                self.note_divergence(&machine.spec, &input, &which(&program, term));
            }
            if !args.json {
                if terms.len() > 1 {
                    let apart = if term > terms.start { "\n" } else { "" };
                    self.console.line(&format!(
                        "{apart}term {}: {}",
                        term + 1,
                        Text::plain(program.title(term)).clip(70, "…")
                    ))?;
                }
                self.console
                    .line(&row(width, ["machine", "steps", "principal", "peak size", "answer"]))?;
            }
            for machine in &machines {
                self.console.out.flush()?;
                let (mut run, size) = (self.start(machine, &input, source.options)?, Metric::Size);
                let mut peak = run.machine().metric(size);
                let mut observer = |run: &dyn Run, _: KindId| {
                    peak = peak.max(run.machine().metric(size));
                    Ok(None)
                };
                let status = self.console.drive(
                    &mut *run,
                    limits,
                    if args.json { None } else { Some(&mut observer) },
                )?;
                let answer = answer(&*run, &status, &program);
                if args.json {
                    self.print_json(&*run, &status, &program, answer)?;
                } else {
                    let [steps, principal, peak] =
                        [run.step(), machine.spec.principal(run.counts()), peak].map(grouped);
                    self.console.line(&row(
                        width,
                        [
                            &machine.spec.name,
                            &steps,
                            &principal,
                            &peak,
                            &verdict(&*run, &status, answer),
                        ],
                    ))?;
                }
                exit = exit.max(status.exit());
                if exit == Exit::Interrupted {
                    return Ok(exit);
                }
            }
        }
        Ok(exit)
    }

    fn compared(&mut self, names: &[String], lang: Lang) -> Result<Vec<Registered>> {
        if names.is_empty() {
            let all = self.registry.accepting(lang);
            return Ok(all
                .filter(|known| !known.spec.is_calculus && known.file.is_none())
                .cloned()
                .collect());
        }
        names.iter().map(|name| self.machine_named(name.trim(), lang)).collect()
    }
}

/// The columns are fixed, so that each row can be printed as its run ends.
fn row(width: usize, [machine, steps, principal, peak, answer]: [&str; 5]) -> String {
    format!("{machine:<width$} {steps:>11} {principal:>11} {peak:>11}  {answer}")
}

fn verdict(run: &dyn Run, status: &Status, answer: Option<Answer>) -> String {
    let caveat = leftover(run, answer.as_ref())
        .map(|_| format!("(not normal; use -m {}) ", run.spec().normaliser))
        .unwrap_or_default();
    let width = ANSWER_WIDTH.saturating_sub(caveat.len());
    let shown = match (answer, status) {
        (Some(answer), _) => answer.summary(width).to_string(),
        (None, Status::Ended(End::Final)) => {
            Answer::approximant(run.spec(), run.machine(), width).clip(width, "…").to_string()
        }
        (None, _) => format!("({})", status.name()),
    };
    caveat + &shown
}
