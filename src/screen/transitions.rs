//! The panes that tell what has happened: the transitions, and the rule just used.

use super::Pane;
use crate::debugger::quiz::spelling;
use crate::debugger::views::caveats::{Leftover, divergence};
use crate::debugger::{Answer, Normal, Slot};
use crate::engine::Position;
use crate::machine::why::nearest_rules;
use crate::machine::{End, Group, Kind, KindId};
use crate::text::{Role, Text, to_ascii};
use ratatui::layout::Rect;

/// A larger answer would take longer than a frame to build. `run` prints it.
const MAX_ANSWER: usize = 20_000;

impl Pane<'_, '_> {
    pub(super) fn transitions(&mut self) {
        self.frame(&Text::new("Transitions", Role::Title));
        let past = &self.moment.past;
        let mut rows: Vec<(Position, Option<KindId>)> =
            past.iter().chain(&self.moment.future).map(|&(at, kind)| (at, Some(kind))).collect();
        if past.first().is_none_or(|first| first.0 <= Position::at(1)) {
            rows.insert(0, (Position::START, None));
        }
        let here = self.moment.position;
        if let Err(index) = rows.binary_search_by_key(&here, |row| row.0) {
            rows.insert(index, (here, None));
        }
        self.steps(rows.len(), rows.partition_point(|row| row.0 < here), |index| rows[index]);
    }

    /// A list of transitions, of which number `here` is the last one taken.
    pub(super) fn steps(
        &mut self,
        len: usize,
        here: usize,
        row: impl Fn(usize) -> (Position, Option<KindId>),
    ) {
        let (inner, spec, position) = (self.inner(), &self.moment.spec, self.moment.position);
        let scroll = *self.viewport.scroll(self.slot);
        let selected = (here as i64 + scroll).clamp(0, len.saturating_sub(1) as i64) as u64;
        let words = |index: u64| match row(index as usize) {
            (at, Some(kind)) => {
                Text::plain(format!("{at} {} {}", spec.kind(kind).symbol, spec.kind(kind).name))
            }
            (at, None) => Text::plain(at.to_string()),
        };
        let selected = self.search_rows(len as u64, selected, words).unwrap_or(selected) as usize;
        let scroll = self.viewport.scroll(self.slot);
        *scroll = selected as i64 - here as i64;
        let (is_scrolled, height) = (*scroll != 0, usize::from(inner.height));
        let first = (selected + 1 + (height / 3).min(height.saturating_sub(1)))
            .min(len)
            .saturating_sub(height);
        let rows: Vec<(Position, Option<KindId>)> =
            (first..len.min(first + height)).map(&row).collect();
        let digits = rows.iter().map(|row| row.0.to_string().len()).max().unwrap_or(0).max(2);
        let (breaks, next) =
            (self.debugger.break_kinds(), self.moment.future.first().map(|next| next.0));
        for (n, (at, kind)) in rows.into_iter().enumerate() {
            let (name, role) = match kind.map(|kind| spec.kind(kind)) {
                None if at.inside.is_some() && self.debugger.machine().end().is_some() => {
                    ("gc", Role::Faint)
                }
                None => (if at.inside.is_some() { "check" } else { "start" }, Role::Faint),
                Some(kind) if at > position => (&*kind.symbol, Role::Faint),
                Some(kind) => (
                    &*kind.symbol,
                    if kind.group == Group::Principal { Role::Label } else { Role::Plain },
                ),
            };
            let (sign, role) = if at == position { ("▸", Role::Key) } else { (" ", role) };
            let line = Text::new(sign, role)
                .and(
                    format!("{at:>digits$} "),
                    if at > position { Role::Faint } else { Role::Plain },
                )
                .and(if self.debugger.is_saved(at.step) { "+" } else { " " }, Role::Changed);
            let mut line = line.then(self.canvas.spell(&Text::new(name, role)).pad(5));
            line.push(
                if kind.is_some_and(|kind| breaks.has(kind)) { " ●" } else { "" },
                Role::Breakpoint,
            );
            let about =
                kind.filter(|_| self.slot == Slot::Panel).map(|kind| spec.kind(kind).rule());
            line = match about {
                Some(rule) => line.pad(digits + 11).and(rule, Role::Faint),
                None if Some(at) == next && line.width() + 5 <= inner.width.into() => {
                    line.and(" next", Role::Faint)
                }
                None => line,
            };
            let is_selected = first + n == selected && (is_scrolled || self.is_active());
            self.canvas.put(inner, n, &if is_selected { line.cast(Role::Selected) } else { line });
            self.viewport.steps.push((
                Rect { y: inner.y + n as u16, height: 1, ..inner },
                at,
                is_selected,
            ));
        }
    }

    pub(super) fn rule(&mut self) {
        let moment = self.moment;
        let mut paragraphs: Vec<Text> = Vec::new();
        let why = moment
            .before
            .as_ref()
            .filter(|_| moment.last().is_some())
            .map(|before| Text::plain(before.explain()));
        let mut title = "Rule";
        match moment.machine.end() {
            Some(end) => {
                paragraphs.extend(self.answer());
                paragraphs.push(Text::new(
                    moment.machine.explain(),
                    if end == End::Final { Role::Note } else { Role::Error },
                ));
                let nearest = nearest_rules(&moment.spec, &*moment.machine);
                paragraphs.extend(nearest.into_iter().map(Text::plain));
                paragraphs.extend(why.map(|why| Text::new("Last step: ", Role::Faint).then(why)));
            }
            None if why.is_some() => paragraphs.extend(why),
            None => {
                if moment.position == Position::START
                    && self.debugger.side_trip().is_none()
                    && let about = self.debugger.source().about()
                    && !about.is_empty()
                {
                    title = "About";
                    paragraphs.push(Text::plain(about));
                }
                paragraphs.push(
                    Text::new("Next: ", Role::Faint).and(moment.machine.explain(), Role::Plain),
                );
            }
        }
        let width = self.frame(&Text::new(title, Role::Title)).width;
        let rule = moment.last().map(|kind| self.rule_lines(moment.spec.kind(kind), width));
        // Whoever is shown the value needs no other machine to find it.
        let remark = self.value().or_else(|| self.caveat());
        let first = self.debugger.reduct_lines().into_iter().chain(remark);
        paragraphs.splice(0..0, first.chain(rule.into_iter().flatten()));
        self.paragraphs(&paragraphs);
    }

    /// A side condition that does not fit beside its rule goes under it whole, and so does a
    /// right-hand side.
    fn rule_lines(&self, kind: &Kind, width: u16) -> Vec<Text> {
        let fits = |text: &Text| self.canvas.wrap(text, width).len() == 1;
        if fits(&rule_line(kind)) {
            return vec![rule_line(kind)];
        }
        let mut lines = Vec::new();
        for (index, rule) in kind.rules.iter().enumerate() {
            let opening = |text: &str| match index {
                0 => named_rule(kind, text),
                _ => Text::new(format!("or {text}"), Role::Label),
            };
            let (whole, [left, right]) = (opening(&rule.bare()), rule.sides());
            let sides = [opening(&left), Text::new(format!("{}  {right}", rule.sign), Role::Label)];
            match !fits(&whole) && sides.iter().all(fits) {
                true => lines.extend(sides),
                false => lines.push(whole),
            }
            lines.extend(rule.side_condition().map(|condition| Text::new(condition, Role::Label)));
        }
        lines
    }

    /// At the end, that the answer is no normal form; at the start, that there may be no end.
    fn caveat(&mut self) -> Option<Text> {
        let (moment, input) = (self.moment, self.debugger.input());
        let build = || {
            let words = match Leftover::within(&*moment.machine, MAX_ANSWER) {
                Some(left) => left.advice(&moment.spec, ":machine"),
                None if moment.position > Position::START => return None,
                None => divergence(&moment.spec, input)?.to_owned(),
            };
            Some(Text::new(words, Role::Note))
        };
        self.viewport.caveat.get_or_insert_with(build).clone()
    }

    /// At the end, the datum that the answer comes to.
    fn value(&mut self) -> Option<Text> {
        let (machine, program) = (&*self.moment.machine, self.debugger.program());
        let input = Some(&**self.debugger.input());
        let build = || {
            let normal = Normal::of(machine, program).filter(|normal| normal.is_news(input))?;
            Some(Text::new("Value ", Role::Key).then(normal.value(program, input, 400)?))
        };
        self.viewport.value.get_or_insert_with(build).clone()
    }

    fn answer(&mut self) -> Option<Text> {
        let (machine, program) = (&*self.moment.machine, self.debugger.program());
        let (input, unfold) = (self.debugger.input(), self.debugger.look().unfold);
        let build = || {
            let answer = (machine.end() == Some(End::Final))
                .then(|| Answer::of(machine, program, MAX_ANSWER, MAX_ANSWER))??;
            let answer = if unfold { answer } else { answer.folded(input) };
            let remark = answer.remark().map(|remark| format!(" ({remark})")).unwrap_or_default();
            Some(
                Text::new("Answer", Role::Key)
                    .and(remark, Role::Defined)
                    .and(": ", Role::Key)
                    .then(answer.term.clipped(4000)),
            )
        };
        self.viewport.answer.take_if(|kept| kept.0 != unfold);
        self.viewport.answer.get_or_insert_with(|| (unfold, build())).1.clone()
    }
}

pub(crate) fn rule_line(kind: &Kind) -> Text {
    named_rule(kind, &kind.rule())
}

fn named_rule(kind: &Kind, rule: &str) -> Text {
    Text::new(heading(kind), Role::Key).and("  ", Role::Plain).and(rule, Role::Label)
}

/// The name, after the symbol of the Transitions pane unless that is the name with a subscript.
pub(super) fn heading(kind: &Kind) -> String {
    let lowered =
        |c: char| if ('₀'..='₉').contains(&c) { to_ascii(&c.to_string()) } else { c.into() };
    let is_evident = kind.symbol.chars().map(lowered).collect::<String>() == kind.name;
    if is_evident { kind.name.to_string() } else { spelling(kind) }
}
