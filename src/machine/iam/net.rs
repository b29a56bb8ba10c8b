//! The call-by-name proof net of the code, from §11.

use super::state::{Above, Iam};
use crate::machine::graph::{Arrow, Graph, Region};
use crate::machine::{ProofNet, brief};
use crate::syntax::{NodeId, Shape, Term, VarId, declared_shape, drawn_shape, esc_shape};
use crate::text::{Text, grouped};
use std::collections::BTreeMap;

/// Graphviz takes minutes over more, and nobody could read it.
const MAX_LINKS: usize = 5000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Axiom,
    Cut,
    /// Its premises are the variable and the body.
    Par(VarId),
    /// Its premises are the argument's box and the result.
    Tensor,
    /// A box's principal door.
    Bang,
    /// An auxiliary door.
    Door,
    Dereliction(VarId),
    Contraction,
    Weakening,
    /// The output, or a free variable.
    Conclusion(Option<VarId>),
}

pub(super) struct Link {
    pub kind: Kind,
    pub premises: Vec<usize>,
    /// The argument or substitution whose box holds it; the root if none does.
    inside: NodeId,
}

/// A conclusion of one link, and a premise of another.
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
}

#[derive(Default)]
pub(super) struct Net {
    pub links: Vec<Link>,
    pub edges: Vec<Edge>,
    /// For each subterm, the edge of type o. `t[x←u]` has that of t.
    pub outputs: Vec<usize>,
}

/// The edges of a subnet's free variables, by their indices.
type Free = BTreeMap<usize, (VarId, usize)>;

impl Net {
    /// `None` if it would have more than `MAX_LINKS` links.
    pub fn new(iam: &Iam) -> Option<Net> {
        let term = Some(&iam.code.term).filter(|term| term.size() <= MAX_LINKS)?;
        let mut boxes = vec![Term::ROOT; term.size()];
        for id in term.ids() {
            let outer = iam.code.parent(id).filter(|_| !iam.is_boxed(id));
            boxes[id.index()] = outer.map_or(id, |parent| boxes[parent.index()]);
        }
        let mut net = Net { outputs: vec![0; term.size()], ..Net::default() };
        let mut free = vec![Free::new(); term.size()];
        for id in term.ids().rev() {
            let inside = boxes[id.index()];
            let mut take = |child: NodeId| std::mem::take(&mut free[child.index()]);
            let (output, open) = match term[id] {
                Shape::Abs(x, t) => {
                    let mut open = take(t);
                    let premises = [net.bind(x, &mut open, inside), net.outputs[t.index()]];
                    (net.add(Kind::Par(x), &premises, inside), open)
                }
                Shape::App(t, u) => {
                    let mut open = take(t);
                    let boxed = net.enclose(u, take(u), &mut open, inside);
                    let (output, result) = net.axiom(inside);
                    let tensor = net.add(Kind::Tensor, &[boxed, result], inside);
                    net.link(Kind::Cut, &[net.outputs[t.index()], tensor], inside);
                    (output, open)
                }
                Shape::Sub(t, x, u) => {
                    let mut open = take(t);
                    let variable = net.bind(x, &mut open, inside);
                    let boxed = net.enclose(u, take(u), &mut open, inside);
                    net.link(Kind::Cut, &[variable, boxed], inside);
                    (net.outputs[t.index()], open)
                }
                Shape::Var(x) => {
                    let (output, input) = net.axiom(inside);
                    let used = net.add(Kind::Dereliction(x), &[input], inside);
                    (output, Free::from([(x.index(), (x, used))]))
                }
                esc_shape!() | declared_shape!() | drawn_shape!() => {
                    unreachable!("the code is a λ-term")
                }
            };
            (net.outputs[id.index()], free[id.index()]) = (output, open);
            if net.links.len() > MAX_LINKS {
                return None;
            }
        }
        net.link(Kind::Conclusion(None), &[net.outputs[0]], Term::ROOT);
        for &(x, edge) in free[0].values() {
            net.link(Kind::Conclusion(Some(x)), &[edge], Term::ROOT);
        }
        Some(net)
    }

    fn link(&mut self, kind: Kind, premises: &[usize], inside: NodeId) -> usize {
        premises.iter().for_each(|&edge| self.edges[edge].to = self.links.len());
        self.links.push(Link { kind, premises: premises.to_vec(), inside });
        self.links.len() - 1
    }

    fn conclude(&mut self, from: usize) -> usize {
        self.edges.push(Edge { from, to: from });
        self.edges.len() - 1
    }

    /// A link with one conclusion, which it returns.
    fn add(&mut self, kind: Kind, premises: &[usize], inside: NodeId) -> usize {
        let link = self.link(kind, premises, inside);
        self.conclude(link)
    }

    fn axiom(&mut self, inside: NodeId) -> (usize, usize) {
        let link = self.link(Kind::Axiom, &[], inside);
        (self.conclude(link), self.conclude(link))
    }

    fn bind(&mut self, x: VarId, open: &mut Free, inside: NodeId) -> usize {
        open.remove(&x.index()).map_or_else(|| self.add(Kind::Weakening, &[], inside), |x| x.1)
    }

    /// Puts `u` in a box, and joins its free variables to `open`. Returns the principal door's edge.
    fn enclose(&mut self, u: NodeId, its: Free, open: &mut Free, inside: NodeId) -> usize {
        for (index, (x, edge)) in its {
            let mut edge = self.add(Kind::Door, &[edge], u);
            if let Some(&(_, left)) = open.get(&index) {
                edge = self.add(Kind::Contraction, &[left, edge], inside);
            }
            open.insert(index, (x, edge));
        }
        self.add(Kind::Bang, &[self.outputs[u.index()]], u)
    }
}

impl Iam {
    fn is_boxed(&self, node: NodeId) -> bool {
        matches!(self.sites[node.index()].above, Above::Argument { .. } | Above::Content)
    }
}

impl ProofNet for Iam {
    fn lines(&self, room: usize) -> Vec<Text> {
        self.net_lines(room)
    }

    fn graph(&self) -> Result<Graph, String> {
        let net = Net::new(self).ok_or_else(|| {
            format!("this net has more than {} links, too many to draw", grouped(MAX_LINKS))
        })?;
        let name = |x: VarId| self.code.term.name(x).shortened().to_string();
        let mut regions: BTreeMap<u32, Region> = BTreeMap::new();
        for (number, link) in net.links.iter().enumerate() {
            let label = match link.kind {
                Kind::Axiom => "ax".to_owned(),
                Kind::Cut => "cut".to_owned(),
                Kind::Par(x) => format!("⅋ λ{}", name(x)),
                Kind::Tensor => "⊗".to_owned(),
                Kind::Bang => "!".to_owned(),
                Kind::Door => "door".to_owned(),
                Kind::Dereliction(x) => format!("?d {}", name(x)),
                Kind::Contraction => "?c".to_owned(),
                Kind::Weakening => "?w".to_owned(),
                Kind::Conclusion(x) => x.map_or("output".to_owned(), name),
            };
            let level = self.sites[link.inside.index()].level as usize;
            let region = regions.entry(link.inside.0);
            region.or_insert(Region { level, nodes: Vec::new() }).nodes.push((number, label));
        }
        let arrow = |(number, &Edge { from, to }): (usize, &Edge)| {
            let label = match &net.links[to] {
                Link { kind: Kind::Contraction, premises, .. } if premises[0] == number => "l",
                Link { kind: Kind::Contraction, .. } => "r",
                _ => "",
            };
            Arrow { from, to, label }
        };
        let [boxes, balancing] = self.stacks(80);
        Ok(Graph {
            caption: vec![
                format!("{}, step {}", brief(&self.code.term), grouped(self.clock)),
                format!("boxes: {boxes}"),
                format!("balancing: {balancing}"),
            ],
            regions: regions.into_values().collect(),
            arrows: net.edges.iter().enumerate().map(arrow).collect(),
            token: net.outputs[self.token.at.index()],
            // Going down into a term is going up its net, from the conclusion.
            is_token_against: self.token.down,
        })
    }
}
