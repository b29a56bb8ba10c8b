//! Terms in the heap: building them, taking them apart, their holes and their free variables.
//!
//! A term's cell sums up its holes and free variables, so filling a context follows the hole, and
//! a substitution passes by what is closed. A rebuilt term keeps its place in the source, but is
//! flagged, so that no definition's name stands for it.

use super::Heap;
use super::cell::{Cell, Contents, Identity, Node, Tag, Val, in_first_cell};
use super::layout::PartKind;
use rustc_hash::FxHashSet;

const NO_TERM: &str = "builds on what is no term";
const NO_VARIABLE: &str = "has no variable where it needs one";

impl Heap {
    /// For a value that is known to be a term. `compose` builds terms from terms alone, so every
    /// subterm is one.
    pub fn node(&self, term: Val) -> Node {
        let Contents::Term(node) = self.get(term).contents() else { unreachable!("it is no term") };
        node
    }

    /// For a part that is a `PartKind::Binder`.
    pub fn binder(&self, x: Val) -> Identity {
        self.get(x).as_variable().expect("a binder is a variable")
    }

    #[inline]
    pub fn int(&mut self, n: i64) -> Val {
        self.add(Cell::int(n, self.layouts().signature.has_integers))
    }

    pub fn variable(&mut self, x: Identity) -> Val {
        self.add(Cell::variable(x))
    }

    /// A term with these parts, at the place of `like`, or else what is wrong with them.
    #[inline(always)]
    pub fn build(
        &mut self,
        tag: Tag,
        parts: &[Val],
        like: Option<Val>,
    ) -> Result<Val, &'static str> {
        let cell = self.compose(tag, parts)?;
        Ok(self.add(like.map_or(cell, |old| cell.made_from(self.get(old)))))
    }

    /// The first cell of such a term. The others are added.
    #[inline(always)]
    pub fn compose(&mut self, tag: Tag, parts: &[Val]) -> Result<Cell, &'static str> {
        let mut cell = Cell::term(tag, [0; 3]);
        for (index, kind) in self.layouts().parts(tag).iter().enumerate() {
            let part = self.get(parts[index]);
            match kind {
                PartKind::Term { .. } if part.is_term() => cell = cell.including(part),
                PartKind::Term { .. } => return Err(NO_TERM),
                PartKind::Binder if part.tag() != Tag::VAR => return Err(NO_VARIABLE),
                PartKind::Binder | PartKind::Any => {}
            }
        }
        // Every cell but the last has two parts, and then the next cell.
        let (mut front, last) = parts.split_at(parts.len().saturating_sub(2) / 2 * 2);
        let field = |index: usize| last.get(index).map_or(0, |part| part.0);
        cell.fields = [field(0), field(1), field(2)];
        while let [before @ .., a, b] = front {
            let more = self.add(Cell::new(Tag::MORE, 0, cell.fields));
            (cell.fields, front) = ([a.0, b.0, more.0], before);
        }
        Ok(cell)
    }

    #[inline(always)]
    pub fn part(&self, mut term: Cell, mut index: usize) -> Val {
        let mut left = self.layouts().parts(term.tag()).len();
        while index >= in_first_cell(left) {
            (term, index, left) = (self.get(term.field(2)), index - 2, left - 2);
        }
        term.field(index)
    }

    #[inline]
    pub fn parts(&self, term: Cell) -> impl Iterator<Item = Val> {
        (0..self.layouts().parts(term.tag()).len()).map(move |index| self.part(term, index))
    }

    /// `term` with the term `new` for the subterm that is its part `index`. It keeps its place.
    #[inline]
    pub fn with_part(&mut self, term: Val, index: usize, new: Val) -> Val {
        let old = self.get(term);
        if self.part(old, index) == new {
            return term;
        }
        let mut parts = std::mem::take(&mut self.scratch.parts);
        for own in 0..self.layouts().parts(old.tag()).len() {
            parts.push(if own == index { new } else { self.part(old, own) });
        }
        let term = self.build(old.tag(), &parts, Some(term)).expect("a term replaces a term");
        parts.clear();
        self.scratch.parts = parts;
        term
    }

    /// `G⟨t⟩`, which may capture.
    pub fn fill(&mut self, context: Val, t: Val, work: &mut u64) -> Result<Val, &'static str> {
        let outermost = self.get(context);
        match outermost.holes() {
            _ if !outermost.is_term() || !self.get(t).is_term() => return Err(NO_TERM),
            0 => return Err("fills a term that has no □"),
            1 => {}
            _ => return Err("fills a term that has more than one □"),
        }
        let inwards = |outer: Val| {
            let cell = self.get(outer);
            let mut subterms = self.layouts().subterms(cell.tag()).map(|(index, _)| index);
            let index = subterms.find(|&index| self.get(self.part(cell, index)).holes() > 0)?;
            Some((index, self.part(cell, index)))
        };
        let (mut path, mut at) = (Vec::new(), context);
        while let Some((index, inner)) = inwards(at) {
            path.push((std::mem::replace(&mut at, inner), index));
        }
        *work += path.len() as u64;
        Ok(path.into_iter().rfold(t, |inner, (outer, index)| self.with_part(outer, index, inner)))
    }

    /// `x ∈ fv(t)`
    pub fn is_free(&self, x: Identity, t: Val, work: &mut u64) -> bool {
        let (mut next, mut pending, mut seen) = (Some(t), Vec::new(), FxHashSet::default());
        while let Some(at) = next.take().or_else(|| pending.pop()) {
            *work += 1;
            let cell = self.get(at);
            // A shared term may be exponentially large as a tree.
            if !cell.may_have_free(x.bit()) || cell.size() > 64 && !seen.insert(at) {
                continue;
            }
            if cell.as_variable() == Some(x) {
                return true;
            }
            for (index, mut binders) in self.layouts().subterms(cell.tag()).rev() {
                if binders.all(|binder| self.binder(self.part(cell, binder)) != x) {
                    pending.extend(next.replace(self.part(cell, index)));
                }
            }
        }
        false
    }

    /// Walks `t` from left to right, past what is known to be closed. It gives an item for each
    /// subterm, so that a caller can bound the walk: the variable, if that is a free one.
    pub fn free_occurrences(&self, t: Val) -> impl Iterator<Item = Option<Identity>> {
        // Each subterm to come, with the term that it is in, that one's binders over it, and how
        // many of `bound` are over that one.
        let (mut pending, mut bound) = (vec![(t, self.get(t), 0..0, 0)], Vec::new());
        std::iter::from_fn(move || {
            let (at, outer, binders, depth) = pending.pop()?;
            bound.truncate(depth);
            bound.extend(binders.map(|binder| self.binder(self.part(outer, binder))));
            let cell = self.get(at);
            if !cell.is_known_closed() {
                for (index, binders) in self.layouts().subterms(cell.tag()).rev() {
                    pending.push((self.part(cell, index), cell, binders, bound.len()));
                }
            }
            Some(cell.as_variable().filter(|x| bound.iter().rev().all(|y| y != x)))
        })
    }
}

#[cfg(test)]
mod tests;
