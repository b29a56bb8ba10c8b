//! What variables and arguments stand for, as λ-terms, whatever the machine's own language.

use super::store::{Closure, Ref, Scopes};
use super::{End, Machine, Meaning};
use crate::syntax::build::Var;
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Code, Name, NodeId, Term, sharing};
use crate::text::to_ascii;
use std::sync::Arc;

/// The nodes of a value, and how far a search for a variable goes.
pub(super) const MAX_VALUE: usize = 5000;
pub(super) const MAX_SEARCHED: usize = 50_000;
/// The transitions that finding a normal form may take.
const MAX_EFFORT: u64 = 30_000;

pub(crate) trait Values {
    /// The variable that is meant: one in scope at the focus, or else the newest.
    fn variable(&self, _wanted: Wanted<'_>) -> Option<Variable> {
        None
    }

    /// Which of these subterms of the input the machine is entering a copy of, if any.
    fn enters(&self, places: &[bool]) -> Option<NodeId>;

    /// The arguments that it is entering that copy with, as far as the state holds them.
    fn arguments(&self, _limit: usize) -> Vec<Value> {
        Vec::new()
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    /// By its name, with or without its subscript, in ASCII.
    Named(&'a str),
    /// By its binder in the input. It must be in scope.
    BoundAt(NodeId),
}

pub(crate) struct Variable {
    pub name: String,
    /// `None` if it stands for nothing: no argument has met its λ.
    pub value: Option<Value>,
}

pub(crate) struct Value {
    /// As the state has it, with its own variables, where that is a λ-term.
    pub written: Option<Term>,
    /// With those unfolded or shared, unless that is too large.
    pub whole: Option<Term>,
}

impl Wanted<'_> {
    /// `binder` is the variable's in the input.
    pub(crate) fn is(self, name: &Name, binder: Option<NodeId>) -> bool {
        let Wanted::Named(wanted) = self else {
            return matches!(self, Wanted::BoundAt(node) if binder == Some(node));
        };
        let is = |text: &str| text == wanted;
        let has_digits = wanted.ends_with(|c: char| c.is_ascii_digit());
        match name.text().is_ascii() {
            true => {
                is(name.stem()) || has_digits && is(&to_ascii(&name.to_string())) || is(name.text())
            }
            false => {
                [name.stem(), name.text(), &name.to_string()].iter().any(|text| is(&to_ascii(text)))
            }
        }
    }
}

impl Scopes {
    /// The wanted variable and what it has become: of those in scope at `focus`, or else of the
    /// entries, which `entries` gives from the newest.
    pub(super) fn find_variable(
        &self,
        wanted: Wanted<'_>,
        focus: Option<Closure>,
        entries: impl Iterator<Item = (Var, Ref)>,
    ) -> Option<(String, Ref)> {
        let code = &self.code;
        let name = |x: Var| code.term.name(x.id).copy(x.fresh);
        let in_scope = focus.into_iter().flat_map(|focus| {
            let binders = code.binders_around(focus.node).take(MAX_SEARCHED);
            binders.map(move |(x, at)| {
                (self.own(focus, x), self.lookup(focus, x), code.term.origin(at))
            })
        });
        let others =
            entries.take(if matches!(wanted, Wanted::Named(_)) { MAX_SEARCHED } else { 0 });
        let mut all = in_scope.chain(others.map(|(x, to)| (x, to, None)));
        all.find(|&(x, _, binder)| wanted.is(&name(x), binder))
            .map(|(x, to, _)| (self.spell(x), to))
    }
}

/// The focus, if it is one of `places`.
pub(super) fn focus_among(machine: &impl Machine, places: &[bool]) -> Option<NodeId> {
    machine.focus().filter(|node| places[node.index()])
}

impl Value {
    /// Its normal form, if that is small and near.
    pub fn normal_form(&self) -> Option<Term> {
        let term = without_substitutions(self.whole.as_ref()?).named_apart();
        let mut machine =
            super::mam::Mam::useful_on(Arc::new(Code::new(term, Default::default())), false);
        let mut steps = 0;
        while steps + machine.effort() < MAX_EFFORT && machine.step().is_some() {
            steps += 1;
        }
        machine.end().filter(|&end| end == End::Final)?;
        Some(sharing::unfold(&machine.answer(MAX_VALUE)?, MAX_VALUE)?.tidied())
    }
}
