//! What a name stands for: a metavariable, a function or a constructor.

use super::Resolver;
use crate::machine::file::reader::written::{Expr, ExprKind};
use crate::machine::file::table::*;
use crate::syntax::{Span, Symbol};
use crate::text::excerpt;

impl<'a> Resolver<'a> {
    pub(super) fn is_bound(&self, name: &str) -> bool {
        self.metas.get(name).is_some_and(|meta| self.bound.contains(meta))
    }

    /// In a grammar each metavariable is a new one, but for x, y and z.
    pub(super) fn bind(&mut self, name: &'a str) -> MetaId {
        let is_variable = self.notation.is_for_variables(name);
        let (new, grammar) = (MetaId(self.table.metas.len()), self.grammar_of(name));
        let meta = match self.is_in_grammar && !is_variable {
            true => new,
            false => *self.metas.entry(name).or_insert(new),
        };
        if meta == new {
            self.table.metas.push(Metavariable { name: name.to_owned(), is_variable, grammar });
        }
        self.bound.push(meta);
        meta
    }

    pub(super) fn grammar_of(&self, meta: &str) -> Option<GrammarId> {
        self.letters.get(&self.notation.letter(meta)).copied()
    }

    pub(super) fn matches_anything(&self, meta: &str) -> bool {
        !self.notation.is_for_variables(meta) && self.grammar_of(meta).is_none()
    }

    /// What the o of `o(t,u)` ranges over, if that is constructors.
    pub(super) fn chosen(&self, expr: &Expr) -> Option<&[Symbol]> {
        let ExprKind::Meta(name) = &expr.kind else { return None };
        match &self.table.grammar(self.grammar_of(name)?).sort {
            Sort::Constructors(symbols) => Some(symbols),
            Sort::Values | Sort::Contexts => None,
        }
    }

    pub(super) fn declared(&self, word: &str) -> Option<Symbol> {
        self.table.header.signature.find(word)
    }

    /// One that is not bound is reported once for its rule.
    pub(super) fn require_bound(&mut self, name: &'a str, at: Span) -> MetaId {
        if !self.is_bound(name) {
            self.unbound(name, at);
        }
        self.bind(name)
    }

    pub(super) fn unbound(&mut self, name: &str, at: Span) {
        let name = excerpt(name);
        self.flaw(
            at,
            format!("nothing binds `{name}`: it is in no pattern or condition before this"),
        );
    }

    /// What a word computes, and from how many arguments, unless it is a constructor.
    pub(super) fn callee(&self, word: &str) -> Option<(Operation, usize)> {
        match self.functions.get(word).filter(|_| self.declared(word).is_none()) {
            Some(&(id, arity)) => Some((Operation::Call(id), arity)),
            None => (word == "copy").then_some((Operation::Copy, 1)),
        }
    }

    pub(super) fn head(&mut self, word: &'a str, arity: usize, at: Span) -> Head {
        let id = self.constructor(word, arity, at);
        // With an error in `syntax:`, this may be a constructor that can stand alone.
        if !self.is_incomplete {
            self.require_arity(word, self.table.constructors[id.0].arity, arity, at);
        }
        Head::Constructor(id)
    }

    pub(super) fn constructor(&mut self, word: &'a str, arity: usize, at: Span) -> ConstructorId {
        let new = ConstructorId(self.table.constructors.len());
        let id = *self
            .constructors
            .entry((word, if word.is_empty() { arity } else { 0 }))
            .or_insert(new);
        if id == new {
            self.table.constructors.push(Constructor { word: word.to_owned(), arity });
            // A declared one that takes arguments is another where it stands alone.
            let declared = self.table.header.signature.constructors.iter();
            let taken = declared.map(|own| 1 + usize::from(!own.parameters().is_empty()));
            if id.0 + taken.sum::<usize>() == MAX_CONSTRUCTORS {
                self.flaw(at, "a file has up to 240 constructors; a declared one may count as two");
            }
        }
        id
    }
}
