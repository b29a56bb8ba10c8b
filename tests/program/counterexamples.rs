//! `lamstep check`, and `run --check` on a machine file.

use super::support::project;
use super::*;

/// A copy of a machine file in which `old` has become `new`.
fn planted(name: &str, old: &str, new: &str) -> tempfile::NamedTempFile {
    let text = std::fs::read_to_string(project(&format!("tests/rules/{name}.machine"))).unwrap();
    assert!(text.contains(old), "{old}");
    written(&text.replacen(old, new, 1))
}

fn written(text: &str) -> tempfile::NamedTempFile {
    let mut file = tempfile::Builder::new().suffix(".machine").tempfile().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file
}

fn on(file: &tempfile::NamedTempFile, command: &[&str], more: &[&str]) -> Ran {
    run(&[command, &[file.path().to_str().unwrap()], more].concat())
}

#[track_caller]
fn fails_on(file: &tempfile::NamedTempFile, smallest: &str, reason: &str) {
    let found = failure(file, &[]);
    assert_eq!((&found["holds"], &found["term"]), (&false.into(), &smallest.into()));
    assert!(found["reason"].as_str().unwrap().contains(reason), "{found}");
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

const IDLE: &str = "state: code\nstart: t → t\nspin: t → t\nmeans: t → t\n";

#[test]
fn a_run_that_goes_on_and_on_is_a_failure() {
    fails_on(&written(IDLE), "p", "goes on and on, though the term is normal");
    let counting = "state: code | turns\nstart: t → t | 0\nspin: t | n → t | n+1\n";
    fails_on(&written(counting), "p", "goes on and on");
    let late = planted("krivine", "final: λx.t | e | ε", "spin: λx.t | e | ε → λx.t | e | ε");
    fails_on(&late, "λx.x", "though weak head reduction has ended");
    on(&written(counting), &["run", "--check", "-m"], &["-e", "I I"]).fails(
        5,
        "step 1,000,000, the run goes on and on, though every reduction of the term ends",
    );
}

#[test]
fn a_limit_that_cannot_tell_says_so() {
    let file = written(IDLE);
    let ran = |term: &str| on(&file, &["run", "--check", "-m"], &["-e", term, "--max-steps", "50"]);
    ran("I I").fails(3, "cannot tell a loop from a slow machine");
    assert!(!ran(OMEGA).fails(3, "step limit").err.contains("cannot tell"));
    let capped = on(&file, &["check"], &["--restricted", "--max-steps", "50", "--json"]);
    assert_eq!((capped.status, &capped.json()[0]["holds"]), (3, &Value::Null));
}

#[test]
fn a_slow_machine_holds_and_its_answers_are_checked() {
    let slow = |answer: &str| {
        written(&format!(
            "answers: weak-head\nterms: closed\nstate: code | stack | wait\nstart: t → t | ε | 350\n\
             idle: t | π | n → t | π | n-1 if n > 0\n\
             app: t u | π | 0 → t | u::π | 0\n\
             beta*: λx.t | u::π | 0 → t{{x←u}} | π | 0\n\
             final: λx.t | ε | 0\nmeans: t | ε | 0 → {answer}\n"
        ))
    };
    let found =
        on(&slow("t"), &["check"], &["--size", "3", "--max-steps", "5", "--json"]).ok().json();
    assert!(found[0]["holds"] == true && found[0]["answers"].as_u64() > Some(900), "{found:?}");
    fails_on(&slow("λy.y if y fresh"), "λx.λy.y", "normal form");
}

#[test]
fn a_machine_that_stops_too_soon_fails() {
    let still = "state: code | phase\nstart: t → t | done\ngo: t | never → t | done\n\
        final: t | done\nmeans: t | _ → t\n";
    fails_on(&written(still), "(λx.x) (λx.x)", "every strategy goes on");
    fails_on(&written(&format!("{still}answers: weak-head")), "(λx.x) p", "`answers:`");
    let promising =
        |form: &str| planted("krivine", "strategy: weak-head", &format!("answers: {form}"));
    fails_on(&promising("value"), "p p", "is not a value");
    for form in ["normal", "head"] {
        assert_eq!(failure(&promising(form), &[])["size"], 5);
    }
    let stops =
        |form: &str| on(&promising(form), &["run", "--check", "-m"], &["-e", r"p ((\x.x) q)"]);
    stops("normal").fails(5, "the answer p ((λx.x) q) is not a normal form");
    stops("head").fails(0, "the answer is a head normal form");
    stops("weak").fails(1, "the forms of answers are normal, head, weak-head, value");
    let silent = on(
        &planted("krivine", "strategy: weak-head", ""),
        &["check"],
        &["--size", "3", "--max-steps", "25"],
    );
    assert!(silent.out.contains("Not checked: whether it stops too soon."), "{silent:?}");
}

#[test]
fn with_no_means_nothing_is_compared_and_there_is_no_answer() {
    let file = planted("rknl", "means: △ | t | ε | σ  →  t", "");
    let few = ["--size", "2", "--max-steps", "25"];
    let said = on(&file, &["check"], &few).ok().out;
    // Its `name:` is a built-in machine's, so only JSON goes by that.
    let opening = format!("{}: nothing was compared", file.path().display());
    assert!(said.starts_with(&opening) && !said.contains("holds"), "{said}");
    assert_eq!(on(&file, &["check", "--json"], &few).json()[0]["machine"], "rknl");
    let ran = on(&file, &["run", "--check", "-m"], &["-e", "I"]).ok();
    assert!(ran.err.contains("nothing was compared"), "{ran:?}");
    assert!(
        ran.out.starts_with("-- no answer") && ran.out.lines().all(|line| line.starts_with("--"))
    );
    for command in ["trace", "compare"] {
        assert!(on(&file, &[command, "-m"], &["-e", "I"]).ok().out.contains("no answer, since"));
    }
    let partial = planted("rknl", "means: △ | t | ε | σ  →  t", "means: △ | x | ε | σ  →  x");
    let found = on(&partial, &["check", "--json"], &few).ok().json().remove(0);
    assert!(found["holds"].is_null() && found["answers"].as_u64() > Some(0), "{found}");
}

#[test]
fn a_rule_of_another_phase_is_not_near() {
    let file = written(
        "state: code | stack | phase\nstart: t → t | ε | down\n\
         back: t | π | up → t | π | down\n\
         app: t u | π | down → t | u::π | down\n\
         beta*: λx.t | u::π | down → t{x←u} | π | down\n",
    );
    let ran = on(&file, &["run", "-m"], &["-e", "I"]);
    assert_eq!(ran.fails(4, "beta does not fire").err.matches("does not fire").count(), 1);
}

#[test]
fn a_transition_or_a_function_may_be_called_answers() {
    let file = written(
        "answers: normal\nstate: code | phase\nstart: t → t | 0\n\
         answers: t | 0 → answers(t) | 1\nanswers: t | 1 -> t | 2\n\
         final: t | 2\nmeans: t | _ → t\nanswers(t) = t\n",
    );
    let found = on(&file, &["run", "--json", "-m"], &["-e", "p"]).ok().json().remove(0);
    assert_eq!((&found["counts"]["answers"], &found["result"]), (&2.into(), &"p".into()));
}
