//! The definitions that no text gives: the prelude, a machine's constructors, and the operators.

use super::{FileReader, Hints};
use crate::syntax::error::Fault;
use crate::syntax::family::Families;
use crate::syntax::lambda::document::{Definition, Meaning};
use crate::syntax::lambda::encodings::{encoding, has_booleans, native_word};
use crate::syntax::lambda::native::{Inlined, applied};
use crate::syntax::lambda::{needs, phrase};
use crate::syntax::{Native, Operator, Signature, Span, Target, VarId};

impl FileReader {
    /// Each word is its constructor's η-expansion.
    pub(super) fn define_constructors(&mut self, signature: &Signature) {
        for &symbol in &signature.constructors {
            let draft = &mut self.document.draft;
            let (word, root) = (draft.symbol(symbol.word()), applied(draft, symbol, &[]));
            let (name, span) = (draft.twin(word), Span::default());
            let body = Definition { name: None, root, span, size: 0, uses: Vec::new() };
            let place = self.add(name, body);
            self.inlined.insert(place, Inlined::Constructor(symbol));
            self.constructors.insert(word, name);
        }
    }

    pub(super) fn define_operators(&mut self, target: Target<'_>) -> Result<(), Fault> {
        let signature = target.signature;
        for operator in Operator::ALL {
            let body = self.built_in(&encoding(operator, target), None)?;
            let name = self.document.draft.symbol(operator.name());
            let place = self.add(name, body);
            self.document.operators.insert(place, operator);
            self.document.needs.insert(place, needs::of_operator(operator, signature));
            let inlined = match operator {
                // A conditional uses the word `if`. This one is for Church's booleans, by value.
                Operator::If => None,
                Operator::And | Operator::Or => {
                    has_booleans(signature).then_some(Inlined::Connective(operator))
                }
                _ => Native::of(operator)
                    .filter(|&native| signature.has(native))
                    .map(|native| Inlined::Constructor(native.symbol())),
            };
            self.inlined.extend(inlined.map(|inlined| (place, inlined)));
        }
        Ok(())
    }

    /// Defines those of the `count` words of the prelude again that can work on native values.
    pub(super) fn define_native_words(&mut self, count: usize, hints: &Hints) -> Result<(), Fault> {
        for mut place in 0..count {
            let Some(name) = self.document.definitions[place].name else { continue };
            let word = self.document.draft.names[name.index()].text().clone();
            if hints.signature.find(&word).is_some() {
                continue;
            }
            if let Some(text) = native_word(&word, hints.target()) {
                let symbol = self.document.draft.symbol(&word);
                let body = self.built_in(&text, Some(symbol))?;
                let name = self.document.draft.twin(symbol);
                place = self.add(name, body);
                self.prelude.insert(symbol, name);
                let connective = match &*word {
                    "and" => Some(Operator::And),
                    "or" => Some(Operator::Or),
                    _ => None,
                };
                self.inlined.extend(connective.map(|own| (place, Inlined::Connective(own))));
            }
            self.document.needs.insert(place, needs::of_word(&word, &hints.signature));
        }
        Ok(())
    }

    /// Reads a text whose free names are constructors, numbers, and its `own`.
    fn built_in(&mut self, text: &str, own: Option<VarId>) -> Result<Definition, Fault> {
        let mut body = self.parse(phrase::phrases(text).into_iter(), Span::default(), text)?;
        self.resolve(&mut body, own, &Families::default());
        Ok(body)
    }

    /// Returns its place.
    fn add(&mut self, name: VarId, body: Definition) -> usize {
        let place = self.document.definitions.len();
        self.document.meanings.insert(name, Meaning::Definition(place));
        self.document.definitions.push(Definition { name: Some(name), ..body });
        place
    }
}
