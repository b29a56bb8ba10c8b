//! The heap's terms against a naive recursive model, in which bound variables are numbers.

use super::*;
use crate::machine::file::MachineFile;
use crate::machine::file::read_back::Place;
use crate::machine::file::rules::FileMachine;
use crate::machine::{End, Machine, Options, Panes};
use crate::syntax::{Hole, Input, Native, NodeId, Shape, Term, VarId};
use crate::testing::seeded;
use crate::text::Role;
use proptest::prelude::*;
use std::sync::LazyLock;

const FILE: &str = "syntax: int | t[x←t] | nil | if(t,t,t) | case(t, t, x y.t) | kont(_)
    | wide(x.t, t, x y z.t)
state: code
start: t → t
never: x x → x
final: t";
const WORDS: [&str; 5] = ["nil", "if", "case", "kont", "wide"];
/// The input's variables are v0 to v17, so that some have the same bit in a summary.
const NAMES: [u32; 4] = [0, 1, 16, 17];

#[derive(Clone, Debug)]
enum Model {
    Var(u32),
    Int(i64),
    Square,
    Node(&'static str, Vec<(Vec<u32>, Model)>),
}

fn names() -> impl Strategy<Value = u32> + Clone {
    proptest::sample::select(&NAMES[..])
}

fn models() -> impl Strategy<Value = Model> {
    let leaf = prop_oneof![
        8 => names().prop_map(Model::Var),
        1 => (-1..2i64).prop_map(Model::Int),
        1 => Just(Model::Square),
        1 => Just(Model::Node("nil", vec![])),
    ];
    leaf.prop_recursive(4, 24, 3, |inner| {
        let node = |word: &'static str, binders: &[usize]| {
            let argument = |&n: &usize| (proptest::collection::vec(names(), n), inner.clone());
            binders
                .iter()
                .map(argument)
                .collect::<Vec<_>>()
                .prop_map(move |all| Model::Node(word, all))
        };
        prop_oneof![
            3 => node("λ", &[1]),
            2 => node("@", &[0, 0]),
            2 => node("←", &[1, 0]),
            1 => node("if", &[0, 0, 0]),
            2 => node("case", &[0, 0, 2]),
            1 => node("kont", &[0]),
            1 => node("wide", &[1, 0, 3]),
        ]
    })
}

impl Model {
    /// With `substitutions` made one after the other, and `filler` in each hole.
    fn nameless(
        &self,
        bound: &[u32],
        substitutions: &[(u32, &Model)],
        filler: Option<&Model>,
    ) -> String {
        match self {
            Model::Var(x) => match bound.iter().rev().position(|y| y == x) {
                Some(index) => format!("#{index}"),
                None => match substitutions.iter().position(|(y, _)| y == x) {
                    Some(at) => substitutions[at].1.nameless(&[], &substitutions[at + 1..], None),
                    None => format!("v{x}"),
                },
            },
            Model::Int(n) => n.to_string(),
            Model::Square => filler.map_or("□".to_owned(), |t| t.nameless(bound, &[], None)),
            Model::Node("kont", held) => format!("kont({})", held[0].1.plain()),
            Model::Node(word, arguments) => {
                let arguments = arguments.iter().map(|(binders, t)| {
                    t.nameless(&[bound, binders].concat(), substitutions, filler)
                });
                format!("{word}({})", arguments.collect::<Vec<_>>().join(","))
            }
        }
    }

    fn plain(&self) -> String {
        self.nameless(&[], &[], None)
    }

    fn has_free(&self, x: u32) -> bool {
        self.nameless(&[], &[(x, &Model::Int(7))], None) != self.plain()
    }

    fn holes(&self) -> usize {
        self.nameless(&[], &[], Some(&Model::Int(777))).matches("777").count()
    }

    fn build(&self, heap: &mut Heap) -> Val {
        let (word, arguments) = match self {
            Model::Var(x) => return heap.variable(VarId(*x).into()),
            Model::Int(n) => return heap.int(*n),
            Model::Square => return Val::SQUARE,
            Model::Node(word, arguments) => (*word, arguments),
        };
        let mut parts = Vec::new();
        for (binders, t) in arguments {
            parts.extend(binders.iter().map(|&x| heap.variable(VarId(x).into())));
            parts.push(t.build(heap));
        }
        let tag = match word {
            "λ" => Tag::ABS,
            "@" => Tag::APP,
            "←" => {
                parts.swap(0, 1);
                Tag::SUB
            }
            _ => Tag::of_declared(WORDS.iter().position(|&own| own == word).unwrap()),
        };
        heap.build(tag, &parts, None).unwrap()
    }
}

/// A `Term` as `Model::nameless` writes it. Its variables go by their identities alone.
fn nameless(term: &Term, node: NodeId, bound: &[VarId]) -> String {
    let under = |binders: &[VarId], t: NodeId| nameless(term, t, &[bound, binders].concat());
    match term[node] {
        Shape::Var(x) => match bound.iter().rev().position(|&y| y == x) {
            Some(index) => format!("#{index}"),
            None => term.name(x).to_string(),
        },
        Shape::Abs(x, t) => format!("λ({})", under(&[x], t)),
        Shape::App(t, u) => format!("@({},{})", under(&[], t), under(&[], u)),
        Shape::Sub(t, x, u) => format!("←({},{})", under(&[x], t), under(&[], u)),
        Shape::Integer(n) => i64::from(n).to_string(),
        Shape::Hole(Hole::Square) => "□".to_owned(),
        Shape::Constant(symbol) => format!("{}()", symbol.word()),
        Shape::Constructor(symbol, _) => {
            let arguments =
                term.arguments(node).into_iter().map(|own| under(&own.binders, own.body));
            format!("{}({})", symbol.word(), arguments.collect::<Vec<_>>().join(","))
        }
        other => panic!("{other:?}"),
    }
}

fn load(file: &str, term: Term) -> FileMachine {
    let file = MachineFile::read("f.machine", file).unwrap_or_else(|error| panic!("{error}"));
    file.load(&Input::of(term), Options::default())
}

fn machine() -> FileMachine {
    static MACHINE: LazyLock<FileMachine> = LazyLock::new(|| {
        load(FILE, (0..18).map(|n| format!("v{n} ")).collect::<String>().parse().unwrap())
    });
    MACHINE.clone()
}

fn read(machine: &FileMachine, term: Val) -> String {
    nameless(&machine.whole(term, 1 << 20).unwrap(), Term::ROOT, &[])
}

fn rewrite(machine: &mut FileMachine, t: Val, substitution: Option<(u32, Val)>) -> (Val, u64) {
    let (executor, mut work) = (&mut machine.executor, 0);
    let substitution = substitution.map(|(x, u)| (VarId(x).into(), u));
    let done = executor.heap.rewrite(t, substitution, &mut executor.fresh, &mut work, u64::MAX);
    (done.unwrap(), work)
}

fn places(heap: &Heap, root: Val) -> Vec<Place> {
    let mut all = vec![Place { root, path: Vec::new(), at: root }];
    for next in 0.. {
        let Some(Place { path, at, .. }) = all.get(next).cloned() else { break };
        for (index, _) in heap.layouts().subterms(heap.get(at).tag()) {
            let path = [&path[..], &[(at, index)]].concat();
            all.push(Place { root, path, at: heap.part(heap.get(at), index) });
        }
    }
    all
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn substitution_avoids_capture(t in models(), (x, u) in (names(), models()), (y, s) in (names(), models())) {
        let mut machine = machine();
        let [own_t, own_u, own_s] = [&t, &u, &s].map(|model| model.build(&mut machine.executor.heap));
        let (once, _) = rewrite(&mut machine, own_t, Some((x, own_u)));
        prop_assert_eq!(read(&machine, once), t.nameless(&[], &[(x, &u)], None));
        prop_assert_eq!(once == own_t, !t.has_free(x));
        let (twice, _) = rewrite(&mut machine, once, Some((y, own_s)));
        prop_assert_eq!(read(&machine, twice), t.nameless(&[], &[(x, &u), (y, &s)], None));
    }

    #[test]
    fn free_variables_are_the_models(t in models()) {
        let mut heap = machine().executor.heap;
        let own = t.build(&mut heap);
        for x in NAMES {
            prop_assert_eq!(heap.is_free(VarId(x).into(), own, &mut 0), t.has_free(x));
            prop_assert_eq!(heap.free_occurrences(own).flatten().any(|y| y.name == x), t.has_free(x));
        }
    }

    #[test]
    fn a_copy_is_the_same_term_with_new_binders(t in models()) {
        let mut machine = machine();
        let own = t.build(&mut machine.executor.heap);
        let (copy, _) = rewrite(&mut machine, own, None);
        prop_assert_eq!(read(&machine, copy), t.plain());
        let (heap, mut seen) = (machine.heap(), FxHashSet::default());
        for cell in places(heap, copy).iter().map(|place| heap.get(place.at)) {
            for binder in heap.layouts().subterms(cell.tag()).flat_map(|(_, binders)| binders) {
                let x = heap.binder(heap.part(cell, binder));
                prop_assert!(x.subscript > 0 && seen.insert(x.subscript));
            }
        }
        let again = t.build(&mut machine.executor.heap);
        prop_assert!(machine.heap().equal(own, again, &mut 0));
        prop_assert_eq!(machine.heap().equal(own, copy, &mut 0), seen.is_empty());
    }

    #[test]
    fn filling_a_hole_captures(context in models(), t in models()) {
        let mut machine = machine();
        let [own, inner] = [&context, &t].map(|model| model.build(&mut machine.executor.heap));
        let filled = machine.executor.heap.fill(own, inner, &mut 0);
        let expected = match context.holes() {
            0 => Err("fills a term that has no □"),
            1 => Ok(context.nameless(&[], &[], Some(&t))),
            _ => Err("fills a term that has more than one □"),
        };
        prop_assert_eq!(filled.map(|term| read(&machine, term)), expected);
    }

    #[test]
    fn a_read_back_loads_as_the_same_term(t in models()) {
        let mut first = machine();
        let own = t.build(&mut first.executor.heap);
        let term = first.whole(own, 1 << 20).unwrap();
        let second = first.file.load(&Input::of(term.clone()), Options::default());
        let (heap, root) = (second.heap(), second.state()[0]);
        prop_assert_eq!(second.whole(root, 1 << 20).unwrap(), term);
        prop_assert_eq!(heap.get(root).size(), first.heap().get(own).size());
        for Place { at, .. } in places(heap, root) {
            let part = second.whole(at, 1 << 20).unwrap();
            let is_closed = part.bound().iter().all(|&is_bound| is_bound);
            // A variable in an argument `_` is no free variable, but leaves the cell in doubt.
            prop_assert!(heap.get(at).is_known_closed() == is_closed || t.plain().contains("kont"));
        }
    }

    #[test]
    fn a_sketch_marks_the_subterm_that_it_is_built_around(t in models(), budget in 1..40usize) {
        let mut machine = machine();
        let own = t.build(&mut machine.executor.heap);
        for place in places(machine.heap(), own) {
            let marked = |term: &Term| term.ids().find(|&node| term.role(node) == Some(Role::Focus));
            let all = machine.sketch_around(&place, Role::Focus, 100_000, false);
            let inner = machine.sketch(place.at, 100_000, false, false);
            prop_assert_eq!(nameless(&all, marked(&all).unwrap(), &[]), nameless(&inner, Term::ROOT, &[]));
            let whole = machine.sketch(own, 100_000, false, false);
            prop_assert_eq!(nameless(&all, Term::ROOT, &[]), nameless(&whole, Term::ROOT, &[]));
            prop_assert!(marked(&machine.sketch_around(&place, Role::Focus, budget + 6, false)).is_some());
        }
    }
}

#[test]
fn a_substitution_passes_by_a_closed_value_however_large() {
    // λv0. k v0 with the last such function for k, twenty thousand times. v0 has the bit of v16.
    let mut machine = machine();
    let (k, x) = (Model::Var(16), Model::Var(0));
    let body = Model::Node("@", vec![(vec![], k), (vec![], x)]);
    let function = Model::Node("λ", vec![(vec![0], body)]).build(&mut machine.executor.heap);
    let mut value = machine.executor.heap.int(0);
    for _ in 0..20_000 {
        let (next, work) = rewrite(&mut machine, function, Some((16, value)));
        assert!(work < 20);
        value = next;
    }
    assert!(rewrite(&mut machine, value, Some((16, value))).1 < 20);
    assert_eq!(machine.whole(value, 1 << 20).unwrap().size(), 60_001);
}

#[test]
fn a_deep_hole_is_filled() {
    let mut machine = machine();
    let heap = &mut machine.executor.heap;
    let (x, mut context, mut work) = (heap.variable(VarId(0).into()), Val::SQUARE, 0);
    for _ in 0..20_000 {
        context = heap.build(Tag::SUB, &[context, x, context], None).unwrap();
        context = heap.with_part(context, 2, x);
    }
    let filled = heap.fill(context, x, &mut work).unwrap();
    assert_eq!((work, heap.get(filled).holes(), heap.get(filled).size()), (20_000, 0, 40_001));
}

#[test]
fn only_an_argument_of_any_value_holds_what_is_no_term() {
    let mut machine = machine();
    let heap = &mut machine.executor.heap;
    let (one, nil) = (heap.int(1), Val::default());
    assert_eq!(heap.build(Tag::of_declared(1), &[one, nil, one], None), Err(NO_TERM));
    assert_eq!(heap.build(Tag::SUB, &[one, one, one], None), Err(NO_VARIABLE));
    // Two long lists that differ only in the middle.
    let [a, b, again] = [1, 2, 1].map(|middle| {
        let list = (0..101).fold(nil, |rest, n| {
            let entry = heap.int(if n == 50 { middle } else { 0 });
            heap.add(Cell::new(Tag::CONS, 0, [entry.0, rest.0, n + 1]))
        });
        heap.build(Tag::of_declared(3), &[list], None).unwrap()
    });
    assert_eq!(machine.sketch(a, 100, true, false).to_string(), "kont(0::0::0::…)");
    let [a, b, again] = [a, b, again].map(|term| machine.whole(term, 1000).unwrap());
    assert!(a != b && a == again);
}

#[test]
fn a_term_of_another_machine_is_refused() {
    let mut first = machine();
    let nil = Model::Node("nil", vec![]).build(&mut first.executor.heap);
    let term = first.whole(nil, 10).unwrap();
    assert_eq!(term[Term::ROOT], Shape::Constant(Native::Nil.symbol()));
    let second =
        load("state: code | stack\nstart: t → t | ε\npush: t u | π → t | u::π\nfinal: t | ε", term);
    assert_eq!(second.end(), Some(End::Fault));
    assert_eq!(second.explain(), "The input has [], which is no term of this machine.");
}
