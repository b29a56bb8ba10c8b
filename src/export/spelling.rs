//! Terms and words in LaTeX, in pure ASCII.

use crate::syntax::is_name;
use crate::text::tex::{ACCENTS, LETTERS, symbol};
use crate::text::{Role, Symbol, Text};
use unicode_normalization::UnicodeNormalization;

/// A line may break in a run of brackets only after this many.
const MAX_BRACKETS: usize = 8;

/// A term for math mode anywhere, with its line breaks written out. A name of several letters is
/// one group in `font`, so that it reads back whole.
pub(super) fn math(text: &Text, font: &str) -> String {
    Formula { is_bare: false, font, ..Formula::default() }.spell(text)
}

/// A term as one would type it, for the environment `lamtrace`, which knows where lines break.
pub(super) fn typed(text: &Text) -> String {
    Formula { is_bare: true, font: "mathit", ..Formula::default() }.spell(text)
}

/// The name of a transition or a label, for a macro that sets the font.
pub(super) fn tag(text: &Text) -> String {
    Formula { is_bare: true, ..Formula::default() }.spell(&text.clone().cast(Role::Plain))
}

#[derive(Default)]
struct Formula<'a> {
    out: String,
    /// For names of several letters. It is empty where a macro around the formula sets the font.
    font: &'a str,
    /// Whether `lamtrace` sees to the spaces and the line breaks, so that none is written out.
    is_bare: bool,
    /// The scripts of the last atom, since TeX refuses a second of either.
    has_subscript: bool,
    has_superscript: bool,
}

impl Formula<'_> {
    fn spell(mut self, text: &Text) -> String {
        let (cells, mut at) = (text.cells(), 0);
        let chars: Vec<char> = cells.iter().map(|cell| cell.0).collect();
        let mut symbols = text.symbols().peekable();
        while at < chars.len() {
            symbols.next_if(|(_, place)| place.end <= at);
            let (symbol, end) = match symbols.peek() {
                Some((_, place)) if at < place.start => word_at(&chars[..place.start], at, ""),
                // A name may be shown as `⟦name⟧`, or with `…` for its middle.
                Some((own @ (Symbol::Name | Symbol::Defined), place)) => {
                    let (symbol, end) = word_at(&chars[..place.end], at, "?!-");
                    (symbol.and(Some(*own)), end)
                }
                Some((symbol, place)) => (Some(*symbol), place.end),
                None => word_at(&chars, at, ""),
            };
            // A member of a family, `t_{n+1}`, has its index in its name.
            let named = symbols.peek().filter(|own| own.0 == Symbol::Defined && own.1.start == at);
            if let Some((_, place)) = named
                && let [stem @ .., '_'] = &chars[at..end]
                && let ['{', index @ .., '}'] = &chars[end..place.end]
            {
                self.name(&String::from_iter(stem), true);
                self.subscript(&typed(&Text::plain(String::from_iter(index))));
                at = place.end;
                continue;
            }
            let word = |start: usize| chars[start..end].iter().collect::<String>();
            match symbol {
                Some(Symbol::Name) => self.name(&word(at), cells[at].1 == Role::Defined),
                Some(Symbol::Defined | Symbol::Word) => self.name(&word(at), true),
                // Twice the space of an application, so that a keyword does not look applied.
                Some(Symbol::Keyword) => {
                    if chars[..at].ends_with(&[' ']) {
                        self.put("\\,");
                    }
                    self.name(&word(at), true);
                    if chars[end..].starts_with(&[' ']) {
                        self.put("\\,");
                    }
                }
                Some(Symbol::Label) => {
                    self.put(&format!("\\lamlabel{{{}}}", tag(&Text::plain(word(at)))));
                }
                Some(Symbol::NamedHole) => {
                    self.put("\\square");
                    self.subscript(&word(at + 1));
                }
                Some(Symbol::Operator) => self.put(&match &*word(at) {
                    "::" if self.is_bare => "::".to_owned(),
                    "->" => "{\\to}".to_owned(),
                    sign => format!("{{{}}}", sign.replace('%', "\\%").replace('&', "\\&")),
                }),
                Some(Symbol::Hole) | None => {
                    (at..end).for_each(|at| self.sign(&chars[..at], &chars[at..]));
                }
            }
            at = end;
        }
        self.out
    }

    fn name(&mut self, name: &str, is_defined: bool) {
        let stem = name.trim_end_matches(|c: char| is_lowered(c) || c == '\'');
        // `x_1` keeps its underscore, or it would read back as `x₁`.
        let is_index = |index: &str| index.bytes().all(|b| b.is_ascii_alphabetic());
        let (head, index) = stem
            .split_once('_')
            .filter(|(head, index)| !head.is_empty() && !index.is_empty() && is_index(index))
            .unwrap_or((stem, ""));
        let letters = head.trim_end_matches(|c: char| c.is_ascii_digit()).chars().count();
        // Capitals in another font would read back as a run of combinators.
        let is_upright = is_defined && (letters == 1 || head.contains(char::is_lowercase));
        let font = if is_upright && self.is_bare && head.is_ascii() { "mathsf" } else { self.font };
        let letter = |c: char| match symbol(c) {
            _ if c.is_ascii_alphanumeric() => c.to_string(),
            _ if c == '_' => "\\_".to_owned(),
            Some(symbol) if self.is_bare && head.chars().count() == 1 => symbol.to_owned(),
            Some(symbol) => format!("{{{symbol}}}"),
            None => format!("\\text{{{}}}", character(c)),
        };
        let spelt: String = head.chars().map(letter).collect();
        let is_plain = letters < 2 && (font == "mathit" || !head.is_ascii());
        match is_plain || font.is_empty() || head.is_empty() {
            true => self.put(if head.is_empty() { "{}" } else { &spelt }),
            false => self.put(&format!("\\{font}{{{spelt}}}")),
        }
        match self.font {
            font if font.is_empty() || index.len() < 2 => self.subscript(index),
            font => self.subscript(&format!("\\{font}{{{index}}}")),
        }
        let scripts: Vec<char> = name[stem.len()..].chars().collect();
        for run in scripts.chunk_by(|a, b| is_lowered(*a) == is_lowered(*b)) {
            if is_lowered(run[0]) {
                self.subscript(&run.iter().copied().nfkd().collect::<String>());
                continue;
            }
            if self.has_superscript {
                self.put("{}");
            }
            self.out.extend(run);
            self.has_superscript = true;
        }
    }

    fn subscript(&mut self, index: &str) {
        if index.is_empty() {
            return;
        }
        if self.has_subscript {
            self.put("{}");
        }
        self.out += &if index.len() == 1 { format!("_{index}") } else { format!("_{{{index}}}") };
        self.has_subscript = true;
    }

    /// The first character of `rest`, which belongs to no name.
    fn sign(&mut self, before: &[char], rest: &[char]) {
        let (c, last, next) = (rest[0], before.last().copied(), rest.get(1).copied());
        if is_lowered(c) {
            let digit = (c as u32 - '₀' as u32).to_string();
            return self.subscript(&digit);
        }
        let spelt = match (c, self.is_bare) {
            (' ', true) if matches!(last, Some(',' | ':')) || next == Some(':') => " ".to_owned(),
            (' ', true) => "\\,".to_owned(),
            (' ', false) => "\\,\\allowbreak ".to_owned(),
            (']', true) if next == Some('[') => "]\\,".to_owned(),
            (']', false) if next == Some('[') => "]\\allowbreak ".to_owned(),
            ('.', false) => ".\\allowbreak ".to_owned(),
            ('(' | ')' | '[' | ']' | '.' | '?' | '!', _) => c.to_string(),
            (',' | ':' | '+' | '-' | '=', true) => c.to_string(),
            (',' | ':' | '+' | '-' | '=', false) => format!("{{{c}}}"),
            ('□', _) => "\\square".to_owned(),
            ('{' | '}', _) => format!("\\{c}"),
            _ => match symbol(c) {
                Some(symbol) if self.is_bare => symbol.to_owned(),
                Some(symbol) => format!("{{{symbol}}}"),
                None => format!("\\text{{{}}}", character(c)),
            },
        };
        self.put(&spelt);
        if ends_brackets(before, c) {
            self.put("\\allowbreak ");
        }
    }

    /// Starts an atom, and keeps it apart from a macro's name before it.
    fn put(&mut self, tex: &str) {
        let stem = self.out.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let ends_in_macro = stem.len() < self.out.len() && stem.ends_with('\\');
        if ends_in_macro && tex.starts_with(|c: char| c.is_ascii_alphanumeric()) {
            self.out.push(' ');
        }
        self.out += tex;
        self.has_subscript = tex.starts_with("{}_");
        self.has_superscript = tex.starts_with("{}^") || tex == "{}'";
    }
}

fn is_lowered(c: char) -> bool {
    ('₀'..='₉').contains(&c)
}

/// A run of letters and `inner` signs is set as a name, and anything else as one sign. Returns
/// which of them starts at `at`, and where it ends.
fn word_at(chars: &[char], at: usize, inner: &str) -> (Option<Symbol>, usize) {
    match chars[at..].iter().take_while(|&&c| is_name(c) || inner.contains(c)).count() {
        length if is_name(chars[at]) && !is_lowered(chars[at]) => (Some(Symbol::Name), at + length),
        _ => (None, at + 1),
    }
}

/// Whether `c` completes a run of brackets so long that a line may break there.
fn ends_brackets(before: &[char], c: char) -> bool {
    let is_bracket = |c: &&char| "()[]".contains(**c);
    is_bracket(&&c)
        && (1 + before.iter().rev().take_while(is_bracket).count()).is_multiple_of(MAX_BRACKETS)
}

/// In em and on the safe side, the widest stretch of `typed(text)` that has no break, and all of it.
pub(super) fn widths(text: &Text) -> (f64, f64) {
    let chars: Vec<char> = text.cells().iter().map(|cell| cell.0).collect();
    let (mut widest, mut stretch, mut whole) = (0.0_f64, 0.0, 0.0);
    for (at, &(c, role)) in text.cells().iter().enumerate() {
        let width = match c {
            ' ' => 0.23,
            '.' | ':' | '\'' | '!' | 'i' | 'l' => 0.36,
            '(' | ')' | '[' | ']' | '⟨' | '⟩' => 0.42,
            ',' | '·' | '₀'..='₉' => 0.5,
            'm' | 'w' | 'A'..='Z' => 0.95,
            '←' | '→' | '↦' | '…' | '⊸' => 1.4,
            'λ' | 'ε' | '•' => 0.62,
            _ if c.is_ascii() => 0.62,
            _ if symbol(c).is_some() || accented(c).is_some() => 0.9,
            // Its code point.
            _ => 3.8,
        };
        (stretch, whole) = (stretch + width, whole + width);
        widest = widest.max(stretch);
        let next = chars.get(at + 1).copied();
        let breaks = match c {
            ' ' => next != Some(':'),
            ',' => role != Role::Label,
            '.' | '←' | '→' => true,
            ':' => next != Some(':'),
            '·' => next != Some('⟩'),
            ']' if next == Some('[') => true,
            _ => ends_brackets(&chars[..at], c),
        };
        if breaks {
            stretch = 0.0;
        }
    }
    (widest, whole)
}

pub(super) fn prose(text: &Text) -> String {
    let (mut out, mut word) = (String::new(), 0);
    for c in text.to_string().nfc() {
        // TeX reads its input by the line, and cannot break a long word. It skips a space at the
        // start of a line, so the break goes only inside a word.
        out += if c != ' ' && word > 0 && word % 40 == 0 { "\\allowbreak%\n" } else { "" };
        out += &character(c);
        word = if c == ' ' { 0 } else { word + 1 };
    }
    out
}

/// One character, for text mode. What the standard fonts lack is shown by its code point.
fn character(c: char) -> String {
    let known = match c {
        '#' | '%' | '&' | '_' => return format!("\\{c}"),
        // These would form ligatures, or be read as an optional argument.
        '-' | '`' | '\'' | '!' | '?' | '[' | ']' | '*' => return format!("{{{c}}}"),
        '$' | '\\' | '{' | '}' | '^' | '~' | '"' | '<' | '>' | '|' => {
            return format!("{{\\upshape\\ttfamily\\char{}}}", c as u32);
        }
        c if c.is_ascii() => return c.to_string(),
        '₀'..='₉' => return format!("$_{}$", c as u32 - '₀' as u32),
        'ₐ'..='ₓ' | 'ₕ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ' => {
            return format!("$_{{{}}}$", std::iter::once(c).nfkd().collect::<String>());
        }
        c if let Some((_, name)) = LETTERS.iter().find(|known| known.0 == c) => {
            return format!("\\{name}{{}}");
        }
        '§' => "\\S{}",
        '–' => "--",
        '—' => "---",
        '‘' => "`",
        '’' => "'",
        '“' => "``",
        '”' => "''",
        '\u{a0}' => "~",
        _ => "",
    };
    match (known, symbol(c), accented(c)) {
        ("", Some(symbol), _) => format!("${symbol}$"),
        ("", _, Some(accented)) => accented,
        ("", ..) => format!("{{\\upshape\\ttfamily U+{:04X}}}", c as u32),
        _ => known.to_owned(),
    }
}

fn accented(c: char) -> Option<String> {
    let [letter, mark] = std::iter::once(c).nfd().collect::<Vec<char>>()[..] else { return None };
    let accent = ACCENTS.iter().find(|known| known.0 == mark && letter.is_ascii_alphabetic())?.1;
    Some(format!("\\{accent}{{{letter}}}"))
}
