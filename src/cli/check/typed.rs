//! Random programs that have simple types. Of all terms with integers, booleans and lists, most are
//! stuck at once; these run until they end or divide by 0.

use super::candidate::{Candidate, Node};
use super::dice::Dice;
use super::terms::{MAX_NODES, RANDOM_SIZES};
use crate::syntax::{Native, Signature};
use std::rc::Rc;

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Bool,
    /// Of the first of `Typed::data`.
    List,
    Function(Rc<(Type, Type)>),
}

pub(super) struct Typed<'a> {
    signature: &'a Signature,
    /// The types that have constants, each with those.
    data: Vec<(Type, Vec<Node>)>,
}

/// A subterm that is still to be made.
struct Goal {
    wanted: Type,
    size: usize,
    /// The types of the variables in scope, the outermost first.
    scope: Vec<Type>,
    /// How often the rules of arithmetic are listed. Only nested ones give integers beyond 2.
    arithmetic: usize,
}

/// A typing rule: its constructor, and for each argument its type and those of its binders.
type Rule = (Node, Vec<(Type, Vec<Type>)>);

fn function(from: &Type, to: &Type) -> Type {
    Type::Function(Rc::new((from.clone(), to.clone())))
}

impl<'a> Typed<'a> {
    /// `None` if the signature has no native constant.
    pub fn new(signature: &'a Signature) -> Option<Typed<'a>> {
        let declared = |all: &[Native]| {
            let own = all.iter().filter(|&&native| signature.has(native));
            own.map(|native| Node::Declared(native.symbol())).collect()
        };
        let mut data: Vec<(Type, Vec<Node>)> = vec![
            (Type::Int, (0..3).filter(|_| signature.has_integers).map(Node::Integer).collect()),
            (Type::Bool, declared(&[Native::True, Native::False])),
            (Type::List, declared(&[Native::Nil])),
        ];
        data.retain(|(_, constants)| !constants.is_empty());
        (!data.is_empty()).then_some(Typed { signature, data })
    }

    /// A closed program of more than `above` nodes, whose answer is no function.
    pub fn random(&self, above: usize, dice: &mut Dice) -> Candidate {
        loop {
            let size = above + 1 + dice.roll(RANDOM_SIZES);
            let (wanted, arithmetic) = (self.datum(dice), [1, 2, 12][dice.roll(3)]);
            let term = self.of(Goal { wanted, size, scope: Vec::new(), arithmetic }, dice);
            if (above + 1..=MAX_NODES).contains(&term.size()) {
                return term;
            }
        }
    }

    fn of(&self, goal: Goal, dice: &mut Dice) -> Candidate {
        let (mut nodes, mut pending) = (Vec::new(), vec![goal]);
        while let Some(goal) = pending.pop() {
            let (node, arguments) = self.rule(&goal, dice);
            let sizes = dice.share(goal.size - 1, arguments.len());
            nodes.push(node);
            pending.extend(arguments.into_iter().zip(sizes).rev().map(|(argument, size)| Goal {
                wanted: argument.0,
                size,
                scope: [goal.scope.clone(), argument.1].concat(),
                arithmetic: goal.arithmetic,
            }));
        }
        Candidate(nodes)
    }

    fn datum(&self, dice: &mut Dice) -> Type {
        self.data[dice.roll(self.data.len())].0.clone()
    }

    fn rule(&self, goal: &Goal, dice: &mut Dice) -> Rule {
        let Goal { wanted, size, scope, .. } = goal;
        let mut rules = self.rules(goal, dice);
        rules.retain(|(_, arguments)| arguments.len() < *size);
        if let Some(rule) = dice.pick(&rules) {
            return rule.clone();
        }
        let variables = (1..).zip(scope).filter(|(_, own)| *own == wanted);
        let variables: Vec<Node> = variables.map(|(x, _)| Node::Var(x)).collect();
        match (dice.pick(&variables), wanted) {
            (Some(&x), _) if dice.roll(4) > 0 => (x, Vec::new()),
            (_, Type::Function(sides)) => {
                (Node::Abs, vec![(sides.1.clone(), vec![sides.0.clone()])])
            }
            _ => {
                let constants = self.data.iter().find(|own| own.0 == *wanted);
                let constant = constants.and_then(|own| dice.pick(&own.1));
                (*constant.expect("only a type with constants is asked for"), Vec::new())
            }
        }
    }

    /// The rules with arguments that conclude the goal. One that is listed twice is twice as likely.
    fn rules(&self, Goal { wanted, scope, arithmetic, .. }: &Goal, dice: &mut Dice) -> Vec<Rule> {
        let plain = |own: &Type| (own.clone(), Vec::new());
        let under =
            |binders: &[&Type]| (wanted.clone(), binders.iter().copied().cloned().collect());
        let call = |from: &Type| (Node::App, vec![plain(&function(from, wanted)), plain(from)]);
        let has = |own: &Type| self.data.iter().any(|known| known.0 == *own);
        let (element, mut named) = (&self.data[0].0, self.datum(dice));
        if dice.roll(4) == 0 {
            named = function(&named, &self.datum(dice));
        }
        let mut rules: Vec<Rule> = vec![call(&named)];
        if self.signature.has_substitutions {
            rules.push((Node::Sub, vec![under(&[&named]), plain(&named)]));
        }
        for own in scope {
            if let Type::Function(sides) = own
                && sides.1 == *wanted
            {
                rules.extend([call(&sides.0), call(&sides.0)]);
            }
        }
        let mut add = |among: &[Native], arguments: Vec<(Type, Vec<Type>)>| {
            let own = among.iter().filter(|&&native| self.signature.has(native));
            let own: Vec<Node> = own.map(|native| Node::Declared(native.symbol())).collect();
            rules.extend(dice.pick(&own).map(|&node| (node, arguments)));
        };
        if has(&Type::Bool) {
            add(&[Native::If], vec![plain(&Type::Bool), plain(wanted), plain(wanted)]);
        }
        if has(&Type::List) {
            let arms = [plain(wanted), under(&[element, &Type::List])];
            add(&[Native::Case], [&[plain(&Type::List)], &arms[..]].concat());
        }
        let integers = || vec![plain(&Type::Int), plain(&Type::Int)];
        match wanted {
            Type::Int => {
                for _ in 0..*arithmetic {
                    add(&[Native::Add, Native::Sub], integers());
                    add(&[Native::Mul, Native::Div, Native::Mod], integers());
                }
            }
            Type::Bool if has(&Type::Int) => {
                (0..2).for_each(|_| add(&[Native::Eq, Native::Lt], integers()));
            }
            Type::Bool => {}
            Type::List => {
                (0..3).for_each(|_| add(&[Native::Cons], vec![plain(element), plain(wanted)]));
            }
            Type::Function(sides) => {
                add(&[Native::Fix], vec![under(&[wanted])]);
                let abstraction = (Node::Abs, vec![(sides.1.clone(), vec![sides.0.clone()])]);
                rules.extend(std::iter::repeat_n(abstraction, 8));
            }
        }
        rules.push(call(&named));
        rules
    }
}
