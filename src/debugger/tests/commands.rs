use super::*;
use crate::debugger::commands::COMMANDS;
use crate::testing::*;
use proptest::prelude::*;

/// Each script starts afresh, and ends at the position beside it.
fn check_stops(text: &str, machine: &str, cases: &[(&str, &str)]) {
    for (commands, expected) in cases {
        let mut debugger = debugger(text, machine);
        go(&mut debugger, commands);
        assert_eq!(debugger.position().to_string(), *expected, "{commands}");
    }
}

fn refusal(debugger: &mut Debugger, line: &str) -> String {
    debugger.execute(line).err().unwrap_or_else(|| panic!("{line} was accepted")).to_string()
}

#[test]
fn motions() {
    check_stops(
        SELF_APPLY,
        "iam",
        &[
            ("step 3; back", "2"),
            ("step 99", "26"),
            ("step 2; back 99", "0"),
            ("next", "5"),
            ("next 3; prev", "10"),
            ("goto 5; finish", "8"),
            ("goto 7; reverse-finish", "5"),
            ("finish", "0"),
            ("goto 9; mark here; goto end; goto here", "9"),
            ("goto 13; origin log", "11"),
            ("goto 7; origin tape", "7"),
        ],
    );
}

#[test]
fn breakpoints() {
    check_stops(
        SELF_APPLY,
        "iam",
        &[
            ("break bt1; continue", "8"),
            ("break bt1; continue 2", "15"),
            ("break bt1; goto end; reverse-continue", "22"),
            ("break •₄, arg; goto 19; continue", "21"),
            ("break backtrack; goto 8; continue", "9"),
            ("break var if log > 0; continue", "7"),
            ("watch log; continue", "5"),
            ("break var if hits == 3; continue", "11"),
            ("break var if hits == 3; goto end; reverse-continue", "11"),
            ("break if count(arg) >= 2 and tape == 0 or step == 25; continue", "10"),
            ("break at 1:7; continue", "10"),
            ("break bt1; disable 1; continue", "26"),
            ("break bt1; disable; enable 1; continue", "8"),
            ("break bt1; break arg; delete 2; continue", "8"),
        ],
    );
}

#[test]
fn a_place_stands_for_its_copies() {
    check_stops(
        r"(\f.f (f p)) (\y.y q)",
        "usefulmam",
        &[("break at 1:20; continue", "13"), ("break at 1:20; continue 2", "16")],
    );
}

#[test]
fn the_checking_am_is_stepped_and_stopped_in_both_ways() {
    check_stops(
        SELF_APPLY,
        "usefulmam",
        &[
            ("step; into; step 2", "1+2"),
            ("step; into; step 5", "2"),
            ("step; into; step 2; back 3", "1"),
            ("step; into; step; finish", "2"),
            ("step 2; reverse-into", "1+4"),
            ("break check.o5; continue", "1+4"),
            ("break check.c3; goto end; reverse-continue", "1+2"),
        ],
    );
}

#[test]
fn into_grows_an_infinite_bohm_tree_and_steps_back() {
    let mut debugger = debugger("Y f", "iam");
    let mut approximant = |commands| {
        go(&mut debugger, commands);
        state(&mut debugger)["panes"]["approximant"].clone()
    };
    assert_eq!(approximant("continue; mark first"), "f □");
    assert_eq!(approximant("into; continue; into; continue"), "f (f (f □))");
    assert_eq!(approximant("goto first"), "f □");
    assert_eq!(approximant("goto start"), "□");
}

#[test]
fn a_branch_that_cannot_be_taken_ends_the_run() {
    let mut debugger = debugger("p q", "iam");
    let branches = vec![
        Branch { step: 0, argument: None, redex: None },
        Branch { step: 1, argument: Some(7), redex: None },
    ];
    debugger.restore(&Setup { at: Position::at(9), branches, ..debugger.snapshot() }).unwrap();
    debugger.finish_work();
    assert_eq!((debugger.position().step, debugger.runs.stop), (1, Stop::End));
}

#[test]
fn breakpoints_outlive_an_edit_and_a_change_of_machine() {
    check_stops(
        SELF_APPLY,
        "iam",
        &[
            (r"break at 1:7; edit   (\x.x x) (\z.z z); continue", "11"),
            ("break bt1; machine kam; continue; machine iam; continue", "8"),
        ],
    );
}

#[test]
fn a_wrong_name_gets_the_right_ones_and_changes_nothing() {
    let mut debugger = debugger(SELF_APPLY, "iam");
    go(&mut debugger, "step 4");
    let before = debugger.snapshot();
    let lines = [
        "break bt3",
        "watch stack",
        "break if lag > 1",
        "break if log >",
        "break at 9:9",
        "machine zam",
        "stpe",
        "step x",
        "goto nowhere",
        "delete 4",
        "into",
        "edit (x",
        "zoom pool",
        "term 2",
    ];
    let messages = lines.map(|line| format!("{line}\n    {}", refusal(&mut debugger, line)));
    insta::assert_snapshot!(messages.join("\n"));
    assert_eq!(debugger.snapshot(), before);
}

#[test]
fn limits_pause_the_debugger_and_it_still_steps_back() {
    for (limits, stop) in [
        (Limits { steps: 1000, ..Limits::default() }, Stop::StepLimit),
        (Limits { memory: 100_000, ..Limits::default() }, Stop::MemoryLimit),
    ] {
        let source = Source::new("test", "-- machine: spom\n(\\x.x x x) (\\x.x x x)");
        let mut debugger = Debugger::new(Registry::default(), source, limits).unwrap();
        let paused = go(&mut debugger, "continue");
        assert_eq!(debugger.runs.stop, stop);
        assert_eq!(go(&mut debugger, "back"), paused - 1);
        assert!(go(&mut debugger, "step; continue") > paused);
    }
}

#[test]
fn a_second_machine_keeps_pace() {
    let mut debugger = debugger(SELF_APPLY, "spom");
    let mut beside = |commands| {
        go(&mut debugger, commands);
        debugger.second.as_ref().unwrap().stepper.position().step
    };
    assert_eq!(beside("beside iam; step 3"), 3);
    assert_eq!(beside("beside iam principal"), 10);
    assert_eq!(beside("back"), 5);
    assert_eq!(beside("goto end"), 26);
    assert_eq!(beside("goto start"), 0);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_line_is_obeyed_or_refused(
        machine in prop::sample::select(machines()),
        name in prop::sample::select(COMMANDS.iter().map(|command| command.name).collect::<Vec<_>>()),
        pieces in prop::collection::vec(prop::sample::select(&[
            " ", " ", " ", "0", "1", "18446744073709551615", "99999999999999999999", "-1", "+", ":", ".", ",", "(", ")", "if ", "at ", " and ", " or ",
            "<", ">=", "==", "!", "count", "step", "hits", "log", "code", "size", "principal", "var", "m", "•₁", "λ", "\u{202e}", "end", "off", "iam",
            "--depth", "--full", "stack", "context", "é", "1:3", "\0",
        ][..]), 0..6),
    ) {
        let (mut debugger, line) = (debugger(SELF_APPLY, machine), format!("{name} {}", pieces.concat()));
        go(&mut debugger, "step 3");
        let before = debugger.snapshot();
        debugger.complete(&line, &|_, _| Vec::new());
        match debugger.execute(&line) {
            Ok(_) => prop_assert!(go(&mut debugger, "continue; reverse-continue 99999") < 2),
            Err(_) => prop_assert_eq!(debugger.snapshot(), before),
        }
    }
}

#[test]
fn a_possessive_title_takes_no_article() {
    use crate::debugger::views::purpose;
    let said = |machine: &str| purpose(&crate::testing::debugger("I", machine).spec());
    assert!(said("kn").starts_with("Crégut's KN computes the normal form"));
    assert_eq!(said("kam"), "The KAM computes the weak head normal form");
}
