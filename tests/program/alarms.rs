//! What parts a teacher from her class, with OpenSSH's client against servers on loopback.

use super::*;
use std::net::TcpListener;
use support::pty::Terminal;
use support::served::Served;
use support::ssh::signal;

#[track_caller]
fn loses<'a>(terminal: &'a mut Terminal, text: &str) -> &'a mut Terminal {
    terminal
        .until(&format!("end of `{text}`"), |seen| !seen.parser.screen().contents().contains(text))
}

/// Sets how large a file the teacher may write, which stands for the room on her disk.
fn limit_files(class: &Served, bytes: &str) {
    let pid = class.host.child.process_id().unwrap().to_string();
    let set = Command::new("prlimit").args(["--pid", &pid, &format!("--fsize={bytes}:")]).status();
    assert!(set.unwrap().success());
}

#[test]
#[ignore = "needs OpenSSH"]
fn the_students_limits_and_windows_show_on_both_screens() {
    let mut class = Served::teach(&["-e", "Omega", "-m", "kam", "--max-steps", "500"]);
    let (mut student, mut nameless) = (class.join("one", &[]), class.connect(&[]));
    nameless.sees("Your name:");
    class.host.press("c").reaches(500).sees("step limit");
    student.reaches(500).sees("[following]");
    class.host.press("s").sees("past step 500").sees("1 student cannot follow");
    student.sees("[cannot follow]").sees("cannot reach step 501");
    loses(class.host.press("SQ").sees("0 of 1 have").sees("[class of 1]"), "cannot follow");
    student.sees("[following]").sees("Which transition").resize((30, 10)).sees("Too small");
    class.host.sees("too small a window").press(":class\r").sees("window too small");
    student.resize((80, 24));
    loses(&mut class.host, "too small");
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_term_beyond_the_students_room_shows_on_both_screens() {
    let mut class = Served::teach(&["-e", "300000 I I", "-m", "kam"]);
    let mut student = class.join("one", &[]);
    student.sees("[cannot follow]").sees("not the teacher's state");
    class.host.sees("too large for the students").sees("1 student cannot follow");
    loses(class.host.press(":edit K I I\r"), "student");
    student.sees("[following]").sees("K I I");
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_recording_that_has_no_room_is_repaired_when_it_has() {
    let folder = tempfile::tempdir().unwrap();
    let [live, other] =
        ["live", "other"].map(|name| folder.path().join(name).display().to_string());
    let mut class = Served::teach(&["-e", SELF_APPLY, "--record", &live]);
    let mut student = class.join("one", &[]);
    class.host.press("s");
    student.reaches(1);
    limit_files(&class, &(std::fs::metadata(&live).unwrap().len() + 9).to_string());
    class.host.press("sss").reaches(4).sees("[class cut off] [not recording]").sees("too large");
    student.sees("[teacher cut off]").reaches(1);
    class.host.press(&format!(":record {other}\r")).sees("and no other file");
    loses(class.host.press(":class repair\r"), "no other file").sees("[not recording]");
    limit_files(&class, "unlimited");
    class.host.press("s:class repair\r").sees("[class of 1] ● rec");
    student.sees("[following]").reaches(5);
    assert_eq!(run(&["export", &live, "--format", "text"]).status, 0);
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_dead_server_is_shown_until_it_is_started_again() {
    let mut class = Served::teach(&["-e", SELF_APPLY]);
    class.host.press(":class code gamma\r").sees("gamma@");
    class.close_invitation();
    class.code = "gamma".to_owned();
    let mut first = class.join("one", &[]);
    class.host.press("sQ");
    first.sees("Which transition").press("\r").sees("is sent");
    class.host.sees("1 of 1 have");
    signal(class.server(), "KILL");
    assert_ne!(first.ends(), 0);
    class.host.sees("[no server]").press("t").sees("1×").sees(":class repair starts it again");
    let taken = TcpListener::bind(format!("127.0.0.1:{}", class.port)).unwrap();
    class.host.press(":class repair\r").sees("cannot listen").sees("[no server]");
    drop(taken);
    class.host.press(":class repair\r").sees("[class of 0]");
    // The newcomer is not taken for the student who had that connection's number.
    let mut second = class.join("two", &[]);
    second.reaches(1).sees("Which transition").press("\r");
    class.host.sees("2 of 2 have").sees("[class of 1]");
}
