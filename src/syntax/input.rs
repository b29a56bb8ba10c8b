//! One term of a source text, ready for a machine, with the place of each subterm.

use super::error::line_column;
use super::outline::Folds;
use super::{Code, Lang, NodeId, Span, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The term that a machine is asked to run.
pub(crate) struct Input {
    pub lang: Lang,
    pub code: Arc<Code>,
    pub text: Arc<str>,
    spans: Vec<Span>,
    /// The copy of a definition also stands where its name was used.
    uses: Vec<(NodeId, Span)>,
    folds: Folds,
}

/// The copy of a definition, its name, and where that name stands.
pub(super) type Use = (NodeId, Arc<str>, Span);

impl Input {
    pub(super) fn new(
        lang: Lang,
        text: Arc<str>,
        term: Term,
        spans: Vec<Span>,
        uses: Vec<Use>,
    ) -> Input {
        // A name that a variable has too would be misread.
        let taken: FxHashSet<&Arc<str>> = match uses.is_empty() {
            true => FxHashSet::default(),
            false => term.names().iter().map(|name| name.text()).collect(),
        };
        let foldable = uses.iter().filter(|(_, name, _)| !taken.contains(name));
        let folds: Folds = Arc::new(foldable.map(|(id, name, _)| (*id, name.clone())).collect());
        let uses = uses.into_iter().map(|(id, _, span)| (id, span)).collect();
        let code = Arc::new(Code::new(term.tidied(), folds.clone()));
        Input { lang, code, text, spans, uses, folds }
    }

    /// The term, with its definitions and numerals expanded.
    pub fn term(&self) -> &Term {
        &self.code.term
    }

    /// A variant of the term that keeps its definitions' names, with its binders named apart.
    pub fn variant(&self, term: Term) -> Arc<Code> {
        Arc::new(Code::new(term.named_apart(), self.folds.clone()))
    }

    /// The same for a translation, in which no subterm is a copy of a definition any more.
    pub fn translation(&self, term: Term) -> Arc<Code> {
        Arc::new(Code::new(term.named_apart(), Folds::default()))
    }

    /// Where `node` stands. The inside of the prelude and of a numeral stands nowhere.
    pub fn span_of(&self, node: NodeId) -> Option<Span> {
        let used = self.uses.iter().filter(|found| found.0 == node).map(|found| found.1);
        used.chain([self.spans[node.index()]]).find(|span| span.start < span.end)
    }

    /// `LINE:COL-LINE:COL`, or `LINE:COL` for one character.
    pub fn locate(&self, span: Span) -> String {
        let start = line_column(&self.text, span.start);
        let end = line_column(&self.text, span.end.saturating_sub(1));
        let to = if start == end { String::new() } else { format!("-{}:{}", end.0, end.1) };
        format!("{}:{}{to}", start.0, start.1)
    }

    /// The smallest subterm that covers `wanted`, and which nodes are copies of it.
    pub fn subterm_at(&self, wanted: Span) -> Option<(Span, Vec<bool>)> {
        let own = self.spans.iter().enumerate().map(|(i, &span)| (NodeId(i as u32), span));
        let places = own.chain(self.uses.iter().copied());
        let covers = |span: &Span| span.start <= wanted.start && wanted.end.max(1) <= span.end;
        let best =
            places.clone().map(|place| place.1).filter(covers).min_by_key(|s| s.end - s.start)?;
        let mut copies = vec![false; self.spans.len()];
        places.filter(|place| place.1 == best).for_each(|place| copies[place.0.index()] = true);
        Some((best, copies))
    }

    /// The character at a line and a column, both from 1.
    pub fn character(&self, line: usize, column: usize) -> Option<Span> {
        let mut lines = self.text.split_inclusive('\n');
        let before: usize = lines.by_ref().take(line.checked_sub(1)?).map(str::len).sum();
        let (within, c) = lines.next()?.char_indices().nth(column.checked_sub(1)?)?;
        Some(Span::new(before + within, before + within + c.len_utf8()))
    }
}
