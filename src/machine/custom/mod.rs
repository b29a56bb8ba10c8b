//! The public face of `Machine`: the least that a machine from another crate has to say.

mod adaptor;

pub(crate) use adaptor::Adaptor;

use super::Schema;
use crate::syntax::{Code, NodeId, Shape, Term, declared_shape, drawn_shape, esc_shape};
use std::fmt;
use std::sync::Arc;

/// A deterministic machine for λ-terms.
///
/// Clones serve as checkpoints for stepping back, so share what is large (`Rc`). Nothing checks
/// a custom machine against a calculus, and `--max-memory` counts only its stacks' entries.
pub trait CustomMachine: Clone + 'static {
    /// Its names, stacks and transitions.
    fn description() -> Description;

    /// The initial state. The binders of `term` all have different names.
    fn load(term: Subterm) -> Self;

    /// The transition that fires next, numbered from 0 as in the description; `None` at the end.
    fn coming(&self) -> Option<usize>;

    /// Takes the transition that [`coming`](Self::coming) has named.
    fn step(&mut self, transition: usize);

    /// The subterm in focus.
    fn code(&self) -> &Subterm;

    /// The number of entries on a stack, numbered from 0 as in the description.
    fn height(&self, stack: usize) -> usize;

    /// The text of an entry, counted from 0 at the bottom of its stack.
    fn entry(&self, stack: usize, index: usize) -> String;

    /// The answer of a final state. Without one, `run` prints the code.
    fn answer(&self) -> Option<Term> {
        None
    }
}

/// What a [`CustomMachine`] says of itself.
#[derive(Clone)]
pub struct Description {
    name: &'static str,
    computes: &'static str,
    stacks: Vec<super::Pane>,
    kinds: Vec<super::Kind>,
}

impl Description {
    /// A machine called `name` on the command line, that computes, say, "the weak normal form".
    pub fn new(name: &'static str, computes: &'static str) -> Description {
        Description { name, computes, stacks: Vec::new(), kinds: Vec::new() }
    }

    /// Adds a stack, with its name in lower case. `finish` watches the last one.
    #[must_use]
    pub fn stack(mut self, name: &'static str) -> Description {
        self.stacks.push(super::Pane::list(name, " :: "));
        self
    }

    /// Adds a transition that only searches, with its rule and a sentence on what it does.
    /// A rule is written `LEFT → RIGHT`; a side condition follows three spaces and `if`.
    #[must_use]
    pub fn search(
        self,
        name: &'static str,
        rule: &'static str,
        about: &'static str,
    ) -> Description {
        self.kind(super::Group::Search, name, rule, about)
    }

    /// Adds a principal transition: one that `next` stops on.
    #[must_use]
    pub fn principal(
        self,
        name: &'static str,
        rule: &'static str,
        about: &'static str,
    ) -> Description {
        self.kind(super::Group::Principal, name, rule, about)
    }

    fn kind(
        mut self,
        group: super::Group,
        name: &'static str,
        rule: &'static str,
        about: &'static str,
    ) -> Description {
        self.kinds.push(super::Kind {
            name: name.into(),
            symbol: name.into(),
            group,
            rules: vec![schema(rule)],
            about: about.into(),
            calculus: None,
        });
        self
    }
}

/// The public interface takes a rule as one string, which is read here, once. Its sign is the first
/// arrow outside all brackets.
fn schema(text: &'static str) -> Schema {
    let (rule, condition) = text.split_once("   if ").unzip();
    let (rule, mut depth) = (rule.unwrap_or(text), 0);
    let sign = rule.char_indices().find_map(|(at, c)| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        (depth == 0 && "→↦".contains(c)).then(|| at..at + c.len_utf8())
    });
    let sign = sign.unwrap_or(rule.len()..rule.len());
    let (left, right) = (rule[..sign.start].trim_end(), rule[sign.end..].trim_start());
    Schema { sign: &rule[sign], ..Schema::new(&[left], &[right], "", condition.as_slice()) }
}

#[test]
fn a_rule_is_read_into_its_parts() {
    let rule = schema("[v→x]t ↦ t   if x ∉ fv(t)");
    assert_eq!((rule.sides(), rule.sign), (["[v→x]t".into(), "t".into()], "↦"));
    assert_eq!(rule.conditions, ["x ∉ fv(t)"]);
    assert_eq!(schema("pop the stack").to_string(), "pop the stack");
}

/// A place in the term that a machine runs. It is cheap to clone, and prints a long term in part.
#[derive(Clone)]
pub struct Subterm {
    code: Arc<Code>,
    node: NodeId,
}

/// The outermost constructor of a [`Subterm`].
pub enum Form {
    /// `x`
    Variable(String),
    /// `λx.t`
    Abstraction(String, Subterm),
    /// `t u`
    Application(Subterm, Subterm),
}

impl Subterm {
    /// Its constructor and its parts. An explicit substitution shows as the redex that it stands for.
    pub fn form(&self) -> Form {
        let at = |node: NodeId| Subterm { code: self.code.clone(), node };
        match self.code[self.node] {
            Shape::Abs(x, t) => Form::Abstraction(self.code.term.name(x).to_string(), at(t)),
            Shape::App(t, u) => Form::Application(at(t), at(u)),
            Shape::Var(_) => Form::Variable(self.code.term.label(self.node)),
            Shape::Sub(..) | esc_shape!() | declared_shape!() | drawn_shape!() => {
                unreachable!("the code is pure")
            }
        }
    }
}

impl fmt::Display for Subterm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code.subterm(self.node, 200, false).fmt(f)
    }
}
