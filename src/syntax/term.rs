//! One arena for λ-terms, positive terms, ESC terms and the terms of a signature.

use super::form::Head;
use super::origins::Origins;
use super::{Integer, Name, Symbol, declared_shape};
use crate::text::Role;
use std::ops::Index;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub u32);

/// A variable's identity. Each has at most one binder, so names matter only to printing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct VarId(pub u32);

/// One constructor, over variables `V` and subterms `T`.
///
/// Code that gives a constructor its meaning matches every variant by name, so that a new one is
/// a compile error until it is handled. Code that only walks a term uses `children`, `scope` and
/// `occurrence`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)] // A tag of its own: every transition reads it.
pub(crate) enum Shape<V, T> {
    /// `x`
    Var(V),
    /// `λx.t`
    Abs(V, T),
    /// `t u`
    App(T, T),
    /// `t[x←u]`
    Sub(T, V, T),
    /// `!t`
    Bang(T),
    /// `[v→x]t`
    Cut(T, V, T),
    /// `[m▷v,x]t`
    Subtraction(V, T, V, T),
    /// `[e?x]t`
    Dereliction(V, V, T),
    Integer(Integer),
    /// A declared constructor with no argument.
    Constant(Symbol),
    /// A declared constructor, over its one argument or a `Spine` of them.
    Constructor(Symbol, T),
    /// An argument, and the last one or a further spine. It is no term of its own.
    Spine(T, T),
    /// `x.t` as an argument, where `x y.t` is two. It is no term of its own.
    Binder(V, T),
    Hole(Hole),
    /// `… t …`: a subterm whose surroundings are left out.
    Window(T),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hole {
    /// `⟨·⟩`, of a context.
    Context,
    /// `·`, of a slice.
    Slice,
    /// `□`, of an approximant.
    Unsettled,
    /// `□a`, of SESAME's approximant.
    Named(u32),
    /// `□`, which is a term in a machine file.
    Square,
    /// `…`
    Elided,
}

pub(crate) type Node = Shape<VarId, NodeId>;

const _: () = assert!(size_of::<Node>() == 20, "a term may have millions of nodes");

/// A λ-term or an ESC term. `==` is α-equivalence.
///
/// ```
/// use lamstep::Term;
/// let k: Term = r"\x y.x".parse()?;
/// assert_eq!(k, "λa.λb.a".parse()?);
/// assert_eq!(k.to_string(), "λx.λy.x");
/// # Ok::<(), lamstep::SyntaxError>(())
/// ```
#[derive(Clone, Default)]
pub struct Term {
    /// The root is first. Except in a sketch, the rest follow in preorder, so that a subterm is a
    /// range of nodes. `Code::new` asserts that.
    pub(super) nodes: Vec<Node>,
    pub(super) names: Vec<Name>,
    origins: Origins,
    has_substitutions: bool,
    has_declared: bool,
    pub(super) marks: Vec<(NodeId, Role)>,
    /// The copies of operators' encodings, in a term that is folded for showing.
    pub(super) heads: Vec<(NodeId, Head)>,
}

impl Term {
    pub(crate) const ROOT: NodeId = NodeId(0);

    /// A vector that grows by doubling leaves the allocator holes that it does not give back.
    pub(super) fn with_capacity(nodes: usize, names: usize) -> Term {
        let (nodes, names) = (Vec::with_capacity(nodes), Vec::with_capacity(names));
        Term { nodes, names, ..Term::default() }
    }

    /// The number of nodes.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub(crate) fn names(&self) -> &[Name] {
        &self.names
    }

    pub(crate) fn name(&self, var: VarId) -> &Name {
        &self.names[var.index()]
    }

    pub(crate) fn origin(&self, node: NodeId) -> Option<NodeId> {
        self.origins.get(node)
    }

    pub(crate) fn has_elision(&self) -> bool {
        self.nodes.contains(&Shape::Hole(Hole::Elided))
    }

    pub(crate) fn has_substitutions(&self) -> bool {
        self.has_substitutions
    }

    /// Whether it has an integer or a declared constructor.
    pub(crate) fn has_declared(&self) -> bool {
        self.has_declared
    }

    #[inline]
    pub(super) fn push(&mut self, node: Node, origin: Option<NodeId>) -> NodeId {
        let id = NodeId(self.size() as u32);
        self.has_substitutions |= matches!(node, Shape::Sub(..));
        self.has_declared |= matches!(node, declared_shape!());
        self.nodes.push(node);
        if let Some(origin) = origin {
            self.origins.push(id, origin);
        }
        id
    }

    pub(crate) fn role(&self, node: NodeId) -> Option<Role> {
        self.marks.binary_search_by_key(&node, |mark| mark.0).ok().map(|i| self.marks[i].1)
    }

    /// Whether the focus or the cursor is on `node`.
    pub(crate) fn is_lit(&self, node: NodeId) -> bool {
        matches!(self.role(node), Some(Role::Focus | Role::Cursor))
    }

    /// For each variable, the node that binds it.
    pub(crate) fn binders(&self) -> Vec<Option<NodeId>> {
        let mut binders = vec![None; self.names.len()];
        for id in self.ids() {
            if let Some(x) = self[id].binder() {
                binders[x.index()] = Some(id);
            }
        }
        binders
    }

    /// For each variable, whether it has a binder.
    pub(crate) fn bound(&self) -> Vec<bool> {
        let mut is_bound = vec![false; self.names.len()];
        self.nodes.iter().filter_map(Shape::binder).for_each(|x| is_bound[x.index()] = true);
        is_bound
    }

    /// For each variable, whether it occurs.
    pub(crate) fn occurring(&self) -> Vec<bool> {
        let mut occurs = vec![false; self.names.len()];
        self.nodes.iter().filter_map(Shape::occurrence).for_each(|x| occurs[x.index()] = true);
        occurs
    }
}

impl Index<NodeId> for Term {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl PartialEq for Term {
    /// Both sides are in preorder and number their variables by first appearance, so α-equivalent
    /// terms have the same nodes.
    fn eq(&self, other: &Term) -> bool {
        let same_if_free =
            |(binder, (a, b)): (Option<NodeId>, (&Name, &Name))| binder.is_some() || a == b;
        self.nodes == other.nodes
            && self.binders().into_iter().zip(self.names.iter().zip(&other.names)).all(same_if_free)
    }
}

impl NodeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl VarId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<V: Copy, T: Copy> Shape<V, T> {
    /// A spine and a binder are only parts of their constructor.
    #[inline]
    pub fn is_term(&self) -> bool {
        !matches!(self, Shape::Spine(..) | Shape::Binder(..))
    }

    /// The declared constructor that this is.
    #[inline]
    pub fn symbol(&self) -> Option<Symbol> {
        if let Shape::Constant(c) | Shape::Constructor(c, _) = *self { Some(c) } else { None }
    }

    /// The subterms, as they are written from left to right.
    #[inline]
    pub fn children(&self) -> impl DoubleEndedIterator<Item = T> + use<V, T> {
        let pair = match *self {
            Shape::Var(_) | Shape::Integer(_) | Shape::Constant(_) | Shape::Hole(_) => [None, None],
            Shape::Constructor(_, t) | Shape::Binder(_, t) => [Some(t), None],
            Shape::Abs(_, t) | Shape::Bang(t) | Shape::Dereliction(_, _, t) | Shape::Window(t) => {
                [Some(t), None]
            }
            Shape::App(t, u)
            | Shape::Spine(t, u)
            | Shape::Sub(t, _, u)
            | Shape::Cut(t, _, u)
            | Shape::Subtraction(_, t, _, u) => [Some(t), Some(u)],
        };
        pair.into_iter().flatten()
    }

    /// The variable that this constructor binds, and the subterm in which it does.
    #[inline]
    pub fn scope(&self) -> Option<(V, T)> {
        match *self {
            Shape::Abs(x, t)
            | Shape::Binder(x, t)
            | Shape::Sub(t, x, _)
            | Shape::Cut(_, x, t)
            | Shape::Subtraction(_, _, x, t)
            | Shape::Dereliction(_, x, t) => Some((x, t)),
            Shape::Integer(_) | Shape::Constant(_) | Shape::Constructor(..) | Shape::Spine(..) => {
                None
            }
            Shape::Var(_) | Shape::App(..) | Shape::Bang(_) | Shape::Hole(_) | Shape::Window(_) => {
                None
            }
        }
    }

    #[inline]
    pub fn binder(&self) -> Option<V> {
        self.scope().map(|(x, _)| x)
    }

    /// The variable that this constructor uses.
    #[inline]
    pub fn occurrence(&self) -> Option<V> {
        match *self {
            Shape::Var(x) | Shape::Subtraction(x, ..) | Shape::Dereliction(x, ..) => Some(x),
            Shape::Abs(..)
            | Shape::App(..)
            | Shape::Sub(..)
            | Shape::Bang(_)
            | Shape::Cut(..)
            | declared_shape!()
            | Shape::Hole(_)
            | Shape::Window(_) => None,
        }
    }

    /// Maps the occurrence, then the binder; `f` is told whether it has the binder.
    #[inline]
    pub fn map_vars<W>(self, mut f: impl FnMut(V, bool) -> W) -> Shape<W, T> {
        match self {
            Shape::Var(x) => Shape::Var(f(x, false)),
            Shape::Abs(x, t) => Shape::Abs(f(x, true), t),
            Shape::App(t, u) => Shape::App(t, u),
            Shape::Sub(t, x, u) => Shape::Sub(t, f(x, true), u),
            Shape::Bang(t) => Shape::Bang(t),
            Shape::Cut(v, x, t) => Shape::Cut(v, f(x, true), t),
            Shape::Subtraction(m, v, x, t) => Shape::Subtraction(f(m, false), v, f(x, true), t),
            Shape::Dereliction(e, x, t) => Shape::Dereliction(f(e, false), f(x, true), t),
            Shape::Integer(n) => Shape::Integer(n),
            Shape::Constant(c) => Shape::Constant(c),
            Shape::Constructor(c, t) => Shape::Constructor(c, t),
            Shape::Spine(t, u) => Shape::Spine(t, u),
            Shape::Binder(x, t) => Shape::Binder(f(x, true), t),
            Shape::Hole(hole) => Shape::Hole(hole),
            Shape::Window(t) => Shape::Window(t),
        }
    }

    /// Maps the subterms from left to right; `f` is told each one's number.
    #[inline]
    pub fn map<U>(self, mut f: impl FnMut(usize, T) -> U) -> Shape<V, U> {
        match self {
            Shape::Var(x) => Shape::Var(x),
            Shape::Abs(x, t) => Shape::Abs(x, f(0, t)),
            Shape::App(t, u) => Shape::App(f(0, t), f(1, u)),
            Shape::Sub(t, x, u) => Shape::Sub(f(0, t), x, f(1, u)),
            Shape::Bang(t) => Shape::Bang(f(0, t)),
            Shape::Cut(v, x, t) => Shape::Cut(f(0, v), x, f(1, t)),
            Shape::Subtraction(m, v, x, t) => Shape::Subtraction(m, f(0, v), x, f(1, t)),
            Shape::Dereliction(e, x, t) => Shape::Dereliction(e, x, f(0, t)),
            Shape::Integer(n) => Shape::Integer(n),
            Shape::Constant(c) => Shape::Constant(c),
            Shape::Constructor(c, t) => Shape::Constructor(c, f(0, t)),
            Shape::Spine(t, u) => Shape::Spine(f(0, t), f(1, u)),
            Shape::Binder(x, t) => Shape::Binder(x, f(0, t)),
            Shape::Hole(hole) => Shape::Hole(hole),
            Shape::Window(t) => Shape::Window(f(0, t)),
        }
    }

    /// This constructor, with `x` in place of the variable that it uses.
    pub fn using(self, x: V) -> Shape<V, T> {
        self.map_vars(|old, binds| if binds { old } else { x })
    }
}
