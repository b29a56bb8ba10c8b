//! What keeps each of the λ-IAM's rules from firing.

use super::Rule;
use super::state::{Above, Below, Iam, Mark};
use crate::machine::Obstacle;
use crate::machine::why::{ABSTRACTION, APPLICATION, SUBSTITUTION, first_failure, holds, is};

const BOUND: &str = "a variable bound by a λ";
const SHARED: &str = "a variable bound by a substitution";
const FUNCTION: &str = "the function of an application";
const ARGUMENT: &str = "the argument of an application";
const BODY: &str = "the body of an abstraction";
const SCOPE: &str = "the t of t[x←u]";
const CONTENT: &str = "the u of t[x←u]";

impl Iam {
    pub(super) fn obstacle(&self, rule: Rule) -> Option<Obstacle> {
        if self.is_exhausted() {
            return first_failure([holds(false, "the test is over")]);
        }
        let (site, is_down, top) = (self.site(), self.token.down, self.tape.last());
        let below = match site.below {
            Below::App { .. } => APPLICATION,
            Below::Abs { .. } => ABSTRACTION,
            Below::Sub { .. } => SUBSTITUTION,
            Below::Bound { .. } => BOUND,
            Below::Shared { .. } => SHARED,
            Below::Free => "a free variable",
        };
        let above = match site.above {
            Above::Function { .. } => FUNCTION,
            Above::Argument { .. } => ARGUMENT,
            Above::Body { .. } => BODY,
            Above::Scope { .. } => SCOPE,
            Above::Content => CONTENT,
            Above::Root => "the whole term",
        };
        let down = |wanted: &str| {
            vec![holds(is_down, "the direction is ↑, not ↓"), is("the code", below, wanted)]
        };
        let up = |wanted: &str| {
            vec![holds(!is_down, "the direction is ↓, not ↑"), is("the code", above, wanted)]
        };
        // An empty tape still has the dots of the run's depth.
        let tape = |wants_dot: bool| match top.map(Mark::is_dot) {
            None if !self.may_deepen() => vec![holds(false, "the tape is empty")],
            None if self.spare() == 0 => vec![holds(wants_dot, "the tape is empty")],
            None | Some(true) => vec![holds(wants_dot, "the tape starts with a •")],
            Some(false) => vec![holds(!wants_dot, "the tape does not start with a •")],
        };
        first_failure(match rule {
            Rule::Dot1 => down(APPLICATION),
            Rule::Dot2 => [down(ABSTRACTION), tape(true)].concat(),
            Rule::Var => down(BOUND),
            Rule::Bt2 => [down(ABSTRACTION), tape(false)].concat(),
            Rule::Dot3 => [up(FUNCTION), tape(true)].concat(),
            Rule::Dot4 => up(BODY),
            Rule::Arg => [up(FUNCTION), tape(false)].concat(),
            Rule::Bt1 => up(ARGUMENT),
            Rule::Es => down(SUBSTITUTION),
            Rule::Es2 => up(SCOPE),
            Rule::Var2 => down(SHARED),
            Rule::Var3 => up(CONTENT),
            Rule::Probe => {
                let has_head = match is_down {
                    true => matches!(site.below, Below::Free),
                    false => matches!(site.above, Above::Root),
                };
                vec![
                    holds(has_head, "the token has not found a head variable"),
                    holds(has_head && self.has_open_argument(), "the answer has no □ left"),
                    holds(self.options.full, "only --full or `into` asks for it"),
                ]
            }
        })
    }
}
