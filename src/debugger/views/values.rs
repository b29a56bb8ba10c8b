//! What a variable stands for, and what it comes to, in the program's own names.

use crate::debugger::{CommandError, Debugger};
use crate::engine::Moment;
use crate::machine::{Machine, Value, Variable, Wanted};
use crate::syntax::{Term, normalise, sharing};
use crate::text::{Role, Text, excerpt, to_ascii};

/// The nodes of a value that is shown.
const MAX_SHOWN: usize = 5000;

impl Debugger {
    /// `n₆₂ = pred n₄₀ ⇝ 1`, with terms cut to `width`.
    pub fn variable(
        &self,
        machine: &dyn Machine,
        name: &str,
        width: usize,
    ) -> Result<Text, CommandError> {
        let wanted = to_ascii(&normalise(name));
        let Some(Variable { name, value }) = machine.variable(Wanted::Named(&wanted)) else {
            return self.unbound(name, width);
        };
        let line = Text::new(name, Role::Binder);
        let Some(value) = value else {
            return Ok(line.and(" stands for nothing: no argument has met its λ", Role::Plain));
        };
        let (written, normal) =
            (self.written(&value).map(|term| term.clipped(width)), self.normal_form(&value, width));
        let normal = normal.filter(|normal| {
            written.as_ref().is_none_or(|own| own.to_string() != normal.to_string())
        });
        let written = written.unwrap_or_else(|| Text::new("a term too large to show", Role::Faint));
        let line = line.and(" = ", Role::Plain).then(written);
        Ok(normal.into_iter().fold(line, |line, normal| line.and(" ⇝ ", Role::Key).then(normal)))
    }

    /// A line for each variable on display.
    pub fn displays(&self, moment: &Moment, width: usize) -> Vec<Text> {
        let line = |name: &String| {
            let absent = || Text::new(format!("{name} is not bound here"), Role::Faint);
            self.variable(&*moment.machine, name, width).unwrap_or_else(|_| absent())
        };
        self.look().displays.iter().take(10).map(line).collect()
    }

    /// An argument as part of a call: its value, or else the term.
    pub(super) fn argument(&self, value: &Value, width: usize) -> Text {
        let text =
            self.normal_form(value, width).or_else(|| Some(self.written(value)?.clipped(width)));
        match text {
            Some(text) if text.cells().iter().any(|cell| " λ".contains(cell.0)) => {
                Text::plain("(").then(text).and(")", Role::Plain)
            }
            Some(text) => text,
            None => Text::new("…", Role::Faint),
        }
    }

    /// With names for its definitions and numerals, unless the user wants them spelled out.
    pub fn folded(&self, term: Term, is_whole: bool) -> Term {
        if self.look().unfold { term } else { self.loaded.input.fold(&term, is_whole) }
    }

    fn written(&self, value: &Value) -> Option<Term> {
        let whole =
            || Some(self.folded(sharing::unfold(value.whole.as_ref()?, MAX_SHOWN)?.tidied(), true));
        match self.look().unfold {
            true => whole().or_else(|| value.written.clone()),
            false => value.written.clone().or_else(whole),
        }
    }

    fn normal_form(&self, value: &Value, width: usize) -> Option<Text> {
        let normal = value.normal_form()?;
        let folded = self.folded(normal.clone(), true);
        // A label is for a term whose binders have other names than its definition's.
        let label =
            (folded.size() > 1 && !self.look().unfold).then(|| self.loaded.program.labels(&normal));
        Some(match label.as_deref() {
            Some([first, ..]) => Text::new(first, Role::Defined),
            _ => folded.clipped(width),
        })
    }

    fn unbound(&self, name: &str, width: usize) -> Result<Text, CommandError> {
        let line = Text::new(excerpt(name), Role::Defined);
        match self.loaded.input.instances().iter().find(|copy| &*copy.name == name) {
            Some(copy) => {
                let term = self.loaded.input.code.subterm(copy.root, width, !self.look().unfold);
                Ok(line.and(" = ", Role::Plain).then(term.clipped(width)))
            }
            None => {
                Err(CommandError::new(format!("no variable `{}` is bound here", excerpt(name))))
            }
        }
    }
}
