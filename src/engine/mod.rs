//! Running any machine: the loop, the history, and where a motion stops. It knows no command.

mod built_in;
mod checkpoints;
pub(crate) mod condition;
mod history;
mod loops;
mod offered;
mod position;
mod prefilter;
mod progress;
mod quantity;
mod registered;
mod registry;
mod run;
mod state;
mod stepper;
mod stop;

pub(crate) use history::BATCH_EFFORT;
pub(crate) use offered::MachineText;
pub(crate) use position::Position;
pub(crate) use progress::Branch;
pub(crate) use quantity::{Amount, Quantity};
pub(crate) use registered::{Registered, Unfit};
pub(crate) use registry::Registry;
pub(crate) use run::{Known, Moment, Run};
pub(crate) use stepper::{Limits, Stepper, Stop};
pub(crate) use stop::{Places, StopPoint, StopSet, Watch};
