//! What the rules, explanations and costs say, held against the papers.

use super::*;
use crate::builtin::{Builtin, SAMPLES};
use crate::machine::Spec;
use crate::testing::go;
use crate::text::to_ascii;

fn spec(machine: &str) -> Spec {
    Spec::clone(&debugger("x", machine).spec())
}

fn rule(machine: &str, name: &str) -> String {
    spec(machine).all_kinds().find(|(_, kind)| kind.name == name).unwrap().1.rule()
}

fn sample(name: &str) -> &'static str {
    Builtin::find(SAMPLES, name).unwrap().text
}

fn explanation(text: &str, machine: &str, steps: usize) -> String {
    run(text, machine, steps).0.machine().explain()
}

fn costs(text: &str, machine: &str, command: &str) -> String {
    let mut debugger = debugger(text, machine);
    go(&mut debugger, command);
    debugger.report(Panel::Costs, 100).iter().map(|line| format!("{line}\n")).collect()
}

#[test]
fn rules_have_the_conditions_of_their_own_machine() {
    for (machine, name, end) in [
        ("maxmam", "c7", "if x ∉ fv(t), and u is no variable or is red"),
        ("maxmam", "m2", "if x ∈ fv(t), and u is no variable"),
        ("maxmam", "check.c7", "if x ∉ fv(t)"),
        ("maxmam", "check.o1", "if x ∈ fv(t)"),
        ("usefulmam", "m1", "t{x←y}, π"),
        ("usefulmam", "m2", "if u is no variable"),
        ("usefulmam", "check.o1", "(red,1)"),
        ("usefulmam", "c3", "if x ∉ dom(E), or is neu, or is abs and π = ε"),
        ("spom", "sea2", "if y ∉ dom(E), or E(y) is no abstraction"),
        ("npom", "sea2", "if y ∉ dom(R), or R(y) is no abstraction"),
        ("sesame", "sea2", "if m has no cut"),
        ("sesame", "sea3", "if e has no cut"),
        ("sesame", "sea6", "if x has no cut"),
        ("sesame", "bang", "→  [!s→e] | L⟨[v→x]t⟩   if sᵅ = L⟨v⟩"),
        ("bam", "sea", "→  [v→x]:E | t   if the cut is no clash"),
    ] {
        assert!(rule(machine, name).ends_with(end), "{machine}: {}", rule(machine, name));
    }
    assert!(to_ascii(&rule("maxmam", "m2")).contains("if x in fv(t)"));
}

#[test]
fn the_groups_are_those_of_the_papers() {
    for (machine, expected) in [
        ("maxmam", ["m1 m2 m3", "e_red e_abs", "c1 c2 c3 c4 c5 c6 c7"]),
        ("usefulmam", ["m1 m2", "e_red e_abs", "c1 c2 c3 c4 c5 c6"]),
        ("spom", ["m", "e", ""]),
        ("npom", ["m", "e", ""]),
        ("sesame", ["axm1 axm2 lolli", "axe1 axe2 bang", ""]),
        ("bam", ["axm1 axm2 lolli", "axe1 axe2 bang", ""]),
        ("kam", ["", "", ""]),
    ] {
        let spec = spec(machine);
        for (group, names) in ["multiplicative", "exponential", "commutative"].iter().zip(expected)
        {
            let kinds = spec.all_kinds().filter(|&(id, _)| spec.named(group).has(id));
            let found: Vec<&str> = kinds.map(|(_, kind)| &*kind.name).collect();
            assert_eq!(found.join(" "), names, "{machine}");
            assert_eq!(spec.kind_words().contains(group), !names.is_empty(), "{machine}");
        }
    }
    let mut debugger = debugger(r"(\x.x x) (\y.y)", "maxmam");
    go(&mut debugger, "break exponential");
    go(&mut debugger, "continue");
    assert_eq!(debugger.position().step, 4);
}

#[test]
fn the_costs_measure_the_copies_and_say_whose_bounds_they_are() {
    let text = r"(\x.x x) (\y.y)";
    for (machine, command, line) in [
        ("maxmam", "goto 3", "largest copy ≤ |t|  0 ≤ 7  (sub-term property, Lemma 6.9)"),
        ("maxmam", "goto 4", "largest copy ≤ |t|  2 ≤ 7"),
        ("maxmam", "continue", "1 ≤ 3  (our repair of Theorem 6.12)"),
        ("usefulmam", "continue", "(ours, after Theorem 6.14)"),
        ("spom", "continue", "work ≤ 2|t|m"),
        ("npom", "continue", "e ≤ m+1  1 ≤ 3  (ours, after Lemma 6)"),
        ("sesame", "continue", "(Lemma 22)"),
        ("bam", "continue", "(ours, after Lemma 22)"),
    ] {
        let shown = costs(text, machine, command);
        assert!(shown.contains(line), "{machine}: {shown}");
    }
    for machine in ["spom", "npom"] {
        assert_eq!(check(sample("omega3-natural"), machine, 60), Ok(()));
    }
}

#[test]
fn the_second_part_of_theorem_6_12_fails_on_an_unfinished_run() {
    let text = format!(r"(\z.{}p{}) (\w.\a.a)", "z (".repeat(50), ")".repeat(50));
    let (_, kinds) = run(&text, "maxmam", 152);
    let count = |letter: char| kinds.iter().filter(|kind| kind.starts_with(letter)).count();
    assert_eq!(count('e'), 50);
    assert!(count('m') <= 2);
}

#[test]
fn a_pom_ends_with_its_positive_normal_form() {
    for machine in ["spom", "npom"] {
        assert_eq!(
            explanation(sample("pom-reduction"), machine, 99),
            "Only the free variable z' is left. The positive normal form is z'[x←y z'][x'←y' z']."
        );
        assert_eq!(
            explanation(sample("pom-head"), machine, 99),
            "Only the variable r is left. The positive normal form is r[r←f w']."
        );
    }
}

#[test]
fn the_mams_say_what_their_beta_steps_do() {
    assert!(explanation(sample("mam-m1"), "maxmam", 1).starts_with("A β-step, with its subst"));
    let printed = explanation(sample("mam-m1"), "maxmam --as-printed", 3);
    assert!(printed.contains("erases y, which stands for a redex"), "{printed}");
}
