//! `return`: looking ahead for the step at which a call has its result, and going there.

use super::{CallId, MAIN};
use crate::debugger::Debugger;
use crate::debugger::views::backtrace::cannot_tell;
use crate::engine::Position;
use crate::text::grouped;

pub(in crate::debugger) enum Returning {
    /// The calls are being followed up to the position, to tell which has this number.
    Frame(usize),
    /// They are being followed further, to this call's result.
    Call(CallId),
    /// The run is on its way to that step, where there is this to say.
    Arriving(u64, String),
}

impl Debugger {
    pub(in crate::debugger) fn seeks_result(&self) -> bool {
        matches!(self.runs.returning, Some(Returning::Frame(_) | Returning::Call(_)))
    }

    /// Does one batch of that.
    pub(in crate::debugger) fn seek_result(&mut self) {
        let here = self.position().step;
        let next = match self.runs.returning.take() {
            Some(Returning::Frame(number)) if self.calls_lag(here) => {
                self.follow_calls(here);
                Ok(Returning::Frame(number))
            }
            Some(Returning::Frame(number)) => self.awaited_call(number).map(Returning::Call),
            Some(Returning::Call(call)) => self.look_for_result(call),
            Some(Returning::Arriving(..)) | None => return,
        };
        match next {
            Ok(next) => self.runs.returning = Some(next),
            Err(message) => self.message = message,
        }
    }

    /// After any motion: if it was a `return` and has arrived, its result comes first in the message.
    pub(in crate::debugger) fn announce_result(&mut self) {
        if let Some(Returning::Arriving(step, result)) = self.runs.returning.take()
            && self.position().step == step
        {
            self.message = format!("{result} {}", self.message).trim_end().to_owned();
        }
    }

    /// The call of that frame. If its result has just come, the next that still waits for one.
    fn awaited_call(&mut self, number: usize) -> Result<CallId, String> {
        let (here, chain) = (self.position().step, self.chain().map_err(cannot_tell)?);
        let calls = chain.frames.iter().skip(number).map(|frame| frame.call);
        let mut calls = calls.filter(|&call| call != MAIN);
        let first = calls.next().ok_or("There is no call to return from here.")?;
        let trace = self.trace();
        let waits = |&call: &CallId| trace.result_step(call).is_none_or(|step| step > here);
        let has_just_come = trace.result_step(first) == Some(here);
        Ok(calls.find(waits).filter(|_| has_just_come).unwrap_or(first))
    }

    fn look_for_result(&mut self, call: CallId) -> Result<Returning, String> {
        let (here, horizon) = (self.position().step, self.known().horizon);
        let name = self.traced_call(call);
        if self.trace().lacks_arguments(call) {
            return Err(format!(
                "{name} has no result: it is a function, and waits for arguments."
            ));
        }
        if let Some(step) = self.trace().result_step(call) {
            let result = self.traced_result(call).unwrap_or_default();
            if step <= here {
                return Err(format!("{name} has returned {result}, at step {}.", grouped(step)));
            }
            self.goto(Position::at(step));
            return Ok(Returning::Arriving(step, format!("{name} returns {result}.")));
        }
        if self.calls_lag(horizon) {
            self.follow_calls(horizon);
        } else if let Some(lost) = self.trace().lost() {
            return Err(format!("{name} has no result so far. {}", cannot_tell(lost)));
        } else if self.runs.stepper.can_run_ahead() {
            self.runs.stepper.run_ahead();
        } else if self.known().ends {
            return Err(format!("The run ends before {name} has a result."));
        } else {
            let horizon = grouped(horizon);
            return Err(format!(
                "{name} has no result by step {horizon}, where a limit is reached."
            ));
        }
        Ok(Returning::Call(call))
    }
}
