//! How every subcommand comes by its machine.

use super::args::{InputArgs, OptionArgs};
use super::context::Context;
use super::input::source;
use crate::debugger::{Source, require_machine_room};
use crate::engine::{MachineText, Registered, Run};
use crate::files;
use crate::machine::Options;
use crate::session::Finder;
use crate::syntax::{Input, Lang, SyntaxError};
use anyhow::Result;
use std::path::{Path, PathBuf};

impl Context {
    /// The source of the arguments, with its machine's file if it has one.
    pub(super) fn source(
        &mut self,
        input: &InputArgs,
        machine: Option<&str>,
        options: &OptionArgs,
    ) -> Result<(Source, Option<PathBuf>)> {
        let (source, path) = source(input, machine, options)?;
        let source = match (machine, &path) {
            (Some(word), _) => Source { machine_file: self.machine_file(word)?, ..source },
            (None, _) if input.sample.is_some() => source,
            // A guest may have typed what standard input holds.
            (None, None) if self.common.restricted => {
                Finder::new(&self.registry, None).complete(source)?
            }
            (None, path) => {
                let file = path.as_deref().unwrap_or(Path::new(""));
                self.finding(Some(file), |finder: &mut Finder<'_>| finder.complete(source))?
            }
        };
        Ok((source, path))
    }

    /// Looks for the machines that a file names, or else the command line, and notes where they are.
    pub(super) fn finding<T>(
        &mut self,
        file: Option<&Path>,
        job: impl FnOnce(&mut Finder<'_>) -> T,
    ) -> T {
        let mut finder = match file {
            Some(file) => Finder::beside(&self.registry, file),
            None => Finder::new(&self.registry, Some(files::read_text)),
        };
        let (found, located) = (job(&mut finder), finder.located);
        located.into_iter().for_each(|(file, path)| self.registry.locate(&file, path));
        found
    }

    pub(super) fn machine_file(&mut self, word: &str) -> Result<Option<MachineText>> {
        Ok(self.finding(None, |finder: &mut Finder<'_>| finder.find(word))?)
    }

    /// The machine of a name or a path on the command line.
    pub(super) fn machine_named(&mut self, word: &str, lang: Lang) -> Result<Registered> {
        let file = self.machine_file(word)?;
        self.resolve(Some(word), file.as_ref(), lang)
    }

    pub(super) fn machine_of(&mut self, source: &Source, lang: Lang) -> Result<Registered> {
        self.resolve(source.machine_name(), source.machine_file.as_ref(), lang)
    }

    fn resolve(
        &mut self,
        name: Option<&str>,
        file: Option<&MachineText>,
        lang: Lang,
    ) -> Result<Registered> {
        require_machine_room(file, self.limits(0))?;
        let machine = self.registry.resolve::<anyhow::Error>(name, file, lang)?;
        self.warn(machine.warnings());
        Ok(machine)
    }

    /// Prints those that have not been printed yet.
    pub(super) fn warn<'a>(&mut self, warnings: impl IntoIterator<Item = &'a SyntaxError>) {
        for warning in warnings {
            let warning =
                if self.console.ascii { warning.ascii() } else { warning.clone() }.to_string();
            if self.warned.insert(warning.clone()) {
                self.console.note(&warning);
            }
        }
    }

    /// A run with no history.
    pub(super) fn start(
        &self,
        machine: &Registered,
        input: &Input,
        options: Options,
    ) -> Result<Box<dyn Run>> {
        machine.admit(input)?;
        Ok(machine.start(input, Options { room: Some(self.limits(0).memory), ..options }))
    }
}
