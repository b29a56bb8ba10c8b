//! `check --against`, and `--count`.

use super::calculus_files::{FEW, changed, failure, with};
use super::*;

#[test]
fn machines_of_one_strategy_agree_on_answers_and_counts() {
    let counts = ["--count", "beta=β", "--count", "principal=beta", "--max-steps", "25"];
    let said = run(&[&["check", "kam", "--against", "weak-head"], &FEW[..], &counts].concat()).ok();
    assert!(said.out.starts_with("kam agrees with weak-head on all "), "{said:?}");
    assert!(said.out.contains("kam took principal as often as weak-head took beta"), "{said:?}");
    let said = run(&[&["check", "ml-cek", "--against", "ml"], &FEW[..]].concat()).ok().out;
    assert!(said.contains("constructors outside every λ") && said.contains("Both were stuck on"));
}

#[test]
fn only_the_terms_that_both_take_are_tried() {
    let args = ["check", "cek", "--against", "ml", "--size", "4", "--random", "10"];
    let said = run(&[&args[..], &["--max-steps", "25"]].concat()).ok().out;
    assert!(said.contains("all 7 closed terms") && said.contains("since cek lacks it: int, true"));
}

#[test]
fn a_count_that_differs_is_a_failure() {
    let found = failure(&with(""), &["kam", "--against", "weak-head", "--count", "var=beta"]);
    assert_eq!(found["reason"], "kam has taken var 0 times, but weak-head has taken beta 1 time");
    assert_eq!(found["command"], "lamstep -m kam --beside weak-head -e '(λx.p) p' --step 2");
    let fields: Vec<&String> = found.as_object().unwrap().keys().collect();
    let plain =
        failure(&with(&changed("rules/krivine", "final: λx.t | e | ε", "")), &["m.machine"]);
    assert_eq!(fields, plain.as_object().unwrap().keys().collect::<Vec<_>>());
    let counting = |count: &str| run(&["check", "kam", "--against", "head", "--count", count]);
    counting("beta").fails(2, "expected --count A=B");
    counting("beta=var").fails(2, "head has no step `var` to count; it has beta");
    run(&["check", "kam", "--count", "beta=beta"]).fails(2, "--against");
}

#[test]
fn an_answer_or_an_end_that_differs_is_a_failure() {
    let reason = |old: &str, new: &str, other: &str| {
        let folder = with(&changed("languages/ml-cek", old, new));
        failure(&folder, &["m.machine", "--against", other])["reason"].as_str().unwrap().to_owned()
    };
    assert_eq!(reason("if m < n", "if m ≤ n", "ml"), "ml-cek answers true, but ml answers false");
    let stuck = reason("work(mul(m,n)) = m * n", "", "ml-cek");
    assert_eq!(stuck, "m.machine is stuck on 0 * 0, but ml-cek ends on 0");
    let folder = with(&changed("rules/krivine", "(u,e)::π\n", "(t,e)::π\n"));
    let found = failure(&folder, &["m.machine", "--against", "kam"]);
    assert!(found["reason"].as_str().unwrap().ends_with("which has another normal form"));
}

#[test]
fn a_run_that_never_ends_beside_one_that_does_is_a_failure() {
    let idle = with("state: code\nstart: t → t\nspin: t → t\n");
    let found = failure(&idle, &["m.machine", "--against", "kam"]);
    assert_eq!(found["reason"], "kam ends on p, but m never ends: it comes back to p");
    let late =
        with(&changed("rules/krivine", "final: λx.t | e | ε", "spin: λx.t | e | ε → λx.t | e | ε"));
    let found = failure(&late, &["kam", "--against", "m.machine"]);
    let reason = found["reason"].as_str().unwrap();
    assert!(
        reason.starts_with("kam ends on λx.x, but krivine has not ended after 1,000,300 steps")
    );
    let capped =
        late.run(&["check", "kam", "--against", "m.machine", "--restricted", "--max-steps", "9"]);
    assert!(capped.status == 3 && capped.out.starts_with("kam may differ"), "{capped:?}");
}
