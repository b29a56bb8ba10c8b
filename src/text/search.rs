//! Finding typed text in what is shown. Both are compared as `--ascii` spells them, so `\` finds λ.

use super::{Text, to_ascii};
use std::ops::Range;

pub(crate) struct Pattern(String);

impl Pattern {
    /// Stands in searched text where a line was broken. It is taken for a space, or for nothing.
    pub const BREAK: char = '\n';

    pub fn new(typed: &str) -> Pattern {
        let words: Vec<&str> = typed.split_whitespace().collect();
        Pattern(to_ascii(&Text::plain(words.join(" ")).to_string()))
    }

    pub fn is_in(&self, text: &Text) -> bool {
        let chars: Vec<char> = text.cells.iter().map(|cell| cell.0).collect();
        self.matches(&chars).next().is_some()
    }

    /// A match takes whole characters: `e` is not found in ε, which is spelled `eps`.
    pub fn matches<'a>(&'a self, chars: &'a [char]) -> impl Iterator<Item = Range<usize>> + 'a {
        let starts = (0..chars.len()).filter(|&start| chars[start] != Pattern::BREAK);
        starts.filter_map(|start| Some(start..start + self.length_at(&chars[start..])?))
    }

    fn length_at(&self, chars: &[char]) -> Option<usize> {
        let mut rest = &*self.0;
        for (index, &c) in chars.iter().enumerate() {
            if c == Pattern::BREAK {
                rest = rest.trim_start();
                continue;
            }
            let mut left = Some(rest);
            super::ascii::spell(c, |c| left = left.and_then(|left| left.strip_prefix(c)));
            rest = left?;
            if rest.is_empty() {
                return Some(index + 1);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_text_finds_the_symbols_that_it_spells() {
        let found = |typed: &str, shown: &str| {
            let chars: Vec<char> = shown.chars().collect();
            let pattern = Pattern::new(typed);
            pattern.matches(&chars).map(|found| (found.start, found.end)).collect::<Vec<_>>()
        };
        assert_eq!(found(r"\x12", "y λx₁₂.x₁₂"), [(2, 6)]);
        assert_eq!(found("λx₁", r"\x1.x1"), [(0, 3)]);
        assert_eq!(found("x<-", "[x←y]"), [(1, 3)]);
        assert_eq!(found("f  x", "f\nx fx f x"), [(0, 3), (7, 10)]);
        assert_eq!(found("][", "]\n["), [(0, 3)]);
        assert_eq!(found("e", "ε"), []);
        assert_eq!(found("", "x"), []);
    }
}
