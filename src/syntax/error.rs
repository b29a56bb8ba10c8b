//! Errors that show the line and point at the place.

use crate::text::Text;
use std::fmt;

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn of(self, text: &str) -> &str {
        text.get(self.start as usize..self.end as usize).unwrap_or("")
    }

    pub fn to(self, other: Span) -> Span {
        Span { start: self.start, end: other.end }
    }

    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }

    pub fn starts_line(self, text: &str) -> bool {
        self.start == 0 || text.as_bytes().get(self.start as usize - 1) == Some(&b'\n')
    }
}

/// The line and column, from 1, of a byte of `text`.
pub(crate) fn line_column(text: &str, byte: u32) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(byte as usize)];
    let line = before.rsplit('\n').next().unwrap_or("");
    (before.matches('\n').count() + 1, line.chars().count() + 1)
}

/// What is wrong at a place, before the text is at hand to show it.
pub(super) struct Fault(pub Span, pub String);

impl Fault {
    pub fn expected(what: &str, span: Span, text: &str) -> Fault {
        let found = match span.of(text) {
            "" => "the end of the term".to_owned(),
            found => format!("`{}`", crate::text::excerpt(found)),
        };
        Fault(span, format!("expected {what}, found {found}"))
    }
}

/// Why a text is not a term. It prints the line, and points at the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    file: String,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) message: String,
    /// The line around the place: before it, at it and after it.
    excerpt: Box<[Text; 3]>,
    /// Further errors in the same text, which are printed below this one.
    others: Box<[SyntaxError]>,
}

impl SyntaxError {
    pub(super) fn new(file: &str, text: &str, Fault(span, message): Fault) -> SyntaxError {
        const CONTEXT: usize = 36;
        let (line, column) = line_column(text, span.start);
        let chars: Vec<char> = text.split('\n').nth(line - 1).unwrap_or("").chars().collect();
        let start = (column - 1).min(chars.len());
        let end = (start + span.of(text).chars().take(CONTEXT).count()).min(chars.len());
        let (from, to) = (start.saturating_sub(CONTEXT), (end + CONTEXT).min(chars.len()));
        let piece = |from: usize, to: usize| chars[from..to].iter().collect::<String>();
        let dots = |cut: bool| if cut { "..." } else { "" };
        let before = format!("{}{}", dots(from > 0), piece(from, start));
        let after = format!("{}{}", piece(end, to), dots(to < chars.len()));
        let excerpt = Box::new([before, piece(start, end), after].map(Text::plain));
        SyntaxError {
            file: file.to_owned(),
            line,
            column,
            message,
            excerpt,
            others: Box::default(),
        }
    }

    /// Points at a place of a text that was read without a fault.
    pub(crate) fn at(file: &str, text: &str, span: Span, message: String) -> SyntaxError {
        SyntaxError::new(file, text, Fault(span, message))
    }

    pub(crate) fn and(self, other: SyntaxError) -> SyntaxError {
        SyntaxError { others: self.others.into_iter().chain([other]).collect(), ..self }
    }

    /// The same error, with the pointer lined up under the ASCII spelling of the line.
    pub(crate) fn ascii(&self) -> SyntaxError {
        let excerpt = Box::new(self.excerpt.each_ref().map(Text::ascii));
        let others = self.others.iter().map(SyntaxError::ascii).collect();
        SyntaxError { excerpt, others, ..self.clone() }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SyntaxError { file, line, column, message, excerpt, others } = self;
        let [before, at, after] = &**excerpt;
        let margin = " ".repeat(line.to_string().len());
        writeln!(f, "{}", Text::plain(format!("{file}:{line}:{column}: {message}")))?;
        writeln!(f, " {line} | {before}{at}{after}")?;
        write!(f, " {margin} | {}{}", " ".repeat(before.width()), "^".repeat(at.width().max(1)))?;
        others.iter().try_for_each(|other| write!(f, "\n{other}"))
    }
}

impl std::error::Error for SyntaxError {}
