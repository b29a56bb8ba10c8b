//! The restricted wall, budgets of characters, and loads that are cancelled.

use super::*;
use crate::testing::{go, machines, state};
use std::time::Duration;

const GROWING: &str = r"(\x.x x x) (\x.x x x)";

fn restricted(text: &str, memory: usize) -> Debugger {
    let limits = Limits { steps: 10_000_000, memory, nodes: 1_000_000, hard: true };
    Debugger::new(Registry::default(), Source::new("test", text), limits).unwrap()
}

#[track_caller]
fn refuses(debugger: &mut Debugger, command: &str, why: &str) {
    let before = debugger.snapshot();
    let error = debugger.execute(command).err().expect(command).to_string();
    assert!(error.contains(why), "{error}");
    assert_eq!(debugger.snapshot(), before);
}

#[test]
fn the_wall_counts_the_text_the_term_its_translation_and_the_second_machine() {
    let mut debugger = restricted("x", 16 << 20);
    refuses(&mut debugger, &format!("edit x{}", " ".repeat(60_000) + "y"), "8 MiB for terms");
    refuses(&mut debugger, "edit 499990", "over the limit");
    go(&mut debugger, "edit 10000; step 3");
    refuses(&mut debugger, "machine sesame", "8 MiB for terms");
    go(&mut debugger, "edit 5000; machine sesame; beside iam");
    refuses(&mut debugger, "beside bam", "8 MiB for terms");
    assert_eq!(debugger.beside_moment().unwrap().spec.name, "iam");
    go(&mut debugger, "edit 6700");
    assert!(debugger.message().starts_with("The second machine is closed: this needs"));
    assert!(debugger.beside_moment().is_none() && debugger.look().beside.is_none());
}

#[test]
fn two_runs_share_what_the_terms_leave() {
    let mut alone = restricted(GROWING, 6 << 20);
    let reach = go(&mut alone, "machine spom; continue");
    assert_eq!(alone.stop(), Stop::MemoryLimit);
    assert!((1 << 20..5 << 19).contains(&alone.known().peak_bytes));
    refuses(&mut alone, "beside kam", "no memory for a second machine");

    let mut both = restricted(GROWING, 6 << 20);
    go(&mut both, &format!("machine spom; beside spom; step {}", reach / 3));
    assert!(go(&mut both, "continue") < reach * 3 / 4);
    let second = both.second.as_ref().unwrap().stepper.run.known().peak_bytes;
    assert!(both.known().peak_bytes + second < 5 << 19);
}

#[test]
fn marks_notes_and_breakpoints_do_not_pile_up() {
    let mut debugger = restricted("x", 16 << 20);
    refuses(&mut debugger, &format!("note {}", "n".repeat(10_001)), "10,000 bytes in a note");
    refuses(&mut debugger, &format!("mark {}", "m".repeat(501)), "500 bytes");
    (0..1000).for_each(|n| _ = go(&mut debugger, &format!("mark m{n}")));
    refuses(&mut debugger, "mark more", "1,000 marks");
    (0..32).for_each(|n| _ = go(&mut debugger, &format!("break if step == {n}")));
    refuses(&mut debugger, "watch size", "32 breakpoints");
}

#[test]
fn a_long_name_keeps_every_view_within_its_budget() {
    let name = format!("a{}z", "b".repeat(20_000));
    for machine in machines() {
        let mut debugger = debugger(&format!(r"(\{name}.300 {name} {name}) q{name}"), machine);
        for _ in 0..4 {
            go(&mut debugger, "step 3");
            let lines = [Panel::ReadBack, Panel::Source].map(|panel| debugger.report(panel, 100));
            let longest = lines.iter().flatten().map(|line| line.cells().len()).max();
            assert!(longest.unwrap() < 6000, "{machine}: {longest:?}");
            assert!(debugger.machine().explain().len() < 1500, "{machine}");
            assert!(state(&mut debugger).to_string().len() < 400_000, "{machine}");
        }
    }
    let whole: crate::Term = format!(r"\{name}.{name}").parse().unwrap();
    assert_eq!(whole.to_string(), format!("λ{name}.{name}"));
    assert_eq!(whole.clipped(6).to_string(), "λabbb…");
}

#[test]
fn a_cancelled_load_leaves_the_run_as_it_was() {
    let mut debugger = debugger(GROWING, "sesame");
    go(&mut debugger, "step 5");
    debugger.set_waiter(Some(Rc::new(|_: Duration| false)));
    refuses(&mut debugger, "edit 400000", "cancelled");
    assert_eq!(go(&mut debugger, "step"), 6);
    debugger.set_waiter(Some(Rc::new(|_: Duration| true)));
    go(&mut debugger, "edit 2; beside bam");
    assert_eq!(debugger.input().term().size(), 7);
}

#[test]
fn a_count_passes_as_many_hits_as_single_motions_do() {
    let text = r"(\x.\z.x) (y 20) (y 10)";
    for breaks in ["break check", "break check; break c1", "break check if hits > 3"] {
        let (mut counted, mut single) = (debugger(text, "usefulmam"), debugger(text, "usefulmam"));
        go(&mut counted, breaks);
        go(&mut single, breaks);
        for (motion, times) in [("continue", 150), ("reverse-continue", 70), ("continue", 7)] {
            go(&mut counted, &format!("{motion} {times}"));
            (0..times).for_each(|_| _ = go(&mut single, motion));
            assert_eq!(counted.position(), single.position(), "{breaks}: {motion}");
        }
    }
}
