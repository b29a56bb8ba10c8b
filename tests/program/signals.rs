//! Signals, and job control under a real shell.

use super::*;
use support::PROGRAM;
use support::pty::Terminal;
use support::ssh::{eventually, signal};

/// An interactive shell, which has started lamstep directly or through a script that waits for it.
fn job(is_wrapped: bool) -> (Terminal, u32) {
    let words = ["bash", "--norc", "--noprofile", "-i", "-b"];
    let environment = [("PS1", "ready> "), ("HISTFILE", ""), ("LAMSTEP", PROGRAM), ("T", OMEGA)];
    let mut shell = Terminal::start(&words, &environment, (80, 24));
    let line = match is_wrapped {
        true => "sh -c '\"$LAMSTEP\" -e \"$T\"; exit $?'\r",
        false => "\"$LAMSTEP\" -e \"$T\"\r",
    };
    shell.sees("ready>").press(line).reaches(0);
    let group = shell.master.process_group_leader().unwrap() as u32;
    (shell, group)
}

/// The shell reports a stop before it has the terminal back, so only its prompt invites typing.
fn stops(shell: &mut Terminal) -> &mut Terminal {
    shell.until("prompt after a stop", |seen| {
        let shown = seen.parser.screen().contents();
        shown.split_once("Stopped").is_some_and(|(_, after)| after.contains("ready>"))
    })
}

/// A key without Enter is read only in raw mode.
fn goes_on(shell: &mut Terminal, step: u64) {
    shell.press("clear; fg\r").reaches(step).press("s").reaches(step + 1);
}

fn is_gone(pid: u32) -> bool {
    !Command::new("sh").args(["-c", &format!("kill -0 {pid}")]).output().unwrap().status.success()
}

#[test]
fn a_signal_restores_the_terminal_and_gives_its_status() {
    for (name, status) in [("HUP", 129), ("INT", 130), ("QUIT", 131), ("TERM", 143)] {
        let mut terminal = Terminal::lamstep(&["-e", OMEGA], (80, 24));
        terminal.reaches(0).press("c").sees("Running");
        signal(terminal.child.process_id().unwrap(), name);
        assert_eq!((terminal.ends(), terminal.is_restored()), (status, true), "{name}");
    }
}

#[test]
fn ctrl_z_stops_the_whole_job_and_fg_goes_on() {
    for is_wrapped in [false, true] {
        let (mut shell, _) = job(is_wrapped);
        for step in 0..3 {
            goes_on(stops(shell.press("\x1a")), step);
        }
        shell.press("q").sees("ready>").press("echo status $?\r").sees("status 0");
    }
}

#[test]
fn ctrl_z_with_no_shell_above_does_not_stop() {
    Terminal::lamstep(&["-e", OMEGA], (80, 24)).reaches(0).press("\x1a").press("s").reaches(1);
}

#[test]
fn a_stop_from_outside_and_fg_leave_the_keys_working() {
    let (mut shell, pid) = job(false);
    signal(pid, "TSTP");
    assert!(!stops(&mut shell).seen().parser.screen().alternate_screen());
    goes_on(&mut shell, 0);
    signal(pid, "STOP");
    goes_on(stops(&mut shell), 1);
}

#[test]
fn bg_stops_again_and_fg_goes_on() {
    for is_wrapped in [false, true] {
        let (mut shell, _) = job(is_wrapped);
        stops(shell.press("\x1a")).press("clear; echo sent $((1+1)); bg\r").sees("sent 2");
        goes_on(shell.sees("Stopped").sees("ready>"), 0);
    }
}

#[test]
fn kill_ends_a_suspended_job_and_unsaved_text_is_printed() {
    let (mut shell, pid) = job(false);
    shell.press(":edit unsaved words\r").sees("unsaved words");
    // The second line waits in the terminal while lamstep ends.
    stops(shell.press("\x1a")).press("kill %1; sleep 1\rjobs\r");
    shell.sees("Exit 143").sees("unsaved words");
    eventually("the end of the job", || is_gone(pid));
}
