//! What keeps each rule of a calculus from being the coming step.

use super::{Rewriter, Rule, Strategy};
use crate::machine::why::{first_failure, holds};
use crate::machine::{End, Machine, Obstacle};

impl Rewriter {
    pub(super) fn obstacle(&self, rule: Rule) -> Option<Obstacle> {
        let (strategy, coming) = (self.strategy, self.coming.as_ref());
        if coming.is_some_and(|step| strategy.rule(step.rule) == rule) {
            let fits = self.end() != Some(End::TooLarge);
            return first_failure([holds(fits, "the next term would be too large")]);
        }
        let redexes = strategy.redexes(&self.now);
        let missing = match strategy {
            Strategy::Value => "the term has no redex whose argument is a value",
            Strategy::Right => "the term has no such redex outside its abstractions",
            _ => "the term has no such redex",
        };
        let passed_over = match coming {
            Some(step) => format!("the term has such a redex, but {} comes first", step.rule),
            None => "the term has such a redex, but not where the strategy reduces".to_owned(),
        };
        first_failure([
            holds(redexes.iter().any(|redex| strategy.rule(redex.rule) == rule), missing),
            Err(passed_over),
        ])
    }
}
