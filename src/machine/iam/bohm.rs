//! Beyond the head: one run for each node of the Lévy-Longo tree, each started by a probe.

use super::Rule;
use super::state::{Above, Below, Iam, Mark, Token};
use crate::machine::store::{Link, Stack};
use crate::machine::{Branching, Footprint, KindId};
use crate::syntax::VarId;
use std::ops::Range;

/// The nodes entered so far. The token is working on the last; each other one has a `FinalState`.
#[derive(Clone)]
pub(super) struct Tree {
    nodes: Stack<Node>,
    finals: Stack<FinalState>,
    /// The prefixes of the final states' tapes, each from the bottom up.
    prefixes: Stack<Mark>,
    /// For each argument of each final state, the node that it is; 0 if it has not been entered.
    children: Stack<u32>,
    /// The step that started the last node.
    pub started: u64,
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// Its place in `children`.
    slot: u32,
    /// Where its abstractions start in `Iam::heads`.
    first_head: u32,
    started: u64,
}

/// The state at the end of a node's run. The runs of its arguments all start from it.
#[derive(Clone, Copy)]
struct FinalState {
    found: Found,
    token: Token,
    prefix_start: u32,
    first_child: u32,
}

/// What a run finds: `λx₀…xₙ. head □ … □`.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub head: HeadVariable,
    pub args: u32,
    prefix_len: u32,
}

#[derive(Clone, Copy)]
pub(super) enum HeadVariable {
    Free(VarId),
    /// Bound by this entry of `Iam::heads`.
    Bound(u32),
}

impl Tree {
    pub fn new() -> Tree {
        let mut nodes = Stack::default();
        nodes.push(Node { parent: 0, slot: 0, first_head: 0, started: 0 });
        let (finals, prefixes, children) = Default::default();
        Tree { nodes, finals, prefixes, children, started: 0 }
    }

    #[inline]
    pub fn at_root(&self) -> bool {
        self.started == 0
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The node that argument `index` of `node` is, once entered.
    pub fn child(&self, node: u32, index: u32) -> Option<u32> {
        let end = self.final_state(node)?;
        Some(self.children.get((end.first_child + index) as usize)).filter(|&child| child != 0)
    }

    pub fn logs(&self) -> impl Iterator<Item = Link> {
        self.finals.iter().map(|end| end.token.log).chain(self.prefixes.iter().map(|mark| mark.log))
    }

    pub fn relink(&mut self, relink: impl Fn(&mut Link)) {
        self.finals.update_all(|end| relink(&mut end.token.log));
        self.prefixes.update_all(|mark| relink(&mut mark.log));
    }

    pub fn footprint(&self) -> Footprint {
        self.nodes.footprint()
            + self.finals.footprint()
            + self.prefixes.footprint()
            + self.children.footprint()
    }

    fn final_state(&self, node: u32) -> Option<FinalState> {
        ((node as usize) < self.finals.len()).then(|| self.finals.get(node as usize))
    }
}

impl Iam {
    pub(super) fn current_node(&self) -> u32 {
        self.tree.len() as u32 - 1
    }

    /// The entries of `heads` that are the abstractions of `node`.
    pub(super) fn abstractions(&self, node: u32) -> Range<u32> {
        let first = |node: u32| self.tree.nodes.get(node as usize).first_head;
        first(node)..if node < self.current_node() {
            first(node + 1)
        } else {
            self.heads.len() as u32
        }
    }

    pub(super) fn depth(&self) -> u64 {
        self.abstractions(self.current_node()).len() as u64 + self.spare()
    }

    /// What the run of `node` has found, if it has come to its head variable.
    pub(super) fn found(&self, node: u32) -> Option<Found> {
        if let Some(end) = self.tree.final_state(node) {
            return Some(end.found);
        }
        match (self.token.down, self.site().below, self.site().above) {
            _ if self.tested.is_some() => return None,
            (true, Below::Free, _) | (false, _, Above::Root) => {}
            _ => return None,
        }
        let len = self.tape.len() as u32;
        let mut marks = (0u32..).zip(self.tape.iter()).filter(|(_, mark)| !mark.is_dot());
        let Some((args, _)) = marks.next() else {
            let head = HeadVariable::Free(self.code[self.token.at].occurrence()?);
            return Some(Found { head, args: len, prefix_len: 0 });
        };
        let (above, owner) = match marks.next() {
            Some((height, probe)) => (height, probe.opens()?),
            None => (len, 0),
        };
        let head = HeadVariable::Bound(self.abstractions(owner).start + (above - args - 1));
        Some(Found { head, args, prefix_len: len - args })
    }

    pub(super) fn has_open_argument(&self) -> bool {
        self.open_argument(None).is_some()
    }

    /// The nearest node, from the current one up, with that argument (or any) still to enter.
    pub(super) fn open_argument(&self, wanted: Option<u32>) -> Option<(u32, u32)> {
        let mut node = self.current_node();
        loop {
            let mut open =
                (0..self.found(node)?.args).filter(|&i| self.tree.child(node, i).is_none());
            if let Some(index) = open.find(|&i| wanted.is_none_or(|wanted| wanted == i)) {
                return Some((node, index));
            }
            node = (node != 0).then(|| self.tree.nodes.get(node as usize).parent)?;
        }
    }

    /// A run may start far from where the last one ended, so this alone reads a stored token.
    #[cold]
    pub(super) fn undo_probe(&mut self) -> Option<Rule> {
        let end = self.tree.finals.pop()?;
        let node = self.tree.nodes.pop()?;
        self.resume(end, None, end.found.args);
        self.tree.children.update(node.slot as usize, |child| *child = 0);
        self.tree.children.truncate(end.first_child as usize);
        self.tree.prefixes.truncate(end.prefix_start as usize);
        self.tree.started = self.tree.nodes.last()?.started;
        self.clock -= 1;
        Some(Rule::Probe)
    }

    /// Puts the token back at `end`, with the tape `prefix·•…•·bottom`.
    fn resume(&mut self, end: FinalState, bottom: Option<Mark>, dots: u32) {
        self.token = Token { size: end.token.size - u64::from(end.found.args), ..end.token };
        self.tape.truncate(0);
        bottom.into_iter().chain((0..dots).map(|_| Mark::DOT)).for_each(|mark| self.push(mark));
        for index in end.prefix_start..end.prefix_start + end.found.prefix_len {
            self.tape.push(self.tree.prefixes.get(index as usize));
        }
    }
}

impl Branching for Iam {
    /// Flips the direction at the parent's final state, with the tape `prefix·•ⁱ·probe`.
    #[cold]
    fn branch(&mut self, argument: Option<u32>) -> Option<KindId> {
        let (parent, index) = self.open_argument(argument)?;
        let found = self.found(self.current_node())?;
        let tree = &mut self.tree;
        let (prefix_start, first_child) = (tree.prefixes.len() as u32, tree.children.len() as u32);
        tree.finals.push(FinalState { found, token: self.token, prefix_start, first_child });
        for height in found.args as usize..self.tape.len() {
            tree.prefixes.push(self.tape.get(height));
        }
        for _ in 0..found.args {
            tree.children.push(0);
        }
        self.clock += 1;
        let from = tree.finals.get(parent as usize);
        let (slot, first_head) = (from.first_child + index, self.heads.len() as u32);
        let node = tree.nodes.push(Node { parent, slot, first_head, started: self.clock });
        tree.children.update(slot as usize, |child| *child = node);
        tree.started = self.clock;
        self.resume(from, Some(Mark::probe(node)), index);
        self.token.down ^= true;
        Some(Rule::Probe.id())
    }
}
