//! What `print` and `display` make of their words, and the value of a typed term.

use super::values::{Named, Standing};
use crate::debugger::expression::{Expression, free_variable, global, is_own_recursion, term_of};
use crate::debugger::{CommandError, Debugger};
use crate::machine::{Machine, Value, Variable};
use crate::syntax::{Term, is_name, is_only_names};
use crate::text::{Role, Text, excerpt};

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
    item.split_whitespace().all(|word| is_place(word) || is_only_names(word))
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
        let words: Vec<&str> = item.split_whitespace().take(20).collect();
        if words.len() < 2 || !is_row(item) {
            return Ok(vec![self.printed(machine, item, width, Value::PATIENT)?]);
        }
        let whole = || self.evaluated(machine, item, width, Value::PATIENT);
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

    /// The line on a variable, a definition, or else a term, whose value may take `effort` moves.
    pub(super) fn printed(
        &self,
        machine: &dyn Machine,
        item: &str,
        width: usize,
        effort: u64,
    ) -> Result<Text, CommandError> {
        let as_term = || self.evaluated(machine, item, width, effort);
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
        effort: u64,
    ) -> Result<Text, CommandError> {
        let expression = Expression::read(text, self.program(), self.input(), false)
            .map_err(CommandError::new)?;
        let mut doubts = Text::default();
        let meanings = expression.names.iter().map(|name| self.meaning(machine, name, &mut doubts));
        let meanings = meanings.collect::<Result<Vec<Term>, CommandError>>()?;
        let normal = expression.value(&meanings, effort).map_err(CommandError::new)?;
        let line = Text::plain(text).clip(width, "…");
        Ok(match normal {
            Ok(normal) => {
                line.and(" ⇝ ", Role::Key).then(self.known_as(normal).clipped(width)).then(doubts)
            }
            Err(why) => line.and(format!(": {why}"), Role::Plain),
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
        // A machine may store a recursive function in a way of its own.
        if let Some(term) = is_own_recursion(name, input).then(outside).flatten() {
            return term;
        }
        match standing {
            Standing::InScope => {}
            Standing::Prelude => doubts.push(&format!(", with the prelude's {name}"), Role::Faint),
            Standing::Newest => doubts.push(&format!(", with the newest {name}"), Role::Faint),
            Standing::OutOfScope if let Some(term) = outside() => return term,
            Standing::OutOfScope => doubts
                .push(&format!(", with the newest {name}, which is out of scope"), Role::Faint),
        }
        let term = term_of(name, content).map_err(CommandError::new)?;
        Ok(term.unwrap_or_else(|| free_variable(&shown)))
    }
}
