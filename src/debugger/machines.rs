//! Which machines a debugger runs, and the files that they were read from.

use super::{CommandError, Debugger};
use crate::engine::{MachineText, Registered};
use crate::syntax::SyntaxError;
use crate::text::Text;
use std::path::PathBuf;

/// The machine that the arguments of `machine` or `beside` start with, and the rest of them. A
/// file's name may have spaces.
pub(crate) fn split_machine(words: &str) -> (&str, &str) {
    let quoted =
        ['"', '\''].into_iter().find_map(|quote| words.strip_prefix(quote)?.split_once(quote));
    let extension =
        words.match_indices(".machine").map(|(at, found)| words.split_at(at + found.len()));
    let mut whole =
        extension.filter(|(_, rest)| rest.chars().next().is_none_or(char::is_whitespace));
    quoted.or(whole.next()).or(words.split_once(char::is_whitespace)).unwrap_or((words, ""))
}

impl Debugger {
    /// The files of the first machine and of the second, unless they are built in.
    pub fn machine_files(&self) -> impl Iterator<Item = &MachineText> {
        let beside = self.look().beside.iter().flat_map(|beside| &beside.machine_file);
        self.source().machine_file.iter().chain(beside)
    }

    pub fn locate(&mut self, file: &MachineText, path: PathBuf) {
        self.registry.locate(file, path);
    }

    /// Whether this is the first machine.
    pub fn runs(&self, machine: &Registered) -> bool {
        std::sync::Arc::ptr_eq(&self.loaded.machine.spec, &machine.spec)
    }

    pub fn warnings(&self) -> impl Iterator<Item = &SyntaxError> {
        let second = self.second.iter().map(|second| &second.machine);
        [&self.loaded.machine].into_iter().chain(second).flat_map(Registered::warnings)
    }

    pub(super) fn registered(
        &self,
        name: &str,
        file: Option<&MachineText>,
    ) -> Result<Registered, CommandError> {
        self.loader.machine(&self.registry, Some(name), file, self.loaded.input.lang, self.limits)
    }
}

/// A message, and after it the first warning. The screen has a line for them.
pub(super) fn warned<'a>(message: &str, mut all: impl Iterator<Item = &'a SyntaxError>) -> String {
    let Some(first) = all.next().map(ToString::to_string) else { return message.to_owned() };
    let first = Text::plain(first.lines().next().unwrap_or(""));
    let more = match all.count() {
        0 => String::new(),
        more => format!(" (and {more} more)"),
    };
    format!("{message} {first}{more}.").trim_start().to_owned()
}
