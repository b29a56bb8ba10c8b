//! Frames, stacks and labelled environments.

use super::frame::Frame;
use super::normals::Normals;
use crate::machine::store::{Closure, Link, Ref, Scopes, Stack, Target};
use crate::machine::{Counts, Footprint};
use crate::syntax::build::Var;
use std::fmt;

#[derive(Clone)]
pub(crate) struct Mam {
    pub(super) scopes: Scopes,
    pub(super) environment: Stack<Binding>,
    /// The variable of each abstraction that c2 has gone under.
    pub(super) bound: Stack<Var>,
    /// The machine's own, then the Checking AM's.
    pub(super) cores: [Core; 2],
    pub(super) checking: Option<Checking>,
    /// The Checking AM's transitions, in all and by kind.
    pub(super) checker_steps: u64,
    pub(super) checker_counts: Counts,
    /// The nodes that the paper's copies and renamings visit. Here they take constant time.
    pub(super) visited: u64,
    /// The Maximal MAM, or else the Useful MAM.
    pub(super) is_maximal: bool,
    pub(super) as_printed: bool,
}

/// All of a state but its environment.
#[derive(Clone)]
pub(super) struct Core {
    pub frame: Frame,
    pub code: Phase,
    /// The stack π starts at `base`. Below it lie the stacks of the frame's items.
    pub arguments: Stack<Closure>,
    pub base: u32,
    pub normal: Normals,
    /// The height of the frame's outermost erasing item.
    pub erasing: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Phase {
    /// ▼
    Evaluating(Closure),
    /// ▲
    Backtracking(NormalId),
}

#[derive(Clone, Copy)]
pub(super) enum FrameItem {
    /// `x`, and the length of the environment when it was pushed
    Binder { bound: u32, entries: u32 },
    /// `t◊π`, with π from `base` to `end`
    Neutral { t: NormalId, base: u32, end: u32 },
    /// `λx.t◆π`
    Erasing { function: Closure, base: u32, end: u32 },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NormalId(pub u32);

/// A term that backtracking has put together.
#[derive(Clone, Copy)]
pub(super) struct Normal {
    pub shape: NormalShape,
    pub size: u32,
}

#[derive(Clone, Copy)]
pub(super) enum NormalShape {
    Var(Ref),
    /// The entries of the environment from `from` to `to` were made under it, and may mention it.
    Abs {
        bound: u32,
        body: NormalId,
        from: u32,
        to: u32,
    },
    App(NormalId, NormalId),
}

/// `[x←u]ˡ`
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub x: Var,
    pub label: Label,
    pub u: Closure,
}

/// `abs`, `neu` or `(red,n)`, in four bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Label(u32);

/// A run of the Checking AM: what to forget afterwards, and its output once it has one.
#[derive(Clone, Copy)]
pub(super) struct Checking {
    pub links: Link,
    pub bound: usize,
    pub output: Option<Label>,
}

impl Label {
    pub const ABS: Label = Label(0);
    pub const NEU: Label = Label(u32::MAX);
    pub const RED_1: Label = Label(1);
    pub const RED_2: Label = Label(2);

    #[inline]
    pub fn is_red(self) -> bool {
        self != Label::ABS && self != Label::NEU
    }

    /// From `(red,n)` to `(red,n+1)`.
    pub fn further(self) -> Label {
        Label(self.0 + 1)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Label::ABS => f.write_str("abs"),
            Label::NEU => f.write_str("neu"),
            Label(n) => write!(f, "(red,{n})"),
        }
    }
}

impl Core {
    pub fn new() -> Core {
        let (frame, arguments, normal) = Default::default();
        Core {
            frame,
            code: Phase::Evaluating(Closure::ROOT),
            arguments,
            base: 0,
            normal,
            erasing: None,
        }
    }

    #[inline]
    pub fn restart(&mut self, code: Closure) {
        self.frame.clear();
        self.arguments.truncate(0);
        self.normal.clear();
        (self.code, self.base, self.erasing) = (Phase::Evaluating(code), 0, None);
    }

    /// The top of π.
    #[inline]
    pub fn argument(&self) -> Option<Closure> {
        if self.arguments.len() > self.base as usize { self.arguments.last() } else { None }
    }

    /// Takes the top of π off, and leaves the rest to a frame item. Returns the rest's bounds.
    #[inline]
    pub fn suspend(&mut self) -> (u32, u32) {
        self.arguments.pop();
        let end = self.arguments.len() as u32;
        (std::mem::replace(&mut self.base, end), end)
    }

    #[inline]
    pub fn backtrack(&mut self, shape: NormalShape) {
        self.code = Phase::Backtracking(self.normal.push(shape));
    }

    #[inline]
    pub fn normal(&self, id: NormalId) -> Normal {
        self.normal.get(id)
    }

    pub fn footprint(&self) -> Footprint {
        self.frame.footprint() + self.arguments.footprint() + self.normal.footprint()
    }
}

impl Mam {
    /// The Checking AM's core while it runs, else the machine's.
    #[inline]
    pub(super) fn shown(&self) -> &Core {
        &self.cores[usize::from(self.checking.is_some())]
    }

    /// E(x)
    #[inline]
    pub(super) fn binding(&self, x: Ref) -> Option<Binding> {
        x.entry().map(|index| self.environment.get(index as usize))
    }

    #[inline]
    pub(super) fn name(&self, x: Ref) -> Var {
        match x.target() {
            Target::Entry(index) => self.environment.get(index as usize).x,
            Target::Bound(index) => self.bound.get(index as usize),
            Target::Free(x) => x.into(),
        }
    }
}
