//! The entries that declare a language: `syntax:`, and the letters of a grammar.

use super::parse;
use super::sorts::width;
use super::written::{Expr, ExprKind, Flaw, Notation};
use crate::machine::file::table::{Head, Operation};
use crate::syntax::{Parameter, Signature, Span, Symbol, is_name};
use crate::text::excerpt;

const MAX_DECLARED: usize = 64;
/// Of one constructor: its arguments and their binders.
const MAX_PARTS: usize = 16;
const RESERVED: [&str; 4] = ["int", "copy", "fv", "dom"];

/// What `syntax:`, which stands at `at`, declares. A faulty alternative is reported and left out.
pub(in crate::machine::file) fn signature(
    at: Span,
    body: Span,
    code: &str,
    flaws: &mut Vec<Flaw>,
) -> Signature {
    let (mut signature, notation) =
        (Signature::default(), Notation { is_first: false, has_if: true });
    match parse::alternatives(at, body, code, notation) {
        Ok(all) => flaws.extend(all.iter().filter_map(|own| declare(own, &mut signature).err())),
        Err(flaw) => flaws.push(flaw),
    }
    signature
}

fn declare(alternative: &Expr, signature: &mut Signature) -> Result<(), Flaw> {
    let refuse = |message: String| Err((alternative.span, message));
    let are_metas = |parts: &[Expr]| parts.iter().all(|part| name_of(part).is_some());
    match &alternative.kind {
        ExprKind::Word(word, parts) if word == "int" && parts.is_empty() => {
            signature.has_integers = true;
        }
        ExprKind::Compute(Operation::Update, parts) if are_metas(parts) => {
            signature.has_substitutions = true;
        }
        // Every language has these, and a paper lists them.
        ExprKind::Meta(name) if Notation::default().is_for_variables(name) => {}
        ExprKind::Build(Head::Abs | Head::App, parts) if are_metas(parts) => {}
        ExprKind::Word(word, parts) if word.starts_with(char::is_alphabetic) => {
            let parameters = parts.iter().map(parameter).collect::<Result<Vec<_>, Flaw>>()?;
            let (name, count) = (excerpt(word), parameters.iter().map(|&own| width(own)));
            if RESERVED.contains(&word.as_str()) {
                return refuse(format!(
                    "`{name}` is a word of rules; give the constructor another"
                ));
            } else if signature.find(word).is_some() {
                return refuse(format!("`{name}` is declared already; a word has one declaration"));
            } else if count.sum::<usize>() > MAX_PARTS {
                return refuse(format!(
                    "a constructor has up to {MAX_PARTS} arguments and binders"
                ));
            } else if signature.constructors.len() == MAX_DECLARED {
                return refuse(format!("`syntax:` declares up to {MAX_DECLARED} constructors"));
            }
            signature.constructors.push(Symbol::of(word, &parameters));
        }
        ExprKind::Meta(_) | ExprKind::Applied(_) => {
            let advice =
                "a constructor is a word of two letters or more, and the integers are `int`";
            return refuse(format!("one letter is a metavariable: {advice}"));
        }
        _ => {
            let forms = "`int`, `t[x←t]`, or a word with its arguments, as in `fix(x.t)`";
            return refuse(format!("an alternative of `syntax:` is {forms}"));
        }
    }
    Ok(())
}

fn parameter(argument: &Expr) -> Result<Parameter, Flaw> {
    let refuse = |part: &Expr, message: &str| Err((part.span, message.to_owned()));
    let parts = match &argument.kind {
        ExprKind::Any => return Ok(Parameter::Any),
        ExprKind::Binder(parts) => &parts[..],
        _ => std::slice::from_ref(argument),
    };
    let (binders, body) = (&parts[..parts.len() - 1], &parts[parts.len() - 1]);
    if matches!(body.kind, ExprKind::Any) {
        return refuse(
            body,
            "substitution passes `_` by, so nothing binds in it; write `x.t` or `_`",
        );
    }
    if name_of(body).is_none_or(|name| Notation::default().is_for_variables(name)) {
        return refuse(
            body,
            "an argument is any term `t`, one under binders `x y.t`, or any value `_`",
        );
    }
    match binders.iter().find(|own| name_of(own).is_none() || name_of(own) == name_of(body)) {
        Some(binder) => refuse(binder, "a binder is a variable, as the x of `fix(x.t)` is"),
        None => Ok(Parameter::Term { binders: binders.len().min(MAX_PARTS) as u8 }),
    }
}

fn name_of(expr: &Expr) -> Option<&str> {
    if let ExprKind::Meta(name) = &expr.kind { Some(name) } else { None }
}

/// The names before the `::=` of an entry and what follows it, if the entry is a grammar.
pub(in crate::machine::file) fn grammar(entry: Span, code: &str) -> Option<(Vec<Span>, Span)> {
    let (names, rest) = entry.of(code).split_once("::=")?;
    let (mut letters, mut next) = (Vec::new(), entry.start as usize);
    for piece in names.split(',') {
        let (name, start) = (piece.trim(), next + piece.len() - piece.trim_start().len());
        if name.is_empty() || !name.chars().all(is_name) {
            return None;
        }
        letters.push(Span::new(start, start + name.len()));
        next += piece.len() + 1;
    }
    let end = entry.end as usize;
    Some((letters, Span::new(end - rest.len(), end)))
}
