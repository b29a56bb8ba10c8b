//! The calculi as machines: their steps, the user's choice of a redex, and keeping pace.

use super::*;
use crate::machine::Counts;
use crate::syntax::{Term, build::Extent};
use crate::testing::*;
use proptest::prelude::*;

const DIAMOND: &str = r"z[x<-y y][z<-(\w.w) v][y<-\a.u]";

fn term(machine: &dyn Machine) -> Option<Term> {
    machine.read_back(Extent::Whole(5000), false)
}

fn is_at(debugger: &Debugger, expected: &str) {
    let found = term(debugger.machine()).unwrap();
    assert!(found == expected.parse().unwrap(), "{found} is not {expected}");
}

fn listed(debugger: &mut Debugger) -> Vec<String> {
    let Ok(Reply::Print(lines)) = debugger.execute("redexes") else { panic!("no list") };
    lines.iter().map(ToString::to_string).collect()
}

#[test]
fn each_takes_its_own_steps() {
    let text = r"(\x.\y.(\a.a) y ((\b.b) p)) ((\c.c) ((\d.d) q))";
    for (name, steps) in
        [("weak-head", 1), ("head", 2), ("leftmost", 3), ("maximal", 5), ("value", 3)]
    {
        assert_eq!(run(text, name, 99).1, vec!["beta"; steps], "{name}");
    }
    assert_eq!(run(r"(\x.x) (p q)", "value", 9).1.len(), 0);
    assert_eq!(run(SELF_APPLY, "linear-head", 99).1.join(" "), "dB ls dB ls ls gc gc");
    assert_eq!(run("[!f→g][g→e][e?f1]f1", "good", 99).1.join(" "), "axe2 bang axe1 w w w");
    assert_eq!(go(&mut debugger(SELF_APPLY, "linear-head"), "break dB; continue 2"), 3);
    assert_eq!(run("[λm.m→e][e?n]n", "good", 9).0.machine().end(), Some(End::Clash));
}

#[test]
fn the_diamond_closes() {
    let mut debugger = debugger(DIAMOND, "right");
    assert_eq!(
        listed(&mut debugger),
        [
            "z[x←{1}y y][z←{2}(λw.w) v][y←λa.u]",
            "1   e     y y",
            "    It is in no right context: [z←(λw.…) v] applies an abstraction.",
            "2   m     (λw.w) v  (the strategy's)"
        ]
    );
    let both = r"v[x<-(\a.u) y][y<-\a.u]";
    go(&mut debugger, "step 2; mark joined");
    is_at(&debugger, both);
    go(&mut debugger, "goto 0; reduce 1");
    is_at(&debugger, r"z[x<-(\a.u) y][z<-(\w.w) v][y<-\a.u]");
    assert!(debugger.marks().is_empty());
    go(&mut debugger, "back");
    assert!(listed(&mut debugger)[1].ends_with("(chosen)"));
    go(&mut debugger, "step 2");
    is_at(&debugger, both);
    go(&mut debugger, "goto 0; reduce 2");
    assert!(debugger.run().branches().is_empty());
    is_at(&debugger, r"v[x<-y y][y<-\a.u]");
}

#[test]
fn a_w_is_bad_where_any_other_step_would_be() {
    let is_bad = |text: &str| {
        let lines = listed(&mut debugger(text, "good"));
        let erasing = lines.iter().filter(|line| line.split_whitespace().nth(1) == Some("w"));
        erasing.map(|line| line.contains("(bad)")).collect::<Vec<bool>>()
    };
    assert_eq!(is_bad("[!f→g]e"), [false]);
    // In the value of a cut, and in an argument whose function is cut.
    assert_eq!(is_bad("[![!f→g]f→e]e"), [true]);
    assert_eq!(is_bad("[λe.e→m][m▷![!f→g]f,n]n"), [true]);
    assert_eq!(is_bad("[m▷![!f→g]f,n]n"), [false]);
}

#[test]
fn the_list_names_what_keeps_a_redex_from_the_strategy() {
    for (machine, text, reasons) in [
        ("good", "[!f→g][![g?f1]f1→e]e", &["It is in the value of the cut […→e]."][..]),
        (
            "good",
            "[!λo.o→e][e?m][m▷![!f→g]g,n]n",
            &["It is in the value of [m▷…,n], where e dominates it, and under the cut […→e]."],
        ),
        ("good", "[e?m][m▷![!f→g]g,n]n", &[]),
        ("right", DIAMOND, &["It is in no right context: [z←(λw.…) v] applies an abstraction."]),
        (
            "right",
            r"x[x<-y z][v<-w z][w<-\a.a][y<-\b.b]",
            &["It is in no right context: [v←w z] applies w, bound to an abstraction."],
        ),
        ("leftmost", r"(\x.x) ((\y.y) z)", &[]),
    ] {
        let lines = listed(&mut debugger(text, machine));
        let found: Vec<&str> = lines.iter().filter_map(|line| line.strip_prefix("    ")).collect();
        assert_eq!(found, reasons, "{text}");
    }
}

#[test]
fn a_bad_step_can_be_taken_and_a_run_goes_on_past_its_end() {
    let mut esc = debugger("[!f→g][![g?f1]f1→e]e", "good");
    assert!(listed(&mut esc)[1].ends_with("(bad)"));
    go(&mut esc, "reduce 1");
    is_at(&esc, "[!f→g][![f→f1]f1→e]e");
    let mut weak = debugger(r"\x.(\y.y) ((\z.z) x)", "weak-head");
    assert_eq!(go(&mut weak, "reduce 2; reduce 1; goto 0; continue"), 2);
    is_at(&weak, r"\x.x");
    assert!(weak.execute("reduce 1").is_err_and(|error| error.to_string().contains("no redex")));
    assert!(debugger("p", "kam").execute("redexes").is_err());
}

#[test]
fn a_term_that_outgrows_the_rewriter_is_not_final() {
    let mut debugger = debugger(&format!(r"(\x.p{}) 400", " x".repeat(400)), "leftmost");
    assert_eq!(go(&mut debugger, "continue"), 0);
    assert_eq!(debugger.machine().end(), Some(End::TooLarge));
    assert!(debugger.message().contains("size limit"));
}

#[test]
fn a_definition_is_folded_until_a_step_changes_it() {
    let debugger = debugger("f = λa.(λb.b) a\np f f", "leftmost");
    let code = debugger.machine().term(crate::machine::PaneId::CODE, debugger.look().detail(99));
    assert_eq!(code.to_string(), "p (λa.(λb.b) a) f");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_machine_and_its_calculus_show_one_term(
        text in lambda(true),
        (mut first, mut second) in prop::sample::select(&[
            ("kam", "weak-head"), ("usefulmam", "leftmost"), ("maxmam", "maximal"),
            ("spom", "right"), ("npom", "right"), ("sesame", "good"),
        ][..]),
        is_swapped in any::<bool>(),
        steps in prop::collection::vec(0..25u64, 4),
    ) {
        if is_swapped {
            std::mem::swap(&mut first, &mut second);
        }
        let mut debugger = debugger(&text, first);
        for step in steps {
            go(&mut debugger, &format!("beside {second}; goto {step}"));
            let other = debugger.beside_moment().unwrap();
            // The good strategy's w steps come after the machine has ended.
            let erases = |spec: &Spec, counts: &Counts| counts.sum(spec.named("w")) > 0;
            if !erases(&debugger.spec(), debugger.run().counts()) && !erases(&other.spec, &other.counts) {
                prop_assert_eq!(term(debugger.machine()), term(&*other.machine));
            }
        }
    }

    #[test]
    fn the_token_enters_what_linear_head_evaluation_substitutes(text in lambda(true)) {
        let mut debugger = debugger(&text, "linear-head");
        go(&mut debugger, "beside iam");
        let ls = debugger.spec().named("ls");
        for _ in 0..12 {
            let (before, variable) = (debugger.run().counts().sum(ls), debugger.machine().focus());
            go(&mut debugger, "step");
            let moment = debugger.beside_moment().unwrap();
            if debugger.run().counts().sum(ls) > before && debugger.machine().end().is_none() {
                let mut token = self::debugger(&text, "iam");
                go(&mut token, &format!("beside linear-head; goto {}", moment.position));
                if token.machine().end().is_none() {
                    prop_assert_eq!(token.beside_moment().unwrap().position, debugger.position());
                }
                // The token has been at the variable just replaced.
                let is_there = |step: u64| token.fork(step).machine().focus() == variable;
                prop_assert!((0..moment.position.step).any(is_there));
            }
        }
    }

    #[test]
    fn the_token_counts_every_ls(text in lambda(true)) {
        let (calculus, kinds) = run(&text, "linear-head", 60);
        let mut debugger = debugger(&text, "iam");
        let end = go(&mut debugger, "goto 2000");
        prop_assume!(calculus.machine().end().is_some() && end < 2000);
        go(&mut debugger, "goto 0; break principal if count(bt1) == count(bt2)");
        let (mut counted, mut at) = (0, 0);
        while go(&mut debugger, "continue") > at && matches!(debugger.runs.stop, Stop::Breakpoint(_)) {
            (counted, at) = (counted + 1, debugger.position().step);
        }
        prop_assert_eq!(counted, kinds.iter().filter(|kind| *kind == "ls").count());
    }

    #[test]
    fn any_choice_of_redexes_is_restored_and_keeps_the_normal_form(
        text in lambda(true),
        name in prop::sample::select(&["leftmost", "value", "linear-head", "right", "good"][..]),
        choices in prop::collection::vec(1..4u32, 1..5),
    ) {
        let mut chosen = debugger(&text, name);
        for n in choices {
            chosen.execute(&format!("reduce {n}")).ok();
            chosen.finish_work();
        }
        let stored = serde_json::to_string(&chosen.snapshot()).unwrap();
        let mut restored = debugger("p", "iam");
        restored.restore(&serde_json::from_str(&stored).unwrap()).unwrap();
        restored.finish_work();
        prop_assert_eq!(state(&mut restored), state(&mut chosen));
        go(&mut chosen, "goto 100");
        let normal = |machine: &dyn Machine| {
            crate::machine::Value { written: None, whole: machine.answer(2000) }.normal_form()
        };
        let plain = run(&text, name, 100).0;
        if let Some((ours, theirs)) = normal(chosen.machine()).zip(normal(plain.machine())) {
            prop_assert_eq!(ours, theirs);
        }
    }

    #[test]
    fn a_file_has_the_redexes_of_its_calculus_and_keeps_their_choice(
        text in lambda(false),
        choices in prop::collection::vec((1..4u32, 0..3u64), 1..5),
    ) {
        let rules = "C ::= □ | C t | t C | λx.C\nstate: code\nstart: t → t\n\
            beta*: C⟨(λx.t) u⟩ → C⟨t{x←u}⟩\nfinal: t";
        let file = crate::engine::MachineText { name: "full.machine".into(), text: rules.into(), calculus: None };
        let (mut ours, mut theirs) = (debugger(&text, "leftmost"), debugger(&text, "leftmost"));
        let mut setup = ours.snapshot();
        setup.source.machine_file = Some(file);
        ours.restore(&setup).unwrap();
        ours.finish_work();
        prop_assert_eq!(&*ours.spec().name, "full");
        for (n, step) in choices {
            for one in [&mut ours, &mut theirs] {
                go(one, &format!("goto {step}"));
                one.execute(&format!("reduce {n}")).ok();
                go(one, "goto 6");
            }
            prop_assert_eq!(ours.position().step, theirs.position().step);
            prop_assert_eq!(term(ours.machine()), term(theirs.machine()));
            prop_assert_eq!(listed(&mut ours).len(), listed(&mut theirs).len());
        }
        let stored = serde_json::to_string(&ours.snapshot()).unwrap();
        let mut restored = debugger("p", "iam");
        restored.restore(&serde_json::from_str(&stored).unwrap()).unwrap();
        restored.finish_work();
        prop_assert_eq!(state(&mut restored), state(&mut ours));
    }
}
