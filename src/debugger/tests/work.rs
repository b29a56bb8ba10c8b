//! `work` on the MAMs, SESAME and the BAM, against a count made from the terms that they show.

use super::*;
use crate::machine::{Detail, PaneId};
use crate::syntax::{Shape, Term};
use crate::testing::*;
use proptest::prelude::*;

const BUDGET: usize = 2000;

fn code(run: &dyn Run) -> Term {
    run.machine().term(PaneId::CODE, Detail { budget: BUDGET, fold: false, ..Detail::BRIEF })
}

/// The length of L in `L⟨v⟩`.
fn left_rules(term: &Term) -> usize {
    let under = |&at: &_| match term[at] {
        Shape::Cut(_, _, t) | Shape::Subtraction(_, _, _, t) | Shape::Dereliction(_, _, t) => {
            Some(t)
        }
        _ => None,
    };
    std::iter::successors(Some(Term::ROOT), under).count() - 1
}

/// Holds each state's work to the count and to its bound, and returns the last.
fn counted_work(text: &str, machine: &str) -> u64 {
    let (mut run, _) = run(text, machine, 0);
    let (spec, mut work) = (run.spec().clone(), 0);
    while run.step() < 120 {
        let (before, mut inside) = (code(&*run), 0);
        run.visit_inside(&mut |_, _, kind| {
            inside += usize::from(kind.is_some());
            Ok(())
        })
        .unwrap();
        let Some(kind) = run.step_once() else { break };
        let after = code(&*run);
        if after.has_elision() || before.has_elision() {
            break;
        }
        work += match &*spec.kind(kind).name {
            "e_red" | "e_abs" | "m1" | "axe1" => after.size(),
            "m2" => inside,
            // From `[e?x]t` to `L⟨[v→x]t⟩`.
            "bang" => after.size() - before.size(),
            // From `[m▷v,x]t` to `[v→y]L⟨[v′→x]t⟩`.
            "lolli" => left_rules(&after) - left_rules(&before) - 1,
            _ => 0,
        } as u64;
        let place = format!("{text} on {machine}, step {}", run.step());
        assert_eq!(run.machine().metric(spec.work().unwrap()), work, "{place}");
        let bounds = spec.bounds(run.counts(), run.machine());
        let bound = bounds.iter().find(|bound| bound.formula.starts_with("work")).unwrap();
        assert!(bound.measured == work && u128::from(work) <= bound.bound, "{place}");
    }
    work
}

#[test]
fn each_charge_is_as_in_the_papers() {
    // The Checking AM takes c2, c3, c4 and o5, e_abs copies λy.y, and m1 renames in y.
    assert_eq!(counted_work(SELF_APPLY, "maxmam"), 4 + 2 + 1);
    // ! copies λm.m, and ⊸ walks past [f?o].
    assert_eq!(counted_work("[!λm.m→e][e?n]n", "sesame"), 2);
    assert_eq!(counted_work("[λf.[f?o]o→m][m▷g,n]n", "sesame"), 1);
}

#[test]
fn a_look_inside_a_step_adds_no_work() {
    let mut debugger = debugger(SELF_APPLY, "maxmam");
    go(&mut debugger, "step; into; step; goto end");
    let moment = debugger.moment();
    assert_eq!(moment.machine.metric(moment.spec.work().unwrap()), 7);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn work_on_a_lambda_term_is_what_its_states_show(text in lambda(false)) {
        for machine in ["maxmam", "maxmam --as-printed", "usefulmam", "sesame", "bam"] {
            counted_work(&text, machine);
        }
    }

    #[test]
    fn work_on_a_proof_is_what_its_states_show(text in esc()) {
        for machine in ["sesame", "bam"] {
            counted_work(&text, machine);
        }
    }
}
