//! Going on with a recording from where it broke off.

use super::Session;
use crate::debugger::commands::{Class, Command};
use crate::debugger::{CommandError, Setup};
use crate::files::name_of;
use crate::recording::{Action, Event, Player, Unfinished};
use crate::text::excerpt;
use std::path::Path;

impl Session {
    /// Takes up the recorded state, and says so. On an error, the file and the state are as before.
    pub fn resume_recording(&mut self, path: &Path) -> Result<String, CommandError> {
        let name = name_of(path);
        let cannot = |why: String| CommandError::new(format!("cannot resume {name}: {why}"));
        if self.is_recording() {
            return Err(cannot("a recording is under way; `record stop` ends it".to_owned()));
        }
        let (unfinished, events) = Unfinished::open(path).map_err(CommandError::caused_by)?;
        let torn = if unfinished.torn { " Its last line was cut off, and is dropped." } else { "" };
        self.interrupt();
        let before = self.debugger.snapshot();
        let recorder = self
            .replay(events)
            .and_then(|()| unfinished.resume().map_err(|error| error.to_string()));
        match recorder {
            Ok(recorder) => self.recorder = Some(recorder),
            Err(why) => {
                self.return_to(&before)?;
                return Err(cannot(why));
            }
        }
        // Under the open file's name, another text counts as an edit of it.
        if self.debugger.source().name != before.source.name || self.path.is_none() {
            self.detach();
        } else {
            self.note_typed();
        }
        Ok(format!("Recording to {name} again, from step {}.{torn}", self.debugger.position()))
    }

    fn replay(&mut self, events: Vec<Event>) -> Result<(), String> {
        // Only `at` bounds a motion, and no recorder leaves it out.
        for (number, event) in events.iter().enumerate() {
            if let Action::Command { command, at: None, .. } = &event.action
                && Command::find(command).is_ok_and(|found| found.0.class == Class::Motion)
            {
                let command = excerpt(command);
                return Err(format!("event {number}, `{command}`, does not say where it ended"));
            }
        }
        let mut player = Player::new(events);
        player.seek(usize::MAX);
        while player.is_busy() && player.trouble.is_none() {
            player.work(&mut self.debugger);
        }
        player.trouble.map_or(Ok(()), Err)
    }

    fn return_to(&mut self, setup: &Setup) -> Result<(), CommandError> {
        self.interrupt();
        self.debugger.restore(setup)?;
        self.debugger.finish_work();
        Ok(())
    }
}
