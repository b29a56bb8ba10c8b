//! The single lines above and below the panes.

use super::layout::cut_top;
use super::{Bars, Canvas};
use crate::debugger::Debugger;
use crate::engine::Moment;
use crate::machine::End;
use crate::text::{Role, Text, grouped};
use ratatui::layout::{Margin, Rect};

/// A long message grows upwards, over the timeline, to this many rows.
const MAX_STATUS: usize = 4;

pub(super) fn header(
    canvas: &mut Canvas<'_>,
    area: Rect,
    moment: &Moment,
    debugger: &Debugger,
    Bars { badge, is_modified, file, .. }: &Bars<'_>,
) {
    let (area, spec) = (area.inner(Margin::new(1, 0)), &moment.spec);
    let source = debugger.source();
    let mut facts = vec![Text::new(format!("step {}", moment.position), Role::Title)];
    facts.extend(match (moment.machine.end(), moment.machine.phase()) {
        (Some(End::Final), _) => Some(Text::new("final", Role::Changed)),
        (Some(End::Clash), _) => Some(Text::new("clash", Role::Error)),
        (Some(End::Stuck), _) => Some(Text::new("stuck", Role::Error)),
        (Some(End::Fault), _) => Some(Text::new("fault", Role::Error)),
        (Some(End::TooLarge), _) => Some(Text::new("size limit", Role::Error)),
        (None, phase) => phase.map(|(symbol, word)| Text::plain(format!("{symbol} {word}"))),
    });
    facts.extend(spec.headline().map(|(metric, name)| {
        Text::plain(format!("{name} {}", grouped(moment.machine.metric(metric))))
    }));
    let title = Text::new(&spec.title, Role::Title).and("  ", Role::Plain);
    let title =
        if badge.is_empty() { title } else { title.then(badge.clone()).and("  ", Role::Plain) };
    let joined = |facts: &[Text]| {
        canvas.spell(
            &facts
                .iter()
                .fold(Text::default(), |all, fact| all.and("   ", Role::Plain).then(fact.clone())),
        )
    };
    while facts.len() > 1 && joined(&facts).width() + title.width() > usize::from(area.width) {
        facts.pop();
    }
    let right = joined(&facts);
    let name = file.as_deref().unwrap_or(&source.name).rsplit('/').next().unwrap_or_default();
    let term = if source.term > 0 { format!(" #{}", source.term + 1) } else { String::new() };
    let flags =
        [("--full", source.options.full), ("--as-printed", source.options.as_printed)].into_iter();
    let flags: String = flags
        .filter(|flag| flag.1 && spec.options.contains(&flag.0))
        .map(|flag| format!(" {}", flag.0))
        .collect();
    let subject = match debugger.side_trip() {
        Some(trip) => Text::new(trip.to_string(), Role::Changed),
        None => Text::plain(format!("{name}{term}")),
    };
    let left = title
        .then(subject)
        .and(if *is_modified { " (modified)" } else { "" }, Role::Changed)
        .and(flags, Role::Label);
    canvas.put(Rect { width: area.width.saturating_sub(right.width() as u16), ..area }, 0, &left);
    canvas.put_right(area, 0, &right);
}

/// They take up to a third of `body`, from its top.
pub(super) fn alarms(canvas: &mut Canvas<'_>, body: &mut Rect, alarms: &[Text]) {
    let lines = alarms.iter().flat_map(|alarm| canvas.wrap(alarm, body.width - 2));
    let lines: Vec<Text> = lines.take(usize::from(body.height / 3)).collect();
    canvas.lines(cut_top(body, lines.len() as u16).inner(Margin::new(1, 0)), &lines);
}

/// The heading of one of two machines.
pub(super) fn whereabouts(moment: &Moment, title: &str) -> Text {
    let last = moment.last().map_or("", |kind| &moment.spec.kind(kind).symbol);
    let principal = grouped(moment.spec.principal(&moment.counts));
    let end = if moment.machine.end().is_some() { " end" } else { "" };
    let line = Text::new(format!(" {title}"), Role::Title)
        .and(format!("  {} ", moment.position), Role::Plain);
    line.and(last, Role::Key)
        .and(end, Role::Changed)
        .and(format!("  {principal} principal"), Role::Faint)
}

pub(super) fn status(canvas: &mut Canvas<'_>, area: Rect, status: &Text) {
    let mut lines = canvas.wrap(status, area.width - 2);
    lines.truncate(MAX_STATUS);
    let area = Rect { y: area.bottom() - lines.len() as u16, height: lines.len() as u16, ..area };
    canvas.clear(area);
    canvas.lines(area.inner(Margin::new(1, 0)), &lines);
}

pub(super) fn hints(canvas: &mut Canvas<'_>, area: Rect, hints: &[Text]) {
    let Some((last, rest)) = hints.split_last() else { return };
    let mut line = Text::plain(" ");
    for hint in rest.iter().map(|hint| canvas.spell(hint)) {
        if line.width() + hint.width() + 2 + canvas.spell(last).width() <= usize::from(area.width) {
            line = line.then(hint).and("  ", Role::Plain);
        }
    }
    canvas.put(area, 0, &line.then(last.clone()));
}
