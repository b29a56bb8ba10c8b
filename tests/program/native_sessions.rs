//! Recordings, lessons and comparisons of native programs.

use super::*;
use std::fs;

const CEK: &str = include_str!("../../machines/ml-cek.machine");
const FIB: &str = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2); fib 4";
const SESSION: [&str; 8] = [
    "break fib if n == 1 and depth > 1",
    "continue",
    "up",
    "beside calculus",
    "timeline depth",
    "return",
    "delete",
    "next 3",
];

fn within(folder: &tempfile::TempDir, args: &[&str]) -> Ran {
    feed(lamstep(args).current_dir(folder), b"")
}

fn with_own_file() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("own.machine"), CEK.replace("name: ml-cek", "name: own")).unwrap();
    folder
}

#[test]
fn a_recording_replays_whole_on_a_shipped_file_and_on_an_own() {
    for machine in ["ml-cek", "own.machine"] {
        let (folder, commands) = (with_own_file(), SESSION.map(|line| ["-x", line]).concat());
        let script = ["script", "-m", machine, "-e", FIB, "--record", "r.jsonl"];
        let said = within(&folder, &[&script[..], &commands].concat()).ok().out;
        assert!(said.contains("fib 2 returns 1."), "{said}");
        fs::remove_file(folder.path().join("own.machine")).unwrap();
        let table = within(&folder, &["export", "r.jsonl"]).ok();
        assert!(table.out.contains("□ + ") && table.err.is_empty(), "{table:?}");
    }
}

#[test]
fn a_lesson_asks_about_a_native_program() {
    for machine in ["ml-cek", "own.machine"] {
        let folder = with_own_file();
        let lesson = format!(
            "title: Sums\n\nterm: (1 + 2) * 4\nmachine: {machine}\nThe sum comes first.\n\n\
             do: next\nask-term: What is the answer?\nanswer: 12\n\ndo: goto end\nThat is it.\n"
        );
        fs::write(folder.path().join("sums.lesson"), lesson).unwrap();
        let table = within(&folder, &["export", "sums.lesson"]).ok().out;
        assert!(table.contains("□ * 4") && table.contains("That is it."), "{table}");
    }
}

#[test]
fn compare_lists_and_draws_the_peak_of_a_measure() {
    let sum = "sum n = if n == 0 then 0 else n + sum (n - 1); sum k";
    let compare = |more: &[&str]| {
        run(&[&["compare", "-e", sum, "--for", "k=1..6", "--cost", "depth"], more].concat())
    };
    // Each `n + □` waits, under the two frames of the last test.
    let lines = compare(&["-m", "ml-cek", "--json"]).ok().json();
    let peaks: Vec<&Value> = lines.iter().map(|line| &line["peaks"]["depth"]).collect();
    assert_eq!(peaks, [3, 4, 5, 6, 7, 8]);
    assert!(compare(&["-m", "ml-cek", "--plot"]).ok().out.contains("peak depth"));
    compare(&["-m", "ml-cek,kam"]).fails(2, "kam has no measure, transition or group `depth`");
}
