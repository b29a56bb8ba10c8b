//! The improvements of §9: how the run on a term answers to the run on its linear head reduct.
//!
//! Each transition on the term is answered by one on the reduct, or by none. So the state that
//! answers to step n is the reduct's step n, less the transitions that `saved` has named.

use super::Rule;
use super::state::{Below, Iam};
use crate::calculus::linear_head::{abstraction, linear_head};
use crate::calculus::{MAX_SIZE, Step};
use crate::machine::{Improvement, Improving};
use crate::syntax::{NodeId, Shape, Term};
use crate::text::grouped;

impl Improving for Iam {
    fn reduct(&self) -> Result<(Improvement, Term), String> {
        let term = &self.code.term;
        let Step { rule, at, reduct } = linear_head(term)
            .ok_or("the term has no linear head reduct, as no redex is in a head context")?;
        let too_large = || format!("the reduct has more than {} nodes", grouped(MAX_SIZE));
        let changed = match term[at] {
            Shape::App(function, _) => abstraction(term, function).unwrap_or(at),
            _ => at,
        };
        Ok((Improvement { rule, at, changed }, reduct.ok_or_else(too_large)?))
    }

    fn saved(&self, improvement: Improvement) -> Option<&'static str> {
        const REMOVED: &str = "dB has removed the application";
        const JUMPS: &str = "in u a substitution binds this variable, so one jump is enough";
        const COPIED: &str = "ls has put a copy in the variable's place, so u needs no jump";
        const DROPPED: &str = "gc has dropped this substitution";
        let (Improvement { at, changed, .. }, here) = (improvement, self.token.at);
        // In preorder a function, or the scope of a substitution, follows its parent.
        let is_child = here.0 == at.0 + 1;
        let is_between = |node: NodeId| at < node && node < changed;
        let carries_position = self.tape.last().is_some_and(|top| !top.is_dot());
        let (is_saved, why) = match (self.code[at], self.coming()?) {
            (Shape::App(..), Rule::Dot1) => (here == at, REMOVED),
            (Shape::App(..), Rule::Dot3) => (is_child, REMOVED),
            (Shape::App(..), Rule::Var) => (
                matches!(self.site().below, Below::Bound { binder, .. } if binder == changed),
                JUMPS,
            ),
            (Shape::App(..), Rule::Bt2) => (here == changed, JUMPS),
            (Shape::App(..), Rule::Es) => (carries_position && is_between(here), JUMPS),
            (Shape::App(..), Rule::Es2) => {
                (carries_position && self.code.parent(here).is_some_and(is_between), JUMPS)
            }
            (Shape::Var(_), Rule::Var2) => (here == at, COPIED),
            (Shape::Var(_), Rule::Var3) => {
                (self.logs.split(self.token.log).0.occurrence() == Some(at), COPIED)
            }
            (Shape::Sub(..), Rule::Es) => (here == at, DROPPED),
            (Shape::Sub(..), Rule::Es2) => (is_child, DROPPED),
            _ => return None,
        };
        is_saved.then_some(why)
    }

    /// Only the positions of `⟨λx.t⟩S` that lie on the way to its λ have no counterpart.
    fn is_related(&self, Improvement { at, changed, .. }: Improvement) -> bool {
        !(at < self.token.at && self.token.at <= changed)
    }
}
