//! Jobs, and the transitions: `select` holds the conditions of the table, and `fire` its effects.

use super::approximant::{Approximant, Piece, Rest};
use super::collection::Collection;
use super::{APPROXIMANT, CODE, LIST, PASSED, Rule, WORK};
use crate::machine::Metric::Length;
use crate::machine::store::{Closure, MAX_PLACES, Ref, Scopes, Stack, Target, next_reclaim};
use crate::machine::{
    Auxiliary, End, Environment, Footprint, KindId, Machine, Metric, Options, PaneId,
};
use crate::syntax::translate::to_esc;
use crate::syntax::{Input, Lang, NodeId, Shape, Term, VarId, declared_shape, drawn_shape};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct EscMachine {
    /// SESAME, or else the BAM.
    pub(super) is_strong: bool,
    pub(super) scopes: Scopes,
    pub(super) approximant: Approximant,
    /// The top job; meaningless once `done`.
    pub(super) job: Job,
    pub(super) waiting: Stack<Job>,
    /// `L⟨[v→x]t⟩` is the term `L⟨v⟩` over the closure of `[e?x]t` or `[m▷u,x]t` on this stack.
    /// So neither ⊸ nor ! has to walk L.
    pub(super) continuations: Stack<Closure>,
    pub(super) done: bool,
    /// Only between `enter` and `leave`.
    pub(super) collection: Option<Box<Collection>>,
    pub(super) input: Lang,
    holes: u32,
    work: u64,
    /// What ⊸ costs on each abstraction of the code.
    left_rules: Arc<[u32]>,
    pub(super) reclaim_at: usize,
    /// The cuts that had been consumed when it last reclaimed, and the entries visited for that, ever.
    pub(super) reclaimed: usize,
    pub(super) reclaiming: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Job {
    pub code: Closure,
    pub change: Change,
    /// Its continuations are those from this height up to the next job's.
    pub base: u32,
    /// The nodes that they add to its term.
    pub appended: u64,
    pub hole: u32,
    /// The subtraction that it is the rest of.
    pub follows: u32,
}

/// What the last transition did to the first constructor of a job's code.
#[derive(Clone, Copy)]
pub(super) enum Change {
    None,
    /// It uses this variable instead.
    Renamed(Ref),
    /// `λy.t` has become `[v→y]t`.
    Applied(Closure),
}

/// A transition with the parts of the state that it works on.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// `[v→x]t`, where `binder` binds x in t, and is a continuation if `resumed`.
    Sea1 {
        v: Closure,
        binder: Closure,
        x: VarId,
        t: NodeId,
        resumed: bool,
    },
    Sea2 {
        m: Ref,
        v: NodeId,
        x: VarId,
        t: NodeId,
    },
    Sea3 {
        e: Ref,
        x: VarId,
        t: NodeId,
    },
    Sea4 {
        x: VarId,
        t: NodeId,
    },
    Sea5 {
        t: NodeId,
    },
    Sea6 {
        x: Ref,
    },
    Axm1 {
        cut: u32,
        v: Closure,
    },
    Axm2 {
        cut: u32,
        n: Ref,
    },
    Lolli {
        cut: u32,
        function: Closure,
        v: NodeId,
        t: NodeId,
    },
    Axe1 {
        cut: u32,
        v: Closure,
    },
    Axe2 {
        cut: u32,
        f: Ref,
    },
    Bang {
        cut: u32,
        s: Closure,
        t: NodeId,
    },
    Clash {
        v: Closure,
        binder: Closure,
        x: VarId,
    },
    Stuck {
        x: Ref,
    },
    End,
}

impl EscMachine {
    #[inline(always)]
    pub(super) fn select(&self) -> Move {
        let (code, Job { code: here, change, base, .. }) = (&*self.scopes.code, self.job);
        let no_cut = |x: Ref, search: Move| if self.is_strong { search } else { Move::Stuck { x } };
        if self.done {
            return Move::End;
        }
        if let Change::Applied(v) = change {
            return self.cut(v, here, false);
        }
        match code[here.node] {
            Shape::Cut(v, ..) => self.cut(here.at(v), here, false),
            Shape::Subtraction(m, v, x, t) => match self.meet(m) {
                Err(m) => no_cut(m, Move::Sea2 { m, v, x, t }),
                Ok((cut, value)) => match code[value.node] {
                    Shape::Var(n) => Move::Axm2 { cut, n: self.scopes.lookup(value, n) },
                    _ => Move::Lolli { cut, function: value, v, t },
                },
            },
            Shape::Dereliction(e, x, t) => match self.meet(e) {
                Err(e) => no_cut(e, Move::Sea3 { e, x, t }),
                Ok((cut, value)) => match code[value.node] {
                    Shape::Bang(s) => Move::Bang { cut, s: value.at(s), t },
                    f => {
                        let Shape::Var(f) = f else { unreachable!("no clash is passed") };
                        Move::Axe2 { cut, f: self.scopes.lookup(value, f) }
                    }
                },
            },
            _ if self.continuations.len() > base as usize => self.cut(
                here,
                self.continuations.last().expect("there is one above the base"),
                true,
            ),
            Shape::Var(x) => match self.meet(x) {
                Err(x) => no_cut(x, Move::Sea6 { x }),
                Ok((cut, v)) if code.var(x).multiplicative => Move::Axm1 { cut, v },
                Ok((cut, v)) => Move::Axe1 { cut, v },
            },
            Shape::Abs(x, t) if self.is_strong => Move::Sea4 { x, t },
            Shape::Bang(t) if self.is_strong => Move::Sea5 { t },
            Shape::Abs(..) | Shape::Bang(_) => Move::End,
            Shape::App(..) | Shape::Sub(..) | declared_shape!() | drawn_shape!() => {
                unreachable!("the code is in ESC")
            }
        }
    }

    /// The cut on the variable that the job starts with, or else that variable.
    #[inline(always)]
    fn meet(&self, x: VarId) -> Result<(u32, Closure), Ref> {
        let x = match self.job.change {
            Change::Renamed(y) => y,
            _ => self.scopes.lookup(self.job.code, x),
        };
        self.approximant.cut_on(x).ok_or(x)
    }

    #[inline(always)]
    fn cut(&self, v: Closure, binder: Closure, resumed: bool) -> Move {
        let code = &self.scopes.code;
        let (x, t) = code[binder.node].scope().expect("a cut binds");
        let multiplicative = match code[v.node] {
            Shape::Var(y) => code.var(y).multiplicative,
            Shape::Abs(..) => true,
            Shape::Bang(_) => false,
            Shape::Cut(..) | Shape::Subtraction(..) | Shape::Dereliction(..) => {
                unreachable!("a cut holds a value")
            }
            Shape::App(..) | Shape::Sub(..) | declared_shape!() | drawn_shape!() => {
                unreachable!("the code is in ESC")
            }
        };
        match multiplicative == code.var(x).multiplicative {
            true => Move::Sea1 { v, binder, x, t, resumed },
            false => Move::Clash { v, binder, x },
        }
    }

    #[inline(always)]
    fn fire(&mut self, chosen: Move) -> Option<Rule> {
        let here = self.job.code;
        let (rule, code, change) = match chosen {
            Move::Sea1 { v, binder, x, t, resumed } => {
                if resumed {
                    self.continuations.pop();
                    self.job.appended -= self.scopes.code.size(t) + 1;
                }
                let t = self.pass(Piece::Cut { x: self.scopes.bound_by(binder, x), v }, binder, t);
                (if self.is_strong { Rule::Sea1 } else { Rule::Sea }, t, Change::None)
            }
            Move::Sea2 { m, v, x, t } => {
                let (follows, rest) =
                    (self.approximant.len(), Rest::Job(self.waiting.len() as u32));
                let t = self.pass(
                    Piece::Subtraction { m, x: self.scopes.bound_by(here, x), rest },
                    here,
                    t,
                );
                self.waiting.push(Job { code: t, change: Change::None, follows, ..self.job });
                self.holes += 1;
                self.job = Job {
                    base: self.continuations.len() as u32,
                    appended: 0,
                    hole: self.holes,
                    ..self.job
                };
                (Rule::Sea2, here.at(v), Change::None)
            }
            Move::Sea3 { e, x, t } => (
                Rule::Sea3,
                self.pass(Piece::Dereliction { e, x: self.scopes.bound_by(here, x) }, here, t),
                Change::None,
            ),
            Move::Sea4 { x, t } => (
                Rule::Sea4,
                self.pass(Piece::Abs { x: self.scopes.bound_by(here, x) }, here, t),
                Change::None,
            ),
            Move::Sea5 { t } => {
                self.approximant.push(Piece::Bang);
                (Rule::Sea5, here.at(t), Change::None)
            }
            Move::Sea6 { x } => {
                let next = self.waiting.pop();
                self.approximant.push(Piece::Var { x, closes: next.map(|job| job.follows) });
                next.inspect(|job| self.approximant.resume(job.follows));
                (self.job, self.done) = (next.unwrap_or(self.job), next.is_none());
                (Rule::Sea6, self.job.code, Change::None)
            }
            Move::Axm1 { cut, v } => {
                self.approximant.remove(cut);
                (Rule::Axm1, v, Change::None)
            }
            Move::Axm2 { cut, n } => {
                self.approximant.remove(cut);
                (Rule::Axm2, here, Change::Renamed(n))
            }
            Move::Lolli { cut, function, v, t } => {
                self.approximant.remove(cut);
                self.continue_with(t);
                self.charge(self.left_rules[function.node.index()].into());
                (Rule::Lolli, function, Change::Applied(here.at(v)))
            }
            Move::Axe1 { v, .. } => (Rule::Axe1, self.copy(v), Change::None),
            Move::Axe2 { f, .. } => (Rule::Axe2, here, Change::Renamed(f)),
            Move::Bang { s, t, .. } => {
                self.continue_with(t);
                (Rule::Bang, self.copy(s), Change::None)
            }
            Move::Clash { .. } | Move::Stuck { .. } | Move::End => return None,
        };
        (self.job.code, self.job.change) = (code, change);
        Some(rule)
    }

    /// Moves a binding constructor into the approximant, and returns the term under it.
    #[inline(always)]
    fn pass(&mut self, piece: Piece, binder: Closure, t: NodeId) -> Closure {
        let index = self.approximant.push(piece);
        self.scopes.bind_new(binder, t, Ref::to(Target::Entry(index)))
    }

    #[inline(always)]
    fn continue_with(&mut self, t: NodeId) {
        self.continuations.push(self.job.code.by_fields());
        self.job.appended += self.scopes.code.size(t) + 1;
    }

    #[inline(always)]
    fn copy(&mut self, t: Closure) -> Closure {
        self.charge(self.scopes.code.size(t.node));
        self.scopes.copy(t)
    }

    #[inline(always)]
    fn charge(&mut self, nodes: u64) {
        self.work = self.work.saturating_add(nodes);
    }

    pub(super) fn jobs(&self) -> u32 {
        self.waiting.len() as u32 + u32::from(!self.done)
    }
}

/// For each node `λy.L⟨v⟩`, the length of L, and 0 for the others.
fn left_rules(term: &Term) -> Arc<[u32]> {
    let under = |&at: &NodeId| match term[at] {
        Shape::Cut(.., t) | Shape::Subtraction(.., t) | Shape::Dereliction(.., t) => Some(t),
        _ => None,
    };
    // No two abstractions share a left rule, so this takes linear time.
    let length = |at: NodeId| match term[at] {
        Shape::Abs(_, body) => std::iter::successors(under(&body), under).count() as u32,
        _ => 0,
    };
    term.ids().map(length).collect()
}

impl EscMachine {
    pub const NODE_BYTES: usize = 448;

    pub fn sesame(input: &Input, options: Options) -> EscMachine {
        EscMachine { is_strong: true, ..EscMachine::bam(input, options) }
    }

    pub fn bam(input: &Input, _: Options) -> EscMachine {
        let code = match input.lang {
            Lang::Esc => input.variant(input.term().clone()),
            _ => input.translation(to_esc(input.term())),
        };
        EscMachine {
            is_strong: false,
            left_rules: left_rules(&code.term),
            scopes: Scopes::new(code),
            approximant: Approximant::default(),
            job: Job {
                code: Closure::ROOT,
                change: Change::None,
                base: 0,
                appended: 0,
                hole: 0,
                follows: 0,
            },
            waiting: Stack::default(),
            continuations: Stack::default(),
            done: false,
            collection: None,
            input: input.lang,
            holes: 0,
            work: 0,
            reclaim_at: next_reclaim(0, 0),
            reclaimed: 0,
            reclaiming: 0,
        }
    }
}

impl Machine for EscMachine {
    #[inline(always)]
    fn step(&mut self) -> Option<KindId> {
        if self.approximant.len() as usize >= self.reclaim_at && !self.reclaim() {
            return None;
        }
        self.fire(self.select()).map(Rule::id)
    }

    fn end(&self) -> Option<End> {
        match self.select() {
            _ if self.approximant.len() as usize >= MAX_PLACES => Some(End::TooLarge),
            Move::End if self.next_collected().is_some() => None,
            Move::End => Some(End::Final),
            Move::Clash { .. } => Some(End::Clash),
            Move::Stuck { .. } => Some(End::Stuck),
            _ => None,
        }
    }

    #[inline]
    fn metric(&self, metric: Metric) -> u64 {
        let size = |closure: Closure| self.scopes.code.size(closure.node);
        let kept = self.approximant.cuts + self.approximant.settled.len() as u64;
        match (metric, self.job.change) {
            (Length(CODE), _) if self.done => 0,
            (Length(CODE), Change::Applied(v)) => size(self.job.code) + size(v) + self.job.appended,
            (Length(CODE), _) => size(self.job.code) + self.job.appended,
            (Length(LIST), _) if self.is_strong => self.jobs().into(),
            (Length(LIST) | Length(APPROXIMANT), _) => kept,
            (Length(PASSED), _) => self.approximant.len().into(),
            (WORK, _) => self.work,
            _ => kept + u64::from(self.jobs()),
        }
    }

    #[inline]
    fn focus(&self) -> Option<NodeId> {
        self.scopes.place(self.job.code).filter(|_| !self.done)
    }

    #[inline]
    fn effort(&self) -> u64 {
        self.reclaiming
    }

    fn footprint(&self) -> Footprint {
        self.scopes.footprint()
            + self.approximant.footprint()
            + self.waiting.footprint()
            + self.continuations.footprint()
    }

    fn auxiliary(&mut self) -> Option<&mut dyn Auxiliary> {
        Some(self)
    }

    fn environment(&self, pane: PaneId) -> Option<&dyn Environment> {
        (!self.is_strong && pane == LIST).then_some(self)
    }
}
