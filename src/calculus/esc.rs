//! The rules of the Exponential Substitution Calculus, and its good strategy.
//!
//! A redex is a cut `[v→x]` and an occurrence of x under it. Its position is the occurrence's.
//! That of w, which has no occurrence, is the cut's.

use super::{Redex, Step, step};
use crate::syntax::build::Part;
use crate::syntax::{Code, NodeId, Shape, Term, VarId};
use rustc_hash::FxHashMap;

/// The steps whose position is a good context, from left to right.
pub(crate) fn good(code: &Code) -> impl Iterator<Item = Step> {
    code.term.ids().filter_map(|at| {
        let cut = cut_on(code, at).filter(|_| is_good(code, at))?;
        contract(&code.term, cut, at)
    })
}

/// The step whose position is a list of cuts.
pub(crate) fn basic(code: &Code) -> Option<Step> {
    let mut at = Term::ROOT;
    while let Shape::Cut(_, _, t) = code[at] {
        at = t;
    }
    contract(&code.term, cut_on(code, at)?, at)
}

/// The leftmost good redex, or a clashing cut before it.
pub(crate) fn first_good(code: &Code) -> Option<NodeId> {
    let mut at = Term::ROOT;
    while at.index() < code.term.size() {
        if clashes(&code.term, at) {
            return Some(at);
        } else if let Shape::Cut(_, _, t) = code[at] {
            // Nothing in the value of a cut is good.
            at = t;
        } else if cut_on(code, at).is_some() && is_good(code, at) {
            return Some(at);
        } else {
            at.0 += 1;
        }
    }
    None
}

/// The leftmost good step, and when none is left the leftmost w.
pub(crate) fn good_then_w(code: &Code) -> Option<Step> {
    fire(code, first_good(code).or_else(|| code.term.ids().find(|&at| is_garbage(code, at)))?)
}

/// Every redex, good or bad, from left to right.
pub(crate) fn redexes(code: &Code) -> Vec<Redex> {
    let rule = |at: NodeId| match is_garbage(code, at) {
        true => Some("w"),
        false => rule(&code.term, cut_on(code, at)?, at),
    };
    code.term.ids().filter_map(|at| Some(Redex { rule: rule(at)?, at })).collect()
}

pub(crate) fn fire(code: &Code, at: NodeId) -> Option<Step> {
    match code[at] {
        // w: `[v→e]t → t`, if e ∉ fv(t)
        Shape::Cut(_, _, t) if is_garbage(code, at) => {
            let part = |node: NodeId| code.term.part(if node == at { t } else { node });
            Some(step(Redex { rule: "w", at }, &code.term, Term::ROOT, part))
        }
        _ => contract(&code.term, cut_on(code, at)?, at),
    }
}

fn is_garbage(code: &Code, at: NodeId) -> bool {
    matches!(code[at], Shape::Cut(_, e, _) if !code.var(e).occurs && !code.var(e).multiplicative)
        && !clashes(&code.term, at)
}

/// Whether `at` is a cut between a multiplicative and an exponential.
fn clashes(term: &Term, at: NodeId) -> bool {
    let Shape::Cut(v, x, _) = term[at] else { return false };
    let is_linear_value = match term[v] {
        Shape::Var(y) => term.name(y).is_multiplicative(),
        value => matches!(value, Shape::Abs(..)),
    };
    is_linear_value != term.name(x).is_multiplicative()
}

fn cut_on(code: &Code, at: NodeId) -> Option<NodeId> {
    code.binder(code[at].occurrence()?).filter(|&binder| matches!(code[binder], Shape::Cut(..)))
}

/// What makes a position bad, by Fig. 3 of the SESAME paper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bad {
    /// It is in the value of this cut.
    InCut(NodeId),
    /// It is in the value of `subtraction`, and so the variable of `cut` dominates it.
    Dominated { cut: NodeId, subtraction: NodeId },
}

pub(crate) fn is_good(code: &Code, at: NodeId) -> bool {
    why_bad(code, at).is_none()
}

/// The innermost constructor around `at` that no good context has.
pub(crate) fn why_bad(code: &Code, mut at: NodeId) -> Option<Bad> {
    // Each dominating variable, with the subtraction that it owes that to.
    let mut dominating: FxHashMap<VarId, NodeId> = FxHashMap::default();
    while let Some(parent) = code.parent(at) {
        match code[parent] {
            Shape::Cut(v, ..) if v == at => return Some(Bad::InCut(parent)),
            Shape::Cut(_, x, _) if let Some(&subtraction) = dominating.get(&x) => {
                return Some(Bad::Dominated { cut: parent, subtraction });
            }
            Shape::Subtraction(m, v, ..) if v == at => drop(dominating.insert(m, parent)),
            Shape::Subtraction(y, _, x, _) | Shape::Dereliction(y, x, _) => {
                if let Some(subtraction) = dominating.remove(&x) {
                    dominating.insert(y, subtraction);
                }
            }
            _ => {}
        }
        at = parent;
    }
    None
}

#[derive(Clone, Copy)]
enum At {
    Node(NodeId),
    /// Inside `L⟨v′⟩`, which becomes `L⟨[v′→x]t⟩`.
    Split(NodeId),
}

fn rule(term: &Term, cut: NodeId, at: NodeId) -> Option<&'static str> {
    let Shape::Cut(v, x, _) = term[cut] else { return None };
    let linear = term.name(x).is_multiplicative();
    Some(match (term[at], term[v], linear) {
        _ if clashes(term, cut) => return None,
        (Shape::Var(_), _, true) => "axm₁",
        (Shape::Var(_), _, false) => "axe₁",
        (Shape::Subtraction(..), Shape::Var(_), _) => "axm₂",
        (Shape::Dereliction(..), Shape::Var(_), _) => "axe₂",
        (Shape::Subtraction(..), Shape::Abs(..), _) => "⊸",
        (Shape::Dereliction(..), Shape::Bang(_), _) => "!",
        _ => return None,
    })
}

fn contract(term: &Term, cut: NodeId, at: NodeId) -> Option<Step> {
    let Shape::Cut(v, cut_variable, under) = term[cut] else { return None };
    let (rule, linear) = (rule(term, cut, at)?, term.name(cut_variable).is_multiplicative());
    let plain = |node: NodeId| term.part(node).map(At::Node);
    let split = |node: NodeId| -> Part<At> {
        match (term[node].scope().filter(|_| !term.is_value(node)), term[at].scope()) {
            (None, Some((x, t))) => Shape::Cut(At::Node(node), x.into(), At::Node(t)).into(),
            (rest, _) => term.part(node).map(|child| match rest {
                Some((_, rest)) if rest == child => At::Split(child),
                _ => At::Node(child),
            }),
        }
    };
    Some(step(Redex { rule, at }, term, At::Node(Term::ROOT), |place| {
        let node = match place {
            At::Split(node) => return split(node),
            At::Node(node) if node == cut && linear => under,
            At::Node(node) => node,
        };
        match (term[at], term[v]) {
            _ if node != at => plain(node),
            (Shape::Var(_), _) => plain(v),
            (_, Shape::Var(y)) => Part { shape: plain(at).shape.using(y.into()), ..plain(at) },
            (Shape::Subtraction(_, argument, ..), Shape::Abs(y, body)) => {
                Shape::Cut(At::Node(argument), y.into(), At::Split(body)).into()
            }
            (_, Shape::Bang(content)) => split(content),
            _ => plain(node),
        }
    }))
}
