//! `lamstep machines`, and how every subcommand comes by its machine.

use super::args::{InputArgs, MachinesArgs, OptionArgs, TableFormat};
use super::console::Exit;
use super::{Context, source};
use crate::debugger::{Source, require_machine_room};
use crate::engine::{MachineText, Registered, Run};
use crate::export::rule_tables;
use crate::files;
use crate::machine::{Group, Options};
use crate::session::Finder;
use crate::syntax::{Input, Lang, SyntaxError};
use crate::text::{Text, clean};
use anyhow::Result;
use std::io::Write;
use std::path::{Path, PathBuf};

impl Context {
    pub(super) fn machines(&mut self, args: &MachinesArgs) -> Result<Exit> {
        let named =
            args.name.as_deref().map(|name| self.machine_named(name, Lang::Lambda)).transpose()?;
        let choices: Vec<(&str, &Registered)> = self.registry.choices(Lang::Lambda).collect();
        match (&named, args.format) {
            (Some(machine), TableFormat::Latex) => {
                self.console.out.write_all(rule_tables([machine]).as_bytes())?
            }
            (None, TableFormat::Latex) => self
                .console
                .out
                .write_all(rule_tables(choices.iter().map(|known| known.1)).as_bytes())?,
            // In ASCII, its letters and symbols would be other words.
            (Some(Registered { file: Some(file), .. }), TableFormat::Text) => {
                writeln!(self.console.out, "{}", clean(file.text().trim_end()))?
            }
            (Some(machine), TableFormat::Text) => self.print_table(machine)?,
            (None, TableFormat::Text) => {
                let width = choices.iter().map(|known| known.0.chars().count()).max().unwrap_or(0);
                for (word, Registered { spec, file, .. }) in choices {
                    let form = match file {
                        None => "Rust",
                        Some(_) if self.registry.held(word).is_some() => "yours",
                        Some(_) => "file",
                    };
                    self.console.line(&format!(
                        "{word:<width$}  {form:<5}  {}: {}",
                        spec.title, spec.computes
                    ))?;
                }
            }
        }
        Ok(Exit::Ended)
    }

    fn print_table(&mut self, Registered { spec, .. }: &Registered) -> Result<()> {
        self.console.line(&format!(
            "-- {} is written in Rust, so this table is no machine file. `lamstep machines` lists those to start from.\n-- The {} computes {}.",
            spec.name, spec.title, spec.computes
        ))?;
        let width =
            spec.all_kinds().map(|(_, kind)| kind.name.chars().count() + 2).max().unwrap_or(0);
        for (_, kind) in spec.all_kinds() {
            let label =
                format!("{}{}:", kind.name, if kind.group == Group::Principal { "*" } else { "" });
            self.console.line(format!("{label:<width$}  {}", kind.rule).trim_end())?;
            if !kind.about.is_empty() {
                self.console.line(&format!("    \"{}\"", Text::plain(&*kind.about)))?;
            }
        }
        Ok(())
    }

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
