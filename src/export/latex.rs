//! A table in the papers' style, in pure ASCII, for pdflatex with the standard packages alone.

use super::sheet::{Row, Table};
use crate::text::Text;
use std::io::{self, Write};
use unicode_normalization::UnicodeNormalization;

pub(super) const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
% To use a table in your own document, copy it and load these packages.
\usepackage{amsmath,amssymb,array,longtable}
\begin{document}
";
pub(super) const END: &str = "\\end{document}\n";

/// About this many characters fill a line of the page.
const LINE: usize = 130;
/// TeX cannot break a row across pages, so a cell or a note stops short of a page.
const MAX_CELL: usize = 700;
const MAX_PARAGRAPH: usize = 2000;

pub(super) fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let count = table.columns.len();
    if !table.title.is_empty() {
        writeln!(out, "\\subsection*{{{}}}", prose(&table.title))?;
    }
    writeln!(
        out,
        "{{\\small\\renewcommand{{\\arraystretch}}{{1.25}}\n\\begin{{longtable}}[l]{{{}}}",
        columns(table)
    )?;
    let titles: Vec<String> =
        table.columns.iter().map(|title| format!("\\textsc{{{}}}", prose(title))).collect();
    // The first page's titles are an ordinary row, which lines up after one run of pdflatex.
    let titles = titles.join(" & ") + " \\\\ \\hline\\hline";
    writeln!(out, "\\hline\n\\endfirsthead\n{titles}\n\\endhead\n{titles}")?;
    let width = table.widths().iter().map(|width| width + 4).sum::<usize>().clamp(50, LINE) as f64
        / LINE as f64;
    let across = |text: String| {
        format!(
            "\\multicolumn{{{count}}}{{p{{{:.2}\\linewidth}}}}{{\\raggedright {text}}} \\tabularnewline",
            width * 0.9
        )
    };
    for row in &table.rows {
        match row {
            Row::State(cells) => {
                let cell = |(column, cell): (usize, &Text)| match column {
                    0 => prose(cell),
                    _ if cell.is_empty() => String::new(),
                    1 => format!("$\\rightarrow_{{{}}}$", math(cell, "mathsf")),
                    _ => format!("${}$", math(&cell.clone().clip(MAX_CELL, "…"), "mathit")),
                };
                writeln!(
                    out,
                    "{} \\\\",
                    cells.iter().enumerate().map(cell).collect::<Vec<String>>().join(" & ")
                )?;
            }
            Row::Note(words) | Row::Aside(words) => {
                words.wrap(MAX_PARAGRAPH).iter().try_for_each(|part| {
                    writeln!(out, "{}", across(format!("\\itshape {}", prose(part))))
                })?;
            }
            Row::Answer(term) => writeln!(
                out,
                "{}",
                across(format!(
                    "Answer: ${}$",
                    math(&term.clone().clip(MAX_PARAGRAPH, "…"), "mathit")
                ))
            )?,
        }
    }
    writeln!(out, "\\hline\n\\end{{longtable}}}}")
}

/// Columns of their natural width if the table fits the page. Otherwise the wide ones wrap.
fn columns(table: &Table) -> String {
    const NARROW: usize = 12;
    let widths = table.widths();
    let fits = widths.iter().map(|width| width + 3).sum::<usize>() <= LINE;
    let wide: f64 =
        widths.iter().filter(|&&width| width > NARROW).map(|&width| (width as f64).sqrt()).sum();
    let taken: usize = widths.iter().map(|&width| if width > NARROW { 3 } else { width + 3 }).sum();
    let room = 1.0 - taken as f64 / LINE as f64;
    let column = |(index, &width): (usize, &usize)| match index {
        0 => "r".to_owned(),
        _ if fits || width <= NARROW => "l".to_owned(),
        _ => format!(
            ">{{\\raggedright\\arraybackslash}}p{{{:.3}\\linewidth}}",
            room * (width as f64).sqrt() / wide
        ),
    };
    widths.iter().enumerate().map(column).collect::<Vec<String>>().join("|")
}

/// A term or a rule's name, for math mode. Words of several letters are set in `font`.
fn math(text: &Text, font: &str) -> String {
    let (text, mut out) = (text.to_string().replace("::", "∷"), String::new());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let mut run = |wanted: fn(&char) -> bool| {
            std::iter::once(c)
                .chain(std::iter::from_fn(|| chars.next_if(wanted)))
                .collect::<String>()
        };
        out += &match c {
            'a'..='z' | 'A'..='Z' => match run(char::is_ascii_alphabetic) {
                word if word.len() == 1 && font == "mathit" => word,
                word => format!("\\{font}{{{word}}}"),
            },
            // The empty group keeps a second subscript or a prime from being a double one.
            '₀'..='₉' => {
                format!("{{}}_{{{}}}", run(|c| ('₀'..='₉').contains(c)).nfkd().collect::<String>())
            }
            '□' => {
                format!("{{\\square}}_{{{}}}", &run(char::is_ascii_alphanumeric)[c.len_utf8()..])
            }
            '\'' => "{}'".to_owned(),
            ' ' => "\\,\\allowbreak ".to_owned(),
            ']' | '.' | ')' => format!("{c}\\allowbreak "),
            '0'..='9' | '(' | '[' | ',' | '?' | '!' | ':' | '+' | '-' | '=' => format!("{{{c}}}"),
            c => symbol(c).map_or_else(
                || format!("\\text{{{}}}", character(c)),
                |symbol| format!("{{{symbol}}}"),
            ),
        };
    }
    out
}

fn prose(text: &Text) -> String {
    let (mut out, mut word) = (String::new(), 0);
    for c in text.to_string().nfc() {
        out += &character(c);
        // TeX reads its input by the line, and cannot break a long word.
        word = if c == ' ' { 0 } else { word + 1 };
        out += if word > 0 && word % 40 == 0 { "\\allowbreak%\n" } else { "" };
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
        'ß' => "\\ss{}",
        'æ' => "\\ae{}",
        'ø' => "\\o{}",
        'ł' => "\\l{}",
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
    const ACCENTS: [(char, char); 11] = [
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
    let [letter, mark] = std::iter::once(c).nfd().collect::<Vec<char>>()[..] else { return None };
    let accent = ACCENTS.iter().find(|known| known.0 == mark && letter.is_ascii_alphabetic())?.1;
    Some(format!("\\{accent}{{{letter}}}"))
}

/// A character that math mode has.
fn symbol(c: char) -> Option<&'static str> {
    const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda
        μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta
        Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ←\leftarrow →\rightarrow ↑\uparrow ↓\downarrow
        ▷\triangleright ⟨\langle ⟩\rangle •\bullet ·\cdot □\square …\ldots ▼\blacktriangledown ▲\blacktriangle
        ◊\lozenge ◆\blacklozenge ⊸\multimap ≤\leq ≥\geq ≠\neq ∈\in ∉\notin ×\times ∷\,::\, ′{}' ᵅ{}^\alpha
        ₙ{}_n ²{}^2 −-";
    if c.is_ascii() {
        None
    } else {
        SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(c))
    }
}
