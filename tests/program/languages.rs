//! Machine files that bring their own language: Mini-ML, call-by-need, and a λμ-calculus.

use super::*;
use std::fs;
use support::pty::Terminal;

const ML: [&str; 4] = ["ml", "ml-cek", "ml-secd", "ml-lazy"];

fn rows(text: &str) -> Vec<Value> {
    text.lines().map(|row| serde_json::from_str(row).unwrap()).collect()
}

fn path(file: &str) -> String {
    support::project(file).to_str().unwrap().to_owned()
}

/// A line for each term of the input.
fn summaries(args: &[&str]) -> Vec<Value> {
    run(&[&["run", "--json"], args].concat()).json()
}

fn check(args: &[&str]) -> Value {
    run(&[&["check", "--json"], args].concat()).json().remove(0)
}

fn script(args: &[&str], commands: &str) -> String {
    let mut command = lamstep(&[&["script", "--commands", "-"], args].concat());
    feed(&mut command, commands.as_bytes()).ok().out
}

/// The rows of one machine of the literal model, and their terms as one text.
fn model(machine: &str) -> (Vec<Value>, String) {
    let mut rows = rows(include_str!("../languages/conformance.jsonl"));
    rows.retain(|row| row["machine"] == machine);
    assert_eq!(rows.len(), 50);
    let text = rows.iter().map(|row| format!("{}\n", row["term"].as_str().unwrap())).collect();
    (rows, text)
}

#[test]
fn the_files_take_the_transitions_of_the_literal_model() {
    let copies = ["lsc", "ml", "ml-cek"]
        .map(|name| (name, path(&format!("tests/languages/{name}.machine"))));
    let shipped = ["ml", "ml-cek"].map(|name| (name, name.to_owned()));
    for (name, machine) in copies.into_iter().chain(shipped) {
        let (rows, text) = model(name);
        let input = ["-m", &machine, "-e", &text];
        let ends = summaries(&input);
        assert_eq!(ends.len(), rows.len(), "{machine}");
        for (number, (row, end)) in (1..).zip(rows.iter().zip(ends)) {
            let number = format!("{number}");
            let traced =
                run(&[&["trace", "--format", "kinds", "--term", &number], &input[..]].concat());
            assert_eq!(traced.out.trim_end(), row["kinds"], "{machine}: {row}");
            assert_eq!(end["status"], row["status"], "{machine}: {row}");
            if let Some(value) = row.get("value") {
                assert_eq!(&end["value"], value, "{machine}: {row}");
            }
        }
    }
}

#[test]
fn the_other_machines_give_the_values_of_the_literal_model() {
    let (rows, text) = model("ml");
    for machine in ["ml-secd", "ml-lazy", "ml-callcc", "ml-control"] {
        let ends = summaries(&["-m", machine, "-e", &text]);
        assert_eq!(ends.len(), rows.len(), "{machine}");
        for (row, end) in rows.iter().zip(ends) {
            // By need, the part that is stuck may never be evaluated.
            if machine != "ml-lazy" || row["status"] == "final" {
                let [found, expected] = [&end, row].map(|of| [&of["status"], &of["value"]]);
                assert_eq!(found, expected, "{machine}: {row}");
            }
        }
    }
}

#[test]
fn every_program_has_its_value_on_real_integers() {
    for row in rows(include_str!("../programs.jsonl")) {
        for machine in ML {
            let end = &summaries(&["-m", machine, "-e", row["program"].as_str().unwrap()])[0];
            assert_eq!(end["result"], row["value"].to_string(), "{machine}: {row}");
            assert_eq!(end["value"], row["value"], "{machine}: {row}");
        }
    }
}

#[test]
fn the_samples_have_their_values() {
    let value = |args: &[&str]| summaries(args)[0]["value"].to_string();
    // Where `-` does not stop at 0, wrong-fib comes to fib (-1).
    for (sample, expected) in
        [("fib", "8"), ("sort", "[1,2,3]"), ("wrong-fib", "-2"), ("factorial", "6")]
    {
        // By need, a list is evaluated only as far as its first cell.
        for machine in ML.into_iter().filter(|&own| (own, sample) != ("ml-lazy", "sort")) {
            assert_eq!(value(&["--sample", sample, "-m", machine]), expected, "{machine}");
        }
    }
    for (sample, expected) in [
        ("ml-steps", "6"),
        ("ml-frames", "5"),
        ("ml-compiled", "25"),
        ("ml-streams", "13"),
        ("ml-escape", "100"),
        ("ml-contexts", "6"),
    ] {
        assert_eq!(value(&["--sample", sample]), expected, "{sample}");
    }
}

#[test]
fn each_passes_the_check() {
    for machine in ML.into_iter().chain(["ml-callcc", "ml-control", "need"]) {
        let found = check(&[machine, "--size", "4", "--random", "100"]);
        assert_eq!(found["holds"], true, "{found}");
    }
}

#[test]
fn the_lazy_machines_take_a_beta_for_each_of_the_calculus() {
    for machine in ["lazy", "ml-lazy"] {
        let found = check(&[
            machine,
            "--against",
            "need",
            "--count",
            "beta=dB",
            "--size",
            "7",
            "--random",
            "100",
        ]);
        assert_eq!(found["holds"], true, "{found}");
    }
    let by_name = check(&["mam", "--against", "need", "--count", "beta=dB"]);
    assert_eq!(by_name["holds"], false, "{by_name}");
}

#[test]
fn a_lazy_list_may_be_a_cycle_and_a_black_hole_stops_the_run() {
    let end = |text: &str| summaries(&["-m", "ml-lazy", "-e", text]).remove(0);
    let ones = end("ones = 1 :: ones; ones");
    assert_eq!(ones["status"], "final");
    assert!(ones["result"].as_str().unwrap().contains("fix("), "{ones}");
    let hole = end("x = x + 1; x");
    assert_eq!((&hole["status"], &hole["counts"]["loop"]), (&"stuck".into(), &1.into()));
    assert_eq!(end(r"(\x.x + x) (2 * 3)")["counts"]["delta"], 2);
}

#[test]
fn a_continuation_can_be_entered_again() {
    let text = r"let k = callcc (\k.k) in k (\x.7)";
    for machine in ["ml-callcc", "ml-control"] {
        let end = &summaries(&["-m", machine, "-e", text])[0];
        assert_eq!((&end["value"], &end["counts"]["throw"]), (&7.into(), &1.into()), "{machine}");
    }
}

#[test]
fn the_machines_show_the_same_calls_and_variables() {
    let text = "gcd a b = if b == 0 then a else gcd b (a % b)\n1 + gcd 12 8";
    for machine in ["ml-cek", "ml-secd", "ml-lazy", "ml-callcc"] {
        let commands = "calls gcd\nbreak call gcd\ncontinue\ncontinue\nprint a\n";
        let said = script(&["-m", machine, "-e", text], commands);
        for expected in ["gcd 12 8", "gcd 8 4", "gcd 4 0", "a = 8"] {
            assert!(said.contains(expected), "{machine}: {said}");
        }
    }
}

#[test]
fn a_student_stops_in_fib_and_looks_around() {
    let mut terminal = Terminal::lamstep(&["--sample", "ml-frames"], (80, 24));
    terminal.reaches(0).press(":break call fib if n == 3\r").sees("Set breakpoint 1");
    terminal.press("c").sees("□ + fib (n - 2)").press(":print n\r").sees("n = 3");
    terminal.press(":backtrace\r").sees("fib 4").sees("fib 5");
    assert_eq!(terminal.press(":quit\r").ends(), 0);
}

#[test]
fn krivines_machine_follows_the_lambda_mu_calculus_until_a_fault_is_planted() {
    let folder = tempfile::tempdir().unwrap();
    let calculus = include_str!("../machines/lambda-mu.machine");
    fs::write(folder.path().join("lambda-mu.machine"), calculus).unwrap();
    let verdict = |text: &str, more: &[&str]| {
        let file = folder.path().join("mu-kam.machine");
        fs::write(&file, text).unwrap();
        check(&[&[file.to_str().unwrap()], more].concat())
    };
    let machine = include_str!("../machines/mu-kam.machine");
    let sound = verdict(machine, &["--size", "6", "--random", "200"]);
    assert_eq!((&sound["holds"], &sound["never_fired"]), (&true.into(), &Value::Array(vec![])));
    let forgetful = machine.replace("[x←saved(π)]", "[x←saved(ε)]");
    let found = verdict(&forgetful, &[]);
    assert_eq!(found["holds"], false, "{found}");
    assert!(found["reason"].as_str().unwrap().contains("save"), "{found}");
}
