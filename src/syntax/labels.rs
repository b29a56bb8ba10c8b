//! Presenting an answer: text that reads back as it, and the names that people know it by.

use super::lambda::Document;
use super::name::is_suffix;
use super::{Lang, MAX_NODES, Name, Native, NodeId, Program, Reading, Shape, Span, Term};

impl Program {
    /// The numeral, boolean or defined names that `answer` is.
    pub fn labels(&self, answer: &Term) -> Vec<String> {
        if self.lang == Lang::Esc {
            return Vec::new();
        }
        let last = self.document.last_definitions();
        let numeral = numeral(answer, Term::ROOT).filter(|_| !self.signature().has_integers);
        let numeral = numeral.map(|n| n.to_string());
        let mut labels: Vec<String> =
            numeral.filter(|n| !last.contains_key(&**n)).into_iter().collect();
        for (place, definition) in self.document.definitions.iter().enumerate().rev() {
            let Some(name) = definition.name else { continue };
            let name: &str = self.document.draft.names[name.index()].text();
            let boolean = matches!(name, "true" | "false");
            let visible = self.reading.prelude || boolean || definition.span != Span::default();
            if definition.size == answer.size() as u64
                && visible
                && name != "main"
                && self.signature().find(name).is_none()
                && !self.document.operators.contains_key(&place)
                && last[name] == place
                && labels.len() < 4
                && self.expand(definition.root).0 == *answer
            {
                labels.push(name.to_owned());
            }
        }
        labels
    }

    /// Where the last definition of `name` stands, which for the prelude's is nowhere, and its size.
    pub fn definition_of(&self, name: &str) -> Option<(Span, u64)> {
        let definition = &self.document.definitions[*self.document.last_definitions().get(name)?];
        let is_visible = self.reading.prelude || definition.span != Span::default();
        is_visible.then_some((definition.span, definition.size))
    }

    /// The term that `name` means at the end of the source, unless it has over `limit` nodes.
    pub fn meaning_of(&self, name: &str, limit: u64) -> Option<Term> {
        self.definition_of(name).filter(|&(_, size)| size <= limit)?;
        let place = self.document.last_definitions()[name];
        Some(self.expand(self.document.definitions[place].root).0)
    }

    /// The definitions of the prelude's words and of the machine's constructors, a line each.
    pub fn prelude(&self) -> Vec<String> {
        let Document { draft, definitions, operators, .. } = &self.document;
        let mut lines: Vec<String> = super::lambda::PRELUDE.lines().map(str::to_owned).collect();
        let later = definitions.iter().enumerate().skip(lines.len());
        let built_in = later.take_while(|(_, own)| own.span == Span::default());
        for (_, definition) in built_in.filter(|(place, _)| !operators.contains_key(place)) {
            let Some(name) = definition.name else { continue };
            let name = draft.names[name.index()].text();
            let line = match self.signature().find(name) {
                Some(symbol) => format!("{name} is the machine's constructor {symbol}"),
                None => format!("{name} = {}", self.expand(definition.root).0),
            };
            match lines.iter_mut().find(|old| old.split(' ').next() == Some(name)) {
                Some(old) => *old = line,
                None => lines.push(line),
            }
        }
        lines
    }

    /// `term` as text that reads back as it. Where a free name would be taken for letters or for
    /// a keyword, a comment says that it is not.
    pub fn spell(&self, term: &Term) -> String {
        let (text, names) = (term.to_string(), term.names());
        let is_word = |name: &Name| name.text().trim_end_matches(is_suffix).chars().count() > 1;
        if self.lang == Lang::Esc || !names.iter().any(is_word) || !term.bound().contains(&false) {
            return text;
        }
        let read = |text: &str| {
            let reading = Reading { prelude: self.reading.prelude, ..Reading::default() };
            let program = Program::read_on("", text, reading, MAX_NODES, self.signature());
            program.ok().map(|program| program.input(0))
        };
        let spelled = |comment: &str| format!("{text}{comment}");
        // The first reading has no keywords, but neither has it operators.
        let safest = spelled(match term.has_declared() {
            true => " -- names: words",
            false => " -- reading: 1 -- names: words",
        });
        let meant = read(&safest);
        let is_same = |text: &String| {
            read(text)
                .zip(meant.as_ref())
                .is_some_and(|(again, meant)| again.term() == meant.term())
        };
        ["", " -- names: words"].into_iter().map(spelled).find(is_same).unwrap_or(safest)
    }
}

impl Term {
    /// The number that this is the Church numeral of.
    pub(crate) fn numeral(&self) -> Option<u64> {
        numeral(self, Term::ROOT)
    }

    /// `λt.λf.t` is true, and `λt.λf.f` is false. So are the native ones.
    pub(crate) fn boolean(&self) -> Option<bool> {
        let is = |native: Native| self[Term::ROOT] == Shape::Constant(native.symbol());
        let is_native = is(Native::True) || is(Native::False);
        is_native.then(|| is(Native::True)).or_else(|| boolean(self, Term::ROOT))
    }
}

pub(super) fn boolean(term: &Term, root: NodeId) -> Option<bool> {
    let Shape::Abs(t, inner) = term[root] else { return None };
    let Shape::Abs(f, body) = term[inner] else { return None };
    let Shape::Var(x) = term[body] else { return None };
    (x == t || x == f).then_some(x == t)
}

pub(super) fn numeral(term: &Term, root: NodeId) -> Option<u64> {
    let Shape::Abs(f, inner) = term[root] else { return None };
    let Shape::Abs(x, mut body) = term[inner] else { return None };
    let mut n = 0;
    while let Shape::App(head, rest) = term[body]
        && term[head] == Shape::Var(f)
    {
        (n, body) = (n + 1, rest);
    }
    (term[body] == Shape::Var(x)).then_some(n)
}
