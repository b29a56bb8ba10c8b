//! Names for the long or shared parts of a table's cells, such as E₁ and l₂.

use super::table::{Table, TraceRow};
use crate::syntax::{Name, is_name};
use crate::text::{Listed, Part, Piece, Role, Sort, Symbol, Text};
use rustc_hash::{FxHashMap, FxHashSet};

/// A part that occurs twice is named from this width. A term is worth reading in place for longer.
const SHARED: usize = 14;
const SHARED_TERM: usize = 26;
/// From this width, a part of a cell is named even if it occurs once.
const LONG: usize = 80;

/// How many names each letter has given, so that no name is defined twice in an export.
#[derive(Default)]
pub(super) struct Names(FxHashMap<char, u64>);

/// A part, however often the table has it. Each tail of a list is one too.
struct Distinct {
    sort: Sort,
    /// The letter of its name, if such a part is ever named.
    letter: Option<char>,
    /// Its parts are places in `Shared::all`.
    pieces: Vec<Piece>,
    has_hole: bool,
    /// How many cells it is, and how often other parts have it.
    cells: usize,
    uses: usize,
}

/// The parts of all cells, each after its own parts.
#[derive(Default)]
struct Shared {
    all: Vec<Distinct>,
    /// By whether it is a constructor's arguments, which may look like an operand, and its pieces.
    known: FxHashMap<(bool, Vec<Piece>), usize>,
}

impl Names {
    /// Puts names in the table's cells, and their definitions in `table.names`.
    pub fn abbreviate(&mut self, table: &mut Table) {
        let letter = |title: &Text| {
            title.cells().first().map(|cell| cell.0).filter(char::is_ascii_uppercase).unwrap_or('S')
        };
        let letters: Vec<char> = table.columns.iter().map(letter).collect();
        let (mut parts, mut cells, mut taken) = (Shared::default(), vec![], FxHashSet::default());
        for row in &mut table.rows {
            match row {
                TraceRow::State(row) => {
                    for (cell, &letter) in row.iter_mut().zip(&letters).skip(2) {
                        note_stems(cell, &mut taken);
                        let part = parts.cell(cell, letter);
                        parts.all[part].cells += 1;
                        cells.push((cell, part));
                    }
                }
                TraceRow::Answer(term) => note_stems(term, &mut taken),
                TraceRow::Note(_) | TraceRow::Aside(_) | TraceRow::Question(_) => {}
            }
        }
        // What stands for each part, and whether that is a name.
        let mut shown: Vec<(Text, bool)> = Vec::with_capacity(parts.all.len());
        for part in &parts.all {
            let text = match (part.sort, &part.pieces[..]) {
                (Sort::Operand, &[_, Piece::Part(term), _]) if shown[term].1 => {
                    shown[term].0.clone()
                }
                _ => part.pieces.iter().fold(Text::default(), |text, piece| match piece {
                    Piece::Text(own) => text.then(own.clone()),
                    Piece::Part(inner) => text.then(shown[*inner].0.clone()),
                }),
            };
            shown.push(match part.letter.filter(|_| part.deserves_name(text.width())) {
                Some(letter) => {
                    let name = self.next(letter, &taken);
                    table.names.push((name.clone(), text));
                    (name, true)
                }
                None => (text, false),
            });
        }
        cells.into_iter().for_each(|(cell, part)| cell.clone_from(&shown[part].0));
        table.names.sort_by_key(|(name, _)| name.cells().first().map(|cell| cell.0));
    }

    /// The letter is primed if the table has variables of that name.
    fn next(&mut self, letter: char, taken: &FxHashSet<String>) -> Text {
        let mut stem = letter.to_string();
        while taken.contains(&stem) {
            stem.push('\'');
        }
        let count = self.0.entry(letter).or_default();
        *count += 1;
        let name = Name::new(letter.to_string()).copy(*count).to_string();
        Text::name(name.replace(letter, &stem), Role::Plain)
    }
}

/// Notes each word that a reader might take for one of our names, whatever it stands in.
fn note_stems(text: &Text, taken: &mut FxHashSet<String>) {
    for word in text.to_string().split(|c: char| !is_name(c)) {
        taken.insert(word.trim_end_matches(|c: char| c.is_numeric() || c == '_').to_owned());
    }
}

impl Distinct {
    fn deserves_name(&self, width: usize) -> bool {
        let least = if self.sort == Sort::Term { SHARED_TERM } else { SHARED };
        self.cells + self.uses > 1 && width >= least || self.uses > 0 && width >= LONG
    }
}

impl Shared {
    /// Adds the parts of a cell, and returns the whole. If that is a list, `letter` names it.
    fn cell(&mut self, cell: &Text, letter: char) -> usize {
        let parts = cell.parts();
        let whole = parts.len() - 1;
        let mut places = vec![0; parts.len()];
        for index in naming_order(&parts) {
            let Part { sort, pieces } = &parts[index];
            let has_fields = !matches!(sort, Sort::Term | Sort::List(_));
            let shared = |piece: &Piece| match *piece {
                Piece::Part(inner) if has_fields => Piece::Part(self.field(places[inner])),
                Piece::Part(inner) => Piece::Part(places[inner]),
                Piece::Text(_) => piece.clone(),
            };
            let pieces: Vec<Piece> = pieces.iter().map(shared).collect();
            let is_cell = parts[whole].pieces == [Piece::Part(index)];
            places[index] = match (*sort, &pieces[..]) {
                (Sort::Term, &[Piece::Part(only)]) => only,
                (Sort::List(listed), _) => self.list(listed, is_cell.then_some(letter), pieces),
                (sort, _) => self.add(sort, None, pieces.clone(), pieces),
            };
        }
        self.field(places[whole])
    }

    /// A binding that is a whole field or cell is an environment of one entry.
    fn field(&mut self, part: usize) -> usize {
        match self.all[part].sort {
            Sort::Binding => self.list(Listed::Environment, None, vec![Piece::Part(part)]),
            _ => part,
        }
    }

    /// Adds each tail of a list, so that equal tails are one part, and returns the longest.
    fn list(&mut self, listed: Listed, column: Option<char>, pieces: Vec<Piece>) -> usize {
        let last = pieces.last().and_then(Piece::part).map(|last| self.all[last].sort);
        let is_environment =
            listed == Listed::Environment || listed == Listed::Pane && last == Some(Sort::Binding);
        let letter = match column {
            _ if is_environment => 'E',
            Some(letter) => letter,
            None if listed == Listed::Log => 'L',
            None => 'S',
        };
        let mut tail = None;
        // Each entry, with the separator after it.
        for entry in pieces.chunk_by(|_, next| next.part().is_none()).rev() {
            let pieces: Vec<Piece> = entry.iter().cloned().chain(tail.map(Piece::Part)).collect();
            let mut key = pieces.clone();
            // A closure's environment is written without the separators of the pane.
            key.retain(|piece| piece.part().is_some() || !is_environment || tail.is_none());
            tail = Some(match pieces[..] {
                [Piece::Part(last)] if !is_environment => last,
                _ => self.add(Sort::List(listed), Some(letter), key, pieces),
            });
        }
        tail.expect("no part is empty")
    }

    /// The place of the part that `key` stands for. Only a list comes with its `letter`.
    fn add(
        &mut self,
        sort: Sort,
        letter: Option<char>,
        key: Vec<Piece>,
        pieces: Vec<Piece>,
    ) -> usize {
        let next = self.all.len();
        let part = *self.known.entry((sort == Sort::Arguments, key)).or_insert(next);
        if part < next {
            return part;
        }
        pieces.iter().filter_map(Piece::part).for_each(|inner| self.all[inner].uses += 1);
        let has_hole = pieces.iter().any(|piece| match piece {
            Piece::Text(text) => text.symbols().any(|(symbol, _)| symbol == Symbol::Hole),
            Piece::Part(inner) => self.all[*inner].has_hole,
        });
        let letter = match sort {
            Sort::Term => Some(if has_hole { 'C' } else { 't' }),
            Sort::Tuple => Some(if has_hole { 'l' } else { 'c' }),
            Sort::Map => Some('M'),
            Sort::List(_) => letter,
            Sort::Operand | Sort::Binding | Sort::Arguments | Sort::Symbol(_) => None,
        };
        self.all.push(Distinct { sort, letter, pieces, has_hole, cells: 0, uses: 0 });
        part
    }
}

/// The order in which a cell's parts are numbered: a pair of brackets at a time, from the
/// innermost, and a list from its end, where its oldest entries are.
fn naming_order(parts: &[Part]) -> Vec<usize> {
    let has_brackets = |index: usize| !matches!(parts[index].sort, Sort::Term | Sort::List(_));
    let mut order = Vec::new();
    for outer in (0..parts.len()).filter(|&index| has_brackets(index) || index + 1 == parts.len()) {
        let (start, mut pending) = (order.len(), vec![outer]);
        while let Some(index) = pending.pop() {
            order.push(index);
            let inner = parts[index].pieces.iter().filter_map(Piece::part);
            let inner = inner.filter(|&inner| !has_brackets(inner));
            match parts[index].sort {
                Sort::List(_) => pending.extend(inner.rev()),
                _ => pending.extend(inner),
            }
        }
        order[start..].reverse();
    }
    order
}
