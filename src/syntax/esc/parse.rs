//! ESC terms, in the paper's notation and in the ASCII of its authors' program.

use crate::syntax::draft::Draft;
use crate::syntax::error::Fault;
use crate::syntax::lambda::{Definition, Document, blank, is_name, span};
use crate::syntax::name::is_suffix;
use crate::syntax::{Name, Node, NodeId, Shape, Span, VarId};
use chumsky::prelude::*;

/// Reads the text if it is an ESC term, or has a sign that only a faulty one could have.
pub(in crate::syntax) fn recognise(text: &str) -> Option<Result<Document, Fault>> {
    if !text.contains(['!', '?', '▷', '⊳', '[']) || text.contains(['=', '←', '<', '≔', '≡', '≜'])
    {
        return None;
    }
    let is_box =
        |(at, _): (usize, &str)| !text[..at].ends_with(|c| is_name(c) || c == '?' || c == '!');
    // `?x]`, `→x]`, `,x]`
    let binds = |(at, _): (usize, &str)| {
        let before = text[..at].trim_end().trim_end_matches(is_name);
        let name = text[before.len()..at].trim_end();
        name.starts_with(['m', 'n', 'o', 'e', 'f', 'g', '_'])
            && (name.contains('_') || name.matches(char::is_alphabetic).count() == 1)
            && before.trim_end().ends_with(['?', '→', '>', '-', ','])
    };
    let has_sign = || {
        text.contains(['▷', '⊳'])
            || text.contains("[e?")
            || text.match_indices('!').any(is_box)
            || text.match_indices(']').any(binds)
    };
    Some(read(text)).filter(|outcome| outcome.is_ok() || has_sign())
}

pub(in crate::syntax) fn read(text: &str) -> Result<Document, Fault> {
    let mut document = Document::default();
    let phrases = phrases(text);
    let mut rest = &phrases[..];
    while let Some(&(_, start)) = rest.first() {
        if !document.definitions.is_empty() && !start.starts_line(text) {
            return Err(Fault::expected("the end of the term", start, text));
        }
        let first = document.draft.nodes.len();
        let root = Nest { draft: &mut document.draft, text, open: Vec::new() }.term(&mut rest)?;
        document.draft.bind(root, None);
        let (span, size) = (document.draft.span(root), (document.draft.nodes.len() - first) as u64);
        document.definitions.push(Definition { name: None, root, span, size, uses: Vec::new() });
    }
    Ok(document)
}

#[derive(Clone, Copy)]
enum Phrase {
    /// `x`
    Name,
    /// `λx.`
    Lambda(Span),
    /// `!`
    Bang,
    /// `[e?x]`
    Dereliction(Span, Span),
    /// `[m▷`
    OpenSubtraction(Span),
    /// `,x]`
    CloseSubtraction(Span),
    /// `[`
    OpenCut,
    /// `→x]`
    CloseCut(Span),
    Open,
    Close,
    /// No phrase: what was expected at this span.
    Expected(&'static str),
}

fn phrases(text: &str) -> Vec<(Phrase, Span)> {
    let letter = any().filter(|c: &char| c.is_alphabetic() && *c != 'λ');
    // `e_x` is the exponential that a λ-term's x is translated to.
    let tag = just('_')
        .then(letter.or(any().filter(|&c| c == '_' || is_suffix(c))).repeated().at_least(1));
    let suffix = tag.ignored().or(any().filter(|&c| is_suffix(c)).repeated());
    let bare = letter.then(suffix).ignored().or(just('_').ignored()).to_span().map(span);
    let name = blank().ignore_then(bare).then_ignore(blank());
    let arrow = choice((just("→"), just("->"), just("-"))).ignored();
    let (lambda, triangle) = (one_of("\\λ"), one_of("▷⊳>"));
    let (bracket, end) = (just('[').ignore_then(name), just(']'));
    let dereliction = bracket.then_ignore(just('?'));

    let phrase = choice((
        bare.to(Phrase::Name),
        lambda.ignore_then(name).then_ignore(just('.').or_not()).map(Phrase::Lambda),
        just('!').to(Phrase::Bang),
        dereliction.then(name).then_ignore(end).map(|(e, x)| Phrase::Dereliction(e, x)),
        bracket.then_ignore(triangle).map(Phrase::OpenSubtraction),
        just(',').ignore_then(name).then_ignore(end).map(Phrase::CloseSubtraction),
        just('[').and_is(dereliction.not()).to(Phrase::OpenCut),
        arrow.ignore_then(name).then_ignore(end).map(Phrase::CloseCut),
        just('(').to(Phrase::Open),
        just(')').to(Phrase::Close),
    ))
    .map_with(|phrase, extra| (phrase, span(extra.span())));

    let found = blank().ignore_then(any().or_not().to_span().map(span));
    let expected = |what: &'static str| move |at: Span| (Phrase::Expected(what), at);
    let binder = choice((dereliction.ignored(), just(',').ignored(), arrow));
    let broken = choice((
        binder.then(name).ignore_then(found).map(expected("`]`")),
        binder.or(lambda.ignored()).ignore_then(found).map(expected("a variable")),
        any().to_span().map(span).map(|at| (Phrase::Expected(""), at)),
    ));

    let all = blank().ignore_then(phrase.or(broken).then_ignore(blank()).repeated().collect());
    all.parse(text).into_output().unwrap_or_default()
}

struct Nest<'a> {
    draft: &'a mut Draft,
    text: &'a str,
    open: Vec<(Opener, Span)>,
}

enum Opener {
    /// A constructor that lacks only its last subterm.
    Prefix(Node),
    Cut,
    Subtraction(VarId),
    Paren,
}

impl Nest<'_> {
    fn term(&mut self, rest: &mut &[(Phrase, Span)]) -> Result<NodeId, Fault> {
        let mut last = Span::default();
        let mut done: Option<NodeId> = None;
        loop {
            if let Some(t) = &mut done {
                while let Some((Opener::Prefix(node), start)) = self.open.last() {
                    let count = node.children().count();
                    let node = node.map(|i, child| if i + 1 == count { *t } else { child });
                    *t = self.draft.add(node, start.to(last));
                    self.open.pop();
                }
                if self.open.is_empty() {
                    return Ok(*t);
                }
            }
            let (phrase, at) =
                rest.split_off_first().copied().unwrap_or((Phrase::Expected(""), last.after()));
            last = at;
            done = match (phrase, done) {
                (Phrase::Expected(what), _) if !what.is_empty() => {
                    return Err(Fault::expected(what, at, self.text));
                }
                (_, None) => self.start(phrase, at)?,
                (_, Some(t)) => self.close(phrase, at, t)?,
            };
        }
    }

    fn start(&mut self, phrase: Phrase, at: Span) -> Result<Option<NodeId>, Fault> {
        let later = NodeId::default();
        let opener = match phrase {
            Phrase::Name => {
                let x = self.occurrence(at, None)?;
                return Ok(Some(self.draft.add(Shape::Var(x), at)));
            }
            Phrase::Lambda(x) => Opener::Prefix(Shape::Abs(self.binder(x)?, later)),
            Phrase::Bang => Opener::Prefix(Shape::Bang(later)),
            Phrase::Dereliction(e, x) => {
                let e = self.occurrence(e, Some(false))?;
                Opener::Prefix(Shape::Dereliction(e, self.binder(x)?, later))
            }
            Phrase::OpenSubtraction(m) => Opener::Subtraction(self.occurrence(m, Some(true))?),
            Phrase::OpenCut => Opener::Cut,
            Phrase::Open => Opener::Paren,
            _ => {
                return Err(Fault::expected(
                    "an ESC term: a variable, `λ`, `!` or `[`",
                    at,
                    self.text,
                ));
            }
        };
        self.open.push((opener, at));
        Ok(None)
    }

    fn close(&mut self, phrase: Phrase, at: Span, v: NodeId) -> Result<Option<NodeId>, Fault> {
        let Some((opener, start)) = self.open.pop() else { return Ok(Some(v)) };
        let node = match (opener, phrase) {
            (Opener::Paren, Phrase::Close) => return Ok(Some(v)),
            (Opener::Cut, Phrase::CloseCut(x)) => Shape::Cut(v, self.binder(x)?, v),
            (Opener::Subtraction(m), Phrase::CloseSubtraction(x)) => {
                Shape::Subtraction(m, v, self.binder(x)?, v)
            }
            (Opener::Paren, _) => return Err(Fault::expected("`)`", at, self.text)),
            (Opener::Cut, _) => {
                return Err(Fault::expected("`->x]` to end the cut", at, self.text));
            }
            _ => return Err(Fault::expected("`,x]` to end the subtraction", at, self.text)),
        };
        if !matches!(self.draft.nodes[v.index()], Shape::Var(_) | Shape::Abs(..) | Shape::Bang(_)) {
            let what = "a value here: a variable, `λx.t` or `!t`";
            return Err(Fault::expected(what, self.draft.span(v), self.text));
        }
        self.open.push((Opener::Prefix(node), start));
        Ok(None)
    }

    fn binder(&mut self, at: Span) -> Result<VarId, Fault> {
        if at.of(self.text) == "_" {
            let x = self.draft.variable("_");
            self.draft.names[x.index()] = Name::unused();
            return Ok(x);
        }
        self.occurrence(at, None).map(|symbol| self.draft.twin(symbol))
    }

    fn occurrence(&mut self, at: Span, multiplicative: Option<bool>) -> Result<VarId, Fault> {
        let word = at.of(self.text);
        let (letters, what): (&[char], _) = match multiplicative {
            Some(true) => (&['m', 'n', 'o'], "a multiplicative variable (m, n or o) before `▷`"),
            Some(false) => (&['e', 'f', 'g'], "an exponential variable (e, f or g) before `?`"),
            None => (
                &['m', 'n', 'o', 'e', 'f', 'g'],
                "an ESC variable: m, n or o if multiplicative, e, f or g if exponential",
            ),
        };
        if !word.starts_with(letters) {
            return Err(Fault::expected(what, at, self.text));
        }
        Ok(self.draft.symbol(word))
    }
}
