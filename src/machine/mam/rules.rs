//! The transitions: `select` holds the conditions of the table, and `fire` its effects.
//! The Checking AM runs the same code, and outputs a label where the machine would work.

use super::state::{Binding, Checking, Core, FrameItem, Label, Mam, NormalId, NormalShape, Phase};
use super::{ALL_ARGUMENTS, APPROXIMANT, CODE, CONTEXT, ENVIRONMENT, FRAME, Rule, STACK, WORK};
use crate::machine::Metric::Length;
use crate::machine::store::{Closure, Ref, Scopes, Target};
use crate::machine::{
    Auxiliary, Counts, End, Environment, Footprint, KindId, Machine, Metric, Options, PaneId,
};
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Code, Input, NodeId, Shape, VarId, declared_shape, drawn_shape, esc_shape};
use std::sync::Arc;

/// A transition with the parts of the state that it works on.
#[derive(Clone, Copy)]
pub(super) enum Move {
    C1 { t: Closure, u: Closure },
    C2 { function: Closure, x: VarId, t: NodeId },
    C7 { function: Closure, u: Closure },
    M1 { function: Closure, t: NodeId, y: Ref },
    M2 { function: Closure, x: VarId, t: NodeId, u: Closure },
    ERed(Binding),
    EAbs(Binding),
    C3 { x: Ref },
    C6 { t: NormalId, u: Closure },
    C4 { bound: u32, entries: u32, t: NormalId },
    C5 { t: NormalId, u: NormalId, base: u32 },
    M3 { function: Closure, base: u32 },
    End { t: NormalId },
}

impl Mam {
    #[inline(always)]
    pub(super) fn select(&self, checker: bool) -> Move {
        let (core, scopes) = (&self.cores[usize::from(checker)], &self.scopes);
        let code = match core.code {
            Phase::Evaluating(code) => code,
            Phase::Backtracking(t) => {
                return match (core.argument(), core.frame.last()) {
                    (Some(u), _) => Move::C6 { t, u },
                    (None, Some(FrameItem::Binder { bound, entries })) => {
                        Move::C4 { bound, entries, t }
                    }
                    (None, Some(FrameItem::Neutral { t: head, base, .. })) => {
                        Move::C5 { t: head, u: t, base }
                    }
                    (None, Some(FrameItem::Erasing { function, base, .. })) => {
                        Move::M3 { function, base }
                    }
                    (None, None) => Move::End { t },
                };
            }
        };
        match scopes.code[code.node] {
            Shape::App(t, u) => Move::C1 { t: code.at(t), u: code.at(u) },
            Shape::Abs(x, t) => {
                let (function, Some(u)) = (code, core.argument()) else {
                    return Move::C2 { function: code, x, t };
                };
                let y = match scopes.code[u.node] {
                    Shape::Var(y) if !checker => Some(scopes.lookup(u, y)),
                    _ => None,
                };
                // The printed m1 takes every variable, and so erases one that stands for a redex.
                let hides_redex =
                    |y: Ref| !self.as_printed && self.binding(y).is_some_and(|e| e.label.is_red());
                match y {
                    _ if self.is_maximal
                        && !scopes.code.var(x).occurs
                        && y.is_none_or(hides_redex) =>
                    {
                        Move::C7 { function, u }
                    }
                    Some(y) => Move::M1 { function, t, y },
                    None => Move::M2 { function, x, t, u },
                }
            }
            Shape::Var(x) => {
                let x = scopes.lookup(code, x);
                match self.binding(x) {
                    Some(entry) if entry.label.is_red() => Move::ERed(entry),
                    Some(entry) if entry.label == Label::ABS && core.argument().is_some() => {
                        Move::EAbs(entry)
                    }
                    _ => Move::C3 { x },
                }
            }
            Shape::Sub(..) | esc_shape!() | declared_shape!() | drawn_shape!() => {
                unreachable!("the code is pure")
            }
        }
    }

    #[inline(always)]
    fn fire(&mut self, chosen: Move, checker: bool) -> Option<Rule> {
        let core = &mut self.cores[usize::from(checker)];
        let either = |own: Rule, inner: Rule| Some(if checker { inner } else { own });
        match chosen {
            Move::C1 { t, u } => {
                core.arguments.push(u);
                core.code = Phase::Evaluating(t);
                either(Rule::C1, Rule::CheckC1)
            }
            Move::C2 { function, x, t } => {
                let bound = self.bound.push(self.scopes.bound_by(function, x));
                core.frame
                    .push(FrameItem::Binder { bound, entries: self.environment.len() as u32 });
                core.code = Phase::Evaluating(self.scopes.bind_new(
                    function,
                    t,
                    Ref::to(Target::Bound(bound)),
                ));
                either(Rule::C2, Rule::CheckC2)
            }
            Move::C7 { function, u } => {
                let (base, end) = core.suspend();
                let height = core.frame.push(FrameItem::Erasing { function, base, end });
                core.erasing.get_or_insert(height);
                core.code = Phase::Evaluating(u);
                either(Rule::C7, Rule::CheckC7)
            }
            Move::C3 { x } => {
                core.backtrack(NormalShape::Var(x));
                either(Rule::C3, Rule::CheckC3)
            }
            Move::C6 { t, u } => {
                let (base, end) = core.suspend();
                core.frame.push(FrameItem::Neutral { t, base, end });
                core.code = Phase::Evaluating(u);
                either(Rule::C6, Rule::CheckC6)
            }
            Move::C4 { bound, entries, t } => {
                core.frame.pop();
                core.backtrack(NormalShape::Abs {
                    bound,
                    body: t,
                    from: entries,
                    to: self.environment.len() as u32,
                });
                either(Rule::C4, Rule::CheckC4)
            }
            Move::C5 { t, u, base } => {
                core.frame.pop();
                core.base = base;
                core.backtrack(NormalShape::App(t, u));
                either(Rule::C5, Rule::CheckC5)
            }

            Move::M1 { .. } | Move::M2 { .. } if checker => self.output(Label::RED_1, Rule::O1),
            Move::ERed(entry) if checker => self.output(entry.label.further(), Rule::O2),
            Move::EAbs(_) if checker => self.output(Label::RED_2, Rule::O3),
            Move::M3 { .. } if checker => self.output(Label::RED_1, Rule::O6),
            Move::End { t } if checker => match core.normal(t).shape {
                NormalShape::Abs { .. } => self.output(Label::ABS, Rule::O5),
                _ => self.output(Label::NEU, Rule::O4),
            },

            Move::M1 { function, t, y } => {
                core.arguments.pop();
                core.code = Phase::Evaluating(self.scopes.bind(function, t, y));
                self.visited = self.visited.saturating_add(self.scopes.code.size(t));
                Some(Rule::M1)
            }
            Move::M2 { function, x, t, u } => {
                core.arguments.pop();
                let (x, label) = (self.scopes.bound_by(function, x), self.label(u));
                let entry = Ref::to(Target::Entry(self.environment.push(Binding { x, label, u })));
                self.cores[0].code = Phase::Evaluating(self.scopes.bind_new(function, t, entry));
                Some(Rule::M2)
            }
            Move::M3 { function, base } => {
                core.frame.pop();
                core.base = base;
                core.erasing.take_if(|height| *height as usize == core.frame.len());
                let (x, t) = self.scopes.code[function.node].scope().expect("it is a λ");
                core.code =
                    Phase::Evaluating(self.scopes.bind(function, t, Ref::to(Target::Free(x))));
                Some(Rule::M3)
            }
            Move::ERed(entry) | Move::EAbs(entry) => {
                core.code = Phase::Evaluating(self.scopes.copy(entry.u));
                self.visited = self.visited.saturating_add(self.scopes.code.size(entry.u.node));
                Some(if entry.label.is_red() { Rule::ERed } else { Rule::EAbs })
            }
            Move::End { .. } => None,
        }
    }

    /// Runs the Checking AM on `u`.
    fn label(&mut self, u: Closure) -> Label {
        self.start_checking(u);
        loop {
            self.checker_steps += 1;
            if let Some(rule) = self.fire(self.select(true), true) {
                *self.checker_counts.of_mut(rule.id()) += 1;
            }
            if let Some(Checking { output: Some(label), .. }) = self.checking {
                self.leave();
                return label;
            }
        }
    }

    #[inline]
    fn start_checking(&mut self, u: Closure) {
        self.cores[1].restart(u.by_fields());
        self.checking = Some(Checking {
            links: self.scopes.links.newest(),
            bound: self.bound.len(),
            output: None,
        });
    }

    #[inline]
    fn output(&mut self, label: Label, rule: Rule) -> Option<Rule> {
        self.checking.as_mut()?.output = Some(label);
        Some(rule)
    }
}

impl Mam {
    pub fn maximal(input: &Input, options: Options) -> Mam {
        Mam { is_maximal: true, ..Mam::useful(input, options) }
    }

    pub fn useful(input: &Input, options: Options) -> Mam {
        Mam::useful_on(input.variant(without_substitutions(input.term())), options.as_printed)
    }

    /// `code` has no substitutions, and its binders are named apart.
    pub(in crate::machine) fn useful_on(code: Arc<Code>, as_printed: bool) -> Self {
        Mam {
            scopes: Scopes::new(code),
            environment: Default::default(),
            bound: Default::default(),
            cores: [Core::new(), Core::new()],
            checking: None,
            checker_steps: 0,
            checker_counts: Counts::default(),
            visited: 0,
            is_maximal: false,
            as_printed,
        }
    }
}

impl Machine for Mam {
    #[inline(always)]
    fn step(&mut self) -> Option<KindId> {
        self.fire(self.select(false), false).map(Rule::id)
    }

    fn end(&self) -> Option<End> {
        matches!(self.select(false), Move::End { .. }).then_some(End::Final)
    }

    #[inline]
    fn metric(&self, metric: Metric) -> u64 {
        let core = self.shown();
        let (frame, arguments) = (core.frame.len(), core.arguments.len());
        (match metric {
            Length(CODE) => match core.code {
                Phase::Evaluating(code) => self.scopes.code.facts(code.node).size as usize,
                Phase::Backtracking(code) => core.normal(code).size as usize,
            },
            Length(CONTEXT) => frame + arguments,
            Length(FRAME) => frame,
            Length(STACK) => arguments - core.base as usize,
            Length(ENVIRONMENT) => self.environment.len(),
            Length(APPROXIMANT) => {
                self.cores[0].erasing.map_or(self.cores[0].frame.len(), |height| height as usize)
            }
            Length(ALL_ARGUMENTS) => arguments,
            WORK => return self.visited.saturating_add(self.checker_steps),
            _ => frame + arguments + self.environment.len(),
        }) as u64
    }

    #[inline]
    fn focus(&self) -> Option<NodeId> {
        match self.shown().code {
            Phase::Evaluating(code) => self.scopes.place(code),
            Phase::Backtracking(_) => None,
        }
    }

    #[inline]
    fn effort(&self) -> u64 {
        self.checker_steps
    }

    fn footprint(&self) -> Footprint {
        let cores = self.cores[0].footprint() + self.cores[1].footprint();
        cores + self.scopes.footprint() + self.environment.footprint() + self.bound.footprint()
    }

    fn auxiliary(&mut self) -> Option<&mut dyn Auxiliary> {
        Some(self)
    }

    fn environment(&self, pane: PaneId) -> Option<&dyn Environment> {
        (pane == ENVIRONMENT).then_some(self)
    }
}

impl Auxiliary for Mam {
    fn enter(&mut self) -> bool {
        let Move::M2 { u, .. } = self.select(false) else { return false };
        self.start_checking(u);
        true
    }

    fn step_inside(&mut self) -> Option<KindId> {
        self.checking.filter(|checking| checking.output.is_none())?;
        self.fire(self.select(true), true).map(Rule::id)
    }

    #[inline]
    fn leave(&mut self) {
        if let Some(Checking { links, bound, .. }) = self.checking.take() {
            self.scopes.links.rewind(links);
            self.bound.truncate(bound);
        }
    }
}
