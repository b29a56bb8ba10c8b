//! From a file's text to its `Table`. This finds what each name means and which parts are
//! patterns, and collects every error on the way.
//!
//! The recursion here is over one entry, whose size is bounded.

use super::entries;
use super::parse::is_meta;
use super::table::*;
use super::written::{Entry, Expr, ExprKind, Flaw, Sign, WrittenCondition, WrittenRule};
use crate::machine::KindId;
use crate::syntax::Span;
use crate::text::{counted, excerpt};
use rustc_hash::FxHashMap;

const MAX_KINDS: usize = 32;

/// After an error it goes on with a stand-in, since the table will not be used.
#[derive(Default)]
struct Resolver<'a> {
    table: Table,
    flaws: Vec<Flaw>,
    /// Each function's number of arguments is that of its first clause.
    functions: FxHashMap<&'a str, (FunctionId, usize)>,
    /// A word keeps one number of arguments. Tuples have no word, and go by that number.
    constructors: FxHashMap<(&'a str, usize), ConstructorId>,
    metas: FxHashMap<&'a str, MetaId>,
    /// What the rule at hand has bound so far.
    bound: Vec<MetaId>,
}

/// The errors are in the order of the file.
pub(super) fn resolve(text: &str) -> Result<Table, Vec<Flaw>> {
    let (code, mut flaws) = (entries::without_comments(text), Vec::new());
    let entries = entries::read(&code, &mut flaws);
    let table = Table { header: entries.header, code, ..Table::default() };
    let mut resolver = Resolver { table, flaws, ..Resolver::default() };
    resolver.declare(&entries.rules);
    entries.rules.iter().for_each(|rule| resolver.rule(rule));
    let Resolver { table, mut flaws, .. } = resolver;
    flaws.sort_by_key(|(span, _)| span.start);
    if flaws.is_empty() { Ok(table) } else { Err(flaws) }
}

impl<'a> Resolver<'a> {
    fn flaw(&mut self, at: Span, message: impl Into<String>) {
        self.flaws.push((at, message.into()));
    }

    /// A function may be called above its clauses. A constructor takes its number of arguments from
    /// the first left side that has it, so that a slip in building it is the one blamed.
    fn declare(&mut self, rules: &'a [WrittenRule]) {
        for clause in rules.iter().filter(|rule| rule.entry == Entry::Clause) {
            let id = FunctionId(self.functions.len());
            self.functions.entry(&clause.name).or_insert((id, clause.left.len()));
        }
        self.table.functions.resize_with(self.functions.len(), Vec::new);
        for part in rules.iter().flat_map(|rule| &rule.left).flat_map(Expr::walk) {
            if let ExprKind::Word(word, parts) = &part.kind
                && self.callee(word).is_none()
            {
                self.constructor(word, parts.len(), part.span);
            }
        }
    }

    fn rule(&mut self, written: &'a WrittenRule) {
        let purpose = self.purpose(written);
        self.bound.clear();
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
        }
    }

    /// It also checks that the rule's sides are what its purpose asks for.
    fn purpose(&mut self, rule: &WrittenRule) -> Purpose {
        match rule.entry {
            Entry::Start => {
                match &rule.left[..] {
                    [Expr { kind: ExprKind::Meta(name), .. }] if !is_for_variables(name) => {}
                    [other] => self.flaw(other.span, "`start:` takes any input: write `t` here"),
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
                "a machine has up to 32 names of transitions; several may share one",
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

    fn pattern(&mut self, expr: &'a Expr) -> Pattern {
        let parts: Vec<Pattern> = expr.kind.parts().iter().map(|part| self.pattern(part)).collect();
        let kind = match &expr.kind {
            ExprKind::Any => PatternKind::Any,
            ExprKind::Meta(name) => PatternKind::Meta(self.bind(name)),
            ExprKind::Int(n) => PatternKind::Int(*n),
            ExprKind::Build(head, _) => PatternKind::Build(*head, parts),
            ExprKind::Word(word, _) if self.callee(word).is_none() => {
                PatternKind::Build(self.head(word, parts.len(), expr.span), parts)
            }
            ExprKind::Word(..) => self.no_pattern(expr, "a call"),
            ExprKind::Compute(..) => {
                self.no_pattern(expr, "a look-up, an update, a substitution or a sum")
            }
        };
        Pattern { kind, span: expr.span }
    }

    fn no_pattern(&mut self, expr: &Expr, what: &str) -> PatternKind {
        self.flaw(
            expr.span,
            format!("{what} cannot stand in a pattern; move it to a condition, after `if`"),
        );
        PatternKind::Any
    }

    fn value(&mut self, expr: &'a Expr) -> Value {
        let parts: Vec<Value> = expr.kind.parts().iter().map(|part| self.value(part)).collect();
        let kind = match &expr.kind {
            ExprKind::Any => {
                self.flaw(expr.span, "`_` stands only in a pattern");
                ValueKind::Int(0)
            }
            ExprKind::Meta(name) => ValueKind::Meta(self.require_bound(name, expr.span)),
            ExprKind::Int(n) => ValueKind::Int(*n),
            ExprKind::Build(head, _) => ValueKind::Build(*head, parts),
            ExprKind::Compute(operation, _) => ValueKind::Compute(*operation, parts),
            ExprKind::Word(word, _) => match self.callee(word) {
                Some((operation, arity)) => {
                    self.require_arity(word, arity, parts.len(), expr.span);
                    ValueKind::Compute(operation, parts)
                }
                None => ValueKind::Build(self.head(word, parts.len(), expr.span), parts),
            },
        };
        Value { kind, span: expr.span }
    }

    fn condition(&mut self, written: &'a WrittenCondition) -> Option<Condition> {
        let WrittenCondition { left, rest, span } = written;
        let Some((sign, right)) = rest else {
            return Some(Condition { test: self.fresh(left)?, is_negated: false, span: *span });
        };
        let is_equation = matches!(sign, Sign::Equal | Sign::NotEqual);
        let is_computed = right.walk().any(|part| self.computes(part));
        if is_equation && is_computed && self.is_swapped(left, right) {
            return None;
        }
        let left = self.value(left);
        let test = match sign {
            Sign::Equal | Sign::NotEqual if is_computed => {
                Test::Relates(left, Relation::Equal, self.value(right))
            }
            Sign::Equal => Test::Matches(left, self.pattern(right)),
            Sign::NotEqual => Test::Matches(left, self.excluded(right)),
            Sign::Order(order) => Test::Relates(left, Relation::Order(*order), self.value(right)),
            Sign::In | Sign::NotIn => match &right.kind {
                ExprKind::Word(word, of) if of.len() == 1 && (word == "fv" || word == "dom") => {
                    let relation = if word == "fv" { Relation::FreeIn } else { Relation::KeyOf };
                    Test::Relates(left, relation, self.value(&of[0]))
                }
                _ => {
                    self.flaw(right.span, "expected `fv(t)` or `dom(e)`");
                    return None;
                }
            },
        };
        Some(Condition {
            test,
            is_negated: matches!(sign, Sign::NotEqual | Sign::NotIn),
            span: *span,
        })
    }

    /// Whether an equation with a call or a look-up on its right also means to bind something. That
    /// is one error, so what it means to bind counts as bound from here on.
    fn is_swapped(&mut self, left: &'a Expr, right: &'a Expr) -> bool {
        let (left_is_pattern, mut first) = (!left.walk().any(|part| self.computes(part)), None);
        for part in left.walk().filter(|_| left_is_pattern).chain(right.walk()) {
            match &part.kind {
                ExprKind::Meta(name) if !self.is_bound(name) => _ = self.bind(name),
                ExprKind::Any => {}
                _ => continue,
            }
            first.get_or_insert(part.span);
        }
        let advice = "a condition is `VALUE = PATTERN`, and a pattern has no call or look-up; swap its sides";
        first.inspect(|&at| self.flaw(at, advice)).is_some()
    }

    /// The pattern after `≠`, which binds nothing for the rest of the rule.
    fn excluded(&mut self, expr: &'a Expr) -> Pattern {
        // A new metavariable alone would match everything.
        if let ExprKind::Meta(name) = &expr.kind
            && !is_for_variables(name)
        {
            self.require_bound(name, expr.span);
        }
        let before = self.bound.len();
        let pattern = self.pattern(expr);
        self.bound.truncate(before);
        pattern
    }

    fn fresh(&mut self, expr: &'a Expr) -> Option<Test> {
        match &expr.kind {
            ExprKind::Meta(name) if !self.is_bound(name) => Some(Test::Fresh(self.bind(name))),
            _ => {
                self.flaw(expr.span, "`fresh` takes a metavariable that is not bound yet");
                None
            }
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
            if !rest[end..].starts_with('}') || !is_meta(name) {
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

    fn is_bound(&self, name: &str) -> bool {
        self.metas.get(name).is_some_and(|meta| self.bound.contains(meta))
    }

    fn bind(&mut self, name: &'a str) -> MetaId {
        let meta = *self.metas.entry(name).or_insert_with(|| {
            let metas = &mut self.table.metas;
            metas.push(Metavariable { name: name.to_owned(), is_variable: is_for_variables(name) });
            MetaId(metas.len() - 1)
        });
        self.bound.push(meta);
        meta
    }

    /// One that is not bound is reported once for its rule.
    fn require_bound(&mut self, name: &'a str, at: Span) -> MetaId {
        if !self.is_bound(name) {
            self.unbound(name, at);
        }
        self.bind(name)
    }

    fn unbound(&mut self, name: &str, at: Span) {
        let name = excerpt(name);
        self.flaw(
            at,
            format!("nothing binds `{name}`: it is in no pattern or condition before this"),
        );
    }

    /// What a word computes, and from how many arguments, unless it is a constructor.
    fn callee(&self, word: &str) -> Option<(Operation, usize)> {
        match self.functions.get(word) {
            Some(&(id, arity)) => Some((Operation::Call(id), arity)),
            None => (word == "copy").then_some((Operation::Copy, 1)),
        }
    }

    fn computes(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Word(word, _) => self.callee(word).is_some(),
            ExprKind::Compute(..) => true,
            ExprKind::Meta(_) | ExprKind::Any | ExprKind::Int(_) | ExprKind::Build(..) => false,
        }
    }

    fn head(&mut self, word: &'a str, arity: usize, at: Span) -> Head {
        let id = self.constructor(word, arity, at);
        self.require_arity(word, self.table.constructors[id.0].arity, arity, at);
        Head::Constructor(id)
    }

    fn constructor(&mut self, word: &'a str, arity: usize, at: Span) -> ConstructorId {
        let new = ConstructorId(self.table.constructors.len());
        let id = *self
            .constructors
            .entry((word, if word.is_empty() { arity } else { 0 }))
            .or_insert(new);
        if id == new {
            self.table.constructors.push(Constructor { word: word.to_owned(), arity });
            if id.0 == MAX_CONSTRUCTORS {
                self.flaw(at, "a file has up to 240 constructors");
            }
        }
        id
    }
}

pub(super) fn is_for_variables(meta: &str) -> bool {
    meta.starts_with(['x', 'y', 'z'])
}
