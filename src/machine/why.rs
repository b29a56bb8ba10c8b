//! What keeps a rule from firing: the tests that a machine's `why` is written with, and the rules
//! that come nearest in a stuck state.

use super::{End, Machine, Obstacle, Spec};
use crate::syntax::{Node, Shape};

/// A component or a condition of a rule: why it fails, if it does.
pub(super) type Test = Result<(), String>;

pub(super) const VARIABLE: &str = "a variable";
pub(super) const ABSTRACTION: &str = "an abstraction";
pub(super) const APPLICATION: &str = "an application";
pub(super) const SUBSTITUTION: &str = "an explicit substitution";
pub(super) const BOX: &str = "a box";
pub(super) const CUT: &str = "a cut";
pub(super) const SUBTRACTION: &str = "a subtraction";
pub(super) const DERELICTION: &str = "a dereliction";

const MAX_NEAREST: usize = 3;

/// How near a rule comes to firing. The fields are compared in their order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nearness {
    /// A rule for another phase is far, however much else of it fits.
    pub is_in_phase: bool,
    /// The components that match, each taken alone.
    pub matched: usize,
    /// The parts of its patterns that match, and would not match just anything.
    pub telling: usize,
    /// The components and conditions that hold, up to the first that does not.
    pub passed: usize,
}

pub(super) fn form(node: Node) -> &'static str {
    match node {
        Shape::Var(_) => VARIABLE,
        Shape::Abs(..) => ABSTRACTION,
        Shape::App(..) => APPLICATION,
        Shape::Sub(..) => SUBSTITUTION,
        Shape::Bang(_) => BOX,
        Shape::Cut(..) => CUT,
        Shape::Subtraction(..) => SUBTRACTION,
        Shape::Dereliction(..) => DERELICTION,
        Shape::Integer(_) => "an integer",
        Shape::Constant(_) => "a constant",
        Shape::Constructor(..) => "a constructor",
        Shape::Spine(..) | Shape::Binder(..) => "an argument of a constructor",
        Shape::Hole(_) | Shape::Window(_) => "a hole",
    }
}

pub(super) fn is(component: &str, found: &str, wanted: &str) -> Test {
    if found == wanted { Ok(()) } else { Err(format!("{component} is {found}, not {wanted}")) }
}

pub(super) fn holds(condition: bool, otherwise: &str) -> Test {
    if condition { Ok(()) } else { Err(otherwise.to_owned()) }
}

/// The first test that fails. A test may take those before it for granted.
pub(super) fn first_failure(tests: impl IntoIterator<Item = Test>) -> Option<Obstacle> {
    tests.into_iter().enumerate().find_map(|(passed, test)| {
        Some(Obstacle { reason: test.err()?, nearness: Nearness { passed, ..Nearness::default() } })
    })
}

/// If the machine is stuck, a sentence on each of the rules that come nearest.
pub(crate) fn nearest_rules(spec: &Spec, machine: &dyn Machine) -> Vec<String> {
    if machine.end() != Some(End::Stuck) {
        return Vec::new();
    }
    let obstacles: Vec<_> =
        spec.outer_kinds().filter_map(|(id, kind)| Some((&kind.name, machine.why(id)?))).collect();
    let most = obstacles.iter().map(|(_, obstacle)| obstacle.nearness).max();
    let nearest = obstacles.iter().filter(|(_, obstacle)| Some(obstacle.nearness) == most);
    nearest.take(MAX_NEAREST).map(|(name, obstacle)| obstacle.sentence(name)).collect()
}

impl Obstacle {
    pub fn sentence(&self, rule: &str) -> String {
        format!("{rule} does not fire: {}.", self.reason.trim_end_matches('.'))
    }
}
