//! How a value is laid out in a cell: a tag, a size, and three fields.
//!
//! | tag | size | field 0 | field 1 | field 2 |
//! |---|---|---|---|---|
//! | `VAR` | 1 | its name's number | its subscript | place |
//! | `APP` | nodes | function* | argument* | place |
//! | `ABS` | nodes | variable* | body* | place |
//! | `INT` | 0 | low half | high half | 0 |
//! | `CONS` | 0 | entry* | rest* | length |
//! | `BRANCH` | entries | low map* | high map* | the keys' common bits, above a set bit |
//! | `LEAF` | entries | key* | value* | the other leaves of that hash* |
//! | `BINDING` | 0 | key* | value* | ε |
//! | a word, `MORE` | 0 | argument* | argument* | argument*, or a `MORE` with the rest |
//!
//! A star marks a `Val`, and the fields that a value does not need are ε. A place is one more than
//! the node of the code that a term comes from, or 0.

use super::table::MAX_CONSTRUCTORS;
use crate::syntax::build::Var;
use crate::syntax::{NodeId, VarId};

/// A cell's number. The first cell is ε.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Val(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tag(u8);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    /// The size above the tag.
    head: u32,
    pub fields: [u32; 3],
}

/// What a cell holds. A new kind of value goes here, and a new kind of term in `Node`.
#[derive(Clone, Copy)]
pub(super) enum Contents {
    Term(Node),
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
    /// The further arguments of a word.
    More,
}

#[derive(Clone, Copy)]
pub(super) enum Node {
    Var(Identity),
    App(Val, Val),
    Abs(Val, Val),
}

/// What makes a variable the one that it is, wherever it occurs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub name: u32,
    /// 0 unless it is fresh.
    pub subscript: u32,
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
    const FIRST_WORD: u8 = 11;

    pub fn of_word(index: usize) -> Tag {
        const { assert!(Tag::FIRST_WORD as usize + MAX_CONSTRUCTORS <= 256) };
        assert!(index < MAX_CONSTRUCTORS);
        Tag(Tag::FIRST_WORD + index as u8)
    }
}

/// How many of a word's arguments stand in its first cell. The others go in a `MORE`.
pub(super) fn in_first_cell(arguments: usize) -> usize {
    if arguments > 3 { 2 } else { arguments }
}

impl Cell {
    /// Sizes stop here.
    pub const MAX_SIZE: u32 = (1 << 24) - 1;

    #[inline]
    pub fn new(tag: Tag, size: u32, fields: [u32; 3]) -> Cell {
        Cell { head: size.min(Cell::MAX_SIZE) << 8 | u32::from(tag.0), fields }
    }

    pub fn int(n: i64) -> Cell {
        Cell::new(Tag::INT, 0, [n as u32, (n >> 32) as u32, 0])
    }

    pub fn variable(x: Identity, place: Option<NodeId>) -> Cell {
        Cell::new(Tag::VAR, 1, [x.name, x.subscript, place_field(place)])
    }

    /// An `APP` or an `ABS`.
    pub fn compound(tag: Tag, size: u32, [a, b]: [Val; 2], place: Option<NodeId>) -> Cell {
        Cell::new(tag, size, [a.0, b.0, place_field(place)])
    }

    #[inline]
    pub fn tag(self) -> Tag {
        Tag(self.head as u8)
    }

    /// The nodes of a term, or the entries of a map.
    #[inline]
    pub fn size(self) -> u32 {
        self.head >> 8
    }

    #[inline]
    pub fn field(self, index: usize) -> Val {
        Val(self.fields[index])
    }

    #[inline]
    pub fn contents(self) -> Contents {
        let (a, b, c) = (self.field(0), self.field(1), self.field(2));
        match self.tag() {
            Tag::VAR => Contents::Term(Node::Var(Identity { name: a.0, subscript: b.0 })),
            Tag::APP => Contents::Term(Node::App(a, b)),
            Tag::ABS => Contents::Term(Node::Abs(a, b)),
            Tag::INT => Contents::Int(i64::from(a.0) | i64::from(b.0) << 32),
            Tag::NIL => Contents::Nil,
            Tag::CONS => Contents::Cons { entry: a, rest: b },
            Tag::EMPTY_MAP => Contents::EmptyMap,
            Tag::BRANCH => Contents::Branch { low: a, high: b },
            Tag::LEAF => Contents::Leaf { key: a, value: b, rest: c },
            Tag::BINDING => Contents::Binding { key: a, value: b },
            Tag::MORE => Contents::More,
            Tag(code @ Tag::FIRST_WORD..) => Contents::Word(usize::from(code - Tag::FIRST_WORD)),
        }
    }

    /// How many of its fields, from the first, are a `Val`.
    #[inline]
    pub fn pointers(self) -> usize {
        use Contents::*;
        match self.contents() {
            Term(Node::Var(_)) | Int(_) | Nil | EmptyMap => 0,
            Term(Node::App(..) | Node::Abs(..)) | Cons { .. } | Branch { .. } => 2,
            Leaf { .. } | Binding { .. } | Word(_) | More => 3,
        }
    }

    #[inline]
    pub fn is_term(self) -> bool {
        matches!(self.contents(), Contents::Term(_))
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

    pub fn as_int(self) -> Option<i64> {
        if let Contents::Int(n) = self.contents() { Some(n) } else { None }
    }

    #[inline]
    pub fn as_variable(self) -> Option<Identity> {
        if let Contents::Term(Node::Var(x)) = self.contents() { Some(x) } else { None }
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
        self.fields[2].checked_sub(1).filter(|_| self.is_term()).map(NodeId)
    }
}

fn place_field(place: Option<NodeId>) -> u32 {
    place.map_or(0, |node| node.0 + 1)
}

impl From<Identity> for Var {
    fn from(x: Identity) -> Var {
        Var { id: VarId(x.name), fresh: x.subscript.into() }
    }
}
