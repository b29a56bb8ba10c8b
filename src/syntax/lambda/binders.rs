//! The variables that a phrase abstracts, in little room, since a text may have millions of phrases.

use crate::syntax::Span;

/// Any number of them, behind a thin pointer.
pub(in crate::syntax) type Several = Box<Box<[Span]>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Binders {
    One(Span),
    Other(Several),
}

impl From<&[Span]> for Binders {
    fn from(names: &[Span]) -> Binders {
        match *names {
            [name] => Binders::One(name),
            _ => Binders::Other(Box::new(names.into())),
        }
    }
}

impl std::ops::Deref for Binders {
    type Target = [Span];

    fn deref(&self) -> &[Span] {
        match self {
            Binders::One(name) => std::slice::from_ref(name),
            Binders::Other(names) => names,
        }
    }
}
