use super::heap::Heap;
use super::heap::cell::{Cell, Tag, Val};
use super::*;
use crate::machine::{Detail, End, KindId, Machine, Meaning, Metric, Options, Panes};
use crate::syntax::{Input, MAX_NODES, Program, Reading, Term};
use crate::testing::{OMEGA, seeded};
use proptest::prelude::*;
use rules::FileMachine;

const KRIVINE: &str = include_str!("../../../tests/rules/krivine.machine");
const CEK: &str = include_str!("../../../tests/rules/cek.machine");
const RKNL: &str = include_str!("../../../tests/rules/rknl.machine");

fn input(term: &str) -> Input {
    Program::read("t", term, Reading::default(), MAX_NODES).unwrap().input(0)
}

fn run(text: &str, term: &str, steps: usize) -> (FileMachine, Vec<String>) {
    let file = MachineFile::read("f.machine", text).unwrap_or_else(|error| panic!("{error}"));
    let mut machine =
        file.load(&input(term), Options { room: Some(64 << 20), ..Options::default() });
    let kinds = std::iter::from_fn(|| machine.step()).take(steps);
    let kinds = kinds.map(|kind| file.spec.kind(kind).name.to_string()).collect();
    (machine, kinds)
}

/// A machine whose one step computes `value` from the input t.
fn computed(value: &str, more: &str, term: &str) -> String {
    let text = format!(
        "state: code | out\nstart: t → t | todo\ngo: t | todo → t | {value}\nfinal: _ | _\n{more}"
    );
    let (machine, _) = run(&text, term, 1);
    match machine.end() {
        Some(End::Fault) => machine.explain(),
        _ => machine
            .text(PaneId(1), Detail { budget: 100, fold: false, ..Detail::BRIEF })
            .to_string(),
    }
}

#[test]
fn the_size_of_a_calculus_is_that_of_its_term() {
    let text = "state: code\nstart: t → t\nbeta*: (λx.t) u → t{x←u}\nfinal: t";
    let size = |steps: usize| run(text, "(λx.x x x) p", steps).0.metric(Metric::Size);
    assert_eq!([size(0), size(1)], [8, 5]);
}

#[test]
fn every_conformance_row() {
    let rows = include_str!("../../../tests/rules/conformance.jsonl").lines();
    assert_eq!(rows.clone().count(), 150);
    for row in rows.map(|row| serde_json::from_str::<serde_json::Value>(row).unwrap()) {
        let field = |name: &str| row[name].as_str().unwrap();
        let text = [("krivine", KRIVINE), ("cek", CEK), ("rknl", RKNL)]
            .into_iter()
            .find(|own| own.0 == field("machine"));
        let (machine, kinds) = run(text.unwrap().1, field("term"), 100_000);
        assert_eq!((machine.end(), &*kinds.join(" ")), (Some(End::Final), field("kinds")), "{row}");
        assert_eq!(
            machine.answer(100_000).unwrap(),
            field("result").parse::<Term>().unwrap(),
            "{row}"
        );
    }
}

#[test]
fn the_shipped_files_read_without_a_warning() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("machines");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.is_file()) {
        let file = MachineFile::read("f", &std::fs::read_to_string(&path).unwrap())
            .unwrap_or_else(|error| panic!("{path:?}: {error}"));
        assert_eq!(file.warnings(), [], "{path:?}");
        let shipped = SHIPPED.iter().find(|known| known.name == file.spec().name);
        assert_eq!(shipped.unwrap().read().unwrap().text(), file.text(), "{path:?}");
    }
}

#[test]
fn values_and_conditions() {
    for (value, more, term, expected) in [
        ("t{x←u} if t = λx.s, s = u", "", r"\a.a", "λa.a"),
        ("s{x←y} if t = y (λx.s)", "", r"p (\a.\p.a p)", "λp₁.p p₁"),
        ("s{x<-z} if t = \\x.s, s = λz.r", "", r"\a.\b.a b", "λb₁.b b₁"),
        ("s{x←z} if t = λx.s, s = λz.r", "", r"\a.\b.b", "λb.b"),
        ("copy(t)", "", r"\a.a p (\b.a)", "λa₁.a₁ p (λb₂.a₁)"),
        (
            "(size(t), 0-2+1)",
            "size(x) = 1\nsize(λ_.t) = size(t)+1\nsize(t u) = size(t)+size(u)+1",
            "K p",
            "(5, -1)",
        ),
        ("(m(1), m(t), m((1,2))) if {}[1←aa][t←bb][(1,2)←cc][1←dd] = m", "", "p q", "(dd, bb, cc)"),
        ("e(2) if [[1←aa], bb, [2←cc], [2←dd]] = e, 3 notin dom(e), 2 ∈ dom(e)", "", "p", "cc"),
        (
            "pick(five(1,2,3,4,5))",
            "pick(five(_,_,3,n,m)) = (m, n, ▼(n), ε, ∅) if n < m, m ≥ 5, n ≠ m",
            "p",
            "(5, 4, ▼(4), ε, ∅)",
        ),
        (
            "(test(t), test(t t))",
            "test(s s) = same\ntest(s) = other if s != λ_._",
            "p",
            "(other, same)",
        ),
        (
            "yes if t = λx.s, x ∉ fv(s), half(3) = _\ngo: t | todo → t | no",
            "half(0) = 0\nhalf(n) = half(n-2)+1 if n > 1, half(n-2) = _",
            r"\a.\a.a",
            "no",
        ),
    ] {
        assert_eq!(computed(value, more, term), expected, "{value}");
    }
}

#[test]
fn a_fault_names_its_entry_its_line_and_the_values() {
    for (value, more, expected) in [
        ("t(1)", "", "In `go`, on line 3 of f.machine, `t(1)` has no value, given p and 1."),
        (
            "only(t)",
            "only(λx.s) = s",
            "In `go`, on line 3 of f.machine, `only(t)` has no value, given p.",
        ),
        (
            "aa if wrap(t) = _",
            "wrap(s) = s ε",
            "In `wrap`, on line 5 of f.machine, `s ε` builds on what is no term",
        ),
        ("t::t", "", "no list"),
        ("t+1", "", "no integer"),
        ("big(1)", "big(n) = big(n+n)", "overflows"),
        ("loop(t)", "loop(s) = loop(s)", "more memory"),
        (
            "copy(twice(t, 60))",
            "twice(s, 0) = λy.s if y fresh\ntwice(s, n) = twice(s s, n-1)",
            "more memory",
        ),
        ("t\nmeans: _ | _ → ε", "", "`ε` is no term"),
    ] {
        let said = computed(value, more, "p");
        assert!(said.contains(expected), "{said}");
    }
    let said =
        computed("fib(40)", "fib(n) = 1 if n < 2\nfib(n) = 0 if fib(n-1) = _, fib(n-2) = _", "p");
    assert!(
        said.contains("In `fib`")
            && (said.contains("10,000,000 calls") || said.contains("more memory")),
        "{said}"
    );
}

#[test]
fn errors_and_warnings_point_at_the_place() {
    let said = |(old, new): (&str, &str)| match MachineFile::read("f", &CEK.replacen(old, new, 1)) {
        Ok(file) => file.warnings().iter().map(|warning| format!("{warning}\n")).collect(),
        Err(error) => format!("{error}\n"),
    };
    let edits = [
        ("t u  | e | K ", "t u  | K "),
        ("arg(u,e)::K", "arg(u,f)::K"),
        ("var:    x ", "var:    read(x,e) "),
        ("plug(read(t,e), K)", "plug(read(t), K)"),
        ("arg(u,e)::K", "arg(u)::K"),
        ("fun(λx.t,e)::K", "fnu(λx.t,e)::K"),
        ("var:    x ", "var:    t "),
        (
            "var:    x    | e | K                →  v | e'                | K                 if e(x) = (v,e')",
            "var: t | e | K → t | e | K",
        ),
        ("(v,e')", "(v,e'"),
        ("if e(x) = (v,e')", "if e(x)"),
        ("if e(x) = (v,e')", "if (v,e') = e(x)"),
        ("strategy: value", "stratgy: value"),
        ("arg(u,e)::K", "arg(u,e)::K \"{w} waits.\""),
        ("start:", "-- start:"),
    ];
    insta::assert_snapshot!(edits.map(said).concat());
}

#[test]
fn every_error_is_reported_once_and_in_order() {
    let text = "  stray\n\
        terms: lazy\n\
        state: code | stack\n\
        start: t → t | (ε\n\
        app: t u | π → t | w::w::π\n\
        app*: size(t) | π → t\n\
        var: x | e → _ | e if (u,c) = e(x), c = u, u fresh \"{u} and {q}\"\n\
        size(t) = size(t, t)\n";
    let said = MachineFile::read("f", text).err().unwrap().to_string();
    assert_eq!(
        said.lines().step_by(3).collect::<Vec<_>>(),
        [
            "f:1:1: an entry starts with its name, in column 1",
            "f:2:8: `terms:` is `closed` or `open`",
            "f:4:18: expected `)`, found the end of the entry",
            "f:5:20: nothing binds `w`: it is in no pattern or condition before this",
            "f:6:1: the transitions of one name must all have the `*`, or none",
            "f:6:7: a call cannot stand in a pattern; move it to a condition, after `if`",
            "f:6:21: this has 1 component, and the state has 2: code | stack",
            "f:7:14: `_` stands only in a pattern",
            "f:7:24: a condition is `VALUE = PATTERN`, and a pattern has no call or look-up; swap its sides",
            "f:7:44: `fresh` takes a metavariable that is not bound yet",
            "f:7:62: nothing binds `q`: it is in no pattern or condition before this",
            "f:8:11: `size` takes 1 argument, and here has 2",
        ]
    );
    let many = format!("{KRIVINE}{}", "final: t\n".repeat(130));
    let said = MachineFile::read("f", &many).err().unwrap().to_string();
    assert_eq!(said.lines().count(), 3 * 101);
    assert!(said.contains("there are 30 more errors from here on"), "{said}");
}

#[test]
fn a_rule_is_hidden_only_by_one_that_applies_wherever_it_does() {
    for (first, second, is_hidden) in [
        ("t if t ≠ λ_._", "u if u ≠ λ_._", true),
        ("t if t ≠ λ_._", "u if u ≠ λx.x", false),
        ("t u if t(u) = (a,b), a < b", "x y if x(y) = (m,n), m < n", true),
        ("t u if t(u) = (a,b), a < b", "x y if x(y) = (m,n), n < m", false),
        ("t t", "t u", false),
        ("x", "t", false),
    ] {
        let rule = |rule: &str| {
            format!(
                "go: {}\n",
                format!("{rule} if").replacen(" if", " → 0 if", 1).trim_end_matches(" if")
            )
        };
        let text = format!("state: code\nstart: t → t\n{}{}", rule(first), rule(second));
        let file = MachineFile::read("f", &text).unwrap();
        assert_eq!(file.warnings().len(), usize::from(is_hidden), "{text}");
    }
}

#[test]
fn it_says_why_a_rule_fires_or_does_not() {
    let (machine, _) = run(KRIVINE, r"(\a.a) (p q)", 1);
    assert_eq!(machine.explain(), "a now stands for the closure that was on top of the stack.");
    assert_eq!(
        machine.why(KindId(0)).unwrap().reason,
        "the code is λa.a, which does not match t u"
    );
    assert!(machine.why(KindId(1)).is_none());
    let (machine, _) = run(CEK, "p", 9);
    assert_eq!(machine.end(), Some(End::Stuck));
    assert_eq!(
        machine.why(KindId(1)).unwrap().reason,
        "e(x) = (v,e') does not hold, with x = p, e = ε"
    );
}

#[test]
fn memory_follows_the_state_and_nothing_recurses() {
    assert!(run(CEK, OMEGA, 300_000).0.footprint().held < 1 << 20);
    let (deep, _) = run(RKNL, "40000", usize::MAX);
    assert_eq!(deep.answer(usize::MAX).unwrap().size(), 80_003);
    let (long, _) = run(KRIVINE, &format!("p{}", " q".repeat(40_000)), usize::MAX);
    assert_eq!(
        (long.metric(Metric::Size), long.answer(usize::MAX).unwrap().size()),
        (40_000, 80_001)
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_map_behaves_as_one(keys in prop::collection::vec(prop_oneof![0..40i64, any::<i64>(), (0..4i64).prop_map(|n| n << 32 | n)], 0..60)) {
        let mut heap = Heap::new(heap::layout::Layouts::new(&Default::default()).into());
        let (mut map, mut model) = (heap.add(Cell::new(Tag::EMPTY_MAP, 0, [0; 3])), std::collections::BTreeMap::new());
        let int = |heap: &mut Heap, n: i64| -> Val { heap.int(n) };
        for (index, &key) in keys.iter().enumerate() {
            let (a, v) = (int(&mut heap, key), int(&mut heap, index as i64));
            map = heap.update(map, a, v, &mut 0);
            model.insert(key, index as i64);
        }
        prop_assert_eq!((heap.get(map).entries(), heap.entries(map).count()), (Some(model.len() as u32), model.len()));
        prop_assert!(heap.entries(map).zip(0..).all(|(entry, number)| heap.nth(map, number) == Some(entry)));
        for key in keys.iter().copied().chain(0..50) {
            let a = int(&mut heap, key);
            prop_assert_eq!(heap.lookup(map, a, &mut 0).and_then(|v| heap.get(v).as_int()), model.get(&key).copied());
        }
    }

    #[test]
    fn a_damaged_file_is_refused_at_a_place_or_runs(
        text in prop::sample::select(&[KRIVINE, CEK, RKNL][..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, prop::sample::select(&[
            "", "", "t", "x", "e", "_", "ε", "∅", "(", ")", "[", "]", "{", "}", "←", "→", "|", ",", "::", ":", "*", "λ", ".", "\"", "--", "\n", " ", "=", "≠",
            " if ", " fresh", "+1", "99999999999999999999", "copy(t)", "read", "{x←t}", "[x←t]", " ∈ fv(t)", "é", "\u{202e}", "▼",
        ][..])), 1..3),
    ) {
        let mut chars: Vec<char> = text.chars().collect();
        for (at, len, new) in edits {
            let at = at.index(chars.len());
            chars.splice(at..(at + len).min(chars.len()), new.chars());
        }
        match MachineFile::read("f", &chars.into_iter().collect::<String>()) {
            Err(error) => prop_assert!(error.to_string().ends_with('^')),
            Ok(file) => {
                let mut machine = file.load(&input(r"(\x.x x) (\y.y)"), Options { room: Some(1 << 20), ..Options::default() });
                for _ in 0..12 {
                    machine.step();
                    machine.explain();
                    machine.read_back(crate::syntax::build::Extent::Sketch(50), true);
                    file.spec.all_kinds().for_each(|(kind, _)| drop(machine.why(kind)));
                    prop_assert!(file.spec.all_panes().all(|(pane, _)| !machine.text(pane, Detail::BRIEF).is_empty()));
                }
            }
        }
    }
}
