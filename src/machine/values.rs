//! What variables and arguments stand for, as λ-terms, whatever the machine's own language.

use super::Machine;
use super::store::{Closure, Ref, Scopes};
use crate::calculus::need::{self, Booleans, NoValue};
use crate::syntax::build::Var;
use crate::syntax::{Code, Name, NodeId, Shape, Term, VarId, sharing};
use crate::text::{Text, to_ascii};

/// The nodes of a value, and how far a search for a variable goes.
pub(super) const MAX_VALUE: usize = 5000;
pub(super) const MAX_SEARCHED: usize = 50_000;

pub(crate) trait Values {
    /// `None` if the state does not say what the wanted variable stands for. It never gives another.
    fn variable(&self, _wanted: Wanted<'_>) -> Option<Variable> {
        None
    }

    /// Which of these subterms of the input the machine is entering a copy of, if any.
    fn enters(&self, places: &[bool]) -> Option<NodeId>;

    /// The first `limit` arguments that it is entering that copy with. There are fewer only if no
    /// more wait: one that the machine cannot tell is `Content::Unknown`.
    fn arguments(&self, limit: usize) -> Vec<Content> {
        (0..limit).map(|_| Content::Unknown).collect()
    }

    /// The abstraction of the input that the machine is applying a copy of. Each β-step shows in
    /// exactly one state, just before or just after it.
    fn applies(&self) -> Option<NodeId>;

    /// After a step of arithmetic: whether the state shows that its result was not `n`.
    fn rules_out(&self, _n: i64) -> bool {
        false
    }

    /// Whether the focus is on its way to a variable's argument, through code that it has run before.
    fn is_searching(&self) -> bool {
        false
    }

    /// On a machine that searches, a number for the copy of `binder` that the focus is at or in.
    fn copy(&self, _binder: NodeId) -> Option<u64> {
        None
    }
}

/// A test of a binder of the input. One binder has a variable for each copy that a run makes of it.
pub(crate) type Binders<'a> = &'a dyn Fn(NodeId) -> bool;

#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    /// The variable of the nearest of these binders, as the code in focus sees it.
    InScope(Binders<'a>),
    /// The newest variable of one of these binders, wherever the focus is.
    Newest(Binders<'a>),
    /// The one that the panes call so, with its subscript, in ASCII. It may be the machine's own.
    Shown(&'a str),
}

pub(crate) struct Variable {
    pub name: String,
    pub content: Content,
}

/// What a variable stands for, or an argument is.
pub(crate) enum Content {
    Term(Value),
    /// An entry of a machine file that is no term, or of which the file says no more.
    Stored(Text),
    /// Nothing: no argument has met its λ.
    Nothing,
    Unknown,
    /// The entry of a machine file that should tell has this fault.
    Fault(String),
}

/// Its free variables have the same name only if they are the same.
pub(crate) struct Value {
    /// As the state has it, with its own variables, where that is a λ-term.
    pub written: Option<Box<Term>>,
    /// With those unfolded or shared, unless that is too large.
    pub whole: Option<Term>,
}

impl Wanted<'_> {
    pub(super) fn is(self, name: &Name) -> bool {
        match self {
            Wanted::InScope(binders) | Wanted::Newest(binders) => {
                name.binder().is_some_and(binders)
            }
            Wanted::Shown(shown) => {
                let is_near = !name.text().is_ascii() || shown.starts_with(name.stem());
                is_near && to_ascii(&name.to_string()) == shown
            }
        }
    }
}

/// A variable of a machine that stores closures, and what it has become.
pub(super) struct Found {
    pub name: String,
    pub to: Ref,
    /// A transition has renamed it to another variable, which is then what it stands for.
    pub is_renamed: bool,
}

impl Scopes {
    /// The wanted variable: of those in scope in `focus`, or of the `entries`, from the newest.
    pub(super) fn find_variable(
        &self,
        wanted: Wanted<'_>,
        focus: impl IntoIterator<Item = Closure>,
        entries: impl Iterator<Item = Ref>,
        name: impl Fn(Ref) -> Var,
    ) -> Option<Found> {
        let code = &self.code;
        let mut in_scope = focus.into_iter().flat_map(|focus| {
            code.binders_around(focus.node).take(MAX_SEARCHED).map(move |(x, _)| (focus, x))
        });
        let itself = |to: Ref| Found { name: self.spell(name(to)), to, is_renamed: false };
        let is_wanted = |&to: &Ref| {
            let x = name(to);
            wanted.is(&code.term.name(x.id).copy(x.fresh))
        };
        let entries = entries.take(MAX_SEARCHED);
        match wanted {
            Wanted::InScope(_) => {
                let (focus, x) = in_scope.find(|&(_, x)| wanted.is(code.term.name(x)))?;
                let to = self.lookup(focus, x);
                if { name(to).id } == x {
                    return Some(itself(to));
                }
                let name = Name::new(code.term.name(x).text().clone()).shortened().to_string();
                Some(Found { name, to, is_renamed: true })
            }
            Wanted::Newest(_) => { entries }.find(is_wanted).map(itself),
            Wanted::Shown(_) => {
                let in_scope = in_scope.map(|(focus, x)| self.lookup(focus, x));
                in_scope.chain(entries).find(is_wanted).map(itself)
            }
        }
    }
}

/// A translation takes `f a b` apart, and names the result of each application. This gives the
/// arguments that the code after `binder` applies its variable to, and whether that code ends with
/// the result, so that more may follow outside it.
pub(super) fn further_arguments(code: &Code, binder: NodeId) -> (Vec<NodeId>, bool) {
    let (mut arguments, mut rest) = (Vec::new(), code[binder].scope());
    let is = |node: NodeId, x: VarId| code[node] == Shape::Var(x);
    while let Some((x, t)) = rest {
        match code[t] {
            Shape::Var(y) => return (arguments, x == y),
            Shape::Cut(v, ..) if is(v, x) => {}
            Shape::Subtraction(m, v, ..) if m == x => arguments.push(v),
            Shape::Sub(_, _, bite) => match code[bite] {
                Shape::App(y, z) if is(y, x) => arguments.push(z),
                _ => break,
            },
            _ => break,
        }
        rest = code[t].scope();
    }
    (arguments, false)
}

/// The focus, if it is one of `places`.
pub(super) fn focus_among(machine: &impl Machine, places: &[bool]) -> Option<NodeId> {
    machine.focus().filter(|node| places[node.index()])
}

/// The place of `node` in the input, if it is an abstraction.
pub(super) fn abstraction_place(code: &Code, node: NodeId) -> Option<NodeId> {
    code.term.origin(node).filter(|_| matches!(code[node], Shape::Abs(..)))
}

impl Value {
    /// The moves that finding one normal form may take, where that is what was asked for.
    pub const PATIENT: u64 = 2_000_000;
    /// The same, where it is found at every step or for every line of a view.
    pub const BRIEF: u64 = 100_000;

    pub fn of(term: Term) -> Value {
        Value { written: None, whole: Some(term) }
    }

    /// With no sharing, and its binders named as in the source.
    pub fn unfolded(&self) -> Option<Term> {
        Some(sharing::unfold(self.whole.as_ref()?, MAX_VALUE)?.with_free_subscripts_kept().tidied())
    }

    /// Its normal form, if that is small and near.
    pub fn normal_form(&self) -> Option<Term> {
        self.evaluate(Value::BRIEF, Booleans::Native).ok()
    }

    pub fn evaluate(&self, effort: u64, booleans: Booleans) -> Result<Term, NoValue> {
        let whole = self.whole.clone().ok_or(NoValue::OutOfReach)?;
        need::evaluate(&whole.with_free_subscripts_kept(), effort, MAX_VALUE, booleans)
    }
}
