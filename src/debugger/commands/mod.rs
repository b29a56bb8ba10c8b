//! The table of commands. It serves the prompt, the keys, `script`, recordings, lessons, the help
//! and the manual.

mod breaks;
mod complete;
mod find;
mod frames;
mod input;
mod motions;
mod redexes;
mod row;
mod source;
mod table;
mod values;
mod views;
mod why;

pub(crate) use row::{Class, Command, Names, Property};
pub(crate) use table::{COMMANDS, SECTIONS};

use super::{CommandError, Debugger, Panel, Source, Stop, condition};
use crate::engine::MachineText;
use crate::text::{Text, excerpt};
use row::Handler;
pub(super) use row::Quota;

/// One use of a command.
struct Invocation<'a> {
    arguments: &'a str,
    /// The text of the machine file that the arguments name. The debugger itself reads no file.
    machine_file: Option<MachineText>,
    /// Whether it comes from a recording or a lesson.
    is_replayed: bool,
}

pub(crate) enum Reply {
    Done,
    /// A view was asked for. Without a screen, its lines are printed.
    Shown(Panel),
    Print(Vec<Text>),
    Request(Request),
}

/// What only the front end can do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Request {
    State,
    Help,
    /// On the command of this name.
    HelpOn(&'static str),
    Quit,
    /// So many steps a second.
    Play(Option<f64>),
    Open(String),
    Reload,
    /// Return to the source that `input` has replaced.
    UndoInput,
    Save(String),
    Record(String),
    Export(String),
    Theme(String),
    /// `on`, `off`, or nothing to switch.
    Symbols(String),
    /// Ask for the arguments that this command was given without.
    Ask(Question),
    Edit,
    /// List the drafts, or edit this one, from 1.
    Drafts(Option<u64>),
    Quiz,
    /// With no words, show who is there.
    Class(String),
    /// A title and lines that no student sees, and no recording holds.
    Private(String, Vec<Text>),
    /// Run a student's term.
    Show(Box<Source>),
    HandIn,
    /// Of the lesson, from 1.
    Page(u64),
    Rejoin,
    Cursor,
    Inspect,
    Zoom,
    Pane(isize),
    Scroll(Scroll),
    /// In the active pane. No text means the last one again.
    Search(String),
    Prompt(String),
    /// So many columns along the timeline.
    Seek(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Question {
    Kinds,
    Machine,
    Beside,
    Term,
    Redex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scroll {
    Lines(isize),
    Pages(isize),
}

type Outcome = Result<Reply, CommandError>;

impl Debugger {
    /// Runs a command. A motion is only set out on: `work` does it.
    pub fn execute(&mut self, line: &str) -> Outcome {
        self.execute_with(line, None)
    }

    /// Runs a command, given the text of the machine file that it names.
    pub fn execute_with(&mut self, line: &str, machine_file: Option<MachineText>) -> Outcome {
        let (command, arguments) = Command::find(line)?;
        self.invoke(command, Invocation { arguments, machine_file, is_replayed: false })
    }

    /// Runs a command from a recording or a lesson, which may neither touch a file nor ask.
    pub fn execute_stored(
        &mut self,
        line: &str,
        machine_file: Option<MachineText>,
    ) -> Result<(), CommandError> {
        let refused = || CommandError::new(format!("`{}` cannot be replayed", excerpt(line)));
        let (command, arguments) = Command::find(line)?;
        if command.class == Class::Outside {
            return Err(refused());
        }
        match self.invoke(command, Invocation { arguments, machine_file, is_replayed: true })? {
            Reply::Request(_) => Err(refused()),
            Reply::Done | Reply::Shown(_) | Reply::Print(_) => Ok(()),
        }
    }

    fn invoke(&mut self, command: &Command, invocation: Invocation<'_>) -> Outcome {
        let arguments = invocation.arguments;
        if command.arguments.is_empty() && !arguments.is_empty() {
            return Err(CommandError::new(format!("{} takes no arguments", command.name)));
        }
        // A recording is its owner's, and is trusted.
        if self.limits().hard && !invocation.is_replayed && !arguments.is_empty() {
            super::wall::require_quota(self, command.quota, arguments)?;
        }
        if command.class != Class::Outside {
            self.message.clear();
        }
        if command.class == Class::Motion {
            self.runs.stop = Stop::Arrived;
        }
        match command.handler {
            _ if arguments.is_empty() && command.has(Property::Prompts) => {
                request(Request::Prompt(command.name.to_owned()))
            }
            Handler::Run(run) => run(self, arguments),
            Handler::Invoke(run) => run(self, invocation),
            Handler::Toggle(panel) => views::toggle(self, panel),
        }
    }

    fn say(&mut self, message: impl Into<String>) -> Outcome {
        self.message = message.into();
        Ok(Reply::Done)
    }
}

/// An optional number, which is 1 if left out.
fn count(text: &str) -> Result<u64, CommandError> {
    let invalid = || CommandError::new(format!("expected a number, found `{}`", excerpt(text)));
    if text.is_empty() { Ok(1) } else { condition::number(text).ok_or_else(invalid) }
}

fn request(request: Request) -> Outcome {
    Ok(Reply::Request(request))
}
