//! The λ-term language: phrases, their nesting, paper style, operators, definitions and the prelude.

mod binders;
mod binding;
mod by_value;
mod constructors;
mod definitions;
mod document;
mod doubts;
mod encodings;
mod equations;
mod first_style;
mod forms;
mod free;
mod letters;
mod native;
mod needs;
mod nest;
mod patterns;
mod phrase;
mod prelude;
mod refusal;
mod signs;
mod style;
mod substitutions;
mod unread;

pub(super) use definitions::{Hints, read};
pub(super) use document::{Definition, Document, Meaning};
pub(super) use forms::QUAD;
pub(super) use nest::items;
pub(crate) use phrase::is_name;
pub(super) use phrase::{Phrase, blank, nameless_phrases, phrases, span};
pub(super) use prelude::{PRELUDE, is_prelude_word};
pub(super) use refusal::{REDUCTION, TYPES, command, is_label};
