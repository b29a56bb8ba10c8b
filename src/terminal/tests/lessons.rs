//! A lesson's file, while its author changes it.

use super::*;

#[test]
fn a_lesson_is_reloaded_on_its_page_and_kept_if_it_is_faulty() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lesson");
    let write = |page: &str| std::fs::write(&path, format!("term: I I y\n\n{page}")).unwrap();
    write("do: step\nBefore.");
    let mut session = Session::new(debugger("p", "iam"), None, Appearance::default(), false);
    let start = Start::Lesson(session.read_lesson(&path).unwrap());
    let app = App::new(session, &Settings::default(), start).unwrap();
    let mut user = User { app, size: (160, 24) };
    user.sees("[lesson 1/2]").press("<enter>").sees("Before.");
    assert_eq!(user.app.watched(), [&path]);

    write("do: step 2\nAfter.\n\nMore.");
    user.app.handle(Input::FileChanged);
    user.sees("The file has changed; r reloads it.");
    assert_eq!(user.press("r").sees("[lesson 2/3]").sees("After.").step(), 2);

    write("term: x\n| y )");
    user.press("r").sees("a.lesson:4: ").sees("[lesson 2/3]").sees("After.");
    write("aks: x");
    user.press("r").sees("a.lesson:3: `aks:` is read as text").sees("[lesson 2/2]");
    write("Text.\nmachine: nothing");
    user.press("r").sees("a.lesson:4: ");
    write("ask:");
    user.press("r").sees("Which transition");
    write("ask: And now?");
    user.app.handle(Input::FileChanged);
    user.sees("The file has changed; Esc and then r reloads it.");
    user.press("r").sees("Other keys wait while a question is open").sees("Which transition");
    user.press("<esc>r").sees("And now?").press("<esc>");
    write("");
    user.press("r").sees("[lesson 1/1]");
}
