//! Going on with a recording from where it broke off.

use super::Session;
use super::register::Entry;
use crate::debugger::commands::{Class, Command};
use crate::debugger::{CommandError, Setup};
use crate::files::{self, name_of};
use crate::recording::{Action, Event, Player, Unfinished};
use crate::text::excerpt;
use std::path::{Path, PathBuf};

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

    /// Keeps the register's word on which file the source came from true.
    pub fn register_file(&self) {
        let Some(class) = &self.class else { return };
        let path = self.file().and_then(|path: &Path| std::path::absolute(path).ok());
        let path = path.map(|path: PathBuf| path.to_string_lossy().into_owned());
        let register = &mut class.roster().register;
        if register.source_file != path {
            register.write(Entry::File(path));
        }
    }

    /// Takes up that file again if it holds the source. One that differs is not for `save` to overwrite.
    pub fn resume_file(&mut self) {
        let stored = self.class().and_then(|class| class.roster().register.source_file.clone());
        let holds_source = |path: &PathBuf| {
            let text = files::read_terms(path, files::read_regular);
            text.is_ok_and(|text| text.trim_end() == self.debugger.source().text.trim_end())
        };
        if self.path.is_none() {
            self.path = stored.map(PathBuf::from).filter(holds_source);
        }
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
