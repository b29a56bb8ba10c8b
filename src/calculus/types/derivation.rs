//! The sequent derivation that a typed term stands for, with its weakenings and contractions.

use super::{Printer, Typing, free_variables};
use crate::syntax::build::{self, Part, Var};
use crate::syntax::{Code, NodeId, Shape, Term, declared_shape, drawn_shape};

/// A sequent, and the rule that concludes it.
pub(crate) struct Inference {
    pub rule: &'static str,
    /// Each variable with its type.
    pub context: Vec<(String, String)>,
    pub term: Term,
    pub formula: String,
    /// The inference that this is a premise of.
    pub below: Option<usize>,
}

/// The symbols of each type in a sequent.
const BUDGET: usize = 60;

/// The inferences in preorder, from the conclusion. Each holds its whole subterm, so `code` should
/// be small. A variable is weakened as soon as it is unused, and contracted as late as can be.
pub(crate) fn derive(code: &Code, typing: &Typing) -> Vec<Inference> {
    let (term, mut printer) = (&code.term, Printer::new(typing));
    // The conclusion's atoms get the names that they have without a derivation.
    printer.subterm(Term::ROOT, BUDGET);
    // The variable that each node uses, which a contraction below it renames.
    let mut uses: Vec<Option<Var>> =
        term.ids().map(|id| term[id].occurrence().map(Var::from)).collect();
    let within = |t: NodeId| t.index()..t.index() + code.size(t) as usize;
    let (mut inferences, mut fresh) = (Vec::new(), term.first_fresh());
    let free: Vec<Var> = free_variables(term).into_iter().map(Var::from).collect();
    let mut goals = vec![(Term::ROOT, free, None)];
    while let Some((node, context, below)) = goals.pop() {
        let subterm = build::whole(term.names(), node, |id| -> Part<NodeId> {
            let shape = term.part(id).shape;
            uses[id.index()].map_or(shape, |x| shape.using(x)).into()
        });
        let occurs = |x: Var, t: NodeId| uses[within(t)].contains(&Some(x));
        let part = |t: NodeId, bound: Option<Var>| {
            (t, context.iter().copied().filter(|&x| occurs(x, t)).chain(bound).collect::<Vec<_>>())
        };
        let unused = context.iter().copied().find(|&x| !occurs(x, node));
        let shared = term[node].scope().and_then(|(_, t)| {
            let before = &uses[node.index()..t.index()];
            Some((context.iter().copied().find(|&x| before.contains(&Some(x)) && occurs(x, t))?, t))
        });
        let (rule, premises) = match (unused, shared, term.part(node).shape) {
            (Some(e), ..) => {
                ("w", vec![(node, context.iter().copied().filter(|&x| x != e).collect())])
            }
            (_, Some((e, t)), _) => {
                let copy = Var { fresh, ..e };
                fresh += 1;
                let renamed = uses[within(t)].iter_mut().filter(|x| **x == Some(e));
                renamed.for_each(|x| *x = Some(copy));
                ("c", vec![(node, [&context[..], &[copy]].concat())])
            }
            (.., Shape::Abs(x, t)) => ("⊸r", vec![part(t, Some(x))]),
            (.., Shape::Bang(t)) => ("!r", vec![part(t, None)]),
            (.., Shape::Dereliction(_, x, t)) => ("!l", vec![part(t, Some(x))]),
            (.., Shape::Cut(v, x, t)) => ("cut", vec![part(v, None), part(t, Some(x))]),
            (.., Shape::Subtraction(_, v, x, t)) => ("⊸l", vec![part(v, None), part(t, Some(x))]),
            (.., Shape::Var(x)) if code.var(x.id).multiplicative => ("axm", Vec::new()),
            (.., Shape::Var(_)) => ("axe", Vec::new()),
            (.., Shape::App(..) | Shape::Sub(..) | declared_shape!() | drawn_shape!()) => {
                unreachable!("only an ESC term is typed")
            }
        };
        let here = Some(inferences.len());
        goals.extend(premises.into_iter().rev().map(|(t, context)| (t, context, here)));
        let declare = |x: Var| {
            let name = term.name(x.id).copy(x.fresh).shortened();
            (name.to_string(), printer.variable(x.id, BUDGET))
        };
        let context = context.into_iter().map(declare).collect();
        let formula = printer.subterm(node, BUDGET);
        inferences.push(Inference { rule, context, term: subterm, formula, below });
    }
    inferences
}
