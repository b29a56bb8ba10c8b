mod fuzz;

use super::*;
use crate::machine::file::MachineFile;
use crate::machine::file::reader::sorts::{Form, Formed};
use crate::machine::{End, Machine, Meaning, Options};
use crate::syntax::{MAX_NODES, Program, Reading, line_column, normalise};

const LANGUAGE: &str = "\
syntax: int | true | add(t,t) | sub(t,t) | neg(t) | fix(x.t) | if(t,t,t) | kont(_)
n ::= int
o ::= add | sub
v ::= λx.t | n | true
E ::= □ | E t | v E | o(E,t)
state: code
start: t → t
beta*: E⟨(λx.t) v⟩ → E⟨t{x←v}⟩
";

const KRIVINE: &str = "state: code | env | stack\nstart: t → t | ε | ε\n";

/// Each error or warning, after the text that it points at.
fn said(text: &str) -> Vec<String> {
    let text = normalise(text);
    let (kind, flaws) = match resolve(&text) {
        Ok((_, warnings)) => ("warning", warnings),
        Err(errors) => ("error", errors),
    };
    let line = |at: Span| line_column(&text, at.start).0;
    flaws.iter().map(|(at, it)| format!("{kind} {} «{}» {it}", line(*at), at.of(&text))).collect()
}

fn table(text: &str) -> Table {
    resolve(&normalise(text)).map(|read| read.0).unwrap_or_else(|flaws| panic!("{text}{flaws:?}"))
}

/// The last transition of a file that has no warning, as a paper prints it.
fn last_rule(text: &str) -> String {
    assert_eq!(said(text), [""; 0], "{text}");
    let table = table(text);
    let rule = table.transitions.last().unwrap();
    let left: Vec<String> = rule.left.iter().map(|it| table.typeset(it).to_string()).collect();
    let right: Vec<String> = rule.right.iter().map(|it| table.typeset(it).to_string()).collect();
    let conditions =
        rule.conditions.iter().map(|it| format!(" if {}", table.typeset_condition(it)));
    format!("{} → {}{}", left.join(" | "), right.join(" | "), conditions.collect::<String>())
}

#[test]
fn a_rule_has_negative_integers_and_the_papers_holes() {
    let rule = |own: &str| last_rule(&format!("{LANGUAGE}{own}"));
    assert_eq!(rule("go: E⟨t neg(-1)⟩ → E⟨t (-2)⟩"), "E⟨t neg(-1)⟩ → E⟨t (-2)⟩");
    assert_eq!(rule("go: neg(n) → n * -1"), rule("go: neg(n) → n * (-1)"));
    assert_eq!(rule("go: neg(n) → n -1"), rule("go: neg(n) → n - 1"));
    for hole in ["[.]", "[·]", "⟨·⟩"] {
        assert_eq!(said(&LANGUAGE.replace('□', hole)), [""; 0], "{hole}");
    }
}

#[test]
fn a_wrong_sign_for_a_grammar_or_a_transition_is_named() {
    for (line, advice) in
        [("F := □ | F t", "written with `::=`"), ("go: t ↦ t", "«↦» a transition's")]
    {
        let said = said(&format!("{LANGUAGE}{line}"));
        assert!(said[0].contains(advice), "{said:?}");
    }
}

#[test]
fn a_substitution_with_a_slash_is_not_taken_for_a_division() {
    let said = said(&LANGUAGE.replace("t{x←v}", "t[v/x]"));
    assert!(said[0].starts_with("error 8 «v/x» `/` divides integers"), "{said:?}");
}

#[test]
fn each_way_to_be_wrong_is_reported_at_its_place() {
    let added = [
        "go: add(t) → t",
        "go: true(t) → t",
        "go: fix(t) → t",
        "go: t → add(x.t, t) if x fresh",
        "go: fix(x y.t) → t",
        "go: fix(1.t) → t",
        "go: fix(n.t) → t",
        "go: mu(x.t) → t",
        "go: t u → add t u",
        "go: o(t,u) → o t",
        "go: o(t) → t",
        "go: kont(x.t) → t",
        "go: t[x←u] → t",
        "go: (λx.t) u → t[x←u]",
        "go: C⟨t⟩ → t",
        "go: v[t] → t",
        "go: (t u)⟨s⟩ → s",
        "go: E⟨x⟩ → E(x)",
        "go: E⟨x⟩ → E ⟨x⟩",
        "go: E⟨x⟩ → E x",
        "go: E⟨x⟩ → E",
        "go: E⟨x⟩ → x⟨x⟩",
        "go: E⟨x → x",
        "go: E⟨x⟩ → E⟨fals⟩",
        "go: E⟨n + 1⟩ → n",
        "go: t → v if v fresh",
        "go: t → t if [t] = (λx.u) ++ l",
        "go: E⟨(λy.u) v⟩ → E⟨u⟩",
        "neg(n) = 0 - n",
        "F ::= □ | F F",
        "F ::= □ | t u",
        "F ::= □ | (F,t)",
        "F ::= □ | kont(F)",
        "F ::= F t",
        "F ::= □ t | □ □",
        "F ::= [] | F t\ngo: F⟨x⟩ → x",
        "a ::= a | x",
        "a ::= b | x\nb ::= a",
        "F ::= □ | F⟨E⟩",
        "F ::= □ | E⟨F⟩",
        "a ::= x | E⟨a⟩",
        "l ::= ε | l ++ l",
        "w, v ::= x",
        "x ::= λy.t",
        "val ::= x",
        "w' ::= x",
        "w ::= copy(t)",
        "w ::= x if x ∈ fv(t)",
        "w ::= x\n| λx.t",
        "p ::= add | neg\ngo: p(t) → t",
        "measure code: t → 1",
        "measure size: t → 1",
        "measure depth: t → λx.t if x fresh",
        "measure depth: t | u → 1",
        "measure: t",
        "measure my depth: t → 1",
        "input: negative",
        "syntax: false",
    ];
    let declared = [
        "true", "add(t)", "S(t)", "copy(t)", "mu(t.t)", "mu(1.t)", "mu(x._)", "box(x)", "box(1)",
        "⊥", "_", "mu a.t",
    ];
    let added = added.map(|entry| (entry.to_owned(), format!("{LANGUAGE}{entry}\n")));
    let declared = declared.map(|own| {
        (format!("syntax: … | {own}"), LANGUAGE.replace("(_)", &format!("(_) | {own}")))
    });
    let plain = ["go: if(t,u,s) | e | π → t | e | π", "go: t u | e | π → t 1 | e | π"]
        .map(|entry| (entry.to_owned(), format!("{KRIVINE}{entry}\n")));
    assert_eq!(said(LANGUAGE), [""; 0]);
    let report = |(entry, text): &(String, String)| {
        assert!(!said(text).is_empty(), "{entry}");
        format!("{entry}\n    {}\n", said(text).join("\n    "))
    };
    insta::assert_snapshot!(
        added.iter().chain(&declared).chain(&plain).map(report).collect::<String>()
    );
}

#[test]
fn the_papers_spellings_mean_what_ours_do() {
    for (written, meant) in [
        ("t u | e | π → t | e | (u,e)·π", "t u | e | π → t | e | (u, e)::π"),
        ("λx.t | e | c⋅π → t | e[x↦c] | π", "λx.t | e | c::π → t | e[x←c] | π"),
        ("λx.t | e | c::π → t | [x↦c]·e | π", "λx.t | e | c::π → t | [x←c]::e | π"),
        ("⟨t u | e | π⟩ → ⟨t | e | ⟨u,e⟩·π⟩", "t u | e | π → t | e | (u, e)::π"),
        ("⟨t u, e, π⟩ → ⟨ t, e, u::π ⟩", "t u | e | π → t | e | u::π"),
        ("x | e | π → u | e | π where e(x) = u", "x | e | π → u | e | π if e(x) = u"),
        ("t̄ ū | ē' | π → t̄ | ē' | ū::π", "t̄ ū | ē' | π → t̄ | ē' | ū::π"),
        (
            "t | e | a ++ [x←u]::b → t | e | a ++ b ++ e",
            "t | e | a ++ [x←u]::b → t | e | a ++ b ++ e",
        ),
        (
            "t | m | n → t | m | (m+n)*2 - m/n%3 + (m-n)",
            "t | m | n → t | m | (m + n) * 2 - m / n % 3 + (m - n)",
        ),
        ("t u | e | π → t | e | ([.] u)::π", "t u | e | π → t | e | (□ u)::π"),
        ("t | e | F::π → F[t] | e | π", "t | e | F::π → F⟨t⟩ | e | π"),
    ] {
        assert_eq!(last_rule(&format!("{KRIVINE}go: {written}\n")), normalise(meant));
    }
    let marked = table(&format!("{KRIVINE}go: x̄ ŷ | ē | t̂ → ŷ | ē | t̂\n"));
    let variables: Vec<bool> = marked.metas.iter().map(|meta| meta.is_variable).collect();
    assert_eq!(variables, [false, true, true, false, false]);
    let names = ["β", "•₁", "sea₁", "→m", "→ₘ", "βᵥ", "search", "syntax", "input", "measure"];
    let rules = names.map(|name| format!("{name}: t | e | π → t | e | π\n")).concat();
    assert_eq!(table(&format!("{KRIVINE}{rules}")).kinds, names);
}

#[test]
fn the_first_notation_keeps_its_meaning() {
    let words = |entries: &str| -> Vec<String> {
        let table = table(&format!("{KRIVINE}{entries}\n"));
        table.constructors.into_iter().map(|own| own.word).collect()
    };
    for (entries, expected) in [
        ("go: t | e | □::π → t | □ | □::π", &["□"][..]),
        ("go: t | ⟨ | ⟩ → t | ⟩ | ⟨", &["⟨", "⟩"]),
        ("go: t | * | ·::π → t | %(t) | ↦::π", &["*", "·", "%", "↦"]),
        ("go: t | where | int(n) → t | where | int(n+1)", &["where", "int"]),
        ("go: t | e | π → t | q̄ | π", &["q̄"]),
        ("go: t | e | π → t where(t) | e | π\nwhere(t) = t", &[]),
        ("go: t | e | π → t ·(t) | e | π if(t,e) = _\n·(t) = t", &[""]),
        ("go: t | e | π → t | e | t[e,π]", &[]),
    ] {
        assert_eq!(words(entries), expected, "{entries}");
    }
    let old = format!("{KRIVINE}go: ŷ | e | π → ŷ | e | π\n");
    assert!(table(&old).metas.iter().all(|meta| !meta.is_variable));
    assert!(said(&old)[0].contains("matches anything"));
    let slip = said(&format!("{KRIVINE}go: ⟨t u | e | π → ⟨t | e | π⟩"));
    assert!(slip[0].starts_with("warning 3 «→» expected `⟩`"), "{slip:?}");
    // Its state is no term, so it has no answer, as it had none.
    assert!(table("state: s\nstart: t → (t,0)\ngo: (t,0) → (t,1)").means.is_empty());
    assert!(table("state: s\nstart: t → ff(t)\ngo: ⟨t,0⟩ → ff(t)\nff(t) = (t,0)").means.is_empty());
    assert!(table("state: s\nstart: t → t\ngo: (λx.t) u → t{x←u}").is_means_implied);
}

#[test]
fn a_bracket_is_read_by_what_stands_before_it() {
    let text = "syntax: t[x←t] | add(t,t) | sub(t,t)\no ::= p | sub\np ::= add\n\
        state: a | b | c | d\nstart: t → t | ∅ | ε | ε\n\
        go: o(t,u) | σ | e | x → t[x←u] | σ[x←u] | e(t,u) | o(u,t)";
    let forms: Vec<Form> =
        table(text).transitions[0].right.iter().map(|it| it.kind.form()).collect();
    assert!(matches!(
        forms[..],
        [
            Form::Build(Head::Substitution),
            Form::Compute(Operation::Update),
            Form::Compute(Operation::Lookup),
            Form::Build(Head::Chosen)
        ]
    ));
}

#[test]
fn each_context_knows_the_way_to_its_hole() {
    let text = "input: positive\nN ::= □ | N t\n  | N[x←t] | N⟨x⟩[x←N]\nF ::= □ t | t □\n\
        E ::= [.] | F⟨E⟩\nl ::= ε | [N] ++ l\nstate: code\nstart: t → t\ngo: E⟨N₁'⟨x⟩⟩ → x";
    let table = table(text);
    let ways = |index: usize| -> Vec<&[usize]> {
        table.grammars[index].alternatives.iter().map(|own| &own.hole[..]).collect()
    };
    assert_eq!(ways(0), [&[][..], &[0], &[0], &[2]]);
    assert_eq!((ways(1), ways(2)), (vec![&[0][..], &[1]], vec![&[][..], &[1]]));
    assert!(table.grammars[3].sort == Sort::Values);
    let metas =
        table.grammars[0].alternatives[3].pattern.walk().filter_map(|part| match part.kind {
            PatternKind::Meta(meta) => Some(meta.0),
            _ => None,
        });
    assert!(matches!(metas.collect::<Vec<_>>()[..], [n, x, y, m] if n != m && x == y));
}

#[test]
fn a_grammar_or_a_split_hides_only_what_it_covers() {
    for (first, second, is_hidden) in [
        ("v", "t", false),
        ("v", "x", false),
        ("v", "v'", true),
        ("t u", "v E", true),
        ("E⟨v⟩", "E⟨t⟩", false),
        ("E⟨t u⟩", "E'⟨v u⟩", true),
        ("E⟨x⟩", "F⟨x⟩", false),
        ("E⟨x⟩ E⟨x⟩", "E⟨x⟩ E'⟨x⟩", false),
        ("o(t,t)", "o(t,u)", false),
        ("o(t,u)", "if(t,u,s)", false),
        ("a ++ a", "a ++ b", false),
    ] {
        let text = format!("{LANGUAGE}F ::= □ | t F\nff({first}) = 0\nff({second}) = 1\n");
        assert_eq!(said(&text).len(), usize::from(is_hidden), "{text}{:?}", said(&text));
    }
}

#[test]
fn an_error_deep_in_brackets_is_found_without_trying_every_reading() {
    for opening in ["ab(", "e(", "e[", "E⟨", "(", "[", "t{x←", "fix(x."] {
        let said = said(&format!("{LANGUAGE}go: t → {}t", opening.repeat(23)));
        assert!(matches!(&said[..], [one] if one.contains("the end of the entry")), "{said:?}");
    }
}

#[test]
fn the_stored_file_with_every_later_feature_keeps_its_run() {
    let text = include_str!("../../../../../tests/formats/every-feature-2.machine");
    assert_eq!(said(text), [""; 0]);
    let file = MachineFile::read("f", text).unwrap();
    let term = r"fix (\f. unpair (pair (2 * 3) (callcc (\k. 1 + k 7)))
        (\x y. if x < y then y % x - 10 / 4 else 0))";
    let program = Program::read_on("t", term, Reading::default(), MAX_NODES, &file.spec.signature);
    let mut machine = file.load(&program.unwrap().input(0), Options::default());
    let kinds = std::iter::from_fn(|| machine.step()).map(|kind| file.spec.kind(kind).name.clone());
    assert_eq!(
        kinds.take(100).collect::<Vec<_>>().join(" "),
        "unroll δ callcc β →ₘ throw unpair δ •₁ δ δ δ search search search"
    );
    assert_eq!(machine.end(), Some(End::Final));
    assert_eq!(machine.answer(100).unwrap().to_string(), "-1");
    // The log keeps the product, the binding of k and the comparison.
    assert_eq!([0, 1].map(|index| machine.measure(index).value), [Ok(Some(3)), Ok(Some(3))]);
}
