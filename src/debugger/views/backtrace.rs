//! The chain of calls as text, and the frame of it that `print` looks in.

use super::calls::{ARGUMENT_WIDTH, applied};
use crate::debugger::Debugger;
use crate::debugger::frames::{CallId, Chain, Doubt, Frame, MAIN};
use crate::machine::{Content, Machine};
use crate::syntax::line_column;
use crate::text::{Role, Text, counted, excerpt, grouped};

/// Deeper calls are indented no further in the list of calls.
const MAX_INDENTED: usize = 12;

/// What the view shows.
pub(crate) struct Backtrace {
    pub lines: Vec<Text>,
    /// What kind of chain it is.
    pub sentence: Option<&'static str>,
}

pub(in crate::debugger) fn cannot_tell((step, doubt): (u64, Doubt)) -> String {
    let step = grouped(step);
    match doubt {
        Doubt::Order => format!(
            "lamstep cannot tell the calls from step {step} on: this machine takes its steps \
             in another order, or to other values, than the strategies that it knows."
        ),
        Doubt::Constructor(symbol) => format!(
            "lamstep cannot tell the calls from step {step} on: only the machine knows what `{}` does.",
            excerpt(symbol.word())
        ),
        Doubt::Budget => {
            format!(
                "lamstep cannot tell the calls from step {step} on: it follows no more of them."
            )
        }
        Doubt::Branch => format!(
            "lamstep cannot tell the calls from step {step} on, where you chose how to go on."
        ),
        Doubt::SideTrip => "lamstep cannot tell the calls in a test; `test off` leaves it.".into(),
        Doubt::Language => "lamstep follows the calls of λ-terms only.".into(),
        Doubt::Copy => "lamstep cannot tell which call the code in focus belongs to.".into(),
    }
}

impl Debugger {
    /// The number of the frame that has been chosen at this step.
    pub fn chosen_frame(&self) -> Option<usize> {
        self.look().frame.filter(|frame| frame.step == self.position().step).map(|own| own.number)
    }

    /// Asks the state that `print` looks in: the present one, unless a frame has been chosen.
    pub fn in_frame<T>(&mut self, ask: impl FnOnce(&Debugger, &dyn Machine) -> T) -> T {
        let (moment, run) = (self.moment(), self.frame().map(|(_, frame)| self.fork(frame.step)));
        ask(self, run.as_ref().map_or(&*moment.machine, |run| run.machine()))
    }

    pub(super) fn frame(&mut self) -> Option<(usize, Frame)> {
        let number = self.chosen_frame()?;
        Some((number, *self.chain().ok()?.frames.get(number)?))
    }

    /// For the screen, which does not wait until the calls have been followed up to here.
    pub fn backtrace(&mut self, rows: usize) -> Backtrace {
        let here = self.position().step;
        self.follow_calls(here);
        if self.calls_lag(here) {
            let done = grouped(self.trace().step());
            let line = Text::new(format!("Following the calls: at step {done}…"), Role::Faint);
            return Backtrace { lines: vec![line], sentence: None };
        }
        let chain = match self.chain() {
            Ok(chain) => chain,
            Err(lost) => {
                let line = Text::new(cannot_tell(lost), Role::Note);
                return Backtrace { lines: vec![line], sentence: None };
            }
        };
        let sentence = Some(match chain.is_by_value {
            true => "By value, these are the calls that this step is inside.",
            false => "These are the calls whose bodies the focus was copied from.",
        });
        let remark = chain.as_at.map(|step| {
            let remark =
                format!("As at step {}: since then the focus shows no call.", grouped(step));
            Text::new(remark, Role::Note)
        });
        let mut lines = self.frame_lines(&chain, rows.saturating_sub(remark.iter().len()));
        lines.extend(remark);
        Backtrace { lines, sentence }
    }

    pub(super) fn backtrace_lines(&mut self) -> Vec<Text> {
        const MAX_LISTED: usize = 100;
        self.follow_all_calls(self.position().step);
        let Backtrace { mut lines, sentence } = self.backtrace(MAX_LISTED);
        lines.extend(sentence.map(|sentence| Text::new(sentence, Role::Faint)));
        lines
    }

    /// As many frames around the chosen one as fit in `rows`.
    fn frame_lines(&mut self, Chain { frames, .. }: &Chain, rows: usize) -> Vec<Text> {
        let shown = if frames.len() <= rows { frames.len() } else { rows.saturating_sub(1).max(1) };
        let chosen = self.chosen_frame();
        let first = chosen.unwrap_or(0).saturating_sub(shown / 2).min(frames.len() - shown);
        let line = |number: usize| {
            let sign = if chosen == Some(number) { "▸" } else { " " };
            Text::new(sign, Role::Key).then(self.frame_line(number, frames[number]))
        };
        let mut lines: Vec<Text> = (first..first + shown).map(line).collect();
        if shown < frames.len() {
            let all = counted(frames.len() as u64, "frame");
            lines.push(Text::new(
                format!(" of {all}; `up` and `down` show the others"),
                Role::Faint,
            ));
        }
        lines
    }

    /// `#1  fib 3, line 2`, with the result if the call has it by now.
    pub(in crate::debugger) fn frame_line(&mut self, number: usize, frame: Frame) -> Text {
        let mut line =
            Text::new(format!("#{number}  "), Role::Key).then(self.traced_call(frame.call));
        let here = self.position().step;
        if self.trace().result_step(frame.call).is_some_and(|step| step <= here) {
            line = line.then(self.result_suffix(frame.call));
        }
        let place = frame.place.map(|span| line_column(&self.input().text, span.start).0);
        line.and(place.map(|place| format!(", line {place}")).unwrap_or_default(), Role::Faint)
    }

    /// The indentation and the result of the call that the list of calls has at `step`.
    pub(super) fn nesting(&mut self, step: u64) -> (Text, Text) {
        let Some((call, depth)) = self.trace().call_at(step) else { return Default::default() };
        let number = if depth > MAX_INDENTED { format!("({depth}) ") } else { String::new() };
        let indentation = "  ".repeat(depth.min(MAX_INDENTED)) + &number;
        let result = call.map(|call| self.result_suffix(call)).unwrap_or_default();
        (Text::new(indentation, Role::Faint), result)
    }

    pub(in crate::debugger) fn traced_call(&mut self, call: CallId) -> Text {
        if call == MAIN {
            return Text::plain("the main term");
        }
        self.kept_text((call, false), |debugger| {
            let trace = debugger.runs.trace.as_ref()?;
            let arguments =
                trace.arguments(call).map(|own| debugger.argument(&own, ARGUMENT_WIDTH));
            Some(applied(trace.function(call), arguments))
        })
        .unwrap_or_default()
    }

    pub(in crate::debugger) fn traced_result(&mut self, call: CallId) -> Option<Text> {
        self.kept_text((call, true), |debugger| {
            let result = debugger.runs.trace.as_ref()?.result(call)?;
            let normal = match &result {
                Content::Term(value) => debugger.normal_form(value, ARGUMENT_WIDTH),
                _ => None,
            };
            // With no normal form in reach, there is only the term that the call has come to.
            Some(normal.unwrap_or_else(|| debugger.argument(&result, ARGUMENT_WIDTH)))
        })
    }

    fn result_suffix(&mut self, call: CallId) -> Text {
        let result = self.traced_result(call);
        result.map(|result| Text::new(" ⇝ ", Role::Key).then(result)).unwrap_or_default()
    }
}
