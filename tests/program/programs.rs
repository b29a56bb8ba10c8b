//! Programs have the same values by name, by need and by value.

use super::*;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// The `value` of each term of `text`.
fn values(text: &str, machine: &str) -> Vec<Value> {
    let ran = run(&["run", "--json", "-m", machine, "-e", text]).ok();
    ran.json().iter().map(|line| line["value"].clone()).collect()
}

#[test]
fn every_program_has_its_value() {
    let rows = include_str!("../programs.jsonl").lines();
    let rows: Vec<Value> = rows.map(|row| serde_json::from_str(row).unwrap()).collect();
    assert_eq!(rows.len(), 19);
    for machine in ["usefulmam", "cek", "secd", "lazy", "rknl"] {
        for row in &rows {
            let found = values(row["program"].as_str().unwrap(), machine);
            assert_eq!(found, [row["value"].clone()], "{machine}: {row}");
        }
    }
}

#[test]
fn every_machine_by_value_ends_on_a_recursive_definition() {
    let text = "down n = if n == 0 || false && Omega then 0 else 1 + down (n - 1)\ndown 1";
    for machine in ["cek", "secd", "spom", "npom", "value", "right"] {
        assert_eq!(values(text, machine), [1], "{machine}");
    }
}

/// The text and the value of `left SIGN right`, where a comparison gives 1 or 0.
fn operation(sign: &str, (left, m): (String, u64), (right, n): (String, u64)) -> (String, u64) {
    let test = |holds: bool| (format!("(if {left} {sign} {right} then 1 else 0)"), holds.into());
    let value = match sign {
        "+" => m + n,
        "-" => m.saturating_sub(n),
        "*" => m * n,
        "/" => m.checked_div(n).unwrap_or(0),
        "%" => m.checked_rem(n).unwrap_or(m),
        "==" => return test(m == n),
        "!=" => return test(m != n),
        "<" => return test(m < n),
        "<=" => return test(m <= n),
        ">" => return test(m > n),
        _ => return test(m >= n),
    };
    (format!("({left} {sign} {right})"), value)
}

#[test]
fn arithmetic_has_rusts_value_by_name_and_by_value() {
    const SIGNS: [&str; 11] = ["+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">="];
    let number = |n: u64| (n.to_string(), n);
    let random = (0..7u64).prop_map(number).prop_recursive(3, 6, 2, |inner| {
        (prop::sample::select(&SIGNS[..]), inner.clone(), inner)
            .prop_map(|(sign, left, right)| operation(sign, left, right))
    });
    let mut runner = TestRunner::deterministic();
    let mut cases: Vec<_> =
        (0..150).map(|_| random.new_tree(&mut runner).unwrap().current()).collect();
    for sign in SIGNS {
        cases.extend((0..16).map(|i| operation(sign, number(i / 4), number(i % 4))));
    }
    let text: String = cases.iter().map(|(text, _)| format!("{text}\n")).collect();
    for machine in ["usefulmam", "kam", "cek"] {
        let found = values(&text, machine);
        assert_eq!(found.len(), cases.len());
        for (found, (text, value)) in found.iter().zip(&cases) {
            assert_eq!(found, value, "{machine}: {text}");
        }
    }
}

#[test]
fn a_text_that_ended_by_value_keeps_its_steps() {
    for term in ["if true (I I) K", r"if true I (\x.loop x)", r"and false (\x.loop x)"] {
        let text = format!("loop x = loop x\n{term}");
        let steps = |reading: &str| {
            let ran = run(&["run", "--json", "-m", "cek", "--reading", reading, "-e", &text]);
            ran.ok().json()[0]["steps"].clone()
        };
        assert_eq!(steps("3"), steps("2"), "{term}");
    }
}

#[test]
fn a_recursion_with_no_if_is_explained_at_the_limit() {
    let text = "down n = (n == 0) 0 (down (n - 1))\ndown 1";
    let said = |machine: &str| run(&["run", "--max-steps", "9", "-m", machine, "-e", text]).err;
    assert!(said("cek").contains("`down` is recursive"), "{}", said("cek"));
    assert!(!said("kam").contains("recursive"));
}
