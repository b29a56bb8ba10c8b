//! The language of the Exponential Substitution Calculus.

mod definitions;
mod parse;
mod proper;

pub(super) use parse::{read, recognise};
pub(crate) use proper::improper;
