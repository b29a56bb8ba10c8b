//! The right strategy of the positive λ-calculus: the redex furthest to the right.

use super::{Step, step};
use crate::syntax::build::Part;
use crate::syntax::{NodeId, Shape, Term, VarId};

pub(crate) fn right(term: &Term) -> Option<Step> {
    let mut abstractions = vec![None; term.names().len()];
    let mut at = Term::ROOT;
    while let Shape::Sub(t, x, bite) = term[at] {
        match term[bite] {
            Shape::App(function, argument) => match (term[function], term[argument]) {
                (Shape::Abs(y, u), Shape::Var(w)) => return multiplicative(term, at, (y, u), w),
                (Shape::Var(y), _) => {
                    if let Some(a) = abstractions[y.index()] {
                        return Some(exponential(term, function, a));
                    }
                }
                _ => {}
            },
            _ => abstractions[x.index()] = Some(bite),
        }
        at = t;
    }
    None
}

/// m: `t[x←(λy.O⟨z⟩) w] → O⟨t{x←z}⟩{y←w}`
fn multiplicative(term: &Term, at: NodeId, (y, u): (VarId, NodeId), w: VarId) -> Option<Step> {
    let (x, t) = term[at].scope()?;
    let mut head = u;
    while let Shape::Sub(inner, ..) = term[head] {
        head = inner;
    }
    let z = term[head].occurrence()?;
    let rename = |v: VarId| match if v == x { z } else { v } {
        v if v == y => w,
        v => v,
    };
    Some(step("m", term, Term::ROOT, |node| {
        let node = if node == at { u } else { node };
        let node = if node == head { t } else { node };
        Part::from(term[node].map_vars(|v, _| rename(v).into()))
    }))
}

/// e: `O⟨t[x←y z]⟩[y←a] → O⟨t[x←a z]⟩[y←a]`
fn exponential(term: &Term, y: NodeId, a: NodeId) -> Step {
    step("e", term, Term::ROOT, |node| term.part(if node == y { a } else { node }))
}
