//! Running any machine: the loop, the history, and where a motion stops. It knows no command.

mod built_in;
mod checkpoints;
pub(crate) mod condition;
mod history;
mod offered;
mod position;
mod prefilter;
mod registry;
mod run;
mod state;
mod stepper;
mod stop;

pub(crate) use history::BATCH_EFFORT;
pub(crate) use offered::MachineText;
pub(crate) use position::Position;
pub(crate) use registry::{Registered, Registry, Unfit};
pub(crate) use run::{Known, Moment, Run};
pub(crate) use state::Branch;
pub(crate) use stepper::{Limits, Stepper, Stop};
pub(crate) use stop::{Places, StopPoint, StopSet, Watch};
