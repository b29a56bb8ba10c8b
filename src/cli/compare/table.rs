//! The table of a comparison: a row to each run, or with `--wide` a column to each machine.

use super::args::Layout;
use super::cost::Cost;
use super::runs::{Case, Outcome, Plan};
use crate::cli::drive::Status;
use crate::export::{Cell, Column, Grid, GridFormat};
use crate::machine::End;
use crate::text::{Text, grouped, str_width};

/// Wide enough for most counts.
const COST_WIDTH: usize = 11;
const TERM_WIDTH: usize = 24;

pub(super) struct Table<'a> {
    plan: &'a Plan<'a>,
    pub grid: Grid,
    fields: Vec<Field<'a>>,
    /// In a wide table, the machines' cells of the row that is not whole yet.
    pending: Vec<Cell>,
    /// The term and the number of the last run.
    place: (usize, Option<u64>),
}

#[derive(Clone, Copy)]
enum Field<'a> {
    Term,
    /// The term itself.
    Caption,
    N,
    Machine,
    Cost(Cost<'a>),
    /// The cost of `--against`.
    Against(Cost<'a>),
    Status,
    Answer,
}

impl<'a> Table<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Table<'a> {
        let format = match plan.layout {
            Layout::Text => GridFormat::Text,
            Layout::Csv => GridFormat::Csv,
            Layout::Markdown => GridFormat::Markdown,
            Layout::Latex => GridFormat::Latex { is_fragment: plan.args.output.fragment },
        };
        let fields = if plan.args.wide { wide_fields(plan) } else { long_fields(plan) };
        let mut columns: Vec<Column> = fields.iter().map(|&field| column(plan, field)).collect();
        if plan.args.wide {
            let is_typeset = matches!(plan.layout, Layout::Markdown | Layout::Latex);
            columns.extend(plan.machines.iter().map(|machine| match is_typeset {
                true => Column::numbers(&plan.title(machine), 0).stacked(),
                false => Column::numbers(&machine.spec.name, 9),
            }));
        }
        let grid = Grid::new(format, plan.args.wide.then(|| plan.cost.phrase()), columns);
        Table { plan, grid, fields, pending: Vec::new(), place: (0, None) }
    }

    /// The row that this run completes, if it does.
    pub fn add(&mut self, (term, n, machine): Case<'_>, outcome: &Outcome) -> Option<String> {
        self.place = (term, n);
        let status = || Cell::Words(outcome.status.name().to_owned());
        if self.plan.args.wide {
            // The count of a run that was left would pass for that of a whole one.
            let is_final = outcome.status == Status::Ended(End::Final);
            self.pending.push(if is_final {
                Cell::Number(self.plan.cost.of(outcome))
            } else {
                status()
            });
            let is_whole = self.pending.len() == self.plan.machines.len();
            return if is_whole { self.flush() } else { None };
        }
        let cell = |&field: &Field<'_>| match field {
            Field::Term | Field::Caption | Field::N => self.label(field),
            Field::Machine => Cell::Words(machine.spec.name.to_string()),
            Field::Cost(cost) | Field::Against(cost) => Cell::Number(cost.of(outcome)),
            Field::Status => status(),
            Field::Answer => Cell::Words(outcome.text.clone()),
        };
        let cells: Vec<Cell> = self.fields.iter().map(cell).collect();
        Some(self.grid.row(&cells))
    }

    /// The row of a wide table that has been begun, with empty cells for the runs that it lacks.
    pub fn flush(&mut self) -> Option<String> {
        self.pending.first()?;
        self.pending.resize_with(self.plan.machines.len(), || Cell::Number(None));
        let mut cells: Vec<Cell> = self.fields.iter().map(|&field| self.label(field)).collect();
        cells.append(&mut self.pending);
        Some(self.grid.row(&cells))
    }

    /// A cell that says what was run.
    fn label(&self, field: Field<'_>) -> Cell {
        let (term, n) = self.place;
        match field {
            Field::Term => Cell::Number(Some(term as i128 + 1)),
            Field::Caption => Cell::Term(caption(self.plan, term)),
            _ => Cell::Number(n.map(i128::from)),
        }
    }
}

fn caption(plan: &Plan<'_>, term: usize) -> Text {
    let caption = plan.program.caption(term);
    let is_ascii = plan.ascii && plan.layout == Layout::Text;
    (if is_ascii { caption.ascii() } else { caption }).clip(TERM_WIDTH, "…")
}

fn wide_fields<'a>(plan: &Plan<'a>) -> Vec<Field<'a>> {
    let (is_csv, has_n) = (plan.layout == Layout::Csv, plan.args.sweep.is_some());
    shown([
        (Field::Term, is_csv || plan.terms.len() > 1),
        (Field::Caption, !is_csv && !has_n),
        (Field::N, is_csv || has_n),
    ])
}

/// A program reads CSV, so its columns always have the same places, and further ones come last.
fn long_fields<'a>(plan: &Plan<'a>) -> Vec<Field<'a>> {
    let Plan { args, machines, cost, against, layout, .. } = plan;
    let (is_csv, answers) = (*layout == Layout::Csv, plan.shows_answers());
    let has_work = !answers && machines.iter().any(|machine| machine.spec.work().is_some());
    let is_work_asked = args.cost.is_some() && *cost == Cost::Work;
    let mut fields = shown([
        (Field::Term, is_csv || plan.terms.len() > 1 && *layout != Layout::Text),
        (Field::N, is_csv || args.sweep.is_some()),
        (Field::Machine, true),
        (Field::Cost(Cost::Steps), true),
        (Field::Cost(Cost::Principal), is_csv || !is_crowded(plan) || *cost == Cost::Principal),
        (Field::Cost(Cost::PeakSize), true),
        (Field::Cost(Cost::Work), is_csv || has_work || is_work_asked),
        (if answers { Field::Answer } else { Field::Status }, true),
    ]);
    let further = (cost.is_on_request().then_some(Field::Cost(*cost)).into_iter())
        .chain(against.filter(|cost| cost.is_on_request()).map(Field::Against));
    let at = fields.len() - usize::from(!is_csv);
    fields.splice(at..at, further);
    fields
}

/// `--against` adds a column, and so the others make room, to stay within 80 characters.
fn is_crowded(plan: &Plan<'_>) -> bool {
    plan.against.is_some_and(Cost::is_on_request)
}

fn shown<'a>(fields: impl IntoIterator<Item = (Field<'a>, bool)>) -> Vec<Field<'a>> {
    fields.into_iter().filter(|field| field.1).map(|field| field.0).collect()
}

fn column(plan: &Plan<'_>, field: Field<'_>) -> Column {
    let is_csv = plan.layout == Layout::Csv;
    match (field, &plan.args.sweep) {
        (Field::Term, _) => Column::numbers("term", 0),
        (Field::Caption, _) => {
            let terms = plan.terms.clone().filter(|&term| term < plan.program.len());
            let width = terms.map(|term| caption(plan, term).width()).fold(0, usize::max);
            Column::words(if plan.terms.len() > 1 { "" } else { "term" }, width)
        }
        (Field::N, Some(sweep)) if !is_csv => {
            Column::numbers(&sweep.name, sweep.values.last().map_or(0, |n| grouped(n).len()))
        }
        (Field::N, _) => Column::numbers("n", 0),
        (Field::Machine, _) => {
            let names = plan.machines.iter().map(|machine| str_width(&machine.spec.name));
            Column::words("machine", names.fold(9, usize::max))
        }
        (Field::Cost(Cost::PeakSize), _) if is_csv => Column::numbers("peak_size", 0),
        (Field::Cost(Cost::Peak(_)), _) if is_csv => Column::numbers("peak", 0),
        (Field::Cost(Cost::Count(_)), _) if is_csv => Column::numbers("count", 0),
        (Field::Against(_), _) if is_csv => Column::numbers("against", 0),
        (Field::Cost(cost) | Field::Against(cost), _) => {
            Column::numbers(&cost.name(), if is_crowded(plan) { 9 } else { COST_WIDTH })
        }
        (Field::Status, _) => Column::words("status", 0),
        (Field::Answer, _) => Column::words("answer", 0),
    }
}
