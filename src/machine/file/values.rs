//! What variables and arguments stand for, by a file's `variable x:` and `argument n:`.
//!
//! Only the focus goes by the usual shapes: a value that holds a term is a closure.

use super::execute::Done;
use super::heap::cell::{Cell, Contents, Identity, Node, Tag, Val};
use super::ops::Routine;
use super::redex_values::AtRedex;
use super::rules::{FileMachine, SKETCH_CALLS};
use crate::calculus::need::Booleans;
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE, abstraction_place};
use crate::machine::{Content, Detail, PaneId, Value, Values, Variable, Wanted};
use crate::syntax::{Name, NodeId, Shape, Term};
use std::cmp::Reverse;

/// So many of the state's keys are put to the file, in search of one that stands for something.
const MAX_ASKED: usize = 16;
/// What the read-back and the normal form of one entry on the screen may take.
const NUMERAL_CALLS: u64 = 2000;
const NUMERAL_MOVES: u64 = 10_000;
const STORED: Detail = Detail { budget: 40, in_context: true, ..Detail::BRIEF };

impl Values for FileMachine {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        // What the code does not bind, another component may.
        if let Some(found) = self.at_redex().map(|code| code.variable(wanted))
            && (found.is_some() || self.state().len() == 1)
        {
            return found;
        }
        let named = |x: Identity, content: Content| Variable {
            name: self.name(x).shortened().to_string(),
            content,
        };
        let mut keys = self.bindings().map(|(x, _)| x).filter(|&x| wanted.is(&self.name(x)));
        match wanted {
            Wanted::InScope(_) => {
                let x = self.in_scope(wanted)?;
                Some(named(x, self.content(x).unwrap_or(Content::Unknown)))
            }
            Wanted::Newest(_) => {
                let mut keys: Vec<Identity> = keys.collect();
                keys.sort_by_key(|x| Reverse(x.subscript));
                keys.into_iter().take(MAX_ASKED).find_map(|x| Some(named(x, self.content(x)?)))
            }
            Wanted::Shown(_) => {
                let x = self.in_scope(wanted).or_else(|| keys.next())?;
                Some(named(x, self.content(x).or_else(|| self.stored(x))?))
            }
        }
    }

    /// A function is entered when a transition that applies it has come to its body. A machine may pass
    /// by its λ without calling it.
    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        if let Some(code) = self.at_redex() {
            return code.enters(places);
        }
        if self.file.table.header.is_input_positive {
            let own = || self.application_bite().and(self.place(self.code_closure()?.0));
            return self.applies().into_iter().chain(own()).find(|node| places[node.index()]);
        }
        let node = self.heap().get(self.code_closure()?.0).place()?;
        let place = |node: NodeId, is_function: bool| {
            self.code.term.origin(node).filter(|place| {
                places[place.index()] && matches!(self.code[node], Shape::Abs(..)) == is_function
            })
        };
        let is_called = self.is_after_call();
        place(node, false).or_else(|| place(self.code.parent(node).filter(|_| is_called)?, true))
    }

    fn applies(&self) -> Option<NodeId> {
        if let Some(code) = self.at_redex() {
            return code.applies();
        }
        if self.file.table.header.is_input_positive {
            let is_redex = |&function: &Val| {
                self.heap().get(function).tag() == Tag::ABS
                    && self.coming_kind().is_some_and(|kind| self.file.calling.has(kind))
            };
            return self.place(self.application_bite().filter(is_redex)?);
        }
        let body = self.heap().get(self.code_closure().filter(|_| self.is_after_call())?.0);
        abstraction_place(&self.code, self.code.parent(body.place()?)?)
    }

    /// By then the first argument is bound, and the others wait.
    fn arguments(&self, limit: usize) -> Vec<Content> {
        if let Some(code) = self.at_redex() {
            return code.arguments(limit);
        }
        if self.file.table.header.is_input_positive {
            return (0..limit).map(|_| Content::Unknown).collect();
        }
        let body = self.code_closure().and_then(|(term, _)| self.heap().get(term).place());
        let function = body.and_then(|body| self.code.term.origin(self.code.parent(body)?));
        let first = self.variable(Wanted::InScope(&|binder| Some(binder) == function));
        let waiting = (1..limit as i64).map_while(|n| match self.file.table.arguments.is_empty() {
            true => Some(Content::Unknown),
            false => self.ask(
                self.file.program.argument,
                Cell::int(n, self.file.spec.signature.has_integers),
                SKETCH_CALLS,
            ),
        });
        let first = first.map_or(Content::Unknown, |first| first.content);
        [first].into_iter().chain(waiting).take(limit).collect()
    }

    /// The result is the code, or else it is on top of a stack.
    fn rules_out(&self, n: i64) -> bool {
        let integer = |value: Val| self.heap().get(value).as_int();
        if let Some(code) = integer(self.component(PaneId::CODE)) {
            return code != n;
        }
        let cells = self.state().iter().map(|&value| self.heap().get(value));
        let stacks = cells.filter(|cell| cell.tag() == Tag::CONS);
        let mut tops = stacks.filter_map(|stack| integer(stack.field(0))).peekable();
        tops.peek().is_some() && tops.all(|top| top != n)
    }
}

impl FileMachine {
    fn at_redex(&self) -> Option<AtRedex<'_>> {
        let is_term = || self.heap().get(self.component(PaneId::CODE)).is_term();
        (self.file.splits_code && is_term()).then_some(AtRedex(self))
    }

    /// The coming redex of a calculus, or the term in a machine's code.
    pub(super) fn focused(&self) -> Option<Val> {
        match self.at_redex() {
            Some(_) => Some(self.redex()?.at),
            None => Some(self.code_closure()?.0),
        }
    }

    /// The f of a code `t[x←f z]`. In a positive term, a call shows there just before it is made.
    fn application_bite(&self) -> Option<Val> {
        let Node::Sub(_, _, bite) = self.heap().node(self.code_closure()?.0) else { return None };
        if let Node::App(function, _) = self.heap().node(bite) { Some(function) } else { None }
    }

    fn is_after_call(&self) -> bool {
        self.last.is_some_and(|kind| self.file.calling.has(kind))
    }

    pub(super) fn name(&self, x: Identity) -> Name {
        self.names[x.name as usize].copy(x.subscript.into())
    }

    /// The wanted variable of the code in focus, if it is certain which copy that is.
    fn in_scope(&self, wanted: Wanted<'_>) -> Option<Identity> {
        let (term, _) = self.code_closure()?;
        let is_wanted = |&x: &Identity| wanted.is(&self.name(x));
        let place = self.heap().get(term).place();
        let around = || {
            let binders = place.into_iter().flat_map(|node| self.code.binders_around(node));
            binders.take(MAX_SEARCHED).map(|(x, _)| Identity::from(x))
        };
        let is_entered = |x: &Identity| {
            let function = place.and_then(|body| self.code[self.code.parent(body)?].binder());
            self.is_after_call() && function.is_some_and(|own| own.0 == x.name)
        };
        let is_copied = |x: &Identity| {
            self.file.renames && self.bindings().any(|(y, _)| y.name == x.name && y != *x)
        };
        (self.free_variables(term).into_iter().find(is_wanted))
            .or_else(|| self.last_binder.filter(is_wanted).filter(is_entered))
            .or_else(|| around().find(is_wanted).filter(|x| !is_copied(x)))
    }

    /// Those near the start of `term`.
    fn free_variables(&self, term: Val) -> Vec<Identity> {
        self.heap().free_occurrences(term).take(MAX_VALUE).flatten().collect()
    }

    /// The variable of the λ that is the code, if it is one.
    pub(super) fn code_binder(&self) -> Option<Identity> {
        let code = self.heap().get(self.code_closure()?.0);
        (code.tag() == Tag::ABS).then(|| self.heap().binder(code.field(0)))
    }

    /// The entries whose keys are variables: beside the code, and then in the components.
    fn bindings(&self) -> impl Iterator<Item = (Identity, Val)> {
        let (heap, own) = (self.heap(), self.code_closure().and_then(|(_, own)| own));
        let lists = own.into_iter().chain(self.state().iter().copied());
        lists.flat_map(|list| heap.entries(list).take(MAX_SEARCHED)).filter_map(|entry| {
            let (key, value) = heap.get(entry).as_binding()?;
            Some((heap.get(key).as_variable()?, value))
        })
    }

    pub(super) fn content(&self, x: Identity) -> Option<Content> {
        match self.file.table.variables.is_empty() {
            true => self.stored(x),
            false => self.ask(self.file.program.variable, Cell::variable(x), SKETCH_CALLS),
        }
    }

    fn stored(&self, x: Identity) -> Option<Content> {
        let (_, value) = self.bindings().find(|&(key, _)| key == x)?;
        let cell = self.heap().get(value);
        // An integer or a constant needs no environment to mean what it says.
        let is_constant =
            cell.is_term() && self.heap().parts(cell).next().is_none() && cell.is_known_closed();
        Some(match is_constant {
            true => Content::Term(Value { written: None, whole: self.whole(value, 1) }),
            false => Content::Stored(self.text_of(value, STORED)),
        })
    }

    /// The number that the closure in a binding computes to, if the file tells what its variable
    /// stands for, and that is quickly found. On Church numerals every result is such a closure.
    pub(super) fn computed_numeral(&self, binding: Val) -> Option<u64> {
        let (key, value) = self.heap().get(binding).as_binding()?;
        let (x, (term, environment)) = (self.heap().get(key).as_variable()?, self.closure(value)?);
        let is_wanted = environment.is_some()
            && !self.file.spec.signature.has_integers
            && self.heap().get(term).tag() == Tag::ABS
            && self.folded(term).is_none()
            && self.bindings().find(|&(y, _)| y == x) == Some((x, value));
        let asked = || self.ask(self.file.program.variable, Cell::variable(x), NUMERAL_CALLS);
        let Content::Term(value) = is_wanted.then(asked)?? else { return None };
        let normal = value.evaluate(NUMERAL_MOVES, Booleans::Native).ok()?;
        // `false` is 0 but for its names.
        let f = normal[Term::ROOT].binder()?;
        normal.numeral().filter(|_| normal.name(f).stem() == "f")
    }

    /// What the first entry that fits says of this variable or number, in the present state.
    fn ask(&self, routine: Routine, subject: Cell, max_calls: u64) -> Option<Content> {
        let mut own = self.clone();
        let asked = own.executor.heap.add(subject);
        own.executor.slots = [self.state(), &[asked]].concat();
        let value = match own.executor.run(&self.file.program, routine, max_calls) {
            Ok(done) => done.map(|Done { values, .. }| own.executor.slots[values[0].index()])?,
            Err(fault) if fault.is_too_long() => return Some(Content::Unknown),
            Err(fault) => return Some(Content::Fault(own.describe(&fault))),
        };
        let cell = own.heap().get(value);
        Some(match cell.as_variable() {
            Some(x) if subject.as_variable() == Some(x) => Content::Nothing,
            _ if cell.is_term() => {
                Content::Term(Value { written: None, whole: own.whole(value, MAX_VALUE) })
            }
            _ => Content::Stored(own.text_of(value, STORED)),
        })
    }

    /// The term in a value, and the environment beside it if there is one.
    pub(super) fn closure(&self, mut value: Val) -> Option<(Val, Option<Val>)> {
        let (heap, mut environment) = (self.heap(), None);
        for _ in 0..4 {
            let cell = heap.get(value);
            if cell.is_term() {
                return Some((value, environment));
            }
            let Contents::Word(_) = cell.contents() else { return None };
            let parts = self.arguments_of(cell);
            let find = |wanted: &dyn Fn(Cell) -> bool| {
                parts.iter().copied().find(|&part| wanted(heap.get(part)))
            };
            environment = find(&|cell| cell.entries().is_some()).or(environment);
            // Beside a term, a variable is likely to be its address.
            value = find(&|cell| cell.is_term() && cell.as_variable().is_none())
                .or_else(|| find(&Cell::is_term))
                .or_else(|| {
                    parts
                        .iter()
                        .copied()
                        .find(|&part| !self.arguments_of(heap.get(part)).is_empty())
                })?;
        }
        None
    }

    /// The closure in the code component, or in its first entry if it is a list.
    pub(super) fn code_closure(&self) -> Option<(Val, Option<Val>)> {
        let code = self.component(PaneId::CODE);
        self.closure(if self.heap().get(code).tag() == Tag::CONS {
            self.heap().get(code).field(0)
        } else {
            code
        })
    }
}
