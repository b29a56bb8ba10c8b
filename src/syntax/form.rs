//! Seeing operators, `if`, lists and `match` in the λ-terms that encode them, and in the
//! constructors that they are on a machine that declares those.
//!
//! A whole copy of an encoding is marked as a `Head`, where a definition's would get its name. A
//! head with all its operands is a `Form`, however the applications around it came about.
//! A native constructor is a form by itself, and has a head only if it was written `&&` or `||`.

use super::{Construct, Definer, Hole, Instance, Native, NodeId, Operator, Shape, Signature, Term};
use rustc_hash::FxHashMap;

/// How the applications of an encoding are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Head {
    pub operator: Operator,
    /// Whether its branches wait under a λ, as they do by value.
    pub is_delayed: bool,
    /// The length from which a list that starts with this `::` is written in brackets.
    pub brackets_from: Option<u8>,
}

pub(super) struct Form {
    pub head: Head,
    /// The node of the head, or the constructor.
    pub at: NodeId,
    /// From left to right.
    pub operands: Vec<Operand>,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// The node that applies the head to it, or the constructor.
    pub application: NodeId,
    pub argument: NodeId,
    /// The argument, without its delay.
    pub term: NodeId,
}

/// The forms of one term. It is empty, and costs nothing, for a λ-term with no head.
pub(super) struct Forms<'a> {
    term: &'a Term,
    occurs: Vec<bool>,
    /// For each node that is a list up to its `[]`, its length, as far as 255.
    lengths: Vec<Option<u8>>,
    /// The `brackets_from` of a native list.
    native_brackets: u8,
}

impl From<Operator> for Head {
    fn from(operator: Operator) -> Head {
        Head { operator, is_delayed: false, brackets_from: None }
    }
}

impl Head {
    fn arity(self) -> usize {
        match self.operator {
            Operator::Nil => 0,
            Operator::If | Operator::Match => 3,
            _ => 2,
        }
    }

    fn delays(self, operand: usize) -> bool {
        self.is_delayed && (operand == 1 || operand == 2 && self.operator == Operator::If)
    }
}

/// The heads of an input, from what its nodes were written as. One with no operator has none.
pub(super) fn heads(
    term: &Term,
    instances: &[Instance],
    signature: &Signature,
    construct: impl Fn(NodeId) -> Option<Construct>,
) -> FxHashMap<NodeId, Head> {
    // Where `a + b` is a constructor, `(+) a b` is another term.
    let is_encoded = |own: &Operator| Native::of(*own).is_none_or(|native| !signature.has(native));
    let head = |copy: &Instance| Some((copy.root, copy.operator().filter(is_encoded)?.into()));
    let encodings = instances.iter().filter_map(head);
    let mut heads: FxHashMap<NodeId, Head> = encodings.collect();
    if heads.is_empty() && !term.has_declared() {
        return heads;
    }
    // `[t]` reads as a list only beside another list form, such as a `match` in a definition.
    let is_match = |copy: &Instance| copy.operator() == Some(Operator::Match);
    let first_match = |own: &Instance| {
        let inside = &instances[instances.partition_point(|copy| copy.root <= own.root)..];
        inside.iter().find(|copy| is_match(copy)).map(|copy| copy.root)
    };
    let last = |root: NodeId| {
        std::iter::successors(Some(root), |&node| term[node].children().next_back()).last()
    };
    let mut own = instances.iter().filter(|copy| copy.kind == Definer::Own).take(100);
    let has_match = own.any(|own| first_match(own).is_some_and(|at| Some(at) <= last(own.root)));
    for (root, written) in term.ids().filter_map(|node| Some((node, construct(node)?))) {
        let arity = match written {
            Construct::Infix(operator @ (Operator::And | Operator::Or))
                if term.native(root).is_some() =>
            {
                heads.insert(root, operator.into());
                continue;
            }
            _ if term.native(root).is_some() => continue,
            Construct::Infix(_) | Construct::List => 2,
            Construct::If | Construct::Match => 3,
            Construct::BareIf | Construct::Delay => continue,
        };
        let (mut at, mut is_delayed) = (root, false);
        for _ in 0..arity {
            if let Shape::App(function, argument) = term[at] {
                (at, is_delayed) =
                    (function, is_delayed || construct(argument) == Some(Construct::Delay));
            }
        }
        let brackets_from = (written == Construct::List).then_some(if has_match { 1 } else { 2 });
        let operator = heads.get(&at).map(|head| head.operator);
        if let Some(operator) = operator.or((written == Construct::If).then_some(Operator::If)) {
            heads.insert(at, Head { operator, is_delayed, brackets_from });
        }
    }
    heads
}

impl Instance {
    /// The operator that this is the encoding of.
    pub fn operator(&self) -> Option<Operator> {
        if let Definer::Operator(operator) = self.kind { Some(operator) } else { None }
    }
}

impl<'a> Forms<'a> {
    pub fn of(term: &'a Term) -> Forms<'a> {
        let mut forms = Forms { term, occurs: Vec::new(), lengths: Vec::new(), native_brackets: 2 };
        if term.heads.is_empty() && !term.has_declared() {
            return forms;
        }
        (forms.occurs, forms.lengths) = (term.occurring(), vec![None; term.size()]);
        forms.native_brackets = if term.has_declared() && has_list_form(term) { 1 } else { 2 };
        // A parent comes before its children, in a sketch too.
        for node in term.ids().rev() {
            forms.lengths[node.index()] = match forms.at(node) {
                Some(Form { head, operands, at }) if head.brackets_from.is_some() => {
                    // Only of a list that was written in brackets is an elided tail known to end.
                    let tail = operands[1].term;
                    let is_unknown = at == node && term[tail] == Shape::Hole(Hole::Elided);
                    let rest = forms.lengths[tail.index()].filter(|_| !is_unknown);
                    rest.map(|rest| rest.saturating_add(1))
                }
                _ if term.native(node) == Some(Native::Nil) => Some(0),
                _ if term.head(node).is_some_and(|head| head.operator == Operator::Nil) => Some(0),
                _ => (term[node] == Shape::Hole(Hole::Elided)).then_some(u8::MAX),
            };
        }
        forms
    }

    #[inline]
    pub fn at(&self, node: NodeId) -> Option<Form> {
        match self.lengths.is_empty() {
            true => None,
            false => self.native(node).or_else(|| self.find(node)),
        }
    }

    fn native(&self, at: NodeId) -> Option<Form> {
        let term = self.term;
        let mut head = Head::from(term[at].symbol()?.operator()?);
        let operand = |t: NodeId| Operand { application: at, argument: t, term: t };
        let mut operands: Vec<Operand> = term.argument_roots(at).map(operand).collect();
        if operands.len() != head.arity().max(1) {
            return None;
        }
        // `a && b` is `if a then b else false`, and `a || b` is `if a then true else b`.
        let hidden = match (head.operator, term.head(at).map(|written| written.operator)) {
            (Operator::If, Some(Operator::And)) => Some((Operator::And, 2, Native::False)),
            (Operator::If, Some(Operator::Or)) => Some((Operator::Or, 1, Native::True)),
            _ => None,
        };
        if let Some((written, index, constant)) = hidden
            && term.native(operands[index].term) == Some(constant)
            && !term.is_lit(operands[index].term)
        {
            operands.remove(index);
            head.operator = written;
        }
        head.brackets_from = (head.operator == Operator::Cons).then_some(self.native_brackets);
        Some(Form { head, at, operands })
    }

    fn find(&self, mut at: NodeId) -> Option<Form> {
        let (term, mut operands) = (self.term, Vec::new());
        while let Shape::App(function, argument) = term[at]
            && term.head(at).is_none()
            && operands.len() < 3
        {
            operands.insert(0, Operand { application: at, argument, term: argument });
            at = function;
        }
        let head = term.head(at).filter(|head| head.arity() == operands.len().max(1));
        let head = head.filter(|_| term.native(at).is_none())?;
        for (_, operand) in operands.iter_mut().enumerate().filter(|(i, _)| head.delays(*i)) {
            operand.term = match term[operand.argument] {
                Shape::Abs(x, t) if !self.occurs[x.index()] => t,
                Shape::Hole(Hole::Elided) => operand.argument,
                _ => return None,
            };
        }
        let is_arm = |arm: NodeId| {
            let inside = |&node: &NodeId| term[node].children().next();
            let mut binders = std::iter::successors(Some(arm), inside).take(2);
            binders.all(|node| matches!(term[node], Shape::Abs(..) | Shape::Hole(Hole::Elided)))
        };
        (head.operator != Operator::Match || is_arm(operands[2].term)).then_some(Form {
            head,
            at,
            operands,
        })
    }

    /// Whether `form` is written `[t, u]`.
    pub fn is_bracketed(&self, form: &Form) -> bool {
        let length = self.lengths[form.operands[1].application.index()];
        length.zip(form.head.brackets_from).is_some_and(|(length, least)| length >= least)
    }
}

/// Whether the printed term has a list form besides `[t]`, which only then reads as a list.
fn has_list_form(term: &Term) -> bool {
    let count = |own: Native| term.ids().filter(|&node| term.native(node) == Some(own)).count();
    let ends_in_nil = |&node: &NodeId| {
        term.native(node) == Some(Native::Cons)
            && term.argument_roots(node).last().and_then(|t| term.native(t)) == Some(Native::Nil)
    };
    let singletons = term.ids().filter(ends_in_nil).count();
    count(Native::Case) > 0 || count(Native::Cons) > singletons || count(Native::Nil) > singletons
}

impl Term {
    pub(super) fn head(&self, node: NodeId) -> Option<Head> {
        self.heads.binary_search_by_key(&node, |head| head.0).ok().map(|i| self.heads[i].1)
    }
}
