//! Running grammars and splits.
//!
//! A walk goes over a term depth first, only as far as the rules ask for splits. It keeps the way
//! to each, so the rules after the first go over a list, and a context is built only to be used. A
//! subterm in which it has found nothing is marked, and no later transition enters it.

use super::Executor;
use crate::machine::file::heap::Heap;
use crate::machine::file::heap::cell::{Contents, Val};
use crate::machine::file::ops::{ExpansionId, Fact, Leg, Program, Routine, Search, Slot, Target};
use rustc_hash::{FxHashMap, FxHashSet};

/// About what a walk takes, before it has gone far.
const WALK_BYTES: usize = 256;

/// What the routine at hand has found out. A clone has none of it.
#[derive(Default)]
pub(in crate::machine::file) struct Searches {
    /// Those from `live` on are kept only for their memory.
    walks: Vec<Walk>,
    live: usize,
    /// The facts that have no mark.
    facts: FxHashSet<(Val, Fact)>,
    /// What `Search::Gather` has found in each subterm.
    holes: FxHashMap<(Val, ExpansionId), Val>,
    /// The last instruction outside the grammars that took a split or called one of them.
    pub last: Target,
}

#[derive(Default)]
pub(in crate::machine::file) struct Walk {
    /// The slot that holds its number, among all slots.
    owner: usize,
    /// The next is the last.
    pending: Vec<Task>,
    /// While a term is expanded: the way to it, and how many tasks were pending before.
    expanding: Option<(Way, usize)>,
    links: Vec<Link>,
    found: Vec<Split>,
    /// How many of those the rule at hand has taken.
    taken: usize,
    /// For `Search::Gather`, the list of holes within the subterm at hand.
    gathered: Val,
}

/// One more than the place in `Walk::links` of the last link from the root. The root's is 0.
#[derive(Clone, Copy, Default)]
struct Way(u32);

/// From a term into one of its parts.
#[derive(Clone, Copy)]
struct Link {
    up: Way,
    term: Val,
    part: u32,
}

#[derive(Clone, Copy)]
struct Split {
    way: Way,
    term: Val,
}

#[derive(Clone, Copy)]
enum Task {
    Take(Split),
    Expand(Split, ExpansionId),
    /// All that is under a term has been seen. Before it, so many splits had been found, or this
    /// list had been gathered.
    Leave {
        term: Val,
        expansion: ExpansionId,
        before: u32,
    },
}

pub(in crate::machine::file) enum Flow {
    On,
    /// It goes on with one more split, which counts against the limits.
    Split,
    Jump(Target),
    Call(Routine, [Val; 2]),
}

impl Clone for Searches {
    fn clone(&self) -> Searches {
        Searches::default()
    }
}

impl Searches {
    /// Between two routines cells may get new numbers.
    #[inline]
    pub fn forget(&mut self) {
        self.live = 0;
        if !self.facts.is_empty() || !self.holes.is_empty() {
            self.facts.clear();
            self.holes.clear();
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let links = self.walks[..self.live].last().map_or(0, |walk| walk.links.len());
        let remembered = self.facts.len() + self.holes.len();
        self.live * WALK_BYTES + links * (size_of::<Link>() + size_of::<Task>()) + remembered * 16
    }

    pub fn walk(&self, Val(number): Val) -> &Walk {
        &self.walks[number as usize]
    }

    /// Slots are given out in the order in which loops nest, so the walks in this slot and in later
    /// ones are over.
    fn begin(&mut self, owner: usize, first: Option<Task>) -> Val {
        while self.walks[..self.live].last().is_some_and(|walk| walk.owner >= owner) {
            self.live -= 1;
        }
        if self.live == self.walks.len() {
            self.walks.push(Walk::default());
        }
        let walk = &mut self.walks[self.live];
        (walk.owner, walk.expanding, walk.taken, walk.gathered) = (owner, None, 0, Val::default());
        walk.links.clear();
        walk.found.clear();
        walk.pending.clear();
        walk.pending.extend(first);
        self.live += 1;
        Val(self.live as u32 - 1)
    }
}

impl Walk {
    /// What is in the hole of the split that it is at.
    pub fn hole(&self) -> Val {
        self.found[self.taken - 1].term
    }

    /// The way from that hole up: each term around it, and which of its parts holds the hole.
    pub fn way_up(&self) -> impl Iterator<Item = (Val, usize)> {
        let link = |Way(number): Way| Some(self.links[number.checked_sub(1)? as usize]);
        std::iter::successors(link(self.found[self.taken - 1].way), move |own| link(own.up))
            .map(|own| (own.term, own.part as usize))
    }

    /// The term that it splits, with `t` in that hole.
    pub fn plug(&self, heap: &mut Heap, t: Val, work: &mut u64) -> Val {
        self.way_up().fold(t, |inner, (outer, part)| {
            *work += 1;
            heap.with_part(outer, part, inner)
        })
    }

    fn link(&mut self, up: Way, term: Val, part: usize) -> Way {
        self.links.push(Link { up, term, part: part as u32 });
        Way(self.links.len() as u32)
    }

    /// The next task. An expansion has added its own in the order of the alternatives.
    #[inline]
    fn task(&mut self) -> Option<Task> {
        if let Some((_, before)) = self.expanding.take() {
            self.pending[before..].reverse();
        }
        self.pending.pop()
    }

    #[inline]
    fn expand(&mut self, Split { way, term }: Split, expansion: ExpansionId, before: u32) {
        self.pending.push(Task::Leave { term, expansion, before });
        self.expanding = Some((way, self.pending.len()));
    }
}

#[inline(always)]
fn knows(heap: &Heap, facts: &FxHashSet<(Val, Fact)>, value: Val, fact: Fact) -> bool {
    match fact.mark() {
        Some(mark) => heap.get(value).marks() & mark != 0,
        None => facts.contains(&(value, fact)),
    }
}

fn learn(heap: &mut Heap, facts: &mut FxHashSet<(Val, Fact)>, value: Val, fact: Fact) {
    match fact.mark() {
        Some(mark) => heap.learn(value, mark),
        None => _ = facts.insert((value, fact)),
    }
}

/// The entries of two lists, of which the longer is shared.
fn union(heap: &mut Heap, a: Val, b: Val, work: &mut u64) -> Val {
    let length = |list: Val| heap.get(list).length().unwrap_or(0);
    let (short, long) = if length(a) < length(b) { (a, b) } else { (b, a) };
    heap.prepend(short, length(short), long, work)
}

impl Executor {
    #[inline(never)]
    pub fn search(&mut self, program: &Program, search: &Search, base: usize) -> Flow {
        let Executor { heap, slots, searches, work, .. } = self;
        let slots = &mut slots[base..];
        let expansion_of = |id: ExpansionId| program.expansions[id.0 as usize];
        match *search {
            Search::Derives { of, grammar, otherwise } => {
                let (value, own) = (slots[of.index()], &program.recognisers[grammar.0]);
                let (tag, facts) = (heap.get(value).tag().index(), &searches.facts);
                if !own.outline.possible.has(tag) {
                    Flow::Jump(otherwise)
                } else if own.outline.sure.has(tag) || knows(heap, facts, value, own.yes) {
                    Flow::On
                } else if knows(heap, facts, value, own.no) {
                    Flow::Jump(otherwise)
                } else {
                    Flow::Call(own.routine, [value, Val::default()])
                }
            }
            Search::Learn { of, fact } => {
                learn(heap, &mut searches.facts, slots[of.index()], fact);
                Flow::On
            }
            Search::Begin { walk, of, expansion } => {
                let root = Split { way: Way::default(), term: slots[of.index()] };
                let first = heap.get(root.term).is_term().then_some(Task::Expand(root, expansion));
                slots[walk.index()] = searches.begin(base + walk.index(), first);
                Flow::On
            }
            Search::Next { to, walk, otherwise } => {
                let (number, facts) = (slots[walk.index()], &mut searches.facts);
                let walk = &mut searches.walks[number.0 as usize];
                while walk.taken == walk.found.len() {
                    let found = walk.found.len() as u32;
                    match walk.task() {
                        None => {
                            walk.taken = 0;
                            return Flow::Jump(otherwise);
                        }
                        Some(Task::Take(split)) => walk.found.push(split),
                        Some(Task::Expand(split, id)) => {
                            if !knows(heap, facts, split.term, expansion_of(id).is_empty) {
                                walk.expand(split, id, found);
                                return Flow::Call(expansion_of(id).routine, [split.term, number]);
                            }
                        }
                        Some(Task::Leave { term, expansion, before }) => {
                            if found == before {
                                learn(heap, facts, term, expansion_of(expansion).is_empty);
                            }
                        }
                    }
                }
                walk.taken += 1;
                slots[to.index()] = walk.hole();
                Flow::Split
            }
            Search::Gather { to, walk } => {
                let (number, facts) = (slots[walk.index()], &mut searches.facts);
                let walk = &mut searches.walks[number.0 as usize];
                // Shared holes may double a list at each level, so the limits are asked in between.
                let most = self.budget.work;
                while let Some(task) = walk.task() {
                    walk.gathered = match task {
                        Task::Take(split) => heap.cons(split.term, walk.gathered),
                        Task::Expand(split, id) => match searches.holes.get(&(split.term, id)) {
                            _ if knows(heap, facts, split.term, expansion_of(id).is_empty) => {
                                continue;
                            }
                            Some(&holes) if *work <= most => {
                                union(heap, walk.gathered, holes, work)
                            }
                            _ => {
                                let before = std::mem::take(&mut walk.gathered);
                                walk.expand(split, id, before.0);
                                return Flow::Call(expansion_of(id).routine, [split.term, number]);
                            }
                        },
                        Task::Leave { term, expansion, before } => {
                            if walk.gathered == Val::default() {
                                learn(heap, facts, term, expansion_of(expansion).is_empty);
                            } else {
                                searches.holes.insert((term, expansion), walk.gathered);
                            }
                            union(heap, Val(before), walk.gathered, work)
                        }
                    };
                }
                slots[to.index()] = walk.gathered;
                Flow::Split
            }
            Search::Pop { to, list, otherwise } => match heap.get(slots[list.index()]).contents() {
                Contents::Cons { entry, rest } => {
                    (slots[to.index()], slots[list.index()]) = (entry, rest);
                    Flow::Split
                }
                _ => Flow::Jump(otherwise),
            },
            Search::Descend { term, ref path, expansion } => {
                let value = |slot: Slot| slots[slot.index()];
                // An expansion's second argument is its walk.
                let number = value(Slot(1)).0 as usize;
                let mut way = searches.walks[number].expanding.unwrap_or_default().0;
                for &leg in path {
                    match leg {
                        Leg::Part(term, part) => {
                            way = searches.walks[number].link(way, value(term), part as usize);
                        }
                        Leg::Context(inner) => {
                            let links: Vec<(Val, usize)> =
                                searches.walk(value(inner)).way_up().collect();
                            *work += links.len() as u64;
                            for (term, part) in links.into_iter().rev() {
                                way = searches.walks[number].link(way, term, part);
                            }
                        }
                    }
                }
                let split = Split { way, term: value(term) };
                let task = expansion.map_or(Task::Take(split), |id| Task::Expand(split, id));
                searches.walks[number].pending.push(task);
                Flow::On
            }
        }
    }
}

#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
