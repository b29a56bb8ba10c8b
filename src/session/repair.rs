//! A recording that has failed, and `class repair`, which goes on from where the session is now.

use super::target::Target;
use super::{Class, Session};
use crate::debugger::CommandError;
use crate::files::{self, FileError, name_of};
use crate::recording::{Recorder, Unfinished};
use std::path::{Path, PathBuf};

/// The recording that a failed write has ended.
pub(super) struct Broken {
    path: PathBuf,
    why: String,
}

impl Session {
    /// Why the recording has stopped, until another is under way or `record stop` gives it up.
    pub fn recording_fault(&self) -> Option<&str> {
        self.broken.as_ref().filter(|_| !self.is_recording()).map(|broken| &*broken.why)
    }

    pub(super) fn write(&mut self, write: impl FnOnce(&mut Recorder) -> Result<(), FileError>) {
        let Some(recorder) = &mut self.recorder else { return };
        // Students open the file by its name, so a write to one that has moved reaches nobody.
        let is_followed = self.class.is_some();
        let written = write(recorder)
            .and_then(|()| if is_followed { recorder.require_in_place() } else { Ok(()) });
        if let Err(error) = written {
            self.broken = Some(Broken { path: recorder.path.clone(), why: error.to_string() });
            (self.recorder, self.alert) = (None, Some(format!("recording stopped: {error}")));
        }
    }

    /// `record` in a class, whose students follow one file and no other.
    pub(super) fn record_for_class(&mut self, words: &str) -> Result<String, CommandError> {
        let Some(path) = self.broken_path() else {
            return Err(CommandError::new("the class follows this recording, so it must go on"));
        };
        let target = Target::parse(words, &["--force", "--resume"])?;
        if !target.path.is_some_and(|asked: PathBuf| files::is_same(&path, &asked)) {
            return Err(CommandError::new(format!(
                "the class follows {} and no other file; `class repair` goes on with it",
                name_of(&path)
            )));
        }
        self.record_again(&path, target.flag == Some("--force"))
    }

    /// Mends the recording and the server, each even if the other cannot be.
    pub(super) fn repair_class(&mut self) -> Result<String, CommandError> {
        let recording = self.broken_path().map(|path: PathBuf| self.record_again(&path, false));
        let server = self.class.as_mut().map_or(Ok(None), Class::repair_server);
        let done: Vec<String> = recording.transpose()?.into_iter().chain(server?).collect();
        Ok(if done.is_empty() {
            "The recording and the server need no repair.".to_owned()
        } else {
            done.join(" ")
        })
    }

    fn broken_path(&self) -> Option<PathBuf> {
        self.recording_fault().and(self.broken.as_ref()).map(|broken| broken.path.clone())
    }

    /// Unlike `resume_recording`, it keeps the session's state, and followers jump to that.
    fn record_again(&mut self, path: &Path, afresh: bool) -> Result<String, CommandError> {
        if afresh || Unfinished::is_blank(path) {
            self.start_recording(path, true).map_err(CommandError::caused_by)?;
        } else {
            let (unfinished, _) = Unfinished::open(path).map_err(CommandError::caused_by)?;
            self.interrupt();
            self.recorder = Some(unfinished.resume().map_err(CommandError::caused_by)?);
            self.record_setup();
        }
        match self.recording_fault() {
            Some(why) => Err(CommandError::new(why)),
            None => Ok("The recording goes on from this state.".to_owned()),
        }
    }
}
