//! What a document puts around a pasted text: Markdown's code marks, and a margin.
//!
//! Both become white space of the same length, so that all else keeps its place. Each function
//! takes the text, and as `code` the same without its comments.

use crate::syntax::Span;
use crate::syntax::error::Fault;
use crate::syntax::lambda::is_name;

/// The text without its code marks, if it has any.
pub(super) fn unmarked(text: &str, code: &str) -> Result<Option<String>, Fault> {
    // LaTeX has the accent \`.
    if !code.contains('`') || code.contains("\\`") {
        return Ok(None);
    }
    let (mut out, mut at) = (String::with_capacity(text.len()), 0);
    while let Some(open) = code[at..].find('`').map(|skipped| at + skipped) {
        let rest = text[open..].trim_start_matches('`');
        let (mark, inside) = (&text[open..text.len() - rest.len()], text.len() - rest.len());
        let never_closed =
            || Fault(Span::new(open, inside), "this code mark is never closed".into());
        let close = inside + rest.find(mark).ok_or_else(never_closed)?;
        let line_before = code[at..open].rsplit('\n').next().unwrap_or("");
        if text[inside..close].chars().all(is_name) && !line_before.trim().is_empty() {
            let message =
                "lamstep reads no names in backquotes: write a function before its arguments";
            return Err(Fault(Span::new(open, close + mark.len()), message.to_owned()));
        }
        outside(code, at, open)?;
        // A fence may name a language.
        let language = text[inside..close].split_once('\n').map(|(line, _)| line);
        let is_language = |line: &&str| mark.len() >= 3 && !line.trim().contains([' ', '(', '.']);
        let start = inside + language.filter(is_language).map_or(0, str::len);
        out.extend(std::iter::repeat_n(' ', start - at - 1));
        out.push('\n');
        out.push_str(&text[start..close]);
        out.extend(std::iter::repeat_n(' ', mark.len()));
        at = close + mark.len();
    }
    outside(code, at, code.len())?;
    out.extend(std::iter::repeat_n(' ', text.len() - at));
    Ok(Some(out))
}

/// Only comments and a sentence's punctuation may stand outside the marks.
fn outside(code: &str, from: usize, to: usize) -> Result<(), Fault> {
    let rest = code[from..to].trim_start_matches(|c: char| c.is_whitespace() || ".,;".contains(c));
    let Some(word) = rest.split_whitespace().next() else { return Ok(()) };
    let message = "this stands outside the code marks; leave out the words around the term";
    Err(Fault(Span::new(to - rest.len(), to - rest.len() + word.len()), message.to_owned()))
}

/// The text without the indentation that all its lines of code share, if there is any.
pub(super) fn without_margin(text: &str, code: &str) -> Option<String> {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let lines = code.lines().filter(|line| !line.trim().is_empty());
    let margin = lines.map(indent).min().filter(|&margin| margin > 0)?;
    let mut out = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        match indent(line) >= margin {
            true => out.extend([&line[..margin - 1], "\n", &line[margin..]]),
            false => out.push_str(line),
        }
    }
    Some(out)
}
