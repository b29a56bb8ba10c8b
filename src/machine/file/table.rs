//! A machine file with every name resolved, and its patterns told from its values. The compiler,
//! the lints, the explanations and the listings all read this form, in which nothing is wrong.

use crate::calculus::answers::AnswerForm;
use crate::machine::KindId;
use crate::syntax::{Arguments, Signature, Span, Symbol};

pub(super) const MAX_COMPONENTS: usize = 12;
pub(super) const MAX_CONSTRUCTORS: usize = 240;

#[derive(Default)]
pub(super) struct Table {
    pub header: Header,
    /// There is exactly one.
    pub start: Vec<Rule>,
    pub transitions: Vec<Rule>,
    pub finals: Vec<Rule>,
    pub means: Vec<Rule>,
    /// Whether `means` is `t → t`, which a file with one component need not write.
    pub is_means_implied: bool,
    /// `variable x:` and `argument n:`. The last of their patterns is that x or n.
    pub variables: Vec<Rule>,
    pub arguments: Vec<Rule>,
    /// Each function's clauses.
    pub functions: Vec<Vec<Rule>>,
    /// Each measure's clauses. They have its name, a state on the left and one value on the right.
    pub measures: Vec<Vec<Rule>>,
    /// None is left-recursive: each comes back to itself only in a smaller part of the value.
    pub grammars: Vec<Grammar>,
    /// The transitions' names, each once, as a `KindId` counts them.
    pub kinds: Vec<String>,
    pub constructors: Vec<Constructor>,
    pub metas: Vec<Metavariable>,
    /// The text, with spaces for its comments. Every `Span` is a part of it.
    pub code: String,
}

/// The entries that are no rules.
#[derive(Default)]
pub(super) struct Header {
    pub name: Option<String>,
    pub title: Option<String>,
    pub computes: Option<String>,
    /// The word after `strategy:`.
    pub strategy: Option<Spanned<String>>,
    pub signature: Signature,
    /// `input: positive`. The signature then has explicit substitutions.
    pub is_input_positive: bool,
    pub answers: Option<AnswerForm>,
    pub arguments: Option<Arguments>,
    pub closed_only: bool,
    pub components: Vec<String>,
}

/// A place in `Table::functions`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FunctionId(pub usize);

/// A place in `Table::constructors`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ConstructorId(pub usize);

/// A place in `Table::metas`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MetaId(pub usize);

/// A place in `Table::grammars`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GrammarId(pub usize);

/// One that is not declared, and makes no term.
#[derive(Clone)]
pub(super) struct Constructor {
    /// A tuple's is empty.
    pub word: String,
    pub arity: usize,
}

pub(super) struct Metavariable {
    pub name: String,
    /// Whether it matches only variables.
    pub is_variable: bool,
    /// It matches only what this derives. No x, y or z has one.
    pub grammar: Option<GrammarId>,
}

/// `v, w ::= λx.t | n`
pub(super) struct Grammar {
    pub letters: Vec<String>,
    /// Where its letters stand.
    pub at: Span,
    pub sort: Sort,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Sort {
    Values,
    /// Each alternative is a `Head::Operator`, or a metavariable of another such grammar. These are
    /// all that it derives. Where a `Head::Chosen` uses it, they have the same parameters.
    Constructors(Vec<Symbol>),
    Contexts,
}

pub(super) struct Alternative {
    /// Each occurrence of a metavariable has a `MetaId` of its own, but for x, y and z.
    pub pattern: Pattern,
    /// In a grammar of contexts, the way to the hole, as places in `Nested::parts`. It leads through
    /// terms and the insides of splits, to `□` or to a metavariable of a grammar of contexts.
    pub hole: Vec<usize>,
}

pub(super) struct Rule {
    pub name: String,
    /// Where its name stands.
    pub at: Span,
    pub purpose: Purpose,
    pub is_principal: bool,
    pub left: Vec<Pattern>,
    pub conditions: Vec<Condition>,
    pub right: Vec<Value>,
    pub explanation: Option<Vec<Piece>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Start,
    Transition(KindId),
    Final,
    Means,
    Variable,
    Argument,
    Clause(FunctionId),
    /// With its place in `Table::measures`.
    Measure(usize),
}

/// A part of an explanation.
pub(super) enum Piece {
    Words(String),
    ValueOf(MetaId),
}

/// A part of a rule, with its place. Two are equal if they say the same, wherever they stand.
#[derive(Clone)]
pub(super) struct Spanned<K> {
    pub kind: K,
    pub span: Span,
}

pub(super) type Pattern = Spanned<PatternKind>;
pub(super) type Value = Spanned<ValueKind>;

#[derive(PartialEq)]
pub(super) enum PatternKind {
    /// `_`
    Any,
    /// It is bound here, or else must have the value that it has already.
    Meta(MetaId),
    Int(i64),
    /// `int`, in a grammar.
    AnyInt,
    Build(Head, Vec<Pattern>),
    /// `E⟨p⟩`: a `Meta` with a grammar of contexts, which may be bound already, and p.
    Split(Vec<Pattern>),
    /// `a ++ b`
    Join(Vec<Pattern>),
}

#[derive(PartialEq)]
pub(super) enum ValueKind {
    /// A pattern or a condition before it has bound it.
    Meta(MetaId),
    Int(i64),
    Build(Head, Vec<Value>),
    Compute(Operation, Vec<Value>),
}

/// What a pattern takes apart and a value builds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head {
    Abs,
    App,
    Nil,
    Cons,
    Binding,
    EmptyMap,
    Constructor(ConstructorId),
    /// A term of `syntax:`. Its parts are flat: each argument's binders, and then its body.
    Declared(Symbol),
    /// A declared constructor that takes arguments, alone as a value: the `cons` of `left(cons,V)`.
    Operator(Symbol),
    /// `o(t,u)`: a `Meta` with a grammar of constructors, and then parts as `Declared` has them.
    Chosen,
    /// `t[x←u]`, with its parts in that order.
    Substitution,
    /// `□`
    Hole,
}

/// Its operands are in the order in which they are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    /// `e(x)`
    Lookup,
    /// `σ[a←v]`. It adds a first binding to a list. Where the reader cannot tell that σ is a term,
    /// this is also `t[x←u]`, if the signature has that.
    Update,
    /// `t{x←u}`
    Substitute,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// `E⟨t⟩`
    Fill,
    /// `a ++ b`
    Join,
    Copy,
    Call(FunctionId),
}

pub(super) struct Condition {
    pub test: Test,
    pub is_negated: bool,
    pub span: Span,
}

pub(super) enum Test {
    Matches(Value, Pattern),
    Relates(Value, Relation, Value),
    Fresh(MetaId),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    Equal,
    Order(Order),
    /// `x ∈ fv(t)`
    FreeIn,
    /// `x ∈ dom(e)`
    KeyOf,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Table {
    pub fn all(&self) -> impl Iterator<Item = &Rule> {
        [
            &self.start,
            &self.transitions,
            &self.finals,
            &self.means,
            &self.variables,
            &self.arguments,
        ]
        .into_iter()
        .chain(&self.functions)
        .chain(&self.measures)
        .flatten()
    }

    /// The transitions of one name, with their places among all transitions.
    pub fn rules_of(&self, kind: KindId) -> impl Iterator<Item = (usize, &Rule)> {
        let numbered = self.transitions.iter().enumerate();
        numbered.filter(move |(_, rule)| rule.purpose == Purpose::Transition(kind))
    }

    pub fn meta(&self, MetaId(index): MetaId) -> &Metavariable {
        &self.metas[index]
    }

    pub fn grammar(&self, GrammarId(index): GrammarId) -> &Grammar {
        &self.grammars[index]
    }

    pub fn sort_of(&self, meta: MetaId) -> Option<&Sort> {
        self.meta(meta).grammar.map(|id| &self.grammar(id).sort)
    }

    /// A part of the file on one line.
    pub fn quote(&self, span: Span) -> String {
        span.of(&self.code).split_whitespace().collect::<Vec<&str>>().join(" ")
    }
}

/// The kinds of `Spanned` that hold more of their own kind.
pub(super) trait Nested: Sized {
    fn parts(&self) -> &[Spanned<Self>];
}

impl Nested for PatternKind {
    fn parts(&self) -> &[Pattern] {
        match self {
            PatternKind::Build(_, parts) | PatternKind::Split(parts) | PatternKind::Join(parts) => {
                parts
            }
            PatternKind::Any | PatternKind::Meta(_) | PatternKind::Int(_) | PatternKind::AnyInt => {
                &[]
            }
        }
    }
}

impl Nested for ValueKind {
    fn parts(&self) -> &[Value] {
        match self {
            ValueKind::Build(_, parts) | ValueKind::Compute(_, parts) => parts,
            ValueKind::Meta(_) | ValueKind::Int(_) => &[],
        }
    }
}

impl<K: Nested> Spanned<K> {
    /// Itself and all that is in it, from left to right.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|outer| pending.extend(outer.kind.parts().iter().rev()))
        })
    }
}

impl<K: PartialEq> PartialEq for Spanned<K> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Pattern {
    pub fn mentions(&self, meta: MetaId) -> bool {
        self.walk().any(|part| part.kind == PatternKind::Meta(meta))
    }

    /// Whether `value` builds again just what this has matched.
    pub fn is_rebuilt_by(&self, value: &Value) -> bool {
        match (&self.kind, &value.kind) {
            (PatternKind::Meta(a), ValueKind::Meta(b)) => a == b,
            (PatternKind::Int(a), ValueKind::Int(b)) => a == b,
            (PatternKind::Build(a, patterns), ValueKind::Build(b, values)) => {
                a == b && patterns.iter().zip(values).all(|(part, value)| part.is_rebuilt_by(value))
            }
            _ => false,
        }
    }
}

impl Value {
    pub fn mentions(&self, meta: MetaId) -> bool {
        self.walk().any(|part| part.kind == ValueKind::Meta(meta))
    }
}

impl Test {
    pub fn mentions(&self, meta: MetaId) -> bool {
        match self {
            Test::Matches(value, pattern) => value.mentions(meta) || pattern.mentions(meta),
            Test::Relates(a, _, b) => a.mentions(meta) || b.mentions(meta),
            Test::Fresh(own) => *own == meta,
        }
    }
}
