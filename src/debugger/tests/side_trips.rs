use super::*;
use crate::testing::{SELF_APPLY, go, state};

#[test]
fn a_test_is_stepped_both_ways_and_left() {
    let mut debugger = debugger(SELF_APPLY, "iam");
    go(&mut debugger, "goto 7; mark here");
    let (before, shown) = (debugger.snapshot(), state(&mut debugger));
    assert_eq!(go(&mut debugger, "test log 1"), 0);
    let first = state(&mut debugger);
    assert_eq!(go(&mut debugger, "continue"), 2);
    assert!(debugger.machine().explain().starts_with("The test has come back to the first x"));
    assert!(debugger.marks().is_empty() && debugger.execute("into").is_err());
    go(&mut debugger, "back 5");
    assert_eq!(state(&mut debugger), first);
    assert_eq!(go(&mut debugger, "test off; test tape 1; continue"), 1);
    go(&mut debugger, "test off");
    assert_eq!((debugger.snapshot(), state(&mut debugger)), (before, shown));
}

#[test]
fn a_snapshot_in_a_test_is_restored() {
    let (mut first, mut second) = (debugger(SELF_APPLY, "iam"), debugger("x", "kam"));
    go(&mut first, "beside kam; goto 12; mark here; test log 1; step");
    let stored = serde_json::to_string(&first.snapshot()).unwrap();
    for _ in 0..2 {
        second.restore(&serde_json::from_str(&stored).unwrap()).unwrap();
        second.finish_work();
        assert_eq!((second.snapshot(), state(&mut second)), (first.snapshot(), state(&mut first)));
        assert_eq!(
            second.beside_moment().unwrap().position,
            first.beside_moment().unwrap().position
        );
    }
    assert_eq!(go(&mut second, "test off; goto 0; goto here"), 12);
}

#[test]
fn what_has_no_test_is_refused() {
    for (machine, before, line, cause) in [
        ("iam", "goto 4", "test tape 2", "that is a •"),
        ("iam", "goto 4", "test off", "no test is running"),
        ("iam", "goto 4; test tape", "test tape", "`test off` leaves it"),
        ("kam", "step", "test stack", "have no tests"),
    ] {
        let mut debugger = debugger(SELF_APPLY, machine);
        go(&mut debugger, before);
        let error = debugger.execute(line).err().unwrap().to_string();
        assert!(error.contains(cause), "{line}: {error}");
    }
}
