//! The lines of the views that open on demand. The screen and `script` show the same.

use super::costs::{bounds, counts};
use crate::calculus::ANY_RULE;
use crate::debugger::{Debugger, Panel};
use crate::engine::{Moment, Position, condition};
use crate::machine::KindId;
use crate::syntax::Term;
use crate::syntax::build::Extent;
use crate::text::{Role, Text, counted};

/// How far to each side of the position a filtered history looks.
const HISTORY_REACH: u64 = 1_000_000;

/// How many of the file's definitions the source view lists.
const MAX_DEFINITIONS: usize = 40;

/// The transitions of some kinds in a stretch of the run.
pub(crate) struct History {
    pub from: u64,
    pub to: u64,
    pub rows: Vec<(Position, KindId)>,
}

impl Debugger {
    /// A view as plain lines, with terms of up to `budget` nodes.
    pub fn report(&mut self, panel: Panel, budget: usize) -> Vec<Text> {
        let moment = self.moment();
        match panel {
            Panel::Breakpoints => self.breakpoint_lines(),
            Panel::Costs => {
                let counts = counts(&moment).into_iter().map(|(figures, bar)| figures.then(bar));
                counts.chain(bounds(&moment)).collect()
            }
            Panel::ReadBack => read_back(self, &moment, budget),
            Panel::Net => match moment.machine.proof_net() {
                Some(net) => net.lines(budget.min(2000)),
                None => vec![Text::new("This machine moves no token on a proof net.", Role::Faint)],
            },
            Panel::Semantics => super::semantics::lines(&moment),
            Panel::Calls => self.call_lines(),
            Panel::Backtrace => self.backtrace_lines(),
            Panel::Source if self.look().listing => self.listing_around(&*moment.machine, 5),
            Panel::Source => self.source_lines(&moment, budget),
            Panel::Type => self.type_lines(&moment),
            Panel::Timeline => {
                while self.samples_lag() {
                    self.take_samples();
                }
                vec![self.extent()]
            }
            Panel::History => {
                let rows = self.history().rows;
                let end = rows.partition_point(|row| row.0 <= moment.position);
                let line = |&(at, kind): &(Position, KindId)| {
                    Text::plain(format!("{at:>7}  {}", moment.spec.kind(kind).name))
                };
                rows[end.saturating_sub(100)..end].iter().map(line).collect()
            }
        }
    }

    pub(in crate::debugger) fn history_reach(&self) -> u64 {
        match (&self.look.filter, self.limits.hard) {
            (None, _) => 4096,
            (Some(_), false) => HISTORY_REACH,
            // The rows take memory too.
            (Some(_), true) => HISTORY_REACH / 10,
        }
    }

    /// The steps that `history` would look at. They change seldom as the position moves.
    pub fn history_range(&self) -> (u64, u64) {
        let reach = self.history_reach();
        let centre = self.position().step / (reach / 2) * (reach / 2);
        (centre.saturating_sub(reach / 2), self.known().horizon.min(centre + reach))
    }

    pub fn history(&mut self) -> History {
        let (spec, (from, to)) = (self.spec(), self.history_range());
        let filter = self.look.filter.as_ref().and_then(|list| condition::kinds(list, &spec).ok());
        let (wanted, mut run, mut rows) =
            (filter.unwrap_or(spec.steps()), self.runs.stepper.run.fork(from), Vec::new());
        while run.step() < to
            && let Some(kind) = run.step_once()
        {
            rows.extend(wanted.has(kind).then_some((Position::at(run.step()), kind)));
        }
        History { from, to, rows }
    }

    fn breakpoint_lines(&self) -> Vec<Text> {
        let mut lines = Vec::new();
        for breakpoint in self.breakpoints() {
            let (sign, remark) = match (breakpoint.enabled, self.breakpoints.test(breakpoint.id)) {
                (false, _) => ("○", "  disabled".to_owned()),
                (_, None) => ("○", "  does not apply to this machine and term".to_owned()),
                (_, Some(test)) if test.is_plain(&self.spec()) => (
                    "●",
                    format!("  {} so far", counted(self.run().counts().sum(test.kinds), "hit")),
                ),
                _ => ("●", String::new()),
            };
            let line = Text::new(sign, Role::Breakpoint)
                .and(format!(" {:>2}  ", breakpoint.id), Role::Key);
            lines.push(
                line.and(breakpoint.describe(self.input()), Role::Plain).and(remark, Role::Faint),
            );
        }
        if lines.is_empty() {
            lines.push(Text::new("No breakpoints. Set one with `break` or `watch`.", Role::Faint));
        }
        let marks = self.runs.marks.iter();
        lines.extend(marks.map(|mark| {
            Text::new("mark  ", Role::Key)
                .and(format!("{} at step {}", mark.name, mark.at), Role::Plain)
        }));
        lines
    }

    fn source_lines(&self, moment: &Moment, budget: usize) -> Vec<Text> {
        let (input, code) = (&self.loaded.input.code, moment.machine.code());
        let mut lines = vec![
            Text::new("input    ", Role::Label)
                .then(input.subterm(Term::ROOT, budget, !self.look().unfold).text()),
        ];
        if self.loaded.is_translated(code) {
            lines.push(
                Text::new("runs as  ", Role::Label)
                    .then(code.subterm(Term::ROOT, budget, !self.look().unfold).text()),
            );
        }
        lines.extend(
            self.notes().map(|note| {
                Text::new("note     ", Role::Label).and(note.with_comment(), Role::Note)
            }),
        );
        for (name, body) in self.loaded.program.definitions(MAX_DEFINITIONS, budget / 8) {
            lines.push(
                Text::new("where    ", Role::Label)
                    .and(name, Role::Defined)
                    .and(" = ", Role::Plain)
                    .then(body.text()),
            );
        }
        lines
    }
}

fn read_back(debugger: &Debugger, moment: &Moment, budget: usize) -> Vec<Text> {
    let spec = &moment.spec;
    let rewrites = spec.all_kinds().any(|(_, kind)| kind.calculus.is_some());
    let verdict = match &spec.strategy {
        Some(strategy) if moment.machine.outcome().is_some() => {
            format!("The code never changes; the outcome is that of {strategy}.")
        }
        Some(strategy) if rewrites => match moment.last().map(|kind| spec.kind(kind)) {
            Some(kind) => match kind.calculus {
                Some(ANY_RULE) => format!("{} was one step of {strategy}.", kind.name),
                Some(rule) => format!("{} was one {rule}-step of {strategy}.", kind.name),
                None => format!("{} was no step of the calculus: the term is the same.", kind.name),
            },
            None => format!("The term that the state stands for. It follows {strategy}."),
        },
        _ => "The term that the state stands for. The machine names no strategy.".to_owned(),
    };
    let (machine, fold) = (&moment.machine, !debugger.look().unfold);
    let lambda = debugger.look().lambda.then(|| machine.lambda_read_back(budget, fold)).flatten();
    let term =
        lambda.or_else(|| machine.read_back(Extent::Sketch(budget), fold)).unwrap_or_default();
    vec![Text::new(verdict, Role::Note), debugger.folded(term, true).text()]
}
