//! An evaluator whose closures remember the call that their code was copied for.
//!
//! It stops before each β-step, and takes it only once the machine has: see `follower`.

use super::functions::{Functions, Parameter};
use super::natives::{Datum, Outcome};
use crate::syntax::{NodeId, Shape, Symbol, Term, VarId};
use std::rc::Rc;

/// The moves between two β-steps, and the entries searched for a call's further arguments.
const MAX_SEARCH: u64 = 200_000;
const MAX_WAITING: usize = 1000;

/// The order of an evaluator. Unless that is by value, it goes on under abstractions, for the machines that do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evaluation {
    Name,
    Need,
    /// By name, but an argument is normalised before it is erased.
    Maximal,
    LeftToRight,
    RightToLeft,
}

/// A place in `Evaluator::calls`. Evaluators that have taken the same β-steps number them alike.
pub(crate) type CallId = usize;

/// Stands for the term itself, outside every call.
pub(crate) const MAIN: CallId = 0;

#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub node: NodeId,
    /// Its newest binding.
    pub env: Option<u32>,
    /// The call whose body it is a part of.
    pub call: CallId,
    /// If it is no code, but a value that `node` has made: its place in `Evaluator::data`.
    pub datum: Option<u32>,
}

pub(super) struct Binding {
    binder: NodeId,
    outer: Option<u32>,
    /// `None` under an abstraction that met no argument.
    pub argument: Option<Closure>,
    shared: Shared,
}

/// What evaluation by need has made of an argument.
#[derive(Clone, Copy)]
enum Shared {
    Unevaluated,
    Value(Closure),
    Neutral,
}

/// A place in a call's body, and the last step at which the machine showed that body's variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Seen {
    pub node: NodeId,
    pub step: u64,
}

/// A function of several parameters has one of these at its first argument, where `break call`
/// stops, and one each time that it gets its last.
pub(super) struct Call {
    pub function: usize,
    pub step: u64,
    pub caller: CallId,
    pub depth: usize,
    /// Where the caller was.
    pub from: Seen,
    pub seen: Seen,
    pub arguments: Vec<Closure>,
    pub lacks_arguments: bool,
    /// The record of this call with all its arguments, once there is one.
    pub whole: Option<CallId>,
    pub result: Option<(u64, Closure)>,
}

/// An entry of the stack. A `site` is the application that it comes from.
#[derive(Clone, Copy)]
pub(super) enum Waiting {
    Argument {
        site: Closure,
        argument: Closure,
    },
    EvaluatedFunction {
        site: Closure,
        function: Closure,
    },
    UnevaluatedFunction {
        site: Closure,
        function: Closure,
    },
    Let {
        binder: Closure,
        body: NodeId,
    },
    /// A native constructor, with the value of its other operand if it has that.
    Operand {
        site: Closure,
        earlier: Option<Closure>,
    },
    Update(u32),
    Return {
        call: CallId,
        body: Closure,
    },
    /// A variable that stands for nothing, whose argument is being normalised.
    Neutral,
    /// A redex or a `let` whose variable is not used, and whose argument is being normalised.
    Erasing(Redex),
}

#[derive(Clone, Copy)]
pub(super) struct Redex {
    pub site: Closure,
    pub function: Closure,
    pub argument: Closure,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub node: NodeId,
    /// The call that the code was copied for.
    pub owner: CallId,
    /// The newest call in the chain: the owner, or by value the newest that has no result yet.
    pub call: CallId,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    At(Place),
    /// A step of a native program that applies no function: an operator, a branch, `fix` or `let`.
    Step(Place, Outcome),
    Result(CallId, Closure),
}

/// Where a move leads.
#[derive(Clone, Copy)]
pub(super) enum Next {
    Code(Closure),
    Redex(Redex),
    /// A constructor whose meaning only its machine knows.
    Unknown(Symbol),
    End,
}

pub(super) struct Evaluator {
    pub functions: Rc<Functions>,
    pub strategy: Evaluation,
    pub bindings: Vec<Binding>,
    pub calls: Vec<Call>,
    pub data: Vec<Datum>,
    /// Its moves so far.
    pub effort: u64,
    pub stack: Vec<Waiting>,
    /// The newest call that has no result yet. It is kept only by value.
    open: CallId,
    held_arguments: usize,
}

impl Evaluation {
    pub fn is_by_value(self) -> bool {
        matches!(self, Evaluation::LeftToRight | Evaluation::RightToLeft)
    }
}

impl Closure {
    pub const ROOT: Closure = Closure { node: Term::ROOT, env: None, call: MAIN, datum: None };

    pub fn at(self, node: NodeId) -> Closure {
        Closure { node, datum: None, ..self }
    }
}

impl Evaluator {
    pub fn new(functions: Rc<Functions>, strategy: Evaluation) -> Evaluator {
        let seen = Seen { node: Term::ROOT, step: 0 };
        let main = Call {
            function: 0,
            step: 0,
            caller: MAIN,
            depth: 0,
            from: seen,
            seen,
            arguments: Vec::new(),
            lacks_arguments: true,
            whole: None,
            result: None,
        };
        let (bindings, data, stack, effort, held_arguments) = Default::default();
        let calls = vec![main];
        Evaluator {
            functions,
            strategy,
            bindings,
            calls,
            data,
            effort,
            stack,
            open: MAIN,
            held_arguments,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.bindings[..])
            + size_of_val(&self.calls[..])
            + size_of_val(&self.data[..])
            + size_of_val(&self.stack[..])
            + self.held_arguments * size_of::<Closure>()
    }

    pub fn place(&self, at: Closure) -> Place {
        let call = if self.strategy.is_by_value() { self.open } else { at.call };
        Place { node: at.node, owner: at.call, call }
    }

    /// Goes from `at` to the next redex or the end, and notes the way. If that is too far, it gives
    /// the code that it has come to.
    pub fn search(&mut self, mut at: Closure, way: &mut Vec<Event>) -> Next {
        let limit = self.effort + MAX_SEARCH;
        while self.effort < limit {
            self.effort += 1;
            way.extend(at.datum.is_none().then(|| Event::At(self.place(at))));
            match self.evaluate(at, way) {
                Next::Code(next) => at = next,
                found => return found,
            }
        }
        Next::Code(at)
    }

    /// Takes the β-step that the machine shows at `step`. Gives the body, and the call if it is one.
    pub fn apply(&mut self, redex: Redex, step: u64) -> Option<(Closure, Option<CallId>)> {
        let (_, body) = self.functions.input.code[redex.function.node].scope()?;
        let mut body = self.bind(redex.function, body, Some(redex.argument));
        let site = self.place(redex.site);
        if site.owner == site.call {
            self.calls[site.call].seen.node = self.functions.written_around(site.node);
        }
        let parameter = self.functions.parameter(redex.function.node);
        let Some(parameter) = parameter.filter(|parameter| parameter.notes_call()) else {
            return Some((body, None));
        };
        body.call = self.note_call(redex, parameter, body, step);
        if parameter.is_last() {
            self.stack.push(Waiting::Return { call: body.call, body });
            self.open = body.call;
        }
        Some((body, Some(body.call)))
    }

    /// The binding of `x` in `env`, and how many were passed on the way.
    pub fn look_up(&self, env: Option<u32>, x: VarId) -> (Option<u32>, u64) {
        let Some(binder) = self.functions.input.code.binder(x) else { return (None, 0) };
        let found = (0..).zip(self.scope(env)).find(|&(_, at)| self.binding(at).binder == binder);
        found.map_or((None, 0), |(passed, at)| (Some(at), passed))
    }

    pub fn binding(&self, at: u32) -> &Binding {
        &self.bindings[at as usize]
    }

    fn scope(&self, env: Option<u32>) -> impl Iterator<Item = u32> {
        std::iter::successors(env, |&at| self.binding(at).outer)
    }

    fn evaluate(&mut self, at: Closure, way: &mut Vec<Event>) -> Next {
        match self.datum(at) {
            Some(Datum::Delayed(binding)) => return self.bound(at, Some(binding), way),
            Some(_) => return self.give_value(at, way),
            None => {}
        }
        let (waiting, next) = match self.functions.input.code[at.node] {
            Shape::Constructor(symbol, _) => return self.construct(at, symbol, way),
            Shape::Abs(..) => return self.give_value(at, way),
            Shape::Var(x) => return self.variable(at, x, way),
            Shape::App(t, u) if self.strategy == Evaluation::RightToLeft => {
                (Waiting::UnevaluatedFunction { site: at, function: at.at(t) }, u)
            }
            Shape::App(t, u) => (Waiting::Argument { site: at, argument: at.at(u) }, t),
            Shape::Sub(body, _, u) if self.strategy.is_by_value() => {
                (Waiting::Let { binder: at, body }, u)
            }
            Shape::Sub(_, _, u) if self.erases(at) => {
                (Waiting::Erasing(Redex { site: at, function: at, argument: at.at(u) }), u)
            }
            Shape::Sub(body, _, u) => return self.bind_let(at, body, at.at(u), way),
            _ => return Next::End,
        };
        self.stack.push(waiting);
        Next::Code(at.at(next))
    }

    fn variable(&mut self, at: Closure, x: VarId, way: &mut Vec<Event>) -> Next {
        let (found, passed) = self.look_up(at.env, x);
        self.effort += passed / 8;
        self.bound(at, found, way)
    }

    /// Goes on from `at` to what its binding stands for.
    fn bound(&mut self, at: Closure, found: Option<u32>, way: &mut Vec<Event>) -> Next {
        let Some((found, argument)) = found.and_then(|at| Some((at, self.binding(at).argument?)))
        else {
            return match self.strategy.is_by_value() {
                true => self.give_value(at, way),
                false => self.give_neutral(way),
            };
        };
        match (self.strategy, self.binding(found).shared) {
            // The SECD machine never has a variable's value in focus.
            (Evaluation::RightToLeft, _) if !self.is_fix(argument) => {
                self.give_value(argument, way)
            }
            (Evaluation::LeftToRight, _) if self.datum(argument).is_some() => {
                self.give_value(argument, way)
            }
            (Evaluation::Need, Shared::Value(value)) => Next::Code(value),
            (Evaluation::Need, Shared::Neutral) => self.give_neutral(way),
            (Evaluation::Need, Shared::Unevaluated) => {
                self.stack.push(Waiting::Update(found));
                Next::Code(argument)
            }
            _ => Next::Code(argument),
        }
    }

    /// Hands a value to what waits for it.
    fn give_value(&mut self, value: Closure, way: &mut Vec<Event>) -> Next {
        let takes_value =
            |top: &mut Waiting| !matches!(top, Waiting::Neutral | Waiting::Erasing(_));
        while let Some(top) = self.stack.pop_if(takes_value) {
            match top {
                Waiting::Update(at) => self.bindings[at as usize].shared = Shared::Value(value),
                Waiting::Return { call, .. } => {
                    way.push(Event::Result(call, value));
                    self.open = self.calls[call].caller;
                }
                Waiting::Argument { site, argument }
                    if self.strategy == Evaluation::LeftToRight =>
                {
                    self.stack.push(Waiting::EvaluatedFunction { site, function: value });
                    return Next::Code(argument);
                }
                Waiting::Argument { site, argument } if self.erases(value) => {
                    self.stack.push(Waiting::Erasing(Redex { site, function: value, argument }));
                    return Next::Code(argument);
                }
                Waiting::Argument { site, argument } => {
                    return Next::Redex(Redex { site, function: value, argument });
                }
                Waiting::EvaluatedFunction { site, function } => {
                    return Next::Redex(Redex { site, function, argument: value });
                }
                Waiting::UnevaluatedFunction { site, function } => {
                    self.stack.push(Waiting::Argument { site, argument: value });
                    return Next::Code(function);
                }
                Waiting::Let { binder, body } => return self.bind_let(binder, body, value, way),
                Waiting::Operand { site, earlier } => {
                    return self.take_operand(site, earlier, value, way);
                }
                Waiting::Neutral | Waiting::Erasing(_) => {}
            }
        }
        match self.functions.input.code[value.node] {
            Shape::Abs(_, body) if !self.strategy.is_by_value() => {
                Next::Code(self.bind(value, body, None))
            }
            _ => Next::End,
        }
    }

    /// Leaves a variable that stands for nothing, for the next argument to normalise.
    fn give_neutral(&mut self, way: &mut Vec<Event>) -> Next {
        while let Some(top) = self.stack.pop() {
            match top {
                Waiting::Argument { argument, .. } => {
                    self.stack.push(Waiting::Neutral);
                    return Next::Code(argument);
                }
                Waiting::Erasing(redex) => {
                    return match self.functions.input.code[redex.function.node] {
                        Shape::Sub(body, ..) => Next::Code(self.bind(redex.function, body, None)),
                        _ => Next::Redex(redex),
                    };
                }
                Waiting::Update(at) => self.bindings[at as usize].shared = Shared::Neutral,
                Waiting::Return { call, body } => way.push(Event::Result(call, body)),
                _ => {}
            }
        }
        Next::End
    }

    fn erases(&self, binder: Closure) -> bool {
        let code = &self.functions.input.code;
        self.strategy == Evaluation::Maximal
            && code[binder.node].binder().is_some_and(|x| !code.var(x).occurs)
    }

    /// On a machine with no explicit substitutions, that is a β-step of a λ that nobody wrote.
    fn bind_let(&mut self, at: Closure, body: NodeId, u: Closure, way: &mut Vec<Event>) -> Next {
        let input = &self.functions.input;
        if input.term().has_declared() && !input.signature.has_substitutions {
            self.note_step(at, Outcome::Other, way);
        }
        Next::Code(self.bind(at, body, Some(u)))
    }

    pub fn bind(&mut self, binder: Closure, body: NodeId, argument: Option<Closure>) -> Closure {
        let (env, shared) = (Some(self.bindings.len() as u32), Shared::Unevaluated);
        self.bindings.push(Binding { binder: binder.node, outer: binder.env, argument, shared });
        Closure { env, ..binder.at(body) }
    }

    fn note_call(
        &mut self,
        redex: Redex,
        parameter: Parameter,
        body: Closure,
        step: u64,
    ) -> CallId {
        let (id, caller) = (self.calls.len(), self.place(redex.site).call);
        let bound = self.scope(body.env).take(parameter.index + 1);
        let mut arguments: Vec<Closure> =
            bound.filter_map(|at| self.binding(at).argument).collect();
        arguments.reverse();
        arguments.extend(self.waiting_arguments().take(parameter.count - parameter.index - 1));
        self.held_arguments += arguments.len();
        let mut seen = Seen { node: body.node, step };
        let begun = &mut self.calls[redex.function.call];
        if parameter.index > 0 && !begun.lacks_arguments && begun.whole.is_none() {
            // Where the machine enters a function, it can tell all of its parameters.
            (begun.whole, seen.step) = (Some(id), begun.step);
        }
        self.calls.push(Call {
            function: parameter.function,
            step,
            caller,
            depth: self.calls[caller].depth + 1,
            from: self.calls[caller].seen,
            seen,
            lacks_arguments: arguments.len() < parameter.count,
            arguments,
            whole: parameter.is_last().then_some(id),
            result: None,
        });
        id
    }

    fn waiting_arguments(&self) -> impl Iterator<Item = Closure> {
        let entries = self.stack.iter().rev().take(MAX_WAITING);
        let entries =
            entries.filter(|entry| !matches!(entry, Waiting::Update(_) | Waiting::Return { .. }));
        entries.map_while(|entry| match *entry {
            Waiting::Argument { argument, .. } => Some(argument),
            _ => None,
        })
    }
}
