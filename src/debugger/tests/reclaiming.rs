//! Memory follows the state, and nothing that is shown depends on what has been given back.

use crate::debugger::{Debugger, Source};
use crate::engine::{Limits, Registry};
use crate::machine::Metric;
use crate::testing::{OMEGA, go};

/// With the usual limits.
fn opened(term: &str, machine: &str) -> Debugger {
    let source = Source { machine: Some(machine.into()), ..Source::new("term", term) };
    Debugger::new(Registry::default(), source, Limits::default()).unwrap()
}

#[test]
fn memory_follows_the_state() {
    for (machine, term) in [("kam", "20 2 I I"), ("sesame", OMEGA), ("bam", OMEGA)] {
        let mut debugger = opened(term, machine);
        assert_eq!(go(&mut debugger, "goto 600000"), 600_000);
        assert!(debugger.machine().footprint().held < 1 << 20, "{machine}");
    }
}

#[test]
fn subscripts_of_any_size_are_kept() {
    for first in [7u64, (1 << 31) - 20, (1 << 32) - 20, 1 << 40] {
        let term = format!("p{} (3 2 I q)", crate::syntax::Name::new("").copy(first));
        for machine in ["sesame", "spom", "npom"] {
            assert_eq!(super::check(&term, machine, 400), Ok(()), "{machine}: {term}");
        }
    }
}

#[test]
fn the_kam_still_counts_every_binding() {
    let mut debugger = opened("14 2 I I", "kam");
    go(&mut debugger, "continue");
    let betas = debugger.spec().principal(debugger.run().counts());
    assert_eq!(debugger.machine().metric(Metric::Size), betas);
    assert_eq!(debugger.machine().answer(100).unwrap(), r"\x.x".parse().unwrap());
}

#[test]
fn every_view_reads_a_state_that_has_been_reclaimed() {
    let wide = r"\p.12 (\f.\x.f (f x)) I (p (12 2 I p) (12 2 I p))";
    for (machine, term) in [("kam", "14 2 I I"), ("sesame", wide), ("bam", "12 2 I I")] {
        let mut debugger = opened(term, machine);
        let end = go(&mut debugger, "continue");
        let answer = debugger.machine().answer(100_000).unwrap();
        assert!(end > 40_000 && answer.size() > 0, "{machine}: {end}");
        let mut stepped = opened(term, machine).fork(0);
        for step in (1..=12).map(|n| n * (end / 12)) {
            go(&mut debugger, &format!("goto {step}"));
            while stepped.step() < step && stepped.step_once().is_some() {}
            assert_eq!(debugger.moment().json(false), stepped.moment(None).json(false));
            for line in ["print f", "print x", "print m", "print y", "backtrace", "inspect"] {
                debugger.execute(line).ok();
            }
        }
    }
}
