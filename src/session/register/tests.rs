use super::*;
use crate::debugger::Source;

const STORED: &str = include_str!("../../../tests/formats/class-1.register");

fn stored(text: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("c.register");
    std::fs::write(&path, text).unwrap();
    (folder, path)
}

#[test]
fn version_1_opens_whole() {
    let (_folder, path) = stored(STORED);
    let register = Register::read(&path).unwrap();
    assert_eq!(
        register.csv(Table::Answers).lines().skip(1).collect::<Vec<_>>(),
        [r#"1,"2","Which?",1,"one","that",yes"#, r#"1,"2","Which?",2,"silent",,"#]
    );
    assert!(register.csv(Table::Terms).ends_with("1,1,\"one\",\"\\x.x x\"\r\n"));
    assert_eq!(Table::ALL.map(|table| register.is_unsaved(table)), [false, true]);
    assert_eq!(register.named(" O ne").unwrap().1.edits, ["\\x.x x"]);
    assert_eq!(register.listening.unwrap().1, "beta");
    assert_eq!(register.flags.max_steps, Some(5000));
    assert_eq!(register.lesson.unwrap(), "builtin:tour.lesson");
}

#[test]
fn a_register_that_is_cut_anywhere_goes_on() {
    for cut in (STORED.find('\n').unwrap() + 1..STORED.len()).step_by(7) {
        let (_folder, path) = stored(&STORED[..cut]);
        let mut register = Register::reopen(&path).unwrap();
        let poll = register.ask("Next?".into(), "3".into(), "a".into());
        register.answer(2, poll, "a".into());
        register.answer(2, poll, "b".into());
        assert_eq!(register.tally(|answer| answer == "a"), [("a".to_owned(), 1)]);
        let read = Register::read(&path).unwrap();
        assert_eq!(read.csv(Table::Answers), register.csv(Table::Answers));
    }
}

#[test]
fn what_cannot_be_read_is_named_and_left_alone() {
    let newer = STORED.replace("\"version\":1", "\"version\":2");
    let damaged = STORED.replace("{\"mark\"", "{mark");
    for (text, why) in [(&*newer, "version 2"), (&damaged, "line 12"), ("x\ny", "not the register")]
    {
        let (_folder, path) = stored(text);
        assert!(Register::reopen(&path).err().unwrap().to_string().contains(why), "{why}");
        assert_eq!(std::fs::read_to_string(path).unwrap(), text);
    }
}

#[test]
fn what_the_disk_refused_is_written_once_it_can_be() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut register) = (folder.path().join("later/c.register"), Register::default());
    register.keep_in(path.clone());
    register.write(Entry::Lesson("l".into()));
    assert!(register.failure().is_some());
    std::fs::create_dir(path.parent().unwrap()).unwrap();
    assert_eq!(register.failure(), None);
    assert_eq!(Register::read(&path).unwrap().lesson.unwrap(), "l");
}

#[test]
fn what_a_student_stores_is_capped() {
    let (_folder, path) = stored(STORED);
    let mut register = Register::reopen(&path).unwrap();
    let mut hand_in = |text: &str| register.hand_in(2, HandedIn::of(&Source::new("t", text)));
    assert!(hand_in(&"x".repeat(MAX_TEXT + 1)).is_err());
    assert_eq!([hand_in("x0"), hand_in("x0")], [Ok(2), Ok(2)]);
    assert_eq!((1..30).filter(|n| hand_in(&format!("x{n}")).is_ok()).count(), MAX_TERMS_EACH - 1);
    for n in 0..80 {
        register.write(Entry::Edits { student: 2, texts: vec![format!("{n:16000}")] });
    }
    assert!(register.members[&2].edits[0].ends_with("79"));
    assert!(std::fs::metadata(path).unwrap().len() < MAX_ACTIVITY.0 as u64 + 8192);
}
