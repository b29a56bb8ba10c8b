//! Free variables, substitution and copying, on terms in the heap.

use super::heap::{Cell, Heap, Tag, Val};
use rustc_hash::{FxHashMap, FxHashSet};

type Identity = (u32, u32);

enum Task {
    Visit(Val),
    /// Its parts are done. An abstraction has this variable now.
    Join(Val, Option<Val>),
}

impl Heap {
    #[inline(always)]
    pub fn term(&mut self, tag: Tag, a: Val, b: Val, place: u32) -> Val {
        let size = self.get(b).size() + if tag == Tag::APP { self.get(a).size() + 1 } else { 1 };
        self.add(Cell::new(tag, size, [a.0, b.0, place]))
    }

    /// `x ∈ fv(t)`
    pub fn is_free(&self, x: Identity, t: Val, work: &mut u64) -> bool {
        let (mut pending, mut seen) = (vec![t], FxHashSet::default());
        while let Some(at) = pending.pop() {
            let cell = self.get(at);
            *work += 1;
            match cell.tag() {
                Tag::VAR if cell.identity() == x => return true,
                // A shared term may be exponentially large as a tree.
                _ if cell.size() > 64 && !seen.insert(at) => {}
                Tag::APP => pending.extend([cell.field(1), cell.field(0)]),
                Tag::ABS if self.get(cell.field(0)).identity() != x => pending.push(cell.field(1)),
                _ => {}
            }
        }
        false
    }

    /// `t{x←u}`, or with no x `copy(t)`. Unchanged parts stay shared. It gives up once `work` has
    /// passed `limit`.
    pub fn rewrite(
        &mut self,
        t: Val,
        substitution: Option<(Identity, Val)>,
        fresh: &mut u32,
        work: &mut u64,
        limit: u64,
    ) -> Option<Val> {
        // What each variable has become, where a binder or the substitution says.
        let mut renamed: FxHashMap<Identity, Vec<Option<Val>>> = FxHashMap::default();
        renamed.extend(substitution.map(|(x, u)| (x, vec![Some(u)])));
        let mut is_in_u: FxHashMap<Identity, bool> = FxHashMap::default();
        let (mut tasks, mut done) = (vec![Task::Visit(t)], Vec::new());
        while let Some(task) = tasks.pop() {
            *work += 1;
            if *work > limit {
                return None;
            }
            let (Task::Visit(at) | Task::Join(at, _)) = task;
            let cell = self.get(at);
            match (task, cell.tag()) {
                (Task::Visit(_), Tag::APP) => tasks.extend([
                    Task::Join(at, None),
                    Task::Visit(cell.field(1)),
                    Task::Visit(cell.field(0)),
                ]),
                (Task::Visit(_), Tag::ABS) => {
                    let (y, body) = (self.get(cell.field(0)).identity(), cell.field(1));
                    let renames = substitution.is_none_or(|(x, u)| {
                        y != x
                            && renamed[&x].len() == 1
                            && *is_in_u.entry(y).or_insert_with(|| self.is_free(y, u, work))
                            && self.is_free(x, body, work)
                    });
                    *fresh = fresh.checked_add(renames.into())?;
                    let new = renames.then(|| self.add(Cell::new(Tag::VAR, 1, [y.0, *fresh, 0])));
                    renamed.entry(y).or_default().push(new);
                    tasks.extend([
                        Task::Join(at, Some(new.unwrap_or(cell.field(0)))),
                        Task::Visit(body),
                    ]);
                }
                (Task::Visit(_), _) => {
                    let new = renamed.get(&cell.identity()).and_then(|scopes| *scopes.last()?);
                    done.push(match new.map(|new| (new, self.get(new))) {
                        // An occurrence keeps its place under its new name.
                        Some((_, y)) if y.tag() == Tag::VAR => self.add(Cell::new(
                            Tag::VAR,
                            1,
                            [y.fields[0], y.fields[1], cell.fields[2]],
                        )),
                        Some((u, _)) => u,
                        None => at,
                    });
                }
                (Task::Join(_, variable), tag) => {
                    let b = done.pop()?;
                    let a = variable.or_else(|| done.pop())?;
                    if variable.is_some() {
                        renamed.get_mut(&self.get(cell.field(0)).identity())?.pop();
                    }
                    let is_unchanged = (a, b) == (cell.field(0), cell.field(1));
                    done.push(if is_unchanged { at } else { self.term(tag, a, b, cell.fields[2]) });
                }
            }
        }
        done.pop()
    }
}
