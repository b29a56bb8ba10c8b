//! A variable is its binder in the source, on every machine.

use super::names::lines;
use super::*;
use crate::machine::file::MachineFile;
use crate::machine::{Content, Machine, Options, Values, Wanted};
use crate::syntax::build::Extent;
use crate::syntax::translate::from_esc;
use crate::syntax::{Code, Node, NodeId, Shape, Term, VarId, sharing};
use crate::testing::{go, lambda, machines, seeded};
use proptest::prelude::*;

const WRONG_FACTORIAL: &str = include_str!("../../../samples/wrong-factorial.lam");

fn print(debugger: &mut Debugger, name: &str) -> String {
    match debugger.execute(&format!("print {name}")) {
        Ok(Reply::Print(lines)) => lines[0].to_string(),
        Ok(_) => panic!("`print` prints"),
        Err(error) => error.to_string(),
    }
}

/// What a line of `print` comes to.
fn value(line: &str) -> &str {
    line.rsplit(['=', '⇝']).next().unwrap().trim()
}

fn calls(text: &str, machine: &str, name: &str) -> Vec<String> {
    let all = lines(&mut debugger(text, machine), &format!("calls {name}"));
    all.iter()
        .filter_map(|line| Some(line.split_once("  ")?.1.split(" ⇝ ").next()?.trim().to_owned()))
        .collect()
}

#[test]
fn at_a_call_a_parameter_is_that_calls_argument() {
    for machine in ["usefulmam", "maxmam", "iam", "sesame", "kn", "rknl", "leftmost"] {
        let mut debugger = debugger(WRONG_FACTORIAL, machine);
        go(&mut debugger, "break call fact; continue");
        assert_eq!(value(&print(&mut debugger, "n")), "3", "{machine}");
        go(&mut debugger, "continue");
        assert_eq!(value(&print(&mut debugger, "n")), "0", "{machine}");
    }
}

#[test]
fn every_argument_of_a_call_is_known_on_every_machine() {
    // The translations and the shipped files have variables of these names, and v is not used.
    let text = r"gcd v n b = n b; (\a.a 2 3 4) (\k.(\c.gcd 6 c) k)";
    for machine in machines() {
        assert_eq!(calls(text, machine, "gcd").first().unwrap(), "gcd 6 2 3", "{machine}");
        let mut debugger = debugger(text, machine);
        go(&mut debugger, "break call gcd; continue");
        let values = ["v", "n", "b"].map(|name| value(&print(&mut debugger, name)).to_owned());
        assert_eq!(values, ["6", "2", "3"], "{machine}");
    }
}

#[test]
fn an_unused_parameter_is_that_of_the_copy_that_is_called() {
    let text = r"second a b = b; (\f.f 3 (f 5 (f 7 p))) second";
    assert_eq!(calls(text, "mam", "second"), ["second 3 p", "second 5 p", "second 7 p"]);
}

#[test]
fn a_machines_own_variables_do_not_hide_the_sources() {
    for (machine, name) in [
        ("spom", "v"),
        ("npom", "v"),
        ("right", "v"),
        ("good", "n"),
        ("sesame", "n"),
        ("bam", "m"),
        ("lazy", "a"),
        ("rknl", "b"),
    ] {
        let mut debugger = debugger(&format!(r"(\{name}. (\c. (\d.d) {name}) 5) 3"), machine);
        let mut seen = Vec::new();
        for step in 0..=go(&mut debugger, "goto end") {
            go(&mut debugger, &format!("goto {step}"));
            let line = print(&mut debugger, name);
            seen.extend(line.contains('=').then(|| value(&line).to_owned()));
        }
        seen.dedup();
        assert_eq!(seen, ["3"], "{machine}");
    }
    let mut sliced = debugger(r"(\v. (\a. p v) 5) 3", "spom");
    go(&mut sliced, "goto 4");
    assert_eq!(print(&mut sliced, "v"), "v = 3");
    let mut strong = debugger("g a b = p a b; g 3 7", "rknl");
    go(&mut strong, "goto 4");
    assert_eq!(lines(&mut strong, "print a b"), ["a = 3", "b = 7"]);
    let mut lazy = debugger("g a b = p a b; g 3 7", "lazy");
    go(&mut lazy, "goto 4");
    assert_eq!(lines(&mut lazy, "print a b"), ["a = 3", "b = 7"]);
}

#[test]
fn the_variable_in_focus_wins_over_the_newest_entry() {
    for machine in ["mam", "kam", "lazy", "bam"] {
        let mut debugger = debugger(r"(\f.f 3 (\c.f 5 (\d.c))) (\x.\k.k (p x))", machine);
        go(&mut debugger, "break at 1:36-1:38; continue");
        assert_eq!(value(&print(&mut debugger, "x")), "3", "{machine}");
    }
}

#[test]
fn a_variable_that_is_not_in_scope_is_marked() {
    let mut debugger = debugger(r"(\f.f (\x.x)) (\k.k 3 p)", "usefulmam");
    go(&mut debugger, "goto end");
    assert!(print(&mut debugger, "f").starts_with("out of scope: the newest f = "));
    // A prime makes another name, and a renamed variable keeps its own.
    let mut primed = self::debugger(r"(\x.(\x'.(\y.y q) p) 5) 3", "usefulmam");
    go(&mut primed, "goto 6");
    assert_eq!(lines(&mut primed, "print x x' y"), ["x = 3", "x' = 5", "y = p"]);
}

#[test]
fn a_place_names_a_variable_that_another_hides() {
    let mut debugger = debugger(r"(\x.(\x.p x) (q x)) 3", "kam");
    go(&mut debugger, "goto 4");
    assert_eq!(lines(&mut debugger, "print x 1:17"), ["x₁ = q 3", "x = 3"]);
    assert_eq!(print(&mut debugger, "1:9"), "`p` is free");
    assert_eq!(print(&mut debugger, "1:21"), "the `f` at 1:21 is not bound here");
}

#[test]
fn two_variables_of_one_spelling_stay_two() {
    // Of two binders, and then of two copies of one.
    for text in
        [r"g a = p a; \x.(\h.\x. g (h x)) x", r"g a = p a; (\f.f (\y.f (\z.g (y z)))) (\k.\x.k x)"]
    {
        for machine in [
            "usefulmam",
            "maxmam",
            "iam",
            "sesame",
            "kn",
            "rknl",
            "leftmost",
            "linear-head",
            "good",
        ] {
            let call = calls(text, machine, "g").remove(0);
            let inside = call.strip_prefix("g (").unwrap().strip_suffix(')').unwrap();
            let (first, second) = inside.split_once(' ').unwrap();
            assert!(
                first != second && first.starts_with('x') && second.starts_with('x'),
                "{machine}: {call}"
            );
        }
    }
    let mut debugger = debugger(r"g a = p a; \x.(\h.\x. g (I h x)) x", "usefulmam");
    go(&mut debugger, "break call g; continue");
    assert_eq!(value(&print(&mut debugger, "a")), "x x₁");
}

/// A machine file at `step` of `gcd 6 4`, with its variable a and the arguments of its call.
fn asked(text: &str, step: usize) -> Vec<String> {
    let file = MachineFile::read("f.machine", text).unwrap_or_else(|error| panic!("{error}"));
    let debugger = debugger("gcd a b = a; gcd 6 4", "kam");
    let mut machine = file.load(debugger.input(), Options::default());
    (0..step).for_each(|_| assert!(machine.step().is_some()));
    let variable = machine.variable(Wanted::InScope(&|_| true)).unwrap().content;
    let said = |content: Content| match content {
        Content::Term(value) => debugger.folded(value.unfolded().unwrap(), true).to_string(),
        Content::Stored(entry) => format!("stored {entry}"),
        Content::Nothing => "nothing".to_owned(),
        Content::Unknown => "…".to_owned(),
        Content::Fault(fault) => fault,
    };
    [variable].into_iter().chain(machine.arguments(2)).map(said).collect()
}

#[test]
fn a_file_says_what_its_variables_stand_for_or_shows_them_as_stored() {
    // Its rules and its function have the entries' words as their names.
    let counting = "state: code | env | stack\nstart: t → t | ε | ε\n\
        argument: t u | e | π → t | e | u::π\n\
        variable*: λx.t | e | u::π → t | [x←variable(u)]::e | π\n\
        variable(u) = 42\n";
    assert_eq!(asked(counting, 3), ["stored 42", "stored 42", "…"]);
    let told = format!("{counting}variable x: t | e | π → e(x)\nargument 1: t | e | u::π → u");
    assert_eq!(asked(&told, 3), ["stored 42", "stored 42", "4"]);
    let faulty = format!("{counting}variable x: t | e | π → x e(x)");
    assert!(asked(&faulty, 3)[0].starts_with("In `variable x`, on line 6 of f.machine"));
    for (entry, error) in [
        ("variable t: u | e | π → u", "expected x, y or z"),
        ("argument 0: u | e | π → u", "expected a number from 1"),
        ("argument n: u | e → u", "the state has 3"),
        ("variable x:", "expected a value"),
    ] {
        let refusal = MachineFile::read("f", &format!("{counting}{entry}")).err().unwrap();
        assert!(refusal.to_string().contains(error), "{refusal}");
    }
}

/// The subterm at `root`, with its variables numbered as they come, and the places of p and q.
fn outline(term: &Term, root: NodeId) -> Vec<(Node, bool, bool)> {
    let (mut pending, mut seen, mut nodes) = (vec![root], Vec::new(), Vec::new());
    while let Some(node) = pending.pop() {
        let mut number = |x: VarId, _| {
            seen.extend((!seen.contains(&x)).then_some(x));
            VarId(seen.iter().position(|&y| y == x).unwrap() as u32)
        };
        let shape = term[node].map_vars(&mut number).map(|_, _| Term::ROOT);
        nodes.push((shape, is_free(term, node, "p"), is_free(term, node, "q")));
        pending.extend(term[node].children().rev());
    }
    nodes
}

fn is_free(term: &Term, node: NodeId, name: &str) -> bool {
    term[node].occurrence().is_some_and(|x| &**term.name(x).text() == name)
}

/// The u of a probe `(λw.tag w) u`, or of `tag u`, which it becomes.
fn probed(term: &Term, node: NodeId, tag: &str) -> Option<NodeId> {
    let Shape::App(function, u) = term[node] else { return None };
    let is_probe = match term[function] {
        Shape::Abs(w, body) => {
            matches!(term[body], Shape::App(t, u) if is_free(term, t, tag) && term[u] == Shape::Var(w))
        }
        _ => is_free(term, function, tag),
    };
    is_probe.then_some(u)
}

/// The state as a λ-term. The λ-IAM rewrites nothing, so its term is the head normal form.
fn read_back(debugger: &mut Debugger) -> Option<Term> {
    let whole = match debugger.machine().outcome() {
        // It reads a substitution as sharing, where `head` would make a redex of it.
        Some(_) => {
            let source = sharing::unfold(debugger.input().term(), 1500)?.tidied();
            run(&source.to_string(), "head", 60).0.machine().answer(300)?
        }
        None => debugger.machine().read_back(Extent::Whole(1500), false)?,
    };
    sharing::unfold(&from_esc(&whole), 1500)
}

/// Compares `print` with the read-back wherever the focus is on a probe, and counts the times.
fn compare_probes(text: &str, machine: &str) -> usize {
    let mut debugger = debugger(text, machine);
    go(&mut debugger, "unfold");
    let source: Arc<Code> = debugger.input().code.clone();
    let (is_calculus, mut compared, mut before) = (debugger.spec().is_calculus, 0, None);
    for step in 0..60 {
        if go(&mut debugger, &format!("goto {step}")) < step {
            break;
        }
        let probe_at = |node: Option<NodeId>| {
            ["p", "q"].into_iter().find_map(|tag| Some((tag, probed(&source.term, node?, tag)?)))
        };
        let here = probe_at(debugger.machine().focus());
        let spelled =
            |u: NodeId| source.term.name(source[u].occurrence().unwrap()).text().to_string();
        let mut questions: Vec<(&str, String, bool)> =
            Vec::from_iter(here.map(|(tag, u)| (tag, spelled(u), false)));
        // A calculus may substitute w away, and then has the one that its last step replaced.
        let was = std::mem::replace(&mut before, here).filter(|_| is_calculus);
        questions.extend(was.map(|(tag, _)| (tag, format!("{tag}w"), true)));
        for (tag, name, may_be_newest) in questions {
            let line = print(&mut debugger, &name);
            let said = match line.split_once(" = ") {
                _ if line.contains('…') || line.contains("too large") => continue,
                _ if line.contains("the newest") && !may_be_newest => {
                    assert!(is_calculus, "{machine} at {step}: {line}");
                    continue;
                }
                Some((_, said)) => said.split(" ⇝ ").next().unwrap(),
                None if line.contains("stands for nothing") && !may_be_newest => "z",
                None => {
                    assert!(
                        is_calculus || line.starts_with("no variable"),
                        "{machine} at {step}: {line}"
                    );
                    continue;
                }
            };
            let Some(term) = read_back(&mut debugger) else { continue };
            let said = outline(&format!("{said} -- names: words").parse().unwrap(), Term::ROOT);
            let mut places = term.ids().filter_map(|node| probed(&term, node, tag));
            assert!(
                places.any(|u| outline(&term, u) == said),
                "{machine} at {step}: {line}, in {term}"
            );
            compared += 1;
        }
    }
    compared
}

/// Each p becomes a probe of x, and each q one of y. Then the variables take the names that the
/// translations and the shipped files have for their own.
fn with_probes(text: &str, names: [&str; 3]) -> String {
    let text = text.replace('p', r"((\pw.p pw) x)").replace('q', r"((\qw.q qw) y)");
    text.replace('x', names[0]).replace('y', names[1]).replace('z', names[2])
}

#[test]
fn the_probes_are_reached_on_every_machine() {
    for machine in machines() {
        let text =
            with_probes(r"(\x.(\y.(\x.\z.p) (\z.y x)) (\x.x x)) (\y.y) (\y.y)", ["v", "n", "a"]);
        assert!(compare_probes(&text, machine) > 0, "{machine}");
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn print_says_what_the_read_back_puts_in_a_variables_place(
        text in lambda(true).prop_filter("it has a probe", |text| text.contains(['p', 'q'])),
        names in prop::sample::select(&[["v", "n", "m"], ["a", "b", "y"], ["n", "v", "v'"]][..]),
    ) {
        let text = with_probes(&format!(r"(\x.\y.{text}) (\z.z z) (\z.\x.z)"), names);
        machines().into_iter().for_each(|machine| _ = compare_probes(&text, machine));
    }
}
