//! A term and its coming step, which is worked out ahead since it may be too large to take.

use super::values::Substituted;
use super::{Redexes, Rule, Strategy};
use crate::calculus::Step;
use crate::machine::iam::semantics::Semantics;
use crate::machine::{COPY_BYTES, End, Footprint, Interpreted, KindId, Machine, Metric};
use crate::syntax::build::{self, Part, Var};
use crate::syntax::translate::{is_positive, to_esc, to_positive, without_substitutions};
use crate::syntax::{Code, Input, Lang, NodeId, Shape, Term, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Copying a node takes as long as so many transitions of an abstract machine.
const NODE_EFFORT: u64 = 8;

#[derive(Clone)]
pub(crate) struct Rewriter {
    pub(super) strategy: Strategy,
    pub(super) initial: Arc<Initial>,
    pub(super) now: Arc<Code>,
    pub(super) coming: Option<Arc<Step>>,
    /// Where the strategy's own redex is.
    pub(super) own: Option<NodeId>,
    /// The number of the redex that the user has put in its place.
    pub(super) chosen: Option<u32>,
    /// The newest last.
    pub(super) substituted: Vec<Arc<Substituted>>,
    /// The next subscript for a copy of a binder.
    fresh: u64,
    effort: u64,
}

pub(super) struct Initial {
    pub code: Arc<Code>,
    pub lang: Lang,
    /// The subterms that fold to a name, by their origins and sizes.
    pub definitions: FxHashMap<(NodeId, u64), NodeId>,
}

impl Rewriter {
    pub const NODE_BYTES: usize = 4 * COPY_BYTES;

    pub fn load(strategy: Strategy, input: &Input) -> Rewriter {
        let term = input.term();
        let code = match strategy {
            Strategy::Right if !is_positive(term) => input.translation(to_positive(term)),
            Strategy::Good if input.lang != Lang::Esc => input.translation(to_esc(term)),
            Strategy::LinearHead | Strategy::Right | Strategy::Good => input.variant(term.clone()),
            _ => input.variant(without_substitutions(term)),
        };
        let definitions = code.term.ids().filter(|&node| code.fold(node).is_some());
        let definitions = definitions
            .filter_map(|node| Some(((code.term.origin(node)?, code.size(node)), node)))
            .collect();
        let mut machine = Rewriter {
            strategy,
            initial: Arc::new(Initial { code: code.clone(), lang: input.lang, definitions }),
            fresh: code.term.first_fresh(),
            now: code.clone(),
            coming: None,
            own: None,
            chosen: None,
            substituted: Vec::new(),
            effort: 0,
        };
        machine.arrive(&code.term);
        machine
    }

    pub(super) fn coming(&self) -> Option<(Rule, NodeId)> {
        self.coming.as_ref().map(|step| (self.strategy.rule(step.rule), step.at))
    }

    fn arrive(&mut self, term: &Term) {
        let term = match self.strategy.rules() {
            [Rule::Beta] => term.clone().tidied(),
            _ => self.with_copies_renamed(term),
        };
        self.now = Arc::new(Code::new(term, Default::default()));
        self.coming = self.strategy.step(&self.now).map(Arc::new);
        (self.own, self.chosen) = (self.coming.as_ref().map(|step| step.at), None);
    }

    /// With sharing, a reader follows a variable from step to step, so only copies change names.
    fn with_copies_renamed(&mut self, term: &Term) -> Term {
        let mut binders: Vec<VarId> = term.ids().filter_map(|node| term[node].binder()).collect();
        // A cut stands before its copies, and a substitution after them.
        if self.strategy != Strategy::Good {
            binders.reverse();
        }
        let (mut seen, mut subscripts) = (FxHashSet::default(), vec![0; term.names().len()]);
        for x in binders.into_iter().filter(|&x| !seen.insert(term.name(x))) {
            subscripts[x.index()] = self.fresh;
            self.fresh += 1;
        }
        build::whole(term.names(), Term::ROOT, |node| Part {
            shape: term[node].map_vars(|id, _| Var { id, fresh: subscripts[id.index()] }),
            ..term.part(node)
        })
    }
}

impl Interpreted for Rewriter {
    fn semantics(&self) -> Semantics {
        Semantics::of(self.now.clone())
    }
}

impl Machine for Rewriter {
    fn step(&mut self) -> Option<KindId> {
        let step = self.coming.clone()?;
        let reduct = step.reduct.as_ref()?;
        self.note_substitution();
        self.effort += NODE_EFFORT * (self.now.term.size() + reduct.size()) as u64;
        self.arrive(reduct);
        Some(self.strategy.rule(step.rule).id())
    }

    fn end(&self) -> Option<End> {
        let is_cut = |node: NodeId| matches!(self.now[node], Shape::Cut(..));
        match &self.coming {
            Some(step) => step.reduct.is_none().then_some(End::TooLarge),
            None if self.now.term.ids().any(is_cut) => Some(End::Clash),
            None => Some(End::Final),
        }
    }

    fn metric(&self, _: Metric) -> u64 {
        self.now.term.size() as u64
    }

    fn focus(&self) -> Option<NodeId> {
        self.now.term.origin(self.coming.as_ref()?.at)
    }

    fn footprint(&self) -> Footprint {
        let reduct = self.coming.as_ref().and_then(|step| step.reduct.as_ref());
        let values: usize = self.substituted.iter().map(|old| old.size()).sum();
        let held = (self.now.term.size() + reduct.map_or(0, Term::size) + values) * COPY_BYTES / 2;
        Footprint { held, copied: held, written: 0 }
    }

    fn effort(&self) -> u64 {
        self.effort
    }

    fn interpreted(&self) -> Option<&dyn Interpreted> {
        if self.strategy == Strategy::LinearHead { Some(self) } else { None }
    }

    fn redexes(&self) -> Option<&dyn Redexes> {
        Some(self)
    }

    fn redexes_mut(&mut self) -> Option<&mut dyn Redexes> {
        Some(self)
    }
}
