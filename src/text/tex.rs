//! TeX's names for characters, for writing LaTeX and for reading it back.

/// Each character that math mode has, then its spelling.
const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda
    μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta
    Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ←\leftarrow →\rightarrow ↑\uparrow ↓\downarrow
    ▷\triangleright ⟨\langle ⟩\rangle •\bullet ·\cdot □\square …\ldots ▼\blacktriangledown ▲\blacktriangle
    ◊\lozenge ◆\blacklozenge ⊸\multimap ≤\leq ≥\geq ≠\neq ∈\in ∉\notin ×\times ∷\,::\, ′{}' ᵅ{}^\alpha
    ₙ{}_n ²{}^2 −- ⟦[\![ ⟧]\!] ▽\triangledown △\vartriangle ∅\emptyset ↦\mapsto ◁\triangleleft ∘\circ
    ⊥\bot ⇓\Downarrow ∞\infty ⊤\top ★\bigstar ■\blacksquare";

/// Each combining mark, and the character after the backslash of its accent.
pub(crate) const ACCENTS: [(char, char); 11] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '='),
    ('\u{306}', 'u'),
    ('\u{308}', '"'),
    ('\u{30a}', 'r'),
    ('\u{30b}', 'H'),
    ('\u{30c}', 'v'),
    ('\u{327}', 'c'),
];

/// The letters that text mode has a macro for.
pub(crate) const LETTERS: [(char, &str); 4] = [('ß', "ss"), ('æ', "ae"), ('ø', "o"), ('ł', "l")];

/// The spelling of a character that math mode has.
pub(crate) fn symbol(c: char) -> Option<&'static str> {
    let table = if c.is_ascii() { "" } else { SYMBOLS };
    table.split_whitespace().find_map(|entry| entry.strip_prefix(c))
}

/// The macros among those spellings, without their backslashes.
pub(crate) fn macros() -> impl Iterator<Item = (&'static str, &'static str)> {
    let entries = SYMBOLS.split_whitespace().filter_map(|entry| entry.split_once('\\'));
    entries.filter(|(c, _)| c.chars().count() == 1).map(|(c, name)| (name, c))
}
