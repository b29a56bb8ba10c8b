//! The prelude's words, and the names that people write for them elsewhere.

use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// It gains no name, since that would change what stored files mean.
pub(in crate::syntax) const PRELUDE: &str = include_str!("prelude.lam");

/// What the prelude has, then other names for it, in lower case and without `_`, `-` or `?`.
#[rustfmt::skip]
const SYNONYMS: [(&str, &str); 20] = [
    ("add", "plus"), ("sub", "minus subtract"), ("mul", "mult times multiply"), ("pow", "exp power"),
    ("succ", "suc scc successor"), ("pred", "prd predecessor"), ("iszero", "iszro zerop"),
    ("leq", "lte"), ("true", "tru"), ("false", "fls"), ("if", "ifthenelse ite cond"), ("Omega", "omega"),
    ("fst", "first"), ("snd", "second"), ("I", "id identity"), ("Y", "fix"),
    ("0", "zero"), ("1", "one"), ("2", "two"), ("3", "three"),
];

fn words() -> &'static FxHashSet<&'static str> {
    static WORDS: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| PRELUDE.lines().filter_map(|line| line.split(' ').next()).collect());
    &WORDS
}

pub(in crate::syntax) fn is_prelude_word(word: &str) -> bool {
    words().contains(word)
}

/// The prelude's word, or the numeral, that this other name is likely to mean.
pub(super) fn lookalike(name: &str) -> Option<&'static str> {
    if name.len() < 2 || name.len() > 16 {
        return None;
    }
    let plain = name.to_lowercase().replace("zero?", "iszero").replace("is-iszero", "iszero");
    let plain = plain.replace(['_', '-', '?'], "");
    let synonym =
        || SYNONYMS.iter().find(|(_, others)| others.split(' ').any(|other| other == plain));
    words().get(&*plain).copied().or_else(|| synonym().map(|found| found.0))
}
