//! Patterns and values, from the one form in which both are written.

use super::Resolver;
use crate::machine::file::reader::sorts::width;
use crate::machine::file::reader::written::{Expr, ExprKind};
use crate::machine::file::table::*;
use crate::syntax::{Span, Symbol};
use crate::text::{counted, excerpt};

const UNDECLARED_SUBSTITUTION: &str = "`t[x←u]` is a term only where the file has `syntax: t[x←t]`";

impl<'a> Resolver<'a> {
    pub(super) fn pattern(&mut self, expr: &'a Expr) -> Pattern {
        let (head, parts) = self.built(expr);
        let parts: Vec<Pattern> = parts.into_iter().map(|part| self.pattern(part)).collect();
        let has_substitutions = self.table.header.signature.has_substitutions;
        let kind = match (head, &expr.kind) {
            (Some(head), _) => PatternKind::Build(head, parts),
            (_, ExprKind::Meta(name)) => PatternKind::Meta(self.bind(name)),
            (_, ExprKind::Int(n)) => PatternKind::Int(*n),
            (_, ExprKind::Word(..)) if self.is_any_integer(expr) => PatternKind::AnyInt,
            (_, ExprKind::Word(word, _)) if self.callee(word).is_some() => {
                self.no_pattern(expr, "a call")
            }
            (_, ExprKind::Compute(Operation::Fill, _)) => PatternKind::Split(parts),
            (_, ExprKind::Compute(Operation::Join, _)) => PatternKind::Join(parts),
            (_, ExprKind::Compute(Operation::Update, _)) if has_substitutions => {
                PatternKind::Build(Head::Substitution, parts)
            }
            (_, ExprKind::Compute(Operation::Update, _)) => {
                let other = "and an update of a map cannot stand in a pattern";
                self.undeclared(expr.span, format!("{UNDECLARED_SUBSTITUTION}, {other}"));
                PatternKind::Any
            }
            (_, ExprKind::Compute(Operation::Substitute, _)) => {
                self.no_pattern(expr, "a substitution")
            }
            (_, ExprKind::Compute(..)) => self.no_pattern(expr, "arithmetic"),
            (_, ExprKind::Applied(_)) if self.is_incomplete => PatternKind::Any,
            (_, ExprKind::Applied(parts)) if self.is_look_up(&parts[0]) => {
                self.no_pattern(expr, "a look-up")
            }
            // It is `_`, or has been reported.
            _ => PatternKind::Any,
        };
        let pattern = Pattern { kind, span: expr.span };
        for part in self.table.term_parts(&pattern) {
            if let PatternKind::Meta(meta) = part.kind {
                self.terms.push(meta);
            }
        }
        pattern
    }

    fn no_pattern(&mut self, expr: &Expr, what: &str) -> PatternKind {
        let message = match self.is_in_grammar {
            true => format!("{what} cannot stand in a grammar, whose alternatives are patterns"),
            false => {
                format!("{what} cannot stand in a pattern; move it to a condition, after `if`")
            }
        };
        self.flaw(expr.span, message);
        PatternKind::Any
    }

    pub(super) fn value(&mut self, expr: &'a Expr) -> Value {
        let (head, parts) = self.built(expr);
        let mut parts: Vec<Value> = parts.into_iter().map(|part| self.value(part)).collect();
        let kind = match (head, &expr.kind) {
            (Some(head), _) => ValueKind::Build(head, parts),
            (_, ExprKind::Any) => {
                self.flaw(expr.span, "`_` stands only in a pattern");
                ValueKind::Compute(Operation::Lookup, parts)
            }
            (_, ExprKind::Meta(name)) => ValueKind::Meta(self.require_bound(name, expr.span)),
            (_, ExprKind::Int(n)) => ValueKind::Int(*n),
            (_, ExprKind::Compute(Operation::Update, _)) if self.is_known_term(&parts[0]) => {
                if !self.table.header.signature.has_substitutions {
                    let other = "and to substitute is `t{x←u}`";
                    self.undeclared(expr.span, format!("{UNDECLARED_SUBSTITUTION}, {other}"));
                }
                ValueKind::Build(Head::Substitution, parts)
            }
            (_, ExprKind::Compute(operation, _)) => ValueKind::Compute(*operation, parts),
            (_, ExprKind::Word(word, _)) if let Some((operation, arity)) = self.callee(word) => {
                self.require_arity(word, arity, parts.len(), expr.span);
                ValueKind::Compute(operation, parts)
            }
            (_, ExprKind::Applied(written)) if self.is_look_up(&written[0]) && parts.len() > 2 => {
                let span = Span { start: written[0].span.end, end: expr.span.end };
                let keys = parts.split_off(1);
                let kind = ValueKind::Build(self.head("", keys.len(), span), keys);
                parts.push(Value { kind, span });
                ValueKind::Compute(Operation::Lookup, parts)
            }
            // It also stands in for what has been reported, since nothing is known of its value.
            _ => ValueKind::Compute(Operation::Lookup, parts),
        };
        Value { kind, span: expr.span }
    }

    /// In the first notation a term has no update, and to try one is a fault of the run.
    fn is_known_term(&self, value: &Value) -> bool {
        let is_known = match value.kind {
            ValueKind::Meta(meta) if self.terms.contains(&meta) => true,
            _ => self.table.is_term(value) == Some(true),
        };
        is_known && !self.notation.is_first
    }

    fn is_any_integer(&self, expr: &Expr) -> bool {
        self.is_in_grammar
            && matches!(&expr.kind, ExprKind::Word(word, of) if word == "int" && of.is_empty())
    }

    /// Whether a bracket after this looks something up in it.
    fn is_look_up(&self, of: &Expr) -> bool {
        self.chosen(of).is_none() && !self.is_context(of)
    }

    fn is_context(&self, expr: &Expr) -> bool {
        let ExprKind::Meta(name) = &expr.kind else { return false };
        self.grammar_of(name).is_some_and(|id| self.table.grammar(id).sort == Sort::Contexts)
    }

    /// The head, if this is built the same way as a pattern and as a value, and in any case its
    /// parts.
    fn built(&mut self, expr: &'a Expr) -> (Option<Head>, Vec<&'a Expr>) {
        let parts = expr.kind.parts();
        let head = match &expr.kind {
            ExprKind::Build(head, _) => Some(*head),
            ExprKind::Word(word, _) if let Some(symbol) = self.declared(word) => {
                if parts.is_empty() && !symbol.parameters().is_empty() {
                    return (Some(Head::Operator(symbol)), Vec::new());
                }
                let fits = self.fits(symbol, word, parts, expr.span);
                return (fits.then_some(Head::Declared(symbol)), flat(parts));
            }
            ExprKind::Word(word, _)
                if self.callee(word).is_none() && !self.is_any_integer(expr) =>
            {
                Some(self.head(word, parts.len(), expr.span))
            }
            ExprKind::Applied(_) if let Some(symbols) = self.chosen(&parts[0]) => {
                let fits = self.all_fit(symbols.to_vec(), parts, expr.span);
                return (fits.then_some(Head::Chosen), flat(parts));
            }
            ExprKind::Applied(_) if self.is_context(&parts[0]) => {
                let context = excerpt(parts[0].span.of(&self.table.code));
                let advice = format!("its hole is filled by `{context}⟨t⟩` or `{context}[t]`");
                self.flaw(expr.span, format!("`{context}` is a context, and {advice}"));
                None
            }
            ExprKind::Angled(_) if parts.len() == 1 => {
                self.flaw(expr.span, "`⟨` must touch the context that it fills, as in `E⟨t⟩`");
                None
            }
            ExprKind::Angled(_) => Some(self.head("", parts.len(), expr.span)),
            ExprKind::Binder(_) => {
                let advice = "declare the constructor in `syntax:`, as in `syntax: fix(x.t)`";
                self.undeclared(expr.span, format!("only a term's argument has binders; {advice}"));
                None
            }
            _ => None,
        };
        (head, parts.iter().collect())
    }

    /// `parts` are those of `o(t,u)`, and o ranges over `symbols`.
    fn all_fit(&mut self, symbols: Vec<Symbol>, parts: &[Expr], at: Span) -> bool {
        let (name, first) = (parts[0].span.of(&self.table.code).to_owned(), symbols[0]);
        let Some(&other) = symbols.iter().find(|own| own.parameters() != first.parameters()) else {
            return self.fits(first, &name, &parts[1..], at);
        };
        let advice = "which take unlike arguments; give each kind a grammar of its own";
        self.flaw(
            at,
            format!("`{}` ranges over `{first}` and `{other}`, {advice}", excerpt(&name)),
        );
        false
    }

    /// Whether the arguments are as many as `symbol` takes, each with its binders.
    fn fits(&mut self, symbol: Symbol, word: &str, arguments: &[Expr], at: Span) -> bool {
        let (before, parameters) = (self.flaws.len(), symbol.parameters());
        let word = excerpt(word);
        if arguments.len() != parameters.len() {
            let (wanted, given) = (counted(parameters.len() as u64, "argument"), arguments.len());
            self.flaw(at, format!("`{word}` takes {wanted}, and here has {given}; see `{symbol}`"));
            return false;
        }
        for (argument, parameter) in arguments.iter().zip(parameters) {
            let binders = match &argument.kind {
                ExprKind::Binder(parts) => &parts[..parts.len() - 1],
                _ => &[],
            };
            let (wanted, given) = (width(*parameter) - 1, binders.len());
            if given != wanted {
                let wanted = counted(wanted as u64, "binder");
                let message = format!("this argument takes {wanted}, and here has {given}");
                self.flaw(argument.span, format!("{message}; see `{symbol}`"));
            }
            for binder in binders {
                if !matches!(binder.kind, ExprKind::Meta(_) | ExprKind::Any) {
                    self.flaw(binder.span, format!("a binder is a variable, as in `{symbol}`"));
                }
            }
        }
        self.flaws.len() == before
    }
}

/// Each argument's binders, and then its body.
fn flat(arguments: &[Expr]) -> Vec<&Expr> {
    let parts = arguments.iter().flat_map(|argument| match &argument.kind {
        ExprKind::Binder(parts) => &parts[..],
        _ => std::slice::from_ref(argument),
    });
    parts.collect()
}
