//! What the debugger does with a machine file's rules and measures.

use super::every_machine::stops;
use super::names::lines;
use super::*;
use crate::testing::go;

/// It counts from 0 to `last`, and each step is by a rule of its own.
fn counter(last: usize) -> String {
    let rules: String = (0..last).map(|n| format!("r{n}: t | {n} → t | {}\n", n + 1)).collect();
    format!("state: code | counter\nstart: t → t | 0\n{rules}final: t | {last}\n")
}

fn steps(found: Vec<Position>) -> Vec<u64> {
    found.into_iter().map(|at| at.step).collect()
}

#[test]
fn each_of_256_rules_is_counted_and_stopped_at() {
    let mut debugger = on_file("p", &counter(256));
    go(
        &mut debugger,
        "break r0, r27, r28, r64, r200; break if count(r130, r254) == 2 and step < 256",
    );
    assert_eq!(steps(stops(&mut debugger, "continue")), [1, 28, 29, 65, 201, 255]);
    assert_eq!(steps(stops(&mut debugger, "reverse-continue")), [1, 28, 29, 65, 201, 255]);
    assert_eq!(go(&mut debugger, "delete; break r255; continue"), 256);
    let spec = debugger.spec();
    assert!(spec.all_kinds().all(|(id, _)| debugger.run().counts().of(id) == 1));
    assert_eq!(debugger.run().counts().sum(spec.steps()), 256);
}

#[test]
fn a_rule_hides_the_group_of_its_name() {
    let file =
        counter(4).replace("r1:", "search:").replace("r2:", "principal:").replace("r3:", "r3*:");
    let words = [
        ("search", &[2][..]),
        ("group:search", &[1, 2, 3]),
        ("principal", &[3]),
        ("group:principal", &[4]),
    ];
    for (word, wanted) in words {
        let mut debugger = on_file("p", &file);
        assert!(debugger.spec().kind_words().contains(&word));
        go(&mut debugger, &format!("break {word}"));
        assert_eq!(steps(stops(&mut debugger, "continue")), wanted, "{word}");
        assert_eq!(go(&mut debugger, "goto 0; next"), 4);
    }
}

const MEASURES: &str = "measure rest: t | n → n - 3\n\
    measure half: t | n → n / 2 if n % 2 = 0\n\
    measure seven: t | n → 7\n\
    measure wrong: t | 4 → t\n";

#[test]
fn a_measure_stops_a_run_only_where_it_has_such_a_value() {
    let cases = [
        ("break if rest < -1", &[1][..]),
        ("break if rest >= half", &[6]),
        ("break if half != 1", &[4, 6]),
        ("break if not half == 1", &[4, 6]),
        ("break if seven == 7 and hits == 2", &[2]),
        ("watch seven", &[]),
        ("watch half if step < 4", &[1, 2, 3]),
        ("break if wrong == 0", &[4]),
    ];
    for (command, wanted) in cases {
        let mut debugger = on_file("p", &(counter(7) + MEASURES));
        go(&mut debugger, command);
        assert_eq!(steps(stops(&mut debugger, "continue")), wanted, "{command}");
        assert_eq!(steps(stops(&mut debugger, "reverse-continue")), wanted, "{command}");
    }
}

#[test]
fn a_measure_is_shown_as_its_value_or_as_having_none() {
    let mut debugger = on_file("p", &(counter(7) + MEASURES));
    go(&mut debugger, "step");
    let shown = lines(&mut debugger, "info metrics");
    assert_eq!(shown[3..6], ["rest = -2", "half = (no value)", "seven = 7"]);
    let plotted = lines(&mut debugger, "timeline rest");
    assert_eq!(plotted, ["7 steps; rest -2 here, -3 at least, 4 at most"]);
    let plotted = lines(&mut debugger, "timeline wrong");
    assert_eq!(plotted, ["7 steps; wrong (no value) here; a fault at step 4"]);
    go(&mut debugger, "watch wrong; continue");
    assert!(debugger.message().contains("not decided"), "{}", debugger.message());
    assert!(lines(&mut debugger, "info metrics")[6].starts_with("wrong: "));
    assert_eq!(debugger.complete("watch ha", &|_, _| Vec::new()).1, ["half"]);
}
