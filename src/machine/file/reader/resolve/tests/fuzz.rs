//! Damaged files and random entries: each is refused at a place in it, or runs.

use super::resolve;
use crate::machine::file::table::{Nested, Pattern, Rule, Value};
use crate::machine::file::{MachineFile, SHIPPED};
use crate::machine::{Detail, Machine, Meaning, NamedRule, Options, Panes};
use crate::syntax::build::Extent;
use crate::syntax::{MAX_NODES, Program, Reading, normalise};
use crate::testing::seeded;
use crate::text::Text;
use proptest::prelude::*;
use proptest::sample::{Index, select};

const EVERY_FEATURE: [&str; 2] = [
    include_str!("../../../../../../tests/formats/every-feature-1.machine"),
    include_str!("../../../../../../tests/formats/every-feature-2.machine"),
];

const LANGUAGE: &str = "\
syntax: int | true | add(t,t) | sub(t,t) | fix(x.t) | if(t,t,t) | kont(_) | t[x←t]
n ::= int
o ::= add | sub
v ::= λx.t | n | true
E ::= □ | E t | v E | o(E,t) | E[x←t]
state: code | stack
start: t → t | [t, t]
";

/// With a space between two.
const SIGNS: &str = "t x E v o n _ ε ∅ □ [.] ( ) [ ] { } ⟨ ⟩ ← ↦ → | , :: ::= : · ++ * / % λ . x. \" -- \
    \n = ≠ if if( where fresh +1 99999999999999999999 int add kont(_) fix(x.t) copy(t) {x←t} [x←t] \
    ⟨t⟩ \u{304} \u{302} \u{202e} ▼ \nF::=□|F \nsyntax: \nmeasure\tm:";

fn files() -> Vec<String> {
    let shipped = SHIPPED.iter().map(|own| own.read().unwrap().text().to_string());
    shipped.chain(EVERY_FEATURE.map(str::to_owned)).collect()
}

/// Terms, in the main, which mention few metavariables so that a rule's sides often agree.
fn part() -> impl Strategy<Value = String> {
    let leaves = ["t", "t", "t", "u", "u", "x", "v", "n", "F", "a", "□", "1", "true", "ε", "add"];
    let forms = [
        "(A B)",
        "(A B)",
        "(λx.A)",
        "add(A, B)",
        "o(A, B)",
        "fix(x.A)",
        "if(A, B, A)",
        "kont(A)",
        "E⟨A⟩",
        "E⟨A⟩",
        "F[A]",
        "A[x←B]",
        "A{x←B}",
        "(A, B)",
        "(A·B)",
        "(A ++ B)",
        "(A * B)",
        "(A % B)",
        "ff(A)",
        "t(A)",
    ];
    select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(3, 8, 2, move |inner| {
        (select(forms.to_vec()), inner.clone(), inner)
            .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
    })
}

fn entry() -> impl Strategy<Value = String> {
    let forms = [
        "go*: A | π → A | π",
        "go*: E⟨A⟩ | π → E⟨B⟩ | A::π",
        "go: t u | π → A | B",
        "go: t | a ++ A::l → t | l",
        "go: t | π → t | ε if t = A, B ≠ A",
        "go: E⟨x⟩ | t::u::π → E⟨A⟩ | π",
        "final: A | B",
        "means: t | u::π → A",
        "measure mm: A | _ → B",
        "ff(A) = B",
        "F ::= □ | A",
        "F ::= A | B",
        "a ::= A | B",
    ];
    (select(forms.to_vec()), part(), part())
        .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b) + "\n")
}

/// Whether it is accepted.
fn is_refused_or_runs(text: &str) -> bool {
    let plain = normalise(text);
    let (is_accepted, flaws) = match resolve(&plain) {
        Ok((_, warnings)) => (true, warnings),
        Err(errors) => (false, errors),
    };
    assert!(is_accepted || !flaws.is_empty(), "{text}");
    for (at, message) in flaws {
        assert!(plain.get(at.start as usize..at.end as usize).is_some(), "{message}\n{text}");
    }
    // What `strategy:` names may be wrong yet.
    let Ok(file) = MachineFile::read("f", text) else { return false };
    assert!(file.rule_tables().iter().any(|table| !table.rules.is_empty()));
    let (term, signature) = (r"(\x.x x) ((\y.y) (\z.2))", &file.spec.signature);
    let program = Program::read_on("t", term, Reading::default(), MAX_NODES, signature).unwrap();
    let options = Options { room: Some(1 << 20), ..Options::default() };
    let mut machine = file.load(&program.input(0), options);
    for _ in 0..4 {
        machine.step();
    }
    machine.explain();
    machine.read_back(Extent::Sketch(50), true);
    file.spec.all_kinds().for_each(|(kind, _)| drop(machine.why(kind)));
    (0..file.spec.measures.len()).for_each(|index| drop(machine.measure(index)));
    assert!(file.spec.all_panes().all(|(pane, _)| !machine.text(pane, Detail::BRIEF).is_empty()));
    true
}

/// The grammars, transitions and clauses of a file, as its listing prints them.
fn printed(file: &MachineFile) -> String {
    let joined = |parts: &[Text], separator: &str| {
        parts.iter().map(Text::to_string).collect::<Vec<String>>().join(separator)
    };
    let line = |(table, NamedRule { name, schema, .. }): (usize, &NamedRule)| {
        let (left, right) = (joined(&schema.left, " | "), joined(&schema.right, " | "));
        let start = match table {
            0 if name == "terms" => "syntax:".to_owned(),
            0 | 3 => format!("{left} {}", schema.sign),
            _ => format!("{name}: {left} {}", schema.sign),
        };
        let opening = if schema.conditions.is_empty() { "" } else { " if " };
        format!("{start} {right}{opening}{}\n", joined(&schema.conditions, ", "))
    };
    let tables = file.rule_tables();
    let rows =
        tables.iter().enumerate().flat_map(|(at, own)| own.rules.iter().map(move |it| (at, it)));
    format!("state: {}\n{}", tables[1].titles.join(" | "), rows.map(line).collect::<String>())
}

/// What each of its patterns and values is, part by part.
fn outline(file: &MachineFile) -> Vec<usize> {
    let table = &file.table;
    let patterns = table.patterns().flat_map(Pattern::walk).map(|part| part.kind.parts().len());
    let values = table.all().flat_map(Rule::values).flat_map(Value::walk);
    patterns.chain(values.map(|part| part.kind.parts().len())).collect()
}

fn reads_back(text: &str) {
    let file = MachineFile::read("f", text).unwrap();
    let again = MachineFile::read("f", &printed(&file)).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!((printed(&again), outline(&again)), (printed(&file), outline(&file)));
}

#[test]
fn a_listing_reads_back_as_its_file() {
    files().iter().for_each(|text| reads_back(text));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_damaged_file_is_refused_at_a_place_or_runs(
        text in select(files()),
        edits in prop::collection::vec(
            (any::<Index>(), 0..4usize, select(SIGNS.split(' ').chain(["", "", " "]).collect::<Vec<_>>())),
            1..3,
        ),
    ) {
        // Damage to a comment or an explanation would seldom show.
        let lines = text.lines().filter(|line| !line.trim_start().starts_with(['-', '"']));
        let words = lines.flat_map(|line| line.split("  ").chain(["\n"]));
        let mut chars: Vec<char> = words.collect::<Vec<_>>().join(" ").replace("\n ", "\n").chars().collect();
        for (at, len, new) in edits {
            let at = at.index(chars.len());
            chars.splice(at..(at + len).min(chars.len()), new.chars());
        }
        is_refused_or_runs(&chars.into_iter().collect::<String>());
    }

    #[test]
    fn a_random_entry_is_refused_at_a_place_or_runs(entries in prop::collection::vec(entry(), 8)) {
        let last = "app: t u | π → t | u::π\n";
        let mut text = LANGUAGE.to_owned();
        // Each entry that is accepted stays, for the next to build on.
        for entry in entries {
            if is_refused_or_runs(&format!("{text}{entry}{last}")) {
                text += &entry;
            }
        }
        reads_back(&(text + last));
    }
}
