use crate::recording::{Player, Recording};
use crate::screen::Appearance;
use crate::session::Session;
use crate::syntax::build::Extent;
use crate::testing::{SELF_APPLY, debugger, esc, go, lambda, machines, seeded};
use proptest::prelude::*;

/// Makes the read-back after `steps` the input, which must then be that term.
fn adopts(text: &str, machine: &str, steps: u64) -> String {
    let mut run = debugger(text, machine);
    go(&mut run, &format!("step {steps}"));
    let Some(term) = run.machine().read_back(Extent::Whole(20_000), false) else {
        return String::new();
    };
    run.execute("input").unwrap_or_else(|error| panic!("{machine}, {steps}, {text}: {error}"));
    assert_eq!(*run.input().term(), term, "{machine}");
    assert_eq!((run.position().step, &*run.spec().name), (0, machine));
    run.source().text.to_string()
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn every_machine_takes_its_read_back(text in lambda(true), proof in esc(), steps in 0..15u64) {
        for machine in machines() {
            adopts(&format!(r"(\x.\y.\z.\p.\q.{text}) I K I I K"), machine, steps);
        }
        for machine in ["sesame", "bam", "good"] {
            adopts(&proof, machine, steps);
        }
    }
}

#[test]
fn names_and_declared_terms_keep_their_meaning() {
    let text = adopts("-- prelude: no\n(\\x.x K) I", "leftmost", 1);
    assert!(text.ends_with("-- prelude: no\nI K\n"), "{text}");
    assert!(adopts(r"(\x.\a.\b.x) ab", "kam", 2).contains("ab"));
    assert!(adopts(r"(\x.\y.x) y", "head", 1).ends_with("λy₁.y\n"));
    let program = "let rec f n = if n <= 0 then [] else (0 - n) :: f (n - 1) in f 2";
    for machine in ["ml", "ml-cek", "cek", "spom"] {
        (0..40).step_by(3).for_each(|steps| assert!(!adopts(program, machine, steps).is_empty()));
    }
}

#[test]
fn a_read_back_that_is_too_large_changes_nothing() {
    let mut run = debugger(r"30 (\k.\x.k (p x x)) I q", "usefulmam");
    go(&mut run, "continue");
    let before = run.snapshot();
    assert!(run.execute("input").err().unwrap().to_string().contains("too large"));
    assert_eq!(run.snapshot(), before);
}

#[test]
fn a_captured_context_is_refused() {
    let mut run = debugger(r"callcc(\k.1 + k 2)", "ml-callcc");
    go(&mut run, "step 3");
    assert!(run.execute("input").err().unwrap().to_string().contains("holds a hole"));
}

#[test]
fn input_is_undone_and_recorded() {
    let folder = tempfile::tempdir().unwrap();
    let (file, recording) = (folder.path().join("a.lam"), folder.path().join("a.jsonl"));
    let run = debugger(SELF_APPLY, "linear-head");
    let mut session = Session::new(run, Some(file.clone()), Appearance::default(), false);
    session.start_recording(&recording, false).unwrap();
    let mut seen = Vec::new();
    for line in ["step 2", "input", "machine iam", "beside reduct", "step 3", "input undo"] {
        session.execute(line).unwrap();
        while session.debugger.is_busy() {
            session.work();
        }
        seen.push((session.debugger.snapshot(), session.file().is_some()));
    }
    assert!(seen[1].0.source.text.ends_with("((λy.y) x)[x←λy.y]\n") && !seen[1].1);
    assert_eq!(seen[5], seen[0]);
    assert!(session.execute("input undo").is_err());
    drop(session);

    let events = Recording::read(&recording).unwrap().events;
    let (mut player, mut replayed) = (Player::new(events), debugger("p", "kam"));
    for (event, (setup, _)) in (1..).zip(&seen) {
        player.seek(event);
        while player.is_busy() {
            player.work(&mut replayed);
        }
        assert_eq!(replayed.snapshot(), *setup);
    }
}
