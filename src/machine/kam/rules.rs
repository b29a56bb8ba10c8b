//! The state and the three transitions.

use super::{APPROXIMANT, BINDINGS_MADE, CODE, ENVIRONMENT, Rule, STACK, spec};
use crate::machine::Metric::Length;
use crate::machine::store::{Closure, MAX_PLACES, Ref, Scopes, Stack, Target, next_reclaim};
use crate::machine::{Compiled, End, Footprint, KindId, Machine, Metric, Options, Spec};
use crate::syntax::build::Var;
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Input, NodeId, Shape};

#[derive(Clone)]
pub(crate) struct Kam {
    pub(super) scopes: Scopes,
    pub(super) code: Closure,
    pub(super) stack: Stack<Closure>,
    /// Each `[x←c]`, by its β. A local environment is a list of places in it.
    pub(super) bindings: Stack<(Var, Closure)>,
    pub(super) reclaim_at: usize,
    /// The entries visited in reclaiming, ever.
    pub(super) reclaiming: u64,
}

impl Kam {
    /// e(x), if the code is a bound variable x.
    #[inline]
    pub(super) fn binding(&self) -> Option<(Var, Closure)> {
        let x = self.scopes.code[self.code.node].occurrence()?;
        self.scopes.lookup(self.code, x).entry().map(|index| self.bindings.get(index as usize))
    }
}

impl Compiled for Kam {
    fn spec() -> Spec {
        spec()
    }

    fn load(input: &Input, _: Options) -> Kam {
        let scopes = Scopes::new(input.variant(without_substitutions(input.term())));
        let (stack, bindings) = Default::default();
        Kam {
            scopes,
            code: Closure::ROOT,
            stack,
            bindings,
            reclaim_at: next_reclaim(0, 0),
            reclaiming: 0,
        }
    }
}

impl Machine for Kam {
    #[inline(always)]
    fn step(&mut self) -> Option<KindId> {
        let rule = match self.scopes.code[self.code.node] {
            Shape::App(t, u) => {
                self.stack.push(self.code.at(u));
                self.code = self.code.at(t);
                Rule::App
            }
            Shape::Abs(x, t) => {
                if self.bindings.len() >= self.reclaim_at && !self.reclaim() {
                    return None;
                }
                let binding =
                    self.bindings.push((self.scopes.bound_by(self.code, x), self.stack.pop()?));
                self.code = self.scopes.bind_new(self.code, t, Ref::to(Target::Entry(binding)));
                Rule::Beta
            }
            _ => {
                // The KAM renames nothing. The subscripts only keep the read-back's binders apart.
                self.code = self.scopes.copy(self.binding()?.1);
                Rule::Var
            }
        };
        Some(rule.id())
    }

    fn end(&self) -> Option<End> {
        let ended = match self.scopes.code[self.code.node] {
            Shape::App(..) => false,
            Shape::Abs(..) if self.bindings.len() >= MAX_PLACES => return Some(End::TooLarge),
            Shape::Abs(..) => self.stack.is_empty(),
            _ => self.binding().is_none(),
        };
        ended.then_some(End::Final)
    }

    #[inline]
    fn metric(&self, metric: Metric) -> u64 {
        let (facts, stack) = (self.scopes.code.facts(self.code.node), self.stack.len() as u64);
        match metric {
            Length(CODE) => facts.size.into(),
            Length(ENVIRONMENT) => facts.depth.into(),
            Length(STACK) => stack,
            Length(APPROXIMANT) => self.end().is_some().into(),
            BINDINGS_MADE => self.bindings.len() as u64,
            _ => stack + self.bindings.len() as u64,
        }
    }

    #[inline]
    fn focus(&self) -> Option<NodeId> {
        self.scopes.place(self.code)
    }

    #[inline]
    fn effort(&self) -> u64 {
        self.reclaiming
    }

    fn footprint(&self) -> Footprint {
        self.scopes.footprint() + self.stack.footprint() + self.bindings.footprint()
    }
}
