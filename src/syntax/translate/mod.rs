//! Translations between the languages of the four papers.

mod folds;
mod linear;
mod positive;
mod unshared;

pub(crate) use linear::{from_esc, to_esc, with_lambda_names};
pub(crate) use positive::{is_positive, to_positive};
pub(crate) use unshared::{Outer, unshared};

use super::build::{self, Part};
use super::{Shape, Term};
use std::borrow::Cow;

/// Writes each `t[x←u]` as `(λx.t) u`.
pub(crate) fn without_substitutions(term: &Term) -> Term {
    build::whole(term.names(), (Term::ROOT, false), |(node, as_function)| match term[node] {
        Shape::Sub(t, x, _) if as_function => Shape::Abs(x.into(), (t, false)).into(),
        Shape::Sub(_, _, u) => {
            Part { origin: term.origin(node), ..Shape::App((node, true), (u, false)).into() }
        }
        _ => term.part(node).map(|child| (child, false)),
    })
}

/// `without_substitutions`, which copies no term that has none.
fn pure(term: &Term) -> Cow<'_, Term> {
    match term.has_substitutions() {
        true => Cow::Owned(without_substitutions(term)),
        false => Cow::Borrowed(term),
    }
}
