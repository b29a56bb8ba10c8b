//! What the MAMs show and say.

use super::draw::{At, Drawing, Style};
use super::rules::Move;
use super::state::{Checking, FrameItem, Mam, NormalId, NormalShape, Phase};
use super::{ALL_ARGUMENTS, CODE, CONTEXT, ENVIRONMENT, FRAME, Rule, STACK};
use crate::machine::store::{Closure, Ref, SKETCHED};
use crate::machine::{Detail, Entry, Item, KindId, Metric, Obstacle, Origin, PaneId, Panes, brief};
use crate::syntax::Term;
use crate::syntax::build::Extent;
use crate::text::{Listed, Role, Sort, Symbol, Text};

impl Panes for Mam {
    fn term(&self, pane: PaneId, detail: Detail) -> Term {
        let drawing = self.drawing(detail);
        let term = match pane {
            CODE => drawing.term(At::Code),
            CONTEXT => drawing.state(),
            _ => Drawing { core: &self.cores[0], style: Style::Approximant, ..drawing }.state(),
        };
        term.expect(SKETCHED)
    }

    fn entry(&self, item: Item, detail: Detail) -> Entry {
        let (core, index) = (self.shown(), item.index as usize);
        let text = match (item.pane, self.closure_of(item)) {
            (FRAME, _) => self.frame_item(core.frame.get(index), detail),
            (ENVIRONMENT, Some(u)) => {
                let entry = self.environment.get(index);
                let text =
                    Text::substitution(self.scopes.spell(entry.x), self.draw(u, detail).text());
                let label = Text::new(entry.label.to_string(), Role::Label);
                // On the screen the label comes first, where a long term cannot push it out of sight.
                match detail.in_context {
                    true => label.and(" ", Role::Label).then(text),
                    false => {
                        text.then(label.marked(Sort::Symbol(Symbol::Label))).marked(Sort::Binding)
                    }
                }
            }
            (_, closure) => closure.map(|u| self.draw(u, detail).entry_text()).unwrap_or_default(),
        };
        let binder = || match core.frame.get(index) {
            FrameItem::Binder { bound, .. } => {
                let code = &self.scopes.code;
                code.term.origin(code.binder(self.bound.get(bound as usize).id)?)
            }
            _ => None,
        };
        Entry { text, place: self.closure_of(item).map_or_else(binder, |u| self.scopes.place(u)) }
    }

    fn parts(&self, item: Item, limit: usize) -> Vec<Item> {
        let entry = |index: u32| Item { pane: ENVIRONMENT, index: index.into() };
        let own =
            self.closure_of(item).into_iter().flat_map(|u| self.scopes.distinct_mentions(u, limit));
        let mut parts: Vec<Item> = own.map(entry).collect();
        if item.pane == FRAME
            && let FrameItem::Neutral { base, end, .. } | FrameItem::Erasing { base, end, .. } =
                self.shown().frame.get(item.index as usize)
        {
            parts.extend(
                (base..end)
                    .rev()
                    .take(limit)
                    .map(|i| Item { pane: ALL_ARGUMENTS, index: i.into() }),
            );
        }
        parts
    }

    fn origin(&self, path: &[Item]) -> Option<Origin> {
        let Item { pane, index } = *path.last()?;
        let (list, index) = match pane {
            STACK => (ALL_ARGUMENTS, index + u64::from(self.shown().base)),
            _ => (pane, index),
        };
        // The Checking AM's own frame and stack are made inside the coming step.
        (self.checking.is_none() || pane == ENVIRONMENT)
            .then_some(Origin::Reached { metric: Metric::Length(list), value: index + 1 })
    }

    fn phase(&self) -> Option<(&'static str, &'static str)> {
        Some(match (self.shown().code, self.checking) {
            (Phase::Evaluating(_), None) => ("▼", "evaluating"),
            (Phase::Backtracking(_), None) => ("▲", "backtracking"),
            (Phase::Evaluating(_), Some(_)) => ("▼", "Checking AM"),
            (Phase::Backtracking(_), Some(_)) => ("▲", "Checking AM"),
        })
    }

    fn why(&self, kind: KindId) -> Option<Obstacle> {
        self.obstacle(Rule::of(kind)?)
    }

    fn explain(&self) -> String {
        let say = |u: Closure| brief(&self.draw(u, Detail::BRIEF));
        let normal =
            |t: NormalId| brief(&self.drawing(Detail::BRIEF).term(At::Normal(t)).expect(SKETCHED));
        let name = |x: Ref| self.scopes.spell(self.name(x));
        let checker = self.checking.is_some();
        if let Some(Checking { output: Some(label), .. }) = self.checking {
            return format!(
                "The Checking AM has output {label}, the label that m₂ gives the new entry."
            );
        }
        match self.select(checker) {
            Move::C1 { t, u } => format!("The function {} is evaluated first. Its argument {} waits on the stack.", say(t), say(u)),
            Move::C2 { function, .. } => format!("The stack is empty, so {} is no redex. The machine goes on under the λ.", say(function)),
            Move::C7 { function, u } if checker => format!("{} would erase {}, so a redex in that argument comes first.", say(function), say(u)),
            Move::C7 { function, u } => format!("{} will erase {}. To miss no step, the machine evaluates that first.", say(function), say(u)),
            Move::C3 { x } => match self.binding(x) {
                Some(entry) => format!("{} is labelled {}, so replacing it here would make no redex. It stays shared.", name(x), entry.label),
                None => format!("{} has no entry in the environment, so it is normal. The machine turns back.", name(x)),
            },
            Move::C6 { t, u } => format!("{} is neutral, so a redex can only be in its arguments. The next is {}.", normal(t), say(u)),
            Move::C4 { t, .. } => format!("The body {} is normal, so the abstraction is too.", normal(t)),
            Move::C5 { t, u, .. } => format!("The argument {} is normal, so it goes back beside {}.", normal(u), normal(t)),
            Move::M1 { function, .. } | Move::M2 { function, .. } if checker => {
                format!("{} has an argument. That is a redex, so the label is (red,1).", say(function))
            }
            Move::M3 { function, .. } if checker => format!("{} can now erase its argument. That is a redex, so the label is (red,1).", say(function)),
            Move::ERed(entry) if checker => format!("{} is labelled {}, so its redex is one replacement further from here.", self.scopes.spell(entry.x), entry.label),
            Move::EAbs(entry) if checker => format!("{} stands for an abstraction and has an argument, so replacing it makes a redex.", self.scopes.spell(entry.x)),
            Move::End { t } if checker => match self.shown().normal(t).shape {
                NormalShape::Abs { .. } => format!("{} has no redex and is an abstraction, so the label is abs.", normal(t)),
                _ => format!("{} has no redex and is no abstraction, so the label is neu.", normal(t)),
            },
            Move::M1 { function, y, .. } if self.is_maximal && self.erases(function) && self.binding(y).is_some_and(|entry| entry.label.is_red()) => {
                format!("As the paper prints it, m₁ erases {}, which stands for a redex. The maximal strategy would reduce that first.", name(y))
            }
            Move::M1 { function, y, .. } => format!("The argument of {} is the variable {}, so β only renames, and makes no entry.", say(function), name(y)),
            Move::M2 { function, x, u, .. } => {
                let x = self.scopes.spell(self.scopes.own(function, x));
                format!("A β-step, with its substitution delayed: {x} stands for {}. The Checking AM labels that entry.", say(u))
            }
            Move::M3 { function, .. } => format!("The argument is normal now, so {} erases it.", say(function)),
            Move::ERed(entry) => format!("{} is labelled {}: it hides a redex, so a fresh copy of {} replaces it.", self.scopes.spell(entry.x), entry.label, say(entry.u)),
            Move::EAbs(entry) => format!("{} has an argument and stands for {}, so a fresh copy of that makes a redex.", self.scopes.spell(entry.x), say(entry.u)),
            Move::End { .. } => "The frame and the stack are empty, so the code, with the environment unfolded, is normal.".to_owned(),
        }
    }
}

impl Mam {
    pub(super) fn drawing(&self, Detail { budget, fold, .. }: Detail) -> Drawing<'_> {
        Drawing {
            mam: self,
            core: self.shown(),
            style: Style::Context,
            fold,
            extent: Extent::Sketch(budget),
        }
    }

    fn erases(&self, function: Closure) -> bool {
        let code = &self.scopes.code;
        code[function.node].binder().is_some_and(|x| !code.var(x).occurs)
    }

    fn draw(&self, closure: Closure, detail: Detail) -> Term {
        let drawing = self.drawing(detail);
        drawing.term(drawing.closure(closure)).expect(SKETCHED)
    }

    fn closure_of(&self, Item { pane, index }: Item) -> Option<Closure> {
        let (core, index) = (self.shown(), index as usize);
        match pane {
            STACK => Some(core.arguments.get(core.base as usize + index)),
            ALL_ARGUMENTS => Some(core.arguments.get(index)),
            ENVIRONMENT => Some(self.environment.get(index).u),
            _ => match core.frame.get(index) {
                FrameItem::Erasing { function, .. } => Some(function),
                _ => None,
            },
        }
    }

    fn frame_item(&self, item: FrameItem, detail: Detail) -> Text {
        let drawing = self.drawing(detail);
        let (head, symbol, base, end) = match item {
            FrameItem::Binder { bound, .. } => {
                return Text::name(self.scopes.spell(self.bound.get(bound as usize)), Role::Plain);
            }
            FrameItem::Neutral { t, base, end } => (At::Normal(t), " ◊ ", base, end),
            FrameItem::Erasing { function, base, end } => {
                (drawing.closure(function), " ◆ ", base, end)
            }
        };
        let mut text = drawing.term(head).expect(SKETCHED).inline_text().and(symbol, Role::Label);
        let is_full = |text: &Text| text.len() > detail.budget * 2;
        let argument = |index: u32| self.draw(self.shown().arguments.get(index as usize), detail);
        match end - base {
            0 => return text.and("ε", Role::Plain),
            1 if is_full(&text) => return text.and("…", Role::Faint),
            1 => return text.then(argument(base).inline_text()),
            _ => {}
        }
        let start = text.len();
        text.push("(", Role::Plain);
        for index in (base..end).rev() {
            if is_full(&text) {
                text.push("…", Role::Faint);
                break;
            }
            text.append(argument(index).entry_text());
            text.push(if index > base { " :: " } else { "" }, Role::Plain);
        }
        text.mark(start + 1, Sort::List(Listed::Stack));
        text.push(")", Role::Plain);
        text.mark(start, Sort::Arguments);
        text
    }
}
