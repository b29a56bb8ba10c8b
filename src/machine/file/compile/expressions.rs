//! Compiling the values of a rule: its right side, and the operands of its conditions.

use super::{Compiler, Held, Scope};
use crate::machine::file::heap::cell::{Tag, Val, in_first_cell};
use crate::machine::file::ops::{Arithmetic, Constant, Op, Slot, Target};
use crate::machine::file::table::{Head, Nested, Operation, PatternKind, Value, ValueKind};
use crate::syntax::Span;

impl<'a> Compiler<'a> {
    pub fn values(&mut self, values: &[Value], scope: &Scope<'a>, none: Target) -> Box<[Slot]> {
        values.iter().map(|value| self.value(value, scope, none)).collect()
    }

    /// `otherwise` is where a look-up, a call or a division with no value leads.
    pub fn value(&mut self, value: &Value, scope: &Scope<'a>, otherwise: Target) -> Slot {
        if let Some(&(_, slot)) = scope.matched.iter().find(|known| known.0.is_rebuilt_by(value)) {
            return slot;
        }
        if let ValueKind::Meta(meta) = value.kind {
            return self.made(scope.held(meta), value.span);
        }
        // A context that the rule has split off is filled along its path, and never built.
        if let ValueKind::Compute(Operation::Fill, parts) = &value.kind
            && let ValueKind::Meta(context) = parts[0].kind
            && let Held::Context(walk) = scope.held(context)
        {
            let (t, to) = (self.value(&parts[1], scope, otherwise), self.slots(1));
            self.emit(Op::Plug { to, walk, t }, value.span);
            return to;
        }
        let (parts, to) = (self.values(value.kind.parts(), scope, otherwise), self.slots(1));
        let op = match value.kind {
            ValueKind::Meta(_) => unreachable!("a metavariable has its slot"),
            ValueKind::Int(n) => Op::Constant { to, value: self.constant(Constant::Int(n)) },
            ValueKind::Build(head, _) => self.build(to, head, parts, value, scope),
            ValueKind::Compute(operation, _) => computation(to, operation, parts, otherwise),
        };
        self.emit(op, value.span);
        to
    }

    /// A slot with the value that is held so.
    pub fn made(&mut self, held: Held, at: Span) -> Slot {
        let (to, op) = match held {
            Held::Value(slot) => return slot,
            Held::Operator(of) => {
                let to = self.slots(1);
                (to, Op::Operator { to, of })
            }
            Held::Front { list, rest } => {
                let to = self.slots(1);
                (to, Op::Front { to, list, rest })
            }
            Held::Context(walk) => {
                let to = self.slots(1);
                self.emit(Op::Constant { to, value: Val::SQUARE }, at);
                (to, Op::Plug { to, walk, t: to })
            }
        };
        self.emit(op, at);
        to
    }

    fn build(
        &mut self,
        to: Slot,
        head: Head,
        parts: Box<[Slot]>,
        value: &Value,
        scope: &Scope<'a>,
    ) -> Op {
        let tag = (head != Head::Chosen).then(|| self.tag(head));
        let constant = |value: Val| Op::Constant { to, value };
        match (head, tag) {
            (Head::Nil, _) => constant(Val::default()),
            (Head::Hole, _) => constant(Val::SQUARE),
            (Head::Cons, _) => Op::Cons { to, entry: parts[0], list: parts[1] },
            (Head::Declared(_), Some(tag)) if parts.is_empty() => {
                constant(self.constant(Constant::Declared(tag)))
            }
            (_, Some(tag)) if parts.is_empty() => constant(self.constant(Constant::Word(tag))),
            (Head::Binding | Head::Constructor(_), Some(tag)) => {
                self.make(to, tag, &parts, value.span)
            }
            _ => Op::Build { to, tag, parts, like: source(head, value, scope) },
        }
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

/// The matched term whose place a frame takes, as `□ u` takes that of `t u`; and likewise a term
/// that is built again around a filled context.
fn source(head: Head, value: &Value, scope: &Scope<'_>) -> Option<Slot> {
    let is_hole = |part: &Value| {
        matches!(
            part.kind,
            ValueKind::Build(Head::Hole, _) | ValueKind::Compute(Operation::Fill, _)
        )
    };
    let parts = Some(value.kind.parts()).filter(|parts| parts.iter().any(is_hole))?;
    scope.matched.iter().find_map(|&(pattern, slot)| match &pattern.kind {
        PatternKind::Build(own, olds) if *own == head => {
            let is_kept = olds.iter().zip(parts).any(|(old, new)| old.is_rebuilt_by(new));
            (is_kept || parts.len() == 1).then_some(slot)
        }
        _ => None,
    })
}

fn computation(to: Slot, operation: Operation, parts: Box<[Slot]>, otherwise: Target) -> Op {
    let compute = |by: Arithmetic| Op::Compute { to, a: parts[0], b: parts[1], by, otherwise };
    match operation {
        Operation::Lookup => Op::Lookup { to, of: parts[0], key: parts[1], otherwise },
        Operation::Update => Op::Update { to, map: parts[0], key: parts[1], value: parts[2] },
        Operation::Substitute => Op::Substitute { to, t: parts[0], x: parts[1], u: parts[2] },
        Operation::Add => compute(Arithmetic::Add),
        Operation::Subtract => compute(Arithmetic::Subtract),
        Operation::Multiply => compute(Arithmetic::Multiply),
        Operation::Divide => compute(Arithmetic::Divide),
        Operation::Remainder => compute(Arithmetic::Remainder),
        Operation::Fill => Op::Fill { to, context: parts[0], t: parts[1] },
        Operation::Join => Op::Join { to, a: parts[0], b: parts[1] },
        Operation::Copy => Op::Copy { to, t: parts[0] },
        Operation::Call(function) => Op::Call { to, function, arguments: parts, otherwise },
    }
}
