//! Mini-ML's machines beside their calculus, and their measure.

use super::every_machine::stops;
use super::*;
use crate::syntax::build::Extent;
use crate::testing::go;

const CEK: &str = include_str!("../../../machines/ml-cek.machine");
const FIB: &str = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\nfib 4";

#[test]
fn the_depth_of_a_continuation_is_its_length() {
    let found = ["depth", "continuation"].map(|metric| {
        let mut debugger = debugger(FIB, "ml-cek");
        go(&mut debugger, &format!("watch {metric} if {metric} > 2"));
        (stops(&mut debugger, "continue"), stops(&mut debugger, "reverse-continue"))
    });
    assert_eq!(found[0], found[1]);
    assert_eq!(found[0].0, found[0].1);
    assert!(found[0].0.len() > 20);
}

#[test]
fn a_calculus_file_keeps_in_step_on_either_side() {
    let pairs = [("ml-cek", "calculus"), ("ml-secd", "ml"), ("ml", "ml-cek"), ("ml", "ml-secd")];
    for (first, second) in pairs {
        let mut debugger = debugger(FIB, first);
        go(&mut debugger, &format!("beside {second}"));
        for motion in ["step", "step 7", "next 9", "back 5", "goto end", "prev 3", "goto 0"] {
            go(&mut debugger, motion);
            let read = |moment: Rc<Moment>| moment.machine.read_back(Extent::Whole(999), false);
            let theirs = read(debugger.beside_moment().unwrap()).unwrap();
            assert_eq!(read(debugger.moment()).unwrap(), theirs, "{first} {second}: {motion}");
            assert!(!debugger.message().contains("They"), "{}", debugger.message());
        }
    }
}

#[test]
fn a_faulty_machine_is_told_where_it_parts_from_its_calculus() {
    let swapped = CEK.replace("work(sub(m,n)) = m - n", "work(sub(m,n)) = n - m");
    let mut debugger = on_file("(1 + 1) * (5 - 3) + 1", &swapped);
    let wrong = go(&mut debugger, "beside calculus; next; next");
    let said = format!(
        "They part at step {wrong} of ml-cek and step 2 of ml: one has `-2` where the other has `2`."
    );
    assert_eq!(debugger.message(), said);
    go(&mut debugger, "goto end");
    assert!(debugger.message().ends_with(&said), "{}", debugger.message());
    go(&mut debugger, &format!("goto {}", wrong - 1));
    assert_eq!(debugger.message(), "");

    let mut debugger = on_file("2 * 3", &CEK.replace("work(mul(m,n)) = m * n", ""));
    let end = go(&mut debugger, "beside ml; goto end");
    let said = format!("They part: ml-cek stops at step {end}, and ml goes on.");
    assert!(debugger.message().ends_with(&said), "{}", debugger.message());
}
