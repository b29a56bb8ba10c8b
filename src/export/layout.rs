//! Which rows and columns a table has, and how much of each cell.

use super::format::Format;
use crate::machine::{KindId, Machine, Spec};
use crate::text::excerpt;
use std::convert::Infallible;

// These are the flags of `trace` and `export`, and of the debugger's `export`.
#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Table")]
pub(crate) struct Layout {
    /// `--fragment`, which other outputs have too, and so is declared beside `--force`.
    #[arg(skip)]
    pub fragment: bool,
    /// Only the first state, and those after these transitions or groups of them
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = kind)]
    only: Vec<String>,
    /// The columns after the step and the rule: panes, and dir
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', value_parser = column)]
    pub(super) columns: Vec<String>,
    /// Leave a cell blank if it is the same as the one above
    #[arg(long)]
    pub(super) changes: bool,
    /// Name long or shared parts, and define them below the table [default in LaTeX]
    #[arg(long)]
    abbreviate: bool,
    /// Write every part in its cell
    #[arg(long, conflicts_with = "abbreviate")]
    no_abbreviate: bool,
}

fn kind(word: &str) -> Result<String, Infallible> {
    Ok(word.trim().to_owned())
}

fn column(name: &str) -> Result<String, Infallible> {
    Ok(name.trim().to_lowercase())
}

/// The words that `Layout::only` and `Layout::columns` may have, for the machines met so far.
#[derive(Default)]
pub(super) struct Choices {
    kinds: Vec<String>,
    columns: Vec<String>,
}

pub(super) const DIRECTION: &str = "dir";

impl Layout {
    pub fn with_fragment(&self, fragment: bool) -> Layout {
        Layout { fragment, ..self.clone() }
    }

    /// Says which flag means nothing in `format`, if any does.
    pub fn suits(&self, format: Format) -> Result<(), String> {
        let tables = matches!(format, Format::Text | Format::Markdown | Format::Latex);
        let table_formats = "text, markdown or latex";
        let flags = [
            (self.fragment && format != Format::Latex, "--fragment", "latex"),
            (self.abbreviate && !tables, "--abbreviate", table_formats),
            (self.changes && !tables, "--changes", table_formats),
            (!self.columns.is_empty() && !tables, "--columns", table_formats),
            (!self.only.is_empty() && format == Format::Cast, "--only", "of a table, not cast"),
        ];
        match flags.iter().find(|flag| flag.0) {
            Some((_, flag, formats)) => Err(format!("{flag} needs the format {formats}")),
            None => Ok(()),
        }
    }

    /// Names the first word that this machine does not know.
    pub fn check(&self, spec: &Spec, machine: &dyn Machine) -> Result<(), String> {
        let mut choices = Choices::default();
        choices.add(self, spec, machine);
        choices.check(self)
    }

    pub(super) fn abbreviates(&self, format: Format) -> bool {
        self.abbreviate || format == Format::Latex && !self.no_abbreviate
    }

    pub fn chooses(&self) -> bool {
        !self.only.is_empty() || !self.columns.is_empty()
    }

    /// Whether the state after `last` has a row. The first state always has.
    pub(super) fn shows(&self, spec: &Spec, last: Option<KindId>) -> bool {
        let is_chosen = |kind: KindId| self.only.iter().any(|word| spec.named(word).has(kind));
        self.only.is_empty() || last.is_none_or(is_chosen)
    }
}

impl Choices {
    pub fn add(&mut self, layout: &Layout, spec: &Spec, machine: &dyn Machine) {
        let symbols = layout.only.iter().filter(|word| !spec.named(word).is_empty());
        extend(&mut self.kinds, spec.kind_words().into_iter().chain(symbols.map(String::as_str)));
        let panes = spec.panes.iter().map(|pane| &*pane.name);
        let columns = ["step", "rule"].into_iter().chain(panes);
        extend(&mut self.columns, columns.chain(machine.phase().map(|_| DIRECTION)));
    }

    /// Names the first word of `layout` that no machine knows.
    pub fn check(&self, layout: &Layout) -> Result<(), String> {
        let lists = [
            ("--only", "transition", &layout.only, &self.kinds),
            ("--columns", "column", &layout.columns, &self.columns),
        ];
        for (flag, noun, words, known) in lists {
            if let Some(word) = words.iter().find(|word| !known.contains(word)) {
                let (word, known) = (excerpt(word), known.join(", "));
                return Err(format!("there is no {noun} `{word}`; {flag} takes {known}"));
            }
        }
        Ok(())
    }
}

fn extend<'a>(known: &mut Vec<String>, words: impl Iterator<Item = &'a str>) {
    for word in words {
        if !known.iter().any(|own| own == word) {
            known.push(word.to_owned());
        }
    }
}
