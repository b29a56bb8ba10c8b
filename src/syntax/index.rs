//! The index of a family's member, as a part of its name.

use super::lambda::is_name;
use crate::text::{excerpt, to_ascii};

/// Combining signs stand for `+` and `-`, so that the grammar takes `t_{n+1}` for one name.
pub(super) const PLUS: char = '\u{31f}';
pub(super) const MINUS: char = '\u{320}';

#[derive(Clone, Copy)]
pub(super) enum Index<'a> {
    Number(u64),
    /// `n`, `n+2`, `n-1`
    Variable(&'a str, i64),
}

/// A subscript such as `n + 1`, in the characters of a name.
pub(super) fn sum(subscript: &str) -> Option<String> {
    let (n, k) = subscript.split_once(['+', '-'])?;
    let sign = if subscript.contains('+') { PLUS } else { MINUS };
    let (n, k) = (n.trim(), k.trim());
    let is_variable =
        n.starts_with(char::is_alphabetic) && n.chars().all(|c| is_name(c) && c != '_');
    (is_variable && number(k).is_some()).then(|| format!("{n}{sign}{k}"))
}

/// The family's name and the index in `t_5`, `t₅`, `t_n` or `t_{n+1}`.
pub(super) fn split(word: &str) -> Option<(&str, Index<'_>)> {
    let stem = word.trim_end_matches(|c: char| ('₀'..='₉').contains(&c));
    if stem.len() < word.len() {
        return Some((stem, Index::Number(number(&to_ascii(&word[stem.len()..]))?)));
    }
    let (stem, index) = word.rsplit_once('_')?;
    let index = match (number(index), index.split_once([PLUS, MINUS])) {
        (Some(i), _) => Index::Number(i),
        (_, Some((n, k))) => {
            let k = i64::try_from(number(k)?).unwrap_or(i64::MAX);
            Index::Variable(n, if index.contains(PLUS) { k } else { -k })
        }
        _ => Index::Variable(index.starts_with(char::is_alphabetic).then_some(index)?, 0),
    };
    Some((stem, index))
}

/// A name as its author wrote it.
pub(super) fn spelled(word: &str) -> String {
    excerpt(&match word.rsplit_once('_') {
        Some((stem, index)) => {
            format!("{stem}_{{{}}}", index.replace(PLUS, "+").replace(MINUS, "-"))
        }
        None => word.to_owned(),
    })
}

pub(super) fn number(word: &str) -> Option<u64> {
    let is_number = !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit());
    is_number.then(|| word.parse().unwrap_or(u64::MAX))
}

/// `3` or `-3`. Only a machine with integers has a word of the second kind.
pub(super) fn is_integer(word: &str) -> bool {
    number(word.strip_prefix('-').unwrap_or(word)).is_some()
}

pub(super) fn lowered(digits: &str) -> String {
    digits.chars().filter_map(|digit| char::from_u32('₀' as u32 + digit.to_digit(10)?)).collect()
}
