//! What a table is compiled to: instructions over numbered slots.

use super::heap::Tag;
use crate::syntax::{Name, Span};

/// A place in a routine's frame. Its arguments come first.
pub(super) type Slot = u32;
/// A place in `Program::ops`.
pub(super) type Target = u32;

/// As an `otherwise`: having no value here is a fault.
pub(super) const FAULT: Target = Target::MAX;

pub(super) enum Op {
    /// Goes by the constructor of `of`, and puts its fields in three slots from `fields` on.
    Switch {
        of: Slot,
        fields: Slot,
        arms: Box<[(Tag, Target)]>,
        otherwise: Target,
    },
    Equal {
        a: Slot,
        b: Slot,
        otherwise: Target,
    },
    Order {
        a: Slot,
        b: Slot,
        when: [bool; 3],
        otherwise: Target,
    },
    Free {
        x: Slot,
        t: Slot,
        otherwise: Target,
    },
    Lookup {
        to: Slot,
        of: Slot,
        key: Slot,
        otherwise: Target,
    },
    Call {
        to: Slot,
        routine: u32,
        arguments: Box<[Slot]>,
        otherwise: Target,
    },
    Make {
        to: Slot,
        tag: Tag,
        fields: [Slot; 3],
        arity: u8,
    },
    Cons {
        to: Slot,
        entry: Slot,
        list: Slot,
    },
    /// An application or an abstraction.
    Term {
        to: Slot,
        tag: Tag,
        a: Slot,
        b: Slot,
    },
    Int {
        to: Slot,
        n: i64,
    },
    Add {
        to: Slot,
        a: Slot,
        b: Slot,
        subtracts: bool,
    },
    Update {
        to: Slot,
        map: Slot,
        key: Slot,
        value: Slot,
    },
    Substitute {
        to: Slot,
        t: Slot,
        x: Slot,
        u: Slot,
    },
    Copy {
        to: Slot,
        t: Slot,
    },
    /// A new variable, named like the one in `like`, or else by this one of `Program::names`.
    Fresh {
        to: Slot,
        name: u32,
        like: Option<Slot>,
    },
    Jump(Target),
    /// Ends a function.
    Return(Slot),
    /// Ends any other routine, with a number that says how.
    Done {
        label: u32,
        values: Box<[Slot]>,
    },
    /// No rule or clause applies.
    Fail,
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
    pub metas: Vec<String>,
}

#[derive(Default)]
pub(super) struct Program {
    pub ops: Vec<Op>,
    /// For each instruction, the name of its entry and the part of that which it computes.
    pub sites: Vec<(Span, Span)>,
    pub functions: Vec<Routine>,
    pub start: Routine,
    /// It ends with the kind of the transition, and the new state.
    pub step: Routine,
    pub finals: Routine,
    pub means: Routine,
    pub probes: Vec<Probe>,
    /// Each constructor's word and its number of arguments, from `Tag::FIRST_WORD` on.
    pub constructors: Vec<(String, usize)>,
    /// The names of fresh variables.
    pub names: Vec<Name>,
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
            Op::Equal { a, b, .. }
            | Op::Order { a, b, .. }
            | Op::Term { a, b, .. }
            | Op::Add { a, b, .. } => vec![a, b],
            Op::Free { x, t, .. } => vec![x, t],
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
