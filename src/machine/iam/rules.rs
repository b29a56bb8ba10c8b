//! The twelve transitions, and their reversal.

use super::state::{Above, Below, Head, Iam, Mark};
use super::{APPROXIMANT, CODE, CONTEXT, DEPTH, Rule, TAPE, spec};
use crate::machine::Metric::{Length, Size};
use crate::machine::{
    Branching, Compiled, End, Footprint, KindId, Machine, Metric, Options, Outcome, Pace,
    Reversible, Spec, Testable,
};
use crate::syntax::{Input, NodeId, Term};

impl Iam {
    #[inline(always)]
    fn transition(&mut self) -> Option<Rule> {
        let site = *self.site();
        let (at, log) = (self.token.at, self.token.log);
        Some(if self.token.down {
            match site.below {
                Below::App { t } => {
                    self.push(Mark::DOT);
                    self.go(t, true, Rule::Dot1)
                }
                Below::Abs { t } => match self.pop() {
                    Some(l) if l.is_dot() => self.go(t, true, Rule::Dot2),
                    Some(l) => {
                        self.token.log = l.log;
                        self.go(l.occurrence()?, false, Rule::Bt2)
                    }
                    None => return self.deepen(t),
                },
                Below::Bound { binder, level } => {
                    self.push(Mark::position(at, log));
                    self.token.log = self.logs.tail(log, site.level, level);
                    self.go(binder, false, Rule::Var)
                }
                Below::Sub { t } => self.go(t, true, Rule::Es),
                Below::Shared { u, level } => {
                    let outer = self.logs.tail(log, site.level, level);
                    self.push_log(Mark::position(at, log), outer, level);
                    self.token.size += 1;
                    self.go(u, true, Rule::Var2)
                }
                Below::Free => return None,
            }
        } else {
            match site.above {
                Above::Function { app, u } => match self.pop()? {
                    l if l.is_dot() => self.go(app, false, Rule::Dot3),
                    l => {
                        self.push_log(l, log, site.level);
                        self.token.size += 1;
                        self.go(u, true, Rule::Arg)
                    }
                },
                Above::Body { abs } => {
                    self.push(Mark::DOT);
                    self.go(abs, false, Rule::Dot4)
                }
                Above::Argument { t } => {
                    let (l, rest) = self.logs.split(log);
                    self.tape.push(l);
                    self.token.marks += 1;
                    self.token.log = rest;
                    self.go(t, true, Rule::Bt1)
                }
                Above::Scope { sub } => self.go(sub, false, Rule::Es2),
                Above::Content => {
                    let (l, _) = self.logs.split(log);
                    self.token.log = l.log;
                    self.token.size -= 1;
                    self.go(l.occurrence()?, false, Rule::Var3)
                }
                Above::Root => return None,
            }
        })
    }

    /// The rule that `step` would take.
    pub(super) fn coming(&self) -> Option<Rule> {
        let top = self.tape.last();
        let rule = match (self.token.down, self.site().below, self.site().above) {
            _ if self.is_exhausted() => return None,
            (true, Below::App { .. }, _) => Rule::Dot1,
            (true, Below::Abs { .. }, _) => match top {
                Some(l) if !l.is_dot() => Rule::Bt2,
                None if !self.may_deepen() => return None,
                _ => Rule::Dot2,
            },
            (true, Below::Bound { .. }, _) => Rule::Var,
            (true, Below::Sub { .. }, _) => Rule::Es,
            (true, Below::Shared { .. }, _) => Rule::Var2,
            (false, _, Above::Function { .. }) if top.is_some_and(Mark::is_dot) => Rule::Dot3,
            (false, _, Above::Function { .. }) => Rule::Arg,
            (false, _, Above::Body { .. }) => Rule::Dot4,
            (false, _, Above::Argument { .. }) => Rule::Bt1,
            (false, _, Above::Scope { .. }) => Rule::Es2,
            (false, _, Above::Content) => Rule::Var3,
            (true, Below::Free, _) | (false, _, Above::Root) => {
                return (self.options.full && self.has_open_argument()).then_some(Rule::Probe);
            }
        };
        Some(rule)
    }

    /// A •₂ whose • comes from the depth of the run.
    #[cold]
    fn deepen(&mut self, t: NodeId) -> Option<Rule> {
        if !self.may_deepen() {
            return None;
        }
        self.heads.push(Head { abstraction: self.token.at, step: self.clock + 1 });
        Some(self.go(t, true, Rule::Dot2))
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
            return Some(self.go(head.abstraction, true, Rule::Dot2));
        }
        self.token.down ^= true;
        let mirror = self.transition()?;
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

    #[inline(always)]
    fn go(&mut self, at: NodeId, down: bool, rule: Rule) -> Rule {
        (self.token.at, self.token.down) = (at, down);
        rule
    }

    #[inline(always)]
    pub(super) fn push(&mut self, mark: Mark) {
        self.tape.push(mark);
        self.token.marks += u32::from(!mark.is_dot());
        self.token.size += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Mark> {
        let mark = self.tape.pop()?;
        self.token.marks -= u32::from(!mark.is_dot());
        self.token.size -= 1;
        Some(mark)
    }
}

impl Compiled for Iam {
    const NODE_BYTES: usize = 32;

    fn spec() -> Spec {
        spec()
    }

    fn load(input: &Input, options: Options) -> Iam {
        Iam::new(input.code.clone(), options)
    }
}

impl Machine for Iam {
    #[inline(always)]
    fn step(&mut self) -> Option<KindId> {
        if self.is_exhausted() {
            return None;
        }
        match self.transition() {
            Some(rule) => {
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
}

impl Reversible for Iam {
    #[inline(always)]
    fn back(&mut self) -> Option<KindId> {
        self.undo().map(Rule::id)
    }
}
