//! What a variable stands for. A file does not say, so this goes by the usual shapes: a value that
//! holds a term and an environment is a closure, and a variable that a map binds is an address.

use super::cell::{Cell, Contents, Tag, Val};
use super::rules::FileMachine;
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE};
use crate::machine::{PaneId, Value, Values, Variable, Wanted};
use crate::syntax::build::Var;
use crate::syntax::{NodeId, Shape};

impl Values for FileMachine {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let (heap, own) =
            (self.heap(), self.code_closure().and_then(|(_, environment)| environment));
        let name = |x: Val| heap.get(x).as_variable().map(Var::from);
        own.into_iter().chain(self.state().iter().copied()).find_map(|environment| {
            let entries = heap.entries(environment).take(MAX_SEARCHED).map(|entry| heap.get(entry));
            entries.filter_map(Cell::as_binding).find_map(|(key, value)| {
                let x = name(key)?;
                let binder = (x.id.index() < self.code.term.names().len())
                    .then(|| self.code.term.origin(self.code.binder(x.id)?));
                let name = self.names[x.id.index()].copy(x.fresh);
                wanted.is(&name, binder.flatten()).then(|| Variable {
                    name: name.shortened().to_string(),
                    value: Some(self.value(value, environment)),
                })
            })
        })
    }

    /// A function is entered when a principal transition has come to its body. A machine may pass
    /// by its λ without calling it.
    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        let node = self.heap().get(self.code_closure()?.0).place()?;
        let place = |node: NodeId, is_function: bool| {
            self.code.term.origin(node).filter(|place| {
                places[place.index()] && matches!(self.code[node], Shape::Abs(..)) == is_function
            })
        };
        let is_called = self.last.is_some_and(|kind| self.file.principal.has(kind));
        place(node, false).or_else(|| place(self.code.parent(node).filter(|_| is_called)?, true))
    }

    fn arguments(&self, limit: usize) -> Vec<Value> {
        let function = self
            .code_closure()
            .and_then(|(term, _)| self.code.parent(self.heap().get(term).place()?));
        let first = function
            .and_then(|node| self.variable(Wanted::BoundAt(self.code.term.origin(node)?))?.value);
        first.into_iter().take(limit).collect()
    }
}

impl FileMachine {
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

    /// What `environment` binds `x` to, or else a store of the state.
    pub(super) fn bound_to(&self, x: Val, environment: Val, work: &mut u64) -> Option<Val> {
        let heap = self.heap();
        let stores = self.state().iter().copied().filter(|&store| heap.get(store).is_map());
        [environment].into_iter().chain(stores).find_map(|of| heap.lookup(of, x, work))
    }

    fn value(&self, value: Val, outer: Val) -> Value {
        let closure = self.closure(value).map(|(term, own)| (term, own.unwrap_or(outer)));
        Value {
            written: None,
            whole: closure
                .and_then(|(term, environment)| self.whole(term, Some(environment), MAX_VALUE)),
        }
    }
}
