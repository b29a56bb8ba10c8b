//! The table of commands. It serves the prompt, the keys, `script`, recordings, lessons, the help
//! and the manual.

mod breaks;
mod complete;
mod find;
mod motions;
mod redexes;
mod table;
mod values;
mod views;
mod why;

pub(crate) use table::{COMMANDS, SECTIONS, Section};

use super::{CommandError, Debugger, Panel, Stop, condition};
use crate::engine::MachineText;
use crate::text::{Text, excerpt};

pub(crate) struct Command {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub arguments: &'static str,
    pub doc: &'static str,
    pub class: Class,
    pub section: Section,
    completes: Completes,
    run: fn(&mut Debugger, &str) -> Outcome,
}

/// What a command may do, which decides where it may run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    /// It moves in time, and takes a count before its key.
    Motion,
    /// It changes the run or its breakpoints.
    Change,
    /// It changes only what is shown, and may run during a motion.
    View,
    /// It only prints, or asks the front end for something. Recordings never hold one.
    Outside,
}

#[derive(Clone, Copy)]
enum Completes {
    Nothing,
    Conditions,
    Kinds,
    Marks,
    Definitions,
    Machines,
    Panes,
    Commands,
    /// The front end knows these: themes, samples, files.
    Outside,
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
    Quit,
    /// So many steps a second.
    Play(Option<f64>),
    Open(String),
    Reload,
    Save(String),
    Record(String),
    Export(String),
    Theme(String),
    /// Ask for the arguments that this command was given without.
    Ask(Question),
    Edit,
    /// List the drafts, or edit this one, from 1.
    Drafts(Option<u64>),
    Quiz,
    /// With no words, show who is there.
    Class(String),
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

impl Command {
    /// The command that `line` starts with, and its arguments.
    pub fn find(line: &str) -> Result<(&'static Command, &str), CommandError> {
        let line = line.trim().trim_start_matches(':').trim_start();
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let known =
            COMMANDS.iter().find(|command| command.name == word || command.aliases.contains(&word));
        let found = known.ok_or_else(|| {
            let alike = COMMANDS
                .iter()
                .map(|command| command.name)
                .filter(|name| name.get(..2) == word.get(..2));
            let hint = match alike.collect::<Vec<_>>() {
                alike if alike.is_empty() => "`help` lists them".to_owned(),
                alike => format!("did you mean {}?", alike.join(" or ")),
            };
            CommandError::new(format!("there is no command `{}`; {hint}", excerpt(word)))
        })?;
        Ok((found, rest.trim()))
    }

    /// Whether its arguments start with a machine's name or file.
    pub fn names_machine(&self) -> bool {
        matches!(self.completes, Completes::Machines)
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }
}

impl Debugger {
    /// Runs a command. A motion is only set out on: `work` does it.
    pub fn execute(&mut self, line: &str) -> Outcome {
        let (command, arguments) = Command::find(line)?;
        if command.arguments.is_empty() && !arguments.is_empty() {
            return Err(CommandError::new(format!("{} takes no arguments", command.name)));
        }
        self.admit(command, arguments)?;
        if command.class != Class::Outside {
            self.message.clear();
        }
        if command.class == Class::Motion {
            self.stop = Stop::Arrived;
        }
        (command.run)(self, arguments)
    }

    /// The same, given the text of the machine file that it names.
    pub fn execute_with(&mut self, line: &str, file: Option<MachineText>) -> Outcome {
        self.named_file = file;
        let reply = self.execute(line);
        self.named_file = None;
        reply
    }

    /// Runs a command from a recording or a lesson, which may neither touch a file nor ask.
    pub fn execute_stored(
        &mut self,
        line: &str,
        file: Option<MachineText>,
    ) -> Result<(), CommandError> {
        let refused = || CommandError::new(format!("`{}` cannot be replayed", excerpt(line)));
        if Command::find(line)?.0.class == Class::Outside {
            return Err(refused());
        }
        self.is_replaying = true;
        let reply = self.execute_with(line, file);
        self.is_replaying = false;
        match reply? {
            Reply::Request(_) => Err(refused()),
            _ => Ok(()),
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
