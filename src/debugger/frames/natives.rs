//! The evaluator's integers, booleans, lists, branches and recursion.

use super::evaluator::{Closure, Evaluation, Evaluator, Event, Next, Waiting};
use crate::syntax::{Native, NodeId, Shape, Symbol};

/// A value that is no function.
#[derive(Clone, Copy)]
pub(super) enum Datum {
    Integer(i64),
    Constant(Symbol),
    Cell(Closure, Closure),
    /// By need, the head or the tail of a cell: the binding in which its evaluation is shared.
    Delayed(u32),
}

/// What a native step comes to, as far as a machine's state can be held to it.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Integer(i64),
    /// It has not taken this branch.
    Not(NodeId),
    Other,
}

impl Evaluator {
    pub fn datum(&self, value: Closure) -> Option<Datum> {
        match (value.datum, self.functions.input.code[value.node]) {
            (Some(index), _) => Some(self.data[index as usize]),
            (None, Shape::Integer(n)) => Some(Datum::Integer(n.into())),
            (None, Shape::Constant(symbol)) => Some(Datum::Constant(symbol)),
            (None, _) => None,
        }
    }

    pub fn is_fix(&self, at: Closure) -> bool {
        self.functions.input.code[at.node].symbol() == Some(Native::Fix.symbol())
    }

    /// The first move on a constructor that has arguments.
    pub(super) fn construct(&mut self, at: Closure, symbol: Symbol, way: &mut Vec<Event>) -> Next {
        let [first, second, _] = self.operands(at);
        match symbol.native() {
            None => Next::Unknown(symbol),
            Some(Native::Fix) => {
                self.note_step(at, Outcome::Other, way);
                let body = self.bind_argument(first, Some(at));
                // By need the recursion is a cycle: its variable comes to stand for its value.
                let cycle = body.env.filter(|_| self.strategy == Evaluation::Need);
                self.stack.extend(cycle.map(Waiting::Update));
                Next::Code(body)
            }
            Some(Native::Cons) if !self.strategy.is_by_value() => {
                let cell = Datum::Cell(self.delayed(first), self.delayed(second));
                Next::Code(self.made(at, cell))
            }
            Some(native) => {
                let is_branch = matches!(native, Native::If | Native::Case);
                let from_right = self.strategy == Evaluation::RightToLeft && !is_branch;
                self.stack.push(Waiting::Operand { site: at, earlier: None });
                Next::Code(if from_right { second } else { first })
            }
        }
    }

    /// Hands the constructor at `site` the value of an operand. It is the end if that has no step.
    pub(super) fn take_operand(
        &mut self,
        site: Closure,
        earlier: Option<Closure>,
        value: Closure,
        way: &mut Vec<Event>,
    ) -> Next {
        let native = self.functions.input.code[site.node].symbol().and_then(Symbol::native);
        let from_right = self.strategy == Evaluation::RightToLeft;
        let next = match (native, earlier) {
            (None, _) => None,
            (Some(native @ (Native::If | Native::Case)), _) => {
                self.branch(site, native, value, way)
            }
            (Some(_), None) => {
                self.stack.push(Waiting::Operand { site, earlier: Some(value) });
                Some(self.operands(site)[usize::from(!from_right)])
            }
            (Some(native), Some(earlier)) => {
                let both = if from_right { [value, earlier] } else { [earlier, value] };
                self.operate(site, native, both, way)
            }
        };
        next.map_or(Next::End, Next::Code)
    }

    pub(super) fn note_step(&self, site: Closure, outcome: Outcome, way: &mut Vec<Event>) {
        way.push(Event::Step(self.place(site), outcome));
    }

    fn branch(
        &mut self,
        site: Closure,
        native: Native,
        value: Closure,
        way: &mut Vec<Event>,
    ) -> Option<Closure> {
        let [_, first, second] = self.operands(site);
        let (taken, other) = match (native, self.datum(value)?) {
            (Native::Case, Datum::Cell(head, tail)) => {
                let inner = self.bind_argument(second, Some(head));
                (self.bind_argument(inner, Some(tail)), first)
            }
            (_, Datum::Constant(symbol)) => match (native, symbol.native()?) {
                (Native::If, Native::True) | (Native::Case, Native::Nil) => (first, second),
                (Native::If, Native::False) => (second, first),
                _ => return None,
            },
            _ => return None,
        };
        self.note_step(site, Outcome::Not(other.node), way);
        Some(taken)
    }

    fn operate(
        &mut self,
        site: Closure,
        native: Native,
        [left, right]: [Closure; 2],
        way: &mut Vec<Event>,
    ) -> Option<Closure> {
        if native == Native::Cons {
            return Some(self.made(site, Datum::Cell(left, right)));
        }
        let (Datum::Integer(m), Datum::Integer(n)) = (self.datum(left)?, self.datum(right)?) else {
            return None;
        };
        let (datum, outcome) = match native.compute(m, n)? {
            Shape::Integer(n) => (Datum::Integer(n.into()), Outcome::Integer(n.into())),
            other => (Datum::Constant(other.symbol()?), Outcome::Other),
        };
        self.note_step(site, outcome, way);
        Some(self.made(site, datum))
    }

    /// The first three arguments of a constructor, each with its binders. The last is repeated.
    fn operands(&self, at: Closure) -> [Closure; 3] {
        let (mut roots, mut last) = (self.functions.input.term().argument_roots(at.node), at.node);
        std::array::from_fn(|_| {
            last = roots.next().unwrap_or(last);
            at.at(last)
        })
    }

    /// Goes under the first binder of an argument.
    fn bind_argument(&mut self, binder: Closure, argument: Option<Closure>) -> Closure {
        let scope = self.functions.input.code[binder.node].scope();
        scope.map_or(binder, |(_, body)| self.bind(binder, body, argument))
    }

    fn delayed(&mut self, part: Closure) -> Closure {
        if self.strategy != Evaluation::Need {
            return part;
        }
        let binding = self.bindings.len() as u32;
        self.bind(part, part.node, Some(part));
        self.made(part, Datum::Delayed(binding))
    }

    fn made(&mut self, site: Closure, datum: Datum) -> Closure {
        self.data.push(datum);
        Closure { datum: Some(self.data.len() as u32 - 1), ..site }
    }
}
