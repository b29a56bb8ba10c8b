//! Printing types, which can be exponentially larger than their graphs.

use super::Typing;
use super::unify::{Formula, FormulaId};
use crate::syntax::{NodeId, VarId};
use rustc_hash::FxHashMap;

/// Names the atoms in the order in which it prints them. Each type has a budget of atoms and
/// connectives, after which its remaining parts are `…`.
pub(crate) struct Printer<'a> {
    typing: &'a Typing,
    atoms: FxHashMap<FormulaId, usize>,
    /// The atoms printed so far that no `!A` may replace.
    pub multiplicative: Vec<String>,
}

enum Task {
    /// A formula, and whether it is under a `!` or left of a `⊸`.
    Formula(FormulaId, bool),
    Sign(char),
}

impl<'a> Printer<'a> {
    pub fn new(typing: &'a Typing) -> Printer<'a> {
        Printer { typing, atoms: FxHashMap::default(), multiplicative: Vec::new() }
    }

    pub fn subterm(&mut self, node: NodeId, budget: usize) -> String {
        self.formula(self.typing.nodes[node.index()], budget)
    }

    pub fn variable(&mut self, x: VarId, budget: usize) -> String {
        self.formula(self.typing.variables[x.index()], budget)
    }

    pub(super) fn formula(&mut self, id: FormulaId, mut budget: usize) -> String {
        let formulas = &self.typing.formulas;
        let (mut out, mut tasks) = (String::new(), vec![Task::Formula(id, false)]);
        while let Some(task) = tasks.pop() {
            let (id, is_operand) = match task {
                Task::Formula(id, is_operand) => (formulas.resolve(id), is_operand),
                Task::Sign(sign) => {
                    out.push(sign);
                    continue;
                }
            };
            match formulas.written(id) {
                Formula::Any | Formula::Multiplicative => out += &self.atom(id),
                _ if budget == 0 => out.push('…'),
                Formula::Bang(inner) => tasks.extend([Task::Formula(inner, true), Task::Sign('!')]),
                Formula::Lolli(from, to) => {
                    out.extend(is_operand.then_some('('));
                    tasks.extend(is_operand.then_some(Task::Sign(')')));
                    let (from, to) = (Task::Formula(from, true), Task::Formula(to, false));
                    tasks.extend([to, Task::Sign('⊸'), from]);
                }
            }
            budget = budget.saturating_sub(1);
        }
        out
    }

    /// A to Z, then A1 to Z1, and so on.
    fn atom(&mut self, id: FormulaId) -> String {
        let count = self.atoms.len();
        let number = *self.atoms.entry(id).or_insert(count);
        let letter = char::from(b'A' + (number % 26) as u8);
        let name = if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) };
        if number == count && matches!(self.typing.formulas.written(id), Formula::Multiplicative) {
            self.multiplicative.push(name.clone());
        }
        name
    }
}
