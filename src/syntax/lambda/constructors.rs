//! How a machine's constructors are spelled in a program: `add(1, 2)`, `mu(a.t)` and `mu a.t`.
//!
//! Each becomes a word that is applied like a function, with a λ for each binder.

use super::forms::declared;
use super::phrase::{Phrase, Phrases};
use crate::syntax::error::Fault;
use crate::syntax::index::number;
use crate::syntax::{Native, Parameter, Signature, Span, Symbol};
use crate::text::counted;

/// An open bracket that follows a constructor's word.
struct Call {
    symbol: Symbol,
    /// Where the word touches the bracket, the place of another bracket that makes them one atom.
    outer: Option<usize>,
    commas: usize,
}

pub(super) fn find(
    phrases: &mut Vec<(Phrase, Span)>,
    text: &str,
    signature: &Signature,
) -> Result<(), Fault> {
    let hiding = declared(phrases, text);
    let constructor = |(phrase, span): &(Phrase, Span)| {
        let symbol = (*phrase == Phrase::Name).then(|| signature.find(span.of(text)))??;
        (!symbol.parameters().is_empty()).then_some(symbol)
    };
    let mut open: Vec<Option<Call>> = Vec::new();
    for (phrase, span) in std::mem::take(phrases) {
        match phrase {
            Phrase::Open => {
                let word = phrases.last().and_then(|last| Some((constructor(last)?, last.1)));
                open.push(word.map(|(symbol, word)| {
                    let outer = (word.end == span.start).then(|| phrases.len() - 1);
                    if let Some(place) = outer {
                        phrases.insert(place, (Phrase::Open, Span { end: word.start, ..word }));
                    }
                    Call { symbol, outer, commas: 0 }
                }));
            }
            Phrase::OpenSquare | Phrase::OpenSub(_) => open.push(None),
            Phrase::Comma
                if let Some(Some(call @ Call { outer: Some(_), .. })) = open.last_mut() =>
            {
                call.commas += 1;
                let (symbol, arity) = (call.symbol, call.symbol.parameters().len());
                if call.commas == arity && !hiding.contains(symbol.word()) {
                    let takes = counted(arity as u64, "argument");
                    return Err(Fault(
                        span,
                        format!("`{symbol}` takes {takes}, and here are more"),
                    ));
                }
            }
            Phrase::Close | Phrase::CloseSquare => match open.pop().flatten() {
                // `if(n == 0) then t else u` is a conditional on every machine.
                Some(Call { symbol, outer: Some(place), commas: 0 })
                    if symbol.native() == Some(Native::If) =>
                {
                    phrases.remove(place);
                }
                Some(Call { outer: Some(_), .. }) => phrases.push((phrase.clone(), span)),
                _ => {}
            },
            Phrase::Stray if span.of(text) == "." => {
                let call = open.last().and_then(Option::as_ref);
                let count = binders_before(span, phrases, call, text, constructor)?;
                let names = phrases.split_off(phrases.len() - count);
                let names: Vec<Span> = names.into_iter().map(|(_, name)| name).collect();
                if let Some(first) = names.first() {
                    phrases.push((Phrase::Lambda(names[..].into()), first.to(span)));
                    continue;
                }
            }
            _ => {}
        }
        phrases.push((phrase, span));
    }
    Ok(())
}

/// How many of the last `phrases` the `dot` binds. `call` is the bracket that it stands in.
fn binders_before(
    dot: Span,
    phrases: &Phrases,
    call: Option<&Call>,
    text: &str,
    constructor: impl Fn(&(Phrase, Span)) -> Option<Symbol>,
) -> Result<usize, Fault> {
    let run = phrases.iter().rev().take_while(|(phrase, _)| *phrase == Phrase::Name).count();
    let (before, names) = phrases.split_at(phrases.len() - run);
    let Some((last, others)) = names.split_last() else { return Ok(0) };
    if number(last.1.of(text)).is_some() {
        return Ok(0);
    }
    let binders = |symbol: Symbol, i: usize| symbol.parameters().get(i).map_or(0, binder_count);
    // `mu a.t` and `case l t x y.u`: the binders are those of the last argument.
    let prefix = others.iter().rev().zip(1..).find_map(|(word, following): (_, usize)| {
        let symbol = constructor(word)?;
        let last = symbol.parameters().len() - 1;
        (binders(symbol, last) > 0).then_some((symbol, last, following.saturating_sub(last)))
    });
    let starts_argument = matches!(before.last(), Some((Phrase::Open | Phrase::Comma, _)));
    let inside = call.filter(|_| starts_argument).map(|call| (call.symbol, call.commas, run));
    // In `pair(mu x.t)`, where that argument has two binders, `mu` is the first of them.
    let fitting = inside.filter(|&(symbol, argument, found)| binders(symbol, argument) == found);
    let Some((symbol, argument, found)) = fitting.or(prefix).or(inside) else { return Ok(0) };
    match binders(symbol, argument) {
        wanted if wanted == found => Ok(found),
        wanted => {
            let (wanted, argument) = (counted(wanted as u64, "variable"), argument + 1);
            let message = format!("`{symbol}` binds {wanted} in argument {argument}, not {found}");
            Err(Fault(dot, message))
        }
    }
}

pub(super) fn binder_count(parameter: &Parameter) -> usize {
    match *parameter {
        Parameter::Term { binders } => binders.into(),
        Parameter::Any => 0,
    }
}
