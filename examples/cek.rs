//! lamstep with one more machine: Felleisen and Friedman's CEK machine, for call-by-value.
//!
//!     cargo run --example cek -- -m cek -e '(\x.x x) (\y.y)'

use lamstep::{CustomMachine, Description, Form, Lamstep, Subterm};
use std::process::ExitCode;
use std::rc::Rc;

#[derive(Clone)]
struct Closure {
    code: Subterm,
    environment: Rc<Vec<(String, Closure)>>,
}

#[derive(Clone)]
enum Frame {
    Argument(Closure),
    Function(Closure),
}

#[derive(Clone)]
struct Cek {
    control: Closure,
    continuation: Vec<Frame>,
}

const APP: usize = 0;
const VAR: usize = 1;
const ARG: usize = 2;
const BETA: usize = 3;
const ENVIRONMENT: usize = 0;

impl Cek {
    fn value_of(&self, name: &str) -> Option<&Closure> {
        self.control.environment.iter().rfind(|(x, _)| x == name).map(|(_, value)| value)
    }
}

impl CustomMachine for Cek {
    fn description() -> Description {
        Description::new("cek", "the call-by-value weak normal form")
            .stack("environment")
            .stack("continuation")
            .search("app", "t u, e, K  →  t, e, arg(u,e)::K", "Evaluate the function first.")
            .search("var", "x, e, K  →  e(x), K", "Look the variable up.")
            .search(
                "arg",
                "v, e, arg(u,e′)::K  →  u, e′, fun(v,e)::K",
                "Now evaluate the argument.",
            )
            .principal(
                "beta",
                "v, e, fun(λx.t,e′)::K  →  t, [x←(v,e)]::e′, K",
                "Call the function.",
            )
    }

    fn load(code: Subterm) -> Cek {
        Cek { control: Closure { code, environment: Rc::default() }, continuation: Vec::new() }
    }

    fn coming(&self) -> Option<usize> {
        match (self.control.code.form(), self.continuation.last()) {
            (Form::Application(..), _) => Some(APP),
            (Form::Variable(x), _) => self.value_of(&x).map(|_| VAR),
            (Form::Abstraction(..), Some(Frame::Argument(_))) => Some(ARG),
            (Form::Abstraction(..), Some(Frame::Function(_))) => Some(BETA),
            (Form::Abstraction(..), None) => None,
        }
    }

    fn step(&mut self, _transition: usize) {
        let here = self.control.clone();
        match here.code.form() {
            Form::Application(t, u) => {
                self.continuation.push(Frame::Argument(Closure { code: u, ..here }));
                self.control.code = t;
            }
            Form::Variable(x) => self.control = self.value_of(&x).cloned().unwrap_or(here),
            Form::Abstraction(..) => match self.continuation.pop() {
                Some(Frame::Argument(argument)) => {
                    self.continuation.push(Frame::Function(here));
                    self.control = argument;
                }
                Some(Frame::Function(Closure { code, mut environment })) => {
                    if let Form::Abstraction(x, body) = code.form() {
                        Rc::make_mut(&mut environment).push((x, here));
                        self.control = Closure { code: body, environment };
                    }
                }
                None => {}
            },
        }
    }

    fn code(&self) -> &Subterm {
        &self.control.code
    }

    fn height(&self, stack: usize) -> usize {
        if stack == ENVIRONMENT { self.control.environment.len() } else { self.continuation.len() }
    }

    fn entry(&self, stack: usize, index: usize) -> String {
        if stack == ENVIRONMENT {
            let (x, value) = &self.control.environment[index];
            return format!("[{x}←{}]", value.code);
        }
        match &self.continuation[index] {
            Frame::Argument(closure) => format!("arg({})", closure.code),
            Frame::Function(closure) => format!("fun({})", closure.code),
        }
    }
}

pub(crate) fn main() -> ExitCode {
    Lamstep::new().with_machine::<Cek>().main()
}
