use crate::machine::calculus::{Redexes, Rewriter, Strategy};
use crate::machine::file::MachineFile;
use crate::machine::file::ops::Arithmetic;
use crate::machine::file::rules::FileMachine;
use crate::machine::why::nearest_rules;
use crate::machine::{Detail, End, Machine, Meaning, Options, PaneId, Panes};
use crate::syntax::build::Extent;
use crate::syntax::{Arguments, MAX_NODES, Program, Reading, Target};
use crate::testing::{ML, lambda, seeded};
use proptest::prelude::{any, prop_assert, prop_assert_eq, prop_oneof, proptest};

const LSC: &str = "syntax: t[x←t]
S ::= □ | S[x←t]
H ::= □ | H t | λx.H | H[x←t]
state: code
start: t → t
dB*: H⟨S⟨λx.t⟩ u⟩ → H⟨S⟨t[x←u]⟩⟩
ls*: H⟨H'⟨x⟩[x←u]⟩ → H⟨H'⟨copy(u)⟩[x←u]⟩
gc*: H⟨t[x←u]⟩ → H⟨t⟩ if x ∉ fv(t)
final: t";

const NEED: &str = "syntax: t[x←t]
v ::= λx.t
L ::= □ | L[x←t]
N ::= □ | N t | N[x←t] | N⟨x⟩[x←N]
state: code
start: t → t
dB*: N⟨L⟨λx.t⟩ u⟩ → N⟨L⟨t[x←u]⟩⟩
lsv*: N⟨N'⟨x⟩[x←L⟨v⟩]⟩ → N⟨L⟨N'⟨copy(v)⟩[x←v]⟩⟩
final: L⟨v⟩";

const BETA: &str = "C ::= □ | C t | t C | λx.C
state: code
start: t → t
beta*: C⟨(λx.t) u⟩ → C⟨t{x←u}⟩
final: t";

fn ml() -> String {
    format!(
        r#"syntax: {ML}
m, n ::= int
o ::= add | sub | mul | div | mod
v, w ::= λx.t | n | true | false | nil | cons(v,v)
E ::= □ | E t | v E | o(E,t) | o(v,E) | cons(E,t) | cons(v,E) | if(E,t,t) | case(E, t, x y.t)
state: code
start: t → t
beta*: E⟨(λx.t) v⟩ → E⟨t{{x←v}}⟩
    "In {{E}}, {{x}} becomes {{v}}."
delta*: E⟨o(m,n)⟩ → E⟨v⟩ if work(o(m,n)) = v
then*: E⟨if(true,t,u)⟩ → E⟨t⟩
unroll*: E⟨fix(x.t)⟩ → E⟨t{{x←fix(x.t)}}⟩
final: v
measure depth: E⟨o(m,n)⟩ → depth(E)
work(add(m,n)) = m + n
work(sub(m,n)) = m - n
work(mul(m,n)) = m * n
work(div(m,n)) = quotient(m,n)
work(mod(m,n)) = m % n
quotient(m,n) = m / n
depth(□) = 0
depth(o(E,t)) = depth(E) + 1
depth(o(v,E)) = depth(E) + 1"#
    )
}

pub(super) fn load(text: &str, term: &str) -> FileMachine {
    let file = MachineFile::read("f.machine", text).unwrap_or_else(|error| panic!("{error}"));
    let signature = &file.spec.signature;
    let program = Program::read_on("t", term, Reading::default(), MAX_NODES, signature).unwrap();
    let other = program.encoded(0, Target { arguments: Arguments::ByName, signature }).unwrap();
    file.load(&other.as_deref().unwrap_or(&program).input(0), Options::default())
}

fn ended(text: &str, term: &str) -> FileMachine {
    let mut machine = load(text, term);
    while machine.step().is_some() {}
    machine
}

fn shown(machine: &FileMachine, pane: u8) -> String {
    machine.text(PaneId(pane), Detail { budget: 200, fold: false, ..Detail::BRIEF }).to_string()
}

/// What a machine whose one step computes `value` from the input t comes to.
fn computed(value: &str, more: &str, term: &str) -> String {
    let head = "syntax: int | pair(t,t) | both(t,t) | mu(x.t) | t[x←t]\nC ::= □ | C t | t C | λx.C";
    let rule = format!("state: code | out\nstart: t → t | todo\ngo: t | todo → t | {value}");
    let machine = ended(&format!("{head}\n{rule}\nfinal: _ | _\n{more}"), term);
    if machine.end() == Some(End::Fault) { machine.explain() } else { shown(&machine, 1) }
}

fn why(machine: &FileMachine, rule: &str) -> String {
    let (kind, _) = machine.file.spec.all_kinds().find(|own| own.1.name == rule).unwrap();
    machine.why(kind).unwrap().reason
}

fn lines(machine: &FileMachine) -> Vec<String> {
    let listed = machine.listed(9, false).into_iter().map(|redex| redex.line);
    [machine.marked(9, false)].into_iter().chain(listed).map(|line| line.to_string()).collect()
}

#[test]
fn patterns_and_values() {
    let pairs = "o ::= pair | both";
    for (value, more, term, expected) in [
        ("(o, o(u,s)) if t = o(s,u)", pairs, "both p q", "(both, both(q, p))"),
        ("o if t = o(o(_,_),_)\ngo: t | todo → t | no", pairs, "both (pair p q) q", "no"),
        ("mu(x.s s)[x←1] if t = mu(x.s)", "", "mu(a.a)", "mu(a.a a)[a←1]"),
        ("(C, s) if t = C⟨s⟩, s = x, x ∉ fv(t)", "", r"p (\a.q a)", "(p (λa.q □), a)"),
        ("G⟨x⟩ if t = λx.s, λx.s □ = G", "", r"\a.p", "λa.p a"),
        ("yes if t ≠ C⟨x x⟩", "", "p q (q p)", "yes"),
        ("yes if t ≠ C⟨x x⟩\ngo: t | todo → t | no", "", "p q (q q)", "no"),
        ("(C, C') if t = C⟨x⟩ C'⟨x⟩", "", "p q (r q p)", "(□ q, r q □)"),
        ("C if t = C⟨x⟩ C⟨y⟩", "", "p q (p r)", "p □"),
        ("last(t)", "last(C⟨x⟩) = x if C = t □\nlast(t) = none", "p q r", "r"),
        ("(a, b) if [1,2,3] = a ++ b", "", "p", "(ε, 1::2::3::ε)"),
        ("b ++ a if [1,5,2,5] = a ++ n::b, n > 3", "", "p", "2 :: 5 :: 1"),
        ("(a, b) if [1,2,3,2] = a ++ n::b ++ n::_", "", "p", "(1::ε, 3::ε)"),
        ("(a, ε) if [1,2,1,2] = a ++ a", "", "p", "(1::2::ε, ε)"),
        ("(n, ε) if [1,2,3] = [_,n] ++ _", "", "p", "(2, ε)"),
        ("(e[1↦bb], e[1↦bb](1)) if [[1←aa]] = e", "", "p", "([1←bb]::[1←aa]::ε, bb)"),
        ("(7 * 2, (0-7) / 2, (0-7) % 2, 7 % (0-2))", "", "p", "(14, -4, 1, -1)"),
        ("aa if 1 / 0 = _\ngo: t | todo → t | no", "", "p", "no"),
        ("aa if half(0) ≠ 1\ngo: t | todo → t | no", "half(n) = 1 % n", "p", "no"),
    ] {
        let said = computed(value, more, term);
        let plain = |text: &str| text.replace(" :: ", "::").trim_end_matches("::ε").to_owned();
        assert_eq!(plain(&said), plain(expected), "{value}");
    }
    for (value, expected) in [
        ("1 / 0", "`1 / 0` has no value, since it divides by 0, given 1 and 0."),
        ("4294967296 * 4294967296", "overflows"),
        ("t ++ ε", "joins what is no list"),
        ("t⟨t⟩", "has no □"),
        ("C⟨e⟩ if t = C⟨x⟩, ε = e", "no term"),
    ] {
        let said = computed(value, "", "p");
        assert!(said.starts_with("In `go`") && said.contains(expected), "{said}");
    }
}

#[test]
fn components_can_change_places() {
    let rule = "state: code | left | right\nstart: t → t | aa | bb\nturn: x | a | b → b | x | a";
    let machine = ended(rule, "p");
    assert_eq!([0, 1, 2].map(|pane| shown(&machine, pane)), ["bb", "p", "aa"]);
}

#[test]
fn why_names_the_part_that_fails() {
    for (term, rule, expected) in [
        (r"(\x.x) (f 2)", "beta", "in `(λx.x) (f 2)`, `f 2` is no v"),
        (r"\y.(\x.x) 1", "beta", "`(λx.x) 1` matches (λx.t) v, but its place is no E"),
        ("1 + 2", "beta", "no part of the code matches (λx.t) v"),
        ("1 2", "beta", "in `1 2`, `1` does not match (λx.t)"),
        ("if 1 then 2 else 3", "then", "in `if 1 then 2 else 3`, `1` does not match true"),
        ("1 + (true + 1)", "delta", "in `true + 1`, `true` is no m (m ::= int)"),
        (r"(\x.x) 1 + 2 / 1", "delta", "in `(λx.x) 1 + 2 / 1`, `(λx.x) 1` is no m (m ::= int)"),
    ] {
        let said = why(&load(&ml(), term), rule);
        assert!(said.starts_with(expected), "{said}");
    }
    let said = why(&load(LSC, "(p q)[x<-r]"), "ls");
    assert_eq!(said, "in `(p q)[x←r]`, `p q` does not match H'⟨x⟩ with x = x");
    let joins = "v ::= λx.t\nstate: code | store\nstart: t → x | [[y←y], [x←y]] if t = x y\n";
    let machine = load(
        &format!("{joins}get: x | a ++ [x←v]::b → v | a\nnew: x | a ++ [_←x]::b → x | a"),
        "p q",
    );
    assert_eq!(
        why(&machine, "get"),
        "the store is [q←q]::[p←q]::ε, in which `q` is no v (v ::= λx.t)"
    );
    assert!(why(&machine, "new").ends_with("does not match a ++ [_←x]::b with x = p"));
}

#[test]
fn a_stuck_term_says_where_and_why() {
    for (term, part, reason) in [
        (r"(\x.x) (1 + true)", "1 + true", "`true` is no n (n ::= int)"),
        (
            "2 + 1 / 0",
            "1 / 0",
            "work(o(m,n)) = v does not hold, since a division by 0 has no value",
        ),
    ] {
        let machine = ended(&ml(), term);
        assert!(machine.explain().starts_with(&format!("The term is stuck at `{part}`")));
        let nearest = nearest_rules(&machine.file.spec, &machine);
        assert_eq!(nearest, [format!("delta does not fire: in `{part}`, {reason}.")]);
    }
    let frames = "syntax: int | true | add(t,t)\nn ::= int\nstate: code | stack
start: t → u | add(s,□)::ε if t = add(s,u)\nthen: true | test::K → true | K\nsum: n | add(n',□)::K → n | K";
    let machine = ended(frames, "1 + true");
    assert_eq!(
        nearest_rules(&machine.file.spec, &machine),
        ["sum does not fire: the code is true, which is no n (n ::= int)."]
    );
    assert!(ended(&ml(), "4294967296 * 4294967296").has_overflowed());
    assert_eq!(load(&ml(), r"1 + (\x.x) 2").explain(), "In 1 + □, x becomes 2.");
}

#[test]
fn a_measure_has_a_value_where_its_entry_fits() {
    assert_eq!(load(&ml(), "1 + (2 * 3 - 4)").measure(0).value, Ok(Some(2)));
    assert_eq!(load(&ml(), "1").measure(0).value, Ok(None));
}

#[test]
fn another_redex_can_be_chosen() {
    let mut machine = load(BETA, r"(\x.x x) ((\y.y) p) ((\z.z) q)");
    assert_eq!(
        lines(&machine),
        [
            "{1}(λx.x x) ({2}(λy.y) p) ({3}(λz.z) q)",
            "beta  (λx.x x) ((λy.y) p)  (the first)",
            "beta  (λy.y) p",
            "beta  (λz.z) q"
        ]
    );
    // The run of the first redexes has four steps, which must not be taken for the end of another.
    let mut first = machine.clone();
    assert_eq!(std::iter::from_fn(|| first.step()).count(), 4);
    machine.choose(Some(9));
    assert_eq!(
        machine.explain().split(", with").next(),
        Some("`beta` applies to `(λx.x x) ((λy.y) p)`")
    );
    machine.choose(Some(1));
    assert!(machine.explain().ends_with("chosen with `reduce`."));
    machine.step();
    assert_eq!(shown(&machine, 0), "(λx.x x) p ((λz.z) q)");
    assert_eq!(std::iter::from_fn(|| machine.step()).count(), 2);
    assert_eq!(machine.end(), Some(End::Final));

    let picks = "state: code | list\nstart: t → t | [1,2]\ndrop: t | _ ++ n::b → t | b";
    assert_eq!(
        lines(&load(picks, "p")),
        ["p", "drop  with n = 1, b = 2::ε  (the first)", "drop  with n = 2, b = ε"]
    );
}

#[test]
fn a_step_takes_the_depth_of_its_redex_and_not_the_size_of_the_term() {
    let work = |text: &str, term: &str| {
        let mut machine = load(text, term);
        assert!((0..5).all(|_| machine.step().is_some()));
        let before = machine.executor.work;
        assert!((0..40).all(|_| machine.step().is_some()));
        machine.executor.work - before
    };
    let beside = |n: usize| format!(r"({}[]) :: (\x.x x) (\x.x x) :: fix(f.f)", "1 :: ".repeat(n));
    assert_eq!(work(&ml(), &beside(500)), work(&ml(), &beside(5)));
    let after = |n: usize| format!("({}[]) :: fix(f.f)", "1 :: ".repeat(n));
    assert_eq!(work(&ml(), &after(500)), work(&ml(), &after(5)));
    let redexes = |n: usize| format!(r"(\x.x x) (\x.x x) (p{})", r" ((\y.y) q)".repeat(n));
    assert_eq!(work(BETA, &redexes(500)), work(BETA, &redexes(5)));
    // `N⟨x⟩[x←N]` asks at each substitution what is needed under it.
    let under = |n: usize| format!(r"((\x.x x) (\x.x x)){}", "[y<-p]".repeat(n));
    assert!(work(NEED, &under(400)) < 5 * work(NEED, &under(100)));
}

#[test]
fn a_deep_context_and_a_deep_value_need_no_recursion() {
    let rules = "syntax: int | suc(t)\nn ::= int\nv ::= 0 | suc(v)\nE ::= □ | suc(E)\nstate: code
start: t → wrap(t, 100000)\nzero: E⟨x⟩ → E⟨0⟩\nfinal: v
wrap(t, 0) = t\nwrap(t, n) = wrap(suc(t), n-1)";
    let mut machine = load(rules, "p");
    assert_eq!(machine.coming_redex().unwrap().path.len(), 100_000);
    assert!(machine.step().is_some());
    assert_eq!(machine.end(), Some(End::Final));
}

#[test]
fn a_pattern_with_too_many_splits_is_stopped() {
    let term = format!("p{}", " q".repeat(60));
    for (grammar, rule) in [
        ("E ::= □ | E t | E u", "E⟨t⟩ → t if t = λx.u"),
        ("E ::= □ | E t", "t → t if list(t) = a ++ b ++ c ++ d ++ e ++ f ++ g ++ h, h = [none]"),
    ] {
        let text = format!(
            "{grammar}\nstate: code\nstart: t → t\nmany: {rule}\nlist(t u) = u::list(t)\nlist(t) = ε"
        );
        let mut machine = load(&text, &term);
        let program = &machine.file.clone().program;
        let fault = machine.executor.run(program, program.step, 20_000).err().unwrap();
        let said = machine.describe(&fault);
        assert!(
            said.starts_with("In `many`") && said.contains("splits in too many ways"),
            "{said}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_substitution_calculus_takes_the_steps_of_linear_head(term in lambda(true)) {
        let (mut own, input) = (load(LSC, &term), Program::read("t", &term, Reading::default(), MAX_NODES).unwrap().input(0));
        let (mut other, spec) = (Rewriter::load(Strategy::LinearHead, &input), Strategy::LinearHead.spec());
        for _ in 0..40 {
            let (a, b) = (own.step(), other.step());
            prop_assert_eq!(a.map(|kind| &own.file.spec.kind(kind).name), b.map(|kind| &spec.kind(kind).name));
            let whole = Extent::Whole(100_000);
            prop_assert!(own.read_back(whole, false) == other.read_back(whole, false));
            if a.is_none() {
                break;
            }
        }
    }

    #[test]
    fn a_quotient_is_rounded_down(
        a in prop_oneof![-9..9i64, any::<i64>(), i64::MIN..i64::MIN + 2],
        b in prop_oneof![-3..3i64, any::<i64>()],
    ) {
        let (quotient, remainder) = (Arithmetic::Divide.of(a, b), Arithmetic::Remainder.of(a, b));
        let (a, b) = (i128::from(a), i128::from(b));
        let exact = (b != 0).then(|| (a * b.signum()).div_euclid(b.abs()));
        prop_assert_eq!(quotient.ok(), exact.map(i64::try_from).transpose().ok());
        prop_assert_eq!(remainder, Ok(exact.map(|exact| (a - exact * b) as i64)));
    }
}

#[test]
fn clones_agree_on_where_a_run_of_costly_steps_ends() {
    let text = "state: code | left\nstart: t → t | 2\nfinal: t | 0\n\
        go: t | n → t | n - 1 if n > 0, leaves(12) > 0\n\
        leaves(0) = 1\nleaves(n) = leaves(n - 1) + leaves(n - 1)";
    let first = load(text, "x");
    let mut ahead = first.clone();
    assert!(ahead.step().is_some() && ahead.end().is_none() && ahead.step().is_some());
    assert_eq!((first.end(), ahead.end(), first.end()), (None, Some(End::Final), None));
}
