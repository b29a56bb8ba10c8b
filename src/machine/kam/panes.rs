//! What the KAM shows and says.

use super::rules::{Kam, Move};
use super::{BINDINGS, BINDINGS_MADE, CODE, ENVIRONMENT, Rule, STACK};
use crate::machine::store::{Closure, Link, SKETCHED};
use crate::machine::{
    Detail, Entry, Environment, Item, KindId, Machine, Meaning, Metric, Obstacle, Origin, PaneId,
    Panes, brief,
};
use crate::syntax::build::{self, Extent, Part};
use crate::syntax::{Hole, Name, NodeId, Term};
use crate::text::{Listed, Role, Sort, Text, excerpt};

impl Panes for Kam {
    fn term(&self, pane: PaneId, detail: Detail) -> Term {
        match pane {
            CODE => self.scopes.code.subterm(self.code.node, detail.budget, detail.fold),
            _ if self.end().is_some() => {
                self.read_back(Extent::Sketch(detail.budget), detail.fold).expect(SKETCHED).tidied()
            }
            _ => build::whole(&[], (), |()| Part::hole(Hole::Unsettled)),
        }
    }

    fn entry(&self, item: Item, detail: Detail) -> Entry {
        let mut text = Text::default();
        match self.binding_of(item) {
            Some(index) if detail.in_context => {
                let link = Link(index + 1);
                text = environment_name(link).and("=", Role::Faint);
                self.write_binding(index, detail, 0, &mut text);
                text = text
                    .and("::", Role::Faint)
                    .then(environment_name(self.scopes.links.split(link).1));
            }
            Some(index) => self.write_binding(index, detail, 0, &mut text),
            None => self.write_closure(self.closure_of(item), detail, 0, &mut text),
        }
        Entry { text, place: self.scopes.place(self.closure_of(item)) }
    }

    fn parts(&self, item: Item, limit: usize) -> Vec<Item> {
        self.bindings_of(self.closure_of(item))
            .take(limit)
            .map(|index| Item { pane: BINDINGS, index: index.into() })
            .collect()
    }

    fn origin(&self, path: &[Item]) -> Option<Origin> {
        let item = *path.last()?;
        let (metric, index) = self
            .binding_of(item)
            .map_or((Metric::Length(STACK), item.index), |index| (BINDINGS_MADE, index.into()));
        Some(Origin::Reached { metric, value: index + 1 })
    }

    fn why(&self, kind: KindId) -> Option<Obstacle> {
        self.obstacle(Rule::of(kind)?)
    }

    fn explain(&self) -> String {
        let code = &self.scopes.code;
        let spell = |node: NodeId| brief(&code.subterm(node, Detail::BRIEF.budget, true));
        // As in the panes, a closure goes by its name, and the code is spelled out.
        let say = |closure: Closure| match code.fold(closure.node).and_then(|own| own.name) {
            Some(name) => excerpt(&name),
            None => spell(closure.node),
        };
        let here = spell(self.code.node);
        match self.select() {
            Move::App { u, .. } => format!(
                "The argument {} waits on the stack, unevaluated, with the environment that it needs.",
                say(u)
            ),
            Move::Beta { c, .. } => format!(
                "{here} has an argument, so its variable stands for the closure of {} from now on.",
                say(c)
            ),
            Move::EndAtAbstraction => {
                "The code is an abstraction and the stack is empty: a weak head normal form."
                    .to_owned()
            }
            Move::Var { c } => format!(
                "{here} stands for {}, so the machine goes on with that, in its own environment.",
                say(c)
            ),
            Move::EndAtFreeVariable => {
                format!("The head {here} is free: with the stack, it is a weak head normal form.")
            }
        }
    }
}

impl Environment for Kam {
    /// `var` leaves the environment in which it looks, so the next state does not show that entry.
    fn consulted(&self) -> Option<u32> {
        None
    }

    fn in_use(&self, _: Option<u32>) -> Vec<u64> {
        let height = |(x, _)| u64::from(self.scopes.code.var(x).depth) - 1;
        self.scopes.near_mentions(self.code).map(height).collect()
    }
}

impl Kam {
    /// How deep nested environments are drawn. This also bounds the recursion of the writers.
    const MAX_NESTING: usize = 12;

    fn bindings_of(&self, closure: Closure) -> impl Iterator<Item = u32> {
        self.scopes.links.walk(closure.env).filter_map(|(_, x)| x.entry())
    }

    fn binding_of(&self, Item { pane, index }: Item) -> Option<u32> {
        let (links, depth) = (&self.scopes.links, self.scopes.code.facts(self.code.node).depth);
        match pane {
            ENVIRONMENT => {
                links.split(links.tail(self.code.env, depth, index as u32 + 1)).0.entry()
            }
            BINDINGS => Some(index as u32),
            _ => None,
        }
    }

    fn closure_of(&self, item: Item) -> Closure {
        self.binding_of(item).map_or_else(
            || self.stack.get(item.index as usize),
            |index| self.bindings.get(index as usize).1,
        )
    }

    /// `[x←c]`
    fn write_binding(&self, index: u32, detail: Detail, nesting: usize, out: &mut Text) {
        let (start, (x, closure)) = (out.len(), self.bindings.get(index as usize));
        out.push("[", Role::Plain);
        out.append(Text::name(self.scopes.spell(x.id.into()), Role::Plain));
        out.push("←", Role::Plain);
        self.write_closure(closure, detail, nesting, out);
        out.push("]", Role::Plain);
        out.mark(start, Sort::Binding);
    }

    /// `(t, e)`. The screen names e, and a table spells it out.
    fn write_closure(&self, closure: Closure, detail: Detail, nesting: usize, out: &mut Text) {
        let (start, code) = (out.len(), &self.scopes.code);
        out.push("(", Role::Plain);
        out.append(
            match code.fold(closure.node).filter(|_| detail.fold).and_then(|own| own.name) {
                Some(name) => Text::name(name, Role::Defined).marked(Sort::Term),
                None => code.subterm(closure.node, detail.budget / 2, detail.fold).text(),
            },
        );
        out.push(", ", Role::Plain);
        match detail.in_context {
            true => out.append(environment_name(closure.env)),
            false => self.write_environment(closure, detail, nesting, out),
        }
        out.push(")", Role::Plain);
        out.mark(start, Sort::Tuple);
    }

    fn write_environment(&self, closure: Closure, detail: Detail, nesting: usize, out: &mut Text) {
        let (start, mut bindings) = (out.len(), self.bindings_of(closure).peekable());
        out.push(if bindings.peek().is_none() { "ε" } else { "" }, Role::Plain);
        for index in bindings {
            if nesting >= Kam::MAX_NESTING || out.len() > detail.budget * 2 {
                out.push("…", Role::Faint);
                break;
            }
            self.write_binding(index, detail, nesting + 1, out);
        }
        out.mark(start, Sort::List(Listed::Environment));
    }
}

/// Each β makes one binding and one link, so eₙ is the environment that the n-th β made.
fn environment_name(link: Link) -> Text {
    match link {
        Link::EMPTY => Text::plain("ε"),
        Link(n) => Text::new(Name::new("e").copy(n.into()).to_string(), Role::Label),
    }
}
