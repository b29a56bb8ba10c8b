//! The twelve transitions, and their reversal. `select` holds the conditions of the table, and
//! `fire` its effects.

use super::state::{Above, Below, Head, Iam, Mark};
use super::{APPROXIMANT, CODE, CONTEXT, DEPTH, Rule, TAPE};
use crate::machine::Metric::{Length, Size};
use crate::machine::{
    Branching, End, Footprint, Improving, Interpreted, KindId, Machine, Metric, Outcome, Pace,
    ProofNet, Reversible, Testable,
};
use crate::syntax::{NodeId, Term};

/// A transition, with the position that it takes the token to.
#[derive(Clone, Copy)]
struct Move {
    rule: Rule,
    to: NodeId,
}

impl Iam {
    #[inline(always)]
    fn select(&self) -> Option<Move> {
        let (rule, to) = if self.token.down {
            match self.site().below {
                Below::App { t } => (Rule::Dot1, t),
                Below::Abs { t } => match self.tape.last() {
                    Some(l) if !l.is_dot() => (Rule::Bt2, l.occurrence()?),
                    None if !self.may_deepen() => return None,
                    Some(_) | None => (Rule::Dot2, t),
                },
                Below::Bound { binder, .. } => (Rule::Var, binder),
                Below::Sub { t } => (Rule::Es, t),
                Below::Shared { u, .. } => (Rule::Var2, u),
                Below::Free => return None,
            }
        } else {
            match self.site().above {
                Above::Function { app, .. } if self.tape.last()?.is_dot() => (Rule::Dot3, app),
                Above::Function { u, .. } => (Rule::Arg, u),
                Above::Body { abs } => (Rule::Dot4, abs),
                Above::Argument { t } => (Rule::Bt1, t),
                Above::Scope { sub } => (Rule::Es2, sub),
                Above::Content => (Rule::Var3, self.logs.split(self.token.log).0.occurrence()?),
                Above::Root => return None,
            }
        };
        Some(Move { rule, to })
    }

    #[inline(always)]
    fn fire(&mut self, Move { rule, to }: Move) -> Option<Rule> {
        let (at, log, level) = (self.token.at, self.token.log, self.site().level);
        match rule {
            Rule::Dot1 | Rule::Dot4 => self.push(Mark::DOT),
            Rule::Dot2 | Rule::Dot3 => {
                if self.pop().is_none() {
                    self.deepen();
                }
            }
            Rule::Var => {
                self.push(Mark::position(at, log));
                self.token.log = self.logs.tail(log, level, self.binder_level(at));
            }
            Rule::Bt2 => self.token.log = self.pop()?.log,
            Rule::Arg => {
                let l = self.pop()?;
                self.push_log(l, log, level);
                self.token.size += 1;
            }
            Rule::Bt1 => {
                let (l, rest) = self.logs.split(log);
                self.tape.push(l);
                self.token.marks += 1;
                self.token.log = rest;
            }
            Rule::Es | Rule::Es2 => {}
            Rule::Var2 => {
                let outer_level = self.binder_level(at);
                let outer = self.logs.tail(log, level, outer_level);
                self.push_log(Mark::position(at, log), outer, outer_level);
                self.token.size += 1;
            }
            Rule::Var3 => {
                self.token.log = self.logs.split(log).0.log;
                self.token.size -= 1;
            }
            Rule::Probe => unreachable!("a probe is a branch, and no rule of the table"),
        }
        self.token.at = to;
        self.token.down ^= matches!(rule, Rule::Var | Rule::Bt2 | Rule::Arg | Rule::Bt1);
        Some(rule)
    }

    /// The rule that `step` would take.
    pub(super) fn coming(&self) -> Option<Rule> {
        match self.select() {
            _ if self.is_exhausted() => None,
            Some(chosen) => Some(chosen.rule),
            None => (self.options.full && self.has_open_argument()).then_some(Rule::Probe),
        }
    }

    /// Pays the • of a •₂ from the depth of the run, where the tape is empty.
    #[cold]
    fn deepen(&mut self) {
        self.heads.push(Head { abstraction: self.token.at, step: self.clock + 1 });
    }

    /// Flips the direction, takes one transition, and flips again.
    #[inline(always)]
    pub(super) fn undo(&mut self) -> Option<Rule> {
        if self.clock == self.tree.started {
            return self.undo_probe();
        }
        self.clock -= 1;
        if self.tape.is_empty()
            && let Some(head) = self.heads.last().filter(|head| head.step > self.clock)
        {
            self.heads.pop();
            (self.token.at, self.token.down) = (head.abstraction, true);
            return Some(Rule::Dot2);
        }
        self.token.down ^= true;
        let mirror = self.fire(self.select()?)?;
        self.token.down ^= true;
        Some(match mirror {
            Rule::Dot1 => Rule::Dot3,
            Rule::Dot3 => Rule::Dot1,
            Rule::Dot2 => Rule::Dot4,
            Rule::Dot4 => Rule::Dot2,
            Rule::Var => Rule::Bt2,
            Rule::Bt2 => Rule::Var,
            Rule::Arg => Rule::Bt1,
            Rule::Bt1 => Rule::Arg,
            Rule::Es => Rule::Es2,
            Rule::Es2 => Rule::Es,
            Rule::Var2 => Rule::Var3,
            Rule::Var3 => Rule::Var2,
            Rule::Probe => Rule::Probe,
        })
    }

    #[inline]
    pub(super) fn push(&mut self, mark: Mark) {
        self.tape.push(mark);
        self.token.marks += u32::from(!mark.is_dot());
        self.token.size += 1;
    }

    #[inline]
    fn pop(&mut self) -> Option<Mark> {
        let mark = self.tape.pop()?;
        self.token.marks -= u32::from(!mark.is_dot());
        self.token.size -= 1;
        Some(mark)
    }
}

impl Machine for Iam {
    #[inline(always)]
    fn step(&mut self) -> Option<KindId> {
        if self.is_exhausted() {
            return None;
        }
        match self.select() {
            Some(chosen) => {
                let rule = self.fire(chosen)?;
                self.clock += 1;
                Some(rule.id())
            }
            None if self.options.full => self.branch(None),
            None => None,
        }
    }

    fn end(&self) -> Option<End> {
        self.coming().is_none().then_some(End::Final)
    }

    #[inline(always)]
    fn metric(&self, metric: Metric) -> u64 {
        match metric {
            Length(CODE) => self.code.size(self.token.at),
            Length(CONTEXT) => self.code.size(Term::ROOT) - self.code.size(self.token.at),
            Length(TAPE) => self.spare().saturating_add(self.tape.len() as u64),
            Length(APPROXIMANT) => (self.heads.len() + self.tree.len() - 1) as u64,
            Size => self.spare().saturating_add(self.token.size),
            DEPTH => self.depth(),
            _ => self.site().level.into(),
        }
    }

    fn pace(&self, metric: Metric) -> Pace {
        match metric {
            Length(CODE) | Length(CONTEXT) => {
                Pace { most: self.code.size(Term::ROOT), ..Pace::ANY }
            }
            // A probe cuts the tape back, and starts on another node's abstractions.
            Length(TAPE) | Length(APPROXIMANT) | Size | DEPTH if self.options.full => Pace::ANY,
            Length(TAPE) | Length(APPROXIMANT) | Size | DEPTH => Pace::UNIT,
            _ => Pace { most: self.deepest.into(), ..Pace::ANY },
        }
    }

    #[inline]
    fn focus(&self) -> Option<NodeId> {
        Some(self.token.at)
    }

    fn footprint(&self) -> Footprint {
        self.tape.footprint()
            + self.logs.footprint()
            + self.heads.footprint()
            + self.tree.footprint()
    }

    fn reversible(&mut self) -> Option<&mut dyn Reversible> {
        Some(self)
    }

    fn branching(&mut self) -> Option<&mut dyn Branching> {
        Some(self)
    }

    fn testable(&mut self) -> Option<&mut dyn Testable> {
        Some(self)
    }

    fn outcome(&self) -> Option<&dyn Outcome> {
        Some(self)
    }

    fn improving(&self) -> Option<&dyn Improving> {
        Some(self)
    }

    fn interpreted(&self) -> Option<&dyn Interpreted> {
        Some(self)
    }

    fn proof_net(&self) -> Option<&dyn ProofNet> {
        Some(self)
    }
}

impl Reversible for Iam {
    #[inline(always)]
    fn back(&mut self) -> Option<KindId> {
        self.undo().map(Rule::id)
    }
}
