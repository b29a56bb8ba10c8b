//! A closure as a term of its own, under the entries that it needs.

use super::{Closure, Lens, Ref, Scopes};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Shape, Term};

#[derive(Clone, Copy)]
pub(crate) enum At {
    /// What lies inside this many of the entries.
    Under(usize),
    Closure(Lens),
}

impl Scopes {
    /// A closure or a variable, with each entry that `value` gives put around it by `bind`.
    pub fn shared(
        &self,
        inner: Result<Lens, Ref>,
        limit: usize,
        name: impl Fn(Ref) -> Var,
        value: impl Fn(u32) -> Option<Closure>,
        bind: impl Fn(At, Var, At) -> Shape<Var, At>,
    ) -> Option<Term> {
        let roots = match inner {
            Ok(lens) if self.code.size(lens.node()) > limit as u64 => return None,
            Ok(lens) => self.mentions_at(lens).collect(),
            Err(x) => x.entry().into_iter().collect(),
        };
        let needed = self.needed_of(roots, limit, &value)?;
        let part = |lens: Lens| self.part(lens, false, &name).map(At::Closure);
        build::grow(self.code.term.names(), At::Under(0), Extent::Whole(2 * limit), |at| match at {
            At::Closure(lens) => part(lens),
            At::Under(n) => {
                match (needed.get(n).and_then(|&index| Some((index, value(index)?))), inner) {
                    (Some((index, value)), _) => {
                        let x = name(Ref::to(super::Target::Entry(index)));
                        bind(At::Under(n + 1), x, At::Closure(self.lens(value))).into()
                    }
                    (None, Ok(lens)) => part(lens),
                    (None, Err(x)) => Part::from(Shape::Var(name(x))),
                }
            }
        })
    }
}
