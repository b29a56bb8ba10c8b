//! From a table to instructions. A metavariable becomes a slot, and a constructor a tag.
//!
//! The recursion here is over one entry, whose size is bounded.

pub(super) mod expressions;
pub(super) mod grammars;
pub(super) mod matching;
pub(super) mod probes;
pub(super) mod splitting;

use super::heap::cell::{Tag, Val};
use super::ops::{Constant, FAULT, Op, Program, Routine, Site, Slot, Tags, Target};
use super::table::*;
use crate::syntax::{Name, Span, Symbol};
use grammars::Grammars;
use probes::Probing;
use rustc_hash::FxHashMap;

pub(super) struct Compiler<'a> {
    pub table: &'a Table,
    pub program: Program,
    /// Where each label has been placed. Until the end, a `Target` is a place in this.
    labels: Vec<Option<Target>>,
    /// How many slots the routine at hand has taken.
    slots: u32,
    /// The name of the entry at hand.
    pub entry: Span,
    /// What each of `Program::constructors` is.
    words: Vec<Head>,
    constants: FxHashMap<Constant, Val>,
    pub grammars: Grammars<'a>,
    /// While a probe is compiled. Its walks stop at every split.
    pub probing: Option<Probing<'a>>,
}

/// What a rule's patterns have found so far.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub metas: Vec<(MetaId, Held)>,
    /// A value that is written as one of these is that very one, and keeps its place in the input.
    pub matched: Vec<(&'a Pattern, Slot)>,
    /// The walk of its first split.
    pub redex: Option<Slot>,
    /// The name of its entry, where several entries share a tree.
    pub entry: Option<Span>,
}

/// Where a metavariable's value is. All but the first are made only where they are used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Held {
    Value(Slot),
    /// The constructor of this term.
    Operator(Slot),
    /// The split that this walk is at.
    Context(Slot),
    /// The entries of a list before one of its tails.
    Front {
        list: Slot,
        rest: Slot,
    },
}

pub(super) fn compile(table: &Table) -> Program {
    let mut compiler = Compiler {
        table,
        program: Program::default(),
        labels: Vec::new(),
        slots: 0,
        entry: Span::default(),
        words: Vec::new(),
        constants: FxHashMap::default(),
        grammars: Grammars::default(),
        probing: None,
    };
    let state = table.header.components.len();
    compiler.program.has_substitutions = table.header.signature.has_substitutions;
    compiler.outline_grammars();
    compiler.program.start = compiler.rules(&table.start, 1);
    compiler.program.probes =
        (0..table.transitions.len()).map(|index| compiler.probe(index)).collect();
    compiler.program.step = compiler.rules(&table.transitions, state);
    compiler.program.redexes = compiler.redexes();
    compiler.program.finals = compiler.rules(&table.finals, state);
    compiler.program.means = compiler.rules(&table.means, state);
    compiler.program.functions = table
        .functions
        .iter()
        .map(|clauses| compiler.rules(clauses, clauses[0].left.len()))
        .collect();
    compiler.program.variable = compiler.rules(&table.variables, state + 1);
    compiler.program.argument = compiler.rules(&table.arguments, state + 1);
    compiler.program.measures =
        table.measures.iter().map(|clauses| compiler.rules(clauses, state)).collect();
    compiler.grammar_routines();
    compiler.link_operators();
    let Compiler { mut program, labels, .. } = compiler;
    for target in program.ops.iter_mut().flat_map(Op::targets).filter(|target| **target != FAULT) {
        *target = labels[target.index()].expect("every label has been placed");
    }
    program
}

impl Scope<'_> {
    pub fn find(&self, meta: MetaId) -> Option<Held> {
        self.metas.iter().find(|known| known.0 == meta).map(|known| known.1)
    }

    pub fn held(&self, meta: MetaId) -> Held {
        self.find(meta).expect("a resolved rule binds a metavariable before it uses it")
    }
}

impl<'a> Compiler<'a> {
    pub fn emit(&mut self, op: Op, part: Span) {
        self.program.ops.push(op);
        self.program.sites.push(Site { entry: self.entry, part });
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(None);
        Target(self.labels.len() as u32 - 1)
    }

    pub fn place(&mut self, label: Target) {
        self.labels[label.index()] = Some(Target(self.program.ops.len() as u32));
    }

    /// The first of `count` new slots in a row.
    pub fn slots(&mut self, count: u32) -> Slot {
        self.slots += count;
        Slot(self.slots - count)
    }

    /// `body` gets the label at which the routine fails.
    pub fn routine(&mut self, arguments: usize, body: impl FnOnce(&mut Self, Target)) -> Routine {
        let (start, none) = (Target(self.program.ops.len() as u32), self.label());
        self.slots = arguments as u32;
        body(self, none);
        self.place(none);
        self.emit(Op::Fail, self.entry);
        Routine { start, slots: self.slots }
    }

    /// A routine that takes the first of `rules` that applies.
    fn rules(&mut self, rules: &'a [Rule], arguments: usize) -> Routine {
        self.routine(arguments, |own, none| {
            own.left_sides(rules, none, &mut |own, found, next| {
                let (rule, mut scope) = (&rules[found.index], found.scope);
                own.conditions(rule, &mut scope, next);
                own.right_side(rule, &scope);
            });
        })
    }

    /// Returns where to go for the next way in which the rule may apply.
    pub fn conditions(&mut self, rule: &'a Rule, scope: &mut Scope<'a>, next: Target) -> Target {
        self.entry = rule.at;
        rule.conditions.iter().fold(next, |next, own| self.condition(own, scope, next))
    }

    pub fn right_side(&mut self, rule: &'a Rule, scope: &Scope<'a>) {
        let mut values = self.values(&rule.right, scope, FAULT);
        if let Purpose::Transition(_) = rule.purpose {
            // The new state is written over the old, so a component that moves is set aside first.
            for (index, from) in values.iter_mut().enumerate() {
                if from.index() < index {
                    let to = self.slots(1);
                    self.emit(Op::Move { to, from: std::mem::replace(from, to) }, rule.at);
                }
            }
        }
        let op = match rule.purpose {
            Purpose::Clause(_) => Op::Return(values[0]),
            Purpose::Transition(kind) => Op::Done { outcome: kind.0.into(), values },
            Purpose::Start
            | Purpose::Final
            | Purpose::Means
            | Purpose::Variable
            | Purpose::Argument
            | Purpose::Measure(_) => Op::Done { outcome: 0, values },
        };
        self.emit(op, rule.right.first().map_or(rule.at, |value| value.span));
    }

    /// A look-up or a call with no value leads to `fails`, even under a negation. Returns where a
    /// later failure leads, which is the next split if the condition has one.
    pub fn condition(
        &mut self,
        condition: &'a Condition,
        scope: &mut Scope<'a>,
        fails: Target,
    ) -> Target {
        let &Condition { ref test, is_negated, span } = condition;
        let otherwise = if is_negated { self.label() } else { fails };
        match test {
            Test::Fresh(meta) => self.fresh(*meta, scope, span),
            Test::Matches(value, pattern) => {
                let slot = self.value(value, scope, fails);
                if !is_negated {
                    return self.pattern(pattern, slot, scope, otherwise);
                }
                self.pattern(pattern, slot, &mut scope.clone(), otherwise);
            }
            Test::Relates(a, relation, b) => {
                let (a, b) = (self.value(a, scope, fails), self.value(b, scope, fails));
                let op = match *relation {
                    Relation::Equal => Op::Equal { a, b, otherwise },
                    Relation::Order(order) => Op::Order { a, b, order, otherwise },
                    Relation::FreeIn => Op::Free { x: a, t: b, otherwise },
                    Relation::KeyOf => Op::Lookup { to: self.slots(1), of: b, key: a, otherwise },
                };
                self.emit(op, span);
            }
        }
        if is_negated {
            self.emit(Op::Jump(fails), span);
            self.place(otherwise);
        }
        fails
    }

    /// A new x, y or z is named like the variable of the first λ that the rule has matched.
    fn fresh(&mut self, meta: MetaId, scope: &mut Scope<'a>, at: Span) {
        let Metavariable { name, is_variable, .. } = self.table.meta(meta);
        let binder = scope.matched.iter().find_map(|(pattern, _)| match &pattern.kind {
            PatternKind::Build(Head::Abs, parts) => Some(&parts[0].kind),
            _ => None,
        });
        let like = match binder {
            Some(&PatternKind::Meta(x)) if *is_variable => Some(self.made(scope.held(x), at)),
            _ => None,
        };
        let to = self.slots(1);
        self.emit(Op::Fresh { to, name: self.program.names.len() as u32, like }, at);
        self.program.names.push(Name::new(name.as_str()));
        scope.metas.push((meta, Held::Value(to)));
    }

    /// Words get their tags in the order in which they are compiled. A map's entries stand in the
    /// order of their keys' hashes, so another order here would show in its pane.
    pub fn tag(&mut self, head: Head) -> Tag {
        match head {
            Head::Abs => Tag::ABS,
            Head::App => Tag::APP,
            Head::Substitution => Tag::SUB,
            Head::Hole => Tag::SQUARE,
            Head::Nil => Tag::NIL,
            Head::Cons => Tag::CONS,
            Head::Binding => Tag::BINDING,
            Head::EmptyMap => Tag::EMPTY_MAP,
            Head::Declared(symbol) => self.declared_tag(symbol),
            Head::Constructor(id) => {
                let Constructor { word, arity } = &self.table.constructors[id.0];
                self.word_tag(head, word, *arity)
            }
            Head::Operator(symbol) => self.word_tag(head, symbol.word(), 0),
            Head::Chosen => unreachable!("its tag is known only as the rule runs"),
        }
    }

    pub fn declared_tag(&self, symbol: Symbol) -> Tag {
        let place = self.table.header.signature.constructors.iter().position(|&own| own == symbol);
        Tag::of_declared(place.expect("a resolved table has only the constructors it declares"))
    }

    fn word_tag(&mut self, head: Head, word: &str, arity: usize) -> Tag {
        Tag::of_word(self.words.iter().position(|&known| known == head).unwrap_or_else(|| {
            self.words.push(head);
            self.program.constructors.push(Constructor { word: word.to_owned(), arity });
            self.words.len() - 1
        }))
    }

    pub fn constant(&mut self, constant: Constant) -> Val {
        let all = &mut self.program.constants;
        *self.constants.entry(constant).or_insert_with(|| {
            all.push(constant);
            Val(Val::SQUARE.0 + all.len() as u32)
        })
    }

    fn link_operators(&mut self) {
        self.program.operators = vec![Val::default(); Tags::COUNT];
        self.program.declared = vec![None; Tags::COUNT];
        for (index, head) in self.words.clone().into_iter().enumerate() {
            if let Head::Operator(symbol) = head {
                let (word, declared) = (Tag::of_word(index), self.declared_tag(symbol));
                self.program.operators[declared.index()] = self.constant(Constant::Word(word));
                self.program.declared[word.index()] = Some(declared);
            }
        }
    }
}
