//! x
#![allow(dead_code)]
mod calculus;
mod debugger;
mod machine;
mod registry;
mod syntax;
mod text;
pub use syntax::{SyntaxError, Term};
