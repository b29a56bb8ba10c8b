//! A question. It takes the place of the panes that would give the answer away.

use crate::debugger::quiz::spelling;
use crate::debugger::{Debugger, Quiz, QuizAnswer};
use crate::engine::Moment;
use crate::machine::{Kind, KindId};
use crate::recording::lesson::QUESTION;
use crate::screen::{Canvas, rule_line};
use crate::text::{Role, Text, str_width};
use ratatui::layout::Rect;
use std::ops::Range;

/// What this user has to do with a question.
#[derive(Clone, Default)]
pub(crate) enum Part {
    #[default]
    Alone,
    Teacher {
        tally: Vec<(String, u64)>,
        voters: u64,
        /// Her screen may be on a projector, where the tally would give the answer away.
        shows_tally: bool,
    },
    /// The answer that was sent, and whether it is right.
    Student { given: Option<(String, bool)> },
}

pub(super) fn rows(quiz: &Quiz, height: u16) -> u16 {
    let own = match &quiz.answer {
        QuizAnswer::Choice { choices, .. } => choices.len().min(9) as u16 + 5,
        _ => 7,
    };
    own.max(if height < 30 { 7 } else { 9 }) + u16::from(quiz.poll.is_some())
}

pub(super) fn draw(
    canvas: &mut Canvas<'_>,
    band: Rect,
    quiz: &mut Quiz,
    debugger: &mut Debugger,
    part: &Part,
) {
    let title = Text::new(quiz.question.as_deref().unwrap_or(QUESTION), Role::Title);
    let (inner, moment) = (canvas.frame(band, &title, true), debugger.moment());
    quiz.selected = quiz.selected.min(quiz.choices(&moment).len().saturating_sub(1));
    let (given, tally) = match (part, &quiz.poll) {
        (_, None) if quiz.is_answered => {
            let given = quiz.given(debugger).ok();
            (
                given
                    .map(|given| (quiz.is_right(&given, debugger), given))
                    .map(|own| (own.1, own.0)),
                &[][..],
            )
        }
        (_, None) => (None, &[][..]),
        (Part::Teacher { tally, shows_tally, .. }, _) if *shows_tally || quiz.is_answered => {
            (None, &tally[..])
        }
        (Part::Teacher { .. }, _) => (None, &[][..]),
        (Part::Student { given }, Some(poll)) => (given.clone(), &poll.tally[..]),
        (Part::Alone, Some(poll)) => (None, &poll.tally[..]),
    };
    let may_choose =
        !quiz.is_answered && (quiz.poll.is_none() || matches!(part, Part::Student { .. }));
    let shown = Shown { quiz, moment: &moment, given: given.as_ref(), tally, may_choose };
    let lines: Vec<Text> =
        shown.paragraphs().iter().flat_map(|text| canvas.wrap(text, inner.width)).collect();
    canvas.lines(inner, &lines);
    let footer = match (part, &given) {
        (Part::Teacher { tally, voters, .. }, _) => {
            format!("{} of {voters} have answered", tally.iter().map(|own| own.1).sum::<u64>())
        }
        (Part::Student { .. }, Some(_)) if !quiz.is_answered => "Your answer is sent".to_owned(),
        _ if quiz.question.is_none() && quiz.asked > 0 => {
            format!("{} of {} right", quiz.right, quiz.asked)
        }
        _ => return,
    };
    canvas.footer(band, &Text::plain(footer));
}

struct Shown<'a> {
    quiz: &'a Quiz,
    moment: &'a Moment,
    given: Option<&'a (String, bool)>,
    tally: &'a [(String, u64)],
    may_choose: bool,
}

impl Shown<'_> {
    fn paragraphs(&self) -> Vec<Text> {
        let Shown { quiz, moment, .. } = *self;
        let Some(solution) = quiz.solution(moment) else {
            return vec![Text::plain(format!(
                "None: the run has ended. {}",
                moment.machine.explain()
            ))];
        };
        let mut all = match &quiz.answer {
            QuizAnswer::Transition if quiz.is_answered => self.next_transition(),
            QuizAnswer::Transition => self.transitions(),
            QuizAnswer::Choice { choices, right } => self.choices(choices, *right),
            QuizAnswer::Term(_) if quiz.is_answered => {
                vec![self.verdict(true).and(format!("It is {solution}"), Role::Plain)]
            }
            QuizAnswer::Term(_) if self.may_choose => {
                let cursor = if self.given.is_none() { " " } else { "" };
                vec![
                    Text::new("> ", Role::Key)
                        .and(&quiz.typed, Role::Plain)
                        .and(cursor, Role::Selected),
                ]
            }
            QuizAnswer::Term(_) => vec![Text::new("The answer is a term.", Role::Faint)],
        };
        if !matches!(quiz.answer, QuizAnswer::Choice { .. }) && !self.tally.is_empty() {
            let add = |line: Text, (answer, n): &(String, u64)| {
                line.and(format!("{n}×"), Role::Key).and(format!(" {answer}   "), Role::Plain)
            };
            all.insert(
                usize::from(!quiz.is_answered),
                self.tally.iter().take(12).fold(Text::default(), add),
            );
        }
        all.extend(
            (quiz.is_answered && !quiz.because.is_empty()).then(|| Text::plain(&quiz.because)),
        );
        all
    }

    fn verdict(&self, names_it: bool) -> Text {
        match self.given {
            Some((_, true)) => Text::new("Right. ", Role::Changed),
            Some((given, false)) if names_it => Text::new(format!("Not {given}. "), Role::Error),
            Some(_) => Text::new("Not that one. ", Role::Error),
            None => Text::default(),
        }
    }

    fn transitions(&self) -> Vec<Text> {
        let kinds = self.quiz.candidates(self.moment);
        let chosen = kinds.get(self.quiz.selected).filter(|_| self.may_choose);
        let page = self.page_of(&kinds);
        let mut line = Text::new(if page.start > 0 { "… " } else { "" }, Role::Faint);
        for (id, kind) in &kinds[page.clone()] {
            line = match chosen.is_some_and(|chosen| chosen.0 == *id) {
                true => {
                    line.and(format!("[{}]", kind.symbol), Role::Selected).and(" ", Role::Plain)
                }
                false => line.and(format!(" {}  ", kind.symbol), Role::Plain),
            };
        }
        line.push(if page.end < kinds.len() { "…" } else { "" }, Role::Faint);
        vec![line, Text::default(), chosen.map_or_else(Text::default, |chosen| rule_line(chosen.1))]
    }

    /// Those that are listed with the selected one, so that its rule stays in sight below them.
    fn page_of(&self, kinds: &[(KindId, &Kind)]) -> Range<usize> {
        const COLUMNS: usize = 180;
        let (mut start, mut width) = (0, 0);
        for (index, (_, kind)) in kinds.iter().enumerate() {
            let own = str_width(&kind.symbol) + 3;
            if width + own > COLUMNS && index > self.quiz.selected {
                return start..index;
            }
            (start, width) =
                if width + own > COLUMNS { (index, own) } else { (start, width + own) };
        }
        start..kinds.len()
    }

    fn next_transition(&self) -> Vec<Text> {
        let Some(next) = self.moment.future.first().map(|next| self.moment.spec.kind(next.1))
        else {
            return Vec::new();
        };
        let why = Text::plain(self.moment.machine.explain());
        let rule =
            Text::new(spelling(next), Role::Key).and(format!("  {}", next.rule()), Role::Label);
        let kinds = self.quiz.candidates(self.moment);
        match self.given {
            Some((_, true)) => vec![self.verdict(true).then(rule), why],
            Some((given, false)) => {
                let about = kinds
                    .iter()
                    .find(|own| spelling(own.1) == *given)
                    .map_or("", |own| &own.1.about);
                vec![
                    self.verdict(true).and(about, Role::Plain),
                    Text::plain("It is ").then(rule),
                    why,
                ]
            }
            None => vec![Text::plain("It is ").then(rule), why],
        }
    }

    fn choices(&self, choices: &[String], right: usize) -> Vec<Text> {
        let Shown { quiz, tally, .. } = *self;
        let row = |(index, choice): (usize, &String)| {
            let count = tally.iter().find(|own| own.0 == *choice).map_or(0, |own| own.1);
            let count = if tally.is_empty() { String::new() } else { format!("{count:>3}× ") };
            let (mark, role) = match self.given {
                _ if quiz.is_answered && index == right => ("▸", Role::Changed),
                Some((given, _)) if quiz.is_answered && given == choice => (" ", Role::Error),
                _ if self.may_choose && index == quiz.selected => ("▸", Role::Selected),
                _ => (" ", Role::Plain),
            };
            Text::new(count, Role::Key).and(format!("{mark}{} {choice}", index + 1), role)
        };
        let verdict = quiz.is_answered.then(|| {
            self.verdict(false)
                .and(format!("It is number {}.", right.saturating_add(1)), Role::Plain)
        });
        choices.iter().enumerate().map(row).chain(verdict).collect()
    }
}
