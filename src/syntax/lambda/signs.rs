//! Which signs are operators, and which square brackets are lists.
//!
//! A sign that is more likely something else stays `Stray`, for `refusal` to explain.

use super::definitions::Hints;
use super::forms::{declared, starts_item};
use super::nest::items;
use super::phrase::{Phrase, Phrases};
use super::prelude::is_prelude_word;
use super::refusal::TYPES;
use crate::syntax::error::Fault;
use crate::syntax::index::{is_integer, number};
use crate::syntax::{Note, Operator, Span};
use crate::text::excerpt;
use rustc_hash::FxHashSet;

/// A name with more hyphens than this is not looked for inside a longer word.
const MAX_HYPHENS: usize = 8;

/// Returns whether the text has an operator, a list or a `match`.
pub(super) fn find(
    phrases: &mut Vec<(Phrase, Span)>,
    text: &str,
    hints: &Hints,
) -> Result<bool, Fault> {
    let may_be_one = |(phrase, span): &(Phrase, Span)| match phrase {
        Phrase::Name => span.of(text).contains('-'),
        other => {
            matches!(other, Phrase::Stray | Phrase::Infix(_) | Phrase::OpenSquare | Phrase::Match)
        }
    };
    if !phrases.iter().any(may_be_one) {
        return Ok(false);
    }
    let mut names = declared(phrases, text);
    names.extend(hints.outer.iter().map(String::as_str));
    names.extend(hints.signature.constructors.iter().map(|symbol| symbol.word()));
    subtractions(phrases, &names, text);
    if hints.signature.has_integers {
        touching_minus(phrases, text);
        negative_literals(phrases, text);
    }
    for (phrase, span) in phrases.iter_mut().filter(|own| own.0 == Phrase::Stray) {
        *phrase = Operator::infix(span.of(text)).map_or(Phrase::Stray, Phrase::Infix);
    }
    constants(phrases, text);
    squares(phrases, text)?;
    let is_new = |(phrase, _): &(Phrase, Span)| {
        matches!(phrase, Phrase::Infix(_) | Phrase::Constant(_) | Phrase::OpenList | Phrase::Match)
    };
    if !phrases.iter().any(is_new) {
        return Ok(false);
    }
    (0..phrases.len()).find_map(|i| mistake(phrases, i, &names, text)).map_or(Ok(true), Err)
}

/// `(a < b) and (c < d)` applies the first comparison to the prelude's `and`.
pub(super) fn infix_word(phrases: &Phrases, text: &str) -> Option<Note> {
    let (word, operator) = phrases.windows(4).find_map(|four| {
        let [(earlier, _), (left, _), (Phrase::Name, word), (right, _)] = four else { return None };
        let operator = match word.of(text) {
            "and" => Operator::And,
            "or" => Operator::Or,
            _ => return None,
        };
        let ends_operand =
            *left == Phrase::Close || left.is_last() && matches!(earlier, Phrase::Infix(_));
        (ends_operand && right.is_first() && !word.starts_line(text))
            .then_some((word.of(text), operator))
    })?;
    let sign = operator.sign();
    let said = format!("`{word}` was read as an argument; between two conditions, write `{sign}`");
    (!declared(phrases, text).contains(word)).then(|| Note::new(said))
}

/// Splits `n-1`. A word such as `is-even` stays whole, since its first part means nothing.
fn subtractions(phrases: &mut Vec<(Phrase, Span)>, names: &FxHashSet<&str>, text: &str) {
    let operand = |word: &str| {
        let ends = || word.match_indices('-').map(|(at, _)| at).chain([word.len()]);
        let known = ends().take(MAX_HYPHENS + 1).filter(|&end| names.contains(&word[..end]));
        known.last().or(ends().next()).unwrap_or(word.len())
    };
    let splits = |(phrase, span): &(Phrase, Span)| {
        let word = span.of(text);
        *phrase == Phrase::Name && word.contains('-') && !names.contains(word) && {
            let first = &word[..operand(word)];
            first.chars().count() == 1 || number(first).is_some() || names.contains(first)
        }
    };
    if !phrases.iter().any(splits) {
        return;
    }
    for own in std::mem::take(phrases) {
        let mut rest = own.1;
        while splits(&own)
            && let end = rest.start + operand(rest.of(text)) as u32
            && end < rest.end
        {
            phrases.push((Phrase::Name, Span { end, ..rest }));
            phrases.push((Phrase::Stray, Span { start: end, end: end + 1 }));
            rest.start = end + 1;
        }
        phrases.push((own.0, rest));
    }
}

/// Splits the `*-` of `2*-3`. A `<-` stays whole, since it is also an arrow.
fn touching_minus(phrases: &mut Vec<(Phrase, Span)>, text: &str) {
    for (phrase, span) in std::mem::take(phrases) {
        let front = span.of(text).strip_suffix('-').and_then(Operator::infix);
        let splits = phrase == Phrase::Stray
            && front.is_some_and(|operator| operator != Operator::Lt)
            && text[span.end as usize..].starts_with(|c: char| c.is_ascii_digit());
        if splits {
            phrases.push((Phrase::Stray, Span { end: span.end - 1, ..span }));
        }
        phrases.push((phrase, if splits { Span { start: span.end - 1, ..span } } else { span }));
    }
}

/// Makes one word of `-3`, where no term stands on its left to subtract from.
fn negative_literals(phrases: &mut Vec<(Phrase, Span)>, text: &str) {
    let starts: FxHashSet<usize> = items(phrases, text).iter().map(|item| item.start).collect();
    let mut old = std::mem::take(phrases).into_iter().enumerate().peekable();
    while let Some((i, (phrase, sign))) = old.next() {
        let follows_term = phrases.last().is_some_and(|last| last.0.is_last());
        let is_prefix = sign.of(text) == "-" && (!follows_term || starts.contains(&i));
        let digits = old.next_if(|(_, (next, span))| {
            is_prefix && *next == Phrase::Name && is_integer(sign.to(*span).of(text))
        });
        phrases.push(digits.map_or((phrase, sign), |(_, (name, span))| (name, sign.to(span))));
    }
}

/// In a condition, `≤`, `≥` and `≠` compare. So does `=`, unless a `let` may need it.
pub(super) fn comparisons(phrases: &mut Vec<(Phrase, Span)>, text: &str) {
    let has_let = phrases.iter().any(|(phrase, _)| *phrase == Phrase::Let);
    for (phrase, mut span) in std::mem::take(phrases) {
        if let Phrase::Define(name) = phrase
            && !has_let
            && (Span { start: name.end, ..span }).of(text).trim() == "="
        {
            phrases.push((Phrase::Name, name));
            span.start = span.end - 1;
        }
        let phrase = match span.of(text) {
            "=" if !has_let => Phrase::Infix(Operator::Eq),
            "≠" => Phrase::Infix(Operator::Ne),
            "≤" => Phrase::Infix(Operator::Le),
            "≥" => Phrase::Infix(Operator::Ge),
            _ => phrase,
        };
        phrases.push((phrase, span));
    }
}

/// `[]`, and an operator in brackets, as in `fold (+) 0`.
fn constants(phrases: &mut Vec<(Phrase, Span)>, text: &str) {
    use Phrase::{Close, CloseSquare, Infix, Open, OpenSquare};
    let mut kept = 0;
    for i in 0..phrases.len() {
        phrases.swap(kept, i);
        kept += 1;
        let (operator, first) = match phrases[..kept] {
            [.., (OpenSquare, _), (CloseSquare, _)] => (Operator::Nil, kept - 2),
            // The brackets that stand for a call's commas are none.
            [.., (Open, open), (Infix(operator), _), (Close, close)]
                if !operator.is_lazy() && open.of(text) == "(" && close.of(text) == ")" =>
            {
                (operator, kept - 3)
            }
            _ => continue,
        };
        phrases[first] = (Phrase::Constant(operator), phrases[first].1.to(phrases[kept - 1].1));
        kept = first + 1;
    }
    phrases.truncate(kept);
}

/// In a text that has a list form, every `[t]` is a list. Elsewhere it only groups.
fn squares(phrases: &mut Phrases, text: &str) -> Result<(), Fault> {
    // The places of each `[` and its `]`, and whether a comma stands directly between them.
    let (mut open, mut pairs) = (Vec::<(usize, bool)>::new(), Vec::new());
    let mut has_lists = false;
    for (i, (phrase, _)) in phrases.iter().enumerate() {
        let is_square = |&(start, _): &(usize, bool)| phrases[start].0 == Phrase::OpenSquare;
        match phrase {
            Phrase::Open | Phrase::OpenSquare | Phrase::OpenSub(_) | Phrase::OpenPrefix(_) => {
                open.push((i, false))
            }
            Phrase::Close | Phrase::CloseSquare => {
                pairs.extend(open.pop().filter(is_square).map(|(start, comma)| (start, i, comma)))
            }
            Phrase::Comma if let Some(last) = open.last_mut().filter(|last| is_square(last)) => {
                (last.1, has_lists) = (true, true)
            }
            Phrase::Match
            | Phrase::Infix(Operator::Cons)
            | Phrase::Constant(Operator::Nil | Operator::Cons) => has_lists = true,
            _ => {}
        }
    }
    for (start, end, has_comma) in pairs {
        let touch = |left: &(Phrase, Span), right: &(Phrase, Span)| {
            left.0.is_last() && right.0.is_first() && left.1.end == right.1.start
        };
        let follows = start > 0 && touch(&phrases[start - 1], &phrases[start]);
        let precedes = phrases.get(end + 1).is_some_and(|next| touch(&phrases[end], next));
        match phrases[start..end] {
            // `t[u/x]` and `[u/x]t` are substitutions in many books.
            [.., (Phrase::Infix(Operator::Div), _), (Phrase::Name, x)]
                if number(x.of(text)).is_none() && (follows || precedes || !has_lists) =>
            {
                phrases[end - 2].0 = Phrase::Stray
            }
            _ if has_lists && follows && !has_comma => {
                let message = "lamstep reads no indexing: take a list apart with `match`, or put a space before a list of one element";
                return Err(Fault(phrases[start].1.to(phrases[end].1), message.to_owned()));
            }
            _ => {}
        }
    }
    for (phrase, _) in phrases.iter_mut().filter(|own| has_lists && own.0 == Phrase::OpenSquare) {
        *phrase = Phrase::OpenList;
    }
    Ok(())
}

/// What would be read as a term from phrase `i` on, but is surely meant as something else.
fn mistake(phrases: &Phrases, i: usize, names: &FxHashSet<&str>, text: &str) -> Option<Fault> {
    let is_free = |word: &str| !names.contains(word) && !is_prelude_word(word) && !is_integer(word);
    let (Phrase::Name, at) = phrases[i] else { return None };
    let word = at.of(text);
    if matches!(word, "then" | "else") && is_free(word) {
        let form = "a conditional is `if c then t else u`, with all three words";
        return Some(Fault(at, format!("this `{word}` is part of no conditional: {form}")));
    }
    if !starts_item(phrases, i, text) {
        return None;
    }
    let is_on_line = |own: &&(Phrase, Span)| !own.1.starts_line(text) && own.0 != Phrase::Semicolon;
    let mut rest = phrases[i + 1..].iter().take_while(is_on_line).peekable();
    let parameters = std::iter::from_fn(|| rest.next_if(|own| own.0 == Phrase::Name)).count();
    let (&(Phrase::Infix(operator), sign), (next, next_at)) = (rest.next()?, *rest.peek()?) else {
        return None;
    };
    let is_unknown_word = |word: &str| is_free(word) && word.chars().count() > 1;
    match operator {
        // `id :: a -> a`, `n :: Int`
        Operator::Cons if parameters == 0 => {
            let is_type = *next == Phrase::Name
                && next_at.of(text).starts_with(char::is_uppercase)
                && is_unknown_word(next_at.of(text));
            let has_arrow =
                rest.any(|own| own.0 == Phrase::Stray && matches!(own.1.of(text), "->" | "→"));
            (is_type || has_arrow).then(|| Fault(sign, TYPES.to_owned()))
        }
        // Other tools define with these.
        Operator::Eq | Operator::Ne if is_unknown_word(word) || !next.binders().is_empty() => {
            let (word, sign_text) = (excerpt(word), operator.sign());
            let message = format!(
                "`{sign_text}` compares two numbers, and defines nothing; a definition is `{word} = term`"
            );
            Some(Fault(sign, message))
        }
        _ => None,
    }
}
