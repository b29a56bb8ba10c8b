//! The grammar of λ-terms, as a flat list of phrases.
//!
//! `nest` matches the brackets with a stack of its own, so no depth of nesting recurses.

use crate::syntax::Span;
use chumsky::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Phrase {
    /// `x`
    Name,
    /// `λx y.`, `\x ->`
    Lambda(Box<[Span]>),
    /// `\x`, with no dot
    BareLambda(Span),
    /// `(`
    Open,
    /// `)`
    Close,
    /// `[x←`
    OpenSub(Span),
    /// `]`
    CloseSub,
    Let,
    In,
    /// `x =`
    Define(Span),
    /// `;`
    Semicolon,
    /// No phrase: what was expected at this span.
    Expected(&'static &'static str),
}

pub(super) type Phrases = [(Phrase, Span)];

/// Never fails: what fits no phrase becomes `Phrase::Expected`, for `nest` to report in its turn.
pub(super) fn phrases(text: &str) -> Vec<(Phrase, Span)> {
    let word = any().filter(|&c| is_name(c)).repeated().at_least(1).to_slice();
    let keyword = |keyword: &'static str| word.filter(move |&word| word == keyword);
    let name = word.filter(|&word| !matches!(word, "let" | "in")).to_span().map(span);
    let spaced = name.then_ignore(blank());
    let lambda = one_of("\\λ").then(blank());
    let dot = choice((just("."), just("->"), just("→"), just("↦"), just("=>"), just("⇒")));
    let arrow = choice((just("<-"), just("←"), just(":="), just("≔"), just("⟵")));
    let equals = choice((just(":="), just("≔"), just("=")));
    let bracket = just('[').then(blank());
    let binders = spaced.repeated().at_least(1).collect::<Vec<Span>>();

    let phrase = choice((
        just('(').to(Phrase::Open),
        just(')').to(Phrase::Close),
        just(']').to(Phrase::CloseSub),
        just(';').to(Phrase::Semicolon),
        lambda.ignore_then(binders).then_ignore(dot).map(|names| Phrase::Lambda(names.into())),
        lambda.ignore_then(name).map(Phrase::BareLambda),
        bracket.ignore_then(spaced).then_ignore(arrow).map(Phrase::OpenSub),
        spaced.then_ignore(equals).map(Phrase::Define),
        name.to(Phrase::Name),
        keyword("let").to(Phrase::Let),
        keyword("in").to(Phrase::In),
    ))
    .map_with(|phrase, extra| (phrase, span(extra.span())));

    let found = word.ignored().or(any().ignored()).or_not().to_span().map(span);
    let expected = |what: &'static &'static str| move |at: Span| (Phrase::Expected(what), at);
    let broken = choice((
        lambda.ignore_then(found).map(expected(&"a variable after the λ")),
        bracket.then(spaced).ignore_then(found).map(expected(&"`<-`, `←` or `:=`, as in t[x<-u]")),
        bracket.ignore_then(found).map(expected(&"a variable, as in t[x<-u]")),
        any().to_span().map(span).map(expected(&"a name, `λ`, `\\` or a bracket")),
    ));

    let all = blank().ignore_then(phrase.or(broken).then_ignore(blank()).repeated().collect());
    all.parse(text).into_output().unwrap_or_default()
}

/// White space and comments.
pub(in crate::syntax) fn blank<'a>() -> impl Parser<'a, &'a str, ()> + Copy {
    let comment = just("--").or(just("#")).then(none_of('\n').repeated());
    any().filter(|c: &char| c.is_whitespace()).ignored().or(comment.ignored()).repeated()
}

pub(in crate::syntax) fn span(span: SimpleSpan) -> Span {
    Span::new(span.start, span.end)
}

fn is_name(c: char) -> bool {
    let mark = || !c.is_ascii() && unicode_normalization::char::is_combining_mark(c);
    c != 'λ' && (c.is_alphanumeric() || c == '_' || c == '\'' || mark())
}
