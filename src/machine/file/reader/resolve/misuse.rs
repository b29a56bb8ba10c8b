//! The errors that show once every grammar's sort is known: a part that cannot be what it stands as.

use super::Resolver;
use crate::machine::file::reader::sorts::{Form, Formed, Position};
use crate::machine::file::reader::written::Flaw;
use crate::machine::file::table::*;
use crate::text::excerpt;

impl Resolver<'_> {
    pub(super) fn find_misuse(&mut self) {
        let (table, mut flaws) = (&self.table, Vec::new());
        for pattern in table.patterns().flat_map(Pattern::walk) {
            flaws.extend(misplaced(table, pattern));
            if let PatternKind::Split(parts) = &pattern.kind {
                flaws.extend(no_context(table, &parts[0]).filter(|_| !self.is_incomplete));
            }
        }
        for value in table.all().flat_map(Rule::values).flat_map(Value::walk) {
            flaws.extend(misplaced(table, value));
            if let ValueKind::Compute(Operation::Divide, parts) = &value.kind
                && parts.iter().any(|part| is_variable(table, part))
            {
                let advice = "`/` divides integers; to put u in the place of x, write `t{x←u}`";
                flaws.push((value.span, advice.to_owned()));
            }
            if let ValueKind::Compute(Operation::Fill, parts) = &value.kind
                && (table.is_term(&parts[0]) == Some(false) || is_variable(table, &parts[0]))
            {
                flaws.push((
                    parts[0].span,
                    "this has no `□` to fill; a context is a term with one".to_owned(),
                ));
            }
        }
        for value in table.measures.iter().flatten().flat_map(|clause| &clause.right) {
            if matches!(value.kind, ValueKind::Build(..)) || is_variable(table, value) {
                let advice = "a measure is an integer, and this is none; count with a function";
                flaws.push((value.span, advice.to_owned()));
            }
        }
        self.flaws.extend(flaws);
    }
}

fn is_variable(table: &Table, value: &Value) -> bool {
    matches!(value.kind, ValueKind::Meta(meta) if table.meta(meta).is_variable)
}

/// What is wrong with splitting a term by `context`.
fn no_context(table: &Table, context: &Pattern) -> Option<Flaw> {
    let name = excerpt(&table.quote(context.span));
    let message = match context.kind {
        PatternKind::Meta(meta) => match table.sort_of(meta) {
            Some(Sort::Contexts) => return None,
            Some(_) => format!(
                "the grammar of `{name}` is not of contexts: it has no alternative `□`, which in ASCII is `[.]`"
            ),
            None => format!(
                "`{name}` has no grammar to split a term by; give it one, as in `E ::= □ | E t`"
            ),
        },
        _ => "a pattern splits a term by a metavariable with a grammar of contexts, as in `E⟨t⟩`"
            .to_owned(),
    };
    Some((context.span, message))
}

fn misplaced<K: Formed>(table: &Table, whole: &Spanned<K>) -> Vec<Flaw> {
    let is_join = whole.kind.form() == Form::Compute(Operation::Join);
    let flaw = |(position, part): (Position, &Spanned<K>)| {
        let message = match (position, part.kind.form()) {
            (Position::Term, Form::Build(Head::Operator(symbol))) => {
                format!("alone this is no term; it is `{symbol}`, with the bracket touching")
            }
            (Position::Term, Form::Meta(_)) if table.chosen_like(part).is_some() => {
                "this ranges over constructors, and alone is no term; its bracket must touch it"
                    .to_owned()
            }
            (Position::Binder, Form::Meta(meta)) if !may_be_variable(table, meta) => {
                "a binder is a variable, and this letter's grammar has none; write x, y or z"
                    .to_owned()
            }
            (Position::Binder, Form::Build(_) | Form::Int(_)) => {
                "a binder is a variable; write x, y or z".to_owned()
            }
            _ if is_join && table.is_term(part) == Some(true) => {
                "`++` joins lists, and this is none; a list of one entry is `[a]`".to_owned()
            }
            _ => return None,
        };
        Some((part.span, message))
    };
    table.positions(whole).filter_map(flaw).collect()
}

fn may_be_variable(table: &Table, meta: MetaId) -> bool {
    let (mut pending, mut seen) = (vec![meta], Vec::new());
    while let Some(meta) = pending.pop() {
        let Some(id) = table.meta(meta).grammar else { return true };
        if seen.contains(&id) {
            continue;
        }
        seen.push(id);
        for alternative in &table.grammar(id).alternatives {
            match alternative.pattern.kind {
                PatternKind::Meta(other) => pending.push(other),
                PatternKind::Any | PatternKind::Split(_) => return true,
                _ => {}
            }
        }
    }
    false
}
