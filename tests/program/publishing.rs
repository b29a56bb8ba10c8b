//! Recordings on a disk, and exports in the programs that they are for.

use super::*;
use std::fs;

const NOTE: &str = r"note 50% of $x_1$ & \input{y} #1 ~ ^ é я λ";

fn in_folder(folder: &tempfile::TempDir, mut command: Command) -> Ran {
    feed(command.current_dir(folder), b"")
}

fn recorded() -> tempfile::TempDir {
    let (folder, mut script) = (
        tempfile::tempdir().unwrap(),
        lamstep(&["script", "-e", SELF_APPLY, "--record", "r.jsonl"]),
    );
    script.args(
        ["step 3", NOTE, "back", "machine maxmam", "step", "into", "continue"]
            .iter()
            .flat_map(|line| ["-x", line]),
    );
    in_folder(&folder, script).ok();
    folder
}

#[test]
fn a_file_is_never_overwritten_unasked() {
    let folder = recorded();
    fs::write(folder.path().join("t.md"), "mine").unwrap();
    let contents = || ["r.jsonl", "t.md"].map(|name| fs::read(folder.path().join(name)).unwrap());
    let before = contents();
    for args in [
        &["script", "-e", "x", "--record", "r.jsonl", "-x", "step"][..],
        &["script", "-e", "x", "-x", "record r.jsonl"],
        &["script", "-e", "x", "-x", "export t.md"],
        &["script", "-e", "x", "-x", "save t.md"],
        &["export", "r.jsonl", "-o", "t.md"],
    ] {
        in_folder(&folder, lamstep(args)).fails(1, "--force");
    }
    assert_eq!(contents(), before);
    in_folder(&folder, lamstep(&["export", "r.jsonl", "-o", "t.md", "--force"])).ok();
    assert!(contents()[1].starts_with("### λ-IAM".as_bytes()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_stops_only_the_recording() {
    let ran = run(&[
        "script",
        "-e",
        SELF_APPLY,
        "--record",
        "/dev/full",
        "--force",
        "-x",
        "step",
        "-x",
        "step",
        "-x",
        "state",
    ]);
    assert_eq!(
        ran.fails(1, "recording stopped: cannot write /dev/full: No space left").json()[0]["step"],
        2
    );
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn pdflatex_sets_every_table() {
    let folder = recorded();
    let traces =
        MACHINES.map(|machine| vec!["trace", "-m", machine, "-e", r"(\f.\α.f α (f x_1')) (K 2)"]);
    let others = [
        vec!["export", "r.jsonl"],
        vec!["export", "tour"],
        vec!["export", "sesame"],
        vec!["trace", "--sample", "factorial", "--to", "40"],
    ];
    for args in traces.into_iter().chain(others) {
        let tex = in_folder(&folder, lamstep(&[&args[..], &["--format", "latex"]].concat())).out;
        fs::write(folder.path().join("t.tex"), tex).unwrap();
        let log = feed(
            Command::new("pdflatex").args(["-halt-on-error", "t.tex"]).current_dir(&folder),
            b"",
        );
        assert!(log.status == 0 && !log.out.contains("Overfull"), "{args:?}: {}", log.out);
        let page =
            feed(Command::new("pdftotext").args(["t.pdf", "-"]).current_dir(&folder), b"").ok().out;
        assert!(
            page.contains(if args[1] == "r.jsonl" { r"\input{y} #1" } else { "Rule" }),
            "{page}"
        );
    }
}

#[test]
#[ignore = "needs asciinema"]
fn asciinema_plays_a_cast() {
    let folder = recorded();
    in_folder(&folder, lamstep(&["export", "r.jsonl", "-o", "r.cast"])).ok();
    let (home, cast) = (folder.path().to_str().unwrap(), folder.path().join("r.cast"));
    let words = ["asciinema", "play", cast.to_str().unwrap()];
    let mut player = support::pty::Terminal::start(&words, &[("HOME", home)], (80, 24));
    assert_eq!(player.ends(), 0);
    player.sees("Maximal MAM").sees(&NOTE[5..]).reaches(6);
}
