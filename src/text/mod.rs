//! Text with meanings, which a theme colours and a terminal can show safely.

mod ascii;
mod search;
mod stored;
mod structure;
pub(crate) mod tex;
mod width;
mod wrap;

use std::fmt;
use std::hash::{Hash, Hasher};

pub(crate) use ascii::to_ascii;
pub(crate) use search::Pattern;
pub(crate) use structure::{Listed, Part, Piece, Sort, Symbol};
pub(crate) use width::{char_width, has_agreed_width, str_width};

/// What a piece of text means. A theme gives each role a style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    #[default]
    Plain,
    Focus,
    /// The binder of the variable in focus.
    Binder,
    Hole,
    /// What the last step changed.
    Changed,
    /// A name that stands for a copy of its definition.
    Defined,
    /// A rule, or the label of an entry.
    Label,
    /// The subterm that the cursor or the inspector points at.
    Cursor,
    Faint,
    Title,
    Key,
    Error,
    Border,
    ActiveBorder,
    Breakpoint,
    Selected,
    Note,
}

/// One line of text. It never holds a control or bidirectional character.
#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Text {
    cells: Vec<(char, Role)>,
    /// What its parts are, each after those inside it. Texts that look the same are equal.
    spans: Vec<structure::Span>,
}

impl PartialEq for Text {
    fn eq(&self, other: &Text) -> bool {
        self.cells == other.cells
    }
}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.cells.hash(state);
    }
}

impl Text {
    pub fn new(text: impl AsRef<str>, role: Role) -> Text {
        Text::default().and(text, role)
    }

    pub fn plain(text: impl AsRef<str>) -> Text {
        Text::new(text, Role::Plain)
    }

    pub fn and(mut self, text: impl AsRef<str>, role: Role) -> Text {
        self.push(text.as_ref(), role);
        self
    }

    pub fn then(mut self, other: Text) -> Text {
        self.append(other);
        self
    }

    pub fn push(&mut self, text: &str, role: Role) {
        for c in text.chars() {
            match c {
                '\t' | '\n' => self.cells.push((' ', role)),
                c if is_unsafe(c) => self.cells.extend(spell(c).chars().map(|c| (c, role))),
                c => self.cells.push((c, role)),
            }
        }
    }

    pub fn cells(&self) -> &[(char, Role)] {
        &self.cells
    }

    /// How many characters it has.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn width(&self) -> usize {
        self.cells.iter().map(|&(c, _)| char_width(c)).sum()
    }

    pub fn has(&self, role: Role) -> bool {
        self.cells.iter().any(|cell| cell.1 == role)
    }

    /// The same characters, all in one role.
    pub fn cast(mut self, role: Role) -> Text {
        self.cells.iter_mut().for_each(|cell| cell.1 = role);
        self
    }

    /// Marks the stretch in which it differs from `old`, unless that is nearly all of it.
    pub fn mark_change(&mut self, old: &Text) {
        let same = |(a, b): &(&(char, Role), &(char, Role))| a.0 == b.0;
        let start = self.cells.iter().zip(&old.cells).take_while(same).count();
        let end = self.cells[start..]
            .iter()
            .rev()
            .zip(old.cells[start..].iter().rev())
            .take_while(same)
            .count();
        let changed = start..self.cells.len() - end;
        if changed.len() <= 12.max(self.cells.len() * 2 / 3) {
            self.cells[changed]
                .iter_mut()
                .filter(|cell| cell.1 == Role::Plain)
                .for_each(|cell| cell.1 = Role::Changed);
        }
    }

    /// Fills with spaces up to `width`.
    pub fn pad(self, width: usize) -> Text {
        let missing = width.saturating_sub(self.width());
        self.and(" ".repeat(missing), Role::Plain)
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.cells.iter().map(|cell| cell.0).collect::<String>())
    }
}

/// Spells out what could steer a terminal, and keeps line breaks.
pub(crate) fn clean(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => out.push(' '),
            c if c != '\n' && is_unsafe(c) => out.push_str(&spell(c)),
            c => out.push(c),
        }
    }
    out
}

/// JSON on one line, with what could steer a terminal escaped.
pub(crate) fn json_line(value: &impl serde::Serialize) -> String {
    let json =
        serde_json::to_string(value).expect("our values have strings for keys, and no paths");
    // An answer can take megabytes, nearly all of them ASCII, whose controls are escaped already.
    let starts_unsafe = |at: usize| json.get(at..).is_some_and(|rest| rest.starts_with(is_unsafe));
    if !json.bytes().enumerate().any(|(at, byte)| byte >= 0x7f && starts_unsafe(at)) {
        return json;
    }
    let mut out = String::with_capacity(json.len());
    for c in json.chars() {
        if is_unsafe(c) { out.push_str(&format!("\\u{:04x}", c as u32)) } else { out.push(c) }
    }
    out
}

/// A quoted field of CSV. A text that a spreadsheet would take for a formula gets a `'` before it.
pub(crate) fn csv_field(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\""))
}

/// 1234567 as `1,234,567`.
pub(crate) fn grouped(number: impl fmt::Display) -> String {
    let number = number.to_string();
    let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
    let mut out = sign.to_owned();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            out.push(',');
        }
        out.push(digit);
    }
    out
}

/// The items of a list that commas or spaces separate.
pub(crate) fn listed(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ' ']).filter(|item| !item.is_empty())
}

/// `1 step`, `2 steps`.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// The start of a user's word, short enough to quote in a message.
pub(crate) fn excerpt(word: &str) -> String {
    match word.char_indices().nth(40) {
        Some((end, _)) => format!("{}…", &word[..end]),
        None => word.to_owned(),
    }
}

pub(crate) fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{061c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn spell(c: char) -> String {
    format!("<U+{:04X}>", c as u32)
}
