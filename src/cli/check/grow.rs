//! Terms that run, for constructors of which nothing is known. A term is kept if its run has done
//! something new, and further terms are made by changing those that were kept.

use super::candidate::{Candidate, Node, Place};
use super::dice::Dice;
use super::terms::{MAX_NODES, Terms};
use crate::machine::KindId;
use rustc_hash::{FxHashMap, FxHashSet};

/// Something that a run may do.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Feature {
    /// It takes these transitions one after another. `None` is before its start.
    Sequence([Option<u8>; 4]),
    /// It takes a transition 2ⁿ times.
    Count(u8, u32),
}

/// The terms that were the first to show some feature.
#[derive(Default)]
pub(super) struct Pool {
    terms: Vec<Candidate>,
    seen: FxHashSet<Feature>,
}

impl Pool {
    /// The features of a run that no term of the pool has shown.
    pub fn new_in(&self, run: &[KindId]) -> Vec<Feature> {
        let (mut last, mut counts) = ([None; 4], FxHashMap::<u8, u32>::default());
        let features = run.iter().flat_map(|&KindId(kind)| {
            last = [last[1], last[2], last[3], Some(kind)];
            let count = counts.entry(kind).or_default();
            *count += 1;
            [Feature::Sequence(last), Feature::Count(kind, count.ilog2())]
        });
        features.filter(|feature| !self.seen.contains(feature)).collect()
    }

    pub fn offer(&mut self, term: Candidate, features: Vec<Feature>) {
        let known = self.seen.len();
        self.seen.extend(features);
        if self.seen.len() > known {
            self.terms.push(term);
        }
    }

    /// A term of the pool after a few changes, with more than `above` nodes.
    pub fn grown(&self, terms: &Terms, above: usize, dice: &mut Dice) -> Candidate {
        // Types have made terms with the native constructors, so the others get more turns here.
        // A later term has mostly had a longer run.
        let has_unknown = |term: &Candidate| term.0.iter().any(|node| node.is_unknown());
        let drawn: Vec<usize> = (0..3).map(|_| dice.roll(self.terms.len().max(1))).collect();
        let drawn: Vec<(usize, &Candidate)> =
            drawn.into_iter().filter_map(|place| Some((place, self.terms.get(place)?))).collect();
        let Some(&(_, parent)) =
            drawn.iter().max_by_key(|(place, term)| (has_unknown(term), *place))
        else {
            return terms.random(above, dice);
        };
        let (mut term, mut changes) = (parent.clone(), 1 + dice.roll(3));
        while changes > 0 || term.size() <= above {
            let changed = Change { terms, dice }.of(&term, drawn[0].1);
            if changed.size() <= MAX_NODES {
                term = changed;
            }
            changes = changes.saturating_sub(1);
        }
        term
    }
}

struct Change<'a> {
    terms: &'a Terms,
    dice: &'a mut Dice,
}

impl Change<'_> {
    /// `term`, with another in the place of one subterm. That may be a part of `other`.
    fn of(&mut self, term: &Candidate, other: &Candidate) -> Candidate {
        let places = term.places();
        let place = places[self.dice.roll(places.len())];
        let (depth, own) = (place.depth, &term.0[place.start..place.end]);
        let part = match self.dice.roll(8) {
            0 | 1 => self.small(5, depth),
            2 => {
                let (parts, stray) = (other.places(), self.leaf(depth));
                let part = other.moved(parts[self.dice.roll(parts.len())], 0, depth, stray);
                part.unwrap_or_else(|| own.to_vec())
            }
            3 => [&[Node::App], &self.small(1, depth)[..], own].concat(),
            4 => {
                let (body, argument) = self.abstracted(term, &places, place, 1);
                [&[Node::App, Node::Abs], &body[..], &argument[..]].concat()
            }
            _ => self.wrapped(term, &places, place),
        };
        term.with(place, &part)
    }

    /// A constructor that has the subterm for one of its arguments.
    fn wrapped(&mut self, term: &Candidate, places: &[Place], place: Place) -> Vec<Node> {
        let node = self.constructor();
        let (chosen, mut nodes) = (self.dice.roll(node.binders().len()), vec![node]);
        for (number, mut binders) in node.binders().enumerate() {
            if number != chosen {
                nodes.extend(self.small(2, place.depth + binders));
                continue;
            }
            // It may want a function, as `callcc` does.
            if node.is_unknown() && binders == 0 && self.dice.roll(2) == 0 {
                nodes.push(Node::Abs);
                binders = 1;
            }
            nodes.extend(self.abstracted(term, places, place, binders).0);
        }
        nodes
    }

    /// The subterm under so many new binders, with the variable of one in the place of some part
    /// of it; and that part, or another if it cannot stand outside.
    fn abstracted(
        &mut self,
        term: &Candidate,
        places: &[Place],
        place: Place,
        binders: usize,
    ) -> (Vec<Node>, Vec<Node>) {
        let (depth, inner) = (place.depth, places[place.start + self.dice.roll(place.size())]);
        let body = term.moved(place, depth, depth + binders, None);
        let mut body = body.expect("all of its binders stay around it");
        if binders > 0 {
            let x = Node::Var(depth + 1 + self.dice.roll(binders));
            body.splice(inner.start - place.start..inner.end - place.start, [x]);
        }
        (body, term.moved(inner, depth, depth, None).unwrap_or_else(|| self.small(3, depth)))
    }

    /// Any term of about `most` nodes or fewer.
    fn small(&mut self, most: usize, depth: usize) -> Vec<Node> {
        let (mut nodes, mut pending) = (Vec::new(), vec![(1 + self.dice.roll(most), depth)]);
        while let Some((size, depth)) = pending.pop() {
            let node =
                if size > 1 { self.constructor() } else { self.leaf(depth).unwrap_or(Node::Abs) };
            let sizes = self.dice.share(size - 1, node.binders().len());
            pending.extend(sizes.into_iter().zip(node.binders().map(|n| depth + n)).rev());
            nodes.push(node);
        }
        nodes
    }

    /// Mostly a variable. A closed term may have no leaf at its root.
    fn leaf(&mut self, depth: usize) -> Option<Node> {
        let leaves: Vec<Node> = self.terms.leaves(depth).collect();
        let variables = &leaves[..leaves.len() - self.terms.constants.len()];
        let is_variable = !variables.is_empty() && self.dice.roll(3) > 0;
        self.dice.pick(if is_variable { variables } else { &leaves }).copied()
    }

    fn constructor(&mut self) -> Node {
        let all = &self.terms.inner;
        let unknown: Vec<Node> = all.iter().copied().filter(|node| node.is_unknown()).collect();
        let among: &[Node] = match self.dice.roll(5) {
            0 | 1 if !unknown.is_empty() => &unknown,
            2 => &[Node::App, Node::Abs],
            _ => all,
        };
        among[self.dice.roll(among.len())]
    }
}
