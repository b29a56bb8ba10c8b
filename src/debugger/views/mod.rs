//! The text of what the debugger shows. The screen, `script` and the exports share it.

pub(super) mod answer;
pub(crate) mod backtrace;
pub(crate) mod calls;
pub(crate) mod caveats;
pub(crate) mod cells;
pub(crate) mod costs;
mod inner;
pub(crate) mod inspect;
mod listing;
pub(crate) mod report;
pub(crate) mod semantics;
pub(super) mod terms;
pub(crate) mod types;
mod values;

/// What a machine computes, as a sentence with no full stop.
pub(crate) fn purpose(spec: &crate::machine::Spec) -> String {
    let first = spec.title.split(' ').next().unwrap_or("");
    let is_definite = first.ends_with("'s") || first.ends_with("’s") || first == "The";
    format!("{}{} computes {}", if is_definite { "" } else { "The " }, spec.title, spec.computes)
}
