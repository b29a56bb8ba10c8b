//! Sequent derivations for pdflatex, cut into pieces that each fit the page.

use super::preamble::{END, Paper, Preamble};
use super::spelling::{math, prose};
use crate::calculus::types::Inference;
use crate::text::{Role, Text};

const PREAMBLE: Preamble<'_> = Preamble {
    paper: Paper::Landscape,
    copied: Some("a table"),
    packages: "array,longtable",
    definitions: "",
};

/// The standard packages have no proof trees. The label takes its room, so nothing overlaps.
const MACROS: &str = r"% \infer{rule}{premises}{conclusion}
\newcommand{\infer}[3]{\vbox{\offinterlineskip\halign{\hfil$##$\hfil&##\hfil\cr
  #2&\cr\noalign{\kern1pt}
  \omit\leaders\hrule height 2.4pt depth -2pt\hfill&\smash{$\,\scriptstyle#1$}\cr
  \noalign{\kern-1pt}\strut#3&\cr}}}
";

/// About this many characters fill a line of the page, and this many lines a piece.
const LINE: usize = 120;
const LINES: usize = 22;
const MAX_TERM: usize = 600;
const MAX_CONTEXT: usize = 1200;
/// The room of a rule's label, and that between premises.
const MARGIN: usize = 4;

/// A LaTeX document of derivations.
#[derive(Default)]
pub(crate) struct Derivations {
    body: String,
    /// How many pieces have a name.
    named: usize,
}

/// A part of a derivation, with its size in characters and lines.
struct Subproof {
    tex: String,
    width: usize,
    height: usize,
}

impl Derivations {
    pub fn paragraph(&mut self, words: &str) {
        self.body += &format!("\\noindent {}\\par\\medskip\n", prose(&Text::plain(words)));
    }

    /// `inferences` are in preorder.
    pub fn add(&mut self, inferences: &[Inference]) {
        let mut above: Vec<Vec<Subproof>> = inferences.iter().map(|_| Vec::new()).collect();
        let mut displays = Vec::new();
        for (index, inference) in inferences.iter().enumerate().rev() {
            let (mut premises, conclusion) =
                (std::mem::take(&mut above[index]), sequent(inference));
            premises.reverse();
            let width = |all: &[Subproof]| all.iter().map(|it| it.width + MARGIN).sum::<usize>();
            let height = |all: &[Subproof]| all.iter().map(|it| it.height).max().unwrap_or(0);
            while (width(&premises) > LINE || height(&premises) + conclusion.height > LINES)
                && let Some(largest) =
                    premises.iter_mut().filter(|it| it.height > 0).max_by_key(|it| it.width)
            {
                self.named += 1;
                let name = format!("\\pi_{{{}}}", self.named);
                displays.push(format!("{name} = {}", largest.tex));
                *largest = Subproof { tex: name, width: 3, height: 0 };
            }
            let texts: Vec<&str> = premises.iter().map(|it| &*it.tex).collect();
            let (rule, texts) = (label(inference.rule), texts.join("\\qquad\n"));
            let piece = Subproof {
                tex: format!("\\infer{{{rule}}}{{{texts}}}\n{{{}}}", conclusion.tex),
                width: width(&premises).max(conclusion.width + MARGIN),
                height: height(&premises) + conclusion.height,
            };
            match inference.below {
                Some(below) => above[below].push(piece),
                None => displays.push(piece.tex),
            }
        }
        for display in displays.iter().rev() {
            self.body += &format!("\\begin{{center}}${display}$\\end{{center}}\n");
        }
    }

    pub fn document(&self) -> String {
        format!("{PREAMBLE}{MACROS}\\small\n{}{END}", self.body)
    }
}

fn sequent(inference: &Inference) -> Subproof {
    let mut declared = Text::default();
    for (x, formula) in &inference.context {
        declared.push(if declared.is_empty() { "" } else { ", " }, Role::Plain);
        declared.append(Text::name(x, Role::Plain).and(format!(" : {formula}"), Role::Plain));
    }
    let parts = [
        declared.clip(MAX_CONTEXT, "…"),
        inference.term.clipped(MAX_TERM),
        Text::plain(&inference.formula),
    ];
    // A ⊸ is as wide as two letters.
    let lollis = |part: &Text| part.cells().iter().filter(|cell| cell.0 == '⊸').count();
    let width = parts.iter().map(|part| part.width() + lollis(part) + 2).sum::<usize>();
    let [context, term, formula] = parts
        .map(|part| math(&part, "mathit").replace("{\\multimap}", "{\\multimap}\\allowbreak "));
    let tex = format!("{context}\\vdash {term} : {formula}");
    if width <= LINE {
        return Subproof { tex, width, height: 1 };
    }
    let tex = format!("\\parbox[b]{{.85\\linewidth}}{{\\centering\\strut${tex}$}}");
    Subproof { tex, width: LINE, height: width.div_ceil(LINE) }
}

fn label(rule: &str) -> String {
    match (rule.strip_prefix("ax"), rule.strip_prefix('⊸'), rule.strip_prefix('!')) {
        (Some(kind), ..) => format!("\\mathsf{{ax_{kind}}}"),
        (_, Some(side), _) => format!("\\multimap_{side}"),
        (.., Some(side)) => format!("!_{side}"),
        _ => format!("\\mathsf{{{rule}}}"),
    }
}
