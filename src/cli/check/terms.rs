//! The terms that `check` tries: all those of a size, random ones, and the smaller ones near a term.

use crate::syntax::build;
use crate::syntax::{Name, Shape, Term, VarId};

/// The largest size whose terms are counted.
pub(in crate::cli) const MAX_SIZE: u32 = 20;

/// A λ-term in preorder. Variable 0 is the free one, and no binder hides another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Candidate(Vec<Symbol>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Symbol {
    Var(u32),
    Abs(u32),
    App,
}

pub(super) struct Terms {
    /// Whether they may have the free variable.
    is_open: bool,
    /// How many there are, by size and by the binders around.
    counts: Vec<Vec<u64>>,
    names: Vec<Name>,
}

impl Terms {
    /// How many sizes random terms have, above that of the enumerated ones.
    const RANDOM_SIZES: u64 = 20;

    pub fn new(is_open: bool) -> Terms {
        let most = MAX_SIZE as usize;
        let mut counts =
            vec![Vec::new(), (0..=most as u64).map(|n| n + u64::from(is_open)).collect()];
        for size in 2..=most {
            let count = |depth: usize| {
                let pairs = |left: usize| counts[left][depth] * counts[size - 1 - left][depth];
                counts[size - 1][depth + 1] + (1..size - 1).map(pairs).sum::<u64>()
            };
            counts.push((0..=most - size).map(count).collect());
        }
        let letters = "pxyzwvu".chars().map(String::from);
        let names =
            letters.chain((1..=most + Terms::RANDOM_SIZES as usize).map(|n| format!("x{n}")));
        Terms { is_open, counts, names: names.map(Name::new).collect() }
    }

    pub fn count(&self, size: u32) -> u64 {
        self.counts[size as usize][0]
    }

    /// Term number `rank` of those that `count` counts.
    pub fn nth(&self, size: u32, rank: u64) -> Candidate {
        let (mut symbols, mut pending) = (Vec::new(), vec![(size as usize, 0, rank)]);
        while let Some((size, depth, mut rank)) = pending.pop() {
            if size == 1 {
                symbols.push(Symbol::Var(depth as u32 - rank as u32));
                continue;
            }
            let split = (1..size - 1).find(|&left| {
                let pairs = self.counts[left][depth] * self.counts[size - 1 - left][depth];
                rank.checked_sub(pairs).map(|rest| rank = rest).is_none()
            });
            if let Some(left) = split {
                let (right, each) = (size - 1 - left, self.counts[left][depth]);
                symbols.push(Symbol::App);
                pending.extend([(right, depth, rank / each), (left, depth, rank % each)]);
            } else {
                symbols.push(Symbol::Abs(depth as u32 + 1));
                pending.push((size - 1, depth + 1, rank));
            }
        }
        Candidate(symbols)
    }

    /// A term of more than `above` nodes. Most functions are abstractions, so that it has a run.
    pub fn random(&self, above: u32, seed: u64) -> Candidate {
        let mut dice = Dice(seed);
        let size = u64::from(above) + 1 + dice.roll(Terms::RANDOM_SIZES);
        let (mut symbols, mut pending) = (Vec::new(), vec![(size, 0, 1)]);
        // `odds` in 8 are those of an abstraction.
        while let Some((size, depth, odds)) = pending.pop() {
            let variables = depth + u64::from(self.is_open);
            let least = if variables == 0 { 2 } else { 1 };
            if size == 1 {
                symbols.push(Symbol::Var((depth - dice.roll(variables)) as u32));
            } else if size <= 2 * least || dice.roll(8) < odds {
                symbols.push(Symbol::Abs(depth as u32 + 1));
                pending.push((size - 1, depth + 1, 2));
            } else {
                let left = least + dice.roll(size - 2 * least);
                symbols.push(Symbol::App);
                pending.extend([(size - 1 - left, depth, 4), (left, depth, 5)]);
            }
        }
        Candidate(symbols)
    }

    /// The terms in which a subterm has given way to a part of it or to a variable, smallest first.
    pub fn smaller(&self, term: &Candidate) -> Vec<Candidate> {
        let (symbols, ends, mut found) = (&term.0, term.ends(), Vec::new());
        for (at, &end) in ends.iter().enumerate().filter(|&(at, &end)| end > at + 1) {
            let with =
                |part: &[Symbol]| Candidate([&symbols[..at], part, &symbols[end..]].concat());
            found.extend((at + 1..end).map(|inner| with(&symbols[inner..ends[inner]])));
            found.extend((0..self.names.len() as u32).map(|x| with(&[Symbol::Var(x)])));
        }
        found.retain(|term| term.free().all(|x| x == 0 && self.is_open));
        found.sort_by_key(Candidate::size);
        found.dedup();
        found
    }

    pub fn build(&self, term: &Candidate) -> Term {
        let ends = term.ends();
        build::whole(&self.names, 0, |at: usize| {
            let shape = match term.0[at] {
                Symbol::Var(x) => Shape::Var(VarId(x).into()),
                Symbol::Abs(x) => Shape::Abs(VarId(x).into(), at + 1),
                Symbol::App => Shape::App(at + 1, ends[at + 1]),
            };
            build::Part { origin: Some(crate::syntax::NodeId(at as u32)), ..shape.into() }
        })
    }
}

impl Candidate {
    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn is_open(&self) -> bool {
        self.0.contains(&Symbol::Var(0))
    }

    /// Where the subterm at each place ends.
    fn ends(&self) -> Vec<usize> {
        let mut ends = vec![0; self.size()];
        for (at, symbol) in self.0.iter().enumerate().rev() {
            ends[at] = match symbol {
                Symbol::Var(_) => at + 1,
                Symbol::Abs(_) => ends[at + 1],
                Symbol::App => ends[ends[at + 1]],
            };
        }
        ends
    }

    fn free(&self) -> impl Iterator<Item = u32> {
        let ends = self.ends();
        self.0.iter().enumerate().filter_map(move |(at, &symbol)| {
            let Symbol::Var(x) = symbol else { return None };
            let binds = |outer: usize| self.0[outer] == Symbol::Abs(x) && ends[outer] > at;
            (!(0..at).any(binds)).then_some(x)
        })
    }
}

/// SplitMix64, so that a seed gives the same term in every release.
struct Dice(u64);

impl Dice {
    fn roll(&mut self, sides: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) % sides
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn every_term_of_a_size_comes_once() {
        let closed = Terms::new(false);
        let counts: Vec<u64> = (1..=10).map(|size| closed.count(size)).collect();
        assert_eq!(counts, [0, 1, 2, 4, 13, 42, 139, 506, 1915, 7558]);
        for terms in [closed, Terms::new(true)] {
            let all: HashSet<_> = (0..terms.count(8)).map(|rank| terms.nth(8, rank)).collect();
            assert_eq!(all.len() as u64, terms.count(8));
            assert!(all.iter().all(|term| terms.build(term).size() == 8));
            assert!(all.iter().flat_map(Candidate::free).all(|x| x == 0 && terms.is_open));
        }
    }

    #[test]
    fn random_and_shrunk_terms_stay_closed_and_read_back_as_printed() {
        let terms = Terms::new(false);
        for (above, seed) in (0..60).map(|seed| ([1, 10, MAX_SIZE][seed as usize % 3], seed)) {
            let term = terms.random(above, seed);
            assert!(term.size() > above as usize && term.free().next().is_none());
            for near in terms.smaller(&term).iter().take(3).chain([&term]) {
                let built = terms.build(near);
                assert!(built.to_string().parse::<Term>().unwrap() == built, "{built}");
            }
        }
    }
}
