//! Warnings: what is allowed, and is probably a slip.

use super::sorts::{Form, Formed};
use super::written::{Flaw, Notation};
use crate::machine::file::table::*;
use crate::syntax::{Span, line_column};
use crate::text::excerpt;
use rustc_hash::FxHashMap;

const MAX_WARNINGS: usize = 20;

/// `remark` says why the papers' spellings could not be read as such.
pub(in crate::machine::file) fn warnings(table: &Table, remark: Option<Flaw>) -> Vec<Flaw> {
    // The remark is the cause of those.
    let no_terms = if remark.is_some() { Vec::new() } else { no_terms(table) };
    let mut found: Vec<Flaw> = remark.into_iter().collect();
    // One warning is enough for a word that should have been declared.
    found.extend(one_sided(table).filter(|own| no_terms.iter().all(|other| other.0 != own.0)));
    found.extend(no_terms);
    found.extend(hidden(table));
    found.extend(table.all().flat_map(|rule| unfilled(table, rule)));
    found.extend(table.all().flat_map(|rule| updated_terms(table, rule)));
    found.extend(marked_variables(table));
    found.sort_by_key(|(span, _)| span.start);
    found.truncate(MAX_WARNINGS);
    found
}

/// How many parts of the table look like the papers' spellings, taken for constructors.
pub(in crate::machine::file) fn misreadings(table: &Table) -> usize {
    let is_letter = |own: &&Constructor| Notation::default().is_meta(&own.word);
    no_terms(table).len() + table.constructors.iter().filter(is_letter).count()
}

/// The parts of terms that cannot be terms.
fn no_terms(table: &Table) -> Vec<Flaw> {
    let patterns = table.patterns().flat_map(Pattern::walk);
    let values = table.all().flat_map(Rule::values).flat_map(Value::walk);
    let found = patterns.filter_map(|whole| no_term(table, whole));
    found.chain(values.filter_map(|whole| no_term(table, whole))).collect()
}

fn no_term<K: Formed>(table: &Table, whole: &Spanned<K>) -> Option<Flaw> {
    let part =
        table.term_parts(whole).into_iter().find(|&own| table.is_term(own) == Some(false))?;
    let advice = match part.kind.form() {
        Form::Build(Head::Constructor(ConstructorId(index)))
            if let Constructor { word, arity } = &table.constructors[index]
                && word.starts_with(char::is_alphabetic)
                && (*arity > 0 || !table.header.signature.is_empty()) =>
        {
            format!("`syntax:` does not declare `{}`", excerpt(word))
        }
        Form::Int(_) | Form::AnyInt => "integers are terms with `syntax: int`".to_owned(),
        _ => "a constructor's bracket must touch its name".to_owned(),
    };
    Some((part.span, format!("this is no term, yet stands in one; {advice}")))
}

/// The constructors that are only built, or only matched. To compare with one is to match it.
fn one_sided(table: &Table) -> impl Iterator<Item = Flaw> {
    let mut uses: Vec<[Option<Span>; 2]> = vec![[None; 2]; table.constructors.len()];
    let mut note = |form: Form, at: Span, is_matched: bool| {
        if let Form::Build(Head::Constructor(ConstructorId(index))) = form {
            uses[index][usize::from(is_matched)].get_or_insert(at);
        }
    };
    table.patterns().flat_map(Pattern::walk).for_each(|own| note(own.kind.form(), own.span, true));
    for rule in table.all() {
        let is_compared = |value: &Value| {
            rule.conditions.iter().any(|own| {
                matches!(&own.test, Test::Relates(_, Relation::Equal, b) if b.span == value.span)
            })
        };
        for value in rule.values() {
            let is_compared = is_compared(value);
            value.walk().for_each(|own| note(own.kind.form(), own.span, is_compared));
        }
    }
    table.constructors.iter().zip(uses).filter_map(|(Constructor { word, .. }, uses)| {
        let (at, fault) = match uses {
            _ if word.is_empty() => return None,
            [Some(at), None] => (at, "built and never matched"),
            [None, Some(at)] => (at, "matched and never built"),
            _ => return None,
        };
        Some((at, format!("the constructor `{word}` is {fault}; is it misspelt?")))
    })
}

fn hidden(table: &Table) -> impl Iterator<Item = Flaw> {
    let lists = [&table.transitions, &table.means, &table.variables, &table.arguments];
    let lists = lists.into_iter().chain(&table.functions).chain(&table.measures);
    lists.flat_map(move |rules| {
        rules.iter().enumerate().filter_map(move |(index, rule)| {
            let Rule { name, at, .. } = rules[..index].iter().find(|it| hides(table, it, rule))?;
            let line = line_column(&table.code, at.start).0;
            let effect = match rule.purpose {
                Purpose::Transition(_) if rule.left.len() == 1 => "only `reduce` can take this",
                _ => "this can never apply",
            };
            Some((rule.at, format!("{effect}: `{name}` on line {line} hides it")))
        })
    })
}

/// A context that the rule has split off, and then applies, or leaves as the whole state.
fn unfilled(table: &Table, rule: &Rule) -> Vec<Flaw> {
    let is_split_off = |value: &&Value| {
        let mut parts = rule.left.iter().flat_map(Pattern::walk);
        parts.any(|part| matches!(&part.kind, PatternKind::Split(of) if of[0].is_rebuilt_by(value)))
    };
    let is_whole = matches!(rule.purpose, Purpose::Transition(_)) && rule.right.len() == 1;
    let applied = rule.right.iter().flat_map(Value::walk).filter_map(|value| match &value.kind {
        ValueKind::Build(Head::App, parts) if rule.right.len() == 1 => parts.first(),
        _ => None,
    });
    let warn = |context: &Value| {
        let name = table.quote(context.span);
        (context.span, format!("`{name}` keeps its `□` here; to fill that, write `{name}⟨…⟩`"))
    };
    let bare = applied.chain(rule.right.iter()).filter(|_| is_whole);
    bare.filter(is_split_off).map(warn).collect()
}

/// In the first notation, an update of a term is accepted, and is a fault of the run.
fn updated_terms(table: &Table, rule: &Rule) -> Vec<Flaw> {
    let is_term = |value: &Value| {
        let mut parts =
            rule.left.iter().flat_map(Pattern::walk).flat_map(|own| table.term_parts(own));
        table.is_term(value) == Some(true) || parts.any(|part| part.is_rebuilt_by(value))
    };
    let updates = rule.values().flat_map(Value::walk).filter(
        |value| matches!(&value.kind, ValueKind::Compute(Operation::Update, of) if is_term(&of[0])),
    );
    let advice = "`t[x←u]` is a term only where the file has `syntax: t[x←t]`";
    let updates = updates.filter(|_| !table.header.signature.has_substitutions);
    updates.map(|value| (value.span, advice.to_owned())).collect()
}

/// In a file that is read in the first notation, `ŷ` is a letter of its own.
fn marked_variables(table: &Table) -> Option<Flaw> {
    let is_marked = |part: &&Pattern| {
        matches!(part.kind, PatternKind::Meta(meta) if !table.meta(meta).is_variable
            && Notation::default().is_for_variables(&table.meta(meta).name))
    };
    let part = table.transitions.iter().flat_map(|rule| &rule.left).find(is_marked)?;
    let advice = "in a file with none of the papers' other spellings; for a variable write `y'`";
    Some((part.span, format!("this matches anything {advice}")))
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
            // Where the later rule applies by some split, the earlier does by the same.
            (PatternKind::Split(own), PatternKind::Split(others))
            | (PatternKind::Join(own), PatternKind::Join(others)) => {
                own.iter().zip(others).all(|(own, other)| self.covers(own, other))
            }
            (&PatternKind::Meta(meta), other) => match self.metas.insert(meta, special) {
                Some(known) => known == special && !has_wildcard(special),
                None if let Some(grammar) = self.table.meta(meta).grammar => {
                    matches!(*other, PatternKind::Meta(v) if self.table.meta(v).grammar == Some(grammar))
                }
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
