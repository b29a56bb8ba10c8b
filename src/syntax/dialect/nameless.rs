//! De Bruijn indices, written again with names.

use super::comments::words;
use super::rewrite::Rewrite;
use crate::syntax::error::Fault;
use crate::syntax::lambda::{Phrase, is_name, items, nameless_phrases};
use crate::syntax::{Edition, Name, Note, Reading, Span};
use crate::text::excerpt;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    None,
    /// Every λ is a backslash and a number, as Tromp's programs bind numerals' names.
    Unclear,
    Likely,
}

pub(super) fn evidence(code: &str) -> Evidence {
    let mut found = Evidence::None;
    for (at, lambda) in code.match_indices(['\\', 'λ']) {
        let rest = &code[at + lambda.len()..];
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit() || " \t([".contains(c));
        let has_number = rest[..rest.len() - after.len()].contains(|c: char| c.is_ascii_digit());
        let is_named = match has_number {
            true => super::macros::is_dotted(rest) || !is_number(words(rest).next().unwrap_or("")),
            false => !after.starts_with(['.', '\\', 'λ']),
        };
        let is_tromps = lambda == "\\" && rest.starts_with(is_name);
        found = match (is_named, is_tromps, found) {
            (true, ..) => return Evidence::None,
            (_, true, Evidence::None | Evidence::Unclear) => Evidence::Unclear,
            _ => Evidence::Likely,
        };
    }
    if words(code).any(is_number) { found } else { Evidence::None }
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit())
}

/// A λ, or an index, and how many λs it lies under.
struct Token {
    span: Span,
    index: Option<u64>,
    depth: u64,
}

/// `first` is the index of the nearest λ, if the user has said.
pub(super) fn rewrite(
    code: &str,
    first: Option<u64>,
    reading: Reading,
    notes: &mut Vec<Note>,
) -> Result<Rewrite, Fault> {
    let mut tokens = tokens(code);
    if let Some(run) = run_of_digits(&tokens, code).filter(|_| reading.since(Edition::Third)) {
        let said = format!("each digit of `{}` was read as an index", excerpt(run.of(code)));
        notes.push(Note::new(said).unless("reading: 2", "reads one number"));
        tokens = tokens.into_iter().flat_map(|token| digits(token, code)).collect();
    }
    let first = first.map_or_else(|| guess(&tokens, notes), Ok)?;
    let (names, mut out, mut copied) = (Generated::avoiding(code), Rewrite::default(), 0);
    let mut free = None;
    for Token { span, index, depth } in tokens {
        out.copy(code, Span { start: copied, end: span.start });
        copied = span.end;
        let Some(index) = index else {
            out.put(&format!("λ{}.", names.bound(depth)), span);
            continue;
        };
        let outwards = index.checked_sub(first).ok_or_else(|| {
            Fault(span, "indices count from 1 here; --lang debruijn0 counts from 0".to_owned())
        })?;
        let name = match outwards.checked_sub(depth) {
            None => names.bound(depth - outwards - 1),
            Some(beyond) => {
                let name = names.free(beyond + first);
                let index = excerpt(span.of(code));
                free.get_or_insert_with(|| {
                    format!("no λ binds the index {index}, so it is the free variable {name}")
                });
                name
            }
        };
        if out.text.ends_with(is_name) {
            out.put(" ", span);
        }
        out.put(&name, span);
    }
    out.copy(code, Span::new(copied as usize, code.len()));
    notes.extend(free.map(Note::new));
    Ok(out)
}

fn tokens(code: &str) -> Vec<Token> {
    let (phrases, mut tokens) = (nameless_phrases(code), Vec::new());
    for item in items(&phrases, code).into_iter().map(|places| &phrases[places]) {
        let (mut depth, mut outer) = (0, Vec::new());
        for &(ref phrase, span) in item {
            match phrase {
                Phrase::Nameless => {
                    tokens.push(Token { span, index: None, depth });
                    depth += 1;
                }
                Phrase::Name if is_number(span.of(code)) => {
                    let index = Some(span.of(code).parse().unwrap_or(u64::MAX));
                    tokens.push(Token { span, index, depth });
                }
                Phrase::Open | Phrase::OpenSquare | Phrase::OpenSub(_) | Phrase::Let => {
                    outer.push(depth)
                }
                Phrase::Close | Phrase::CloseSquare | Phrase::In => {
                    depth = outer.pop().unwrap_or(0)
                }
                Phrase::Semicolon | Phrase::Comma => depth = outer.last().copied().unwrap_or(0),
                _ => {}
            }
        }
    }
    tokens
}

/// A number such as the 21 of `λλ21`: no λ binds it, while its digits are bound, and no space
/// stands between two indices.
fn run_of_digits(tokens: &[Token], code: &str) -> Option<Span> {
    let is_spaced = |pair: &[Token]| {
        let gap = Span { start: pair[0].span.end, end: pair[1].span.start }.of(code);
        pair.iter().all(|token| token.index.is_some()) && gap.bytes().all(|b| b == b' ')
    };
    let runs =
        || tokens.iter().filter(|token| token.index.is_some() && token.span.of(code).len() > 1);
    let is_bound =
        |run: &Token| run.span.of(code).bytes().all(|b| u64::from(b - b'0') <= run.depth);
    let is_no_index =
        |run: &&Token| run.index > Some(run.depth) || run.span.of(code).starts_with('0');
    let run = runs().find(is_no_index)?;
    (runs().all(is_bound) && !tokens.windows(2).any(is_spaced)).then_some(run.span)
}

fn digits(token: Token, code: &str) -> Vec<Token> {
    if token.index.is_none() {
        return vec![token];
    }
    let digit = |(start, digit): (u32, u8)| Token {
        span: Span { start, end: start + 1 },
        index: Some(u64::from(digit - b'0')),
        depth: token.depth,
    };
    (token.span.start..).zip(token.span.of(code).bytes()).map(digit).collect()
}

fn guess(tokens: &[Token], notes: &mut Vec<Note>) -> Result<u64, Fault> {
    let indices = || tokens.iter().filter_map(|token| Some((token.index?, token)));
    let closes = |first: u64| indices().all(|(index, token)| index < token.depth + first);
    if indices().any(|(index, _)| index == 0) {
        let note = Note::new("read as de Bruijn indices that count from 0, since a 0 occurs");
        notes.push(note.unless("lang: lambda", "reads numbers as names"));
        return Ok(0);
    }
    if closes(1) && !closes(0) {
        let note = Note::new("read as de Bruijn indices that count from 1, which closes the term");
        notes.push(note.unless("lang: debruijn0", "counts from 0"));
        return Ok(1);
    }
    let why = if closes(0) { "closed either way" } else { "open either way" };
    Err(Fault(
        indices().next().map(|(_, token)| token.span).unwrap_or_default(),
        format!(
            "do these de Bruijn indices count from 0 or from 1? The term is {why}; give --lang debruijn0 or --lang debruijn1, or a comment such as `-- lang: debruijn1`"
        ),
    ))
}

/// Names for the binders, by their depth, that capture none of the text's own.
pub(super) struct Generated {
    letters: Vec<String>,
    free: String,
}

impl Generated {
    pub fn avoiding(code: &str) -> Generated {
        let stems: FxHashSet<&str> =
            words(code).map(|word| word.trim_end_matches(crate::syntax::name::is_suffix)).collect();
        let short = "xyzuvwabcdghkpqrst".chars().map(String::from);
        let mut unused = short.chain((1..).map(|n: usize| format!("x{}", "_".repeat(n))));
        let mut letters: Vec<String> =
            unused.by_ref().filter(|name| !stems.contains(&**name)).take(11).collect();
        Generated { free: letters.pop().unwrap_or_default(), letters }
    }

    pub fn bound(&self, depth: u64) -> String {
        let count = self.letters.len() as u64;
        Name::new(&*self.letters[(depth % count) as usize]).copy(depth / count).to_string()
    }

    fn free(&self, index: u64) -> String {
        format!("{}{index}", self.free)
    }
}
