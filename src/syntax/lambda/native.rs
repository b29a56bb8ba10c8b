//! Putting a machine's integers and constructors in place of the forms that stand for them.
//!
//! The names are bound already. A constructor's word, like an operator, is a use of a definition:
//! its η-expansion. Where it has arguments, it becomes the constructor itself.

use super::constructors::binder_count;
use super::definitions::Hints;
use super::document::{Document, Meaning};
use crate::syntax::draft::Draft;
use crate::syntax::error::Fault;
use crate::syntax::family::nodes_under;
use crate::syntax::index::is_integer;
use crate::syntax::{
    Construct, Hole, Native, NodeId, Operator, Parameter, Shape, Span, Symbol, VarId,
};
use crate::text::excerpt;
use rustc_hash::FxHashMap;

/// What a use of a built-in definition becomes, with its arguments.
#[derive(Clone, Copy)]
pub(super) enum Inlined {
    Constructor(Symbol),
    /// `p && q` is `if(p, q, false)`, and `p || q` is `if(p, true, q)`.
    Connective(Operator),
}

pub(super) struct Natives<'a> {
    /// By the places of the definitions.
    pub inlined: &'a FxHashMap<usize, Inlined>,
    /// The variable that recursion goes through, if that is by `fix`.
    pub fixpoint: Option<VarId>,
    pub hints: &'a Hints,
}

impl Natives<'_> {
    /// Rewrites the definitions from place `first` on.
    pub fn put(&self, document: &mut Document, first: usize) -> Result<(), Fault> {
        for place in first..document.definitions.len() {
            let root = document.definitions[place].root;
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                self.put_at(document, node, &mut pending)?;
            }
            document.definitions[place].size = nodes_under(&document.draft, root).len() as u64;
        }
        Ok(())
    }

    /// Takes the whole application at `top`, and leaves its subterms in `pending`.
    fn put_at(
        &self,
        document: &mut Document,
        top: NodeId,
        pending: &mut Vec<NodeId>,
    ) -> Result<(), Fault> {
        // The head, and then its application to one argument more each time.
        let (mut applications, mut arguments) = (vec![top], Vec::new());
        let mut head = top;
        while let Shape::App(function, argument) = document.draft.nodes[head.index()] {
            applications.push(function);
            arguments.push(argument);
            head = function;
        }
        applications.reverse();
        arguments.reverse();
        let meaning = document.meaning(head);
        let draft = &mut document.draft;
        let variable = draft.nodes[head.index()].occurrence();
        let is_fixpoint = variable.is_some() && variable == self.fixpoint;
        let inlined = match meaning {
            Some(Meaning::Definition(place)) => self.inlined.get(&place).copied(),
            _ => is_fixpoint.then_some(Inlined::Constructor(Native::Fix.symbol())),
        };
        let (taken, whole) = match (inlined, &arguments[..]) {
            (Some(Inlined::Constructor(symbol)), _)
                if symbol.parameters().contains(&Parameter::Any) =>
            {
                let why = "holds a value of the machine, so no program can write it";
                return Err(Fault(draft.span(head), format!("`{symbol}` {why}")));
            }
            (Some(Inlined::Constructor(symbol)), _)
                if !arguments.is_empty() || symbol.parameters().is_empty() =>
            {
                let taken = arguments.len().min(symbol.parameters().len());
                (taken, Some(applied(draft, symbol, &arguments[..taken])))
            }
            (Some(Inlined::Connective(operator)), &[p, q, ..]) => {
                let is_and = operator == Operator::And;
                let truth = if is_and { Native::False } else { Native::True };
                let truth = applied(draft, truth.symbol(), &[]);
                let operands = if is_and { [p, q, truth] } else { [p, truth, q] };
                draft.constructs.insert(applications[2], Construct::Infix(operator));
                (2, Some(applied(draft, Native::If.symbol(), &operands)))
            }
            _ => (0, self.integer(draft, head, meaning)?),
        };
        if let Some(whole) = whole {
            // The head stays among its definition's uses, where it now counts for nothing. Only a
            // recursion must still be found there.
            if !is_fixpoint {
                draft.nodes[head.index()] = Shape::Hole(Hole::Elided);
            }
            draft.nodes[applications[taken].index()] = draft.nodes[whole.index()];
        }
        pending.extend(arguments[taken..].iter().rev());
        pending.extend(draft.nodes[applications[taken].index()].children().rev());
        Ok(())
    }

    /// The integer that `node` is, if it is a literal and the machine has them.
    fn integer(
        &self,
        draft: &mut Draft,
        node: NodeId,
        meaning: Option<Meaning>,
    ) -> Result<Option<NodeId>, Fault> {
        let Shape::Var(x) = draft.nodes[node.index()] else { return Ok(None) };
        let word: &str = draft.names[x.index()].text();
        // Nothing can bind or define a negative one.
        let is_literal = matches!(meaning, Some(Meaning::Numeral(_)))
            || word.starts_with('-') && is_integer(word);
        if !is_literal || !self.hints.signature.has_integers || self.hints.outer.contains(word) {
            return Ok(None);
        }
        let Ok(n) = word.parse::<i64>() else {
            let message = format!("`{}` does not fit in an integer's 64 bits", excerpt(word));
            return Err(Fault(draft.span(node), message));
        };
        Ok(Some(draft.add(Shape::Integer(n.into()), Span::default())))
    }
}

/// The constructor over the `given` arguments, under a λ for each that is missing.
pub(super) fn applied(draft: &mut Draft, symbol: Symbol, given: &[NodeId]) -> NodeId {
    let parameters = symbol.parameters();
    let missing = variables(draft, ["t", "u", "s"], given.len()..parameters.len());
    let mut arguments = given.to_vec();
    arguments.extend(missing.iter().map(|&x| draft.add(Shape::Var(x), Span::default())));
    for (argument, parameter) in arguments.iter_mut().zip(parameters) {
        *argument = under_binders(draft, *argument, binder_count(parameter));
    }
    let link = |rest: NodeId, first: NodeId| draft.add(Shape::Spine(first, rest), Span::default());
    let spine = arguments.into_iter().rev().reduce(link);
    let shape = spine.map_or(Shape::Constant(symbol), |spine| Shape::Constructor(symbol, spine));
    let constructor = draft.add(shape, Span::default());
    missing.iter().rfold(constructor, |body, &x| draft.add(Shape::Abs(x, body), Span::default()))
}

/// `x y.t` for `λx.λy.t`. An argument with too few λs is applied to the other variables.
fn under_binders(draft: &mut Draft, mut body: NodeId, count: usize) -> NodeId {
    let mut binders: Vec<(VarId, Span)> = Vec::new();
    while binders.len() < count
        && let Shape::Abs(x, t) = draft.nodes[body.index()]
    {
        binders.push((x, draft.span(body)));
        body = t;
    }
    for x in variables(draft, ["x", "y", "z"], binders.len()..count) {
        let argument = draft.add(Shape::Var(x), Span::default());
        body = draft.add(Shape::App(body, argument), Span::default());
        binders.push((x, Span::default()));
    }
    binders.iter().rfold(body, |body, &(x, span)| draft.add(Shape::Binder(x, body), span))
}

fn variables(draft: &mut Draft, names: [&str; 3], places: std::ops::Range<usize>) -> Vec<VarId> {
    places.map(|place| draft.variable(names[place % names.len()])).collect()
}
