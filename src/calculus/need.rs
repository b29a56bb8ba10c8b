//! Normal forms by need: the quick way to what a term comes to, where its steps do not matter.
//!
//! The native constructors have their usual meaning here. Only a machine knows what others do.

use crate::syntax::build::{self, Extent, Part, Var};
use crate::syntax::{Hole, Native, NodeId, Shape, Symbol, Term, VarId};

/// Why no normal form was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoValue {
    #[error("no normal form was found; it has none, or one too far or too large")]
    OutOfReach,
    #[error("it has no value, since it overflows 64 bits")]
    Overflow,
    #[error("it has no value, since it divides by 0")]
    DivisionByZero,
    #[error("lamstep finds no value, since an operation meets a term of the wrong kind")]
    Stuck,
    #[error("lamstep cannot tell its value, since only the machine knows what `{}` does", .0.word())]
    Unknown(Symbol),
}

/// What `eq` and `lt` give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Booleans {
    Native,
    /// On a machine with none of its own, a boolean chooses one of two arguments.
    Church,
}

/// The normal form of a term, whose explicit substitutions stand for sharing. `None` if it has
/// none, if finding it takes more than `effort` moves, or if it has more than `nodes` nodes.
pub(crate) fn normal_form(term: &Term, effort: u64, nodes: usize) -> Option<Term> {
    evaluate(term, effort, nodes, Booleans::Native).ok()
}

/// As `normal_form`, with the reason for a failure.
pub(crate) fn evaluate(
    term: &Term,
    effort: u64,
    nodes: usize,
    booleans: Booleans,
) -> Result<Term, NoValue> {
    // Even as an argument that is dropped, it may have acted, as a jump does.
    if let Some(symbol) = term.ids().find_map(|node| match term[node] {
        Shape::Constant(symbol) | Shape::Constructor(symbol, _) => {
            symbol.native().is_none().then_some(symbol)
        }
        _ => None,
    }) {
        return Err(NoValue::Unknown(symbol));
    }
    let mut heap = Heap { term, cells: Vec::new(), links: Vec::new(), effort, booleans };
    let root = heap.store(Cell::Closure(term.ids().next().ok_or(NoValue::OutOfReach)?, None));
    let first = term.first_fresh();
    let (mut fresh, mut failure) = (first, None);
    let normal = build::grow(term.names(), root, Extent::Whole(nodes), |place: u32| {
        let why = match heap.force(place) {
            Ok(Cell::Var(x)) => return Shape::Var(x).into(),
            Ok(Cell::App(t, u)) => return Shape::App(t, u).into(),
            Ok(Cell::Integer(n)) => return Shape::Integer(n.into()).into(),
            Ok(Cell::Constant(native)) => return Shape::Constant(native.symbol()).into(),
            Ok(Cell::Cons(head, tail)) => {
                let both = heap.store(Cell::Spine(head, tail));
                return Shape::Constructor(Native::Cons.symbol(), both).into();
            }
            Ok(Cell::Spine(t, u)) => return Shape::Spine(t, u).into(),
            Ok(Cell::Closure(node, mut env) | Cell::Open(node, mut env)) => {
                let shape = term[node].map_vars(|id, _| {
                    fresh += 1;
                    let itself = heap.store(Cell::Var(Var { id, fresh }));
                    env = heap.bind(id, itself, env);
                    Var { id, fresh }
                });
                return shape.map(|_, t| heap.store(Cell::Closure(t, env))).into();
            }
            // A function is a value, whatever goes wrong in its body.
            Err(why) if fresh == first => why,
            Ok(Cell::Choosing(_)) | Err(_) => NoValue::OutOfReach,
        };
        failure.get_or_insert(why);
        Part::hole(Hole::Elided)
    });
    failure.map_or_else(|| normal.map(Term::tidied).ok_or(NoValue::OutOfReach), Err)
}

/// The newest link, if there is one.
type Env = Option<u32>;

#[derive(Clone, Copy)]
enum Cell {
    Closure(NodeId, Env),
    /// A variable that stands for nothing.
    Var(Var),
    /// An application that waits for such a variable.
    App(u32, u32),
    /// A native operation that waits for one.
    Open(NodeId, Env),
    Integer(i64),
    Constant(Native),
    Cons(u32, u32),
    /// The arguments of a `Cons`, as a term has them.
    Spine(u32, u32),
    /// One of Church's booleans after its first argument, which it has kept if it is true.
    Choosing(Option<u32>),
}

/// What waits for a weak head normal form.
#[derive(Clone, Copy)]
enum Frame {
    Argument(u32),
    Update(u32),
    /// The operation at this node, with its first operand once that is known.
    Operand(Native, NodeId, Env, Option<i64>),
}

struct Heap<'a> {
    term: &'a Term,
    cells: Vec<Cell>,
    links: Vec<(VarId, u32, Env)>,
    /// The moves that are left.
    effort: u64,
    booleans: Booleans,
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
    fn force(&mut self, place: u32) -> Result<Cell, NoValue> {
        let mut frames = Vec::new();
        let mut now = self.enter(place, &mut frames);
        loop {
            self.effort = self.effort.checked_sub(1).ok_or(NoValue::OutOfReach)?;
            now = match self.descend(now, &mut frames)? {
                Some(next) => next,
                None if let Some(frame) = frames.pop() => self.resume(frame, now, &mut frames)?,
                None => return Ok(now),
            };
        }
    }

    fn enter(&self, place: u32, frames: &mut Vec<Frame>) -> Cell {
        frames.push(Frame::Update(place));
        self.cells[place as usize]
    }

    /// What to evaluate in place of `now`, unless that is a weak head normal form.
    fn descend(&mut self, now: Cell, frames: &mut Vec<Frame>) -> Result<Option<Cell>, NoValue> {
        let Cell::Closure(node, env) = now else { return Ok(None) };
        let native = |symbol: Symbol| symbol.native().ok_or(NoValue::Unknown(symbol));
        Ok(Some(match self.term[node] {
            Shape::Abs(..) | Shape::Spine(..) | Shape::Binder(..) => return Ok(None),
            Shape::Var(x) => match self.find(x, env) {
                Some(place) => self.enter(place, frames),
                None => Cell::Var(x.into()),
            },
            Shape::App(t, u) => {
                frames.push(Frame::Argument(self.store(Cell::Closure(u, env))));
                Cell::Closure(t, env)
            }
            Shape::Sub(t, x, u) => {
                let content = self.store(Cell::Closure(u, env));
                Cell::Closure(t, self.bind(x, content, env))
            }
            Shape::Integer(n) => Cell::Integer(n.into()),
            Shape::Constant(symbol) => Cell::Constant(native(symbol)?),
            Shape::Constructor(symbol, arguments) => {
                match (native(symbol)?, self.term[arguments]) {
                    (Native::Fix, Shape::Binder(f, t)) => {
                        let itself = self.store(now);
                        self.cells[itself as usize] = Cell::Closure(t, self.bind(f, itself, env));
                        self.enter(itself, frames)
                    }
                    (Native::Cons, Shape::Spine(head, tail)) => {
                        let [head, tail] = [head, tail].map(|t| self.store(Cell::Closure(t, env)));
                        Cell::Cons(head, tail)
                    }
                    (operation, Shape::Spine(first, _)) => {
                        frames.push(Frame::Operand(operation, node, env, None));
                        Cell::Closure(first, env)
                    }
                    _ => return Err(NoValue::OutOfReach),
                }
            }
            // It is no program.
            _ => return Err(NoValue::OutOfReach),
        }))
    }

    /// Gives `frame` the weak head normal form that it waits for.
    fn resume(
        &mut self,
        frame: Frame,
        now: Cell,
        frames: &mut Vec<Frame>,
    ) -> Result<Cell, NoValue> {
        let is_open = matches!(now, Cell::Var(_) | Cell::App(..) | Cell::Open(..));
        Ok(match (frame, now) {
            (Frame::Update(place), _) => {
                self.cells[place as usize] = now;
                now
            }
            (Frame::Argument(u), Cell::Closure(node, env))
                if let Shape::Abs(x, t) = self.term[node] =>
            {
                Cell::Closure(t, self.bind(x, u, env))
            }
            (Frame::Argument(u), _) if is_open => Cell::App(self.store(now), u),
            (Frame::Argument(u), Cell::Constant(truth @ (Native::True | Native::False)))
                if self.booleans == Booleans::Church =>
            {
                Cell::Choosing((truth == Native::True).then_some(u))
            }
            (Frame::Argument(u), Cell::Choosing(kept)) => self.enter(kept.unwrap_or(u), frames),
            (Frame::Argument(_), _) => return Err(NoValue::Stuck),
            (Frame::Operand(_, node, env, _), _) if is_open => Cell::Open(node, env),
            (Frame::Operand(operation, _, _, Some(m)), Cell::Integer(n)) => work(operation, m, n)?,
            (Frame::Operand(operation, node, env, _), _) => {
                match (operation, now, &*self.term.arguments(node)) {
                    (Native::If, Cell::Constant(Native::True), [_, chosen, _])
                    | (Native::If, Cell::Constant(Native::False), [_, _, chosen])
                    | (Native::Case, Cell::Constant(Native::Nil), [_, chosen, _]) => {
                        Cell::Closure(chosen.body, env)
                    }
                    (Native::Case, Cell::Cons(head, tail), [_, _, arm]) => {
                        let parts = arm.binders.iter().zip([head, tail]);
                        Cell::Closure(
                            arm.body,
                            parts.fold(env, |env, (&x, t)| self.bind(x, t, env)),
                        )
                    }
                    (_, Cell::Integer(m), [_, second]) => {
                        frames.push(Frame::Operand(operation, node, env, Some(m)));
                        Cell::Closure(second.body, env)
                    }
                    _ => return Err(NoValue::Stuck),
                }
            }
        })
    }
}

fn work(operation: Native, m: i64, n: i64) -> Result<Cell, NoValue> {
    match (operation.compute(m, n), operation) {
        (Some(Shape::Integer(n)), _) => Ok(Cell::Integer(n.into())),
        (Some(Shape::Constant(truth)), _) => {
            truth.native().map(Cell::Constant).ok_or(NoValue::Stuck)
        }
        (_, Native::Div | Native::Mod) if n == 0 => Err(NoValue::DivisionByZero),
        (_, Native::Add | Native::Sub | Native::Mul | Native::Div) => Err(NoValue::Overflow),
        _ => Err(NoValue::Stuck),
    }
}
