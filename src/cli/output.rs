//! `-o` and `--fragment`, for every subcommand that writes something for a paper.

use super::console::{Exit, Usage};
use super::context::Context;
use crate::files::{self, FileError, name_of};
use crate::text::excerpt;
use anyhow::{Result, bail};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Write to this file, in the format of its extension
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Overwrite that file if it exists
    #[arg(long, requires = "output")]
    pub force: bool,
    /// LaTeX to \input in your own document, which fits its \linewidth
    #[arg(long)]
    pub fragment: bool,
}

/// The values of a subcommand's `--format`.
pub(super) trait OutputFormat: Copy + PartialEq + 'static {
    const TEXT: Self;
    const LATEX: Self;
    /// In lower case, without the dot.
    const EXTENSIONS: &[(&str, Self)];
}

impl OutputArgs {
    /// The format that was `given`, or else that of the file, or else that of `--fragment`.
    pub fn format<F: OutputFormat>(&self, given: Option<F>) -> Result<F> {
        let usual = if self.fragment { F::LATEX } else { F::TEXT };
        let format = given.map_or_else(|| self.format_of_file(), |given| Ok(Some(given)))?;
        match format.unwrap_or(usual) {
            format if self.fragment && format != F::LATEX => {
                bail!(Usage("--fragment needs the format latex".to_owned()))
            }
            format => Ok(format),
        }
    }

    /// A name with no extension, such as a device's, asks for no format.
    fn format_of_file<F: OutputFormat>(&self) -> Result<Option<F>> {
        let Some(extension) = self.output.as_ref().and_then(|path| path.extension()) else {
            return Ok(None);
        };
        let found = F::EXTENSIONS.iter().find(|known| extension.eq_ignore_ascii_case(known.0));
        let Some(&(_, format)) = found else {
            let known: Vec<String> =
                F::EXTENSIONS.iter().map(|own| format!(".{}", own.0)).collect();
            let (own, known) = (excerpt(&extension.to_string_lossy()), known.join(", "));
            bail!(Usage(format!(
                "-o has no format for .{own}; use one of {known}, or add --format"
            )));
        };
        Ok(Some(format))
    }

    /// Refuses a file that is there already, before the work, which may be long.
    pub fn check(&self) -> Result<()> {
        match self.output.as_ref().filter(|path| path.is_file() && !self.force) {
            Some(path) => bail!(FileError::Exists(name_of(path))),
            None => Ok(()),
        }
    }

    /// Writes the file of `-o` whole, if there is one.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let Some(path) = &self.output else { return Ok(()) };
        Ok(files::write_whole(path, bytes, self.force)?)
    }
}

impl Context {
    /// Sends what `print` prints to the file of `-o`, if there is one. An error leaves no file.
    pub(super) fn write_to(
        &mut self,
        args: &OutputArgs,
        print: impl FnOnce(&mut Context) -> Result<Exit>,
    ) -> Result<Exit> {
        if args.output.is_none() {
            return print(self);
        }
        args.check()?;
        self.console.hold(self.limits(0).memory)?;
        let exit = print(self);
        let bytes = self.console.release();
        let exit = exit?;
        args.write(&bytes?)?;
        Ok(exit)
    }
}
