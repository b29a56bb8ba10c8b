//! All the redexes of a term, for the user to choose among.

use super::Rewriter;
use crate::calculus::Redex;
use crate::syntax::build::{self, Part};
use crate::syntax::{NodeId, Term};
use crate::text::{Role, Text};
use std::collections::BTreeSet;
use std::sync::Arc;

/// The nodes of a term that shows all its redexes, and of one that shows one.
pub(crate) const WHOLE: usize = 600;
pub(crate) const NEAR: usize = 24;
pub(crate) const WIDTH: usize = 44;

/// The steps that a state can take, numbered from 0: in a calculus from left to right, and in a
/// machine file by rule and then by split.
pub(crate) trait Redexes {
    /// For each, the subterm of the input that it is a copy of.
    fn places(&self) -> Vec<Option<NodeId>>;

    /// The one that the strategy fires.
    fn own(&self) -> Option<usize>;

    /// What has cut the search for them short.
    fn fault(&self) -> Option<String> {
        None
    }

    fn listed(&self, limit: usize, fold: bool) -> Vec<Listed>;

    /// The term, with `{1}`, `{2}`, … where each of the first `limit` begins.
    fn marked(&self, limit: usize, fold: bool) -> Text;

    /// Makes this one the coming step, or with `None` the strategy's. The engine calls it in each
    /// state that it comes to, so that the panes show the redex that `step` will fire.
    fn choose(&mut self, redex: Option<u32>);
}

pub(crate) struct Listed {
    /// Its kind, its text, and how it stands to the strategy.
    pub line: Text,
    /// Why its position is no context of the strategy, where a paper defines those.
    pub why_outside: Option<String>,
    pub in_context: Text,
    pub is_coming: bool,
}

/// The text that `draw` makes with all `places` marked, and the numbers of the first `limit`. Marks
/// must not move the text, so that each is found by marking it alone.
pub(crate) fn with_numbers<P: Copy + Ord>(
    places: &[P],
    limit: usize,
    draw: impl Fn(&dyn Fn(P) -> bool) -> Text,
) -> Text {
    let start = |&place: &P| {
        draw(&|own| own == place).cells().iter().position(|cell| cell.1 == Role::Focus)
    };
    let starts: Vec<Option<usize>> = places.iter().take(limit).map(start).collect();
    let all: BTreeSet<P> = places.iter().copied().collect();
    let whole = draw(&|own| all.contains(&own));
    whole.cells().iter().enumerate().fold(Text::default(), |text, (index, &(c, role))| {
        let here = (1..).zip(&starts).filter(|(_, start)| **start == Some(index));
        here.fold(text, |text, (n, _)| text.and(format!("{{{n}}}"), Role::Key))
            .and(c.to_string(), role)
    })
}

impl Redexes for Rewriter {
    fn places(&self) -> Vec<Option<NodeId>> {
        self.all().iter().map(|redex| self.now.term.origin(redex.at)).collect()
    }

    fn own(&self) -> Option<usize> {
        self.all().iter().position(|redex| Some(redex.at) == self.own)
    }

    fn listed(&self, limit: usize, fold: bool) -> Vec<Listed> {
        let (kinds, coming) = (super::kinds(), self.coming().map(|found| found.1));
        let listed = |Redex { rule, at }: Redex| {
            let (rule, is_coming) = (self.strategy.rule(rule), coming == Some(at));
            let remarks = [
                (self.own == Some(at), "  (the strategy's)"),
                (self.is_bad(at), "  (bad)"),
                (is_coming && self.own != Some(at), "  (chosen)"),
            ];
            let remarks: String = remarks.iter().filter(|one| one.0).map(|one| one.1).collect();
            let line = Text::new(format!("{:<6}", kinds[usize::from(rule.id().0)].name), Role::Key)
                .then(self.subterm(at, NEAR, fold).clipped(WIDTH))
                .and(remarks, Role::Faint);
            let in_context = self.around(at, Role::Cursor, NEAR, fold).text();
            Listed { line, why_outside: self.why_outside(at), in_context, is_coming }
        };
        self.all().into_iter().take(limit).map(listed).collect()
    }

    fn marked(&self, limit: usize, fold: bool) -> Text {
        let (code, all) = (&self.now, self.all());
        let has_redex = |node: NodeId| {
            let next = all.get(all.partition_point(|redex| redex.at < node));
            next.is_some_and(|redex| code.contains(node, redex.at))
        };
        let draw = |is_marked: &dyn Fn(NodeId) -> bool| {
            let part = |node: NodeId| Part {
                folded: self.name(node, fold && !has_redex(node)),
                role: is_marked(node).then_some(Role::Focus),
                ..code.term.part(node)
            };
            build::sketch(code.term.names(), Term::ROOT, WHOLE, part).text()
        };
        with_numbers(&all.iter().map(|redex| redex.at).collect::<Vec<NodeId>>(), limit, draw)
    }

    fn choose(&mut self, redex: Option<u32>) {
        if std::mem::replace(&mut self.chosen, redex) != redex {
            let nth = |n: u32| Some(self.strategy.redexes(&self.now).get(n as usize)?.at);
            let at = redex.and_then(nth).or(self.own);
            self.coming = at.and_then(|at| self.strategy.fire(&self.now, at)).map(Arc::new);
        }
    }
}

impl Rewriter {
    fn all(&self) -> Vec<Redex> {
        self.strategy.redexes(&self.now)
    }
}
