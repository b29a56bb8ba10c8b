//! Running compiled routines. Calls use a stack of our own.

use super::cell::{Cell, Identity, Tag, Val};
use super::heap::Heap;
use super::ops::{FAULT, Op, Program, Routine, Slot, Target};
use super::table::Order;

/// What one transition or read-back may take: calls, and cells visited besides.
pub(super) const MAX_CALLS: u64 = 10_000_000;
const WORK_PER_CALL: u64 = 4;

#[derive(Clone)]
pub(super) struct Executor {
    pub heap: Heap,
    /// The last subscript given out.
    pub fresh: u32,
    /// The number of the first of `Program::names`.
    pub first_name: u32,
    /// Calls made and cells visited, ever.
    pub work: u64,
    /// The bytes that one routine may take.
    pub room: usize,
    /// The routine's arguments stand first.
    pub slots: Vec<Val>,
    frames: Vec<Frame>,
}

/// A caller: its call, and where its slots start and end.
#[derive(Clone, Copy)]
struct Frame {
    call: Target,
    base: u32,
    top: u32,
}

pub(super) struct Fault {
    pub at: Target,
    pub what: &'static str,
    pub values: Vec<Val>,
}

/// The `Op::Done` that a routine has reached.
pub(super) struct Done<'a> {
    pub at: Target,
    pub outcome: u32,
    pub values: &'a [Slot],
}

const NO_VALUE: &str = "has no value";
pub(super) const TOO_LONG: &str =
    "does not end: the limit is 10,000,000 calls, or their like in work";
const TOO_LARGE: &str = "takes more memory than the limit (--max-memory) allows";

impl Executor {
    pub fn new(heap: Heap, fresh: u32, first_name: u32, room: usize, slots: Vec<Val>) -> Executor {
        Executor { heap, fresh, first_name, work: 0, room, slots, frames: Vec::new() }
    }

    /// Gives back what deep calls have taken.
    pub fn trim(&mut self, slots: usize) {
        self.slots.truncate(slots);
        self.slots.shrink_to(4096);
        self.frames = Vec::new();
    }

    /// `None` if no rule of the routine applies.
    #[inline(always)]
    pub fn run<'a>(
        &mut self,
        program: &'a Program,
        routine: Routine,
        max_calls: u64,
    ) -> Result<Option<Done<'a>>, Box<Fault>> {
        let (mut next, mut base, mut top, mut calls) =
            (routine.start, 0usize, routine.slots as usize, 0);
        let (limit, young) = (self.work + max_calls * WORK_PER_CALL, self.heap.young());
        if self.slots.len() < top {
            self.slots.resize(top, Val::default());
        }
        loop {
            let here = next;
            next.0 += 1;
            let op = &program.ops[here.index()];
            let Executor { heap, slots, work, .. } = self;
            macro_rules! slot {
                ($slot:expr) => {
                    slots[base + $slot.index()]
                };
            }
            macro_rules! fault {
                ($what:expr) => {
                    return Err(self.fault(program, here, base, $what))
                };
            }
            match *op {
                Op::Switch { of, fields, ref arms, otherwise } => {
                    let cell = heap.get(slot!(of));
                    if let [a, b, c, ..] = &mut slots[base + fields.index()..] {
                        (*a, *b, *c) = (cell.field(0), cell.field(1), cell.field(2));
                    }
                    next =
                        arms.iter().find(|arm| arm.0 == cell.tag()).map_or(otherwise, |arm| arm.1);
                }
                Op::Make { to, tag, fields, arity } => {
                    let field = |index: usize| {
                        if index < arity.into() { slot!(fields[index]).0 } else { 0 }
                    };
                    let cell = Cell::new(tag, 0, [field(0), field(1), field(2)]);
                    slot!(to) = heap.add(cell);
                }
                Op::Cons { to, entry, list } => {
                    let Some(length) = heap.get(slot!(list)).length() else {
                        fault!("puts an entry on what is no list");
                    };
                    let fields = [slot!(entry).0, slot!(list).0, length + 1];
                    slot!(to) = heap.add(Cell::new(Tag::CONS, 0, fields));
                }
                Op::Lookup { to, of, key, otherwise } => {
                    match heap.lookup(slot!(of), slot!(key), work) {
                        Some(value) => slot!(to) = value,
                        None if otherwise == FAULT => fault!(NO_VALUE),
                        None => next = otherwise,
                    }
                }
                Op::Done { outcome, ref values } => {
                    return Ok(Some(Done { at: here, outcome, values }));
                }
                Op::Jump(target) => next = target,
                Op::Call { function, ref arguments, .. } => {
                    let callee = program.functions[function.0];
                    (calls, *work) = (calls + 1, *work + 1);
                    if calls >= max_calls || *work > limit {
                        fault!(TOO_LONG);
                    }
                    let end = top + callee.slots as usize;
                    // A vector may hold twice what it uses.
                    if 2 * (end * 4
                        + self.frames.len() * 12
                        + (heap.young() - young) * size_of::<Cell>())
                        > self.room
                    {
                        fault!(TOO_LARGE);
                    }
                    if slots.len() < end {
                        slots.resize(end, Val::default());
                    }
                    for (index, &argument) in arguments.iter().enumerate() {
                        slots[top + index] = slot!(argument);
                    }
                    self.frames.push(Frame { call: here, base: base as u32, top: top as u32 });
                    (next, base, top) = (callee.start, top, end);
                }
                Op::Return(_) | Op::Fail => {
                    let value = if let Op::Return(slot) = *op { Some(slot!(slot)) } else { None };
                    let Some(frame) = self.frames.pop() else { return Ok(None) };
                    let Op::Call { to, otherwise, .. } = program.ops[frame.call.index()] else {
                        unreachable!("only a call pushes a frame");
                    };
                    (next, base, top) =
                        (Target(frame.call.0 + 1), frame.base as usize, frame.top as usize);
                    match value {
                        Some(value) => slot!(to) = value,
                        None if otherwise == FAULT => {
                            return Err(self.fault(program, frame.call, base, NO_VALUE));
                        }
                        None => next = otherwise,
                    }
                }
                _ => match self.rare(op, base, limit, young) {
                    Ok(otherwise) => next = otherwise.unwrap_or(next),
                    Err(what) => fault!(what),
                },
            }
        }
    }

    /// The instructions that `run` leaves out, to keep its loop small. Returns where to jump, if at all.
    #[inline(never)]
    fn rare(
        &mut self,
        op: &Op,
        base: usize,
        limit: u64,
        young: usize,
    ) -> Result<Option<Target>, &'static str> {
        let Executor { heap, slots, work, fresh, .. } = self;
        let value = |slot: Slot| slots[base + slot.index()];
        let require = |holds: bool, what: &'static str| if holds { Ok(()) } else { Err(what) };
        let int =
            |slot: Slot| heap.get(value(slot)).as_int().ok_or("computes with what is no integer");
        let variable = |slot: Slot| {
            heap.get(value(slot)).as_variable().ok_or("has no variable where it needs one")
        };
        let term = |slot: Slot| {
            Some(value(slot)).filter(|&t| heap.get(t).is_term()).ok_or("builds on what is no term")
        };
        let cells =
            (self.room / (2 * size_of::<Cell>())).saturating_sub(heap.young() - young) as u64;
        let (limit, beyond) =
            if *work + cells < limit { (*work + cells, TOO_LARGE) } else { (limit, TOO_LONG) };
        let (to, made) = match *op {
            Op::Equal { a, b, otherwise } => {
                return Ok((!heap.equal(value(a), value(b), work)).then_some(otherwise));
            }
            Op::Order { a, b, order, otherwise } => {
                let (a, b) = (int(a)?, int(b)?);
                let holds = match order {
                    Order::Less => a < b,
                    Order::AtMost => a <= b,
                    Order::Greater => a > b,
                    Order::AtLeast => a >= b,
                };
                return Ok((!holds).then_some(otherwise));
            }
            Op::Free { x, t, otherwise } => {
                return Ok((!heap.is_free(variable(x)?, term(t)?, work)).then_some(otherwise));
            }
            Op::App { to, t, u } => (to, heap.build(Tag::APP, &[value(t), value(u)], None)?),
            Op::Abs { to, x, t } => (to, heap.build(Tag::ABS, &[value(x), value(t)], None)?),
            Op::Int { to, n } => (to, heap.int(n)),
            Op::Add { to, a, b, subtracts } => {
                let sum = if subtracts {
                    int(a)?.checked_sub(int(b)?)
                } else {
                    int(a)?.checked_add(int(b)?)
                };
                (to, heap.int(sum.ok_or("passes the largest integer")?))
            }
            Op::Update { to, map, key, value: new } => {
                require(
                    heap.get(value(map)).is_map(),
                    "sets a key in what is no map; a list takes [x←a]::e, and a term t{x←u}",
                )?;
                (to, heap.update(value(map), value(key), value(new), work))
            }
            Op::Substitute { to, t, x, u } => {
                let (t, substitution) = (term(t)?, (variable(x)?, term(u)?));
                (to, heap.rewrite(t, Some(substitution), fresh, work, limit).ok_or(beyond)?)
            }
            Op::Copy { to, t } => {
                let t = term(t)?;
                (to, heap.rewrite(t, None, fresh, work, limit).ok_or(beyond)?)
            }
            Op::Fresh { to, name, like } => {
                let name = like.map_or(self.first_name + name, |x| heap.binder(value(x)).name);
                *fresh = fresh.checked_add(1).ok_or("needs more than 2³² fresh variables")?;
                (to, heap.variable(Identity { name, subscript: *fresh }))
            }
            Op::Switch { .. }
            | Op::Make { .. }
            | Op::Cons { .. }
            | Op::Lookup { .. }
            | Op::Call { .. }
            | Op::Jump(_)
            | Op::Return(_)
            | Op::Done { .. }
            | Op::Fail => unreachable!("`run` takes these itself"),
        };
        slots[base + to.index()] = made;
        Ok(None)
    }

    #[cold]
    fn fault(
        &mut self,
        program: &Program,
        at: Target,
        base: usize,
        what: &'static str,
    ) -> Box<Fault> {
        self.frames.clear();
        let operands = program.ops[at.index()].operands().into_iter();
        Box::new(Fault {
            at,
            what,
            values: operands.map(|slot| self.slots[base + slot.index()]).collect(),
        })
    }
}
