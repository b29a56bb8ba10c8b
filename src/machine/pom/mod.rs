//! The Sliced and the Natural POM, from Accattoli, Sacerdoti Coen and Wu, *Positive Sharing and
//! Abstract Machines*.

mod draw;
mod panes;
mod rules;

use super::spec::kinds;
use super::{Bound, Counts, KindSet, Pane, Spec};

pub(crate) type SlicedPom = rules::Pom<true>;
pub(crate) type NaturalPom = rules::Pom<false>;

kinds! {
    Sea1 "sea1" "sea₁" Search "t[x←λy.u], E  →  t, [x←λy.u]:E"
        "Move an abstraction out of the active code.";
    Sea2 "sea2" "sea₂" Search "t[x←y z], E  →  t, [x←y z]:E"
        "Move an application that is no redex out of the active code.";
    Sea3 "sea3" "sea₃" Search "t[x←·]:S, z  →  S, t{x←z}"
        "Return a variable to the slice that waits for it.";
    E "e" "e" Principal("e") "t[x←y z]  →  t[x←aᵅ z]   if E(y) = a = λw.u"
        "Replace an applied variable by a copy of its abstraction.";
    M "m" "m" Principal("m") "S, t[x←(λy.u) w]  →  t[x←·]:S, u{y←w}"
        "β: set the rest aside as a slice, and evaluate the body.";
    NaturalM "m" "m" Principal("m") "t[x←(λy.O⟨z⟩) w]  →  O⟨t{x←z}⟩{y←w}"
        "β: merge the body with the rest, renaming in both.";
}

/// The Natural POM has no slices, and its right context is the Sliced POM's environment.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Metric {
    Code,
    Slices,
    Environment,
    Approximant,
    Size,
    Work,
}

impl Metric {
    #[inline]
    fn of(number: usize, sliced: bool) -> Metric {
        match number + usize::from(!sliced && number > 0) {
            0 => Metric::Code,
            1 => Metric::Slices,
            2 => Metric::Environment,
            3 => Metric::Approximant,
            4 => Metric::Size,
            _ => Metric::Work,
        }
    }
}

static SLICED_SPEC: Spec = Spec {
    name: "spom",
    title: "Sliced POM",
    computes: "the open call-by-value normal form",
    strategy: "the right strategy",
    kinds: KINDS,
    without: KindSet::of(&[Rule::NaturalM.id()]),
    panes: &[
        Pane::CODE,
        Pane::list("slices", " : "),
        Pane::list("environment", " : "),
        Pane::APPROXIMANT,
    ],
    main: 1,
    metrics: &["size", "work"],
    bounds,
    ..Spec::BASE
};

static NATURAL_SPEC: Spec = Spec {
    name: "npom",
    title: "Natural POM",
    computes: "the same as spom, with quadratic renaming",
    without: KindSet::of(&[Rule::M.id(), Rule::Sea3.id()]),
    panes: &[Pane::CODE, Pane::list("context", ""), Pane::APPROXIMANT],
    bounds: |counts, size| bounds(counts, size).into_iter().take(2).collect(),
    ..SLICED_SPEC
};

fn bounds(counts: &Counts, size: u64) -> Vec<Bound> {
    let m = u128::from(counts.total(&[Rule::M.id(), Rule::NaturalM.id()]));
    let lemma = |formula: &'static str, rules: &[Rule], bound: u128| {
        let measured = rules.iter().map(|rule| counts.of(rule.id())).sum();
        Bound { formula, source: "Lemma 6", measured, bound }
    };
    vec![
        lemma("e ≤ m+1", &[Rule::E], m + 1),
        lemma("sea₁+sea₂ ≤ |t|(m+1)", &[Rule::Sea1, Rule::Sea2], u128::from(size) * (m + 1)),
        lemma("sea₃ ≤ m", &[Rule::Sea3], m),
    ]
}
