//! What the papers prove, on random terms.

use super::*;
use crate::calculus::{Step, beta};
use crate::machine::{Detail, Item};
use crate::syntax::{Shape, Term, translate::without_substitutions};
use crate::testing::*;
use proptest::prelude::*;
use serde_json::json;

/// Where a strategy ends, and after how many steps, if that is soon.
fn reduce(text: &str, strategy: fn(&Term) -> Option<Step>) -> Option<(Term, usize)> {
    let mut term = without_substitutions(&text.parse().unwrap());
    for steps in 0..40 {
        let Some(step) = strategy(&term) else { return Some((term, steps)) };
        term = step.reduct.filter(|term| term.size() < 500)?;
    }
    None
}

/// The answer, and how many transitions have a name that starts so.
fn evaluate(text: &str, machine: &str, counted: &str) -> (Term, usize) {
    let (run, kinds) = run(text, machine, 50_000_000);
    let program = debugger(text, machine).loaded.program;
    let answer = Answer::of(run.machine(), &program, 10_000, 1_000_000).unwrap();
    (answer.term, kinds.iter().filter(|kind| kind.starts_with(counted)).count())
}

/// The λ-IAM's outcome at automatic depth, read off a head normal form.
fn outcome(term: &Term) -> serde_json::Value {
    let (mut at, mut bound, mut args) = (Term::ROOT, Vec::new(), 0);
    loop {
        match term[at] {
            Shape::Abs(x, t) => (at, bound) = (t, [bound, vec![x]].concat()),
            Shape::App(t, _) => (at, args) = (t, args + 1),
            head => {
                let (x, depth) = (head.occurrence().unwrap(), bound.len());
                return match bound.iter().position(|&y| y == x) {
                    Some(index) => {
                        json!({"kind": "bound", "depth": depth, "index": index, "args": args})
                    }
                    None => {
                        json!({"kind": "free", "depth": depth, "name": term.name(x).to_string(), "args": args})
                    }
                };
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_useful_mam_and_sesame_take_the_leftmost_outermost_steps(text in lambda(false)) {
        let Some(expected) = reduce(&text, beta::leftmost_outermost) else { return Ok(()) };
        prop_assert_eq!(&evaluate(&text, "usefulmam", "m"), &expected);
        prop_assert_eq!(&evaluate(&text, "sesame", "lolli"), &expected);
    }

    #[test]
    fn the_maximal_mam_takes_the_maximal_steps(text in lambda(true)) {
        let Some(expected) = reduce(&text, beta::maximal) else { return Ok(()) };
        prop_assert_eq!(evaluate(&text, "maxmam", "m"), expected);
    }

    #[test]
    fn krivines_machine_takes_the_weak_head_steps(text in lambda(true)) {
        let Some(expected) = reduce(&text, beta::weak_head) else { return Ok(()) };
        prop_assert_eq!(evaluate(&text, "kam", "beta"), expected);
    }

    #[test]
    fn the_sliced_pom_less_sea3_is_the_natural_pom(text in lambda(true)) {
        let (sliced, mut kinds) = run(&text, "spom", 300);
        kinds.retain(|kind| kind != "sea3");
        let ends = usize::from(sliced.machine().end().is_some());
        prop_assert_eq!(run(&text, "npom", kinds.len() + ends).1, kinds);
    }

    #[test]
    fn the_outcome_describes_the_head_normal_form(text in lambda(true)) {
        let Some((normal, _)) = reduce(&text, beta::head) else { return Ok(()) };
        let facts = run(&text, "iam", 50_000_000).0.machine().facts();
        prop_assert_eq!(facts, [("outcome", outcome(&normal))]);
    }

    #[test]
    fn full_is_the_leftmost_outermost_normal_form(text in lambda(true)) {
        let Some((normal, _)) = reduce(&text, beta::leftmost_outermost) else { return Ok(()) };
        prop_assert_eq!(evaluate(&text, "iam --full", "").0, normal);
    }

    /// From the panes alone: the log is as long as the level, and each logged position on the tape
    /// turns the direction.
    #[test]
    fn the_token_is_balanced(text in lambda(true)) {
        let (mut run, _) = run(&text, "iam", 0);
        let spec = run.spec().clone();
        let metric = |name| spec.metric(name).unwrap();
        let pane = spec.all_panes().find(|(_, pane)| pane.name == "tape").unwrap().0;
        while run.step() < 200 && run.step_once().is_some() {
            let machine = run.machine();
            let entry = |index| machine.entry(Item { pane, index }, Detail::BRIEF);
            let tape = (0..machine.metric(metric("tape"))).map(entry);
            let positions = tape.filter(|entry| entry.text.to_string() != "•").count();
            prop_assert_eq!(machine.metric(metric("log")), machine.metric(metric("level")));
            prop_assert_eq!(machine.phase().unwrap().0, ["↓", "↑"][positions % 2]);
        }
    }
}

#[test]
fn the_check_catches_the_printed_m1() {
    let text = r"(\y.(\x.z) y) ((\a.a) b)";
    assert_eq!(check(text, "maxmam", 100), Ok(()));
    assert!(check(text, "maxmam --as-printed", 100).unwrap_err().starts_with("step 4: "));
    assert_eq!(
        [evaluate(text, "maxmam", "m").1, evaluate(text, "maxmam --as-printed", "m").1],
        [3, 2]
    );
    let looping = format!(r"(\y.(\x.z) y) ({OMEGA})");
    assert_eq!(run(&looping, "maxmam", 1000).1.len(), 1000);
    assert_eq!(run(&looping, "maxmam --as-printed", 1000).1.len(), 5);
}

#[test]
fn a_c7_ends_a_row_of_exponential_transitions_as_an_m_does() {
    let text = r"(\z.z (z (z p))) (\w.\a.a)";
    assert_eq!(run(text, "maxmam", 8).1.join(" "), "c1 m2 c1 e_abs c7 c1 e_abs c7");
    assert_eq!(check(text, "maxmam", 100), Ok(()));
}

#[test]
fn sigma_takes_no_multiplicative_step() {
    let (_, kinds) = run(include_str!("../../../samples/sigma10.esc"), "sesame", 5000);
    assert_eq!(kinds.len(), 4115);
    assert!(!kinds.iter().any(|kind| ["lolli", "axm1", "axm2"].contains(&&**kind)));
}

#[test]
fn a_cut_of_two_pis_is_their_product() {
    let text = include_str!("../../../samples/sesame-pi.esc");
    let (answer, _) = evaluate(text, "sesame", "");
    let derelictions = answer.ids().filter_map(|node| match answer[node] {
        Shape::Dereliction(f, ..) => Some(answer.name(f).to_string()),
        _ => None,
    });
    assert_eq!(derelictions.collect::<Vec<_>>(), ["f"; 12]);
    assert_eq!(answer.size(), 13);
    let counts = ["bang", "lolli", "axm"].map(|kind| evaluate(text, "sesame", kind).1);
    assert_eq!(counts, [4, 0, 0]);
}

#[test]
fn the_maximal_strategy_diverges_where_the_leftmost_ends() {
    let text = include_str!("../../../samples/perpetual.lam");
    let (answer, steps) = evaluate(text, "usefulmam", "m");
    assert_eq!((answer.to_string(), steps), ("z".to_owned(), 1));
    // The strategy's step gives the same term again.
    let term: Term = text.parse().unwrap();
    assert_eq!(beta::maximal(&term).unwrap().reduct.unwrap(), term);
    let (_, kinds) = run(text, "maxmam", 1000);
    assert!(kinds.len() == 1000 && kinds[1] == "c7" && !kinds.iter().any(|kind| kind == "m3"));
}

#[test]
fn a_term_with_no_head_normal_form_may_end_at_every_depth() {
    let text = include_str!("../../../samples/iam-every-depth.lam");
    let reduct = beta::head(&text.parse().unwrap()).unwrap().reduct.unwrap();
    assert_eq!(reduct, r"\z.(\x.\y.x x) (\x.\y.x x)".parse().unwrap());
    for depth in 0..8 {
        let (run, _) = run(text, &format!("iam --depth {depth}"), 100_000);
        let outcome = run.machine().facts().remove(0).1;
        assert_eq!(outcome, json!({"kind": "abstraction", "depth": depth}));
    }
    assert_eq!(run(text, "iam", 10_000).1.len(), 10_000);
}

#[test]
fn renaming_is_linear_with_slices_and_quadratic_without() {
    let growth = |machine| {
        let [short, long] = [1000, 10_000].map(|steps| {
            let (run, _) = run(include_str!("../../../samples/omega3-sliced.lam"), machine, steps);
            run.machine().metric(run.spec().metric("work").unwrap())
        });
        (long as f64 / short as f64).log10().round()
    };
    assert_eq!([growth("spom"), growth("npom")], [1.0, 2.0]);
}

#[test]
fn spare_dots_count_as_arguments() {
    let outcome = |text, depth| {
        run(text, &format!("iam --depth {depth}"), 99).0.machine().facts().remove(0).1
    };
    assert_eq!(outcome(r"\x.x", 3), json!({"kind": "bound", "depth": 3, "index": 0, "args": 2}));
    assert_eq!(outcome(r"\x.x", 0), json!({"kind": "abstraction", "depth": 0}));
    assert_eq!(outcome("q p", 2), json!({"kind": "free", "depth": 2, "name": "q", "args": 3}));
}
