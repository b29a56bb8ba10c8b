//! What the POMs show and say.

use super::draw::{At, Drawing};
use super::rules::{Move, Pom};
use super::{CODE, Rule, SLICES, environment};
use crate::machine::store::{Closure, Live, Ref, SKETCHED, Target};
use crate::machine::{Detail, Entry, Item, KindId, Machine, Obstacle, PaneId, Panes, brief};
use crate::syntax::build::Extent;
use crate::syntax::{Hole, Term};
use crate::text::{Role, Sort, Text};

/// The most nodes of a normal form that the last explanation spells out.
const MAX_SPELLED: usize = 60;

impl Panes for Pom {
    fn term(&self, pane: PaneId, detail: Detail) -> Term {
        let whole = At::Active(self.slices.len() as u32);
        if pane == CODE {
            return self.sketch(if self.is_sliced { At::Active(0) } else { whole }, detail);
        }
        let centre = if self.end().is_some() { whole } else { At::Hole(Hole::Unsettled) };
        if detail.lambda {
            return self.sketch(centre, detail);
        }
        let live = detail.in_context.then(|| self.live(0, Live::pane_work(detail.budget)));
        let drawing = self.folding(Extent::Sketch(detail.budget), detail.fold);
        Drawing { centre, live: live.as_ref(), ..drawing }.state().expect(SKETCHED)
    }

    fn entry(&self, item: Item, detail: Detail) -> Entry {
        let substitution = self.substitution(item);
        let text = if self.is_sliced && item.pane == SLICES {
            let slice = At::Slice(self.scopes.lens(substitution));
            self.sketch(slice, detail).text()
        } else {
            let x = self.scopes.spell(self.name(Ref::to(Target::Entry(item.index as u32))));
            let value = self.draw(self.bite(substitution), detail).text();
            let text = Text::substitution(x, value).marked(Sort::Binding);
            let index = item.index as u32;
            let is_unused = detail.in_context && self.live(index, Live::ENTRY_WORK).is_dead(index);
            if is_unused { text.cast(Role::Faint) } else { text }
        };
        Entry { text, place: self.scopes.place(substitution) }
    }

    fn parts(&self, item: Item, limit: usize) -> Vec<Item> {
        let whole = self.substitution(item);
        let shown = if self.is_sliced && item.pane == SLICES { whole } else { self.bite(whole) };
        let pane = environment(self.is_sliced);
        self.scopes
            .distinct_mentions(shown, limit)
            .map(|index| Item { pane, index: index.into() })
            .collect()
    }

    fn why(&self, kind: KindId) -> Option<Obstacle> {
        self.obstacle(Rule::of(kind)?)
    }

    fn explain(&self) -> String {
        let say = |closure: Closure| brief(&self.draw(closure, Detail::BRIEF));
        let name = |x: Ref| self.scopes.spell(self.name(x));
        let store = if self.is_sliced { "environment" } else { "context" };
        match self.select() {
            Move::Sea1 { .. } => format!(
                "{} is a value, so nothing in it is evaluated. It moves to the {store}.",
                say(self.bite(self.active))
            ),
            Move::Sea2 { y, .. } => format!(
                "{} stands for no abstraction, so {} is no redex. It moves to the {store}.",
                name(y),
                say(self.bite(self.active))
            ),
            Move::E { y, a } => format!(
                "{} is applied and stands for {}, so a fresh copy of that takes its place.",
                name(y),
                say(a)
            ),
            Move::M { function, w, .. } if self.is_sliced => format!(
                "{} is applied to {}. Its body runs next, while the rest waits as a slice.",
                say(function),
                name(w)
            ),
            Move::M { function, w, .. } => format!(
                "{} is applied to {}. Its body is merged with all the rest, which has to be renamed.",
                say(function),
                name(w)
            ),
            Move::Sea3 { z, .. } => format!(
                "The active slice has come to the variable {}. It fills the hole of the slice on top.",
                name(z)
            ),
            Move::End { z } => {
                let free = if z.entry().is_some() { "" } else { "free " };
                let form = match self.drawing(Extent::Whole(MAX_SPELLED)).state() {
                    Some(term) => term.clipped(MAX_SPELLED * 4).to_string(),
                    None => format!("that variable under the {store}"),
                };
                format!(
                    "Only the {free}variable {} is left. The positive normal form is {form}.",
                    name(z)
                )
            }
        }
    }
}

impl Pom {
    fn substitution(&self, Item { pane, index }: Item) -> Closure {
        let list = if self.is_sliced && pane == SLICES { &self.slices } else { &self.environment };
        list.get(index as usize)
    }

    fn draw(&self, closure: Closure, detail: Detail) -> Term {
        self.sketch(At::Plain(self.scopes.lens(closure), None), detail)
    }
}
