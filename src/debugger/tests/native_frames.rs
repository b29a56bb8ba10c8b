//! The calls of native programs, on the shipped machines and on an author's own.

use super::frames::{Made, Program, printed, programs, shown, whole_calls};
use super::names::lines;
use super::*;
use crate::testing::{go, seeded, state};
use proptest::prelude::*;

const CEK: &str = include_str!("../../../machines/ml-cek.machine");
const FIB: &str = "fib n = if n < 2 then n\n  else fib (n - 1)\n  + fib (n - 2)\nfib 3";
const BY_VALUE: [&str; 4] = ["ml", "ml-cek", "ml-secd", "ml-callcc"];

fn calls(debugger: &mut Debugger) -> Vec<String> {
    let all = lines(debugger, "calls");
    all.iter().map(|line| line.split_once("  ").unwrap().1.to_owned()).collect()
}

proptest! {
    #![proptest_config(seeded(12))]

    /// The oracle's chains, in their order, are the way down its tree. Between two, calls only end.
    #[test]
    fn at_every_step_the_chain_is_on_the_oracles_way(dice in programs()) {
        let ((program, main), mut chains) = (Program::new(dice), Vec::new());
        program.value(&main, &[], false, &mut chains);
        let names = |chain: &Vec<Made>| chain.iter().rev().map(|made| made.0.clone()).collect();
        let chains: Vec<Vec<String>> = chains.iter().map(names).collect();
        for machine in BY_VALUE {
            let (mut debugger, mut open) = (debugger(&program.text, machine), Vec::new());
            let end = go(&mut debugger, "goto end");
            let calls = whole_calls(&mut debugger, end, &program);
            prop_assert_eq!(calls.len(), chains.len(), "{} on\n{}", machine, program.text);
            for step in 0..=end {
                go(&mut debugger, &format!("goto {step}"));
                prop_assert_eq!(debugger.chain().ok().unwrap().as_at, None);
                let now: Vec<String> = shown(&mut debugger).into_iter().rev().map(|own| own.0).collect();
                match calls.binary_search(&step) {
                    Ok(made) => prop_assert_eq!(&now, &chains[made], "{} {}\n{}", machine, step, program.text),
                    // A function of two parameters has got its first.
                    Err(_) if debugger.trace().call_at(step).unwrap().0.is_some() => continue,
                    Err(_) => prop_assert!(open.starts_with(&now), "{machine} {step}: {now:?} after {open:?}\n{}", program.text),
                }
                open = now;
            }
        }
    }

    #[test]
    fn a_call_returns_when_the_machine_has_its_result(dice in programs()) {
        let ((program, main), mut chains) = (Program::new(dice), Vec::new());
        program.value(&main, &[], false, &mut chains);
        let mut debugger = debugger(&program.text, "ml-cek");
        let end = go(&mut debugger, "goto end");
        for (step, chain) in whole_calls(&mut debugger, end, &program).into_iter().zip(chains) {
            // The continuation of a call is what it finds at its last argument.
            go(&mut debugger, &format!("goto {step}"));
            let waiting = state(&mut debugger)["panes"]["continuation"].clone();
            go(&mut debugger, "frame 0; return");
            let panes = state(&mut debugger)["panes"].clone();
            let control = panes["control"].as_str().unwrap();
            prop_assert!(control.starts_with(['n', 'm']) || control == chain[0].2.to_string(), "{control}\n{}", program.text);
            prop_assert_eq!(&panes["continuation"], &waiting);
        }
    }
}

#[test]
fn calls_nest_with_their_integers() {
    let wanted = ["fib 3 ⇝ 2", "  fib 2 ⇝ 1", "    fib 1 ⇝ 1", "    fib 0 ⇝ 0", "  fib 1 ⇝ 1"];
    for machine in BY_VALUE.into_iter().chain(["ml-lazy"]) {
        let mut debugger = debugger(FIB, machine);
        assert_eq!(calls(&mut debugger), wanted, "{machine}");
        go(&mut debugger, "break fib if n == 0; continue");
        let chain = [("fib 0".to_owned(), 3), ("fib 2".to_owned(), 2), ("fib 3".to_owned(), 4)];
        assert_eq!(shown(&mut debugger), chain, "{machine}");
        go(&mut debugger, "up");
        assert_eq!(printed(&mut debugger, "print n"), "2", "{machine}");
        go(&mut debugger, "delete; goto 0; break at 3; continue");
        assert_eq!(debugger.focus_line(debugger.machine()), Some(3), "{machine}");
    }
}

#[test]
fn lists_and_lets_are_followed() {
    let text = "sum l = match l with [] -> 0 | x :: r -> let s = sum r in x + s\nsum [1, 0 - 2]";
    for machine in BY_VALUE.into_iter().chain(["ml-lazy"]) {
        let wanted = ["sum [1, -2] ⇝ -1", "  sum ((-2) :: []) ⇝ -2", "    sum [] ⇝ 0"];
        assert_eq!(calls(&mut debugger(text, machine)), wanted, "{machine}");
    }
}

#[test]
fn by_need_a_cyclic_list_is_evaluated_once() {
    let text = "inc n = n + 1\nones = inc 0 :: ones\n\
        sum k l = if k == 0 then 0 else match l with [] -> 0 | x :: r -> x + sum (k - 1) r\n\
        sum 3 ones";
    let mut debugger = debugger(text, "ml-lazy");
    let end = go(&mut debugger, "goto end");
    debugger.follow_all_calls(end);
    assert!(debugger.trace().lost().is_none());
    let all = calls(&mut debugger);
    assert_eq!(all.iter().filter(|call| call.trim() == "inc 0 ⇝ 1").count(), 1, "{all:?}");
}

#[test]
fn a_stuck_program_has_its_chain() {
    for machine in BY_VALUE {
        let mut debugger = debugger("f n = 1 / n\ng n = f (n - 1) + 1\ng 1", machine);
        go(&mut debugger, "goto end");
        let chain = [("f 0".to_owned(), 2), ("g 1".to_owned(), 3)];
        assert_eq!(shown(&mut debugger), chain, "{machine}");
    }
}

#[test]
fn a_machine_that_stars_only_beta_is_followed_by_its_focus() {
    let plain = CEK.replace("*:", ":").replace("beta:", "beta*:").replace("strategy: ml\n", "");
    let mut debugger = on_file(FIB, &plain);
    assert_eq!(calls(&mut debugger), calls(&mut self::debugger(FIB, "ml-cek")));
}

#[test]
fn where_a_machine_goes_its_own_way_the_backtrace_says_so() {
    let mut debugger = debugger("f n = 1 + callcc (λk.g k n)\ng k n = k n\nf 2", "ml-callcc");
    go(&mut debugger, "break f; continue");
    assert_eq!(shown(&mut debugger), [("f 2".to_owned(), 3)]);
    go(&mut debugger, "break g; continue");
    assert!(lines(&mut debugger, "backtrace")[0].ends_with("knows what `callcc` does."));

    let faults = [
        ("work(add(m,n)) = m + n", "work(add(m,n)) = m * n", FIB),
        ("true     if m < n", "true     if m ≤ n", FIB),
        (
            "[y←W]::[x←V]::e ",
            "[y←W]::[x←W]::e ",
            "f n = n\nmatch [1, 2] with [] -> 0 | x :: y -> f x",
        ),
    ];
    for (right, wrong, text) in faults {
        let mut debugger = on_file(text, &CEK.replace(right, wrong));
        go(&mut debugger, "goto end");
        let said = lines(&mut debugger, "backtrace");
        assert!(said[0].contains("or to other values"), "{wrong}: {said:?}");
    }
}
