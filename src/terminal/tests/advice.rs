//! What the screen tells a new user about the next thing to do.

use super::*;

#[test]
fn the_calls_say_how_many_rows_are_out_of_sight() {
    let mut user = User::new("p", "kam");
    user.press(":open wrong-fib<enter>c:calls<enter>").sees("↑ 3  9 in steps");
}

#[test]
fn the_help_on_a_command_has_its_keys_aliases_and_examples() {
    User::new("p", "kam").press(":help back<enter>").sees("←").sees("S, reverse-step");
    User::new("p", "kam").press(":help b<enter>").sees("break call fib if n == 1");
}

#[test]
fn each_example_of_the_help_runs() {
    for command in crate::debugger::commands::COMMANDS {
        for arguments in command.examples {
            let mut debugger = debugger("fib = λn.n\nid (fib 1) 2", "kam");
            let line = format!("{} {arguments}", command.name);
            assert!(debugger.execute(&line).is_ok(), "{line}");
        }
    }
}

#[test]
fn a_quiz_at_the_end_offers_no_choice() {
    let mut user = User::new("λx.x", "kam");
    assert!(!user.press("cQ").sees("the run has ended").screen().contains("choose"));
    User::new("I I", "kam").press("Q").sees("choose");
}

#[test]
fn a_follower_is_told_who_turns_the_pages() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live");
    let mut teacher = User::new("p", "iam");
    teacher.app.session.start_recording(&path, false).unwrap();
    teacher.press(":open builtin:cek.lesson<enter>").screen();
    let follow = Start::Follow(crate::recording::Tail::new(&path));
    let mut student = User::starting("p", "iam", &Settings::default(), follow);
    student.sees("[lesson 1/").press("<enter>").sees("he teacher turns the pages");
}

#[test]
fn the_rule_calls_an_argument_by_its_name() {
    User::new("K I Omega", "kam").press("s").sees("The argument Omega waits");
}
