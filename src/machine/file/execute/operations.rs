//! The instructions that compare values and compute new ones.

use super::{Executor, TOO_LARGE, TOO_LONG};
use crate::machine::file::heap::Heap;
use crate::machine::file::heap::cell::{Cell, Contents, Identity, Tag, Val};
use crate::machine::file::ops::{Arithmetic, FAULT, Op, Program, Slot, Target};
use crate::machine::file::table::Order;

pub(in crate::machine::file) const OVERFLOWS: &str = "overflows: an integer has 64 bits";
pub(in crate::machine::file) const DIVIDES_BY_ZERO: &str = "has no value, since it divides by 0";
const NO_TERM: &str = "builds on what is no term";

pub(in crate::machine::file) enum Outcome {
    On,
    Jump(Target),
    /// A division by 0 outside a condition.
    NoQuotient,
}

impl Executor {
    /// The term of an `Op::Build`.
    #[inline(never)]
    pub fn build(
        &mut self,
        program: &Program,
        tag: Option<Tag>,
        parts: &[Slot],
        like: Option<Slot>,
        base: usize,
    ) -> Result<Val, &'static str> {
        let value = |slot: Slot| self.slots[base + slot.index()];
        let chosen = || program.declared[self.heap.get(value(parts[0])).tag().index()];
        let own = &parts[usize::from(tag.is_none())..];
        let tag = tag.or_else(chosen).ok_or("has no constructor where it needs one")?;
        self.parts.clear();
        for &part in own {
            self.parts.push(value(part));
        }
        self.heap.build(tag, &self.parts, like.map(value))
    }

    #[inline(never)]
    pub fn operate(
        &mut self,
        program: &Program,
        op: &Op,
        base: usize,
    ) -> Result<Outcome, &'static str> {
        let Executor { heap, slots, work, fresh, budget, searches, .. } = self;
        let value = |slot: Slot| slots[base + slot.index()];
        let test = |holds: bool, otherwise: Target| {
            Ok(if holds { Outcome::On } else { Outcome::Jump(otherwise) })
        };
        let int =
            |slot: Slot| heap.get(value(slot)).as_int().ok_or("computes with what is no integer");
        let variable = |slot: Slot| {
            heap.get(value(slot)).as_variable().ok_or("has no variable where it needs one")
        };
        let term = |slot: Slot| Some(value(slot)).filter(|&t| heap.get(t).is_term()).ok_or(NO_TERM);
        let length = |slot: Slot| heap.get(value(slot)).length().ok_or("joins what is no list");
        // The most that `work` may come to, and what passing that means.
        let limit = |heap: &Heap, work: u64| {
            let room = self.room / (2 * size_of::<Cell>());
            let cells = room.saturating_sub(heap.young() - budget.young) as u64;
            if work + cells < budget.work {
                (work + cells, TOO_LARGE)
            } else {
                (budget.work, TOO_LONG)
            }
        };
        let (to, made) = match *op {
            Op::Equal { a, b, otherwise } => {
                return test(heap.equal(value(a), value(b), work), otherwise);
            }
            Op::Order { a, b, order, otherwise } => {
                let (a, b) = (int(a)?, int(b)?);
                let holds = match order {
                    Order::Less => a < b,
                    Order::AtMost => a <= b,
                    Order::Greater => a > b,
                    Order::AtLeast => a >= b,
                };
                return test(holds, otherwise);
            }
            Op::Free { x, t, otherwise } => {
                return test(heap.is_free(variable(x)?, term(t)?, work), otherwise);
            }
            Op::Compute { to, a, b, by, otherwise } => match by.of(int(a)?, int(b)?)? {
                Some(n) => (to, heap.int(n)),
                None => {
                    self.has_divided_by_zero = true;
                    return if otherwise == FAULT {
                        Ok(Outcome::NoQuotient)
                    } else {
                        test(false, otherwise)
                    };
                }
            },
            Op::Update { to, map, key, value: new } => {
                let [map, key, new] = [map, key, new].map(value);
                let updated = match heap.get(map) {
                    cell if cell.is_map() => heap.update(map, key, new, work),
                    cell if cell.length().is_some() => {
                        let binding = heap.add(Cell::new(Tag::BINDING, 0, [key.0, new.0, 0]));
                        heap.cons(binding, map)
                    }
                    cell if cell.is_term() && program.has_substitutions => {
                        heap.build(Tag::SUB, &[map, key, new], None)?
                    }
                    _ => return Err("sets a key in what is no map or list; a term takes t{x←u}"),
                };
                (to, updated)
            }
            Op::Substitute { to, t, x, u } => {
                let (t, substitution) = (term(t)?, (variable(x)?, term(u)?));
                let (limit, beyond) = limit(heap, *work);
                (to, heap.rewrite(t, Some(substitution), fresh, work, limit).ok_or(beyond)?)
            }
            Op::Copy { to, t } => {
                let (t, (limit, beyond)) = (term(t)?, limit(heap, *work));
                (to, heap.rewrite(t, None, fresh, work, limit).ok_or(beyond)?)
            }
            Op::Fill { to, context, t } => (to, heap.fill(value(context), value(t), work)?),
            Op::Plug { to, walk, t } => {
                let t = term(t)?;
                (to, searches.walk(value(walk)).plug(heap, t, work))
            }
            Op::Join { to, a, b } => {
                let (count, (limit, beyond)) = (length(a)?, limit(heap, *work));
                count.checked_add(length(b)?).ok_or(TOO_LARGE)?;
                if *work + u64::from(count) > limit {
                    return Err(beyond);
                }
                (to, heap.prepend(value(a), count, value(b), work))
            }
            Op::Front { to, list, rest } => (to, heap.front(value(list), value(rest), work)),
            Op::Fresh { to, name, like } => {
                let name = like.map_or(self.first_name + name, |x| heap.binder(value(x)).name);
                *fresh = fresh.checked_add(1).ok_or("needs more than 2³² fresh variables")?;
                (to, heap.variable(Identity { name, subscript: *fresh }))
            }
            Op::Switch { .. }
            | Op::Expect { .. }
            | Op::Constant { .. }
            | Op::Move { .. }
            | Op::Make { .. }
            | Op::Cons { .. }
            | Op::Operator { .. }
            | Op::Build { .. }
            | Op::Lookup { .. }
            | Op::Call { .. }
            | Op::Search(_)
            | Op::Jump(_)
            | Op::Return(_)
            | Op::Done { .. }
            | Op::Fail => unreachable!("`execute` takes these itself"),
        };
        slots[base + to.index()] = made;
        Ok(Outcome::On)
    }
}

impl Arithmetic {
    /// A quotient is rounded down, so a remainder has the sign of the divisor. For 0 there is
    /// neither.
    pub fn of(self, a: i64, b: i64) -> Result<Option<i64>, &'static str> {
        let is_rounded = || a.wrapping_rem(b) != 0 && (a < 0) != (b < 0);
        let result = match self {
            Arithmetic::Divide | Arithmetic::Remainder if b == 0 => return Ok(None),
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            Arithmetic::Divide => a.checked_div(b).map(|n| n - i64::from(is_rounded())),
            Arithmetic::Remainder => Some(a.wrapping_rem(b) + if is_rounded() { b } else { 0 }),
        };
        result.map(Some).ok_or(OVERFLOWS)
    }
}

impl Heap {
    /// For a value that is known to be a list.
    pub fn cons(&mut self, entry: Val, list: Val) -> Val {
        let length = self.get(list).length().unwrap_or(0);
        self.add(Cell::new(Tag::CONS, 0, [entry.0, list.0, length + 1]))
    }

    /// The entries of `list` before its tail `rest`.
    pub fn front(&mut self, list: Val, rest: Val, work: &mut u64) -> Val {
        let length = |list: Val| self.get(list).length().unwrap_or(0);
        self.prepend(list, length(list) - length(rest), Val::default(), work)
    }

    /// The first `count` entries of `list`, and then `rest`.
    pub fn prepend(&mut self, list: Val, count: u32, rest: Val, work: &mut u64) -> Val {
        if self.get(rest).tag() == Tag::NIL && self.get(list).length() == Some(count) {
            return list;
        }
        let (mut at, mut entries) = (list, Vec::with_capacity(count as usize));
        while entries.len() < count as usize
            && let Contents::Cons { entry, rest } = self.get(at).contents()
        {
            entries.push(entry);
            at = rest;
        }
        *work += u64::from(count);
        entries.into_iter().rev().fold(rest, |rest, entry| self.cons(entry, rest))
    }
}
