//! A source as it was read, and the machine that runs it. Another source makes another of these.

use super::views::types::input_lines;
use super::{CommandError, Source};
use crate::engine::Registered;
use crate::syntax::{Code, Definer, Input, Note, Program, Shape, Target};
use crate::text::{Text, counted};
use std::cell::OnceCell;
use std::sync::Arc;

pub(super) struct Loaded {
    pub source: Source,
    pub program: Arc<Program>,
    /// The program's term that `source` chooses.
    pub input: Arc<Input>,
    pub machine: Registered,
    is_translated: OnceCell<bool>,
    type_lines: OnceCell<Vec<Text>>,
    functions: OnceCell<Vec<bool>>,
}

impl Loaded {
    pub fn new(
        mut source: Source,
        program: Arc<Program>,
        input: Arc<Input>,
        machine: Registered,
    ) -> Loaded {
        // A reader that knows no machine files must not run another machine of the same name.
        let name = source.machine_file.as_ref().map_or(&*machine.spec.name, |file| &file.name);
        source.machine = Some(name.into());
        let (is_translated, type_lines, functions) = Default::default();
        Loaded { source, program, input, machine, is_translated, type_lines, functions }
    }

    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        notes(&self.program, self.source.term)
    }

    /// Whether the machine's `code` is another term than the input. Finding out walks both.
    pub fn is_translated(&self, code: &Code) -> bool {
        *self.is_translated.get_or_init(|| code.term != self.input.code.term)
    }

    /// For each node of the input, whether it is the λ that the calls of a definition begin at.
    pub fn functions(&self) -> &[bool] {
        self.functions.get_or_init(|| {
            let mut nodes = vec![false; self.input.term().size()];
            for copy in self
                .input
                .instances()
                .iter()
                .filter(|copy| !matches!(copy.kind, Definer::Numeral | Definer::Operator(_)))
            {
                nodes[copy.entry.index()] = matches!(self.input.code[copy.entry], Shape::Abs(..));
            }
            nodes
        })
    }

    /// What the `type` view says of the input.
    pub fn type_lines(&self) -> Vec<Text> {
        self.type_lines.get_or_init(|| input_lines(&self.input)).clone()
    }
}

fn notes(program: &Program, term: usize) -> impl Iterator<Item = &Note> {
    program.notes().iter().chain(program.term_notes(term))
}

/// The notes on how a term was read, as one message for the screen.
pub(super) fn reading_message(program: &Program, term: usize) -> String {
    let all: String =
        notes(program, term).map(|note| format!("{}. ", note.with_comment())).collect();
    if all.is_empty() { all } else { format!("Note: {all}`source` shows the term as read.") }
}

/// Term `index` of the program, for such a machine.
pub(crate) fn choose(
    program: &Program,
    index: usize,
    target: Target<'_>,
) -> Result<Input, CommandError> {
    require_term(program, index)?;
    Ok(program.encoded(index, target)?.as_deref().unwrap_or(program).input(index))
}

pub(crate) fn require_term(program: &Program, index: usize) -> Result<(), CommandError> {
    if index >= program.len() {
        let has = counted(program.len() as u64, "term");
        return Err(CommandError::new(format!(
            "there is no term {}: the input has {has}",
            index.saturating_add(1)
        )));
    }
    Ok(())
}
