//! The grammar of λ-terms, as a flat list of phrases.
//!
//! `nest` matches the brackets with a stack of its own, so no depth of nesting recurses.

use super::binders::{Binders, Several};
use crate::syntax::{Operator, Span};
use chumsky::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Phrase {
    /// `x`
    Name,
    /// `λx y.`, `\x ->`, `lambda x:`, `fun x ->`
    Lambda(Binders),
    /// `\x`, with no dot
    BareLambda(Span),
    /// `x =>`, `(x, y) =>`
    Arrow(Several),
    /// `λ` or `λ.`, among de Bruijn indices
    Nameless,
    /// `(`
    Open,
    /// `)`
    Close,
    /// `[`
    OpenSquare,
    /// `[x←`
    OpenSub(Span),
    /// `[x ↦`, before the term that it substitutes in
    OpenPrefix(Span),
    /// `]`
    CloseSquare,
    Let,
    In,
    /// `x =`
    Define(Span),
    /// `rec x =`
    Recursive(Span),
    /// An `if` that has its `then` and its `else`, and whether the name `if` is defined.
    If(bool),
    Then,
    Else,
    /// `+`, between two terms
    Infix(Operator),
    /// `[]`, `(+)`
    Constant(Operator),
    /// `[`, in a text that has lists
    OpenList,
    Match,
    /// `with`, which an arm follows
    With,
    /// `| [] ->`
    EmptyArm,
    /// `| x :: y ->`
    ConsArm(Several),
    /// `| _ ->`
    OtherArm,
    /// `;`
    Semicolon,
    /// `,`
    Comma,
    /// No phrase: what was expected at this span.
    Expected(&'static &'static str),
    /// A sign that no term has. `refusal` says why.
    Stray,
}

pub(in crate::syntax) type Phrases = [(Phrase, Span)];

/// The words that spell a λ, where names and a dot follow them.
pub(super) const LAMBDA_WORDS: [&str; 3] = ["lambda", "fun", "fn"];

impl Phrase {
    /// The name that it defines.
    pub(in crate::syntax) fn defined(&self) -> Option<Span> {
        if let Phrase::Define(name) | Phrase::Recursive(name) = *self { Some(name) } else { None }
    }

    /// The variables that it abstracts.
    pub(super) fn binders(&self) -> &[Span] {
        match self {
            Phrase::Lambda(words) => words,
            Phrase::Arrow(words) | Phrase::ConsArm(words) => words,
            Phrase::BareLambda(word) => std::slice::from_ref(word),
            _ => &[],
        }
    }

    /// Whether a term can start with it.
    pub(super) fn is_first(&self) -> bool {
        use Phrase::{Constant, If, Let, Match, Name, Open, OpenList, OpenSquare};
        matches!(self, Name | Open | OpenSquare | OpenList | Let | If(_) | Match | Constant(_))
            || !self.binders().is_empty() && !self.is_arm()
    }

    pub(super) fn is_arm(&self) -> bool {
        matches!(self, Phrase::EmptyArm | Phrase::ConsArm(_) | Phrase::OtherArm)
    }

    /// Whether a term can end with it.
    pub(super) fn is_last(&self) -> bool {
        matches!(self, Phrase::Name | Phrase::Close | Phrase::CloseSquare | Phrase::Constant(_))
    }
}

/// Never fails: what fits no phrase becomes `Expected` or `Stray`, for `nest` to report in its turn.
pub(in crate::syntax) fn phrases(text: &str) -> Vec<(Phrase, Span)> {
    parse(text, false)
}

pub(in crate::syntax) fn nameless_phrases(text: &str) -> Vec<(Phrase, Span)> {
    parse(text, true)
}

fn parse(text: &str, is_nameless: bool) -> Vec<(Phrase, Span)> {
    let letters = any().filter(|&c| is_name(c)).repeated().at_least(1);
    let sign = choice((
        just('-').then(letters).ignored(),
        just('?').or(just('!').and_is(just("!=").not())).then(letters.or_not()).ignored(),
    ));
    let word = letters.then(sign.repeated()).to_slice();
    let keyword = |keyword: &'static str| word.filter(move |&word| word == keyword);
    let name_but = |taken: &'static [&'static str]| {
        word.filter(move |word| !matches!(*word, "let" | "in") && !taken.contains(word))
            .to_span()
            .map(span)
    };
    let name = name_but(&[]);
    let spaced = name.then_ignore(blank());
    let lambda = one_of("\\λ").then(blank());
    let maps_to = choice((just("=>"), just("↦"), just("⇒")));
    let dot = choice((just("."), just("->"), just("→"), maps_to)).ignored();
    let colon = just(':').and_is(just(":=").not()).ignored();
    let arrow = choice((just("<-"), just("←"), just(":="), just("≔"), just("⟵")));
    let equals = choice((just(":="), just("::="), just("≔"), just("≡"), just("≜"), just("≝")))
        .or(just("=").and_is(just("==").not()));
    let (bracket, comma) = (just('[').then(blank()), just(',').then(blank()));
    let list_but = |taken: &'static [&'static str]| {
        let names = name_but(taken).then_ignore(blank()).separated_by(comma.or_not());
        names.at_least(1).collect::<Vec<Span>>()
    };
    let binders = list_but(&[]);
    let parameters = binders.delimited_by(just('(').then(blank()), just(')'));
    // With no such word among the binders, a row of them is not searched again and again.
    let word_binders = letters.not().then(blank()).ignore_then(list_but(&LAMBDA_WORDS));

    let abstraction = choice((
        lambda.ignore_then(binders).then_ignore(dot),
        lambda.ignore_then(parameters).then_ignore(blank().then(dot).or_not()),
        just('^').then(blank()).ignore_then(binders).then_ignore(dot),
        just("lambda").ignore_then(word_binders).then_ignore(dot.or(colon)),
        just("fun").or(just("fn")).ignore_then(word_binders).then_ignore(dot),
    ));
    let after_name = blank().ignore_then(maps_to.to(true).or(equals.to(false))).or_not();
    let phrase = choice((
        just(')').to(Phrase::Close),
        parameters
            .then_ignore(blank().then(maps_to))
            .map(|names| Phrase::Arrow(Box::new(names.into()))),
        just('(').to(Phrase::Open),
        one_of("\\λ")
            .filter(move |_| is_nameless)
            .then(blank().then(just('.')).or_not())
            .to(Phrase::Nameless),
        abstraction.map(|names| Phrase::Lambda(names[..].into())),
        name.then(after_name).map(|(name, is_arrow)| match is_arrow {
            None => Phrase::Name,
            Some(true) => Phrase::Arrow(Box::new([name].into())),
            Some(false) => Phrase::Define(name),
        }),
        lambda.ignore_then(name).map(Phrase::BareLambda),
        bracket.ignore_then(spaced).then_ignore(arrow).map(Phrase::OpenSub),
        just('[').to(Phrase::OpenSquare),
        just(']').to(Phrase::CloseSquare),
        just(';').to(Phrase::Semicolon),
        just(',').to(Phrase::Comma),
        keyword("let").to(Phrase::Let),
        keyword("in").to(Phrase::In),
    ))
    .map_with(|phrase, extra| (phrase, span(extra.span())));

    let found = word.ignored().or(any().ignored()).or_not().to_span().map(span);
    let typed = just('(').then(blank()).then(spaced.repeated()).then(colon.rewind());
    let operator = one_of("!$%&*+-/:<=>?@|~").repeated().at_least(1);
    let broken = choice((
        lambda.then(typed).ignore_then(found).map(|at| (Phrase::Stray, at)),
        lambda.ignore_then(found).map(|at| (Phrase::Expected(&"a variable after the λ"), at)),
        operator.or(any().ignored()).to_span().map(|at| (Phrase::Stray, span(at))),
    ));

    let all = blank().ignore_then(phrase.or(broken).then_ignore(blank()).repeated().collect());
    all.parse(text).into_output().expect("any character starts a phrase")
}

/// White space. The comments have become that already.
pub(in crate::syntax) fn blank<'a>() -> impl Parser<'a, &'a str, ()> + Copy {
    any().filter(|c: &char| c.is_whitespace()).repeated()
}

pub(in crate::syntax) fn span(span: SimpleSpan) -> Span {
    Span::new(span.start, span.end)
}

/// Whether a name may have this character anywhere. After its first, it may have `?`, `!` and `-`.
pub(crate) fn is_name(c: char) -> bool {
    let mark = || !c.is_ascii() && unicode_normalization::char::is_combining_mark(c);
    c != 'λ' && (c.is_alphanumeric() || c == '_' || c == '\'' || mark())
}
