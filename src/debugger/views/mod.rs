//! The text of what the debugger shows. The screen, `script` and the exports share it.

pub(super) mod answer;
pub(crate) mod calls;
pub(crate) mod caveats;
pub(crate) mod cells;
pub(crate) mod costs;
mod inner;
pub(crate) mod inspect;
pub(crate) mod report;
pub(crate) mod types;
mod values;
