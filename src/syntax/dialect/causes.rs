//! The true cause of a refusal, where the line shows more than the sign that the grammar stopped at.

use super::comments::words;
use crate::syntax::Span;
use crate::syntax::error::Fault;
use crate::syntax::lambda::{REDUCTION, TYPES, command, is_label, is_name};
use crate::text::excerpt;

/// `fault`, or a better one. It only ever sees a text that is refused anyway.
pub(super) fn truest(fault: Fault, code: &str) -> Fault {
    let better = tensor(&fault, code).or_else(|| on_line(&fault, code));
    better.unwrap_or(fault)
}

fn tensor(Fault(at, message): &Fault, code: &str) -> Option<Fault> {
    let sign = code.match_indices(['⊗', '⅋']).next();
    let at = match sign.filter(|_| message != TYPES) {
        Some((start, sign)) => Span::new(start, start + sign.len()),
        None => Some(*at).filter(|at| matches!(at.of(code), r"\otimes" | r"\tensor" | r"\parr"))?,
    };
    let message = "the tensor `⊗` is not supported: lamstep has only the connectives ⊸ and !";
    Some(Fault(at, message.to_owned()))
}

fn on_line(Fault(at, message): &Fault, code: &str) -> Option<Fault> {
    let before = code.get(..at.start as usize)?.rsplit('\n').next()?.trim_start();
    let after = code.get(at.end as usize..)?.split('\n').next()?;
    let (sign, start) = (at.of(code), at.start as usize - before.len());
    let first = &before[..before.len() - before.trim_start_matches(is_name).len()];
    let last = words(before).last().unwrap_or("");
    let is_word = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() > 1;
    let only_words = before.chars().all(|c| is_name(c) || c == ' ');
    let is_in_square = before.rfind('[') > before.rfind(']');
    let is_numbered = is_label(before.strip_prefix(['Q', 'E']).unwrap_or(before))
        || only_words
            && is_word(first)
            && words(before).count() == 2
            && is_label(last)
            && last.starts_with(|c: char| c.is_ascii_digit());
    // `1.5 + 2` starts with a fraction, and `1.5 K p q` with a label.
    let is_operand = after
        .trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ')
        .starts_with(['+', '-', '*', '/', '<', '>']);
    let ends_label =
        after.starts_with(|c: char| c == ' ' || c.is_ascii_digit() && sign == "." && !is_operand);
    let message = match sign {
        "." | ")" | ":"
            if is_numbered && ends_label && (sign != ":" || before.ends_with(char::is_numeric)) =>
        {
            let message = "this looks like the label of an exercise; leave it out";
            return Some(Fault(Span::new(start, at.end as usize), message.to_owned()));
        }
        "." if after.trim().is_empty() && !only_words => {
            let opening = excerpt(before.split_whitespace().next()?);
            format!("`{opening} …` ends in a full stop, which lamstep does not read; leave it out")
        }
        // `load std.base`, `require "std"`
        "." | "/" | "\""
            if only_words
                && is_word(first)
                && words(before).count() <= 2
                && (sign == "\"" && last == first
                    || last != first && is_word(last) && after.starts_with(is_name)) =>
        {
            return Some(command(Span::new(start, start + first.len()), code));
        }
        ">" | "-" | "*" if at.starts_line(code) && after.starts_with(' ') => {
            "this looks like the mark of a quotation or a list; leave it out".to_owned()
        }
        _ if before.ends_with(r"\verb") => r"leave out `\verb` and its delimiters".to_owned(),
        "." | "->" | "→" | "=>" if only_words && matches!(first, "lam" | "func" | "function") => {
            format!("`{first}` is no λ in lamstep: write `\\x.t`")
        }
        "," if is_in_square && before.contains(['↦', '←']) => {
            "a substitution has one variable: write t[x<-u][y<-v]".to_owned()
        }
        "|->" | "->" | "→" if is_in_square && (sign == "|->" || message == REDUCTION) => {
            "a substitution is written t[x<-u]".to_owned()
        }
        _ if sign.ends_with('=') && words(before).any(|word| word == "where") => {
            "lamstep reads no `where`: write `let … in`, or a definition of its own".to_owned()
        }
        _ => return None,
    };
    Some(Fault(*at, message))
}
