//! The room that panes get, the order of an environment, and the marks in the tree.

use super::*;
use crate::testing::{SELF_APPLY, machines};
use insta::assert_snapshot;

const FACTORIAL: &str = "fact = λn.if (iszero n) 1 (mul n (fact (pred n)))\nfact 3";

fn at(machine: &str, step: u64) -> User {
    let mut user = User::new(FACTORIAL, machine);
    user.press(&format!(":goto {step}<enter>"));
    user
}

#[test]
fn the_middle_of_factorial() {
    for (machine, step) in
        [("usefulmam", 900), ("iam", 900), ("kam", 16), ("sesame", 900), ("spom", 60), ("bam", 40)]
    {
        assert_snapshot!(format!("{machine}-80x24"), at(machine, step).screen());
    }
    let mut user = at("usefulmam", 900);
    user.size = (160, 48);
    assert_snapshot!("usefulmam-160x48", user.screen());
    assert_snapshot!("tree", at("iam", 904).press("v").screen());
}

#[test]
fn the_layout_stands_still_and_depends_only_on_the_step() {
    for machine in machines() {
        let mut user = at(machine, 64);
        let areas = user.app.viewport.areas.clone();
        for _ in 0..12 {
            assert_eq!(user.press("s").app.viewport.areas, areas, "{machine}");
        }
        let mut other = at(machine, 300);
        other.press(&format!(":goto {}<enter>", user.step()));
        assert_eq!(other.app.viewport.areas, areas, "{machine}");
    }
}

#[test]
fn enter_inspects_the_entry_in_the_selected_row() {
    let mut user = at("usefulmam", 900);
    user.sees("[f₆₈₄←").sees("2 in use first");
    let screen = user.press("<tab><tab><tab><tab><tab><tab><down>").screen();
    let row = screen.lines().find(|line| line.contains("[f₆₇₈←")).unwrap();
    let number = row.rsplit_once('▸').unwrap().1.split_whitespace().next().unwrap();
    assert_ne!(number, "2");
    user.press("<enter>").sees(&format!("environment {number}")).sees("[f₆₇₈←");
}

#[test]
fn the_entries_in_use_are_named_in_the_code() {
    for machine in ["kam", "usefulmam", "maxmam", "bam"] {
        let (mut run, mut seen) = (debugger(FACTORIAL, machine).fork(0), 0);
        let detail =
            crate::machine::Detail { budget: 5000, fold: false, ..crate::machine::Detail::BRIEF };
        while run.step() < 60 && run.step_once().is_some() {
            let state = run.machine();
            let code = state.term(crate::machine::PaneId::CODE, detail).text().to_string();
            for (pane, _) in run.spec().all_panes() {
                for index in state.environment(pane).map(|own| own.in_use(None)).unwrap_or_default()
                {
                    let entry = state.entry(crate::machine::Item { pane, index }, detail).text;
                    let entry = entry.to_string();
                    let name = match machine {
                        "bam" => entry.rsplit('→').next().unwrap().trim_end_matches(']'),
                        _ => entry[1..].split('←').next().unwrap(),
                    };
                    assert!(code.contains(name), "{machine}: {name} is not in {code}");
                    seen += 1;
                }
            }
        }
        assert!(seen > 10, "{machine}");
    }
}

#[test]
fn closures_name_their_environments() {
    let mut user = User::new(r"(\x.(\y.y x) x) a", "kam");
    user.press("5s").sees("e₂=[y←(x, e₁)]::e₁").sees("e₁=[x←(a, ε)]::ε").sees("(x, e₂)");
    let state = user.app.session.debugger.moment().json(false);
    assert_eq!(state["panes"]["stack"], "(x, [y←(x, [x←(a, ε)])][x←(a, ε)])");
}

#[test]
fn the_tree_shows_the_wire_and_the_last_moves() {
    let mut user = User::new(SELF_APPLY, "iam");
    assert_snapshot!("wire", user.press("v3s").screen());
    user.press("s").sees("x¹").sees("¹ var → here").sees("┆");
    user.app.session.appearance.ascii = true;
    assert!(user.sees("x^1").screen().is_ascii());
}
