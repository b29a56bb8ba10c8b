//! The parts of a state as terms: the code, plugged into the stack and then into the frame.

use super::state::{Core, FrameItem, Mam, NormalId, NormalShape, Phase};
use crate::machine::store::{Closure, Lens};
use crate::syntax::build::{self, Extent, Part};
use crate::syntax::{Hole, Shape, Term};
use crate::text::Role;

#[derive(Clone, Copy)]
pub(super) enum At {
    Closure(Lens),
    Normal(NormalId),
    /// The frame from this height inwards.
    Frame(u32),
    /// What the item at `height` applies to its arguments, with those from `lowest` up.
    Spine {
        height: u32,
        lowest: u32,
    },
    /// The same as `Frame`, with the items below left out.
    Window(u32),
    Code,
    Hole(Hole),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// As stored, with a hole for the code.
    Context,
    /// With the environment unfolded, and □ for all that is not settled.
    Approximant,
    /// With the environment unfolded, allowing capture.
    ReadBack,
}

#[derive(Clone, Copy)]
pub(super) struct Drawing<'a> {
    pub mam: &'a Mam,
    pub core: &'a Core,
    pub style: Style,
    pub fold: bool,
    pub extent: Extent,
}

impl Drawing<'_> {
    pub fn term(&self, root: At) -> Option<Term> {
        // Folding the whole of a term would hide what the machine is about to do with it.
        let mut first = matches!(root, At::Code);
        build::grow(self.mam.scopes.code.term.names(), root, self.extent, |at| {
            let part = self.part(at);
            if std::mem::take(&mut first) { Part { folded: None, ..part } } else { part }
        })
    }

    /// The whole state, or as much of it around the code as the extent allows.
    pub fn state(&self) -> Option<Term> {
        match self.innermost().saturating_sub(self.reach()) {
            0 => self.term(At::Frame(0)),
            height => self.term(At::Window(height)),
        }
    }

    pub fn closure(&self, closure: Closure) -> At {
        At::Closure(self.mam.scopes.lens(closure))
    }

    pub fn part(&self, at: At) -> Part<At> {
        let (mam, core) = (self.mam, self.core);
        let unfolded = |x| {
            mam.binding(x)
                .filter(|_| self.style != Style::Context)
                .map(|entry| self.closure(entry.u))
        };
        match at {
            // An entry is never a variable, so this recursion is one level deep.
            At::Closure(lens) => match mam.scopes.outside(lens).and_then(unfolded) {
                Some(value) => self.part(value),
                None => mam.scopes.part(lens, self.fold, |x| mam.name(x)).map(At::Closure),
            },
            At::Normal(id) => match core.normal(id).shape {
                NormalShape::Var(x) => {
                    unfolded(x).map_or(Shape::Var(mam.name(x)).into(), |value| self.part(value))
                }
                NormalShape::Abs { bound, body, .. } => {
                    Shape::Abs(mam.bound.get(bound as usize), At::Normal(body)).into()
                }
                NormalShape::App(t, u) => Shape::App(At::Normal(t), At::Normal(u)).into(),
            },
            At::Code => self.part(match core.code {
                Phase::Evaluating(code) => self.closure(code),
                Phase::Backtracking(code) => At::Normal(code),
            }),
            At::Hole(hole) => Part::hole(hole),
            At::Window(height) => Part::from(Shape::Window(At::Frame(height))).leading(0),
            At::Frame(height) => self.frame(height),
            At::Spine { height, lowest } => self.spine(height, lowest),
        }
    }

    fn frame(&self, height: u32) -> Part<At> {
        let settled =
            matches!(self.core.code, Phase::Backtracking(_)) && self.core.erasing.is_none();
        if self.style == Style::Approximant && height == self.innermost() && !settled {
            return Part::hole(Hole::Unsettled);
        }
        if let Some(FrameItem::Binder { bound, .. }) = self.item(height) {
            return Part::from(Shape::Abs(
                self.mam.bound.get(bound as usize),
                At::Frame(height + 1),
            ))
            .leading(0);
        }
        let (base, end) = self.arguments(height);
        match end.saturating_sub(self.reach()) {
            lowest if lowest > base => {
                Part::from(Shape::App(At::Spine { height, lowest }, At::Hole(Hole::Elided)))
                    .leading(0)
            }
            _ => self.spine(height, base),
        }
    }

    fn spine(&self, height: u32, lowest: u32) -> Part<At> {
        if lowest < self.arguments(height).1 {
            let argument = match self.style {
                Style::Approximant => At::Hole(Hole::Unsettled),
                _ => self.closure(self.core.arguments.get(lowest as usize)),
            };
            return Part::from(Shape::App(At::Spine { height, lowest: lowest + 1 }, argument))
                .leading(0);
        }
        let function = match (self.item(height), self.style) {
            (Some(FrameItem::Neutral { t, .. }), _) => At::Normal(t),
            (Some(FrameItem::Erasing { function, .. }), _) => self.closure(function),
            (_, Style::Context) => return Part::hole(Hole::Context),
            (_, Style::Approximant) => return self.part(At::Code),
            (_, Style::ReadBack) => return self.part(At::Code).marked(Role::Focus),
        };
        Part::from(Shape::App(function, At::Frame(height + 1))).leading(1)
    }

    fn item(&self, height: u32) -> Option<FrameItem> {
        ((height as usize) < self.core.frame.len()).then(|| self.core.frame.get(height as usize))
    }

    fn arguments(&self, height: u32) -> (u32, u32) {
        match self.item(height) {
            Some(FrameItem::Neutral { base, end, .. } | FrameItem::Erasing { base, end, .. }) => {
                (base, end)
            }
            _ => (self.core.base, self.core.arguments.len() as u32),
        }
    }

    /// The height at which the drawing of the frame ends.
    fn innermost(&self) -> u32 {
        self.core
            .erasing
            .filter(|_| self.style == Style::Approximant)
            .unwrap_or(self.core.frame.len() as u32)
    }

    /// How many items of the frame, and arguments of an item, are drawn.
    fn reach(&self) -> u32 {
        match self.extent {
            Extent::Whole(_) => u32::MAX,
            Extent::Sketch(budget) => (budget / 3 + 2) as u32,
        }
    }
}
