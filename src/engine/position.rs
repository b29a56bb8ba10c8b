//! A place in time.

use serde::{Deserialize, Serialize};
use std::fmt;

/// The state after `step` transitions; with `inside`, after that many transitions of the auxiliary
/// machine of the next one. Positions are ordered as the run visits them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Position {
    pub step: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inside: Option<u64>,
}

impl Position {
    pub const START: Position = Position::at(0);
    pub const END: Position = Position::at(u64::MAX);

    pub const fn at(step: u64) -> Position {
        Position { step, inside: None }
    }

    pub fn within(step: u64, inside: u64) -> Position {
        Position { step, inside: Some(inside) }
    }

    /// The upper bound of all that comes before this position.
    pub fn just_before(self) -> Option<Position> {
        match self.inside {
            None => Some(Position::within(self.step.checked_sub(1)?, u64::MAX)),
            Some(inside) => Some(Position { inside: inside.checked_sub(1), ..self }),
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let step = crate::text::grouped(self.step);
        f.pad(&self.inside.map_or(step.clone(), |inside| format!("{step}+{inside}")))
    }
}
