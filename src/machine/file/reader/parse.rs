//! The grammar of one entry.

use super::written::{Entry, Expr, ExprKind, Flaw, Notation, Sign, WrittenCondition};
use crate::machine::file::table::{Head, Nested, Operation, Order};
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
pub(in crate::machine::file) fn body(
    entry: Entry,
    name: Span,
    body: Span,
    code: &str,
    notation: Notation,
) -> Result<Body, Flaw> {
    let (text, offset) = (within_limits(name, body.of(code), notation)?, body.start as usize);
    let value = value(offset, notation);
    let components =
        |least: usize| value.clone().separated_by(just('|')).at_least(least).collect::<Vec<Expr>>();
    let bracketed = components(2).delimited_by(just('⟨'), just('⟩').labelled("`⟩`")).padded();
    let state = unless(notation.is_first).ignore_then(bracketed).or(components(1)).boxed();
    let arrow = just("→").or(just("->")).or(just("⟶")).labelled("`→`");
    let sides = match entry {
        Entry::Final => state.map(|left| (left, Vec::new())).boxed(),
        Entry::Clause => state.clone().then_ignore(just('=').labelled("`=`")).then(state).boxed(),
        _ => state.clone().then_ignore(arrow).then(state).boxed(),
    };
    let conditions = condition(value.clone(), offset)
        .separated_by(just(','))
        .at_least(1)
        .collect::<Vec<WrittenCondition>>();
    let opening = word()
        .filter(move |word: &&str| *word == "if" || *word == "where" && !notation.is_first)
        .labelled("`if`");
    let whole = sides.then(opening.ignore_then(conditions).or_not());
    let ((left, right), conditions) =
        whole.parse(text).into_result().map_err(|errors| flaw(&errors[0], text, offset))?;
    Ok((left, right, conditions.unwrap_or_default()))
}

/// Reads the alternatives of `syntax:` or of a grammar, whose name stands at `name`.
pub(in crate::machine::file) fn alternatives(
    name: Span,
    body: Span,
    code: &str,
    notation: Notation,
) -> Result<Vec<Expr>, Flaw> {
    let (text, offset) = (within_limits(name, body.of(code), notation)?, body.start as usize);
    let bar = just('|').labelled("`|`");
    let all = value(offset, notation).separated_by(bar).allow_leading().at_least(1);
    let all = all.collect::<Vec<Expr>>().padded();
    all.parse(text).into_result().map_err(|errors| flaw(&errors[0], text, offset))
}

fn within_limits(name: Span, text: &str, notation: Notation) -> Result<&str, Flaw> {
    let (opening, closing) = if notation.is_first { ("([{", ")]}") } else { ("([{⟨", ")]}⟩") };
    let depths = text.chars().scan(0usize, |depth, c| {
        *depth = (*depth + usize::from(opening.contains(c)))
            .saturating_sub(usize::from(closing.contains(c)));
        Some(*depth)
    });
    if depths.max() > Some(MAX_NESTING)
        || text.chars().filter(|c| !c.is_whitespace()).count() > MAX_CHARACTERS
    {
        let limits =
            "an entry has up to 1,000 characters and 24 nested brackets; move a part to a function";
        return Err((name, limits.to_owned()));
    }
    Ok(text)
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

fn value<'a>(offset: usize, notation: Notation) -> Boxed<'a, 'a, &'a str, Expr, Extra<'a>> {
    let at = move |span: SimpleSpan| Span::new(offset + span.start, offset + span.end);
    let later = move |signs: &'static str| sign(if notation.is_first { "" } else { signs });
    recursive(move |value| {
        let operand = operand(value.labelled("a value").boxed(), offset, notation);
        let binder = meta(notation)
            .or(keyword("_").to(ExprKind::Any))
            .map_with(move |kind, extra| Expr { kind, span: at(extra.span()) })
            .labelled("a metavariable");
        let lambda = one_of("λ\\")
            .ignore_then(binder.padded().repeated().at_least(1).collect())
            .then_ignore(just('.').labelled("`.`"));
        let item = lambda
            .map_with(move |binders, extra| Item::Lambda(binders, at(extra.span())))
            .or(operand.map(Item::Operand));
        let item = item.labelled("a value").padded().boxed();
        // These signs are operators after a value, and constructors anywhere else.
        let more = later("·⋅*%").not().ignore_then(item.clone()).repeated().collect::<Vec<Item>>();
        let application = item.then(more).try_map(|(first, more), span| {
            applied([vec![first], more].concat())
                .ok_or_else(|| Rich::custom(span, "this λ has no body"))
        });
        // After a value, `-` subtracts, so an argument has brackets: `t (-1)`.
        let negative = just('-').then(text::digits(10)).to_slice().try_map(integer);
        let negative = negative.map_with(move |kind, extra| Expr { kind, span: at(extra.span()) });
        let application = application.or(negative.labelled("a value").padded()).boxed();
        let times = choice((
            later("*").to(Operation::Multiply),
            later("/").to(Operation::Divide),
            later("%").to(Operation::Remainder),
        ));
        let product = application.clone().foldl(times.then(application).repeated(), computed);
        let product = product.boxed();
        let plus = choice((
            just('+').and_is(just("++").not()).to(Operation::Add),
            just('-').and_is(just("->").not()).to(Operation::Subtract),
        ));
        let sum = product.clone().foldl(plus.then(product).repeated(), computed).boxed();
        let cons = choice((just("::").ignored(), just('∷').ignored(), later("·⋅").ignored()));
        let join = unless(notation.is_first).then(just("++")).to(Some(Operation::Join));
        let more = cons.to(None).or(join).then(sum.clone()).repeated().collect::<Vec<_>>();
        sum.then(more).map(|(first, more)| to_the_right(first, more)).boxed()
    })
    .boxed()
}

/// An atom, and the brackets that touch it.
fn operand<'a>(
    value: Boxed<'a, 'a, &'a str, Expr, Extra<'a>>,
    offset: usize,
    notation: Notation,
) -> Boxed<'a, 'a, &'a str, Expr, Extra<'a>> {
    let Notation { is_first, has_if } = notation;
    let at = move |span: SimpleSpan| Span::new(offset + span.start, offset + span.end);
    let spanned = move |kind: ExprKind, span: SimpleSpan| Expr { kind, span: at(span) };
    let close = |c: char, label: &'static str| just(c).labelled(label);
    let list = value.clone().separated_by(just(',')).at_least(1).collect::<Vec<Expr>>();
    let body = unless(is_first).then(just('.')).ignore_then(value.clone());
    let argument = value.clone().then(body.or_not()).map(|(first, body)| match body {
        Some(body) => bound(first, body),
        None => first,
    });
    let arguments = argument.separated_by(just(',')).at_least(1).collect::<Vec<Expr>>();
    let arguments = arguments.delimited_by(just('('), close(')', "`)`")).boxed();
    let gets = sign(if is_first { "←" } else { "←↦" }).ignored().or(just("<-").ignored());
    let bound_to = gets.labelled("`←`").ignore_then(value.clone()).boxed();
    let bracket = list.clone().then(bound_to.clone().or_not());
    let bracket = bracket.delimited_by(just('['), close(']', "`]`")).try_map(
        move |(mut parts, bound): (Vec<Expr>, Option<Expr>), span| match bound {
            Some(value) if parts.len() == 1 => {
                Ok(ExprKind::Build(Head::Binding, vec![parts.remove(0), value]))
            }
            Some(_) => Err(Rich::custom(span, "a binding is [x←a]")),
            None => Ok(list_of(parts, spanned(leaf(Head::Nil), span)).kind),
        },
    );
    let angled = list.delimited_by(just('⟨'), close('⟩', "`⟩`")).map(ExprKind::Angled);
    let brackets = choice((
        just("[]").to(leaf(Head::Nil)),
        unless(is_first)
            .then(choice(["[.]", "[·]", "[⋅]", "⟨·⟩", "⟨⋅⟩"].map(just)))
            .to(leaf(Head::Hole)),
        bracket,
        unless(is_first).ignore_then(angled),
    ))
    .boxed();
    let name = word().filter(move |word: &&str| {
        word.starts_with(char::is_alphabetic)
            && !matches!(*word, "if" | "in" | "notin" | "fresh")
            && (is_first || *word != "where")
    });
    let declared_if = unless(!has_if).ignore_then(just("if")).then_ignore(just('(').rewind());
    // No bracket is read twice after a failure in it, which would take exponential time.
    let constructor = choice((name, declared_if, any_symbol(notation).to_slice()))
        .then(arguments.clone().or(just('(').not().to(Vec::new())))
        .map(|(word, parts): (&str, Vec<Expr>)| ExprKind::Word(word.to_owned(), parts));
    let number = text::digits(10).to_slice().try_map(integer);
    let atom = choice((
        keyword("ε").to(leaf(Head::Nil)),
        just("∅").or(just("{}")).to(leaf(Head::EmptyMap)),
        unless(is_first).then(just('□')).to(leaf(Head::Hole)),
        keyword("_").to(ExprKind::Any),
        number,
        meta(notation),
        constructor,
        arguments.clone().map(tuple),
        brackets.clone(),
    ));
    let substitution = value.then(bound_to).delimited_by(just('{'), close('}', "`}`"));
    let suffix = choice((
        arguments.map(ExprKind::Applied),
        brackets,
        substitution.map(|(x, u)| ExprKind::Compute(Operation::Substitute, vec![x, u])),
    ));
    let suffix = suffix.map_with(move |kind, extra| spanned(kind, extra.span()));
    atom.map_with(move |kind, extra| spanned(kind, extra.span()))
        .foldl(suffix.repeated(), move |of, suffix| suffixed(of, suffix, notation))
        .then_ignore(sign(if is_first { "([" } else { "([⟨" }).not())
        .boxed()
}

fn integer<'a>(digits: &'a str, span: SimpleSpan) -> Result<ExprKind, Rich<'a, char>> {
    digits.parse().map(ExprKind::Int).map_err(|_| Rich::custom(span, "this number is too large"))
}

/// Reads nothing, and fails if `is_so`.
fn unless<'a>(is_so: bool) -> impl Parser<'a, &'a str, (), Extra<'a>> + Clone {
    empty().filter(move |_| !is_so)
}

fn sign<'a>(signs: &'static str) -> impl Parser<'a, &'a str, char, Extra<'a>> + Clone {
    any().filter(move |&c: &char| signs.contains(c))
}

fn meta<'a>(notation: Notation) -> impl Parser<'a, &'a str, ExprKind, Extra<'a>> + Clone {
    let meta = word().filter(move |word: &&str| notation.is_meta(word));
    meta.map(|word: &str| ExprKind::Meta(word.to_owned()))
}

fn word<'a>() -> impl Parser<'a, &'a str, &'a str, Extra<'a>> + Clone {
    any().filter(|&c: &char| is_name(c)).repeated().at_least(1).to_slice()
}

fn keyword<'a>(keyword: &'static str) -> impl Parser<'a, &'a str, &'a str, Extra<'a>> + Clone {
    word().filter(move |word: &&str| *word == keyword)
}

fn any_symbol<'a>(notation: Notation) -> impl Parser<'a, &'a str, char, Extra<'a>> + Clone {
    let is_symbol = move |&c: &char| match c.is_ascii() {
        true => "*#@$%&~^?!".contains(c),
        false => {
            !(is_name(c)
                || c.is_whitespace()
                || crate::text::is_unsafe(c)
                || "λ→⟶←∅∈∉≠≤≥∷“”".contains(c)
                || !notation.is_first && "⟨⟩↦□".contains(c))
        }
    };
    any().filter(is_symbol).and_is(just("!=").not())
}

fn leaf(head: Head) -> ExprKind {
    ExprKind::Build(head, Vec::new())
}

fn computed(a: Expr, (operation, b): (Operation, Expr)) -> Expr {
    Expr { span: a.span.to(b.span), kind: ExprKind::Compute(operation, vec![a, b]) }
}

/// `::`, which is the link with no operation, and `++` bind alike.
fn to_the_right(first: Expr, more: Vec<(Option<Operation>, Expr)>) -> Expr {
    let (links, rest): (Vec<Option<Operation>>, Vec<Expr>) = more.into_iter().unzip();
    let mut parts = [vec![first], rest].concat();
    let last = parts.remove(links.len());
    parts.into_iter().zip(links).rfold(last, |tail, (front, link)| match link {
        Some(operation) => computed(front, (operation, tail)),
        None => joined(Head::Cons, front, tail),
    })
}

/// `x y.t`, whose binders have been read as an application.
fn bound(mut binders: Expr, body: Expr) -> Expr {
    let (span, mut parts) = (binders.span.to(body.span), vec![body]);
    while let ExprKind::Build(Head::App, sides) = &mut binders.kind {
        parts.extend(sides.pop());
        binders = sides.remove(0);
    }
    parts.push(binders);
    parts.reverse();
    Expr { kind: ExprKind::Binder(parts), span }
}

/// What a bracket means that touches the value before it.
fn suffixed(of: Expr, suffix: Expr, notation: Notation) -> Expr {
    let span = of.span.to(suffix.span);
    let after = |parts: Vec<Expr>| [vec![of], parts].concat();
    let kind = match suffix.kind {
        ExprKind::Applied(parts) => ExprKind::Applied(after(parts)),
        ExprKind::Compute(operation, parts) => ExprKind::Compute(operation, after(parts)),
        ExprKind::Build(Head::Binding, parts) => ExprKind::Compute(Operation::Update, after(parts)),
        ExprKind::Angled(parts) if parts.len() == 1 => {
            ExprKind::Compute(Operation::Fill, after(parts))
        }
        ExprKind::Build(Head::Cons, mut parts)
            if !notation.is_first && parts[1].kind.parts().is_empty() =>
        {
            parts.truncate(1);
            ExprKind::Compute(Operation::Fill, after(parts))
        }
        ExprKind::Build(Head::Hole, _) => ExprKind::Compute(Operation::Fill, after(vec![suffix])),
        _ => ExprKind::Build(Head::App, after(vec![suffix])),
    };
    Expr { kind, span }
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
    let advice = match found {
        _ if text[..start].ends_with("if") && rest.starts_with(char::is_whitespace) => {
            let advice = "only a rule has conditions, after its right side; a term is `if(t,u,s)`";
            return (Span::new(offset + start - 2, offset + start), advice.to_owned());
        }
        "if" if rest.starts_with("if(") => {
            Some("`if(…)` is a term only where `syntax:` declares it, as in `if(t,t,t)`")
        }
        "." => Some("a `.` follows the variables of a λ, or of an argument as in `fix(x.t)`"),
        _ => None,
    };
    if let Some(advice) = advice {
        return (span, advice.to_owned());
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
