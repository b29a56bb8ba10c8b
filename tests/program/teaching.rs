//! `teach` and `serve`, with OpenSSH's client against servers that the tests start on loopback.

use super::*;
use std::net::TcpStream;
use support::pty::Terminal;
use support::served::{Served, living_parent};
use support::ssh::{eventually, signal};

fn ssh(class: &Served, more: &[&str], input: &[u8]) -> Ran {
    let words = class.ssh(more);
    let mut command = Command::new(&words[0]);
    feed(command.args(&words[1..]).envs(support::ENVIRONMENT).env("SSH_AUTH_SOCK", ""), input)
}

#[test]
#[ignore = "needs OpenSSH"]
fn students_join_with_no_key_and_keep_their_own_terminals() {
    let mut class = Served::teach(&["-e", SELF_APPLY]);
    let mut first = class.connect(&[]);
    first.sees("Your name:").press(&format!("{}\r", "x".repeat(41))).sees("1 to 40");
    first.press("first\r").reaches(0);
    let mut plain = class.join("second", &[("LC_ALL", "C"), ("TERM", "vt100")]);
    class.host.press("8s");
    first.reaches(8).sees("(λx.x x) (λy.y)").resize((160, 48)).sees("Costs");
    assert!(plain.reaches(8).seen().bytes.is_ascii());
    let stolen = class.folder.path().join("stolen");
    first.press(&format!(":save {}\r", stolen.display())).sees("restricted");
    assert!(!stolen.exists());
    class.host.press(":class\r").sees("first").sees("second");
    assert_eq!(plain.press("q").ends(), 0);
    assert!(plain.is_restored());
}

#[test]
#[ignore = "needs OpenSSH"]
fn an_agent_full_of_keys_is_no_obstacle() {
    let class = Served::teach(&["tour"]);
    let script = "cd \"$0\"; for n in $(seq 12); do ssh-keygen -q -t ed25519 -N '' -f k$n; ssh-add -q k$n; done; \"$@\"";
    let (folder, ssh) = (class.folder.path().to_str().unwrap(), class.ssh(&[]));
    let socket = format!("{folder}/agent");
    let mut words = vec!["ssh-agent", "-a", &socket, "sh", "-ec", script, folder];
    words.extend(ssh.iter().map(String::as_str));
    Terminal::start(&words, &[], (80, 24)).sees("Your name:").press("keys\r").reaches(0);
}

#[test]
#[ignore = "needs OpenSSH"]
fn all_but_a_lamstep_is_refused() {
    let mut class = Served::teach(&["-e", SELF_APPLY, "--code", "beta"]);
    let own = format!("127.0.0.1:{}", class.port);
    ssh(&class, &["true"], b"").fails(255, "exec request failed");
    ssh(&class, &["-s", "sftp"], b"").fails(255, "subsystem request failed");
    ssh(&class, &["-W", &own], b"").fails(255, "forwarding failed");
    let back = format!("127.0.0.1:0:{own}");
    ssh(&class, &["-N", "-o", "ExitOnForwardFailure=yes", "-R", &back], b"")
        .fails(255, "forwarding failed");
    let blind = ssh(&class, &["-T"], b"");
    assert!(blind.status == 1 && blind.out.contains("use `ssh -t`"), "{blind:?}");
    class.code = "betb".to_owned();
    for _ in 0..3 {
        ssh(&class, &[], b"").fails(255, "not the code of this class");
    }
    assert_eq!(class.students(), [0; 0]);
    class.code = "beta".to_owned();
    class.join("right", &[]).reaches(0);
}

#[test]
#[ignore = "needs OpenSSH"]
fn idle_connections_are_capped_and_keep_nobody_out() {
    let class = Served::teach(&["-e", SELF_APPLY]);
    let connect = |_| {
        let mut idle = TcpStream::connect(format!("127.0.0.1:{}", class.port)).unwrap();
        idle.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
        std::io::Read::read_exact(&mut idle, &mut [0; 4]).unwrap();
        idle
    };
    let idle: Vec<TcpStream> = (0..260).map(connect).collect();
    assert!(std::io::read_to_string(&idle[0]).unwrap().ends_with("\r\n"));
    class.join("late", &[]).reaches(0);
}

#[test]
#[ignore = "needs OpenSSH"]
fn the_teacher_removes_a_student_and_changes_the_code() {
    let mut class = Served::teach(&["-e", SELF_APPLY]);
    let (mut removed, mut kept) = (class.join("one", &[]), class.join("two", &[]));
    class.host.press(":class remove 1\r");
    assert_eq!(removed.sees("has removed you").ends(), 1);
    assert!(removed.is_restored());
    class.host.press(":class code gamma\r").sees("gamma@");
    ssh(&class, &[], b"").fails(255, "not the code");
    class.close_invitation();
    class.code = "gamma".to_owned();
    class.host.press("s");
    class.join("three", &[]).reaches(1);
    kept.reaches(1);
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_student_who_drops_stalls_floods_or_crashes_affects_nobody() {
    let mut class = Served::teach(&["-e", GROWING]);
    let mut crashed = class.join("crashed", &[]);
    signal(class.students()[0], "KILL");
    assert_eq!(crashed.sees("Your lamstep has stopped").ends(), 1);
    assert!(crashed.is_restored());
    let [dropped, mut stalled, mut good] = ["a", "b", "c"].map(|name| class.join(name, &[]));
    signal(dropped.child.process_id().unwrap(), "KILL");
    let flood = [b"flood\r".as_slice(), &b"sb".repeat(8 << 20)].concat();
    assert_eq!(ssh(&class, &["-tt"], &flood).status, 255);
    eventually("their lamsteps end", || class.students().len() == 2);
    let pid = stalled.resize((400, 200)).child.process_id().unwrap();
    signal(pid, "STOP");
    for step in 1..=40 {
        class.host.press("s");
        good.reaches(step);
    }
    signal(pid, "CONT");
    stalled.reaches(40);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs OpenSSH"]
fn the_kernel_probes_a_quiet_student() {
    let class = Served::teach(&["-e", SELF_APPLY]);
    let _student = class.join("a", &[]);
    let local = format!("0100007F:{:04X}", class.port.parse::<u16>().unwrap());
    eventually("a keepalive timer", || {
        let sockets = std::fs::read_to_string("/proc/net/tcp").unwrap();
        let mut rows = sockets.lines().map(|row| row.split_whitespace().collect::<Vec<_>>());
        rows.any(|row| row[1] == local && row[5].starts_with("02:"))
    });
}

#[test]
#[ignore = "needs OpenSSH"]
fn nothing_is_left_after_the_teacher_quits_or_is_killed() {
    for is_killed in [false, true] {
        let mut class = Served::teach(&["-e", SELF_APPLY]);
        let (mut student, stalled) = (class.join("a", &[]), class.join("b", &[]));
        let mut nameless = class.connect(&[]);
        nameless.sees("Your name:");
        signal(stalled.child.process_id().unwrap(), "STOP");
        let processes = [class.students(), vec![class.server()]].concat();
        assert_eq!(processes.len(), 4);
        if is_killed {
            signal(class.host.child.process_id().unwrap(), "KILL");
        } else {
            assert_eq!(class.host.press("qy").sees("the class is recorded in").ends(), 0);
        }
        let words = if is_killed { "teacher's lamstep has stopped" } else { "The class is over." };
        for student in [&mut student, &mut nameless] {
            assert_eq!(student.sees(words).ends(), u32::from(is_killed));
            assert!(student.is_restored());
        }
        eventually("all end", || processes.iter().all(|&pid| living_parent(pid).is_none()));
        assert!(TcpStream::connect(format!("127.0.0.1:{}", class.port)).is_err());
        signal(stalled.child.process_id().unwrap(), "CONT");
    }
}

#[test]
#[ignore = "needs OpenSSH"]
fn serve_offers_the_gallery_or_a_folder_of_lessons() {
    let mut gallery = Served::start(&["serve"]);
    let mut student = gallery.connect(&[]);
    student.sees("self-apply");
    assert_eq!(gallery.host.press("\x03").ends(), 0);
    student.sees("The server has been stopped.");
    let folder = tempfile::tempdir().unwrap();
    for name in ["one.lesson", "two.lesson"] {
        std::fs::copy(support::project("lessons/tour.lesson"), folder.path().join(name)).unwrap();
    }
    let lessons = Served::start(&["serve", folder.path().to_str().unwrap()]);
    lessons.connect(&[]).sees("2  two").press("3\r").sees("from 1 to 2").press("2\r").reaches(0);
}

#[test]
fn a_server_that_cannot_start_says_why_and_costs_no_recording() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, folder) = (taken.local_addr().unwrap().to_string(), tempfile::tempdir().unwrap());
    run(&["serve", "--listen", &address]).fails(1, "cannot listen on");
    run(&["serve", "--listen", &address, "--code", "a b"]).fails(1, "a code is");
    run(&["serve", "--listen", &address, folder.path().to_str().unwrap()]).fails(1, "no .lesson");
    run(&["serve", "--listen", "2222"]).fails(2, "an address and a port");
    let old = folder.path().join("old.jsonl");
    std::fs::write(&old, "kept").unwrap();
    let args = ["teach", "--listen", &address, "--record", old.to_str().unwrap(), "--force"];
    assert_eq!(Terminal::lamstep(&args, (80, 24)).sees("cannot listen on").ends(), 1);
    assert_eq!(std::fs::read_to_string(old).unwrap(), "kept");
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_whole_poll() {
    let mut class = Served::teach(&["-e", SELF_APPLY]);
    let (mut one, mut two) = (class.join("one", &[]), class.join("=two", &[]));
    class.host.press("Q").sees("0 of 2 have answered");
    one.sees("fires next").press("\r");
    class.host.sees("1 of 2 have answered");
    two.sees("fires next").press("\x1b[C\r");
    let file = class.folder.path().join("answers.csv");
    class.host.sees("2 of 2 have answered").press("\r").sees("take the step").press("\r");
    one.reaches(1);
    class.host.sees("0 of 2 have answered").press("\x1b").sees("? help");
    class.host.press(&format!(":class answers {}\r", file.display())).sees("Wrote 2 answers");
    let csv = std::fs::read_to_string(file).unwrap();
    assert!(csv.lines().count() == 5 && csv.contains("one") && csv.contains("'=two"), "{csv}");
}

#[test]
fn the_servers_own_subcommands_are_not_offered() {
    for args in [&["man"][..], &["completions", "bash"], &["--help"]] {
        let text = run(args).ok().out;
        assert!(text.contains("teach") && !text.contains("class-s"), "{args:?}");
    }
}
