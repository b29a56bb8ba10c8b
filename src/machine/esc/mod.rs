//! SESAME and the BAM, from Accattoli and Sacerdoti Coen, *IMELL Cut Elimination with Linear
//! Overhead*. The BAM is SESAME with one job, which stops at the first constructor that is no cut.

mod approximant;
mod collection;
mod draw;
mod garbage;
mod in_use;
mod meaning;
mod panes;
mod pieces;
mod reclaim;
mod rules;
mod values;
mod why;

use super::schema::schema;
use super::spec::kinds;
use super::{Bound, Counts, Group, KindSet, Metric, Pane, PaneId, Spec};

pub(crate) use rules::EscMachine;

kinds! {
    Sea "sea" "sea" Search
        ["[v→x]t", "E" => "t", "[v→x]:E" if "the cut is no clash";
         briefly "E" | "[v→x]t" => "[v→x]:E" | "t"]
        "Move a cut into the context.";
    Sea1 "sea1" "sea₁" Search
        ["□ᵢ: [v→x]t : P", "C⟨□ᵢ⟩" => "□ᵢ: t : P", "C⟨[v→x]□ᵢ⟩" if "the cut is no clash";
         briefly "□" | "[v→x]t" => "[v→x]□" | "t"]
        "Move a cut into the approximant.";
    Sea2 "sea2" "sea₂" Search
        ["□ᵢ: [m▷v,x]t : P", "C⟨□ᵢ⟩" => "□ⱼ: v : □ᵢ: t : P", "C⟨[m▷□ⱼ,x]□ᵢ⟩" if "m has no cut";
         briefly "□" | "[m▷v,x]t" => "[m▷□,x]□" | "v : t"]
        "Settle a subtraction that has no cut, which makes two jobs.";
    Sea3 "sea3" "sea₃" Search
        ["□ᵢ: [e?x]t : P", "C⟨□ᵢ⟩" => "□ᵢ: t : P", "C⟨[e?x]□ᵢ⟩" if "e has no cut";
         briefly "□" | "[e?x]t" => "[e?x]□" | "t"]
        "Settle a dereliction that has no cut.";
    Sea4 "sea4" "sea₄" Search
        ["□ᵢ: λx.t : P", "C⟨□ᵢ⟩" => "□ᵢ: t : P", "C⟨λx.□ᵢ⟩";
         briefly "□" | "λx.t" => "λx.□" | "t"]
        "Go under an abstraction.";
    Sea5 "sea5" "sea₅" Search
        ["□ᵢ: !t : P", "C⟨□ᵢ⟩" => "□ᵢ: t : P", "C⟨!□ᵢ⟩";
         briefly "□" | "!t" => "!□" | "t"]
        "Go into a box.";
    Sea6 "sea6" "sea₆" Search
        ["□ᵢ: x : P", "C⟨□ᵢ⟩" => "P", "C⟨x⟩" if "x has no cut";
         briefly "□" | "x : P" => "x" | "P"]
        "End the job at a variable that has no cut.";
    Axm1 "axm1" "axm₁" Principal("axm₁")
        ["□ᵢ: m : P", "C⟨[v→m]D⟩" => "□ᵢ: v : P", "C⟨D⟩";
         briefly "[v→m]" | "m" => "v"]
        "Move a linear value to its one occurrence.";
    Axm2 "axm2" "axm₂" Principal("axm₂")
        ["□ᵢ: [m▷v,x]t : P", "C⟨[n→m]D⟩" => "□ᵢ: [n▷v,x]t : P", "C⟨D⟩";
         briefly "[n→m]" | "[m▷v,x]t" => "[n▷v,x]t"]
        "Rename the variable of a subtraction.";
    Lolli "lolli" "⊸" Principal("⊸")
        ["□ᵢ: [m▷v,x]t : P", "C⟨[λy.L⟨v′⟩→m]D⟩" => "□ᵢ: [v→y]L⟨[v′→x]t⟩ : P", "C⟨D⟩";
         briefly "[λy.L⟨v′⟩→m]" | "[m▷v,x]t" => "[v→y]L⟨[v′→x]t⟩"]
        "β: an abstraction meets a subtraction.";
    Axe1 "axe1" "axe₁" Principal("axe₁")
        ["□ᵢ: e : P", "C⟨[v→e]D⟩" => "□ᵢ: vᵅ : P", "C⟨[v→e]D⟩";
         briefly "[v→e]" | "e" => "[v→e]" | "vᵅ"]
        "Copy an exponential value to an occurrence.";
    Axe2 "axe2" "axe₂" Principal("axe₂")
        ["□ᵢ: [e?x]t : P", "C⟨[f→e]D⟩" => "□ᵢ: [f?x]t : P", "C⟨[f→e]D⟩";
         briefly "[f→e]" | "[e?x]t" => "[f→e]" | "[f?x]t"]
        "Rename the variable of a dereliction.";
    Bang "bang" "!" Principal("!")
        ["□ᵢ: [e?x]t : P", "C⟨[!s→e]D⟩" => "□ᵢ: L⟨[v→x]t⟩ : P", "C⟨[!s→e]D⟩" if "sᵅ = L⟨v⟩";
         briefly "[!s→e]" | "[e?x]t" => "[!s→e]" | "L⟨[v→x]t⟩"]
        "Open a copy of a box. The cut stays.";
    W "w" "w" Inner("w") ["[v→e]t" => "t" if "e ∉ fv(t)"]
        "Drop an unused cut, in the garbage collection after the run.";
}

const CODE: PaneId = PaneId(0);
/// SESAME's pool, or the BAM's context.
const LIST: PaneId = PaneId(1);
const APPROXIMANT: PaneId = PaneId(2);
/// Where an entry's parts are: among all that has ever moved into the approximant.
const PASSED: PaneId = PaneId(3);
/// The nodes that axe1 and ! copy, and the L that ⊸ walks to reach its value: all that takes more
/// than constant time in the paper's §9.
const WORK: Metric = Metric::Own(0);

const MULTIPLICATIVE: KindSet = KindSet::of(&[Rule::Axm1.id(), Rule::Axm2.id(), Rule::Lolli.id()]);
const EXPONENTIAL: KindSet = KindSet::of(&[Rule::Axe1.id(), Rule::Axe2.id(), Rule::Bang.id()]);

pub(crate) fn sesame_spec() -> Spec {
    Spec {
        name: "sesame".into(),
        title: "SESAME".into(),
        computes: "the cut-free proof".into(),
        strategy: Some("the good strategy".into()),
        kinds: kinds(),
        groups: &[("multiplicative", MULTIPLICATIVE), ("exponential", EXPONENTIAL)],
        without: KindSet::of(&[Rule::Sea.id()]),
        panes: vec![
            Pane { in_tables: false, ..Pane::term("code") },
            Pane::list("pool", " : "),
            Pane::term("approximant"),
        ],
        main: LIST,
        metrics: &["work"],
        bounds: |spec, counts, size| bounds("Lemma 22", spec, counts, size),
        into: Some("the garbage collection, at the end of a run that leaves cuts"),
        normaliser: "sesame",
        reads_esc: true,
        ..Spec::default()
    }
}

pub(crate) fn bam_spec() -> Spec {
    Spec {
        name: "bam".into(),
        title: "BAM".into(),
        computes: "an answer, for closed terms".into(),
        strategy: Some("basic evaluation".into()),
        without: KindSet::of(&[
            Rule::Sea1.id(),
            Rule::Sea2.id(),
            Rule::Sea3.id(),
            Rule::Sea4.id(),
            Rule::Sea5.id(),
            Rule::Sea6.id(),
            Rule::W.id(),
        ]),
        into: None,
        panes: vec![Pane::term("code"), Pane::list("context", " : "), Pane::approximant()],
        bounds: |spec, counts, size| bounds("ours, after Lemma 22", spec, counts, size),
        ..sesame_spec()
    }
    .with_rules([
        (Rule::Axm1.id(), schema!["m", "E:[v→m]:E′" => "v", "E:E′"]),
        (Rule::Axm2.id(), schema!["[m▷v,x]t", "E:[n→m]:E′" => "[n▷v,x]t", "E:E′"]),
        (Rule::Lolli.id(), schema!["[m▷v,x]t", "E:[λy.L⟨v′⟩→m]:E′" => "[v→y]L⟨[v′→x]t⟩", "E:E′"]),
        (Rule::Axe1.id(), schema!["e", "E:[v→e]:E′" => "vᵅ", "E:[v→e]:E′"]),
        (Rule::Axe2.id(), schema!["[e?x]t", "E:[f→e]:E′" => "[f?x]t", "E:[f→e]:E′"]),
        (
            Rule::Bang.id(),
            schema!["[e?x]t", "E:[!s→e]:E′" => "L⟨[v→x]t⟩", "E:[!s→e]:E′" if "sᵅ = L⟨v⟩"],
        ),
    ])
}

fn bounds(source: &'static str, spec: &Spec, counts: &Counts, size: u64) -> Vec<Bound> {
    let bound = u128::from(size) * (u128::from(spec.principal(counts)) + 1);
    let measured = counts.sum(spec.group(Group::Search));
    vec![Bound { formula: "search ≤ |t|(principal+1)", source, measured, bound }]
}

/// A principal transition visits at most one sub-term of t.
fn work_bound(source: &'static str, measured: u64, counts: &Counts, size: u64) -> Bound {
    let bound = u128::from(size) * u128::from(counts.sum(MULTIPLICATIVE.or(EXPONENTIAL)));
    Bound { formula: "work ≤ principal·|t|", source, measured, bound }
}
