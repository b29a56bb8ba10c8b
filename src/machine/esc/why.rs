//! What keeps each of SESAME's and the BAM's rules from firing.

use super::Rule;
use super::rules::{EscMachine, Move};
use crate::machine::Obstacle;
use crate::machine::why::{
    ABSTRACTION, BOX, CUT, DERELICTION, SUBTRACTION, VARIABLE, first_failure, form, holds, is,
};

impl EscMachine {
    pub(super) fn obstacle(&self, rule: Rule) -> Option<Obstacle> {
        let (coming, term) = (self.select(), &self.scopes.code);
        let node = term[self.job.code.node];
        let found = match coming {
            Move::Sea1 { .. } | Move::Clash { .. } => CUT,
            _ => form(node),
        };
        let code = |wanted: &str| {
            holds(!self.done, "the pool is empty").and_then(|()| is("the code", found, wanted))
        };
        // The value of the cut on the variable that the code starts with.
        let value = match coming {
            Move::Axm1 { v, .. } | Move::Axe1 { v, .. } => Some(form(term[v.node])),
            Move::Axm2 { .. } | Move::Axe2 { .. } => Some(VARIABLE),
            Move::Lolli { .. } => Some(ABSTRACTION),
            Move::Bang { .. } => Some(BOX),
            _ => None,
        };
        let uncut = |x: &str| holds(value.is_none(), &format!("{x} has a cut"));
        let cut = |x: &str| holds(value.is_some(), &format!("{x} has no cut"));
        let cut_is = |x: &str, wanted: &str| {
            value.map_or(cut(x), |value| is("the value of its cut", value, wanted))
        };
        let is_linear = node.occurrence().is_some_and(|x| term.var(x).multiplicative);
        first_failure(match rule {
            Rule::Sea | Rule::Sea1 => {
                vec![code(CUT), holds(!matches!(coming, Move::Clash { .. }), "the cut is a clash")]
            }
            Rule::Sea2 => vec![code(SUBTRACTION), uncut("m")],
            Rule::Sea3 => vec![code(DERELICTION), uncut("e")],
            Rule::Sea4 => vec![code(ABSTRACTION)],
            Rule::Sea5 => vec![code(BOX)],
            Rule::Sea6 => vec![code(VARIABLE), uncut("x")],
            Rule::Axm1 => {
                vec![code(VARIABLE), holds(is_linear, "the variable is exponential"), cut("m")]
            }
            Rule::Axe1 => {
                vec![code(VARIABLE), holds(!is_linear, "the variable is multiplicative"), cut("e")]
            }
            Rule::Axm2 => vec![code(SUBTRACTION), cut_is("m", VARIABLE)],
            Rule::Lolli => vec![code(SUBTRACTION), cut_is("m", ABSTRACTION)],
            Rule::Axe2 => vec![code(DERELICTION), cut_is("e", VARIABLE)],
            Rule::Bang => vec![code(DERELICTION), cut_is("e", BOX)],
            Rule::W => vec![
                holds(
                    self.collection.is_some(),
                    "the garbage collection is not running; `into` enters it at the end of the run",
                ),
                holds(self.next_collected().is_some(), "no unused cut is left"),
            ],
        })
    }
}
