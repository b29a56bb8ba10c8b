//! Loading a native program, and the terms that are typed over it.

use super::names::lines;
use super::terms::stops;
use super::*;
use crate::testing::go;

const FIB: &str = "fib n = if n < 2 then n else fib (n-1) + fib (n-2)\nfib 4";

fn loaded(text: &str, machine: &str) -> Debugger {
    let source = Source { machine: Some(machine.into()), ..Source::new("test", text) };
    Debugger::new(Registry::default(), source, Limits::default()).unwrap()
}

#[test]
fn print_and_conditions_compute_with_native_values() {
    for machine in ["ml", "ml-cek"] {
        let mut debugger = loaded(FIB, machine);
        go(&mut debugger, "break fib; continue");
        for (typed, said) in [
            ("n + 1", " ⇝ 5"),
            ("1 - n", " ⇝ -3"),
            ("-7 / n", " ⇝ -2"),
            ("fib 10", " ⇝ 55"),
            ("[succ n, pow 2 n]", " ⇝ [5, 16]"),
            ("if n >= 4 && not false then n == 3 else true", " ⇝ false"),
            ("n / 0", ": it has no value, since it divides by 0"),
            ("pow n 32", ": it has no value, since it overflows 64 bits"),
        ] {
            assert_eq!(lines(&mut debugger, &format!("print {typed}")), [format!("{typed}{said}")]);
        }
        for (condition, count) in [("n == 2", 2), ("n = 1", 3), ("n - 2 ≤ -1", 5), ("n ≠ 4", 8)]
        {
            go(&mut debugger, &format!("delete; goto 0; break fib if {condition}"));
            assert_eq!(stops(&mut debugger, "continue").len(), count, "{condition} on {machine}");
        }
        assert_eq!(lines(&mut debugger, "list succ"), ["succ = λn.n + 1"]);
    }
}

#[test]
fn while_a_value_is_returned_print_points_to_the_frame() {
    let mut debugger = loaded(FIB, "ml-cek");
    go(&mut debugger, "break fib; continue; delete; break var; continue");
    let said = debugger.execute("print n").err().unwrap().to_string();
    assert!(said.contains("at the focus; inside a call, `frame 0`"), "{said}");
    go(&mut debugger, "frame 0");
    assert_eq!(lines(&mut debugger, "print n"), ["n = 4"]);
}

#[test]
fn a_free_word_is_traced_to_the_shipped_machines_that_declare_it() {
    let source = Source { machine: Some("ml".into()), ..Source::new("test", "callcc (λk.k 1)") };
    let said = Debugger::new(Registry::default(), source, Limits::default()).err().unwrap();
    assert!(said.to_string().contains("a constructor of ml-control, ml-callcc"), "{said}");
}

#[test]
fn a_variable_hides_a_constructor_and_may_have_a_long_name() {
    for machine in ["cek", "ml-cek"] {
        let mut debugger = loaded("f add acc x-y = add + acc + x-y\nf 1 2 3", machine);
        go(&mut debugger, "break at 1:23 if acc == 2; continue");
        assert!(matches!(debugger.stop(), Stop::Breakpoint(_)));
        assert_eq!(lines(&mut debugger, "print add + acc-1 + x-y"), ["add + acc-1 + x-y ⇝ 5"]);
    }
}

#[test]
fn each_machine_reads_the_source_for_itself() {
    let mut debugger = loaded("2 - 5", "kam");
    go(&mut debugger, "machine ml; beside kam");
    assert_eq!(debugger.input().term().to_string(), "2 - 5");
    go(&mut debugger, "machine kam; beside ml-cek");
    assert!(!debugger.input().term().has_declared());

    let mut debugger = loaded("9000000000 + -1", "ml");
    go(&mut debugger, "edit 9000000000 + 1");
    for command in ["machine kam", "beside kam"] {
        assert!(debugger.execute(command).err().unwrap().to_string().contains("over the limit"));
    }
    assert_eq!(debugger.input().term().to_string(), "9000000000 + 1");
}
