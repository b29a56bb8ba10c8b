//! The debugger on a real pseudo-terminal.

use super::*;
use support::pty::Terminal;
use support::ssh::signal;

const RIGHT: &str = "\x1b[C";

fn start(args: &[&str]) -> Terminal {
    let mut terminal = Terminal::lamstep(args, (80, 24));
    terminal.reaches(0);
    terminal
}

#[test]
fn a_session_from_start_to_quit() {
    let mut terminal = start(&["-e", SELF_APPLY]);
    assert!(!terminal.is_restored());
    terminal.press(&RIGHT.repeat(3)).reaches(3).press("\x1b[D").reaches(2);
    terminal.press(":break bt1\rc").reaches(8).sees("Breakpoint 1: bt1");
    terminal.press("\x1b[F").reaches(26).press("C").reaches(22);
    terminal
        .resize((160, 48))
        .sees("Costs")
        .resize((20, 5))
        .sees("Too small")
        .resize((80, 24))
        .reaches(22);
    assert_eq!(terminal.press("q").ends(), 0);
    assert!(terminal.is_restored());
}

#[test]
fn the_gallery_opens_without_input() {
    Terminal::lamstep(&[], (80, 24)).sees("First course").press("\r").sees("[lesson 1/");
}

#[test]
fn omega_runs_until_it_is_interrupted() {
    let mut terminal = start(&["-e", OMEGA]);
    for key in ["\x03", "\x1b"] {
        terminal.press("c").sees("Running").press(key).sees("Interrupted at step");
    }
    let step = terminal.seen().step().unwrap();
    terminal.press("S").reaches(step - 1);
}

#[test]
fn a_flood_of_keys_and_a_paste_all_arrive() {
    let mut terminal = start(&["-e", OMEGA]);
    terminal.press(&"s".repeat(3000)).reaches(3000);
    terminal.press("\x1b[200~id = λx.x\rid q\x1b[201~").sees("id q").press("\rc").sees("has ended");
}

#[test]
fn a_changed_file_is_noticed_and_reloaded() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, SELF_APPLY).unwrap();
    let mut terminal = start(&[file.path().to_str().unwrap()]);
    terminal.press(":break arg\r").sees("Set breakpoint 1");
    std::fs::write(&file, r"(\z.z) w").unwrap();
    terminal.sees("The file has changed").press("rc").sees("(λz.z) w").reaches(4);
}

#[test]
fn a_follower_catches_up_explores_and_rejoins_and_a_kill_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("live.jsonl").to_str().unwrap().to_owned();
    let mut early = Terminal::lamstep(&["follow", &file], (80, 24));
    early.sees("Waiting");
    let mut teacher = start(&["-e", OMEGA, "--record", &file]);
    teacher.press("c").sees("Running").press("\x03").sees("Interrupted");
    let step = teacher.seen().step().unwrap();
    let mut late = Terminal::lamstep(&["follow", &file], (100, 30));
    late.reaches(step).press("3S").reaches(step - 3);
    // A stopped student holds nobody up.
    signal(early.reaches(step).child.process_id().unwrap(), "STOP");
    teacher.press("5s:note Look at the log.\r").sees("Look at the log.");
    late.press("j").reaches(step + 5).sees("Look at the log.");
    signal(early.child.process_id().unwrap(), "CONT");
    early.reaches(step + 5);
    signal(teacher.child.process_id().unwrap(), "KILL");
    late.sees("[teacher cut off]");
    let mut resumed = Terminal::lamstep(&["--record", &file, "--resume"], (80, 24));
    late.sees("[following]").sees("The teacher is back.");
    resumed.reaches(step + 5).press("q");
    late.sees("[teacher left]");
    Terminal::lamstep(&["replay", "--paused", &file], (80, 24))
        .reaches(0)
        .press("\x1b[F")
        .reaches(step + 5);
}

#[test]
fn a_faulty_settings_file_is_named_and_left_out() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("settings.toml"), "mouse = perhaps").unwrap();
    let environment = [("LAMSTEP_CONFIG_DIR", folder.path().to_str().unwrap())];
    Terminal::start(&[support::PROGRAM, "-e", SELF_APPLY], &environment, (80, 24))
        .sees("settings.toml: line 1")
        .press("s")
        .reaches(1);
}
