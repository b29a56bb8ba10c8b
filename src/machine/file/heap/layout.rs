//! The parts of each kind of term: which are binders, and what those bind in.

use super::cell::Tag;
use crate::syntax::{Parameter, Signature, Symbol};
use std::ops::Range;

#[derive(Clone, PartialEq)]
pub(in crate::machine::file) enum PartKind {
    Binder,
    /// A subterm, in the scope of these parts.
    Term {
        binders: Range<usize>,
    },
    /// An argument `_`. It may hold any value, which is no subterm and is in the scope of nothing.
    Any,
}

/// The terms of one file.
pub(in crate::machine::file) struct Layouts {
    pub signature: Signature,
    /// By tag.
    parts: [Box<[PartKind]>; 256],
}

impl Layouts {
    pub fn new(signature: &Signature) -> Layouts {
        let term = |binders: Range<usize>| PartKind::Term { binders };
        let mut parts: [Box<[PartKind]>; 256] = std::array::from_fn(|_| Box::default());
        parts[Tag::APP.index()] = [term(0..0), term(0..0)].into();
        parts[Tag::ABS.index()] = [PartKind::Binder, term(0..1)].into();
        parts[Tag::SUB.index()] = [term(1..2), PartKind::Binder, term(0..0)].into();
        for (index, symbol) in signature.constructors.iter().enumerate() {
            let mut own = Vec::new();
            for parameter in symbol.parameters() {
                match *parameter {
                    Parameter::Any => own.push(PartKind::Any),
                    Parameter::Term { binders } => {
                        let first = own.len();
                        own.resize(first + usize::from(binders), PartKind::Binder);
                        own.push(term(first..own.len()));
                    }
                }
            }
            parts[Tag::of_declared(index).index()] = own.into();
        }
        Layouts { signature: signature.clone(), parts }
    }

    /// What is no term has none.
    #[inline]
    pub fn parts(&self, tag: Tag) -> &[PartKind] {
        &self.parts[tag.index()]
    }

    /// Each subterm's place among the parts, with the places of the binders over it.
    pub fn subterms(&self, tag: Tag) -> impl DoubleEndedIterator<Item = (usize, Range<usize>)> {
        self.parts(tag).iter().enumerate().filter_map(|(index, kind)| match kind {
            PartKind::Term { binders } => Some((index, binders.clone())),
            PartKind::Binder | PartKind::Any => None,
        })
    }

    pub fn tag(&self, symbol: Symbol) -> Option<Tag> {
        self.signature.constructors.iter().position(|&own| own == symbol).map(Tag::of_declared)
    }
}
