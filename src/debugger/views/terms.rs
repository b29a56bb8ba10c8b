//! What `print` and `display` make of their words, and the value of a typed term.

use super::values::{Named, Standing};
use crate::debugger::expression::{Expression, free_variable, global};
use crate::debugger::{CommandError, Debugger};
use crate::machine::{Content, Machine, Value, Variable};
use crate::syntax::{Term, is_name};
use crate::text::{Role, Text, excerpt};

/// Looks for a normal form, with more patience or less.
type Normaliser = fn(&Value) -> Option<Term>;

/// The parts of `text` between the commas that are in no brackets.
pub(in crate::debugger) fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut depth: usize = 0;
    let parts = text.split(move |c: char| {
        depth = (depth + usize::from("([".contains(c))).saturating_sub(")]".contains(c).into());
        c == ',' && depth == 0
    });
    parts.map(str::trim).filter(|item| !item.is_empty())
}

/// Whether it is a row of names and places, with no number, operator or bracket among them.
pub(in crate::debugger) fn is_row(item: &str) -> bool {
    let is_keyword = |word: &str| matches!(word, "then" | "else");
    item.split_whitespace().all(|word| is_word(word) && !is_keyword(word))
}

pub(super) fn is_word(word: &str) -> bool {
    let is_spelled = word.chars().all(|c| is_name(c) || "-?!".contains(c));
    let is_number = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    is_place(word) || is_spelled && word.starts_with(is_name) && !word.split('-').any(is_number)
}

fn is_place(word: &str) -> bool {
    word.contains(':')
        && !word.contains("::")
        && word.bytes().all(|byte| byte.is_ascii_digit() || b":-".contains(&byte))
}

impl Debugger {
    /// The lines of `print` for one item. A row of names has one for each, if each is bound.
    pub fn print(
        &self,
        machine: &dyn Machine,
        item: &str,
        width: usize,
    ) -> Result<Vec<Text>, CommandError> {
        let patiently: Normaliser = |value| value.normal_form_within(Value::PATIENT);
        let words: Vec<&str> = item.split_whitespace().take(20).collect();
        if words.len() < 2 || !is_row(item) {
            return Ok(vec![self.printed(machine, item, width, patiently)?]);
        }
        let whole = || self.evaluated(machine, item, width, patiently);
        let each = words.iter().map(|word| self.variable(machine, word, width));
        let mut lines = match each.collect::<Result<Vec<Text>, CommandError>>() {
            Ok(lines) => lines,
            Err(error) => return whole().map(|line| vec![line]).map_err(|_| error),
        };
        // `print fib n` is likely to mean the call.
        if self.program().definition_of(words[0]).is_some() {
            lines.extend(whole().map(|line| Text::new("as one term, ", Role::Faint).then(line)));
        }
        Ok(lines)
    }

    /// The line on a variable, a definition, or else a term.
    pub(super) fn printed(
        &self,
        machine: &dyn Machine,
        item: &str,
        width: usize,
        normalise: Normaliser,
    ) -> Result<Text, CommandError> {
        let as_term = || self.evaluated(machine, item, width, normalise);
        match self.variable(machine, item, width) {
            Ok(line) if is_place(item) || !item.contains(':') => Ok(line),
            Err(error) if is_place(item) => Err(error),
            Err(error) if item.chars().all(is_name) => as_term().map_err(|_| error),
            _ => as_term(),
        }
    }

    /// `n - 1 ⇝ 2`
    fn evaluated(
        &self,
        machine: &dyn Machine,
        text: &str,
        width: usize,
        normalise: Normaliser,
    ) -> Result<Text, CommandError> {
        let expression =
            Expression::read(text, self.program(), self.input()).map_err(CommandError::new)?;
        let mut doubts = Text::default();
        let meanings = expression.names.iter().map(|name| self.meaning(machine, name, &mut doubts));
        let meanings = meanings.collect::<Result<Vec<Term>, CommandError>>()?;
        let normal = normalise(&expression.value(&meanings).map_err(CommandError::new)?);
        let shown = normal.and_then(|normal| self.normal_form(&Value::of(normal), width));
        let line = Text::plain(text).clip(width, "…");
        Ok(match shown {
            Some(value) => line.and(" ⇝ ", Role::Key).then(value).then(doubts),
            None => line.and(
                ": no normal form was found; it has none, or one too far or too large",
                Role::Plain,
            ),
        })
    }

    /// The term that a name stands for. What is unsure about that is added to `doubts`.
    fn meaning(
        &self,
        machine: &dyn Machine,
        name: &str,
        doubts: &mut Text,
    ) -> Result<Term, CommandError> {
        let said = |why: &str| CommandError::new(format!("`{}` {why}", excerpt(name)));
        let (program, input) = (self.program(), self.input());
        let outside = || global(name, program, input).map(|term| term.map_err(CommandError::new));
        let (Variable { name: shown, content }, standing) = match self.named(machine, name) {
            Ok(Named::Variable(variable, standing)) => (variable, standing),
            Ok(Named::NoArgument(_)) => return Err(said("has no argument in this call")),
            Ok(Named::Definition(_)) => {
                return outside()
                    .unwrap_or_else(|| Err(said("is local, and its value is not known here")));
            }
            Err(error) => return outside().unwrap_or(Err(error)),
        };
        match standing {
            Standing::InScope => {}
            Standing::Prelude => doubts.push(&format!(", with the prelude's {name}"), Role::Faint),
            Standing::Newest => doubts.push(&format!(", with the newest {name}"), Role::Faint),
            Standing::OutOfScope if let Some(term) = outside() => return term,
            Standing::OutOfScope => doubts
                .push(&format!(", with the newest {name}, which is out of scope"), Role::Faint),
        }
        match content {
            Content::Term(value) => value.whole.ok_or_else(|| said("is too large")),
            Content::Nothing => Ok(free_variable(&shown)),
            Content::Stored(_) | Content::Unknown | Content::Fault(_) => {
                Err(said("stands for no term that lamstep can tell from this state"))
            }
        }
    }
}
