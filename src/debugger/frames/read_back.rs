//! The λ-term that a closure of the evaluator stands for.

use super::evaluator::{Closure, Evaluator};
use crate::machine::{Content, Value};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Hole, Shape, VarId};
use crate::text::{Role, Text, excerpt};

const MAX_NODES: usize = 20_000;
const MAX_EFFORT: u64 = 400_000;
/// The binders of a value get subscripts from here on, above those of its free variables.
const FIRST_BOUND: u64 = 1 << 62;

impl Evaluator {
    /// A function of the program is shown by its name, which says more than its normal form.
    pub fn argument(&self, closure: Closure) -> Content {
        let bound = |own: &Closure| {
            let x = self.functions.input.code[own.node].occurrence()?;
            self.binding(self.look_up(own.env, x).0?).argument
        };
        let passed = std::iter::successors(Some(closure), bound).take(MAX_NODES).last();
        match passed.and_then(|passed| self.functions.at(passed.node)) {
            Some(copy) => Content::Stored(Text::new(excerpt(&copy.name), Role::Defined)),
            None => self.read_back(closure),
        }
    }

    /// It reads each argument as it was passed, so later steps do not change what it gives.
    pub fn read_back(&self, closure: Closure) -> Content {
        let code = &self.functions.input.code;
        let (mut copies, mut effort, mut open) = (0, 0, Vec::new());
        let part = |(mut root, mut node, mut copy): (Closure, _, u64)| {
            while let Shape::Var(x) = code[node]
                && code.binder(x).is_some_and(|binder| !code.contains(root.node, binder))
            {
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
                copies += 1;
                (root, node, copy) = (argument, argument.node, copies);
            }
            let named = |x: VarId, _| Var {
                id: x,
                fresh: if code.binder(x).is_some() { FIRST_BOUND + copy } else { 0 },
            };
            code[node].map_vars(named).map(|_, child| (root, child, copy)).into()
        };
        let start = (closure, closure.node, 0);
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
