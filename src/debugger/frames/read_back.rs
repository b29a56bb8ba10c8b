//! The term that a closure of the evaluator stands for.

use super::evaluator::{Closure, Evaluator};
use super::natives::Datum;
use crate::machine::{Content, Value};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Hole, Native, NodeId, Shape, VarId};
use crate::text::{Role, Text, excerpt};

const MAX_NODES: usize = 20_000;
const MAX_EFFORT: u64 = 400_000;
/// The binders of a value get subscripts from here on, above those of its free variables.
const FIRST_BOUND: u64 = 1 << 62;

/// A place in the term that is read.
#[derive(Clone, Copy)]
enum At {
    /// A node of a closure, in the copy of it that has this number.
    Node(Closure, NodeId, u64),
    /// A closure that has yet to get its number.
    Closure(Closure),
    /// The two arguments of a `cons`.
    Spine(Closure, Closure),
}

impl Evaluator {
    /// A function of the program is shown by its name, which says more than its normal form.
    pub fn argument(&self, closure: Closure) -> Content {
        let bound = |own: &Closure| {
            if let Some(Datum::Delayed(binding)) = self.datum(*own) {
                return self.binding(binding).argument;
            }
            let x = self.functions.input.code[own.node].occurrence()?;
            self.binding(self.look_up(own.env, x).0?).argument
        };
        let passed = std::iter::successors(Some(closure), bound).take(MAX_NODES).last();
        match passed
            .filter(|passed| passed.datum.is_none())
            .and_then(|passed| self.functions.at(passed.node))
        {
            Some(copy) => Content::Stored(Text::new(excerpt(&copy.name), Role::Defined)),
            None => self.read_back(closure),
        }
    }

    /// It reads each argument as it was passed, so later steps do not change what it gives.
    pub fn read_back(&self, closure: Closure) -> Content {
        let code = &self.functions.input.code;
        let (mut copies, mut effort, mut open) = (0, 0, Vec::new());
        let part = |mut at: At| loop {
            let (root, node, copy) = match at {
                At::Node(root, node, copy) => (root, node, copy),
                At::Spine(t, u) => return Shape::Spine(At::Closure(t), At::Closure(u)).into(),
                At::Closure(own) => match self.datum(own) {
                    Some(Datum::Integer(n)) => return Shape::Integer(n.into()).into(),
                    Some(Datum::Constant(symbol)) => return Shape::Constant(symbol).into(),
                    Some(Datum::Cell(head, tail)) => {
                        let cons = Native::Cons.symbol();
                        return Shape::Constructor(cons, At::Spine(head, tail)).into();
                    }
                    // That is still the code that it was delayed as.
                    Some(Datum::Delayed(_)) | None => {
                        copies += 1;
                        (own, own.node, copies)
                    }
                },
            };
            let is_outer =
                |&x: &VarId| code.binder(x).is_some_and(|own| !code.contains(root.node, own));
            let Some(x) = code[node].occurrence().filter(is_outer) else {
                let named = |x: VarId, _| Var {
                    id: x,
                    fresh: if code.binder(x).is_some() { FIRST_BOUND + copy } else { 0 },
                };
                return code[node]
                    .map_vars(named)
                    .map(|_, child| At::Node(root, child, copy))
                    .into();
            };
            let (found, passed) = self.look_up(root.env, x);
            effort += 1 + passed;
            let Some(found) = found.filter(|_| effort < MAX_EFFORT) else {
                effort = MAX_EFFORT;
                return Part::hole(Hole::Elided);
            };
            let Some(argument) = self.binding(found).argument else {
                effort += open.len() as u64;
                return Shape::Var(self.open_variable(x, found, &mut open)).into();
            };
            at = At::Closure(argument);
        };
        let start = At::Closure(closure);
        let whole = build::grow(code.term.names(), start, Extent::Whole(MAX_NODES), part);
        match effort < MAX_EFFORT {
            true => Content::Term(Value { written: None, whole }),
            false => Content::Unknown,
        }
    }

    /// A variable that stands for nothing gets a subscript if another one has its spelling.
    fn open_variable(&self, x: VarId, binding: u32, open: &mut Vec<(u32, Var)>) -> Var {
        if let Some(&(_, known)) = open.iter().find(|known| known.0 == binding) {
            return known;
        }
        let code = &self.functions.input.code;
        let all = (0..code.term.names().len() as u32).map(VarId);
        let free = all.filter(|&y| code.binder(y).is_none());
        let mut others = open.iter().map(|known| known.1.id).chain(free);
        let is_taken = others.any(|y| code.term.name(y) == code.term.name(x));
        let fresh = if is_taken { code.term.first_fresh() + open.len() as u64 } else { 0 };
        open.push((binding, Var { id: x, fresh }));
        Var { id: x, fresh }
    }
}
