//! Formulas as a graph, unified by union-find in nearly linear time.

use crate::syntax::NodeId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FormulaId(u32);

#[derive(Clone, Copy)]
pub(super) enum Formula {
    /// An unknown.
    Any,
    /// An unknown that is no `!A`.
    Multiplicative,
    Lolli(FormulaId, FormulaId),
    Bang(FormulaId),
}

#[derive(Default)]
pub(super) struct Formulas {
    /// Each as it was added, with the constructor that asked for it.
    written: Vec<(Formula, NodeId)>,
    links: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    parent: FormulaId,
    /// Of a root: the member of its class that says the most.
    best: FormulaId,
    rank: u8,
}

impl Formulas {
    pub fn add(&mut self, formula: Formula, origin: NodeId) -> FormulaId {
        self.written.push((formula, origin));
        FormulaId(self.written.len() as u32 - 1)
    }

    /// Puts every formula in a class of its own.
    pub fn separate(&mut self) {
        self.links = self.ids().map(|id| Link { parent: id, best: id, rank: 0 }).collect();
    }

    pub fn written(&self, id: FormulaId) -> Formula {
        self.written[id.index()].0
    }

    pub fn origin(&self, id: FormulaId) -> NodeId {
        self.written[id.index()].1
    }

    /// The formula that stands for all that are equal to this one.
    pub fn resolve(&self, mut id: FormulaId) -> FormulaId {
        while self.links[id.index()].parent != id {
            id = self.links[id.index()].parent;
        }
        self.links[id.index()].best
    }

    /// There is no occurs check. The error has two formulas that cannot be equal.
    pub fn unify(&mut self, a: FormulaId, b: FormulaId) -> Result<(), [FormulaId; 2]> {
        use Formula::{Any, Bang, Lolli, Multiplicative};
        let (mut next, mut pending) = (Some((a, b)), Vec::new());
        while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
            let roots = [self.root(a), self.root(b)];
            let [a, b] = roots.map(|root| self.links[root.index()].best);
            let best = match (self.written(a), self.written(b)) {
                _ if a == b => continue,
                (_, Any) | (Multiplicative | Lolli(..), Multiplicative) => a,
                (Any, _) | (Multiplicative, Lolli(..)) => b,
                (Lolli(from, to), Lolli(other_from, other_to)) => {
                    pending.extend([(to, other_to), (from, other_from)]);
                    a
                }
                (Bang(inner), Bang(other)) => {
                    next = Some((inner, other));
                    a
                }
                (Bang(_), _) | (_, Bang(_)) => return Err([a, b]),
            };
            self.join(roots, best);
        }
        Ok(())
    }

    /// Some resolved formulas that contain one another, and so themselves.
    pub fn cycle(&self) -> Option<Vec<FormulaId>> {
        #[derive(Clone, Copy)]
        enum Visit {
            New,
            Open,
            Closed,
        }
        let mut visits = vec![Visit::New; self.written.len()];
        let mut path: Vec<(FormulaId, u8)> = Vec::new();
        for start in self.ids() {
            let mut next = Some(start);
            loop {
                if let Some(id) = next.map(|id| self.resolve(id)) {
                    match visits[id.index()] {
                        Visit::New => {
                            visits[id.index()] = Visit::Open;
                            path.push((id, 0));
                        }
                        Visit::Open => {
                            let open = path.iter().map(|step| step.0);
                            return Some(open.skip_while(|&outer| outer != id).collect());
                        }
                        Visit::Closed => {}
                    }
                }
                let Some((id, seen)) = path.last_mut() else { break };
                next = match (self.written(*id), *seen) {
                    (Formula::Lolli(part, _) | Formula::Bang(part), 0)
                    | (Formula::Lolli(_, part), 1) => Some(part),
                    _ => None,
                };
                *seen += 1;
                if next.is_none() {
                    visits[id.index()] = Visit::Closed;
                    path.pop();
                }
            }
        }
        None
    }

    /// The formulas with a connective that resolve to one of these.
    pub fn members(&self, resolved: &[FormulaId]) -> impl Iterator<Item = FormulaId> {
        let wanted: rustc_hash::FxHashSet<FormulaId> = resolved.iter().copied().collect();
        self.ids().filter(move |&id| {
            matches!(self.written(id), Formula::Lolli(..) | Formula::Bang(_))
                && wanted.contains(&self.resolve(id))
        })
    }

    fn ids(&self) -> impl Iterator<Item = FormulaId> + use<> {
        (0..self.written.len() as u32).map(FormulaId)
    }

    fn root(&mut self, mut id: FormulaId) -> FormulaId {
        while self.links[id.index()].parent != id {
            let above = self.links[self.links[id.index()].parent.index()].parent;
            self.links[id.index()].parent = above;
            id = above;
        }
        id
    }

    fn join(&mut self, mut roots: [FormulaId; 2], best: FormulaId) {
        roots.sort_by_key(|root| self.links[root.index()].rank);
        let [low, high] = roots;
        let rank = self.links[high.index()].rank.max(self.links[low.index()].rank + 1);
        self.links[low.index()].parent = high;
        self.links[high.index()] = Link { parent: high, best, rank };
    }
}

impl FormulaId {
    fn index(self) -> usize {
        self.0 as usize
    }
}
