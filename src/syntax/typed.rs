//! Reading a term that is typed in a command, over the names of a program.

use super::index::number;
use super::lambda::{Hints, Phrase, phrases};
use super::{Input, Names, Native, Notation, Program, Reading, Signature, Span};
use rustc_hash::FxHashSet;

impl Program {
    /// It is read apart from the source, which may be in any notation, and with no prelude, since a
    /// variable may hide any name. So the names of this program and of its `input` stay free in it.
    pub fn read_typed(
        &self,
        text: &str,
        input: &Input,
        is_condition: bool,
        max_nodes: u64,
    ) -> Result<Input, String> {
        let reading = Reading {
            lang: Some(Notation::Lambda),
            names: Some(Names::Words),
            prelude: false,
            ..Reading::default()
        };
        let (own, signature) = (self.signature(), completed(self.signature()));
        let is_defined = |&name: &&str| {
            let is_word = own.find(name).is_some();
            self.definition_of(name).is_some_and(|(at, _)| !is_word || at != Span::default())
        };
        let defined = self.document.last_definitions().into_keys();
        let defined = defined.filter(|name| text.contains(name)).filter(is_defined);
        let variables = input.term().names().iter().map(|name| &**name.text());
        let variables = variables.filter(|name| text.contains(name));
        // The operators gain a constructor, and the program no word.
        let gained = signature.constructors[own.constructors.len()..].iter().map(|own| own.word());
        let outer: FxHashSet<&str> =
            defined.chain(variables).chain(gained.filter(|&word| word != "if")).collect();
        let outer = outer.into_iter().map(str::to_owned).collect();
        let hints = Hints { max_nodes, signature, outer, is_condition, ..Hints::default() };
        // After another list, `[t]` is a list too.
        let read = Program::read_with("term", &format!("[]\n{text}"), reading, &hints)
            .map_err(|error| error.message)?;
        match read.len() {
            2 => Ok(read.input(1)),
            _ => Err("expected one term; `=` defines, and `==` compares".to_owned()),
        }
    }
}

/// With every operation on the data that it has. No machine runs a typed term, so `n == 2` may be
/// asked where `eq` is not declared.
fn completed(signature: &Signature) -> Signature {
    use Native::*;
    let has_any = |natives: &[Native]| natives.iter().any(|&own| signature.has(own));
    let groups: [(&[Native], bool); 3] = [
        (&[Add, Sub, Mul, Div, Mod, Eq, Lt], signature.has_integers),
        (&[If, True, False], signature.has_any_boolean()),
        (&[Case, Cons, Nil], has_any(&[Case, Cons, Nil])),
    ];
    let wanted = groups.into_iter().filter(|group| group.1).flat_map(|group| group.0);
    let symbols = wanted.map(|native| native.symbol());
    let mut all = signature.clone();
    all.constructors.extend(symbols.filter(|symbol| signature.find(symbol.word()).is_none()));
    all
}

/// The names in a text. One with hyphens comes with its parts, which may be operands.
pub(crate) fn names_in(text: &str) -> impl Iterator<Item = &str> {
    let name = |(phrase, span): (Phrase, Span)| match phrase {
        Phrase::Name => Some(span.of(text)),
        other => other.defined().map(|name| name.of(text)),
    };
    phrases(text).into_iter().filter_map(name).flat_map(|name| name.split('-').chain([name]))
}

/// Whether a text has only names: no number, sign or keyword.
pub(crate) fn is_only_names(text: &str) -> bool {
    let is_variable = |name: &str| number(name).is_none() && !matches!(name, "then" | "else");
    phrases(text).iter().all(|(phrase, _)| *phrase == Phrase::Name)
        && names_in(text).all(is_variable)
}
