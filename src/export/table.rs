//! A stretch of a trace, from which its text, its Markdown and its LaTeX are drawn.

use super::questions::Question;
use super::tabular::Align;
use crate::text::Text;

#[derive(Default)]
pub(super) struct Table {
    /// Empty where a long table goes on.
    pub title: Text,
    /// The step, the transition, then the panes.
    pub columns: Vec<Text>,
    pub rows: Vec<TraceRow>,
    /// Each name that the cells use, and what it stands for.
    pub names: Vec<(Text, Text)>,
}

pub(super) enum TraceRow {
    /// A cell for each column.
    State(Vec<Text>),
    /// What the author of a recording or a lesson has written.
    Note(Text),
    /// What lamstep says between two states: a jump, or how the run ended.
    Aside(Text),
    Answer(Text),
    Question(Box<Question>),
}

impl Table {
    /// The cells of each state.
    pub fn states(&self) -> impl Iterator<Item = &[Text]> {
        self.rows.iter().filter_map(|row| match row {
            TraceRow::State(cells) => Some(&cells[..]),
            _ => None,
        })
    }

    /// Only the steps are numbers.
    pub fn sides(&self) -> impl Iterator<Item = Align> {
        (0..self.columns.len()).map(|index| if index == 0 { Align::Right } else { Align::Left })
    }

    /// This forgets the parts of the cells, so it comes after they are named.
    pub fn spell_in_ascii(&mut self) {
        let cells = self.rows.iter_mut().flat_map(|row| match row {
            TraceRow::State(cells) => &mut cells[..],
            _ => &mut [],
        });
        let names = self.names.iter_mut().flat_map(|(name, part)| [name, part]);
        cells.chain(names).for_each(|text| *text = text.ascii());
    }

    /// Empties each cell that repeats the one above. An elided cell may have changed out of sight.
    pub fn blank_unchanged(&mut self) {
        let mut above: Vec<String> = Vec::new();
        for row in &mut self.rows {
            let TraceRow::State(cells) = row else {
                above.clear();
                continue;
            };
            let own: Vec<String> = cells.iter().map(Text::to_string).collect();
            for (cell, (own, above)) in cells.iter_mut().zip(own.iter().zip(&above)).skip(2) {
                if own == above && !own.contains('…') {
                    *cell = Text::default();
                }
            }
            above = own;
        }
    }
}
