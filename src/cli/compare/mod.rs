//! `lamstep compare`

mod args;
mod cost;
mod pool;
mod report;
mod runs;
mod table;

pub(super) use args::CompareArgs;

use super::console::Exit;
use super::context::{Context, RUN_STEPS};
use super::input::{source, term_notes, which};
use crate::debugger::{Source, require_term};
use crate::engine::Registered;
use crate::syntax::Lang;
use anyhow::Result;
use cost::Cost;
use pool::{Pool, Results};
use report::Report;
use runs::{Outcome, Plan, SharedSource, fault_at};
use std::io::Write;

impl Context {
    pub(super) fn compare(&mut self, args: &CompareArgs) -> Result<Exit> {
        let (layout, figure) = args.forms()?;
        let (source, _) = source(&args.input, None, &args.options)?;
        let limits = self.limits(RUN_STEPS);
        let Source { name, text, reading, options, .. } = &source;
        // The text is read for the first machine, and again for each that takes other terms.
        let first = args.machines.first().map(|name| self.machine_named(name.trim(), Lang::Lambda));
        let signature = first.transpose()?.map(|first| first.spec.signature.clone());
        let signature = &signature.unwrap_or_default();
        let shared =
            SharedSource { name, text, reading: *reading, max_nodes: limits.nodes, signature };
        let program = shared.read(args.first())?;
        let terms = self.terms(&program, &source, &args.input);
        let machines = self.compared(&args.machines, program.lang)?;
        let ascii = self.common.ascii;
        let [cost, against] = [&args.cost, &args.against]
            .map(|word| word.as_deref().map(|word| Cost::named(word, &machines)).transpose());
        let plan = Plan {
            args,
            source: shared,
            options: *options,
            program,
            terms,
            cost: cost?.unwrap_or_else(|| Cost::default_for(&machines)),
            against: against?,
            layout,
            figure,
            machines,
            limits,
            ascii,
        };
        plan.refuse_unused_costs()?;
        match figure {
            Some(_) => self.carry_out(&plan),
            None => self.write_to(&args.output, |context| context.carry_out(&plan)),
        }
    }

    fn carry_out(&mut self, plan: &Plan<'_>) -> Result<Exit> {
        let mut report = Report::new(plan);
        self.console.catch_interrupts();
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let pool = Pool {
            jobs: plan.len(),
            threads: if self.common.restricted { 1 } else { cores },
            spare_bytes: plan.limits.memory,
            interrupted: self.console.interrupted.clone(),
        };
        let exit =
            pool.run(|job| plan.run(job), |results| self.print_rows(plan, results, &mut report))?;
        // The rows before a fault are still a whole table, and worth their figure.
        let finished = report.finish(&mut self.console);
        let exit = exit?;
        if self.console.is_interrupted() {
            finished.unwrap_or_else(|error| self.console.note(&format!("{error:#}")));
            return Ok(Exit::Interrupted);
        }
        finished.map(|()| exit)
    }

    fn print_rows(
        &mut self,
        plan: &Plan<'_>,
        results: &mut Results<'_, Result<Outcome>>,
        report: &mut Report<'_>,
    ) -> Result<Exit> {
        let mut exit = Exit::Ended;
        for index in 0..plan.len() {
            if !results.has_more() {
                break;
            }
            let (term, n, machine) = plan.job(index);
            if plan.starts_term(index) {
                self.introduce(plan, term)?;
                report.begin_term(&mut self.console, term)?;
            }
            self.console.out.flush()?;
            let Some(outcome) = results.next(&machine.spec.name, plan.limits.steps) else { break };
            let outcome = outcome?;
            report.row(&mut self.console, (term, n, machine), &outcome)?;
            exit = exit.max(outcome.status.exit());
        }
        Ok(exit)
    }

    /// Says what is to be said of a term before its rows.
    fn introduce(&mut self, plan: &Plan<'_>, term: usize) -> Result<()> {
        require_term(&plan.program, term)?;
        let as_read = plan.program.input(term);
        term_notes(&plan.program, term).for_each(|note| self.console.note(&note));
        for machine in &plan.machines {
            let encoded = plan.program.encoded(term, machine.spec.target())?;
            let own = encoded.map(|program| program.input(term));
            let input = own.as_ref().unwrap_or(&as_read);
            machine.admit(input).map_err(|error| fault_at(plan.args.first(), error))?;
            self.note_divergence(&machine.spec, input, &which(&plan.program, term));
        }
        Ok(())
    }

    fn compared(&mut self, names: &[String], lang: Lang) -> Result<Vec<Registered>> {
        if names.is_empty() {
            let all = self.registry.in_rust(lang);
            return Ok(all.filter(|known| !known.spec.is_calculus).cloned().collect());
        }
        names.iter().map(|name| self.machine_named(name.trim(), lang)).collect()
    }
}
