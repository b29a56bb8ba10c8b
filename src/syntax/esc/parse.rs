//! ESC terms, in the paper's notation and in the ASCII of its authors' program.

use super::definitions::{SIGNS, heads, write_out};
use crate::syntax::draft::Draft;
use crate::syntax::error::Fault;
use crate::syntax::family::Families;
use crate::syntax::index::{number, split};
use crate::syntax::lambda::{Definition, Document, Hints, Meaning, blank, is_name, span};
use crate::syntax::name::is_suffix;
use crate::syntax::{Edition, Name, Node, NodeId, Reading, Shape, Span, VarId};
use chumsky::prelude::*;
use rustc_hash::FxHashMap;

/// The end of the list `[a, n-m]` looks like that of the cut `[v-m]`. But ESC has a comma only in a
/// subtraction, and so after a triangle.
fn has_list_and_no_esc(code: &str) -> bool {
    code.contains(',') && !code.replace("->", "").contains(['▷', '⊳', '>', '→', '?', '!'])
}

/// Reads the text if it is an ESC term, or has a sign that only a faulty one could have.
pub(in crate::syntax) fn recognise(
    text: &str,
    reading: Reading,
    hints: &Hints,
) -> Option<Result<Document, Fault>> {
    if reading.since(Edition::Third) && has_list_and_no_esc(text) {
        return None;
    }
    let defines = !hints.has_sums && text.contains(['=', '≔', '≡', '≜']);
    if !text.contains(['!', '?', '▷', '⊳', '[']) || text.contains(['←', '<']) || defines {
        return None;
    }
    let is_box =
        |(at, _): (usize, &str)| !text[..at].ends_with(|c| is_name(c) || c == '?' || c == '!');
    // With no `>`, `[m, n]` is a list.
    let has_subtraction = text.match_indices('>').any(|(at, _)| !text[..at].ends_with('-'));
    // `?x]`, `→x]`, `,x]`
    let binds = |(at, _): (usize, &str)| {
        let before = text[..at].trim_end().trim_end_matches(is_name);
        let name = text[before.len()..at].trim_end();
        name.starts_with(['m', 'n', 'o', 'e', 'f', 'g', '_'])
            && (name.contains('_') || name.matches(char::is_alphabetic).count() == 1)
            && before.trim_end().ends_with(['?', '→', '>', '-', ','])
            && (has_subtraction || !before.trim_end().ends_with(','))
    };
    let has_sign = || {
        text.contains(['▷', '⊳'])
            || text.contains("[e?")
            || text.match_indices('!').any(is_box)
            || text.match_indices(']').any(binds)
    };
    Some(read(text, hints)).filter(|outcome| outcome.is_ok() || has_sign())
}

pub(in crate::syntax) fn read(text: &str, hints: &Hints) -> Result<Document, Fault> {
    let mut document = Document::default();
    // `n = 4` gives an index its value, and leaves the variable n alone.
    let value = |head: Span| {
        let line = text[head.end as usize..].lines().next()?.trim();
        number(SIGNS.iter().find_map(|sign| line.strip_prefix(sign))?.trim())
    };
    let (numbers, heads): (Vec<Span>, Vec<Span>) =
        heads(text).into_iter().partition(|&head| value(head).is_some());
    let places: Vec<(usize, Span)> = heads.iter().copied().enumerate().collect();
    let mut families = Families::new(&places, text, hints)?;
    families.numbers.extend(numbers.iter().filter_map(|&n| Some((n.of(text), value(n)?))));
    let mut names = FxHashMap::default();
    for &(place, head) in &places {
        let word = head.of(text);
        let stem = split(word).map_or(word, |(stem, _)| stem);
        if matches!(stem.trim_end_matches(is_suffix), "m" | "n" | "o" | "e" | "f" | "g") {
            let message = "this is an ESC variable's name: call the definition something else";
            return Err(Fault(head, message.to_owned()));
        }
        let name = document.draft.symbol(word);
        if names.insert(word, name).is_some() {
            return Err(Fault(head, "this name is defined twice".to_owned()));
        }
        if !families.is_member(word) {
            document.meanings.insert(name, Meaning::Definition(place));
        }
    }
    let is_defined = |word: &str| names.contains_key(word) || families.is_member(word);
    let phrases = phrases(text, (!heads.is_empty() || !numbers.is_empty()).then_some(&is_defined));
    let (mut rest, mut terms) = (&phrases[..], Vec::new());
    while let Some(&(phrase, start)) = rest.first() {
        let is_head = matches!(phrase, Phrase::Define(_) | Phrase::Number);
        if (is_head || rest.len() < phrases.len()) && !start.starts_line(text) {
            return Err(Fault::expected("the end of the term", start, text));
        }
        rest = &rest[usize::from(is_head)..];
        let name = match phrase {
            Phrase::Number => continue,
            Phrase::Define(name) => names.get(name.of(text)).copied(),
            _ => None,
        };
        let (draft, first) = (&mut document.draft, document.definitions.len());
        let (before, mut uses) = (draft.nodes.len(), Vec::new());
        let root =
            Nest { draft, text, open: Vec::new(), uses: &mut uses }.term(&mut rest, start)?;
        let size = (draft.nodes.len() - before) as u64;
        let span = if is_head { start.to(draft.span(root)) } else { draft.span(root) };
        let definition = Definition { name, root, span, size, uses };
        match heads.get(first).filter(|head| head.start == start.start) {
            Some(_) => document.definitions.push(definition),
            None => terms.push(definition),
        }
    }
    document.definitions.extend(terms);
    if !heads.is_empty() {
        families.expand(&mut document, text)?;
        document.measure()?;
    }
    // A term that is too large is refused before anything looks at it.
    for term in document.terms() {
        let Definition { root, size, .. } = document.definitions[term];
        if document.definitions[term].uses.is_empty() {
            document.draft.bind(root, None);
        } else if size <= hints.max_nodes {
            document.definitions[term].root = write_out(&mut document, root, text)?;
        } else {
            break;
        }
    }
    Ok(document)
}

pub(super) fn is_value(node: Node, at: Span, text: &str) -> Result<(), Fault> {
    match node {
        Shape::Var(_) | Shape::Abs(..) | Shape::Bang(_) => Ok(()),
        _ => Err(Fault::expected("a value here: a variable, `λx.t` or `!t`", at, text)),
    }
}

#[derive(Clone, Copy)]
enum Phrase {
    /// `x`
    Name,
    /// A name that the file defines.
    Use,
    /// `t =`
    Define(Span),
    /// `n = 4`
    Number,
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

/// `is_defined` is there if the text has definitions.
fn phrases(text: &str, is_defined: Option<&dyn Fn(&str) -> bool>) -> Vec<(Phrase, Span)> {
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

    let word = any().filter(move |&c| is_defined.is_some() && is_name(c)).repeated().at_least(1);
    let inline = one_of(" \t").repeated();
    let head = word.to_span().map(span).then_ignore(blank().then(choice(SIGNS.map(just))));
    let digits = one_of('0'..='9').repeated().at_least(1);

    let phrase = choice((
        head.then(inline).then(digits).to(Phrase::Number),
        head.map(Phrase::Define),
        word.to_slice().filter(move |word| is_defined.is_some_and(|is| is(word))).to(Phrase::Use),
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
    all.parse(text).into_output().expect("any character starts a phrase")
}

struct Nest<'a> {
    draft: &'a mut Draft,
    text: &'a str,
    open: Vec<(Opener, Span)>,
    uses: &'a mut Vec<NodeId>,
}

enum Opener {
    /// A constructor that lacks only its last subterm.
    Prefix(Node),
    Cut,
    Subtraction(VarId),
    Paren,
}

impl Nest<'_> {
    fn term(&mut self, rest: &mut &[(Phrase, Span)], mut last: Span) -> Result<NodeId, Fault> {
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
            Phrase::Use => {
                let name = self.draft.symbol(at.of(self.text));
                let id = self.draft.add(Shape::Var(name), at);
                self.uses.push(id);
                return Ok(Some(id));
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
        is_value(self.draft.nodes[v.index()], self.draft.span(v), self.text)?;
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
