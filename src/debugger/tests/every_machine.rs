//! The one suite that every registered machine passes.

use super::*;
use crate::machine::Metric;
use crate::syntax::{Term, build::Extent};
use crate::testing::*;
use proptest::prelude::*;

/// A term, and a machine that can run it, with its options.
fn case() -> impl Strategy<Value = (String, String)> {
    let lambda_machines = machines().into_iter().chain(["iam --full", "iam --depth 2"]);
    let registry = Registry::default();
    let esc_machines = registry.accepting(crate::syntax::Lang::Esc).map(|known| &*known.spec.name);
    let one_of = |names: Vec<&str>| {
        prop::sample::select(names.into_iter().map(str::to_owned).collect::<Vec<_>>())
    };
    prop_oneof![
        4 => (lambda(true), one_of(lambda_machines.collect())),
        1 => (esc(), one_of(esc_machines.collect())),
    ]
}

/// The positions that `motion` stops at on breakpoints, in the order of the run.
pub(super) fn stops(debugger: &mut Debugger, motion: &str) -> Vec<Position> {
    let mut found = Vec::new();
    loop {
        go(debugger, motion);
        if !matches!(debugger.runs.stop, Stop::Breakpoint(_)) {
            found.sort();
            return found;
        }
        found.push(debugger.position());
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn back_undoes_step((text, machine) in case()) {
        let mut debugger = debugger(&text, &machine);
        let mut states = vec![state(&mut debugger)];
        while states.len() < 60 && go(&mut debugger, "step") == states.len() as u64 {
            states.push(state(&mut debugger));
            go(&mut debugger, "back");
            prop_assert_eq!(&state(&mut debugger), &states[states.len() - 2]);
            go(&mut debugger, "step");
        }
        for expected in states.iter().rev() {
            prop_assert_eq!(&state(&mut debugger), expected);
            go(&mut debugger, "back");
        }
    }

    #[test]
    fn goto_equals_stepping((text, machine) in case(), steps in prop::collection::vec(0..200usize, 4)) {
        let mut debugger = debugger(&text, &machine);
        for step in steps {
            let (stepped, _) = run(&text, &machine, step);
            prop_assert_eq!(go(&mut debugger, &format!("goto {step}")), stepped.step());
            let at = debugger.position();
            let expected = views::cells::state_json(stepped.spec(), stepped.machine(), at, None, false);
            prop_assert_eq!(&state(&mut debugger)["panes"], &expected["panes"]);
            prop_assert_eq!(debugger.run().counts(), stepped.counts());
        }
    }

    #[test]
    fn a_sketch_with_room_for_all_is_the_whole_read_back((text, machine) in case(), steps in 0..30usize) {
        let (run, _) = run(&text, &machine, steps);
        let Some(whole) = run.machine().read_back(Extent::Whole(300), false) else { return Ok(()) };
        let sketch = run.machine().read_back(Extent::Sketch(10_000), false).unwrap().tidied();
        prop_assert_eq!(sketch.to_string().parse::<Term>().unwrap(), whole);
    }

    #[test]
    fn metrics_keep_to_their_pace((text, machine) in case()) {
        let (mut run, _) = run(&text, &machine, 0);
        let metrics = run.spec().all_metrics().map(|known| known.0).collect::<Vec<_>>();
        let values = |run: &dyn Run| metrics.iter().map(|&metric| run.machine().metric(metric)).collect::<Vec<_>>();
        let mut before = values(&*run);
        while run.step() < 200 && run.step_once().is_some() {
            for (&metric, (old, new)) in metrics.iter().zip(before.iter().zip(values(&*run))) {
                let pace = run.machine().pace(metric);
                prop_assert!(old.abs_diff(new) <= pace.stride && new <= pace.most, "{:?}", metric);
            }
            before = values(&*run);
        }
    }

    #[test]
    fn the_check_holds((text, machine) in case()) {
        prop_assert_eq!(check(&text, &machine, 120), Ok(()));
    }

    #[test]
    fn forward_and_reverse_runs_stop_at_the_same_steps(
        (text, machine) in case(),
        breakpoints in prop::collection::vec(breakpoint(), 1..3),
    ) {
        let mut debugger = debugger(&text, &machine);
        prop_assume!(go(&mut debugger, "goto 400") < 400);
        breakpoints.iter().for_each(|line| drop(debugger.execute(line)));
        let end = debugger.position();
        let backwards = stops(&mut debugger, "reverse-continue");
        let mut forwards = stops(&mut debugger, "continue");
        forwards.retain(|&at| at != end);
        prop_assert_eq!(forwards, backwards);
    }

    /// Against the metrics themselves, since both directions share the prefilter that skips ahead.
    #[test]
    fn a_condition_stops_wherever_it_holds(
        (text, machine) in case(),
        comparisons in prop::array::uniform3((0..4usize, 0..6usize, 0..9u64)),
        negated in any::<[bool; 4]>(),
    ) {
        let mut debugger = debugger(&text, &machine);
        let (end, spec) = (go(&mut debugger, "goto 200"), debugger.spec());
        prop_assume!(end < 200);
        let names = ["step", "count(principal)", "size", (&spec.pane(spec.main).name)];
        let [a, b, c] = comparisons.map(|(name, sign, n)| format!("{} {} {n}", names[name], ["<", "<=", "==", "!=", ">=", ">"][sign]));
        let expected = (1..=end).map(Position::at).filter(|at| {
            go(&mut debugger, &format!("goto {at}"));
            let (run, principal) = (&debugger.runs.stepper.run, spec.group(Group::Principal));
            let values = [at.step, run.counts().sum(principal), run.machine().metric(Metric::Size), run.machine().length(spec.main)];
            let [a, b, c] = comparisons.map(|(name, sign, n)| {
                let value = values[name];
                [value < n, value <= n, value == n, value != n, value >= n, value > n][sign]
            });
            ((((a != negated[0]) && b) != negated[1]) || (c != negated[2])) != negated[3]
        });
        let expected: Vec<Position> = expected.collect();
        let [not_a, not_both, not_c, not_all] = negated.map(|is| if is { "not" } else { "" });
        go(&mut debugger, &format!("goto 0; break if {not_all} ({not_both} ({not_a} {a} and {b}) or {not_c} {c})"));
        prop_assert_eq!(stops(&mut debugger, "continue"), expected);
    }

    #[test]
    fn a_state_looks_the_same_however_it_was_reached(
        (text, machine) in case(),
        lines in prop::collection::vec(command(), 1..25),
    ) {
        let mut wandering = debugger(&text, &machine);
        for line in &lines {
            wandering.execute(line).ok();
            wandering.finish_work();
        }
        let mut direct = debugger("p", "iam");
        direct.restore(&wandering.snapshot()).unwrap();
        direct.finish_work();
        prop_assert_eq!(state(&mut direct), state(&mut wandering));
    }
}

#[test]
fn skipping_ahead_passes_no_stop() {
    let text = format!("{}x", r"\x.".repeat(3000));
    let mut debugger = debugger(&text, "iam");
    go(&mut debugger, "break if tape == 2000 or depth == 700 and tape == 0");
    let expected = [700, 5000].map(Position::at);
    assert_eq!(stops(&mut debugger, "continue"), expected);
    assert_eq!(stops(&mut debugger, "reverse-continue"), expected);
    go(
        &mut debugger,
        "delete; break if not (tape != 2000 and !(depth == 700 and not not tape < 1))",
    );
    assert_eq!(stops(&mut debugger, "continue"), expected);
}

/// Far enough for checkpoints to be taken, and for the λ-IAM to collect its logs.
#[test]
fn time_travel_is_exact_across_checkpoints() {
    for machine in machines() {
        let text = r"(\x.x x) (\x.(\y.y y) x)";
        let mut debugger = debugger(text, machine);
        debugger.limits.steps = u64::MAX;
        go(&mut debugger, &format!("edit {text} "));
        for step in [300_000, 32_768, 250_001, 32_767, 99_999, 7] {
            // A step of a calculus copies its term, so checkpoints come far sooner.
            let step = if debugger.spec().is_calculus { step / 600 } else { step };
            let (stepped, _) = run(text, machine, step);
            assert_eq!(go(&mut debugger, &format!("goto {}; back 3", step + 3)), step as u64);
            let at = debugger.position();
            let expected =
                views::cells::state_json(stepped.spec(), stepped.machine(), at, None, false);
            assert_eq!(state(&mut debugger)["panes"], expected["panes"], "{machine} at {step}");
        }
    }
}

#[test]
fn the_debugger_and_the_screen_name_no_machine() {
    let mut pending = ["debugger", "session", "screen", "terminal", "recording", "export"]
        .map(|folder| std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder))
        .to_vec();
    while let Some(path) = pending.pop() {
        if path.file_stem().is_some_and(|stem| stem == "tests" || stem == "snapshots") {
        } else if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let source = std::fs::read_to_string(&path).unwrap();
            // The calculi's names are common words, so they are looked for by their type.
            assert!(!source.contains("Strategy::"), "{path:?} names a calculus");
            for name in abstract_machines() {
                let named = [format!("\"{name}\""), format!("::{name}")];
                assert!(!named.iter().any(|word| source.contains(word)), "{path:?} names {name}");
            }
        }
    }
}
