//! Jobs and the approximant as ESC terms.

use super::approximant::{Piece, Rest};
use super::garbage::Garbage;
use super::rules::{Change, EscMachine, Job};
use crate::machine::Detail;
use crate::machine::store::{Closure, Lens, Live, Met, Ref, SKETCHED, Style, Target};
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::translate::{Outer, unshared, with_lambda_names};
use crate::syntax::{Hole, Shape, Term};
use crate::text::Role;

#[derive(Clone, Copy)]
pub(super) enum At {
    Closure(Lens),
    /// The job at this height of the pool.
    Job(u32),
    /// Inside a job's `L⟨v⟩`, with the continuations between these heights still to append.
    List {
        lens: Lens,
        base: u32,
        top: u32,
    },
    /// The approximant from this piece on, and whether it holds the top job's hole.
    Piece(u32, bool),
    /// The hole of the job at this height.
    Hole(u32),
    Window(u32),
}

pub(super) struct Drawing<'a> {
    pub machine: &'a EscMachine,
    pub extent: Extent,
    /// Whether the jobs stand in their holes.
    pub plugged: bool,
    pub style: Style<'a>,
    pub garbage: Garbage<'a>,
}

impl Drawing<'_> {
    pub fn term(&self, root: At) -> Option<Term> {
        build::grow(self.machine.scopes.code.term.names(), root, self.extent, |at| self.part(at))
    }

    /// The approximant, or as much of it as the extent allows around the top job's hole, or
    /// around the cut that is collected next.
    pub fn approximant(&self) -> Option<Term> {
        let pieces = &self.machine.approximant;
        let parent = |&index: &u32| self.garbage.parent(pieces, index);
        let hole = (!self.machine.done).then_some(pieces.len());
        let centre = hole.or(self.machine.next_collected());
        let mut above = std::iter::successors(centre, parent);
        match self.extent {
            Extent::Sketch(budget) if centre.is_some() => {
                match (above.nth(budget / 3), above.next()) {
                    (Some(top), Some(_)) => self.term(At::Window(top)),
                    _ => self.term(At::Piece(0, true)),
                }
            }
            _ => self.term(At::Piece(0, false)),
        }
    }

    pub fn part(&self, at: At) -> Part<At> {
        let machine = self.machine;
        match at {
            At::Closure(lens) => {
                self.style.part(&machine.scopes, lens, |x| machine.name(x)).map(At::Closure)
            }
            At::Job(height) => self.job(height),
            At::List { lens, base, top } => self.list(lens, base, top),
            At::Piece(index, on_path) => {
                self.piece(self.garbage.shown_from(&machine.approximant, index), on_path)
            }
            At::Hole(height) if self.plugged => self.job(height),
            At::Hole(_) if !machine.is_strong => Part::hole(Hole::Unsettled),
            At::Hole(height) => {
                let part = Part::hole(Hole::Named(machine.job_at(height).hole));
                if height + 1 == machine.jobs() { part.marked(Role::Focus) } else { part }
            }
            At::Window(index) => Part::from(Shape::Window(At::Piece(index, true))).leading(0),
        }
    }

    pub fn closure(&self, closure: Closure) -> At {
        At::Closure(self.machine.scopes.lens(closure))
    }

    fn name(&self, x: Ref) -> Var {
        self.style.named(x, self.machine.name(x))
    }

    fn job(&self, height: u32) -> Part<At> {
        let machine = self.machine;
        let Job { code, change, base, .. } = machine.job_at(height);
        let on_top = height + 1 == machine.jobs();
        let top = if on_top {
            machine.continuations.len() as u32
        } else {
            machine.job_at(height + 1).base
        };
        let lens = machine.scopes.lens(code);
        let part: Part<At> = match (change, machine.scopes.code[code.node]) {
            (Change::Applied(v), Shape::Abs(y, t)) => Shape::Cut(
                self.closure(v),
                machine.scopes.own(code, y),
                At::List { lens: lens.at(t), base, top },
            )
            .into(),
            (Change::Renamed(y), _) => self.list(lens, base, top).shape.using(self.name(y)).into(),
            _ if self.style.lambda.is_some() || !on_top => self.list(lens, base, top),
            // The next transition works on this constructor, so it is not folded.
            _ => self.list(lens, base, top).shape.into(),
        };
        if on_top { part.marked(Role::Binder) } else { part }
    }

    fn list(&self, lens: Lens, base: u32, top: u32) -> Part<At> {
        let (scopes, part) = (&self.machine.scopes, self.part(At::Closure(lens)));
        if !scopes.code.term.is_value(lens.node()) {
            let last = part.shape.children().count() - 1;
            let child = |i: usize, at: At| match at {
                At::Closure(lens) if i == last => At::List { lens, base, top },
                _ => at,
            };
            // In ESC a name would fold the whole list, and hide what is appended to it.
            let folded = part.folded.filter(|_| self.style.lambda.is_some() || top == base);
            return Part { folded, ..part.shape.map(child).into() };
        }
        let next = (top > base).then(|| self.machine.continuations.get(top as usize - 1));
        match next.and_then(|next| Some((next, scopes.code[next.node].scope()?))) {
            Some((next, (x, t))) => {
                let rest = At::List { lens: scopes.lens(next).at(t), base, top: top - 1 };
                Shape::Cut(At::Closure(lens), scopes.own(next, x), rest).into()
            }
            None => part,
        }
    }

    fn piece(&self, index: u32, on_path: bool) -> Part<At> {
        let machine = self.machine;
        if index == machine.approximant.len() {
            return self.part(At::Hole(machine.waiting.len() as u32));
        }
        let next = At::Piece(index + 1, on_path);
        let (shape, lead) = match machine.approximant.get(index) {
            Piece::Cut { x, v } => (Shape::Cut(self.closure(v), x, next), 1),
            Piece::Subtraction { m, x, rest: Rest::Job(height) } => {
                (Shape::Subtraction(self.name(m), next, x, At::Hole(height)), 0)
            }
            Piece::Subtraction { m, x, rest: Rest::From(rest) } => (
                Shape::Subtraction(
                    self.name(m),
                    At::Piece(index + 1, false),
                    x,
                    At::Piece(rest, on_path),
                ),
                1,
            ),
            Piece::Dereliction { e, x } => (Shape::Dereliction(self.name(e), x, next), 0),
            Piece::Abs { x } => (Shape::Abs(x, next), 0),
            Piece::Bang => (Shape::Bang(next), 0),
            Piece::Var { x, .. } => (Shape::Var(self.name(x)), 0),
        };
        let is_unused = matches!((shape, self.garbage), (Shape::Cut(..), Garbage::Dimmed(live)) if live.is_dead(index));
        let is_next = machine.next_collected() == Some(index);
        Part {
            lead: on_path.then_some(lead),
            role: is_next.then_some(Role::Binder).or(is_unused.then_some(Role::Faint)),
            ..shape.into()
        }
    }
}

impl EscMachine {
    pub(super) fn drawing(&self, extent: Extent, plugged: bool) -> Drawing<'_> {
        Drawing { machine: self, extent, plugged, style: Style::default(), garbage: Garbage::Shown }
    }

    /// A job or a closure, as `detail` asks.
    pub(super) fn sketch(&self, root: At, detail: Detail) -> Term {
        if detail.lambda {
            return self.lambda(root, detail.budget, detail.fold, false);
        }
        let style = Style { fold: detail.fold, lambda: None };
        let drawing = Drawing { style, ..self.drawing(Extent::Sketch(detail.budget), false) };
        drawing.term(root).expect(SKETCHED)
    }

    /// The λ-term that `root` stands for.
    pub(super) fn lambda(&self, root: At, budget: usize, fold: bool, plugged: bool) -> Term {
        // A cut is looked up where it is used, so the approximant is walked without any.
        let (met, none) = (Met::default(), Live::new(0, 0));
        let drawing = Drawing {
            style: Style { fold, lambda: Some(&met) },
            garbage: Garbage::Hidden(&none),
            ..self.drawing(Extent::Sketch(budget), plugged)
        };
        let outer = |x: Var| {
            let index = met.borrow().get(&x)?.entry()?;
            let value = self.cut_value(index).map(|v| Outer::Value(drawing.closure(v)));
            value.or(Some(Outer::Binder(At::Piece(index, false))))
        };
        let term = unshared(&self.scopes.code, root, budget, |at| drawing.part(at), outer);
        if self.is_translated() { with_lambda_names(term) } else { term }
    }

    pub(super) fn is_translated(&self) -> bool {
        self.scopes.code.source.is_some()
    }

    pub(super) fn job_at(&self, height: u32) -> Job {
        if (height as usize) < self.waiting.len() {
            self.waiting.get(height as usize)
        } else {
            self.job
        }
    }

    pub(super) fn name(&self, x: Ref) -> Var {
        match x.target() {
            Target::Free(x) => x.into(),
            Target::Entry(index) | Target::Bound(index) => self.binder(index),
        }
    }

    /// The variable that a piece binds.
    pub(super) fn binder(&self, index: u32) -> Var {
        match self.approximant.get(index) {
            Piece::Cut { x, .. }
            | Piece::Subtraction { x, .. }
            | Piece::Dereliction { x, .. }
            | Piece::Abs { x } => x,
            Piece::Bang | Piece::Var { .. } => crate::syntax::VarId::default().into(),
        }
    }
}
