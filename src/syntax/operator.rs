//! The notation of programs: its operators, and what a node of a term was written as.

use super::Signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Cons,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Nil,
    Match,
    If,
}

/// How a row of operators of one precedence is bracketed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    Left,
    Right,
    Neither,
}

/// What the subterm at a node was written as. Below, `H` is the copy of an operator's encoding.
/// Where the machine has the form natively, the subterm is that constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Construct {
    /// `H a b`
    Infix(Operator),
    /// `H a rest`, one cell of `[a, b]`.
    List,
    /// `H c t u`. Unless the branches are delayed, `H` is whatever the name `if` means.
    If,
    /// `c t u`, where nothing defines `if`.
    BareIf,
    /// `H l t (λx.λy.u)`, in whichever order the arms were written.
    Match,
    /// `λ_.t`, which keeps a call-by-value machine from running `t` before it is chosen.
    Delay,
}

/// Whether a machine evaluates an argument before the call. That decides how a program is encoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Arguments {
    /// Call-by-need counts as this too.
    #[default]
    ByName,
    ByValue,
}

/// What a program is encoded for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Target<'a> {
    pub arguments: Arguments,
    pub signature: &'a Signature,
}

/// A machine of the pure λ-calculus.
impl From<Arguments> for Target<'static> {
    fn from(arguments: Arguments) -> Target<'static> {
        static PURE: Signature =
            Signature { has_integers: false, has_substitutions: false, constructors: Vec::new() };
        Target { arguments, signature: &PURE }
    }
}

impl Operator {
    #[rustfmt::skip]
    pub const ALL: [Operator; 17] = {
        use Operator::*;
        [Or, And, Eq, Ne, Lt, Le, Gt, Ge, Cons, Add, Sub, Mul, Div, Mod, Nil, Match, If]
    };

    /// The operator that stands between two terms with this sign.
    pub fn infix(sign: &str) -> Option<Operator> {
        let is_infix = |own: &Operator| !matches!(own, Self::Nil | Self::Match | Self::If);
        Operator::ALL.into_iter().filter(is_infix).find(|own| own.sign() == sign)
    }

    pub fn sign(self) -> &'static str {
        self.row().0
    }

    /// What its encoding is called. No program can bind or define such a name.
    pub fn name(self) -> &'static str {
        self.row().1
    }

    /// A higher one binds tighter.
    pub fn precedence(self) -> u8 {
        self.row().2
    }

    pub fn grouping(self) -> Grouping {
        self.row().3
    }

    /// Whether an operand may go unevaluated. By value that takes a delay, so it is no function.
    pub fn is_lazy(self) -> bool {
        matches!(self, Operator::Or | Operator::And | Operator::Match | Operator::If)
    }

    fn row(self) -> (&'static str, &'static str, u8, Grouping) {
        use Grouping::{Left, Neither, Right};
        match self {
            Operator::If => ("if", "(if)", 0, Right),
            Operator::Match => ("match", "(match)", 0, Right),
            Operator::Or => ("||", "(||)", 1, Right),
            Operator::And => ("&&", "(&&)", 2, Right),
            Operator::Eq => ("==", "(==)", 3, Neither),
            Operator::Ne => ("!=", "(!=)", 3, Neither),
            Operator::Lt => ("<", "(<)", 3, Neither),
            Operator::Le => ("<=", "(<=)", 3, Neither),
            Operator::Gt => (">", "(>)", 3, Neither),
            Operator::Ge => (">=", "(>=)", 3, Neither),
            Operator::Cons => ("::", "(::)", 4, Right),
            Operator::Add => ("+", "(+)", 5, Left),
            Operator::Sub => ("-", "(-)", 5, Left),
            // `(*` would start a comment.
            Operator::Mul => ("*", "( * )", 6, Left),
            Operator::Div => ("/", "(/)", 6, Left),
            Operator::Mod => ("%", "(%)", 6, Left),
            Operator::Nil => ("[]", "[]", 7, Neither),
        }
    }
}
