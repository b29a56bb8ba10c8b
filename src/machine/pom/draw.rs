//! The parts of a state as positive terms, and what the state means.

use super::rules::{Move, Pom};
use crate::calculus::{Step, positive};
use crate::machine::store::{Closure, Lens, Live, Met, Ref, SKETCHED, Style, Target};
use crate::machine::{Bound, Counts, Detail, Machine, Meaning};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::translate::{Outer, unshared};
use crate::syntax::{Code, Hole, Shape, Term, VarId};
use crate::text::Role;

#[derive(Clone, Copy)]
pub(super) enum At {
    /// A place in a slice's term, with the variable that fills its hole.
    Plain(Lens, Option<(VarId, Var)>),
    /// A place on the way to a head variable, where this many slices remain to be merged.
    Merged(Lens, Option<(VarId, Var)>, u32),
    /// The active code with this many slices merged into it.
    Active(u32),
    ActiveBite,
    /// `t[x←·]`
    Slice(Lens),
    /// What lies inside the n-th entry of those that are drawn.
    Entries(u32),
    Window(u32),
    Hole(Hole),
}

pub(super) struct Drawing<'a> {
    pub pom: &'a Pom,
    pub extent: Extent,
    /// The entries to draw, if not all.
    pub only: Option<&'a [u32]>,
    /// What stands inside the entries.
    pub centre: At,
    pub style: Style<'a>,
    /// Tells which entries to dim.
    pub live: Option<&'a Live>,
}

impl Drawing<'_> {
    pub fn term(&self, root: At) -> Option<Term> {
        build::grow(self.pom.scopes.code.term.names(), root, self.extent, |at| self.part(at))
    }

    /// The centre inside the environment, or inside as much of it as the extent allows.
    pub fn state(&self) -> Option<Term> {
        match self.extent {
            Extent::Sketch(budget) if self.pom.environment.len() > budget / 3 => {
                self.term(At::Window((self.pom.environment.len() - budget / 3) as u32))
            }
            _ => self.term(At::Entries(0)),
        }
    }

    fn part(&self, at: At) -> Part<At> {
        let (pom, scopes) = (self.pom, &self.pom.scopes);
        match at {
            At::Plain(lens, hole) => self.plain(lens, hole).map(|lens| At::Plain(lens, hole)),
            At::Merged(lens, hole, slices) => self.merged(lens, hole, slices),
            At::Active(slices) => match self.merged(scopes.lens(pom.active), None, slices) {
                part @ Part { shape: Shape::Sub(t, x, _), .. }
                    if scopes.code.size(pom.active.node) > 1 =>
                {
                    Part { shape: Shape::Sub(t, x, At::ActiveBite), ..part }.leading(1)
                }
                part => part,
            },
            At::ActiveBite => {
                let mut part = self.part(At::Plain(scopes.lens(pom.bite(pom.active)), None));
                if let (Some(a), Shape::App(_, z)) = (pom.copied, part.shape) {
                    part.shape = Shape::App(At::Plain(scopes.lens(a), None), z);
                }
                part.marked(Role::Focus)
            }
            At::Slice(lens) => {
                let shape = self.plain(lens, None).shape;
                shape
                    .map(
                        |i, lens| {
                            if i == 0 { At::Plain(lens, None) } else { At::Hole(Hole::Slice) }
                        },
                    )
                    .into()
            }
            At::Entries(n) => {
                let all = ((n as usize) < pom.environment.len()).then_some(n);
                let Some(index) = self.only.map_or(all, |only| only.get(n as usize).copied())
                else {
                    return self.part(self.centre);
                };
                let bite = At::Plain(pom.content(index), None);
                let x = pom.name(Ref::to(Target::Entry(index)));
                let role = self.live.filter(|live| live.is_dead(index)).map(|_| Role::Faint);
                Part { role, ..Shape::Sub(At::Entries(n + 1), x, bite).into() }.leading(0)
            }
            At::Window(n) => Part::from(Shape::Window(At::Entries(n))).leading(0),
            At::Hole(hole) => Part::hole(hole),
        }
    }

    fn plain(&self, lens: Lens, hole: Option<(VarId, Var)>) -> Part<Lens> {
        match (hole, self.pom.scopes.code[lens.node()]) {
            (Some((x, z)), Shape::Var(y)) if x == y => Shape::Var(z).into(),
            _ => self.style.part(&self.pom.scopes, lens, |x| self.pom.name(x)),
        }
    }

    /// `O⟨t{x←z}⟩`, from `O⟨z⟩` and the slice `t[x←·]`.
    fn merged(&self, mut lens: Lens, mut hole: Option<(VarId, Var)>, mut slices: u32) -> Part<At> {
        let scopes = &self.pom.scopes;
        let give_up = match self.extent {
            Extent::Sketch(budget) => slices.checked_sub(budget as u32),
            Extent::Whole(_) => None,
        };
        loop {
            let part = self.plain(lens, hole);
            let (Shape::Var(z), Some(below)) = (part.shape, slices.checked_sub(1)) else {
                let child = |i: usize, lens: Lens| {
                    if i == 0 { At::Merged(lens, hole, slices) } else { At::Plain(lens, hole) }
                };
                return part.shape.map(child).into();
            };
            let slice = self.pom.slices.get(below as usize);
            match scopes.code[slice.node].scope() {
                Some((x, t)) if Some(slices) != give_up => {
                    (lens, hole, slices) = (scopes.lens(slice).at(t), Some((x, z)), below);
                }
                _ => return Part::hole(Hole::Elided),
            }
        }
    }
}

impl Pom {
    pub(super) fn drawing(&self, extent: Extent) -> Drawing<'_> {
        let (centre, style) = (At::Active(self.slices.len() as u32), Style::default());
        Drawing { pom: self, extent, only: None, centre, style, live: None }
    }

    pub(super) fn folding(&self, extent: Extent, fold: bool) -> Drawing<'_> {
        Drawing { style: Style { fold, lambda: None }, ..self.drawing(extent) }
    }

    /// A part of the state, as `detail` asks.
    pub(super) fn sketch(&self, root: At, Detail { budget, fold, lambda, .. }: Detail) -> Term {
        let met = Met::default();
        let style = Style { fold, lambda: lambda.then_some(&met) };
        let drawing = Drawing { style, ..self.drawing(Extent::Sketch(budget)) };
        if !lambda {
            return drawing.term(root).expect(SKETCHED);
        }
        let outer = |x: Var| {
            let index = met.borrow().get(&x)?.entry()?;
            Some(Outer::Value(At::Plain(self.content(index), None)))
        };
        unshared(&self.scopes.code, root, budget, |at| drawing.part(at), outer)
    }

    /// The entries from `floor` on that the code and the slices reach, by a search of at most
    /// `work` nodes.
    pub(super) fn live(&self, floor: u32, work: u64) -> Live {
        let (scopes, mut live) = (&self.scopes, Live::new(floor, work));
        let rests = self
            .slices
            .iter()
            .filter_map(|slice| Some(scopes.lens(slice).at(scopes.code[slice.node].scope()?.1)));
        let active = self.copied.into_iter().chain([self.active]).map(|t| scopes.lens(t));
        let end = self.environment.len() as u32;
        active.chain(rests).all(|lens| live.read(scopes, lens, end));
        live.follow(scopes, |index| Some(self.content(index)))
    }

    /// The b of an entry `[x←b]`.
    fn content(&self, index: u32) -> Lens {
        self.scopes.lens(self.bite(self.environment.get(index as usize)))
    }

    pub(super) fn name(&self, x: Ref) -> Var {
        let entry: Closure = match x.target() {
            Target::Entry(index) | Target::Bound(index) => self.environment.get(index as usize),
            Target::Free(x) => return x.into(),
        };
        self.scopes.own(entry, self.scopes.code[entry.node].binder().expect("an entry binds"))
    }
}

impl Meaning for Pom {
    fn code(&self) -> &Code {
        &self.scopes.code
    }

    fn measures(&self, counts: &Counts) -> Vec<Bound> {
        let source =
            if self.is_sliced { "sub-term property, Lemma 5" } else { "sub-term property, §4" };
        let (work, size) = (self.metric(super::WORK), self.scopes.code.term.size() as u64);
        vec![
            self.scopes.sub_term_bound(source),
            super::work_bound(self.is_sliced, work, counts, size),
        ]
    }

    fn read_back(&self, extent: Extent, fold: bool) -> Option<Term> {
        self.folding(extent, fold).state()
    }

    fn lambda_read_back(&self, budget: usize, fold: bool) -> Option<Term> {
        let detail = Detail { budget, fold, lambda: true, ..Detail::BRIEF };
        Some(self.sketch(At::Active(self.slices.len() as u32), detail))
    }

    fn strategy<'a>(&self, code: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a> {
        Box::new(positive::right(&code.term).into_iter())
    }

    fn answer(&self, limit: usize) -> Option<Term> {
        let Move::End { z } = self.select() else { return None };
        let bite = |index: u32| self.bite(self.environment.get(index as usize));
        let needed = self.scopes.needed(z.entry().into_iter().collect(), limit, bite)?;
        Drawing { only: Some(&needed), ..self.drawing(Extent::Whole(limit)) }.state()
    }

    fn facts(&self) -> Vec<(&'static str, serde_json::Value)> {
        vec![("work", self.metric(super::WORK).into())]
    }

    /// Lemma 4: the environment is a right context, so it holds no redex.
    fn invariants(&self, _: crate::machine::KindId) -> Result<(), String> {
        let context = Drawing {
            centre: At::Hole(Hole::Context),
            ..self.drawing(Extent::Whole(crate::calculus::MAX_SIZE))
        };
        match context.state().and_then(|context| positive::right(&context)) {
            Some(step) => {
                Err(format!("contextual read-back: the environment holds an {}-redex", step.rule))
            }
            None => Ok(()),
        }
    }
}
