//! The state and the transitions of both POMs.
//!
//! The Natural POM's code `O⟨t{x←z}⟩` is stored as the slice `t[x←·]` under `O⟨z⟩`, and drawn
//! merged. So its renaming takes no time here, and `work` counts what it visits in the paper.

use super::sites::{Outermost, Site, body, sites};
use super::{CODE, Rule, SLICES, WORK, environment};
use crate::machine::Metric::{Length, Size};
use crate::machine::store::{Closure, Closures, Operand, Ref, Scopes, Target};
use crate::machine::{End, Environment, Footprint, KindId, Machine, Metric, Options, PaneId};
use crate::syntax::translate::{is_positive, to_positive};
use crate::syntax::{Input, NodeId, Shape};
use std::sync::Arc;

/// A slice `t[x←·]` and an entry `[x←b]` are each the closure of their `t[x←b]`.
#[derive(Clone)]
pub(crate) struct Pom {
    /// The Sliced POM, or else the Natural POM.
    pub(super) is_sliced: bool,
    pub(super) scopes: Scopes,
    sites: Arc<[Site]>,
    pub(super) slices: Closures,
    pub(super) active: Closure,
    /// After an e: the copy that stands in place of y in the active `t[x←y z]`.
    pub(super) copied: Option<Closure>,
    pub(super) environment: Closures,
    /// The nodes that the slices would add to the active code if they were merged into it.
    sliced_off: u64,
    work: u64,
}

/// A transition with the parts of the state that it works on.
#[derive(Clone, Copy)]
pub(super) enum Move {
    Sea1 { t: NodeId },
    Sea2 { t: NodeId, y: Ref },
    E { y: Ref, a: Closure },
    M { t: NodeId, function: Closure, w: Ref },
    Sea3 { z: Ref, slice: Closure },
    End { z: Ref },
}

impl Pom {
    #[inline(always)]
    pub(super) fn select(&self) -> Move {
        let (active, t) = (self.active, body(self.active.node));
        match (self.site(active).outermost, &self.copied) {
            (Outermost::Call { w, .. }, Some(copy)) => {
                Move::M { t, function: copy.by_fields(), w: self.read(w) }
            }
            (Outermost::Call { y, .. }, None) => {
                let y = self.read(y);
                let Some(index) = y.entry() else { return Move::Sea2 { t, y } };
                let entry = self.environment.get(index as usize);
                match self.site(entry).outermost {
                    Outermost::Value { function } => Move::E { y, a: entry.at(function) },
                    _ => Move::Sea2 { t, y },
                }
            }
            (Outermost::Redex { function, w }, _) => {
                Move::M { t, function: active.at(function), w: self.read(w) }
            }
            (Outermost::Value { .. }, _) => Move::Sea1 { t },
            (Outermost::Variable { z }, _) => match (self.read(z), self.slices.last()) {
                (z, Some(slice)) => Move::Sea3 { z, slice },
                (z, None) => Move::End { z },
            },
        }
    }

    /// What a variable of the active bite, or the active variable, has become.
    #[inline(always)]
    fn read(&self, x: Operand) -> Ref {
        self.scopes.read(self.active.env, self.site(self.active).depth, x)
    }

    #[inline]
    fn site(&self, closure: Closure) -> Site {
        self.sites[closure.node.index()]
    }

    #[inline(always)]
    fn fire(&mut self, chosen: Move) -> Option<Rule> {
        match chosen {
            Move::Sea1 { t } | Move::Sea2 { t, .. } => {
                let entry = Ref::to(Target::Entry(self.environment.push(self.active)));
                self.active = self.scopes.bind_new(self.active, t, entry);
                Some(if matches!(chosen, Move::Sea1 { .. }) { Rule::Sea1 } else { Rule::Sea2 })
            }
            Move::E { a, .. } => {
                self.copied = Some(self.scopes.copy(a));
                Some(Rule::E)
            }
            Move::M { t, function, w } => {
                let (u, rest) = (body(function.node), u64::from(self.site(self.active).rest));
                let merged = if self.is_sliced { 0 } else { rest + self.sliced_off };
                self.work = self.work.saturating_add(self.scopes.code.size(u) + merged);
                if self.is_sliced || rest > 1 || !self.merges_to_nothing(t) {
                    self.sliced_off += rest - 1;
                    self.slices.push(self.active);
                }
                (self.active, self.copied) = (self.scopes.bind(function, u, w), None);
                Some(if self.is_sliced { Rule::M } else { Rule::NaturalM })
            }
            Move::Sea3 { z, slice } => {
                let rest = u64::from(self.site(slice).rest);
                self.slices.pop();
                self.sliced_off -= rest - 1;
                self.work += if self.is_sliced { rest } else { 0 };
                self.active = self.scopes.bind(slice, body(slice.node), z);
                Some(Rule::Sea3)
            }
            Move::End { .. } => None,
        }
    }

    /// Whether the active `t[x←·]` leaves no trace once merged: t is x, or is a variable that the
    /// slice below would drop. Leaving these out lets a loop run in constant space.
    #[inline]
    fn merges_to_nothing(&self, t: NodeId) -> bool {
        let code = &self.scopes.code;
        let Shape::Var(z) = code[t] else { return false };
        matches!(code[self.active.node], Shape::Sub(_, x, _) if x == z)
            || self.slices.last().is_some_and(|slice: Closure| self.site(slice).rest == 1)
    }

    /// The b of `t[x←b]`. A variable has none, and stands for itself.
    #[inline]
    pub(super) fn bite(&self, substitution: Closure) -> Closure {
        match self.scopes.code[substitution.node] {
            Shape::Sub(_, _, bite) => substitution.at(bite),
            _ => substitution,
        }
    }
}

impl Pom {
    pub const NODE_BYTES: usize = 320;

    pub fn sliced(input: &Input, options: Options) -> Pom {
        Pom { is_sliced: true, ..Pom::natural(input, options) }
    }

    pub fn natural(input: &Input, _: Options) -> Pom {
        let code = if is_positive(input.term()) {
            input.variant(input.term().clone())
        } else {
            input.translation(to_positive(input.term()))
        };
        let (sites, scopes) = (sites(&code), Scopes::new(code));
        let (slices, environment) = Default::default();
        Pom {
            is_sliced: false,
            scopes,
            sites,
            slices,
            active: Closure::ROOT,
            copied: None,
            environment,
            sliced_off: 0,
            work: 0,
        }
    }
}

impl Machine for Pom {
    #[inline(always)]
    fn step(&mut self) -> Option<KindId> {
        let rule = self.fire(self.select())?;
        while !self.is_sliced
            && let Outermost::Variable { .. } = self.site(self.active).outermost
            && let merge @ Move::Sea3 { .. } = self.select()
        {
            self.fire(merge);
        }
        Some(rule.id())
    }

    fn end(&self) -> Option<End> {
        matches!(self.select(), Move::End { .. }).then_some(End::Final)
    }

    #[inline]
    fn metric(&self, metric: Metric) -> u64 {
        let size = |closure: Closure| self.scopes.code.size(closure.node);
        let entries = self.environment.len() as u64;
        match metric {
            Length(CODE) => {
                size(self.active)
                    + self.copied.map_or(0, |a| size(a) - 1)
                    + if self.is_sliced { 0 } else { self.sliced_off }
            }
            Length(SLICES) if self.is_sliced => self.slices.len() as u64,
            Length(_) => entries,
            Size => entries + self.slices.len() as u64,
            WORK => self.work,
            Metric::Own(_) => 0,
        }
    }

    #[inline]
    fn focus(&self) -> Option<NodeId> {
        self.scopes.place(self.copied.unwrap_or(self.active))
    }

    fn footprint(&self) -> Footprint {
        self.scopes.footprint() + self.slices.footprint() + self.environment.footprint()
    }

    fn environment(&self, pane: PaneId) -> Option<&dyn Environment> {
        (pane == environment(self.is_sliced)).then_some(self)
    }
}
