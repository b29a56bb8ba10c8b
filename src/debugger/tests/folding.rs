//! A folded text, read under the source's last definitions, is the term that it shows.

use crate::debugger::{Debugger, Normal};
use crate::syntax::build::Extent;
use crate::syntax::{MAX_NODES, Names, Program, Reading, Term};
use crate::testing::{debugger, go, seeded};
use crate::text::Role;
use proptest::prelude::*;

/// Each is a definition's name and a binder's in some sources, and the first ones are the prelude's.
const NAMES: [&str; 8] = ["true", "false", "I", "not", "K", "f", "g", "x₁"];
const MACHINES: [&str; 9] =
    ["iam", "kam", "maxmam", "usefulmam", "lazy", "kn", "mam", "leftmost", "linear-head"];

fn term(names: &'static [&'static str]) -> impl Strategy<Value = String> {
    let constants = &[r"(\x.x)", r"(\t f.t)", r"(\t f.f)", r"(\x.\x.x x)", "2", "iszero", "p"][..];
    let leaf = prop_oneof![prop::sample::select(names), prop::sample::select(constants)];
    leaf.prop_map(str::to_owned).prop_recursive(3, 10, 2, |t| {
        let binder = prop::sample::select(&["x", "f", "true", "g"][..]);
        prop_oneof![
            3 => (t.clone(), t.clone()).prop_map(|(t, u)| format!("({t} {u})")),
            1 => (binder, t).prop_map(|(x, t)| format!(r"(\{x}.{t})")),
        ]
    })
}

/// Definitions that may replace each other and the prelude's. None is recursive.
fn definitions() -> impl Strategy<Value = String> {
    let definition = (prop::sample::select(&NAMES[..]), term(&NAMES[5..]));
    prop::collection::vec(definition, 0..5).prop_map(|all| {
        let own: String = all.iter().map(|(name, body)| format!("{name} = {body}\n")).collect();
        format!("f = iszero 2\ng = leq p\nx₁ = fst\n{own}")
    })
}

fn read(definitions: &str, term: &Term) -> Term {
    let reading = Reading { names: Some(Names::Words), ..Reading::default() };
    let text = format!("{definitions}{term}");
    Program::read("shown", &text, reading, MAX_NODES).unwrap().input(0).term().clone()
}

/// The read-back as the machine folds it, and as the debugger folds that again.
fn folded(debugger: &mut Debugger) -> Option<(Term, [Term; 2])> {
    let machine = &debugger.moment().machine;
    let whole = machine.read_back(Extent::Whole(2000), false)?;
    let own = machine.read_back(Extent::Sketch(100_000), true)?;
    Some((whole.clone(), [debugger.folded(own, true), debugger.folded(whole, true)]))
}

#[test]
fn a_replaced_definition_is_spelled_out() {
    let shown = |text: &str| {
        let mut debugger = debugger(text, "leftmost");
        go(&mut debugger, "step");
        folded(&mut debugger).unwrap().1[0].to_string()
    };
    assert_eq!(shown("not p"), "p false true");
    assert_eq!(shown("true = \\x.\\y.y\nnot p"), "p false (λt.λf.t)");
    assert_eq!(shown("a = \\x.x p\nb = \\y.y a\na = q\nb a"), "a (λx.x p)");
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_folded_read_back_is_the_term(definitions in definitions(), main in term(&NAMES)) {
        for machine in MACHINES {
            let mut debugger = debugger(&format!("{definitions}{main}"), machine);
            for _ in 0..4 {
                let Some((whole, texts)) = folded(&mut debugger) else { break };
                for text in texts {
                    prop_assert_eq!(&read(&definitions, &text), &whole, "{}: {}", machine, text);
                }
                go(&mut debugger, "step 3");
            }
        }
    }
}

/// It has an operator and a list form, as the source of every program here has.
const LIBRARY: &str = "hd l = match l with [] -> 0 | h :: t -> h + 1\n";

/// Programs with every form, and every parenthesis.
fn program() -> impl Strategy<Value = String> {
    let leaves = &["x", "y", "p", "2", "0", "true", "[]", "hd", "(+)", "( * )", "(::)"][..];
    let signs = &["||", "&&", "==", "!=", "<", "<=", ">", ">=", "::", "+", "-", "*", "/", "%"][..];
    prop::sample::select(leaves).prop_map(str::to_owned).prop_recursive(4, 14, 3, move |t| {
        let three = (t.clone(), t.clone(), t.clone());
        prop_oneof![
            6 => (t.clone(), prop::sample::select(signs), t.clone())
                .prop_map(|(t, sign, u)| format!("({t} {sign} {u})")),
            2 => (t.clone(), t.clone()).prop_map(|(t, u)| format!("({t} {u})")),
            1 => t.clone().prop_map(|t| format!(r"(\x.{t})")),
            2 => prop::collection::vec(t, 1..4).prop_map(|all| format!("[{}]", all.join(", "))),
            2 => three.clone().prop_map(|(c, t, u)| format!("(if {c} then {t} else {u})")),
            2 => three.prop_map(|(l, t, u)| format!("(match {l} with [] -> {t} | x :: y -> {u})")),
        ]
    })
}

fn shown(text: &str, machine: &str) -> String {
    folded(&mut debugger(text, machine)).unwrap().1[0].clone().tidied().to_string()
}

#[test]
fn a_program_is_shown_as_written_with_the_fewest_parentheses() {
    for text in [
        "1 + 2 * 3 - (4 - 5) - 6 % (2 / 1)",
        "(1 + 2) * p (3 + 4) 5",
        "(p < 1) == (q || r && (p || q))",
        "(1 :: p) :: 2 + 3 :: q [4, λx.x, 5 :: []]",
        "[[1, 2], []]",
        "λx.if x == 0 then λy.y else (if p then 1 else 2) + 3",
        "match p with [] -> 0 | h :: _ -> (h + 1) q",
        "p (+) ((-) 1)",
    ] {
        for machine in ["kam", "cek", "usefulmam", "iam", "value", "lazy", "secd"] {
            assert_eq!(shown(text, machine), text, "{machine}");
        }
    }
    assert_eq!(shown(&format!("{LIBRARY}hd [7]"), "cek"), "hd [7]");
    assert_eq!(shown("1 :: 2 :: [3, 4]", "kam"), "1 :: 2 :: [3, 4]");
    // A λ-term keeps the prefix spelling.
    assert_eq!(shown("if p then add 1 2 else q", "kam"), "if p (add 1 2) q");
}

#[test]
fn a_function_keeps_its_operators_once_it_is_substituted() {
    let text = "twice f x = f (f x)\ntwice (\\n.n + 1) 2";
    for machine in ["cek", "secd", "lazy", "kam", "value"] {
        let mut debugger = debugger(text, machine);
        let mut has_two = false;
        for _ in 0..12 {
            go(&mut debugger, "step");
            let shown = folded(&mut debugger).unwrap().1[0].to_string();
            has_two |= shown.matches(" + 1").count() == 2;
        }
        assert!(has_two, "{machine}");
    }
}

#[test]
fn the_focus_shows_inside_a_form() {
    let debugger = debugger("if p then 1 + q else [r, s]", "cek");
    let code = &debugger.input().code;
    let lit = |node| {
        let text = code.around(Term::ROOT, node, Role::Focus, 1000, true).text();
        text.cells().iter().filter(|cell| cell.1 == Role::Focus).map(|cell| cell.0).collect()
    };
    let all: Vec<String> = code.term.ids().map(lit).collect();
    assert!(all.iter().all(|text| !text.is_empty()));
    for part in ["if p", "if p then 1 + q", "1 + q", "1 +", "q", "[r, s]", ", s]", "s"] {
        assert!(all.iter().any(|text| text == part), "{part}: {all:?}");
    }
}

#[test]
fn an_answer_has_its_value_or_none() {
    let value = |text: &str, machine: &str| {
        let mut debugger = debugger(text, machine);
        go(&mut debugger, "continue");
        let (moment, program, input) = (debugger.moment(), debugger.program(), debugger.input());
        let normal = Normal::of(&*moment.machine, program)?;
        Some(normal.value(program, Some(input), 80)?.to_string())
    };
    for machine in ["kam", "cek", "lazy", "usefulmam", "iam", "sesame", "spom", "value"] {
        for (text, wanted) in [
            ("2 * 3 + 2", "⇝ 8"),
            ("[1 + 1, 3, 2 - 2]", "⇝ [2, 3, 0]"),
            ("[[1 < 2, 2 < 1], [], I :: []]", "⇝ [[true, false], [], [I]]"),
            ("1 - 1", "⇝ 0 = false"),
            ("1 == 2", "⇝ false = 0"),
            ("match [1, 2] with [] -> 1 | _ :: t -> []", "⇝ [] = true"),
        ] {
            assert_eq!(value(text, machine).as_deref(), Some(wanted), "{machine}: {text}");
        }
    }
    for text in [r"\f x.f Omega", r"\f x.Y f", r"\x.I x", "true = I\n\\a b.I a", r"\n c.c 1 (I K)"]
    {
        assert_eq!(value(text, "kam"), None, "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_shown_program_reads_back_by_name_and_by_value(main in program()) {
        for machine in ["kam", "usefulmam", "lazy", "leftmost", "cek", "secd", "value"] {
            let read = |main: &dyn std::fmt::Display| {
                debugger(&format!("{LIBRARY}hd ({main})"), machine).input().term().clone()
            };
            let mut debugger = debugger(&format!("{LIBRARY}(\\y.{main}) (hd [1])"), machine);
            for _ in 0..4 {
                let Some((whole, texts)) = folded(&mut debugger) else { break };
                let whole = read(&whole.tidied());
                for text in texts.map(Term::tidied) {
                    prop_assert_eq!(&read(&text), &whole, "{}: {}", machine, text);
                }
                go(&mut debugger, "step 3");
            }
        }
    }
}
