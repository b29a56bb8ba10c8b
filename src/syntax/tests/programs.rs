//! Operators, lists and `match`, and their encodings by name and by value.

use super::*;

fn input(text: &str, arguments: Arguments) -> Input {
    let program = read(text).unwrap_or_else(|error| panic!("{error}"));
    let encoded = program.encoded(0, arguments.into()).unwrap();
    let program = encoded.as_deref().unwrap_or(&program);
    let input = program.input(0);
    assert_eq!(program.size(0), input.term().size() as u64, "{text}");
    input
}

fn same(cases: &[(&str, &str)], arguments: Arguments) {
    for (text, meant) in cases {
        assert_eq!(input(text, arguments).term(), input(meant, arguments).term(), "{text}");
    }
}

#[test]
fn operators_nest_by_their_precedence() {
    let cases = [
        ("a + b * c - d", "(-) ((+) a (( * ) b c)) d"),
        ("a / b % c * d", "((a / b) % c) * d"),
        ("f a + g b c", "(f a) + (g b c)"),
        ("a + 1 :: b :: l", "(::) (a + 1) ((::) b l)"),
        ("p || q && a < b + 1 || r", "p || ((q && (a < (b + 1))) || r)"),
        (r"a + \x.x + b", r"a + (\x.(x + b))"),
        ("a * if p then b else c + d", "a * (if p b (c + d))"),
        ("a + b[b<-c] +\n  d", "(a + (b[b<-c])) + d"),
        (r"\n.f n-1-n", r"\n.((f n) - 1) - n"),
        (r"\n-1 my-n.n-1 (my-n-1)", r"\a b.a (b - 1)"),
        (r"\xy.x+y", r"\x y.x + y"),
        (r"\n m.[n, n-m]", r"\n m.n :: n - m :: []"),
        ("f(a + 1, b)", "f (a + 1) b"),
        (r"add = K; true = I; \sub.1 + 2 <= 3 - 1", r"\s.1 + 2 <= 3 - 1"),
        ("t_{0} = 1; t_{n+1} = n + t_{n}; t_{2}", "1 + (0 + 1)"),
    ];
    same(&cases, Arguments::ByName);
    same(&cases, Arguments::ByValue);
    check(&[("is-even", "is-even"), ("f [a]", "f a")]);
}

#[test]
fn lists_and_match() {
    let plain = "match l with [] -> a | h :: t -> h t";
    let cases = [
        (r"[a, \x.x, [b]]", r"a :: (\x.x) :: (b :: []) :: []"),
        ("[m, n]", "m :: n :: [ ]"),
        ("[a / b, c / d]", "a / b :: c / d :: []"),
        ("match l with x::xs -> x xs | [] -> a", plain),
        ("match l with\n| (h :: t) -> h t\n| _ -> a", plain),
        (r"\_.match l with [] -> a | _ -> _", r"\u.match l with [] -> a | _ :: _ -> u"),
        (
            "match l with [] -> match k with [] -> a | _ -> b | _ -> c",
            "match l with [] -> (match k with [] -> a | _ -> b) | _ -> c",
        ),
        (r"\match with.match with", r"\a b.a b"),
    ];
    same(&cases, Arguments::ByName);
    same(&cases, Arguments::ByValue);
}

#[test]
fn by_value_only_a_program_is_delayed() {
    for (text, meant) in [
        ("if p a b", "if p a b"),
        ("f x = f x\nif p a b", "if p a b"),
        ("f x = f x\nf -- reading: 2", r"Y (\f x.f x)"),
        ("f x = if x a (f x)\nf", r"Z (\f x.(\p a b.p a b I) x (\d.a) (\d.f x))"),
        ("let f x = or x (f x) in f", r"f[f<-Z (\f x.(\p q.p (\d.true) q I) x (\d.f x))]"),
        ("if = I\nif p [] b", r"I p (\n c.n) b"),
        ("if p = p\nif p [] b", r"(\p a b.p a b I) p (\d n c.n) (\d.b)"),
        ("if p a b = b a\nif p [] b", r"(\p a b.b a) p (\n c.n) b"),
        ("if p then [] else b -- prelude: no", r"(\p a b.p a b I) p (\d n c.n) (\d.b)"),
    ] {
        let (read, meant) = (input(text, Arguments::ByValue), input(meant, Arguments::ByName));
        assert_eq!(read.term(), meant.term(), "{text}");
    }
}

#[test]
fn an_input_knows_what_its_nodes_were_written_as() {
    let input = input("if a < b then [c] else []", Arguments::ByValue);
    let constructs: Vec<_> = input.term().ids().filter_map(|id| input.code.construct(id)).collect();
    use Construct::{Delay, If, Infix, List};
    assert_eq!(constructs, [If, Infix(Operator::Lt), Delay, List, Delay]);
    let names: Vec<&str> = input.instances().iter().map(|copy| &*copy.name).collect();
    assert_eq!(names, ["(if)", "(<)", "(::)", "[]", "[]"]);
}

#[test]
fn a_mistake_is_refused_by_its_cause() {
    for (text, place, cause) in [
        ("1 +", "1:4", "expected a term"),
        ("f (-1)", "1:4", "no negative numbers"),
        ("(+ 1 2)", "1:2", "between its operands"),
        ("1\n+ 2", "2:1", "indent"),
        ("a < b <= c", "1:7", "do not chain"),
        ("a <> b", "1:3", "`!=`"),
        ("f n = if n = 0 then a else b", "1:10", "`==`"),
        ("if n == 0 then a", "1:11", "all three words"),
        ("!(a < b)", "1:1", "`not`"),
        ("1.5 + 2", "1:2", "whole"),
        ("f [] = 0", "1:6", "`match l with"),
        ("[1; 2]", "1:3", "commas"),
        ("[1, 2", "1:1", "`]`"),
        ("[1, , 2]", "1:5", "expected a term"),
        ("l[0] :: []", "1:2", "indexing"),
        ("t[u/x] :: []", "1:4", "t[x<-u]"),
        ("1 : []", "1:3", "`::`"),
        ("n :: Int\nn = 1\nn", "1:3", "type"),
        ("match l with [] -> a", "1:1", "an arm is missing"),
        ("match l with [] -> a | [] -> b", "1:24", "already"),
        ("match l with [] -> a | h :: t -> b | _ -> c", "1:38", "one too many"),
        ("match l with _ -> a | [] -> b", "1:14", "last"),
        ("match l with [] -> a | h :: [] -> b", "1:24", "a pattern is"),
        ("match l with [] -> a | 0 :: t -> b", "1:24", "no constants"),
        ("match l with [] -> a | t :: t -> b", "1:29", "twice"),
        ("match n with 0 -> a | _ -> b", "1:14", "a pattern is"),
        ("case l of [] -> a", "1:14", "`match l with"),
        ("1 + 2 -- reading: 2", "1:3", "readings 1 and 2"),
        (r"\n.n-1 -- reading: 2", "1:4", "reading 3"),
    ] {
        let said = error(text);
        assert!(said.contains(&format!(":{place}:")) && said.contains(cause), "{said}");
    }
}

#[test]
fn pythons_operators_get_a_note() {
    let notes =
        |text: &str| read(text).unwrap().notes().iter().map(Note::with_flag).collect::<String>();
    assert!(notes("half n = n // 2\nhalf 4").contains("to divide, write `/`"));
    assert!(notes("(1 < 2) and (2 < 3)").contains("write `&&`"));
    assert_eq!(notes("f and true [1 < 2, p]"), "");
    assert_eq!(notes("1 + 1 // a sum"), "");
}

#[test]
fn a_long_program_needs_no_stack() {
    for text in ["0 + ".repeat(5000) + "0", "a :: ".repeat(5000) + "[]"] {
        assert!(input(&text, Arguments::ByValue).term().size() > 50_000);
    }
}
