//! Recordings: JSON Lines that hold a session's source and its timed commands.
//!
//! The format is released; docs/recording.md describes it.

pub(crate) mod lesson;
mod player;
mod recorder;
mod tail;
#[cfg(test)]
mod tests;

pub(crate) use player::{Gap, Player};
pub(crate) use recorder::{Recorder, Unfinished};
pub(crate) use tail::{News, Presence, Tail};

use crate::debugger::{Setup, View};
use crate::engine::{MachineText, Position};
use crate::files::{self, FileError};
use crate::syntax::decode;
use serde::{Deserialize, Serialize};
use std::path::Path;

const VERSION: u64 = 1;
const MAX_BYTES: usize = 256 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Event {
    /// Seconds since the recording began.
    pub t: f64,
    #[serde(flatten)]
    pub action: Action,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Action {
    View {
        view: View,
        /// A command that does nothing, for readers that know no `view`.
        command: String,
    },
    Command {
        command: String,
        /// Where the command left the run.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        at: Option<Position>,
        /// Whether a key or a limit cut it short there.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        stopped: bool,
        /// The machine file that it names.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        machine_file: Option<MachineText>,
    },
    Note {
        note: String,
    },
    /// The header, and any change that no command can repeat, such as opening a file.
    Setup {
        setup: Box<Setup>,
    },
}

/// What the recorder says of itself. It is no event: a replay passes over it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Mark {
    Began,
    Resumed,
    Left,
    #[serde(other)]
    Unknown,
}

#[derive(Serialize, Deserialize)]
struct Line {
    #[serde(flatten)]
    event: Event,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    recorder: Option<Mark>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    lamstep: String,
    version: u64,
    #[serde(default)]
    recorder: Option<Mark>,
    #[serde(flatten)]
    setup: Setup,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum RecordingError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{0} is not a lamstep recording; `lamstep --record FILE` makes one")]
    Foreign(String),
    #[error(
        "{0} is a version {1} recording, and this lamstep reads up to version {VERSION}; install a newer lamstep"
    )]
    Newer(String, u64),
    #[error("{0} is damaged: line {1} {2}")]
    Damaged(String, usize, String),
    #[error(
        "cannot resume {0}: it has been converted; save it as UTF-8, with a line feed after each line"
    )]
    Converted(String),
}

pub(crate) struct Recording {
    /// The first event is the header's setup.
    pub events: Vec<Event>,
    /// Whether the last line was cut off, as a kill or a full disk leaves it.
    pub torn: bool,
}

impl Recording {
    pub fn read(path: &Path) -> Result<Recording, RecordingError> {
        Recording::parse(&files::name_of(path), &files::read_bytes(path, MAX_BYTES)?)
    }

    pub fn parse(name: &str, bytes: &[u8]) -> Result<Recording, RecordingError> {
        // A tear may go through a character.
        let whole_lines = &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').unwrap_or(0)];
        let (text, mut torn) = match (decode(bytes), whole_lines.is_empty()) {
            (Ok(text), _) => (text, false),
            (Err(error), true) => return Err(FileError::Decode(name.to_owned(), error).into()),
            (Err(error), false) => {
                (decode(whole_lines).map_err(|_| FileError::Decode(name.to_owned(), error))?, true)
            }
        };
        let (mut parser, mut events) = (EventParser::new(name), Vec::new());
        let mut lines = text.trim_end().lines().peekable();
        while let Some(line) = lines.next() {
            match parser.line(line) {
                Ok(event) => events.extend(event),
                Err(_) if lines.peek().is_none() && !events.is_empty() && is_cut(line) => {
                    torn = true
                }
                Err(error) => return Err(error),
            }
        }
        if events.is_empty() {
            Err(RecordingError::Foreign(name.to_owned()))
        } else {
            Ok(Recording { events, torn })
        }
    }
}

/// Whether a text that was given as a term is a recording.
pub(crate) fn is_recording(text: &str) -> bool {
    text.trim_start().starts_with("{\"lamstep\"")
}

fn is_cut(line: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(line).is_err()
}

/// Turns lines into events, one at a time.
struct EventParser {
    name: String,
    lines: usize,
    /// The time of the last event, once the header has been read.
    clock: Option<f64>,
    /// The recorder's last mark. The first release wrote none.
    mark: Option<Mark>,
}

impl EventParser {
    fn new(name: &str) -> EventParser {
        EventParser { name: name.to_owned(), lines: 0, clock: None, mark: None }
    }

    fn line(&mut self, line: &str) -> Result<Option<Event>, RecordingError> {
        self.lines += 1;
        if line.trim().is_empty() {
            return Ok(None);
        }
        let event = match self.clock {
            None => {
                let Header { recorder, setup, .. } = self.header(line)?;
                self.mark = recorder;
                Event { t: 0.0, action: Action::Setup { setup: Box::new(setup) } }
            }
            Some(clock) => {
                let why = if is_cut(line) { "is not JSON" } else { "is no command, note or setup" };
                let Line { event, recorder } =
                    serde_json::from_str(line).map_err(|_| self.damaged(why))?;
                if recorder.is_some() {
                    self.mark = recorder;
                    return Ok(None);
                }
                Event { t: event.t.clamp(clock, 1e9), ..event }
            }
        };
        self.clock = Some(event.t);
        Ok(Some(event))
    }

    fn header(&self, line: &str) -> Result<Header, RecordingError> {
        let value: serde_json::Value = match serde_json::from_str(line) {
            Ok(value) => value,
            Err(_) if is_recording(line) => return Err(self.damaged("is not JSON")),
            Err(_) => serde_json::Value::Null,
        };
        match value["version"].as_u64().filter(|_| value["lamstep"] == "recording") {
            None => Err(RecordingError::Foreign(self.name.clone())),
            Some(version) if version > VERSION => {
                Err(RecordingError::Newer(self.name.clone(), version))
            }
            Some(_) => serde_json::from_value(value)
                .map_err(|error| self.damaged(&format!("is no header: {error}"))),
        }
    }

    fn damaged(&self, why: &str) -> RecordingError {
        RecordingError::Damaged(self.name.clone(), self.lines, why.to_owned())
    }
}
