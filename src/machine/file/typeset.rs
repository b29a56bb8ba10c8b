//! The parts of a table as a paper prints them, however the file spells them. Each name, word and
//! operator is marked as one, for an export to set.
//!
//! The recursion here is over one entry, whose size is bounded.

use super::reader::sorts::{Form, Formed, Position};
use super::table::*;
use crate::text::{self, Role, Symbol, Text};

/// From loose to tight.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    List,
    Abstraction,
    Sum,
    Product,
    Application,
    Atom,
}

pub(super) fn name(name: &str) -> Text {
    Text::name(name, Role::Plain)
}

/// A constructor, or a word of the language of rules.
pub(super) fn word(word: &str) -> Text {
    Text::plain(word).marked(text::Sort::Symbol(Symbol::Word))
}

/// With a space on each side.
fn operator(sign: &str) -> Text {
    enclosed(" ", tight(sign), " ")
}

fn tight(sign: &str) -> Text {
    Text::plain(sign).marked(text::Sort::Symbol(Symbol::Operator))
}

pub(super) fn joined(parts: impl IntoIterator<Item = Text>, separator: &Text) -> Text {
    parts.into_iter().reduce(|all, next| all.then(separator.clone()).then(next)).unwrap_or_default()
}

fn enclosed(opening: &str, inside: Text, closing: &str) -> Text {
    Text::plain(opening).then(inside).and(closing, Role::Plain)
}

pub(super) fn applied(head: Text, arguments: Vec<Text>) -> Text {
    match arguments.is_empty() {
        true => head,
        false => head.then(enclosed("(", joined(arguments, &Text::plain(", ")), ")")),
    }
}

impl Table {
    pub fn typeset<K: Formed>(&self, part: &Spanned<K>) -> Text {
        self.with_level(part).0
    }

    pub fn typeset_condition(&self, condition: &Condition) -> Text {
        let (equal, member) = if condition.is_negated { ("≠", "∉") } else { ("=", "∈") };
        let (a, relation, b) = match &condition.test {
            Test::Fresh(meta) => {
                return name(&self.meta(*meta).name).and(" ", Role::Plain).then(word("fresh"));
            }
            Test::Matches(value, pattern) => (value, Relation::Equal, self.typeset(pattern)),
            Test::Relates(a, relation, b) => (a, *relation, self.typeset(b)),
        };
        let (sign, b) = match relation {
            Relation::Equal => (equal, b),
            Relation::FreeIn => (member, applied(word("fv"), vec![b])),
            Relation::KeyOf => (member, applied(word("dom"), vec![b])),
            Relation::Order(Order::Less) => ("<", b),
            Relation::Order(Order::AtMost) => ("≤", b),
            Relation::Order(Order::Greater) => (">", b),
            Relation::Order(Order::AtLeast) => ("≥", b),
        };
        self.typeset(a).then(operator(sign)).then(b)
    }

    /// In parentheses if it is looser than `level`.
    fn at_level<K: Formed>(&self, part: &Spanned<K>, level: Level) -> Text {
        let (text, own) = self.with_level(part);
        if own < level { enclosed("(", text, ")") } else { text }
    }

    fn with_level<K: Formed>(&self, whole: &Spanned<K>) -> (Text, Level) {
        use {Head::*, Level::*, Operation::*};
        let parts = whole.kind.parts();
        let at = |index: usize, level: Level| self.at_level(&parts[index], level);
        let all = || parts.iter().map(|part| self.typeset(part)).collect::<Vec<Text>>();
        let gets = |first: usize| at(first, List).and("←", Role::Plain).then(at(first + 1, List));
        let infix = |left: Level, sign: Text, right: Level, own: Level| {
            (at(0, left).then(sign).then(at(1, right)), own)
        };
        let atom = match whole.kind.form() {
            Form::Build(Abs) => {
                let is_nested = parts[1].kind.form() == Form::Build(Abs);
                let body = at(1, if is_nested { Abstraction } else { Application });
                return (enclosed("λ", at(0, Atom), ".").then(body), Abstraction);
            }
            Form::Build(App) => return infix(Application, Text::plain(" "), Atom, Application),
            Form::Build(Cons) => return infix(Atom, tight("::"), List, List),
            Form::Compute(Join) => return infix(Atom, operator("++"), List, List),
            Form::Compute(Add) => return infix(Sum, operator("+"), Product, Sum),
            Form::Compute(Subtract) => return infix(Sum, operator("-"), Product, Sum),
            Form::Compute(Multiply) => return infix(Product, operator("*"), Application, Product),
            Form::Compute(Divide) => return infix(Product, operator("/"), Application, Product),
            Form::Compute(Remainder) => return infix(Product, operator("%"), Application, Product),
            Form::Any => Text::plain("_"),
            Form::Meta(meta) => name(&self.meta(meta).name),
            Form::Int(n) if n < 0 => return (Text::plain(n.to_string()), Abstraction),
            Form::Int(n) => Text::plain(n.to_string()),
            Form::AnyInt => word("int"),
            Form::Build(Nil) => Text::plain("ε"),
            Form::Build(EmptyMap) => Text::plain("∅"),
            Form::Build(Hole) => Text::plain("□"),
            Form::Build(Binding) => enclosed("[", gets(0), "]"),
            Form::Build(Head::Constructor(id)) => {
                applied(word(&self.constructors[id.0].word), all())
            }
            Form::Build(Operator(symbol)) => word(symbol.word()),
            Form::Build(Declared(symbol)) => applied(word(symbol.word()), self.arguments(whole, 0)),
            Form::Build(Chosen) => applied(at(0, Atom), self.arguments(whole, 1)),
            Form::Build(Substitution) | Form::Compute(Update) => {
                at(0, Atom).then(enclosed("[", gets(1), "]"))
            }
            Form::Compute(Substitute) => at(0, Atom).then(enclosed("{", gets(1), "}")),
            Form::Compute(Fill) => at(0, Atom).then(enclosed("⟨", at(1, List), "⟩")),
            Form::Compute(Lookup) => applied(at(0, Atom), vec![at(1, List)]),
            Form::Compute(Copy) => applied(word("copy"), all()),
            Form::Compute(Call(id)) => applied(name(&self.functions[id.0][0].name), all()),
        };
        (atom, Atom)
    }

    /// The arguments of a declared constructor, each under its binders. They start at part `first`.
    fn arguments<K: Formed>(&self, whole: &Spanned<K>, first: usize) -> Vec<Text> {
        let (mut arguments, mut binders) = (Vec::new(), Vec::new());
        for (position, part) in self.positions(whole).skip(first) {
            if position == Position::Binder {
                binders.push(self.typeset(part));
                continue;
            }
            let dot = if binders.is_empty() { "" } else { "." };
            let bound = joined(binders.drain(..), &Text::plain(" ")).and(dot, Role::Plain);
            arguments.push(bound.then(self.typeset(part)));
        }
        arguments
    }
}
