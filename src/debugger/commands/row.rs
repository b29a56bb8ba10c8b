//! What a row of the table says of a command. Other code asks the row, and never compares names.

use super::table::{COMMANDS, Section};
use super::{Invocation, Outcome, motions};
use crate::debugger::{CommandError, Debugger, Panel};
use crate::text::excerpt;

pub(crate) struct Command {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub arguments: &'static str,
    pub doc: &'static str,
    /// Arguments that the help shows.
    pub examples: &'static [&'static str],
    pub class: Class,
    pub section: Section,
    pub(super) properties: &'static [Property],
    pub(super) completes: Completes,
    pub(super) quota: Quota,
    pub(super) handler: Handler,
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

/// What a command needs or does beyond its class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Property {
    /// Without arguments, it opens the prompt for them.
    Prompts,
    /// A number typed before its key is its argument.
    TakesCount,
    /// A number typed before its key repeats it.
    Repeats,
    /// What it asks of the front end cannot be done in `script`.
    NeedsScreen,
    /// A restricted session refuses it, whatever its arguments.
    NeedsFiles,
    /// It may be run while a question to the class is open.
    AllowedInPoll,
    /// Its key is pressed idly, so it takes no one out of a playback for nothing.
    Closes,
    /// It changes the text that `find` looks at, and so ends a `find` under way.
    ChangesFolding,
    /// It may change which panes there are.
    ChangesPanes,
    /// When it changes the term, the note on the old one goes.
    ChoosesTerm,
    /// Its arguments become the source, which no file then holds.
    TypesSource,
    /// It makes a source of its own, and the session keeps the old one to return to.
    ReplacesSource,
    /// The word `reduct` may stand in the place of its machine.
    TakesReduct,
    /// It is recorded as a note, and not as a command.
    SetsNote,
    /// It reads the open lesson again, or else the files of the term and the machines.
    Reloads,
    /// With `--resume` it takes up a recorded state.
    Resumes,
    /// If it prints one line, the screen shows that in the status bar.
    PrintsBriefly,
    /// What it prints is the redexes, by the numbers that `reduce` takes.
    ListsRedexes,
    /// `script` prints the displays after it, as it does after a motion.
    ShowsDisplays,
}

/// What a restricted session bounds when the command is given arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::debugger) enum Quota {
    /// Their length alone.
    Arguments,
    /// Their length, and the number of breakpoints.
    Breakpoint,
    /// Their length, and the number of marks.
    Mark,
    Note,
    /// Nothing here: loading counts a source's memory.
    Source,
}

/// What Tab offers for the arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Completes {
    Nothing,
    Conditions,
    /// A metric first, and then as `Conditions`.
    Metrics,
    Kinds,
    Marks,
    Definitions,
    Machines,
    Panes,
    Commands,
    Words(&'static [&'static str]),
    Outside(Names),
}

/// Candidates for completion that only the front end knows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Names {
    Files,
    FilesAndSamples,
    FilesAndExportFlags,
    MachineFiles,
    Themes,
}

#[derive(Clone, Copy)]
pub(super) enum Handler {
    /// A function of the arguments.
    Run(fn(&mut Debugger, &str) -> Outcome),
    /// A function that needs the machine file too, or to know that it is replayed.
    Invoke(fn(&mut Debugger, Invocation<'_>) -> Outcome),
    /// Opens a view, or closes it.
    Toggle(Panel),
}

impl Command {
    /// The command that `line` starts with, and its arguments.
    pub fn find(line: &str) -> Result<(&'static Command, &str), CommandError> {
        let line = line.trim().trim_start_matches(':').trim_start();
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        // gdb's `p` and `i`, where ours could not take the arguments.
        let word = match (word, rest.trim()) {
            ("p", rest) if !rest.is_empty() && motions::rate(rest).is_none() => "print",
            ("i", rest) if rest.starts_with(char::is_alphabetic) => "info",
            _ => word,
        };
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

    pub fn has(&self, property: Property) -> bool {
        self.properties.contains(&property)
    }

    /// Whether its arguments start with a machine's name or file.
    pub fn names_machine(&self) -> bool {
        self.completes == Completes::Machines
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }
}
