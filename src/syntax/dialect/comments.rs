//! Every kind of comment. Each becomes spaces, so that all else keeps its place.

use crate::syntax::error::Fault;
use crate::syntax::index::number;
use crate::syntax::lambda::{is_name, is_prelude_word};
use crate::syntax::{Note, Span};
use crate::text::excerpt;
use rustc_hash::FxHashSet;

const TO_THE_END_OF_THE_LINE: [&str; 3] = ["--", "#", "//"];
/// Each opening, its closing, and whether they nest.
const BLOCKS: [(&str, &str, bool); 3] =
    [("/*", "*/", false), ("(*", "*)", true), ("{-", "-}", true)];

/// The signs that start a comment in one notation, and mean something else in another.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Signs {
    /// Every `%`, and not only one that starts a line.
    pub latex: bool,
    /// Every `;`.
    pub scheme: bool,
    /// `;;`, and a `;` that starts a line and ends nothing.
    pub semicolons: bool,
}

#[derive(Default)]
pub(super) struct Uncommented {
    pub code: String,
    pub notes: Vec<Note>,
    /// A block that is never closed.
    pub fault: Option<Fault>,
    /// The first comment that is a command elsewhere, such as Lean's `#eval`.
    pub command: Option<Span>,
    /// The first comment that is a division in Python, such as `// 2`.
    pub division: Option<Span>,
}

pub(super) fn strip(text: &str, signs: Signs) -> Uncommented {
    let mut scanner = Scanner { text, signs, ..Scanner::default() };
    let mut at = 0;
    while let Some(skipped) = text[at..].find(['-', '#', '/', '(', '{', '%', ';', '\\']) {
        scanner.keep(at, at + skipped);
        at = scanner.sign(at + skipped);
    }
    scanner.keep(at, text.len());
    scanner.out.notes.extend([scanner.hash_note, scanner.semicolon_note].into_iter().flatten());
    scanner.out
}

#[derive(Default)]
struct Scanner<'a> {
    text: &'a str,
    signs: Signs,
    out: Uncommented,
    /// The last character of code, and whether it stands on this line.
    last: Option<char>,
    has_code: bool,
    /// The words of the code up to a byte, gathered only when a `;` asks for them.
    words: (FxHashSet<String>, usize),
    hash_note: Option<Note>,
    semicolon_note: Option<Note>,
}

impl Scanner<'_> {
    /// Takes what starts at `at`, and returns where it ends.
    fn sign(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        // Most signs are these, and start nothing.
        if let [b'(', next, ..] | [b'\\', next @ b'a'..=b'z', ..] = rest.as_bytes()
            && *next != b'*'
        {
            self.keep(at, at + 1);
            return at + 1;
        }
        let starts = |sign: &&str| rest.starts_with(sign);
        // `{-}` is LaTeX's hyphen.
        if let Some(block) = BLOCKS.iter().find(|b| starts(&b.0) && !rest.starts_with("{-}")) {
            return self.block(at, *block);
        }
        let is_comment = TO_THE_END_OF_THE_LINE.iter().any(starts)
            || rest.starts_with('%') && (self.signs.latex || !self.has_code)
            || rest.starts_with(';') && self.is_semicolon_comment(at);
        if !is_comment {
            let pair = [r"\;", r"\%", r"\#", r"\\", ";;"].iter().any(starts);
            let end = at + 1 + usize::from(pair);
            self.keep(at, end);
            return end;
        }
        let line = line_of(rest);
        if let Some(after) = line.strip_prefix('#') {
            self.note_hash(after);
            let word = after.split(' ').next().unwrap_or("");
            if !self.has_code && matches!(word, "eval" | "reduce" | "check" | "print") {
                self.out.command.get_or_insert(Span::new(at, at + 1 + word.len()));
            }
        }
        if self.has_code && line.strip_prefix("//").is_some_and(is_divisor) {
            self.out.division.get_or_insert(Span::new(at, at + line.len()));
        }
        self.blank(line.len());
        at + line.len()
    }

    fn block(&mut self, at: usize, (open, close, nests): (&str, &str, bool)) -> usize {
        let (bytes, mut end, mut depth) = (self.text.as_bytes(), at + 2, 1usize);
        while depth > 0 && end < bytes.len() {
            match &bytes[end..] {
                rest if rest.starts_with(close.as_bytes()) => (depth, end) = (depth - 1, end + 2),
                rest if nests && rest.starts_with(open.as_bytes()) => {
                    (depth, end) = (depth + 1, end + 2)
                }
                _ => end += 1,
            }
        }
        if depth > 0 {
            let message = format!("this comment is never closed: expected `{close}`");
            self.out.fault = Some(Fault(Span::new(at, at + 2), message));
        }
        let is_first = self.out.code.is_empty() || self.out.code.ends_with('\n');
        if !is_first {
            self.blank(end - at);
            return end;
        }
        // What follows a comment in column 1 stands in column 1.
        let end = self.text.len() - self.text[end..].trim_start_matches([' ', '\t']).len();
        self.blank(end - at - 1);
        self.out.code.push('\n');
        end
    }

    fn is_semicolon_comment(&mut self, at: usize) -> bool {
        let is_double = self.text[at..].starts_with(";;");
        if self.signs.scheme || !self.signs.semicolons || self.has_code && !is_double {
            return self.signs.scheme;
        }
        let after = self.text[at..].trim_start_matches(';').trim_start_matches([' ', '\t']);
        // OCaml ends a definition with `;;`.
        let touches = self.text[..at].ends_with(|c: char| !c.is_whitespace());
        if self.has_code && after.starts_with("let ") {
            return false;
        }
        let is_comment = match (self.has_code, is_double) {
            (true, _) => !touches || !self.is_code(after),
            (false, true) => true,
            (false, false) => {
                matches!(self.last, None | Some(';'))
                    || self.semicolon_note.is_some()
                    || !self.is_code(after)
            }
        };
        if is_comment && self.semicolon_note.is_none() && !line_of(after).is_empty() {
            let said = format!("`{}` was read as a comment", excerpt(line_of(&self.text[at..])));
            self.semicolon_note = Some(Note::new(said).unless("reading: 1", "reads it as code"));
        }
        is_comment
    }

    /// Whether what follows a `;` is a definition, starts as only a term would, or has no word that is new.
    fn is_code(&mut self, after: &str) -> bool {
        let (known, gathered) = &mut self.words;
        known.extend(words(&self.out.code[*gathered..]).map(str::to_owned));
        *gathered = self.out.code.len();
        let code = &after[..after.find(['\n', ';', '#']).unwrap_or(after.len())];
        let code = code.split("--").next().unwrap_or("");
        let head = code.split_once(['=', '≔', '≡', '≜']).map(|(head, _)| words(head).count());
        let binders = code.split(['\\', 'λ']).skip(1).filter_map(|rest| rest.split('.').next());
        let bound: FxHashSet<&str> = binders.flat_map(words).collect();
        let is_known = |word: &str| {
            word.chars().filter(|c| c.is_alphabetic()).count() < 2
                || word == "in"
                || known.contains(word)
                || bound.contains(word)
                || is_prelude_word(word)
        };
        head == Some(1) || code.starts_with(['(', '\\', 'λ']) || words(code).all(is_known)
    }

    /// Other tools write a numeral `#2`, and Scheme a boolean `#t`.
    fn note_hash(&mut self, after: &str) {
        let word = if self.has_code { after.trim() } else { after };
        let word = if word.contains(' ') { after } else { word };
        let word = word.split(|c: char| !is_name(c)).next().unwrap_or("");
        let meant = match word {
            "t" => "true",
            "f" => "false",
            _ if !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit()) => word,
            _ => return,
        };
        self.hash_note.get_or_insert_with(|| {
            let (word, meant) = (excerpt(word), excerpt(meant));
            Note::new(format!("`#{word}` starts a comment; for a term, write `{meant}`"))
        });
    }

    fn keep(&mut self, from: usize, to: usize) {
        let piece = &self.text[from..to];
        self.out.code.push_str(piece);
        let code = piece.trim_end();
        self.last = code.chars().next_back().or(self.last);
        self.has_code = (self.has_code || !code.is_empty()) && !piece[code.len()..].contains('\n');
    }

    fn blank(&mut self, bytes: usize) {
        self.out.code.extend(std::iter::repeat_n(' ', bytes));
    }
}

/// Whether a comment starts with a number or a letter, and goes on as a term would.
fn is_divisor(comment: &str) -> bool {
    let comment = comment.trim_start();
    let rest = comment.trim_start_matches(is_name);
    let word = &comment[..comment.len() - rest.len()];
    let is_operand = word.len() == 1 || number(word).is_some();
    let rest = rest.trim_start();
    is_operand && (rest.is_empty() || rest.starts_with(['+', '-', '*', '%', ')']))
}

fn line_of(rest: &str) -> &str {
    rest.split('\n').next().unwrap_or("")
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !is_name(c)).filter(|word| !word.is_empty())
}
