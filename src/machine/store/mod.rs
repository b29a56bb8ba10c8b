//! What machines are made of: stacks that clone cheaply, shared lists, and closures.

mod chain;
mod closure;
mod closures;
mod live;
mod marks;
mod mentions;
mod shared;
mod stack;
mod style;

pub(super) use chain::{Chain, Link};
pub(super) use closure::{Closure, Lens, Operand, Ref, Scopes, Target};
pub(super) use closures::Closures;
pub(super) use live::Live;
pub(super) use marks::{MAX_PLACES, Marks, next_reclaim};
pub(crate) use stack::Footprint;
pub(super) use stack::Stack;
pub(super) use style::{Met, Style};

/// Why `build::grow` gives a term for an `Extent::Sketch`.
pub(crate) const SKETCHED: &str = "a sketch is built whatever the term's size";
