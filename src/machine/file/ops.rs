//! What a table is compiled to: instructions over numbered slots.

use super::cell::Tag;
use super::table::{ConstructorId, FunctionId, MetaId, Order};
use crate::syntax::{Name, Span};

/// A place in a routine's frame. Its arguments come first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slot(pub u32);

/// A place in `Program::ops`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Target(pub u32);

/// As an `otherwise`: having no value here is a fault.
pub(super) const FAULT: Target = Target(u32::MAX);

/// An instruction puts its result in `to`. Where its test fails, it goes to `otherwise`.
#[rustfmt::skip]
pub(super) enum Op {
    /// Goes by the constructor of `of`, and puts its fields in three slots from `fields` on.
    Switch { of: Slot, fields: Slot, arms: Box<[(Tag, Target)]>, otherwise: Target },
    Equal { a: Slot, b: Slot, otherwise: Target },
    Order { a: Slot, b: Slot, order: Order, otherwise: Target },
    /// `x ∈ fv(t)`
    Free { x: Slot, t: Slot, otherwise: Target },
    Lookup { to: Slot, of: Slot, key: Slot, otherwise: Target },
    Call { to: Slot, function: FunctionId, arguments: Box<[Slot]>, otherwise: Target },
    /// A cell of the first `arity` of `fields`, which may hold any values.
    Make { to: Slot, tag: Tag, fields: [Slot; 3], arity: u8 },
    Cons { to: Slot, entry: Slot, list: Slot },
    App { to: Slot, t: Slot, u: Slot },
    Abs { to: Slot, x: Slot, t: Slot },
    Int { to: Slot, n: i64 },
    Add { to: Slot, a: Slot, b: Slot, subtracts: bool },
    Update { to: Slot, map: Slot, key: Slot, value: Slot },
    Substitute { to: Slot, t: Slot, x: Slot, u: Slot },
    Copy { to: Slot, t: Slot },
    /// A new variable, named like the one in `like`, or else by this one of `Program::names`.
    Fresh { to: Slot, name: u32, like: Option<Slot> },
    Jump(Target),
    /// Ends a function.
    Return(Slot),
    /// Ends any other routine. `Program::step` and `Probe` say what their `outcome` is.
    Done { outcome: u32, values: Box<[Slot]> },
    /// No rule or clause applies.
    Fail,
}

/// Where an instruction comes from: the name of its entry, and the part of that which it computes.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub entry: Span,
    pub part: Span,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Routine {
    pub start: Target,
    pub slots: u32,
}

/// One transition on its own, which says how far it gets. It ends with the number of components
/// and conditions that hold, and the values of the metavariables bound by then.
pub(super) struct Probe {
    pub routine: Routine,
    pub metas: Vec<MetaId>,
    /// For each component, a routine that fails unless that one matches.
    pub components: Vec<Routine>,
}

#[derive(Default)]
pub(super) struct Program {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub functions: Vec<Routine>,
    pub start: Routine,
    /// It ends with the kind of the transition, and the new state.
    pub step: Routine,
    pub finals: Routine,
    pub means: Routine,
    /// These two take the state, and then the variable or the number that is asked about.
    pub variable: Routine,
    pub argument: Routine,
    pub probes: Vec<Probe>,
    /// The file's constructors, in the order of their tags.
    pub constructors: Vec<ConstructorId>,
    /// The names of fresh variables.
    pub names: Vec<Name>,
}

impl Slot {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Target {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Op {
    pub fn targets(&mut self) -> Vec<&mut Target> {
        match self {
            Op::Switch { arms, otherwise, .. } => {
                arms.iter_mut().map(|arm| &mut arm.1).chain([otherwise]).collect()
            }
            Op::Equal { otherwise, .. }
            | Op::Order { otherwise, .. }
            | Op::Free { otherwise, .. }
            | Op::Lookup { otherwise, .. }
            | Op::Call { otherwise, .. }
            | Op::Jump(otherwise) => vec![otherwise],
            _ => Vec::new(),
        }
    }

    /// The values that a fault here should show.
    pub fn operands(&self) -> Vec<Slot> {
        match *self {
            Op::Equal { a, b, .. } | Op::Order { a, b, .. } | Op::Add { a, b, .. } => vec![a, b],
            Op::Free { x, t, .. } | Op::Abs { x, t, .. } => vec![x, t],
            Op::App { t, u, .. } => vec![t, u],
            Op::Lookup { of, key, .. } => vec![of, key],
            Op::Call { ref arguments, .. } => arguments.to_vec(),
            Op::Cons { entry, list, .. } => vec![entry, list],
            Op::Update { map, key, value, .. } => vec![map, key, value],
            Op::Substitute { t, x, u, .. } => vec![t, x, u],
            Op::Copy { t, .. } => vec![t],
            _ => Vec::new(),
        }
    }
}
