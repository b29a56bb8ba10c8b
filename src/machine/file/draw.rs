//! Values as text, and terms in the heap as terms.

use super::heap::{Cell, Tag, Val};
use super::rules::FileMachine;
use crate::machine::Detail;
use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Hole, NodeId, Shape, Term, VarId};
use crate::text::{Listed, Role, Sort, Text, excerpt};
use rustc_hash::FxHashMap;

/// How deep values are drawn. This also bounds the recursion of `write`.
const MAX_NESTING: usize = 24;
/// On the screen, a list inside a value shows this many entries, and one inside that none.
const SHOWN_INSIDE: [usize; 2] = [3, 0];

impl FileMachine {
    pub(super) fn place(&self, term: Val) -> Option<NodeId> {
        self.code.term.origin(self.heap().get(term).place()?)
    }

    /// With `is_code`, the term itself is not folded.
    pub(super) fn sketch(&self, term: Val, budget: usize, fold: bool, is_code: bool) -> Term {
        build::sketch(&self.names, term, budget, |at| {
            let cell = self.heap().get(at);
            let shape = match cell.tag() {
                Tag::APP => Shape::App(cell.field(0), cell.field(1)),
                Tag::ABS => Shape::Abs(variable(self.heap().get(cell.field(0))), cell.field(1)),
                _ => Shape::Var(variable(cell)),
            };
            let folds = fold && !(is_code && at == term) && cell.tag() != Tag::VAR;
            Part {
                origin: self.place(at),
                folded: cell.place().filter(|_| folds).and_then(|node| self.code.fold(node)),
                ..shape.into()
            }
        })
    }

    /// The whole term. With an environment, its variables are replaced by what they stand for.
    pub(super) fn whole(&self, term: Val, environment: Option<Val>, limit: usize) -> Option<Term> {
        /// Above every subscript of the machine's.
        const BOUND: u64 = 1 << 32;
        /// The entries that look-ups may pass.
        const MAX_WORK: u64 = 200_000;
        let heap = self.heap();
        if heap.get(term).size() as usize > limit || heap.get(term).size() == Cell::MAX_SIZE {
            return None;
        }
        // A machine's terms may shadow, so each binder gets a variable of its own, by its depth.
        let mut scopes: FxHashMap<(Var, u32), Vec<u64>> = FxHashMap::default();
        let (mut open, mut closures, mut work, mut is_lost) = (Vec::new(), 0, 0, false);
        let whole = build::grow(
            &self.names,
            (term, environment, 0, 0),
            Extent::Whole(limit),
            |(mut at, mut environment, mut closure, depth)| {
                open.drain(depth..).for_each(|key| _ = scopes.get_mut(&key).and_then(Vec::pop));
                loop {
                    let (cell, part) =
                        (heap.get(at), |at: Val, depth: usize| (at, environment, closure, depth));
                    let shape = match cell.tag() {
                        Tag::APP => {
                            Shape::App(part(cell.field(0), depth), part(cell.field(1), depth))
                        }
                        Tag::ABS => {
                            let (x, fresh) =
                                (variable(heap.get(cell.field(0))), BOUND + depth as u64);
                            scopes.entry((x, closure)).or_default().push(fresh);
                            open.push((x, closure));
                            Shape::Abs(Var { fresh, ..x }, part(cell.field(1), depth + 1))
                        }
                        _ => {
                            match scopes.get(&(variable(cell), closure)).and_then(|own| own.last())
                            {
                                Some(&fresh) => Shape::Var(Var { fresh, ..variable(cell) }),
                                None => match environment
                                    .filter(|_| !is_lost)
                                    .and_then(|own| Some((own, self.bound_to(at, own, &mut work)?)))
                                {
                                    None => Shape::Var(variable(cell)),
                                    Some((outer, value)) => match self
                                        .closure(value)
                                        .filter(|_| work + u64::from(closures) < MAX_WORK)
                                    {
                                        Some((term, own)) => {
                                            closures += 1;
                                            (at, environment, closure) =
                                                (term, Some(own.unwrap_or(outer)), closures);
                                            continue;
                                        }
                                        None => {
                                            is_lost = true;
                                            Shape::Hole(Hole::Elided)
                                        }
                                    },
                                },
                            }
                        }
                    };
                    return Part { origin: self.place(at), ..shape.into() };
                }
            },
        );
        whole.filter(|_| !is_lost)
    }

    pub(super) fn text_of(&self, value: Val, detail: Detail) -> Text {
        let mut text = Text::default();
        self.write(value, detail, (0, 0), &mut text);
        text
    }

    /// A constructor's arguments.
    pub(super) fn arguments_of(&self, mut cell: Cell) -> Vec<Val> {
        let mut left = match cell.tag() {
            Tag::BINDING | Tag::LEAF => 2,
            tag => tag.word().map_or(0, |index| self.file.program.constructors[index].1),
        };
        let mut arguments = Vec::new();
        while left > 3 {
            arguments.extend([cell.field(0), cell.field(1)]);
            (cell, left) = (self.heap().get(cell.field(2)), left - 2);
        }
        arguments.extend((0..left).map(|index| cell.field(index)));
        arguments
    }

    /// `depth` counts the values, and the lists among them, that it stands in.
    fn write(&self, value: Val, detail: Detail, (depth, lists): (usize, usize), out: &mut Text) {
        let (cell, start) = (self.heap().get(value), out.len());
        // The parts with `between` them, and `close` after. What is left out is `…`, then `cut`.
        let each = |parts: &mut dyn Iterator<Item = Val>,
                    [between, close, cut]: [&str; 3],
                    (shown, lists): (usize, usize),
                    out: &mut Text| {
            for (index, part) in parts.enumerate() {
                out.push(if index > 0 { between } else { "" }, Role::Plain);
                if index >= shown || depth >= MAX_NESTING || out.len() > 2 * detail.budget.max(16) {
                    return out.push(&format!("…{cut}"), Role::Faint);
                }
                self.write(part, detail, (depth + 1, lists), out);
            }
            out.push(close, Role::Plain);
        };
        let shown = if detail.in_context { SHOWN_INSIDE[lists.min(1)] } else { usize::MAX };
        let (some, all) = ((shown, lists + 1), (usize::MAX, lists));
        let (entries, arguments) =
            (&mut self.heap().entries(value), &mut self.arguments_of(cell).into_iter());
        match cell.tag() {
            Tag::CONS => {
                each(entries, ["::", "::ε", ""], some, out);
                out.mark(start, Sort::List(Listed::Stack));
            }
            Tag::BRANCH => {
                out.push("{", Role::Plain);
                each(entries, [", ", "}", "}"], some, out);
                out.mark(start, Sort::Map);
            }
            Tag::BINDING | Tag::LEAF => {
                out.push("[", Role::Plain);
                each(arguments, ["←", "]", "]"], all, out);
                out.mark(start, Sort::Binding);
            }
            Tag::NIL => out.push("ε", Role::Plain),
            Tag::EMPTY_MAP => out.push("∅", Role::Plain),
            Tag::INT => out.push(&cell.as_int().unwrap_or(0).to_string(), Role::Plain),
            tag => match tag.word().map(|index| &self.file.program.constructors[index]) {
                Some((word, 0)) => out.append(Text::name(excerpt(word), Role::Label)),
                Some((word, _)) => {
                    out.append(Text::name(excerpt(word), Role::Plain));
                    let open = out.len();
                    out.push("(", Role::Plain);
                    each(arguments, [", ", ")", ")"], all, out);
                    out.mark(open, if word.is_empty() { Sort::Tuple } else { Sort::Arguments });
                }
                None => {
                    let budget = if depth == 0 { detail.budget } else { detail.budget / 2 };
                    out.append(self.sketch(value, budget, detail.fold, false).text());
                }
            },
        }
        out.mark(start, Sort::Term);
    }
}

pub(super) fn variable(cell: Cell) -> Var {
    Var { id: VarId(cell.fields[0]), fresh: cell.fields[1].into() }
}
