//! `why`

use crate::debugger::{Debugger, Reply};
use crate::machine::Group;
use crate::testing::{debugger, esc, go, lambda, machines, seeded};
use proptest::prelude::*;

fn said(text: &str, machine: &str, moves: &str, rule: &str) -> String {
    let mut debugger = debugger(text, machine);
    go(&mut debugger, moves);
    let Ok(Reply::Print(lines)) = debugger.execute(&format!("why {rule}")) else { panic!() };
    lines[1].to_string()
}

#[test]
fn it_names_the_component_or_the_condition() {
    let erasing = r"(\x.p) (q q)";
    for (machine, moves, rule, reason) in [
        (
            "kam",
            "goto 0",
            "β",
            "beta does not fire: the code is an application, not an abstraction.",
        ),
        ("kam", "goto end", "var", "the environment does not bind the variable"),
        ("kam", "step", "beta", "beta fires next. "),
        ("maxmam", "step", "m2", "x ∉ fv(t)"),
        ("maxmam", "step", "c4", "the phase is ▼, not ▲"),
        ("usefulmam", "step", "m1", "the top of the stack is an application, not a variable"),
        ("usefulmam", "step;into", "m2", "the Checking AM has yet to give its output"),
        ("iam", "step", "bt2", "the tape starts with a •"),
        ("spom", "goto end", "sea3", "no slice waits"),
        ("sesame", "goto end", "sea4", "the pool is empty"),
        ("value", "goto 0", "beta", "no redex whose argument is a value"),
    ] {
        let said = said(erasing, machine, moves, rule);
        assert!(said.contains(reason), "{machine}, {rule}: {said}");
    }
    assert!(said(r"((\x.x) y)[y<-z]", "linear-head", "goto 0", "gc").contains("no such redex"));
    assert!(said(r"((\x.x) p)[y<-z]", "linear-head", "goto 0", "gc").contains("dB comes first"));
    assert!(debugger(erasing, "kam").execute("why m1").is_err());
    assert_eq!(debugger(erasing, "kam").complete("why be", &|_, _| Vec::new()).1, ["beta"]);
}

/// In each state, inner ones too, the rules that have no obstacle are just the coming one.
fn only_the_coming_rule_is_free(debugger: &mut Debugger) {
    let mut run = debugger.fork(0);
    let spec = run.spec().clone();
    let free = |machine: &dyn crate::machine::Machine| -> Vec<_> {
        spec.all_kinds().map(|(id, _)| id).filter(|&id| machine.why(id).is_none()).collect()
    };
    while run.step() < 60 {
        let mut before = None;
        run.visit_inside(&mut |machine, _, kind| {
            if let Some(before) = before.replace(free(machine)) {
                assert_eq!(before, Vec::from_iter(kind), "{}", spec.name);
            }
            Ok(())
        })
        .unwrap();
        assert!(before.iter().flatten().all(|&id| spec.kind(id).group != Group::Inner));
        let (before, kind) = (free(run.machine()), run.step_once());
        assert_eq!(before, Vec::from_iter(kind), "{} at {}", spec.name, run.step());
        if kind.is_none() || run.machine().metric(crate::machine::Metric::Size) > 500 {
            break;
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn exactly_the_coming_rule_has_no_obstacle(text in lambda(true), proof in esc()) {
        let options = ["iam --full", "iam --depth 1", "maxmam --as-printed"];
        for machine in machines().into_iter().chain(options) {
            only_the_coming_rule_is_free(&mut debugger(&text, machine));
        }
        for machine in ["sesame", "bam", "good"] {
            only_the_coming_rule_is_free(&mut debugger(&proof, machine));
        }
    }
}
