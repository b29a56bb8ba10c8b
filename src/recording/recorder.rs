//! Writing a recording as the session goes.

use super::{Action, Event, Header, VERSION};
use crate::debugger::Setup;
use crate::files::{self, FileError};
use crate::text::json_line;
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::time::Instant;

pub(crate) struct Recorder {
    pub name: String,
    file: File,
    began: Instant,
}

impl Recorder {
    pub fn create(path: &Path, force: bool) -> Result<Recorder, FileError> {
        Ok(Recorder {
            name: files::name_of(path),
            file: files::create(path, force)?,
            began: Instant::now(),
        })
    }

    pub fn header(&mut self, setup: Setup) -> Result<(), FileError> {
        self.line(json_line(&Header { lamstep: "recording".to_owned(), version: VERSION, setup }))
    }

    pub fn event(&mut self, action: Action) -> Result<(), FileError> {
        self.line(json_line(&Event { t: self.began.elapsed().as_millis() as f64 / 1000.0, action }))
    }

    /// One unbuffered write a line, so that a kill loses nothing and followers see it at once.
    fn line(&mut self, json: String) -> Result<(), FileError> {
        self.file
            .write_all((json + "\n").as_bytes())
            .map_err(|error| FileError::Write(self.name.clone(), error))
    }
}
