//! A folded text, read under the source's last definitions, is the term that it shows.

use crate::debugger::Debugger;
use crate::syntax::build::Extent;
use crate::syntax::{MAX_NODES, Names, Program, Reading, Term};
use crate::testing::{debugger, go, seeded};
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
