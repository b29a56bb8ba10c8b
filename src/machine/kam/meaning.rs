//! A state as a term: the code applied to the stack, with the environments unfolded or shared.

use super::rules::Kam;
use crate::calculus::{Step, beta};
use crate::machine::store::{Closure, Lens, Ref, Target};
use crate::machine::{Machine, Meaning};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Code, Hole, Shape, Term};

#[derive(Clone, Copy)]
enum At {
    Closure(Lens),
    /// The code, applied to the stack from this height up.
    Spine(usize),
    /// What lies inside this many of the shared bindings.
    Shared(usize),
}

impl Meaning for Kam {
    fn code(&self) -> &Code {
        &self.scopes.code
    }

    fn read_back(&self, extent: Extent, fold: bool) -> Option<Term> {
        // A sketch gives up on long chains of variables that stand for variables.
        let patience = if let Extent::Sketch(budget) = extent { 50 * budget } else { usize::MAX };
        self.decode(At::Shared(0), extent, None, fold, patience)
    }

    fn strategy<'a>(&self, code: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a> {
        Box::new(beta::weak_head(&code.term).into_iter())
    }

    fn answer(&self, limit: usize) -> Option<Term> {
        self.end().filter(|_| self.stack.len() <= limit)?;
        let used =
            self.stack.iter().chain([self.code]).flat_map(|closure| self.scopes.mentions(closure));
        let needed = self
            .scopes
            .needed(used.collect(), limit, |index| self.bindings.get(index as usize).1)?;
        self.decode(At::Shared(0), Extent::Whole(limit), Some(&needed), false, usize::MAX)
    }
}

impl Kam {
    pub(super) fn name(&self, x: Ref) -> Var {
        match x.target() {
            Target::Entry(index) | Target::Bound(index) => self.bindings.get(index as usize).0,
            Target::Free(x) => x.into(),
        }
    }

    /// A closure as a term, unless that takes more than `patience` look-ups.
    pub(super) fn unfolded(
        &self,
        closure: Closure,
        extent: Extent,
        patience: usize,
    ) -> Option<Term> {
        let term =
            self.decode(At::Closure(self.scopes.lens(closure)), extent, None, false, patience)?;
        term.ids().all(|node| !matches!(term[node], Shape::Hole(_))).then_some(term)
    }

    /// With `shared`, those bindings become explicit substitutions; without, all are unfolded.
    fn decode(
        &self,
        root: At,
        extent: Extent,
        shared: Option<&[u32]>,
        fold: bool,
        mut patience: usize,
    ) -> Option<Term> {
        let closure = |closure: Closure| At::Closure(self.scopes.lens(closure));
        build::grow(self.scopes.code.term.names(), root, extent, |mut at| {
            loop {
                at = match at {
                    At::Shared(n) => match shared.and_then(|shared| shared.get(n)) {
                        Some(&index) => {
                            let (x, value) = self.bindings.get(index as usize);
                            return Shape::Sub(At::Shared(n + 1), x, closure(value)).into();
                        }
                        None => At::Spine(0),
                    },
                    At::Spine(height) if height == self.stack.len() => closure(self.code),
                    At::Spine(height) => {
                        return Shape::App(At::Spine(height + 1), closure(self.stack.get(height)))
                            .into();
                    }
                    At::Closure(lens) => match self
                        .scopes
                        .outside(lens)
                        .and_then(Ref::entry)
                        .filter(|_| shared.is_none())
                    {
                        Some(_) if patience == 0 => return Part::hole(Hole::Elided),
                        Some(index) => {
                            patience -= 1;
                            closure(self.bindings.get(index as usize).1)
                        }
                        None => {
                            return self.scopes.part(lens, fold, |x| self.name(x)).map(At::Closure);
                        }
                    },
                };
            }
        })
    }
}
