//! The formats that a run or a recording is exported in.

use crate::screen::Appearance;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// The table of states that the papers print
    Text,
    /// The transitions' names, on one line
    Kinds,
    /// One JSON object a state
    Jsonl,
    /// A LaTeX document with the table
    Latex,
    /// A Markdown table
    Markdown,
    /// The screen, as an asciicast v2 film
    Cast,
}

impl Format {
    pub const EXTENSIONS: &[(&str, Format)] = &[
        ("tex", Format::Latex),
        ("md", Format::Markdown),
        ("markdown", Format::Markdown),
        ("txt", Format::Text),
        ("text", Format::Text),
        ("jsonl", Format::Jsonl),
        ("cast", Format::Cast),
    ];

    /// Whether to export in ASCII. Only plain text is meant for this locale's terminal.
    pub fn is_ascii(self, appearance: &Appearance) -> bool {
        match self {
            Format::Text => appearance.ascii,
            Format::Latex => false,
            _ => appearance.ascii_asked,
        }
    }

    pub fn of_file(path: &Path) -> Option<Format> {
        let extension = path.extension()?;
        let mut known = Format::EXTENSIONS.iter();
        known.find(|known| extension.eq_ignore_ascii_case(known.0)).map(|known| known.1)
    }
}
