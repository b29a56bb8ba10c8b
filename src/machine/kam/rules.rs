//! The state and the transitions: `select` holds the conditions of the table, and `fire` its effects.

use super::{APPROXIMANT, BINDINGS_MADE, CODE, ENVIRONMENT, Rule, STACK};
use crate::machine::Metric::Length;
use crate::machine::store::{Closure, MAX_PLACES, Ref, Scopes, Stack, Target, next_reclaim};
use crate::machine::{End, Environment, Footprint, KindId, Machine, Metric, Options, PaneId};
use crate::syntax::build::Var;
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Input, NodeId, Shape, VarId, declared_shape, drawn_shape, esc_shape};

#[derive(Clone)]
pub(crate) struct Kam {
    pub(super) scopes: Scopes,
    pub(super) code: Closure,
    pub(super) stack: Stack<Closure>,
    /// Each `[x←c]`, by its β. A local environment is a list of places in it.
    pub(super) bindings: Stack<(Var, Closure)>,
    /// The number of bindings at which the unreachable ones are next given back.
    pub(super) reclaim_at: usize,
    /// The entries visited in reclaiming, ever.
    pub(super) reclaiming: u64,
}

/// A transition with the parts of the state that it works on.
#[derive(Clone, Copy)]
pub(super) enum Move {
    App { t: Closure, u: Closure },
    Beta { x: VarId, t: NodeId, c: Closure },
    Var { c: Closure },
    EndAtAbstraction,
    EndAtFreeVariable,
}

impl Kam {
    pub fn load(input: &Input, _: Options) -> Kam {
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

    #[inline(always)]
    pub(super) fn select(&self) -> Move {
        match self.scopes.code[self.code.node] {
            Shape::App(t, u) => Move::App { t: self.code.at(t), u: self.code.at(u) },
            Shape::Abs(x, t) => match self.stack.last() {
                Some(c) => Move::Beta { x, t, c },
                None => Move::EndAtAbstraction,
            },
            Shape::Var(x) => match self.scopes.lookup(self.code, x).entry() {
                Some(index) => Move::Var { c: self.bindings.get(index as usize).1 },
                None => Move::EndAtFreeVariable,
            },
            Shape::Sub(..) | esc_shape!() | declared_shape!() | drawn_shape!() => {
                unreachable!("the code is pure")
            }
        }
    }

    #[inline(always)]
    fn fire(&mut self, chosen: Move) -> Option<Rule> {
        match chosen {
            Move::App { t, u } => {
                self.stack.push(u);
                self.code = t;
                Some(Rule::App)
            }
            Move::Beta { x, t, c } => {
                if self.bindings.len() >= self.reclaim_at && !self.reclaim() {
                    return None;
                }
                self.stack.pop();
                let binding = self.bindings.push((self.scopes.bound_by(self.code, x), c));
                self.code = self.scopes.bind_new(self.code, t, Ref::to(Target::Entry(binding)));
                Some(Rule::Beta)
            }
            Move::Var { c } => {
                // The KAM renames nothing. The subscripts only keep the read-back's binders apart.
                self.code = self.scopes.copy(c);
                Some(Rule::Var)
            }
            Move::EndAtAbstraction | Move::EndAtFreeVariable => None,
        }
    }
}

impl Machine for Kam {
    #[inline(always)]
    fn step(&mut self) -> Option<KindId> {
        self.fire(self.select()).map(Rule::id)
    }

    fn end(&self) -> Option<End> {
        match self.select() {
            Move::Beta { .. } if self.bindings.len() >= MAX_PLACES => Some(End::TooLarge),
            Move::App { .. } | Move::Beta { .. } | Move::Var { .. } => None,
            Move::EndAtAbstraction | Move::EndAtFreeVariable => Some(End::Final),
        }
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

    fn environment(&self, pane: PaneId) -> Option<&dyn Environment> {
        (pane == ENVIRONMENT).then_some(self)
    }
}
