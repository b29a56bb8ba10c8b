//! What the processes of a class tell each other, as JSON Lines on pipes. It is never stored.

use serde::{Deserialize, Serialize};

/// From a student's lamstep to the server, on its standard error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Report {
    Name(String),
    Following(bool),
    Answer { poll: u64, answer: String },
    Obstacle(Option<Obstacle>),
}

/// What keeps a student from seeing what the teacher sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Obstacle {
    /// The student's lamstep cannot reach the teacher's state, as when that is beyond its limits.
    CannotFollow,
    SmallWindow,
}

/// From the server to the teacher, on its standard output.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Notice {
    /// The first, and again after each new code.
    Listening(Invitation),
    Joined {
        student: u32,
        address: String,
    },
    Said {
        student: u32,
        report: Report,
    },
    Left {
        student: u32,
    },
    /// In place of the first `Listening`, it is why the server has not started.
    Trouble(String),
    /// No server sends it: the teacher's end adds it when the server's output ends.
    Stopped,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Invitation {
    /// What students type.
    pub line: String,
    pub fingerprint: String,
    pub is_loopback: bool,
    pub port: u16,
}

/// From the teacher to the server, on its standard input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Order {
    Remove(u32),
    /// This code, or else a random one. Those who have joined stay.
    Code(Option<String>),
    /// The class is over. The end of the input without it means that the teacher has crashed.
    End,
}
