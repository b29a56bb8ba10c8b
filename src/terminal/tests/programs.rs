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

#[test]
fn a_program_keeps_its_notation_and_ends_with_its_value() {
    let text = "map f l = match l with [] -> [] | h :: t -> f h :: map f t\n\
                if 1 < 2 then map (\\x.x + 1) [1, 2, 3] else []";
    for machine in ["cek", "lazy", "usefulmam", "iam"] {
        let mut user = User::new(text, machine);
        user.sees("if 1 < 2 then map (λx").sees(" + 1) [1, 2, 3] else []");
        assert!(!user.press("u").screen().contains("then"));
        user.press("uc").sees("Value ⇝ [2, 3, 4]");
        user.press("k").sees("map (λx.x + 1) [1, 2, 3]");
    }
    assert_snapshot!("program-tree", User::new(text, "cek").press("v").screen());
}
