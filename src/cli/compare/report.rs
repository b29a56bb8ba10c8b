//! What `compare` prints of its runs: the table, and then the plot.

use super::args::{Figure, Layout};
use super::cost::{Cost, counts_work};
use super::runs::{Case, Outcome, Plan};
use crate::cli::console::Console;
use crate::cli::drive::Status;
use crate::engine::Registered;
use crate::export::{Cell, Column, Grid, GridFormat, Measured, Plot};
use crate::files;
use crate::machine::End;
use crate::text::{Text, counted, grouped, str_width};
use anyhow::{Result, bail};
use std::io::Write;
use std::path::Path;

pub(super) struct Report<'a> {
    plan: &'a Plan<'a>,
    grid: Grid,
    fields: Vec<Field<'a>>,
    has_begun: bool,
    /// One for each term and machine.
    series: Vec<Measured>,
    rows: usize,
    /// The final states whose answers are missing, or too large to tell whether they are normal.
    unread: u64,
}

#[derive(Clone, Copy)]
enum Field<'a> {
    Term,
    N,
    Machine,
    Cost(Cost<'a>),
    Status,
    Answer,
}

impl<'a> Report<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Report<'a> {
        let Plan { args, machines, cost, .. } = plan;
        let format = match args.format {
            Layout::Text => GridFormat::Text,
            Layout::Csv => GridFormat::Csv,
            Layout::Markdown => GridFormat::Markdown,
            Layout::Latex => GridFormat::Latex { rows: plan.len() },
        };
        // A program reads CSV, so its columns always have the same places.
        let (is_csv, answers) = (args.format == Layout::Csv, plan.shows_answers());
        let is_measure = matches!(cost, Cost::Peak(_));
        let fields = [
            (Field::Term, is_csv || plan.terms.len() > 1 && args.format != Layout::Text),
            (Field::N, is_csv || args.sweep.is_some()),
            (Field::Machine, true),
            (Field::Cost(Cost::Steps), true),
            (Field::Cost(Cost::Principal), true),
            (Field::Cost(Cost::PeakSize), true),
            (Field::Cost(Cost::Work), is_csv || !answers && machines.iter().any(counts_work)),
            (Field::Cost(*cost), is_measure && !is_csv),
            (if answers { Field::Answer } else { Field::Status }, true),
            (Field::Cost(*cost), is_measure && is_csv),
        ];
        let fields: Vec<Field<'_>> =
            fields.iter().filter(|field| field.1).map(|field| field.0).collect();
        let column = |field: &Field<'_>| match (field, &args.sweep) {
            (Field::Term, _) => Column::numbers("term", 0),
            (Field::N, Some(sweep)) if !is_csv => {
                Column::numbers(&sweep.name, sweep.values.last().map_or(0, |n| grouped(n).len()))
            }
            (Field::N, _) => Column::numbers("n", 0),
            (Field::Machine, _) => {
                let names = machines.iter().map(|machine| str_width(&machine.spec.name));
                Column::words("machine", names.fold(9, usize::max))
            }
            (Field::Cost(Cost::PeakSize), _) if is_csv => Column::numbers("peak_size", 0),
            (Field::Cost(Cost::Peak(_)), _) if is_csv => Column::numbers("peak", 0),
            (Field::Cost(cost), _) => Column::numbers(&cost.name(), 11),
            (Field::Status, _) => Column::words("status", 0),
            (Field::Answer, _) => Column::words("answer", 0),
        };
        let grid = Grid { format, columns: fields.iter().map(column).collect() };
        let series = Vec::new();
        Report { plan, grid, fields, has_begun: false, series, rows: 0, unread: 0 }
    }

    pub fn begin_term(&mut self, console: &mut Console, term: usize) -> Result<()> {
        let Plan { args, machines, terms, .. } = self.plan;
        let which = if terms.len() > 1 { format!("term {}, ", term + 1) } else { String::new() };
        let series = |machine: &Registered| Measured {
            name: format!("{which}{}", machine.spec.name),
            ..Measured::default()
        };
        self.series.extend(machines.iter().map(series));
        if args.json || self.has_begun && args.format != Layout::Text {
            return Ok(());
        }
        if terms.len() > 1 && args.format == Layout::Text {
            let apart = if self.has_begun { "\n" } else { "" };
            console.line(&format!("{apart}term {}: {}", term + 1, self.title(term)))?;
        }
        self.has_begun = true;
        self.print(console, &self.grid.head())
    }

    pub fn row(&mut self, console: &mut Console, case: Case<'_>, outcome: &Outcome) -> Result<()> {
        let ((term, n, machine), machines) = (case, self.plan.machines.len());
        let series = self.series.len() - machines + self.rows % machines;
        self.rows += 1;
        // The axes start at 0.
        let drawn = self.plan.cost.of(outcome).and_then(|cost| u64::try_from(cost).ok());
        let (series, point) = (&mut self.series[series], n.zip(drawn));
        if outcome.status == Status::Ended(End::Final) {
            series.points.extend(point);
            series.not_normal.extend(n.filter(|_| outcome.is_normal == Some(false)));
            self.unread += u64::from(outcome.is_normal.is_none());
        } else {
            series.cut.extend(point);
        }
        if self.plan.args.json {
            return Ok(writeln!(console.out, "{}", outcome.text)?);
        }
        let cell = |field: &Field<'_>| match field {
            Field::Term => Cell::Number(Some(term as i128 + 1)),
            Field::N => Cell::Number(n.map(i128::from)),
            Field::Machine => Cell::Words(&machine.spec.name),
            Field::Cost(cost) => Cell::Number(cost.of(outcome)),
            Field::Status => Cell::Words(outcome.status.name()),
            Field::Answer => Cell::Words(&outcome.text),
        };
        self.print(console, &self.grid.row(&self.fields.iter().map(cell).collect::<Vec<_>>()))
    }

    pub fn finish(mut self, console: &mut Console, figure: Option<Figure<'_>>) -> Result<()> {
        let Plan { args, terms, .. } = self.plan;
        if let Some(foot) = self.grid.foot().filter(|_| self.has_begun) {
            self.print(console, &foot)?;
        }
        let Some(sweep) = args.sweep.as_ref().filter(|_| args.plot || figure.is_some()) else {
            return Ok(());
        };
        let is_one = terms.len() == 1 && self.rows > 0;
        let term = is_one.then(|| self.title(terms.start));
        let file = args.input.expr.is_none().then(|| Path::new(self.plan.source.name).file_name());
        let file = file.flatten().map(|name| name.to_string_lossy().into_owned());
        let title = term.into_iter().chain(file).collect::<Vec<String>>().join(" in ");
        let title = Text::plain(title).clip(70, "…").to_string();
        let cost =
            self.plan.cost.name() + if self.plan.cost == Cost::Principal { " steps" } else { "" };
        let series = std::mem::take(&mut self.series);
        let have_all_ended = series.iter().all(|series| series.cut.is_empty());
        let Some(mut plot) = Plot::new(title, &sweep.name, &cost, series) else {
            let why = format!("there is nothing to draw: no run has ended with {cost} above 0");
            if figure.is_some() && have_all_ended {
                bail!(why);
            }
            console.note(&why);
            return Ok(());
        };
        if self.unread > 0 {
            let runs = counted(self.unread, "run");
            plot.remarks.push(format!("Of {runs}, it is not known whether the answer is normal."));
        }
        if args.plot {
            console.line(&format!("\n{}", plot.text(console.ascii)))?;
        }
        if let Some((path, write)) = figure {
            files::write_whole(path, write(&plot).as_bytes(), args.force)?;
        }
        Ok(())
    }

    fn title(&self, term: usize) -> String {
        Text::plain(self.plan.program.title(term)).clip(70, "…").to_string()
    }

    /// Only plain text is meant for this locale's terminal.
    fn print(&self, console: &mut Console, lines: &str) -> Result<()> {
        match self.plan.args.format {
            Layout::Text => console.line(lines)?,
            _ => writeln!(console.out, "{lines}")?,
        }
        Ok(())
    }
}
