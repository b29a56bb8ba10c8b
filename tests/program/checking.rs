//! The Checking AM's transitions, in a trace and in the costs.

use super::*;

#[test]
fn they_are_traced_on_request_and_counted() {
    let trace =
        |more: &[&str]| run(&[&["trace", "-m", "usefulmam", "-e", SELF_APPLY], more].concat()).ok();
    assert_eq!(trace(&["--format", "kinds"]).out, "c1 m2 c1 e_abs m1 c3\n");
    let inner = "c1 check.c2 check.c3 check.c4 check.o5 m2 c1 e_abs m1 c3\n";
    assert_eq!(trace(&["--format", "kinds", "--inner"]).out, inner);
    assert_eq!(trace(&["--format", "kinds", "--inner", "--to", "1"]).out, "c1\n");
    let states = trace(&["--format", "jsonl", "--inner", "--from", "1", "--to", "2"]).json();
    let inside: Vec<_> = states.iter().map(|state| state["inside"].as_u64()).collect();
    assert_eq!(inside, [None, Some(0), Some(1), Some(2), Some(3), Some(4), None]);
    assert_eq!(states[2]["panes"]["frame"], "y");
    let costs =
        run(&["script", "-m", "usefulmam", "-e", SELF_APPLY, "-x", "continue", "-x", "costs"]).ok();
    assert!(costs.out.contains("Checking AM  4 transitions (c2 1, c3 1, c4 1, o5 1)"), "{costs:?}");
}
