//! Krivine's machine: closures, local environments, weak head evaluation.

mod meaning;
mod panes;
mod reclaim;
mod rules;
mod values;
mod why;

pub(crate) use rules::Kam;

use super::spec::kinds;
use super::{Bound, Counts, Metric, Pane, PaneId, Spec};

kinds! {
    App "app" "app" Search ["t u", "e", "π" => "t", "e", "(u,e)::π"]
        "Push the argument with its environment, and evaluate the function.";
    Beta "beta" "β" Principal("β") ["λx.t", "e", "c::π" => "t", "[x←c]::e", "π"]
        "β: move the closure on top of the stack into the environment.";
    Var "var" "var" Search ["x", "e", "π" => "u", "e′", "π" if "e(x) = (u,e′)"]
        "Go on with the closure that a variable stands for.";
}

const CODE: PaneId = PaneId(0);
const ENVIRONMENT: PaneId = PaneId(1);
const STACK: PaneId = PaneId(2);
const APPROXIMANT: PaneId = PaneId(3);
/// Where an entry's parts are: among all bindings.
const BINDINGS: PaneId = PaneId(4);
const BINDINGS_MADE: Metric = Metric::Own(0);

pub(crate) fn spec() -> Spec {
    Spec {
        name: "kam".into(),
        title: "KAM".into(),
        computes: "the weak head normal form".into(),
        strategy: Some("weak head reduction".into()),
        kinds: kinds(),
        panes: vec![
            Pane::term("code"),
            Pane::list("environment", " :: "),
            Pane::list("stack", " :: "),
            Pane::approximant(),
        ],
        main: STACK,
        bounds,
        ..Spec::default()
    }
}

/// A row of `var`s goes through ever older bindings, and a row of `app`s down one subterm.
fn bounds(_: &Spec, counts: &Counts, size: u64) -> Vec<Bound> {
    let (beta, var) = (u128::from(counts.of(Rule::Beta.id())), counts.of(Rule::Var.id()));
    let (source, app) = ("ours, by counting", counts.of(Rule::App.id()));
    vec![
        Bound {
            formula: "var ≤ β(β+1)/2", source, measured: var, bound: beta * (beta + 1) / 2
        },
        Bound {
            formula: "app ≤ |t|(var+1)",
            source,
            measured: app,
            bound: u128::from(size) * (u128::from(var) + 1),
        },
    ]
}
