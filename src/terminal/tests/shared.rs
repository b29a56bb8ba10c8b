//! A follower's screen is the teacher's.

use super::*;
use crate::recording::Tail;
use crate::testing::SELF_APPLY;

fn panes(user: &mut User) -> Vec<String> {
    user.screen().lines().skip(1).take(21).map(str::to_owned).collect()
}

#[test]
fn scrolling_dialogs_and_pages_are_recorded() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live");
    let follow =
        || User::starting("p", "iam", &Settings::default(), Start::Follow(Tail::new(&path)));
    let mut teacher = User::new(SELF_APPLY, "iam");
    teacher.app.session.start_recording(&path, false).unwrap();
    let mut student = follow();
    for keys in [
        "13s<tab><tab><tab><down>",
        "s",
        "<enter><down><left>",
        "<esc>?<space>",
        "<esc>m<down>",
        "<esc>B<down>",
        "<esc>Q<right><enter>",
        "<esc>:open tour<enter><enter>",
    ] {
        teacher.press(keys);
        student.app.handle(Input::FileChanged);
        assert_eq!(panes(&mut student), panes(&mut teacher), "{keys}");
        assert_eq!(panes(&mut follow()), panes(&mut teacher), "{keys}");
    }
    student.sees("[lesson 2/");
    teacher.press("m");
    student.app.handle(Input::FileChanged);
    // The teacher's menu does not take the student's keys.
    assert!(!student.sees("Machine").press("s").sees("[exploring]").screen().contains("Machine"));
    student.press("j").sees("Machine");
}

#[test]
fn stored_views_replay() {
    let bytes = include_bytes!("../../../tests/formats/version-1-views.jsonl");
    let events = crate::recording::Recording::parse("f", bytes).unwrap().events;
    let mut user = User::starting(
        "p",
        "iam",
        &Settings::default(),
        Start::Replay { events, torn: false, paused: true },
    );
    for (events, shown) in [
        (5, "Inspect · log 1"),
        (5, "↑ 20"),
        (3, "[x] dot1"),
        (2, "subterm at 1:14"),
        (3, "0 of 1 right"),
        (2, "one transition forwards"),
    ] {
        user.press(&"<right>".repeat(events)).sees(shown);
    }
}

fn follower(path: &std::path::Path) -> User {
    User::starting("p", "iam", &Settings::default(), Start::Follow(Tail::new(path)))
}

fn told(student: &mut User) -> &mut User {
    student.app.handle(Input::FileChanged);
    student
}

#[cfg(unix)]
#[test]
fn followers_are_told_when_the_teacher_leaves_crashes_or_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live");
    let mut teacher = User::new(SELF_APPLY, "iam");
    teacher.app.session.start_recording(&path, false).unwrap();
    let mut student = follower(&path);
    assert_eq!(student.sees("[following]").app.wake_at(), None);
    teacher.press("s?").app.session.abandon_recording();
    told(&mut student).sees("[teacher cut off]").sees("has crashed");
    teacher.press("<esc>").app.session.resume_recording(&path).unwrap();
    told(&mut student).sees("[following]").sees("The teacher is back.");
    teacher.press("s");
    assert!(!told(&mut student).screen().contains("is back"));
    student.press("s");
    drop(teacher);
    told(&mut student).sees("[exploring, not live]").sees("has left");
    assert!(!student.press("s").screen().contains("has left"));
    follower(&path).sees("[teacher left]").sees("not live");
}

#[test]
fn a_recording_with_no_marks_is_neither_live_nor_a_crash() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/version-1.jsonl");
    follower(path.as_ref()).sees("[not live]").sees("This recording is not live.");
}

#[cfg(unix)]
#[test]
fn a_follower_that_is_stopped_in_its_probe_keeps_no_teacher_out() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live");
    let teacher = || User::new(SELF_APPLY, "iam");
    teacher().app.session.start_recording(&path, false).unwrap();
    let probe = std::fs::File::open(&path).unwrap();
    probe.lock_shared().unwrap();
    teacher().app.session.start_recording(&path, true).unwrap();
    let mut resumed = teacher();
    resumed.app.session.resume_recording(&path).unwrap();
    drop(probe);
    resumed.press("s");
    follower(&path).sees("[following]");
    assert!(teacher().app.session.start_recording(&path, true).is_err());
}

#[test]
fn a_note_goes_when_its_term_does() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live");
    let mut teacher = User::new("p\nq", "iam");
    teacher.app.session.start_recording(&path, false).unwrap();
    let mut student = follower(&path);
    for (line, stays) in
        [("machine kam", true), ("term 9", true), ("term 2", false), ("open omega", false)]
    {
        teacher.press(&format!(":note Look here<enter>:{line}<enter>"));
        assert_eq!(teacher.screen().contains("Look here"), stays, "{line}");
        assert_eq!(told(&mut student).screen().contains("Look here"), stays, "{line}");
    }
}
