//! What a class keeps through a crash, a full disk and a lost connection, with OpenSSH's client.

use super::*;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use support::PROGRAM;
use support::pty::Terminal;
use support::served::{Served, living_parent};
use support::ssh::{eventually, signal};

const LESSON: &str = "term: K I Omega\nBegin.\n\nask-choice: First?\nwrong: this\nright: that\n\n\
    do: step\nask-choice: Second?\nright: yes\nwrong: no\n\nask-term: Third?\nanswer: \\z.z\n\nThe end.\n";

fn key_of(student: &Terminal) -> String {
    let bytes = String::from_utf8_lossy(&student.seen().bytes).into_owned();
    bytes.split_once("Your key is ").unwrap().1.split_once('.').unwrap().0.to_owned()
}

fn come_back(class: &Served, name: &str, key: &str) -> Terminal {
    let mut student = class.connect(&[]);
    student.sees("Your name:").press(&format!("{name}\r"));
    student.sees("Your key:").press(&format!("{key}\r"));
    student
}

fn file_ending(class: &Served, end: &str) -> PathBuf {
    let mut paths = class.folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.find(|path| path.to_str().unwrap().ends_with(end)).unwrap()
}

fn text_of(class: &Served, end: &str) -> String {
    std::fs::read_to_string(file_ending(class, end)).unwrap()
}

fn resume(class: &Served, more: &[&str]) -> Terminal {
    let data = ("LAMSTEP_DATA_DIR", class.folder.path().to_str().unwrap());
    Terminal::start(&[&[PROGRAM, "teach", "--resume"], more].concat(), &[data], (80, 24))
}

fn kill_and_resume(class: &mut Served) {
    let server = class.server();
    signal(class.host.child.process_id().unwrap(), "KILL");
    eventually("the server ends", || living_parent(server).is_none());
    class.host = resume(class, &[]);
    class.host.sees(&format!("ssh -p {} {}@", class.port, class.code));
    class.close_invitation();
}

fn lecture(is_killed: bool) -> String {
    let folder = tempfile::tempdir().unwrap();
    let lesson = folder.path().join("l.lesson");
    std::fs::write(&lesson, LESSON).unwrap();
    let mut class = Served::teach(&[lesson.to_str().unwrap()]);
    let [mut one, mut two, _silent] = ["one", "two", "silent"].map(|name| class.join(name, &[]));
    class.host.press("\r").sees("First?");
    one.sees("First?").press("2\r");
    class.host.sees("1 of 3").press("\r").sees("go on").press("\r\r").sees("Second?");
    one.sees("Second?").press("2\r");
    class.host.sees("1 of 3");
    if is_killed {
        kill_and_resume(&mut class);
        class.host.sees("Second?").sees("[lesson 3/5]").reaches(1);
        two = come_back(&class, "two", &key_of(&two));
        one = come_back(&class, "one", &key_of(&one));
    }
    one.sees("Your answer is sent").press("1\r");
    two.sees("Second?").press("1\r");
    class.host.sees("2 of ").press("\r").sees("go on").press("\r\r").sees("Third?");
    let mut late = class.join("late", &[]);
    late.sees("Third?").sees("Note your key").press("\\a.a\r");
    class.host.sees("1 of ").press("\r").sees("go on").press("\r:page 6\r").sees("pages 1 to 5");
    class.host.press(":page 5\r").sees("The end.");
    assert_eq!(class.host.press("q").sees("End the class").press("y").ends(), 0);
    let recording = text_of(&class, ".jsonl");
    assert!(!recording.contains(&class.code) && !recording.contains(&key_of(&one)));
    let mode = file_ending(&class, ".register").metadata().unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o600);
    text_of(&class, ".answers-1.csv")
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_lecture_that_is_killed_in_a_poll_ends_with_the_same_answers() {
    let csv = lecture(false);
    assert_eq!(lecture(true), csv);
    assert_eq!(csv.lines().count(), 1 + 3 * 4);
    for row in [
        r#"1,"0","First?",3,"silent",,"#,
        r#"2,"1","Second?",1,"one","no",no"#,
        r#"2,"1","Second?",2,"two","yes",yes"#,
        r#"3,"1","Third?",4,"late","\a.a",yes"#,
    ] {
        assert!(csv.lines().any(|line| line == row), "no {row} in {csv}");
    }
}

#[test]
#[ignore = "needs OpenSSH"]
fn only_her_key_makes_a_student_the_same_student() {
    let mut class = Served::teach(&["-e", SELF_APPLY]);
    let mut first = class.join("one", &[]);
    let key = key_of(&first);
    first.press(":edit \\kept.kept\r").sees("λkept").press("e\x05 unfinished");
    eventually("the edits arrive", || text_of(&class, ".register").contains("unfinished"));
    assert_eq!(come_back(&class, "ONE", "babab-babab-babab").sees("not this name's key").ends(), 1);
    come_back(&class, "one", "").press("other\r").sees("step ").press("q").ends();
    // Her first connection still seems alive.
    let mut second = come_back(&class, "one", &key);
    second.sees("Welcome back").press(":drafts\r").sees("unfinished").sees("\\kept.kept");
    first.sees("joined again");
    class.host.press(":class\r").sees("1 student").sees("2  other  away");
    class.close_invitation();
    class.host.press(":class key one\r").sees(&key);
    assert!(!text_of(&class, ".jsonl").contains(&key));
}

#[test]
#[ignore = "needs OpenSSH"]
fn a_term_is_handed_in_and_outlives_a_crash() {
    let mut class = Served::teach(&["tour"]);
    let mut author = class.join("author", &[]);
    author.press(":edit (\\mine.mine) z\r:hand-in\r").sees("Handed in, as term 1.");
    class.host.sees("Term 1 has been handed in");
    kill_and_resume(&mut class);
    let mut other = class.join("other", &[]);
    class.host.press(":class terms\r").sees("1  author  (\\mine.mine) z").press("\r");
    class.host.press(":class open 1\r").sees("Term 1, from author").press("\r");
    class.host.press(":class show 2\r").sees("no term `2`").press(":class show 1\r");
    other.sees("(λmine.mine) z");
    class.host.press("\r").sees("[lesson 2/").press("q").sees("End the class").press("n");
    assert_eq!(class.host.press("qy").sees("terms are in").ends(), 0);
    assert!(text_of(&class, ".terms-1.csv").contains(r#"1,1,"author","(\mine.mine) z""#));
    assert!(!text_of(&class, ".jsonl").contains("author"));
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs OpenSSH"]
fn on_a_full_disk_the_answers_are_printed() {
    let mut class = Served::teach(&["-e", SELF_APPLY]);
    let mut student = class.join("one", &[]);
    class.host.press("Q");
    student.sees("fires next");
    let teacher =
        class.host.child.process_id().and_then(|id| rustix::process::Pid::from_raw(id as i32));
    let nothing = rustix::process::Rlimit { current: Some(0), maximum: Some(0) };
    rustix::process::prlimit(teacher, rustix::process::Resource::Fsize, nothing).unwrap();
    student.press("\r");
    class.host.sees("in memory only").press("qy").sees(r#"fires next?",1,"one","#);
    assert_eq!(class.host.sees("copy them from above").ends(), 1);
    assert!(class.host.is_restored());
}

#[test]
#[ignore = "needs OpenSSH"]
fn answers_that_cannot_go_beside_the_recording_go_elsewhere() {
    let folder = tempfile::tempdir().unwrap();
    let recording = folder.path().join("live.jsonl");
    let mut class = Served::teach(&["-e", SELF_APPLY, "--record", recording.to_str().unwrap()]);
    let mut student = class.join("one", &[]);
    class.host.press("Q");
    student.sees("fires next").press("\r");
    class.host.sees("1 of 1");
    drop(folder);
    assert_eq!(class.host.press("qy").sees("answers are in").ends(), 0);
    assert!(text_of(&class, "live.answers-1.csv").contains("\"one\""));
}

#[test]
fn only_a_class_that_has_ended_can_be_resumed() {
    let mut class = Served::teach(&["-e", SELF_APPLY, "--max-steps", "3"]);
    assert_eq!(resume(&class, &[]).sees("still being taught").ends(), 1);
    class.host.press("2s").reaches(2).press("q").ends();
    let recording = file_ending(&class, ".jsonl");
    let mut again = resume(&class, &["--record", recording.to_str().unwrap()]);
    assert_eq!(
        again.sees(&class.code).press("\r").reaches(2).press("c").reaches(3).press("q").ends(),
        0
    );
    std::fs::remove_file(file_ending(&class, ".register")).unwrap();
    assert_eq!(resume(&class, &[]).sees("no class to resume").ends(), 1);
    let args = ["--record", recording.to_str().unwrap(), "--listen", "127.0.0.1:0"];
    resume(&class, &args).sees("SHA256:").press("\r").reaches(3);
    run(&["--resume"]).fails(2, "--record");
}

#[test]
fn a_resumed_class_has_its_terms_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("t.lam");
    std::fs::write(&file, SELF_APPLY).unwrap();
    let mut class = Served::teach(&[file.to_str().unwrap()]);
    kill_and_resume(&mut class);
    class.host.press(":edit \\new.new\r:save\r").sees("Saved the source");
    assert_eq!(std::fs::read_to_string(file).unwrap(), "\\new.new\n");
}

#[test]
fn a_class_goes_on_from_a_recording_of_an_earlier_release() {
    let folder = tempfile::tempdir().unwrap();
    let recording = folder.path().join("old.jsonl");
    let old = std::fs::read(support::project("tests/formats/version-1-views.jsonl")).unwrap();
    std::fs::write(&recording, &old).unwrap();
    let mut class = Served::start(&["teach", "--resume", "--record", recording.to_str().unwrap()]);
    class.close_invitation();
    let step = class.host.sees("Recording to").seen().step().unwrap();
    kill_and_resume(&mut class);
    class.host.reaches(step);
    assert!(std::fs::read(recording).unwrap().starts_with(&old));
}
