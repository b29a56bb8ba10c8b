//! Programs on machines that declare some of their forms.

use super::*;
use crate::testing::{ML, signature};

fn encoded(syntax: &str, text: &str, arguments: Arguments) -> Result<Input, SyntaxError> {
    let signature = signature(syntax);
    let program = Program::read_on("f", text, Reading::default(), MAX_NODES, &signature)?;
    assert!(program.notes().is_empty() && program.term_notes(0).is_empty(), "{text}");
    let encoded = program.encoded(0, Target { arguments, signature: &signature })?;
    let program = encoded.as_deref().unwrap_or(&program);
    let input = program.input(0);
    assert_eq!(program.size(0), input.term().size() as u64, "{text}");
    Ok(input)
}

fn input(syntax: &str, text: &str) -> Input {
    encoded(syntax, text, Arguments::ByValue).unwrap_or_else(|error| panic!("{error}"))
}

/// Each text is printed as given, and that reads back as the same term.
fn shows(syntax: &str, cases: &[(&str, &str)]) {
    for (text, shown) in cases {
        let read = input(syntax, text);
        assert_eq!(read.term().to_string(), *shown, "{text}");
        let again = encoded(syntax, shown, Arguments::ByName).unwrap();
        assert_eq!(again.term(), read.term(), "{text}");
    }
}

fn refuses(syntax: &str, cases: &[(&str, usize, &str)]) {
    for (text, column, why) in cases {
        let error = encoded(syntax, text, Arguments::ByValue).err().expect(text).to_string();
        assert!(error.contains(&format!(":1:{column}:")) && error.contains(why), "{error}");
    }
}

#[test]
fn each_form_is_its_constructor() {
    shows(
        ML,
        &[
            ("add 1 (mul(2, 3))", "1 + 2 * 3"),
            ("2*-3+-1", "2 * (-3) + (-1)"),
            ("a==-1", "a == (-1)"),
            ("if (lt 1 2) nil (cons 1 (cons 2 nil))", "if 1 < 2 then [] else [1, 2]"),
            ("if if(a, b, c) then 1 else 2", "if if a then b else c then 1 else 2"),
            ("if(a == 0) then 1 else 2", "if a == 0 then 1 else 2"),
            ("case l 0 (λx y.x)", "match l with [] -> 0 | x :: y -> x"),
            ("case(l, 0, x y.x)", "match l with [] -> 0 | x :: y -> x"),
            ("case l 0 x y.x", "match l with [] -> 0 | x :: y -> x"),
            ("f n = f (n-1)\nf 3", "fix(f.λn.f (n - 1)) 3"),
            ("succ", "λn.n + 1"),
            ("9223372036854775807", "9223372036854775807"),
            ("-9223372036854775808", "-9223372036854775808"),
            ("f (-3) - -1 -2", "f (-3) - (-1) - 2"),
            ("(1\n-3)", "1 - 3"),
            ("[-1, 2]", "[-1, 2]"),
            ("nil == nil", "[] == []"),
        ],
    );
    for (text, meant) in [
        ("p && q", "if(p, q, false)"),
        ("or p q", "if(p, true, q)"),
        ("p > q", "(λm n.n < m) p q"),
        ("let rec f x = f x in f", "f[f←fix(f.λx.f x)]"),
        ("t_{0} = 1; t_{n+1} = t_{n} + n; t_{2}", "1 + 0 + 1"),
    ] {
        assert_eq!(input(ML, text).term(), input(ML, meant).term(), "{text}");
    }
}

#[test]
fn a_constructor_is_applied_like_a_function() {
    shows(
        "mu(a.t) | callcc(k.t) | pair(t,t) | S(t) | Z | kont(_)",
        &[
            ("mu a.mu b.a", "mu(a.mu(b.a))"),
            ("callcc (λk.k)", "callcc(k.k)"),
            ("f mu(a.a) g", "f mu(a.a) g"),
            ("pair(mu a.a, S(S(Z)))", "pair(mu(a.a), S(S(Z)))"),
            ("callcc f", "callcc(x.f x)"),
            ("callcc", "λt.callcc(x.t x)"),
            ("pair a", "λu.pair(a, u)"),
            ("pair a b c", "pair(a, b) c"),
            ("λpair.pair a b", "λpair.pair a b"),
            ("S x = x\nS Z", "(λx.x) Z"),
        ],
    );
    assert_eq!(input("pair(t,t)", "pair u").term(), input("pair(t,t)", "λv.pair(u, v)").term());
    refuses(
        "int | mu(a.t) | add(t,t) | kont(_)",
        &[
            ("f (kont 1)", 4, "`kont(_)` holds a value of the machine"),
            ("nu(a.a)", 5, "`nu` is no constructor"),
            ("mu a b.a", 7, "binds 1 variable in argument 1, not 2"),
            ("add(x.1, 2)", 6, "binds 0 variables"),
            ("add(1, 2, 3)", 9, "takes 2 arguments"),
            ("1 + 9223372036854775808", 5, "64 bits"),
        ],
    );
}

#[test]
fn a_form_that_is_not_declared_is_its_lambda_term() {
    let pure = |text: &str| input("", text).term().clone();
    for (syntax, text) in [
        ("int | add(t,t)", "if a then [b] else []"),
        ("add(t,t)", "2 * 3"),
        ("if(t,t,t)", "true"),
        ("nil | cons(t,t)", "f x = if x then f x else x\nf"),
    ] {
        assert_eq!(*input(syntax, text).term(), pure(text), "{text}");
    }
    // Only what is not native is delayed.
    let delays = |syntax: &str| {
        let input = input(syntax, "f l = if l then f l else match l with [] -> l | _ -> l\nf");
        input.term().ids().filter(|&t| input.code.construct(t) == Some(Construct::Delay)).count()
    };
    let all = ["", "fix(x.t)", "if(t,t,t)", "case(t,t,x y.t)", ML];
    assert_eq!(all.map(delays), [3, 3, 1, 2, 0]);
}

#[test]
fn a_lambda_term_does_not_meet_native_data() {
    refuses(
        "int | add(t,t) | eq(t,t)",
        &[
            ("1 + 2 * 3", 7, "`*` needs `mul(t, t)`"),
            ("1 <= 2", 3, "`<=` needs `lt(t, t)` in"),
            ("pred 2", 1, "`pred` needs `sub(t, t)`"),
            ("pow 2 2", 1, "`pow` needs `mul(t, t)` and `sub(t, t)`"),
        ],
    );
    refuses("add(t,t)", &[("x + 2", 5, "`2` needs `int`")]);
    refuses("if(t,t,t)", &[("if false then a else b", 4, "`false` needs `false`")]);
    refuses("true | false", &[("not true", 1, "`not` needs `if(t, t, t)`")]);
    refuses("int | eq(t,t) | true | false", &[("if 1 == 1 then 1 else 2", 1, "`if` needs")]);
    refuses("cons(t,t) | nil", &[("match [] with [] -> a | _ -> b", 1, "`match` needs `case(")]);
    // A definition that the term does not use is no obstacle.
    assert_eq!(input("int | add(t,t)", "sq x = x * x\n1 + 2").term().to_string(), "1 + 2");
}

#[test]
fn a_native_program_keeps_its_places_and_its_definitions() {
    let text = "fib n = if n < 2 then n else fib (n-1) + fib (n-2)\nfib 10";
    let input = input(ML, text);
    let [fib] = input.instances() else { panic!("one copy") };
    assert!(matches!(input.code[fib.root], Shape::Constructor(..)));
    assert!(matches!(input.code[fib.entry], Shape::Abs(..)));
    let is_native =
        |&t: &NodeId| matches!(input.code[t], Shape::Constructor(..) | Shape::Integer(_));
    let places = input.term().ids().filter(is_native).map(|t| input.span_of(t).unwrap().of(text));
    let sum = "fib (n-1) + fib (n-2)";
    let expected = ["fib", &text[8..50], "n < 2", "2", sum, "(n-1)", "1", "(n-2)", "2", "10"];
    assert_eq!(places.collect::<Vec<_>>(), expected);
}

#[test]
fn deep_constructors_are_read_without_recursion() {
    let text = format!("{}0{}", "add(1, ".repeat(20_000), ")".repeat(20_000));
    assert_eq!(input(ML, &text).term().size(), 60_001);
}
