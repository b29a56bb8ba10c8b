//! Running compiled routines. Calls use a stack of our own.

pub(super) mod operations;
pub(super) mod pauses;
pub(super) mod search;

use super::heap::Heap;
use super::heap::cell::{Cell, Tag, Val};
use super::ops::{FAULT, Op, Program, Routine, Slot, Target};
use operations::{DIVIDES_BY_ZERO, Outcome};
use search::{Flow, Searches};

/// What one transition or read-back may take: calls and splits, and cells visited besides.
pub(super) const MAX_CALLS: u64 = 10_000_000;
const WORK_PER_CALL: u64 = 4;
/// What a split or a grammar's call takes beyond a plain call, so that batches of them stay short.
const SEARCH_WORK: u64 = 2;

#[derive(Clone)]
pub(super) struct Executor {
    pub heap: Heap,
    /// The last subscript given out.
    pub fresh: u32,
    /// The number of the first of `Program::names`.
    pub first_name: u32,
    /// Calls made, splits tried and cells visited, ever.
    pub work: u64,
    /// The bytes that one routine may take.
    pub room: usize,
    /// The routine's arguments stand first.
    pub slots: Vec<Val>,
    frames: Vec<Frame>,
    pub searches: Searches,
    pub budget: Budget,
    /// The parts of the term that is being built.
    pub parts: Vec<Val>,
    /// Set whenever a division by 0 makes a condition fail, for `why`.
    pub has_divided_by_zero: bool,
}

/// What the routine at hand may take, over all its pauses.
#[derive(Clone, Copy, Default)]
pub(super) struct Budget {
    calls_left: u64,
    /// The most that `Executor::work` may come to.
    pub work: u64,
    /// How many young cells there were at its start.
    pub young: usize,
    /// How many of the calls went to grammars and splits.
    searched: u64,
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

/// `None` if no rule of the routine applies.
pub(super) type Run<'a> = Result<Option<Done<'a>>, Box<Fault>>;

const NO_VALUE: &str = "has no value";
pub(super) const TOO_LONG: &str =
    "does not end: the limit is 10,000,000 calls, or their like in work";
const TOO_MANY: &str =
    "splits in too many ways: the limit is 10,000,000 splits and calls, or their like in work";
pub(super) const TOO_LARGE: &str = "takes more memory than the limit (--max-memory) allows";

impl Fault {
    pub fn is_too_long(&self) -> bool {
        self.what == TOO_LONG || self.what == TOO_MANY
    }
}

impl Executor {
    pub fn new(heap: Heap, fresh: u32, first_name: u32, room: usize, slots: Vec<Val>) -> Executor {
        let (frames, searches, budget, parts) = Default::default();
        Executor {
            heap,
            fresh,
            first_name,
            work: 0,
            room,
            slots,
            frames,
            searches,
            budget,
            parts,
            has_divided_by_zero: false,
        }
    }

    /// Gives back what deep calls and long walks have taken.
    pub fn trim(&mut self, slots: usize) {
        self.slots.truncate(slots);
        self.slots.shrink_to(4096);
        (self.frames, self.searches) = Default::default();
    }

    /// Runs `Program::step`, within the loop of its caller.
    #[inline(always)]
    pub fn step<'a>(&mut self, program: &'a Program) -> Run<'a> {
        self.prepare(program.step, MAX_CALLS);
        self.execute(program, program.step.start, program.step)
    }

    pub fn run<'a>(&mut self, program: &'a Program, routine: Routine, max_calls: u64) -> Run<'a> {
        self.prepare(routine, max_calls);
        self.resume(program, routine.start, routine)
    }

    /// Goes on from an instruction of the routine that last paused.
    #[inline(never)]
    pub fn resume<'a>(&mut self, program: &'a Program, at: Target, routine: Routine) -> Run<'a> {
        self.execute(program, at, routine)
    }

    #[inline]
    fn prepare(&mut self, routine: Routine, max_calls: u64) {
        let (work, young) = (self.work + max_calls * WORK_PER_CALL, self.heap.young());
        self.budget = Budget { calls_left: max_calls, work, young, searched: 0 };
        self.searches.forget();
        if self.slots.len() < routine.slots as usize {
            self.slots.resize(routine.slots as usize, Val::default());
        }
    }

    #[inline(always)]
    fn execute<'a>(&mut self, program: &'a Program, mut next: Target, routine: Routine) -> Run<'a> {
        let (mut base, mut top) = (0, routine.slots as usize);
        loop {
            let here = self.common(program, next, base);
            next = Target(here.0 + 1);
            let op = &program.ops[here.index()];
            macro_rules! or_fault {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(what) => return Err(self.fault(program, here, base, what)),
                    }
                };
            }
            match *op {
                Op::Done { outcome, ref values } => {
                    return Ok(Some(Done { at: here, outcome, values }));
                }
                Op::Call { function, ref arguments, .. } => {
                    let callee = program.functions[function.0];
                    let end = or_fault!(self.enter(here, base, top, callee));
                    for (index, &argument) in arguments.iter().enumerate() {
                        self.slots[top + index] = self.slots[base + argument.index()];
                    }
                    (next, base, top) = (callee.start, top, end);
                }
                Op::Return(_) | Op::Fail => {
                    let Some(frame) = self.frames.pop() else { return Ok(None) };
                    let callee = std::mem::replace(&mut base, frame.base as usize);
                    top = frame.top as usize;
                    next = match (op, &program.ops[frame.call.index()]) {
                        (Op::Return(value), Op::Call { to, .. }) => {
                            self.slots[base + to.index()] = self.slots[callee + value.index()];
                            Target(frame.call.0 + 1)
                        }
                        (_, Op::Call { otherwise: FAULT, .. }) => {
                            return Err(self.fault(program, frame.call, base, NO_VALUE));
                        }
                        (_, Op::Call { otherwise, .. }) => *otherwise,
                        _ => frame.call,
                    };
                }
                Op::Search(ref search) => {
                    let flow = self.search(program, search, base);
                    if !matches!(flow, Flow::On | Flow::Jump(_)) {
                        self.budget.searched += 1;
                        self.work += SEARCH_WORK;
                        if here < program.first_of_grammars {
                            self.searches.last = here;
                        }
                    }
                    match flow {
                        Flow::On => {}
                        Flow::Jump(target) => next = target,
                        Flow::Split => or_fault!(self.count_call(top)),
                        Flow::Call(callee, arguments) => {
                            let end = or_fault!(self.enter(here, base, top, callee));
                            self.slots[top..top + 2].copy_from_slice(&arguments);
                            (next, base, top) = (callee.start, top, end);
                        }
                    }
                }
                Op::Build { to, tag, ref parts, like } => {
                    self.slots[base + to.index()] =
                        or_fault!(self.build(program, tag, parts, like, base));
                }
                Op::Cons { .. } => or_fault!(Err("puts an entry on what is no list")),
                Op::Lookup { .. } => or_fault!(Err(NO_VALUE)),
                _ => match or_fault!(self.operate(program, op, base)) {
                    Outcome::On => {}
                    Outcome::Jump(target) => next = target,
                    Outcome::NoQuotient => {
                        let caller = self.unwind(program).ok_or(DIVIDES_BY_ZERO);
                        (next, base, top) = or_fault!(caller);
                    }
                },
            }
        }
    }

    /// Runs the instructions that most transitions consist of, in a loop that is kept small.
    /// Returns the first that it leaves to `execute`, which it also does with one that is a fault.
    #[inline(always)]
    fn common(&mut self, program: &Program, mut next: Target, base: usize) -> Target {
        let Executor { heap, slots, work, .. } = self;
        let (ops, slots) = (&program.ops[..], &mut slots[base..]);
        macro_rules! slot {
            ($slot:expr) => {
                slots[$slot.index()]
            };
        }
        macro_rules! open {
            ($of:expr, $fields:expr) => {{
                let cell = heap.get(slot!($of));
                if let Some(fields) = slots[$fields.index()..].first_chunk_mut() {
                    *fields = [cell.field(0), cell.field(1), cell.field(2)];
                }
                cell.tag().index()
            }};
        }
        loop {
            let here = next;
            next.0 += 1;
            match ops[here.index()] {
                Op::Switch { of, fields, ref arms, otherwise } => {
                    next = arms.get(open!(of, fields)).copied().unwrap_or(otherwise);
                }
                Op::Expect { of, fields, tag, otherwise } => {
                    if open!(of, fields) != usize::from(tag) {
                        next = otherwise;
                    }
                }
                Op::Constant { to, value } => slot!(to) = value,
                Op::Move { to, from } => slot!(to) = slot!(from),
                Op::Make { to, tag, fields, arity } => {
                    let field = |index: usize| {
                        if index < arity.into() { slot!(fields[index]).0 } else { 0 }
                    };
                    let cell = Cell::new(tag, 0, [field(0), field(1), field(2)]);
                    slot!(to) = heap.add(cell);
                }
                Op::Cons { to, entry, list } => {
                    let Some(length) = heap.get(slot!(list)).length() else { return here };
                    let fields = [slot!(entry).0, slot!(list).0, length + 1];
                    slot!(to) = heap.add(Cell::new(Tag::CONS, 0, fields));
                }
                Op::Lookup { to, of, key, otherwise } => {
                    match heap.lookup(slot!(of), slot!(key), work) {
                        Some(value) => slot!(to) = value,
                        None if otherwise == FAULT => return here,
                        None => next = otherwise,
                    }
                }
                Op::Operator { to, of } => {
                    slot!(to) = program.operators[heap.get(slot!(of)).tag().index()];
                }
                Op::Jump(target) => next = target,
                _ => return here,
            }
        }
    }

    /// Counts a call or a split against the limits, with the slots in use up to `end`.
    #[inline(always)]
    fn count_call(&mut self, end: usize) -> Result<(), &'static str> {
        self.budget.calls_left = self.budget.calls_left.saturating_sub(1);
        self.work += 1;
        if self.budget.calls_left == 0 || self.work > self.budget.work {
            return Err(TOO_LONG);
        }
        let cells = (self.heap.young() - self.budget.young) * size_of::<Cell>();
        let bytes = end * 4 + self.frames.len() * 12 + cells + self.searches.bytes();
        // A vector may hold twice what it uses.
        if 2 * bytes > self.room { Err(TOO_LARGE) } else { Ok(()) }
    }

    /// Pushes the frame of a caller. Returns where the slots of the callee end.
    #[inline(always)]
    fn enter(
        &mut self,
        call: Target,
        base: usize,
        top: usize,
        callee: Routine,
    ) -> Result<usize, &'static str> {
        let end = top + callee.slots as usize;
        self.count_call(end)?;
        if self.slots.len() < end {
            self.slots.resize(end, Val::default());
        }
        self.frames.push(Frame { call, base: base as u32, top: top as u32 });
        Ok(end)
    }

    /// Leaves the calls that need the value of a division by 0, up to the nearest in a condition.
    /// Returns where that fails to, and its slots.
    #[cold]
    fn unwind(&mut self, program: &Program) -> Option<(Target, usize, usize)> {
        std::iter::from_fn(|| self.frames.pop()).find_map(|Frame { call, base, top }| match program
            .ops[call.index()]
        {
            Op::Call { otherwise, .. } if otherwise != FAULT => {
                Some((otherwise, base as usize, top as usize))
            }
            _ => None,
        })
    }

    /// Where the limit has gone mostly to grammars and splits, it is the rule's pattern that is
    /// named.
    #[cold]
    fn fault(
        &mut self,
        program: &Program,
        at: Target,
        base: usize,
        what: &'static str,
    ) -> Box<Fault> {
        self.frames.clear();
        let is_search = matches!(program.ops[at.index()], Op::Search(_));
        let is_in_grammar = at >= program.first_of_grammars;
        if what == TOO_LONG && (is_search || is_in_grammar || self.budget.searched > MAX_CALLS / 8)
        {
            return Box::new(Fault { at: self.searches.last, what: TOO_MANY, values: Vec::new() });
        }
        let operands = program.ops[at.index()].operands().into_iter();
        Box::new(Fault {
            at: if is_in_grammar { self.searches.last } else { at },
            what,
            values: operands.map(|slot| self.slots[base + slot.index()]).collect(),
        })
    }
}
