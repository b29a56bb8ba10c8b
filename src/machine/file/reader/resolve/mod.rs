//! From a file's text to its `Table`. This finds what each name means and which parts are
//! patterns, and collects every error on the way.
//!
//! The recursion here is over one entry, whose size is bounded.

mod conditions;
mod grammars;
mod misuse;
mod names;
mod parts;
#[cfg(test)]
mod tests;

use super::entries::{self, TAKEN_NAMES};
use super::lint;
use super::written::{Entry, Expr, ExprKind, Flaw, Notation, WrittenRule};
use crate::machine::file::table::*;
use crate::machine::{KindId, MAX_KINDS};
use crate::syntax::Span;
use crate::text::{counted, excerpt};
use rustc_hash::FxHashMap;

const MAX_MEASURES: usize = 16;

/// After an error it goes on with a stand-in, since the table will not be used.
#[derive(Default)]
struct Resolver<'a> {
    table: Table,
    flaws: Vec<Flaw>,
    notation: Notation,
    /// Whether a declaration has an error. What that may have declared is then not missed.
    is_incomplete: bool,
    /// The grammar of each letter that has one.
    letters: FxHashMap<char, GrammarId>,
    /// Whether the patterns at hand are the alternatives of a grammar.
    is_in_grammar: bool,
    /// Each function's number of arguments is that of its first clause.
    functions: FxHashMap<&'a str, (FunctionId, usize)>,
    /// A word keeps one number of arguments. Tuples have no word, and go by that number.
    constructors: FxHashMap<(&'a str, usize), ConstructorId>,
    metas: FxHashMap<&'a str, MetaId>,
    /// What the rule at hand has bound so far.
    bound: Vec<MetaId>,
    /// Those of them that it has found inside terms.
    terms: Vec<MetaId>,
}

/// The table and its warnings, or else the errors. Both are in the order of the file.
///
/// A file that the first release accepts is read as it was then. The exception is one whose rules
/// cannot work in that notation and can in the papers', as with `(u,e)·π`.
pub(in crate::machine::file) fn resolve(text: &str) -> Result<(Table, Vec<Flaw>), Vec<Flaw>> {
    let code = entries::without_comments(text);
    let first = (!entries::declares_language(&code)).then(|| in_notation(&code, true));
    let (table, remark) = match first {
        None | Some(Err(_)) => (in_notation(&code, false)?, None),
        Some(Ok(first)) => match lint::misreadings(&first) {
            0 => (first, None),
            count => match in_notation(&code, false) {
                Ok(later) if lint::misreadings(&later) < count => (later, None),
                Ok(_) => (first, None),
                Err(flaws) => (first, flaws.into_iter().next()),
            },
        },
    };
    let remark = remark.map(|(at, error)| {
        let signs = "`·`, `⟨`, `□` and letters with a bar or a hat";
        (at, format!("{error}. So the file is read with {signs} as plain constructors"))
    });
    let warnings = lint::warnings(&table, remark);
    Ok((table, warnings))
}

fn in_notation(code: &str, is_first: bool) -> Result<Table, Vec<Flaw>> {
    let mut flaws = Vec::new();
    let entries = entries::read(code, is_first, &mut flaws);
    let table = Table { header: entries.header, code: code.to_owned(), ..Table::default() };
    let (notation, is_incomplete) = (entries.notation, entries.is_incomplete);
    let mut resolver = Resolver { table, flaws, notation, is_incomplete, ..Resolver::default() };
    resolver.declare(&entries.rules);
    resolver.grammars(&entries.grammars);
    entries.rules.iter().for_each(|rule| resolver.rule(rule));
    if !is_first {
        resolver.find_misuse();
    }
    resolver.imply_means();
    let Resolver { table, mut flaws, .. } = resolver;
    flaws.sort_by_key(|(span, _)| span.start);
    if flaws.is_empty() { Ok(table) } else { Err(flaws) }
}

impl<'a> Resolver<'a> {
    fn flaw(&mut self, at: Span, message: impl Into<String>) {
        self.flaws.push((at, message.into()));
    }

    /// An error that a faulty declaration may be the cause of.
    fn undeclared(&mut self, at: Span, message: impl Into<String>) {
        if !self.is_incomplete {
            self.flaw(at, message);
        }
    }

    /// A function may be called above its clauses. A constructor takes its number of arguments from
    /// the first left side that has it, so that a slip in building it is the one blamed.
    fn declare(&mut self, rules: &'a [WrittenRule]) {
        for clause in rules.iter().filter(|rule| rule.entry == Entry::Clause) {
            if self.declared(&clause.name).is_some() && !self.functions.contains_key(&*clause.name)
            {
                let word = excerpt(&clause.name);
                let advice = "give the function another name";
                self.flaw(clause.at, format!("`{word}` is a constructor of `syntax:`; {advice}"));
            }
            let id = FunctionId(self.functions.len());
            self.functions.entry(&clause.name).or_insert((id, clause.left.len()));
        }
        self.table.functions.resize_with(self.functions.len(), Vec::new);
        for part in rules.iter().flat_map(|rule| &rule.left).flat_map(Expr::walk) {
            if let ExprKind::Word(word, parts) = &part.kind
                && self.callee(word).is_none()
                && self.declared(word).is_none()
            {
                self.constructor(word, parts.len(), part.span);
            }
        }
    }

    fn rule(&mut self, written: &'a WrittenRule) {
        let purpose = self.purpose(written);
        self.bound.clear();
        self.terms.clear();
        let rule = Rule {
            name: written.name.clone(),
            at: written.at,
            purpose,
            is_principal: written.is_principal,
            left: written.left.iter().map(|part| self.pattern(part)).collect(),
            conditions: written.conditions.iter().filter_map(|own| self.condition(own)).collect(),
            right: written.right.iter().map(|part| self.value(part)).collect(),
            explanation: (written.explanation.filter(|_| written.entry == Entry::Transition))
                .map(|span| self.explanation(span)),
        };
        match purpose {
            Purpose::Start => self.table.start.push(rule),
            Purpose::Transition(_) => self.table.transitions.push(rule),
            Purpose::Final => self.table.finals.push(rule),
            Purpose::Means => self.table.means.push(rule),
            Purpose::Variable => self.table.variables.push(rule),
            Purpose::Argument => self.table.arguments.push(rule),
            Purpose::Clause(FunctionId(index)) => self.table.functions[index].push(rule),
            Purpose::Measure(index) => self.table.measures[index].push(rule),
        }
    }

    /// A state of one component stands for itself, if it is a term. To say so of any other would be
    /// a fault, so a file of the first release, which may rely on having no answer, must be sure.
    fn imply_means(&mut self) {
        let table = &self.table;
        let ([start], [_], []) = (&table.start[..], &table.header.components[..], &table.means[..])
        else {
            return;
        };
        let Some(&Pattern { kind: PatternKind::Meta(t), span }) = start.left.first() else {
            return;
        };
        let gives_term = |rule: &Rule| {
            rule.right.iter().all(|value| match value.kind {
                ValueKind::Meta(meta) if rule.left.iter().any(|own| own.mentions(meta)) => true,
                _ => table.is_term(value).unwrap_or(!self.notation.is_first),
            })
        };
        let mut lefts = table.transitions.iter().chain(&table.finals).flat_map(|rule| &rule.left);
        if table.transitions.iter().chain([start]).all(gives_term)
            && lefts.all(|left| table.is_term(left) != Some(false))
        {
            let means = Rule {
                name: "means".to_owned(),
                at: start.at,
                purpose: Purpose::Means,
                is_principal: false,
                left: vec![Pattern { kind: PatternKind::Meta(t), span }],
                conditions: Vec::new(),
                right: vec![Value { kind: ValueKind::Meta(t), span }],
                explanation: None,
            };
            self.table.means.push(means);
            self.table.is_means_implied = true;
        }
    }

    /// The place in `Table::measures` of the measure that this is a clause of.
    fn measure(&mut self, rule: &WrittenRule) -> usize {
        let measures = &mut self.table.measures;
        if let Some(known) = measures.iter().position(|clauses| clauses[0].name == rule.name) {
            return known;
        }
        measures.push(Vec::new());
        let (index, name) = (measures.len() - 1, excerpt(&rule.name));
        let is_same = |other: &str| other.to_lowercase() == rule.name.to_lowercase();
        if !rule.name.starts_with(char::is_alphabetic) || rule.name.contains('\'') {
            self.flaw(rule.at, "a measure's name is a word with no prime, as in `measure depth:`");
        } else if self.table.header.components.iter().any(|pane| is_same(pane)) {
            let advice = "which is a metric already; give the measure another name";
            self.flaw(rule.at, format!("`{name}` names a component, {advice}"));
        } else if TAKEN_NAMES.into_iter().any(is_same) {
            let advice = "give the measure another name";
            self.flaw(rule.at, format!("`{name}` has a meaning in conditions already; {advice}"));
        } else if index == MAX_MEASURES {
            self.flaw(rule.at, format!("a file has up to {MAX_MEASURES} measures"));
        }
        index
    }

    /// It also checks that the rule's sides are what its purpose asks for.
    fn purpose(&mut self, rule: &WrittenRule) -> Purpose {
        match rule.entry {
            Entry::Start => {
                match &rule.left[..] {
                    [Expr { kind: ExprKind::Meta(name), .. }] if self.matches_anything(name) => {}
                    [other] => self.flaw(other.span, "`start:` takes any input: write `t` here, or another letter with no grammar"),
                    several => self.require_term(several),
                }
                self.require_state(&rule.right);
                Purpose::Start
            }
            Entry::Transition => {
                self.require_state(&rule.left);
                self.require_state(&rule.right);
                Purpose::Transition(self.kind(rule))
            }
            Entry::Final => {
                self.require_state(&rule.left);
                Purpose::Final
            }
            Entry::Means => {
                self.require_state(&rule.left);
                self.require_term(&rule.right);
                Purpose::Means
            }
            Entry::Variable | Entry::Argument => {
                self.require_state(&rule.left[..rule.left.len() - 1]);
                self.require_term(&rule.right);
                if rule.entry == Entry::Variable { Purpose::Variable } else { Purpose::Argument }
            }
            Entry::Measure => {
                self.require_state(&rule.left);
                if rule.right.len() != 1 {
                    self.wrong_width(&rule.right, "it should be one integer");
                }
                Purpose::Measure(self.measure(rule))
            }
            Entry::Clause => {
                let (id, arity) = self.functions[&*rule.name];
                self.require_arity(&rule.name, arity, rule.left.len(), rule.at);
                Purpose::Clause(id)
            }
        }
    }

    fn kind(&mut self, rule: &WrittenRule) -> KindId {
        let first = self.table.transitions.iter().find(|first| first.name == rule.name);
        if first.is_some_and(|first| first.is_principal != rule.is_principal) {
            self.flaw(rule.at, "the transitions of one name must all have the `*`, or none");
        }
        if let Some(known) = self.table.kinds.iter().position(|name| *name == rule.name) {
            return KindId(known as u8);
        }
        if self.table.kinds.len() == MAX_KINDS {
            self.flaw(
                rule.at,
                "a machine has up to 256 names of transitions; several may share one",
            );
        }
        self.table.kinds.push(rule.name.clone());
        KindId((self.table.kinds.len() - 1) as u8)
    }

    fn require_state(&mut self, side: &[Expr]) {
        let names = &self.table.header.components;
        // If there are none, `state:` has been reported.
        if side.len() != names.len() && !names.is_empty() {
            self.wrong_width(
                side,
                &format!("the state has {}: {}", names.len(), names.join(" | ")),
            );
        }
    }

    fn require_term(&mut self, side: &[Expr]) {
        if side.len() != 1 {
            self.wrong_width(side, "it should be one term");
        }
    }

    fn wrong_width(&mut self, side: &[Expr], wanted: &str) {
        let has = counted(side.len() as u64, "component");
        self.flaw(
            side[0].span.to(side[side.len() - 1].span),
            format!("this has {has}, and {wanted}"),
        );
    }

    fn require_arity(&mut self, word: &str, wanted: usize, given: usize, at: Span) {
        if given != wanted {
            let (word, wanted) = (excerpt(word), counted(wanted as u64, "argument"));
            self.flaw(at, format!("`{word}` takes {wanted}, and here has {given}"));
        }
    }

    /// Braces around anything but a metavariable are words like any other.
    fn explanation(&mut self, span: Span) -> Vec<Piece> {
        let text = span.of(&self.table.code).to_owned();
        let (mut pieces, mut copied) = (Vec::new(), 0);
        for (open, _) in text.match_indices('{') {
            let rest = &text[open + 1..];
            let Some(end) = rest.find(['{', '}']) else { continue };
            let (name, start) = (&rest[..end], span.start as usize + open + 1);
            if !rest[end..].starts_with('}') || !self.notation.is_meta(name) {
                continue;
            }
            pieces.push(Piece::Words(text[copied..open].to_owned()));
            copied = open + name.len() + 2;
            match self.is_bound(name) {
                true => pieces.push(Piece::ValueOf(self.metas[name])),
                false => self.unbound(name, Span::new(start, start + name.len())),
            }
        }
        pieces.push(Piece::Words(text[copied..].to_owned()));
        pieces
    }
}
