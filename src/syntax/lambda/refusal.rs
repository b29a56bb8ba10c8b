//! What lamstep does not read, and the cause that it names for each.

use super::phrase::is_name;
use crate::syntax::error::Fault;
use crate::syntax::{Operator, Span};
use crate::text::excerpt;

pub(in crate::syntax) const TYPES: &str =
    "lamstep reads untyped terms: leave out the type annotation";
pub(in crate::syntax) const REDUCTION: &str =
    "this looks like a reduction or an equation; give only the term to run";

/// The words that start a command of another tool.
pub(super) const COMMANDS: [&str; 2] = ["eval", "import"];

pub(in crate::syntax) fn command(at: Span, text: &str) -> Fault {
    let word = excerpt(at.of(text));
    let message = format!(
        "`{word}` is another tool's command; a lamstep file has only definitions and terms"
    );
    Fault(at, message)
}

/// Whether exercises are numbered with this word: `b`, `iv`, `12`.
pub(in crate::syntax) fn is_label(word: &str) -> bool {
    let is_all = |signs: &str| !word.is_empty() && word.chars().all(|c| signs.contains(c));
    match word.len() {
        1 => is_all("abcdefghij123456789"),
        2..=4 => is_all("0123456789") || word.contains('i') && is_all("ivx"),
        _ => false,
    }
}

/// A numeral where a parameter should be.
pub(super) fn clause(at: Span) -> Fault {
    let message = "a numeral cannot be a parameter: lamstep reads no clauses or equations; give one definition, and test with `if`";
    Fault(at, message.to_owned())
}

/// `is_prefix` says that no name touches the sign on its left.
pub(super) fn operator(at: Span, sign: &str, is_prefix: bool) -> Fault {
    let advice = match sign {
        _ if Operator::infix(sign).is_some() => {
            let message = format!("`{sign}` is an operator, and readings 1 and 2 have none");
            return Fault(at, message);
        }
        "×" | "·" => "; write `*`",
        "<-" => "; a substitution is `t[x<-u]`, and a comparison needs a space, as in `n < -1`",
        "÷" => "; write `/`",
        "^" | "**" => "; the prelude has `pow`",
        "≤" | "=<" => "; write `<=`",
        "≥" => "; write `>=`",
        "≠" | "<>" | "/=" | "!==" => "; write `!=`",
        "===" => "; write `==`",
        "&" | "∧" => "; write `&&`",
        "∨" => "; write `||`",
        "|" => "; write `||`, or `match l with [] -> t | x :: y -> u`",
        "¬" | "!" if is_prefix => "; the prelude has `not`",
        "++" | "@" => "; join lists with a function of your own",
        "∘" => "; the prelude's `B` composes",
        "$" => "; use brackets",
        _ => "",
    };
    Fault(at, format!("`{}` is an operator that lamstep does not read{advice}", excerpt(sign)))
}

/// The `mu` of a text that ends in `mu(a`.
fn called(before: &str) -> Option<&str> {
    let before = before.trim_end_matches(|c: char| is_name(c) || c == ' ').strip_suffix('(')?;
    let word = &before[before.trim_end_matches(is_name).len()..];
    (word.chars().count() > 1).then_some(word)
}

/// Why the sign at `at` cannot stand in a term.
pub(super) fn stray(at: Span, text: &str) -> Fault {
    let (before, after) = (&text[..at.start as usize], &text[at.end as usize..]);
    let line = before.rsplit('\n').next().unwrap_or("").trim_start();
    let next_word = after.len() - after.trim_start_matches(is_name).len();
    let message = match at.of(text) {
        ":" if line.is_empty() && next_word > 0 => {
            return command(Span { end: at.end + next_word as u32, ..at }, text);
        }
        ":" if line.starts_with("def ") => "lamstep reads Python's `lambda`, and not its `def`",
        ":" if after.trim_start().starts_with("[]") => "an element is put before a list with `::`",
        ":" | "::" | "∷" | "⊢" | "∀" => TYPES,
        "." if line.contains([':', 'Λ']) => TYPES,
        "." if before.ends_with(char::is_numeric) && after.starts_with(char::is_numeric) => {
            "lamstep's numbers are whole: 0, 1, 2 and so on"
        }
        "." if let Some(word) = called(line) => {
            let advice = "that is declared with a binder in the machine's `syntax:`";
            let message = format!(
                "there is no λ before this dot, and `{}` is no constructor {advice}",
                excerpt(word)
            );
            return Fault(at, message);
        }
        "." => "a dot ends the variables of a λ, and there is no λ before this one",
        "," => {
            "lamstep reads no tuples; the prelude has `pair`, and in reading 3 a list is `[a, b]`"
        }
        "⟨" | "⟩" | "〈" | "〉" => {
            "lamstep reads no tuples or contexts; the prelude has `pair`"
        }
        "/" if line.contains(['[', '{']) => "a substitution is written t[x<-u]",
        "{" | "}" => {
            "lamstep reads no braces: group with brackets, and write a substitution t[x<-u]"
        }
        "\"" | "“" | "`" => "lamstep reads no strings or quotations",
        "…" => "a part of the term is left out here",
        "=" if line.contains("[]") || line.contains("::") => {
            "a parameter is a name: take a list apart with `match l with [] -> t | x :: y -> u`"
        }
        "=" | "≡" | ":=" => {
            "a definition is `name = term` or `name x y = term`; lamstep reads no equations"
        }
        "->" | "→" if before.trim_end().ends_with("[]") => {
            "a list is taken apart by `match l with [] -> t | x :: y -> u`, where nothing else is called `match` or `with`"
        }
        "->" | "->>" | "->*" | "=>" | "~>" | "→" | "↠" | "⟶" | "⇒" | "⇝" => REDUCTION,
        sign if sign
            .starts_with(|c: char| c.is_ascii_punctuation() || "×÷·∘≤≥≠∧∨¬".contains(c)) =>
        {
            return operator(at, sign, !before.ends_with(is_name));
        }
        _ => return Fault::expected("a name, `λ`, `\\` or a bracket", at, text),
    };
    Fault(at, message.to_owned())
}
