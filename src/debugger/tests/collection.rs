//! SESAME's final garbage collection, stepped with `into`.

use crate::engine::Position;
use crate::syntax::build::Extent;
use crate::syntax::{Shape, Term};
use crate::testing::{debugger, esc, go, seeded, state};
use proptest::prelude::*;

#[test]
fn the_collection_goes_both_ways_and_is_no_part_of_the_run() {
    let mut debugger = debugger("[!λm.m→e][e→f]λn.n", "sesame");
    assert_eq!(go(&mut debugger, "continue"), 4);
    assert!(debugger.message().contains("`into`"));
    let end = state(&mut debugger);
    for (commands, inside, approximant) in [
        ("into; step", 1, "[!λm.m→e]λn.n"),
        ("step 9", 2, "λn.n"),
        ("back", 1, "[!λm.m→e]λn.n"),
        ("continue", 2, "λn.n"),
        ("goto 0; break w; continue", 1, "[!λm.m→e]λn.n"),
        ("finish", 2, "λn.n"),
    ] {
        go(&mut debugger, commands);
        assert_eq!(debugger.position(), Position::within(4, inside), "{commands}");
        assert_eq!(state(&mut debugger)["panes"]["approximant"], approximant);
    }
    go(&mut debugger, "reverse-finish");
    assert_eq!(state(&mut debugger), end);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn each_w_step_drops_an_unused_exponential_cut(text in esc()) {
        let mut debugger = debugger(&text, "sesame");
        go(&mut debugger, "goto end");
        let Some(answer) = debugger.machine().answer(10_000) else { return Ok(()) };
        go(&mut debugger, "into");
        loop {
            let moment = debugger.moment();
            let term: Term = moment.machine.read_back(Extent::Whole(1 << 20), false).unwrap();
            if moment.future.is_empty() {
                prop_assert_eq!(term, answer);
                break;
            }
            go(&mut debugger, "step");
            let after = debugger.moment().machine.read_back(Extent::Whole(1 << 20), false).unwrap();
            let occurs = term.occurring();
            let is_the_step = |cut| match term[cut] {
                Shape::Cut(_, e, t) if !occurs[e.index()] && !term.name(e).is_multiplicative() => {
                    let part = |id| term.part(if id == cut { t } else { id });
                    crate::syntax::build::whole(term.names(), Term::ROOT, part) == after
                }
                _ => false,
            };
            prop_assert!(term.ids().rev().any(is_the_step), "{term} to {after}");
        }
    }
}
