//! ASCII spellings of the papers' symbols. A term stays readable by the parser.

use super::{Symbol, Text};

impl Text {
    pub fn ascii(&self) -> Text {
        let mut out = Text::default();
        let mut holes = self.symbols().filter(|own| own.0 == Symbol::Hole).peekable();
        for (at, &(c, role)) in self.cells.iter().enumerate() {
            match (c, holes.next_if(|(_, place)| place.start == at)) {
                // In a program's term, `[]` is the empty list.
                ('□', Some(_)) => out.push("[.]", role),
                _ => spell(c, |c| out.cells.push((c, role))),
            }
        }
        out
    }
}

pub(crate) fn to_ascii(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    text.chars().for_each(|c| spell(c, |c| out.push(c)));
    out
}

pub(super) fn spell(c: char, mut emit: impl FnMut(char)) {
    let spelling = match c {
        c if c.is_ascii() => return emit(c),
        '₀'..='₉' => return emit(char::from(b'0' + (c as u32 - '₀' as u32) as u8)),
        'λ' => "\\",
        '←' => "<-",
        '→' => "->",
        '▷' | '▸' | '⟩' | '▶' => ">",
        '⟨' => "<",
        '•' | '●' | '×' => "*",
        '·' => ".",
        'ε' => "eps",
        '⟦' => "[[",
        '⟧' => "]]",
        '□' => "[]",
        '…' => "...",
        '↓' | '▼' => "v",
        '↑' | '▲' => "^",
        '◊' => "<>",
        '◆' => "<#>",
        '○' => "o",
        '⇝' => "~>",
        '∅' => "{}",
        '⊸' => "-o",
        '‾' => "~",
        '━' | '═' => "=",
        '─' | '−' | '–' | '—' => "-",
        '│' | '▌' => "|",
        '├' | '┬' | '┌' | '┐' | '┴' => "+",
        '└' => "`",
        '▁' | '▂' => "_",
        '▃' | '▄' => ".",
        '▅' | '▆' => ":",
        '▇' | '█' => "#",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '∈' => "in",
        '∉' => "not in",
        '′' | '’' | '‘' => "'",
        '“' | '”' => "\"",
        'ᵅ' => "^a",
        'ₙ' => "n",
        'ₖ' => "k",
        '⇓' => "vv",
        '⊥' => "_|_",
        '∞' => "infinity",
        '¹' => "^1",
        '²' => "^2",
        '³' => "^3",
        '§' => "section ",
        'α' => "alpha",
        'β' => "beta",
        'δ' => "delta",
        'π' => "pi",
        'σ' => "sigma",
        'τ' => "tau",
        'Ω' => "Omega",
        // Still a name, and a different one for each letter.
        c => return format!("u{:04x}", c as u32).chars().for_each(emit),
    };
    spelling.chars().for_each(emit);
}
