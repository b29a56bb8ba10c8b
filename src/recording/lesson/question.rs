//! A page's question, from the lines that make it up.

use super::{Fault, QUESTION};
use crate::debugger::QuizAnswer as Answer;
use crate::debugger::{Quiz, Source};
use crate::syntax::{MAX_NODES, Program};

const TERM_QUESTION: &str = "What is the answer?";
/// More would not fit the dialog at 80×24.
const MAX_CHOICES: usize = 5;

/// A question that is being read.
pub(super) struct Question {
    line: usize,
    text: String,
    form: Form,
    because: Vec<String>,
}

enum Form {
    Transition,
    Choice {
        choices: Vec<String>,
        right: Option<usize>,
    },
    /// The answer, and its line.
    Term(Option<(String, usize)>),
}

impl Question {
    /// `key` is `ask`, `ask-choice` or `ask-term`. It follows the page's `earlier` question.
    pub fn begin(
        key: &str,
        value: &str,
        line: usize,
        earlier: Option<&Question>,
    ) -> Result<Question, String> {
        // A second `ask:` has always replaced the first.
        if let Some(earlier) = earlier.filter(|own| key != "ask" || !own.keys().is_empty()) {
            return Err(format!("this page has a question already, on line {}", earlier.line));
        }
        let (form, default) = match key {
            "ask" => (Form::Transition, QUESTION),
            "ask-term" => (Form::Term(None), TERM_QUESTION),
            _ if value.is_empty() => return Err(format!("expected a question after `{key}:`")),
            _ => (Form::Choice { choices: Vec::new(), right: None }, value),
        };
        let text = if value.is_empty() { default } else { value }.to_owned();
        Ok(Question { line, text, form, because: Vec::new() })
    }

    /// The keys that belong to it. They are prose anywhere else.
    pub fn keys(&self) -> &'static [&'static str] {
        match self.form {
            Form::Transition => &[],
            Form::Choice { .. } => &["right", "wrong", "because"],
            Form::Term(_) => &["answer", "because"],
        }
    }

    /// Takes a line with one of its `keys`.
    pub fn add(&mut self, key: &str, value: &str, line: usize) -> Result<(), String> {
        let twice = || Err(format!("this question has its `{key}:` already"));
        match (&mut self.form, key) {
            _ if value.is_empty() => return Err(format!("expected something after `{key}:`")),
            (Form::Transition, _) | (_, "because") => self.because.push(value.to_owned()),
            (Form::Term(Some(_)), _) | (Form::Choice { right: Some(_), .. }, "right") => {
                return twice();
            }
            (Form::Term(answer), _) => *answer = Some((value.to_owned(), line)),
            (Form::Choice { choices, .. }, _) if choices.len() == MAX_CHOICES => {
                return Err(format!("a question has at most {MAX_CHOICES} choices"));
            }
            (Form::Choice { choices, .. }, _) if choices.iter().any(|known| known == value) => {
                return Err("this question has that choice already".to_owned());
            }
            (Form::Choice { choices, right }, _) => {
                *right = right.or((key == "right").then_some(choices.len()));
                choices.push(value.to_owned());
            }
        }
        Ok(())
    }

    /// `source` is the page's term.
    pub fn finish(self, source: &Source) -> Result<Quiz, Fault> {
        let lacks = |what: &str| Err((self.line, format!("this question needs a line `{what}`")));
        let answer = match self.form {
            Form::Transition => Answer::Transition,
            Form::Choice { right: None, .. } => return lacks("right: TEXT"),
            Form::Choice { choices, .. } if choices.len() < 2 => return lacks("wrong: TEXT"),
            Form::Choice { choices, right: Some(right) } => Answer::Choice { choices, right },
            Form::Term(None) => return lacks("answer: TERM"),
            Form::Term(Some((term, line))) => {
                check_answer(&term, source).map_err(|message| (line, message))?;
                Answer::Term(term)
            }
        };
        let because = self.because.join(" ");
        Ok(Quiz { question: Some(self.text), answer, because, ..Quiz::default() })
    }
}

fn check_answer(term: &str, source: &Source) -> Result<(), String> {
    let text = format!("{}\n{term}", source.text);
    let program = Program::read(&source.name, &text, source.reading, MAX_NODES)
        .map_err(|error| error.message)?;
    // A definition or a comment reads too, and leaves the page's own term as the last.
    match program.line(program.len() - 1) > source.text.split('\n').count() {
        true => Ok(()),
        false => Err("expected a term after `answer:`".to_owned()),
    }
}
