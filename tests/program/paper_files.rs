//! The machine files that `machines --format machine` prints for the machines in Rust.

use super::machine_files::Folder;
use super::*;

const MACHINES: [&str; 6] = ["iam", "kam", "maxmam", "usefulmam", "spom", "npom"];

fn printed(machine: &str) -> String {
    run(&["machines", machine, "--format", "machine"]).ok().out
}

fn changed(machine: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(printed(machine), |text, (from, to)| {
        assert_eq!(text.matches(from).count(), 1, "{from}");
        text.replace(from, to)
    })
}

/// A folder with `text` in `my.machine`.
fn saved(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("my.machine", text);
    folder
}

fn rows(machine: &str) -> Vec<Value> {
    let path = support::project(&format!("tests/conformance/{machine}.jsonl"));
    let text = std::fs::read_to_string(path).unwrap();
    let rows: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(rows.len() > 150);
    rows
}

/// The transitions and the result for the term of each row.
fn runs(folder: &Folder, machine: &[&str], rows: &[Value]) -> Vec<(String, Value)> {
    let terms: Vec<&str> = rows.iter().map(|row| row["term"].as_str().unwrap()).collect();
    folder.write("terms.lam", &terms.join("\n"));
    let on_all = |words: &[&str]| {
        let ran = folder.run(&[words, &["terms.lam", "-m"], machine].concat()).ok();
        assert!(!ran.err.contains("warning"), "{}", ran.err);
        ran
    };
    let (kinds, summaries) = (on_all(&["trace", "--format", "kinds"]), on_all(&["run", "--json"]));
    let runs: Vec<_> = kinds.out.lines().map(str::to_owned).zip(summaries.json()).collect();
    assert_eq!(runs.len(), rows.len());
    runs
}

fn failure(text: &str, args: &[&str]) -> Value {
    let ran = saved(text).run(&[&["check", "my.machine", "--json"], args].concat());
    assert_eq!(ran.status, 5, "{ran:?}");
    ran.json().remove(0)
}

#[test]
fn the_mams_and_the_poms_take_the_conformance_runs() {
    for machine in ["maxmam", "usefulmam", "spom", "npom"] {
        let rows = rows(machine);
        let runs = runs(&saved(&printed(machine)), &["my.machine"], &rows);
        for (row, (kinds, summary)) in rows.iter().zip(runs) {
            assert_eq!(kinds, row["kinds"], "{machine} {row}");
            assert_eq!(term(&summary["result"]), term(&row["result"]), "{machine} {row}");
        }
    }
}

#[test]
fn the_poms_call_at_the_steps_of_those_in_rust() {
    for machine in ["spom", "npom"] {
        let folder = saved(&printed(machine));
        let calls = |machine: &str| -> Vec<String> {
            let text = "id x = x; k a b = a; twice f x = f (f x); twice id (k id id)";
            let out = folder.run(&["script", "-m", machine, "-e", text, "-x", "calls"]).ok().out;
            out.lines().map(|line| line.split_whitespace().take(2).collect()).collect()
        };
        assert_eq!(calls(machine).len(), 4);
        assert_eq!(calls("my.machine"), calls(machine), "{machine}");
    }
}

#[test]
fn the_kam_takes_the_runs_of_the_one_in_rust() {
    let (folder, rows) = (saved(&printed("kam")), rows("usefulmam"));
    let [file, rust] = ["my.machine", "kam"].map(|machine| runs(&folder, &[machine], &rows));
    for (ours, theirs) in file.iter().zip(&rust) {
        assert_eq!((&ours.0, term(&ours.1["result"])), (&theirs.0, term(&theirs.1["result"])));
    }
}

#[test]
fn the_iam_has_the_runs_and_outcomes_of_depth_0() {
    let (folder, rows) = (saved(&printed("iam")), rows("iam"));
    let rust = runs(&folder, &["iam", "--depth", "0"], &rows);
    for (ours, theirs) in runs(&folder, &["my.machine"], &rows).iter().zip(&rust) {
        assert_eq!(ours.0, theirs.0);
        let (result, outcome) = (ours.1["result"].as_str().unwrap(), &theirs.1["outcome"]);
        match (outcome["name"].as_str(), outcome["args"].as_u64()) {
            (Some(x), Some(n)) => assert_eq!(result, x.to_owned() + &" □".repeat(n as usize)),
            _ => assert!(result.starts_with('λ') && result.ends_with(".□"), "{result}"),
        }
    }
}

#[test]
fn the_iam_takes_the_conformance_runs_with_their_depth_on_its_tape() {
    let mut by_depth = std::collections::BTreeMap::<u64, Vec<Value>>::new();
    for row in rows("iam") {
        by_depth.entry(row["outcome"]["depth"].as_u64().unwrap()).or_default().push(row);
    }
    for (depth, rows) in by_depth {
        let start = format!("t | □ | ε | {}ε | ↓", "•·".repeat(depth as usize));
        let folder = saved(&changed("iam", &[("t | □ | ε | ε | ↓", &start)]));
        for (row, (kinds, _)) in rows.iter().zip(runs(&folder, &["my.machine"], &rows)) {
            assert_eq!(kinds, row["kinds"], "{row}");
        }
    }
}

#[test]
fn each_passes_the_check_alone_and_against_one_in_rust() {
    for machine in MACHINES {
        let folder = saved(&printed(machine));
        // Without --depth the λ-IAM goes under abstractions, so it ends on fewer terms.
        let other = if machine == "iam" { "kam" } else { machine };
        for more in [&[][..], &["--against", other]] {
            let args = ["check", "my.machine", "--size", "5", "--random", "10", "--json"];
            let found = folder.run(&[&args, more].concat()).ok().json().remove(0);
            assert_eq!(found["holds"], true, "{found}");
        }
    }
}

#[test]
fn the_eager_sliced_pom_fails_where_the_head_of_a_body_changes() {
    let eager = |condition: &str| {
        let right = format!("→  t{{x←z}}[x←□]::S | u{{y←w}} | E if {condition}");
        changed("spom", &[("→  t[x←□]::S | u{y←w}            | E", &right)])
    };
    let found = failure(&eager("u{y←w} = O⟨z⟩"), &[]);
    assert_eq!((&found["term"], &found["step"]), (&"y[y←x][x←p]".into(), &2.into()));
    // As the paper prints it, the slice gets the head before y is renamed, which fails sooner.
    assert_eq!(failure(&eager("u = O⟨z⟩"), &[])["term"], "x[x←p]");
}

#[test]
fn the_maximal_mam_fails_with_the_printed_m1() {
    let text = printed("maxmam");
    let mend = &text[text.find("\nc7:").unwrap()..text.find("\nm1*:").unwrap()];
    let found = failure(&text.replace(mend, ""), &[]);
    assert_eq!(term(&found["term"]), r"(\x.x x) ((\x.x) (\x.p))".parse().unwrap());
    assert_eq!(found["step"], 8);
}

#[test]
fn an_approximant_is_held_to_the_normal_form() {
    for (from, to, smallest) in [
        ("applied(t □, T)", "applied(t, T)", "p p"),
        ("→  λx.□", "→  λx.x", "λx.p"),
        ("→  λx.□", "→  λx.λx.□", "λx.x"),
        ("→  λx.□", "→  □", "λx.x"),
        ("answers: approximant", "", "λx.x"),
    ] {
        let found = failure(&changed("iam", &[(from, to)]), &[]);
        assert_eq!(found["size"], smallest.parse::<lamstep::Term>().unwrap().size(), "{found}");
    }
    let miscounting = changed("iam", &[("applied(t □, T)", "applied(t, T)")]);
    assert_eq!(failure(&miscounting, &["--against", "kam"])["term"], "p p");
}

#[test]
fn a_saved_file_has_a_name_of_its_own() {
    let folder = Folder::new();
    folder.write("settings/machines/kam.machine", &printed("kam"));
    for word in ["kam", "my-kam"] {
        assert_eq!(
            folder.run(&["run", "--json", "-m", word, "-e", "p"]).json()[0]["machine"],
            word
        );
    }
    assert!(MACHINES.iter().all(|own| printed(own).contains(&format!("\nname: my-{own}\n"))));
}

#[test]
fn any_other_machine_prints_its_own_file_or_says_why_it_has_none() {
    assert_eq!(printed("cek"), run(&["machines", "cek"]).ok().out);
    assert_eq!(run(&["machines", "iam", "--format", "machine", "--ascii"]).out, printed("iam"));
    for (machine, reason) in [("sesame", "ESC terms"), ("bam", "ESC terms"), ("head", "calculus")] {
        run(&["machines", machine, "--format", "machine"]).fails(2, reason);
    }
    run(&["machines", "--format", "machine"]).fails(2, "needs a machine's name");
    assert!(run(&["machines"]).ok().out.contains(&MACHINES.join(", ")));
}
