//! Declared terms as they are printed, folded and drawn.

use super::*;
use crate::syntax::build::{Part, Var};
use crate::text::Role;

/// Mini-ML, and a constructor of each other kind.
fn signature() -> Signature {
    let of = |word, binders: &[u8]| {
        let parameters = binders.iter().map(|&binders| Parameter::Term { binders });
        Symbol::of(word, &parameters.collect::<Vec<_>>())
    };
    let others = [of("unit", &[]), of("callcc", &[0]), of("mu", &[1]), of("quad", &[2, 0, 1, 0])];
    let constructors = Native::ALL.map(Native::symbol).into_iter().chain(others).collect();
    Signature { has_integers: true, has_substitutions: true, constructors }
}

fn program(text: &str) -> Program {
    Program::read_on("f", text, Reading::default(), MAX_NODES, &signature())
        .unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn input(text: &str) -> Input {
    program(text).input(0)
}

/// The term that `choices` spell out. Its binders share few names, some of them constructors'.
fn random_term(choices: &[usize]) -> Term {
    #[derive(Clone, Copy)]
    enum At {
        Term,
        /// The arguments for these parameters.
        Arguments(&'static [Parameter]),
        Binders(u8),
    }
    let names = ["p", "x", "y", "m", "n", "mu", "unit", "true", "fix", "add", "nil"].map(Name::new);
    let (symbols, mut choices) = (signature().constructors, choices.iter().copied());
    // Each binder, with the one around it.
    let mut scopes: Vec<(Var, usize)> = vec![(VarId(0).into(), 0)];
    let term = build::whole(&names, (At::Term, 0), |(mut at, scope)| {
        let mut choose = |n: usize| choices.next().map_or(0, |choice| choice % n);
        let (kind, which) = (choose(16), choose(1 << 16));
        let id = VarId(1 + (which % (names.len() - 1)) as u32);
        let (x, inner) = (Var { id, fresh: scopes.len() as u64 }, scopes.len());
        scopes.push((x, scope));
        if let At::Arguments([Parameter::Term { binders }]) = at {
            at = At::Binders(*binders);
        }
        let t = (At::Term, scope);
        Part::from(match (at, kind) {
            (At::Arguments(all), _) => {
                Shape::Spine((At::Arguments(&all[..1]), scope), (At::Arguments(&all[1..]), scope))
            }
            (At::Binders(n @ 1..), _) => Shape::Binder(x, (At::Binders(n - 1), inner)),
            (_, 0..=2) => Shape::Var(scopes[(0..which % 3).fold(scope, |at, _| scopes[at].1)].0),
            (_, 3) => Shape::Integer([0, 1, 42, -3, i64::MIN, i64::MAX][which % 6].into()),
            (_, 4) => Shape::Abs(x, (At::Term, inner)),
            (_, 5) => Shape::App(t, t),
            (_, 6) => Shape::Sub((At::Term, inner), x, t),
            (_, 7) => Shape::Constant(Native::Nil.symbol()),
            (_, kind) => {
                let c =
                    if kind < 10 { Native::Cons.symbol() } else { symbols[which % symbols.len()] };
                match c.parameters() {
                    [] => Shape::Constant(c),
                    all => Shape::Constructor(c, (At::Arguments(all), scope)),
                }
            }
        })
    });
    term.tidied()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_declared_term_reads_back(choices in prop::collection::vec(0..1usize << 16, 2..60)) {
        let term = random_term(&choices);
        for term in [term.clone(), term.named_apart()] {
            let text = program("0").spell(&term);
            for text in [to_ascii(&text), text] {
                let again = input(&text);
                prop_assert_eq!(again.term(), &term, "{}", text);
            }
        }
    }

    #[test]
    fn the_tree_has_a_node_for_each_constructor(choices in prop::collection::vec(0..1usize << 16, 2..60)) {
        let term = random_term(&choices);
        let (branches, mut pending, mut nodes) = (term.branches(), vec![Term::ROOT], 0);
        while let Some(node) = pending.pop() {
            prop_assert!(term[node].is_term());
            pending.extend(&branches[node.index()].children);
            nodes += 1;
        }
        prop_assert_eq!(nodes, term.constructors());
    }
}

#[test]
fn natives_print_as_programs_and_others_as_declared() {
    for (text, printed) in [
        ("add 1 (mul 2 3)", "1 + 2 * 3"),
        ("mul (sub 1 (sub 2 3)) (-4)", "(1 - (2 - 3)) * (-4)"),
        ("if(lt 1 2, true, eq 1 2)", "if 1 < 2 then true else 1 == 2"),
        (r"\l.case l 0 (\x y.x)", "λl.match l with [] -> 0 | x :: y -> x"),
        ("cons 1 (cons 2 nil)", "[1, 2]"),
        ("cons 1 nil", "1 :: []"),
        ("cons (cons 1 nil) (cons nil nil)", "[[1], []]"),
        (r"\t.cons (cons 1 t) t", "λt.(1 :: t) :: t"),
        (r"callcc (\k.k (mu a.unit))", "callcc(λk.k mu(a.unit))"),
        (r"quad (\x y.y) 1 (\z.z) (-1)", "quad(x y.y, 1, z.z, -1)"),
        ("u = unit\n\\unit.unit u", "λunit₁.unit₁ unit"),
        ("let x = -1 in x", "x[x←(-1)]"),
    ] {
        assert_eq!(input(text).term().to_string(), printed);
    }
}

#[test]
fn a_program_is_shown_as_it_was_written() {
    let shown = |text: &str| {
        let input = input(text);
        let sketch = input.code.subterm(Term::ROOT, 200, true).to_string();
        assert_eq!(input.fold(input.term(), false).to_string(), sketch);
        sketch
    };
    for text in
        ["λa.λb.a <= b && a != b || a > b", "λa.(a && a) a a", "λa.(if a then a else a) a a a"]
    {
        assert_eq!(shown(text), text);
    }
    assert_eq!(shown("both = true && false\nboth 1 2"), "both 1 2");
    assert_eq!(shown("f n = f (n + 1)\nf 0"), "f 0");
    // With integers, `2` is no name for a Church numeral, and `1 + 2` none for a β-redex.
    assert_eq!(shown(r"succ (\f x.f (f x))"), "succ (λf.λx.f (f x))");
    assert!(input("I (+)").code.subterm(Term::ROOT, 9, true).heads.is_empty());
    // Here the word `fix` is the constructor's.
    assert_eq!(shown("fix x = x\nlet rec f n = f n in fix f"), "((λx.x) f)[f←fix(f.λn.f n)]");
}

#[test]
fn native_words_label_no_church_datum() {
    for (text, labels) in [(r"\f x.f (f x)", &[][..]), (r"\t f.t", &["K"]), ("n = 5\n5", &["n"])] {
        let program = program(text);
        let input = program.input(0);
        assert_eq!(program.labels(input.term()), labels);
        assert!(program.data(input.term(), Some(&input)).is_empty());
    }
}

#[test]
fn a_focus_and_its_binder_are_marked_inside_a_constructor() {
    let input = input(r"\l.match l with [] -> 0 | x :: y -> x + 1 < 2 && true");
    let marked = |focus: NodeId, role: Role| -> String {
        let text = input.code.around(Term::ROOT, focus, Role::Focus, 100, true).text();
        text.cells().iter().filter(|cell| cell.1 == role).map(|cell| cell.0).collect()
    };
    let term = input.term();
    let native = |own: Native| term.ids().find(|&node| term.native(node) == Some(own)).unwrap();
    assert_eq!(marked(native(Native::Add), Role::Focus), "x + 1");
    assert_eq!(marked(native(Native::If), Role::Focus), "x + 1 < 2 && true");
    assert_eq!(marked(native(Native::False), Role::Focus), "false");
    assert_eq!(marked(term.arguments(native(Native::Add))[0].body, Role::Binder), "x");
}

#[test]
fn a_sketch_elides_arguments_and_claims_no_end_of_a_list() {
    let sketch =
        |text: &str, budget| input(text).code.subterm(Term::ROOT, budget, true).to_string();
    assert_eq!(
        sketch(r"\l.match l l with [] -> 0 | x :: y -> x y", 2),
        "λl.match … with [] -> 0 | x :: y -> …"
    );
    assert_eq!(sketch("1 :: 2 :: 3 :: I []", 5), "1 :: 2 :: …");
}

/// `element :: element :: … :: []`
fn list(cells: usize, element: Shape<Var, (usize, u8)>) -> Term {
    build::whole(&[], (cells, 0), |at| {
        Part::from(match at {
            (0, 0) => Shape::Constant(Native::Nil.symbol()),
            (n, 0) => Shape::Constructor(Native::Cons.symbol(), (n, 1)),
            (n, 1) => Shape::Spine((n, 2), (n - 1, 0)),
            _ => element,
        })
    })
}

#[test]
fn in_ascii_a_hole_is_no_empty_list() {
    let text = list(1, Shape::Hole(Hole::Square)).entry_text();
    assert_eq!([text.to_string(), text.ascii().to_string()], ["(□ :: [])", "([.] :: [])"]);
}

#[test]
fn a_long_list_needs_no_stack() {
    let cells = 1_000_000;
    let long = list(cells, Shape::Integer(7.into()));
    assert_eq!(long.to_string().len(), 3 * cells);
    assert!(long == long.clone().tidied() && long.is_value(Term::ROOT));
    assert_eq!(long.constructors(), 2 * cells + 1);
}
