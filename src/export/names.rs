//! Names for the long or shared parts of a table's cells, such as E₁ and l₂.
//!
//! The parts are found in the text, by its brackets and separators, so no machine has to tell.

use super::table::{Row, Table};
use crate::syntax::is_name;
use crate::text::{Role, Text};
use rustc_hash::{FxHashMap, FxHashSet};

/// A part that occurs twice is named from this width. A term is worth reading in place for longer.
const SHARED: usize = 14;
const SHARED_TERM: usize = 26;
/// From this width, a part of a cell is named even if it occurs once.
const LONG: usize = 80;

/// How many names each letter has given, so that no name is defined twice in an export.
#[derive(Default)]
pub(super) struct Names(FxHashMap<char, usize>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Piece {
    Sign(char, Role),
    Part(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sort {
    Term,
    /// In parentheses with commas: a closure, or a logged position.
    Tuple,
    /// A term in parentheses, which its name does not need.
    Operand,
    /// In square brackets.
    Binding,
    /// Anything else that is never named as a whole.
    Other,
    /// An entry and the rest of its list, with the letter of its names.
    List(char),
}

struct Part {
    sort: Sort,
    pieces: Vec<Piece>,
    has_hole: bool,
    /// How many cells it is, and how often other parts have it.
    cells: usize,
    uses: usize,
}

/// Each distinct part once, after its own parts.
#[derive(Default)]
struct Parts {
    all: Vec<Part>,
    known: FxHashMap<(bool, Vec<Piece>), usize>,
}

impl Names {
    /// Puts names in the table's cells, and their definitions in `table.names`.
    pub fn abbreviate(&mut self, table: &mut Table) {
        let letter = |title: &Text| {
            title.cells().first().map(|cell| cell.0).filter(char::is_ascii_uppercase).unwrap_or('S')
        };
        let letters: Vec<char> = table.columns.iter().map(letter).collect();
        let (mut parts, mut cells, mut taken) = (Parts::default(), vec![], FxHashSet::default());
        for row in &mut table.rows {
            match row {
                Row::State(row) => {
                    for (cell, &letter) in row.iter_mut().zip(&letters).skip(2) {
                        note_stems(cell, &mut taken);
                        let part = parts.read(cell, letter);
                        parts.all[part].cells += 1;
                        cells.push((cell, part));
                    }
                }
                Row::Answer(term) => note_stems(term, &mut taken),
                _ => {}
            }
        }
        // What stands for each part, and whether that is a name.
        let mut shown: Vec<(Text, bool)> = Vec::with_capacity(parts.all.len());
        for part in &parts.all {
            let text = match (part.sort, &part.pieces[..]) {
                (Sort::Operand, &[_, Piece::Part(term), _]) if shown[term].1 => {
                    shown[term].0.clone()
                }
                _ => part.pieces.iter().fold(Text::default(), |text, piece| match *piece {
                    Piece::Sign(c, role) => text.and(c.encode_utf8(&mut [0; 4]), role),
                    Piece::Part(inner) => text.then(shown[inner].0.clone()),
                }),
            };
            shown.push(match part.letter(text.width()) {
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
        let mut name = letter.to_string();
        while taken.contains(&name) {
            name.push('\'');
        }
        let count = self.0.entry(letter).or_default();
        *count += 1;
        let lower = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
        name.extend(count.to_string().bytes().filter_map(lower));
        Text::plain(name)
    }
}

fn note_stems(text: &Text, taken: &mut FxHashSet<String>) {
    for word in text.to_string().split(|c: char| !is_name(c)) {
        taken.insert(word.trim_end_matches(|c: char| c.is_numeric() || c == '_').to_owned());
    }
}

impl Part {
    /// The letter of its name, if it deserves one at this width.
    fn letter(&self, width: usize) -> Option<char> {
        let (letter, least) = match (self.sort, self.has_hole) {
            (Sort::Term, true) => ('C', SHARED_TERM),
            (Sort::Term, false) => ('t', SHARED_TERM),
            (Sort::Tuple, true) => ('l', SHARED),
            (Sort::Tuple, false) => ('c', SHARED),
            (Sort::List(letter), _) => (letter, SHARED),
            (Sort::Operand | Sort::Binding | Sort::Other, _) => return None,
        };
        let is_shared = self.cells + self.uses > 1 && width >= least;
        (is_shared || self.uses > 0 && width >= LONG).then_some(letter)
    }
}

impl Parts {
    /// A cell, whose list, if it is one, is named by `letter`.
    fn read(&mut self, cell: &Text, letter: char) -> usize {
        let (mut pieces, mut open) = (Vec::new(), Vec::new());
        for &(c, role) in cell.cells() {
            pieces.push(Piece::Sign(c, role));
            match (c, open.last()) {
                _ if role == Role::Label => {}
                ('(' | '[' | '{' | '⟨', _) => open.push((c, pieces.len() - 1)),
                (')', Some(&('(', start)))
                | (']', Some(&('[', start)))
                | ('}', Some(&('{', start)))
                | ('⟩', Some(&('⟨', start))) => {
                    open.pop();
                    let group = pieces.split_off(start);
                    let is_call = sign(pieces.last()).is_some_and(is_name);
                    pieces.push(Piece::Part(self.group(&group, is_call)));
                }
                _ => {}
            }
        }
        self.list(&pieces, Some(letter))
    }

    /// Brackets, and the fields between them. `is_call` if they follow a constructor's name.
    fn group(&mut self, group: &[Piece], is_call: bool) -> usize {
        let (first, inside) = (sign(group.first()), &group[1..group.len() - 1]);
        let divides = |piece: &Piece| match sign(Some(piece)) {
            Some('←' | '→' | '▷' | '↦') => first != Some('('),
            other => other == Some(','),
        };
        let mut pieces = vec![group[0]];
        for field in inside.split_inclusive(divides) {
            let start = field.iter().take_while(|own| sign(Some(own)) == Some(' ')).count();
            let end = field.len() - usize::from(field.last().is_some_and(divides));
            pieces.extend(&field[..start]);
            pieces.push(Piece::Part(self.list(&field[start..end], None)));
            pieces.extend(&field[end..]);
        }
        pieces.extend(group.last());
        let sort = match (first, &pieces[..]) {
            (Some('['), _) => Sort::Binding,
            _ if is_call => Sort::Other,
            (Some('('), &[_, Piece::Part(only), _]) if self.all[only].sort == Sort::Term => {
                Sort::Operand
            }
            (Some('{'), _) => Sort::List('M'),
            _ if inside.iter().any(divides) => Sort::Tuple,
            _ => Sort::Other,
        };
        self.add(sort, pieces.clone(), pieces)
    }

    /// Entries with separators between them, or else one entry. Equal tails are one part.
    fn list(&mut self, pieces: &[Piece], letter: Option<char>) -> usize {
        // Each entry, and the separator after it.
        let (mut entries, mut start, mut at) = (Vec::new(), 0, 0);
        while at < pieces.len() {
            let stands = |separator: &&str| {
                separator.chars().enumerate().all(|(i, c)| sign(pieces.get(at + i)) == Some(c))
            };
            let separator = [" :: ", "::", " : ", "·"].into_iter().find(stands);
            let length = match separator.map(|separator| separator.chars().count()) {
                Some(length) if at > start && at + length < pieces.len() => length,
                None if at > start
                    && self.is_binding(&pieces[start..at])
                    && self.is_binding(&pieces[at..=at]) =>
                {
                    0
                }
                _ => {
                    at += 1;
                    continue;
                }
            };
            entries.push((&pieces[start..at], &pieces[at..at + length]));
            (start, at) = (at + length, at + length);
        }
        let last = &pieces[start..];
        let mut rest = self.entry(last);
        let is_environment = self.is_binding(last);
        if is_environment {
            rest = self.add(Sort::List('E'), vec![Piece::Part(rest)], vec![Piece::Part(rest)]);
        }
        for (entry, separator) in entries.into_iter().rev() {
            let sort = match sign(separator.first()) {
                _ if is_environment => Sort::List('E'),
                // ESC's cuts stand before a term.
                None => Sort::Term,
                Some(c) => Sort::List(letter.unwrap_or(if c == '·' { 'L' } else { 'S' })),
            };
            let (head, tail) = (Piece::Part(self.entry(entry)), Piece::Part(rest));
            let pieces = [&[head], separator, &[tail]].concat();
            // A closure's environment is written without the separators of the pane.
            let key = if is_environment { vec![head, tail] } else { pieces.clone() };
            rest = self.add(sort, key, pieces);
        }
        rest
    }

    /// Whether these are bindings alone, but for a label.
    fn is_binding(&self, pieces: &[Piece]) -> bool {
        let binds = |piece: &Piece| matches!(*piece, Piece::Part(part) if self.all[part].sort == Sort::Binding);
        pieces.first().is_some_and(binds)
            && pieces.iter().all(|own| binds(own) || matches!(own, Piece::Sign(_, Role::Label)))
    }

    fn entry(&mut self, pieces: &[Piece]) -> usize {
        let sort = if self.is_binding(pieces) { Sort::Other } else { Sort::Term };
        match *pieces {
            [Piece::Part(only)] => only,
            _ => self.add(sort, pieces.to_vec(), pieces.to_vec()),
        }
    }

    fn add(&mut self, sort: Sort, key: Vec<Piece>, pieces: Vec<Piece>) -> usize {
        // A call's parentheses are not those of an operand or a tuple.
        let next = self.all.len();
        let part = *self.known.entry((sort == Sort::Other, key)).or_insert(next);
        if part == next {
            let mut has_hole = sign(pieces.first()) == Some('⟨') && pieces.len() == 3;
            for piece in &pieces {
                if let Piece::Part(inner) = *piece {
                    self.all[inner].uses += 1;
                    has_hole |= self.all[inner].has_hole;
                }
            }
            self.all.push(Part { sort, pieces, has_hole, cells: 0, uses: 0 });
        }
        part
    }
}

/// The character that a piece is, unless it belongs to a label.
fn sign(piece: Option<&Piece>) -> Option<char> {
    match piece {
        Some(&Piece::Sign(c, role)) if role != Role::Label => Some(c),
        _ => None,
    }
}
