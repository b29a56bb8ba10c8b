//! The IMELL type of a term, for the `type` view and for `lamstep type`.

use crate::calculus::types::{Conflict, Printer, Typing, free_variables, infer};
use crate::debugger::Debugger;
use crate::engine::Moment;
use crate::syntax::build::Extent;
use crate::syntax::translate::to_esc;
use crate::syntax::{Code, Input, Lang, NodeId, Span, Term, VarId};
use crate::text::{Role, Text, counted, excerpt, grouped};
use std::sync::Arc;

/// The view types a state at every frame, and the input once.
const MAX_STATE: usize = 20_000;
const MAX_INPUT: usize = 50_000;
/// The atoms and connectives of a type in the view.
const SHOWN: usize = 200;

/// A principal typing in words.
pub(crate) struct Judgement {
    pub formula: String,
    /// The free variables and their types.
    pub context: Vec<(String, String)>,
    /// The first bound variables, and how many more there are.
    pub bound: (Vec<(String, String)>, usize),
    /// The atoms that no `!A` may replace.
    pub multiplicative: Vec<String>,
}

/// The ESC term that an input is or is translated to, with its binders named apart.
pub(crate) fn esc_code(input: &Input) -> Arc<Code> {
    match input.lang {
        Lang::Esc => input.variant(input.term().clone()),
        Lang::Lambda => input.translation(to_esc(input.term())),
    }
}

/// Where the constructors of a conflict in `code` stand in the source, and what each asks for.
pub(crate) fn places(input: &Input, code: &Code, conflict: &Conflict) -> [(Span, String); 2] {
    let place = |node: NodeId| {
        let mut upwards = std::iter::successors(Some(node), |&node| code.parent(node));
        let node = upwards.find_map(|node| code.term.origin(node))?;
        // The inside of the prelude stands where its name was used.
        let copies = input.instances_around(node).map(|copy| copy.root);
        let span = [node, Term::ROOT].map(|node| input.span_of(node));
        let span =
            span[0].or_else(|| copies.filter_map(|it| input.span_of(it)).next()).or(span[1])?;
        // In ESC a constructor is a prefix, and the term after it is no part of the fault.
        let scope = input.code[node].scope().filter(|_| input.lang == Lang::Esc);
        let rest = scope.and_then(|(_, t)| input.span_of(t));
        Some(Span { end: rest.map_or(span.end, |rest| rest.start), ..span })
    };
    conflict.places.clone().map(|(node, why)| (place(node).unwrap_or_default(), why))
}

impl Judgement {
    const MAX_BOUND: usize = 100;
    /// What a variable's type gets of the budget at least.
    const LEAST: usize = 24;

    /// The type gets `budget` atoms and connectives, and the variables of each sort share as many.
    pub fn new(term: &Term, typing: &Typing, budget: usize) -> Judgement {
        let mut printer = Printer::new(typing);
        let formula = printer.subterm(Term::ROOT, budget);
        let mut declare = |variables: &[VarId]| -> Vec<(String, String)> {
            let share = (budget / variables.len().max(1)).max(Judgement::LEAST);
            let entry = |&x: &VarId| (term.name(x).to_string(), printer.variable(x, share));
            variables.iter().map(entry).collect()
        };
        let context = declare(&free_variables(term));
        let mut binders = term.ids().filter_map(|id| term[id].binder());
        let first: Vec<VarId> = binders.by_ref().take(Judgement::MAX_BOUND).collect();
        let bound = (declare(&first), binders.count());
        Judgement { formula, context, bound, multiplicative: printer.multiplicative }
    }

    pub fn lines(&self) -> Vec<Text> {
        let line = |label: &str, text: &str| {
            Text::new(format!("{label:<7}"), Role::Label).and(text, Role::Plain)
        };
        let mut lines = vec![line("type", &self.formula)];
        for (label, variables) in [("free", &self.context), ("bound", &self.bound.0)] {
            let entry = |(x, formula): &(String, String)| line(label, &format!("{x} : {formula}"));
            lines.extend(variables.iter().map(entry));
        }
        if self.bound.1 > 0 {
            lines.push(line("bound", &format!("and {}", counted(self.bound.1 as u64, "other"))));
        }
        if !self.multiplicative.is_empty() {
            let atoms = self.multiplicative.join(", ");
            lines.push(line("where", &format!("no !-formula may replace {atoms}")));
        }
        lines
    }
}

impl Debugger {
    pub(super) fn type_lines(&self, moment: &Moment) -> Vec<Text> {
        let note = |text: &str| Text::new(text, Role::Note);
        let of_input = || self.loaded.type_lines();
        if !moment.spec.reads_esc {
            return [vec![note("Of the input's translation into ESC:")], of_input()].concat();
        }
        let term = moment.machine.read_back(Extent::Whole(MAX_STATE), false);
        let (heading, lines) = match term.as_ref().map(|term| (term, infer(term))) {
            Some((term, Ok(typing))) => {
                ("Of this state's term:", Judgement::new(term, &typing, SHOWN).lines())
            }
            Some(_) => ("This state's term has no type. Of the input:", of_input()),
            None => ("This state's term is too large to type here. Of the input:", of_input()),
        };
        [vec![note(heading)], lines].concat()
    }
}

pub(in crate::debugger) fn input_lines(input: &Input) -> Vec<Text> {
    if input.term().has_declared() {
        let why = "There is none: IMELL types only pure λ-terms, and this term has integers or \
            constructors of the machine's `syntax:`.";
        return vec![Text::plain(why)];
    }
    if input.term().size() > MAX_INPUT {
        let most = grouped(MAX_INPUT);
        return vec![Text::plain(format!("It has over {most} nodes; `lamstep type` takes it."))];
    }
    let code = esc_code(input);
    let conflict = match infer(&code.term) {
        Ok(typing) => return Judgement::new(&code.term, &typing, SHOWN).lines(),
        Err(conflict) => conflict,
    };
    let line = |(span, why): (Span, String)| {
        Text::new(format!("{}  ", input.locate(span)), Role::Label)
            .and(excerpt(span.of(&input.text)), Role::Focus)
            .and(format!("  {why}"), Role::Plain)
    };
    let summary = Text::new(format!("no type: {}", conflict.summary), Role::Error);
    [summary].into_iter().chain(places(input, &code, &conflict).map(line)).collect()
}
