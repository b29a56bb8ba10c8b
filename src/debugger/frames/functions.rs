//! What following the calls needs to know of the source: its functions, and where each node stands.

use crate::debugger::views::calls::{self, chosen};
use crate::syntax::{Input, Instance, NodeId, Shape, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub(super) struct Functions {
    pub input: Arc<Input>,
    copies: Vec<Instance>,
    parameters: FxHashMap<NodeId, Parameter>,
    spans: Vec<Span>,
    /// For each node, the nearest around it that the user wrote.
    written: Vec<NodeId>,
}

/// One of the abstractions that a copy of a definition starts with.
#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub function: usize,
    pub index: usize,
    pub count: usize,
}

impl Functions {
    pub fn new(input: Arc<Input>) -> Functions {
        let (code, mut spans) = (&input.code, input.spans());
        let copies: Vec<Instance> = chosen(&input, None).cloned().collect();
        // The abstractions of `f n = 3` after the first are the numeral's, and no parameters.
        let roots: FxHashSet<NodeId> = input.instances().iter().map(|copy| copy.root).collect();
        let others = input.instances().iter().filter(|copy| !copy.is_users());
        let others: FxHashSet<NodeId> =
            others.filter(|_| input.has_own_definitions()).map(|copy| copy.root).collect();
        let mut parameters = FxHashMap::default();
        for (function, copy) in copies.iter().enumerate() {
            let all = calls::parameters(&input, copy.entry);
            let is_own = |node: &NodeId| {
                !others.contains(node) && (*node == copy.entry || !roots.contains(node))
            };
            let own: Vec<NodeId> = all.take_while(is_own).collect();
            for (index, &node) in own.iter().enumerate() {
                parameters.insert(node, Parameter { function, index, count: own.len() });
            }
            // Nobody wrote the fixed-point combinator of a recursive definition.
            (copy.root.index() + 1..copy.entry.index()).for_each(|at| spans[at] = Span::default());
        }
        let mut written: Vec<NodeId> = Vec::with_capacity(spans.len());
        for (node, span) in code.term.ids().zip(&spans) {
            let outer = code.parent(node).map_or(Term::ROOT, |parent| written[parent.index()]);
            written.push(if span.start < span.end { node } else { outer });
        }
        Functions { copies, parameters, spans, written, input }
    }

    pub fn parameter(&self, abstraction: NodeId) -> Option<Parameter> {
        self.parameters.get(&abstraction).copied()
    }

    pub fn copy(&self, function: usize) -> &Instance {
        &self.copies[function]
    }

    /// The function that `node` is the whole of, with or without its fixed-point combinator.
    pub fn at(&self, node: NodeId) -> Option<&Instance> {
        let copy = self.input.instances_around(node).next()?;
        let is_whole = node == copy.root || node == copy.entry;
        self.parameter(copy.entry).filter(|_| is_whole).map(|_| copy)
    }

    pub fn written_around(&self, node: NodeId) -> NodeId {
        self.written[node.index()]
    }

    /// Whether a focus here sees the user's variables, and is entering no other function.
    pub fn shows_scope(&self, node: NodeId) -> bool {
        // The copy of a constant is closed, wherever it stands.
        let is_in_body = |copy: &Instance| {
            node != copy.root
                && (self.parameter(copy.entry).is_some() || self.parameter_around(node).is_none())
        };
        self.written_around(node) == node
            && !matches!(self.input.code[node], Shape::Abs(..))
            && self.input.instances_around(node).next().is_none_or(is_in_body)
    }

    pub fn span(&self, node: NodeId) -> Option<Span> {
        Some(self.spans[self.written_around(node).index()]).filter(|span| span.start < span.end)
    }

    /// The nearest first or last parameter at or around `node`: those at which a call is noted.
    pub fn parameter_around(&self, node: NodeId) -> Option<NodeId> {
        let mut outwards = std::iter::successors(Some(node), |&node| self.input.code.parent(node));
        outwards.find(|&node| self.parameter(node).is_some_and(Parameter::notes_call))
    }
}

impl Parameter {
    pub fn is_last(self) -> bool {
        self.index + 1 == self.count
    }

    pub fn notes_call(self) -> bool {
        self.index == 0 || self.is_last()
    }
}
