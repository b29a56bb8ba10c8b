//! Sequent derivations for pdflatex, cut into pieces that each fit the page.

use super::preamble::{self, FIT, Paper, Preamble};
use super::spelling::{math, prose};
use crate::calculus::types::Inference;
use crate::text::{Role, Text};

/// The standard packages have no proof trees. The label takes its room, so nothing overlaps.
const MACROS: &str = r"% \laminfer{rule}{premises}{conclusion}
\providecommand{\laminfer}[3]{\vbox{\offinterlineskip\halign{\hfil$##$\hfil&##\hfil\cr
  #2&\cr\noalign{\kern1pt}
  \omit\leaders\hrule height 2.4pt depth -2pt\hfill&\smash{$\,\scriptstyle#1$}\cr
  \noalign{\kern-1pt}\strut#3&\cr}}}
";

/// About this many characters fill a line of the page, or that of a fragment, which may stand in
/// one column of two. This many lines fill a piece.
const LINE: usize = 120;
const FRAGMENT_LINE: usize = 60;
const LINES: usize = 22;
const MAX_TERM: usize = 600;
const MAX_CONTEXT: usize = 1200;
/// The room of a rule's label, and that between premises.
const MARGIN: usize = 4;

/// A LaTeX document of derivations, or a fragment of one.
pub(crate) struct Derivations {
    is_fragment: bool,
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
    pub fn new(is_fragment: bool) -> Derivations {
        Derivations { is_fragment, body: String::new(), named: 0 }
    }

    /// A paragraph that ends in a term.
    pub fn caption(&mut self, words: &str, term: &Text) {
        let (words, term) = (prose(&Text::plain(words)), math(term, "mathit"));
        self.body += &format!("\\noindent {words} ${term}$\\par\\nobreak\\medskip\n");
    }

    pub fn paragraph(&mut self, words: &str) {
        self.body += &format!("\\noindent {}\\par\\medskip\n", prose(&Text::plain(words)));
    }

    /// `inferences` are in preorder.
    pub fn add(&mut self, inferences: &[Inference]) {
        let mut above: Vec<Vec<Subproof>> = inferences.iter().map(|_| Vec::new()).collect();
        let mut displays = Vec::new();
        let line = if self.is_fragment { FRAGMENT_LINE } else { LINE };
        for (index, inference) in inferences.iter().enumerate().rev() {
            let (mut premises, conclusion) =
                (std::mem::take(&mut above[index]), sequent(inference, line));
            premises.reverse();
            let width = |all: &[Subproof]| all.iter().map(|it| it.width + MARGIN).sum::<usize>();
            let height = |all: &[Subproof]| all.iter().map(|it| it.height).max().unwrap_or(0);
            while (width(&premises) > line || height(&premises) + conclusion.height > LINES)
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
                tex: format!("\\laminfer{{{rule}}}{{{texts}}}\n{{{}}}", conclusion.tex),
                width: width(&premises).max(conclusion.width + MARGIN),
                height: height(&premises) + conclusion.height,
            };
            match inference.below {
                Some(below) => above[below].push(piece),
                None => displays.push(piece.tex),
            }
        }
        for display in displays.iter().rev() {
            self.body += &format!("\\begin{{center}}\\lamfit{{${display}$}}\\end{{center}}\n");
        }
    }

    pub fn document(&self) -> String {
        let (paper, copied) = (Paper::Landscape, Some("a derivation"));
        let definitions = &format!("{FIT}{MACROS}");
        let preamble = Preamble { paper, copied, packages: "graphicx", definitions };
        let (begin, end) = (preamble.begin(self.is_fragment), preamble::end(self.is_fragment));
        format!("{begin}\\par\\begingroup\\small\\raggedright\n{}\\endgroup\n{end}", self.body)
    }
}

fn sequent(inference: &Inference, line: usize) -> Subproof {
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
    // To TeX a bare ! closes something, and would take the space before it away.
    let tex = format!("{context}\\vdash {term} : {formula}").replace(" !", " {!}");
    if width <= line {
        return Subproof { tex, width, height: 1 };
    }
    // It leaves room for the labels of a few rules below it.
    let line = line * 3 / 4;
    let tex = format!("\\parbox[b]{{.72\\linewidth}}{{\\centering\\strut${tex}$}}");
    Subproof { tex, width: line, height: width.div_ceil(line) }
}

fn label(rule: &str) -> String {
    match (rule.strip_prefix("ax"), rule.strip_prefix('⊸'), rule.strip_prefix('!')) {
        (Some(kind), ..) => format!("\\mathsf{{ax_{kind}}}"),
        (_, Some(side), _) => format!("\\multimap_{side}"),
        (.., Some(side)) => format!("!_{side}"),
        _ => format!("\\mathsf{{{rule}}}"),
    }
}
