//! What the teacher and the students are told of each other.

use super::*;
use crate::debugger::{Debugger, Source};
use crate::engine::{Limits, Registry};
use crate::recording::Recording;

const LIMITS: Limits = Limits { steps: 100, memory: 1 << 20, nodes: 500, hard: true };

/// A class on Ω, whose students have `LIMITS` and whose teacher has none.
fn limited(names: &[&str]) -> Room {
    let mut room = Room::new(names);
    let start =
        |limits| Debugger::new(Registry::default(), Source::new("test", "I"), limits).unwrap();
    room.students.iter_mut().for_each(|student| student.app.session.debugger = start(LIMITS));
    room.teacher.app.session.debugger = start(Limits::default());
    room.teacher.app.session.limit_class(LIMITS);
    room.teacher.app.session.record_setup();
    room.teacher().press("<esc>:edit Omega<enter>:machine kam<enter>");
    room
}

#[track_caller]
fn lacks(user: &mut User, text: &str) -> String {
    let screen = user.screen();
    assert!(!screen.contains(text), "`{text}` in\n{screen}");
    screen
}

#[test]
fn the_teacher_is_paused_at_the_students_step_limit_and_told_beyond_it() {
    let mut room = limited(&["one"]);
    assert_eq!(room.teacher().press("c").sees("step limit").step(), 100);
    lacks(room.teacher(), "cannot follow");
    room.teacher().press("Q");
    assert_eq!(room.student(0).sees("[following]").press("<enter>").sees("is sent").step(), 100);
    room.teacher().press("<esc>5sQ").sees("cannot follow past step 100");
    let student = lacks(room.student(0).sees("[cannot follow]"), "Which transition");
    let teacher = room.teacher().sees("1 student cannot follow").sees("0 of 0").screen();
    insta::assert_snapshot!(teacher + &student);
    room.teacher().press(":class<enter>").sees("one  cannot follow").press("<esc><esc>9S");
    assert_eq!(room.student(0).sees("[following]").step(), 96);
    lacks(room.student(0), "teacher's state");
    lacks(room.teacher(), "cannot follow");
}

#[test]
fn a_term_too_large_for_the_students_is_marked_until_another_takes_its_place() {
    let mut room = limited(&["one"]);
    room.teacher().press(":edit 1000 I I<enter>").sees("too large for the students").press("s");
    // The step is within reach, but it is another term's.
    assert_eq!(room.student(0).sees("[cannot follow]").sees("not the teacher's state").step(), 1);
    room.teacher().sees("1 student cannot follow").press(":edit K I I<enter>");
    room.student(0).sees("[following]").sees("K I I");
    lacks(room.teacher(), "student");
}

#[test]
fn a_state_too_large_for_the_students_is_marked() {
    let mut room = limited(&[]);
    room.teacher.app.session.limit_class(Limits { steps: 1 << 20, memory: 1 << 17, ..LIMITS });
    lacks(room.teacher().press(":edit (\\x.x x x x x x) (\\x.x x x x x x)<enter>"), "memory limit");
    room.teacher()
        .press(":machine mam<enter>:goto 200000<enter>")
        .sees("over the students' memory limit");
    lacks(room.teacher().press("<home>"), "memory limit");
}

#[test]
fn a_small_window_is_marked_on_both_screens() {
    let mut room = Room::new(&["one", "two"]);
    room.students[1].size = (39, 24);
    room.student(1).sees("Too small");
    room.teacher()
        .sees("two  window too small")
        .press("<esc>")
        .sees("1 student has too small a window");
    room.students[1].size = (80, 24);
    room.student(1);
    lacks(room.teacher(), "too small");
}

#[test]
fn a_lost_recording_is_shown_until_one_command_repairs_it() {
    let mut room = Room::new(&["one"]);
    let [live, moved, other] = ["live", "moved", "other"].map(|name| room.folder.path().join(name));
    room.teacher().press("<esc>s");
    std::fs::rename(&live, &moved).unwrap();
    room.teacher().press("sss").sees("[class cut off] [not recording]").sees(":class repair");
    lacks(room.teacher(), "● rec");
    for words in [&*other.display().to_string(), "stop", "--force"] {
        room.teacher().press(&format!(":record {words}<enter>")).sees("the class follows");
    }
    assert!(!other.exists());
    // It ends as a full disk leaves it.
    let torn = std::fs::read_to_string(&moved).unwrap() + "{\"t\":1,\"comm";
    std::fs::write(&live, torn).unwrap();
    assert_eq!(room.student(0).sees("[teacher cut off]").step(), 2);
    room.teacher().press("Q:class repair<enter>").sees("[class of 1] ● rec");
    assert_eq!(room.student(0).sees("[following]").press("<enter>").sees("is sent").step(), 4);
    room.teacher().sees("1 of 1").press("<esc>");
    let recording = Recording::parse("live", &std::fs::read(&live).unwrap()).unwrap();
    assert!(!recording.torn && recording.events.len() > 3);
    // A file that is gone is begun again, and `record` on the class's own file repairs too.
    std::fs::remove_file(&live).unwrap();
    room.teacher().press("ss").sees("[not recording]");
    room.teacher().press(&format!(":record {} --resume<enter>", live.display())).sees("● rec");
    assert_eq!(room.student(0).sees("[following]").step(), 6);
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_recording_outlasts_the_next_key_with_no_class_too() {
    let session = Session::new(debugger(SELF_APPLY, "kam"), None, Appearance::default(), false);
    let app = App::new(session, &Settings::default(), Start::Plain).unwrap();
    let mut user = User { app, size: (80, 24) };
    insta::assert_snapshot!(user.press(":record /dev/full<enter>ss").screen());
    // The alarm leaves room for a question in the smallest window.
    user.size = (40, 13);
    user.press("Q").sees("Which transition").press("<esc>").size = (80, 24);
    lacks(user.press(":record stop<enter>"), "[not recording]");
}

#[test]
fn a_student_who_is_typing_sees_the_question_and_one_with_no_name_is_no_voter() {
    let mut room = Room::new(&["one"]);
    let joined = Notice::Joined { student: 2, address: "here".into() };
    writeln!(room.notices, "{}", json_line(&joined)).unwrap();
    room.student(0).press("se mine");
    room.teacher().press("<esc>Q").sees("[class of 1]").sees("0 of 1 have");
    insta::assert_snapshot!(room.student(0).sees("asks: Which transition").press(" q").screen());
    lacks(room.student(0).press("<esc><enter>").sees("Your answer is sent"), "asks:");
    room.teacher().sees("1 of 1 have").press("<esc>");
    room.student(0).press("e").sees("mine q");
}

#[test]
fn during_a_question_the_tally_waits_for_its_key_and_only_class_runs() {
    let mut room = Room::new(&["one", "two"]);
    room.teacher().press("<esc>Q");
    room.student(0).press("<enter>");
    lacks(room.teacher().sees("1 of 2 have"), "1×");
    room.teacher().press("t").sees("1×");
    lacks(room.student(1), "1×");
    lacks(room.teacher().press("t"), "1×");
    assert_eq!(room.teacher().press(":step<enter>").sees("`step` waits").step(), 0);
    room.teacher().press(":class<enter>").sees("secret@host");
    lacks(room.student(1).press("<enter>"), "secret");
    room.teacher().press("<esc>:class remove 2<enter>").sees("2 of 2 have");
    assert_eq!(room.order(), Order::Remove(2));
    // The next question hides it again.
    room.teacher().press("t<enter><enter>");
    room.student(0).press("<enter>");
    lacks(room.teacher().sees("1 of 2 have"), "1×");
}

#[test]
fn a_comment_in_an_answer_reaches_no_other_screen() {
    let answers = [
        "K -- rude",
        "K # rude",
        "(* rude *) K",
        "K /* rude */",
        "{- rude -} K",
        "K ;; rude words",
    ];
    let mut room = Room::new(&["a", "b", "c", "d", "e", "f", "silent"]);
    let path = room.folder.path().join("l.lesson");
    std::fs::write(&path, LESSON).unwrap();
    room.teacher().press(&format!("<esc>:open {}<enter>", path.display()));
    for (index, answer) in answers.iter().enumerate() {
        room.student(index).press(&format!("{answer}<enter>")).sees("is sent");
    }
    lacks(room.teacher().press("t").sees("6× K "), "rude");
    room.teacher().press("<enter>");
    lacks(room.student(6).sees("6× K "), "rude");
    assert!(!std::fs::read_to_string(room.folder.path().join("live")).unwrap().contains("rude"));
}
