//! What someone who knows gdb would try.

use super::*;
use crate::machine::Group;
use crate::testing::machines;
use insta::assert_snapshot;

#[test]
fn the_first_page_of_the_help_is_whole_on_every_machine() {
    for machine in machines() {
        let mut user = User::new("p", machine);
        user.press("?").sees("step, and back").sees("Space shows every command");
        let spec = user.app.session.debugger.spec();
        let own = spec.all_kinds().filter(|(_, kind)| kind.group != Group::Inner);
        own.for_each(|(_, kind)| _ = user.sees(&kind.name));
        user.press(" ").sees("one transition forwards");
    }
}

#[test]
fn the_source_stays_open_under_the_machine() {
    let fib = "fib n =\n  if n < 2 then n\n  else fib (n - 1) + fib (n - 2)\nmain = fib 4";
    let mut user = User::new(fib, "cek");
    user.press("V:break at 3 if n == 3<enter>c:p n - 1<enter>").sees("n - 1 ⇝ 2");
    assert_snapshot!("listing", user.screen());
    user.press(":restart<enter>").sees("▸ 4  main").sees("●  3");
}

#[test]
fn the_help_lists_the_prelude() {
    assert_snapshot!("help-prelude", User::new("p", "kam").press(":help prelude<enter>").screen());
}

#[test]
fn digits_and_the_prompt_work_over_the_redexes() {
    let text = format!("p{}", (1..=12).map(|n| format!(" (I q{n})")).collect::<String>());
    for list in [":redexes<enter>", ":reduce<enter>"] {
        for keys in ["12<enter>", ":reduce 12<enter>"] {
            let mut user = User::new(&text, "leftmost");
            user.press(list).press(keys).sees("q11) q12");
            assert!(user.step() == 1 && !user.app.is_in_dialog());
        }
    }
}
