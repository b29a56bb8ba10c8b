//! Values as text.

use super::heap::cell::{Cell, Contents, Val, in_first_cell};
use super::read_back::held_budget;
use super::rules::FileMachine;
use super::table::Constructor;
use crate::machine::Detail;
use crate::syntax::Term;
use crate::syntax::build::Folded;
use crate::text::{Listed, Role, Sort, Text, excerpt};

/// How deep values are drawn. This also bounds the recursion of `Writer::value`.
const MAX_NESTING: usize = 24;
/// On the screen, a list inside a value shows this many entries, and a list inside that none.
const SHOWN_INSIDE: usize = 3;
const MAX_WHOLE: usize = 1 << 14;

struct Writer<'a> {
    machine: &'a FileMachine,
    detail: Detail,
    text: Text,
    /// How many values stand around the one at hand, and how many of those are lists or maps.
    depth: usize,
    lists: usize,
    /// Whether the value at hand stands beside a list's `::`.
    is_entry: bool,
    /// The nodes for an argument `_` of a term.
    held: usize,
    /// Whether anything has been left out.
    is_cut: bool,
    /// The term of the closure at hand, if its environment makes it a recursive definition.
    closed_over: Option<(Val, Folded)>,
}

/// What stands around and between the parts of a value.
struct Punctuation {
    open: &'static str,
    between: &'static str,
    close: &'static str,
    /// In place of the parts that are left out, and of `close`.
    cut: &'static str,
}

const LIST: Punctuation = Punctuation { open: "", between: "::", close: "::ε", cut: "…" };
const MAP: Punctuation = Punctuation { open: "{", between: ", ", close: "}", cut: "…}" };
const BINDING: Punctuation = Punctuation { open: "[", between: "←", close: "]", cut: "…]" };
const ARGUMENTS: Punctuation = Punctuation { open: "(", between: ", ", close: ")", cut: "…)" };

impl FileMachine {
    pub(super) fn text_of(&self, value: Val, detail: Detail) -> Text {
        self.written(value, detail, held_budget(detail.budget / 2)).text
    }

    /// `[x←… ⇝ n]`, for a binding whose closure computes to the numeral n.
    pub(super) fn numeral_binding(&self, binding: Val, n: u64, detail: Detail) -> Text {
        let key = self.text_of(self.heap().get(binding).field(0), detail);
        let mut text = (Text::plain(BINDING.open).then(key).and(BINDING.between, Role::Plain))
            .and("…", Role::Faint)
            .and(" ⇝ ", Role::Key)
            .and(n.to_string(), Role::Defined)
            .and(BINDING.close, Role::Plain);
        text.mark(0, Sort::Binding);
        text.mark(0, Sort::Term);
        text
    }

    /// With nothing left out, unless it has more than about `limit` nodes.
    pub(super) fn whole_text(&self, value: Val, limit: usize) -> Option<Text> {
        let detail = Detail { budget: limit.min(MAX_WHOLE), fold: false, ..Detail::BRIEF };
        let writer = self.written(value, detail, 0);
        (!writer.is_cut).then_some(writer.text)
    }

    fn written(&self, value: Val, detail: Detail, held: usize) -> Writer<'_> {
        let mut writer = Writer {
            machine: self,
            detail,
            text: Text::default(),
            depth: 0,
            lists: 0,
            is_entry: true,
            held,
            is_cut: false,
            closed_over: None,
        };
        writer.value(value);
        writer
    }

    /// The arguments of a constructor or a tuple, or a binding's key and value. Others have none.
    pub(super) fn arguments_of(&self, mut cell: Cell) -> Vec<Val> {
        let Contents::Word(index) = cell.contents() else {
            return cell.as_binding().map_or(Vec::new(), |(key, value)| vec![key, value]);
        };
        let (arity, mut arguments) = (self.constructor(index).arity, Vec::new());
        loop {
            let here = in_first_cell(arity - arguments.len());
            arguments.extend((0..here).map(|field| cell.field(field)));
            if arguments.len() == arity {
                return arguments;
            }
            cell = self.heap().get(cell.field(2));
        }
    }

    fn constructor(&self, word: usize) -> &Constructor {
        &self.file.program.constructors[word]
    }
}

impl Writer<'_> {
    fn value(&mut self, value: Val) {
        let (machine, start) = (self.machine, self.text.len());
        let cell = machine.heap().get(value);
        match cell.contents() {
            Contents::Term(_) => {
                let Detail { budget, fold, .. } = self.detail;
                let budget = if self.depth == 0 { budget } else { budget / 2 };
                let term = match self.closed_over.take_if(|known| known.0 == value) {
                    Some((_, folded)) => Term::of_folded(folded),
                    None => machine.sketch_holding(value, budget, fold, false, self.held),
                };
                self.is_cut |= term.has_elision();
                self.text.append(if self.is_entry { term.entry_text() } else { term.text() });
            }
            Contents::Int(n) => self.text.push(&n.to_string(), Role::Plain),
            Contents::Nil => self.text.push("ε", Role::Plain),
            Contents::EmptyMap => self.text.push("∅", Role::Plain),
            Contents::Cons { .. } => self.entries(value, LIST, Sort::List(Listed::Stack)),
            Contents::Branch { .. } => self.entries(value, MAP, Sort::Map),
            Contents::Binding { .. } | Contents::Leaf { .. } => {
                self.arguments(cell, BINDING, Sort::Binding)
            }
            Contents::Word(index) => match machine.constructor(index) {
                Constructor { word, arity: 0 } => {
                    self.text.append(Text::name(excerpt(word), Role::Label))
                }
                Constructor { word, .. } if word.is_empty() => {
                    self.arguments(cell, ARGUMENTS, Sort::Tuple)
                }
                Constructor { word, .. } => {
                    self.text.append(Text::name(excerpt(word), Role::Plain));
                    self.arguments(cell, ARGUMENTS, Sort::Arguments);
                }
            },
            // It is a part of a value, which only a cursor left over from another state points at.
            Contents::More => self.text.push("…", Role::Faint),
        }
        self.text.mark(start, Sort::Term);
    }

    fn entries(&mut self, of: Val, punctuation: Punctuation, sort: Sort) {
        let shown = match (self.detail.in_context, self.lists) {
            (false, _) => usize::MAX,
            (true, 0) if self.depth > 0 && self.detail.fold => self.telling_entries(of),
            (true, 0) => SHOWN_INSIDE,
            (true, _) => 0,
        };
        self.lists += 1;
        self.parts(self.machine.heap().entries(of), shown, punctuation, sort);
        self.lists -= 1;
    }

    /// How many entries to show of a list inside a value. An environment ends in what binds the
    /// names of recursive definitions, and that is the same in every frame and closure.
    fn telling_entries(&self, of: Val) -> usize {
        let first = self.machine.heap().entries(of).take(SHOWN_INSIDE).enumerate();
        let telling = first.filter(|&(_, entry)| !self.machine.binds_definition(entry));
        telling.last().map_or(0, |(index, _)| index + 1)
    }

    fn arguments(&mut self, of: Cell, punctuation: Punctuation, sort: Sort) {
        let (machine, arguments) = (self.machine, self.machine.arguments_of(of));
        // Where a closure stands alone, its term is spelled out, as the code is.
        if let [term, .., environment] = arguments[..]
            && self.detail.fold
            && self.depth > 0
        {
            self.closed_over = machine.closed_over(term, environment).map(|name| (term, name));
        }
        self.parts(arguments.into_iter(), usize::MAX, punctuation, sort);
        self.closed_over = None;
    }

    /// Up to `shown` of them, as long as there is room.
    fn parts(
        &mut self,
        parts: impl Iterator<Item = Val>,
        shown: usize,
        punctuation: Punctuation,
        sort: Sort,
    ) {
        let (start, mut end) = (self.text.len(), (punctuation.close, Role::Plain));
        self.text.push(punctuation.open, Role::Plain);
        for (index, part) in parts.enumerate() {
            self.text.push(if index > 0 { punctuation.between } else { "" }, Role::Plain);
            let is_full = self.text.len() > 2 * self.detail.budget.max(16);
            if index >= shown || self.depth >= MAX_NESTING || is_full {
                (end, self.is_cut) = ((punctuation.cut, Role::Faint), true);
                break;
            }
            self.is_entry = matches!(sort, Sort::List(_));
            self.depth += 1;
            self.value(part);
            self.depth -= 1;
        }
        self.text.push(end.0, end.1);
        self.text.mark(start, sort);
    }
}
