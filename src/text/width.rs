//! How many columns text takes in a terminal.

use unicode_width::UnicodeWidthChar;

/// Vowel signs and sound marks that `unicode-width` gives no column, and C's `wcwidth` gives one.
#[rustfmt::skip]
const SPACING_MARKS: [char; 20] = [
    '\u{9be}', '\u{9d7}', '\u{b3e}', '\u{b57}', '\u{bbe}', '\u{bd7}', '\u{cc0}', '\u{cc2}', '\u{cc7}', '\u{cc8}',
    '\u{cca}', '\u{ccb}', '\u{cd5}', '\u{cd6}', '\u{d3e}', '\u{d57}', '\u{dcf}', '\u{ddf}', '\u{ff9e}', '\u{ff9f}',
];

pub(crate) fn char_width(c: char) -> usize {
    match c.width() {
        Some(0) => SPACING_MARKS.contains(&c).into(),
        width => width.unwrap_or(0),
    }
}

pub(crate) fn str_width(text: &str) -> usize {
    text.chars().map(char_width).sum()
}

/// Whether terminals agree that this takes one column. They differ on marks, on clusters and on
/// the less common scripts, so only single letters of European alphabets and symbols count.
pub(crate) fn has_agreed_width(symbol: &str) -> bool {
    symbol.parse().is_ok_and(|c: char| {
        matches!(c, ' '..='\u{52f}' | '\u{1d00}'..='\u{2c7f}') && char_width(c) == 1
    })
}
