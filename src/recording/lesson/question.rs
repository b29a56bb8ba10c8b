//! A page's question, from the lines that make it up.

use super::{Fault, QUESTION};
use crate::debugger::QuizAnswer as Answer;
use crate::debugger::{Quiz, Source};
use crate::text::listed;

const TERM_QUESTION: &str = "What is the answer?";
/// More would not fit the dialog at 80×24.
const MAX_CHOICES: usize = 5;

/// A question that is being read.
pub(super) struct Question {
    line: usize,
    text: String,
    expects: Expects,
    because: Vec<String>,
}

/// The sort of answer that a question expects, as far as its lines have been read.
enum Expects {
    /// With the names of the rules to offer, if not all.
    Transition(Vec<String>),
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
        if let Some(earlier) =
            earlier.filter(|own| key != "ask" || !matches!(own.expects, Expects::Transition(_)))
        {
            return Err(format!("this page has a question already, on line {}", earlier.line));
        }
        let (expects, default) = match key {
            "ask" => (Expects::Transition(Vec::new()), QUESTION),
            "ask-term" => (Expects::Term(None), TERM_QUESTION),
            _ if value.is_empty() => return Err(format!("expected a question after `{key}:`")),
            _ => (Expects::Choice { choices: Vec::new(), right: None }, value),
        };
        let text = if value.is_empty() { default } else { value }.to_owned();
        Ok(Question { line, text, expects, because: Vec::new() })
    }

    /// The keys that belong to it. They are prose anywhere else.
    pub fn keys(&self) -> &'static [&'static str] {
        match self.expects {
            Expects::Transition(_) => &["ask-rules"],
            Expects::Choice { .. } => &["right", "wrong", "because"],
            Expects::Term(_) => &["answer", "because"],
        }
    }

    /// Takes a line with one of its `keys`.
    pub fn add(&mut self, key: &str, value: &str, line: usize) -> Result<(), String> {
        let twice = || Err(format!("this question has its `{key}:` already"));
        match (&mut self.expects, key) {
            _ if value.is_empty() => return Err(format!("expected something after `{key}:`")),
            (Expects::Transition(offered), _) => offered.extend(listed(value).map(str::to_owned)),
            (_, "because") => self.because.push(value.to_owned()),
            (Expects::Term(Some(_)), _) | (Expects::Choice { right: Some(_), .. }, "right") => {
                return twice();
            }
            (Expects::Term(answer), _) => *answer = Some((value.to_owned(), line)),
            (Expects::Choice { choices, .. }, _) if choices.len() == MAX_CHOICES => {
                return Err(format!("a question has at most {MAX_CHOICES} choices"));
            }
            (Expects::Choice { choices, .. }, _) if choices.iter().any(|known| known == value) => {
                return Err("this question has that choice already".to_owned());
            }
            (Expects::Choice { choices, right }, _) => {
                *right = right.or((key == "right").then_some(choices.len()));
                choices.push(value.to_owned());
            }
        }
        Ok(())
    }

    /// `source` is the page's term.
    pub fn finish(self, source: &Source) -> Result<Quiz, Fault> {
        let lacks = |what: &str| Err((self.line, format!("this question needs a line `{what}`")));
        let mut offered: Vec<String> = Vec::new();
        let answer = match self.expects {
            Expects::Transition(names) => {
                offered = names;
                Answer::Transition
            }
            Expects::Choice { right: None, .. } => return lacks("right: TEXT"),
            Expects::Choice { choices, .. } if choices.len() < 2 => return lacks("wrong: TEXT"),
            Expects::Choice { choices, right: Some(right) } => Answer::Choice { choices, right },
            Expects::Term(None) => return lacks("answer: TERM"),
            Expects::Term(Some((term, line))) => {
                check_answer(&term, source).map_err(|message| (line, message))?;
                Answer::Term(term)
            }
        };
        let because = self.because.join(" ");
        Ok(Quiz { question: Some(self.text), answer, offered, because, ..Quiz::default() })
    }
}

fn check_answer(term: &str, source: &Source) -> Result<(), String> {
    let text = format!("{}\n{term}", source.text);
    let program = super::read_as(source, &text).map_err(|error| error.message)?;
    // A definition or a comment reads too, and leaves the page's own term as the last.
    match program.line(program.len() - 1) > source.text.split('\n').count() {
        true => Ok(()),
        false => Err("expected a term after `answer:`".to_owned()),
    }
}
