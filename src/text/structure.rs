//! What the parts of a text are, as whoever wrote them says.
//!
//! The screen and plain text read the characters alone. An export also reads the parts, to name
//! those that are shared and to set each in LaTeX.

use super::{Role, Text};
use std::ops::Range;

/// What a stretch of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Symbol(Symbol),
    /// A term, or another value that reads as one.
    Term,
    /// A term in parentheses, which a name for it would not need.
    Operand,
    /// `[x←u]`, `[v→x]`, `[m▷v,x]` or `[e?x]`, with its label if it has one.
    Binding,
    /// A closure or a logged position: `(t, e)`.
    Tuple,
    /// The parentheses after a constructor, and what is in them.
    Arguments,
    /// `{…}`
    Map,
    /// Each of its parts is an entry. What is left are its separators, and `ε` or `…` at its end.
    List(Listed),
}

/// A stretch that has no parts, and is set as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    /// Of a variable or a constructor, with its primes and its subscript.
    Name,
    /// The name of a definition, whatever role it is shown in.
    Defined,
    /// The word of a declared constructor.
    Word,
    /// `if`, `then`, `else`, `match` or `with`.
    Keyword,
    /// What a MAM knows of a binding: `abs`, `(red,2)`.
    Label,
    /// `⟨·⟩`, or the `□` of a machine file, which makes a context of the term around it.
    Hole,
    /// `□`, and the letters that tell it from others.
    NamedHole,
    /// A sign of a program, such as `<=` or `->`.
    Operator,
}

/// What a list is a list of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listed {
    /// The entries of a whole pane.
    Pane,
    Environment,
    Log,
    Stack,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Span {
    sort: Sort,
    cells: Range<usize>,
}

/// A part of a text, in the list that `Text::parts` gives.
pub(crate) struct Part {
    pub sort: Sort,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    /// Characters and symbols that belong to no smaller part.
    Text(Text),
    /// A smaller part, by its place in the list.
    Part(usize),
}

impl Text {
    pub fn name(name: impl AsRef<str>, role: Role) -> Text {
        Text::new(name, role).marked(Sort::Symbol(Symbol::Name))
    }

    /// `[x←value]`, which becomes a part when it is marked as a `Sort::Binding`.
    pub fn substitution(x: impl AsRef<str>, value: Text) -> Text {
        let name = Text::plain("[").then(Text::name(x, Role::Plain));
        name.and("←", Role::Plain).then(value).and("]", Role::Plain)
    }

    /// Says what has been written since the text's `len` was `start`. Parts nest, so that stretch
    /// must not begin inside an earlier one.
    pub fn mark(&mut self, start: usize, sort: Sort) {
        if start < self.len() {
            self.spans.push(Span { sort, cells: start..self.len() });
        }
    }

    /// Says what the whole text is.
    pub fn marked(mut self, sort: Sort) -> Text {
        self.mark(0, sort);
        self
    }

    /// Adds `other`, with its parts.
    pub fn append(&mut self, other: Text) {
        let shift = self.len();
        self.spans.extend(other.spans.iter().map(|span| span.at(span.cells.start + shift)));
        self.cells.extend(other.cells);
    }

    /// Keeps `len` characters, and what they hold of each part.
    pub(super) fn truncate(&mut self, len: usize) {
        self.cells.truncate(len);
        self.spans.retain(|span| span.cells.start < len);
        self.spans.iter_mut().for_each(|span| span.cells.end = span.cells.end.min(len));
    }

    /// From left to right, each with the places of its characters.
    pub fn symbols(&self) -> impl Iterator<Item = (Symbol, Range<usize>)> {
        self.spans.iter().filter_map(|span| match span.sort {
            Sort::Symbol(symbol) => Some((symbol, span.cells.clone())),
            _ => None,
        })
    }

    /// Each part after its own parts. The last is the whole text, as a term.
    pub fn parts(&self) -> Vec<Part> {
        let whole = Span { sort: Sort::Term, cells: 0..self.len() };
        let mut parts = Vec::new();
        // The spans that no later one has enclosed yet, each with its part unless it is a symbol.
        let mut outermost: Vec<(&Span, Option<usize>)> = Vec::new();
        for span in self.spans.iter().chain([&whole]) {
            if let Sort::Symbol(_) = span.sort {
                outermost.push((span, None));
                continue;
            }
            let first = outermost.partition_point(|own| own.0.cells.start < span.cells.start);
            let (mut pieces, mut symbols, mut start) = (Vec::new(), Vec::new(), span.cells.start);
            for (inner, part) in outermost.drain(first..) {
                let Some(part) = part else {
                    symbols.push(inner.at(inner.cells.start - start));
                    continue;
                };
                pieces.extend(self.piece(start..inner.cells.start, std::mem::take(&mut symbols)));
                pieces.push(Piece::Part(part));
                start = inner.cells.end;
            }
            pieces.extend(self.piece(start..span.cells.end, symbols));
            outermost.push((span, Some(parts.len())));
            parts.push(Part { sort: span.sort, pieces });
        }
        parts
    }

    fn piece(&self, cells: Range<usize>, spans: Vec<Span>) -> Option<Piece> {
        (!cells.is_empty()).then(|| Piece::Text(Text { cells: self.cells[cells].to_vec(), spans }))
    }
}

impl Span {
    /// The same span, moved to begin at `start`.
    fn at(&self, start: usize) -> Span {
        Span { sort: self.sort, cells: start..start + self.cells.len() }
    }
}

impl Piece {
    pub fn part(&self) -> Option<usize> {
        match *self {
            Piece::Text(_) => None,
            Piece::Part(part) => Some(part),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each part, with `#n` for the n-th part inside it.
    fn outline(text: &Text) -> Vec<(Sort, String)> {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => text.to_string(),
            Piece::Part(part) => format!("#{part}"),
        };
        text.parts()
            .iter()
            .map(|part| (part.sort, part.pieces.iter().map(piece).collect()))
            .collect()
    }

    #[test]
    fn parts_are_what_was_marked_whatever_brackets_they_hold() {
        let value = Text::plain("a], (b").marked(Sort::Term);
        let text = Text::plain("t").then(Text::substitution("x", value).marked(Sort::Binding));
        let parts = |value: &str, binding: &str, whole: &str| {
            [
                (Sort::Term, value.into()),
                (Sort::Binding, binding.into()),
                (Sort::Term, whole.into()),
            ]
        };
        assert_eq!(outline(&text), parts("a], (b", "[x←#0]", "t#1"));
        assert_eq!(text.symbols().collect::<Vec<_>>(), [(Symbol::Name, 2..3)]);
        assert_eq!(outline(&text.clip(7, "…")), parts("a]", "[x←#0", "t#1…"));
    }
}
