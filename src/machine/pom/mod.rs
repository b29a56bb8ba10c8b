//! The Sliced and the Natural POM, from Accattoli, Sacerdoti Coen and Wu, *Positive Sharing and
//! Abstract Machines*.

mod draw;
mod in_use;
mod panes;
mod rules;
mod sites;
mod values;
mod why;

use super::schema::schema;
use super::spec::{Words, kinds};
use super::{Bound, Counts, KindSet, Metric, Pane, PaneId, Spec};
use crate::syntax::Arguments;

pub(crate) use rules::Pom;

kinds! {
    Sea1 "sea1" "sea₁" Search ["t[x←λy.u]", "S", "E" => "t", "S", "[x←λy.u]:E"]
        "Move an abstraction out of the active code.";
    Sea2 "sea2" "sea₂" Search ["t[x←y z]", "S", "E" => "t", "S", "[x←y z]:E" if "y ∉ dom(E), or E(y) is no abstraction"]
        "Move an application that is no redex out of the active code.";
    Sea3 "sea3" "sea₃" Search ["z", "t[x←·]:S", "E" => "t{x←z}", "S", "E"]
        "Return a variable to the slice that waits for it.";
    E "e" "e" Principal("e") ["t[x←y z]", "S", "E" => "t[x←aᵅ z]", "S", "E" if "E(y) = a = λw.u"]
        "Replace an applied variable by a copy of its abstraction.";
    M "m" "m" Principal("m") ["t[x←(λy.u) w]", "S", "E" => "u{y←w}", "t[x←·]:S", "E"]
        "β: set the rest aside as a slice, and evaluate the body.";
    NaturalM "m" "m" Principal("m") ["t[x←(λy.O⟨z⟩) w]", "R" => "O⟨t{x←z}⟩{y←w}", "R"]
        "β: merge the body with the rest, renaming in both.";
}

const CODE: PaneId = PaneId::CODE;
/// The Sliced POM's alone.
const SLICES: PaneId = PaneId(1);
const WORK: Metric = Metric::Own(0);

/// The Sliced POM's environment, which is the Natural POM's right context.
const fn environment(sliced: bool) -> PaneId {
    PaneId(1 + sliced as u8)
}

const MULTIPLICATIVE: KindSet = KindSet::of(&[Rule::M.id(), Rule::NaturalM.id()]);
const EXPONENTIAL: KindSet = KindSet::of(&[Rule::E.id()]);

pub(crate) fn sliced_spec() -> Spec {
    Spec {
        name: "spom".into(),
        title: "Sliced POM".into(),
        computes: "the open call-by-value normal form".into(),
        strategy: Some("the right strategy".into()),
        kinds: kinds(),
        groups: &[("multiplicative", MULTIPLICATIVE), ("exponential", EXPONENTIAL)],
        without: KindSet::of(&[Rule::NaturalM.id()]),
        panes: vec![
            Pane::term("code"),
            Pane::list("slices", " : "),
            Pane::list("environment", " : "),
            Pane::approximant(),
        ],
        main: PaneId(1),
        metrics: &["work"],
        is_compared_by_work: true,
        arguments: Arguments::ByValue,
        bounds,
        ..Spec::default()
    }
    .with_lines(slices_first, &["S", "E"])
}

fn slices_first(side: &[Words]) -> Vec<Words> {
    let [code, slices, environment] = side else { return side.to_vec() };
    vec![slices.clone(), code.clone(), environment.clone()]
}

pub(crate) fn natural_spec() -> Spec {
    Spec {
        name: "npom".into(),
        title: "Natural POM".into(),
        computes: "the same as spom, with quadratic renaming".into(),
        without: KindSet::of(&[Rule::M.id(), Rule::Sea3.id()]),
        panes: vec![Pane::term("code"), Pane::list("context", ""), Pane::approximant()],
        bounds: |spec, counts, size| {
            let shared = bounds(spec, counts, size).into_iter().take(2);
            shared.map(|bound| Bound { source: "ours, after Lemma 6", ..bound }).collect()
        },
        ..sliced_spec()
    }
    .with_rules([
        (Rule::Sea1.id(), schema!["t[x←λy.u]", "R" => "t", "[x←λy.u]R"]),
        (
            Rule::Sea2.id(),
            schema!["t[x←y z]", "R" => "t", "[x←y z]R" if "y ∉ dom(R), or R(y) is no abstraction"],
        ),
        (Rule::E.id(), schema!["t[x←y z]", "R" => "t[x←aᵅ z]", "R" if "R(y) = a = λw.u"]),
    ])
    .with_lines(<[Words]>::to_vec, &["R"])
}

fn bounds(_: &Spec, counts: &Counts, size: u64) -> Vec<Bound> {
    let m = u128::from(counts.sum(MULTIPLICATIVE));
    let lemma = |formula: &'static str, rules: &[Rule], bound: u128| {
        let measured = rules.iter().map(|rule| counts.of(rule.id())).sum();
        Bound { formula, source: "proof of Lemma 6", measured, bound }
    };
    vec![
        lemma("e ≤ m+1", &[Rule::E], m + 1),
        Bound {
            source: "Lemma 6, with our constant",
            ..lemma("sea₁+sea₂ ≤ |t|(m+1)", &[Rule::Sea1, Rule::Sea2], u128::from(size) * (m + 1))
        },
        lemma("sea₃ ≤ m", &[Rule::Sea3], m),
    ]
}

/// With slices, an m and its sea3 each rename in one sub-term of t. Without, the i-th m renames in
/// the body and in a code that is made of at most i sub-terms.
fn work_bound(sliced: bool, measured: u64, counts: &Counts, size: u64) -> Bound {
    let m = u128::from(counts.sum(MULTIPLICATIVE));
    let (formula, source, terms) = match sliced {
        true => ("work ≤ 2|t|m", "ours, after Lemmas 6 and 7", 2 * m),
        false => ("work ≤ |t|m(m+3)/2", "ours, after §4", m.saturating_mul(m + 3) / 2),
    };
    Bound { formula, source, measured, bound: terms.saturating_mul(size.into()) }
}
