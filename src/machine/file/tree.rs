//! A machine file as it is written. Patterns and values have one grammar.

use crate::syntax::Span;

/// What is wrong at a place of the file.
pub(super) type Flaw = (Span, String);

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    Meta(String),
    /// `_`
    Any,
    Int(i64),
    Build(Head, Vec<Expr>),
    Compute(Operation, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Head {
    Abs,
    App,
    Nil,
    Cons,
    Binding,
    EmptyMap,
    /// A constructor or a function; a tuple's word is empty.
    Word(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operation {
    /// `e(x)`
    Lookup,
    /// `σ[a←v]`
    Update,
    /// `t{x←u}`
    Substitute,
    Add,
    Subtract,
}

#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub left: Expr,
    pub relation: Relation,
    /// For `fresh`, the left again.
    pub right: Expr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    /// `=` or `≠`
    Matches(bool),
    /// Whether it holds for less, for equal and for greater.
    Order([bool; 3]),
    /// `∈` or `∉`
    Member(bool),
    Fresh,
}

/// A transition, a clause of a function, or a `start`, `final` or `means`.
#[derive(Clone, Debug, Default)]
pub(super) struct Rule {
    pub name: String,
    pub is_principal: bool,
    pub left: Vec<Expr>,
    pub right: Vec<Expr>,
    pub conditions: Vec<Condition>,
    pub explanation: Option<Span>,
    /// Its name; and all that follows that, but for the explanation.
    pub at: Span,
    pub body: Span,
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.form == other.form
    }
}

impl Expr {
    pub fn parts(&self) -> &[Expr] {
        if let Form::Build(_, parts) | Form::Compute(_, parts) = &self.form { parts } else { &[] }
    }

    /// Itself and all that is in it.
    pub fn walk(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|expr| pending.extend(expr.parts().iter().rev()))
        })
    }

    pub fn meta(&self) -> Option<&str> {
        if let Form::Meta(name) = &self.form { Some(name) } else { None }
    }
}

/// Whether a metavariable matches only variables.
pub(super) fn is_for_variables(meta: &str) -> bool {
    meta.starts_with(['x', 'y', 'z'])
}
