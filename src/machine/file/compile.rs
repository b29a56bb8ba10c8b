//! From a table to instructions. A metavariable becomes a slot, and a constructor a tag.
//!
//! The recursion here is over one entry, whose size is bounded.

use super::cell::{Tag, in_first_cell};
use super::ops::{FAULT, Op, Probe, Program, Routine, Site, Slot, Target};
use super::table::*;
use crate::syntax::{Name, Span};

pub(super) struct Compiler<'a> {
    pub table: &'a Table,
    pub program: Program,
    /// Where each label has been placed. Until the end, a `Target` is a place in this.
    labels: Vec<Option<Target>>,
    /// How many slots the routine at hand has taken.
    slots: u32,
    /// The name of the entry at hand.
    pub entry: Span,
}

/// What a rule's patterns have found so far.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub metas: Vec<(MetaId, Slot)>,
    /// A value that is written as one of these is that very one, and keeps its place in the input.
    pub matched: Vec<(&'a Pattern, Slot)>,
}

pub(super) fn compile(table: &Table) -> Program {
    let (program, entry) = (Program::default(), Span::default());
    let mut compiler = Compiler { table, program, labels: Vec::new(), slots: 0, entry };
    let state = table.header.components.len();
    compiler.program.start = compiler.rules(&table.start, 1);
    compiler.program.probes = table.transitions.iter().map(|rule| compiler.probe(rule)).collect();
    compiler.program.step = compiler.rules(&table.transitions, state);
    compiler.program.finals = compiler.rules(&table.finals, state);
    compiler.program.means = compiler.rules(&table.means, state);
    compiler.program.functions = table
        .functions
        .iter()
        .map(|clauses| compiler.rules(clauses, clauses[0].left.len()))
        .collect();
    compiler.program.variable = compiler.rules(&table.variables, state + 1);
    compiler.program.argument = compiler.rules(&table.arguments, state + 1);
    let Compiler { mut program, labels, .. } = compiler;
    for target in program.ops.iter_mut().flat_map(Op::targets).filter(|target| **target != FAULT) {
        *target = labels[target.index()].expect("every label has been placed");
    }
    program
}

impl Scope<'_> {
    pub fn find(&self, meta: MetaId) -> Option<Slot> {
        self.metas.iter().find(|known| known.0 == meta).map(|known| known.1)
    }

    pub fn slot(&self, meta: MetaId) -> Slot {
        self.find(meta).expect("a resolved rule binds a metavariable before it uses it")
    }
}

impl<'a> Compiler<'a> {
    pub fn emit(&mut self, op: Op, part: Span) {
        self.program.ops.push(op);
        self.program.sites.push(Site { entry: self.entry, part });
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(None);
        Target(self.labels.len() as u32 - 1)
    }

    pub fn place(&mut self, label: Target) {
        self.labels[label.index()] = Some(Target(self.program.ops.len() as u32));
    }

    /// The first of `count` new slots in a row.
    pub fn slots(&mut self, count: u32) -> Slot {
        self.slots += count;
        Slot(self.slots - count)
    }

    pub fn routine(&mut self, arguments: usize, body: impl FnOnce(&mut Self)) -> Routine {
        let start = Target(self.program.ops.len() as u32);
        self.slots = arguments as u32;
        body(self);
        Routine { start, slots: self.slots }
    }

    /// The conditions and the right side of a rule whose patterns have matched.
    pub fn apply(&mut self, rule: &'a Rule, mut scope: Scope<'a>, otherwise: Target) {
        self.entry = rule.at;
        for condition in &rule.conditions {
            self.condition(condition, &mut scope, otherwise);
        }
        let values = self.values(&rule.right, &scope, FAULT);
        let op = match rule.purpose {
            Purpose::Clause(_) => Op::Return(values[0]),
            Purpose::Transition(kind) => Op::Done { outcome: kind.0.into(), values },
            Purpose::Start
            | Purpose::Final
            | Purpose::Means
            | Purpose::Measure(_)
            | Purpose::Variable
            | Purpose::Argument => Op::Done { outcome: 0, values },
        };
        self.emit(op, rule.right.first().map_or(rule.at, |value| value.span));
    }

    fn probe(&mut self, rule: &'a Rule) -> Probe {
        let mut scope = Scope::default();
        self.entry = rule.at;
        let routine = self.routine(rule.left.len(), |own| {
            // Before each component and condition, and after the last: where a failure there
            // leads, and how many metavariables are bound by then.
            let mut exits = vec![(own.label(), 0)];
            for (index, pattern) in rule.left.iter().enumerate() {
                own.pattern(pattern, Slot(index as u32), &mut scope, exits[index].0);
                exits.push((own.label(), scope.metas.len()));
            }
            for condition in &rule.conditions {
                own.condition(condition, &mut scope, exits[exits.len() - 1].0);
                exits.push((own.label(), scope.metas.len()));
            }
            for (passed, &(exit, bound)) in exits.iter().enumerate().rev() {
                let values = scope.metas[..bound].iter().map(|&(_, slot)| slot).collect();
                own.place(exit);
                own.emit(Op::Done { outcome: passed as u32, values }, rule.at);
            }
        });
        let alone = |(index, pattern): (u32, &'a Pattern)| {
            self.routine(rule.left.len(), |own| {
                let otherwise = own.label();
                own.pattern(pattern, Slot(index), &mut Scope::default(), otherwise);
                own.emit(Op::Done { outcome: 0, values: Box::default() }, rule.at);
                own.place(otherwise);
                own.emit(Op::Fail, rule.at);
            })
        };
        let components = (0..).zip(&rule.left).map(alone).collect();
        Probe { routine, metas: scope.metas.iter().map(|&(meta, _)| meta).collect(), components }
    }

    /// A look-up or a call with no value leads to `fails`, even under a negation.
    fn condition(&mut self, condition: &'a Condition, scope: &mut Scope<'a>, fails: Target) {
        let &Condition { ref test, is_negated, span } = condition;
        let otherwise = if is_negated { self.label() } else { fails };
        match test {
            Test::Fresh(meta) => self.fresh(*meta, scope, span),
            Test::Matches(value, pattern) => {
                let slot = self.value(value, scope, fails);
                match is_negated {
                    true => self.pattern(pattern, slot, &mut scope.clone(), otherwise),
                    false => self.pattern(pattern, slot, scope, otherwise),
                }
            }
            Test::Relates(a, relation, b) => {
                let (a, b) = (self.value(a, scope, fails), self.value(b, scope, fails));
                let op = match *relation {
                    Relation::Equal => Op::Equal { a, b, otherwise },
                    Relation::Order(order) => Op::Order { a, b, order, otherwise },
                    Relation::FreeIn => Op::Free { x: a, t: b, otherwise },
                    Relation::KeyOf => Op::Lookup { to: self.slots(1), of: b, key: a, otherwise },
                };
                self.emit(op, span);
            }
        }
        if is_negated {
            self.emit(Op::Jump(fails), span);
            self.place(otherwise);
        }
    }

    /// A new x, y or z is named like the variable of the first λ that the rule has matched.
    fn fresh(&mut self, meta: MetaId, scope: &mut Scope<'a>, at: Span) {
        let Metavariable { name, is_variable, .. } = self.table.meta(meta);
        let binder = scope.matched.iter().find_map(|(pattern, _)| match &pattern.kind {
            PatternKind::Build(Head::Abs, parts) => Some(&parts[0].kind),
            _ => None,
        });
        let like = match binder {
            Some(&PatternKind::Meta(x)) if *is_variable => Some(scope.slot(x)),
            _ => None,
        };
        let to = self.slots(1);
        self.emit(Op::Fresh { to, name: self.program.names.len() as u32, like }, at);
        self.program.names.push(Name::new(name.as_str()));
        scope.metas.push((meta, to));
    }

    /// Constructors get their tags in the order in which they are compiled. A map's entries stand in
    /// the order of their keys' hashes, so another order here would show in its pane.
    pub fn tag(&mut self, head: Head) -> Tag {
        match head {
            Head::Abs => Tag::ABS,
            Head::App => Tag::APP,
            Head::Nil => Tag::NIL,
            Head::Cons => Tag::CONS,
            Head::Binding => Tag::BINDING,
            Head::EmptyMap => Tag::EMPTY_MAP,
            Head::Declared(_)
            | Head::Operator(_)
            | Head::Chosen
            | Head::Substitution
            | Head::Hole => Tag::MORE,
            Head::Constructor(id) => {
                let tagged = &mut self.program.constructors;
                Tag::of_word(tagged.iter().position(|&known| known == id).unwrap_or_else(|| {
                    tagged.push(id);
                    tagged.len() - 1
                }))
            }
        }
    }

    fn values(&mut self, values: &[Value], scope: &Scope<'a>, otherwise: Target) -> Box<[Slot]> {
        values.iter().map(|value| self.value(value, scope, otherwise)).collect()
    }

    /// `otherwise` is where a look-up or a call with no value leads.
    fn value(&mut self, value: &Value, scope: &Scope<'a>, otherwise: Target) -> Slot {
        if let Some(&(_, slot)) = scope.matched.iter().find(|known| known.0.is_rebuilt_by(value)) {
            return slot;
        }
        if let ValueKind::Meta(meta) = value.kind {
            return scope.slot(meta);
        }
        let (parts, to) = (self.values(value.kind.parts(), scope, otherwise), self.slots(1));
        let op = match value.kind {
            ValueKind::Meta(_) => unreachable!("a metavariable has its slot"),
            ValueKind::Int(n) => Op::Int { to, n },
            ValueKind::Build(head, _) => match head {
                Head::App => Op::App { to, t: parts[0], u: parts[1] },
                Head::Abs => Op::Abs { to, x: parts[0], t: parts[1] },
                Head::Cons => Op::Cons { to, entry: parts[0], list: parts[1] },
                _ => {
                    let tag = self.tag(head);
                    self.make(to, tag, &parts, value.span)
                }
            },
            ValueKind::Compute(operation, _) => match operation {
                Operation::Lookup => Op::Lookup { to, of: parts[0], key: parts[1], otherwise },
                Operation::Update => {
                    Op::Update { to, map: parts[0], key: parts[1], value: parts[2] }
                }
                Operation::Substitute => {
                    Op::Substitute { to, t: parts[0], x: parts[1], u: parts[2] }
                }
                Operation::Add => Op::Add { to, a: parts[0], b: parts[1], subtracts: false },
                Operation::Subtract => Op::Add { to, a: parts[0], b: parts[1], subtracts: true },
                Operation::Multiply
                | Operation::Divide
                | Operation::Remainder
                | Operation::Fill
                | Operation::Join => Op::Fail,
                Operation::Copy => Op::Copy { to, t: parts[0] },
                Operation::Call(function) => Op::Call { to, function, arguments: parts, otherwise },
            },
        };
        self.emit(op, value.span);
        to
    }

    fn make(&mut self, to: Slot, tag: Tag, parts: &[Slot], at: Span) -> Op {
        let (own, more) = parts.split_at(in_first_cell(parts.len()));
        let mut fields = [Slot(0); 3];
        fields[..own.len()].copy_from_slice(own);
        if !more.is_empty() {
            fields[2] = self.slots(1);
            let rest = self.make(fields[2], Tag::MORE, more, at);
            self.emit(rest, at);
        }
        Op::Make { to, tag, fields, arity: parts.len().min(3) as u8 }
    }
}
