//! A term that the user has typed, over the program's variables and definitions.

use crate::machine::Value;
use crate::syntax::build::{self, Part, Var};
use crate::syntax::{
    Definer, Input, Lang, Name, Names, NodeId, Notation, Program, Reading, Shape, Term, VarId,
};
use crate::text::{excerpt, grouped};
use std::sync::Arc;

/// Of the typed term, and of each definition that it names.
const MAX_NODES: u64 = 100_000;

pub(super) struct Expression {
    term: Term,
    /// The names that it does not bind, each once.
    pub names: Vec<Arc<str>>,
    /// For each node, which of `names` stands there.
    uses: Vec<Option<usize>>,
}

impl Expression {
    /// It is read apart from the source, which may be in any notation, and with no prelude, since a
    /// variable may hide any name.
    pub fn read(text: &str, program: &Program, input: &Input) -> Result<Expression, String> {
        if program.lang == Lang::Esc {
            return Err(
                "an ESC term has only its variables to print, and no terms over them".into()
            );
        }
        let first = Expression::parse(text, program)?;
        // `n-1` is one name only if the source has it.
        let is_known = |name: &str| {
            program.definition_of(name).is_some()
                || input.term().names().iter().any(|own| **own.text() == *name)
        };
        let joined = first.names.iter().filter(|name| name.contains('-') && !is_known(name));
        let spaced = joined.fold(text.to_owned(), |text: String, name: &Arc<str>| {
            text.replace(&**name, &name.replace('-', " - "))
        });
        if spaced == text { Ok(first) } else { Expression::parse(&spaced, program) }
    }

    fn parse(text: &str, program: &Program) -> Result<Expression, String> {
        let reading = Reading {
            lang: Some(Notation::Lambda),
            names: Some(Names::Words),
            prelude: false,
            ..Reading::default()
        };
        // After another list, `[t]` is a list too.
        let read = Program::read("term", &format!("[]\n{text}"), reading, MAX_NODES)
            .map_err(|error| error.message)?;
        if read.len() != 2 {
            return Err("expected one term; `=` defines, and `==` compares".to_owned());
        }
        let input = read.input(1);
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
        Ok(Expression { term, names, uses })
    }

    /// The term with one of `meanings` in place of each of its names.
    pub fn value(&self, meanings: &[Term]) -> Result<Value, String> {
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
        Ok(Value { written: None, whole: Some(whole) })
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

pub(super) fn free_variable(name: &str) -> Term {
    build::whole(&[Name::new(name)], (), |()| Shape::Var(VarId(0).into()).into())
}
