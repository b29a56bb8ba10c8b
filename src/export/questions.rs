//! A lesson's questions as a handout has them, and the rows that would give their answers away.

use crate::debugger::quiz::candidates;
use crate::debugger::{Debugger, Quiz, QuizAnswer, SideTrip, Source};
use crate::engine::Position;
use crate::machine::Kind;
use crate::text::Text;
use serde_json::{Value, json};

#[derive(Clone)]
pub(super) struct Question {
    /// From 1.
    pub number: usize,
    pub text: Text,
    pub sort: AnswerSort,
    pub choices: Vec<Text>,
    pub answer: Text,
    pub because: Text,
    /// The run and the state that it is asked in.
    run: Run,
    at: Position,
    /// Where the transition that it asks for leads.
    next: Option<Position>,
}

/// What the choices and the answer are, which decides how they are set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AnswerSort {
    Transition,
    Words,
    Term,
}

/// What tells one run from another.
pub(super) type Run = (Source, Option<SideTrip>);

/// The debugger's run, whatever its title.
pub(super) fn run_of(debugger: &Debugger) -> Run {
    (Source { name: "".into(), ..debugger.source().clone() }, debugger.side_trip().cloned())
}

/// A kind as the Rule column has it.
pub(super) fn spell_kind(kind: &Kind, ascii: bool) -> &str {
    if ascii { &kind.name } else { &kind.symbol }
}

impl Question {
    /// The debugger stands where the question is asked.
    pub fn new(number: usize, quiz: &Quiz, debugger: &mut Debugger, ascii: bool) -> Question {
        let moment = debugger.moment();
        let next = moment.future.first().filter(|_| quiz.answer == QuizAnswer::Transition);
        let spell = |kind: &Kind| spell_kind(kind, ascii).to_owned();
        let (sort, choices, answer) = match (&quiz.answer, next) {
            (QuizAnswer::Transition, Some(&(_, kind))) => {
                let kinds = candidates(&moment).into_iter().map(|choice| spell(choice.1));
                (AnswerSort::Transition, kinds.collect(), spell(moment.spec.kind(kind)))
            }
            (QuizAnswer::Transition, None) => {
                (AnswerSort::Words, Vec::new(), "None: the run has ended.".to_owned())
            }
            (QuizAnswer::Choice { choices, right }, _) => {
                let letter = |(choice, letter): (&String, char)| format!("({letter}) {choice}");
                let choices: Vec<String> = choices.iter().zip('a'..).map(letter).collect();
                let answer = choices[*right].clone();
                (AnswerSort::Words, choices, answer)
            }
            (QuizAnswer::Term(term), _) => (AnswerSort::Term, Vec::new(), term.clone()),
        };
        let text =
            |words: &str| if ascii { Text::plain(words).ascii() } else { Text::plain(words) };
        // The author's words stay as they are written, as a note does.
        let own = |words: &String| {
            if sort == AnswerSort::Words { Text::plain(words) } else { text(words) }
        };
        Question {
            number,
            text: Text::plain(quiz.question.as_deref().unwrap_or_default()),
            sort,
            choices: choices.iter().map(own).collect(),
            answer: own(&answer),
            because: match quiz.answer {
                QuizAnswer::Transition => text(&moment.machine.explain()),
                _ => Text::plain(&quiz.because),
            },
            run: run_of(debugger),
            at: moment.position,
            next: next.map(|next| next.0),
        }
    }

    /// Whether it asks for the transition that leads to `at`.
    pub fn asks_for(&self, run: &Run, at: Position) -> bool {
        self.next == Some(at) && self.run == *run
    }

    /// Whether the row of the state at `at` answers it.
    pub fn is_answered_by(&self, run: &Run, at: Position, has_ended: bool) -> bool {
        self.asks_for(run, at)
            || self.sort == AnswerSort::Term && has_ended && at > self.at && self.run == *run
    }

    pub fn json(&self) -> Value {
        let choices: Vec<String> = self.choices.iter().map(Text::to_string).collect();
        json!({"question": self.number, "text": self.text.to_string(), "choices": choices})
    }

    pub fn answer_json(&self) -> Value {
        let (answer, because) = (self.answer.to_string(), self.because.to_string());
        json!({"answer_to": self.number, "answer": answer, "because": because})
    }
}
