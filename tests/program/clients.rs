//! Each way into a class, with paramiko, PuTTY, Dropbear and OpenSSH against servers that the tests
//! start on loopback.

use super::*;
use std::path::Path;
use support::pty::Terminal;
use support::served::Served;
use support::ssh::signal;

fn start(words: &[String], environment: &[(&str, &str)]) -> Terminal {
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    Terminal::start(&words, &[&[("SSH_AUTH_SOCK", "")], environment].concat(), (80, 24))
}

fn owned(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

fn new_key(folder: &Path) -> String {
    let key = folder.join("key").to_str().unwrap().to_owned();
    let args = ["-q", "-t", "ed25519", "-N", "", "-f", &key];
    feed(Command::new("ssh-keygen").args(args), b"").ok();
    key
}

fn paramiko(class: &Served, code: &str, method: &str) -> String {
    let mut command = Command::new("/usr/bin/python3");
    command.arg(support::project("tests/support/paramiko_client.py"));
    command.args([&class.port, code, method]).env("SECOND_GUESS", &class.code);
    feed(&mut command, b"").ok().out
}

/// The lines of plink and of dbclient, to which a command may be added.
fn other_clients(class: &Served, code: &str) -> [Vec<String>; 2] {
    let public = class.folder.path().join("host_key");
    let listed = feed(Command::new("ssh-keygen").arg("-lf").arg(public), b"").ok().out;
    let (fingerprint, host) = (listed.split(' ').nth(1).unwrap(), format!("{code}@127.0.0.1"));
    let (home, port) = (format!("HOME={}", class.folder.path().display()), &*class.port);
    let plink = ["plink", "-no-antispoof", "-t", "-hostkey", fingerprint, "-P", port, &host];
    let dbclient = ["dbclient", "-t", "-y", "-y", "-p", port, &host];
    [&plink[..], &dbclient].map(|words| owned(&[&["env", &home], words].concat()))
}

#[test]
#[ignore = "needs paramiko and OpenSSH"]
fn the_code_admits_by_every_method_and_to_nothing_but_a_lamstep() {
    let class = Served::teach(&["-e", SELF_APPLY]);
    let key = new_key(class.folder.path());
    let expected = "login granted\nlocal forwarding refused\nremote forwarding refused\n\
        command refused\nsubsystem refused\nx11 refused\nsecond channel refused\njoined\n";
    for method in ["none", "password", "keyboard-interactive", &key] {
        assert_eq!(paramiko(&class, &class.code, method), expected, "{method}");
    }
}

#[test]
#[ignore = "needs paramiko and OpenSSH"]
fn every_method_gives_one_slow_guess() {
    let class = Served::teach(&["-e", SELF_APPLY]);
    let key = new_key(class.folder.path());
    for method in ["none", "password", "keyboard-interactive", &key] {
        let said = paramiko(&class, "wrong", method);
        assert_eq!(said, "login refused\nslowed\nsecond guess refused\n", "{method}");
    }
    assert_eq!(class.students(), [0; 0]);
}

#[test]
#[ignore = "needs paramiko"]
fn the_caps_hold_for_those_who_start_with_a_password() {
    let class = Served::teach(&["-e", SELF_APPLY]);
    let mut command = Command::new("/usr/bin/python3");
    command.arg(support::project("tests/support/paramiko_crowd.py"));
    let said = feed(command.args([&class.port, &class.code]), b"").ok().out;
    assert_eq!(said, "256 idle\n250 students\nThe class is full.\n");
}

#[test]
#[ignore = "needs PuTTY, Dropbear and OpenSSH"]
fn a_student_who_sends_no_locale_is_told_how_to_switch_the_symbols() {
    let class = Served::teach(&["-e", SELF_APPLY]);
    for words in other_clients(&class, &class.code) {
        let mut student = start(&words, &[]);
        student.sees("Your name:").press(&format!("{}\r", words[2])).reaches(0).sees("A symbols");
        assert!(student.sees(r"(\x.x x)").seen().bytes.is_ascii());
        student.press("A").sees("(λx.x x)").sees("A ASCII").sees("[following]");
        student.press(":symbols off\r").sees(r"(\x.x x)");
        assert_eq!(student.press("q").ends(), 0);
    }
}

#[test]
#[ignore = "needs PuTTY, Dropbear and OpenSSH"]
fn putty_and_dropbear_get_no_command_and_are_told_of_a_wrong_code() {
    let class = Served::teach(&["-e", SELF_APPLY]);
    for words in other_clients(&class, "wrong") {
        start(&words, &[]).sees(if words[2] == "plink" { "not the code" } else { "exited" }).ends();
    }
    let made = class.folder.path().join("made");
    let [mut plink, _] = other_clients(&class, &class.code);
    plink.push(format!("touch {}", made.display()));
    assert_ne!(start(&plink, &[]).sees("refused").ends(), 0);
    assert!(!made.exists() && class.students().is_empty());
}

#[test]
#[ignore = "needs OpenSSH"]
fn the_teachers_symbols_and_theme_reach_her_students() {
    let folder = tempfile::tempdir().unwrap();
    let theme = folder.path().join("own.toml");
    std::fs::write(&theme, "inherits = \"default\"\n\"ui.title\" = { fg = \"#123456\" }").unwrap();
    let class = Served::teach(&["-e", SELF_APPLY, "--unicode", "--theme", theme.to_str().unwrap()]);
    let mut student = class.join("a", &[("LC_ALL", "C")]);
    student.sees("(λx.x x)").until("the theme's colour", |seen| {
        String::from_utf8_lossy(&seen.bytes).contains("38;2;18;52;86")
    });
    let class = Served::teach(&["-e", SELF_APPLY, "--ascii"]);
    assert!(class.join("a", &[]).sees(r"(\x.x x)").seen().bytes.is_ascii());
}

#[test]
#[ignore = "needs OpenSSH"]
fn the_clients_erase_character_erases() {
    let mut class = Served::teach(&["-e", SELF_APPLY]);
    let words = [owned(&["sh", "-c", "stty erase ^H; exec \"$@\"", "sh"]), class.ssh(&[])].concat();
    let mut student = start(&words, &[]);
    student.sees("Your name:").press("erasλ\x08ed\r").reaches(0);
    class.host.press(":class\r").sees("erased");
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_signal_to_serve_restores_the_students_terminals() {
    for name in ["HUP", "QUIT", "TERM"] {
        let mut gallery = Served::start(&["serve"]);
        let mut student = gallery.connect(&[]);
        student.sees("self-apply");
        signal(gallery.host.child.process_id().unwrap(), name);
        student.sees("The server has been stopped.").ends();
        assert!(student.is_restored() && gallery.host.ends() == 0, "{name}");
    }
}

#[test]
#[ignore = "needs OpenSSH"]
fn serve_goes_on_where_hang_ups_are_ignored() {
    let words = ["sh", "-c", "trap '' HUP; exec \"$@\"", "sh", support::PROGRAM, "serve"];
    let gallery = Served::start_program(&words, &[]);
    signal(gallery.host.child.process_id().unwrap(), "HUP");
    gallery.connect(&[]).sees("self-apply");
}

/// The class has a network of its own, in which all that is sent to one student is then lost. It
/// takes as long as the server waits for her, which is 40 seconds.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs OpenSSH, iproute2 and network namespaces"]
fn a_student_who_drops_off_the_network_leaves_the_count() {
    let apart = ["unshare", "-rn", "sh", "-c", "ip link set lo up && exec \"$@\"", "sh"];
    let teach = [support::PROGRAM, "teach", "-e", SELF_APPLY];
    let mut class = Served::start_program(&[&apart[..], &teach].concat(), &[]);
    class.close_invitation();
    let teacher = class.host.child.process_id().unwrap().to_string();
    let inside = owned(&["nsenter", "-t", &teacher, "-U", "-n", "--preserve-credentials"]);
    let [_dropped, mut kept] = ["127.0.0.2", "127.0.0.3"].map(|address| {
        let mut student = start(&[inside.clone(), class.ssh(&["-b", address])].concat(), &[]);
        student.sees("Your name:").press(&format!("{address}\r")).reaches(0);
        student
    });
    class.host.sees("[class of 2]");
    let cut = ["ip", "route", "add", "blackhole", "127.0.0.2", "table", "local"];
    feed(Command::new(&inside[0]).args(&inside[1..]).args(cut), b"").ok();
    class.host.sees("[class of 1]").press("s");
    kept.reaches(1);
    support::ssh::eventually("her lamstep ends", || class.students().len() == 1);
}
