use super::*;
use serde_json::json;
use std::io::{BufRead, BufReader};
use support::pty::Terminal;

#[test]
fn the_json_of_a_run() {
    let line = r#"{"machine":"usefulmam","status":"final","steps":6,"counts":{"c1":2,"c3":1,"m1":1,"m2":1,"e_abs":1},"result":"λy.y","value":null,"work":7}"#;
    assert_eq!(
        run(&["run", "--json", "-m", "usefulmam", "-e", SELF_APPLY]).ok().out.trim_end(),
        line
    );
    let outcome = |text| run(&["run", "--json", "-e", text]).ok().json()[0]["outcome"].clone();
    assert_eq!(outcome(SELF_APPLY), json!({"kind": "bound", "depth": 1, "index": 0, "args": 0}));
    assert_eq!(outcome("q a b c"), json!({"kind": "free", "depth": 0, "name": "q", "args": 3}));
}

#[test]
fn an_answer_is_followed_by_its_folded_form_and_its_value() {
    let out = run(&["run", "-m", "kam", "-e", "2 * 3 + 2"]).ok().out;
    let lines: Vec<&str> = out.lines().collect();
    assert_eq!(lines[1..3], ["-- = λf.λx.(2 * 3) f (2 f x)", "-- ⇝ 8"]);
    let json = |text| run(&["run", "--json", "-m", "kam", "-e", text]).ok().json().remove(0);
    let sum = json("2 * 3 + 2");
    assert_eq!((sum["result"].as_str(), sum["value"].as_u64()), (Some(lines[0]), Some(8)));
    assert!(!lines[0].contains('*') && json(r"\f x.f Omega")["value"].is_null());
}

#[test]
fn an_answer_captures_nothing_and_reads_back() {
    for machine in ["maxmam", "usefulmam", "sesame", "iam"] {
        for spelling in ["--unicode", "--ascii"] {
            let ran =
                run(&["run", "--full", spelling, "-m", machine, "-e", r"\y.(\x.\y.\y1.x y y1) y"])
                    .ok();
            assert_eq!(
                ran.out.parse::<lamstep::Term>().unwrap(),
                r"\a.\b.\c.a b c".parse().unwrap(),
                "{}",
                ran.out
            );
        }
    }
}

#[test]
fn an_exploding_answer_keeps_its_sharing() {
    for machine in ["maxmam", "usefulmam", "spom", "npom"] {
        let found =
            &run(&["run", "--json", "--sample", "size-explosion", "-m", machine]).ok().json()[0];
        assert!(found["result"].is_null() && term(&found["shared"]).size() < 2000);
        assert_eq!(
            run(&["run", "--json", "-m", machine, "-e", found["shared"].as_str().unwrap()]).json()
                [0]["size"],
            found["size"]
        );
        // λz.z has 2 nodes, and each λy.y x x has 4 more than twice those of x.
        assert_eq!(found["size"], (6 * (1u128 << 100) - 4).to_string());
    }
    run(&["run", "--sample", "size-explosion", "-m", "sesame", "--max-steps", "100000"])
        .fails(3, "step limit");
}

#[test]
fn every_failure_has_its_status_and_says_what_to_do() {
    run(&["run", "nothing.lam"]).fails(1, "cannot read nothing.lam: there is no such file");
    run(&["run", r"\x.x"]).fails(1, "put -e before it");
    run(&["run", "-e", "(x"]).fails(1, " 1 | (x\n   | ^");
    run(&["run", "-m", "iam", "--sample", "sesame-run"]).fails(1, "use sesame or bam");
    run(&["-e", "x"]).fails(1, "`lamstep run`");
    run(&["script", "-e", "x", "-x", "stpe"]).fails(1, "did you mean step");
    run(&["run"]).fails(2, "give a FILE");
    run(&["run", "-m", "zam", "-e", "x"]).fails(2, "the machines are iam, kam");
    run(&["run", "--max-memory", "lots", "-e", "x"]).fails(2, "such as 512MiB");
    run(&["run", "--sample", "esc-clash"]).fails(4, "clash");
    run(&["run", "-m", "bam", "-e", "x"]).fails(4, "stuck");
    run(&["run", "--check", "--as-printed", "--sample", "mam-m1"])
        .fails(5, "the check fails at step 4, m1");
}

#[test]
fn a_limit_ends_a_run_with_its_counts() {
    for machine in MACHINES {
        let limited = |limit, value| {
            run(&["run", "--json", "-m", machine, "-e", GROWING, limit, value])
                .fails(3, limit)
                .json()
                .remove(0)
        };
        let (steps, memory) = (limited("--max-steps", "5000"), limited("--max-memory", "20KB"));
        assert_eq!(
            (&steps["status"], &steps["steps"], &memory["status"]),
            (&json!("step-limit"), &json!(5000), &json!("memory-limit"))
        );
        let counts =
            memory["counts"].as_object().unwrap().values().map(|count| count.as_u64().unwrap());
        assert_eq!(memory["steps"], counts.sum::<u64>());
    }
    assert_eq!(
        run(&["trace", "--format", "kinds", "-e", OMEGA]).fails(3, "10,000").out.split(' ').count(),
        10_000
    );
}

#[test]
fn input_past_the_limits_is_refused_within_small_caps() {
    let doubling: String = (1..=60).map(|n| format!("d{n} = d{0} d{0}\n", n - 1)).collect();
    let capped = |text: String| {
        let script = r#"ulimit -v 300000; ulimit -t 10; exec "$0" run -"#;
        feed(Command::new("sh").args(["-c", script, support::PROGRAM]), text.as_bytes())
    };
    capped("123456789012345678901234567890".to_owned()).fails(1, "10,000,000 nodes");
    capped(format!("d0 = p\n{doubling}d60")).fails(1, "10,000,000 nodes");
    capped("x ".repeat(9 << 20)).fails(1, "16 MiB");
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_says_where_it_got_to() {
    let mut terminal = Terminal::lamstep(
        &["run", "-m", "usefulmam", "-e", OMEGA, "--max-steps", "1000000000000"],
        (100, 24),
    );
    terminal.sees("Ctrl-C stops").press("\x03").sees("-- usefulmam: interrupted after");
    assert_eq!(terminal.ends(), 130);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for format in ["text", "kinds", "jsonl", "latex", "markdown", "cast"] {
        let mut command = lamstep(&[
            "trace",
            "--format",
            format,
            "--max-steps",
            "100000000",
            "--detail",
            "9",
            "-m",
            "usefulmam",
            "-e",
            OMEGA,
        ]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert!(!BufReader::new(child.stdout.take().unwrap()).fill_buf().unwrap().is_empty());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{format}");
    }
}

#[test]
fn a_script_prints_json_only_for_state() {
    let ran = run(&[
        "script",
        "-e",
        SELF_APPLY,
        "-x",
        "note {x}",
        "-x",
        "break bt1",
        "-x",
        "c",
        "-x",
        "breakpoints",
        "-x",
        "help",
        "-x",
        "state",
    ])
    .ok();
    let [state] = &ran.json()[..] else { panic!("{}", ran.out) };
    assert_eq!(
        (&state["step"], &state["last"], &state["panes"]["log"]),
        (&json!(8), &json!("bt1"), &json!("ε"))
    );
}

#[test]
fn a_locale_without_utf_8_gets_ascii() {
    let ran = feed(lamstep(&["trace", "-"]).env("LC_ALL", "C"), SELF_APPLY.as_bytes()).ok();
    assert!(ran.out.is_ascii() && ran.out.ends_with("-- answer: \\y.y\n"));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let (folder, evil) = (tempfile::tempdir().unwrap(), "a\u{1b}[2J\u{202e}\u{9b}b");
    let file = folder.path().join(evil).to_str().unwrap().to_owned();
    std::fs::write(&file, SELF_APPLY).unwrap();
    let (note, flag, recording) =
        (format!("note {evil}"), format!("--{evil}"), format!("{file}.jsonl"));
    for args in [
        &["trace", &file][..],
        &["run", evil],
        &["run", "-e", evil],
        &["run", &flag],
        &["run", "-m", evil, "-e", "x"],
        &["themes", evil],
        &["script", &file, "--record", &recording, "-x", &note, "-x", evil],
        &["export", &recording],
        &["export", &recording, "--format", "jsonl"],
    ] {
        let Ran { out, err, .. } = run(args);
        assert!(
            (out.clone() + &err).contains('a')
                && !(out + &err).contains(['\u{1b}', '\u{202e}', '\u{9b}']),
            "{args:?}"
        );
    }
}

#[test]
fn every_sample_passes_the_check_or_reaches_its_limit() {
    let listed = run(&["samples"]).ok().out;
    assert!(listed.lines().count() > 20);
    for name in listed.lines().map(|line| line.split(' ').next().unwrap()) {
        let ran = run(&[
            "run",
            "--check",
            "--max-steps",
            if name == "size-explosion" { "30" } else { "300" },
            "--sample",
            name,
        ]);
        assert!([0, 3, 4].contains(&ran.status), "{name}: {}", ran.err);
    }
}

#[test]
fn completions_and_the_man_page_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(&["completions", shell]).ok().out;
        assert!(script.contains("max-steps") && script.contains("usefulmam"), "{shell}");
    }
    let page = run(&["man"]).ok().out;
    assert!(page.contains(".TH lamstep") && page.contains(r"\-\-check"));
}

#[test]
fn a_script_tells_a_missing_screen_from_missing_arguments() {
    let refusal = |command| run(&["script", "-e", SELF_APPLY, "-x", command]).err;
    for command in ["seek back", "drafts 1", "scroll up", "quiz", "theme"] {
        assert!(refusal(command).contains("this command needs the screen"), "{command}");
    }
    for command in ["goto", "watch", "break", "machine", "edit"] {
        assert!(refusal(command).contains("this command needs its arguments"), "{command}");
    }
}
