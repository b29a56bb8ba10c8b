//! "Which transition fires next?" It takes the place of the panes that would give the answer away.

use crate::debugger::{Debugger, Quiz};
use crate::engine::Moment;
use crate::machine::{Group, Kind, KindId};
use crate::recording::lesson::QUESTION;
use crate::screen::{Canvas, rule_line};
use crate::text::{Role, Text};
use ratatui::layout::Rect;

/// The kinds that could come next: those of the auxiliary machine while that is running.
pub(crate) fn choices(moment: &Moment) -> Vec<(KindId, &Kind)> {
    let is_inner = moment.future.first().is_some_and(|next| next.0.inside.is_some());
    moment.spec.all_kinds().filter(|(_, kind)| (kind.group == Group::Inner) == is_inner).collect()
}

pub(super) fn draw(canvas: &mut Canvas<'_>, band: Rect, quiz: &mut Quiz, debugger: &mut Debugger) {
    let moment = debugger.moment();
    let inner = canvas.frame(
        band,
        &Text::new(quiz.question.as_deref().unwrap_or(QUESTION), Role::Title),
        true,
    );
    let (choices, next) = (choices(&moment), moment.future.first().map(|next| next.1));
    quiz.selected = quiz.selected.min(choices.len().saturating_sub(1));
    let paragraphs = match next.zip(choices.get(quiz.selected)) {
        None => {
            vec![Text::plain(format!("None: the run has ended. {}", moment.machine.explain()))]
        }
        Some((next, &(chosen, kind))) if quiz.is_answered => {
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
                true => line.and(format!("[{}]", kind.name), Role::Selected).and(" ", Role::Plain),
                false => line.and(format!("{} ", kind.name), Role::Plain),
            };
            vec![choices.iter().fold(Text::default(), add), Text::default(), rule_line(kind)]
        }
    };
    let lines: Vec<Text> =
        paragraphs.iter().flat_map(|text| canvas.wrap(text, inner.width)).collect();
    canvas.lines(inner, &lines);
    if quiz.question.is_none() && quiz.asked > 0 {
        canvas.footer(band, &Text::plain(format!("{} of {} right", quiz.right, quiz.asked)));
    }
}
