//! What machines are made of: stacks that clone cheaply, shared lists, and closures.

mod chain;
mod closure;
mod mentions;
mod shared;
mod stack;

pub(super) use chain::{Chain, Link};
pub(super) use closure::{Closure, Lens, Ref, Scopes, Target};
pub(crate) use stack::Footprint;
pub(super) use stack::Stack;
