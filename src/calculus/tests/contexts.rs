//! Good and right contexts, held to the papers' grammars and to the strategies.

use crate::calculus::esc::{self, Bad};
use crate::calculus::positive;
use crate::syntax::translate::to_positive;
use crate::syntax::{Code, NodeId, Shape, Term, VarId};
use crate::testing::{self, seeded};
use proptest::prelude::*;
use std::collections::HashSet;

/// The dominating variables of the context from `root` down to `hole`, if it is good (Fig. 3).
fn good(code: &Code, root: NodeId, hole: NodeId) -> Option<HashSet<VarId>> {
    if root == hole {
        return Some(HashSet::new());
    }
    let child = code[root].children().find(|&child| code.contains(child, hole)).unwrap();
    let mut dv = good(code, child, hole)?;
    match code[root] {
        Shape::Cut(v, x, _) if child == v || dv.contains(&x) => return None,
        Shape::Subtraction(m, v, ..) if child == v => dv.extend([m]),
        Shape::Subtraction(y, _, x, _) | Shape::Dereliction(y, x, _) if dv.remove(&x) => {
            dv.extend([y])
        }
        Shape::Abs(x, _) => dv.retain(|&y| y != x),
        _ => {}
    }
    Some(dv)
}

/// The applied free variables of the context from `root` down to the substitution `hole`, if it is
/// a right context by the outside-in grammar (Definition 2).
fn right(term: &Term, root: NodeId, hole: NodeId) -> Option<HashSet<VarId>> {
    if root == hole {
        return Some(HashSet::new());
    }
    let Shape::Sub(inner, x, bite) = term[root] else { panic!("{term} is not positive") };
    let mut afv = right(term, inner, hole)?;
    match (term[bite], afv.remove(&x)) {
        (Shape::App(y, _), _) => afv.extend([term[y].occurrence()?]),
        (_, true) => return None,
        (_, false) => {}
    }
    Some(afv)
}

fn code(term: &Term) -> Code {
    Code::new(term.clone(), Default::default())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_step_has_a_reason_just_if_it_is_bad(text in testing::esc(), picks in any::<[u8; 8]>()) {
        let mut code = code(&text.parse().unwrap());
        for pick in picks {
            let all = esc::redexes(&code);
            for redex in &all {
                let why = esc::why_bad(&code, redex.at);
                prop_assert_eq!(why.is_none(), good(&code, Term::ROOT, redex.at).is_some());
                let Some(bad @ (Bad::InCut(cut) | Bad::Dominated { cut, .. })) = why else { continue };
                // The context is good from just below the cut that is named.
                let Shape::Cut(v, x, t) = code[cut] else { panic!("{bad:?} names no cut") };
                let below = if bad == Bad::InCut(cut) { v } else { t };
                prop_assert!(code.contains(below, redex.at));
                let dv = good(&code, below, redex.at).unwrap();
                if let Bad::Dominated { subtraction, .. } = bad {
                    let Shape::Subtraction(_, value, ..) = code[subtraction] else { panic!() };
                    prop_assert!(dv.contains(&x) && code.contains(value, redex.at));
                }
            }
            if let Some(step) = esc::good_then_w(&code).filter(|step| step.rule != "w") {
                let mut unerasing = all.iter().filter(|redex| redex.rule != "w");
                let first = unerasing.find(|redex| esc::why_bad(&code, redex.at).is_none());
                prop_assert_eq!(first.map(|redex| redex.at), Some(step.at));
            }
            let Some(next) = all.get(usize::from(pick) % all.len().max(1)) else { break };
            code = self::code(&esc::fire(&code, next.at).unwrap().reduct.unwrap());
        }
    }

    #[test]
    fn only_the_strategys_redex_is_in_a_right_context(text in testing::lambda(false)) {
        let mut term = to_positive(&text.parse().unwrap());
        for _ in 0..8 {
            let (Some(step), code) = (positive::right(&term), code(&term)) else { break };
            for redex in positive::redexes(&term) {
                let hole = code.parent(redex.at).unwrap();
                let why = positive::why_not_right(&term, redex.at);
                prop_assert_eq!(why.is_none(), right(&term, Term::ROOT, hole).is_some());
                prop_assert_eq!(why.is_none(), redex.at == step.at);
                // The context is right down to the substitution that is named, and no further.
                let Some(fault) = why else { continue };
                let Shape::Sub(inner, ..) = term[fault] else { panic!("no substitution") };
                prop_assert!(code.contains(inner, hole) && right(&term, Term::ROOT, fault).is_some());
                prop_assert!(right(&term, Term::ROOT, inner).is_none());
            }
            term = step.reduct.unwrap();
        }
    }
}
