//! The forms of programming languages, brought to lamstep's own phrases: definitions with
//! parameters, top-level `let`, `if … then … else`, calls with commas, and Scheme's two forms.

use super::definitions::Hints;
use super::phrase::{self, Phrase, Phrases, is_name};
use super::refusal::{self, REDUCTION, TYPES};
use super::{constructors, patterns, signs, substitutions};
use crate::syntax::error::Fault;
use crate::syntax::index::number;
use crate::syntax::{Edition, Native, Note, Reading, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// LaTeX's `\quad`, which may stand between two definitions.
pub(in crate::syntax) const QUAD: &str = "\u{2003}";
/// The words that may announce a definition, where they are no names.
const DECLARATIONS: [&str; 7] = ["def", "define", "Definition", "fun", "val", "const", "var"];

pub(super) struct Forms<'a> {
    pub phrases: Vec<(Phrase, Span)>,
    pub notes: Vec<Note>,
    /// Whether it is a programming language's text, whose names are words.
    pub is_program: bool,
    /// Whether some λ has another spelling than `λ` or `\`.
    pub has_other_lambda: bool,
    /// Whether it has an operator, a list or a `match`.
    pub has_operators: bool,
    /// The definitions that have parameters, those of `let` too.
    pub heads: Vec<Head>,
    text: &'a str,
    reading: Reading,
}

/// `name x y =`
pub(super) struct Head {
    pub name: Span,
    pub parameters: Vec<Span>,
}

impl<'a> Forms<'a> {
    pub fn new(text: &'a str, reading: Reading, hints: &Hints) -> Result<Forms<'a>, Fault> {
        let mut forms = Forms {
            phrases: phrase::phrases(text),
            notes: Vec::new(),
            is_program: false,
            has_other_lambda: false,
            has_operators: false,
            heads: Vec::new(),
            text,
            reading,
        };
        forms.arrows()?;
        if reading.guesses() && (text.contains("lambda") || text.contains("define")) {
            forms.scheme()?;
        }
        if !hints.signature.constructors.is_empty() {
            constructors::find(&mut forms.phrases, text, &hints.signature)?;
        }
        if hints.is_condition {
            signs::comparisons(&mut forms.phrases, text);
        }
        if forms.has(|phrase| *phrase == Phrase::Comma) {
            forms.calls();
        }
        if forms.has(|phrase| phrase.defined().is_some()) {
            forms.parameters();
            forms.top_level_lets();
        }
        if reading.guesses() {
            forms.commands()?;
        }
        if reading.guesses() && text.contains("else") {
            forms.conditionals(reading.prelude || hints.signature.has(Native::If));
        }
        if reading.since(Edition::Third) {
            let mut parameters = forms.heads.iter().flat_map(|head| &head.parameters);
            if let Some(&numeral) = parameters.find(|x| number(x.of(text)).is_some()) {
                return Err(refusal::clause(numeral));
            }
            if text.contains('↦') {
                forms.notes.extend(substitutions::find(&mut forms.phrases, text));
            }
            patterns::find(&mut forms.phrases, text)?;
            forms.has_operators = signs::find(&mut forms.phrases, text, hints)?;
            if forms.has_operators {
                forms.notes.extend(signs::infix_word(&forms.phrases, text));
            }
        }
        Ok(forms)
    }

    /// JavaScript's arrows become λs. Where a λ's spelling could mean something else, it is refused.
    fn arrows(&mut self) -> Result<(), Fault> {
        let mut follows_term = false;
        for (phrase, span) in &mut self.phrases {
            let (before, after) = self.text.split_at(span.start as usize);
            let spelling = span.of(self.text);
            match phrase {
                Phrase::Arrow(_) if follows_term && !span.starts_line(self.text) => {
                    return Err(Fault(*span, REDUCTION.to_owned()));
                }
                Phrase::Arrow(names) => {
                    self.is_program |= spelling.ends_with('>');
                    *phrase = Phrase::Lambda(names[..].into());
                }
                Phrase::Lambda(_) if after.starts_with('^') && before.ends_with(is_name) => {
                    return Err(Fault(*span, TYPES.to_owned()));
                }
                Phrase::Lambda(_) => {
                    self.is_program |= after.starts_with('f') || spelling.ends_with([':', ')'])
                }
                _ => {}
            }
            self.has_other_lambda |=
                matches!(phrase, Phrase::Lambda(_)) && !spelling.starts_with(['\\', 'λ']);
            follows_term = phrase.is_last();
        }
        Ok(())
    }

    /// `(lambda (x y) t)`, `(define f t)` and `(define (f x y) t)`.
    fn scheme(&mut self) -> Result<(), Fault> {
        use Phrase::{Close, CloseSquare, Name, Open, OpenSquare};
        let [lambda, define] = ["lambda", "define"].map(|word| !self.is_declared(word));
        let (old, text) = (std::mem::take(&mut self.phrases), self.text);
        let (mut rest, mut depth, mut is_defining, mut is_found) = (&old[..], 0usize, false, false);
        while let Some((first, after)) = rest.split_first() {
            let form = match rest {
                [(Open, _), (Name, word), more @ ..] => Some((*word, list(more), more)),
                _ => None,
            };
            match form.map(|(word, list, more)| (word.of(text), word, list, more)) {
                Some(("lambda", word, Some((names, end, body)), _)) if lambda => {
                    self.phrases
                        .extend([first.clone(), (Phrase::Lambda(names[..].into()), word.to(end))]);
                    (rest, depth, is_found) = (body, depth + 1, true);
                    continue;
                }
                Some(("define", _, list, more)) if define && depth == 0 => {
                    if let [(Open, _), (Open, inner), ..] = more
                        && self.reading.since(Edition::Third)
                    {
                        let message = "lamstep reads no curried `define`: write (define (f x y) t), which means the same";
                        return Err(Fault(*inner, message.to_owned()));
                    }
                    let alone = more.split_first().filter(|(name, _)| name.0 == Name);
                    let head = list.or(alone.map(|(name, body)| (vec![name.1], name.1, body)));
                    if let Some((names, end, body)) = head {
                        self.phrases.push((Phrase::Semicolon, first.1));
                        self.define(first.1.to(end), &names, false);
                        (rest, depth, is_defining, is_found) = (body, 1, true, true);
                        continue;
                    }
                }
                _ => {}
            }
            depth += usize::from(matches!(first.0, Open | OpenSquare | Phrase::OpenSub(_)));
            depth = depth.saturating_sub(usize::from(matches!(first.0, Close | CloseSquare)));
            let ends = depth == 0 && std::mem::take(&mut is_defining);
            self.phrases.push(if ends { (Phrase::Semicolon, first.1) } else { first.clone() });
            rest = after;
        }
        if is_defining {
            self.phrases
                .push((Phrase::Expected(&"`)`"), Span::new(0, text.trim_end().len()).after()));
        }
        if is_found {
            self.is_program = true;
            self.notes.push(
                Note::new("read as Scheme")
                    .unless("reading: 1", "takes lambda and define for names"),
            );
        }
        Ok(())
    }

    /// `f(a, b)` is `f(a)(b)`.
    fn calls(&mut self) {
        let mut are_calls = Vec::new();
        for (phrase, span) in std::mem::take(&mut self.phrases) {
            let touches = |last: &(Phrase, Span)| last.0.is_last() && last.1.end == span.start;
            match phrase {
                Phrase::Open => are_calls.push(self.phrases.last().is_some_and(touches)),
                Phrase::OpenSquare | Phrase::OpenSub(_) => are_calls.push(false),
                Phrase::Close | Phrase::CloseSquare => _ = are_calls.pop(),
                Phrase::Comma if are_calls.last() == Some(&true) => {
                    self.phrases.extend([(Phrase::Close, span), (Phrase::Open, span)]);
                    continue;
                }
                _ => {}
            }
            self.phrases.push((phrase, span));
        }
    }

    /// `f x y =` is `f = λx y.`, and may have `rec` or a word such as `def` before it.
    fn parameters(&mut self) {
        let (old, text) = (std::mem::take(&mut self.phrases), self.text);
        let mut heads = Vec::new();
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        // The phrase after each `let` that has had no `in`.
        let mut lets: Vec<usize> = Vec::new();
        for (i, (phrase, span)) in old.iter().enumerate() {
            match phrase {
                Phrase::Let => lets.push(i + 1),
                Phrase::In => _ = lets.pop(),
                _ => {}
            }
            if *phrase == Phrase::Name && DECLARATIONS.contains(&span.of(text)) {
                *uses.entry(span.of(text)).or_default() += 1;
            }
            if phrase.defined().is_some() {
                let on_line = |&j: &usize| {
                    let gap = Span { start: old[j].1.end, end: old[j + 1].1.start }.of(text);
                    old[j].0 == Phrase::Name && !gap.contains('\n') && !gap.contains(QUAD)
                };
                let first = (0..i).rev().take_while(on_line).last().unwrap_or(i);
                let is_wide =
                    text[..old[first].1.start as usize].trim_end_matches(' ').ends_with(QUAD);
                let follows_let = first > 0 && old[first - 1].0 == Phrase::Let;
                let is_aligned = self.reading.since(Edition::Third)
                    && lets.last().is_some_and(|&above| is_under(&old, first, above, text));
                if is_wide || is_aligned || follows_let || starts_item(&old, first, text) {
                    heads.push((first, i, is_wide && !follows_let || is_aligned));
                    uses.entry(old[first].1.of(text))
                        .and_modify(|uses| *uses -= usize::from(first < i));
                }
            }
        }
        let mut old = old.into_iter().enumerate().peekable();
        for (first, last, needs_semicolon) in heads {
            self.phrases.extend(
                std::iter::from_fn(|| old.next_if(|next| next.0 < first)).map(|next| next.1),
            );
            let head: Vec<(Phrase, Span)> =
                old.by_ref().take(last + 1 - first).map(|next| next.1).collect();
            let names: Vec<Span> =
                head.iter().map(|(phrase, span)| phrase.defined().unwrap_or(*span)).collect();
            let (word, whole) = (names[0].of(text), head[0].1.to(head[last - first].1));
            let follows_let = self.phrases.last().is_some_and(|last| last.0 == Phrase::Let);
            let is_recursive = names.len() > 1 && word == "rec" && follows_let;
            // Haskell's `const x y = x` defines const, and JavaScript's `const f = x => x` does not.
            let announces = names.len() > 1
                && uses.get(word) == Some(&0)
                && (word != "const" && word != "var" || self.is_program && names.len() == 2);
            self.phrases.extend(needs_semicolon.then_some((Phrase::Semicolon, head[0].1)));
            self.define(whole, &names[usize::from(is_recursive || announces)..], is_recursive);
        }
        self.phrases.extend(old.map(|next| next.1));
    }

    fn define(&mut self, whole: Span, names: &[Span], is_recursive: bool) {
        let Some((&name, parameters)) = names.split_first() else { return };
        let phrase = if is_recursive { Phrase::Recursive(name) } else { Phrase::Define(name) };
        self.phrases.push((phrase, whole));
        if let Some(first) = parameters.first() {
            self.phrases.push((Phrase::Lambda(parameters[..].into()), first.to(whole)));
            self.heads.push(Head { name, parameters: parameters.to_vec() });
        }
    }

    /// A `let` that starts an item and has no `in` is a definition.
    fn top_level_lets(&mut self) {
        let mut open = Vec::new();
        for (i, (phrase, _)) in self.phrases.iter().enumerate() {
            match phrase {
                Phrase::Let => open.push(i),
                Phrase::In => _ = open.pop(),
                _ => {}
            }
        }
        open.retain(|&i| {
            let defines = self.phrases.get(i + 1).is_some_and(|next| next.0.defined().is_some());
            defines && starts_item(&self.phrases, i, self.text)
        });
        for i in open {
            self.phrases[i + 1].1.start = self.phrases[i].1.start;
            self.phrases[i].0 = Phrase::Semicolon;
        }
    }

    fn commands(&self) -> Result<(), Fault> {
        for word in refusal::COMMANDS.into_iter().filter(|word| self.text.contains(word)) {
            let is_command = |&i: &usize| {
                let (phrase, span) = &self.phrases[i];
                *phrase == Phrase::Name
                    && span.of(self.text) == word
                    && starts_item(&self.phrases, i, self.text)
            };
            if let Some(i) =
                (0..self.phrases.len()).find(is_command).filter(|_| !self.is_declared(word))
            {
                return Err(refusal::command(self.phrases[i].1, self.text));
            }
        }
        Ok(())
    }

    /// An `if` is a keyword where a `then` and an `else` follow it in the same brackets.
    fn conditionals(&mut self, is_built_in: bool) {
        if self.is_declared("then") || self.is_declared("else") {
            return;
        }
        let is_defined = is_built_in || self.is_declared("if");
        // For each open bracket, its `if`s, each with its `then` once that has come.
        let mut open: Vec<Vec<(usize, Option<usize>)>> = vec![Vec::new()];
        for i in 0..self.phrases.len() {
            let (phrase, span) = &self.phrases[i];
            let is_outermost = open.len() == 1;
            let Some(ifs) = open.last_mut() else { break };
            match (phrase, span.of(self.text)) {
                (Phrase::Open | Phrase::OpenSquare | Phrase::OpenSub(_), _) => {
                    open.push(Vec::new())
                }
                (Phrase::Close | Phrase::CloseSquare, _) if !is_outermost => drop(open.pop()),
                (Phrase::Name, "if") => ifs.push((i, None)),
                (Phrase::Name, "then") => {
                    ifs.last_mut().into_iter().for_each(|last| last.1 = last.1.or(Some(i)))
                }
                (Phrase::Name, "else") => {
                    if let Some((start, then)) = std::iter::from_fn(|| ifs.pop())
                        .find_map(|(start, then)| Some((start, then?)))
                    {
                        self.phrases[start].0 = Phrase::If(is_defined);
                        (self.phrases[then].0, self.phrases[i].0) = (Phrase::Then, Phrase::Else);
                    }
                }
                _ => {}
            }
        }
    }

    fn has(&self, wanted: impl Fn(&Phrase) -> bool) -> bool {
        self.phrases.iter().any(|(phrase, _)| wanted(phrase))
    }

    fn is_declared(&self, word: &str) -> bool {
        self.text.contains(word) && declared(&self.phrases, self.text).contains(word)
    }
}

/// The names that are bound or defined somewhere.
pub(super) fn declared<'a>(phrases: &Phrases, text: &'a str) -> FxHashSet<&'a str> {
    let names = phrases.iter().flat_map(|(phrase, _)| {
        let substituted = if let Phrase::OpenSub(name) | Phrase::OpenPrefix(name) = *phrase {
            Some(name)
        } else {
            None
        };
        phrase.binders().iter().copied().chain(phrase.defined()).chain(substituted)
    });
    names.map(|name| name.of(text)).collect()
}

pub(super) fn starts_item(phrases: &Phrases, i: usize, text: &str) -> bool {
    i == 0 || phrases[i - 1].0 == Phrase::Semicolon || phrases[i].1.starts_line(text)
}

/// Whether phrase `i` follows a term, and starts a line in the column of phrase `above`.
fn is_under(phrases: &Phrases, i: usize, above: usize, text: &str) -> bool {
    if i <= above || !phrases[i - 1].0.is_last() {
        return false;
    }
    let gap = Span { start: phrases[i - 1].1.end, end: phrases[i].1.start }.of(text);
    gap.rsplit_once('\n').is_some_and(|(_, indent)| {
        let before = text[..phrases[above].1.start as usize].chars().rev();
        before.take(indent.len() + 1).take_while(|&c| c != '\n').count() == indent.len()
    })
}

/// `(x y)`: the names, the closing bracket, and what follows.
fn list(phrases: &Phrases) -> Option<(Vec<Span>, Span, &Phrases)> {
    let inside = phrases.split_first().filter(|(first, _)| first.0 == Phrase::Open)?.1;
    let count = inside.iter().take_while(|(phrase, _)| *phrase == Phrase::Name).count();
    let (end, rest) =
        inside[count..].split_first().filter(|(end, _)| end.0 == Phrase::Close && count > 0)?;
    Some((inside[..count].iter().map(|name| name.1).collect(), end.1, rest))
}
