//! The components and conditions of rules, in LaTeX's math mode.

use super::spelling::{math, prose};
use crate::text::{Symbol, Text};
use unicode_normalization::UnicodeNormalization;

/// The words that are set as prose in the rules of a machine that is written in Rust.
const PROSE: &str = "of is fresh and or not has no the variable abstraction cut clash";

/// A part of a file's rule, whose names, words and operators are marked.
pub(super) fn marked_formula(text: &Text) -> String {
    let chars: Vec<char> = text.cells().iter().map(|cell| cell.0).collect();
    let (mut symbols, mut at) = (text.symbols().peekable(), 0);
    // Each piece, and whether TeX spaces it by itself.
    let mut pieces: Vec<(String, bool)> = Vec::new();
    while at < chars.len() {
        let (symbol, place) = symbols.next_if(|own| own.1.start == at).unzip();
        let end = place.map_or(at + 1, |place| place.end);
        let piece: String = chars[at..end].iter().collect();
        pieces.push(match (symbol, piece.as_str()) {
            (Some(Symbol::Name | Symbol::Defined), _) => (accented(&piece), false),
            (Some(Symbol::Word | Symbol::Keyword), _) => {
                (math(&Text::plain(piece), "mathsf"), false)
            }
            (Some(_), _) | (None, "|" | ",") => (operator(&piece), true),
            (None, " " | ".") => (piece, false),
            (None, _) => (math(&Text::plain(piece), "mathit"), false),
        });
        at = end;
    }
    let is_spaced = |index: usize| pieces.get(index).is_none_or(|piece| piece.1);
    let spelt = pieces.iter().enumerate().map(|(index, (piece, _))| match piece.as_str() {
        " " if is_spaced(index.wrapping_sub(1)) || is_spaced(index + 1) => " ".to_owned(),
        " " => "\\;".to_owned(),
        // A letter after it would be a part of the macro's name.
        "\\square" => "{\\square}".to_owned(),
        _ => piece.clone(),
    });
    spelt.collect()
}

fn operator(sign: &str) -> String {
    match sign {
        "|" => "\\mid ".to_owned(),
        "++" => "\\mathbin{+\\!\\!+}".to_owned(),
        "*" => "\\times ".to_owned(),
        "%" => "\\bmod ".to_owned(),
        _ if sign.is_ascii() => sign.to_owned(),
        _ => format!("\\mathrel{{{}}}", math(&Text::plain(sign), "mathit")),
    }
}

/// A name, with the bar or the hat over its first letter.
fn accented(name: &str) -> String {
    let accent = |c: char| match c {
        '\u{304}' | '\u{305}' => Some("bar"),
        '\u{302}' => Some("hat"),
        _ => None,
    };
    let plain: String = name.nfd().filter(|&c| accent(c).is_none()).nfc().collect();
    let set = |name: &str| math(&Text::plain(name), "mathit");
    let letter = set(&plain.chars().take(1).collect::<String>());
    let Some(rest) = set(&plain).strip_prefix(&letter).map(str::to_owned) else { return set(name) };
    name.nfd().filter_map(accent).fold(letter, |own, over| format!("\\{over}{{{own}}}")) + &rest
}

/// Words of prose and the signs that no term has are set here, and the rest as a term is.
pub(super) fn formula(text: &Text) -> String {
    let (text, mut out) = (text.to_string().replace('|', " | "), String::new());
    let mut is_spaced = true;
    for word in text.split_whitespace() {
        let sign = match word {
            _ if PROSE.split(' ').any(|known| known == word.trim_end_matches(',')) => {
                Some(format!("\\text{{ {word} }}"))
            }
            _ if word.starts_with("--") => {
                Some(format!("\\texttt{{{}}}", prose(&Text::plain(word))))
            }
            "|" => Some("\\mid ".to_owned()),
            "=" | "<" | ">" => Some(word.to_owned()),
            "≠" | "≤" | "≥" | "∈" | "∉" => {
                Some(format!("\\mathrel{{{}}}", math(&Text::plain(word), "mathit")))
            }
            _ => None,
        };
        out += if is_spaced || sign.is_some() { "" } else { "\\;" };
        is_spaced = sign.is_some();
        out += &sign.unwrap_or_else(|| word.split_inclusive(['{', '}', '-']).map(piece).collect());
    }
    out.replace(" }\\text{ ", " ")
}

fn piece(text: &str) -> String {
    let (term, sign) = text.split_at(text.strip_suffix(['{', '}', '-']).unwrap_or(text).len());
    let escape = if ["{", "}"].contains(&sign) { "\\" } else { "" };
    format!("{}{escape}{sign}", math(&Text::plain(term), "mathit").replace("\\allowbreak ", ""))
}
