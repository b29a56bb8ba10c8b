//! `lamstep check`, and `run --check` on a machine file.

use super::support::project;
use super::*;

/// A copy of a machine file in which `old` has become `new`.
fn planted(name: &str, old: &str, new: &str) -> tempfile::NamedTempFile {
    let text = std::fs::read_to_string(project(&format!("tests/rules/{name}.machine"))).unwrap();
    assert!(text.contains(old), "{old}");
    let mut file = tempfile::Builder::new().suffix(".machine").tempfile().unwrap();
    file.write_all(text.replacen(old, new, 1).as_bytes()).unwrap();
    file
}

fn failure(file: &tempfile::NamedTempFile, more: &[&str]) -> Value {
    let ran = run(&[&["check", "--json", file.path().to_str().unwrap()], more].concat());
    assert_eq!(ran.status, 5, "{ran:?}");
    ran.json().remove(0)
}

#[test]
fn the_printed_m1_is_found_wrong() {
    let ran = run(&["check", "maxmam", "--as-printed", "--json"]);
    let found = &ran.json()[0];
    assert_eq!((ran.status, &found["holds"], term(&found["term"]).size()), (5, &false.into(), 10));
    let (text, step) = (found["term"].as_str().unwrap(), &found["step"]);
    assert_eq!(
        found["command"],
        format!("lamstep -m maxmam --as-printed -e '{text}' --step {step}")
    );
    run(&["run", "--check", "-m", "maxmam", "--as-printed", "-e", text])
        .fails(5, &format!("step {step}, m1"));
}

#[test]
fn planted_faults_are_found_at_their_known_sizes() {
    let krivine = planted("krivine", "u | e'       | π", "u | e | π");
    assert_eq!(failure(&krivine, &[])["size"], 10);
    let cek = planted("cek", "[x←(λy.u,e)]::e' ", "[x←(λy.u,e)]::e ");
    let found = failure(&cek, &[]);
    assert_eq!(found["size"], 8);
    let (path, text) = (cek.path().to_str().unwrap(), found["term"].as_str().unwrap());
    run(&["run", "--check", "-m", path, "-e", text]).fails(5, &format!("step {}", found["step"]));
    let shrunk = failure(&cek, &["--size", "3"])["size"].as_u64().unwrap();
    assert!((8..=12).contains(&shrunk), "{shrunk}");
}

#[test]
fn a_stuck_run_names_the_nearest_rule() {
    let file = planted("krivine", "final: λx.t | e | ε", "");
    let found = failure(&file, &[]);
    assert_eq!(found["term"], "λx.x");
    assert!(found["reason"].as_str().unwrap().contains("beta does not fire"), "{found}");
    run(&["run", "-m", "bam", "-e", "p"]).fails(4, "bang does not fire: e has no cut.");
}

#[test]
fn a_fault_is_a_failure() {
    let looping =
        failure(&planted("krivine", "plug(t, ε)        = t", "plug(t, ε) = plug(t, ε)"), &[]);
    assert_eq!((&looping["term"], &looping["step"]), (&"p".into(), &0.into()));
    let found = failure(&planted("krivine", "t | [x←c]::e | π", "t | [x←e(x)]::e | π"), &[]);
    assert!(found["size"] == 4 && found["reason"].as_str().unwrap().contains("beta"), "{found}");
}

#[test]
fn without_a_strategy_the_answer_is_held_to_the_normal_form() {
    let file = planted("krivine", "strategy: weak-head", "");
    let path = file.path().to_str().unwrap();
    let ran = run(&["run", "--check", "-m", path, "-e", SELF_APPLY]).ok();
    assert!(ran.err.contains("the answer against the normal form"), "{ran:?}");
    let wrong = std::fs::read_to_string(path).unwrap().replace("(u,e)::π\n", "(t,e)::π\n");
    std::fs::write(path, wrong).unwrap();
    assert!(failure(&file, &[])["reason"].as_str().unwrap().contains("normal form"));
}

#[test]
fn right_machines_hold() {
    let files = ["cek", "rknl"].map(|name| project(&format!("tests/rules/{name}.machine")));
    for machine in ["kam", "bam", "head", files[0].to_str().unwrap(), files[1].to_str().unwrap()] {
        let ran = run(&["check", machine, "--size", "5", "--max-steps", "25"]).ok();
        assert!(ran.out.contains(" holds on all "), "{ran:?}");
    }
    let found = run(&["check", "iam", "--size", "4", "--max-steps", "30", "--json"]).ok().json();
    assert_eq!(found[0]["never_fired"], serde_json::json!(["es", "es2", "var2", "var3", "probe"]));
    run(&["check", "kamm"]).fails(2, "there is no machine");
    run(&["check", "kam", "--size", "21"]).fails(2, "--size");
}
