//! A `strategy:` that names a calculus file: finding it, carrying it, and `check` against it.

use super::machine_files::Folder;
use super::support::project;
use super::support::pty::Terminal;
use super::*;
use std::fs;

pub const FEW: [&str; 4] = ["--size", "3", "--random", "60"];

pub fn text(file: &str) -> String {
    fs::read_to_string(project(&format!("tests/{file}.machine"))).unwrap()
}

#[track_caller]
pub fn changed(file: &str, old: &str, new: &str) -> String {
    assert!(text(file).contains(old), "{old}");
    text(file).replacen(old, new, 1)
}

/// A folder with `m.machine`, and the control calculus beside it.
pub fn with(machine: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.machine", machine);
    folder.write("control-calculus.machine", &text("machines/control-calculus"));
    folder
}

#[track_caller]
pub fn failure(folder: &Folder, args: &[&str]) -> Value {
    let ran = folder.run(&[&["check", "--json"], args].concat());
    assert_eq!(ran.status, 5, "{ran:?}");
    ran.json().remove(0)
}

/// The failure, which `run --check` must find again on the term as it is printed.
#[track_caller]
fn pasted_back(machine: &str, args: &[&str]) -> Value {
    let folder = with(machine);
    let found = failure(&folder, &[&["m.machine"], args].concat());
    let [term, reason] = ["term", "reason"].map(|field| found[field].as_str().unwrap());
    let reason = reason.split(". ").next().unwrap();
    let ran = folder.run(&["run", "--check", "-m", "m.machine", "-e", term]);
    ran.fails(5, &format!("at step {}, ", found["step"])).fails(5, reason);
    found
}

#[track_caller]
fn planted(old: &str, new: &str, args: &[&str]) -> (String, u64) {
    let found = pasted_back(&changed("languages/ml-cek", old, new), args);
    let rule = found["reason"].as_str().unwrap().split(':').next().unwrap();
    (rule.to_owned(), found["size"].as_u64().unwrap())
}

#[test]
fn the_defaults_find_swapped_operands() {
    assert_eq!(planted("if work(o(m,n))", "if work(o(n,m))", &[]).1, 3);
}

#[test]
fn the_defaults_find_an_else_with_no_environment() {
    let old = "(if(□,t,u),e)::K         →  ▽ | u         | e ";
    assert_eq!(planted(old, "(if(□,t,u),e)::K → ▽ | u | ε ", &[]), ("else".into(), 5));
}

#[test]
fn the_defaults_find_a_head_that_is_the_tail() {
    assert_eq!(planted("[y←W]::[x←V]::e", "[y←W]::[x←W]::e", &[]), ("split".into(), 6));
}

#[test]
fn the_defaults_find_an_lt_of_equal_numbers() {
    assert_eq!(planted("if m < n", "if m ≤ n", &[]), ("delta".into(), 3));
}

#[test]
fn typed_terms_reach_integers_that_no_small_term_has() {
    let (rule, _) = planted("= m % n", "= m % n + m / 3", &["--size", "2"]);
    assert_eq!(rule, "delta");
}

#[test]
fn a_run_ends_as_its_calculus_does() {
    let reason = |old: &str, new: &str| {
        pasted_back(&changed("languages/ml-cek", old, new), &["--size", "4"])["reason"].to_string()
    };
    assert!(reason("\nempty*:", "\n-- ").contains("is stuck on match [] with"));
    assert!(reason("final: △ | V | ε | ε", "final: △ | V | ε | K").contains("Mini-ML is stuck"));
    assert!(reason("final: △ | V | ε | ε", "").contains("stuck on 0, where Mini-ML has ended"));
    let checked = |term: &str| run(&["run", "--check", "-m", "ml-cek", "-e", term]);
    checked("1 + true").fails(4, "the calculus is stuck too");
    let said = checked("(fix (λf n.f (n * n))) 2").err;
    assert!(said.contains("the calculus overflows too") && !said.contains("normal form"), "{said}");
    with(&changed("languages/ml-cek", "= m * n", "= m * n * 2 / 2"))
        .run(&["run", "--check", "-m", "m.machine", "-e", "3037000499 * 3037000499"])
        .fails(5, "where Mini-ML goes on");
}

#[test]
fn with_no_read_backs_on_the_way_the_answer_is_held_to_the_calculus() {
    let blind = changed("languages/ml-cek", "means: ▽ | t | e | K", "-- ")
        .replace("means: △ | V | ε | K  →  plug(read(V), K)", "means: △ | V | ε | ε → read(V)");
    let said = with(&blind).run(&[&["check", "m.machine"], &FEW[..]].concat()).ok().out;
    assert!(said.contains("Checked that Mini-ML reaches "), "{said}");
    let found = pasted_back(&blind.replace("= m - n", "= n - m"), &FEW);
    assert!(found["reason"].as_str().unwrap().contains("from the input Mini-ML ends on"));
}

#[test]
fn terms_are_grown_for_constructors_that_have_no_types() {
    let said = with(&text("machines/control")).run(&[&["check", "m.machine"], &FEW[..]].concat());
    assert!(said.out.contains("against the control calculus") && !said.out.contains("Never"));
    let deep = "drop*: abort(t) | a::b::c::u::π → t | u::π\ndrop*:";
    let found = pasted_back(&changed("machines/control", "drop*:", deep), &["--size", "3"]);
    assert!(found["reason"].as_str().unwrap().starts_with("drop: "), "{found}");
}

#[test]
fn a_machine_may_take_any_step_of_its_calculus() {
    let folder = with(&changed("rules/cek", "strategy: value", "strategy: full"));
    folder.write(
        "full.machine",
        "C ::= □ | C t | t C\nv ::= λx.t\nstate: code\nstart: t → t\n\
         beta*: C⟨(λx.t) u⟩ → C⟨t{x←u}⟩\nfinal: v",
    );
    let checked = |term: &str, more: &[&str]| {
        folder.run(&[&["run", "--check", "-m", "m.machine", "-e", term], more].concat())
    };
    checked("I (I (I I))", &[]).fails(0, "the calculus ends too");
    // The calculus's own steps end, and the machine's need not.
    let looping = checked(&format!(r"(\x.I) ({OMEGA})"), &["--max-steps", "60"]);
    assert!(!looping.fails(3, "step limit").err.contains("cannot tell"));
    let said = folder.run(&["check", "full.machine", "--size", "1", "--random", "20"]).ok().out;
    assert!(said.contains("a term had several redexes"), "{said}");
}

#[test]
fn a_built_in_calculus_serves_a_file_that_has_its_terms() {
    let lsc = format!("strategy: linear-head\n{}", text("languages/lsc"));
    for (machine, calculus) in [(lsc, "linear head"), (text("machines/natural"), "the right")] {
        let args = ["check", "m.machine", "--size", "4", "--random", "20", "--max-steps", "25"];
        let said = with(&machine).run(&args).ok().out;
        assert!(said.contains(" holds on ") && said.contains(calculus), "{said}");
    }
    let lazy = changed("machines/natural", "\ne*:", "\n-- ");
    let found = pasted_back(&lazy, &["--size", "4", "--random", "100"]);
    assert!(found["command"].as_str().unwrap().contains("--beside right"), "{found}");
}

#[test]
fn a_calculus_on_its_own_is_held_to_little() {
    let said = run(&[&["check", "ml"], &FEW[..]].concat()).ok().out;
    assert!(
        said.contains("stuck runs should have gone on") && said.contains("more than one redex")
    );
    assert!(!said.contains("normal form"), "{said}");
    let opening = changed("languages/ml", "E⟨t{x←fix(x.t)}⟩", "E⟨t⟩");
    assert_eq!(pasted_back(&opening, &FEW)["size"], 2);
    let eager = format!("answers: value\n{}\nfinal: cons(t,u)", text("languages/ml"));
    assert!(pasted_back(&eager, &["--size", "5"])["reason"].to_string().contains("is not a value"));
}

#[test]
fn what_is_wrong_with_a_strategy_is_said_at_its_line() {
    let folder = with("");
    let naming =
        |word: &str| changed("machines/control", "y: control-calculus", &format!("y: {word}"));
    folder.write("a.machine", &naming("m"));
    folder.write("spoilt.machine", "state: code\nstart: t → u\ngo: t → t");
    folder.write("folder.machine/file", "");
    for (word, message) in [
        ("nowhere", "m.machine:3:11: there is no calculus `nowhere`"),
        ("kam", "linear-head, right, ml"),
        ("cek", "m.machine:3:11: `cek` is no calculus"),
        (
            "ml",
            "m.machine:3:11: the calculus `ml` lacks terms that this file has: mu(x.t) | abort(t)",
        ),
        ("value", "the calculus `value` lacks"),
        ("m", "m.machine:3:11: the strategies form a cycle"),
        ("a.machine", "a.machine:3:11: the strategies form a cycle, back to m.machine"),
        ("spoilt", "m.machine:3:11: this calculus has an error"),
        ("spoilt", "spoilt.machine:2:"),
        ("folder", "m.machine:3:11: "),
    ] {
        folder.write("m.machine", &naming(word));
        folder.run(&["check", "m.machine"]).fails(1, message);
    }
    for (word, needed) in [("right", "`input: positive`"), ("linear-head", "`syntax: t[x←t]`")] {
        folder.write("m.machine", &changed("rules/cek", "y: value", &format!("y: {word}")));
        folder.run(&["check", "m.machine"]).fails(1, needed);
    }
}

#[test]
fn a_calculus_is_found_beside_the_file_and_then_in_the_settings() {
    let folder = Folder::new();
    let titled =
        |title: &str| changed("languages/ml", "title: Mini-ML", &format!("title: {title}"));
    let against = |machine: &str, title: &str| {
        let ran = folder.run(&["run", "--check", "-m", machine, "-e", "1 + 1"]);
        ran.fails(0, &format!("against {title};"));
    };
    folder.write("far/m.machine", &text("languages/ml-cek"));
    against("far/m.machine", "Mini-ML");
    folder.write("settings/machines/ml.machine", &titled("Installed"));
    folder.write("settings/machines/a.machine", &changed("languages/ml-cek", "ml-cek", "own"));
    against("far/m.machine", "Installed");
    against("own", "Installed");
    folder.write("far/ml.machine", &format!("strategy: ml\n{}", titled("Beside")));
    against("far/m.machine", "Beside");
    against("far/ml.machine", "Installed");
}

#[test]
fn a_recording_carries_the_calculus() {
    let folder = with(&text("machines/control"));
    let script = ["script", "-m", "m.machine", "-e", r"mu(k.k I) I", "--record", "r.jsonl"];
    folder.run(&[&script[..], &["-x", "beside control-calculus", "-x", "step 3"]].concat()).ok();
    let table = folder.run(&["export", "r.jsonl"]).ok().out;
    assert!(table.contains("abort"), "{table}");
    fs::remove_file(folder.at("control-calculus.machine")).unwrap();
    assert_eq!(folder.run(&["export", "r.jsonl", "--restricted"]).ok().out, table);
    let kept = project("tests/formats/version-1-calculus-file.jsonl");
    assert_eq!(folder.run(&["export", kept.to_str().unwrap()]).ok().out, table);

    // One that lacks it reads no file in its place.
    folder.write("control-calculus.machine", &text("machines/control-calculus"));
    let recording = fs::read_to_string(folder.at("r.jsonl")).unwrap();
    folder.write("bare.jsonl", &recording.replace("\"calculus\":", "\"dropped\":"));
    folder.run(&["export", "bare.jsonl"]).fails(1, "there is no calculus `control-calculus`");
}

#[test]
fn a_failure_opens_beside_the_calculus_which_is_then_watched() {
    let folder = with(&changed("machines/control", "t                        | ε", "t | π"));
    let found = failure(&folder, &[&folder.at("m.machine")]);
    let command = found["command"].as_str().unwrap().replacen("lamstep", support::PROGRAM, 1);
    let mut terminal = Terminal::start(&["sh", "-c", &format!("exec {command}")], &[], (160, 30));
    terminal.reaches(found["step"].as_u64().unwrap()).sees("the control calculus");
    let renamed = changed("machines/control-calculus", "the control calculus", "Renamed");
    terminal.press(":beside off\r").until("one machine", |seen| {
        !seen.parser.screen().contents().contains("the control calculus")
    });
    folder.write("control-calculus.machine", &renamed);
    terminal
        .sees("has changed")
        .press("r")
        .sees("the same up to")
        .press(":readback\r")
        .sees("Renamed");
}
