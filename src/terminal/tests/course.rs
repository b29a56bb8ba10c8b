//! What the built-in lessons ask, and when.

use super::*;
use crate::builtin::LESSONS;
use crate::debugger::QuizAnswer;

/// Calls `check` on each page that asks, with the screen of the page before if it has the same run.
fn each_question(mut check: impl FnMut(&str, &QuizAnswer, &mut User, Option<&str>)) {
    for file in LESSONS {
        let lesson = Lesson::parse(file.file, file.text).unwrap();
        let questions: Vec<_> = lesson.pages.iter().map(|page| page.question.clone()).collect();
        let mut user = User::starting("p", "iam", &Settings::default(), Start::Lesson(lesson));
        let mut before = None;
        for (page, question) in questions.iter().enumerate() {
            let source = user.app.session.debugger.source().clone();
            if let Some(quiz) = question {
                let same_run = before.take().filter(|(old, _)| *old == source);
                let screen: Option<String> = same_run.map(|(_, screen)| screen);
                let place = format!("{}, page {}", file.file, page + 1);
                user.press("<esc>");
                check(&place, &quiz.answer, &mut user, screen.as_deref());
            }
            before = Some((source, user.screen()));
            user.press("<enter>");
        }
    }
}

#[test]
fn no_page_lists_the_transition_that_the_next_asks_for() {
    each_question(|place, answer, user, before| {
        let (QuizAnswer::Transition, Some(before)) = (answer, before) else { return };
        let asked = (user.step() + 1).to_string();
        let rows = before.lines().skip_while(|row| !row.contains("Transitions"));
        let mut steps = rows.filter_map(|row| row.split(['│', '▸', ' ']).find(|w| !w.is_empty()));
        assert!(!steps.any(|step| step == asked), "{place} is answered by\n{before}");
    });
}

#[test]
fn a_question_offers_only_the_rules_that_its_lesson_has_named() {
    let mut checked = 0;
    for file in LESSONS {
        let lesson = Lesson::parse(file.file, file.text).unwrap();
        let questions: Vec<_> = lesson.pages.iter().map(|page| page.question.clone()).collect();
        let mut user = User::starting("p", "iam", &Settings::default(), Start::Lesson(lesson));
        let mut said = String::new();
        for question in questions {
            said += &format!(" {}", user.app.session.debugger.note().unwrap());
            let moment = user.app.session.debugger.moment();
            if let Some(quiz) = question.as_ref().filter(|own| own.answer == QuizAnswer::Transition)
            {
                assert!(quiz.offer(&moment).is_ok(), "{}", file.file);
                for (_, kind) in quiz.candidates(&moment) {
                    let mut words = said.split([' ', ',', '.', ';', ':']);
                    let is_named = words.any(|word| word == kind.name || word == kind.symbol);
                    assert!(is_named, "{} offers {} after:{said}", file.file, kind.name);
                    checked += 1;
                }
            }
            user.press(if question.is_some() { "<esc><enter>" } else { "<enter>" });
        }
    }
    assert!(checked > 50, "{checked}");
}

#[test]
fn a_faulty_offer_is_reported_and_every_rule_is_offered() {
    let open = |rules: &str| {
        let text = format!("term: I y\nmachine: kam\nask:\nask-rules: {rules}\n");
        let lesson = Lesson::parse("f", &text).unwrap();
        User::starting("p", "iam", &Settings::default(), Start::Lesson(lesson))
    };
    assert!(!open("var, app").sees("[app]  var").screen().contains('β'));
    open("app bta").sees("`bta`, which is no rule of kam").sees("[app]  β   var");
    open("beta var").sees("leaves out the right answer").sees("[app]  β   var");
}

#[test]
fn each_expected_term_is_the_answer_of_the_run() {
    let mut checked = 0;
    each_question(|place, answer, user, _| {
        let QuizAnswer::Term(expected) = answer else { return };
        let run = user.press(":goto end<enter>").app.session.debugger.machine();
        let found = crate::syntax::sharing::unfold(&run.answer(1000).unwrap(), 1000).unwrap();
        assert_eq!(found.tidied().clipped(80).to_string(), *expected, "{place}");
        checked += 1;
    });
    assert_eq!(checked, 5);
}

#[test]
fn each_lesson_of_the_first_course_names_the_next() {
    for pair in LESSONS[..7].windows(2) {
        let last_page = pair[0].text.rsplit("\n\n").next().unwrap();
        assert!(last_page.contains(&format!("`:open {}`", pair[1].name())), "{}", pair[0].file);
    }
}
