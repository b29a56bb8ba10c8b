//! The outcome of a run, and how it answers to linear head evaluation.

use super::bohm::HeadVariable;
use super::state::Iam;
use crate::calculus::{Step, beta, linear_head::linear_head};
use crate::machine::{KindId, Machine, Meaning, Options, Outcome, Tests, brief};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Code, Hole, Shape, Term};
use crate::text::Role;
use serde_json::{Value, json};
use std::sync::Arc;

/// The nodes and transitions that `Outcome::check` may spend on each of its comparisons.
const CHECK_EFFORT: u64 = 20_000_000;

impl Meaning for Iam {
    fn code(&self) -> &Code {
        &self.code
    }

    fn read_back(&self, extent: Extent, fold: bool) -> Option<Term> {
        let part = |node| Part {
            folded: self.code.fold(node).filter(|_| fold),
            ..self.code.term.part(node)
        };
        build::grow(self.code.term.names(), Term::ROOT, extent, part)
    }

    fn strategy<'a>(&self, term: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a> {
        Box::new(linear_head(&term.term).into_iter())
    }

    /// The approximant, once it has no hole.
    fn answer(&self, limit: usize) -> Option<Term> {
        if self.has_hole() || self.tested.is_some() {
            None
        } else {
            self.approximant(Extent::Whole(limit))
        }
    }

    fn facts(&self) -> Vec<(&'static str, Value)> {
        self.first_outcome()
            .filter(|_| self.tested.is_none())
            .map(|outcome| ("outcome", outcome))
            .into_iter()
            .collect()
    }

    /// The balance invariant, Lemma 4.2.
    fn invariants(&self, _kind: KindId) -> Result<(), String> {
        let (log, level) = (self.logs.walk(self.token.log).count(), self.site().level as usize);
        let marks = self.tape.iter().filter(|mark| !mark.is_dot()).count();
        if log != level {
            return Err(format!("balance: the log has {log} entries at level {level}"));
        }
        if marks.is_multiple_of(2) != self.token.down {
            return Err(format!(
                "balance: the direction does not follow from the tape's {marks} logged positions"
            ));
        }
        Ok(())
    }
}

impl Outcome for Iam {
    fn has_hole(&self) -> bool {
        self.tested.is_none()
            && (self.found(self.current_node()).is_none() || self.has_open_argument())
    }

    /// Proposition 7.6.
    fn run_tests(&self, tests: &mut Tests) -> Result<(), String> {
        self.exhaust_all(tests)
    }

    fn check(&self) -> Result<bool, String> {
        Ok(self.same_along_evaluation()? & self.is_the_normal_form()?)
    }
}

/// A place in the approximant: a node's abstractions from this entry of `heads` on, its head with
/// this many arguments, or an argument that is still open.
#[derive(Clone, Copy)]
enum At {
    Abstractions(u32, u32),
    Spine(u32, u32),
    Open,
}

impl Iam {
    pub(super) fn approximant(&self, extent: Extent) -> Option<Term> {
        let (current, found_here) = (self.current_node(), self.found(self.current_node()));
        let found = |node: u32| if node == current { found_here } else { self.found(node) };
        let bound = |index: u32| {
            let abstraction = self.heads.get(index as usize).abstraction;
            Var {
                id: self.code[abstraction].binder().expect("a head is an abstraction"),
                fresh: u64::from(index) + 1,
            }
        };
        let enter = |node: u32| At::Abstractions(node, self.abstractions(node).start);
        let term = build::grow(self.code.term.names(), enter(0), extent, |at| {
            let (node, args) = match at {
                At::Abstractions(node, index) if index < self.abstractions(node).end => {
                    return Shape::Abs(bound(index), At::Abstractions(node, index + 1)).into();
                }
                At::Abstractions(node, _) => (node, found(node).map_or(0, |found| found.args)),
                At::Spine(node, args) => (node, args),
                At::Open => return Part::hole(Hole::Unsettled),
            };
            match (args.checked_sub(1), found(node).map(|found| found.head)) {
                (Some(last), _) => Shape::App(
                    At::Spine(node, last),
                    self.tree.child(node, last).map_or(At::Open, enter),
                )
                .into(),
                (None, Some(HeadVariable::Free(x))) => Shape::Var(x.into()).into(),
                (None, Some(HeadVariable::Bound(index))) => Shape::Var(bound(index)).into(),
                (None, None) if node == 0 => Part::hole(Hole::Unsettled),
                (None, None) => Part::hole(Hole::Unsettled).marked(Role::Focus),
            }
        });
        term.map(Term::tidied)
    }

    /// How the first run, the paper's, has ended.
    fn first_outcome(&self) -> Option<Value> {
        let heads = self.abstractions(0).len() as u64;
        let depth = self.options.depth.unwrap_or(heads);
        let Some(found) = self.found(0) else {
            return self.end().map(|_| json!({"kind": "abstraction", "depth": depth}));
        };
        let args = (depth - heads).saturating_add(found.args.into());
        Some(match found.head {
            HeadVariable::Bound(index) => {
                json!({"kind": "bound", "depth": depth, "index": index, "args": args})
            }
            HeadVariable::Free(x) => {
                json!({"kind": "free", "depth": depth, "name": self.code.term.name(x).to_string(), "args": args})
            }
        })
    }

    /// Soundness: every term along linear head evaluation has the same outcome.
    fn same_along_evaluation(&self) -> Result<bool, String> {
        let options = Options { full: false, ..self.options };
        let (mut code, mut effort, mut steps) = (self.code.clone(), 0, 0);
        while let Some(Step { rule, reduct, .. }) = self.strategy(&code.clone()).next() {
            let Some(reduct) = reduct else { return Ok(false) };
            code = Arc::new(Code::new(reduct, Default::default()));
            let mut other = Iam::new(code.clone(), options);
            (effort, steps) = (effort + 10 * code.size(Term::ROOT), steps + 1);
            while effort < CHECK_EFFORT && other.step().is_some() {
                effort += 1;
            }
            if effort >= CHECK_EFFORT {
                return Ok(false);
            }
            if other.first_outcome() != self.first_outcome() {
                return Err(format!(
                    "linear head step {steps} ({rule}), to {}, changes the outcome",
                    brief(&code.term)
                ));
            }
        }
        Ok(true)
    }

    /// A complete approximant is the leftmost-outermost normal form.
    fn is_the_normal_form(&self) -> Result<bool, String> {
        let Some(answer) = self.answer(usize::MAX) else { return Ok(true) };
        let (mut term, mut effort) = (without_substitutions(&self.code.term), 0);
        while let Some(step) = beta::leftmost_outermost(&term) {
            effort += term.size() as u64;
            let Some(reduct) = step.reduct.filter(|_| effort < CHECK_EFFORT) else {
                return Ok(false);
            };
            term = reduct;
        }
        let differs =
            || format!("the answer is {}, but the normal form is {}", brief(&answer), brief(&term));
        if term == answer { Ok(true) } else { Err(differs()) }
    }
}
