//! Every rule and split that applies, in the order in which a step tries them. The first is the
//! file's own step.

use super::compile::Held;
use super::compile::probes::{MAX_SAID, Pause};
use super::execute::Executor;
use super::execute::pauses::Pauses;
use super::heap::cell::Val;
use super::read_back::{Place, Spot, held_budget};
use super::rules::{FileMachine, Halt};
use super::table::{MetaId, Purpose};
use crate::machine::calculus::{Listed, NEAR, Redexes, WHOLE, WIDTH, with_numbers};
use crate::machine::{Detail, KindId, PaneId, Panes};
use crate::syntax::NodeId;
use crate::syntax::build::{self, Part};
use crate::text::{Role, Text};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The step that is next.
pub(super) struct Coming {
    kind: KindId,
    place: Option<Place>,
}

/// One way in which a rule applies.
struct Redex {
    rule: usize,
    place: Option<Place>,
    /// Its metavariables, but for the context of its place.
    values: Vec<(MetaId, Val)>,
}

impl FileMachine {
    pub(super) fn coming_kind(&self) -> Option<KindId> {
        Some(self.coming()?.kind)
    }

    /// What the first split on the left of the coming rule matches.
    pub(super) fn coming_redex(&self) -> Option<Place> {
        self.coming()?.place.clone()
    }

    fn coming(&self) -> Option<&Coming> {
        let find = || {
            let (mut executor, program) = (self.executor.clone(), &self.file.program);
            let mut pauses = Pauses::of_redexes(program);
            let pause = pauses.chosen(&mut executor, self.chosen).ok()??;
            let Purpose::Transition(kind) = self.file.table.transitions[pause.rule].purpose else {
                unreachable!("only a transition has a redex")
            };
            let place = executor.place(pause);
            pauses.fire(&mut executor).ok().map(|_| Arc::new(Coming { kind, place }))
        };
        // Finding a fault can take long, so where nothing comes every clone is told of the end.
        let found = || find().or_else(|| self.halt().and(None));
        self.coming.get_or_init(|| self.known_halt().is_none().then(found).flatten()).as_deref()
    }

    /// Shows `visit` the first `limit` redexes. Returns the machine that has found them, and the
    /// fault that has cut the search short.
    fn each_redex(
        &self,
        limit: usize,
        mut visit: impl FnMut(&mut Executor, &Pause),
    ) -> (FileMachine, Option<String>) {
        let (mut own, mut pauses) = (self.clone(), Pauses::of_redexes(&self.file.program));
        if let Some(Halt::Fault(fault) | Halt::Overflow(fault)) = self.halt()
            && self.chosen.is_none()
        {
            return (own, Some(fault.clone()));
        }
        for _ in 0..limit {
            match pauses.next(&mut own.executor) {
                Ok(Some(pause)) => visit(&mut own.executor, pause),
                Ok(None) => break,
                Err(fault) => {
                    let fault = own.describe(&fault);
                    return (own, Some(fault));
                }
            }
        }
        (own, None)
    }

    /// What tells a redex from the others of its rule and place.
    fn differences(&self, redex: &Redex, all: &[Redex]) -> String {
        let is_twin = |other: &&Redex| {
            let path = |own: &Redex| own.place.as_ref().map(|place| (place.at, place.path.len()));
            other.rule == redex.rule
                && path(other) == path(redex)
                && other.parts().eq(redex.parts())
        };
        let twins: Vec<&Redex> = all.iter().filter(is_twin).collect();
        let differing = redex.values.iter().enumerate().filter(|&(index, &(_, value))| {
            twins.iter().any(|twin| !self.heap().equal(twin.values[index].1, value, &mut 0))
        });
        self.with_values("with ", differing.map(|(_, &bound)| bound).take(MAX_SAID))
    }
}

impl Redex {
    fn parts(&self) -> impl Iterator<Item = usize> {
        self.place.iter().flat_map(|place| &place.path).map(|step| step.1)
    }
}

impl Redexes for FileMachine {
    fn places(&self) -> Vec<Option<NodeId>> {
        let mut places = Vec::new();
        self.each_redex(usize::MAX, |executor, pause| {
            places.push(executor.hole(pause).and_then(|redex| self.place(redex)));
        });
        places
    }

    fn own(&self) -> Option<usize> {
        (self.chosen.is_some() || self.coming().is_some()).then_some(0)
    }

    fn fault(&self) -> Option<String> {
        self.each_redex(usize::MAX, |_, _| {}).1
    }

    fn listed(&self, limit: usize, fold: bool) -> Vec<Listed> {
        let (mut all, file) = (Vec::new(), &self.file);
        let (own, _) = self.each_redex(limit, |executor, pause| {
            let metas =
                pause.metas.iter().filter(|own| pause.redex.map(Held::Context) != Some(own.1));
            let values = metas.map(|&(meta, held)| (meta, executor.held(&file.program, held)));
            all.push(Redex {
                values: values.collect(),
                rule: pause.rule,
                place: executor.place(pause),
            });
        });
        let name = |redex: &Redex| &file.table.transitions[redex.rule].name;
        let width = all.iter().map(|redex| name(redex).chars().count() + 1).fold(6, usize::max);
        let listed = |(number, redex): (u32, &Redex)| {
            let term = redex.place.as_ref().map(|place| own.sketch(place.at, NEAR, fold, true));
            let differences = own.differences(redex, &all);
            let gap = if term.is_some() && !differences.is_empty() { ", " } else { "" };
            let remark = match number {
                0 => "  (the first)",
                _ if self.chosen == Some(number) => "  (chosen)",
                _ => "",
            };
            let line = Text::new(format!("{:<width$}", name(redex)), Role::Key)
                .then(term.map(|term| term.clipped(WIDTH)).unwrap_or_default())
                .and(format!("{gap}{differences}"), Role::Plain)
                .and(remark, Role::Faint);
            let around = |place: &Place| own.sketch_around(place, Role::Cursor, NEAR, fold).text();
            let in_context = redex.place.as_ref().map(around).unwrap_or_default();
            Listed {
                line,
                why_outside: None,
                in_context,
                is_coming: number == self.chosen.unwrap_or(0),
            }
        };
        (0..).zip(&all).map(listed).collect()
    }

    /// The term is the first that is split, or else the code.
    fn marked(&self, limit: usize, fold: bool) -> Text {
        // The paths to the redexes, as a tree whose root is 0; and where each path ends in it.
        let (mut tree, mut ends) = (FxHashMap::<(usize, usize), usize>::default(), Vec::new());
        let mut root = None;
        self.each_redex(limit, |executor, pause| {
            let place =
                executor.place(pause).filter(|own| *root.get_or_insert(own.root) == own.root);
            ends.push(place.filter(|place| place.path.len() <= WHOLE).map(|place| {
                place.path.iter().fold(0, |node, &(_, part)| {
                    let new = tree.len() + 1;
                    *tree.entry((node, part)).or_insert(new)
                })
            }));
        });
        let Some(root) = root else {
            return self.text(PaneId::CODE, Detail { budget: WHOLE, fold, ..Detail::BRIEF });
        };
        with_numbers(&ends, limit, |is_marked| {
            let part = |(spot, node): (Spot, Option<usize>)| {
                let part = self.sketched(spot, fold, node.is_some(), held_budget(WHOLE));
                // A spine or a binder has the node of its term.
                let is_term = self.heap().value_at(spot).is_some();
                let is_redex = is_term && node.is_some() && is_marked(node);
                let part = Part { role: is_redex.then_some(Role::Focus), ..part };
                part.map(|inner| match inner {
                    Spot::Parts { from, to, .. } if to == from + 1 => {
                        (inner, node.and_then(|node| tree.get(&(node, from)).copied()))
                    }
                    _ => (inner, node),
                })
            };
            build::sketch(&self.names, (Spot::Root(root), Some(0)), WHOLE, part).text()
        })
    }

    #[inline(always)]
    fn choose(&mut self, redex: Option<u32>) {
        if self.chosen != redex {
            self.change_redex(redex);
        }
    }
}

impl FileMachine {
    #[cold]
    fn change_redex(&mut self, redex: Option<u32>) {
        if self.chosen.is_some() || self.halt().is_none() {
            // This run now ends otherwise than that of the clones.
            (self.chosen, self.coming, self.known) = (redex, Default::default(), Arc::default());
        }
    }
}
