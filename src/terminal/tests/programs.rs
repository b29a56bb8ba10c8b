//! The middle of real programs, as a student sees it.

use super::*;
use insta::assert_snapshot;

const FACTORIAL: &str = include_str!("../../../samples/factorial.lam");
const LISTS: &str = include_str!("../../../samples/lists.lam");

#[test]
fn the_middle_of_a_run() {
    for (name, text, machine, keys) in [
        ("factorial-usefulmam", FACTORIAL, "usefulmam", "900s"),
        ("factorial-read-back", FACTORIAL, "usefulmam", "900sR"),
        ("factorial-calls", FACTORIAL, "usefulmam", "Dn<enter>:break fact<enter>3c3sk"),
        ("factorial-iam", FACTORIAL, "iam", "900s"),
        ("factorial-sesame", FACTORIAL, "sesame", "900s"),
        ("lists-kam", LISTS, "kam", "30s"),
        ("lists-usefulmam", LISTS, "usefulmam", "100s"),
    ] {
        assert_snapshot!(name, User::new(text, machine).press(keys).screen());
    }
}

#[test]
fn enter_goes_to_a_call_and_prints_a_variable() {
    let mut user = User::new(FACTORIAL, "usefulmam");
    user.press("k<down><enter>").sees("entering fact 2").press("<esc>4s").sees("in if, in fact 2");
    user.press(":break at 4:21<enter>cB<down><enter>").sees("⇝ 2");
}
