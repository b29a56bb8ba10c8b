//! A file's name as it is typed at the prompt, with its flags.

use crate::debugger::CommandError;
use crate::text::excerpt;
use std::path::PathBuf;

pub(super) struct Target<'a> {
    pub path: Option<PathBuf>,
    pub flag: Option<&'a str>,
}

impl<'a> Target<'a> {
    /// `[FILE]`, with one of `flags` as a word of its own before or after it.
    pub fn parse(words: &'a str, flags: &[&str]) -> Result<Target<'a>, CommandError> {
        let (mut name, mut flag) = (words.trim(), None);
        loop {
            let first = name.split_once(char::is_whitespace).unwrap_or((name, ""));
            let last = name.rsplit_once(char::is_whitespace).map(|(rest, word)| (word, rest));
            let mut ends = [first].into_iter().chain(last);
            let Some((word, rest)) = ends.find(|end| is_flag(end.0)) else { break };
            if !flags.contains(&word) {
                let (flags, word) = (flags.join(" or "), excerpt(word));
                return Err(CommandError::new(format!("expected {flags}, found `{word}`")));
            }
            if let Some(other) = flag.replace(word).filter(|&other| other != word) {
                return Err(CommandError::new(format!("give {word} or {other}, not both")));
            }
            name = rest.trim();
        }
        Ok(Target { path: Some(path_of(name)).filter(|path| !path.as_os_str().is_empty()), flag })
    }

    pub fn required(&self, usage: &str) -> Result<PathBuf, CommandError> {
        let missing = || CommandError::new(format!("expected a file's name: {usage}"));
        self.path.clone().ok_or_else(missing)
    }
}

pub(super) const QUOTES: [char; 2] = ['"', '\''];

pub(super) fn is_flag(word: &str) -> bool {
    word.starts_with("--") && !word.ends_with(QUOTES)
}

/// No shell has been at the name, so quotes and `~/` are undone here.
pub(super) fn path_of(name: &str) -> PathBuf {
    let unquoted =
        QUOTES.into_iter().find_map(|quote| name.strip_prefix(quote)?.strip_suffix(quote));
    let name = unquoted.unwrap_or(name);
    let at_home = name.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    at_home.unwrap_or_else(|| name.into())
}
