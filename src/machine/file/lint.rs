//! Warnings: what is allowed, and is probably a slip.

use super::table::*;
use super::written::Flaw;
use crate::syntax::{Span, line_column};
use rustc_hash::FxHashMap;

const MAX_WARNINGS: usize = 20;

pub(super) fn warnings(table: &Table) -> Vec<Flaw> {
    let mut uses = Uses::default();
    table.all().for_each(|rule| uses.rule(rule));
    let advice = "this is no term, yet stands in one; a constructor's bracket must touch its name";
    let mut found: Vec<Flaw> = uses.no_terms.iter().map(|&at| (at, advice.to_owned())).collect();
    for (index, Constructor { word, .. }) in table.constructors.iter().enumerate() {
        let (at, fault) = match (uses.built.get(&index), uses.matched.get(&index)) {
            _ if word.is_empty() => continue,
            (Some(&at), None) => (at, "built and never matched"),
            (None, Some(&at)) => (at, "matched and never built"),
            _ => continue,
        };
        found.push((at, format!("the constructor `{word}` is {fault}; is it misspelt?")));
    }
    for rules in [&table.transitions, &table.means, &table.variables, &table.arguments]
        .into_iter()
        .chain(&table.functions)
    {
        for (index, rule) in rules.iter().enumerate() {
            if let Some(Rule { name, at, .. }) =
                rules[..index].iter().find(|it| hides(table, it, rule))
            {
                let line = line_column(&table.code, at.start).0;
                found.push((
                    rule.at,
                    format!("this can never apply: `{name}` on line {line} hides it"),
                ));
            }
        }
    }
    found.sort_by_key(|(span, _)| span.start);
    found.truncate(MAX_WARNINGS);
    found
}

#[derive(Default)]
struct Uses {
    /// Where each constructor, by its number, is first built, and first matched.
    built: FxHashMap<usize, Span>,
    matched: FxHashMap<usize, Span>,
    /// The parts of applications and abstractions that cannot be terms.
    no_terms: Vec<Span>,
}

impl Uses {
    fn rule(&mut self, rule: &Rule) {
        rule.left.iter().for_each(|pattern| self.pattern(pattern));
        rule.right.iter().for_each(|value| self.value(value, false));
        for condition in &rule.conditions {
            match &condition.test {
                Test::Matches(value, pattern) => {
                    self.value(value, false);
                    self.pattern(pattern);
                }
                Test::Relates(a, relation, b) => {
                    self.value(a, false);
                    self.value(b, *relation == Relation::Equal);
                }
                Test::Fresh(_) => {}
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        for part in pattern.walk() {
            let PatternKind::Build(head, parts) = &part.kind else { continue };
            let no_term = parts.iter().find(|part| match part.kind {
                PatternKind::Build(head, _) => !is_term(head),
                PatternKind::Int(_) => true,
                PatternKind::Any | PatternKind::Meta(_) => false,
            });
            self.note(*head, part.span, no_term.map(|part| part.span), true);
        }
    }

    /// To compare with a constructor is to match it.
    fn value(&mut self, value: &Value, is_compared: bool) {
        for part in value.walk() {
            let ValueKind::Build(head, parts) = &part.kind else { continue };
            let no_term = parts.iter().find(|part| match part.kind {
                ValueKind::Build(head, _) => !is_term(head),
                ValueKind::Int(_) => true,
                ValueKind::Meta(_) | ValueKind::Compute(..) => false,
            });
            self.note(*head, part.span, no_term.map(|part| part.span), is_compared);
        }
    }

    fn note(&mut self, head: Head, at: Span, no_term: Option<Span>, is_matched: bool) {
        self.no_terms.extend(no_term.filter(|_| is_term(head)));
        if let Head::Constructor(ConstructorId(index)) = head {
            if is_matched { &mut self.matched } else { &mut self.built }.entry(index).or_insert(at);
        }
    }
}

fn is_term(head: Head) -> bool {
    match head {
        Head::Abs | Head::App => true,
        Head::Nil | Head::Cons | Head::Binding | Head::EmptyMap | Head::Constructor(_) => false,
    }
}

/// Whether `earlier` applies wherever `later` does: its patterns are as general, and its conditions
/// are among the other's, or always hold.
fn hides(table: &Table, earlier: &Rule, later: &Rule) -> bool {
    let mut instance = Instance { table, metas: FxHashMap::default() };
    earlier.left.iter().zip(&later.left).all(|(general, special)| instance.covers(general, special))
        && earlier.conditions.iter().all(|own| {
            matches!(own.test, Test::Fresh(_))
                || later.conditions.iter().any(|other| instance.follows(own, other))
        })
}

/// The part of a later rule that each metavariable of an earlier one stands for.
struct Instance<'a> {
    table: &'a Table,
    metas: FxHashMap<MetaId, &'a Pattern>,
}

impl<'a> Instance<'a> {
    /// Whether `general` matches all that `special` does.
    fn covers(&mut self, general: &Pattern, special: &'a Pattern) -> bool {
        let is_variable = |meta: MetaId| self.table.meta(meta).is_variable;
        match (&general.kind, &special.kind) {
            (PatternKind::Any, _) => true,
            (PatternKind::Build(a, own), PatternKind::Build(b, others)) => {
                a == b && own.iter().zip(others).all(|(own, other)| self.covers(own, other))
            }
            (&PatternKind::Meta(meta), other) => match self.metas.insert(meta, special) {
                Some(known) => known == special && !has_wildcard(special),
                None => {
                    !is_variable(meta) || matches!(*other, PatternKind::Meta(x) if is_variable(x))
                }
            },
            (a, b) => a == b,
        }
    }

    fn is_same(&self, own: &Value, other: &Value) -> bool {
        let mut parts = own.kind.parts().iter().zip(other.kind.parts());
        let is_alike = match (&own.kind, &other.kind) {
            (ValueKind::Meta(meta), _) => {
                self.metas.get(meta).is_some_and(|it| it.is_rebuilt_by(other))
            }
            (ValueKind::Build(a, _), ValueKind::Build(b, _)) => a == b,
            (ValueKind::Compute(a, _), ValueKind::Compute(b, _)) => a == b,
            (a, b) => a == b,
        };
        is_alike && parts.all(|(own, other)| self.is_same(own, other))
    }

    /// Whether `own` holds wherever `other` does. If so, what it binds is kept.
    fn follows(&mut self, own: &Condition, other: &'a Condition) -> bool {
        let before = self.metas.clone();
        let follows = own.is_negated == other.is_negated
            && match (&own.test, &other.test) {
                (Test::Matches(a, general), Test::Matches(b, special)) => {
                    // After `≠`, a more general pattern excludes more.
                    self.is_same(a, b)
                        && self.covers(general, special)
                        && (!own.is_negated
                            || self.metas.len() == before.len()
                                && (!has_wildcard(general) || general == special))
                }
                (Test::Relates(a, r, b), Test::Relates(c, s, d)) => {
                    r == s && self.is_same(a, c) && self.is_same(b, d)
                }
                _ => false,
            };
        if !follows {
            self.metas = before;
        }
        follows
    }
}

fn has_wildcard(pattern: &Pattern) -> bool {
    pattern.walk().any(|part| part.kind == PatternKind::Any)
}
