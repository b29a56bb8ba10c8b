//! Typed terms over the program's variables: in `print`, in `display`, and in conditions.

use super::names::lines;
use super::*;
use crate::testing::{church_machines, go, seeded};
use proptest::prelude::*;

/// It ends by value too, and calls f with 1, 2 and 3.
const CALLS: &str = "twice k = add k k\nf n size = n\nmain = f 1 7 (f 2 8) (f 3 9 I) I";

fn refusal(debugger: &mut Debugger, command: &str) -> String {
    debugger.execute(command).err().expect(command).to_string()
}

/// The steps at which a motion stops on a breakpoint, until it meets an end of the run.
pub(super) fn stops(debugger: &mut Debugger, motion: &str) -> Vec<u64> {
    let next = || {
        let step = go(debugger, motion);
        assert!(!debugger.message().contains("not decided"), "{}", debugger.message());
        matches!(debugger.stop(), Stop::Breakpoint(_)).then_some(step)
    };
    std::iter::from_fn(next).take(500).collect()
}

#[test]
fn a_row_of_names_prints_each_and_anything_else_is_one_term() {
    let mut debugger = debugger(CALLS, "kam");
    go(&mut debugger, "break call f; continue");
    assert_eq!(lines(&mut debugger, "print n size"), ["n = 1", "size = 7"]);
    assert_eq!(lines(&mut debugger, "p twice 3, n"), ["twice 3 ⇝ 6", "n = 1"]);
    assert_eq!(lines(&mut debugger, "print (twice size)"), ["(twice size) ⇝ 14"]);
    assert_eq!(lines(&mut debugger, "print twice size"), ["twice size ⇝ 14"]);
    assert_eq!(lines(&mut debugger, "print f size n")[3], "as one term, f size n ⇝ 7");
    assert_eq!(lines(&mut debugger, r"print (\n.n) size"), [r"(\n.n) size ⇝ 7"]);
    assert_eq!(lines(&mut debugger, "info locals"), ["n = 1", "size = 7"]);
    assert_eq!(refusal(&mut debugger, "print add 1 zz"), "no variable `zz` is bound here");
    assert!(lines(&mut debugger, "print (Omega)")[0].contains("no normal form was found"));
    go(&mut debugger, "display n size, add n 1; undisplay size");
    let moment = debugger.moment();
    let shown: Vec<String> = debugger.displays(&moment, 40).iter().map(|l| l.to_string()).collect();
    assert_eq!(shown, ["n = 1", "add n 1 ⇝ 2"]);
}

#[test]
fn a_term_is_read_as_a_program_is() {
    let mut debugger =
        debugger("len l = match l with [] -> 0 | _ :: t -> 1 + len t\nf n = n\nf 4", "kam");
    go(&mut debugger, "break call f; continue");
    let printed = lines(&mut debugger, "print n-1, len [n], len [n, 2], n == 4");
    assert_eq!(printed, ["n-1 ⇝ 3", "len [n] ⇝ 1", "len [n, 2] ⇝ 2", "n == 4 ⇝ true"]);
    assert!(refusal(&mut debugger, "print n = 4").contains("`==` compares"));
}

#[test]
fn an_operators_variables_hide_none_and_the_preludes_are_named() {
    for machine in ["kam", "lazy", "cek", "usefulmam"] {
        let mut debugger = debugger("f n = n - 2 + n\nf 5 I I", machine);
        let mut seen = Vec::new();
        for step in 0..=go(&mut debugger, "goto end") {
            go(&mut debugger, &format!("goto {step}"));
            if let Ok(Reply::Print(lines)) = debugger.execute("print n + 0") {
                seen.extend(lines[0].to_string().split(',').next().map(str::to_owned));
            }
        }
        seen.dedup();
        assert_eq!(seen, ["n + 0 ⇝ 5"], "{machine}");
    }
    let mut debugger = debugger("f n = pred 2\nf 5", "kam");
    go(&mut debugger, "break call pred; continue");
    assert_eq!(lines(&mut debugger, "print n + 0"), ["n + 0 ⇝ 2, with the prelude's n"]);
}

#[test]
fn a_numeral_that_the_source_defines_is_that_definition() {
    let mut debugger = debugger("2 = \\a.a p\nmain = 2 I", "kam");
    assert_eq!(lines(&mut debugger, "print 2 I"), ["2 I ⇝ p"]);
}

#[test]
fn a_condition_on_a_parameter_stops_at_those_calls_both_ways_on_every_machine() {
    for machine in church_machines() {
        let mut debugger = debugger(CALLS, machine);
        go(&mut debugger, "break call f");
        let mut wanted = stops(&mut debugger, "continue");
        wanted.retain(|step| {
            go(&mut debugger, &format!("goto {step}"));
            !lines(&mut debugger, "print n")[0].ends_with('1')
        });
        assert!(!wanted.is_empty(), "{machine}");
        go(&mut debugger, "delete; restart; break call f if not n == 1 and hits > 0");
        assert_eq!(stops(&mut debugger, "continue"), wanted, "{machine}");
        let end = debugger.position().step;
        wanted.retain(|&step| step < end);
        wanted.reverse();
        assert_eq!(stops(&mut debugger, "reverse-continue"), wanted, "{machine}");
    }
}

#[test]
fn a_metric_keeps_its_name_and_what_cannot_be_decided_is_said() {
    let mut debugger = debugger(CALLS, "kam");
    go(&mut debugger, "break call f if size == 700");
    assert!(debugger.message().ends_with("`size` is the metric; the variable is `(size)`."));
    assert!(refusal(&mut debugger, "break call f if leq size 1").contains("`(size)`"));
    assert!(refusal(&mut debugger, "break if iszero n").contains("needs a place"));
    go(&mut debugger, "delete; break call f if (size) ≥ 8; continue");
    assert_eq!(lines(&mut debugger, "print n"), ["n = 2"]);
    go(&mut debugger, "delete; restart; break call f if n; continue");
    assert!(debugger.message().ends_with("(not decided: it is neither true nor false)"));
}

#[test]
fn a_definition_does_not_see_the_variables_where_it_is_used() {
    let mut debugger = debugger("g k = k\nf n = g n\nmain = f 1", "kam");
    for place in ["call g", "at 1"] {
        let refused = refusal(&mut debugger, &format!("break {place} if iszero n"));
        assert_eq!(refused, "no variable `n` is in scope there");
    }
}

/// A term over n and k, and its value for n = 3 and k = 2.
fn arithmetic() -> impl Strategy<Value = (String, u64)> {
    let leaves = [("n", 3u64), ("k", 2), ("1", 1), ("4", 4)].map(|(t, n)| (t.to_owned(), n));
    prop::sample::select(leaves.to_vec()).prop_recursive(2, 6, 2, |inner| {
        (0..5, inner.clone(), inner).prop_map(|(form, (t, m), (u, n))| match form {
            0 => (format!("({t} + {u})"), m + n),
            1 => (format!("({t} - {u})"), m.saturating_sub(n)),
            2 => (format!("({t} * {u})"), m * n),
            3 => (format!("(if {t} < {u} then n else 0)"), if m < n { 3 } else { 0 }),
            _ => (format!("(twice {t})"), 2 * m),
        })
    })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_printed_term_has_rusts_value(
        (term, value) in arithmetic(),
        machine in prop::sample::select(church_machines()),
    ) {
        let mut debugger = debugger("twice x = add x x\nf n k = k n\nmain = f 3 2", machine);
        go(&mut debugger, "break call f");
        if debugger.machine().enters(debugger.loaded.functions()).is_none() {
            go(&mut debugger, "continue");
        }
        let line = lines(&mut debugger, &format!("print succ ({term})")).remove(0);
        prop_assert_eq!(line, format!("succ ({term}) ⇝ {}", value + 1));
    }
}
