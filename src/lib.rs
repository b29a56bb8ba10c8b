//! x
#![allow(dead_code)]
mod calculus;
mod machine;
mod syntax;
mod text;
pub use syntax::{SyntaxError, Term};
