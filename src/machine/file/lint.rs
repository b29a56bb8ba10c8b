//! Warnings: what is allowed, and is probably a slip.

use super::table::Table;
use super::tree::{Expr, Flaw, Form, Head, Relation, Rule, is_for_variables};
use crate::syntax::line_column;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn warnings(table: &Table) -> Vec<Flaw> {
    let mut found = unmatched(table);
    for rules in [&table.transitions, &table.means].into_iter().chain(&table.functions) {
        for (index, rule) in rules.iter().enumerate() {
            if let Some(earlier) = rules[..index].iter().find(|earlier| hides(earlier, rule)) {
                let line = line_column(&table.code, earlier.at.start).0;
                found.push((
                    rule.at,
                    format!("this can never apply: `{}` on line {line} hides it", earlier.name),
                ));
            }
        }
    }
    let is_no_term = |part: &&Expr| match &part.form {
        Form::Build(Head::Word(word), _) => table.function(word).is_none() && word != "copy",
        Form::Build(head, _) => !matches!(head, Head::Abs | Head::App),
        form => matches!(form, Form::Int(_)),
    };
    let all = table.all().flat_map(|rule| patterns(rule).chain(values(rule))).flat_map(Expr::walk);
    for term in all.filter(|expr| matches!(expr.form, Form::Build(Head::Abs | Head::App, _))) {
        let advice =
            "this is no term, yet stands in one; a constructor's bracket must touch its name";
        found.extend(
            term.parts().iter().find(is_no_term).map(|part| (part.span, advice.to_owned())),
        );
    }
    found.sort_by_key(|flaw| flaw.0.start);
    found.truncate(20);
    found
}

fn patterns(rule: &Rule) -> impl Iterator<Item = &Expr> {
    let matching =
        rule.conditions.iter().filter(|own| matches!(own.relation, Relation::Matches(_)));
    rule.left.iter().chain(matching.map(|own| &own.right))
}

fn values(rule: &Rule) -> impl Iterator<Item = &Expr> {
    rule.right.iter().chain(rule.conditions.iter().map(|own| &own.left))
}

/// The constructors that are built and never matched, or the reverse.
fn unmatched<'a>(table: &'a Table) -> Vec<Flaw> {
    let constructor = |expr: &'a Expr| match &expr.form {
        Form::Build(Head::Word(word), _)
            if !["", "copy"].contains(&&**word) && table.function(word).is_none() =>
        {
            Some((&**word, expr.span))
        }
        _ => None,
    };
    let built: Vec<_> =
        table.all().flat_map(values).flat_map(Expr::walk).filter_map(constructor).collect();
    let matched: Vec<_> =
        table.all().flat_map(patterns).flat_map(Expr::walk).filter_map(constructor).collect();
    let mut found = Vec::new();
    for (own, others, fault) in [
        (&built, &matched, "built and never matched"),
        (&matched, &built, "matched and never built"),
    ] {
        let mut known: FxHashSet<&str> = others.iter().map(|other| other.0).collect();
        let lonely = own.iter().filter(|(word, _)| known.insert(word));
        found.extend(lonely.map(|&(word, span)| {
            (span, format!("the constructor `{word}` is {fault}; is it misspelt?"))
        }));
    }
    found
}

/// Whether `earlier` applies wherever `later` does: its patterns are as general, and its conditions
/// are among the other's, or always hold.
fn hides<'a>(earlier: &'a Rule, later: &'a Rule) -> bool {
    let mut bound = FxHashMap::default();
    earlier
        .left
        .iter()
        .zip(&later.left)
        .all(|(general, special)| covers(general, special, &mut bound))
        && earlier.conditions.iter().all(|own| {
            own.relation == Relation::Fresh
                || later.conditions.iter().any(|other| {
                    let mut more = bound.clone();
                    let is_same = own.relation == other.relation
                        && covers(&own.left, &other.left, &mut more)
                        && covers(&own.right, &other.right, &mut more);
                    is_same
                        && (own.relation == Relation::Matches(true) || more.len() == bound.len())
                        && {
                            bound = more;
                            true
                        }
                })
        })
}

fn covers<'a>(
    general: &'a Expr,
    special: &'a Expr,
    bound: &mut FxHashMap<&'a str, &'a Expr>,
) -> bool {
    let mut each = |own: &'a [Expr], others: &'a [Expr]| {
        own.len() == others.len() && own.iter().zip(others).all(|(a, b)| covers(a, b, bound))
    };
    match (&general.form, &special.form) {
        (Form::Any, _) => true,
        (Form::Build(a, own), Form::Build(b, others)) => a == b && each(own, others),
        (Form::Compute(a, own), Form::Compute(b, others)) => a == b && each(own, others),
        (Form::Meta(name), _) => match bound.insert(name, special) {
            Some(known) => known == special && special.walk().all(|part| part.form != Form::Any),
            None => !is_for_variables(name) || special.meta().is_some_and(is_for_variables),
        },
        (a, b) => a == b,
    }
}
