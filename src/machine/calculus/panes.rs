//! The one pane, and why a redex is the next.

use super::{Rewriter, Rule, Strategy};
use crate::calculus::{MAX_SIZE, esc};
use crate::machine::{
    Detail, End, Entry, Item, KindId, Machine, Meaning, Obstacle, PaneId, Panes, brief,
};
use crate::syntax::build::{self, Folded, Part};
use crate::syntax::{NodeId, Shape, Term};
use crate::text::{Role, Text, grouped};

impl Panes for Rewriter {
    fn term(&self, _: PaneId, Detail { budget, fold, lambda, .. }: Detail) -> Term {
        let translated = lambda.then(|| self.lambda_read_back(budget, fold)).flatten();
        translated.unwrap_or_else(|| match self.coming().map(|found| found.1).or(self.clash()) {
            Some(at) => self.around(at, Role::Focus, budget, fold),
            None => self.subterm(Term::ROOT, budget, fold),
        })
    }

    fn entry(&self, _: Item, _: Detail) -> Entry {
        Entry { text: Text::default(), place: None }
    }

    fn why(&self, kind: KindId) -> Option<Obstacle> {
        self.obstacle(Rule::of(kind)?)
    }

    fn explain(&self) -> String {
        match (self.end(), self.coming()) {
            (Some(End::TooLarge), _) => format!(
                "The next term would have more than {} nodes, the most that a calculus rewrites; \
                 an abstract machine goes further.",
                grouped(MAX_SIZE)
            ),
            (_, Some((rule, at))) => format!("{} {}", self.what(rule, at), self.why(rule, at)),
            (Some(End::Final), None) => self.why_final().to_owned(),
            _ => "A cut is left that no rule removes: one side is multiplicative, the other \
                  exponential."
                .to_owned(),
        }
    }
}

impl Rewriter {
    pub(super) fn around(&self, at: NodeId, role: Role, budget: usize, fold: bool) -> Term {
        self.now.around_with(Term::ROOT, at, role, budget, |node| self.name(node, fold))
    }

    pub(super) fn subterm(&self, root: NodeId, budget: usize, fold: bool) -> Term {
        build::sketch(self.now.term.names(), root, budget, |node| Part {
            folded: self.name(node, fold && node != root),
            ..self.now.term.part(node)
        })
    }

    /// With `fold`, the definition that `node` is a copy of, if no step has changed that copy.
    pub(super) fn name(&self, node: NodeId, fold: bool) -> Option<Folded> {
        let (now, initial, size) = (&self.now.term, &self.initial.code, self.now.size(node));
        let original =
            *self.initial.definitions.get(&(now.origin(node).filter(|_| fold)?, size))?;
        let is_same =
            |i: u32| now.origin(NodeId(node.0 + i)) == initial.term.origin(NodeId(original.0 + i));
        initial.fold(original).filter(|_| (0..size as u32).all(is_same))
    }

    fn clash(&self) -> Option<NodeId> {
        self.coming.is_none().then(|| esc::first_good(&self.now)).flatten()
    }

    fn what(&self, rule: Rule, at: NodeId) -> String {
        let show = |node: NodeId| brief(&self.subterm(node, Detail::BRIEF.budget, true));
        let node = self.now[at];
        let x = node.occurrence().or(node.binder()).map(|x| self.now.term.name(x).shortened());
        let x = x.map(|name| name.to_string()).unwrap_or_default();
        match (rule, self.applied(), node) {
            (_, Some((function, argument)), _) => {
                format!("{} meets its argument {}.", show(function), show(argument))
            }
            (Rule::E, _, Shape::App(y, _)) => {
                format!("{} is applied, and stands for an abstraction.", show(y))
            }
            (Rule::Gc | Rule::W, ..) => format!("Nothing uses {x}."),
            (Rule::Ls, ..) => format!("{x} has a substitution."),
            _ => format!("{x} has a cut."),
        }
    }

    fn why(&self, rule: Rule, at: NodeId) -> &'static str {
        match self.strategy {
            _ if self.own != Some(at) && self.is_bad(at) => {
                "This bad step was chosen with `reduce`."
            }
            _ if self.own != Some(at) => "This redex was chosen with `reduce`.",
            Strategy::WeakHead | Strategy::Head => "It is the head redex.",
            Strategy::Leftmost => "It is the leftmost-outermost redex.",
            Strategy::Maximal => {
                "It is leftmost, but an argument is normalised before it is erased."
            }
            Strategy::Value => "It is the leftmost redex by value under no λ.",
            Strategy::LinearHead => "The redex is in a head context.",
            Strategy::Right => "It is the rightmost redex.",
            Strategy::Good if self.is_bad(at) => {
                "It is the leftmost w, though a bad one: no good step is left that erases nothing."
            }
            Strategy::Good if rule == Rule::W => "No good step is left that erases nothing.",
            Strategy::Good => "It is the leftmost good step.",
        }
    }

    pub(super) fn is_bad(&self, at: NodeId) -> bool {
        self.strategy == Strategy::Good && !esc::is_good(&self.now, at)
    }

    fn why_final(&self) -> &'static str {
        match self.strategy {
            Strategy::WeakHead => "The term is a weak head normal form.",
            Strategy::Head => "The term is a head normal form.",
            Strategy::Leftmost | Strategy::Maximal => "The term is a normal form.",
            Strategy::Value => "No redex outside every λ has a value for its argument.",
            Strategy::LinearHead => "No redex is left in a head context.",
            Strategy::Right => "No redex is left outside every λ.",
            Strategy::Good => "No cut is left.",
        }
    }
}
