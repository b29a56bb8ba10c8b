//! What the processes of a class tell each other, as JSON Lines on pipes. It is never stored.

use super::register::HandedIn;
use serde::{Deserialize, Serialize};

/// From a student's lamstep to the server, on its standard error, which is a socket.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Report {
    /// A new name is hers under this key. One that is taken needs its key.
    Name {
        name: String,
        key: String,
    },
    Following(bool),
    Answer {
        poll: u64,
        answer: String,
    },
    Obstacle(Option<Obstacle>),
    /// All her unsaved texts, the newest first.
    Edits(Vec<String>),
    Term(HandedIn),
}

/// From the teacher, through the server, to a student's lamstep that has sent a name or a term.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Response {
    Welcome(Welcome),
    /// The name has another key.
    Taken,
    /// The number of her term.
    Received(usize),
    Refused(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Welcome {
    pub name: String,
    pub key: String,
    pub is_back: bool,
    /// The number of the last poll and her answer to it, if she gave one.
    pub answer: Option<(u64, String)>,
    pub edits: Vec<String>,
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
    /// With the port.
    pub address: String,
    pub code: String,
}

/// From the teacher to the server, on its standard input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Order {
    Remove(u32),
    /// Hangs up on a student who has joined again.
    Replace(u32),
    Respond(u32, Response),
    /// This code, or else a random one. Those who have joined stay.
    Code(Option<String>),
    /// The class is over. The end of the input without it means that the teacher has crashed.
    End,
}
