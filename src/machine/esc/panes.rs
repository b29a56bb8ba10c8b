//! What SESAME and the BAM show and say.

use super::draw::{At, Drawing};
use super::garbage::Garbage;
use super::rules::{Change, EscMachine, Move};
use super::{CODE, LIST, PASSED, Rule};
use crate::machine::store::{Closure, Live, Ref, SKETCHED, Style};
use crate::machine::{
    Detail, End, Entry, Item, KindId, Machine, Metric, Obstacle, Origin, PaneId, Panes, brief,
};
use crate::syntax::build::Extent;
use crate::syntax::{Hole, Term};
use crate::text::{Role, Sort, Symbol, Text, counted};

impl Panes for EscMachine {
    fn term(&self, pane: PaneId, detail: Detail) -> Term {
        let plugged = !self.is_strong && self.end() == Some(End::Final);
        match pane {
            CODE if self.done => Term::default(),
            CODE => self.sketch(At::Job(self.jobs() - 1), detail),
            _ if detail.lambda => {
                self.lambda(At::Piece(0, false), detail.budget, detail.fold, plugged)
            }
            _ => self
                .whole(Extent::Sketch(detail.budget), plugged, detail.fold, detail.in_context)
                .expect(SKETCHED),
        }
    }

    fn entry(&self, item: Item, detail: Detail) -> Entry {
        let Some((cut, v)) = self.cut_of(item) else {
            let (height, job) = (item.index as u32, self.job_at(item.index as u32));
            let term = match detail.beside_code && height + 1 == self.jobs() {
                true => Text::new("the job in Code", Role::Faint),
                false => self.sketch(At::Job(height), detail).inline_text(),
            };
            let text = Text::new(Hole::Named(job.hole).to_string(), Role::Hole);
            let text = text.marked(Sort::Symbol(Symbol::NamedHole)).and(": ", Role::Hole);
            return Entry { text: text.then(term), place: self.scopes.place(job.code) };
        };
        let (x, value) = (self.scopes.spell(self.binder(cut)), self.draw(v, detail).text());
        let text = if detail.lambda {
            let x = x.strip_prefix("e_").filter(|_| self.is_translated()).unwrap_or(&x);
            Text::substitution(x, value)
        } else {
            let text = Text::plain("[").then(value).and("→", Role::Plain);
            text.then(Text::name(x, Role::Plain)).and("]", Role::Plain)
        };
        let text = text.marked(Sort::Binding);
        let is_unused = detail.in_context && self.live(cut, Live::ENTRY_WORK).is_dead(cut);
        let text = if is_unused { text.cast(Role::Faint) } else { text };
        // A box has no place of its own in a λ-term, but what is in it has.
        let inner = self.scopes.code[v.node].children().next().map(|t| v.at(t));
        Entry { text, place: self.scopes.place(v).or_else(|| self.scopes.place(inner?)) }
    }

    /// The cuts that a job or a cut's value refers to.
    fn parts(&self, item: Item, limit: usize) -> Vec<Item> {
        let closures = match self.cut_of(item) {
            Some((_, v)) => vec![v],
            None => match self.job_at(item.index as u32) {
                job if let Change::Applied(v) = job.change => vec![v, job.code],
                job => vec![job.code],
            },
        };
        let mentioned =
            closures.into_iter().flat_map(|closure| self.scopes.distinct_mentions(closure, limit));
        let is_cut = |&index: &u32| self.cut_value(index).is_some();
        mentioned.filter(is_cut).map(|index| Item { pane: PASSED, index: index.into() }).collect()
    }

    fn origin(&self, path: &[Item]) -> Option<Origin> {
        let item = *path.last()?;
        Some(match self.cut_of(item) {
            Some((cut, _)) => {
                Origin::Reached { metric: Metric::Length(PASSED), value: u64::from(cut) + 1 }
            }
            None => Origin::Reached { metric: Metric::Length(LIST), value: item.index + 1 },
        })
    }

    fn why(&self, kind: KindId) -> Option<Obstacle> {
        self.obstacle(Rule::of(kind)?)
    }

    fn explain(&self) -> String {
        let say = |closure: Closure| brief(&self.draw(closure, Detail::BRIEF));
        let name = |x: Ref| self.scopes.spell(self.name(x));
        let cut_name = |cut: u32| self.scopes.spell(self.binder(cut));
        let own = |binder: Closure, x: crate::syntax::VarId| {
            self.scopes.spell(self.scopes.own(binder, x))
        };
        match self.select() {
            Move::Sea1 { v, binder, x, .. } => format!(
                "The cut of {} on {} is put by, until that variable is met.",
                say(v),
                own(binder, x)
            ),
            Move::Sea2 { m, .. } => format!(
                "{} has no cut, so this subtraction is settled. Its value and its rest become two jobs.",
                name(m)
            ),
            Move::Sea3 { e, .. } => {
                format!("{} has no cut, so this dereliction is settled.", name(e))
            }
            Move::Sea4 { x, .. } => format!(
                "No cut takes this abstraction, so λ{} is settled, and the job goes on under it.",
                own(self.job.code, x)
            ),
            Move::Sea5 { .. } => {
                "No cut takes this box, so the ! is settled, and the job goes on inside it."
                    .to_owned()
            }
            Move::Sea6 { x } => format!(
                "{} has no cut, so it fills the hole {}, and the job ends.",
                name(x),
                Hole::Named(self.job.hole)
            ),
            Move::Axm1 { cut, v } => format!(
                "{} is cut with {}. This is its one occurrence, so the value moves here and the cut goes.",
                cut_name(cut),
                say(v)
            ),
            Move::Axm2 { cut, n } => format!(
                "{} is cut with the variable {}, which takes its place in the subtraction. The cut goes.",
                cut_name(cut),
                name(n)
            ),
            Move::Lolli { cut, function, .. } => format!(
                "{} is cut with {}. The argument is cut with its variable, and its body's value with the rest.",
                cut_name(cut),
                say(function)
            ),
            Move::Axe1 { cut, v } => format!(
                "{} is cut with {}. A fresh copy replaces this occurrence, and the cut stays for others.",
                cut_name(cut),
                say(v)
            ),
            Move::Axe2 { cut, f } => format!(
                "{} is cut with the variable {}, which takes its place in the dereliction.",
                cut_name(cut),
                name(f)
            ),
            Move::Bang { cut, s, .. } => format!(
                "{} is cut with a box. The dereliction opens a fresh copy of its content, {}, and the cut stays.",
                cut_name(cut),
                say(s)
            ),
            Move::Clash { v, binder, x } => {
                let kinds = if self.scopes.code.var(x).multiplicative {
                    ["exponential", "multiplicative"]
                } else {
                    ["multiplicative", "exponential"]
                };
                format!(
                    "The {} value {} is cut on the {} variable {}. No rule takes such a cut.",
                    kinds[0],
                    say(v),
                    kinds[1],
                    own(binder, x)
                )
            }
            Move::Stuck { x } => format!(
                "{} is free, and the BAM runs only closed terms. SESAME runs open ones too.",
                name(x)
            ),
            Move::End if let Some(cut) = self.next_collected() => format!(
                "{} does not occur under its cut, so the cut goes, with its value {}.",
                cut_name(cut),
                say(self.cut_value(cut).expect("only a cut is collected"))
            ),
            Move::End if self.collection.is_some() => {
                "No cut is left, so the Approximant is the cut-free term.".to_owned()
            }
            Move::End if self.is_strong => format!(
                "The pool is empty. Garbage collection drops {} from the Approximant, and leaves the answer.",
                counted(self.approximant.cuts, "cut")
            ),
            Move::End => {
                "The job is a value and no variable, so with its cuts it is an answer.".to_owned()
            }
        }
    }
}

impl EscMachine {
    /// The cut that an item is, unless it is a job.
    fn cut_of(&self, Item { pane, index }: Item) -> Option<(u32, Closure)> {
        let pieces = &self.approximant;
        let cut = match pane {
            PASSED => index as u32,
            _ if self.is_strong => return None,
            _ => pieces.kept_before(pieces.len(), pieces.cuts - 1 - index)?,
        };
        Some((cut, self.cut_value(cut)?))
    }

    fn draw(&self, closure: Closure, detail: Detail) -> Term {
        self.sketch(At::Closure(self.scopes.lens(closure)), detail)
    }

    /// The approximant. If `tidy`, its unused cuts are dimmed, or hidden in a folded translation.
    pub(super) fn whole(
        &self,
        extent: Extent,
        plugged: bool,
        fold: bool,
        tidy: bool,
    ) -> Option<Term> {
        let (Extent::Whole(budget) | Extent::Sketch(budget)) = extent;
        let live = tidy.then(|| self.live(0, Live::pane_work(budget)));
        let garbage = match &live {
            // At the end the explanation counts them.
            Some(live) if fold && self.is_translated() && !self.done => Garbage::Hidden(live),
            Some(live) => Garbage::Dimmed(live),
            None => Garbage::Shown,
        };
        let style = Style { fold, lambda: None };
        Drawing { style, garbage, ..self.drawing(extent, plugged) }.approximant()
    }
}
