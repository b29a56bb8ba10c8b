//! Free names that are probably not what their author thinks.

use super::phrase::LAMBDA_WORDS;
use super::prelude::lookalike;
use super::refusal;
use crate::syntax::error::Fault;
use crate::syntax::{Note, Span};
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
    pub fn notes(&self, has_prelude: bool) -> Vec<Note> {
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
        let keyword = names().find_map(|name| {
            let form = match name {
                "then" | "else" => "a conditional is `if c then t else u`",
                "define" | "def" | "function" | "where" => "a definition is `name x y = term`",
                _ if LAMBDA_WORDS.contains(&name) => {
                    "an abstraction is `lambda x. t` or `fun x -> t`"
                }
                _ => return None,
            };
            Some(Note::new(format!("`{name}` is a free variable here; {form}")))
        });
        [alike, capital, keyword].into_iter().flatten().collect()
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
                return Err(refusal::operator(*span, &name[at..=at]));
            }
        }
        Ok(())
    }
}

/// `A`, `M₁`, `N'`
pub(super) fn is_capital(name: &str) -> bool {
    matches!(name.trim_end_matches(crate::syntax::name::is_suffix).as_bytes(), [b'A'..=b'Z'])
}
