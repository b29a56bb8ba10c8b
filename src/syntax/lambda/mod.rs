//! The λ-term language: phrases, their nesting, paper style, definitions and the prelude.

mod definitions;
mod nest;
mod phrase;
mod style;

pub(super) use definitions::{Definition, Document, Meaning, read};
pub(super) use phrase::{blank, span};
