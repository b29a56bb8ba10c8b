//! The Maximal MAM, the Useful MAM and their Checking AM, from Accattoli, *The Maximal MAM*.

mod draw;
mod frame;
mod in_use;
mod meaning;
mod normals;
mod panes;
mod rules;
mod state;
mod values;
mod why;

use super::schema::schema;
use super::spec::{Words, kinds};
use super::{Bound, Counts, KindSet, Metric, Pane, PaneId, Spec};

pub(crate) use state::Mam;

kinds! {
    C1 "c1" "c₁" Search ["t u", "F", "π", "E", "▼" => "t", "F", "u::π", "E", "▼"]
        "Push the argument, and evaluate the function.";
    C2 "c2" "c₂" Search ["λx.t", "F", "ε", "E", "▼" => "t", "x::F", "ε", "E", "▼"]
        "Go under an abstraction that has no argument.";
    C3 "c3" "c₃" Search ["x", "F", "π", "E", "▼" => "x", "F", "π", "E", "▲" if "x ∉ dom(E), or is neu, or is abs and π = ε"]
        "Start backtracking at a variable that it is no use to replace.";
    C4 "c4" "c₄" Backtrack ["t", "x::F", "ε", "E", "▲" => "λx.t", "F", "ε", "E", "▲"]
        "Put a normal body back under its abstraction.";
    C5 "c5" "c₅" Backtrack ["u", "t◊π::F", "ε", "E", "▲" => "t u", "F", "π", "E", "▲"]
        "Put a normal argument back beside its function.";
    C6 "c6" "c₆" Backtrack ["t", "F", "u::π", "E", "▲" => "u", "t◊π::F", "ε", "E", "▼"]
        "Evaluate the next argument of a neutral term.";
    C7 "c7" "c₇" Search
        ["λx.t", "F", "u::π", "E", "▼" => "u", "λx.t◆π::F", "ε", "E", "▼" if "x ∉ fv(t), and u is no variable or is red"]
        "Evaluate an argument that is about to be erased.";
    M1 "m1" "m₁" Principal("β")
        ["λx.t", "F", "y::π", "E", "▼" => "t{x←y}", "F", "π", "E", "▼" if "x ∈ fv(t), or y is not red, or --as-printed"]
        "β on a variable: rename.";
    M2 "m2" "m₂" Principal("β")
        ["λx.t", "F", "u::π", "E", "▼" => "t", "F", "π", "[x←u]label::E", "▼" if "x ∈ fv(t), and u is no variable"]
        "β with its substitution delayed: label the argument, and put it in the environment.";
    M3 "m3" "m₃" Principal("β") ["u", "λx.t◆π::F", "ε", "E", "▲" => "t", "F", "π", "E", "▼"]
        "β on an argument that is normal by now: erase it.";
    ERed "e_red" "e_red" Search ["x", "F", "π", "E", "▼" => "tᵅ", "F", "π", "E", "▼" if "E(x) = t, red"]
        "Replace a variable whose entry leads to a redex.";
    EAbs "e_abs" "e_abs" Search ["x", "F", "u::π", "E", "▼" => "tᵅ", "F", "u::π", "E", "▼" if "E(x) = t, abs"]
        "Replace an applied variable whose entry is an abstraction.";
    CheckC1 "check.c1" "check.c₁" Inner ["t u", "F", "π", "E", "▼" => "t", "F", "u::π", "E", "▼"]
        "The Checking AM's c1.";
    CheckC2 "check.c2" "check.c₂" Inner ["λx.t", "F", "ε", "E", "▼" => "t", "x::F", "ε", "E", "▼"]
        "The Checking AM's c2.";
    CheckC3 "check.c3" "check.c₃" Inner ["x", "F", "π", "E", "▼" => "x", "F", "π", "E", "▲" if "x ∉ dom(E), or is neu, or is abs and π = ε"]
        "The Checking AM's c3.";
    CheckC4 "check.c4" "check.c₄" Inner ["t", "x::F", "ε", "E", "▲" => "λx.t", "F", "ε", "E", "▲"]
        "The Checking AM's c4.";
    CheckC5 "check.c5" "check.c₅" Inner ["u", "t◊π::F", "ε", "E", "▲" => "t u", "F", "π", "E", "▲"]
        "The Checking AM's c5.";
    CheckC6 "check.c6" "check.c₆" Inner ["t", "F", "u::π", "E", "▲" => "u", "t◊π::F", "ε", "E", "▼"]
        "The Checking AM's c6.";
    CheckC7 "check.c7" "check.c₇" Inner ["λx.t", "F", "u::π", "E", "▼" => "u", "λx.t◆π::F", "ε", "E", "▼" if "x ∉ fv(t)"]
        "The Checking AM's c7, for any argument.";
    O1 "check.o1" "check.o₁" Inner ["λx.t", "F", "u::π", "E", "▼" => "(red,1)" if "x ∈ fv(t)"]
        "Output: the term holds a redex.";
    O2 "check.o2" "check.o₂" Inner ["x", "F", "π", "E", "▼" => "(red,n+1)" if "E(x) is (red,n)"]
        "Output: the term reaches a redex through the environment.";
    O3 "check.o3" "check.o₃" Inner ["x", "F", "u::π", "E", "▼" => "(red,2)" if "E(x) is abs"]
        "Output: one replacement makes a redex.";
    O4 "check.o4" "check.o₄" Inner ["t u", "ε", "ε", "E", "▲" => "neu"]
        "Output: the term is neutral.";
    O5 "check.o5" "check.o₅" Inner ["λx.t", "ε", "ε", "E", "▲" => "abs"]
        "Output: the term is a normal abstraction.";
    O6 "check.o6" "check.o₆" Inner ["u", "λx.t◆π::F", "ε", "E", "▲" => "(red,1)"]
        "Output: the term holds an erasing redex.";
}

const CODE: PaneId = PaneId(0);
const CONTEXT: PaneId = PaneId(1);
const FRAME: PaneId = PaneId(2);
const STACK: PaneId = PaneId(3);
const ENVIRONMENT: PaneId = PaneId(4);
const APPROXIMANT: PaneId = PaneId(5);
/// Where an entry's parts are: among the arguments on the stack and in the frame together.
const ALL_ARGUMENTS: PaneId = PaneId(6);
/// The nodes that e copies and that m1 renames in, and the Checking AM's transitions: all that the
/// proof of Theorem 6.1 charges for beyond a constant for each step.
const WORK: Metric = Metric::Own(0);

const MULTIPLICATIVE: KindSet = KindSet::of(&[Rule::M1.id(), Rule::M2.id(), Rule::M3.id()]);
const EXPONENTIAL: KindSet = KindSet::of(&[Rule::ERed.id(), Rule::EAbs.id()]);
const COMMUTATIVE: KindSet = KindSet::of(&[
    Rule::C1.id(),
    Rule::C2.id(),
    Rule::C3.id(),
    Rule::C4.id(),
    Rule::C5.id(),
    Rule::C6.id(),
    Rule::C7.id(),
]);

pub(crate) fn maximal_spec() -> Spec {
    Spec {
        name: "maxmam".into(),
        title: "Maximal MAM".into(),
        computes: "the normal form, by the longest route".into(),
        strategy: Some("the maximal strategy".into()),
        kinds: kinds(),
        groups: &[
            ("multiplicative", MULTIPLICATIVE),
            ("exponential", EXPONENTIAL),
            ("commutative", COMMUTATIVE),
        ],
        panes: vec![
            Pane::term("code"),
            Pane { in_tables: false, ..Pane::term("context") },
            Pane::list("frame", " :: "),
            Pane::list("stack", " :: "),
            Pane::list("environment", " :: "),
            Pane::approximant(),
        ],
        main: FRAME,
        metrics: &["work"],
        options: &["--as-printed"],
        bounds: |_, counts, size| {
            bounds(
                "e ≤ k(k+1)/2, k = m+c₇",
                ["our repair of Theorem 6.12", "Theorem 6.14"],
                counts,
                size,
            )
        },
        into: Some("the Checking AM, when the next transition is m2"),
        ..Spec::default()
    }
    .with_lines(as_in_the_paper, UNTOUCHED)
}

pub(crate) fn useful_spec() -> Spec {
    Spec {
        name: "usefulmam".into(),
        title: "Useful MAM".into(),
        computes: "the normal form, leftmost-outermost".into(),
        strategy: Some("the leftmost-outermost strategy".into()),
        without: KindSet::of(&[Rule::C7.id(), Rule::M3.id(), Rule::CheckC7.id(), Rule::O6.id()]),
        options: &[],
        bounds: |_, counts, size| {
            bounds(
                "e ≤ m(m+1)/2",
                ["ours, after Theorem 6.12", "ours, after Theorem 6.14"],
                counts,
                size,
            )
        },
        ..maximal_spec()
    }
    .with_rules([
        (Rule::M1.id(), schema!["λx.t", "F", "y::π", "E", "▼" => "t{x←y}", "F", "π", "E", "▼"]),
        (
            Rule::M2.id(),
            schema!["λx.t", "F", "u::π", "E", "▼" => "t", "F", "π", "[x←u]label::E", "▼" if "u is no variable"],
        ),
        (Rule::O1.id(), schema!["λx.t", "F", "u::π", "E", "▼" => "(red,1)"]),
    ])
    .with_lines(as_in_the_paper, UNTOUCHED)
}

const UNTOUCHED: &[&str] = &["F", "E"];

/// The frame comes first, and the phase stands with the code.
fn as_in_the_paper(side: &[Words]) -> Vec<Words> {
    let [code, frame, stack, environment, phase] = side else { return side.to_vec() };
    vec![frame.clone(), format!("{phase} {code}").into(), stack.clone(), environment.clone()]
}

/// The paper has a row of exponential transitions end in a multiplicative one. It can end in a c7
/// too, whose m3 is yet to come, so c7 counts with them here.
fn bounds(
    formula: &'static str,
    sources: [&'static str; 2],
    counts: &Counts,
    size: u64,
) -> Vec<Bound> {
    let k = u128::from(counts.sum(MULTIPLICATIVE) + counts.of(Rule::C7.id()));
    let (e, c) = (counts.sum(EXPONENTIAL), counts.sum(COMMUTATIVE));
    vec![
        Bound { formula, source: sources[0], measured: e, bound: k * (k + 1) / 2 },
        Bound {
            formula: "c ≤ 3(1+e)|t|",
            source: sources[1],
            measured: c,
            bound: 3 * (1 + u128::from(e)) * u128::from(size),
        },
    ]
}

/// An e and an m1 each visit one sub-term of t. On a proper sub-term u, the Checking AM takes at most
/// |u| transitions to evaluate, twice as many to backtrack, and one to output (Theorem 4.3).
fn work_bound(source: &'static str, measured: u64, counts: &Counts, size: u64) -> Bound {
    let [m1, m2] = [Rule::M1, Rule::M2].map(|rule| u128::from(counts.of(rule.id())));
    let bound = u128::from(size) * (u128::from(counts.sum(EXPONENTIAL)) + m1 + 3 * m2);
    Bound { formula: "work ≤ |t|(e+m₁+3m₂)", source, measured, bound }
}
