//! From the text of a file to its table. `entries` and `parse` read it as it is `written`, `resolve`
//! makes the table of that, and `lint` looks for slips in it.

pub(super) mod declarations;
pub(super) mod entries;
pub(super) mod lint;
pub(super) mod parse;
pub(super) mod resolve;
pub(super) mod sorts;
pub(super) mod written;
