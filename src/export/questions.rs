//! A lesson's questions as a handout has them, and the rows that would give their answers away.

use crate::debugger::{Debugger, Quiz, QuizAnswer, SideTrip, Source};
use crate::engine::Position;
use crate::machine::Kind;
use crate::text::Text;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Question {
    /// From 1.
    pub number: usize,
    pub text: Text,
    pub sort: AnswerSort,
    pub choices: Vec<Text>,
    pub answer: Text,
    pub because: Text,
    /// The state that it is asked in.
    at: Position,
    /// Where the transition that it asks for leads.
    next: Option<Position>,
}

/// A lesson's questions, kept so that a row finds its own without a search through all of them.
#[derive(Default)]
pub(super) struct Questions {
    pub all: Vec<Question>,
    /// How many of them have been written.
    asked: usize,
    runs: Vec<OfRun>,
    /// The places in `runs`, by the text of their source.
    by_text: FxHashMap<Rc<str>, Vec<usize>>,
    /// The place in `runs` of the table that is being written, if it has questions.
    present: Option<usize>,
}

/// The questions about one run, by their places in `Questions::all`, in order.
struct OfRun {
    run: Run,
    /// Those that ask for a transition, by where it leads.
    transitions: BTreeMap<Position, Vec<usize>>,
    /// Those that ask for a term, which the end of the run answers.
    terms: Vec<usize>,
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

impl Questions {
    /// The debugger stands where the question is asked.
    pub fn add(&mut self, quiz: &Quiz, debugger: &mut Debugger, ascii: bool) {
        let (place, run) = (self.all.len(), run_of(debugger));
        let question = Question::new(place + 1, quiz, debugger, ascii);
        let own = self.find(&run).unwrap_or_else(|| {
            self.by_text.entry(run.0.text.clone()).or_default().push(self.runs.len());
            self.runs.push(OfRun { run, transitions: BTreeMap::new(), terms: Vec::new() });
            self.runs.len() - 1
        });
        if let Some(next) = question.next {
            self.runs[own].transitions.entry(next).or_default().push(place);
        } else if question.sort == AnswerSort::Term {
            self.runs[own].terms.push(place);
        }
        self.all.push(question);
    }

    fn find(&self, run: &Run) -> Option<usize> {
        self.by_text.get(&run.0.text)?.iter().copied().find(|&own| self.runs[own].run == *run)
    }

    pub fn set_run(&mut self, run: &Run) {
        self.present = self.find(run);
    }

    /// The next one to write.
    pub fn ask(&mut self) -> &Question {
        self.asked += 1;
        &self.all[self.asked - 1]
    }

    /// Whether one that has been written asks for the transition that leads to `at`.
    pub fn has_asked_for(&self, at: Position) -> bool {
        let places = self.present.and_then(|own| self.runs[own].transitions.get(&at));
        places.is_some_and(|places| places[0] < self.asked)
    }

    /// The number of the first one to come that the row of the state at `at` answers.
    pub fn answered_by(&self, at: Position, has_ended: bool) -> Option<usize> {
        let own = &self.runs[self.present?];
        let first_to_come = |places: &[usize], is_answered: &dyn Fn(usize) -> bool| {
            let later = &places[places.partition_point(|&place| place < self.asked)..];
            later.iter().copied().find(|&place| is_answered(place))
        };
        let transition =
            own.transitions.get(&at).and_then(|places| first_to_come(places, &|_| true));
        let term = has_ended.then(|| first_to_come(&own.terms, &|place| at > self.all[place].at));
        transition.into_iter().chain(term.flatten()).min().map(|place| self.all[place].number)
    }
}

impl Question {
    /// The debugger stands where the question is asked.
    fn new(number: usize, quiz: &Quiz, debugger: &mut Debugger, ascii: bool) -> Question {
        let moment = debugger.moment();
        let next = moment.future.first().filter(|_| quiz.answer == QuizAnswer::Transition);
        let spell = |kind: &Kind| spell_kind(kind, ascii).to_owned();
        let (sort, choices, answer) = match (&quiz.answer, next) {
            (QuizAnswer::Transition, Some(&(_, kind))) => {
                let kinds = quiz.candidates(&moment).into_iter().map(|choice| spell(choice.1));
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
            at: moment.position,
            next: next.map(|next| next.0),
        }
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
