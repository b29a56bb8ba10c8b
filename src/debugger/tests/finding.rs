//! `find`, and what is said of answers and of `Y`.

use super::*;
use crate::debugger::views::caveats::{Leftover, divergence};
use crate::machine::{Detail, PaneId};
use crate::testing::*;
use crate::text::to_ascii;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn find_stops_at_each_state_that_shows_the_text(
        text in lambda(true),
        machine in prop::sample::select(machines()),
        wanted in prop::sample::select(&[r"\y", "x1", "p", "z z"][..]),
    ) {
        let mut debugger = debugger(&text, machine);
        let end = go(&mut debugger, "goto 150");
        prop_assume!(end < 150);
        let detail = Detail { budget: 1200, in_context: true, ..Detail::BRIEF };
        let showing: Vec<u64> = (0..=end).filter(|step| {
            go(&mut debugger, &format!("goto {step}"));
            let code = debugger.machine().text(PaneId::CODE, detail).to_string();
            // No letter of "eps" is a match for it.
            to_ascii(&code.replace('ε', "·")).contains(wanted)
        }).collect();
        for from in [0, end / 2, end] {
            let next = showing.iter().find(|&&step| step > from).unwrap_or(&from);
            prop_assert_eq!(go(&mut debugger, &format!("goto {from}; find {wanted}")), *next);
            let last = showing.iter().rfind(|&&step| step < from).unwrap_or(&from);
            prop_assert_eq!(go(&mut debugger, &format!("goto {from}; reverse-find {wanted}")), *last);
        }
    }

    #[test]
    fn an_answer_is_called_not_normal_just_when_it_has_a_redex(
        text in lambda(true),
        machine in prop::sample::select(machines()),
    ) {
        let mut debugger = debugger(&text, machine);
        go(&mut debugger, "goto 300");
        let (machine, program) = (debugger.machine(), debugger.program());
        let Some(answer) = machine.end().and_then(|_| Answer::of(machine, program, 5000, 5000)) else { return Ok(()) };
        prop_assume!(answer.size.is_none());
        let redex = crate::calculus::beta::leftmost_outermost(&answer.term).map(|_| Leftover::Redex);
        prop_assert_eq!(Leftover::within(machine, 5000), redex);
    }
}

#[test]
fn find_sees_folded_names_and_keeps_to_the_limits() {
    let mut named = debugger("twice = λf x.f (f x)\n(λg.g) (h twice)", "kam");
    assert_eq!(go(&mut named, "find twice"), 3);
    assert_eq!(go(&mut named, "goto 0; unfold; find twice"), 0);
    assert_eq!(named.message(), "No later state's code shows that text.");

    let mut endless = debugger(OMEGA, "kam");
    endless.execute("find absent").unwrap();
    endless.work();
    endless.interrupt();
    assert!(endless.stop() == Stop::Interrupted && (1..100).contains(&endless.position().step));
    assert_eq!((go(&mut endless, "find absent"), endless.stop()), (20_000, Stop::StepLimit));
    assert_eq!(go(&mut endless, "goto 500; reverse-find absent"), 500);
}

#[test]
fn the_machine_that_is_advised_gives_the_normal_form() {
    let cut = "[!λm.m→e]λg.[e?n]n";
    for (text, machine, left) in [
        ("add 1 1", "kam", Leftover::Redex),
        ("add 1 1", "spom", Leftover::Redex),
        ("add 1 1", "bam", Leftover::Redex),
        ("add 1 1", "iam", Leftover::Hole),
        ("add 1 1", "iam --depth 0", Leftover::Hole),
        (cut, "bam", Leftover::Cut),
    ] {
        let mut debugger = debugger(text, machine);
        go(&mut debugger, "continue");
        assert_eq!(Leftover::within(debugger.machine(), 1000), Some(left), "{machine}");
        let advised = debugger.spec().normaliser;
        go(&mut debugger, &format!("machine {advised}; continue"));
        assert!(debugger.machine().answer(1000).is_some());
        assert_eq!(Leftover::within(debugger.machine(), 1000), None, "{machine}");
    }
}

#[test]
fn by_value_y_diverges_and_the_advice_works() {
    let strict = "if (iszero n) 1 (mul n (self (pred n)))";
    let delayed = "if (iszero n) (λd.1) (λd.mul n (self (pred n))) I";
    for machine in ["spom", "npom", "cek"] {
        for (text, is_warned, ends) in [
            (format!("self = λn.{delayed}\nself 3"), false, true),
            (format!("let rec self = λn.{delayed} in self 3"), false, true),
            (format!("self = λn.{strict}\nself 3"), false, true),
            (format!("self = λn.{delayed}\nself 3 -- reading: 2"), true, false),
            (format!("Y (λself n.{delayed}) 3"), true, false),
            (format!("Z (λself n.{strict}) 3"), false, false),
            (format!("Z (λself n.{delayed}) 3"), false, true),
        ] {
            let mut debugger = debugger(&text, machine);
            assert_eq!(
                divergence(&debugger.spec(), debugger.input()).is_some(),
                is_warned,
                "{text}"
            );
            go(&mut debugger, "goto 3000");
            assert_eq!(debugger.machine().end().is_some(), ends, "{text}");
        }
    }
    let by_name = debugger("Y I", "kam");
    assert_eq!(divergence(&by_name.spec(), by_name.input()), None);
}

#[test]
fn each_machine_of_a_debugger_gets_its_own_encoding() {
    let text = "down n = if n == 0 then I else down (n - 1)\ndown 1";
    for (first, second) in [("kam", "cek"), ("cek", "kam")] {
        let mut alone = debugger(text, second);
        let steps = go(&mut alone, "goto 5000");
        assert_eq!(alone.machine().end(), Some(End::Final));

        let mut both = debugger(text, first);
        go(&mut both, &format!("beside {second}"));
        let beside = &mut both.second.as_mut().unwrap().stepper.run;
        assert_eq!(std::iter::from_fn(|| beside.step_once()).take(5000).count() as u64, steps);
        go(&mut both, &format!("machine {second}"));
        assert_eq!(go(&mut both, "goto 5000"), steps);
    }
}
