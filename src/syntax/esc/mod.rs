//! The language of the Exponential Substitution Calculus.

mod parse;
mod proper;

pub(super) use parse::{looks_like, read};
pub(crate) use proper::improper;
