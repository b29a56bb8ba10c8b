//! Fonts, which hold the letters of a name together, and the letters that only they have.

use super::{LatexReader, name_at};
use crate::syntax::Edition;
use crate::syntax::lambda::{is_name, is_prelude_word};
use crate::text::tex;
use unicode_normalization::char::compose;

/// How far into a font's group a term shows that it is no name.
const LOOKAHEAD: usize = 400;

impl LatexReader<'_> {
    pub(super) fn begin_font(&mut self) {
        self.at = self.code.len() - self.rest().trim_start().len();
        if self.font.is_some() {
            return;
        }
        self.is_apart = true;
        let word = self.rest().strip_prefix('{').map(name_at);
        // Combinators in bold may be run together, as in `\mathbf{SKK}`.
        let is_run = !self.span().of(self.code).starts_with(r"\mathit")
            && word.is_some_and(|word| {
                word.split_inclusive(|_| true).all(is_prelude_word) && !word.is_empty()
            });
        if word.is_some() && !is_run && !self.holds_term(1) {
            self.font = Some(self.groups.len());
        }
    }

    /// `{\tt …}`
    pub(super) fn switch_font(&mut self) {
        if self.font.is_none() && !self.holds_term(0) {
            (self.font, self.is_apart) = (self.groups.len().checked_sub(1), true);
        }
        self.at = self.code.len() - self.rest().trim_start_matches(' ').len();
    }

    /// Whether the group whose inside starts `skipped` bytes on has a λ or a bracket. Its font is
    /// then a whole term's, and says nothing about names.
    fn holds_term(&self, skipped: usize) -> bool {
        let (inside, mut depth) = (&self.rest()[skipped..], 1usize);
        let mut group = inside.char_indices().take(LOOKAHEAD).take_while(|&(_, c)| {
            depth = depth + usize::from(c == '{') - usize::from(c == '}');
            depth > 0
        });
        self.reading.since(Edition::Third)
            && group.any(|(at, c)| matches!(c, '(' | 'λ') || inside[at..].starts_with(r"\lambda"))
    }

    /// `\'{e}`, `\ss{}`
    pub(super) fn text_letter(&mut self, name: &str) -> Option<char> {
        self.font?;
        if let Some(known) = tex::LETTERS.iter().find(|known| known.1 == name) {
            return Some(known.0);
        }
        let [accent, b'{', letter, b'}', ..] = self.code.as_bytes()[self.start + 1..] else {
            return None;
        };
        let mark = tex::ACCENTS.iter().find(|known| known.1 == char::from(accent))?.0;
        let composed = compose(letter.into(), mark).filter(|_| letter.is_ascii())?;
        self.at = self.start + 5;
        Some(composed)
    }

    /// `U+044F`, as `--format latex` writes a letter that the standard fonts lack.
    pub(super) fn code_point(&mut self) -> Option<char> {
        let rest = self.rest().strip_prefix('+')?;
        let digits = &rest[..rest.bytes().take_while(u8::is_ascii_hexdigit).count()];
        let c = char::from_u32(u32::from_str_radix(digits, 16).ok()?).filter(|&c| is_name(c))?;
        self.at += 1 + digits.len();
        Some(c)
    }
}
