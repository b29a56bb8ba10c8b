//! A class over a real sshd.

use super::*;
use support::pty::Terminal;
use support::ssh::{Class, eventually, signal};

fn ssh(class: &Class, more: &[&str]) -> Ran {
    let words = class.ssh(more);
    feed(Command::new(&words[0]).args(&words[1..]).envs(support::ENVIRONMENT), b"")
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_student_follows_resizes_and_can_touch_nothing() {
    let class = Class::open(|recipe| recipe);
    let (mut student, mut teacher) = (class.student(&[]), class.teacher(&["-e", SELF_APPLY]));
    student.reaches(0);
    teacher.press("8s");
    student.reaches(8).sees("(λx.x x) (λy.y)").resize((160, 48)).sees("Costs");
    student.press(&format!(":save {}\r", class.file("stolen"))).sees("restricted");
    student.press(&format!(":open {}\r", class.file("host_key"))).sees("`open` cannot");
    student
        .press(&format!(":edit {OMEGA}\rc"))
        .sees("step limit")
        .reaches(10_000_000)
        .press("j")
        .reaches(8);
    assert_eq!(student.press("q").ends(), 0);
    ssh(&class, &["touch stolen"]).fails(1, "use `ssh -t`");
    assert!(!std::fs::exists(class.file("stolen")).unwrap());
    let own_port = class.ssh(&[]).into_iter().rfind(|word| word.parse::<u16>().is_ok()).unwrap();
    ssh(&class, &["-W", &format!("127.0.0.1:{own_port}")]).fails(255, "forwarding failed");
}

#[test]
#[ignore = "needs OpenSSH"]
fn the_key_alone_is_enough_for_an_sshd_that_is_there_already() {
    let class =
        Class::open(|recipe| recipe.replace("ForceCommand", "#").replace("DisableForwarding", "#"));
    class.student(&[]).sees("Waiting for the recording");
    ssh(&class, &["id"]).fails(1, "use `ssh -t`");
}

#[test]
#[ignore = "needs OpenSSH and tmux"]
fn poor_terminals_get_a_usable_screen() {
    let class = Class::open(|recipe| recipe);
    let mut teacher = class.teacher(&["-e", SELF_APPLY]);
    teacher.press("8s");
    for setting in [("TERM", "vt100"), ("LC_ALL", "C"), ("NO_COLOR", "1")] {
        let mut student = class.student(&[setting]);
        student.reaches(8).press("s").reaches(9).sees("bt2").sees("? help");
        let seen = student.seen();
        let cells =
            || (0..24 * 80).map(|cell| seen.parser.screen().cell(cell / 80, cell % 80).unwrap());
        assert_eq!(seen.bytes.is_ascii(), setting.0 == "LC_ALL");
        assert_eq!(
            cells().all(|cell| cell.fgcolor() == vt100::Color::Default),
            setting.0 != "LC_ALL"
        );
        assert!(cells().any(|cell| cell.inverse()), "the focus is not marked under {setting:?}");
    }
    let (socket, ssh) = (class.file("tmux"), class.ssh(&[]));
    let words = ["tmux", "-u", "-f", "/dev/null", "-S", &socket, "new-session"]
        .into_iter()
        .chain(ssh.iter().map(String::as_str));
    let mut student = Terminal::start(&words.collect::<Vec<_>>(), &[("TMUX", "")], (80, 25));
    student.reaches(8).sees("(x, λx.⟨·⟩ x, ε)").press("\x1b[C").reaches(9);
    assert_eq!(student.press("q").ends(), 0);
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_dropped_connection_leaves_no_process_and_a_whole_recording() {
    let class = Class::open(|recipe| {
        recipe.replace(" follow ", " --sample omega --record ").replace(" --restricted", "")
    });
    let mut lecturer = class.student(&[]);
    lecturer.reaches(0).press("5sc").sees("Running");
    assert_eq!(class.processes().len(), 1);
    signal(lecturer.child.process_id().unwrap(), "KILL");
    eventually("the debugger ends", || class.processes().is_empty());
    let recording = std::fs::read_to_string(class.file("live.jsonl")).unwrap();
    assert!(
        recording.lines().count() == 4
            && recording.contains("\"stopped\":true}\n")
            && recording.ends_with("\"recorder\":\"left\"}\n"),
        "{recording}"
    );
    assert_eq!(run(&["export", &class.file("live.jsonl")]).ok().err, "");
}
