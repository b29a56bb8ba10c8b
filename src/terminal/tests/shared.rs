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
