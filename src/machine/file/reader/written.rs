//! A rule as it is written: patterns and values have one grammar, and names are only words.

use crate::machine::file::table::{Head, Nested, Operation, Order, Spanned};
use crate::syntax::Span;
use unicode_normalization::UnicodeNormalization;

/// What is wrong at a place of the file.
pub(in crate::machine::file) type Flaw = (Span, String);

/// A bar, an overline and a hat.
const MARKS: [char; 3] = ['\u{304}', '\u{305}', '\u{302}'];

/// How the signs of a file are read.
#[derive(Clone, Copy, Default)]
pub(in crate::machine::file) struct Notation {
    /// The notation of the first release, in which `·`, `*`, `%`, `□`, `↦`, `⟨`, `⟩`, `where` and `t̄`
    /// are constructors like any other.
    pub is_first: bool,
    /// Whether `syntax:` declares `if`, so that `if(` starts a term.
    pub has_if: bool,
}

impl Notation {
    /// One letter, with digits, subscripts, primes, a bar or a hat.
    pub fn is_meta(self, word: &str) -> bool {
        let mut chars = word.chars();
        let is_suffix = |c: char| {
            matches!(c, '0'..='9' | '₀'..='₉' | '\'' | '_' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ')
                || !self.is_first && MARKS.contains(&c)
        };
        chars.next().is_some_and(|c| c.is_alphabetic() && c != 'ε') && chars.all(is_suffix)
    }

    /// The letter of a metavariable, without a bar or a hat that Unicode has composed with it.
    pub fn letter(self, meta: &str) -> char {
        let first = meta.chars().next().unwrap_or_default();
        let parts: Vec<char> = std::iter::once(first).nfd().collect();
        let is_marked = !self.is_first && parts[1..].iter().all(|mark| MARKS.contains(mark));
        if is_marked { parts[0] } else { first }
    }

    pub fn is_for_variables(self, meta: &str) -> bool {
        matches!(self.letter(meta), 'x' | 'y' | 'z')
    }
}

pub(in crate::machine::file) type Expr = Spanned<ExprKind>;

#[derive(Clone)]
pub(in crate::machine::file) enum ExprKind {
    Meta(String),
    /// `_`
    Any,
    Int(i64),
    /// A constructor or a call. A tuple's word is empty.
    Word(String, Vec<Expr>),
    /// `e(x)` or `o(t,u)`: what stands before the bracket, and then what stands in it.
    Applied(Vec<Expr>),
    /// `x y.t`: the binders, and then the body.
    Binder(Vec<Expr>),
    /// `⟨a,b⟩`: a tuple, or a whole state.
    Angled(Vec<Expr>),
    Build(Head, Vec<Expr>),
    Compute(Operation, Vec<Expr>),
}

/// `left SIGN right`, or with no such rest `left fresh`.
pub(in crate::machine::file) struct WrittenCondition {
    pub left: Expr,
    pub rest: Option<(Sign, Expr)>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::machine::file) enum Sign {
    Equal,
    NotEqual,
    In,
    NotIn,
    Order(Order),
}

/// What the start of an entry says that its rule is.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::machine::file) enum Entry {
    Start,
    Transition,
    Final,
    Means,
    Variable,
    Argument,
    Clause,
    Measure,
}

pub(in crate::machine::file) struct WrittenRule {
    pub entry: Entry,
    pub name: String,
    /// Where its name stands.
    pub at: Span,
    pub is_principal: bool,
    /// The components of a state, or a clause's arguments. The x of `variable x:` and the n of
    /// `argument n:` come after the components.
    pub left: Vec<Expr>,
    pub right: Vec<Expr>,
    pub conditions: Vec<WrittenCondition>,
    pub explanation: Option<Span>,
}

pub(in crate::machine::file) struct WrittenGrammar {
    pub letters: Vec<Span>,
    /// There are none if they could not be read.
    pub alternatives: Vec<Expr>,
}

impl Nested for ExprKind {
    fn parts(&self) -> &[Expr] {
        match self {
            ExprKind::Word(_, parts)
            | ExprKind::Applied(parts)
            | ExprKind::Binder(parts)
            | ExprKind::Angled(parts)
            | ExprKind::Build(_, parts)
            | ExprKind::Compute(_, parts) => parts,
            ExprKind::Meta(_) | ExprKind::Any | ExprKind::Int(_) => &[],
        }
    }
}
