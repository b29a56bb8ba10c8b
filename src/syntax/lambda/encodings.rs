//! Each operator as a closed term: by the machine's constructors, or else on Church's numerals and
//! booleans and on Scott's lists. None is recursive, so each ends under every strategy.

use super::needs::{self, BOOLEANS};
use crate::syntax::{Arguments, Native, Operator, Signature, Target};

const TRUE: &str = r"(\t f.t)";
const FALSE: &str = r"(\t f.f)";
const ZERO: &str = r"(\f x.x)";
const I: &str = r"(\u.u)";
/// Two chains of these, one applied to the other, take turns to lose a link.
const LINK: &str = r"(\a b.b a)";

pub(super) fn encoding(operator: Operator, target: Target<'_>) -> String {
    native(operator, target.signature).unwrap_or_else(|| lambda_term(operator, target))
}

/// The prelude's `word` on a machine's own values, where that differs and the machine allows it.
pub(super) fn native_word(word: &str, target: Target<'_>) -> Option<String> {
    let signature = target.signature;
    let (lacks_nothing, (yes, no)) =
        (needs::of_word(word, signature).is_empty(), truths(signature));
    Some(match word {
        "leq" if signature.has(Native::Lt) || yes != TRUE => encoding(Operator::Le, target),
        "iszero" if !signature.has_integers && yes != TRUE => format!(r"\n.n (\x.{no}) {yes}"),
        _ if !lacks_nothing => return None,
        "not" => r"\p.if p false true".to_owned(),
        "and" => r"\p q.if p q false".to_owned(),
        "or" => r"\p q.if p true q".to_owned(),
        "succ" => r"\n.add n 1".to_owned(),
        "pred" => r"\n.sub n 1".to_owned(),
        "iszero" => r"\n.eq n 0".to_owned(),
        "pow" if signature.has(Native::If) => {
            r"\b e.if (eq e 0) 1 (mul b (pow b (sub e 1)))".to_owned()
        }
        "pow" => format!(r"\b e.eq e 0 (\_.1) (\_.mul b (pow b (sub e 1))) {I}"),
        _ => return None,
    })
}

pub(super) fn has_booleans(signature: &Signature) -> bool {
    BOOLEANS.into_iter().all(|own| signature.has(own))
}

/// What a comparison comes to.
fn truths(signature: &Signature) -> (&'static str, &'static str) {
    let are_native = signature.has(Native::True) && signature.has(Native::False);
    if are_native { ("true", "false") } else { (TRUE, FALSE) }
}

/// A comparison that is no constructor stays a function, so that its operands are evaluated from
/// left to right, and it is shown as it was written.
fn native(operator: Operator, signature: &Signature) -> Option<String> {
    let not = |test: &str| match has_booleans(signature) {
        true => format!(r"\m n.if ({test}) false true"),
        false => format!(r"\m n.{test} {FALSE} {TRUE}"),
    };
    let (used, text) = match operator {
        Operator::If => return None,
        Operator::Ne => (Native::Eq, not("eq m n")),
        Operator::Le => (Native::Lt, not("lt n m")),
        Operator::Ge => (Native::Lt, not("lt m n")),
        Operator::Gt => (Native::Lt, r"\m n.lt n m".to_owned()),
        _ => Native::of(operator).map(|own| (own, own.symbol().word().to_owned()))?,
    };
    signature.has(used).then_some(text)
}

fn lambda_term(operator: Operator, Target { arguments, signature }: Target<'_>) -> String {
    let (yes, no) = truths(signature);
    // The chain that ends first gives its answer, and the left one wins a tie.
    let race = |left: &str, if_left: &str, right: &str, if_right: &str| {
        format!(r"\m n.{left} {LINK} (\u.{if_left}) ({right} {LINK} (\u.{if_right}))")
    };
    // n becomes Scott's numeral, and m asks it for a predecessor m times.
    let equal = |yes: &str, no: &str| {
        format!(r"\m n.m (\k s.s k {no}) (\s.s (\u.{no}) {yes}) (n (\p s z.s p) (\s z.z))")
    };
    let is_by_value = arguments == Arguments::ByValue;
    match operator {
        Operator::If if is_by_value => format!(r"\p a b.p a b {I}"),
        Operator::If => r"\p a b.p a b".to_owned(),
        Operator::Match if is_by_value => format!(r"\l a b.l a (\h t _.b h t) {I}"),
        Operator::Match => r"\l a b.l a b".to_owned(),
        Operator::Or if is_by_value => format!(r"\p q.p (\_.{TRUE}) q {I}"),
        Operator::Or => format!(r"\p q.p {TRUE} q"),
        Operator::And if is_by_value => format!(r"\p q.p q (\_.{FALSE}) {I}"),
        Operator::And => format!(r"\p q.p q {FALSE}"),
        Operator::Eq => equal(yes, no),
        Operator::Ne => equal(no, yes),
        Operator::Le => race("m", yes, "n", no),
        Operator::Gt => race("m", no, "n", yes),
        Operator::Ge => race("n", yes, "m", no),
        Operator::Lt => race("n", no, "m", yes),
        Operator::Nil => r"\n c.n".to_owned(),
        Operator::Cons => r"\h t n c.c h t".to_owned(),
        Operator::Add => r"\m n f x.m f (n f x)".to_owned(),
        Operator::Sub => format!(r"\m n.n (\k f x.k (\g h.h (g f)) (\u.x) {I}) m"),
        Operator::Mul => r"\m n f.m (n f)".to_owned(),
        // m's chain runs against rounds of n links, and each whole round gives one f.
        Operator::Div => {
            format!(r"\m n f x.m (\c.n {LINK} (\r.n (\u.f) {I} (c r))) (\r.x) (m {LINK} (\r.x))")
        }
        // Here each link of a round holds its number, and m's chain ends on the remainder.
        Operator::Mod => format!(
            r"\m n.m (\c.n (\g v s.s (g (\f x.f (v f x))) v) (\v.c) {ZERO}) (\s.n (\u.{ZERO}) m) (m (\k c v.c k) (\c v.v))"
        ),
    }
}
