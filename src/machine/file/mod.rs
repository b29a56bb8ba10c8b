//! Machines that are written as their tables, in `.machine` files.
//!
//! `table` and `parse` read a file, `compile` and `matching` turn it into `ops`, and `execute` runs
//! those on the `heap`. The format is released; docs/machine-files.md describes it.

mod compile;
mod draw;
mod execute;
mod explain;
mod heap;
mod lint;
mod maps;
mod matching;
mod ops;
mod panes;
mod parse;
mod rules;
mod shipped;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod tree;
mod values;

pub(crate) use shipped::SHIPPED;

use super::{Group, Kind, KindSet, Pane, PaneId, Spec};
use crate::syntax::{Span, SyntaxError, normalise};
use std::sync::Arc;
use table::Table;
use tree::{Expr, Flaw, Form, Head, Rule};

const MAX_BYTES: usize = 256 << 10;

pub(crate) struct MachineFile {
    /// The file's.
    name: String,
    text: Arc<str>,
    table: Table,
    program: ops::Program,
    spec: Spec,
    principal: KindSet,
    /// The component that holds the input at the start. Its pane is the first.
    code: usize,
    is_list: Vec<bool>,
    warnings: Vec<SyntaxError>,
}

impl MachineFile {
    pub fn read(file: &str, text: &str) -> Result<Arc<MachineFile>, SyntaxError> {
        let plain = normalise(text);
        let placed = |(span, message): Flaw| SyntaxError::at(file, &plain, span, message);
        if plain.len() > MAX_BYTES {
            return Err(placed((Span::default(), "a machine file has up to 256 KiB".to_owned())));
        }
        let table = Table::read(&plain).map_err(placed)?;
        let program = compile::compile(&table).map_err(placed)?;
        let warnings = lint::warnings(&table)
            .into_iter()
            .map(|(at, warning)| placed((at, format!("warning: {warning}"))))
            .collect();
        let start = &table.start[0];
        let code = start
            .right
            .iter()
            .position(|value| value.walk().any(|part| *part == start.left[0]))
            .unwrap_or(0);
        let is_list = |value: &Expr| {
            matches!(value.form, Form::Build(Head::Nil | Head::Cons | Head::EmptyMap, _))
        };
        let is_list = start.right.iter().map(is_list).collect();
        let name = file.rsplit(['/', '\\']).next().unwrap_or(file).to_owned();
        let (spec, principal) = Default::default();
        let mut own = MachineFile {
            name,
            text: text.into(),
            table,
            program,
            spec,
            principal,
            code,
            is_list,
            warnings,
        };
        own.spec = own.describe();
        own.principal = own.spec.group(Group::Principal);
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

    fn component(&self, PaneId(pane): PaneId) -> usize {
        match usize::from(pane) {
            0 => self.code,
            pane => pane - usize::from(pane <= self.code),
        }
    }

    fn describe(&self) -> Spec {
        let table = &self.table;
        let name =
            table.name.clone().unwrap_or_else(|| self.name.trim_end_matches(".machine").to_owned());
        let pane =
            |component: usize| match (table.components[component].clone(), self.is_list[component])
            {
                (name, true) => Pane::list(name, " :: "),
                (name, false) => Pane::term(name),
            };
        let ids = || (0..table.components.len() as u8).map(PaneId);
        // `finish` watches the last list that a rule takes an entry off.
        let is_popped = |&pane: &PaneId| {
            table.transitions.iter().any(|rule| {
                matches!(rule.left[self.component(pane)].form, Form::Build(Head::Cons, _))
            })
        };
        let computes =
            table.computes.clone().or_else(|| table.strategy.map(|own| format!("by {}", own.1)));
        Spec {
            title: table.title.clone().unwrap_or_else(|| name.clone()).into(),
            name: name.into(),
            computes: computes.unwrap_or_else(|| "what its table says".to_owned()).into(),
            strategy: table.strategy.map_or("no calculus", |strategy| strategy.1).into(),
            kinds: table.kinds().into_iter().map(|first| self.kind(first)).collect(),
            panes: ids().map(|id| pane(self.component(id))).collect(),
            main: ids().rfind(is_popped).unwrap_or(PaneId(table.components.len() as u8 - 1)),
            closed_only: table.closed_only,
            ..Spec::default()
        }
    }

    fn kind(&self, first: &Rule) -> Kind {
        let table = &self.table;
        let side = |side: &[Expr]| side.iter().map(|part| table.quote(part.span).into()).collect();
        let schema = |rule: &Rule| super::Schema {
            left: side(&rule.left),
            sign: "→",
            right: side(&rule.right),
            separator: " | ",
            conditions: rule.conditions.iter().map(|own| table.quote(own.span).into()).collect(),
        };
        let rules = table.transitions.iter().filter(|rule| rule.name == first.name);
        Kind {
            name: first.name.clone().into(),
            symbol: first.name.clone().into(),
            group: if first.is_principal { Group::Principal } else { Group::Search },
            rules: rules.map(schema).collect(),
            about: first
                .explanation
                .map(|span| table.quote(span).replace(['{', '}'], ""))
                .unwrap_or_default()
                .into(),
            calculus: table.strategy.filter(|_| first.is_principal).map(|_| "β"),
        }
    }
}
