//! A term that the user has typed, over the program's variables and definitions.

use crate::calculus::need::{Booleans, NoValue};
use crate::machine::{Content, Value};
use crate::syntax::build::{self, Part, Var};
use crate::syntax::{Definer, Input, Instance, Lang, Name, NodeId, Program, Shape, Term, VarId};
use crate::text::{excerpt, grouped};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Of the typed term, and of each definition that it names.
const MAX_NODES: u64 = 100_000;

pub(super) struct Expression {
    term: Term,
    /// The names that it does not bind, each once.
    pub names: Vec<Arc<str>>,
    /// For each node, which of `names` stands there.
    uses: Vec<Option<usize>>,
    booleans: Booleans,
}

impl Expression {
    pub fn read(
        text: &str,
        program: &Program,
        source: &Input,
        is_condition: bool,
    ) -> Result<Expression, String> {
        if program.lang == Lang::Esc {
            return Err(
                "an ESC term has only its variables to print, and no terms over them".into()
            );
        }
        let input = program.read_typed(text, source, is_condition, MAX_NODES)?;
        let term = input.term().clone();
        let free = term.ids().filter_map(|node| {
            let x = term[node].occurrence().filter(|&x| input.code.binder(x).is_none())?;
            Some((node, term.name(x).text()))
        });
        let numerals = input.instances().iter().filter(|copy| copy.kind == Definer::Numeral);
        let redefined = numerals.filter(|copy| program.definition_of(&copy.name).is_some());
        let (mut names, mut uses) = (Vec::<Arc<str>>::new(), vec![None; term.size()]);
        for (node, name) in free.chain(redefined.map(|copy| (copy.root, &copy.name))) {
            let known = names.iter().position(|known| known == name);
            uses[node.index()] = Some(known.unwrap_or(names.len()));
            names.extend(known.is_none().then(|| name.clone()));
        }
        let has_own = program.signature().has_any_boolean();
        let booleans = if has_own { Booleans::Native } else { Booleans::Church };
        Ok(Expression { term, names, uses, booleans })
    }

    /// What it comes to in `effort` moves, with one of `meanings` in place of each of its names.
    pub fn value(&self, meanings: &[Term], effort: u64) -> Result<Result<Term, NoValue>, String> {
        let terms: Vec<&Term> = meanings.iter().chain([&self.term]).collect();
        let (mut names, mut offsets) = (Vec::<Name>::new(), Vec::<u32>::new());
        for term in &terms {
            offsets.push(names.len() as u32);
            names.extend_from_slice(term.names());
        }
        let (own, extent) = (meanings.len(), build::Extent::Whole(4 * MAX_NODES as usize));
        let whole = build::grow(&names, (own, Term::ROOT), extent, |at: (usize, NodeId)| {
            let used = (at.0 == own).then(|| self.uses[at.1.index()]).flatten();
            let (which, node) = used.map_or(at, |name| (name, Term::ROOT));
            let shape = terms[which][node].map_vars(|x, _| Var::from(VarId(x.0 + offsets[which])));
            Part::from(shape.map(|_, child| (which, child)))
        });
        let whole = whole.ok_or("the term is too large, with its names written out")?;
        Ok(Value::of(whole).evaluate(effort, self.booleans))
    }
}

/// What a name means where no variable hides it: a definition, or else a free variable of the input.
pub(super) fn global(name: &str, program: &Program, input: &Input) -> Option<Result<Term, String>> {
    if program.definition_of(name).is_some() {
        let large = || format!("`{}` has over {} nodes", excerpt(name), grouped(MAX_NODES));
        return Some(program.meaning_of(name, MAX_NODES).ok_or_else(large));
    }
    let is_free = |own: &Name| own.binder().is_none() && **own.text() == *name;
    input.term().names().iter().any(is_free).then(|| Ok(free_variable(name)))
}

/// Whether each variable called `name` stands for the current definition of that name, inside it.
pub(super) fn is_own_recursion(name: &str, input: &Input) -> bool {
    let is_own = |copy: &&Instance| {
        copy.kind == Definer::Own
            && copy.is_current
            && copy.entry != copy.root
            && *copy.name == *name
    };
    let copies = input.instances().iter().filter(is_own);
    let binders: FxHashSet<Option<NodeId>> =
        copies.map(|own| input.code.parent(own.entry)).collect();
    let mut variables = input.term().names().iter().filter(|own| **own.text() == *name);
    !binders.is_empty() && variables.all(|variable| binders.contains(&variable.binder()))
}

/// The term that the variable `name` stands for, unless it stands for nothing.
pub(super) fn term_of(name: &str, content: Content) -> Result<Option<Term>, String> {
    let said = |why: &str| format!("`{}` {why}", excerpt(name));
    match content {
        Content::Term(value) => value.whole.map(Some).ok_or_else(|| said("is too large")),
        Content::Nothing => Ok(None),
        Content::Stored(_) | Content::Unknown | Content::Fault(_) => {
            Err(said("stands for no term that lamstep can tell from this state"))
        }
    }
}

pub(super) fn free_variable(name: &str) -> Term {
    build::whole(&[Name::new(name)], (), |()| Shape::Var(VarId(0).into()).into())
}
