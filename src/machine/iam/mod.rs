//! The λ-IAM, from Accattoli, Dal Lago and Vanoni, *The Abstract Machinery of Interaction*.

mod bohm;
mod exhaustion;
mod improvement;
mod meaning;
mod net;
mod panes;
mod provenance;
mod rules;
pub(crate) mod semantics;
mod signatures;
mod state;
#[cfg(test)]
mod tests;
mod values;
mod why;

pub(crate) use state::Iam;

use super::spec::kinds;
use super::{Metric, Pane, PaneId, Spec};

kinds! {
    Dot1 "dot1" "•₁" Search
        ["t u", "C", "L", "T", "↓" => "t", "C⟨⟨·⟩ u⟩", "L", "•·T", "↓";
         briefly "t u ↓", "L", "T" => "t ↓", "L", "•·T"]
        "Go down into the function, and note its argument with a •.";
    Dot2 "dot2" "•₂" Search
        ["λx.t", "C", "L", "•·T", "↓" => "t", "C⟨λx.⟨·⟩⟩", "L", "T", "↓";
         briefly "λx.t ↓", "L", "•·T" => "t ↓", "L", "T"]
        "Go down under an abstraction, which uses up a •.";
    Var "var" "var" Search
        ["x", "C⟨λx.Dₙ⟩", "Lₙ·L", "T", "↓" => "λx.Dₙ⟨x⟩", "C", "L", "(x,λx.Dₙ,Lₙ)·T", "↑";
         briefly "x ↓", "Lₙ·L", "T" => "λx.… ↑", "L", "(x,Lₙ)·T"]
        "Jump from a variable to its λ, to look for its argument.";
    Bt2 "bt2" "bt2" Backtrack
        ["λx.Dₙ⟨x⟩", "C", "L", "(x,λx.Dₙ,Lₙ)·T", "↓" => "x", "C⟨λx.Dₙ⟩", "Lₙ·L", "T", "↑";
         briefly "λx.t ↓", "L", "(x,Lₙ)·T" => "x ↑", "Lₙ·L", "T"]
        "End backtracking, at the occurrence that the tape names.";
    Dot3 "dot3" "•₃" Search
        ["t", "C⟨⟨·⟩ u⟩", "L", "•·T", "↑" => "t u", "C", "L", "T", "↑";
         briefly "t of t u ↑", "L", "•·T" => "t u ↑", "L", "T"]
        "Go up past an argument that belongs to another abstraction.";
    Dot4 "dot4" "•₄" Search
        ["t", "C⟨λx.⟨·⟩⟩", "L", "T", "↑" => "λx.t", "C", "L", "•·T", "↑";
         briefly "t of λx.t ↑", "L", "T" => "λx.t ↑", "L", "•·T"]
        "Go up past an abstraction, and note it with a •.";
    Arg "arg" "arg" Principal
        ["t", "C⟨⟨·⟩ u⟩", "L", "l·T", "↑" => "u", "C⟨t ⟨·⟩⟩", "l·L", "T", "↓";
         briefly "t of t u ↑", "L", "l·T" => "u ↓", "l·L", "T"]
        "Enter the argument that the variable stands for.";
    Bt1 "bt1" "bt1" Backtrack
        ["u", "C⟨t ⟨·⟩⟩", "l·L", "T", "↑" => "t", "C⟨⟨·⟩ u⟩", "L", "l·T", "↓";
         briefly "u of t u ↑", "l·L", "T" => "t ↓", "L", "l·T"]
        "Start backtracking, to the variable that this argument stands for.";
    Es "es" "es" Search
        ["t[x←u]", "C", "L", "T", "↓" => "t", "C⟨⟨·⟩[x←u]⟩", "L", "T", "↓";
         briefly "t[x←u] ↓", "L", "T" => "t ↓", "L", "T"]
        "Go down past an explicit substitution.";
    Es2 "es2" "es2" Search
        ["t", "C⟨⟨·⟩[x←u]⟩", "L", "T", "↑" => "t[x←u]", "C", "L", "T", "↑";
         briefly "t of t[x←u] ↑", "L", "T" => "t[x←u] ↑", "L", "T"]
        "Go up past an explicit substitution.";
    Var2 "var2" "var2" Principal
        ["x", "C⟨Dₙ[x←u]⟩", "Lₙ·L", "T", "↓" => "u", "C⟨Dₙ⟨x⟩[x←⟨·⟩]⟩", "(x,Dₙ[x←u],Lₙ)·L", "T", "↓";
         briefly "x of t[x←u] ↓", "Lₙ·L", "T" => "u ↓", "(x,Lₙ)·L", "T"]
        "Jump from a variable into the substitution that binds it.";
    Var3 "var3" "var3" Backtrack
        ["u", "C⟨Dₙ⟨x⟩[x←⟨·⟩]⟩", "(x,Dₙ[x←u],Lₙ)·L", "T", "↑" => "x", "C⟨Dₙ[x←u]⟩", "Lₙ·L", "T", "↑";
         briefly "u of t[x←u] ↑", "(x,Lₙ)·L", "T" => "x ↑", "Lₙ·L", "T"]
        "Go back from a substitution to the variable that it stands for.";
    Probe "probe" "probe" Search
        ["t", "C", "L", "prefix·•…•", "end" => "t", "C", "L", "prefix·•…•·probe", "turned";
         briefly "end", "L", "prefix·•…•" => "turned", "L", "prefix·•…•·probe"]
        "Beyond the paper: turn round, to find an argument of the answer.";
}

const CODE: PaneId = PaneId(0);
const CONTEXT: PaneId = PaneId(1);
const LOG: PaneId = PaneId(2);
const TAPE: PaneId = PaneId(3);
const APPROXIMANT: PaneId = PaneId(4);
const DEPTH: Metric = Metric::Own(0);

pub(crate) fn spec() -> Spec {
    Spec {
        name: "iam".into(),
        title: "λ-IAM".into(),
        computes: "the head of the head normal form".into(),
        strategy: Some("linear head evaluation".into()),
        kinds: kinds(),
        panes: vec![
            Pane::term("code"),
            Pane::term("context"),
            Pane::list("log", "·"),
            Pane::list("tape", "·"),
            Pane::approximant(),
        ],
        main: LOG,
        metrics: &["depth", "level"],
        options: &["--depth", "--full"],
        into: Some("an argument □ of the answer, once the run has found its head"),
        normaliser: "iam --full",
        // Those inside a backtracking only go over an earlier substitution again.
        principal_as: Some(("ls", "count(bt1) == count(bt2)")),
        ..Spec::default()
    }
}
