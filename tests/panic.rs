//! A panic gives the terminal back before it prints its message. Started with `-m`, this program
//! is lamstep with a machine that panics; started otherwise, it tests that on a pseudo-terminal.

#[cfg(unix)]
#[allow(dead_code)]
mod support;

use lamstep::{CustomMachine, Description, Lamstep, Subterm};
use std::process::ExitCode;

#[derive(Clone)]
struct Faulty(Subterm);

/// The timeline runs ahead of the user, so the fault waits for the test's word: this file.
fn trigger() -> std::path::PathBuf {
    std::env::var_os("TRIGGER").unwrap().into()
}

impl CustomMachine for Faulty {
    fn description() -> Description {
        Description::new("faulty", "nothing").search("loop", "t  →  t", "Stay.")
    }

    fn load(code: Subterm) -> Faulty {
        Faulty(code)
    }

    fn coming(&self) -> Option<usize> {
        Some(0)
    }

    fn step(&mut self, _transition: usize) {
        assert!(!trigger().exists(), "the machine is faulty");
    }

    fn code(&self) -> &Subterm {
        &self.0
    }

    fn height(&self, _stack: usize) -> usize {
        0
    }

    fn entry(&self, _stack: usize, _index: usize) -> String {
        String::new()
    }
}

#[cfg(unix)]
fn a_panic_restores_the_terminal_and_its_message_stays() {
    let (program, folder) = (std::env::current_exe().unwrap(), tempfile::tempdir().unwrap());
    let trigger = folder.path().join("trigger");
    let words = [program.to_str().unwrap(), "-m", "faulty", "-e", "x"];
    let environment = [("TRIGGER", trigger.to_str().unwrap()), ("RUST_BACKTRACE", "0")];
    let mut terminal = support::pty::Terminal::start(&words, &environment, (80, 24));
    assert!(!terminal.reaches(0).press("e y\rc").sees("Running").is_restored());
    std::fs::write(&trigger, "").unwrap();
    assert_eq!(terminal.ends(), 101);
    assert!(terminal.sees("\nthe machine is faulty\n").sees("it was:\nx y").is_restored());
    println!("test a_panic_restores_the_terminal_and_its_message_stays ... ok");
}

/// It needs OpenSSH's client.
#[cfg(all(unix, feature = "server"))]
fn students_hear_that_the_teacher_has_crashed() {
    if std::process::Command::new("ssh").arg("-V").output().is_err() {
        return println!("test students_hear_that_the_teacher_has_crashed ... ignored");
    }
    let (program, folder) = (std::env::current_exe().unwrap(), tempfile::tempdir().unwrap());
    let trigger = folder.path().join("trigger");
    let words = [program.to_str().unwrap(), "teach", "-m", "faulty", "-e", "x"];
    let environment = [("TRIGGER", trigger.to_str().unwrap())];
    let mut class = support::served::Served::start_program(&words, &environment);
    class.close_invitation();
    let mut student = class.connect(&[]);
    student.sees("Your name:");
    class.host.press("c").sees("Running");
    std::fs::write(&trigger, "").unwrap();
    assert_eq!(student.sees("teacher's lamstep has stopped").ends(), 1);
    assert_eq!(class.host.ends(), 101);
    println!("test students_hear_that_the_teacher_has_crashed ... ok");
}

fn main() -> ExitCode {
    if std::env::args().any(|word| word == "-m" || word.starts_with("class-")) {
        return Lamstep::new().with_machine::<Faulty>().main();
    }
    #[cfg(unix)]
    a_panic_restores_the_terminal_and_its_message_stays();
    #[cfg(all(unix, feature = "server"))]
    students_hear_that_the_teacher_has_crashed();
    ExitCode::SUCCESS
}
