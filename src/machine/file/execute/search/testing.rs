//! The compiled splits against the definition, read literally and recursively.

use super::super::pauses::Pauses;
use super::tests::load;
use crate::machine::Machine;
use crate::machine::file::compile::Held;
use crate::machine::file::heap::Heap;
use crate::machine::file::heap::cell::{Contents, Node, Tag, Val};
use crate::machine::file::table::*;
use crate::testing::{lambda, seeded};
use proptest::prelude::*;
use proptest::strategy::Strategy;

#[derive(Clone, Debug, PartialEq)]
enum Bound {
    Term(Val),
    /// The parts that lead to its hole.
    Context(Vec<usize>),
}

type Bindings = Vec<(usize, Bound)>;

struct Naive<'a> {
    table: &'a Table,
    heap: &'a Heap,
}

impl Naive<'_> {
    fn at(&self, term: Val, path: &[usize]) -> Val {
        path.iter().fold(term, |term, &part| self.heap.part(self.heap.get(term), part))
    }

    /// `hole` matches anything.
    fn matches(
        &self,
        p: &Pattern,
        t: Val,
        known: Bindings,
        hole: Option<&Pattern>,
    ) -> Vec<Bindings> {
        let only = |holds: bool, known| if holds { vec![known] } else { vec![] };
        if hole.is_some_and(|hole| std::ptr::eq(hole, p)) {
            return vec![known];
        }
        match &p.kind {
            PatternKind::Any => vec![known],
            PatternKind::Meta(meta) => match known.iter().find(|own| own.0 == meta.0) {
                Some(&(_, Bound::Term(u))) => only(self.heap.equal(t, u, &mut 0), known),
                Some(_) => panic!("a context occurs twice"),
                None => {
                    let own = self.table.meta(*meta);
                    let derives = |id| {
                        let all = &self.table.grammar(id).alternatives;
                        all.iter()
                            .any(|one| !self.matches(&one.pattern, t, vec![], None).is_empty())
                    };
                    let is_variable =
                        matches!(self.heap.get(t).contents(), Contents::Term(Node::Var(_)));
                    let fits = (is_variable || !own.is_variable) && own.grammar.is_none_or(derives);
                    only(fits, [known, vec![(meta.0, Bound::Term(t))]].concat())
                }
            },
            PatternKind::Build(head, parts) => {
                let tag = match head {
                    Head::App => Tag::APP,
                    Head::Abs => Tag::ABS,
                    Head::Substitution => Tag::SUB,
                    _ => Tag::SQUARE,
                };
                let first = only(self.heap.get(t).tag() == tag, known);
                parts.iter().enumerate().fold(first, |all, (index, part)| {
                    let each = |known| self.matches(part, self.at(t, &[index]), known, hole);
                    all.into_iter().flat_map(each).collect()
                })
            }
            PatternKind::Split(parts) => {
                let PatternKind::Meta(meta) = parts[0].kind else { panic!() };
                let each = |path: Vec<usize>| {
                    let known = [known.clone(), vec![(meta.0, Bound::Context(path.clone()))]];
                    self.matches(&parts[1], self.at(t, &path), known.concat(), hole)
                };
                self.splits(meta, t).into_iter().flat_map(each).collect()
            }
            _ => panic!("no such pattern is tested here"),
        }
    }

    fn splits(&self, context: MetaId, t: Val) -> Vec<Vec<usize>> {
        let mut all = Vec::new();
        for one in &self.table.grammar(self.table.meta(context).grammar.unwrap()).alternatives {
            let hole = one.hole.iter().fold(&one.pattern, |p, &index| &p.kind.parts()[index]);
            for known in self.matches(&one.pattern, t, vec![], Some(hole)) {
                let (mut p, mut path) = (&one.pattern, Vec::new());
                for &index in &one.hole {
                    match (&p.kind, &p.kind.parts()[0].kind) {
                        (PatternKind::Split(_), PatternKind::Meta(meta)) => {
                            let found = known.iter().find(|own| own.0 == meta.0);
                            let Some((_, Bound::Context(inner))) = found else { panic!() };
                            path.extend(inner);
                        }
                        _ => path.push(index),
                    }
                    p = &p.kind.parts()[index];
                }
                let rests = match hole.kind {
                    PatternKind::Meta(inner) => self.splits(inner, self.at(t, &path)),
                    _ => vec![vec![]],
                };
                all.extend(rests.into_iter().map(|rest| [path.clone(), rest].concat()));
            }
        }
        once_each(all)
    }
}

/// An ambiguous grammar derives one context in several ways.
fn once_each<T: PartialEq>(all: Vec<T>) -> Vec<T> {
    all.into_iter().fold(Vec::new(), |mut kept, one| {
        kept.extend((!kept.contains(&one)).then_some(one));
        kept
    })
}

const ALTERNATIVES: [&str; 11] = [
    "□",
    "E t",
    "v E",
    "t E",
    "λx.E",
    "E[x←t]",
    "E⟨x⟩[x←E]",
    "S⟨λx.E⟩ t",
    "F⟨E⟩",
    "(λx.E⟨x⟩) E",
    "a[x←E]",
];
const RULES: [&str; 9] = [
    "E⟨(λx.t) v⟩ → t",
    "E⟨S⟨λx.t⟩ u⟩ → E⟨S⟨t[x←u]⟩⟩",
    "E⟨E'⟨x⟩[x←u]⟩ → E⟨E'⟨u⟩⟩",
    "E⟨E'⟨x⟩[x←S⟨v⟩]⟩ → E⟨S⟨E'⟨copy(v)⟩⟩⟩",
    "E⟨t t⟩ → E⟨t⟩",
    "E⟨x⟩ E'⟨x⟩ → x",
    "E⟨a u⟩ → E⟨u⟩",
    "F⟨t⟩ → t",
    "λx.t → t",
];

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_splits_are_those_of_the_grammar_in_its_order(
        others in prop::sample::subsequence(&ALTERNATIVES[1..], 1..5),
        order in Just(vec![0, 1, 2, 3, 4]).prop_shuffle(),
        rules in prop::sample::subsequence(&RULES[..], 1..6).prop_shuffle(),
        term in lambda(true),
    ) {
        let all = [&ALTERNATIVES[..1], &others[..]].concat();
        let all: Vec<&str> = order.iter().filter_map(|&index: &usize| all.get(index).copied()).collect();
        let rules: String = rules.iter().map(|rule| format!("go: {rule}\n")).collect();
        let text = format!(
            "syntax: t[x←t]\nv ::= λx.t | n\nn ::= x | n v\na ::= S⟨v⟩\nS ::= □ | S[x←t]\nF ::= □ t | v □\n\
             E ::= {}\nstate: code\nstart: t → t\n{rules}",
            all.join(" | ")
        );
        let mut machine = load(&text, &term);
        // Later states have the marks that the earlier steps left.
        for _ in 0..4 {
            let (file, mut own) = (machine.file.clone(), machine.clone());
            let naive = Naive { table: &file.table, heap: machine.heap() };
            let sorted = |mut known: Bindings| { known.sort_by_key(|own| own.0); known };
            let expected = file.table.transitions.iter().enumerate().flat_map(|(index, rule)| {
                let all = naive.matches(&rule.left[0], machine.state()[0], vec![], None);
                all.into_iter().map(move |known| (index, sorted(known)))
            });
            let (mut pauses, mut found) = (Pauses::of_redexes(&file.program), Vec::new());
            while let Some(pause) = pauses.next(&mut own.executor).ok().unwrap() {
                let value = |slot: super::Slot| own.executor.slots[slot.index()];
                let bound = pause.metas.iter().map(|&(meta, held)| (meta.0, match held {
                    Held::Value(slot) => Bound::Term(value(slot)),
                    Held::Context(walk) => {
                        let up: Vec<_> = own.executor.searches.walk(value(walk)).way_up().collect();
                        Bound::Context(up.iter().rev().map(|step| step.1).collect())
                    }
                    _ => panic!(),
                }));
                found.push((pause.rule, sorted(bound.collect())));
            }
            // A repeated metavariable may stand for either of its equal values.
            let text = |all: Vec<(usize, Bindings)>| -> Vec<String> {
                let one = |own: &(usize, Bound)| match &own.1 {
                    Bound::Term(t) => machine.say(*t),
                    Bound::Context(path) => format!("{path:?}"),
                };
                all.iter().map(|(rule, known)| format!("{rule} {:?}", known.iter().map(one).collect::<Vec<_>>())).collect()
            };
            prop_assert_eq!(text(once_each(found)), text(expected.collect()), "{}", file.text());
            if machine.step().is_none() {
                break;
            }
        }
    }
}
