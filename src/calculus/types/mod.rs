//! The IMELL types of ESC terms (Fig. 2 of *IMELL Cut Elimination with Linear Overhead*).
//!
//! A proper term is linear and has only exponentials free in its boxes. What is left of typing is
//! one equation between formulas for each cut, subtraction and dereliction.

mod derivation;
mod print;
#[cfg(test)]
mod tests;
mod unify;

pub(crate) use derivation::{Inference, derive};
pub(crate) use print::Printer;

use crate::syntax::{NodeId, Shape, Term, VarId, declared_shape, drawn_shape};
use unify::{Formula, FormulaId, Formulas};

/// The principal typing of a term.
pub(crate) struct Typing {
    formulas: Formulas,
    nodes: Vec<FormulaId>,
    variables: Vec<FormulaId>,
}

/// Why a term has no type.
pub(crate) struct Conflict {
    pub summary: String,
    /// The two constructors that disagree, and what each asks for.
    pub places: [(NodeId, String); 2],
}

/// What the constructor at a node asks: the type that it is given is the one that it needs.
#[derive(Clone, Copy)]
struct Equation {
    at: NodeId,
    given: FormulaId,
    needed: FormulaId,
}

/// The symbols of a type that a sentence quotes.
const QUOTED: usize = 24;

/// `term` must be a proper ESC term.
pub(crate) fn infer(term: &Term) -> Result<Typing, Conflict> {
    let (mut typing, equations) = Typing::unsolved(term);
    if let Err([a, b]) = typing.solve(&equations) {
        let mut places = [a, b].map(|formula| typing.demand(term, formula));
        places.sort_by_key(|place| place.0);
        let summary = "one formula would have to be both exponential and multiplicative".to_owned();
        return Err(Conflict { summary, places });
    }
    match typing.formulas.cycle() {
        None => Ok(typing),
        Some(_) => Err(typing.circularity(term, &equations)),
    }
}

impl Typing {
    fn unsolved(term: &Term) -> (Typing, Vec<Equation>) {
        let mut formulas = Formulas::default();
        // A variable's kind is asked for by its binder, or else by its first occurrence.
        let mut homes = vec![Term::ROOT; term.names().len()];
        for id in term.ids().rev() {
            let named = term[id].occurrence().into_iter().chain(term[id].binder());
            named.for_each(|x| homes[x.index()] = id);
        }
        let declare = |(x, &home): (u32, &NodeId)| {
            let formula = match term.name(VarId(x)).is_multiplicative() {
                true => Formula::Multiplicative,
                false => Formula::Bang(formulas.add(Formula::Any, home)),
            };
            formulas.add(formula, home)
        };
        let variables: Vec<FormulaId> = (0..).zip(&homes).map(declare).collect();
        let (mut nodes, mut equations) = (vec![FormulaId::default(); term.size()], Vec::new());
        for at in term.ids().rev() {
            let shape = term[at].map_vars(|x, _| variables[x.index()]).map(|_, t| nodes[t.index()]);
            let mut equate = |given: FormulaId, needed: FormulaId, t: FormulaId| {
                equations.push(Equation { at, given, needed });
                t
            };
            nodes[at.index()] = match shape {
                Shape::Var(x) => x,
                Shape::Abs(x, t) => formulas.add(Formula::Lolli(x, t), at),
                Shape::Bang(t) => formulas.add(Formula::Bang(t), at),
                Shape::Cut(v, x, t) => equate(v, x, t),
                Shape::Subtraction(m, v, x, t) => {
                    equate(m, formulas.add(Formula::Lolli(v, x), at), t)
                }
                Shape::Dereliction(e, x, t) => equate(e, formulas.add(Formula::Bang(x), at), t),
                Shape::App(..) | Shape::Sub(..) | declared_shape!() | drawn_shape!() => {
                    unreachable!("only an ESC term is typed")
                }
            };
        }
        equations.reverse();
        (Typing { formulas, nodes, variables }, equations)
    }

    /// Starts afresh. The solution may be circular.
    fn solve(&mut self, equations: &[Equation]) -> Result<(), [FormulaId; 2]> {
        self.formulas.separate();
        equations.iter().try_for_each(|it| self.formulas.unify(it.given, it.needed))
    }

    /// Finds by bisection the first equation that makes a formula contain itself, which spares
    /// every unification its own occurs check.
    fn circularity(mut self, term: &Term, equations: &[Equation]) -> Conflict {
        let mut cycle = |count: usize| {
            self.solve(&equations[..count]).ok();
            self.formulas.cycle()
        };
        let (mut sound, mut circular) = (0, equations.len());
        while sound + 1 < circular {
            let middle = sound.midpoint(circular);
            if cycle(middle).is_some() { circular = middle } else { sound = middle }
        }
        let (on_cycle, Equation { at, given, needed }) =
            (cycle(circular).expect("these equations are circular"), equations[sound]);
        let is_lolli = |id: FormulaId| matches!(self.formulas.written(id), Formula::Lolli(..));
        // A use says more than the kind of a variable does. The kinds were added first.
        let is_kind = |id: FormulaId| Some(&id) <= self.variables.last();
        let other = (self.formulas.members(&on_cycle))
            .min_by_key(|&id| (self.formulas.origin(id) == at, is_kind(id), !is_lolli(id)))
            .unwrap_or(given);
        let is_function = is_lolli(other);
        self.solve(&equations[..sound]).ok();
        let mut printer = Printer::new(&self);
        let [given, needed, part] = [given, needed, other].map(|id| printer.formula(id, QUOTED));
        let name = |x: VarId| term.name(x).shortened();
        let here = match term[at].occurrence() {
            Some(x) => format!("{} has the type {given}, and is used here as {needed}", name(x)),
            None => format!("this value has the type {given}, and is cut as {needed}"),
        };
        let there = self.formulas.origin(other);
        let why = match term[there] {
            Shape::Subtraction(..) if is_function => {
                format!("the function that is applied here has the type {part}")
            }
            Shape::Abs(..) if is_function => {
                format!("this abstraction has the type {part}")
            }
            _ => format!("{}: {part}", self.demand(term, other).1),
        };
        let summary = "a formula would have to contain itself".to_owned();
        Conflict { summary, places: [(at, here), (there, why)] }
    }

    /// The constructor that has asked for a formula's outermost connective, and why.
    fn demand(&self, term: &Term, id: FormulaId) -> (NodeId, String) {
        let at = self.formulas.origin(id);
        let mut named = term[at].occurrence().into_iter().chain(term[at].binder());
        let variable = named.find(|x| self.variables[x.index()] == id);
        let why = match (variable.map(|x| term.name(x).shortened()), term[at]) {
            (Some(m), _) if m.is_multiplicative() => {
                format!("{m} is multiplicative, so its type is no !-formula")
            }
            (Some(e), _) => format!("{e} is exponential, so its type is a !-formula"),
            (_, Shape::Abs(..)) => "the type of this abstraction is a ⊸-formula".to_owned(),
            (_, Shape::Subtraction(..)) => "this subtraction needs a ⊸-formula".to_owned(),
            (_, Shape::Dereliction(..)) => "this dereliction needs a !-formula".to_owned(),
            _ => "the type of this box is a !-formula".to_owned(),
        };
        (at, why)
    }
}

/// The variables that occur free, in the order of their first occurrences.
pub(crate) fn free_variables(term: &Term) -> Vec<VarId> {
    let all = (0..).map(VarId).zip(term.bound());
    all.filter(|(_, is_bound)| !is_bound).map(|(x, _)| x).collect()
}
