//! The λ-IAM's net in Graphviz, and what `--check` says that it has checked.

use super::*;

#[test]
fn a_check_claims_only_what_it_has_done() {
    let ended = run(&["run", "--check", "-e", SELF_APPLY]).ok().err;
    assert!(ended.contains("and the outcome against linear head evaluation"), "{ended}");
    run(&["run", "--check", "--max-steps", "50", "--sample", "omega"])
        .fails(3, "the run is unfinished, so nothing was held against linear head evaluation");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_the_net() {
    let folder = tempfile::tempdir().unwrap();
    let term = r"(\x.\w.x (f x)[z<-x]) (\y.y)";
    let mut script = lamstep(&["script", "-e", term, "-x", "step 2", "-x", "export n.dot"]);
    feed(script.current_dir(&folder), b"").ok();
    let drawn = feed(Command::new("dot").args(["-Tsvg", "n.dot"]).current_dir(&folder), b"").ok();
    assert_eq!((drawn.err.as_str(), drawn.out.matches("class=\"cluster\"").count()), ("", 4));
    assert!(["token", "λx", "?c", "?w", "door"].iter().all(|word| drawn.out.contains(word)));
}
