//! The chain of calls, held to an evaluator of first-order programs on Rust's numbers.

use super::names::lines;
use super::*;
use crate::testing::{go, machines, seeded};
use proptest::prelude::*;

/// The comparison makes a weak machine look at the whole numeral.
const FIB: &str = "fib n = if n < 2 then n\n  else fib (n - 1)\n  + fib (n - 2)\nfib 3 == 2";
const BY_VALUE: [(&str, bool); 7] = [
    ("ml", false),
    ("ml-cek", false),
    ("ml-secd", false),
    ("cek", false),
    ("value", false),
    ("secd", true),
    ("spom", true),
];
const BY_NAME: [&str; 10] =
    ["sesame", "kam", "lazy", "iam", "usefulmam", "rknl", "kn", "mam", "leftmost", "ml-lazy"];

#[derive(Debug)]
pub(super) enum Expression {
    Number(u64),
    Parameter(usize),
    Add(Box<Expression>, Box<Expression>),
    /// `n - 1`
    Less,
    /// A function, its arguments, and the line that the call stands on.
    Call(usize, Vec<Expression>, usize),
}

/// `f0 n m = if n == 0 then … else …`, with one parameter or both, and a call of the last.
#[derive(Debug, Default)]
pub(super) struct Program {
    functions: Vec<(usize, Expression, Expression)>,
    pub text: String,
    dice: Vec<u8>,
}

/// A call as `f0 1 2`, the line that it was made on, and its result.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Made(pub String, usize, pub u64);

impl Program {
    pub fn new(dice: Vec<u8>) -> (Program, Expression) {
        let mut program = Program { dice, ..Program::default() };
        for function in 0..2 {
            let count = 1 + program.roll(2);
            program.text += &format!("f{function} {} = if n == 0 then ", ["n", "n m"][count - 1]);
            let base = program.expression(count, false, 1);
            program.text += " else ";
            let step = program.expression(count, true, 2);
            program.text += "\n";
            program.functions.push((count, base, step));
        }
        let arguments: Vec<usize> =
            (0..program.functions[1].0).map(|_| 1 + program.roll(2)).collect();
        let line = program.text.lines().count() + 1;
        program.text += "f1";
        arguments.iter().for_each(|n| program.text += &format!(" {n}"));
        let arguments = arguments.into_iter().map(|n| Expression::Number(n as u64));
        (program, Expression::Call(1, arguments.collect(), line))
    }

    fn roll(&mut self, sides: usize) -> usize {
        usize::from(self.dice.pop().unwrap_or(0)) % sides
    }

    /// Writes an expression of the next function, which has `count` parameters.
    fn expression(&mut self, count: usize, may_recur: bool, depth: usize) -> Expression {
        let own = self.functions.len();
        match self.roll(if depth == 0 { 2 } else { 7 }) {
            0 => {
                let n = self.roll(3);
                self.text += &n.to_string();
                Expression::Number(n as u64)
            }
            2 | 3 => {
                self.text += "(";
                let left = self.expression(count, may_recur, depth - 1);
                self.text += " + ";
                let right = self.expression(count, may_recur, depth - 1);
                self.text += ")";
                Expression::Add(left.into(), right.into())
            }
            choice @ 4.. if may_recur || own > 0 => {
                let recurs = may_recur && (own == 0 || choice > 4);
                let (function, all) = if recurs { (own, count) } else { (0, self.functions[0].0) };
                self.text += &format!("\n  (f{function}{}", if recurs { " (n - 1)" } else { "" });
                let line = self.text.lines().count();
                let mut arguments = Vec::from_iter(recurs.then_some(Expression::Less));
                while arguments.len() < all {
                    self.text += " ";
                    arguments.push(self.expression(count, may_recur, depth - 1));
                }
                self.text += ")";
                Expression::Call(function, arguments, line)
            }
            _ => {
                let index = self.roll(count);
                self.text += ["n", "m"][index];
                Expression::Parameter(index)
            }
        }
    }

    /// Adds the chain of each call, from its newest, to `chains`, in the order of the calls.
    pub fn value(
        &self,
        of: &Expression,
        scope: &[u64],
        from_right: bool,
        chains: &mut Chains,
    ) -> u64 {
        let mut all = |parts: Vec<&Expression>| {
            let mut values = vec![0; parts.len()];
            for index in 0..parts.len() {
                let index = if from_right { parts.len() - 1 - index } else { index };
                values[index] = self.value(parts[index], scope, from_right, chains);
            }
            values
        };
        match of {
            Expression::Number(n) => *n,
            Expression::Parameter(index) => scope[*index],
            Expression::Less => scope[0] - 1,
            Expression::Add(left, right) => all(vec![left, right]).iter().sum(),
            Expression::Call(function, arguments, line) => {
                let (values, mut inner) = (all(arguments.iter().collect()), vec![Vec::new()]);
                let (_, base, step) = &self.functions[*function];
                let body = if values[0] == 0 { base } else { step };
                let result = self.value(body, &values, from_right, &mut inner);
                let name =
                    values.iter().fold(format!("f{function}"), |own, n| format!("{own} {n}"));
                inner.iter_mut().for_each(|chain| chain.push(Made(name.clone(), *line, result)));
                chains.extend(inner);
                result
            }
        }
    }
}

type Chains = Vec<Vec<Made>>;

/// The calls of the backtrace, each with the line that its caller is on.
pub(super) fn shown(debugger: &mut Debugger) -> Vec<(String, usize)> {
    let all = lines(debugger, "backtrace");
    let frames = all.iter().filter_map(|line| line.split_once("  ")?.1.rsplit_once(", line "));
    let frames: Vec<(&str, &str)> = frames.collect();
    assert!(frames.last().is_some_and(|last| last.0 == "the main term"), "{all:?}");
    let call = |own: &str| own.split(" ⇝ ").next().unwrap().to_owned();
    frames.windows(2).map(|pair| (call(pair[0].0), pair[1].1.parse().unwrap())).collect()
}

fn is_chain(shown: &[(String, usize)], chain: &[Made]) -> bool {
    shown.iter().map(|own| (&own.0, own.1)).eq(chain.iter().map(|made| (&made.0, made.1)))
}

/// `false` is how 0 may be shown.
pub(super) fn printed(debugger: &mut Debugger, command: &str) -> String {
    let line = lines(debugger, command).remove(0);
    line.rsplit(['=', '⇝']).next().unwrap().trim().replace("false", "0")
}

/// The steps at which a call gets its last argument.
pub(super) fn whole_calls(debugger: &mut Debugger, end: u64, program: &Program) -> Vec<u64> {
    debugger.follow_all_calls(end);
    let trace = debugger.trace();
    let mut steps = Vec::new();
    for step in 0..=end {
        if let Some((Some(call), _)) = trace.call_at(step) {
            steps.push((
                step,
                program.functions[usize::from(&*trace.function(call).name == "f1")].0,
            ));
        }
    }
    // Of a function with two parameters, only the record of the second is the caller of others.
    let is_whole = |&(step, count): &(u64, usize)| {
        let binder = debugger.fork(step).machine().applies().unwrap();
        let (term, last) = (debugger.input().term(), ["n", "m"][count - 1]);
        &**term.name(term[binder].binder().unwrap()).text() == last
    };
    steps.into_iter().filter(is_whole).map(|own| own.0).collect()
}

pub(super) fn programs() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 60).prop_filter("it makes a few small calls", |dice| {
        let ((program, main), mut chains) = (Program::new(dice.clone()), Vec::new());
        program.value(&main, &[], false, &mut chains);
        (3..12).contains(&chains.len()) && chains.iter().all(|chain| chain[0].2 < 9)
    })
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn by_value_the_calls_are_the_evaluators_in_its_order(dice in programs()) {
        let (program, main) = Program::new(dice);
        for (machine, from_right) in BY_VALUE {
            let (mut debugger, mut chains) = (debugger(&program.text, machine), Vec::new());
            program.value(&main, &[], from_right, &mut chains);
            let end = go(&mut debugger, "goto end");
            let steps = whole_calls(&mut debugger, end, &program);
            prop_assert_eq!(steps.len(), chains.len(), "{} on\n{}", machine, program.text);
            for (step, chain) in steps.into_iter().zip(chains) {
                go(&mut debugger, &format!("goto {step}"));
                let shown = shown(&mut debugger);
                prop_assert!(is_chain(&shown, &chain), "{machine} {step}: {shown:?} {chain:?}\n{}", program.text);
                for (number, made) in chain.iter().enumerate() {
                    go(&mut debugger, &format!("frame {number}"));
                    prop_assert_eq!(&printed(&mut debugger, "print n"), made.0.split(' ').nth(1).unwrap(), "{} {} #{}\n{}", machine, step, number, program.text);
                }
                go(&mut debugger, "frame 0; return");
                let said = debugger.message().replace("has returned", "returns");
                let wanted = format!("{} returns {}", chain[0].0, chain[0].2);
                prop_assert!(said.starts_with(&wanted), "{machine} {step}: {said}, not {wanted}\n{}", program.text);
            }
        }
    }

    #[test]
    fn by_name_a_chain_is_a_path_of_the_evaluators_tree(dice in programs(), stride in 5..40u64) {
        let ((program, main), mut chains) = (Program::new(dice), Vec::new());
        program.value(&main, &[], false, &mut chains);
        for machine in BY_NAME {
            let mut debugger = debugger(&program.text, machine);
            let end = go(&mut debugger, "goto 1500");
            for step in (0..end).step_by((stride + end / 30) as usize) {
                go(&mut debugger, &format!("goto {step}"));
                let shown = shown(&mut debugger);
                if shown.is_empty() {
                    continue;
                }
                let chain = chains.iter().find(|chain| is_chain(&shown, chain));
                prop_assert!(chain.is_some(), "{machine} {step}: {shown:?}\n{}", program.text);
                let Made(call, _, result) = &chain.unwrap()[0];
                // The machine itself tells which copy of the body it is in.
                if ["kam", "lazy", "iam"].contains(&machine) && let Some(n) = own_n(&debugger) {
                    prop_assert_eq!(n.to_string(), call.split(' ').nth(1).unwrap(), "{} {}\n{}", machine, step, program.text);
                }
                go(&mut debugger, "return");
                let said = debugger.message().replace("has returned", "returns");
                if let Some(rest) = said.strip_prefix(&format!("{call} returns ")) {
                    prop_assert!(rest.starts_with(&result.to_string()), "{machine} {step}: {said}\n{}", program.text);
                } else {
                    // It is out of reach, or has just come, so that it was the turn of a caller.
                    let is_callers = shown[1..].iter().any(|outer| said.starts_with(&outer.0));
                    prop_assert!(is_callers || said.contains("has no result"), "{machine} {step}: {said}");
                }
            }
        }
    }
}

/// The value that the state gives to the first parameter of the innermost function around the focus.
fn own_n(debugger: &Debugger) -> Option<u64> {
    use crate::machine::{Content, Wanted};
    let (machine, input) = (debugger.machine(), debugger.input());
    let focus = machine.focus().filter(|_| machine.applies().is_none())?;
    let is_inside =
        |copy: &&crate::syntax::Instance| copy.is_users() && input.code.contains(copy.entry, focus);
    let entry = input.instances_around(focus).find(is_inside)?.entry;
    match machine.variable(Wanted::InScope(&|binder| binder == entry))?.content {
        Content::Term(value) => value.normal_form()?.numeral(),
        _ => None,
    }
}

#[test]
fn every_machine_has_the_chain_of_a_recursion() {
    for machine in machines() {
        let mut debugger = debugger(FIB, machine);
        go(&mut debugger, "break call fib if hits == 2; continue");
        let chain = shown(&mut debugger);
        let wanted = [[("fib 2", 2), ("fib 3", 4)], [("fib 1", 3), ("fib 3", 4)]];
        let chain: Vec<(&str, usize)> = chain.iter().map(|own| (&*own.0, own.1)).collect();
        assert!(wanted.iter().any(|own| chain == own), "{machine}: {chain:?}");
        go(&mut debugger, "up");
        assert_eq!(printed(&mut debugger, "print n"), "3", "{machine}");
        go(&mut debugger, "down; return");
        assert!(debugger.message().contains(" returns 1."), "{machine}: {}", debugger.message());
    }
}

#[test]
fn a_backtrace_is_the_same_however_its_step_is_reached() {
    for machine in ["cek", "secd", "lazy", "iam", "usefulmam", "sesame"] {
        let (mut forwards, mut backwards) = (debugger(FIB, machine), debugger(FIB, machine));
        let end = go(&mut backwards, "goto 600");
        lines(&mut backwards, "calls");
        let steps = || (0..=end).rev().step_by(7).map(|step| format!("goto {step}"));
        let at = |debugger: &mut Debugger, motion: String| {
            go(debugger, &motion);
            lines(debugger, "backtrace")
        };
        let seen: Vec<_> = steps().map(|motion| at(&mut backwards, motion)).collect();
        for (motion, seen) in steps().collect::<Vec<_>>().into_iter().zip(seen).rev() {
            assert_eq!(at(&mut forwards, motion.clone()), seen, "{machine}: {motion}");
        }
    }
}

#[test]
fn calls_nest_and_show_their_results() {
    let mut debugger = debugger(FIB, "cek");
    let all = lines(&mut debugger, "calls");
    let calls: Vec<&str> = all.iter().map(|line| line.split_once("  ").unwrap().1).collect();
    let wanted = ["fib 3 ⇝ 2", "  fib 2 ⇝ 1", "    fib 1 ⇝ 1", "    fib 0 ⇝ 0", "  fib 1 ⇝ 1"];
    assert_eq!(calls, wanted);
}

#[test]
fn a_function_that_is_passed_is_called_by_the_body_that_applies_it() {
    let text = "double n = n + n\napply f x = f x\napply double 2";
    for machine in ["cek", "secd", "kam", "lazy", "iam"] {
        let mut debugger = debugger(text, machine);
        go(&mut debugger, "break call double; continue");
        let wanted = [("double 2".to_owned(), 2), ("apply double 2".to_owned(), 3)];
        assert_eq!(shown(&mut debugger), wanted, "{machine}");
    }
}

#[test]
fn a_callers_frame_has_the_variables_around_its_call() {
    for machine in ["cek", "secd", "lazy", "usefulmam", "iam"] {
        let mut debugger = debugger(include_str!("../../../samples/sort.lam"), machine);
        go(&mut debugger, "break call insert if x == 2; continue; up");
        let locals = lines(&mut debugger, "info locals");
        let values: Vec<&str> = locals.iter().filter_map(|own| own.rsplit(' ').next()).collect();
        assert_eq!(values, ["[2]", "2", "[]"], "{machine}: {locals:?}");
    }
}

#[test]
fn a_chosen_frame_lasts_until_the_next_motion() {
    let mut debugger = debugger(FIB, "cek");
    go(&mut debugger, "break call fib if hits == 3; continue; up 9");
    assert_eq!(debugger.message(), "#3  the main term, line 4");
    for (command, error) in [("up", "further up"), ("frame 4", "the last here is 3")] {
        assert!(debugger.execute(command).err().unwrap().to_string().contains(error));
    }
    go(&mut debugger, "down 2");
    let mut restored = self::debugger(FIB, "cek");
    restored.restore(&debugger.snapshot()).unwrap();
    restored.finish_work();
    assert_eq!(printed(&mut restored, "print n"), "2");
    go(&mut debugger, "step; back");
    assert_eq!(printed(&mut debugger, "print n"), "1");
}

#[test]
fn where_the_calls_are_not_known_it_says_so() {
    for (text, machine, commands, said) in [
        ("f x = x\nf (f p)", "leftmost", "reduce 2", "where you chose"),
        (
            "k x y = y; g x = x; h y = k y p; k (g p) (h (g p))",
            "maxmam --as-printed",
            "goto end",
            "in another order",
        ),
        ("f x = x\nf p", "iam", "goto 4; test log", "in a test"),
    ] {
        let mut debugger = debugger(text, machine);
        go(&mut debugger, commands);
        let shown = lines(&mut debugger, "backtrace");
        assert!(shown.len() == 1 && shown[0].contains(said), "{machine}: {shown:?}");
    }
    let mut endless = debugger("loop n = loop n\nloop 1", "cek");
    let step = go(&mut endless, "break call loop; continue");
    assert_eq!(go(&mut endless, "return"), step);
    assert!(endless.message().starts_with("loop 1 has no result"), "{}", endless.message());
}
