//! A term as `check` makes it: a list of constructors that is easy to count, to cut and to join.

use crate::syntax::build::{self, Part};
use crate::syntax::{Name, NodeId, Parameter, Shape, Symbol, Term, VarId};

/// The constructors of a term, in preorder. Its size is their number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Candidate(pub Vec<Node>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The number of its binder among those around it, from the root. 0 is the free variable.
    Var(usize),
    Abs,
    App,
    Sub,
    Integer(u8),
    Declared(Symbol),
}

/// Where a subterm starts and ends, and how many binders are around it.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub start: usize,
    pub end: usize,
    pub depth: usize,
}

/// A node of the `Term` that is built.
#[derive(Clone, Copy)]
enum At {
    /// The subterm that starts here, under so many binders that are still to be built.
    Binders(usize, usize),
    /// The arguments of a constructor from the one with this number, which starts there.
    Arguments(Symbol, usize, usize),
}

impl Node {
    /// For each argument, the number of variables that are bound in it.
    pub fn binders(self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        const PLAIN: Parameter = Parameter::Term { binders: 0 };
        const SCOPE: Parameter = Parameter::Term { binders: 1 };
        let parameters: &[Parameter] = match self {
            Node::Var(_) | Node::Integer(_) => &[],
            Node::Abs => &[SCOPE],
            Node::App => &[PLAIN, PLAIN],
            Node::Sub => &[SCOPE, PLAIN],
            Node::Declared(symbol) => symbol.parameters(),
        };
        parameters.iter().map(|parameter| match *parameter {
            Parameter::Term { binders } => usize::from(binders),
            Parameter::Any => 0,
        })
    }

    /// Whether it is a constructor whose meaning only its file knows.
    pub fn is_unknown(self) -> bool {
        matches!(self, Node::Declared(symbol) if symbol.native().is_none())
    }
}

impl Place {
    pub fn size(self) -> usize {
        self.end - self.start
    }
}

impl Candidate {
    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn is_open(&self) -> bool {
        self.0.contains(&Node::Var(0))
    }

    /// Every subterm, in preorder.
    pub fn places(&self) -> Vec<Place> {
        let (mut places, mut depths) = (Vec::with_capacity(self.size()), vec![0]);
        for (start, node) in self.0.iter().enumerate() {
            let depth = depths.pop().expect("each node is an argument of one before it");
            depths.extend(node.binders().rev().map(|binders| depth + binders));
            places.push(Place { start, end: start + 1, depth });
        }
        for (start, node) in self.0.iter().enumerate().rev() {
            places[start].end = node.binders().fold(start + 1, |next, _| places[next].end);
        }
        places
    }

    /// With `part` in the place of a subterm.
    pub fn with(&self, place: Place, part: &[Node]) -> Candidate {
        Candidate([&self.0[..place.start], part, &self.0[place.end..]].concat())
    }

    /// A subterm, for a place under `depth` binders, of which the first `shared` are around it
    /// now. A variable whose binder is left behind becomes `stray`; with none, it cannot move.
    pub fn moved(
        &self,
        from: Place,
        shared: usize,
        depth: usize,
        stray: Option<Node>,
    ) -> Option<Vec<Node>> {
        let moved = |&node: &Node| match node {
            Node::Var(x) if x > from.depth => Some(Node::Var(x - from.depth + depth)),
            Node::Var(x) if x > shared => stray,
            _ => Some(node),
        };
        self.0[from.start..from.end].iter().map(moved).collect()
    }

    /// `names` has one for each depth.
    pub fn build(&self, names: &[Name]) -> Term {
        let (places, mut built) = (self.places(), 0);
        let deepest = places.iter().map(|place| place.depth).max().unwrap_or(0);
        build::whole(&names[..=deepest], At::Binders(0, 0), |at: At| {
            built += 1;
            Part { origin: Some(NodeId(built - 1)), ..self.shape(&places, at).into() }
        })
    }

    fn shape(&self, places: &[Place], at: At) -> Shape<build::Var, At> {
        let var = |x: usize| VarId(x as u32).into();
        let (start, binders) = match at {
            At::Binders(start, binders) => (start, binders),
            At::Arguments(symbol, number, start) => {
                let mut rest = Node::Declared(symbol).binders().skip(number);
                let binders = rest.next().expect("a constructor has an argument");
                if rest.next().is_some() {
                    let next = At::Arguments(symbol, number + 1, places[start].end);
                    return Shape::Spine(At::Binders(start, binders), next);
                }
                (start, binders)
            }
        };
        let (depth, first) = (places[start].depth, At::Binders(start + 1, 0));
        let second = || At::Binders(places[start + 1].end, 0);
        match self.0[start] {
            _ if binders > 0 => {
                Shape::Binder(var(depth + 1 - binders), At::Binders(start, binders - 1))
            }
            Node::Var(x) => Shape::Var(var(x)),
            Node::Abs => Shape::Abs(var(depth + 1), first),
            Node::App => Shape::App(first, second()),
            Node::Sub => Shape::Sub(first, var(depth + 1), second()),
            Node::Integer(n) => Shape::Integer(i64::from(n).into()),
            Node::Declared(symbol) if places[start].size() == 1 => Shape::Constant(symbol),
            Node::Declared(symbol) => {
                Shape::Constructor(symbol, At::Arguments(symbol, 0, start + 1))
            }
        }
    }
}
