//! A large answer is printed without being built, and must not show it.

use super::run;
use crate::testing::{lambda, seeded};
use proptest::prelude::*;

/// The written answer, if there is one, and the built one.
fn both(text: &str, machine: &str) -> Option<[(String, usize); 2]> {
    let (run, _) = run(text, machine, 2000);
    run.machine().end()?;
    let written = run.machine().written_answer(0..=usize::MAX)?;
    let built = run.machine().answer(usize::MAX).unwrap().named_apart();
    Some([(written.text, written.size), (built.to_string(), built.size())])
}

#[test]
fn binders_are_named_apart_from_each_other_and_from_free_names() {
    let text = r"\f.f (\x.x (\x.x x) (\y.y)) ((\a.\x.a x) x) (f (f x3))";
    let [written, built] = both(text, "usefulmam").unwrap();
    assert_eq!(written.0, "λf.f (λx₄.x₄ (λx₅.x₅ x₅) (λy.y)) (λx₆.x x₆) (f (f x3))");
    assert_eq!(written, built);
}

#[test]
fn an_answer_with_sharing_or_of_another_size_is_built() {
    assert_eq!(both(r"(\x.p x x) (q q)", "usefulmam"), None);
    let (run, _) = run("mul 2 3", "maxmam", 2000);
    let size = |sizes| run.machine().written_answer(sizes).map(|written| written.size);
    assert_eq!([size(15..=15), size(16..=99), size(0..=14)], [Some(15), None, None]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_written_answer_is_the_built_one(text in lambda(true), is_maximal: bool) {
        if let Some([written, built]) = both(&text, if is_maximal { "maxmam" } else { "usefulmam" }) {
            prop_assert_eq!(written, built);
        }
    }
}
