//! The sources that `input` has replaced, for `input undo`.

#[cfg(test)]
mod tests;

use super::Session;
use crate::debugger::{CommandError, Look, Setup};
use crate::recording::Action;
use std::path::PathBuf;
use std::rc::Rc;

/// Beyond so many, the second oldest is dropped. The oldest is the user's own.
const MAX_KEPT: usize = 100;

pub(super) struct Replaced {
    setup: Setup,
    path: Option<PathBuf>,
    saved: Rc<str>,
    is_modified: bool,
}

impl Session {
    pub(super) fn to_return_to(&self) -> Replaced {
        Replaced {
            setup: self.debugger.snapshot(),
            path: self.path.clone(),
            saved: self.saved.clone(),
            is_modified: self.is_modified(),
        }
    }

    /// Says that a read-back has taken the place of `old`. `save` then spares the old file.
    pub(super) fn note_replaced(&mut self, old: Replaced) {
        if self.replaced.len() == MAX_KEPT {
            self.replaced.remove(1);
        }
        self.replaced.push(old);
        self.keep_replaced();
        self.detach();
        self.debugger.set_note("");
        self.record_setup();
        self.debugger.set_message(format!("{} `input undo` goes back.", self.debugger.message()));
    }

    pub(super) fn undo_input(&mut self) -> Result<String, CommandError> {
        let none = || CommandError::new("`input` has replaced no source");
        let old = self.replaced.last().ok_or_else(none)?.setup.clone();
        let view = self.debugger.look().view.clone();
        let setup = Setup { look: Look { view, ..old.look.clone() }, ..old };
        self.debugger.restore(&setup)?;
        let Replaced { path, saved, is_modified, .. } = self.replaced.pop().ok_or_else(none)?;
        self.keep_replaced();
        (self.path, self.saved) = (path, saved);
        if is_modified {
            self.note_typed();
        }
        let said = format!("The source is as it was before `input`, at step {}.", setup.at);
        self.record(Action::Setup { setup: Box::new(setup) });
        Ok(said)
    }
}
