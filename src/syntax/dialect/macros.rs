//! The LaTeX macros that a term may have, and how to tell that a text is LaTeX.

use super::comments::words;
use crate::syntax::{Edition, Reading};
use crate::text::tex;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Macro {
    /// It stands for this text.
    Sign(&'static str),
    Space,
    /// A space wide enough to stand between two definitions.
    Quad,
    /// It changes only the looks, and takes this many arguments that are no part of the term.
    Looks(usize),
    /// `\left` and its like, which may have a `.` for no bracket.
    Size,
    /// Its argument is a name of several letters.
    Font,
    /// The rest of its group is a name of several letters.
    Switch,
    /// A line over or under a numeral, or under a redex.
    Line,
    /// `\stackrel{def}{=}`
    Stacked,
    Begin,
    End,
}

const TABLE: &[(Macro, &str)] = &[
    (Macro::Sign("λ"), "uplambda textlambda"),
    (Macro::Sign("≡"), "equiv triangleq doteq coloneq"),
    (Macro::Sign(":="), "coloneqq Coloneqq"),
    (Macro::Sign("→"), "to longrightarrow shortrightarrow"),
    (Macro::Sign("←"), "gets longleftarrow shortleftarrow"),
    (Macro::Sign("↦"), "mapsto longmapsto"),
    (Macro::Sign("⇒"), "Rightarrow"),
    (Macro::Sign("▷"), "rhd vartriangleright"),
    (Macro::Sign("."), "ldotp"),
    (Macro::Sign(":"), "colon"),
    (Macro::Sign("'"), "prime"),
    (Macro::Sign("("), "lparen"),
    (Macro::Sign(")"), "rparen"),
    (Macro::Sign("["), "lbrack"),
    (Macro::Sign("]"), "rbrack"),
    (Macro::Sign("…"), "dots cdots"),
    (Macro::Sign("ε"), "varepsilon"),
    (Macro::Sign("ϕ"), "phi"),
    (Macro::Sign("ϑ"), "vartheta"),
    (Macro::Sign("ϱ"), "varrho"),
    (Macro::Sign("ς"), "varsigma"),
    (Macro::Sign("Υ"), "Upsilon"),
    (Macro::Sign("Ω"), "varOmega"),
    (Macro::Sign("ℓ"), "ell"),
    (Macro::Space, "space enspace enskip thinspace medspace thickspace negthinspace hfill"),
    (Macro::Quad, "quad qquad"),
    (Macro::Looks(0), "allowbreak nobreak displaystyle textstyle scriptstyle ensuremath nonumber"),
    (Macro::Looks(0), "notag mathrel mathbin mathop mathord mathpunct mathopen mathclose boxed"),
    (Macro::Looks(0), "tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge"),
    (Macro::Looks(1), "hspace mspace phantom hphantom vphantom label tag color textcolor"),
    (Macro::Size, "left right big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr"),
    (Macro::Font, "mathit mathrm mathsf mathbf mathtt mathcal mathbb mathfrak mathscr mathnormal"),
    (Macro::Font, "text textit textrm textsf textbf texttt textsc textsl textup textnormal emph"),
    (Macro::Font, "mbox operatorname boldsymbol bm"),
    (Macro::Switch, "it rm sf bf tt sc em cal upshape itshape scshape ttfamily sffamily bfseries"),
    (Macro::Line, "overline underline bar"),
    (Macro::Stacked, "stackrel overset"),
    (Macro::Begin, "begin"),
    (Macro::End, "end"),
];

/// Each environment for mathematics, and how many arguments it takes.
#[rustfmt::skip]
pub(super) const ENVIRONMENTS: [(&str, usize); 14] = [
    ("math", 0), ("displaymath", 0), ("equation", 0), ("eqnarray", 0), ("align", 0), ("aligned", 0),
    ("flalign", 0), ("gather", 0), ("gathered", 0), ("multline", 0), ("split", 0), ("center", 0),
    ("array", 1), ("alignat", 1),
];

pub(super) fn find(name: &str) -> Option<Macro> {
    static ALL: LazyLock<FxHashMap<&str, Macro>> = LazyLock::new(|| {
        let own = TABLE.iter().flat_map(|&(kind, names)| names.split(' ').map(move |n| (n, kind)));
        tex::macros().map(|(name, sign)| (name, Macro::Sign(sign))).chain(own).collect()
    });
    ALL.get(name).copied()
}

/// The letters that `text` starts with, as a macro's name has them.
pub(super) fn name_at(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_alphabetic).count()]
}

/// Whether the names that `text` starts with are followed by a dot or an arrow, as binders are.
pub(super) fn is_dotted(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| crate::syntax::lambda::is_name(c) || c == ' ');
    [".", "->", "→", "↦", "=>", "⇒"].iter().any(|dot| rest.starts_with(dot))
}

/// The words that stand after no backslash.
pub(super) fn bare_words(code: &str) -> impl Iterator<Item = &str> {
    let after = code.split('\\').skip(1).map(|rest| &rest[name_at(rest).len()..]);
    code.split('\\').take(1).chain(after).flat_map(words)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    None,
    /// Its macros could also be binders, as in `\lambda u.u`.
    Likely,
    Certain,
}

pub(super) fn evidence(code: &str, reading: Reading) -> Evidence {
    if !code.contains(['\\', '$', '{', '~']) {
        return Evidence::None;
    }
    let macros = || code.split('\\').skip(1).map(|rest| rest.split_at(name_at(rest).len()));
    let is_known = |rest: &str| find(name_at(rest)).is_some();
    let is_tie = |(at, _): (usize, &str)| {
        let is_code = |c: char| !c.is_whitespace();
        let is_arrow = reading.since(Edition::Third) && code[at + 1..].starts_with('>');
        code[..at].ends_with(is_code) && code[at + 1..].starts_with(is_code) && !is_arrow
    };
    let is_certain = code.trim_start().starts_with('$')
        || ["$λ", "{}", "{(}", "{[}", "{!}", "{\\"].iter().any(|sign| code.contains(sign))
        || code.split("$\\").skip(1).any(is_known)
        || code.match_indices('~').any(is_tie)
        || macros().any(|(name, rest)| match name {
            "" => rest.starts_with([',', ';', ':', '!', ']', ')']),
            _ => rest.starts_with('{'),
        });
    if is_certain {
        return Evidence::Certain;
    }
    let has_index = || bare_words(code).any(|word| word.bytes().all(|b| b.is_ascii_digit()));
    let binds =
        |(name, rest): (&str, &str)| name == "lambda" && !rest.trim_start().starts_with('.');
    let is_likely = if macros().any(|(name, _)| name == "lambda") {
        // A variable that is used, such as `lambda2`, shows that the backslash binds it.
        let is_variable = |word: &str| match reading.since(Edition::Third) {
            true => name_at(word) == "lambda",
            false => word == "lambda",
        };
        !bare_words(code).any(is_variable)
            && (macros().any(binds) || macros().all(|(name, _)| name == "lambda") && has_index())
    } else {
        // Without a λ: every backslash is a macro that binds nothing, or a space after a term.
        let is_macro = |(at, _): (usize, &str)| match &code[at + 1..] {
            rest if rest.starts_with(' ') => {
                code[..at].ends_with(|c: char| c.is_alphanumeric() || c == ')') && !is_dotted(rest)
            }
            rest => is_known(rest) && !is_dotted(rest),
        };
        code.contains('\\')
            && code.match_indices('\\').all(is_macro)
            && !bare_words(code).any(|word| find(word).is_some())
    };
    if is_likely { Evidence::Likely } else { Evidence::None }
}
