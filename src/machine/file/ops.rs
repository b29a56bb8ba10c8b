//! What a table is compiled to: instructions over numbered slots.

use super::compile::probes::{Pause, Probe};
use super::heap::cell::{Tag, Val};
use super::table::{Constructor, FunctionId, GrammarId, Order};
use crate::syntax::{Name, Span};

/// A place in a routine's frame. Its arguments come first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slot(pub u32);

/// A place in `Program::ops`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Target(pub u32);

/// As an `otherwise`: having no value here is a fault.
pub(super) const FAULT: Target = Target(u32::MAX);

/// An instruction puts its result in `to`. Where its test fails, it goes to `otherwise`.
#[rustfmt::skip]
pub(super) enum Op {
    /// Goes to the arm at the index of the tag of `of`, and puts its fields in three slots from
    /// `fields` on.
    Switch { of: Slot, fields: Slot, arms: Box<[Target]>, otherwise: Target },
    /// A switch whose one arm comes next.
    Expect { of: Slot, fields: Slot, tag: u8, otherwise: Target },
    Equal { a: Slot, b: Slot, otherwise: Target },
    Order { a: Slot, b: Slot, order: Order, otherwise: Target },
    /// `x ∈ fv(t)`
    Free { x: Slot, t: Slot, otherwise: Target },
    Lookup { to: Slot, of: Slot, key: Slot, otherwise: Target },
    Call { to: Slot, function: FunctionId, arguments: Box<[Slot]>, otherwise: Target },
    Constant { to: Slot, value: Val },
    Move { to: Slot, from: Slot },
    /// A cell of the first `arity` of `fields`, which may hold any values.
    Make { to: Slot, tag: Tag, fields: [Slot; 3], arity: u8 },
    Cons { to: Slot, entry: Slot, list: Slot },
    /// A term, with the place of `like`. With no tag, the first part is its constructor.
    Build { to: Slot, tag: Option<Tag>, parts: Box<[Slot]>, like: Option<Slot> },
    /// The constructor of a declared term, as a value.
    Operator { to: Slot, of: Slot },
    /// A division by 0 has no value.
    Compute { to: Slot, a: Slot, b: Slot, by: Arithmetic, otherwise: Target },
    Update { to: Slot, map: Slot, key: Slot, value: Slot },
    Substitute { to: Slot, t: Slot, x: Slot, u: Slot },
    Copy { to: Slot, t: Slot },
    /// `G⟨t⟩`, for any term G with a □.
    Fill { to: Slot, context: Slot, t: Slot },
    /// `E⟨t⟩`, where E is the split that `walk` is at.
    Plug { to: Slot, walk: Slot, t: Slot },
    /// `a ++ b`
    Join { to: Slot, a: Slot, b: Slot },
    /// The entries of `list` before its tail `rest`.
    Front { to: Slot, list: Slot, rest: Slot },
    /// A new variable, named like the one in `like`, or else by this one of `Program::names`.
    Fresh { to: Slot, name: u32, like: Option<Slot> },
    Search(Search),
    Jump(Target),
    /// Ends a function.
    Return(Slot),
    /// Ends any other routine. `Program` says what the `outcome` of each is.
    Done { outcome: u32, values: Box<[Slot]> },
    /// No rule or clause applies. It also ends the routines of a grammar.
    Fail,
}

/// The instructions of grammars and splits. One that calls a routine runs again after it.
#[rustfmt::skip]
pub(super) enum Search {
    Derives { of: Slot, grammar: GrammarId, otherwise: Target },
    Learn { of: Slot, fact: Fact },
    /// Starts a walk over the splits of a term.
    Begin { walk: Slot, of: Slot, expansion: ExpansionId },
    /// What is in the hole of the next split. After the last, the walk is at its start again.
    Next { to: Slot, walk: Slot, otherwise: Target },
    /// The list of what is in the holes of all the splits, in no order.
    Gather { to: Slot, walk: Slot },
    /// Takes the first entry off `list`.
    Pop { to: Slot, list: Slot, otherwise: Target },
    /// In an expansion: `path` leads to `term`, which is to be expanded in turn, or is in the hole.
    Descend { term: Slot, path: Box<[Leg]>, expansion: Option<ExpansionId> },
}

#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A stretch of the way to the hole of an alternative.
#[derive(Clone, Copy)]
pub(super) enum Leg {
    /// Into this part of a term.
    Part(Slot, u32),
    /// Through the split that a walk is at.
    Context(Slot),
}

/// Something that is true of a value for ever, such as that it is a v. The first few facts are kept
/// in the marks of its cell, and the others until the end of the transition.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Fact(pub u32);

/// A set of tags, by their indices.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Tags([u64; 4]);

/// What the tag of a value says about whether it matches.
#[derive(Clone, Copy, Default)]
pub(super) struct Outline {
    pub possible: Tags,
    pub sure: Tags,
}

/// Tells whether a grammar derives a value. If the outline leaves that open, the routine learns one
/// of the two facts.
#[derive(Clone, Copy, Default)]
pub(super) struct Recogniser {
    pub outline: Outline,
    pub routine: Routine,
    pub yes: Fact,
    pub no: Fact,
}

/// A place in `Program::expansions`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ExpansionId(pub u32);

/// A grammar of contexts, for the rules that split by it. Its routine takes a term and a walk, and
/// has a `Descend` for each alternative that fits, in order. It leaves out the holes whose terms
/// have the form of none of those rules.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    pub routine: Routine,
    /// That no hole is left in a term, so that no walk need enter it again.
    pub is_empty: Fact,
}

/// A value that is made once, as the heap is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Int(i64),
    /// A word with no argument, or the empty map.
    Word(Tag),
    Declared(Tag),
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

#[derive(Default)]
pub(super) struct Program {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub functions: Vec<Routine>,
    pub start: Routine,
    /// It ends with the kind of the transition, and the new state.
    pub step: Routine,
    /// It pauses at each rule and split that applies. Past the pause, it ends as `step` does.
    pub redexes: Routine,
    pub finals: Routine,
    pub means: Routine,
    pub measures: Vec<Routine>,
    /// These two take the state, and then the variable or the number that is asked about.
    pub variable: Routine,
    pub argument: Routine,
    pub probes: Vec<Probe>,
    pub pauses: Vec<Pause>,
    /// One for each grammar.
    pub recognisers: Vec<Recogniser>,
    pub expansions: Vec<Expansion>,
    /// The routines of the grammars stand from here on.
    pub first_of_grammars: Target,
    /// The file's words, in the order of their tags.
    pub constructors: Vec<Constructor>,
    /// They follow ε and □ in the heap.
    pub constants: Vec<Constant>,
    /// By the index of a declared term's tag, its constructor as a value; and the way back.
    pub operators: Vec<Val>,
    pub declared: Vec<Option<Tag>>,
    /// The names of fresh variables.
    pub names: Vec<Name>,
    pub has_substitutions: bool,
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

impl Fact {
    /// So many are kept in a cell.
    pub const MARKED: u32 = u8::BITS;

    #[inline]
    pub fn mark(self) -> Option<u8> {
        1u8.checked_shl(self.0)
    }
}

impl Tags {
    pub const ALL: Tags = Tags([u64::MAX; 4]);
    pub const COUNT: usize = 256;

    pub fn of(tag: Tag) -> Tags {
        let mut tags = Tags::default();
        tags.0[tag.index() / 64] = 1 << (tag.index() % 64);
        tags
    }

    pub fn or(self, other: Tags) -> Tags {
        Tags(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn meets(self, other: Tags) -> bool {
        self.0.iter().zip(other.0).any(|(a, b)| a & b != 0)
    }

    #[inline]
    pub fn has(self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        (0..Tags::COUNT).filter(move |&index| self.has(index))
    }
}

impl Outline {
    pub fn exactly(tags: Tags) -> Outline {
        Outline { possible: tags, sure: tags }
    }

    pub fn at_most(tags: Tags) -> Outline {
        Outline { possible: tags, sure: Tags::default() }
    }

    pub fn is_exact(self) -> bool {
        self.possible == self.sure
    }
}

impl Op {
    pub fn targets(&mut self) -> Vec<&mut Target> {
        match self {
            Op::Switch { arms, otherwise, .. } => arms.iter_mut().chain([otherwise]).collect(),
            Op::Expect { otherwise, .. }
            | Op::Equal { otherwise, .. }
            | Op::Order { otherwise, .. }
            | Op::Free { otherwise, .. }
            | Op::Lookup { otherwise, .. }
            | Op::Call { otherwise, .. }
            | Op::Compute { otherwise, .. }
            | Op::Search(
                Search::Derives { otherwise, .. }
                | Search::Next { otherwise, .. }
                | Search::Pop { otherwise, .. },
            )
            | Op::Jump(otherwise) => vec![otherwise],
            _ => Vec::new(),
        }
    }

    /// The values that a fault here should show.
    pub fn operands(&self) -> Vec<Slot> {
        match *self {
            Op::Equal { a, b, .. }
            | Op::Order { a, b, .. }
            | Op::Compute { a, b, .. }
            | Op::Join { a, b, .. } => vec![a, b],
            Op::Free { x, t, .. } => vec![x, t],
            Op::Fill { context, t, .. } => vec![context, t],
            Op::Lookup { of, key, .. } => vec![of, key],
            Op::Call { arguments: ref parts, .. } | Op::Build { ref parts, .. } => parts.to_vec(),
            Op::Cons { entry, list, .. } => vec![entry, list],
            Op::Update { map, key, value, .. } => vec![map, key, value],
            Op::Substitute { t, x, u, .. } => vec![t, x, u],
            Op::Copy { t, .. } | Op::Plug { t, .. } => vec![t],
            _ => Vec::new(),
        }
    }
}
