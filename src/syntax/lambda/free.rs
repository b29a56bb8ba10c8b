//! Free names that are probably not what their author thinks.

use super::letters::is_long;
use super::phrase::LAMBDA_WORDS;
use super::prelude::lookalike;
use super::refusal;
use crate::syntax::error::Fault;
use crate::syntax::{Edition, Note, Span};
use crate::text::excerpt;
use rustc_hash::FxHashSet;

/// The names in one term or definition that it does not bind, and that the file does not define.
#[derive(Default)]
pub(super) struct Unbound {
    pub free: Vec<(std::sync::Arc<str>, Span)>,
    /// A capital letter that the prelude has supplied.
    pub combinator: Option<std::sync::Arc<str>>,
}

impl Unbound {
    pub fn notes(&self, has_prelude: bool, text: &str) -> Vec<Note> {
        let names = || self.free.iter().map(|(name, _)| &**name);
        let alike = names().filter(|_| has_prelude).find_map(|name| Some((name, lookalike(name)?)));
        let alike = alike.map(|(name, meant)| {
            Note::new(format!("`{name}` is a free variable; define it, or write `{meant}`"))
        });
        let capital = self.combinator.as_ref().zip(names().find(|name| is_capital(name)));
        let capital = capital.map(|(combinator, free)| {
            Note::new(format!(
                "`{combinator}` is the prelude's combinator, while `{}` is free",
                excerpt(free)
            ))
            .unless("prelude: no", "leaves both free")
        });
        let keyword = self.free.iter().find_map(|(name, span)| {
            let form = own_form(name, *span, text)?;
            Some(Note::new(format!("`{name}` is a free variable here; {form}")))
        });
        [alike, capital, keyword].into_iter().flatten().collect()
    }

    /// The free words of several letters, but for a lookalike and a keyword that `notes` names.
    pub fn words(
        &self,
        has_prelude: bool,
        text: &str,
    ) -> impl Iterator<Item = &std::sync::Arc<str>> {
        let alike = self.free.iter().find(|(name, _)| has_prelude && lookalike(name).is_some());
        let keyword = self.free.iter().find(|(name, span)| own_form(name, *span, text).is_some());
        let is_named =
            move |name: &str| [alike, keyword].into_iter().flatten().any(|named| &*named.0 == name);
        let names = self.free.iter().map(|(name, _)| name);
        names.filter(move |name| is_long(name, Edition::LATEST) && !is_named(name))
    }

    /// `2f` is one name.
    pub fn numeral_note(&self) -> Option<Note> {
        self.free.iter().find_map(|(name, _)| {
            let rest = name.trim_start_matches(|c: char| c.is_ascii_digit());
            let numeral = &name[..name.len() - rest.len()];
            (!numeral.is_empty() && rest.starts_with(char::is_alphabetic)).then(|| {
                let (name, apart) = (excerpt(name), excerpt(&format!("{numeral} {rest}")));
                Note::new(format!(
                    "`{name}` is one free variable; to apply the numeral, write `{apart}`"
                ))
            })
        })
    }

    /// `n-1` and `n!` are names only where something binds or defines them.
    pub fn refuse_operators<'a>(
        &self,
        declared: impl Fn() -> &'a FxHashSet<&'a str>,
    ) -> Result<(), Fault> {
        for (name, span) in &self.free {
            let Some(at) = name.find(['-', '!']) else { continue };
            let operand = &name[..at];
            if operand.chars().count() == 1
                || operand.parse::<u64>().is_ok()
                || declared().contains(operand)
            {
                return Err(match &name[at..=at] {
                    "-" => {
                        let advice = "in reading 3, a `-` with spaces around it subtracts";
                        Fault(*span, format!("nothing binds `{}` here; {advice}", excerpt(name)))
                    }
                    sign => refusal::operator(*span, sign, false),
                });
            }
        }
        Ok(())
    }
}

/// What lamstep has in place of this keyword of another language, which stands at `span`.
fn own_form(name: &str, span: Span, text: &str) -> Option<&'static str> {
    const ABSTRACTION: &str = "an abstraction is `lambda x. t` or `fun x -> t`";
    let after = || text.get(span.end as usize..).unwrap_or("").trim_start_matches([' ', '(']);
    Some(match name {
        "then" | "else" => "a conditional is `if c then t else u`",
        "define" | "def" | "defn" | "defun" | "function" | "where" => {
            "a definition is `name x y = term`"
        }
        "letrec" => "a local definition is `let rec f x = u in t`",
        "load" | "include" | "require" => "a lamstep file has no commands",
        // Before a λ it is a constructor of encoded terms.
        "lam" if !after().starts_with(['\\', 'λ']) => ABSTRACTION,
        _ if LAMBDA_WORDS.contains(&name) => ABSTRACTION,
        _ => return None,
    })
}

/// `A`, `M₁`, `N'`
pub(super) fn is_capital(name: &str) -> bool {
    matches!(name.trim_end_matches(crate::syntax::name::is_suffix).as_bytes(), [b'A'..=b'Z'])
}
