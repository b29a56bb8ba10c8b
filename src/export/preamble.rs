//! How every LaTeX document or fragment that we write begins and ends.
//!
//! Several fragments may stand in one document, so a definition must bear being read again.

use std::fmt;

pub(super) const END: &str = "\\end{document}\n";

/// Sets its argument at its natural size, or smaller if that is wider than the line. It needs the
/// package `graphicx`.
pub(super) const FIT: &str = r"\providecommand{\lamfit}[1]{\par\noindent{\sbox0{#1}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}\par}
";

pub(super) fn end(is_fragment: bool) -> &'static str {
    if is_fragment { "" } else { END }
}

/// All that stands before a document's body. It needs the standard packages alone.
pub(super) struct Preamble<'a> {
    pub paper: Paper,
    /// What a reader may want to copy into a document of their own, such as "a table".
    pub copied: Option<&'a str>,
    /// With commas between them. `amsmath` and `amssymb` are always loaded.
    pub packages: &'a str,
    /// Whole lines.
    pub definitions: &'a str,
}

#[derive(Clone, Copy)]
pub(super) enum Paper {
    /// The class's own, with its wide margins.
    Article,
    Portrait,
    Landscape,
}

impl Preamble<'_> {
    /// A fragment only names its packages, for its document to load.
    pub fn begin(&self, is_fragment: bool) -> String {
        let Preamble { packages, definitions, .. } = self;
        match is_fragment {
            true => format!("% Needs \\usepackage{{amsmath,amssymb,{packages}}}.\n{definitions}"),
            false => self.to_string(),
        }
    }
}

impl fmt::Display for Preamble<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, r"\documentclass{{article}}")?;
        match self.paper {
            Paper::Article => {}
            Paper::Portrait => writeln!(f, r"\usepackage[a4paper,margin=15mm]{{geometry}}")?,
            Paper::Landscape => {
                writeln!(f, r"\usepackage[a4paper,landscape,margin=15mm]{{geometry}}")?
            }
        }
        if let Some(copied) = self.copied {
            writeln!(
                f,
                "% To use {copied} in your own document, copy it and load these packages."
            )?;
        }
        writeln!(f, r"\usepackage{{amsmath,amssymb,{}}}", self.packages)?;
        writeln!(f, r"{}\begin{{document}}", self.definitions)
    }
}
