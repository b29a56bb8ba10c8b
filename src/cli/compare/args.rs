//! The arguments of `compare`. Their names are released.

use crate::cli::args::{InputArgs, OptionArgs};
use crate::cli::console::Usage;
use crate::export::Plot;
use crate::files::{FileError, name_of};
use crate::syntax::is_name;
use crate::text::grouped;
use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const MAX_VALUES: usize = 10_000;

#[derive(Args)]
#[command(group = clap::ArgGroup::new("drawn").multiple(true))]
pub(crate) struct CompareArgs {
    /// The machines to run, by name or file [default: all but the calculi and the machine files]
    #[arg(short, long = "machine", value_name = "NAME,…", value_delimiter = ',')]
    pub(super) machines: Vec<String>,
    // clap prints a line break for an n in braces, so the example has k.
    /// Run for each of these numbers, as in k=1..12 or k=10,20,40: a free k is that numeral, and t_{k} that member
    #[arg(long = "for", value_name = "NAME=A..B", value_parser = sweep)]
    pub(super) sweep: Option<Sweep>,
    /// The form of the table
    #[arg(long, default_value = "text")]
    pub(super) format: Layout,
    /// The line of `run --json` for each run, with its term, n, principal steps and peak size
    #[arg(long, conflicts_with = "format")]
    pub(super) json: bool,
    /// Draw the cost against those numbers under the table, with its growth
    #[arg(long, requires = "sweep", group = "drawn", conflicts_with = "json")]
    pub(super) plot: bool,
    /// Write that figure to FILE.svg, or to FILE.tex for pgfplots
    #[arg(short, long, value_name = "FILE", requires = "sweep", group = "drawn")]
    pub(super) output: Option<PathBuf>,
    /// Overwrite that file if it exists
    #[arg(long, requires = "output")]
    pub(super) force: bool,
    /// The cost to draw: steps, principal, peak-size, work, or a machine file's measure, whose peak is also listed [default: work if every machine counts it, or else steps]
    #[arg(long)]
    pub(super) cost: Option<String>,
    #[command(flatten)]
    pub(super) input: InputArgs,
    #[command(flatten)]
    pub(super) options: OptionArgs,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sweep {
    pub name: String,
    /// In increasing order, and at least one.
    pub values: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Layout {
    /// Aligned columns
    Text,
    /// A header, then a row a run
    Csv,
    /// A Markdown table
    Markdown,
    /// A LaTeX document with the table
    Latex,
}

/// Where a figure goes, and how it is written.
pub(super) type Figure<'a> = (&'a Path, fn(&Plot) -> String);

impl CompareArgs {
    /// The name of `--for`, and its first number.
    pub(super) fn first(&self) -> Option<(&str, u64)> {
        self.sweep.as_ref().map(|sweep| (&*sweep.name, sweep.values[0]))
    }

    /// It is asked before the runs, which may be long.
    pub(super) fn figure(&self) -> Result<Option<Figure<'_>>> {
        if self.plot && self.format != Layout::Text {
            bail!(Usage(
                "--plot goes under a table of text; -o writes a figure beside any format"
                    .to_owned()
            ));
        }
        let Some(path) = &self.output else { return Ok(None) };
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let write = match extension.to_str() {
            Some("svg") => Plot::svg,
            Some("tex") => Plot::pgfplots,
            _ => bail!(Usage(
                "-o writes the figure, to FILE.svg or FILE.tex; the table goes to standard output"
                    .to_owned()
            )),
        };
        if path.is_file() && !self.force {
            bail!(FileError::Exists(name_of(path)));
        }
        Ok(Some((path, write)))
    }
}

/// `n=1..12`, `n=10,20,40`, `k=1..4,8`
fn sweep(text: &str) -> Result<Sweep, String> {
    let expected = || "expected a name and its numbers, such as n=1..12 or n=10,20,40".to_owned();
    let (name, list) = text.split_once('=').ok_or_else(expected)?;
    let name = name.trim();
    if !name.starts_with(char::is_alphabetic) || !name.chars().all(is_name) {
        return Err(expected());
    }
    let mut values = BTreeSet::new();
    for part in list.split(',') {
        let (from, to) = part.split_once("..").unwrap_or((part, part));
        let number = |text: &str| text.trim().parse::<u64>().map_err(|_| expected());
        let (from, to) = (number(from)?, number(to)?);
        if to < from {
            return Err(format!("{from}..{to} is empty; the smaller number comes first"));
        }
        values.extend((from..=to).take(MAX_VALUES + 1));
        if values.len() > MAX_VALUES {
            return Err(format!("that is over the limit of {} numbers", grouped(MAX_VALUES)));
        }
    }
    Ok(Sweep { name: name.to_owned(), values: values.into_iter().collect() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_is_ranges_and_numbers_in_order() {
        assert_eq!(sweep("k = 8,1..3,2"), Ok(Sweep { name: "k".into(), values: vec![1, 2, 3, 8] }));
        for bad in
            ["", "n", "n=", "=1", "1=1", "a b=1", "n=3..1", "n=-1", "n=1..", "n=0..99999999999"]
        {
            assert!(sweep(bad).is_err(), "{bad}");
        }
    }
}
