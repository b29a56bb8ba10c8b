//! What `compare` prints of its runs: the table, and then the plot.

use super::args::{Figure, Layout};
use super::runs::{Case, Outcome, Plan};
use super::table::Table;
use crate::cli::console::Console;
use crate::cli::drive::Status;
use crate::engine::Registered;
use crate::export::{Labels, Measured, Plot, Reached, Sample};
use crate::machine::End;
use crate::text::{Text, counted};
use anyhow::{Result, bail};
use std::io::Write;
use std::path::Path;

const TITLE_WIDTH: usize = 70;

pub(super) struct Report<'a> {
    plan: &'a Plan<'a>,
    table: Table<'a>,
    has_begun: bool,
    /// One for each term and machine.
    series: Vec<Measured>,
    runs: usize,
    /// The final states whose answers are missing, or too large to tell whether they are normal.
    unread: u64,
    /// The runs in which a measure has had no value, or only negative ones.
    unmeasured: u64,
}

impl<'a> Report<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Report<'a> {
        let (table, series) = (Table::new(plan), Vec::new());
        Report { plan, table, has_begun: false, series, runs: 0, unread: 0, unmeasured: 0 }
    }

    pub fn begin_term(&mut self, console: &mut Console, term: usize) -> Result<()> {
        let Plan { args, machines, terms, layout, program, .. } = self.plan;
        let which = if terms.len() > 1 { format!("term {}, ", term + 1) } else { String::new() };
        let series = |machine: &Registered| Measured {
            name: format!("{which}{}", self.plan.title(machine)),
            samples: Vec::new(),
        };
        self.series.extend(machines.iter().map(series));
        let has_own_table = *layout == Layout::Text && !args.wide;
        if args.json || self.has_begun && !has_own_table {
            return Ok(());
        }
        if terms.len() > 1 && has_own_table {
            let apart = if self.has_begun { "\n" } else { "" };
            let title = Text::plain(program.title(term)).clip(TITLE_WIDTH, "…");
            console.line(&format!("{apart}term {}: {title}", term + 1))?;
        }
        self.has_begun = true;
        self.print(console, Some(self.table.grid.head()))
    }

    pub fn row(&mut self, console: &mut Console, case: Case<'_>, outcome: &Outcome) -> Result<()> {
        if let Some(n) = case.1 {
            self.add_sample(n, outcome);
        }
        self.runs += 1;
        if self.plan.args.json {
            return Ok(writeln!(console.out, "{}", outcome.text)?);
        }
        let row = self.table.add(case, outcome);
        self.print(console, row)
    }

    fn add_sample(&mut self, n: u64, outcome: &Outcome) {
        let Plan { cost, against, machines, .. } = self.plan;
        // The axes start at 0.
        let drawn = |value: Option<i128>| u64::try_from(value?).ok();
        let across = against.map_or(Some(n), |against| drawn(against.of(outcome)));
        let Some((across, cost)) = across.zip(drawn(cost.of(outcome))) else {
            self.unmeasured += 1;
            return;
        };
        let reached = match outcome.is_normal {
            _ if outcome.status != Status::Ended(End::Final) => Reached::NoFinalState,
            Some(false) => Reached::NotNormal,
            _ => Reached::Final,
        };
        self.unread += u64::from(reached == Reached::Final && outcome.is_normal.is_none());
        let series = self.series.len() - machines.len() + self.runs % machines.len();
        self.series[series].samples.push(Sample { n, across, cost, reached });
    }

    pub fn finish(mut self, console: &mut Console) -> Result<()> {
        let Plan { args, figure, cost, .. } = self.plan;
        let unfinished = self.table.flush();
        self.print(console, unfinished)?;
        self.print(console, self.table.grid.foot().filter(|_| self.has_begun))?;
        let Some(sweep) = args.sweep.as_ref().filter(|_| self.plan.is_drawn()) else {
            return Ok(());
        };
        let mut samples = self.series.iter().flat_map(|series| &series.samples);
        let have_all_ended = samples.all(|sample| sample.reached != Reached::NoFinalState);
        let Some(mut plot) = Plot::new(self.labels(&sweep.name), &self.series) else {
            let cost = cost.phrase();
            let why = format!("there is nothing to draw: no run has ended with {cost} above 0");
            if figure.is_some() && have_all_ended {
                bail!(why);
            }
            console.note(&why);
            return Ok(());
        };
        if self.unmeasured > 0 {
            let runs = counted(self.unmeasured, "run");
            plot.remarks
                .push(format!("Left out: {runs} whose measure is negative or has no value."));
        }
        if self.unread > 0 {
            let runs = counted(self.unread, "run");
            plot.remarks.push(format!("Of {runs}, it is not known whether the answer is normal."));
        }
        if args.plot {
            console.line(&format!("\n{}", plot.text(console.ascii)))?;
        }
        let written = match figure {
            Some(Figure::Svg) => plot.svg(),
            Some(Figure::Pgfplots) => plot.pgfplots(args.output.fragment),
            None => return Ok(()),
        };
        args.output.write(written.as_bytes())?;
        // The table on standard output would pass for all that was made.
        if let Some(path) = &args.output.output {
            console.note(&format!("wrote the plot to {}", crate::files::name_of(path)));
        }
        Ok(())
    }

    fn labels(&self, variable: &str) -> Labels {
        let Plan { args, terms, program, source, cost, against, .. } = self.plan;
        let is_one = terms.len() == 1 && self.runs > 0;
        let file = Path::new(source.name).file_name().filter(|_| args.input.expr.is_none());
        Labels {
            term: is_one.then(|| program.caption(terms.start).clip(TITLE_WIDTH, "…")),
            file: file.map(|name| name.to_string_lossy().into_owned()),
            variable: variable.to_owned(),
            cost: cost.phrase(),
            against: against.map(|against| against.phrase()),
        }
    }

    /// Only plain text is meant for this locale's terminal.
    fn print(&self, console: &mut Console, lines: Option<String>) -> Result<()> {
        match (lines, self.plan.layout) {
            (None, _) => {}
            (Some(lines), Layout::Text) => console.line(&lines)?,
            (Some(lines), _) => writeln!(console.out, "{lines}")?,
        }
        Ok(())
    }
}
