//! The lines of a register. The format is released; docs/ssh.md describes it.

use crate::debugger::Source;
use crate::machine::Options;
use crate::syntax::Reading;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Entry {
    Flags(Flags),
    Listening {
        address: String,
        code: String,
    },
    Recording(String),
    /// The file that the teacher's source came from.
    File(Option<String>),
    /// As `open` takes it.
    Lesson(String),
    Student {
        student: u32,
        name: String,
        key: String,
    },
    /// `time` is in seconds since 1970.
    Joined {
        student: u32,
        address: String,
        time: u64,
    },
    Left {
        student: u32,
        time: u64,
    },
    Question {
        poll: u64,
        step: String,
        question: String,
        solution: String,
    },
    Answer {
        poll: u64,
        student: u32,
        answer: String,
    },
    Mark {
        poll: u64,
        student: u32,
        right: bool,
    },
    /// All of a student's unsaved texts, the newest first.
    Edits {
        student: u32,
        texts: Vec<String>,
    },
    Term {
        student: u32,
        source: HandedIn,
    },
    /// How many rows of a table a CSV file holds.
    Saved {
        table: Table,
        count: u64,
    },
}

/// The options of `teach` that hold for the students too.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Flags {
    pub max_steps: Option<u64>,
    pub max_memory: Option<u64>,
    pub theme: Option<String>,
    pub ascii: bool,
    pub unicode: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Table {
    Answers,
    Terms,
}

/// What a student hands in of a `Source`. A machine file is left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct HandedIn {
    pub text: String,
    #[serde(flatten)]
    reading: Reading,
    term: usize,
    machine: Option<String>,
    #[serde(flatten)]
    options: Options,
}

impl HandedIn {
    pub fn of(source: &Source) -> HandedIn {
        let is_built_in = source.machine_file.is_none();
        HandedIn {
            text: source.text.to_string(),
            reading: source.reading,
            term: source.term,
            machine: source.machine.as_deref().filter(|_| is_built_in).map(str::to_owned),
            options: Options { room: None, ..source.options },
        }
    }

    pub fn source(&self, name: &str) -> Source {
        Source {
            reading: self.reading,
            term: self.term,
            machine: self.machine.as_deref().map(Into::into),
            options: self.options,
            ..Source::new(name, &self.text)
        }
    }
}
