//! A rule as it is written: patterns and values have one grammar, and names are only words.

use super::table::{Head, Nested, Operation, Order, Spanned};
use crate::syntax::Span;

/// What is wrong at a place of the file.
pub(super) type Flaw = (Span, String);

pub(super) type Expr = Spanned<ExprKind>;

#[derive(Clone)]
pub(super) enum ExprKind {
    Meta(String),
    /// `_`
    Any,
    Int(i64),
    /// A constructor or a call. A tuple's word is empty.
    Word(String, Vec<Expr>),
    Build(Head, Vec<Expr>),
    Compute(Operation, Vec<Expr>),
}

/// `left SIGN right`, or with no such rest `left fresh`.
pub(super) struct WrittenCondition {
    pub left: Expr,
    pub rest: Option<(Sign, Expr)>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Equal,
    NotEqual,
    In,
    NotIn,
    Order(Order),
}

/// What the start of an entry says that its rule is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    Start,
    Transition,
    Final,
    Means,
    Variable,
    Argument,
    Clause,
}

pub(super) struct WrittenRule {
    pub entry: Entry,
    pub name: String,
    /// Where its name stands.
    pub at: Span,
    pub is_principal: bool,
    /// The components of a state, or a clause's arguments. The x of `variable x:` and the n of
    /// `argument n:` come after the components.
    pub left: Vec<Expr>,
    pub right: Vec<Expr>,
    pub conditions: Vec<WrittenCondition>,
    pub explanation: Option<Span>,
}

impl Nested for ExprKind {
    fn parts(&self) -> &[Expr] {
        match self {
            ExprKind::Word(_, parts) | ExprKind::Build(_, parts) | ExprKind::Compute(_, parts) => {
                parts
            }
            ExprKind::Meta(_) | ExprKind::Any | ExprKind::Int(_) => &[],
        }
    }
}
