//! Terms: reading, translating and printing them. Nothing here knows a machine.

pub(crate) mod build;
mod capture;
mod copies;
mod datum;
mod decode;
mod dialect;
mod draft;
mod error;
pub(crate) mod esc;
mod family;
mod fold;
mod form;
mod index;
mod input;
mod labels;
mod lambda;
mod name;
mod operator;
mod origins;
mod outline;
mod print;
mod program;
mod reading;
pub(crate) mod sharing;
mod term;
#[cfg(test)]
mod tests;
pub(crate) mod translate;

pub(crate) use copies::{Definer, Instance};
pub(crate) use decode::{DecodeError, Encoding, MAX_INPUT, decode, normalise};
pub(crate) use dialect::without_comments;
pub use error::SyntaxError;
pub(crate) use error::{Span, line_column};
pub(crate) use form::Branch;
pub(crate) use input::Input;
pub(crate) use lambda::is_name;
pub(crate) use name::Name;
pub(crate) use operator::{Arguments, Construct, Grouping, Operator};
pub(crate) use outline::Code;
pub(crate) use program::{MAX_NODES, Program};
pub(crate) use reading::{Edition, Lang, Names, Notation, Note, Reading};
pub use term::Term;
pub(crate) use term::{Hole, Node, NodeId, Shape, VarId};
