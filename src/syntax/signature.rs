//! The constructors that a machine file declares, besides variables, λ and application.

use super::Operator;
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

/// A declared constructor. Two files that declare one alike get the same symbol, so their terms
/// can be compared. Its number depends on the order of loading, and is never shown or stored.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// What one argument of a constructor is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Parameter {
    /// `x y.t`
    Term { binders: u8 },
    /// The `_` of `kont(_)`: any value of the machine.
    Any,
}

/// The constructors that the notation of programs stands for, on a machine that declares them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Native {
    If,
    Case,
    Eq,
    Lt,
    Cons,
    Nil,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    True,
    False,
    Fix,
}

/// The terms that a machine takes besides those of the pure λ-calculus.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    pub has_integers: bool,
    pub has_substitutions: bool,
    pub constructors: Vec<Symbol>,
}

/// An `i64` that is aligned as the other fields of a node are, so that no node grows by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub(crate) struct Integer(i64);

type Declaration = (&'static str, &'static [Parameter]);

/// Every declaration that this process has met, the native ones first. None is ever freed.
struct Declarations {
    by_number: Vec<Declaration>,
    symbols: FxHashMap<(String, Vec<Parameter>), Symbol>,
}

static DECLARATIONS: LazyLock<RwLock<Declarations>> = LazyLock::new(|| {
    let mut all = Declarations { by_number: Vec::new(), symbols: FxHashMap::default() };
    for (word, parameters) in Native::ALL.map(Native::declaration) {
        all.intern(word, parameters);
    }
    RwLock::new(all)
});

impl Declarations {
    fn intern(&mut self, word: &str, parameters: &[Parameter]) -> Symbol {
        *self.symbols.entry((word.to_owned(), parameters.to_vec())).or_insert_with(|| {
            self.by_number.push((word.to_owned().leak(), parameters.to_vec().leak()));
            Symbol(self.by_number.len() as u32 - 1)
        })
    }
}

impl Symbol {
    pub fn of(word: &str, parameters: &[Parameter]) -> Symbol {
        DECLARATIONS.write().unwrap_or_else(PoisonError::into_inner).intern(word, parameters)
    }

    pub fn word(self) -> &'static str {
        self.declaration().0
    }

    pub fn parameters(self) -> &'static [Parameter] {
        self.declaration().1
    }

    #[inline]
    pub fn native(self) -> Option<Native> {
        Native::ALL.get(self.0 as usize).copied()
    }

    /// The operator that it is written as.
    pub fn operator(self) -> Option<Operator> {
        self.native()?.operator()
    }

    fn declaration(self) -> Declaration {
        DECLARATIONS.read().unwrap_or_else(PoisonError::into_inner).by_number[self.0 as usize]
    }
}

/// As `syntax:` declares it: `case(t, t, x y.t)`.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelled = |parameter: &Parameter| match *parameter {
            Parameter::Any => "_".to_owned(),
            Parameter::Term { binders: 0 } => "t".to_owned(),
            Parameter::Term { binders: n @ 1..=3 } => {
                format!("{}.t", ["x", "y", "z"][..usize::from(n)].join(" "))
            }
            Parameter::Term { binders } => {
                let names: Vec<String> = (1..=binders).map(|i: u8| format!("x{i}")).collect();
                format!("{}.t", names.join(" "))
            }
        };
        let parameters: Vec<String> = self.parameters().iter().map(spelled).collect();
        match parameters.is_empty() {
            true => f.write_str(self.word()),
            false => write!(f, "{}({})", self.word(), parameters.join(", ")),
        }
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Native {
    /// In the order of their declaration, which is that of their symbols.
    pub const ALL: [Native; 14] = {
        use Native::*;
        [If, Case, Eq, Lt, Cons, Nil, Add, Sub, Mul, Div, Mod, True, False, Fix]
    };

    pub const fn symbol(self) -> Symbol {
        Symbol(self as u32)
    }

    /// The constructor that `operator` is, with the same operands in the same order.
    pub fn of(operator: Operator) -> Option<Native> {
        Native::ALL.into_iter().find(|native| native.operator() == Some(operator))
    }

    pub fn operator(self) -> Option<Operator> {
        Some(match self {
            Native::If => Operator::If,
            Native::Case => Operator::Match,
            Native::Eq => Operator::Eq,
            Native::Lt => Operator::Lt,
            Native::Cons => Operator::Cons,
            Native::Nil => Operator::Nil,
            Native::Add => Operator::Add,
            Native::Sub => Operator::Sub,
            Native::Mul => Operator::Mul,
            Native::Div => Operator::Div,
            Native::Mod => Operator::Mod,
            Native::True | Native::False | Native::Fix => return None,
        })
    }

    fn declaration(self) -> Declaration {
        const T: Parameter = Parameter::Term { binders: 0 };
        match self {
            Native::If => ("if", &[T, T, T]),
            Native::Case => ("case", &[T, T, Parameter::Term { binders: 2 }]),
            Native::Eq => ("eq", &[T, T]),
            Native::Lt => ("lt", &[T, T]),
            Native::Cons => ("cons", &[T, T]),
            Native::Nil => ("nil", &[]),
            Native::Add => ("add", &[T, T]),
            Native::Sub => ("sub", &[T, T]),
            Native::Mul => ("mul", &[T, T]),
            Native::Div => ("div", &[T, T]),
            Native::Mod => ("mod", &[T, T]),
            Native::True => ("true", &[]),
            Native::False => ("false", &[]),
            Native::Fix => ("fix", &[Parameter::Term { binders: 1 }]),
        }
    }
}

impl Signature {
    pub fn has(&self, native: Native) -> bool {
        self.constructors.contains(&native.symbol())
    }

    pub fn find(&self, word: &str) -> Option<Symbol> {
        self.constructors.iter().copied().find(|symbol| symbol.word() == word)
    }

    /// Whether a constructor is printed as `word`, which then may stand for nothing else.
    pub fn prints(&self, word: &str) -> bool {
        self.find(word).is_some_and(|symbol| symbol.operator().is_none())
    }

    /// What a program for `other` may have and one for this may not, as `syntax:` declares it.
    pub fn lacks(&self, other: &Signature) -> Vec<String> {
        let is_lacked = |symbol: &&Symbol| {
            !self.constructors.contains(symbol) && !symbol.parameters().contains(&Parameter::Any)
        };
        let integers = (other.has_integers && !self.has_integers).then_some("int");
        let substitutions =
            (other.has_substitutions && !self.has_substitutions).then_some("t[x←t]");
        let constructors = other.constructors.iter().filter(is_lacked).map(Symbol::to_string);
        integers.into_iter().chain(substitutions).map(String::from).chain(constructors).collect()
    }

    pub fn is_empty(&self) -> bool {
        *self == Signature::default()
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(n: i64) -> Integer {
        Integer(n)
    }
}

impl From<Integer> for i64 {
    #[inline]
    fn from(n: Integer) -> i64 {
        n.0
    }
}
