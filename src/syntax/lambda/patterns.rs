//! `match l with [] -> t | x :: y -> u`: its keywords and its patterns become phrases.

use super::forms::declared;
use super::phrase::{Phrase, Phrases};
use crate::syntax::Span;
use crate::syntax::error::Fault;
use crate::syntax::index::number;
use crate::text::excerpt;

/// `match` and `with` are keywords in a text that has both, and binds or defines neither.
pub(super) fn find(phrases: &mut Vec<(Phrase, Span)>, text: &str) -> Result<(), Fault> {
    let is_keyword = |word: &str| {
        text.contains(word)
            && phrases.iter().any(|(phrase, span)| *phrase == Phrase::Name && span.of(text) == word)
            && !declared(phrases, text).contains(word)
    };
    if !is_keyword("match") || !is_keyword("with") {
        return Ok(());
    }
    let old = std::mem::take(phrases);
    let mut rest = &old[..];
    while let Some(((phrase, span), after)) = rest.split_first() {
        rest = after;
        match (phrase, span.of(text)) {
            (Phrase::Name, "match") => phrases.push((Phrase::Match, *span)),
            (Phrase::Name, "with") | (Phrase::Stray, "|") => {
                if *phrase == Phrase::Name {
                    phrases.push((Phrase::With, *span));
                    rest = &rest[usize::from(rest.first().is_some_and(|b| b.1.of(text) == "|"))..];
                }
                let (found, length) = arm(rest, *span, text)?;
                phrases.push((found, rest[0].1.to(rest[length - 1].1)));
                rest = &rest[length..];
            }
            _ => phrases.push((phrase.clone(), *span)),
        }
    }
    Ok(())
}

/// The pattern and the arrow that `phrases` start with, and how many phrases they are.
fn arm(phrases: &Phrases, before: Span, text: &str) -> Result<(Phrase, usize), Fault> {
    use Phrase::{Close, CloseSquare, Name, Open, OpenSquare, Stray};
    let (pattern, length) = match phrases {
        [(OpenSquare, _), (CloseSquare, _), ..] => (Phrase::EmptyArm, 2),
        [(Name, x), (Stray, sign), (Name, y), ..] if sign.of(text) == "::" => {
            (cons(*x, *y, text)?, 3)
        }
        [(Open, _), (Name, x), (Stray, sign), (Name, y), (Close, _), ..]
            if sign.of(text) == "::" =>
        {
            (cons(*x, *y, text)?, 5)
        }
        [(Name, any), ..] if any.of(text) == "_" => (Phrase::OtherArm, 1),
        _ => return Err(no_pattern(phrases.first().map_or(before.after(), |first| first.1))),
    };
    let next = phrases.get(length).map_or(phrases[length - 1].1.after(), |next| next.1);
    match next.of(text) {
        "->" | "→" => Ok((pattern, length + 1)),
        "::" => Err(no_pattern(next)),
        _ => Err(Fault::expected("`->` after the pattern", next, text)),
    }
}

fn cons(head: Span, tail: Span, text: &str) -> Result<Phrase, Fault> {
    let is_constant =
        |x: &Span| number(x.of(text)).is_some() || matches!(x.of(text), "true" | "false");
    if let Some(constant) = [head, tail].into_iter().find(is_constant) {
        let message = "a pattern has no constants: give this part a name, and test it with `if`";
        return Err(Fault(constant, message.to_owned()));
    }
    if head.of(text) == tail.of(text) && head.of(text) != "_" {
        let name = excerpt(head.of(text));
        return Err(Fault(tail, format!("`{name}` stands twice in this pattern")));
    }
    Ok(Phrase::ConsArm(Box::new([head, tail].into())))
}

fn no_pattern(at: Span) -> Fault {
    let message = "a pattern is `[]`, `x :: y` or `_`; look deeper with another `match`, and test a number with `if`";
    Fault(at, message.to_owned())
}
