//! "Which transition fires next?" It takes the place of the panes that would give the answer away.

use super::{Overlay, Verdict, jump};
use crate::debugger::Debugger;
use crate::engine::Moment;
use crate::machine::{Group, Kind, KindId};
use crate::recording::lesson::QUESTION;
use crate::screen::{Canvas, rule_line};
use crate::session::Session;
use crate::terminal::help::hints;
use crate::terminal::keys::Key;
use crate::text::{Role, Text};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

#[derive(Default)]
pub(in crate::terminal) struct Quiz {
    /// A lesson's one question. Without it, the quiz goes on to the end of the run.
    question: Option<String>,
    selected: usize,
    is_answered: bool,
    right: u64,
    asked: u64,
}

impl Quiz {
    pub fn once(question: String) -> Quiz {
        Quiz { question: Some(question), ..Quiz::default() }
    }
}

/// The kinds that could come next: those of the auxiliary machine while that is running.
fn choices(moment: &Moment) -> Vec<(KindId, &Kind)> {
    let is_inner = moment.future.first().is_some_and(|next| next.0.inside.is_some());
    moment.spec.all_kinds().filter(|(_, kind)| (kind.group == Group::Inner) == is_inner).collect()
}

impl Overlay for Quiz {
    fn key(&mut self, key: Key, session: &mut Session) -> Verdict {
        let moment = session.debugger.moment();
        let (choices, next) = (choices(&moment), moment.future.first());
        match key.code {
            KeyCode::Esc => return Verdict::CLOSE,
            KeyCode::Char('q' | '?') => return Verdict::Pass,
            KeyCode::Enter | KeyCode::Char(' ') => match next {
                None => return Verdict::CLOSE,
                Some(_) if self.is_answered && self.question.is_some() => {
                    return Verdict::Close(vec!["step".to_owned()]);
                }
                Some(_) if self.is_answered => {
                    self.is_answered = false;
                    return Verdict::Run("step".to_owned());
                }
                Some(&(_, next)) => {
                    self.right += u64::from(
                        choices.get(self.selected).is_some_and(|chosen| chosen.0 == next),
                    );
                    (self.is_answered, self.asked) = (true, self.asked + 1);
                }
            },
            _ if self.is_answered || choices.is_empty() => {}
            KeyCode::Right | KeyCode::Down | KeyCode::Tab => {
                self.selected = (self.selected + 1) % choices.len()
            }
            KeyCode::Left | KeyCode::Up | KeyCode::BackTab => {
                self.selected = (self.selected + choices.len() - 1) % choices.len()
            }
            _ => {
                self.selected =
                    jump(key, self.selected, choices.iter().map(|choice| &*choice.1.name))
                        .unwrap_or(self.selected)
            }
        }
        Verdict::Stay
    }

    fn rows(&self, height: u16) -> u16 {
        if height < 30 { 7 } else { 9 }
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, band: Rect, debugger: &mut Debugger) {
        let moment = debugger.moment();
        let inner = canvas.frame(
            band,
            &Text::new(self.question.as_deref().unwrap_or(QUESTION), Role::Title),
            true,
        );
        let (choices, next) = (choices(&moment), moment.future.first().map(|next| next.1));
        self.selected = self.selected.min(choices.len().saturating_sub(1));
        let paragraphs = match next.zip(choices.get(self.selected)) {
            None => {
                vec![Text::plain(format!("None: the run has ended. {}", moment.machine.explain()))]
            }
            Some((next, &(chosen, kind))) if self.is_answered => {
                let (rule, why) =
                    (rule_line(moment.spec.kind(next)), Text::plain(moment.machine.explain()));
                match chosen == next {
                    true => vec![Text::new("Right: ", Role::Changed).then(rule), why],
                    false => vec![
                        Text::new(format!("Not {}: ", kind.name), Role::Error)
                            .and(&kind.about, Role::Plain),
                        Text::plain("It is ").then(rule),
                        why,
                    ],
                }
            }
            Some((_, &(chosen, kind))) => {
                let add = |line: Text, &(id, kind): &(KindId, &Kind)| match id == chosen {
                    true => {
                        line.and(format!("[{}]", kind.name), Role::Selected).and(" ", Role::Plain)
                    }
                    false => line.and(format!("{} ", kind.name), Role::Plain),
                };
                vec![choices.iter().fold(Text::default(), add), Text::default(), rule_line(kind)]
            }
        };
        let lines: Vec<Text> =
            paragraphs.iter().flat_map(|text| canvas.wrap(text, inner.width)).collect();
        canvas.lines(inner, &lines);
        if self.question.is_none() && self.asked > 0 {
            canvas.footer(band, &Text::plain(format!("{} of {} right", self.right, self.asked)));
        }
    }

    fn hints(&self) -> Vec<Text> {
        match self.is_answered {
            true => hints(&[("Enter", "take the step"), ("Esc", "leave the question")]),
            false => hints(&[("←→", "choose"), ("Enter", "answer"), ("Esc", "leave the question")]),
        }
    }
}
