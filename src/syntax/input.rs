//! One term of a source text, ready for a machine, with the place of each subterm.

use super::build::Folded;
use super::copies::{Definer, Instance, recursion};
use super::error::line_column;
use super::fold::Table;
use super::form::{Head, heads};
use super::outline::{Fold, Folds};
use super::{Code, Construct, Lang, Name, NodeId, Shape, Signature, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::sync::{Arc, OnceLock};

/// The term that a machine is asked to run.
pub(crate) struct Input {
    pub lang: Lang,
    pub code: Arc<Code>,
    pub text: Arc<str>,
    /// The one that its text was read with.
    pub signature: Signature,
    spans: Vec<Span>,
    /// The copy of a definition also stands where its name was used.
    uses: Vec<(NodeId, Span)>,
    /// In preorder, each with the nearest one around it.
    instances: (Vec<Instance>, Vec<Option<u32>>),
    has_own: bool,
    /// The numbers that the source defines as names.
    pub(super) defined_numerals: Vec<u64>,
    pub(super) table: OnceLock<Table>,
}

/// The copy of a definition, and where its name stands.
pub(super) type Use = (Instance, Span);

/// What an expansion knows of its term besides the spans.
#[derive(Default)]
pub(super) struct Written {
    pub uses: Vec<Use>,
    pub lets: Vec<NodeId>,
    pub constructs: FxHashMap<NodeId, Construct>,
}

impl Input {
    pub(super) fn new(
        lang: Lang,
        text: Arc<str>,
        term: Term,
        spans: Vec<Span>,
        Written { uses, lets, constructs }: Written,
        defined_numerals: Vec<u64>,
        signature: Signature,
    ) -> Input {
        let entry = |root: NodeId| recursion(&term, root).map_or(root, |found| found.body);
        let (mut instances, uses): (Vec<Instance>, Vec<(NodeId, Span)>) = uses
            .into_iter()
            .map(|(copy, span)| (copy.root, copy, span))
            .map(|(root, copy, span)| (Instance { entry: entry(root), ..copy }, (root, span)))
            .unzip();
        let heads = heads(&term, &instances, &signature, |node| constructs.get(&node).copied());
        let folds = Arc::new(folds(&term, &instances, &signature, &heads));
        instances.extend(lets.iter().filter_map(|&node| {
            let Shape::Sub(_, x, u) = term[node] else { return None };
            let name = term.name(x).text().clone();
            Some(Instance { name, root: u, entry: entry(u), kind: Definer::Let, is_current: false })
                .filter(|own| matches!(term[own.entry], Shape::Abs(..)))
        }));
        instances.sort_by_key(|copy| copy.root);
        let mut code = Code::new(term.tidied().with_binders_noted(), folds);
        code.constructs = Arc::new(constructs);
        let code = Arc::new(code);
        let mut open: Vec<u32> = Vec::new();
        let outer = |(index, copy): (u32, &Instance)| {
            while open
                .pop_if(|last| !code.contains(instances[*last as usize].root, copy.root))
                .is_some()
            {}
            let outer = open.last().copied();
            open.push(index);
            outer
        };
        let (outers, has_own) =
            ((0..).zip(&instances).map(outer).collect(), instances.iter().any(Instance::is_users));
        Input {
            lang,
            code,
            text,
            signature,
            spans,
            uses,
            instances: (instances, outers),
            has_own,
            defined_numerals,
            table: OnceLock::new(),
        }
    }

    /// A λ-term that was built, and stands in no text.
    pub fn of(term: Term) -> Input {
        let spans = vec![Span::default(); term.size()];
        let (written, signature) = Default::default();
        Input::new(Lang::Lambda, "".into(), term, spans, written, Vec::new(), signature)
    }

    /// The term after a step that has rewritten the node `changed`.
    pub fn reduct(&self, term: Term, changed: NodeId) -> Input {
        let plain = Input::of(term);
        Input { code: Arc::new(self.code.rewritten(plain.term().clone(), changed)), ..plain }
    }

    /// The copies of definitions.
    pub fn instances(&self) -> &[Instance] {
        &self.instances.0
    }

    pub fn has_own_definitions(&self) -> bool {
        self.has_own
    }

    /// The copies that `node` lies in, from the innermost.
    pub fn instances_around(&self, node: NodeId) -> impl Iterator<Item = &Instance> {
        let (all, outers) = &self.instances;
        let last = all.partition_point(|copy| copy.root <= node).checked_sub(1);
        let outwards =
            std::iter::successors(last, |&index| outers[index].map(|outer| outer as usize));
        outwards.map(|index| &all[index]).filter(move |copy| self.code.contains(copy.root, node))
    }

    /// The term, with its definitions and numerals expanded.
    pub fn term(&self) -> &Term {
        &self.code.term
    }

    /// A variant of the term that keeps its definitions' names, with its binders named apart.
    pub fn variant(&self, term: Term) -> Arc<Code> {
        Arc::new(self.code.variant(term.named_apart()))
    }

    /// The code of a translation of the term, in which a copy of a definition folds as `⟦name⟧`.
    pub fn translation(&self, term: Term) -> Arc<Code> {
        let mut code = Code::new(term.named_apart(), Folds::default());
        code.source = Some(self.code.clone());
        Arc::new(code)
    }

    /// Where `node` stands. The inside of the prelude and of a numeral stands nowhere.
    pub fn span_of(&self, node: NodeId) -> Option<Span> {
        let used = self.uses.iter().filter(|found| found.0 == node).map(|found| found.1);
        used.chain([self.spans[node.index()]]).find(|span| span.start < span.end)
    }

    /// `span_of` for every node, with an empty span for one that stands nowhere.
    pub fn spans(&self) -> Vec<Span> {
        let mut spans = self.spans.clone();
        for &(node, span) in self.uses.iter().rev().filter(|used| used.1.start < used.1.end) {
            spans[node.index()] = span;
        }
        spans
    }

    /// `LINE:COL-LINE:COL`, or `LINE:COL` for one character.
    pub fn locate(&self, span: Span) -> String {
        let start = line_column(&self.text, span.start);
        let end = line_column(&self.text, span.end.saturating_sub(1));
        let to = if start == end { String::new() } else { format!("-{}:{}", end.0, end.1) };
        format!("{}:{}{to}", start.0, start.1)
    }

    /// The smallest subterm that covers `wanted`, and which nodes are copies of it.
    pub fn subterm_at(&self, wanted: Span) -> Option<(Span, Vec<bool>)> {
        let own = self.spans.iter().enumerate().map(|(i, &span)| (NodeId(i as u32), span));
        let places = own.chain(self.uses.iter().copied());
        let covers = |span: &Span| span.start <= wanted.start && wanted.end.max(1) <= span.end;
        let best =
            places.clone().map(|place| place.1).filter(covers).min_by_key(|s| s.end - s.start)?;
        let mut copies = vec![false; self.spans.len()];
        places.filter(|place| place.1 == best).for_each(|place| copies[place.0.index()] = true);
        Some((best, copies))
    }

    /// The character at a line and a column, both from 1.
    pub fn character(&self, line: usize, column: usize) -> Option<Span> {
        let mut lines = self.text.split_inclusive('\n');
        let before: usize = lines.by_ref().take(line.checked_sub(1)?).map(str::len).sum();
        let (within, c) = lines.next()?.char_indices().nth(column.checked_sub(1)?)?;
        Some(Span::new(before + within, before + within + c.len_utf8()))
    }
}

/// The copies that a name may stand for. It must mean that copy at the end of the source, and no
/// constructor or variable may be spelled like it, except the variable that stands for a recursive
/// definition inside it.
fn folds(
    term: &Term,
    instances: &[Instance],
    signature: &Signature,
    heads: &FxHashMap<NodeId, Head>,
) -> FxHashMap<NodeId, Fold> {
    let current = || instances.iter().filter(|copy| copy.is_current);
    let recursions = || {
        let recursive = current().filter(|copy| copy.entry != copy.root);
        recursive.filter_map(|copy| Some((copy, recursion(term, copy.root)?)))
    };
    let itself = recursions().filter_map(|(copy, found)| {
        term[found.functional].binder().filter(|&x| *term.name(x).text() == copy.name)
    });
    let itself: FxHashSet<usize> = itself.map(|x| x.index()).collect();
    let variables = || term.names().iter().enumerate().filter(|_| !instances.is_empty());
    let others = variables().filter(|(x, _)| !itself.contains(x));
    let taken: FxHashSet<&Arc<str>> = others.map(|(_, name)| name.text()).collect();
    // A copy of the variable x may get any subscript, and then be spelled like a definition x₁.
    let stems: OnceCell<FxHashSet<&str>> = OnceCell::new();
    let may_be_a_copy = |name: &Arc<str>| {
        let stems = || stems.get_or_init(|| variables().map(|(_, name)| name.stem()).collect());
        name.ends_with(|c: char| ('₀'..='₉').contains(&c))
            && stems().contains(Name::new(name.clone()).stem())
    };
    let fold = |node: NodeId, copy: &Instance, is_unrolled: bool| {
        let name = copy.is_current.then(|| copy.name.clone());
        (node, Fold { folded: Folded { name, head: heads.get(&node).copied() }, is_unrolled })
    };
    let unrolled = recursions().flat_map(|(copy, found)| {
        found.unrolled.into_iter().map(move |node| fold(node, copy, true))
    });
    let whole = instances.iter().filter(|copy| copy.is_current || copy.operator().is_some());
    let is_taken =
        |name: &Arc<str>| taken.contains(name) || may_be_a_copy(name) || signature.prints(name);
    let all = whole.map(|copy| fold(copy.root, copy, false)).chain(unrolled);
    let named = all.filter(|(_, fold)| !fold.folded.name.as_ref().is_some_and(is_taken));
    let native = heads.iter().filter(|(node, _)| term.native(**node).is_some());
    let unnamed = native.map(|(&node, &head): (&NodeId, &Head)| {
        (node, Fold { folded: Folded { name: None, head: Some(head) }, is_unrolled: false })
    });
    unnamed.chain(named).collect()
}
