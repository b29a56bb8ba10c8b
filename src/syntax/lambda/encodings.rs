//! Each operator as a closed λ-term, on Church's numerals and booleans and on Scott's lists.
//!
//! None is recursive, so each ends under every strategy.

use crate::syntax::{Arguments, Operator};

const TRUE: &str = r"(\t f.t)";
const FALSE: &str = r"(\t f.f)";
const ZERO: &str = r"(\f x.x)";
const I: &str = r"(\u.u)";
/// Two chains of these, one applied to the other, take turns to lose a link.
const LINK: &str = r"(\a b.b a)";

pub(super) fn encoding(operator: Operator, arguments: Arguments) -> String {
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
        Operator::Eq => equal(TRUE, FALSE),
        Operator::Ne => equal(FALSE, TRUE),
        Operator::Le => race("m", TRUE, "n", FALSE),
        Operator::Gt => race("m", FALSE, "n", TRUE),
        Operator::Ge => race("n", TRUE, "m", FALSE),
        Operator::Lt => race("n", FALSE, "m", TRUE),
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
