//! What keeps each of the POMs' rules from firing.

use super::Rule;
use super::rules::{Move, Pom};
use crate::machine::Obstacle;
use crate::machine::why::{VARIABLE, first_failure, holds, is};

const VALUE: &str = "of the form t[x←λy.u]";
const CALL: &str = "of the form t[x←y z]";
const REDEX: &str = "of the form t[x←(λy.u) w]";

impl Pom {
    pub(super) fn obstacle(&self, rule: Rule) -> Option<Obstacle> {
        let coming = self.select();
        let found = match coming {
            Move::Sea1 { .. } => VALUE,
            Move::Sea2 { .. } | Move::E { .. } => CALL,
            Move::M { .. } => REDEX,
            Move::Sea3 { .. } | Move::End { .. } => VARIABLE,
        };
        let code = |wanted: &str| is("the code", found, wanted);
        let list = if self.is_sliced { "E" } else { "R" };
        let is_function = matches!(coming, Move::E { .. });
        let otherwise = match coming {
            Move::Sea2 { y, .. } if y.entry().is_none() => format!("y ∉ dom({list})"),
            _ => format!("{list}(y) is no abstraction"),
        };
        first_failure(match rule {
            Rule::Sea1 => vec![code(VALUE)],
            Rule::Sea2 => {
                vec![code(CALL), holds(!is_function, &format!("{list}(y) is an abstraction"))]
            }
            Rule::Sea3 => {
                vec![code(VARIABLE), holds(self.slices.last().is_some(), "no slice waits")]
            }
            Rule::E => vec![code(CALL), holds(is_function, &otherwise)],
            Rule::M | Rule::NaturalM => vec![code(REDEX)],
        })
    }
}
