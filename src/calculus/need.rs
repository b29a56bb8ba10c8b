//! Normal forms by need: the quick way to what a term comes to, where its steps do not matter.

use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Hole, NodeId, Parameter, Shape, Term, VarId, declared_shape};

/// The normal form of a λ-term, whose explicit substitutions stand for sharing. `None` if finding
/// it takes more than `effort` moves, or if it has more than `nodes` nodes. Only β is known
/// here: a declared constructor stays, over the normal forms of its arguments.
pub(crate) fn normal_form(term: &Term, effort: u64, nodes: usize) -> Option<Term> {
    let mut heap = Heap { term, cells: Vec::new(), links: Vec::new(), effort };
    let root = heap.store(Cell::Closure(term.ids().next()?, None));
    let (mut fresh, mut is_whole) = (term.first_fresh(), true);
    let normal = build::grow(term.names(), root, Extent::Whole(nodes), |place: u32| {
        match heap.force(place) {
            Some(Cell::Var(x)) => Shape::Var(x).into(),
            Some(Cell::App(t, u)) => Shape::App(t, u).into(),
            Some(Cell::Closure(node, mut env)) if !holds_a_value(term, node) => {
                let shape = term[node].map_vars(|id, _| {
                    fresh += 1;
                    let itself = heap.store(Cell::Var(Var { id, fresh }));
                    env = heap.bind(id, itself, env);
                    Var { id, fresh }
                });
                shape.map(|_, t| heap.store(Cell::Closure(t, env))).into()
            }
            Some(Cell::Closure(..)) | None => {
                is_whole = false;
                Part::hole(Hole::Elided)
            }
        }
    })?;
    is_whole.then(|| normal.tidied())
}

/// A machine's value, as in `kont(_)`, has no normal form.
fn holds_a_value(term: &Term, node: NodeId) -> bool {
    matches!(term[node], Shape::Constructor(c, _) if c.parameters().contains(&Parameter::Any))
}

/// The newest link, if there is one.
type Env = Option<u32>;

#[derive(Clone, Copy)]
enum Cell {
    Closure(NodeId, Env),
    /// A variable that stands for nothing.
    Var(Var),
    /// An application with such a variable or a declared term at its head.
    App(u32, u32),
}

/// What waits for a weak head normal form.
enum Frame {
    Argument(u32),
    Update(u32),
}

struct Heap<'a> {
    term: &'a Term,
    cells: Vec<Cell>,
    links: Vec<(VarId, u32, Env)>,
    /// The moves that are left.
    effort: u64,
}

impl Heap<'_> {
    fn store(&mut self, cell: Cell) -> u32 {
        self.cells.push(cell);
        self.cells.len() as u32 - 1
    }

    fn bind(&mut self, x: VarId, place: u32, env: Env) -> Env {
        self.links.push((x, place, env));
        Some(self.links.len() as u32 - 1)
    }

    fn find(&mut self, x: VarId, mut env: Env) -> Option<u32> {
        loop {
            let (y, place, rest) = self.links[env? as usize];
            if x == y {
                return Some(place);
            }
            (env, self.effort) = (rest, self.effort.saturating_sub(1));
        }
    }

    /// The weak head normal form of the cell at `place`, which it keeps from then on.
    fn force(&mut self, place: u32) -> Option<Cell> {
        let (mut now, mut frames) = (self.cells[place as usize], vec![Frame::Update(place)]);
        while let Some(frame) = frames.last() {
            self.effort = self.effort.checked_sub(1)?;
            let code = match now {
                Cell::Closure(node, env) => Some((self.term[node], env)),
                Cell::Var(_) | Cell::App(..) => None,
            };
            now = match (code, frame) {
                (Some((Shape::Var(x), env)), _) => match self.find(x, env) {
                    Some(place) => {
                        frames.push(Frame::Update(place));
                        self.cells[place as usize]
                    }
                    None => Cell::Var(x.into()),
                },
                (Some((Shape::App(t, u), env)), _) => {
                    frames.push(Frame::Argument(self.store(Cell::Closure(u, env))));
                    Cell::Closure(t, env)
                }
                (Some((Shape::Sub(t, x, u), env)), _) => {
                    let content = self.store(Cell::Closure(u, env));
                    Cell::Closure(t, self.bind(x, content, env))
                }
                (Some((Shape::Abs(x, t), env)), &Frame::Argument(u)) => {
                    frames.pop();
                    Cell::Closure(t, self.bind(x, u, env))
                }
                (Some((declared_shape!(), _)) | None, &Frame::Argument(u)) => {
                    frames.pop();
                    Cell::App(self.store(now), u)
                }
                (Some((Shape::Abs(..) | declared_shape!(), _)) | None, &Frame::Update(place)) => {
                    frames.pop();
                    self.cells[place as usize] = now;
                    now
                }
                // It is no λ-term.
                (Some(_), _) => return None,
            };
        }
        Some(now)
    }
}
