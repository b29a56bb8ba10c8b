//! Machines that are written as their tables, in `.machine` files.
//!
//! The `reader` makes a `table` of a file, `compile` turns that into `ops`, and `execute` runs those
//! on the `heap`. The other modules make a `Machine` of that, and show its states and its rules.
//! The format is released; docs/machine-files.md describes it.

mod compile;
mod draw;
mod execute;
mod explain;
mod folds;
mod heap;
mod listing;
mod load;
mod ops;
mod panes;
mod read_back;
mod reader;
mod redex_values;
mod redexes;
mod rules;
mod shipped;
mod strategy;
mod survey;
mod table;
#[cfg(test)]
mod tests;
mod typeset;
mod values;
mod why;

pub(crate) use rules::FileMachine;
pub(crate) use shipped::SHIPPED;
pub(crate) use strategy::{CalculusFile, Wanted};

use super::{Group, KindId, KindSet, Pane, PaneId, Spec};
use crate::syntax::{Span, SyntaxError, normalise};
use crate::text::counted;
use ops::Op;
use reader::written::Flaw;
use std::sync::Arc;
use strategy::Followed;
use table::{Head, PatternKind, Table, Value, ValueKind};

const MAX_BYTES: usize = 256 << 10;
const MAX_ERRORS: usize = 100;

pub(crate) struct MachineFile {
    /// The name of the file, for messages.
    name: String,
    text: Arc<str>,
    table: Table,
    program: ops::Program,
    layouts: Arc<heap::layout::Layouts>,
    strategy: Option<Followed>,
    spec: Spec,
    /// The transitions that apply a function.
    calling: KindSet,
    /// The component that holds the input at the start. Its pane is the first.
    code: usize,
    /// Whether its rules find a redex in the code, as those of a calculus do.
    splits_code: bool,
    /// For each component, whether it starts as a list or a map.
    is_list: Vec<bool>,
    /// Whether it copies or substitutes, so that a binder of the input may have several variables.
    renames: bool,
    warnings: Vec<SyntaxError>,
}

impl MachineFile {
    /// Its `strategy:` may name only what is built in or shipped.
    pub fn read(file: &str, text: &str) -> Result<Arc<MachineFile>, SyntaxError> {
        MachineFile::read_with(file, text, None)
    }

    /// `calculus` is what reading the file that its `strategy:` names has given.
    pub fn read_with(
        file: &str,
        text: &str,
        calculus: Option<Result<Arc<MachineFile>, SyntaxError>>,
    ) -> Result<Arc<MachineFile>, SyntaxError> {
        let plain = normalise(text);
        let placed = |(span, message): Flaw| SyntaxError::at(file, &plain, span, message);
        if plain.len() > MAX_BYTES {
            return Err(placed((Span::default(), "a machine file has up to 256 KiB".to_owned())));
        }
        let (table, warnings) = reader::resolve::resolve(&plain).map_err(|mut flaws| {
            if let [(_, next), rest @ ..] = flaws.get_mut(MAX_ERRORS..).unwrap_or_default() {
                *next = format!(
                    "there are {} from here on",
                    counted(rest.len() as u64 + 1, "more error")
                );
            }
            let errors = flaws.into_iter().take(MAX_ERRORS + 1).map(placed);
            errors.reduce(SyntaxError::and).expect("a file is refused for a reason")
        })?;
        let strategy = table.header.strategy.as_ref().map(|word| {
            let faulty = || placed((word.span, "this calculus has an error".to_owned()));
            let found = calculus.transpose().map_err(|error| faulty().and(error))?;
            Followed::link(&word.kind, &table.header, found).map_err(|why| placed((word.span, why)))
        });
        let strategy = strategy.transpose()?;
        let program = compile::compile(&table);
        let warnings = warnings
            .into_iter()
            .map(|(at, warning)| placed((at, format!("warning: {warning}"))))
            .collect();
        let start = &table.start[0];
        let PatternKind::Meta(input) = start.left[0].kind else {
            unreachable!("`start:` takes any input")
        };
        // A start that drops its input has the first component for its code.
        let code = start.right.iter().position(|value| value.mentions(input)).unwrap_or(0);
        let is_list = |value: &Value| {
            matches!(value.kind, ValueKind::Build(Head::Nil | Head::Cons | Head::EmptyMap, _))
        };
        let is_list = start.right.iter().map(is_list).collect();
        let renames = table.makes_variables()
            && program.ops.iter().any(|op| matches!(op, Op::Copy { .. } | Op::Substitute { .. }));
        let layouts = Arc::new(heap::layout::Layouts::new(&table.header.signature));
        let splits_code = table.splits(code);
        let name = file.rsplit(['/', '\\']).next().unwrap_or(file).to_owned();
        let (spec, calling) = Default::default();
        let mut own = MachineFile {
            name,
            text: text.into(),
            table,
            program,
            layouts,
            strategy,
            spec,
            calling,
            code,
            splits_code,
            is_list,
            renames,
            warnings,
        };
        own.spec = own.describe();
        own.calling = own.table.calling(own.spec.group(Group::Principal));
        Ok(Arc::new(own))
    }

    pub fn spec(&self) -> Spec {
        self.spec.clone()
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    pub fn warnings(&self) -> &[SyntaxError] {
        &self.warnings
    }

    /// The code has the first pane, and the other components keep their order.
    fn component(&self, PaneId(pane): PaneId) -> usize {
        match usize::from(pane) {
            0 => self.code,
            pane => pane - usize::from(pane <= self.code),
        }
    }

    fn describe(&self) -> Spec {
        let (table, header) = (&self.table, &self.table.header);
        let name = header
            .name
            .clone()
            .unwrap_or_else(|| self.name.trim_end_matches(".machine").to_owned());
        let pane = |component: usize| match (
            header.components[component].clone(),
            self.is_list[component],
        ) {
            (name, true) => Pane::list(name, " :: "),
            (name, false) => Pane::term(name),
        };
        let ids = || (0..header.components.len() as u8).map(PaneId);
        // `finish` watches the last list that a rule takes an entry off.
        let is_popped = |&pane: &PaneId| {
            table.transitions.iter().any(|rule| {
                matches!(rule.left[self.component(pane)].kind, PatternKind::Build(Head::Cons, _))
            })
        };
        let (strategy, rule) = (self.strategy.as_ref(), self.strategy.as_ref().map(Followed::rule));
        let computes = header
            .computes
            .clone()
            .or_else(|| strategy.map(|own| format!("by {}", own.in_a_sentence())));
        Spec {
            title: header.title.clone().unwrap_or_else(|| name.clone()).into(),
            name: name.into(),
            computes: computes.unwrap_or_else(|| "what its table says".to_owned()).into(),
            strategy: strategy.map(|own| own.in_a_sentence().to_owned().into()),
            calculus: strategy.map(|own| own.name().to_owned().into()),
            answers: header.answers,
            kinds: (0..table.kinds.len())
                .map(|index| table.kind(KindId(index as u8), rule))
                .collect(),
            panes: ids().map(|id| pane(self.component(id))).collect(),
            main: ids().rfind(is_popped).unwrap_or(PaneId(header.components.len() as u8 - 1)),
            arguments: header.arguments.or(strategy.map(Followed::arguments)).unwrap_or_default(),
            is_calculus: table.is_calculus(),
            closed_only: header.closed_only,
            signature: header.signature.clone(),
            measures: table.measures.iter().map(|own| own[0].name.clone().into()).collect(),
            ..Spec::default()
        }
    }
}
