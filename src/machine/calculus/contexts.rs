//! Why the position of a redex is no context of the strategy, as the papers define those.

use super::{Rewriter, Strategy};
use crate::calculus::esc::{Bad, why_bad};
use crate::calculus::positive::why_not_right;
use crate::syntax::{NodeId, Shape, VarId};

impl Rewriter {
    /// A sentence that names the constructor at fault.
    pub(super) fn why_outside(&self, at: NodeId) -> Option<String> {
        match self.strategy {
            Strategy::Good => self.bad(why_bad(&self.now, at)?),
            Strategy::Right => self.not_right(why_not_right(&self.now.term, at)?),
            _ => None,
        }
    }

    fn bad(&self, bad: Bad) -> Option<String> {
        let bound = |node: NodeId| Some(self.spelled(self.now[node].binder()?));
        Some(match bad {
            Bad::InCut(cut) => format!("It is in the value of the cut […→{}].", bound(cut)?),
            Bad::Dominated { cut, subtraction } => {
                let m = self.spelled(self.now[subtraction].occurrence()?);
                let (x, y) = (bound(subtraction)?, bound(cut)?);
                format!(
                    "It is in the value of [{m}▷…,{x}], where {y} dominates it, \
                     and under the cut […→{y}]."
                )
            }
        })
    }

    fn not_right(&self, substitution: NodeId) -> Option<String> {
        let Shape::Sub(_, x, bite) = self.now[substitution] else { return None };
        let Shape::App(function, argument) = self.now[bite] else { return None };
        let (x, z) = (self.spelled(x), self.spelled(self.now[argument].occurrence()?));
        let fault = match self.now[function] {
            Shape::Abs(y, _) => {
                format!("[{x}←(λ{}.…) {z}] applies an abstraction", self.spelled(y))
            }
            variable => {
                let y = self.spelled(variable.occurrence()?);
                format!("[{x}←{y} {z}] applies {y}, bound to an abstraction")
            }
        };
        Some(format!("It is in no right context: {fault}."))
    }

    fn spelled(&self, x: VarId) -> String {
        self.now.term.name(x).shortened().to_string()
    }
}
