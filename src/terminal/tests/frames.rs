//! A student finds what is wrong with `fib` by its calls.

use super::*;
use insta::assert_snapshot;

const WRONG_FIB: &str = include_str!("../../../samples/wrong-fib.lam");

#[test]
fn a_wrong_fib_is_found_with_backtrace_and_print() {
    for machine in ["cek", "lazy", "iam"] {
        // A weak head normal form of `fib 3` needs one call, and the comparison needs them all.
        let text =
            format!("{}{}", WRONG_FIB.trim_end(), if machine == "lazy" { " == 2" } else { "" });
        let mut user = User::new(&text, machine);
        user.press(":break call fib if n == 1<enter>c:bt<enter>:up<enter>:print n<enter>");
        assert_snapshot!(format!("wrong-fib-{machine}"), user.screen());
        user.press(":down<enter>:return<enter>");
        assert_snapshot!(format!("wrong-fib-{machine}-returned"), user.screen());
    }
    assert_snapshot!("wrong-fib-calls", User::new(WRONG_FIB, "cek").press("k").screen());
}
