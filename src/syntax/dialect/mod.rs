//! Notations that differ from lamstep's in their characters: comments, LaTeX, nameless terms.
//!
//! Each is written again as plain text for the one grammar, and every place leads back.

mod blc;
mod causes;
mod comments;
mod latex;
mod layout;
mod macros;
mod nameless;
mod rewrite;

use super::error::Fault;
use super::lambda::{self, Document, Hints};
use super::{Edition, Lang, Names, Notation, Note, Reading, Span, esc};
use crate::text::excerpt;
use comments::Signs;
use rewrite::{Places, Rewrite};

/// Reads a text in whichever notation it has. The places in the outcome are those of `text`.
pub(super) fn read(
    file: &str,
    text: &str,
    reading: Reading,
    hints: &Hints,
) -> Result<(Lang, Document), Fault> {
    let attempt = |semicolons: bool| attempt(file, text, reading, hints, semicolons);
    // Where taking a `;` for a comment leaves nothing to run, it was none.
    let (lang, document) = attempt(reading.guesses())?;
    let may_retry = reading.guesses() && document.terms().is_empty() && text.contains(';');
    let again = (may_retry && document.has_own()).then(|| attempt(false).ok()).flatten();
    let (lang, document) = again.unwrap_or((lang, document));
    match document.terms().is_empty().then(|| why_no_term(&document, text)).flatten() {
        Some(fault) => Err(fault),
        None => Ok((lang, document)),
    }
}

/// What `read` takes for code in a line, with single spaces.
pub(crate) fn without_comments(line: &str, reading: Reading) -> Option<String> {
    let mut plain = Plain { semicolons: reading.guesses(), ..Plain::default() };
    plain.strip(&super::normalise(line), reading.with_comments(line)).ok()?;
    Some(plain.code.split_whitespace().collect::<Vec<&str>>().join(" "))
}

/// Where the term went that the author probably gave.
fn why_no_term(document: &Document, text: &str) -> Option<Fault> {
    if let Some(at) = comments::strip(text, Signs::default()).command {
        return Some(lambda::command(at, text));
    }
    let last = document.definitions.last()?.span;
    let (_, line) =
        last.of(text).rsplit_once('\n').filter(|(_, line)| line.starts_with([' ', '\t']))?;
    let message = "there are only definitions, and this indented line continues one: start a term in column 1, or define `main`";
    Some(Fault(
        Span { start: last.end - line.trim_start().len() as u32, ..last },
        message.to_owned(),
    ))
}

fn attempt(
    file: &str,
    text: &str,
    reading: Reading,
    hints: &Hints,
    semicolons: bool,
) -> Result<(Lang, Document), Fault> {
    let mut plain = Plain { semicolons, hints: hints.clone(), ..Plain::default() };
    match plain.read(&file.to_lowercase(), text, reading) {
        Err(fault) => {
            let Fault(span, message) = causes::truest(fault, &plain.code);
            Err(Fault(plain.place(span), message))
        }
        Ok((lang, mut document)) => {
            if !plain.places.is_empty() {
                let own = document.definitions.iter_mut().map(|definition| &mut definition.span);
                own.chain(&mut document.draft.spans).for_each(|span| *span = plain.place(*span));
            }
            if plain.had_margin && document.terms().len() > 1 {
                let note =
                    Note::new("all lines are indented, so the least indented ones start terms");
                plain.notes.push(note.unless("reading: 2", "joins them"));
            }
            document.notes.splice(0..0, plain.notes);
            Ok((lang, document))
        }
    }
}

#[derive(Default)]
struct Plain {
    code: String,
    /// One for each time that the text was written again.
    places: Vec<Places>,
    notes: Vec<Note>,
    hints: Hints,
    /// Whether a `;` may start a comment.
    semicolons: bool,
    had_margin: bool,
}

impl Plain {
    fn read(
        &mut self,
        file: &str,
        text: &str,
        reading: Reading,
    ) -> Result<(Lang, Document), Fault> {
        self.strip(text, reading)?;
        let by_name = match () {
            () if file.ends_with(".esc") => Some(Notation::Esc),
            () if file.ends_with(".blc") && reading.guesses() && blc::is_bits(&self.code) => {
                Some(Notation::Blc)
            }
            () => None,
        };
        let document = match reading.lang.or(by_name) {
            Some(Notation::Esc) => return Ok((Lang::Esc, esc::read(&self.code, &self.hints)?)),
            Some(Notation::Lambda) => lambda::read(&self.code, reading, &self.hints),
            Some(Notation::Debruijn0) => self.nameless(Some(0), reading),
            Some(Notation::Debruijn1) => self.nameless(Some(1), reading),
            Some(Notation::Blc) => self.generated(blc::rewrite(&self.code)?, reading),
            None => match esc::recognise(&self.code, reading, &self.hints) {
                Some(document) => return Ok((Lang::Esc, document?)),
                None => self.guess(reading),
            },
        };
        Ok((Lang::Lambda, document?))
    }

    /// Takes out the code marks, the margin, the comments and the LaTeX.
    fn strip(&mut self, text: &str, reading: Reading) -> Result<(), Fault> {
        let usual = Signs { semicolons: self.semicolons, ..Signs::default() };
        let mut stripped = comments::strip(text, usual);
        let is_pasted = reading.since(Edition::Third);
        let unmarked = if is_pasted { layout::unmarked(text, &stripped.code)? } else { None };
        let text = unmarked.as_deref().unwrap_or(text);
        if unmarked.is_some() {
            stripped = comments::strip(text, usual);
        }
        let mut signs = Signs { scheme: reading.guesses() && is_scheme(&stripped.code), ..usual };
        if signs.scheme {
            stripped = comments::strip(text, signs);
            signs.scheme = !stripped.code.contains('.');
        }
        let latex = match macros::evidence(&stripped.code, reading) {
            macros::Evidence::Likely if !reading.guesses() => macros::Evidence::None,
            evidence => evidence,
        };
        signs.latex = latex != macros::Evidence::None;
        if signs != usual || text.contains(';') {
            stripped = comments::strip(text, signs);
        }
        // LaTeX has its own rules for lines.
        if is_pasted
            && !signs.latex
            && let Some(text) = layout::without_margin(text, &stripped.code)
        {
            (stripped, self.had_margin) = (comments::strip(&text, signs), true);
        }
        stripped.fault.map_or(Ok(()), Err)?;
        (self.code, self.notes) = (stripped.code, stripped.notes);
        if let Some(at) = stripped.command.filter(|_| is_pasted) {
            let said = format!("`{}` starts a comment; a term needs no command", at.of(text));
            self.notes.push(Note::new(said));
        }
        if let Some(at) = stripped.division.filter(|_| is_pasted) {
            let said =
                format!("`{}` was read as a comment; to divide, write `/`", excerpt(at.of(text)));
            self.notes.push(Note::new(said));
        }
        if latex == macros::Evidence::Likely {
            self.notes
                .push(Note::new("read as LaTeX").unless("reading: 1", "reads each `\\` as a λ"));
        }
        if signs.latex || self.code.contains("_{") {
            let latex::Latex { rewrite, whole, lettered, has_sums, note } = match signs.latex {
                true => latex::rewrite(&self.code, reading)?,
                false => latex::subscripts(&self.code)?,
            };
            self.notes.extend(note);
            let given = std::mem::take(&mut self.hints);
            self.hints = Hints { is_latex: signs.latex, whole, lettered, has_sums, ..given };
            self.replace(rewrite);
        }
        Ok(())
    }

    fn guess(&mut self, reading: Reading) -> Result<Document, Fault> {
        if reading.guesses() && blc::looks_like(&self.code) {
            let numerals = |Fault(span, message): Fault| {
                Fault(span, format!("{message} (--lang lambda reads the digits as numerals)"))
            };
            let note = Note::new("read as binary lambda calculus");
            self.notes.push(note.unless("lang: lambda", "reads the digits as numerals"));
            return self.generated(blc::rewrite(&self.code).map_err(numerals)?, reading);
        }
        match nameless::evidence(&self.code) {
            nameless::Evidence::Likely if reading.guesses() => self.nameless(None, reading),
            nameless::Evidence::Unclear if reading.guesses() => {
                let Ok(named) = lambda::read(&self.code, reading, &self.hints) else {
                    return self.nameless(None, reading);
                };
                if !self.code.contains(char::is_alphabetic) {
                    let note =
                        Note::new("the number after each `\\` was read as the name that it binds");
                    self.notes.push(note.unless("lang: debruijn0", "or debruijn1 reads indices"));
                }
                Ok(named)
            }
            _ => lambda::read(&self.code, reading, &self.hints),
        }
    }

    fn nameless(&mut self, first: Option<u64>, reading: Reading) -> Result<Document, Fault> {
        let rewrite = nameless::rewrite(&self.code, first, reading, &mut self.notes)?;
        self.generated(rewrite, reading)
    }

    /// Reads a text whose names are ours, and so are words.
    fn generated(&mut self, rewrite: Rewrite, reading: Reading) -> Result<Document, Fault> {
        self.replace(rewrite);
        self.hints.is_nameless = true;
        lambda::read(&self.code, Reading { names: Some(Names::Words), ..reading }, &self.hints)
    }

    fn replace(&mut self, Rewrite { text, places }: Rewrite) {
        self.code = text;
        self.places.push(places);
    }

    fn place(&self, span: Span) -> Span {
        self.places.iter().rev().fold(span, |span, places| places.old(span))
    }
}

/// Whether the text starts with a bracket, and has a `(define ` or a `(lambda (`.
fn is_scheme(code: &str) -> bool {
    let is_form = |(at, _): (usize, &str)| {
        let rest = &code[at + 1..];
        let parameters = rest.strip_prefix("lambda").or(rest.strip_prefix('λ'));
        let parameters = parameters.and_then(|rest| rest.trim_start().strip_prefix('('));
        rest.starts_with("define ")
            || parameters
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() && c != 'λ'))
    };
    code.trim_start().starts_with('(') && code.match_indices('(').any(is_form)
}
