//! Compiling grammars: routines that tell what one derives, and that take a term apart by one level
//! of a grammar of contexts. Each is compiled once some pattern has asked for it.

use super::matching::{Candidate, Role, meta_of};
use super::{Compiler, Held};
use crate::machine::file::heap::cell::Tag;
use crate::machine::file::ops::*;
use crate::machine::file::table::{Alternative, GrammarId, Head, Nested, Pattern, PatternKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each filter has its own copy of a grammar's code, so beyond these a walk stops at every split.
const MAX_FILTERS: usize = 64;
/// So many of a cell's marks may go to expansions. The rest are for recognisers.
const MARKS_OF_EXPANSIONS: u32 = 4;

#[derive(Default)]
pub(in crate::machine::file) struct Grammars<'a> {
    outlines: FxHashMap<GrammarId, Outline>,
    /// The forms at which a walk stops.
    filters: Vec<Vec<&'a Pattern>>,
    expansions: FxHashMap<(Filter, Option<GrammarId>), ExpansionId>,
    recognised: FxHashSet<GrammarId>,
    /// The routines that have been asked for, in order.
    wanted: Vec<Wanted>,
    marked_facts: u32,
    other_facts: u32,
}

/// A place in `Grammars::filters`. With none, a walk stops at every split.
pub(in crate::machine::file) type Filter = Option<usize>;

#[derive(Clone, Copy)]
enum Wanted {
    Recogniser(GrammarId),
    /// With no grammar it is that of `□` alone.
    Expansion(ExpansionId, Filter, Option<GrammarId>),
}

impl Grammars<'_> {
    /// It is kept in cells unless `most` marks are taken.
    fn fact(&mut self, most: u32) -> Fact {
        let is_marked = self.marked_facts < most;
        *(if is_marked { &mut self.marked_facts } else { &mut self.other_facts }) += 1;
        Fact(if is_marked { self.marked_facts - 1 } else { Fact::MARKED + self.other_facts })
    }
}

impl<'a> Compiler<'a> {
    pub fn outline_grammars(&mut self) {
        for grammar in (0..self.table.grammars.len()).map(GrammarId) {
            let outline = self.outline_of_grammar(grammar);
            self.program.recognisers.push(Recogniser { outline, ..Recogniser::default() });
        }
    }

    pub fn require_recogniser(&mut self, grammar: GrammarId) {
        let is_needed = !self.program.recognisers[grammar.0].outline.is_exact();
        if is_needed && self.grammars.recognised.insert(grammar) {
            self.grammars.wanted.push(Wanted::Recogniser(grammar));
        }
    }

    pub fn filter(&mut self, forms: Vec<&'a Pattern>) -> Filter {
        if forms.is_empty() || forms.iter().any(|form| self.table.matches_anything(form)) {
            return None;
        }
        let filters = &mut self.grammars.filters;
        filters.iter().position(|known| *known == forms).or_else(|| {
            (filters.len() < MAX_FILTERS).then(|| {
                filters.push(forms);
                filters.len() - 1
            })
        })
    }

    pub fn expansion(&mut self, filter: Filter, grammar: Option<GrammarId>) -> ExpansionId {
        let new = ExpansionId(self.program.expansions.len() as u32);
        let id = *self.grammars.expansions.entry((filter, grammar)).or_insert(new);
        if id == new {
            let is_worth_a_mark = filter.is_some() && grammar.is_some();
            let is_empty =
                self.grammars.fact(if is_worth_a_mark { MARKS_OF_EXPANSIONS } else { 0 });
            self.program.expansions.push(Expansion { routine: Routine::default(), is_empty });
            self.grammars.wanted.push(Wanted::Expansion(id, filter, grammar));
        }
        id
    }

    /// Compiles those that are wanted, and those that they want in turn.
    pub fn grammar_routines(&mut self) {
        self.program.first_of_grammars = Target(self.program.ops.len() as u32);
        let mut done = 0;
        while let Some(&wanted) = self.grammars.wanted.get(done) {
            match wanted {
                Wanted::Recogniser(grammar) => self.recogniser(grammar),
                Wanted::Expansion(id, filter, grammar) => {
                    let routine = self.routine(2, |own, _| own.expand(filter, grammar));
                    self.program.expansions[id.0 as usize].routine = routine;
                }
            }
            done += 1;
        }
    }

    fn recogniser(&mut self, id: GrammarId) {
        let grammar = self.table.grammar(id);
        let (yes, no) = (self.grammars.fact(Fact::MARKED), self.grammars.fact(Fact::MARKED));
        let learn = |fact: Fact| Op::Search(Search::Learn { of: Slot(0), fact });
        self.entry = grammar.at;
        let routine = self.routine(2, |own, end| {
            let none = own.label();
            let all =
                grammar.alternatives.iter().map(|own| (&own.pattern, Role::Alternative(None)));
            own.alternatives(all, none, &mut |own, _, _| {
                own.emit(learn(yes), grammar.at);
                own.emit(Op::Jump(end), grammar.at);
            });
            own.place(none);
            own.emit(learn(no), grammar.at);
        });
        let recogniser = &mut self.program.recognisers[id.0];
        *recogniser = Recogniser { routine, yes, no, ..*recogniser };
    }

    fn expand(&mut self, filter: Filter, grammar: Option<GrammarId>) {
        let Some(grammar) = grammar.map(|id| self.table.grammar(id)) else {
            return self.stop_here(filter);
        };
        self.entry = grammar.at;
        let is_square = |own: &Alternative| is_square(&own.pattern);
        for group in grammar.alternatives.chunk_by(|a, b| !is_square(a) && !is_square(b)) {
            if is_square(&group[0]) {
                self.stop_here(filter);
                continue;
            }
            let end = self.label();
            let all = group.iter().map(|own| (&own.pattern, Role::Alternative(Some(hole_of(own)))));
            self.alternatives(all, end, &mut |own, found, next| {
                own.descend(&group[found.index], &found, filter);
                own.emit(Op::Jump(found.again.unwrap_or(next)), grammar.at);
            });
            self.place(end);
        }
    }

    /// The alternative `□`.
    fn stop_here(&mut self, filter: Filter) {
        let stop = Search::Descend { term: Slot(0), path: Box::default(), expansion: None };
        let Some(forms) = filter.map(|index| self.grammars.filters[index].clone()) else {
            return self.emit(Op::Search(stop), self.entry);
        };
        let (fits, end) = (self.label(), self.label());
        self.alternatives(
            forms.into_iter().map(|form| (form, Role::Filter)),
            end,
            &mut |own, _, _| {
                own.emit(Op::Jump(fits), own.entry);
            },
        );
        self.place(fits);
        self.emit(Op::Search(stop), self.entry);
        self.place(end);
    }

    /// Any other alternative, once it has matched.
    fn descend(&mut self, alternative: &'a Alternative, found: &Candidate<'a>, filter: Filter) {
        let (mut at, mut path) = (&alternative.pattern, Vec::new());
        for &index in &alternative.hole {
            path.push(match &at.kind {
                PatternKind::Build(head, _) => {
                    let matched = found.scope.matched.iter().find(|own| std::ptr::eq(own.0, at));
                    let term = matched.expect("the way to the hole has been matched").1;
                    Leg::Part(term, (index - usize::from(*head == Head::Chosen)) as u32)
                }
                split => match found.scope.held(meta_of(&split.parts()[0])) {
                    Held::Context(walk) => Leg::Context(walk),
                    _ => unreachable!("a context in a grammar is a new one"),
                },
            });
            at = &at.kind.parts()[index];
        }
        let grammar = if is_square(at) { None } else { self.table.meta(meta_of(at)).grammar };
        let expansion = Some(self.expansion(filter, grammar));
        let term = found.hole.expect("an alternative that matches has met its hole");
        self.emit(Op::Search(Search::Descend { term, path: path.into(), expansion }), at.span);
    }

    /// The recursion ends, since a file has few grammars and none is left-recursive.
    fn outline_of_grammar(&mut self, id: GrammarId) -> Outline {
        if let Some(&known) = self.grammars.outlines.get(&id) {
            return known;
        }
        let mut all = Outline::default();
        for alternative in &self.table.grammar(id).alternatives {
            let Outline { possible, sure } = self.outline(&alternative.pattern);
            all = Outline { possible: all.possible.or(possible), sure: all.sure.or(sure) };
        }
        self.grammars.outlines.insert(id, all);
        all
    }

    fn outline(&mut self, pattern: &'a Pattern) -> Outline {
        match pattern.kind {
            PatternKind::Any => Outline::exactly(Tags::ALL),
            PatternKind::AnyInt => Outline::exactly(Tags::of(Tag::INT)),
            PatternKind::Int(_) => Outline::at_most(Tags::of(Tag::INT)),
            PatternKind::Meta(meta) => match self.table.meta(meta).grammar {
                Some(grammar) => self.outline_of_grammar(grammar),
                None if self.table.meta(meta).is_variable => Outline::exactly(Tags::of(Tag::VAR)),
                None => Outline::exactly(Tags::ALL),
            },
            PatternKind::Build(head, ref parts) => {
                let (tags, fields, binders) = self.layout(head, parts);
                let is_free = |(index, field): (usize, &Pattern)| {
                    let is_binder = binders.checked_shr(index as u32).is_some_and(|b| b & 1 == 1);
                    let is_meta = matches!(field.kind, PatternKind::Meta(_));
                    let is_variable = is_meta && self.table.meta(meta_of(field)).is_variable;
                    (self.table.matches_anything(field) || is_binder && is_variable)
                        && !(is_meta && fields[..index].contains(field))
                };
                let is_sure = fields.iter().enumerate().all(is_free);
                if is_sure { Outline::exactly(tags) } else { Outline::at_most(tags) }
            }
            PatternKind::Split(_) | PatternKind::Join(_) => Outline::at_most(Tags::ALL),
        }
    }
}

fn is_square(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Build(Head::Hole, _))
}

fn hole_of(alternative: &Alternative) -> &Pattern {
    alternative.hole.iter().fold(&alternative.pattern, |at, &index| &at.kind.parts()[index])
}
