//! What the command line says of an answer that is no normal form, and of `Y` by value.

use super::run;

#[test]
fn an_answer_that_is_not_normal_says_so_and_stays_first_on_standard_output() {
    let ran = run(&["run", "-m", "kam", "-e", r"\x.(\y.y) x"]);
    let said = "lamstep: Not the normal form (a redex is left); for that, use `-m usefulmam`.\n";
    assert_eq!((&*ran.err, ran.out.lines().next()), (said, Some("λx.(λy.y) x")));
    assert!(run(&["run", "--json", "-m", "iam", "-e", "2"]).err.contains("`-m iam --full`"));
    assert_eq!(run(&["run", "-m", "kam", "-e", "2"]).err, "");
    let script = run(&["script", "-m", "kam", "-e", r"\x.(\y.y) x z", "-x", "continue"]).out;
    assert!(script.lines().nth(1).unwrap().starts_with("Not the normal form"), "{script}");
    let script = run(&["script", "-m", "kam", "-e", "add 1 1", "-x", "continue"]).out;
    assert!(script.contains("Value ⇝ 2") && !script.contains("Not the normal"), "{script}");
    let table = run(&["compare", "-e", "add 1 1"]).out;
    assert_eq!(table.matches("(not normal; use -m ").count(), 5, "{table}");
}

#[test]
fn y_by_value_is_warned_of_before_the_run() {
    for command in ["run -m spom", "trace -m npom", "script -m spom -x step", "compare"] {
        let line = format!("{command} --sample factorial --max-steps 5");
        let said = |line: &str| run(&line.split(' ').collect::<Vec<_>>()).err;
        let err = said(&format!("{line} --reading 2"));
        assert!(err.lines().next().unwrap().contains("Y diverges"), "{command}: {err}");
        assert!(!said(&line).contains("diverges"), "{command}");
    }
}
