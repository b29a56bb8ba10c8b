//! The calculi as machines. A state is a term, and a transition is a step of `crate::calculus`.

mod contexts;
mod meaning;
mod panes;
mod redexes;
mod rules;
mod values;
mod why;

pub(crate) use redexes::{Listed, NEAR, Redexes, WHOLE, WIDTH, with_numbers};
pub(crate) use rules::Rewriter;

use super::spec::kinds;
use super::{KindSet, Pane, Spec};
use crate::calculus::{Redex, Step, beta, esc, linear_head, positive};
use crate::syntax::{Arguments, Code, NodeId};

kinds! {
    Beta "beta" "β" Principal("β") ["(λx.t) u" => "t{x←u}"]
        "β: put the argument in place of the variable.";
    DistantBeta "dB" "dB" Principal("dB") ["⟨λx.t⟩S u" => "⟨t[x←u]⟩S"]
        "β at a distance: the argument becomes an explicit substitution.";
    Ls "ls" "ls" Principal("ls") ["C⟨x⟩[x←u]" => "C⟨u⟩[x←u]"]
        "Replace one occurrence by a copy of its substitution.";
    Gc "gc" "gc" Principal("gc") ["t[x←u]" => "t" if "x ∉ fv(t)"]
        "Drop a substitution that nothing uses.";
    M "m" "m" Principal("m") ["t[x←(λy.O⟨z⟩) w]" => "O⟨t{x←z}⟩{y←w}"]
        "β: merge the body with the rest, renaming in both.";
    E "e" "e" Principal("e") ["O⟨t[x←y z]⟩[y←λw.u]" => "O⟨t[x←(λw.u) z]⟩[y←λw.u]"]
        "Replace an applied variable by a copy of its abstraction.";
    Axm1 "axm1" "axm₁" Principal("axm₁") ["[v→m]C⟨m⟩" => "C⟨v⟩"]
        "Move a linear value to its one occurrence.";
    Axm2 "axm2" "axm₂" Principal("axm₂") ["[n→m]C⟨[m▷v,x]t⟩" => "C⟨[n▷v,x]t⟩"]
        "Rename the variable of a subtraction.";
    Lolli "lolli" "⊸" Principal("⊸") ["[λy.L⟨v′⟩→m]C⟨[m▷v,x]t⟩" => "C⟨[v→y]L⟨[v′→x]t⟩⟩"]
        "β: an abstraction meets a subtraction.";
    Axe1 "axe1" "axe₁" Principal("axe₁") ["[v→e]C⟨e⟩" => "[v→e]C⟨v⟩"]
        "Copy an exponential value to an occurrence.";
    Axe2 "axe2" "axe₂" Principal("axe₂") ["[f→e]C⟨[e?x]t⟩" => "[f→e]C⟨[f?x]t⟩"]
        "Rename the variable of a dereliction.";
    Bang "bang" "!" Principal("!") ["[!L⟨v⟩→e]C⟨[e?x]t⟩" => "[!L⟨v⟩→e]C⟨L⟨[v→x]t⟩⟩"]
        "Open a copy of a box.";
    W "w" "w" Principal("w") ["[v→e]t" => "t" if "e ∉ fv(t)"]
        "Drop a cut that nothing uses.";
}

const MULTIPLICATIVE: KindSet =
    KindSet::of(&[Rule::M.id(), Rule::Axm1.id(), Rule::Axm2.id(), Rule::Lolli.id()]);
const EXPONENTIAL: KindSet =
    KindSet::of(&[Rule::E.id(), Rule::Axe1.id(), Rule::Axe2.id(), Rule::Bang.id(), Rule::W.id()]);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strategy {
    WeakHead,
    Head,
    Leftmost,
    Maximal,
    Value,
    LinearHead,
    Right,
    Good,
}

impl Strategy {
    pub const ALL: [Strategy; 8] = {
        use Strategy::*;
        [WeakHead, Head, Leftmost, Maximal, Value, LinearHead, Right, Good]
    };

    pub fn spec(self) -> Spec {
        #[rustfmt::skip]
        let (name, title, computes) = match self {
            Strategy::WeakHead => ("weak-head", "weak head", "the weak head normal form"),
            Strategy::Head => ("head", "head", "the head normal form"),
            Strategy::Leftmost => ("leftmost", "leftmost", "the normal form"),
            Strategy::Maximal => ("maximal", "maximal", "the normal form, by a longest path"),
            Strategy::Value => ("value", "call-by-value", "the weak normal form, by value"),
            Strategy::LinearHead => ("linear-head", "linear head", "the head normal form, shared"),
            Strategy::Right => ("right", "right", "the open call-by-value normal form"),
            Strategy::Good => ("good", "good", "the cut-free proof"),
        };
        let machine = self.machine();
        let own: KindSet = self.rules().iter().map(|rule| rule.id()).collect();
        let is_by_value = matches!(self, Strategy::Value | Strategy::Right);
        Spec {
            name: name.into(),
            title: format!("{title} strategy").into(),
            computes: computes.into(),
            strategy: machine
                .map_or(Some(format!("the {title} strategy").into()), |own| own.strategy),
            kinds: kinds(),
            without: own.complement(),
            panes: vec![Pane::term("code")],
            normaliser: if self == Strategy::Good { "good" } else { "leftmost" },
            arguments: if is_by_value { Arguments::ByValue } else { Arguments::ByName },
            groups: match self {
                Strategy::Right | Strategy::Good => {
                    &[("multiplicative", MULTIPLICATIVE), ("exponential", EXPONENTIAL)]
                }
                _ => &[],
            },
            options: if self == Strategy::LinearHead { &["--depth"] } else { &[] },
            is_calculus: true,
            reads_esc: self == Strategy::Good,
            ..Spec::default()
        }
    }

    /// A machine that follows it.
    fn machine(self) -> Option<Spec> {
        Some(match self {
            Strategy::WeakHead => super::kam::spec(),
            Strategy::Leftmost => super::mam::useful_spec(),
            Strategy::Maximal => super::mam::maximal_spec(),
            Strategy::LinearHead => super::iam::spec(),
            Strategy::Right => super::pom::sliced_spec(),
            Strategy::Good => super::esc::sesame_spec(),
            Strategy::Head | Strategy::Value => return None,
        })
    }

    fn rules(self) -> &'static [Rule] {
        use Rule::*;
        match self {
            Strategy::LinearHead => &[DistantBeta, Ls, Gc],
            Strategy::Right => &[M, E],
            Strategy::Good => &[Axm1, Axm2, Lolli, Axe1, Axe2, Bang, W],
            _ => &[Beta],
        }
    }

    fn step(self, code: &Code) -> Option<Step> {
        match self {
            Strategy::WeakHead => beta::weak_head(&code.term),
            Strategy::Head => beta::head(&code.term),
            Strategy::Leftmost => beta::leftmost_outermost(&code.term),
            Strategy::Maximal => beta::maximal(&code.term),
            Strategy::Value => beta::value(&code.term),
            Strategy::LinearHead => linear_head::linear_head(&code.term),
            Strategy::Right => positive::right(&code.term),
            Strategy::Good => esc::good_then_w(code),
        }
    }

    /// Those of its calculus, whether or not it would fire them.
    fn redexes(self, code: &Code) -> Vec<Redex> {
        match self {
            Strategy::LinearHead => linear_head::redexes(&code.term),
            Strategy::Right => positive::redexes(&code.term),
            Strategy::Good => esc::redexes(code),
            _ => beta::redexes(&code.term, self == Strategy::Value),
        }
    }

    fn fire(self, code: &Code, at: NodeId) -> Option<Step> {
        match self {
            Strategy::LinearHead => linear_head::fire(&code.term, at),
            Strategy::Right => positive::fire(&code.term, at),
            Strategy::Good => esc::fire(code, at),
            _ => beta::fire(&code.term, at),
        }
    }

    /// The rule that the rewriter calls `name`.
    fn rule(self, name: &str) -> Rule {
        static KINDS: std::sync::LazyLock<Vec<super::Kind>> = std::sync::LazyLock::new(kinds);
        let is_it = |rule: &&Rule| KINDS[usize::from(rule.id().0)].calculus == Some(name);
        *self.rules().iter().find(is_it).expect("a strategy fires the rules of its calculus")
    }
}
