//! A file's terms and definitions, and their sizes once expanded.

use super::needs::Need;
use crate::syntax::draft::Draft;
use crate::syntax::error::Fault;
use crate::syntax::{NodeId, Note, Operator, Span, VarId};
use crate::text::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A parsed file. Definitions and numerals are counted, but not yet expanded.
#[derive(Default)]
pub(in crate::syntax) struct Document {
    pub draft: Draft,
    /// The prelude's, then the file's. A term is a definition with no name.
    pub definitions: Vec<Definition>,
    pub meanings: FxHashMap<VarId, Meaning>,
    /// What to say of the whole text, and of each term by its place in `definitions`.
    pub notes: Vec<Note>,
    pub term_notes: FxHashMap<usize, Vec<Note>>,
    /// The definitions that are members of families, and how many, at the end, come from rules.
    pub members: FxHashSet<usize>,
    pub derived: usize,
    /// The uses whose meaning comes from the parameter of `Program::read_for`.
    pub varying: FxHashMap<NodeId, Arc<str>>,
    /// In ESC, where definitions are written out: the use that each copy stands for.
    pub copies: FxHashMap<NodeId, NodeId>,
    /// The binders such as `f_{n}` in members, each with the free variable that it captures.
    pub indexed: FxHashMap<VarId, VarId>,
    /// The definitions that are encodings, and whether the text has an operator, a list or a `match`.
    pub operators: FxHashMap<usize, Operator>,
    pub has_operators: bool,
    /// For each built-in definition, what the machine lacks for it to be native.
    pub needs: FxHashMap<usize, Vec<Need>>,
    /// The variable that recursion goes through, in a reading where that depends on the machine.
    pub fixpoint: Option<VarId>,
}

pub(in crate::syntax) struct Definition {
    pub name: Option<VarId>,
    pub root: NodeId,
    pub span: Span,
    /// The number of nodes once expanded.
    pub size: u64,
    /// The occurrences of names that are not bound inside.
    pub uses: Vec<NodeId>,
}

#[derive(Clone, Copy)]
pub(in crate::syntax) enum Meaning {
    Definition(usize),
    Numeral(u64),
}

impl Document {
    /// The file's terms, or else its `main`.
    pub fn terms(&self) -> Vec<usize> {
        let all = || self.definitions.iter().enumerate();
        let terms: Vec<usize> = all().filter(|(_, d)| d.name.is_none()).map(|(i, _)| i).collect();
        let is_main = |x: VarId| &**self.draft.names[x.index()].text() == "main";
        let main = || all().rfind(|(_, d)| d.name.is_some_and(is_main)).map(|(i, _)| i);
        if terms.is_empty() { main().into_iter().collect() } else { terms }
    }

    /// Whether it has anything besides the prelude.
    pub fn has_own(&self) -> bool {
        self.definitions.iter().any(|definition| definition.span != Span::default())
    }

    /// For each name, the place of its last definition.
    pub fn last_definitions(&self) -> FxHashMap<&str, usize> {
        let named = self.definitions.iter().enumerate().filter_map(|(i, own)| Some((own.name?, i)));
        named.map(|(x, i)| (&**self.draft.names[x.index()].text(), i)).collect()
    }

    pub fn meaning(&self, node: NodeId) -> Option<Meaning> {
        self.meanings.get(&self.draft.nodes[node.index()].occurrence()?).copied()
    }

    pub fn size_of(&self, meaning: Meaning) -> u64 {
        match meaning {
            Meaning::Definition(index) => self.definitions[index].size,
            Meaning::Numeral(n) => n.saturating_mul(2).saturating_add(3),
        }
    }

    /// Adds to each definition's size those of the definitions that it uses, depth first.
    pub fn measure(&mut self) -> Result<(), Fault> {
        let (mut seen, mut done) = (FxHashSet::default(), FxHashSet::default());
        for start in 0..self.definitions.len() {
            let mut path = if seen.insert(start) { vec![(start, 0)] } else { Vec::new() };
            while let Some((index, next)) = path.pop() {
                let Some(&node) = self.definitions[index].uses.get(next) else {
                    self.skip_alias(index);
                    done.insert(index);
                    continue;
                };
                match self.meaning(node) {
                    Some(Meaning::Definition(used)) if !done.contains(&used) => {
                        if !seen.insert(used) {
                            return Err(self.cycle(node, used));
                        }
                        path.extend([(index, next), (used, 0)]);
                    }
                    meaning => {
                        let more = meaning.map_or(0, |meaning| self.size_of(meaning) - 1);
                        let size = &mut self.definitions[index].size;
                        *size = size.saturating_add(more);
                        path.push((index, next + 1));
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether a term, or a definition that one needs, uses the parameter.
    pub fn varies(&self) -> bool {
        self.reaches(self.terms(), |node| self.varying.contains_key(&node))
    }

    /// Whether the term at `place` has a recursive definition in it, whose encoding may vary.
    pub fn recurses(&self, place: usize) -> bool {
        self.fixpoint.is_some_and(|y| {
            self.reaches(vec![place], |node| self.draft.nodes[node.index()].occurrence() == Some(y))
        })
    }

    /// The encodings of the operators that the text uses, and with them its Y or Z.
    pub fn encodings(&self) -> impl Iterator<Item = &Definition> {
        let uses = self.definitions.iter().flat_map(|definition| &definition.uses);
        let is_fixpoint = |node: NodeId| {
            !self.operators.is_empty()
                && self.draft.nodes[node.index()].occurrence() == self.fixpoint
        };
        let places = uses.filter_map(|&node| match self.meaning(node)? {
            Meaning::Definition(place) => {
                (self.operators.contains_key(&place) || is_fixpoint(node)).then_some(place)
            }
            Meaning::Numeral(_) => None,
        });
        places.collect::<BTreeSet<usize>>().into_iter().map(|place| &self.definitions[place])
    }

    /// Whether one of these definitions, or one that they need, has such a use.
    fn reaches(&self, places: Vec<usize>, is_wanted: impl Fn(NodeId) -> bool) -> bool {
        let uses = |place: usize| self.definitions[place].uses.iter().copied();
        self.needed(places).into_iter().flat_map(uses).any(is_wanted)
    }

    /// These definitions, and after them all that they need.
    pub(super) fn needed(&self, mut places: Vec<usize>) -> Vec<usize> {
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(&place) = places.get(next) {
            for &node in &self.definitions[place].uses {
                if let Some(Meaning::Definition(used)) = self.meaning(node)
                    && seen.insert(used)
                {
                    places.push(used);
                }
            }
            next += 1;
        }
        places
    }

    /// After `a = b`, expanding `a` goes straight to the body of `b`.
    fn skip_alias(&mut self, index: usize) {
        if let (Some(_), Some(Meaning::Definition(target))) =
            (self.definitions[index].name, self.meaning(self.definitions[index].root))
        {
            self.definitions[index].root = self.definitions[target].root;
        }
    }

    fn cycle(&self, node: NodeId, used: usize) -> Fault {
        let name =
            self.draft.nodes[node.index()].occurrence().map(|x| &self.draft.names[x.index()]);
        let name = excerpt(name.map_or("", |name| name.text()));
        if self.members.contains(&used) {
            let message = format!("`{name}` needs itself: a member may use only earlier ones");
            return Fault(self.draft.span(node), message);
        }
        let advice = "a definition may use itself, but two may not use each other";
        Fault(self.draft.span(node), format!("`{name}` is defined in a circle: {advice}"))
    }
}
