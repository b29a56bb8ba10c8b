//! Long loads and endless lessons, from outside.

use super::*;
use support::pty::Terminal;

/// It is at step 2, and loading a term that takes seconds.
fn loading() -> Terminal {
    let mut terminal = Terminal::lamstep(&["-m", "sesame", "-e", OMEGA], (80, 24));
    terminal.reaches(0).press("ss").reaches(2).press(":edit 2000000\r").sees("Loading");
    terminal
}

#[test]
fn esc_and_ctrl_c_cancel_a_load_and_keys_typed_meanwhile_are_kept() {
    for key in ["\x1b", "\x03"] {
        let mut terminal = loading();
        terminal.press(key).sees("loading was cancelled");
        terminal.press(":edit 2000001\r").sees("Loading").press("s").press(key).reaches(3);
        terminal.child.kill().unwrap();
    }
}

#[test]
fn a_signal_during_a_load_ends_the_program_and_restores_the_terminal() {
    let mut terminal = loading();
    let kill = format!("kill {}", terminal.child.process_id().unwrap());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(terminal.ends(), 143);
    assert!(terminal.is_restored());
}

#[test]
fn an_endless_lesson_is_exported_up_to_the_step_limit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("omega.lesson");
    std::fs::write(
        &path,
        format!("title: Ω\n\nterm: {OMEGA}\nIt starts.\n\ndo: continue\nNever.\n"),
    )
    .unwrap();
    let ran = run(&["export", path.to_str().unwrap(), "--max-steps", "5000"]);
    ran.fails(3, "`continue` paused at the step limit, at step 5,000; --max-steps raises it");
    assert!(ran.out.contains("paused at the step limit") && ran.out.contains("Never"), "{ran:?}");
}
