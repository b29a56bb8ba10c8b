use super::candidate::{Candidate, Node};
use super::dice::Dice;
use super::grow::Pool;
use super::shrink::simpler;
use super::terms::{MAX_SIZE, Terms};
use super::typed::Typed;
use crate::calculus::answers::ANSWER_FORMS;
use crate::engine::Registry;
use crate::machine::{End, KindId, Options};
use crate::syntax::{Input, Lang, Native, Parameter, Program, Signature, Symbol, Term};
use std::collections::HashSet;

fn ml() -> Signature {
    let constructors = Native::ALL.map(Native::symbol).to_vec();
    Signature { has_integers: true, has_substitutions: false, constructors }
}

fn unusual() -> Signature {
    let under = |binders| Parameter::Term { binders };
    let constructors = vec![
        Symbol::of("mu", &[under(1)]),
        Symbol::of("x", &[]),
        Symbol::of("split", &[under(2), under(0), under(1)]),
        Symbol::of("kont", &[Parameter::Any]),
    ];
    Signature { has_integers: false, has_substitutions: true, constructors }
}

fn read(text: &str, signature: &Signature) -> Term {
    let program = Program::read_on("t", text, Default::default(), 1000, signature);
    program.unwrap_or_else(|error| panic!("{error}")).input(0).term().clone()
}

fn is_well_scoped(terms: &Terms, term: &Candidate) -> bool {
    let places = term.places();
    places[0].end == term.size()
        && places.iter().all(|place| match term.0[place.start] {
            Node::Var(x) => x <= place.depth && (x > 0 || terms.is_open),
            _ => true,
        })
}

#[test]
fn every_term_of_a_size_comes_once() {
    let counts = |terms: Terms, most: u32| Vec::from_iter((1..=most).map(|size| terms.count(size)));
    let closed = Terms::new(Signature::default(), false);
    assert_eq!(counts(closed, 10), [0, 1, 2, 4, 13, 42, 139, 506, 1915, 7558]);
    // Six constants; λ or fix over seven leaves; and two of those over eight, or nine of two arguments.
    assert_eq!(counts(Terms::new(ml(), false), 3), [6, 2 * 7, 4 * 8 + 9 * 6 * 6]);
    for (signature, size) in [(Signature::default(), 8), (ml(), 4), (unusual(), 4)] {
        for terms in [false, true].map(|is_open| Terms::new(signature.clone(), is_open)) {
            let all: HashSet<_> =
                (0..terms.count(size)).map(|rank| terms.nth(size, rank)).collect();
            assert_eq!(all.len() as u64, terms.count(size));
            assert!(all.iter().all(|term| terms.build(term).constructors() == size as usize));
            assert!(all.iter().all(|term| is_well_scoped(&terms, term)));
        }
    }
}

#[test]
fn the_default_size_follows_the_signature() {
    let size = |signature: Signature, is_open: bool| Terms::new(signature, is_open).default_size();
    assert_eq!([false, true].map(|is_open| size(Signature::default(), is_open)), [10, 10]);
    assert_eq!(size(ml(), false), 4);
    let terms = Terms::new(ml(), true);
    assert_eq!(terms.nth(MAX_SIZE, u64::MAX - 1).size(), MAX_SIZE as usize);
}

#[test]
fn random_grown_and_shrunk_terms_stay_closed_and_read_back_as_printed() {
    for signature in [Signature::default(), ml(), unusual()] {
        let (terms, mut pool) = (Terms::new(signature.clone(), false), Pool::default());
        for (above, seed) in (0..90).map(|seed| ([1, 10, 20][seed as usize % 3], seed)) {
            let term = match Typed::new(&signature) {
                _ if seed >= 20 => pool.grown(&terms, above, &mut Dice(seed)),
                Some(typed) => typed.random(above, &mut Dice(seed)),
                None => terms.random(above, &mut Dice(seed)),
            };
            let near = simpler(&terms, &term);
            assert!(term.size() > above && near.iter().all(|own| is_well_scoped(&terms, own)));
            for near in near.iter().take(2).chain([&term]) {
                let built = terms.build(near);
                assert!(read(&built.to_string(), &signature) == built, "{built}");
            }
            pool.offer(term, pool.new_in(&[KindId(seed as u8)]));
        }
    }
}

#[test]
fn a_typed_term_is_stuck_only_if_it_divides() {
    let ml = Registry::default().find(Some("ml"), Lang::Lambda).unwrap();
    let mut signature = ml.spec.signature.clone();
    signature.constructors.retain(|own| !matches!(own.native(), Some(Native::Div | Native::Mod)));
    let (terms, typed) = (Terms::new(signature.clone(), false), Typed::new(&signature).unwrap());
    let mut fired = HashSet::new();
    for seed in 0..200 {
        let term = terms.build(&typed.random(4, &mut Dice(seed)));
        let mut run = ml.start(&Input::of(term.clone()), Options::default());
        fired.extend(std::iter::from_fn(|| run.step_once()).take(30).map(|kind| kind.0));
        assert_ne!(run.machine().end(), Some(End::Stuck), "{term}");
    }
    assert_eq!(fired.len(), ml.spec.kinds.len());
}

#[test]
fn the_forms_of_answers_know_the_native_constructors() {
    for (text, forms) in [
        ("1 :: []", "normal head weak-head value"),
        ("(1 + 1) :: []", "head weak-head"),
        ("λx.1 + 1", "weak-head value"),
        ("p + 1 / 0", "normal head weak-head"),
        ("p + (1 + 1)", ""),
        ("if p then 1 + 1 else 0", "head weak-head"),
        ("if true then 1 else 0", ""),
        ("fix(f.λx.f)", ""),
    ] {
        let fitting =
            ANSWER_FORMS.iter().filter(|form| !form.is_partial && (form.fits)(&read(text, &ml())));
        assert_eq!(Vec::from_iter(fitting.map(|form| form.in_a_file)).join(" "), forms, "{text}");
    }
}
