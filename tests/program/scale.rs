//! Large terms and states load, run, draw, step back and quit.

use super::*;
use support::pty::{Seen, Terminal};

fn survives(text: &str, machines: &[&str], steps: u64) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    for machine in machines {
        let mut terminal =
            Terminal::lamstep(&[file.path().to_str().unwrap(), "-m", machine], (80, 24));
        terminal.reaches(0).press(&format!(":goto {steps}\r"));
        terminal.until("arrival", |seen| {
            seen.step() == Some(steps) || seen.parser.screen().contents().contains("The run ")
        });
        let step = terminal.seen().step().unwrap();
        terminal.press("S").reaches(step.saturating_sub(1));
        terminal.press("vR").sees("Read-back").press("vU").sees("Source");
        let inspected = |seen: &Seen| seen.parser.screen().contents().contains("nspect");
        terminal.press("\r").until("inspector", inspected);
        assert_eq!(terminal.press("\x03\x03q").ends(), 0, "{machine}");
    }
}

#[test]
fn terms_nested_100_000_deep() {
    survives(&abstractions(100_000), &MACHINES, 3_000_000);
    survives(&nested(100_000), &MACHINES, 300_000);
}

#[test]
fn a_chain_nests_its_log_once_a_link() {
    let state = &run(&["script", "-e", &chained(3), "-x", "goto 12", "-x", "state"]).ok().json()[0];
    let log = state["panes"]["log"].as_str().unwrap();
    assert!(log.matches("(x, ").count() == 3 && log.ends_with("ε)))"), "{log}");
}

#[test]
fn the_numeral_200000() {
    survives("200000", &MACHINES, 3_000_000);
    let ran = run(&["run", "-m", "usefulmam", "-e", "succ 200000"]).ok();
    assert!(ran.out.contains("-- = 200001"));
}

#[test]
#[ignore = "slow, and needs gigabytes"]
fn a_spine_of_a_million_arguments() {
    survives(&spine(1_000_000), &MACHINES, 1_000_000);
    survives(&applied_spine(1_000_000), &MACHINES, 5_000_000);
}

#[test]
#[ignore = "slow, and needs gigabytes"]
fn logs_nested_a_million_deep_and_environments_of_a_million_entries() {
    survives(&nested(1_000_000), &["iam"], 4_000_000);
    survives(&chained(1_000_000), &MACHINES, 4_000_000);
    survives(GROWING, &MACHINES, 20_000_000);
}
