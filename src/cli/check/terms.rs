//! The terms of a signature that `check` tries: all those of a size, and random λ-terms.

use super::candidate::{Candidate, Node};
use super::dice::Dice;
use crate::syntax::{Name, Parameter, Signature, Term};

/// The largest size whose terms are counted.
pub(super) const MAX_SIZE: u32 = 20;
/// No term that is tried has more nodes.
pub(super) const MAX_NODES: usize = 60;
/// How many sizes random terms have, above that of the enumerated ones.
pub(super) const RANDOM_SIZES: usize = 20;
/// Up to which size λ-terms are enumerated, unless `--size` says otherwise.
const LAMBDA_SIZE: u32 = 10;

pub(super) struct Terms {
    pub signature: Signature,
    /// Whether they may have the free variable.
    pub is_open: bool,
    /// The terms of one node that are no variables.
    pub constants: Vec<Node>,
    /// The constructors that have arguments.
    pub inner: Vec<Node>,
    /// How many terms there are, by size and by the binders around. Counts stop at `u64::MAX`.
    counts: Vec<Vec<u64>>,
    names: Vec<Name>,
}

impl Terms {
    pub fn new(signature: Signature, is_open: bool) -> Terms {
        let integers = (0..3).filter(|_| signature.has_integers).map(Node::Integer);
        // No program can write a constructor that holds a value of the machine.
        let declared =
            signature.constructors.iter().filter(|own| !own.parameters().contains(&Parameter::Any));
        let (constants, inner): (Vec<Node>, Vec<Node>) = [Node::App, Node::Abs]
            .into_iter()
            .chain(signature.has_substitutions.then_some(Node::Sub))
            .chain(integers)
            .chain(declared.map(|&symbol| Node::Declared(symbol)))
            .partition(|node| node.binders().len() == 0);
        let most_binders = inner.iter().flat_map(|node| node.binders()).max().unwrap_or(1);
        // A variable that was spelled like a constructor would hide it.
        let spellings = "pxyzwvu".chars().map(String::from).chain((1..).map(|n| format!("x{n}")));
        let spellings = spellings.filter(|word| signature.find(word).is_none());
        let names = spellings.take(MAX_NODES * most_binders + 1).map(Name::new).collect();
        let mut terms =
            Terms { signature, is_open, constants, inner, counts: vec![Vec::new()], names };
        for size in 1..=MAX_SIZE as usize {
            let depths = 0..=(MAX_SIZE as usize - size) * most_binders;
            let row = depths.map(|depth| terms.count_under(size, depth)).collect();
            terms.counts.push(row);
        }
        terms
    }

    /// The largest size with at most twice as many terms as there are λ-terms of `LAMBDA_SIZE`.
    pub fn default_size(&self) -> u32 {
        let wanted = Terms::new(Signature::default(), self.is_open).count_up_to(LAMBDA_SIZE);
        (1..=LAMBDA_SIZE).rfind(|&size| self.count_up_to(size) <= 2 * wanted).unwrap_or(1)
    }

    pub fn count(&self, size: u32) -> u64 {
        self.counts[size as usize][0]
    }

    pub fn count_up_to(&self, size: u32) -> u64 {
        (1..=size).map(|size| self.count(size)).fold(0, u64::saturating_add)
    }

    /// The terms of one node under so many binders, the nearest variable first.
    pub fn leaves(&self, depth: usize) -> impl Iterator<Item = Node> {
        let variables = (usize::from(!self.is_open)..=depth).rev().map(Node::Var);
        variables.chain(self.constants.iter().copied())
    }

    /// It needs the counts of all smaller sizes.
    fn count_under(&self, size: usize, depth: usize) -> u64 {
        if size == 1 {
            return (depth + usize::from(self.is_open) + self.constants.len()) as u64;
        }
        let each = self.inner.iter().map(|node| self.lists(*node, 0, size - 1, depth)[size - 1]);
        each.fold(0, u64::saturating_add)
    }

    /// In how many ways `node` can have its arguments from the `first`, by their sizes together.
    fn lists(&self, node: Node, first: usize, most: usize, depth: usize) -> Vec<u64> {
        let mut ways = vec![0; most + 1];
        ways[0] = 1;
        for binders in node.binders().skip(first) {
            for total in (0..=most).rev() {
                let with = |size: usize| {
                    self.counts[size][depth + binders].saturating_mul(ways[total - size])
                };
                ways[total] = (1..=total).map(with).fold(0, u64::saturating_add);
            }
        }
        ways
    }

    /// Term number `rank` of those that `count` counts.
    pub fn nth(&self, size: u32, rank: u64) -> Candidate {
        const COUNTED: &str = "the rank is below the count";
        // Whether the rank is among the next so many. If not, it is counted from after them.
        let is_among =
            |rank: &mut u64, count: u64| rank.checked_sub(count).map(|rest| *rank = rest).is_none();
        let (mut nodes, mut pending) = (Vec::new(), vec![(size as usize, 0, rank)]);
        while let Some((size, depth, mut rank)) = pending.pop() {
            if size == 1 {
                nodes.push(self.leaves(depth).nth(rank as usize).expect(COUNTED));
                continue;
            }
            let (mut left, before) = (size - 1, pending.len());
            let is_root =
                |node: &&Node| is_among(&mut rank, self.lists(**node, 0, left, depth)[left]);
            let node = *self.inner.iter().find(is_root).expect(COUNTED);
            for (number, binders) in node.binders().enumerate() {
                let rest = self.lists(node, number + 1, left, depth);
                let each = |size: usize| self.counts[size][depth + binders];
                let size = (1..=left)
                    .find(|&size| is_among(&mut rank, each(size).saturating_mul(rest[left - size])))
                    .expect(COUNTED);
                pending.push((size, depth + binders, rank % each(size)));
                (left, rank) = (left - size, rank / each(size));
            }
            pending[before..].reverse();
            nodes.push(node);
        }
        Candidate(nodes)
    }

    /// A λ-term of more than `above` nodes. Most functions are abstractions, so that it has a run.
    pub fn random(&self, above: usize, dice: &mut Dice) -> Candidate {
        let size = above + 1 + dice.roll(RANDOM_SIZES);
        let (mut nodes, mut pending) = (Vec::new(), vec![(size, 0, 1)]);
        // `odds` in 8 are those of an abstraction.
        while let Some((size, depth, odds)) = pending.pop() {
            let variables = depth + usize::from(self.is_open);
            let least = if variables == 0 { 2 } else { 1 };
            if size == 1 {
                nodes.push(Node::Var(depth - dice.roll(variables)));
            } else if size <= 2 * least || dice.roll(8) < odds {
                nodes.push(Node::Abs);
                pending.push((size - 1, depth + 1, 2));
            } else {
                let left = least + dice.roll(size - 2 * least);
                nodes.push(Node::App);
                pending.extend([(size - 1 - left, depth, 4), (left, depth, 5)]);
            }
        }
        Candidate(nodes)
    }

    pub fn build(&self, term: &Candidate) -> Term {
        term.build(&self.names)
    }
}
