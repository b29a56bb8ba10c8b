//! Substitution and copying, on terms in the heap.

use super::Heap;
use super::cell::{Cell, Identity, Val};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// So many subterms of what is substituted are looked at, to find that it is closed.
const MAX_EXAMINED: usize = 4096;
/// The entries of `Scratch` that keep their room.
const KEPT_ROOM: usize = 1024;

/// Stacks that are empty between two operations, and are kept so that a step need not allocate.
#[derive(Clone, Default)]
pub(in crate::machine::file) struct Scratch {
    /// The parts of the terms that are being rebuilt. Each gives way to what it becomes.
    pub parts: Vec<Val>,
    tasks: Vec<Task>,
}

/// What a rewriting has yet to do. The numbers are places in `Scratch::parts`.
#[derive(Clone)]
enum Task {
    /// The subterm `at`, under `binders`. `is_shadowed` says that a binder further out hides x.
    Visit { at: usize, binders: Range<usize>, is_shadowed: bool },
    /// The scope of a binder in `Rewriting::renamed` ends.
    Unbind(Identity),
    /// The new parts of the term `at` are done, and stand from `first` on.
    Rebuild { at: usize, first: usize },
}

struct Rewriting<'a> {
    heap: &'a mut Heap,
    parts: &'a mut Vec<Val>,
    tasks: &'a mut Vec<Task>,
    substitution: Option<(Identity, Val)>,
    /// For a variable that has been renamed, what it becomes under each binder of it in scope.
    renamed: FxHashMap<Identity, Vec<Option<Val>>>,
    /// The bits of those variables.
    renamed_bits: u16,
    is_in_u: FxHashMap<Identity, bool>,
    fresh: &'a mut u32,
    work: &'a mut u64,
}

impl Heap {
    /// `t{x←u}`, or with no x `copy(t)`. Unchanged parts stay shared. It gives up once `work` has
    /// passed `limit`, or the subscripts run out.
    pub fn rewrite(
        &mut self,
        t: Val,
        mut substitution: Option<(Identity, Val)>,
        fresh: &mut u32,
        work: &mut u64,
        limit: u64,
    ) -> Option<Val> {
        if let Some((x, u)) = &mut substitution {
            self.note_substitution(*x, *u);
            if !self.get(t).may_have_free(x.bit()) {
                return Some(t);
            }
            *u = self.examined(*u, work);
        }
        let Scratch { mut parts, mut tasks } = std::mem::take(&mut self.scratch);
        parts.push(t);
        tasks.push(Task::Visit { at: 0, binders: 0..0, is_shadowed: false });
        let rewriting = Rewriting {
            heap: self,
            parts: &mut parts,
            tasks: &mut tasks,
            substitution,
            renamed: FxHashMap::default(),
            renamed_bits: 0,
            is_in_u: FxHashMap::default(),
            fresh,
            work,
        };
        let done = rewriting.run(limit);
        if parts.capacity() + tasks.capacity() <= KEPT_ROOM {
            parts.clear();
            tasks.clear();
            self.scratch = Scratch { parts, tasks };
        }
        done
    }

    /// `u`, known to be closed if it is. A binder takes no bit out of a summary, since another
    /// variable may have that bit too. Without this, later substitutions would walk u for nothing.
    fn examined(&mut self, u: Val, work: &mut u64) -> Val {
        let cell = self.get(u);
        if cell.is_known_closed() || cell.as_variable().is_some() {
            return u;
        }
        let is_closed = self.free_occurrences(u).enumerate().all(|(count, free)| {
            *work += 1;
            free.is_none() && count < MAX_EXAMINED
        });
        if is_closed { self.add(cell.closed()) } else { u }
    }
}

impl Rewriting<'_> {
    fn run(mut self, limit: u64) -> Option<Val> {
        while let Some(task) = self.tasks.pop() {
            *self.work += 1;
            if *self.work > limit {
                return None;
            }
            match task {
                Task::Visit { at, binders, mut is_shadowed } => {
                    let x = self.substitution.map(|(x, _)| x);
                    let binds_x = |binder: usize| Some(self.heap.binder(self.parts[binder])) == x;
                    is_shadowed |= binders.clone().any(binds_x);
                    for binder in binders {
                        self.bind(binder, self.parts[at], is_shadowed)?;
                    }
                    self.visit(at, is_shadowed);
                }
                Task::Unbind(y) => _ = self.renamed.entry(y).or_default().pop(),
                Task::Rebuild { at, first } => self.rebuild(at, first),
            }
        }
        self.parts.pop()
    }

    /// A copy renames every binder, and a substitution those that would capture.
    fn bind(&mut self, binder: usize, body: Val, is_shadowed: bool) -> Option<()> {
        let Rewriting { heap, is_in_u, work, .. } = self;
        let y = heap.binder(self.parts[binder]);
        let renames = self.substitution.is_none_or(|(x, u)| {
            !is_shadowed
                && heap.get(u).may_have_free(y.bit())
                && *is_in_u.entry(y).or_insert_with(|| heap.is_free(y, u, work))
                && heap.is_free(x, body, work)
        });
        if renames {
            *self.fresh = self.fresh.checked_add(1)?;
            self.parts[binder] = heap.variable(Identity { subscript: *self.fresh, ..y });
            self.renamed_bits |= y.bit();
        }
        if self.renamed_bits & y.bit() != 0 {
            self.renamed.entry(y).or_default().push(renames.then_some(self.parts[binder]));
            self.tasks.push(Task::Unbind(y));
        }
        Some(())
    }

    fn visit(&mut self, at: usize, is_shadowed: bool) {
        let (heap, substitution) = (&mut *self.heap, self.substitution.filter(|_| !is_shadowed));
        let cell = heap.get(self.parts[at]);
        let sought = self.renamed_bits | substitution.map_or(0, |(x, _)| x.bit());
        if self.substitution.is_some() && !cell.may_have_free(sought) {
            return;
        }
        if let Some(y) = cell.as_variable() {
            let new = substitution.filter(|&(x, _)| x == y).map(|(_, u)| u);
            if let Some(new) = new.or_else(|| *self.renamed.get(&y)?.last()?) {
                // An occurrence keeps its place under a new name.
                self.parts[at] = match heap.get(new).as_variable() {
                    Some(z) => heap.add(Cell::variable(z).made_from(cell)),
                    None => new,
                };
            }
            return;
        }
        let first = self.parts.len();
        self.parts.extend(heap.parts(cell));
        self.tasks.push(Task::Rebuild { at, first });
        for (index, Range { start, end }) in heap.layouts().subterms(cell.tag()).rev() {
            let binders = first + start..first + end;
            self.tasks.push(Task::Visit { at: first + index, binders, is_shadowed });
        }
    }

    fn rebuild(&mut self, at: usize, first: usize) {
        let (old, parts) = (self.heap.get(self.parts[at]), &self.parts[first..]);
        if !self.heap.parts(old).eq(parts.iter().copied()) {
            let new = self.heap.compose(old.tag(), parts).expect("a term replaces a term");
            let new = if old.is_known_closed() { new.closed() } else { new };
            let is_copy = self.substitution.is_none();
            self.parts[at] =
                self.heap.add(if is_copy { new.copy_of(old) } else { new.made_from(old) });
        }
        self.parts.truncate(first);
    }
}
