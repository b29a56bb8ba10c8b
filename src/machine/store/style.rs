//! How the closures of a translated code are drawn.

use super::{Lens, Ref, Scopes};
use crate::syntax::build::{Part, Var};
use crate::syntax::{NodeId, Shape};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The variables from outside that a drawing has met, and what they have become.
pub(crate) type Met = RefCell<FxHashMap<Var, Ref>>;

#[derive(Clone, Copy, Default)]
pub(crate) struct Style<'a> {
    pub fold: bool,
    /// Set if the drawing is to be read as a λ-term, which has to look its variables up.
    pub lambda: Option<&'a Met>,
}

impl Style<'_> {
    /// Notes that `x` is drawn as `name`.
    pub fn named(self, x: Ref, name: Var) -> Var {
        self.lambda.inspect(|met| _ = met.borrow_mut().insert(name, x));
        name
    }

    /// The constructor at `lens`. For a λ-term, a name folds what its outermost constructor has become.
    pub fn part(self, scopes: &Scopes, lens: Lens, name: impl Fn(Ref) -> Var) -> Part<Lens> {
        let name = |x: Ref| self.named(x, name(x));
        let (code, node) = (&scopes.code, lens.node());
        if !self.fold || code.source.is_none() {
            let part = scopes.part(lens, self.fold, name);
            // A λ-term is read through the constructors that bind, so none of them may be folded.
            let is_value = matches!(part.shape, Shape::Abs(..));
            return Part {
                folded: part.folded.filter(|_| is_value || self.lambda.is_none()),
                ..part
            };
        }
        let is_bound = |binder: NodeId| lens.is_under(code, binder);
        let folded = match (self.lambda, code[node]) {
            (None, _) => code.translated_fold(node, is_bound),
            (_, Shape::Abs(..) | Shape::App(..) | Shape::Subtraction(..)) => {
                code.source_fold(node, is_bound).filter(|_| is_intact(scopes, lens))
            }
            _ => None,
        };
        Part { folded, ..scopes.part(lens, false, name) }
    }
}

/// Whether no application of the λ-term that `lens` stands for has been evaluated yet.
fn is_intact(scopes: &Scopes, lens: Lens) -> bool {
    let (code, mut pending) = (&scopes.code, vec![lens.node()]);
    for _ in 0..256 {
        let Some(node) = pending.pop() else { return true };
        match code[node] {
            Shape::App(t, u) => pending.extend([t, u]),
            Shape::Var(x) | Shape::Subtraction(x, ..) => {
                let content = code.binder(x).map(|binder| match code[binder] {
                    Shape::Cut(v, ..) | Shape::Sub(_, _, v) => v,
                    _ => binder,
                });
                let content = content.filter(|&t| !matches!(code[t], Shape::Abs(..)));
                if content.is_some() && scopes.outside(lens.at(node)).is_some() {
                    return false;
                }
                pending.extend(content);
            }
            _ => {}
        }
    }
    false
}
