//! The grammar of one entry.

use super::table::{Head, Operation, Order};
use super::written::{Entry, Expr, ExprKind, Flaw, Sign, WrittenCondition};
use crate::syntax::{Span, is_name};
use crate::text::excerpt;
use chumsky::error::{RichPattern, RichReason};
use chumsky::prelude::*;

type Extra<'a> = extra::Err<Rich<'a, char>>;

/// These bound the recursion of the parser and of the compiler, which is over one entry.
const MAX_NESTING: usize = 24;
const MAX_CHARACTERS: usize = 1000;

/// The left side, the right side and the conditions.
type Body = (Vec<Expr>, Vec<Expr>, Vec<WrittenCondition>);

/// Reads what follows the name of a rule, which stands at `name`.
pub(super) fn body(entry: Entry, name: Span, body: Span, code: &str) -> Result<Body, Flaw> {
    let (text, offset) = (body.of(code), body.start as usize);
    let depths = text.chars().scan(0usize, |depth, c| {
        *depth = (*depth + usize::from("([{".contains(c)))
            .saturating_sub(usize::from(")]}".contains(c)));
        Some(*depth)
    });
    if depths.max() > Some(MAX_NESTING)
        || text.chars().filter(|c| !c.is_whitespace()).count() > MAX_CHARACTERS
    {
        let limits =
            "an entry has up to 1,000 characters and 24 nested brackets; move a part to a function";
        return Err((name, limits.to_owned()));
    }
    let value = value(offset);
    let state = value.clone().separated_by(just('|')).at_least(1).collect::<Vec<Expr>>();
    let arrow = just("→").or(just("->")).or(just("⟶")).labelled("`→`");
    let sides = match entry {
        Entry::Final => state.map(|left| (left, Vec::new())).boxed(),
        Entry::Start | Entry::Transition | Entry::Means | Entry::Variable | Entry::Argument => {
            state.clone().then_ignore(arrow).then(state).boxed()
        }
        Entry::Clause => state.clone().then_ignore(just('=').labelled("`=`")).then(state).boxed(),
    };
    let conditions = condition(value, offset)
        .separated_by(just(','))
        .at_least(1)
        .collect::<Vec<WrittenCondition>>();
    let whole = sides.then(keyword("if").labelled("`if`").ignore_then(conditions).or_not());
    let ((left, right), conditions) =
        whole.parse(text).into_result().map_err(|errors| flaw(&errors[0], text, offset))?;
    Ok((left, right, conditions.unwrap_or_default()))
}

fn condition<'a>(
    value: impl Parser<'a, &'a str, Expr, Extra<'a>> + Clone,
    offset: usize,
) -> impl Parser<'a, &'a str, WrittenCondition, Extra<'a>> + Clone {
    let sign = choice((
        just("≠").or(just("!=")).to(Sign::NotEqual),
        just("≤").or(just("<=")).to(Sign::Order(Order::AtMost)),
        just("≥").or(just(">=")).to(Sign::Order(Order::AtLeast)),
        just("==").or(just("=")).to(Sign::Equal),
        just('<').to(Sign::Order(Order::Less)),
        just('>').to(Sign::Order(Order::Greater)),
        just("∈").or(keyword("in")).to(Sign::In),
        just("∉").or(keyword("notin")).to(Sign::NotIn),
    ));
    let fresh = keyword("fresh").then(text::whitespace()).to(None).labelled("`fresh`");
    let rest =
        sign.labelled("a relation such as `=` or `∉`").then(value.clone()).map(Some).or(fresh);
    value.then(rest).map_with(move |(left, rest): (Expr, Option<(Sign, Expr)>), extra| {
        let end = offset + extra.span().start + extra.slice().trim_end().len();
        WrittenCondition { span: Span { start: left.span.start, end: end as u32 }, left, rest }
    })
}

/// A part of an application: a λ with its variables, or an operand.
#[derive(Clone)]
enum Item {
    Lambda(Vec<Expr>, Span),
    Operand(Expr),
}

fn value<'a>(offset: usize) -> impl Parser<'a, &'a str, Expr, Extra<'a>> + Clone {
    let at = move |span: SimpleSpan| Span::new(offset + span.start, offset + span.end);
    recursive(move |value| {
        let value = value.labelled("a value");
        let list = value.clone().separated_by(just(',')).at_least(1).collect::<Vec<Expr>>();
        let close = |c: char, label: &'static str| just(c).labelled(label);
        let arguments = list.clone().delimited_by(just('('), close(')', "`)`"));
        let gets = just("←").or(just("<-")).labelled("`←`");
        let pair = value
            .clone()
            .then_ignore(gets)
            .then(value.clone())
            .map(|(key, value)| vec![key, value]);
        let name = word().filter(|word: &&str| !matches!(*word, "if" | "in" | "notin" | "fresh"));
        let meta = name
            .clone()
            .filter(|word: &&str| is_meta(word))
            .map(|word: &str| ExprKind::Meta(word.to_owned()));
        let any = keyword("_").to(ExprKind::Any);
        let symbol = any_symbol().to_slice();
        let constructor = name
            .filter(|word: &&str| word.starts_with(char::is_alphabetic))
            .or(symbol)
            .then(arguments.clone().or_not());
        let number = text::digits(10).to_slice().try_map(|digits: &str, span| {
            digits
                .parse()
                .map(ExprKind::Int)
                .map_err(|_| Rich::custom(span, "this number is too large"))
        });
        let bracket =
            list.then(gets.ignore_then(value).or_not()).delimited_by(just('['), close(']', "`]`"));
        let bracket = bracket.try_map(
            move |(mut parts, bound): (Vec<Expr>, Option<Expr>), span| match bound {
                Some(value) if parts.len() == 1 => {
                    Ok(ExprKind::Build(Head::Binding, vec![parts.remove(0), value]))
                }
                Some(_) => Err(Rich::custom(span, "a binding is [x←a]")),
                None => Ok(list_of(
                    parts,
                    Expr { kind: ExprKind::Build(Head::Nil, Vec::new()), span: at(span) },
                )
                .kind),
            },
        );
        let atom = choice((
            keyword("ε").or(just("[]")).to(ExprKind::Build(Head::Nil, Vec::new())),
            just("∅").or(just("{}")).to(ExprKind::Build(Head::EmptyMap, Vec::new())),
            any.clone(),
            number,
            meta.clone(),
            constructor.map(|(word, parts): (&str, Option<Vec<Expr>>)| {
                ExprKind::Word(word.to_owned(), parts.unwrap_or_default())
            }),
            arguments.clone().map(tuple),
            bracket,
        ));
        let spanned = move |kind: ExprKind, span: SimpleSpan| Expr { kind, span: at(span) };
        let suffix = choice((
            arguments.map_with(move |parts, extra| {
                (Operation::Lookup, vec![spanned(tuple(parts), extra.span())])
            }),
            pair.clone()
                .delimited_by(just('['), close(']', "`]`"))
                .map(|parts| (Operation::Update, parts)),
            pair.delimited_by(just('{'), close('}', "`}`"))
                .map(|parts| (Operation::Substitute, parts)),
        ));
        let operand = atom.map_with(move |kind, extra| spanned(kind, extra.span())).foldl_with(
            suffix.repeated(),
            move |of, (operation, parts), extra| {
                spanned(ExprKind::Compute(operation, [vec![of], parts].concat()), extra.span())
            },
        );
        let binder = meta
            .or(any)
            .map_with(move |kind, extra| spanned(kind, extra.span()))
            .labelled("a metavariable");
        let lambda = one_of("λ\\")
            .ignore_then(binder.padded().repeated().at_least(1).collect())
            .then_ignore(close('.', "`.`"));
        let item = lambda
            .map_with(move |binders, extra| Item::Lambda(binders, at(extra.span())))
            .or(operand.map(Item::Operand));
        let items = item.labelled("a value").padded().repeated().at_least(1).collect::<Vec<Item>>();
        let application = items.try_map(|items, span| {
            applied(items).ok_or_else(|| Rich::custom(span, "this λ has no body"))
        });
        let sign = just('+')
            .to(Operation::Add)
            .or(just('-').and_is(just("->").not()).to(Operation::Subtract));
        let sum = application.clone().foldl(
            sign.then(application).repeated(),
            |a: Expr, (operation, b): (Operation, Expr)| Expr {
                span: a.span.to(b.span),
                kind: ExprKind::Compute(operation, vec![a, b]),
            },
        );
        let more =
            just("::").or(just("∷")).ignore_then(sum.clone()).repeated().collect::<Vec<Expr>>();
        sum.then(more)
            .map(|(first, mut rest): (Expr, Vec<Expr>)| match rest.pop() {
                Some(tail) => list_of([vec![first], rest].concat(), tail),
                None => first,
            })
            .boxed()
    })
}

fn word<'a>() -> impl Parser<'a, &'a str, &'a str, Extra<'a>> + Clone {
    any().filter(|&c: &char| is_name(c)).repeated().at_least(1).to_slice()
}

fn keyword<'a>(keyword: &'static str) -> impl Parser<'a, &'a str, &'a str, Extra<'a>> + Clone {
    word().filter(move |word: &&str| *word == keyword)
}

fn any_symbol<'a>() -> impl Parser<'a, &'a str, char, Extra<'a>> + Clone {
    let is_symbol = |&c: &char| match c.is_ascii() {
        true => "*#@$%&~^?!".contains(c),
        false => {
            !(is_name(c)
                || c.is_whitespace()
                || crate::text::is_unsafe(c)
                || "λ→⟶←∅∈∉≠≤≥∷“”".contains(c))
        }
    };
    any().filter(is_symbol).and_is(just("!=").not())
}

/// One letter, with digits, subscripts or primes.
pub(super) fn is_meta(word: &str) -> bool {
    let mut chars = word.chars();
    let is_suffix =
        |c: char| matches!(c, '0'..='9' | '₀'..='₉' | '\'' | '_' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ');
    chars.next().is_some_and(|c| c.is_alphabetic() && c != 'ε') && chars.all(is_suffix)
}

fn tuple(mut parts: Vec<Expr>) -> ExprKind {
    if parts.len() == 1 { parts.remove(0).kind } else { ExprKind::Word(String::new(), parts) }
}

fn joined(head: Head, first: Expr, second: Expr) -> Expr {
    Expr { span: first.span.to(second.span), kind: ExprKind::Build(head, vec![first, second]) }
}

fn list_of(entries: Vec<Expr>, tail: Expr) -> Expr {
    entries.into_iter().rfold(tail, |tail, entry| joined(Head::Cons, entry, tail))
}

/// Each λ takes in all that follows it.
fn applied(items: Vec<Item>) -> Option<Expr> {
    let apply =
        |reversed: Vec<Expr>| reversed.into_iter().rev().reduce(|t, u| joined(Head::App, t, u));
    let mut operands = Vec::new();
    for item in items.into_iter().rev() {
        match item {
            Item::Operand(operand) => operands.push(operand),
            Item::Lambda(binders, span) => {
                let whole =
                    binders.into_iter().rfold(apply(operands)?, |t, x| joined(Head::Abs, x, t));
                operands = vec![Expr { span: span.to(whole.span), ..whole }];
            }
        }
    }
    apply(operands)
}

fn flaw(error: &Rich<'_, char>, text: &str, offset: usize) -> Flaw {
    let start = text.floor_char_boundary(error.span().start);
    let rest = &text[start..];
    let word = rest.len() - rest.trim_start_matches(is_name).len();
    let found = &rest[..word.max(rest.chars().next().map_or(0, char::len_utf8))];
    let span = Span::new(offset + start, offset + start + found.len());
    if let RichReason::Custom(message) = error.reason() {
        return (span, message.clone());
    }
    let label = |pattern: &RichPattern<'_, char>| {
        if let RichPattern::Label(label) = pattern { Some(label.to_string()) } else { None }
    };
    let mut expected: Vec<String> = error
        .expected()
        .filter_map(label)
        .filter(|label| label != "whitespace" && label != "digit")
        .collect();
    expected.dedup();
    // A value could go on nearly anywhere, which is seldom what was meant.
    if expected.len() > 1 {
        expected.retain(|label| label != "a value");
    }
    let found = if found.trim().is_empty() {
        "the end of the entry".to_owned()
    } else {
        format!("`{}`", excerpt(found))
    };
    (
        span,
        if expected.is_empty() {
            format!("{found} cannot stand here")
        } else {
            format!("expected {}, found {found}", expected.join(" or "))
        },
    )
}
