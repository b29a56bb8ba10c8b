//! The λ-term that an ESC term or a positive term stands for, as far as a budget goes.

use crate::syntax::build::{self, Folded, Part, Var};
use crate::syntax::{Code, Hole, Shape, Term, declared_shape, drawn_shape};
use crate::text::Role;
use rustc_hash::FxHashMap;

/// So many constructors may be passed for each node of the budget.
const PASSES: usize = 16;
/// And about so many on the way to any one node, so that a large pane gives up as soon as a small one.
const MAX_WAY: usize = 20_000;

/// What binds a variable outside the described term.
pub(crate) enum Outer<A> {
    /// A cut or a substitution, of this.
    Value(A),
    /// This subtraction or dereliction.
    Binder(A),
}

#[derive(Clone, Copy)]
enum Place<A> {
    At(A),
    Var(Var),
}

/// What a variable stands for.
#[derive(Clone)]
enum Content<A> {
    Same(Place<A>),
    /// The function and the argument of a subtraction, and the defined name that they make.
    Applied(Var, A, Option<Folded>),
}

/// Carries out every cut and substitution of the term that `describe` gives, reads a subtraction
/// as an application, and drops boxes and derelictions. No two binders may have one variable.
pub(crate) fn unshared<A: Copy>(
    code: &Code,
    root: A,
    budget: usize,
    describe: impl Fn(A) -> Part<A>,
    outer: impl Fn(Var) -> Option<Outer<A>>,
) -> Term {
    let mut contents: FxHashMap<Var, Content<A>> = FxHashMap::default();
    let mut passes = 0..budget.saturating_add(16).saturating_mul(PASSES);
    build::sketch(code.term.names(), Place::At(root), budget, |mut place| {
        let mut role = None;
        for _ in passes.by_ref().take(budget.saturating_add(MAX_WAY)) {
            place = match place {
                Place::At(at) => {
                    let part = describe(at);
                    role = role.or(part.role.filter(|&role| role == Role::Focus));
                    match (binding(&part), part.shape) {
                        (Some((x, content, t)), _) => {
                            contents.insert(x, content);
                            Place::At(t)
                        }
                        (None, Shape::Bang(t)) => Place::At(t),
                        (None, Shape::Var(x)) => Place::Var(x),
                        (None, _) => return Part { role, lead: None, ..part.map(Place::At) },
                    }
                }
                Place::Var(x) => match contents.get(&x).cloned().or_else(|| match outer(x)? {
                    Outer::Value(v) => Some(Content::Same(Place::At(v))),
                    Outer::Binder(binder) => Some(binding(&describe(binder))?.1),
                }) {
                    Some(Content::Same(place)) => place,
                    Some(Content::Applied(m, v, folded)) => {
                        let application = Shape::App(Place::Var(m), Place::At(v));
                        return Part { role, folded, ..application.into() };
                    }
                    None => return Part { role, ..Shape::Var(x).into() },
                },
            };
        }
        Part::hole(Hole::Elided)
    })
}

/// The variable that a constructor gives a content, that content, and the variable's scope.
fn binding<A: Copy>(part: &Part<A>) -> Option<(Var, Content<A>, A)> {
    match part.shape {
        Shape::Cut(v, x, t) | Shape::Sub(t, x, v) => Some((x, Content::Same(Place::At(v)), t)),
        Shape::Dereliction(e, x, t) => Some((x, Content::Same(Place::Var(e)), t)),
        Shape::Subtraction(m, v, x, t) => Some((x, Content::Applied(m, v, part.folded.clone()), t)),
        Shape::Var(_)
        | Shape::Abs(..)
        | Shape::App(..)
        | Shape::Bang(_)
        | declared_shape!()
        | drawn_shape!() => None,
    }
}
