//! What to know before trusting a run: that it will diverge, or that its answer is no normal form.

use crate::machine::{End, Machine, Spec};
use crate::syntax::{Arguments, Construct, Input, Native, NodeId, Shape, Term, VarId, sharing};
use crate::text::excerpt;

/// What keeps an answer from being the normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Leftover {
    Redex,
    Cut,
    Hole,
}

impl Leftover {
    /// `answer` is the machine's, shared or unfolded, if it has been built.
    pub fn of(machine: &dyn Machine, answer: Option<&Term>) -> Option<Leftover> {
        machine.end().filter(|&end| end == End::Final)?;
        let Some(term) = answer else {
            return machine.outcome()?.has_hole().then_some(Leftover::Hole);
        };
        if term.ids().any(|node| matches!(term[node], Shape::Cut(..))) {
            return Some(Leftover::Cut);
        }
        // The machines that normalise have no declared terms.
        (!term.has_declared() && sharing::has_redex(term)).then_some(Leftover::Redex)
    }

    /// What is left in the machine's answer, which is built only up to `limit` nodes.
    pub fn within(machine: &dyn Machine, limit: usize) -> Option<Leftover> {
        machine.end().and_then(|_| Leftover::of(machine, machine.answer(limit).as_ref()))
    }

    /// `choose` is what chooses a machine where this is said: a command or a flag.
    pub fn advice(self, spec: &Spec, choose: &str) -> String {
        let left = match self {
            Leftover::Redex => "a redex",
            Leftover::Cut => "a cut",
            Leftover::Hole => "a □",
        };
        format!(
            "Not the normal form ({left} is left); for that, use `{choose} {}`.",
            spec.normaliser
        )
    }
}

/// Why this machine cannot run the `Y` in this input, if that is so.
pub(crate) fn divergence(spec: &Spec, input: &Input) -> Option<&'static str> {
    const ADVICE: &str = "Y diverges once called: by value, f (x x) unfolds x x for ever. Write a \
        definition that uses its own name: in reading 3 it goes through Z, with its `if` delayed.";
    let term = input.term();
    (spec.arguments == Arguments::ByValue && term.ids().any(|node| is_y(term, node)))
        .then_some(ADVICE)
}

/// What may have kept a run by value from ending: a recursive definition that delays nothing.
pub(crate) fn undelayed_recursion(spec: &Spec, input: &Input) -> Option<String> {
    let is_encoded = spec.arguments == Arguments::ByValue && !spec.signature.has(Native::If);
    if !is_encoded || divergence(spec, input).is_some() {
        return None;
    }
    let code = &input.code;
    let delays: Vec<NodeId> =
        input.term().ids().filter(|&node| code.construct(node) == Some(Construct::Delay)).collect();
    let copy = input.instances().iter().find(|copy| {
        let next = delays.get(delays.partition_point(|&delay| delay < copy.root));
        copy.is_users()
            && copy.entry != copy.root
            && next.is_none_or(|&delay| !code.contains(copy.root, delay))
    })?;
    Some(format!(
        "`{}` is recursive, and by value `c t u` evaluates both t and u; `if c then t else u` evaluates one",
        excerpt(&copy.name)
    ))
}

/// `λf.(λx.f (x x)) (λx.f (x x))`, whatever its names, and whether or not the prelude gave it.
fn is_y(term: &Term, node: NodeId) -> bool {
    let is_half = |f: VarId, half: NodeId| {
        matches!(term[half], Shape::Abs(x, body)
            if matches!(term[body], Shape::App(head, twice) if term[head] == Shape::Var(f)
                && matches!(term[twice], Shape::App(t, u)
                    if term[t] == Shape::Var(x) && term[u] == Shape::Var(x))))
    };
    matches!(term[node], Shape::Abs(f, body)
        if matches!(term[body], Shape::App(t, u) if is_half(f, t) && is_half(f, u)))
}
