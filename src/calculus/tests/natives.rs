//! The values of programs, whichever of their forms are native.

use super::need::{Booleans, NoValue, evaluate};
use crate::syntax::{Arguments, MAX_NODES, Program, Reading, Target, Term};
use crate::testing::{ML, seeded, signature};
use proptest::prelude::*;

/// `None` if such a machine refuses it.
fn value(syntax: &str, text: &str, arguments: Arguments) -> Option<Result<Term, NoValue>> {
    let signature = signature(syntax);
    let program = Program::read_on("f", text, Reading::default(), MAX_NODES, &signature).unwrap();
    let encoded = program.encoded(0, Target { arguments, signature: &signature }).ok()?;
    let input = encoded.as_deref().unwrap_or(&program).input(0);
    let booleans = if signature.has_any_boolean() { Booleans::Native } else { Booleans::Church };
    Some(evaluate(input.term(), 3_000_000, 100_000, booleans))
}

#[test]
fn integers_have_64_bits_and_division_rounds_down() {
    for (text, expected) in [
        ("[7 / 2, -7 / 2, 7 / -2, -7 / -2]", Ok("[3, -4, -4, 3]")),
        ("[7 % 2, -7 % 2, 7 % -2, -7 % -2]", Ok("[1, 1, -1, -1]")),
        ("[2 - 5, pred 0, pow (-2) 63]", Ok("[-3, -1, -9223372036854775808]")),
        ("-9223372036854775808 % -1", Ok("0")),
        ("-9223372036854775808 / -1", Err(NoValue::Overflow)),
        ("pow 2 63", Err(NoValue::Overflow)),
        ("pow 2 (-1)", Err(NoValue::OutOfReach)),
        ("[1, 1 % 0]", Err(NoValue::DivisionByZero)),
        ("false && 1 / 0 == 1", Ok("false")),
        ("1 + true", Err(NoValue::Stuck)),
        ("true 1 2", Err(NoValue::Stuck)),
        ("λx.x + (1 + 2)", Ok("λx.x + 3")),
        ("λx.1 / 0", Err(NoValue::OutOfReach)),
        ("ones = 1 :: ones\nmatch ones with [] -> 0 | x :: _ -> x", Ok("1")),
        ("sum n = if n == 0 then 0 else n + sum (n - 1)\nsum 30000", Ok("450015000")),
    ] {
        let found = value(ML, text, Arguments::ByName).unwrap().map(|term| term.to_string());
        assert_eq!(found, expected.map(str::to_owned), "{text}");
    }
    let jump = value("int | abort(t)", "K 1 (abort 2)", Arguments::ByName).unwrap();
    assert!(jump.unwrap_err().to_string().contains("only the machine knows what `abort` does"));
}

/// A program whose numbers are all natural, with its value.
fn program() -> impl Strategy<Value = (String, u64)> {
    (0..4u64).prop_map(|n| (n.to_string(), n)).prop_recursive(2, 6, 2, |inner| {
        (inner.clone(), inner, 0..24usize).prop_map(|((a, m), (b, n), form)| {
            let test = |test: &str, holds: bool| (format!("if {test} then 1 else 0"), holds.into());
            let (text, value) = match form {
                0 if m >= n => ("A - B".into(), m - n),
                1 if m * n < 50 => ("A * B".into(), m * n),
                2 if n > 0 => ("A / B".into(), m / n),
                3 if n > 0 => ("A % B".into(), m % n),
                4 => test("A == B", m == n),
                5 => test("A != B", m != n),
                6 => test("A < B", m < n),
                7 => test("A <= B", m <= n),
                8 => test("A > B", m > n),
                9 => test("A >= B", m >= n),
                10 => test("A < 2 && B < 2", m < 2 && n < 2),
                11 => test("A < 2 || false", m < 2),
                12 => test("not (leq A B)", m > n),
                13 => test("or (iszero A) (and true (iszero B))", m == 0 || n == 0),
                14 => ("succ A".into(), m + 1),
                15 if m > 0 => ("pred A".into(), m - 1),
                16 if m < 4 && n < 4 => ("pow A B".into(), m.pow(n as u32)),
                17 => ("match [A, B] with [] -> 0 | x :: _ -> x".into(), m),
                18 => ("match [] with _ :: _ -> A | _ -> B".into(), n),
                19 => ("let rec f k = if k == 0 then B else 1 + f (k - 1) in f A".into(), m + n),
                20 => ("snd (pair A B)".into(), n),
                21 => ("(+) A B".into(), m + n),
                22 => ("mul 2 (add A B)".into(), 2 * (m + n)),
                _ => ("A + B".into(), m + n),
            };
            (format!("({})", str::replace(&text, 'A', &a).replace('B', &b)), value)
        })
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn under_any_signature_a_program_is_refused_or_has_its_value(
        (text, number) in program(),
        declared in (1..10u32).prop_flat_map(|share| {
            prop::collection::vec(prop::bool::weighted(f64::from(share) / 10.0), 15)
        }),
        arguments in prop::sample::select(&[Arguments::ByName, Arguments::ByValue][..]),
    ) {
        let some = ML.split('|').zip(declared).filter(|own| own.1).map(|own| own.0);
        let some = some.collect::<Vec<_>>().join("|");
        for syntax in ["", ML, &some] {
            let Some(found) = value(syntax, &text, arguments) else {
                prop_assert!(syntax != ML && !syntax.is_empty());
                continue;
            };
            let found = found.map(|term| term.numeral().or(term.to_string().parse().ok()));
            prop_assert_eq!(found, Ok(Some(number)), "{} with {}", text, syntax);
        }
    }
}
