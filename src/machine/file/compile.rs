//! From a table to instructions. A metavariable becomes a slot, and a constructor a tag.
//!
//! The recursion here is over one entry, whose size is bounded.

use super::heap::Tag;
use super::ops::{FAULT, Op, Probe, Program, Routine, Slot, Target};
use super::table::Table;
use super::tree::{Condition, Expr, Flaw, Form, Head, Operation, Relation, Rule, is_for_variables};
use crate::syntax::{Name, Span};
use crate::text::{counted, excerpt};

pub(super) struct Compiler<'a> {
    pub table: &'a Table,
    pub program: Program,
    /// Where each label has been placed. Until the end, a `Target` is a label.
    labels: Vec<Target>,
    slots: Slot,
    /// The entry at hand.
    pub entry: Span,
}

/// What a rule's patterns have found so far.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub metas: Vec<(&'a str, Slot)>,
    /// A value that is written as one of these is that very one, and keeps its place in the input.
    pub matched: Vec<(&'a Expr, Slot)>,
}

/// How a rule ends once it applies.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    Return,
    Done,
}

pub(super) fn compile(table: &Table) -> Result<Program, Flaw> {
    let mut compiler = Compiler {
        table,
        program: Program::default(),
        labels: Vec::new(),
        slots: 0,
        entry: Span::default(),
    };
    let state = table.components.len();
    compiler.program.start = compiler.rules(&table.start, 1, Ending::Done)?;
    // These first, since they meet the errors in the order of the file.
    compiler.program.probes =
        table.transitions.iter().map(|rule| compiler.probe(rule)).collect::<Result<_, _>>()?;
    compiler.program.step = compiler.rules(&table.transitions, state, Ending::Done)?;
    compiler.program.finals = compiler.rules(&table.finals, state, Ending::Done)?;
    compiler.program.means = compiler.rules(&table.means, state, Ending::Done)?;
    for clauses in &table.functions {
        let function = compiler.rules(clauses, clauses[0].left.len(), Ending::Return)?;
        compiler.program.functions.push(function);
    }
    let Compiler { mut program, labels, .. } = compiler;
    let targets = program.ops.iter_mut().flat_map(Op::targets).filter(|target| **target != FAULT);
    targets.for_each(|target| *target = labels[*target as usize]);
    Ok(program)
}

pub(super) fn wrong_count(at: Span, word: &str, wanted: usize, given: usize) -> Flaw {
    (
        at,
        format!(
            "`{}` takes {}, and here has {given}",
            excerpt(word),
            counted(wanted as u64, "argument")
        ),
    )
}

impl<'a> Scope<'a> {
    pub fn slot(&self, meta: &str) -> Option<Slot> {
        self.metas.iter().find(|known| known.0 == meta).map(|known| known.1)
    }
}

impl<'a> Compiler<'a> {
    pub fn emit(&mut self, op: Op, at: Span) {
        self.program.ops.push(op);
        self.program.sites.push((self.entry, at));
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(0);
        self.labels.len() as Target - 1
    }

    pub fn place(&mut self, label: Target) {
        self.labels[label as usize] = self.program.ops.len() as Target;
    }

    pub fn slots(&mut self, count: u32) -> Slot {
        self.slots += count;
        self.slots - count
    }

    pub fn routine(
        &mut self,
        arguments: usize,
        body: impl FnOnce(&mut Self) -> Result<(), Flaw>,
    ) -> Result<Routine, Flaw> {
        let start = self.program.ops.len() as Target;
        self.slots = arguments as Slot;
        body(self).map(|()| Routine { start, slots: self.slots })
    }

    /// The conditions and the right side of a rule whose patterns have matched.
    pub fn apply(
        &mut self,
        rule: &'a Rule,
        mut scope: Scope<'a>,
        ending: Ending,
        otherwise: Target,
    ) -> Result<(), Flaw> {
        self.entry = rule.at;
        rule.conditions
            .iter()
            .try_for_each(|condition| self.condition(condition, &mut scope, otherwise))?;
        let values = self.values(&rule.right, &scope, FAULT)?;
        let kind = self.table.kinds().iter().position(|first| first.name == rule.name);
        let op = match ending {
            Ending::Return => Op::Return(values[0]),
            Ending::Done => Op::Done { label: kind.unwrap_or(0) as u32, values: values.into() },
        };
        self.emit(op, rule.right.first().map_or(rule.at, |value| value.span));
        Ok(())
    }

    fn probe(&mut self, rule: &'a Rule) -> Result<Probe, Flaw> {
        let (mut scope, mut exits) = (Scope::default(), Vec::new());
        self.entry = rule.at;
        let routine = self.routine(rule.left.len(), |own| {
            for part in 0..rule.left.len() + rule.conditions.len() {
                exits.push((own.label(), scope.metas.len()));
                match rule.left.get(part) {
                    Some(pattern) => {
                        own.pattern(pattern, part as Slot, &mut scope, exits[part].0)?
                    }
                    None => own.condition(
                        &rule.conditions[part - rule.left.len()],
                        &mut scope,
                        exits[part].0,
                    )?,
                }
            }
            exits.push((own.label(), scope.metas.len()));
            for (label, &(exit, bound)) in exits.iter().enumerate().rev() {
                own.place(exit);
                own.emit(
                    Op::Done {
                        label: label as u32,
                        values: scope.metas[..bound].iter().map(|meta| meta.1).collect(),
                    },
                    rule.at,
                );
            }
            Ok(())
        })?;
        let explanation = rule.explanation.unwrap_or_default();
        for (at, name) in super::explain::references(explanation.of(&self.table.code)) {
            let start = explanation.start as usize + at;
            scope.slot(name).ok_or_else(|| unbound(Span::new(start, start + name.len()), name))?;
        }
        Ok(Probe { routine, metas: scope.metas.iter().map(|meta| meta.0.to_owned()).collect() })
    }

    fn condition(
        &mut self,
        condition: &'a Condition,
        scope: &mut Scope<'a>,
        fails: Target,
    ) -> Result<(), Flaw> {
        let Condition { left, relation, right, span } = condition;
        if *relation == Relation::Fresh {
            return self.fresh(left, scope);
        }
        let a = self.value(left, scope, fails)?;
        let is_negated = matches!(relation, Relation::Matches(false) | Relation::Member(false));
        let otherwise = if is_negated { self.label() } else { fails };
        let is_value = right.walk().any(|part| self.computes(part));
        match (*relation, &right.form) {
            (Relation::Matches(_), _) if is_value => {
                if let Some(new) = right.walk().find(|part| {
                    part.form == Form::Any
                        || part.meta().is_some_and(|name| scope.slot(name).is_none())
                }) {
                    return Err((new.span, "a condition is `VALUE = PATTERN`, and a pattern has no call or look-up; swap its sides".to_owned()));
                }
                let b = self.value(right, scope, fails)?;
                self.emit(Op::Equal { a, b, otherwise }, *span);
            }
            (Relation::Matches(true), _) => self.pattern(right, a, scope, otherwise)?,
            (Relation::Matches(false), _) => match right
                .meta()
                .filter(|name| scope.slot(name).is_none() && !is_for_variables(name))
            {
                Some(name) => return Err(unbound(right.span, name)),
                None => self.pattern(right, a, &mut scope.clone(), otherwise)?,
            },
            (Relation::Order(when), _) => {
                let b = self.value(right, scope, fails)?;
                self.emit(Op::Order { a, b, when, otherwise }, *span);
            }
            (_, Form::Build(Head::Word(word), parts))
                if parts.len() == 1 && (word == "fv" || word == "dom") =>
            {
                let (of, to) = (self.value(&parts[0], scope, fails)?, self.slots(1));
                self.emit(
                    if word == "fv" {
                        Op::Free { x: a, t: of, otherwise }
                    } else {
                        Op::Lookup { to, of, key: a, otherwise }
                    },
                    *span,
                );
            }
            _ => return Err((right.span, "expected `fv(t)` or `dom(e)`".to_owned())),
        }
        if is_negated {
            self.emit(Op::Jump(fails), *span);
            self.place(otherwise);
        }
        Ok(())
    }

    /// A new x, y or z is named like the variable of the λ that the rule has matched.
    fn fresh(&mut self, meta: &'a Expr, scope: &mut Scope<'a>) -> Result<(), Flaw> {
        let name = meta.meta().filter(|name| scope.slot(name).is_none());
        let name = name.ok_or_else(|| {
            (meta.span, "`fresh` takes a metavariable that is not bound yet".to_owned())
        })?;
        let abstraction =
            scope.matched.iter().find(|known| matches!(known.0.form, Form::Build(Head::Abs, _)));
        let like = abstraction
            .and_then(|known| scope.slot(known.0.parts()[0].meta()?))
            .filter(|_| is_for_variables(name));
        let to = self.slots(1);
        self.emit(Op::Fresh { to, name: self.program.names.len() as u32, like }, meta.span);
        self.program.names.push(Name::new(name));
        scope.metas.push((name, to));
        Ok(())
    }

    /// Whether it is a call, a look-up or the like, and so no pattern.
    pub fn computes(&self, expr: &Expr) -> bool {
        match &expr.form {
            Form::Build(Head::Word(word), _) => {
                word == "copy" || self.table.function(word).is_some()
            }
            form => matches!(form, Form::Compute(..)),
        }
    }

    pub fn tag(&mut self, head: &Head, arity: usize, at: Span) -> Result<Tag, Flaw> {
        let word = match head {
            Head::Abs => return Ok(Tag::ABS),
            Head::App => return Ok(Tag::APP),
            Head::Nil => return Ok(Tag::NIL),
            Head::Cons => return Ok(Tag::CONS),
            Head::Binding => return Ok(Tag::BINDING),
            Head::EmptyMap => return Ok(Tag::EMPTY_MAP),
            Head::Word(word) => word,
        };
        let known = &mut self.program.constructors;
        let index = known
            .iter()
            .position(|own| own.0 == *word && (own.1 == arity || !word.is_empty()))
            .unwrap_or(known.len());
        known.extend((index == known.len()).then(|| (word.clone(), arity)));
        if known[index].1 != arity {
            return Err(wrong_count(at, word, known[index].1, arity));
        }
        Tag::of_word(index).ok_or_else(|| (at, "a file has up to 240 constructors".to_owned()))
    }

    fn values(
        &mut self,
        values: &'a [Expr],
        scope: &Scope<'a>,
        otherwise: Target,
    ) -> Result<Vec<Slot>, Flaw> {
        values.iter().map(|value| self.value(value, scope, otherwise)).collect()
    }

    /// `otherwise` is where a look-up or a call with no value leads.
    pub fn value(
        &mut self,
        expr: &'a Expr,
        scope: &Scope<'a>,
        otherwise: Target,
    ) -> Result<Slot, Flaw> {
        match &expr.form {
            Form::Meta(name) => return scope.slot(name).ok_or_else(|| unbound(expr.span, name)),
            _ if expr.walk().any(|part| part.form == Form::Any) => {
                return Err((expr.span, "`_` stands only in a pattern".to_owned()));
            }
            _ if let Some(known) = scope.matched.iter().find(|known| known.0 == expr) => {
                return Ok(known.1);
            }
            _ => {}
        }
        let (parts, to) = (self.values(expr.parts(), scope, otherwise)?, self.slots(1));
        let op = match (&expr.form, &parts[..]) {
            (&Form::Int(n), _) => Op::Int { to, n },
            (Form::Compute(Operation::Lookup, _), &[of, key]) => {
                Op::Lookup { to, of, key, otherwise }
            }
            (Form::Compute(Operation::Update, _), &[map, key, value]) => {
                Op::Update { to, map, key, value }
            }
            (Form::Compute(_, _), &[t, x, u]) => Op::Substitute { to, t, x, u },
            (Form::Compute(operation, _), &[a, b]) => {
                Op::Add { to, a, b, subtracts: *operation == Operation::Subtract }
            }
            (Form::Build(Head::Cons, _), &[entry, list]) => Op::Cons { to, entry, list },
            (Form::Build(Head::App, _), &[a, b]) => Op::Term { to, tag: Tag::APP, a, b },
            (Form::Build(Head::Abs, _), &[a, b]) => Op::Term { to, tag: Tag::ABS, a, b },
            (Form::Build(Head::Word(word), _), _) if self.computes(expr) => {
                let function = self.table.function(word);
                let wanted = function.map_or(1, |index| self.table.functions[index][0].left.len());
                match function {
                    _ if parts.len() != wanted => {
                        return Err(wrong_count(expr.span, word, wanted, parts.len()));
                    }
                    Some(index) => {
                        Op::Call { to, routine: index as u32, arguments: parts.into(), otherwise }
                    }
                    None => Op::Copy { to, t: parts[0] },
                }
            }
            (Form::Build(head, _), _) => {
                let tag = self.tag(head, parts.len(), expr.span)?;
                self.make(to, tag, &parts, expr.span)
            }
            _ => return Err((expr.span, "this is no value".to_owned())),
        };
        self.emit(op, expr.span);
        Ok(to)
    }

    /// A cell has three fields, so from the third of four on they go in a cell of their own.
    fn make(&mut self, to: Slot, tag: Tag, parts: &[Slot], at: Span) -> Op {
        let mut fields = [0, 1, 2].map(|index| parts.get(index).copied().unwrap_or(0));
        if parts.len() > 3 {
            fields[2] = self.slots(1);
            let more = self.make(fields[2], Tag::MORE, &parts[2..], at);
            self.emit(more, at);
        }
        Op::Make { to, tag, fields, arity: parts.len().min(3) as u8 }
    }
}

fn unbound(at: Span, meta: &str) -> Flaw {
    (at, format!("nothing binds `{}`: it is in no pattern or condition before this", excerpt(meta)))
}
