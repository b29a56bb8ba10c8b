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
