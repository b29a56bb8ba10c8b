use super::*;
use crate::machine::End;
use crate::syntax::Code;
use crate::syntax::build::Extent;
use crate::syntax::translate::to_esc;
use crate::testing::{debugger, esc, go, lambda, seeded};
use proptest::prelude::*;
use rustc_hash::FxHashMap;

fn type_of(term: &Term, budget: usize) -> Option<String> {
    Some(Printer::new(&infer(term).ok()?).subterm(Term::ROOT, budget))
}

#[test]
fn principal_types() {
    for (term, expected) in [
        ("λe.[e?m]m", Some("!A⊸A")),
        ("λe.![e?f]f", Some("!!A⊸!!A")),
        ("!λm.λn.[m▷n,o]o", Some("!((A⊸B)⊸A⊸B)")),
        ("λe.[e?m][m▷e,n]n", None),
        ("[!λm.m→n]n", None),
        ("[λe.e→m][m▷λn.n,f]f", None),
        // The circular formula is no part of the result.
        ("[!λe.[e?m][m▷e,n]n→f]λo.o", None),
    ] {
        assert_eq!(type_of(&term.parse().unwrap(), 99).as_deref(), expected, "{term}");
    }
}

#[test]
fn deep_and_exponential_types_stay_within_the_budget() {
    let deep = format!("{}λm.m", "!".repeat(100_000)).parse().unwrap();
    assert_eq!(type_of(&deep, 3).unwrap(), "!!!…");
    let doubling = format!(r"\a.{}a{}", r"(\x.\f.f x x) (".repeat(200), ")".repeat(200));
    let printed = type_of(&to_esc(&doubling.parse().unwrap()), 1000).unwrap();
    assert!(printed.contains('…') && printed.contains("A1") && printed.len() < 10_000);
}

#[test]
fn a_derivation_contracts_and_weakens() {
    let code = Code::new("λf.λe.[e?m][m▷!λn.n,g]e".parse().unwrap(), Default::default());
    let inferences = derive(&code, &infer(&code.term).ok().unwrap());
    let rules: Vec<&str> = inferences.iter().map(|it| it.rule).collect();
    assert_eq!(rules, ["⊸r", "w", "⊸r", "c", "!l", "⊸l", "!r", "⊸r", "axm", "w", "axe"]);
    let names: Vec<&str> = inferences[4].context.iter().map(|x| &*x.0).collect();
    assert_eq!(names, ["e", "e₁"]);
    assert_eq!(inferences[4].term.to_string(), "[e?m][m▷!λn.n,g]e₁");
}

/// Whether one substitution makes `general` into `special`, in the type and in the context.
fn is_instance(special: &(Term, Typing), general: &(Term, Typing)) -> bool {
    let mut pairs = vec![(special.1.nodes[0], general.1.nodes[0])];
    for x in free_variables(&general.0) {
        let same = |y: &VarId| special.0.name(*y) == general.0.name(x);
        let y = free_variables(&special.0).into_iter().find(same).unwrap();
        pairs.push((special.1.variables[y.index()], general.1.variables[x.index()]));
    }
    let (mut given, mut printer) = (FxHashMap::default(), Printer::new(&special.1));
    let (special, general) = (&special.1.formulas, &general.1.formulas);
    while let Some((s, g)) = pairs.pop() {
        let (s, g) = (special.resolve(s), general.resolve(g));
        match (special.written(s), general.written(g)) {
            (Formula::Lolli(a, b), Formula::Lolli(c, d)) => pairs.extend([(a, c), (b, d)]),
            (Formula::Bang(a), Formula::Bang(b)) => pairs.push((a, b)),
            (_, Formula::Any)
            | (Formula::Multiplicative | Formula::Lolli(..), Formula::Multiplicative) => {
                let text = printer.formula(s, 10_000);
                if *given.entry(g).or_insert_with(|| text.clone()) != text {
                    return false;
                }
            }
            _ => return false,
        }
    }
    true
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_typable_term_never_clashes_and_every_step_keeps_its_type(
        text in prop_oneof![3 => esc(), 1 => lambda(true)],
    ) {
        let mut debugger = debugger(&text, "sesame");
        let mut before: Option<(Term, Typing)> = None;
        for _ in 0..300 {
            let (machine, at) = (&debugger.moment().machine, debugger.position());
            let Some(term) = machine.read_back(Extent::Whole(5000), false) else { break };
            let Ok(typing) = infer(&term) else {
                prop_assert!(before.is_none(), "{term} has lost its type");
                break;
            };
            prop_assert_ne!(machine.end(), Some(End::Clash));
            let now = (term, typing);
            prop_assert!(before.is_none_or(|before| is_instance(&before, &now)), "{}", now.0);
            before = Some(now);
            // The w steps are steps too.
            let command = if debugger.fork(at.step).inner_len().is_some() { "into" } else { "step" };
            go(&mut debugger, command);
            if debugger.position() == at {
                break;
            }
        }
    }
}
