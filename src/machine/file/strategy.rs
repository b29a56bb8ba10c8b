//! The calculus that a file's `strategy:` names: a built-in one, or another file.

use super::reader::entries;
use super::rules::FileMachine;
use super::table::{Header, PatternKind, Rule, Table};
use super::{MAX_BYTES, MachineFile, SHIPPED};
use crate::calculus::{ANY_RULE, MAX_SIZE, Step, beta, linear_head, positive};
use crate::machine::{Machine, Meaning, Options};
use crate::syntax::build::Extent;
use crate::syntax::{Arguments, Code, Signature, Span, SyntaxError, Term, normalise};
use crate::text::excerpt;
use std::sync::Arc;

/// What a file follows.
pub(super) enum Followed {
    BuiltIn(&'static BuiltIn),
    File(Arc<MachineFile>),
}

pub(super) struct BuiltIn {
    in_a_file: &'static str,
    in_a_sentence: &'static str,
    arguments: Arguments,
    terms: Terms,
    steps: fn(&Term) -> Vec<Step>,
}

#[derive(Clone, Copy, PartialEq)]
enum Terms {
    Lambda,
    WithSubstitutions,
    Positive,
}

#[rustfmt::skip]
static BUILT_IN: [BuiltIn; 7] = {
    use {Arguments::*, Terms::*};
    [
        BuiltIn { in_a_file: "weak-head", in_a_sentence: "weak head reduction", arguments: ByName, terms: Lambda, steps: |t| Vec::from_iter(beta::weak_head(t)) },
        BuiltIn { in_a_file: "head", in_a_sentence: "head reduction", arguments: ByName, terms: Lambda, steps: |t| Vec::from_iter(beta::head(t)) },
        BuiltIn { in_a_file: "leftmost", in_a_sentence: "the leftmost-outermost strategy", arguments: ByName, terms: Lambda, steps: |t| Vec::from_iter(beta::leftmost_outermost(t)) },
        BuiltIn { in_a_file: "maximal", in_a_sentence: "the maximal strategy", arguments: ByName, terms: Lambda, steps: |t| Vec::from_iter(beta::maximal(t)) },
        BuiltIn { in_a_file: "value", in_a_sentence: "weak call-by-value", arguments: ByValue, terms: Lambda, steps: |t| Vec::from_iter(beta::value(t)) },
        BuiltIn { in_a_file: "linear-head", in_a_sentence: "linear head evaluation", arguments: ByName, terms: WithSubstitutions, steps: linear_head::head_steps },
        BuiltIn { in_a_file: "right", in_a_sentence: "the right strategy", arguments: ByValue, terms: Positive, steps: |t| Vec::from_iter(positive::right(t)) },
    ]
};

/// The `strategy:` of a text that has not been read yet, if a file may answer to it.
pub(crate) struct Wanted {
    pub word: String,
    at: Span,
    text: String,
}

/// A calculus that is a file, as a machine that is held to it runs it.
#[derive(Clone, Copy)]
pub(crate) struct CalculusFile<'a> {
    file: &'a Arc<MachineFile>,
    room: usize,
}

impl Wanted {
    pub fn by(text: &str) -> Option<Wanted> {
        let text = Some(normalise(text).to_string()).filter(|text| text.len() <= MAX_BYTES)?;
        let (word, at) = entries::strategy(&entries::without_comments(&text))?;
        built_in(&word).is_none().then_some(Wanted { word, at, text })
    }

    pub fn is_shipped(&self) -> bool {
        SHIPPED.iter().any(|own| own.name == self.word)
    }

    /// An error at that entry of `file`.
    pub fn error(&self, file: &str, message: String) -> SyntaxError {
        SyntaxError::at(file, &self.text, self.at, message)
    }
}

fn built_in(word: &str) -> Option<&'static BuiltIn> {
    BUILT_IN.iter().find(|own| own.in_a_file == word)
}

impl Followed {
    /// The calculus that `word` names, if a file with this header can follow it. `found` is the
    /// file of that name, unless it is one that is shipped.
    pub fn link(
        word: &str,
        header: &Header,
        found: Option<Arc<MachineFile>>,
    ) -> Result<Followed, String> {
        let shipped = || SHIPPED.iter().find(|own| own.name == word)?.read();
        let strategy = built_in(word).map(Followed::BuiltIn);
        let strategy = strategy.or_else(|| found.or_else(shipped).map(Followed::File));
        let (strategy, word) = (strategy.ok_or_else(|| unknown(word))?, excerpt(word));
        let (signature, terms) = match &strategy {
            Followed::BuiltIn(own) => {
                let has_substitutions = own.terms != Terms::Lambda;
                (Signature { has_substitutions, ..Signature::default() }, own.terms)
            }
            Followed::File(file) if !file.spec.is_calculus => {
                return Err(format!(
                    "`{word}` is no calculus: the state of one is the term alone, with `start: t → t`"
                ));
            }
            Followed::File(file) if file.table.header.is_input_positive => {
                (file.spec.signature.clone(), Terms::Positive)
            }
            Followed::File(file) => (file.spec.signature.clone(), Terms::Lambda),
        };
        let lacked = signature.lacks(&header.signature).join(" | ");
        match terms {
            _ if !lacked.is_empty() => {
                Err(format!("the calculus `{word}` lacks terms that this file has: {lacked}"))
            }
            Terms::Positive if !header.is_input_positive => Err(format!(
                "`{word}` rewrites positive terms, so this file needs `input: positive`"
            )),
            Terms::WithSubstitutions if !header.signature.has_substitutions => Err(format!(
                "`{word}` makes explicit substitutions, so this file needs `syntax: t[x←t]`"
            )),
            Terms::Lambda | Terms::WithSubstitutions | Terms::Positive => Ok(strategy),
        }
    }

    /// As `-m` takes it.
    pub fn name(&self) -> &str {
        match self {
            Followed::BuiltIn(own) => own.in_a_file,
            Followed::File(file) => &file.spec.name,
        }
    }

    pub fn in_a_sentence(&self) -> &str {
        match self {
            Followed::BuiltIn(own) => own.in_a_sentence,
            Followed::File(file) => &file.spec.title,
        }
    }

    pub fn arguments(&self) -> Arguments {
        match self {
            Followed::BuiltIn(own) => own.arguments,
            Followed::File(file) => file.spec.arguments,
        }
    }

    /// The rule that a principal transition must be a step of.
    pub fn rule(&self) -> &'static str {
        match self {
            Followed::BuiltIn(BuiltIn { terms: Terms::Lambda, .. }) => "β",
            Followed::BuiltIn(_) | Followed::File(_) => ANY_RULE,
        }
    }
}

fn unknown(word: &str) -> String {
    let shipped = SHIPPED.iter().filter(|own| own.read().is_some_and(|file| file.spec.is_calculus));
    let known = BUILT_IN.iter().map(|own| own.in_a_file).chain(shipped.map(|own| own.name));
    format!(
        "there is no calculus `{}`, beside this file or in the settings folder; the built-in ones are {}",
        excerpt(word),
        known.collect::<Vec<&str>>().join(", ")
    )
}

impl Table {
    /// Whether the state is the term itself.
    pub(super) fn is_calculus(&self) -> bool {
        let is_identity = |rule: &Rule| match (&rule.left[..], &rule.right[..]) {
            ([left], [right]) if let PatternKind::Meta(t) = left.kind => {
                let is_any = !self.meta(t).is_variable && self.meta(t).grammar.is_none();
                is_any && rule.conditions.is_empty() && left.is_rebuilt_by(right)
            }
            _ => false,
        };
        is_identity(&self.start[0]) && self.means.first().is_some_and(is_identity)
    }
}

impl MachineFile {
    /// What `strategy:` names, if that is a file.
    pub fn calculus(&self) -> Option<&Arc<MachineFile>> {
        match self.strategy.as_ref()? {
            Followed::BuiltIn(_) => None,
            Followed::File(file) => Some(file),
        }
    }
}

impl FileMachine {
    pub fn calculus(&self) -> Option<CalculusFile<'_>> {
        self.file.calculus().map(|file| CalculusFile { file, room: self.executor.room })
    }

    /// The steps that its calculus may take from a read-back.
    pub(super) fn strategy_steps(&self, term: &Term) -> Box<dyn Iterator<Item = Step>> {
        match (&self.file.strategy, self.calculus()) {
            (Some(Followed::BuiltIn(own)), _) => Box::new((own.steps)(term).into_iter()),
            (_, Some(calculus)) => Box::new(calculus.steps(term)),
            (_, None) => Box::new(std::iter::empty()),
        }
    }

    /// Whether a `final:` fits the state, even if a transition does too.
    pub fn fits_final(&self) -> bool {
        let fits = self.clone().evaluate(self.file.program.finals, super::rules::SKETCH_CALLS);
        matches!(fits, Ok(Some(_)))
    }

    /// Whether several rules or splits apply.
    pub fn has_choice(&self) -> bool {
        self.redexes().is_some_and(|redexes| redexes.places().len() > 1)
    }
}

impl<'a> CalculusFile<'a> {
    pub fn title(self) -> &'a str {
        &self.file.spec.title
    }

    /// The calculus with this term for its state.
    pub fn at(self, term: &Term) -> FileMachine {
        let code = Arc::new(Code::new(term.clone(), Default::default()));
        self.file.start(code, Options { room: Some(self.room), ..Options::default() })
    }

    /// By every rule and split. Its own step comes first, and the others are found only if asked for.
    pub fn steps(self, term: &Term) -> impl Iterator<Item = Step> + use<> {
        let state = self.at(term);
        let taken = |mut machine: FileMachine| {
            machine.step()?;
            let reduct = machine.read_back(Extent::Whole(MAX_SIZE), false);
            Some(Step { rule: ANY_RULE, at: Term::ROOT, reduct })
        };
        let own = taken(state.clone());
        let others = std::iter::once(state).flat_map(move |state: FileMachine| {
            let (count, own) =
                state.redexes().map_or((0, None), |all| (all.places().len(), all.own()));
            (0..count).filter(move |&redex| Some(redex) != own).filter_map(move |redex| {
                let mut machine = state.clone();
                machine.redexes_mut()?.choose(Some(redex as u32));
                taken(machine)
            })
        });
        own.into_iter().chain(others)
    }
}
