//! What keeps each of the MAMs' rules, and the Checking AM's, from firing.

use super::Rule;
use super::state::{FrameItem, Label, Mam, NormalShape, Phase};
use crate::machine::Obstacle;
use crate::machine::store::Closure;
use crate::machine::why::{
    ABSTRACTION, APPLICATION, Test, VARIABLE, first_failure, form, holds, is,
};
use crate::syntax::Shape;

const BINDER: &str = "a variable x";
const NEUTRAL: &str = "a neutral term t◊π";
const ERASING: &str = "an erasing abstraction λx.t◆π";

impl Mam {
    pub(super) fn obstacle(&self, rule: Rule) -> Option<Obstacle> {
        let checker = rule.id().0 >= Rule::CheckC1.id().0;
        let turn = match self.checking.map(|checking| checking.output) {
            None => holds(!checker, "the Checking AM is not running; `into` enters it at an m2"),
            Some(None) => holds(checker, "the Checking AM has yet to give its output"),
            Some(Some(_)) => holds(!checker, "the Checking AM has given its output"),
        };
        first_failure([turn]).or_else(|| first_failure(self.tests(rule, checker)))
    }

    fn tests(&self, rule: Rule, checker: bool) -> Vec<Test> {
        let (core, term) = (&self.cores[usize::from(checker)], &self.scopes.code);
        let (closure, found) = match core.code {
            Phase::Evaluating(code) => (Some(code), form(term[code.node])),
            Phase::Backtracking(t) => match core.normal(t).shape {
                NormalShape::Var(_) => (None, VARIABLE),
                NormalShape::Abs { .. } => (None, ABSTRACTION),
                NormalShape::App(..) => (None, APPLICATION),
            },
        };
        let down = holds(closure.is_some(), "the phase is ▲, not ▼");
        let up = holds(closure.is_none(), "the phase is ▼, not ▲");
        let code = |wanted: &str| is("the code", found, wanted);
        let u = core.argument();
        let applied = holds(u.is_some(), "the stack is empty");
        let alone = holds(u.is_none(), "the stack is not empty");
        let top = core.frame.last().map(|item| match item {
            FrameItem::Binder { .. } => BINDER,
            FrameItem::Neutral { .. } => NEUTRAL,
            FrameItem::Erasing { .. } => ERASING,
        });
        let frame = |wanted: &str| match top {
            Some(top) => is("the top of the frame", top, wanted),
            None => Err("the frame is empty".to_owned()),
        };
        let outermost = holds(top.is_none(), "the frame is not empty");

        let label = closure.and_then(|code| self.label_of(code));
        let labelled = |fits: bool| match label {
            Some(label) => holds(fits, &format!("E(x) is labelled {label}")),
            None => holds(fits, "x ∉ dom(E)"),
        };
        let (is_red, is_abs) = (label.is_some_and(Label::is_red), label == Some(Label::ABS));
        let x = closure.and_then(|code| term[code.node].binder());
        let erases = self.is_maximal && x.is_some_and(|x| !term.var(x).occurs);
        let argument = u.map_or("", |u| form(term[u.node]));
        let hides_redex = u.and_then(|u| self.label_of(u)).is_some_and(Label::is_red);
        let beta = |more: Vec<Test>| {
            [vec![down.clone(), code(ABSTRACTION), applied.clone()], more].concat()
        };
        match rule {
            Rule::C1 | Rule::CheckC1 => vec![down, code(APPLICATION)],
            Rule::C2 | Rule::CheckC2 => vec![down, code(ABSTRACTION), alone],
            Rule::C3 | Rule::CheckC3 => vec![
                down,
                code(VARIABLE),
                labelled(!is_red),
                holds(!is_abs || u.is_none(), "E(x) is labelled abs, and the stack is not empty"),
            ],
            Rule::C4 | Rule::CheckC4 => vec![up, alone, frame(BINDER)],
            Rule::C5 | Rule::CheckC5 => vec![up, alone, frame(NEUTRAL)],
            Rule::C6 | Rule::CheckC6 => vec![up, applied],
            Rule::CheckC7 => beta(vec![holds(erases, "x ∈ fv(t)")]),
            Rule::C7 => beta(vec![
                holds(erases, "x ∈ fv(t)"),
                holds(argument != VARIABLE || hides_redex, "u is a variable that is not red"),
                holds(
                    argument != VARIABLE || !self.as_printed,
                    "it applies, but the printed m1 takes every variable first",
                ),
            ]),
            Rule::M1 => beta(vec![
                is("the top of the stack", argument, VARIABLE),
                holds(!erases || !hides_redex || self.as_printed, "x ∉ fv(t), and y is red"),
            ]),
            Rule::M2 => beta(vec![
                holds(!erases, "x ∉ fv(t)"),
                holds(argument != VARIABLE, "u is a variable"),
            ]),
            Rule::O1 => beta(vec![holds(!erases, "x ∉ fv(t)")]),
            Rule::M3 | Rule::O6 => vec![up, alone, frame(ERASING)],
            Rule::ERed | Rule::O2 => vec![down, code(VARIABLE), labelled(is_red)],
            Rule::EAbs | Rule::O3 => vec![down, code(VARIABLE), applied, labelled(is_abs)],
            Rule::O4 => vec![up, outermost, alone, code(APPLICATION)],
            Rule::O5 => vec![up, outermost, alone, code(ABSTRACTION)],
        }
    }

    /// The label of E(x), if `code` is a variable x that has an entry.
    fn label_of(&self, code: Closure) -> Option<Label> {
        let Shape::Var(x) = self.scopes.code[code.node] else { return None };
        Some(self.binding(self.scopes.lookup(code, x))?.label)
    }
}
