//! Finding the step that made an entry, by following it backwards through tape, log and nesting.

use super::Rule;
use super::state::Iam;

/// A height from the bottom. A logged position's own log keeps the heights that it had in the log.
#[derive(Clone, Copy)]
pub(super) enum Spot {
    Tape(usize),
    Log(u32),
}

impl Iam {
    /// `nesting` leads from the entry itself out to the one on the tape or the log that holds it.
    pub(super) fn made_at(&self, mut nesting: Vec<Spot>) -> u64 {
        let mut past = self.clone();
        loop {
            let (step, level) = (past.clock, past.site().level);
            let (Some(spot), Some(rule)) = (nesting.pop(), past.undo()) else { return step };
            let (top_of_tape, earlier_level) =
                (Spot::Tape(past.tape.len().saturating_sub(1)), past.site().level);
            match (spot, rule) {
                (_, Rule::Probe) => return step,
                (Spot::Tape(height), _) if height < past.tape.len() => nesting.push(spot),
                (Spot::Tape(_), Rule::Bt1) => nesting.push(Spot::Log(level)),
                (Spot::Tape(_), _) => {}
                (Spot::Log(height), Rule::Var2) if height + 1 == level => {}
                (Spot::Log(height), Rule::Arg) if height + 1 == level => nesting.push(top_of_tape),
                (Spot::Log(height), Rule::Bt2) if height >= earlier_level => {
                    nesting.extend([spot, top_of_tape])
                }
                (Spot::Log(height), Rule::Var3) if height + 1 >= earlier_level => {
                    nesting.extend([spot, Spot::Log(earlier_level - 1)]);
                }
                (Spot::Log(_), _) => nesting.push(spot),
            }
            if nesting.is_empty() {
                return step;
            }
        }
    }
}
