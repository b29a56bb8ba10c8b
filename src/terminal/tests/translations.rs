//! SESAME, the BAM and the POMs on translated programs.

use super::*;
use crate::machine::{Detail, Item, PaneId};
use crate::syntax::build::Extent;
use crate::syntax::sharing::unfold;
use crate::syntax::translate::from_esc;
use crate::testing::{esc, go, lambda, seeded};
use crate::text::Role;
use insta::assert_snapshot;
use proptest::prelude::*;

const FACTORIAL: &str = include_str!("../../../samples/factorial.lam");
const BY_VALUE: &str = "twice = \\f x.f (f x)\nmul (twice succ 1) (pred 3) g a";
const SCREEN: Detail = Detail { budget: 5000, fold: true, in_context: true, ..Detail::BRIEF };

#[test]
fn the_middle_of_a_program() {
    for (machine, text, step) in [
        ("sesame", FACTORIAL, 400),
        ("bam", FACTORIAL, 40),
        ("spom", BY_VALUE, 14),
        ("npom", BY_VALUE, 14),
    ] {
        let mut user = User::new(text, machine);
        user.press(&format!(":goto {step}<enter>"));
        assert_snapshot!(format!("{machine}-program"), user.screen());
        assert_snapshot!(format!("{machine}-program-lambda"), user.press("LR").screen());
    }
}

#[test]
fn a_name_folds_only_its_whole_translation() {
    let code = |text: &str, machine: &str, detail: Detail| {
        debugger(text, machine).moment().machine.term(PaneId::CODE, detail).to_string()
    };
    let (text, lambda) = ("two = succ 1\ntwo two", Detail { lambda: true, ..SCREEN });
    assert_eq!(code(text, "sesame", SCREEN), "[⟦succ⟧→m][m▷!⟦1⟧,n₃][n₃→m₁₁][m₁₁▷!⟦two⟧,n₅]n₅");
    assert!(!code(text, "sesame", Detail { fold: false, ..SCREEN }).contains('⟦'));
    for machine in ["sesame", "bam", "spom", "npom"] {
        assert_eq!(code(text, machine, lambda), "two two", "{machine}");
    }
    assert_eq!(crate::text::to_ascii("⟦1⟧"), "[[1]]");
}

#[test]
fn an_entry_that_nothing_uses_is_dimmed() {
    for (machine, pane) in [("bam", PaneId(1)), ("spom", PaneId(2)), ("npom", PaneId(1))] {
        let mut debugger = debugger(r"(\x.\y.\z.y) 1 2", machine);
        go(&mut debugger, "goto end");
        let moment = debugger.moment();
        let machine = &moment.machine;
        let dimmed = |name: &str| {
            let texts = (0..machine.length(pane))
                .map(|index| machine.entry(Item { pane, index }, SCREEN).text);
            texts.filter(|text| text.to_string().contains(name)).any(|text| text.has(Role::Faint))
        };
        assert_eq!((dimmed("⟦1⟧"), dimmed("⟦2⟧")), (true, false));
    }
}

#[test]
fn a_lambda_term_under_too_many_substitutions_is_elided() {
    let mut debugger = debugger(r"(\x.x x x) (\x.x x x)", "npom");
    go(&mut debugger, "goto 20000");
    let shown = |budget| debugger.machine().lambda_read_back(budget, false).unwrap().to_string();
    assert_eq!(shown(100), "…");
    assert!(shown(4800).contains("λx"));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_lambda_term_is_the_unfolded_read_back(
        text in lambda(true),
        machine in prop::sample::select(&["sesame", "bam", "spom", "npom"][..]),
        steps in 0..60usize,
    ) {
        let mut debugger = debugger(&text, machine);
        go(&mut debugger, &format!("step {}", steps + 1));
        let moment = debugger.moment();
        let machine = &moment.machine;
        let whole = machine.read_back(Extent::Whole(2000), false);
        let Some(meant) = whole.and_then(|term| unfold(&from_esc(&term), 300)) else { return Ok(()) };
        let shown = machine.lambda_read_back(10_000, false).unwrap();
        prop_assert_eq!(unfold(&shown, 300), Some(meant));
    }

    /// A variable whose cut was hidden would be free.
    #[test]
    fn no_cut_in_use_is_hidden_or_dimmed(text in prop_oneof![lambda(false), esc()], steps in 0..80usize) {
        let mut debugger = debugger(&text, "sesame");
        go(&mut debugger, &format!("step {}", steps + 1));
        let moment = debugger.moment();
        let machine = &moment.machine;
        let term = machine.read_back(Extent::Whole(20_000), true).unwrap();
        let meant = machine.read_back(Extent::Whole(20_000), false).unwrap();
        let free = |term: &crate::syntax::Term| term.binders().iter().filter(|binder| binder.is_none()).count();
        prop_assert!(free(&term) <= free(&meant));
        prop_assert_eq!(unfold(&from_esc(&term), 2000), unfold(&from_esc(&meant), 2000));
        let dimmed = term.ids().filter(|&node| term.role(node) == Some(Role::Faint));
        let uses = term.text();
        for name in dimmed.filter_map(|node| Some(term.name(term[node].binder()?).to_string())) {
            let bright = uses.cells().iter().map(|&(c, role)| if role == Role::Faint { ' ' } else { c });
            let bright: String = bright.collect();
            prop_assert!(bright.split(|c| " []→▷?,.!λ".contains(c)).all(|word| word != name));
        }
    }
}
