//! A `CustomMachine` as a `Machine`.

use super::{CustomMachine, Subterm};
use crate::calculus::Step;
use crate::machine::values::{abstraction_place, focus_among};
use crate::machine::{
    Detail, End, Entry, Footprint, Group, Item, Kind, KindId, MAX_KINDS, Machine, Meaning, Metric,
    Options, Pane, PaneId, Panes, Spec, Values,
};
use crate::syntax::build::Extent;
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Code, Input, NodeId, Term};
use crate::text::{Role, Text};
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Adaptor<M> {
    machine: M,
    kinds: Rc<[Kind]>,
    stacks: usize,
    is_after_principal: bool,
}

/// A guess, since the entries are the machine's own business.
const ENTRY_BYTES: usize = 64;

impl<M: CustomMachine> Adaptor<M> {
    pub fn spec() -> Spec {
        let own = M::description();
        assert!(own.kinds.len() <= MAX_KINDS, "a machine has at most {MAX_KINDS} transitions");
        let panes: Vec<Pane> = [Pane::term("code")].into_iter().chain(own.stacks).collect();
        Spec {
            name: own.name.into(),
            title: own.name.into(),
            computes: own.computes.into(),
            kinds: own.kinds,
            main: PaneId((panes.len() - 1) as u8),
            panes,
            ..Spec::default()
        }
    }

    pub fn load(input: &Input, _: Options) -> Adaptor<M> {
        let (own, code) = (M::description(), input.variant(without_substitutions(input.term())));
        Adaptor {
            machine: M::load(Subterm { code, node: Term::ROOT }),
            kinds: own.kinds.into(),
            stacks: own.stacks.len(),
            is_after_principal: false,
        }
    }

    fn coming(&self) -> Option<usize> {
        self.machine.coming().filter(|&transition| transition < self.kinds.len())
    }
}

impl<M: CustomMachine> Machine for Adaptor<M> {
    fn step(&mut self) -> Option<KindId> {
        let transition = self.coming()?;
        self.machine.step(transition);
        self.is_after_principal = self.kinds[transition].group == Group::Principal;
        Some(KindId(transition as u8))
    }

    fn end(&self) -> Option<End> {
        match self.machine.coming() {
            None => Some(End::Final),
            Some(_) => self.coming().is_none().then_some(End::Stuck),
        }
    }

    fn metric(&self, metric: Metric) -> u64 {
        match metric {
            Metric::Length(PaneId::CODE) => self.code().size(self.machine.code().node),
            Metric::Length(pane) => self.machine.height(usize::from(pane.0) - 1) as u64,
            _ => (0..self.stacks).map(|stack| self.machine.height(stack) as u64).sum(),
        }
    }

    fn focus(&self) -> Option<NodeId> {
        self.code().term.origin(self.machine.code().node)
    }

    fn footprint(&self) -> Footprint {
        let held = self.metric(Metric::Size) as usize * ENTRY_BYTES;
        Footprint { held, copied: held, written: 0 }
    }
}

impl<M: CustomMachine> Panes for Adaptor<M> {
    fn term(&self, _pane: PaneId, Detail { budget, fold, in_context, .. }: Detail) -> Term {
        let Subterm { code, node } = self.machine.code();
        if in_context {
            code.around(Term::ROOT, *node, Role::Focus, budget, fold)
        } else {
            code.subterm(*node, budget, fold)
        }
    }

    fn entry(&self, Item { pane, index }: Item, _: Detail) -> Entry {
        Entry {
            text: Text::plain(self.machine.entry(usize::from(pane.0) - 1, index as usize)),
            place: None,
        }
    }

    fn explain(&self) -> String {
        self.coming()
            .map_or("No transition applies.", |transition| &self.kinds[transition].about)
            .to_owned()
    }
}

impl<M: CustomMachine> Meaning for Adaptor<M> {
    fn code(&self) -> &Code {
        &self.machine.code().code
    }

    fn read_back(&self, _: Extent, _fold: bool) -> Option<Term> {
        None
    }

    fn strategy<'a>(&self, _: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a> {
        Box::new(std::iter::empty())
    }

    fn answer(&self, limit: usize) -> Option<Term> {
        self.machine.answer().filter(|answer| answer.size() <= limit)
    }
}

impl<M: CustomMachine> Values for Adaptor<M> {
    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        focus_among(self, places)
    }

    fn applies(&self) -> Option<NodeId> {
        let Subterm { code, node } = self.machine.code();
        abstraction_place(code, code.parent(*node)?).filter(|_| self.is_after_principal)
    }
}
