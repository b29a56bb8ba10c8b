//! Which terms in the heap a definition's name may stand for.

use super::heap::cell::{Identity, Val};
use super::read_back::Spot;
use super::rules::FileMachine;
use crate::syntax::build::Folded;
use crate::syntax::{Native, NodeId, Shape, VarId};

/// The nodes of a recursive definition that is known again once it is unrolled.
const MAX_UNROLLED: u64 = 2000;

/// `fix(f.t)` in the code, as the copy of a definition.
struct Recursive {
    fix: NodeId,
    f: VarId,
    folded: Folded,
}

impl FileMachine {
    /// The definition that `term` is a copy of, as it was written or unrolled once.
    pub(super) fn folded(&self, term: Val) -> Option<Folded> {
        let cell = self.heap().get(term);
        // A variable, an integer and a constant say more than a name would.
        let node = cell.place().filter(|&node| self.code.size(node) > 1)?;
        cell.original().and_then(|node| self.code.fold(node)).or_else(|| {
            let recursive = self.recursive(self.code.parent(node)?)?;
            self.is_unrolled(term, node, &recursive).then_some(recursive.folded)
        })
    }

    /// The recursive definition that `term` is the body of, if `environment` binds its variable.
    pub(super) fn closed_over(&self, term: Val, environment: Val) -> Option<Folded> {
        let heap = self.heap();
        let Recursive { f, folded, .. } =
            self.recursive(self.code.parent(heap.get(term).original()?)?)?;
        let is_f = |entry: Val| self.key_of(entry) == Some(f.into());
        heap.entries(environment).take(MAX_UNROLLED as usize).any(is_f).then_some(folded)
    }

    /// Whether `entry` binds the variable by which a definition calls itself.
    pub(super) fn binds_definition(&self, entry: Val) -> bool {
        let names = self.code.term.names().len();
        let x = self.key_of(entry).filter(|x| (x.name as usize) < names);
        x.and_then(|x| self.recursive(self.code.binder(VarId(x.name))?)).is_some()
    }

    fn key_of(&self, entry: Val) -> Option<Identity> {
        self.heap().get(self.heap().get(entry).as_binding()?.0).as_variable()
    }

    fn recursive(&self, binder: NodeId) -> Option<Recursive> {
        let Shape::Binder(f, _) = self.code[binder] else { return None };
        let is_fix =
            |&node: &NodeId| self.code[node] == Shape::Constructor(Native::Fix.symbol(), binder);
        let fix = self.code.parent(binder).filter(is_fix)?;
        Some(Recursive { fix, f, folded: self.code.fold(fix)? })
    }

    /// Whether `term` is `t{f←fix(f.t)}`, where t is at `body`.
    fn is_unrolled(&self, term: Val, body: NodeId, &Recursive { fix, f, .. }: &Recursive) -> bool {
        if self.code.size(body) > MAX_UNROLLED {
            return false;
        }
        let (heap, mut pending) = (self.heap(), vec![(body, Spot::Root(term))]);
        while let Some((node, spot)) = pending.pop() {
            let (written, shape) = (self.code[node], heap.shape(spot));
            let is_alike = if written == Shape::Var(f) {
                heap.value_at(spot).and_then(|value| heap.get(value).original()) == Some(fix)
            } else {
                written.map_vars(|x, _| Identity::from(x)).map(|_, _| ()) == shape.map(|_, _| ())
            };
            if !is_alike {
                return false;
            }
            pending.extend(written.children().zip(shape.children()));
        }
        true
    }
}
