//! The words of the sentence around a formula, which are no part of the term.

use super::{LatexReader, name_at};
use crate::syntax::error::Fault;
use crate::syntax::lambda::{QUAD, is_name, is_prelude_word};
use crate::syntax::{Edition, Span};

/// The prelude has these words too.
const CONJUNCTIONS: [&str; 2] = ["and", "or"];

impl LatexReader<'_> {
    pub(super) fn note_prose(&mut self) {
        if self.prose.is_none()
            && self.math.is_empty()
            && !self.code[..self.start].ends_with(is_name)
        {
            let word = name_at(&self.code[self.start..]);
            let defines =
                self.code[self.start + word.len()..].trim_start().starts_with(['=', ':', '\\']);
            if word.len() > 1 && defines {
                self.bare.remove(word);
            } else if word.len() > 1 && self.bare.contains(word) && !is_prelude_word(word) {
                self.prose = Some(Span::new(self.start, self.start + word.len()));
            }
        }
    }

    /// `$t$ and $u$` or `$t$, $u$`, at what joins them.
    pub(super) fn refuse_joined_formulas(&self) -> Result<(), Fault> {
        let (before, rest) = self.code.split_at(self.start);
        if !self.math.is_empty() || self.is_binding || before.ends_with(is_name) {
            return Ok(());
        }
        let is_comma = rest.starts_with(',');
        let word = if is_comma { "," } else { name_at(rest) };
        let is_between = || {
            let (before, after) =
                (before.trim_end_matches([' ', '\n', ',']), rest[word.len()..].trim_start());
            ["$", r"\)", r"\]"].iter().any(|end| before.ends_with(end))
                && ["$", r"\(", r"\["].iter().any(|start| after.starts_with(start))
        };
        self.refuse_joined(word, (is_comma || CONJUNCTIONS.contains(&word)) && is_between())
    }

    /// `t \quad\text{and}\quad u` or `t \text{ and } u`, after the font's macro.
    pub(super) fn refuse_joining_text(&self) -> Result<(), Fault> {
        let Some(inside) = self.rest().strip_prefix('{') else { return Ok(()) };
        let word = name_at(inside.trim_start());
        let Some(after) = inside.trim_start()[word.len()..].trim_start().strip_prefix('}') else {
            return Ok(());
        };
        let is_wide = self.out.text.trim_end_matches(' ').ends_with(QUAD)
            && [r"\quad", r"\qquad"].iter().any(|space| after.trim_start().starts_with(space));
        let follows_term = self.out.text.trim_end().ends_with(|c: char| is_name(c) || c == ')');
        let is_apart = follows_term && (is_wide || inside.starts_with(' '));
        self.refuse_joined(word, CONJUNCTIONS.contains(&word) && is_apart)
    }

    fn refuse_joined(&self, word: &str, is_joining: bool) -> Result<(), Fault> {
        match is_joining && self.reading.since(Edition::Third) {
            true => Err(self.fault(&format!(
                "this `{word}` joins two formulas; give each term on a line of its own"
            ))),
            false => Ok(()),
        }
    }
}
