use super::*;
use crate::debugger::QuizAnswer as Answer;

fn fault(text: &str) -> String {
    Lesson::parse("f", text).err().unwrap().to_string()
}

#[test]
fn a_stored_lesson_has_questions_of_three_kinds() {
    let text = include_str!("../../../tests/formats/questions-1.lesson");
    let lesson = Lesson::parse("f", text).unwrap();
    let quizzes = lesson.pages.iter().flat_map(|page| page.question.clone());
    let read: Vec<_> =
        quizzes.map(|own| (own.question.unwrap(), own.answer, own.because)).collect();
    let choice =
        Answer::Choice { choices: ["One", "Two", "Three"].map(String::from).into(), right: 1 };
    let expected = [
        ("How many arguments has twice?", choice, "They are I and y."),
        (QUESTION, Answer::Transition, ""),
        ("What is the answer?", Answer::Term("y".into()), "I changes nothing, even twice."),
    ];
    assert_eq!(read, expected.map(|(text, answer, why)| (text.into(), answer, why.into())));
    let Action::Note { note } = &lesson.events[lesson.pages[0].event].action else { panic!() };
    assert!(note.ends_with("so is the next. because: no question has begun."), "{note}");
    assert_eq!(lesson.notes, [""; 0]);
}

#[test]
fn a_faulty_question_or_term_names_its_line() {
    let choices = "ask-choice: q\nright: a\nwrong: b\nwrong: c\nwrong: d\nwrong: e\nwrong: f";
    for (lines, expected) in [
        ("ask-choice:", "f:2: expected a question"),
        ("ask-choice: q\nwrong: a", "f:2: this question needs a line `right: TEXT`"),
        ("ask-choice: q\nright: a", "f:2: this question needs a line `wrong: TEXT`"),
        ("ask-choice: q\nright: a\nright: b", "f:4: this question has its `right:` already"),
        ("ask-choice: q\nright: a\nwrong: a", "f:4: this question has that choice"),
        (choices, "f:8: a question has at most 5"),
        ("ask-term:\nanwser: x", "f:2: this question needs a line `answer: TERM`; on line 3, `anw"),
        ("ask-term:\nanswer: (x", "f:3: "),
        ("ask-term:\nanswer: a = x", "f:3: expected a term"),
        ("ask:\nask-term:", "f:3: this page has a question already, on line 2"),
        ("| y\n| z )\n| w", "f:3: "),
        ("term:\n| y\n| z )", "f:4: "),
    ] {
        let fault = fault(&format!("term: x\n{lines}"));
        assert!(fault.starts_with(expected), "{lines}: {fault}");
    }
}

#[test]
fn an_answer_is_read_under_the_last_term_and_nothing_comes_before_the_first() {
    assert!(fault("do: step\nterm: p\n").contains("the first page must start with"));
    // After an ESC term, a λ-term is no answer.
    let pages = "term: p\n\nterm: [!f→g]g\n\nA page.\n\nask-term: What?\nanswer: p q\n";
    assert!(fault(pages).starts_with("f:8:"), "{}", fault(pages));
    assert_eq!(Lesson::parse("f", &pages.replace("[!f→g]g", "q")).unwrap().pages.len(), 4);
}

#[test]
fn a_misspelt_key_is_noticed_and_prose_is_not() {
    let notes = |line: &str| Lesson::parse("f", &format!("term: x\n{line}: y")).unwrap().notes;
    assert_eq!(notes("aks"), ["f:2: `aks:` is read as text; did you mean `ask:`?"]);
    for slip in ["Machin", "od", "ask choice", "askterm", "titel", "samples"] {
        assert_eq!(notes(slip).len(), 1, "{slip}");
    }
    for prose in ["Note", "Task", "So", "Example", "Simple", "Terms", "term 2", "term2", "rihgt"] {
        assert_eq!(notes(prose), [""; 0], "{prose}");
    }
}

#[test]
fn a_term_and_an_answer_are_read_for_the_machine_of_their_page() {
    let pages = "term: fix(f.λn.case(n, -1, x y.f y))\nmachine: ml-cek\n\n\
        term: 1 - 4\n\nmachine: ml\nask-term: What?\nanswer: -3\n";
    assert_eq!(Lesson::parse("f", pages).unwrap().notes, [""; 0]);
    assert!(fault(&pages.replace("machine: ml\n", "machine: kam\n")).starts_with("f:8:"));
}
