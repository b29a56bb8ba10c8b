//! The parts of a breakpoint's condition that are about the program's variables, as in `n == 1`.
//!
//! A name means the binder that the source has in scope at the breakpoint's place.

use super::Loaded;
use super::expression::{Expression, global, term_of};
use super::views::calls::parameters;
use crate::calculus::need::NoValue;
use crate::engine::Places;
use crate::engine::condition::Predicate;
use crate::machine::{Content, Machine, Value, Wanted};
use crate::syntax::{Definer, Input, Instance, NodeId, Term, names_in};
use crate::text::excerpt;
use std::rc::Rc;
use std::sync::Arc;

/// A place has a copy for each use of its definition. They have the same scope, so a few tell.
const MAX_COPIES: usize = 200;

enum Binding {
    /// The parameter of the call that is being entered, from 0.
    Parameter(usize),
    Around(NodeId),
}

struct Test {
    expression: Expression,
    /// For each of its names, what that means where no variable hides it.
    globals: Vec<Option<Term>>,
    input: Arc<Input>,
    places: Places,
}

/// `None` if `text` names no variable of the input.
pub(super) fn read(
    text: &str,
    places: Option<&Places>,
    loaded: &Loaded,
) -> Option<Result<Predicate, String>> {
    let bound = || loaded.input.term().names().iter().filter(|name| name.binder().is_some());
    let word = names_in(text).find(|&word| bound().any(|name| **name.text() == *word))?;
    Some(match places {
        Some(places) => Test::new(text, places, loaded)
            .map(|test| Rc::new(move |machine: &dyn Machine| test.ask(machine)) as Predicate),
        None => Err(format!(
            "`{}` is no metric, and a variable needs a place: `break call NAME if …` or `break at LINE if …`",
            excerpt(word)
        )),
    })
}

/// Whether a variable of this name is in scope at `places`.
pub(super) fn is_in_scope(name: &str, places: &Places, input: &Input) -> bool {
    let nodes = input.term().ids().filter(|node| places.nodes[node.index()]);
    nodes.take(MAX_COPIES).any(|node| binding(name, node, places.on_entry, input).is_some())
}

fn binding(name: &str, place: NodeId, on_entry: bool, input: &Input) -> Option<Binding> {
    let term = input.term();
    let is_named =
        |&node: &NodeId| term[node].binder().is_some_and(|x| **term.name(x).text() == *name);
    let own = parameters(input, place).take_while(|_| on_entry).enumerate();
    if let Some((index, _)) = own.filter(|(_, binder)| is_named(binder)).last() {
        return Some(Binding::Parameter(index));
    }
    // A definition is copied to where it is used, but sees none of the variables there.
    let is_home = |copy: &&Instance| copy.kind != Definer::Let && (on_entry || copy.root != place);
    let home = input.instances_around(place).find(is_home);
    let around = input.code.binders_around(place).map(|(_, binder)| binder);
    let mut seen = around
        .take_while(|&binder| home.is_none_or(|copy| input.code.contains(copy.entry, binder)));
    seen.find(is_named).map(Binding::Around)
}

impl Test {
    fn new(text: &str, places: &Places, loaded: &Loaded) -> Result<Test, String> {
        let Loaded { program, input, .. } = loaded;
        let expression = Expression::read(text, program, input, true)?;
        let meaning = |name: &Arc<str>| match is_in_scope(name, places, input) {
            true => Ok(global(name, program, input).and_then(Result::ok)),
            false => global(name, program, input)
                .unwrap_or_else(|| {
                    Err(format!("no variable `{}` is in scope there", excerpt(name)))
                })
                .map(Some),
        };
        let globals = expression.names.iter().map(meaning).collect::<Result<_, String>>()?;
        Ok(Test { expression, globals, input: input.clone(), places: places.clone() })
    }

    fn ask(&self, machine: &dyn Machine) -> Result<bool, String> {
        let Places { nodes, on_entry } = &self.places;
        let place = if *on_entry { machine.enters(nodes) } else { machine.focus() };
        let place = place.ok_or("the machine is not at its place")?;
        let meaning = |(name, global): (&Arc<str>, &Option<Term>)| {
            let said = |why: &str| format!("`{}` {why}", excerpt(name));
            let content = match binding(name, place, *on_entry, &self.input) {
                None => return global.clone().ok_or_else(|| said("is not in scope here")),
                Some(Binding::Parameter(index)) => {
                    let argument = machine.arguments(index + 1).into_iter().nth(index);
                    argument.ok_or_else(|| said("has no argument in this call"))?
                }
                Some(Binding::Around(binder)) => machine
                    .variable(Wanted::InScope(&|own| own == binder))
                    .map_or(Content::Unknown, |variable| variable.content),
            };
            term_of(name, content)?.ok_or_else(|| said("stands for nothing"))
        };
        let names = self.expression.names.iter().zip(&self.globals);
        let meanings = names.map(meaning).collect::<Result<Vec<Term>, String>>()?;
        let normal = self.expression.value(&meanings, Value::BRIEF)?.map_err(|why| match why {
            NoValue::OutOfReach => "its value takes too long to find".to_owned(),
            why => why.to_string(),
        })?;
        normal.boolean().ok_or_else(|| "it is neither true nor false".to_owned())
    }
}
