//! How a value is laid out in a cell: a tag, a size, and three fields.
//!
//! | tag | size | field 0 | field 1 | field 2 |
//! |---|---|---|---|---|
//! | `VAR` | 1 | its name's number | its subscript | 0 |
//! | `APP` | nodes | function* | argument* | 0 |
//! | `ABS` | nodes | variable* | body* | 0 |
//! | `SUB` | nodes | body* | variable* | content* |
//! | `SQUARE` | 1 | 0 | 0 | 0 |
//! | `INT` | 1 as a term, or 0 | low half | high half | 0 |
//! | `CONS` | 0 | entry* | rest* | length |
//! | `BRANCH` | entries | low map* | high map* | the keys' common bits, above a set bit |
//! | `LEAF` | entries | key* | value* | the other leaves of that hash* |
//! | `BINDING` | 0 | key* | value* | ε |
//! | a declared constructor | nodes | part* | part* | part*, or a `MORE` with the rest |
//! | a word, `MORE` | 0 | part* | part* | part*, or a `MORE` with the rest |
//!
//! A star marks a `Val`, and the fields that a value does not need are ε. The parts of a declared
//! constructor are each argument's binders and then its body. A term's cell also has its place in
//! the code, and sums up its holes and its free variables.

use crate::machine::file::table::MAX_CONSTRUCTORS;
use crate::syntax::build::Var;
use crate::syntax::{NodeId, VarId};

/// A cell's number. The first cell is ε.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::machine::file) struct Val(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::machine::file) struct Tag(u8);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::machine::file) struct Cell {
    tag: Tag,
    /// What matching has found out about it, so that it need not look again.
    marks: u8,
    /// It has the `Identity::bit` of each free variable, and may have others. 0 means closed.
    free: u16,
    /// The size, above `IS_TERM`, `IS_CHANGED` and the count of holes.
    head: u32,
    pub fields: [u32; 3],
    /// One more than the node of the code that a term comes from, or 0.
    place: u32,
}

const HOLES: u32 = 0b11;
const IS_TERM: u32 = 1 << 2;
const IS_CHANGED: u32 = 1 << 3;

/// What a cell holds. A new kind of value goes here, and a new kind of term in `Node`.
#[derive(Clone, Copy)]
pub(in crate::machine::file) enum Contents {
    Term(Node),
    /// In a file whose terms have no integers.
    Int(i64),
    Nil,
    Cons {
        entry: Val,
        rest: Val,
    },
    EmptyMap,
    Branch {
        low: Val,
        high: Val,
    },
    Leaf {
        key: Val,
        value: Val,
        rest: Val,
    },
    Binding {
        key: Val,
        value: Val,
    },
    /// A tuple or a constructor of the file, by its place in `Program::constructors`.
    Word(usize),
    /// The further parts of a word or a declared constructor.
    More,
}

#[derive(Clone, Copy)]
pub(in crate::machine::file) enum Node {
    Var(Identity),
    App(Val, Val),
    /// With its variable.
    Abs(Val),
    /// `t[x←u]`
    Sub(Val, Val, Val),
    Square,
    Int(i64),
    /// By its place in `Signature::constructors`.
    Declared(usize),
}

/// What makes a variable the one that it is, wherever it occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::machine::file) struct Identity {
    pub name: u32,
    /// 0 unless it is fresh.
    pub subscript: u32,
}

impl Val {
    /// The second cell is `□`.
    pub const SQUARE: Val = Val(1);
}

impl Tag {
    pub const NIL: Tag = Tag(0);
    pub const EMPTY_MAP: Tag = Tag(1);
    pub const VAR: Tag = Tag(2);
    pub const INT: Tag = Tag(3);
    pub const APP: Tag = Tag(4);
    pub const ABS: Tag = Tag(5);
    pub const CONS: Tag = Tag(6);
    pub const BRANCH: Tag = Tag(7);
    pub const LEAF: Tag = Tag(8);
    pub const BINDING: Tag = Tag(9);
    pub const MORE: Tag = Tag(10);
    /// Words count up from here, and declared constructors down from `FIRST_DECLARED`. A file has
    /// at most `MAX_CONSTRUCTORS` of both together, so they never meet.
    const FIRST_WORD: u8 = 11;
    const FIRST_DECLARED: u8 = 253;
    pub const SUB: Tag = Tag(254);
    pub const SQUARE: Tag = Tag(255);

    pub fn of_word(index: usize) -> Tag {
        const { assert!(MAX_CONSTRUCTORS <= (Tag::FIRST_DECLARED - Tag::FIRST_WORD) as usize) };
        assert!(index < MAX_CONSTRUCTORS);
        Tag(Tag::FIRST_WORD + index as u8)
    }

    pub fn of_declared(index: usize) -> Tag {
        assert!(index < MAX_CONSTRUCTORS);
        Tag(Tag::FIRST_DECLARED - index as u8)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// How many of a value's parts stand in its first cell. The others go in a `MORE`.
#[inline]
pub(in crate::machine::file) fn in_first_cell(parts: usize) -> usize {
    if parts > 3 { 2 } else { parts }
}

impl Identity {
    /// What stands for it in a summary of free variables. Other variables have the same bit.
    #[inline]
    pub fn bit(self) -> u16 {
        1 << (self.name.wrapping_add(self.subscript) % u16::BITS)
    }
}

impl Cell {
    /// Sizes stop here.
    pub const MAX_SIZE: u32 = (1 << 24) - 1;

    /// A value that is no term.
    #[inline]
    pub fn new(tag: Tag, size: u32, fields: [u32; 3]) -> Cell {
        Cell { tag, marks: 0, free: 0, head: size.min(Cell::MAX_SIZE) << 8, fields, place: 0 }
    }

    /// A term of one node. Its subterms are yet to be counted, by `including`.
    #[inline]
    pub fn term(tag: Tag, fields: [u32; 3]) -> Cell {
        Cell { head: 1 << 8 | IS_TERM, ..Cell::new(tag, 0, fields) }
    }

    #[inline]
    pub fn int(n: i64, is_term: bool) -> Cell {
        let fields = [n as u32, (n >> 32) as u32, 0];
        if is_term { Cell::term(Tag::INT, fields) } else { Cell::new(Tag::INT, 0, fields) }
    }

    pub fn variable(x: Identity) -> Cell {
        Cell { free: x.bit(), ..Cell::term(Tag::VAR, [x.name, x.subscript, 0]) }
    }

    pub fn square() -> Cell {
        Cell { head: 1 << 8 | IS_TERM | 1, ..Cell::term(Tag::SQUARE, [0; 3]) }
    }

    /// With the nodes, the holes and the free variables of a subterm added to its own.
    #[inline]
    pub fn including(self, subterm: Cell) -> Cell {
        let size = (self.size() + subterm.size()).min(Cell::MAX_SIZE);
        let holes = (self.holes() + subterm.holes()).min(2);
        let head = size << 8 | self.head & (IS_TERM | IS_CHANGED) | holes;
        Cell { head, free: self.free | subterm.free, ..self }
    }

    /// For a term that has been found to have no free variable.
    pub fn closed(self) -> Cell {
        Cell { free: 0, ..self }
    }

    /// As a copy of this node of the code.
    pub fn at(self, node: NodeId) -> Cell {
        Cell { place: node.0 + 1, ..self }
    }

    /// As `old` with other names for its bound variables.
    #[inline]
    pub fn copy_of(self, old: Cell) -> Cell {
        Cell { place: old.place, head: self.head | old.head & IS_CHANGED, ..self }
    }

    /// As what `old` has become. It stands where that did, but is no copy of the code there.
    #[inline]
    pub fn made_from(self, old: Cell) -> Cell {
        Cell { place: old.place, head: self.head | IS_CHANGED, ..self }
    }

    pub fn marked(self, marks: u8) -> Cell {
        Cell { marks: self.marks | marks, ..self }
    }

    #[inline]
    pub fn tag(self) -> Tag {
        self.tag
    }

    #[inline]
    pub fn marks(self) -> u8 {
        self.marks
    }

    /// The nodes of a term, or the entries of a map. An argument `_` has no nodes.
    #[inline]
    pub fn size(self) -> u32 {
        self.head >> 8
    }

    /// 0, 1, or 2 for several. Those in an argument `_` do not count.
    #[inline]
    pub fn holes(self) -> u32 {
        self.head & HOLES
    }

    /// Whether a variable with one of these bits may be free in it.
    #[inline]
    pub fn may_have_free(self, bits: u16) -> bool {
        self.free & bits != 0
    }

    #[inline]
    pub fn is_known_closed(self) -> bool {
        self.free == 0
    }

    #[inline]
    pub fn field(self, index: usize) -> Val {
        Val(self.fields[index])
    }

    #[inline]
    pub fn contents(self) -> Contents {
        let (a, b, c) = (self.field(0), self.field(1), self.field(2));
        match self.tag {
            Tag::VAR => Contents::Term(Node::Var(Identity { name: a.0, subscript: b.0 })),
            Tag::APP => Contents::Term(Node::App(a, b)),
            Tag::ABS => Contents::Term(Node::Abs(a)),
            Tag::SUB => Contents::Term(Node::Sub(a, b, c)),
            Tag::SQUARE => Contents::Term(Node::Square),
            Tag::INT if self.is_term() => Contents::Term(Node::Int(self.number())),
            Tag::INT => Contents::Int(self.number()),
            Tag::NIL => Contents::Nil,
            Tag::CONS => Contents::Cons { entry: a, rest: b },
            Tag::EMPTY_MAP => Contents::EmptyMap,
            Tag::BRANCH => Contents::Branch { low: a, high: b },
            Tag::LEAF => Contents::Leaf { key: a, value: b, rest: c },
            Tag::BINDING => Contents::Binding { key: a, value: b },
            Tag::MORE => Contents::More,
            Tag(code) if self.is_term() => {
                Contents::Term(Node::Declared(usize::from(Tag::FIRST_DECLARED - code)))
            }
            Tag(code) => Contents::Word(usize::from(code - Tag::FIRST_WORD)),
        }
    }

    /// How many of its fields, from the first, are a `Val`.
    #[inline]
    pub fn pointers(self) -> usize {
        use Contents::*;
        match self.contents() {
            Term(Node::Var(_) | Node::Square | Node::Int(_)) | Int(_) | Nil | EmptyMap => 0,
            Term(Node::App(..) | Node::Abs(..)) | Cons { .. } | Branch { .. } => 2,
            Term(Node::Sub(..) | Node::Declared(_)) => 3,
            Leaf { .. } | Binding { .. } | Word(_) | More => 3,
        }
    }

    #[inline]
    pub fn is_term(self) -> bool {
        self.head & IS_TERM != 0
    }

    pub fn is_map(self) -> bool {
        matches!(self.tag(), Tag::EMPTY_MAP | Tag::BRANCH | Tag::LEAF)
    }

    /// The entries of a list.
    #[inline]
    pub fn length(self) -> Option<u32> {
        matches!(self.tag(), Tag::NIL | Tag::CONS).then_some(self.fields[2])
    }

    /// The entries of a list or a map.
    #[inline]
    pub fn entries(self) -> Option<u32> {
        self.length().or_else(|| self.is_map().then(|| self.size()))
    }

    #[inline]
    pub fn as_int(self) -> Option<i64> {
        (self.tag == Tag::INT).then(|| self.number())
    }

    #[inline]
    fn number(self) -> i64 {
        i64::from(self.fields[0]) | i64::from(self.fields[1]) << 32
    }

    #[inline]
    pub fn as_variable(self) -> Option<Identity> {
        let [name, subscript, _] = self.fields;
        (self.tag == Tag::VAR).then_some(Identity { name, subscript })
    }

    /// The key and the value of a list's binding, or of a map's entry.
    pub fn as_binding(self) -> Option<(Val, Val)> {
        match self.contents() {
            Contents::Binding { key, value } | Contents::Leaf { key, value, .. } => {
                Some((key, value))
            }
            _ => None,
        }
    }

    pub fn place(self) -> Option<NodeId> {
        self.place.checked_sub(1).map(NodeId)
    }

    /// Its place, if it is still the term that stands there, up to the names of bound variables.
    pub fn original(self) -> Option<NodeId> {
        self.place().filter(|_| self.head & IS_CHANGED == 0)
    }
}

impl From<VarId> for Identity {
    fn from(x: VarId) -> Identity {
        Identity { name: x.0, subscript: 0 }
    }
}

impl From<Identity> for Var {
    fn from(x: Identity) -> Var {
        Var { id: VarId(x.name), fresh: x.subscript.into() }
    }
}
