//! Patterns as a decision tree. Neighbouring rules that look at one place share one switch, and a
//! rule that fails falls through to the next, so the code is as large as the table.

use super::compile::{Compiler, Ending, Scope};
use super::heap::Tag;
use super::ops::{FAULT, Op, Routine, Slot, Target};
use super::tree::{Expr, Flaw, Form, Rule, is_for_variables};
use rustc_hash::FxHashMap;

/// A rule on its way through the tree.
#[derive(Clone, Default)]
struct Row<'a> {
    index: usize,
    /// The constructors still to be found, each with the patterns of its fields.
    tests: Vec<(Slot, Tag, &'a [Expr])>,
    /// What each of these slots must equal.
    equal: Vec<(Slot, &'a Expr)>,
    scope: Scope<'a>,
}

/// What to compile where a row has passed all its tests.
type Body<'a, 'b> = dyn FnMut(&mut Compiler<'a>, usize, Scope<'a>, Target) -> Result<(), Flaw> + 'b;

impl<'a> Compiler<'a> {
    /// A routine that takes the first of `rules` that applies.
    pub fn rules(
        &mut self,
        rules: &'a [Rule],
        arguments: usize,
        ending: Ending,
    ) -> Result<Routine, Flaw> {
        self.routine(arguments, |own| {
            let mut rows = Vec::new();
            for (index, rule) in rules.iter().enumerate() {
                let mut row = Row { index, ..Row::default() };
                (0..)
                    .zip(&rule.left)
                    .try_for_each(|(slot, pattern)| own.expect(&mut row, slot, pattern, false))?;
                rows.push(row);
            }
            let none = own.label();
            own.tree(rows, none, &mut FxHashMap::default(), &mut |own, index, scope, next| {
                own.apply(&rules[index], scope, ending, next)
            })?;
            own.place(none);
            own.emit(Op::Fail, own.entry);
            Ok(())
        })
    }

    /// Goes on if `slot` matches, with the pattern's metavariables in `scope`.
    pub fn pattern(
        &mut self,
        pattern: &'a Expr,
        slot: Slot,
        scope: &mut Scope<'a>,
        otherwise: Target,
    ) -> Result<(), Flaw> {
        let mut row = Row { scope: scope.clone(), ..Row::default() };
        self.expect(&mut row, slot, pattern, false)?;
        self.tree(vec![row], otherwise, &mut FxHashMap::default(), &mut |_, _, found, _| {
            *scope = found;
            Ok(())
        })
    }

    fn expect(
        &mut self,
        row: &mut Row<'a>,
        slot: Slot,
        pattern: &'a Expr,
        is_variable: bool,
    ) -> Result<(), Flaw> {
        match &pattern.form {
            _ if self.computes(pattern) => {
                let what = if let Form::Build(..) = pattern.form {
                    "a call"
                } else {
                    "a look-up, an update, a substitution or a sum"
                };
                return Err((
                    pattern.span,
                    format!("{what} cannot stand in a pattern; move it to a condition, after `if`"),
                ));
            }
            Form::Meta(name) if row.scope.slot(name).is_none() => {
                row.scope.metas.push((name, slot));
                row.tests.extend((is_for_variables(name) && !is_variable).then_some((
                    slot,
                    Tag::VAR,
                    &[][..],
                )));
            }
            Form::Meta(_) | Form::Int(_) => row.equal.push((slot, pattern)),
            Form::Build(head, parts) => {
                row.tests.push((slot, self.tag(head, parts.len(), pattern.span)?, parts));
                row.scope.matched.push((pattern, slot));
            }
            Form::Any | Form::Compute(..) => {}
        }
        Ok(())
    }

    /// `fields` has the slots that each slot's fields are put in.
    fn tree(
        &mut self,
        mut rows: Vec<Row<'a>>,
        none: Target,
        fields: &mut FxHashMap<Slot, Slot>,
        body: &mut Body<'a, '_>,
    ) -> Result<(), Flaw> {
        while let Some(first) = rows.first() {
            let shared = |slot: Slot| {
                rows.iter().take_while(|row| row.tests.iter().any(|test| test.0 == slot)).count()
            };
            let best = first
                .tests
                .iter()
                .rev()
                .map(|test| (shared(test.0), test.0))
                .max_by_key(|best| best.0);
            let group: Vec<Row<'a>> = rows.drain(..best.map_or(1, |best| best.0)).collect();
            let next = if rows.is_empty() { none } else { self.label() };
            match best {
                Some((_, slot)) => self.switch(group, slot, next, fields, body)?,
                None => {
                    for Row { index, equal, scope, .. } in group {
                        for (a, pattern) in equal {
                            let b = self.value(pattern, &scope, FAULT)?;
                            self.emit(Op::Equal { a, b, otherwise: next }, pattern.span);
                        }
                        body(self, index, scope, next)?;
                    }
                }
            }
            if !rows.is_empty() {
                self.place(next);
            }
        }
        Ok(())
    }

    fn switch(
        &mut self,
        rows: Vec<Row<'a>>,
        of: Slot,
        otherwise: Target,
        fields: &mut FxHashMap<Slot, Slot>,
        body: &mut Body<'a, '_>,
    ) -> Result<(), Flaw> {
        let first = *fields.entry(of).or_insert_with(|| self.slots(3));
        let mut arms: Vec<(Tag, Target, Vec<Row<'a>>)> = Vec::new();
        for mut row in rows {
            let (_, tag, parts) =
                row.tests.remove(row.tests.iter().position(|test| test.0 == of).unwrap_or(0));
            let (own, more) = parts.split_at(if parts.len() > 3 { 2 } else { parts.len() });
            for (slot, part) in (first..).zip(own) {
                self.expect(&mut row, slot, part, tag == Tag::ABS && slot == first)?;
            }
            row.tests.extend((!more.is_empty()).then_some((first + 2, Tag::MORE, more)));
            match arms.iter_mut().find(|arm| arm.0 == tag) {
                Some(arm) => arm.2.push(row),
                None => arms.push((tag, self.label(), vec![row])),
            }
        }
        self.emit(
            Op::Switch {
                of,
                fields: first,
                arms: arms.iter().map(|arm| (arm.0, arm.1)).collect(),
                otherwise,
            },
            self.entry,
        );
        for (_, label, rows) in arms {
            self.place(label);
            self.tree(rows, otherwise, fields, body)?;
        }
        Ok(())
    }
}
