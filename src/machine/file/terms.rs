//! Free variables, substitution and copying, on terms in the heap.

use super::cell::{Cell, Contents, Identity, Node, Tag, Val};
use super::heap::Heap;
use crate::syntax::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

/// What `rewrite` has yet to do. The last two put together parts that are done.
enum Task {
    Visit(Val),
    Apply { old: Val },
    Abstract { old: Val, shadowed: Identity, binder: Val },
}

impl Heap {
    /// For a value that is known to be a term. The instructions build terms from terms alone, so
    /// every part of a term is one.
    pub fn node(&self, term: Val) -> Node {
        let Contents::Term(node) = self.get(term).contents() else { unreachable!("it is no term") };
        node
    }

    /// The first part of a `Node::Abs`.
    pub fn binder(&self, x: Val) -> Identity {
        self.get(x).as_variable().expect("a λ binds a variable")
    }

    pub fn application(&mut self, t: Val, u: Val, place: Option<NodeId>) -> Val {
        self.add(Cell::compound(
            Tag::APP,
            self.get(t).size() + self.get(u).size() + 1,
            [t, u],
            place,
        ))
    }

    pub fn abstraction(&mut self, x: Val, t: Val, place: Option<NodeId>) -> Val {
        self.add(Cell::compound(Tag::ABS, self.get(t).size() + 1, [x, t], place))
    }

    /// `x ∈ fv(t)`
    pub fn is_free(&self, x: Identity, t: Val, work: &mut u64) -> bool {
        let (mut pending, mut seen) = (vec![t], FxHashSet::default());
        while let Some(at) = pending.pop() {
            *work += 1;
            // A shared term may be exponentially large as a tree.
            if self.get(at).size() > 64 && !seen.insert(at) {
                continue;
            }
            match self.node(at) {
                Node::Var(y) if y == x => return true,
                Node::Var(_) => {}
                Node::App(t, u) => pending.extend([u, t]),
                Node::Abs(y, body) => pending.extend((self.binder(y) != x).then_some(body)),
            }
        }
        false
    }

    /// `t{x←u}`, or with no x `copy(t)`. Unchanged parts stay shared. It gives up once `work` has
    /// passed `limit`, or the subscripts run out.
    pub fn rewrite(
        &mut self,
        t: Val,
        substitution: Option<(Identity, Val)>,
        fresh: &mut u32,
        work: &mut u64,
        limit: u64,
    ) -> Option<Val> {
        // What each variable becomes, by the substitution and then by each binder of it in scope.
        let mut renamed: FxHashMap<Identity, Vec<Option<Val>>> = FxHashMap::default();
        renamed.extend(substitution.map(|(x, u)| (x, vec![Some(u)])));
        let mut is_in_u: FxHashMap<Identity, bool> = FxHashMap::default();
        let (mut tasks, mut done) = (vec![Task::Visit(t)], Vec::new());
        while let Some(task) = tasks.pop() {
            *work += 1;
            if *work > limit {
                return None;
            }
            let (Task::Visit(old) | Task::Apply { old } | Task::Abstract { old, .. }) = task;
            let cell = self.get(old);
            let is_unchanged = |a: Val, b: Val| (a, b) == (cell.field(0), cell.field(1));
            let mut part = || done.pop().expect("a term's parts are done before it");
            let new = match task {
                Task::Apply { .. } => {
                    let (u, t) = (part(), part());
                    if is_unchanged(t, u) { old } else { self.application(t, u, cell.place()) }
                }
                Task::Abstract { shadowed, binder, .. } => {
                    renamed.entry(shadowed).or_default().pop();
                    let t = part();
                    if is_unchanged(binder, t) {
                        old
                    } else {
                        self.abstraction(binder, t, cell.place())
                    }
                }
                Task::Visit(_) => match self.node(old) {
                    Node::App(t, u) => {
                        tasks.extend([Task::Apply { old }, Task::Visit(u), Task::Visit(t)]);
                        continue;
                    }
                    Node::Abs(binder, body) => {
                        let y = self.binder(binder);
                        // A copy renames every binder, and a substitution those that would capture.
                        let renames = substitution.is_none_or(|(x, u)| {
                            y != x
                                && renamed[&x].len() == 1
                                && *is_in_u.entry(y).or_insert_with(|| self.is_free(y, u, work))
                                && self.is_free(x, body, work)
                        });
                        *fresh = fresh.checked_add(renames.into())?;
                        let new = Cell::variable(Identity { subscript: *fresh, ..y }, None);
                        let new = renames.then(|| self.add(new));
                        renamed.entry(y).or_default().push(new);
                        let binder = new.unwrap_or(binder);
                        tasks.extend([
                            Task::Abstract { old, shadowed: y, binder },
                            Task::Visit(body),
                        ]);
                        continue;
                    }
                    Node::Var(y) => match renamed.get(&y).and_then(|scopes| *scopes.last()?) {
                        None => old,
                        // An occurrence keeps its place under a new name.
                        Some(u) => match self.get(u).as_variable() {
                            Some(z) => self.add(Cell::variable(z, cell.place())),
                            None => u,
                        },
                    },
                },
            };
            done.push(new);
        }
        done.pop()
    }
}
