//! What can be told of a pattern or a value before any run: whether it is a term, and which of its
//! parts must be.

use crate::machine::file::table::*;
use crate::syntax::{Parameter, Symbol};

/// What the outermost part of a pattern or a value is, as far as the two are alike.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::machine::file) enum Form {
    /// `_`
    Any,
    Meta(MetaId),
    Int(i64),
    AnyInt,
    Build(Head),
    /// A split is `Fill`.
    Compute(Operation),
}

pub(in crate::machine::file) trait Formed: Nested {
    fn form(&self) -> Form;
}

/// What a part of something stands as.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::machine::file) enum Position {
    Term,
    Binder,
    Other,
}

impl Formed for PatternKind {
    fn form(&self) -> Form {
        match *self {
            PatternKind::Any => Form::Any,
            PatternKind::Meta(meta) => Form::Meta(meta),
            PatternKind::Int(n) => Form::Int(n),
            PatternKind::AnyInt => Form::AnyInt,
            PatternKind::Build(head, _) => Form::Build(head),
            PatternKind::Split(_) => Form::Compute(Operation::Fill),
            PatternKind::Join(_) => Form::Compute(Operation::Join),
        }
    }
}

impl Formed for ValueKind {
    fn form(&self) -> Form {
        match *self {
            ValueKind::Meta(meta) => Form::Meta(meta),
            ValueKind::Int(n) => Form::Int(n),
            ValueKind::Build(head, _) => Form::Build(head),
            ValueKind::Compute(operation, _) => Form::Compute(operation),
        }
    }
}

impl Table {
    /// Whether it is a term, if that is the same in every run.
    pub fn is_term<K: Formed>(&self, part: &Spanned<K>) -> Option<bool> {
        use {Head::*, Operation::*};
        match part.kind.form() {
            Form::Meta(meta) if self.meta(meta).is_variable => Some(true),
            Form::Meta(meta) => match self.sort_of(meta)? {
                Sort::Values => None,
                Sort::Constructors(_) => Some(false),
                Sort::Contexts => Some(true),
            },
            Form::Int(_)
            | Form::AnyInt
            | Form::Compute(Add | Subtract | Multiply | Divide | Remainder) => {
                Some(self.header.signature.has_integers)
            }
            Form::Build(Abs | App | Declared(_) | Chosen | Substitution | Hole)
            | Form::Compute(Substitute | Copy | Fill) => Some(true),
            Form::Build(Nil | Cons | Binding | EmptyMap | Constructor(_) | Operator(_))
            | Form::Compute(Join) => Some(false),
            Form::Any | Form::Compute(Lookup | Update | Call(_)) => None,
        }
    }

    /// Each of its parts, with what that stands as.
    pub fn positions<'a, K: Formed>(
        &self,
        whole: &'a Spanned<K>,
    ) -> impl Iterator<Item = (Position, &'a Spanned<K>)> + use<'a, K> {
        use Position::{Binder, Other, Term};
        let parts = whole.kind.parts();
        let positions = match whole.kind.form() {
            Form::Build(Head::Abs) => vec![Binder, Term],
            Form::Build(Head::App) => vec![Term, Term],
            Form::Build(Head::Substitution) => vec![Term, Binder, Term],
            Form::Compute(Operation::Fill) => vec![Other, Term],
            Form::Compute(Operation::Substitute) => vec![Term, Other, Term],
            Form::Build(Head::Declared(symbol)) => of_arguments(symbol),
            Form::Build(Head::Chosen) => {
                [vec![Other], self.chosen_like(&parts[0]).map(of_arguments).unwrap_or_default()]
                    .concat()
            }
            _ => Vec::new(),
        };
        positions.into_iter().chain(std::iter::repeat(Other)).zip(parts)
    }

    /// Those of its parts that are terms wherever it matches or is built.
    pub fn term_parts<'a, K: Formed>(&self, whole: &'a Spanned<K>) -> Vec<&'a Spanned<K>> {
        let positions = self.positions(whole);
        positions.filter(|(position, _)| *position != Position::Other).map(|own| own.1).collect()
    }

    /// A constructor that takes the arguments that the o of `o(t,u)` does.
    pub fn chosen_like<K: Formed>(&self, o: &Spanned<K>) -> Option<Symbol> {
        let Form::Meta(meta) = o.kind.form() else { return None };
        match self.sort_of(meta)? {
            Sort::Constructors(symbols) => symbols.first().copied(),
            Sort::Values | Sort::Contexts => None,
        }
    }

    /// The patterns of the rules, of their conditions and of the grammars.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        let alternatives = self.grammars.iter().flat_map(|grammar| &grammar.alternatives);
        self.all().flat_map(Rule::patterns).chain(alternatives.map(|own| &own.pattern))
    }
}

impl Rule {
    /// Its left side, and the patterns of its conditions.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.left.iter().chain(self.conditions.iter().filter_map(|own| match &own.test {
            Test::Matches(_, pattern) => Some(pattern),
            Test::Relates(..) | Test::Fresh(_) => None,
        }))
    }

    /// Its right side, and the values of its conditions.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.right.iter().chain(self.conditions.iter().flat_map(|own| match &own.test {
            Test::Matches(value, _) => vec![value],
            Test::Relates(a, _, b) => vec![a, b],
            Test::Fresh(_) => Vec::new(),
        }))
    }
}

fn of_arguments(symbol: Symbol) -> Vec<Position> {
    let of_one = |&parameter: &Parameter| {
        let body = if parameter == Parameter::Any { Position::Other } else { Position::Term };
        std::iter::repeat_n(Position::Binder, width(parameter) - 1).chain([body])
    };
    symbol.parameters().iter().flat_map(of_one).collect()
}

/// How many parts an argument is: its binders and its body.
pub(in crate::machine::file) fn width(parameter: Parameter) -> usize {
    match parameter {
        Parameter::Term { binders } => 1 + usize::from(binders),
        Parameter::Any => 1,
    }
}
