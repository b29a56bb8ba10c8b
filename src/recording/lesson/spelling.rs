//! Telling a misspelt key from prose that has a colon.

const KEYS: [&str; 8] =
    ["title", "term", "sample", "machine", "do", "ask", "ask-choice", "ask-term"];

/// English words that are one slip away from a key.
const WORDS: &str = "task mask as ark ash team germ tern tile tithe simple ample machined \
    light might night eight tight fight sight bright wring";

/// The key that `written` is one slip away from. `more` are the keys of the page's question.
pub(super) fn key_meant(written: &str, more: &[&'static str]) -> Option<&'static str> {
    let word = written.to_lowercase();
    let is_near = |key: &&str| {
        // `Terms:` is a heading, and `D:` or `d1:` is a name.
        let is_heading = word != written && word.strip_suffix('s') == Some(key);
        let is_name = *key == "do" && !["od", "doo", "ddo"].contains(&&*word);
        word.len() <= key.len() + 2
            && !(is_heading || is_name)
            && strsim::osa_distance(&word, key) == 1
    };
    let is_word = word.ends_with(|c: char| !c.is_alphabetic())
        || !word.starts_with(char::is_alphabetic)
        || WORDS.split(' ').any(|known| known == word);
    KEYS.iter().chain(more).copied().find(is_near).filter(|_| !is_word)
}
