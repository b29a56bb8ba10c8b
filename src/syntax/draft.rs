//! Terms as the parsers assemble them: from the leaves up, with names not yet bound.

use super::{Construct, Name, Node, NodeId, Operator, Shape, Span, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub(super) struct Draft {
    pub nodes: Vec<Node>,
    /// Empty for a node that stands nowhere in the user's text.
    pub spans: Vec<Span>,
    pub names: Vec<Name>,
    /// The substitutions written with `let`, which may be recursive, and whether `rec` says so.
    pub lets: FxHashMap<NodeId, bool>,
    /// The roots of the forms of programs.
    pub constructs: FxHashMap<NodeId, Construct>,
    symbols: FxHashMap<Arc<str>, VarId>,
    /// For each variable, the free variable of the same name.
    symbol_of: Vec<VarId>,
}

/// What the language adds to plain binding.
pub(super) trait Outside {
    /// Whether `symbol` has a meaning that a `let` of the same name would refer to.
    fn binds(&self, symbol: VarId) -> bool;
    /// The variable that stands for Y, or by value for Z.
    fn fixpoint(&self) -> VarId;
}

impl Default for Draft {
    fn default() -> Draft {
        let (nodes, spans, lets, constructs, symbols) = Default::default();
        let (names, symbol_of) = (vec![Name::new("f"), Name::new("x")], vec![VarId(0), VarId(1)]);
        Draft { nodes, spans, names, lets, constructs, symbols, symbol_of }
    }
}

impl Draft {
    /// The f and x of every numeral.
    pub const NUMERAL: (VarId, VarId) = (VarId(0), VarId(1));

    /// Makes room for a term of so many phrases, for the reason of `Term::with_capacity`.
    pub fn reserve(&mut self, phrases: usize) {
        self.nodes.reserve(phrases);
        self.spans.reserve(phrases);
        self.names.reserve(phrases / 2);
        self.symbol_of.reserve(phrases / 2);
    }

    pub fn add(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push(node);
        self.spans.push(span);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Frees the tree at `root`, if it was added after the trees at `others`, and with it the
    /// variables after the last that a node has or that is `defined`. No more can be parsed then.
    pub fn release(
        &mut self,
        root: NodeId,
        mut others: impl Iterator<Item = NodeId>,
        defined: impl Iterator<Item = VarId>,
    ) {
        let (mut first, mut pending) = (root, vec![root]);
        while let Some(node) = pending.pop() {
            first = first.min(node);
            pending.extend(self.nodes[node.index()].children().rev());
        }
        if others.any(|other: NodeId| other >= first) {
            return;
        }
        self.nodes.truncate(first.index());
        self.nodes.shrink_to_fit();
        self.spans.truncate(first.index());
        self.spans.shrink_to_fit();
        let used = self.nodes.iter().flat_map(|node| [node.occurrence(), node.binder()]).flatten();
        let last = used.chain(defined).map(VarId::index).fold(Draft::NUMERAL.1.index(), usize::max);
        self.names.truncate(last + 1);
        self.names.shrink_to_fit();
        (self.symbols, self.symbol_of) = Default::default();
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.spans[node.index()]
    }

    /// The free variable called `text`.
    pub fn symbol(&mut self, text: &str) -> VarId {
        if let Some(&known) = self.symbols.get(text) {
            return known;
        }
        let (text, id): (Arc<str>, _) = (text.into(), VarId(self.names.len() as u32));
        self.symbols.insert(text.clone(), id);
        self.declare(Name::new(text), id)
    }

    /// A new variable called `text`.
    pub fn variable(&mut self, text: &str) -> VarId {
        let symbol = self.symbol(text);
        self.twin(symbol)
    }

    /// A new variable `_` that captures no name.
    pub fn unused(&mut self) -> VarId {
        self.declare(Name::new("_"), VarId(self.names.len() as u32))
    }

    /// A use of the operator's encoding.
    pub fn operator(&mut self, operator: Operator, span: Span) -> NodeId {
        let name = self.symbol(operator.name());
        self.add(Shape::Var(name), span)
    }

    pub fn twin(&mut self, x: VarId) -> VarId {
        self.declare(self.names[x.index()].clone(), self.symbol_of[x.index()])
    }

    fn declare(&mut self, name: Name, symbol: VarId) -> VarId {
        self.names.push(name);
        self.symbol_of.push(symbol);
        VarId(self.names.len() as u32 - 1)
    }

    /// `Y (λx.u)`, and the occurrence of Y in it.
    pub fn recursive(&mut self, y: VarId, x: VarId, u: NodeId) -> (NodeId, NodeId) {
        let y = self.add(Shape::Var(y), Span::default());
        let function = self.add(Shape::Abs(x, u), Span::default());
        (self.add(Shape::App(y, function), Span::default()), y)
    }

    /// Ties each occurrence under `root` to its binder, and returns those left free, in order.
    pub fn bind(&mut self, root: NodeId, outside: Option<&dyn Outside>) -> Vec<NodeId> {
        enum Task {
            Visit(NodeId),
            Open(VarId),
            Close(VarId),
            /// The value of this `let` is done; this variable stood for the `let` inside it.
            Tie(NodeId, VarId),
        }
        let mut scopes: FxHashMap<VarId, Vec<VarId>> = FxHashMap::default();
        let (mut free, mut used) = (Vec::new(), FxHashSet::default());
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            let id = match task {
                Task::Visit(id) => id,
                Task::Open(x) => {
                    scopes.entry(self.symbol_of[x.index()]).or_default().push(x);
                    continue;
                }
                Task::Close(x) => {
                    scopes.entry(self.symbol_of[x.index()]).or_default().pop();
                    continue;
                }
                Task::Tie(id, own) => {
                    if let (Shape::Sub(t, x, u), Some(outside)) = (self.nodes[id.index()], outside)
                        && used.contains(&own)
                    {
                        let (u, y) = self.recursive(outside.fixpoint(), own, u);
                        self.nodes[id.index()] = Shape::Sub(t, x, u);
                        free.push(y);
                    }
                    continue;
                }
            };
            let node = self.nodes[id.index()];
            let bound = |symbol: VarId| scopes.get(&symbol).and_then(|scope| scope.last().copied());
            match node.occurrence().map(bound) {
                Some(Some(x)) => {
                    self.nodes[id.index()] = node.using(x);
                    used.extend((!self.lets.is_empty()).then_some(x));
                }
                Some(None) => free.push(id),
                None => {}
            }
            for child in node.children().rev() {
                let unbound = |x: VarId| {
                    let symbol = self.symbol_of[x.index()];
                    bound(symbol).is_none() && outside.is_some_and(|outside| !outside.binds(symbol))
                };
                let x = match node.scope() {
                    Some((x, body)) if body == child => x,
                    Some((x, _)) if self.lets.get(&id).is_some_and(|&rec| rec || unbound(x)) => {
                        let own = self.twin(x);
                        tasks.push(Task::Tie(id, own));
                        own
                    }
                    _ => {
                        tasks.push(Task::Visit(child));
                        continue;
                    }
                };
                tasks.extend([Task::Close(x), Task::Visit(child), Task::Open(x)]);
            }
        }
        free
    }
}
