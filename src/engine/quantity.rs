//! A number that a state may have: a metric, or a measure of a machine file.
//!
//! A measure may be negative, have no value or take long, so the run loops never read one.

use super::condition::Operand;
use super::progress::Progress;
use crate::machine::{Machine, Measurement};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Plain(Operand),
    /// Minus this number.
    Negative(u64),
    /// This one of `Spec::measures`.
    Measure(usize),
}

/// `None` if there is no value, and an error if a measure has a fault.
pub(crate) type Amount = Result<Option<i128>, String>;

/// A state, as conditions and watches read it.
pub(crate) struct Reader<'a> {
    pub machine: &'a dyn Machine,
    pub progress: &'a Progress,
    pub hits: u64,
    /// What the measures that it has read took.
    pub effort: u64,
}

impl<'a> Reader<'a> {
    pub fn new(machine: &'a dyn Machine, progress: &'a Progress) -> Reader<'a> {
        Reader { machine, progress, hits: 0, effort: 0 }
    }

    pub fn read(&mut self, quantity: Quantity) -> Amount {
        match quantity {
            Quantity::Plain(own) => {
                Ok(Some(own.read(self.machine, self.progress, self.hits).into()))
            }
            Quantity::Negative(n) => Ok(Some(-i128::from(n))),
            Quantity::Measure(index) => {
                let Measurement { value, effort } = self.machine.measure(index);
                self.effort += effort + 1;
                Ok(value?.map(i128::from))
            }
        }
    }
}

impl Quantity {
    pub fn is_measure(self) -> bool {
        matches!(self, Quantity::Measure(_))
    }

    /// Why it cannot be read in this state.
    pub fn fault(self, machine: &dyn Machine) -> Option<String> {
        let Quantity::Measure(index) = self else { return None };
        Some(machine.measure(index).value.err()?.trim_end_matches('.').to_owned())
    }
}
