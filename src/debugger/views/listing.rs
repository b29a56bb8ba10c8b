//! The source with its lines numbered, and marks for the focus and the breakpoints.

use crate::debugger::{Breakpoint, Debugger, Trigger, lines};
use crate::machine::Machine;
use crate::syntax::Span;
use crate::text::{Role, Text};
use std::ops::RangeInclusive;

/// A longer line is cut.
const MAX_BYTES: usize = 2000;

impl Debugger {
    /// From 1.
    pub fn focus_line(&self, machine: &dyn Machine) -> Option<usize> {
        Some(lines::number(self.focus_span(machine)?, self.input()))
    }

    /// `●▸ 4  else fib (n - 1)`, for each of these lines that the source has.
    pub fn listing(&self, machine: &dyn Machine, wanted: RangeInclusive<usize>) -> Vec<Text> {
        let (text, focus) = (&*self.input().text, self.focus_span(machine));
        let digits = lines::spans(text).count().to_string().len();
        let stops: Vec<(u32, bool)> = (self.breakpoints().iter())
            .filter_map(|own| Some((self.place_of(own)?.start, own.enabled)))
            .collect();
        let row = |(number, line): (usize, Span)| {
            let has = |byte: u32| (line.start..=line.end).contains(&byte);
            let sign = match stops.iter().filter(|stop| has(stop.0)).map(|stop| stop.1).max() {
                Some(true) => "●",
                Some(false) => "○",
                None => " ",
            };
            let (here, written) = (focus.filter(|focus| has(focus.start)), line.of(text));
            let shown = &written[..written.floor_char_boundary(MAX_BYTES)];
            let offset = |byte: u32| shown.floor_char_boundary((byte - line.start) as usize);
            let (from, to) = here.map_or((0, 0), |focus| (offset(focus.start), offset(focus.end)));
            let (arrow, role) =
                if here.is_some() { ("▸", Role::Key) } else { (" ", Role::Faint) };
            Text::new(sign, Role::Breakpoint)
                .and(format!("{arrow} {number:>digits$}  "), role)
                .and(&shown[..from], Role::Plain)
                .and(&shown[from..to], Role::Focus)
                .and(&shown[to..], Role::Plain)
                .and(if shown.len() < written.len() { "…" } else { "" }, Role::Faint)
        };
        let numbered = (1..).zip(lines::spans(text)).take(*wanted.end());
        numbered.filter(|line| wanted.contains(&line.0)).map(row).collect()
    }

    /// The lines within `reach` of the focus, or of the first if the focus is on none.
    pub fn listing_around(&self, machine: &dyn Machine, reach: usize) -> Vec<Text> {
        let first = self.focus_line(machine).unwrap_or(1).saturating_sub(reach).max(1);
        self.listing(machine, first..=first + 2 * reach)
    }

    fn place_of(&self, breakpoint: &Breakpoint) -> Option<Span> {
        match &breakpoint.on {
            Trigger::At(span) => Some(*span),
            Trigger::Call(name) => {
                let defined = self.program().definition_of(name).map(|found| found.0);
                let local = || {
                    let mut copies = self.input().instances().iter();
                    let copy = copies.find(|copy| copy.is_users() && *copy.name == **name)?;
                    self.input().span_of(copy.entry)
                };
                defined.filter(|span| span.start < span.end).or_else(local)
            }
            Trigger::Kinds(_) | Trigger::Watch(_) | Trigger::Every => None,
        }
    }
}
