//! The arguments of `compare`. Their names are released.

use crate::cli::args::{InputArgs, OptionArgs};
use crate::cli::console::Usage;
use crate::cli::output::{OutputArgs, OutputFormat};
use crate::syntax::is_name;
use crate::text::grouped;
use anyhow::Result;
use clap::{Args, ValueEnum};
use std::collections::BTreeSet;

const MAX_VALUES: usize = 10_000;
const OUTPUT_HELP: &str = "Write the table to FILE.txt, .csv, .md or .tex; or, with --for, the \
    figure to FILE.svg, or to FILE.tex for pgfplots";

#[derive(Args)]
#[command(mut_arg("output", |arg| arg.help(OUTPUT_HELP)))]
pub(crate) struct CompareArgs {
    /// The machines to run, by name or file [default: all but the calculi and the machine files]
    #[arg(short, long = "machine", value_name = "NAME,…", value_delimiter = ',')]
    pub(super) machines: Vec<String>,
    // clap prints a line break for an n in braces, so the example has k.
    /// Run for each of these numbers, as in k=1..12 or k=10,20,40: a free k is that numeral, and t_{k} that member
    #[arg(long = "for", value_name = "NAME=A..B", value_parser = sweep)]
    pub(super) sweep: Option<Sweep>,
    /// The form of the table [default: by the extension of -o, or else text]
    #[arg(long)]
    format: Option<Layout>,
    /// Give each machine a column with its cost, and each number or term a row
    #[arg(long)]
    pub(super) wide: bool,
    /// The line of `run --json` for each run, with its term, n, principal steps and peak size
    #[arg(long, conflicts_with_all = ["format", "wide"])]
    pub(super) json: bool,
    /// Draw the cost against those numbers under the table, with its growth
    #[arg(long, requires = "sweep", conflicts_with = "json")]
    pub(super) plot: bool,
    /// The cost to list and draw: steps, principal, peak-size, work, the count of a transition or a group, or the peak of a pane or a measure [default: work on the POMs, or else steps]
    #[arg(long)]
    pub(super) cost: Option<String>,
    /// Draw it against this cost, in place of the numbers of --for
    #[arg(long, value_name = "COST", requires = "sweep")]
    pub(super) against: Option<String>,
    #[command(flatten)]
    pub(super) output: OutputArgs,
    /// With --for, write the table to FILE.tex in place of the figure, as --wide does
    #[arg(long, requires = "output", conflicts_with = "json")]
    table: bool,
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

impl OutputFormat for Layout {
    const TEXT: Layout = Layout::Text;
    const LATEX: Layout = Layout::Latex;
    const EXTENSIONS: &[(&str, Layout)] = &[
        ("txt", Layout::Text),
        ("csv", Layout::Csv),
        ("md", Layout::Markdown),
        ("tex", Layout::Latex),
    ];
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Figure {
    Svg,
    Pgfplots,
}

impl CompareArgs {
    /// The name of `--for`, and its first number.
    pub(super) fn first(&self) -> Option<(&str, u64)> {
        self.sweep.as_ref().map(|sweep| (&*sweep.name, sweep.values[0]))
    }

    /// The form of the table, and that of the figure if `-o` names one. The table then goes to
    /// standard output. It is asked before the runs, which may be long.
    pub(super) fn forms(&self) -> Result<(Layout, Option<Figure>)> {
        let refuse = |why: &str| Err(Usage(why.to_owned()).into());
        let extension = self.output.output.as_ref().map(|path| {
            path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
        });
        let names_table = |extension: &str| {
            self.json
                || self.format.is_some()
                || Layout::EXTENSIONS.iter().any(|known| known.0 == extension)
        };
        let prefers_figure = self.sweep.is_some() && !self.table && (self.plot || !self.wide);
        let figure = match extension.as_deref() {
            Some("svg") if self.sweep.is_none() => return refuse("a figure needs --for"),
            Some("svg") if self.table => return refuse("a table cannot be written as SVG"),
            Some("svg") => Some(Figure::Svg),
            Some("tex") if prefers_figure => Some(Figure::Pgfplots),
            Some(other) if !names_table(other) => {
                return refuse(
                    "-o writes a figure to FILE.svg or FILE.tex, and a table to FILE.txt, .csv, \
                     .md or .tex",
                );
            }
            _ => None,
        };
        let layout = match figure {
            None if !self.json => self.output.format(self.format)?,
            _ => self.format.unwrap_or(Layout::Text),
        };
        if self.output.fragment && layout != Layout::Latex && figure != Some(Figure::Pgfplots) {
            return refuse("--fragment is for LaTeX, and neither the table nor a figure is in it");
        }
        if self.plot && layout != Layout::Text {
            return refuse(
                "--plot goes under a table of text; -o writes a figure beside any format",
            );
        }
        self.output.check()?;
        Ok((layout, figure))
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
