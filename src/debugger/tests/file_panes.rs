//! What files with declared terms show: their panes, their focus and their variables.

use super::*;
use crate::machine::{Detail, Item, PaneId};
use crate::testing::go;
use crate::text::Role;

const FIB: &str = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2); fib 3";
const SCREEN: Detail = Detail { budget: 60, in_context: true, ..Detail::BRIEF };

const ARITHMETIC: &str = "arguments: by-value
syntax: int | true | false | fix(x.t) | if(t,t,t) | add(t,t) | sub(t,t) | eq(t,t) | lt(t,t)
m, n ::= int
o ::= add | sub | lt
work(add(m,n)) = m + n
work(sub(m,n)) = m - n
work(lt(m,n)) = true if m < n
work(lt(m,n)) = false
";
const CALCULUS: &str = "v ::= λx.t | n | true | false
E ::= □ | E t | v E | o(E,t) | o(v,E) | if(E,t,t)
state: code
start: t → t
beta*: E⟨(λx.t) v⟩ → E⟨t{x←v}⟩
delta*: E⟨o(m,n)⟩ → E⟨v⟩ if work(o(m,n)) = v
then*: E⟨if(true,t,u)⟩ → E⟨t⟩
else*: E⟨if(false,t,u)⟩ → E⟨u⟩
unroll*: E⟨fix(x.t)⟩ → E⟨t{x←fix(x.t)}⟩
final: v";
const CEK: &str = "state: phase | control | environment | continuation
start: t → ▽ | t | ε | ε
const: ▽ | n | e | K → △ | n | ε | K
close: ▽ | λx.t | e | K → △ | (λx.t,e) | ε | K
again: ▽ | x | e | K → ▽ | t | e' | K if e(x) = rec(t,e')
var: ▽ | x | e | K → △ | e(x) | ε | K
app: ▽ | t u | e | K → ▽ | t | e | (□ u,e)::K
op: ▽ | o(t,u) | e | K → ▽ | t | e | (o(□,u),e)::K
test: ▽ | if(t,u,s) | e | K → ▽ | t | e | (if(□,u,s),e)::K
unroll*: ▽ | fix(x.t) | e | K → ▽ | t | [x←rec(fix(x.t),e)]::e | K
arg: △ | V | ε | (□ u,e)::K → ▽ | u | e | fun(V)::K
beta*: △ | V | ε | fun((λx.t,e))::K → ▽ | t | [x←V]::e | K
right: △ | V | ε | (o(□,u),e)::K → ▽ | u | e | left(o,V)::K
delta*: △ | n | ε | left(o,m)::K → △ | work(o(m,n)) | ε | K
then*: △ | true | ε | (if(□,t,u),e)::K → ▽ | t | e | K
else*: △ | false | ε | (if(□,t,u),e)::K → ▽ | u | e | K
final: △ | V | ε | ε";

/// The code pane, with `«` and `»` around what is marked.
fn code(debugger: &mut Debugger) -> String {
    let text = debugger.moment().machine.text(PaneId::CODE, SCREEN);
    let runs = text.cells().chunk_by(|a, b| (a.1 == Role::Focus) == (b.1 == Role::Focus));
    runs.map(|run| {
        let letters: String = run.iter().map(|cell| cell.0).collect();
        if run[0].1 == Role::Focus { format!("«{letters}»") } else { letters }
    })
    .collect()
}

fn entries(debugger: &mut Debugger, pane: u8) -> Vec<String> {
    let (moment, pane) = (debugger.moment(), PaneId(pane));
    let entry = |index| moment.machine.entry(Item { pane, index }, SCREEN).text.to_string();
    (0..moment.machine.length(pane)).rev().map(entry).collect()
}

fn print(debugger: &mut Debugger, name: &str) -> String {
    let Ok(Reply::Print(lines)) = debugger.execute(&format!("print {name}")) else { panic!() };
    lines[0].to_string()
}

fn on_file(text: &str, file: &str) -> Debugger {
    let mut debugger = debugger(text, "kam");
    let file =
        crate::engine::MachineText { name: "f.machine".into(), text: file.into(), calculus: None };
    let source = debugger.source().clone();
    let (machine, machine_file) = (Some("f".into()), Some(file));
    debugger.load(Source { machine, machine_file, ..source }).unwrap();
    debugger
}

#[test]
fn a_calculus_marks_its_redex_and_keeps_the_names_that_are_true() {
    let mut debugger = on_file(FIB, &[ARITHMETIC, CALCULUS].concat());
    let mut at = |step: u64| {
        go(&mut debugger, &format!("goto {step}"));
        let place = debugger.machine().focus().and_then(|node| debugger.input().span_of(node));
        (code(&mut debugger), place.map(|span| span.of(FIB)))
    };
    assert_eq!(at(1), ("«fib 3»".to_owned(), Some("fib 3")));
    let (shown, place) = at(2);
    assert_eq!(shown, "if «3 < 2» then 3 else fib (3 - 1) + fib (3 - 2)");
    assert_eq!(place, Some("n < 2"));
    // The `if` has been rebuilt around a new condition, and is still where it was.
    assert_eq!(at(3).1, Some("if n < 2 then n else fib (n - 1) + fib (n - 2)"));
    assert_eq!(at(5).0, "fib («3 - 1») + fib (3 - 2)");
}

#[test]
fn a_definition_that_has_been_rewritten_inside_loses_its_name() {
    let strong = "E ::= □ | λx.E | E t | t E\nstate: code\nstart: t → t
beta*: E⟨(λx.t) u⟩ → E⟨t{x←u}⟩\nfinal: t";
    let mut debugger = on_file("d = λa.(λb.b) a; z d d", strong);
    assert_eq!(code(&mut debugger), "z (λa.«(λb.b) a») d");
    go(&mut debugger, "goto 1");
    assert!(code(&mut debugger).starts_with("z (λa.a) (λa"));
}

#[test]
fn a_calculus_knows_its_variables() {
    let mut debugger = on_file(FIB, &[ARITHMETIC, CALCULUS].concat());
    go(&mut debugger, "break fib; continue; continue; continue");
    assert_eq!(code(&mut debugger), "«fib 1» + fib (2 - 2) + fib (3 - 2)");
    go(&mut debugger, "step");
    assert!(print(&mut debugger, "n").ends_with("n = 1"));
}

#[test]
fn a_variable_stands_for_its_substitution_under_those_that_it_needs() {
    let head = "syntax: t[x←t]\nS ::= □ | S[x←t]\nH ::= □ | H t | H[x←t]\nstate: code
start: t → t\ndB*: H⟨S⟨λx.t⟩ u⟩ → H⟨S⟨t[x←u]⟩⟩\nfinal: t";
    let mut debugger = on_file("(λa.(λb.(λc.c) b) (a a)) z", head);
    go(&mut debugger, "goto 2");
    assert!(print(&mut debugger, "b").starts_with("b = z z"));
    go(&mut debugger, "goto end");
    assert_eq!(print(&mut debugger, "c"), "out of scope: the newest c = z z");
}

#[test]
fn frames_and_closures_read_as_in_a_textbook() {
    let mut debugger = on_file(FIB, &[ARITHMETIC, CEK].concat());
    go(&mut debugger, "break fib; continue; continue; step");
    assert_eq!(entries(&mut debugger, 2), ["[n←2]", "[fib←rec(fib, ε)]"]);
    assert_eq!(
        entries(&mut debugger, 3),
        ["(if □ then n else fib (n - 1) + fib (n - 2), [n←2]::…)", "(□ + fib (n - 2), [n←3]::…)"]
    );
    go(&mut debugger, "delete; goto 4");
    assert_eq!(entries(&mut debugger, 3), ["fun((fib, …))"]);
}

#[test]
fn a_stored_integer_is_its_variables_value() {
    let file = "syntax: int\nn ::= int\nstate: code | environment\nstart: t → t | ε
beta*: (λx.t) n | e → t | [x←n]::e\nfinal: t | e";
    let mut debugger = on_file("(λn.n) 3", file);
    go(&mut debugger, "step");
    assert_eq!(print(&mut debugger, "n"), "n = 3");
}

#[test]
fn a_computed_numeral_shows_its_number() {
    let mut debugger = debugger("(λn.λb.n b) (2 + 3) (1 < 0)", "cek");
    go(&mut debugger, "goto end");
    let shown = (0..debugger.position().step).find_map(|step| {
        go(&mut debugger, &format!("goto {step}"));
        Some(entries(&mut debugger, 1)).filter(|all| all.len() == 2 && all[1] == "[n←… ⇝ 5]")
    });
    assert!(!shown.unwrap()[0].contains('⇝'), "false is no number");
}

#[test]
fn a_positive_input_is_the_poms() {
    let file = "input: positive\nstate: code | out\nstart: t → t | ε\nnever: t | a::ε → t | ε
final: t | ε\nmeans: t | e → t";
    let term = "(λx.x x) ((λy.y) z)";
    let (own, pom) = (on_file(term, file), debugger(term, "npom"));
    assert_eq!(own.machine().code().term, pom.machine().code().term);
    assert_eq!(own.machine().answer(100).unwrap(), pom.machine().code().term);
}
