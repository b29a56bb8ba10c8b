//! Finding definitions and numerals in a term that no longer knows where its parts came from.
//!
//! A closed subterm is taken for a definition if it has its shape and its binders' names.

use super::build::{self, Folded, Part};
use super::copies::{Definer, recursion};
use super::form::Head;
use super::{Input, Instance, NodeId, Operator, Shape, Term};
use crate::text::Role;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The definitions that are looked for, and the nodes of each.
const MAX_DEFINITIONS: usize = 300;
const MAX_NODES: u64 = 2000;
/// How far above a variable its binder is looked for, where that stands twice in a sketch.
const MAX_DISTANCE: usize = 100;

/// Each definition and each operator's encoding, by the hash of its term.
pub(super) type Table = FxHashMap<u64, Folded>;

impl Input {
    /// `term` with names for the definitions and numerals in it; with `is_whole`, for itself too.
    pub fn fold(&self, term: &Term, is_whole: bool) -> Term {
        if term.size() == 0 {
            return Term::default();
        }
        let table = self.table.get_or_init(|| self.hash_definitions());
        // A program's state has many copies of each encoding.
        let hashes = hashes(term, if self.has_operators() { MAX_DISTANCE } else { 0 });
        let mut captors = Captors::of(term);
        let numeral = |node: NodeId| {
            let is_name =
                |n: &u64| !self.signature.has_integers && !self.defined_numerals.contains(n);
            numeral(term, node).filter(is_name)
        };
        let named = |n: u64| Folded::from(n.to_string().as_str());
        // A function such as `twice` has the shape of a numeral.
        let has_numerals =
            self.instances().iter().take(100_000).any(|copy| copy.kind == Definer::Numeral);
        build::whole(term.names(), Term::ROOT, |node| {
            let hash = hashes[node.index()].filter(|_| is_whole || node != Term::ROOT);
            let found = hash.and_then(|hash| match has_numerals {
                true => (numeral(node).filter(|&n| n > 0).map(named))
                    .or_else(|| table.get(&hash).cloned())
                    .or_else(|| numeral(node).map(named)),
                false => table.get(&hash).cloned().or_else(|| numeral(node).map(named)),
            });
            let is_free = |found: &Folded| {
                found.name.as_ref().is_none_or(|name| !captors.capture(name, node))
            };
            let marked = term.head(node).map(|head| Folded { name: None, head: Some(head) });
            let notation = || {
                let origin = term[node].symbol().and(term.origin(node));
                self.code.notation(origin.filter(|at| at.index() < self.term().size())?)
            };
            let folded = marked.or(found.filter(is_free)).or_else(notation);
            Part { folded, role: term.role(node), ..term.part(node) }
        })
    }

    fn hash_definitions(&self) -> Table {
        let (mut table, mut seen, input) = (Table::default(), FxHashSet::default(), self.term());
        let mut add = |term: Term, folded: &Folded| {
            if let Some(hash) = hashes(&term, 0)[0].filter(|_| term.size() > 1) {
                table.entry(hash).or_insert_with(|| folded.clone());
            }
        };
        let head = |copy: &Instance| self.code.fold(copy.root)?.head;
        let own = |copy: &Instance| copy.kind == Definer::Own && copy.is_current;
        let prelude = |copy: &Instance| copy.kind == Definer::Prelude && copy.is_current;
        let kinds: [&dyn Fn(&Instance) -> bool; 3] = [&own, &|copy| head(copy).is_some(), &prelude];
        for is_wanted in kinds {
            let copies = self.instances().iter();
            let copies =
                copies.filter(|copy| is_wanted(copy) && self.code.size(copy.root) <= MAX_NODES);
            let is_new = |copy: &&Instance| seen.insert((copy.name.clone(), copy.operator()));
            for copy in copies.filter(is_new).take(MAX_DEFINITIONS) {
                // No copy of `::` is known from another here, so a whole list gets its brackets.
                let head = head(copy).map(|head| match head.operator {
                    Operator::Cons => {
                        Head { brackets_from: head.brackets_from.or(Some(2)), ..head }
                    }
                    _ => head,
                });
                let is_named = copy.is_current && !self.signature.prints(&copy.name);
                let folded = Folded { name: is_named.then(|| copy.name.clone()), head };
                add(build::whole(input.names(), copy.root, |node| input.part(node)), &folded);
                // `(λx.F (x x)) (λx.F (x x))`, which is what Y F becomes.
                let found = recursion(input, copy.root).filter(|found| !found.unrolled.is_empty());
                let Some(found) = found else { continue };
                let Some(&unrolled) = found.unrolled.first() else { continue };
                let f = self.code.parent(unrolled).and_then(|at| input[at].binder());
                let is_f = |node: NodeId| f.is_some() && input[node].occurrence() == f;
                let part =
                    |node: NodeId| input.part(if is_f(node) { found.functional } else { node });
                add(build::whole(input.names(), unrolled, part), &folded);
            }
        }
        table
    }
}

/// The binders of a term, by how they are printed. Under one, its name cannot mean a definition.
struct Captors {
    scopes: FxHashMap<String, Vec<NodeId>>,
    parents: Vec<Option<NodeId>>,
    /// For a name that was asked about, whether each node is in the scope of a binder of it.
    covered: FxHashMap<String, Vec<bool>>,
}

impl Captors {
    fn of(term: &Term) -> Captors {
        let (mut scopes, mut parents) = (FxHashMap::default(), vec![None; term.size()]);
        for id in term.ids() {
            term[id].children().for_each(|child| parents[child.index()] = Some(id));
            if let Some((x, body)) = term[id].scope() {
                scopes.entry(term.name(x).to_string()).or_insert_with(Vec::new).push(body);
            }
        }
        Captors { scopes, parents, covered: FxHashMap::default() }
    }

    fn capture(&mut self, name: &str, node: NodeId) -> bool {
        let Some(bodies) = self.scopes.get(name) else { return false };
        let covered = self.covered.entry(name.to_owned()).or_insert_with(|| {
            let mut covered = vec![false; self.parents.len()];
            bodies.iter().for_each(|body| covered[body.index()] = true);
            // A parent comes before its children, in a sketch too.
            for (index, parent) in self.parents.iter().enumerate() {
                covered[index] |= parent.is_some_and(|parent: NodeId| covered[parent.index()]);
            }
            covered
        });
        covered[node.index()]
    }
}

/// `λf.λx.f (… x)`. Small ones have other meanings too, so they need those very names.
fn numeral(term: &Term, root: NodeId) -> Option<u64> {
    let n = super::labels::numeral(term, root)?;
    let is_usual = term[root].binder().is_some_and(|f| term.name(f).stem() == "f");
    (n > 1 || is_usual).then_some(n)
}

/// For each subterm that is closed, whole, and hides no mark, a hash of its shape and its names' stems.
fn hashes(term: &Term, distance: usize) -> Vec<Option<u64>> {
    let mut depths = vec![0u32; term.size()];
    let mut parents: Vec<Option<NodeId>> = vec![None; if distance > 0 { term.size() } else { 0 }];
    // A sketch's binder may stand twice. Then its variable means the nearest, within `distance`.
    let mut levels: Vec<Option<Option<u32>>> = vec![None; term.names().len()];
    for id in term.ids() {
        let depth = depths[id.index()];
        term[id].children().for_each(|child| depths[child.index()] = depth + 1);
        if distance > 0 {
            term[id].children().for_each(|child| parents[child.index()] = Some(id));
        }
        if let Some(x) = term[id].binder() {
            levels[x.index()] = Some(levels[x.index()].is_none().then_some(depth));
        }
    }
    // Each subterm's hash, and the least depth of a binder that it uses; `None` if it is not whole.
    let mut found: Vec<Option<(u64, u32)>> = vec![None; term.size()];
    let summary = |id: NodeId, found: &[Option<(u64, u32)>]| {
        let (mut hasher, mut least) = (DefaultHasher::new(), u32::MAX);
        std::mem::discriminant(&term[id]).hash(&mut hasher);
        match term[id] {
            Shape::Hole(_) | Shape::Window(_) => return None,
            Shape::Integer(n) => n.hash(&mut hasher),
            Shape::Constant(symbol) | Shape::Constructor(symbol, _) => symbol.hash(&mut hasher),
            _ => {}
        }
        if let Some(x) = term[id].occurrence() {
            match levels[x.index()] {
                Some(level) => {
                    let around = std::iter::successors(Some(id), |at| *parents.get(at.index())?);
                    let nearest = || around.take(distance).find(|&at| term[at].binder() == Some(x));
                    least = level.or_else(|| Some(depths[nearest()?.index()]))?;
                    depths[id.index()].wrapping_sub(least).hash(&mut hasher);
                }
                None => term.name(x).hash(&mut hasher),
            }
        }
        term[id].binder().map(|x| term.name(x).stem()).hash(&mut hasher);
        for child in term[id].children() {
            let is_marked =
                matches!(term.role(child), Some(Role::Focus | Role::Cursor | Role::Binder));
            let (hash, inner) = found[child.index()].filter(|_| !is_marked)?;
            hash.hash(&mut hasher);
            least = least.min(inner);
        }
        Some((hasher.finish(), least))
    };
    for id in term.ids().rev() {
        found[id.index()] = summary(id, &found);
    }
    let closed =
        |(own, depth): (Option<(u64, u32)>, u32)| own.filter(|own| own.1 >= depth).map(|own| own.0);
    found.into_iter().zip(depths).map(closed).collect()
}
