//! What keeps each of the KAM's rules from firing.

use super::Rule;
use super::rules::{Kam, Move};
use crate::machine::Obstacle;
use crate::machine::why::{ABSTRACTION, APPLICATION, VARIABLE, first_failure, form, holds, is};

impl Kam {
    pub(super) fn obstacle(&self, rule: Rule) -> Option<Obstacle> {
        let code = |wanted: &str| is("the code", form(self.scopes.code[self.code.node]), wanted);
        first_failure(match rule {
            Rule::App => vec![code(APPLICATION)],
            Rule::Beta => {
                vec![code(ABSTRACTION), holds(!self.stack.is_empty(), "the stack is empty")]
            }
            Rule::Var => vec![
                code(VARIABLE),
                holds(
                    matches!(self.select(), Move::Var { .. }),
                    "the environment does not bind the variable",
                ),
            ],
        })
    }
}
