//! A teacher and her students, with the test in the server's place.

mod truth;

use super::*;
use crate::debugger::{Dialog, Quiz};
use crate::recording::Tail;
use crate::session::Class;
use crate::session::messages::{Invitation, Notice, Order};
use crate::session::register::{Register, Table};
use crate::testing::SELF_APPLY;
use crate::text::{Text, json_line};
use std::io::{BufRead, BufReader, PipeReader, PipeWriter, Write};

struct Room {
    folder: tempfile::TempDir,
    teacher: User,
    students: Vec<User>,
    notices: PipeWriter,
    orders: BufReader<PipeReader>,
}

/// A student's standard error, which the server would pass on.
struct Relay(u32, PipeWriter);

impl Write for Relay {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let said = Notice::Said { student: self.0, report: serde_json::from_slice(line)? };
        writeln!(self.1, "{}", json_line(&said)).map(|()| line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Room {
    fn new(names: &[&str]) -> Room {
        let (folder, (heard, mut notices), (orders, ordered)) =
            (tempfile::tempdir().unwrap(), io::pipe().unwrap(), io::pipe().unwrap());
        let invitation = Invitation {
            line: "ssh -p 2222 secret@host".into(),
            is_loopback: true,
            port: 2222,
            ..Invitation::default()
        };
        writeln!(notices, "{}", json_line(&Notice::Listening(invitation))).unwrap();
        let mut session =
            Session::new(debugger(SELF_APPLY, "kam"), None, Appearance::default(), false);
        let path = folder.path().join("live");
        session.start_recording(&path, false).unwrap();
        session.teach(Class::connect(heard, ordered, Register::default()).unwrap());
        let teacher = User {
            app: App::new(session, &Settings::default(), Start::Plain).unwrap(),
            size: (80, 24),
        };
        let join = |(name, student): (&&str, u32)| {
            writeln!(notices, "{}", json_line(&Notice::Joined { student, address: "here".into() }))
                .unwrap();
            let mut user =
                User::starting("p", "iam", &Settings::default(), Start::Follow(Tail::new(&path)));
            user.app
                .session
                .attend_through(name, Box::new(Relay(student, notices.try_clone().unwrap())));
            user
        };
        let students = names.iter().zip(1..).map(join).collect();
        Room { folder, teacher, students, notices, orders: BufReader::new(orders) }
    }

    /// Once the teacher has heard all that was said.
    fn teacher(&mut self) -> &mut User {
        writeln!(self.notices, "{}", json_line(&Notice::Trouble(String::new()))).unwrap();
        while self.teacher.app.session.class().unwrap().roster().trouble.take().is_none() {
            std::thread::yield_now();
        }
        &mut self.teacher
    }

    fn student(&mut self, index: usize) -> &mut User {
        self.teacher().screen();
        self.students[index].app.handle(Input::FileChanged);
        self.students[index].screen();
        &mut self.students[index]
    }

    fn order(&mut self) -> Order {
        let orders = (&mut self.orders).lines().map(|line| line.unwrap());
        let mut orders = orders.map(|line| serde_json::from_str(&line).unwrap());
        orders.find(|order| !matches!(order, Order::Respond(..))).unwrap()
    }
}

#[test]
fn the_teacher_alone_sees_who_is_there() {
    let mut room = Room::new(&["one", "two\x1b[2J", "three"]);
    room.student(1).press("s").sees("exploring");
    room.teacher().sees("secret@host").sees("--listen 0.0.0.0:2222").sees("3 students");
    let screen = room.teacher().screen();
    assert!(
        screen.lines().any(|line| line.contains("2  two") && line.contains("exploring")),
        "{screen}"
    );
    assert!(!screen.contains('\x1b') && !room.student(0).screen().contains("secret"));
    assert!(!std::fs::read_to_string(room.folder.path().join("live")).unwrap().contains("secret"));
    room.teacher().press("<esc>:class key One<enter>").sees("student 1 one: key").press("<esc>");
    room.teacher().press(":class remove 9<enter>").sees("no student `9`");
    room.teacher().press(":record stop<enter>").sees("must go on");
    room.teacher().press(":class remove 3<enter>:class code<enter>");
    assert_eq!([room.order(), room.order()], [Order::Remove(3), Order::Code(None)]);
    room.student(0).press(":class<enter>").sees("teaches no class");
}

#[test]
fn the_list_is_built_again_only_when_the_class_changes() {
    let mut room = Room::new(&["one"]);
    room.teacher().sees("1 student");
    let Some(Dialog::Pager(list)) = room.teacher.app.viewport.view.dialogs.last_mut() else {
        panic!("the list is not open");
    };
    list.lines = Some(vec![Text::plain("as it was")]);
    room.teacher.press("<down>").sees("as it was");
    // It is kept up to date under a question too.
    room.teacher.app.open(Dialog::Quiz(Quiz::default()));
    room.teacher.sees("0 of 1");
    writeln!(room.notices, "{}", json_line(&Notice::Left { student: 1 })).unwrap();
    room.teacher().sees("0 of 0").press("<esc>").sees("0 students");
}

#[test]
fn a_whole_poll() {
    let mut room = Room::new(&["=1+1", "say \"hi\", twice", "silent"]);
    room.teacher().press("<esc>");
    room.student(1).press("3s");
    room.teacher().press("sQ").sees("0 of 3 have answered");
    // The one who was exploring is back, and nobody can look ahead.
    assert_eq!(room.student(1).sees("Which transition").press("s").sees("The run waits").step(), 1);
    assert!(
        !room.student(0).screen().contains("next ") && !room.student(0).screen().contains("Rule")
    );
    room.student(0).press("<right><enter>").sees("Your answer is sent").press("<right><enter>");
    room.student(1).press("<enter>");
    let before = room.teacher().sees("2 of 3 have answered").screen();
    assert!(!room.student(2).screen().contains("1×"));
    let after = room.teacher().press("<enter>").screen();
    let seen = [0, 1, 2].map(|index| room.student(index).sees("1×").screen());
    assert!(seen[0].contains("Right.") && seen[1].contains("Not "));
    insta::assert_snapshot!(before + &after + &seen[1]);
    room.teacher().press("<enter>").sees("0 of 3 have answered");
    assert_eq!(room.student(0).sees("[").step(), 2);
    let file = room.folder.path().join("a.csv");
    room.teacher()
        .press(&format!("<esc>:class answers {}<enter>", file.display()))
        .sees("Wrote 2 answers");
    let csv = std::fs::read_to_string(file).unwrap();
    let rows: Vec<&str> = csv.lines().skip(1).collect();
    assert!(
        rows[0].starts_with(r#"1,"1","Which transition fires next?",1,"'=1+1","#)
            && rows[0].ends_with(",yes"),
        "{csv}"
    );
    assert!(rows[1].contains(r#",2,"say ""hi"", twice","#) && rows[1].ends_with(",no"), "{csv}");
}

const LESSON: &str = "term: twice = \\f.\\x.f (f x)\n| twice I\nask-term:\nanswer: \\x.I (I x)\nbecause: One step.\n\n\
    ask-choice: Which?\nwrong: this\nright: that\n\nask-term:\nanswer: \\g.\\y.g (g y)\n";

#[test]
fn a_lessons_own_questions() {
    let lesson = || Start::Lesson(Lesson::parse("l", LESSON).unwrap());
    let start = || User::starting("p", "iam", &Settings::default(), lesson());
    start()
        .press("<enter>")
        .sees("Type a term")
        .press("(q<enter>")
        .sees("> (q")
        .press("<backspace>x)<enter>")
        .sees("Not (x). It is");
    let mut user = start();
    user.press("\\q.(\\a.a) (I q)<enter>").sees("Right.").sees("One step.").press("<enter><enter>");
    user.sees("▸1 this").press("2<enter>").sees("Right. It is number 2").press("<enter><enter>");
    user.app.handle(Input::Paste("twice\n".to_owned()));
    user.press("<enter>").sees("Right.");
}

#[test]
fn a_class_answers_with_terms_and_choices() {
    let mut room = Room::new(&["one", "two"]);
    let path = room.folder.path().join("l.lesson");
    std::fs::write(&path, LESSON).unwrap();
    room.teacher().press(&format!("<esc>:open {}<enter>", path.display())).sees("0 of 2");
    room.student(0).press("\\q.I (I q)<enter>");
    room.student(1).press("\\s.I (I s)<esc>s").sees("The run waits").press("<enter><enter>");
    room.teacher().press("t").sees("2× \\x.I (I x)").press("<enter><enter><enter>").sees("Which?");
    room.student(0).press("<down><enter>");
    room.teacher().press("t").sees("1×  2 that").press("<enter>");
    room.student(0).sees("Right. It is number 2");
    let csv = room.teacher.app.session.class().unwrap().roster().register.csv(Table::Answers);
    assert_eq!(csv.matches(",yes").count(), 3);
}
