//! A stepping debugger for the abstract machines of the λ-calculus and linear logic.
//!
//! lamstep is a program first. This library lets you build it with a machine of your own:
//! implement [`CustomMachine`], and the debugger, time travel, breakpoints, traces and recordings
//! all work on it. `examples/cek.rs` does that for a call-by-value machine.

mod builtin;
mod calculus;
#[cfg(all(unix, feature = "server"))]
mod class;
mod cli;
mod debugger;
mod engine;
mod export;
mod files;
mod machine;
mod recording;
mod screen;
mod session;
mod syntax;
mod terminal;
#[cfg(test)]
mod testing;
mod text;

pub use machine::custom::{CustomMachine, Description, Form, Subterm};
pub use syntax::{SyntaxError, Term};

use std::process::ExitCode;

/// The program, with the machines that it offers.
#[derive(Default)]
pub struct Lamstep {
    registry: engine::Registry,
}

impl Lamstep {
    /// With the built-in machines.
    pub fn new() -> Lamstep {
        Lamstep::default()
    }

    /// Adds a machine, which `--machine` and the `m` key then offer.
    ///
    /// # Panics
    /// If its description has more than 256 transitions.
    #[must_use]
    pub fn with_machine<M: CustomMachine>(self) -> Lamstep {
        Lamstep { registry: self.registry.with::<M>() }
    }

    /// Reads the process's arguments and does what they say.
    pub fn main(self) -> ExitCode {
        cli::main(self.registry)
    }
}
