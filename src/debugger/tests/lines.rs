//! Lines of the source: listing them, and stopping on them.

use super::names::lines;
use super::terms::stops;
use super::*;
use crate::testing::{go, machines};

const PROGRAM: &str =
    "-- Two calls.\nboth n =\n  add (succ n)\n      (pred n)\n\nmain = both (both 1) I I";

#[test]
fn every_machine_stops_on_a_line_both_ways() {
    for machine in machines() {
        let mut debugger = debugger(PROGRAM, machine);
        go(&mut debugger, "break at 2");
        assert_eq!(debugger.message(), "Set breakpoint 1: at line 3");
        let mut forwards = stops(&mut debugger, "continue");
        assert!(!forwards.is_empty(), "{machine}");
        forwards.retain(|&step| step < debugger.position().step);
        forwards.reverse();
        assert_eq!(stops(&mut debugger, "reverse-continue"), forwards, "{machine}");
    }
}

#[test]
fn a_line_stops_once_a_pass_with_its_parameters_in_scope() {
    let mut debugger = debugger(PROGRAM, "cek");
    go(&mut debugger, "break at 4");
    assert_eq!(stops(&mut debugger, "continue").len(), 2);
    go(&mut debugger, "delete; restart; break at 4 if leq 2 n; continue");
    assert!(lines(&mut debugger, "print n")[0].ends_with('2'));
    for (line, why) in [(1, "no code"), (5, "no code"), (7, "has 6 lines"), (0, "no line 0")] {
        let error = debugger.execute(&format!("break at {line}")).err().unwrap();
        assert!(error.to_string().contains(why), "{error}");
    }
}

#[test]
fn a_line_follows_an_edit_and_is_stored() {
    let mut debugger = debugger(PROGRAM, "kam");
    go(&mut debugger, "tbreak 4");
    let text = format!("\n{PROGRAM}").into();
    debugger.load(Source { text, ..debugger.source().clone() }).unwrap();
    let stored = serde_json::to_string(&debugger.snapshot()).unwrap();
    go(&mut debugger, "delete");
    debugger.restore(&serde_json::from_str(&stored).unwrap()).unwrap();
    assert_eq!(lines(&mut debugger, "i b"), ["●  1  at line 5, once"]);
}

#[test]
fn tbreak_and_until_stop_where_break_would_and_leave_nothing() {
    let mut debugger = debugger(PROGRAM, "cek");
    let first = go(&mut debugger, "break at 4; continue");
    assert_eq!(go(&mut debugger, "restart; tbreak 4; continue"), first);
    assert_eq!(debugger.breakpoints().len(), 1);
    assert_eq!(go(&mut debugger, "delete; restart; until 4"), first);
    assert!(debugger.breakpoints().is_empty());
    let earlier = go(&mut debugger, "restart; break at 3; until 4");
    assert!(earlier < first && debugger.stop() == Stop::Breakpoint(3));
    assert_eq!(go(&mut debugger, "until"), first);
}

#[test]
fn the_listing_marks_the_focus_and_the_breakpoints() {
    let mut debugger = debugger(PROGRAM, "cek");
    go(&mut debugger, "break call both; disable 1; break at 4; continue");
    let marked = ["○  2  both n =", "3    add (succ n)", "●▸ 4        (pred n)"];
    assert_eq!(lines(&mut debugger, "list both"), marked);
    assert_eq!(lines(&mut debugger, "list 2,4"), marked);
    assert_eq!(lines(&mut debugger, "list")[1..4], marked);
    assert_eq!(lines(&mut debugger, "list K"), ["K = λx y.x"]);
    assert!(lines(&mut debugger, "source")[0].starts_with("input"));
}

#[test]
fn p_plays_at_a_rate_and_prints_anything_else() {
    let name = |line| crate::debugger::commands::Command::find(line).unwrap().0.name;
    assert_eq!(["p", "p 2.5", "play n", "i 2"].map(name), ["play", "play", "play", "into"]);
    assert_eq!(["p n", "p inf", "p 1 + 2", "i b"].map(name), ["print", "print", "print", "info"]);
}
