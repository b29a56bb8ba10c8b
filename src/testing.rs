//! What the unit tests share: seeded random terms, and a debugger driven by commands.

use crate::debugger::{Debugger, Source};
use crate::engine::{Limits, Registry};
use crate::syntax::{Parameter, Signature, Symbol};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub const SELF_APPLY: &str = r"(\x.x x) (\y.y)";
pub const OMEGA: &str = r"(\x.x x) (\x.x x)";
/// The `syntax:` of a machine that has every form of programs natively.
pub const ML: &str = "int | true | false | nil | cons(t,t) | fix(x.t) | if(t,t,t) | case(t,t,x y.t) \
    | add(t,t) | sub(t,t) | mul(t,t) | div(t,t) | mod(t,t) | eq(t,t) | lt(t,t)";

/// The signature of a well-formed `syntax:`.
pub fn signature(syntax: &str) -> Signature {
    let parameter = |text: &str| match text.split_once('.') {
        _ if text == "_" => Parameter::Any,
        Some((binders, _)) => Parameter::Term { binders: binders.split_whitespace().count() as u8 },
        None => Parameter::Term { binders: 0 },
    };
    let symbol = |text: &str| {
        let mut parts = text.split_terminator(['(', ',', ')']);
        Symbol::of(parts.next().unwrap(), &parts.map(parameter).collect::<Vec<_>>())
    };
    let (integers, others): (Vec<_>, Vec<_>) =
        syntax.split_terminator('|').map(str::trim).partition(|&text| text == "int");
    let constructors = others.into_iter().map(symbol).collect();
    Signature { has_integers: !integers.is_empty(), constructors, ..Signature::default() }
}

/// The same cases on every run. `LAMSTEP_SEED` and `PROPTEST_CASES` search further.
pub fn seeded(cases: u32) -> Config {
    let number = |name| std::env::var(name).ok().and_then(|text| text.parse::<u64>().ok());
    let (rng_seed, cases) = (
        RngSeed::Fixed(number("LAMSTEP_SEED").unwrap_or(1)),
        number("PROPTEST_CASES").map_or(cases, |n| n as u32),
    );
    Config { cases, rng_seed, failure_persistence: None, ..Config::default() }
}

static REGISTRY: std::sync::LazyLock<Registry> = std::sync::LazyLock::new(Registry::default);

pub fn machines() -> Vec<&'static str> {
    REGISTRY.all().map(|known| &*known.spec.name).collect()
}

/// Those on which a number is its Church numeral.
pub fn church_machines() -> Vec<&'static str> {
    let all = REGISTRY.all().filter(|known| !known.spec.signature.has_integers);
    all.map(|known| &*known.spec.name).collect()
}

/// Those that are no calculi.
pub fn abstract_machines() -> Vec<&'static str> {
    REGISTRY.all().filter(|known| !known.spec.is_calculus).map(|known| &*known.spec.name).collect()
}

/// `machine` may have options after its name.
pub fn debugger(text: &str, machine: &str) -> Debugger {
    debugger_within(text, machine, 20_000)
}

pub fn debugger_within(text: &str, machine: &str, steps: u64) -> Debugger {
    let mut source = Source::new("test", text);
    source.reading.names = Some(crate::syntax::Names::Words);
    let limits = Limits { steps, hard: true, ..Limits::default() };
    let registry = Registry::default().admitting_open_terms();
    let mut debugger = Debugger::new(registry, source, limits).unwrap();
    go(&mut debugger, &format!("machine {machine}"));
    debugger
}

/// Runs commands that are apart by `;`, and returns the step that they end at.
pub fn go(debugger: &mut Debugger, commands: &str) -> u64 {
    for command in commands.split(';') {
        debugger.execute(command).unwrap_or_else(|error| panic!("{command}: {error}"));
        debugger.finish_work();
    }
    debugger.position().step
}

pub fn state(debugger: &mut Debugger) -> serde_json::Value {
    debugger.moment().json(false)
}

/// λ-terms with many redexes and much shadowing; p and q are free.
pub fn lambda(substitutions: bool) -> impl Strategy<Value = String> {
    let name = || prop::sample::select(&["x", "y", "z"][..]);
    let leaf = prop::sample::select(
        &["x", "x", "y", "y", "z", "p", "q", r"(\x.x)", r"(\x.x x)", r"(\x.\y.x (x y))"][..],
    );
    let term = leaf.prop_map(str::to_owned).prop_recursive(5, 28, 2, move |inner| {
        let pair = (name(), inner.clone(), inner.clone());
        prop_oneof![
            3 => (name(), inner.clone()).prop_map(|(x, t)| format!(r"(\{x}.{t})")),
            4 => (inner.clone(), inner).prop_map(|(t, u)| format!("({t} {u})")),
            3 => pair.clone().prop_map(|(x, t, u)| format!(r"((\{x}.{t}) {u})")),
            1 => pair.prop_map(move |(x, t, u)| if substitutions { format!("({t}[{x}<-{u}])") } else { format!("({u} {t})") }),
        ]
    });
    (term, any::<bool>()).prop_map(|(t, closed)| {
        if closed { format!(r"(\x.\y.\z.{t}) (\a.a) (\a.\b.a (a b))") } else { t }
    })
}

/// Proper ESC terms, open ones and clashing ones among them.
pub fn esc() -> impl Strategy<Value = String> {
    prop::collection::vec(any::<u8>(), 4..60).prop_map(|dice| {
        let mut maker = EscMaker { dice, names: 0 };
        let term = maker.term(Vec::new(), &["e0".to_owned()]);
        format!("[!λm0.m0→e0]{term}")
    })
}

struct EscMaker {
    dice: Vec<u8>,
    names: u32,
}

impl EscMaker {
    fn roll(&mut self, sides: usize) -> usize {
        usize::from(self.dice.pop().unwrap_or(0)) % sides
    }

    /// Declares a variable of one kind or the other.
    fn bind(
        &mut self,
        exponential: bool,
        linear: &mut Vec<String>,
        others: &mut Vec<String>,
    ) -> String {
        self.names += 1;
        let name = format!("{}{}", if exponential { "e" } else { "m" }, self.names);
        if exponential { others } else { linear }.push(name.clone());
        name
    }

    /// A value that uses each of `linear` once, and whether it is exponential.
    fn value(&mut self, mut linear: Vec<String>, others: &[String]) -> (String, bool) {
        match (linear.len(), self.roll(4)) {
            (0, 0) => (others[self.roll(others.len())].clone(), true),
            (1, 0 | 1) => (linear.remove(0), false),
            (0, 1) => (format!("!{}", self.term(Vec::new(), others)), true),
            _ => {
                let (mut others, exponential) = (others.to_vec(), self.roll(2) == 0);
                let x = self.bind(exponential, &mut linear, &mut others);
                (format!("λ{x}.{}", self.term(linear, &others)), false)
            }
        }
    }

    fn term(&mut self, mut linear: Vec<String>, others: &[String]) -> String {
        let mut after = others.to_vec();
        let exponential = self.roll(4) == 3;
        let prefix = match (self.roll(6), linear.len()) {
            (0, 0 | 1) => return self.value(linear, others).0,
            (0..=2, 1..) if linear.len() > 1 || !self.dice.is_empty() => {
                let m = linear.remove(self.roll(linear.len()));
                let given = linear.split_off(self.roll(linear.len() + 1));
                let v = self.value(given, others).0;
                format!("[{m}▷{v},{}]", self.bind(exponential, &mut linear, &mut after))
            }
            (3, _) => format!(
                "[{}?{}]",
                others[self.roll(others.len())],
                self.bind(exponential, &mut linear, &mut after)
            ),
            _ => {
                let given = linear.split_off(self.roll(linear.len() + 1));
                let (v, exponential) = self.value(given, others);
                format!("[{v}→{}]", self.bind(exponential, &mut linear, &mut after))
            }
        };
        prefix + &self.term(linear, &after)
    }
}

fn one_of(lines: &'static str) -> impl Strategy<Value = String> {
    prop::sample::select(lines.split("; ").map(str::to_owned).collect::<Vec<_>>())
}

pub fn breakpoint() -> impl Strategy<Value = String> {
    one_of(
        "break principal; break search if hits > 2; break backtrack if step > 9; break check; \
        break at 1:3; break at 1:9 if hits == 2; break if size > 3 and code < 5; watch size; \
        watch code if hits < 4",
    )
}

/// Lines for any machine. Some are wrong for the one at hand, as a user's would be.
pub fn command() -> impl Strategy<Value = String> {
    let plain = one_of(
        "step; step; step 7; back; back 3; next; next 2; prev; continue; continue 2; \
        reverse-continue; finish; reverse-finish; into; into; into 2; reverse-into; goto start; \
        goto end; goto here; goto 3+1; mark here; delete; delete 1; disable; enable 2; \
        note a <b> {c}; note; tree; unfold; timeline; history; history principal; costs; \
        readback; source; breakpoints; close; zoom code; zoom rule; zoom off; beside usefulmam; \
        beside kam principal; beside reduct; beside off; semantics; input; origin log; origin tape 1.1; origin environment; \
        test log; test tape; test off; net; origin pool; origin stack; origin frame; origin slices; origin context; \
        backtrace; up; down; frame 0; return; calls; \
        machine iam --full; machine iam --depth 2; edit K I (I I); term 1",
    );
    prop_oneof![
        10 => plain,
        2 => breakpoint(),
        1 => prop::sample::select(machines()).prop_map(|name| format!("machine {name} --plain")),
        1 => (0..60u32).prop_map(|step| format!("goto {step}")),
    ]
}
