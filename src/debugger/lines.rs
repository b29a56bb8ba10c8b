//! The lines of the source: which one the focus is on, and where a run comes to one.

use super::{CommandError, Debugger};
use crate::engine::Places;
use crate::machine::Machine;
use crate::syntax::{Input, NodeId, Shape, Span, line_column};
use crate::text::counted;
use std::ops::Range;

/// The bytes of each line, without its end.
pub(super) fn spans(text: &str) -> impl Iterator<Item = Span> {
    text.split_inclusive('\n').scan(0, |next: &mut usize, line: &str| {
        let start = std::mem::replace(next, *next + line.len());
        Some(Span::new(start, start + line.trim_end_matches('\n').len()))
    })
}

/// Line `number`, from 1.
pub(super) fn line(number: u64, text: &str) -> Result<Span, CommandError> {
    (1..).zip(spans(text)).find(|found| found.0 == number).map(|found| found.1).ok_or_else(|| {
        let has = counted(spans(text).count() as u64, "line");
        CommandError::new(format!("there is no line {number}: the source has {has}"))
    })
}

pub(super) fn number(span: Span, input: &Input) -> usize {
    line_column(&input.text, span.start).0
}

/// The line that a breakpoint on line `wanted` stops on. After `f x =` that is the next with code.
pub(super) fn with_code(wanted: u64, input: &Input) -> Result<Span, CommandError> {
    let (asked, all) = (line(wanted, &input.text)?, input.spans());
    let code = input.term().ids().filter(|&node| is_code(node, all[node.index()], input));
    let first = code.map(|node| all[node.index()].start).filter(|&at| at >= asked.start).min();
    // A line that starts at the margin begins another definition, which was not asked for.
    let is_continued =
        |found: &Span| *found == asked || found.of(&input.text).starts_with(char::is_whitespace);
    let mut lines = spans(&input.text).skip_while(|own| *own != asked).take_while(is_continued);
    first
        .and_then(|first| lines.find(|own| first <= own.end))
        .ok_or_else(|| CommandError::new(format!("no code of this run starts on line {wanted}")))
}

/// A λ is passed over, so that a stop on a definition's line has its parameters in scope.
fn is_code(node: NodeId, span: Span, input: &Input) -> bool {
    span.start < span.end && !matches!(input.code[node], Shape::Abs(..))
}

/// The subterms that start in these bytes. With `outermost`, those inside others are left out, so
/// that a machine stops once on its way through a line.
pub(super) fn places(bytes: Range<u32>, outermost: bool, input: &Input) -> Places {
    let mut nodes = vec![false; input.term().size()];
    let mut taken: Option<NodeId> = None;
    for (node, span) in input.term().ids().zip(input.spans()) {
        let is_inside = outermost && taken.is_some_and(|outer| input.code.contains(outer, node));
        if !is_inside && bytes.contains(&span.start) && is_code(node, span, input) {
            (nodes[node.index()], taken) = (true, Some(node));
        }
    }
    Places { nodes: nodes.into(), on_entry: false }
}

impl Debugger {
    /// Where the focus stands in the source. Inside the prelude, that is where its name is used.
    pub(super) fn focus_span(&self, machine: &dyn Machine) -> Option<Span> {
        let input = self.input();
        let (all, focus) = (input.spans(), machine.focus()?);
        let outwards = std::iter::successors(Some(focus), |&node| input.code.parent(node));
        outwards.map(|node| all[node.index()]).find(|span| span.start < span.end)
    }
}
