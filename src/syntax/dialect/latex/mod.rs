//! LaTeX source, written again in lamstep's own notation.

mod fonts;
mod prose;

use super::macros::{self, ENVIRONMENTS, Macro, is_dotted, name_at};
use super::rewrite::Rewrite;
use crate::syntax::error::Fault;
use crate::syntax::lambda::{QUAD, REDUCTION, TYPES, is_name};
use crate::syntax::{Edition, Note, Reading, Span, index};
use crate::text::excerpt;
use rustc_hash::FxHashSet;

/// Keeps two names apart where the author put no space, which would be evidence of words.
const APART: &str = "\u{200a}";

pub(super) struct Latex {
    pub rewrite: Rewrite,
    /// The names that a font or a subscript holds together.
    pub whole: FxHashSet<String>,
    /// The names whose subscript is one letter, and whether some subscript is a sum.
    pub lettered: FxHashSet<String>,
    pub has_sums: bool,
    pub note: Option<Note>,
}

pub(super) fn rewrite(code: &str, reading: Reading) -> Result<Latex, Fault> {
    let indents = code.lines().filter(|line| !line.trim().is_empty());
    let mut reader = LatexReader {
        code,
        reading,
        margin: indents.map(|line| line.len() - line.trim_start().len()).min().unwrap_or(0),
        is_aligned: code.contains(r"\\"),
        bare: macros::bare_words(code).collect(),
        is_row_start: true,
        ..LatexReader::default()
    };
    while let Some(c) = reader.rest().chars().next() {
        reader.start = reader.at;
        reader.at += c.len_utf8();
        reader.character(c)?;
    }
    reader.finish()
}

/// Outside LaTeX, `x_{1}` is another way to write `x_1`.
pub(super) fn subscripts(code: &str) -> Result<Latex, Fault> {
    let mut reader = LatexReader { code, ..LatexReader::default() };
    while let Some(before) = reader.rest().find("_{") {
        reader.out.copy(code, Span::new(reader.at, reader.at + before));
        (reader.start, reader.at) = (reader.at + before, reader.at + before + 1);
        reader.subscript(false)?;
    }
    reader.out.copy(code, Span::new(reader.at, code.len()));
    reader.finish()
}

#[derive(Default)]
struct LatexReader<'a> {
    code: &'a str,
    reading: Reading,
    /// The token at hand.
    start: usize,
    at: usize,
    out: Rewrite,
    /// The indentation that all lines share.
    margin: usize,
    /// Whether `\\` ends the rows, and not the ends of lines.
    is_aligned: bool,
    bare: FxHashSet<&'a str>,
    /// The open braces, each with its place in `out`, and how many were open outside the present font.
    groups: Vec<(Span, usize)>,
    font: Option<usize>,
    /// Whether the braces around an abstraction have just closed, and whether a term ever came then.
    is_after_braced: bool,
    overruns_braces: bool,
    /// The open delimiters of mathematics, each with its closing.
    math: Vec<(&'a str, Span)>,
    /// Whether a letter would start a name of its own.
    is_apart: bool,
    is_row_start: bool,
    /// Whether a λ waits for its dot.
    is_binding: bool,
    /// A full stop or a comma that belongs to the sentence, if the formula ends after it.
    punctuation: Option<usize>,
    /// A byte of each name that is held together.
    held: Vec<usize>,
    /// Where each subscript of one letter ends.
    lettered: Vec<usize>,
    has_sums: bool,
    /// The first word outside the formulas, and whether those hold a whole abstraction.
    prose: Option<Span>,
    has_formula: bool,
}

impl<'a> LatexReader<'a> {
    fn character(&mut self, c: char) -> Result<(), Fault> {
        match c {
            '\\' => return self.command(),
            '_' => return self.subscript(true),
            '^' => return self.superscript(),
            '{' => self.groups.push((self.span(), self.out.text.len())),
            '}' => {
                let (_, start) =
                    self.groups.pop().ok_or_else(|| self.fault("this `}` closes nothing"))?;
                let inside = self.out.text[start..].trim();
                self.is_after_braced |=
                    inside.starts_with('λ') && !self.is_binding && !inside.ends_with('.');
                self.is_apart |= self.font.take_if(|outer| *outer == self.groups.len()).is_some();
            }
            '$' => {
                let sign = if self.math.last().is_none_or(|open| open.0 != "$") && self.eat("$") {
                    "$$"
                } else {
                    "$"
                };
                if self.math.last().is_some_and(|open| open.0 == sign) {
                    return self.close_math(sign);
                }
                self.open_math(sign);
            }
            '\n' if self.math.is_empty() && !self.is_aligned => {
                self.out.put("\n", self.span());
                let indent = self.rest().len() - self.rest().trim_start_matches([' ', '\t']).len();
                self.at += indent;
                self.is_row_start = indent <= self.margin;
                self.space(" ");
            }
            '~' | '&' => self.space(" "),
            c if c.is_whitespace() => self.space(" "),
            'U' if self.font.is_some()
                && let Some(c) = self.code_point() =>
            {
                self.visible(&c.to_string())
            }
            _ => {
                self.refuse_joined_formulas()?;
                self.note_prose();
                self.visible(self.span().of(self.code));
            }
        }
        Ok(())
    }

    fn command(&mut self) -> Result<(), Fault> {
        let name = name_at(self.rest());
        self.at += name.len();
        if let Some(letter) = self.text_letter(name) {
            self.visible(&letter.to_string());
            return Ok(());
        }
        match macros::find(name) {
            None if name.is_empty() => return self.control_symbol(),
            // A term from a paper, with a `\x.x` of the user's own added to it.
            None if self.bare.contains(name) && is_dotted(self.rest()) => {
                self.at = self.start + 1;
                self.visible("λ");
            }
            None => return Err(self.unknown("macro")),
            Some(Macro::Sign("·")) if self.is_binding => self.visible("."),
            Some(Macro::Sign(sign)) => {
                let is_letter = sign.starts_with(char::is_alphabetic) && self.font.is_none();
                self.is_apart |= is_letter;
                self.visible(sign);
                self.is_apart |= is_letter;
            }
            Some(Macro::Space) => self.space(" "),
            Some(Macro::Quad) => {
                self.end_sentence();
                self.space(QUAD);
            }
            Some(Macro::Looks(arguments)) => {
                self.eat("*");
                self.is_apart |= arguments > 0;
                (0..arguments).try_for_each(|_| self.argument().map(drop))?;
            }
            Some(Macro::Size) => drop(self.eat(".")),
            Some(Macro::Font) => {
                self.refuse_joining_text()?;
                self.begin_font();
            }
            Some(Macro::Switch) => self.switch_font(),
            Some(Macro::Line) => {
                let mut marked = self.rest().trim_start_matches([' ', '{']).chars();
                let is_braced = self.rest().trim_start().starts_with('{');
                if marked.next().is_some_and(char::is_alphabetic)
                    && (!is_braced || marked.next() == Some('}'))
                {
                    return Err(self.fault(&format!(
                        "`\\{name}` makes a numeral of a number, and lamstep cannot tell what it makes of a name"
                    )));
                }
                self.begin_font();
            }
            Some(Macro::Stacked) => {
                let (_, sign) = (self.argument()?, self.argument()?);
                if !matches!(sign.trim(), "=" | r"\equiv") {
                    return Err(self.fault(REDUCTION));
                }
                self.visible("≡");
            }
            Some(Macro::Begin) => {
                let name = self.argument()?;
                let known = ENVIRONMENTS.iter().find(|known| known.0 == name.trim_end_matches('*'));
                let (_, arguments) = known.ok_or_else(|| self.unknown("environment"))?;
                self.open_math(name);
                (0..*arguments).try_for_each(|_| self.argument().map(drop))?;
            }
            Some(Macro::End) => return self.argument().and_then(|name| self.close_math(name)),
        }
        Ok(())
    }

    /// A backslash and one character that is no letter.
    fn control_symbol(&mut self) -> Result<(), Fault> {
        let c = self.rest().chars().next().unwrap_or(' ');
        self.at = (self.at + c.len_utf8()).min(self.code.len());
        match c {
            ',' | ';' | ':' | '>' | ' ' | '\n' => self.space(" "),
            '!' | '/' => {}
            '_' => self.visible("_"),
            '(' => self.open_math(r"\)"),
            '[' => self.open_math(r"\]"),
            ')' | ']' => return self.close_math(self.span().of(self.code)),
            '\\' => {
                // `\\[2pt]` leaves a gap.
                let gap = self.rest().strip_prefix('[').map(|rest| {
                    rest.trim_start_matches(|c: char| c.is_ascii_digit() || "-.".contains(c))
                });
                let gap = gap.filter(|unit| {
                    ["pt]", "ex]", "em]", "mm]"].iter().any(|u| unit.starts_with(u))
                });
                self.at = gap.map_or(self.at, |unit| self.code.len() - unit.len() + 3);
                self.end_row();
            }
            '{' | '}' | '&' | '%' => self.visible(&c.to_string()),
            _ => return Err(self.unknown("macro")),
        }
        Ok(())
    }

    fn subscript(&mut self, lowers_digits: bool) -> Result<(), Fault> {
        if !self.out.text.ends_with(is_name) {
            let is_step = self.out.text.trim_end().ends_with(['→', '=', '≡', '⇒', '>']);
            return Err(self.fault(if is_step { REDUCTION } else { "a subscript needs a name" }));
        }
        let index = match self.rest().bytes().take_while(u8::is_ascii_digit).count() {
            0 => self.argument()?,
            digits => {
                self.at += digits;
                &self.code[self.at - digits..self.at]
            }
        };
        let index =
            match index.trim().strip_prefix('\\').map(|rest| (macros::find(name_at(rest)), rest)) {
                Some((Some(Macro::Sign(letter)), rest)) if name_at(rest) == rest => letter,
                Some((Some(Macro::Font), rest)) => {
                    rest[name_at(rest).len()..].trim_matches(['{', '}', ' '])
                }
                _ => index.trim(),
            };
        let sum = index::sum(index);
        self.has_sums |= sum.is_some();
        let index = sum.as_deref().unwrap_or(index);
        if index.is_empty() || !index.chars().all(is_name) {
            return Err(
                self.fault("a subscript is part of a name, and has only letters and digits")
            );
        }
        let suffix = match lowers_digits && index.bytes().all(|b| b.is_ascii_digit()) {
            true => index::lowered(index),
            false => format!("_{index}"),
        };
        if index.chars().filter(|c| c.is_alphabetic()).count() > 1 {
            self.held.push(self.out.text.len());
            self.is_apart = true;
        }
        self.out.put(&suffix, self.span());
        self.lettered.extend((index.chars().count() == 1).then_some(self.out.text.len()));
        Ok(())
    }

    fn superscript(&mut self) -> Result<(), Fault> {
        let primes = self.argument()?.replace(r"\prime", "'").replace(' ', "");
        if primes.is_empty() || primes.contains(|c: char| c != '\'') {
            let power = "lamstep reads no superscripts: write a power out, as in f (f x)";
            return Err(self.fault(if self.is_binding { TYPES } else { power }));
        }
        self.visible(&primes);
        Ok(())
    }

    /// The next group without its braces, or else the next macro or character.
    fn argument(&mut self) -> Result<&'a str, Fault> {
        let (rest, mut depth) = (self.rest().trim_start(), 0usize);
        let closes = |c: char| {
            depth = depth + usize::from(c == '{') - usize::from(c == '}');
            depth == 0
        };
        let (argument, len) = match rest.chars().next() {
            Some('{') => rest.find(closes).map(|end| (&rest[1..end], end + 1)),
            Some('\\') => Some(1 + name_at(&rest[1..]).len()).map(|len| (&rest[..len], len)),
            first => first.map(|c| (&rest[..c.len_utf8()], c.len_utf8())),
        }
        .ok_or_else(|| self.fault("this lacks its argument, or the argument its `}`"))?;
        self.at = self.code.len() - rest.len() + len;
        Ok(argument)
    }

    fn open_math(&mut self, closing: &'a str) {
        if self.math.is_empty() && !matches!(closing, "$" | r"\)") {
            self.end_row();
        }
        self.math.push((closing, self.span()));
    }

    fn close_math(&mut self, sign: &str) -> Result<(), Fault> {
        let stray = format!("this `{}` closes nothing", excerpt(self.span().of(self.code)));
        self.math.pop_if(|open| open.0 == sign).ok_or_else(|| self.fault(&stray))?;
        self.end_sentence();
        self.is_apart = true;
        if self.math.is_empty() && !matches!(sign, "$" | r"\)") {
            self.end_row();
        }
        Ok(())
    }

    fn end_row(&mut self) {
        self.end_sentence();
        self.out.put("\n", self.span());
        self.is_row_start = true;
    }

    fn end_sentence(&mut self) {
        if let Some(at) = self.punctuation.take() {
            self.out.text.replace_range(at..=at, " ");
        }
    }

    fn space(&mut self, space: &str) {
        if !self.is_row_start && (space != " " || !self.out.text.ends_with(' ')) {
            self.out.put(space, self.span());
        }
    }

    fn visible(&mut self, text: &str) {
        let is_word = text.starts_with(char::is_alphanumeric);
        if is_word && std::mem::take(&mut self.is_apart) && self.out.text.ends_with(is_name) {
            self.out.put(APART, self.span());
        }
        self.overruns_braces |= std::mem::take(&mut self.is_after_braced)
            && !self.is_row_start
            && (is_word || text == "(");
        let at = self.out.text.len();
        self.held.extend((is_word && self.font.is_some()).then_some(at));
        self.punctuation = (matches!(text, "." | ",") && !self.is_binding).then_some(at);
        self.has_formula |= self.is_binding && text == "." && !self.math.is_empty();
        self.is_binding =
            text == "λ" || self.is_binding && (text == "," || text.starts_with(is_name));
        self.is_row_start = false;
        match text == self.span().of(self.code) {
            true => self.out.copy(self.code, self.span()),
            false => self.out.put(text, self.span()),
        }
    }

    fn finish(mut self) -> Result<Latex, Fault> {
        if let Some(open) =
            self.groups.last().map(|open| open.0).or(self.math.last().map(|open| open.1))
        {
            return Err(Fault(
                open,
                format!("this `{}` is never closed", excerpt(open.of(self.code))),
            ));
        }
        if let Some(word) = self.prose.filter(|_| self.has_formula) {
            let message = "this stands outside the formula; leave out the words around the term";
            return Err(Fault(word, message.to_owned()));
        }
        self.end_sentence();
        let (text, mut whole, mut end) = (&self.out.text, FxHashSet::default(), 0);
        for at in self.held.into_iter().filter(|&at| at < text.len()) {
            if at >= end {
                end = text.len() - text[at..].trim_start_matches(is_name).len();
                whole.insert(text[text[..at].trim_end_matches(is_name).len()..end].to_owned());
            }
        }
        let (mut lettered, mut start) = (FxHashSet::default(), 0);
        for end in self.lettered.into_iter().filter(|_| self.has_sums) {
            let since = &text[std::mem::replace(&mut start, end)..end];
            lettered.insert(since[since.trim_end_matches(is_name).len()..].to_owned());
        }
        let note = (self.overruns_braces && self.reading.since(Edition::Third)).then(|| {
            Note::new("braces group nothing, so the λ in them reaches past the `}`; use brackets")
        });
        Ok(Latex { rewrite: self.out, whole, lettered, has_sums: self.has_sums, note })
    }

    fn rest(&self) -> &'a str {
        &self.code[self.at..]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn span(&self) -> Span {
        Span::new(self.start, self.at)
    }

    fn fault(&self, message: &str) -> Fault {
        Fault(self.span(), message.to_owned())
    }

    fn unknown(&self, what: &str) -> Fault {
        let name = excerpt(self.span().of(self.code));
        self.fault(&format!(
            "lamstep does not know the LaTeX {what} `{name}`; write out what it stands for"
        ))
    }
}
