//! Families: `t_{0} = I` and `t_{n+1} = t_{n} I`. Each member that is needed becomes a definition.

use super::draft::Draft;
use super::error::Fault;
use super::index::{Index, MINUS, PLUS, lowered, spelled, split};
use super::lambda::{Definition, Document, Hints, Meaning};
use super::{Name, NodeId, Shape, Span, VarId};
use crate::text::{excerpt, grouped};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A member that only names another adds no node, so the node limit alone would not stop these.
const MAX_MEMBERS: usize = 500_000;

/// The clauses of one family, by their places among the definitions.
#[derive(Default)]
struct Family<'a> {
    bases: FxHashMap<u64, usize>,
    /// By the k of `t_{n+k}`, each with its n.
    rules: BTreeMap<u64, (&'a str, usize)>,
}

#[derive(Default)]
pub(super) struct Families<'a> {
    all: FxHashMap<&'a str, Family<'a>>,
    /// The n of each rule.
    variables: FxHashMap<usize, &'a str>,
    /// The names of the definitions that are no clauses.
    plain: FxHashSet<&'a str>,
    parameter: Option<(&'a str, u64)>,
    max_nodes: u64,
    has_sums: bool,
    /// The nodes of rules that bind or use an indexed variable, with its stem and its k.
    indexed: FxHashMap<NodeId, (String, u64)>,
    is_latex: bool,
    /// What definitions such as `n = 4` give.
    pub numbers: FxHashMap<&'a str, u64>,
}

/// A rule as it applies to one member.
#[derive(Clone, Copy)]
struct Case<'a> {
    stem: &'a str,
    member: u64,
    variable: &'a str,
    value: u64,
}

/// The members so far, and the definitions whose uses are still to be looked at.
#[derive(Default)]
struct Members<'a> {
    made: FxHashMap<(&'a str, u64), VarId>,
    nodes: u64,
    /// Each with the use in the text that asked for it.
    pending: Vec<(usize, Option<Case<'a>>, Option<Span>)>,
}

impl<'a> Families<'a> {
    /// `heads` are the defined names, each with its place among the definitions.
    pub fn new(heads: &[(usize, Span)], text: &'a str, hints: &'a Hints) -> Result<Self, Fault> {
        let parameter = hints.parameter.as_ref().map(|(name, value)| (&**name, *value));
        let Hints { max_nodes, has_sums, is_latex, .. } = *hints;
        let mut families = Families { parameter, max_nodes, has_sums, is_latex, ..Self::default() };
        // A text with no `+` or `-` in a subscript has no family, and so keeps its meaning.
        if !has_sums {
            return Ok(families);
        }
        let twice = |at: Span| Fault(at, format!("`{}` is defined twice", spelled(at.of(text))));
        for &(place, at) in heads {
            let word = at.of(text);
            let Some((stem, Index::Variable(n, k))) = split(word) else { continue };
            if word.contains([PLUS, MINUS]) || hints.lettered.contains(word) {
                let message =
                    "a rule defines `t_{n}` or `t_{n+1}`, and subtracts only on its right";
                let k = u64::try_from(k).map_err(|_| Fault(at, message.to_owned()))?;
                if families.all.entry(stem).or_default().rules.insert(k, (n, place)).is_some() {
                    return Err(twice(at));
                }
                families.variables.insert(place, n);
            }
        }
        for &(place, at) in heads.iter().filter(|head| !families.variables.contains_key(&head.0)) {
            match split(at.of(text)) {
                Some((stem, Index::Number(i))) if let Some(family) = families.all.get_mut(stem) => {
                    family.bases.insert(i, place).map_or(Ok(()), |_| Err(twice(at)))?
                }
                _ => _ = families.plain.insert(at.of(text)),
            }
        }
        Ok(families)
    }

    pub fn is_member(&self, word: &str) -> bool {
        !self.all.is_empty()
            && !self.plain.contains(word)
            && split(word).is_some_and(|(stem, _)| self.all.contains_key(stem))
    }

    /// Whether `expand` gives this free name its meaning, in the definition at `place`.
    pub fn claims(&self, word: &str, place: usize) -> bool {
        self.is_member(word)
            || self.parameter.is_some_and(|(name, _)| name == word)
            || self.variables.get(&place) == Some(&word)
    }

    /// Finds the variables such as `f_{n+1}`, in the rules of a λ file, of a stem that a rule binds.
    pub fn find_indexed(&mut self, document: &Document, hints: &Hints) {
        let (draft, mut found, mut bound) = (&document.draft, Vec::new(), FxHashSet::default());
        for (&rule, &variable) in &self.variables {
            for id in nodes_under(draft, document.definitions[rule].root) {
                let node = draft.nodes[id.index()];
                let Some(x) = node.binder().or(node.occurrence()) else { continue };
                let word = &**draft.names[x.index()].text();
                if let Some((stem, Index::Variable(n, k @ 0..))) = split(word)
                    && n == variable
                    && (word.contains(PLUS) || hints.lettered.contains(word))
                    && !self.all.contains_key(stem)
                    && !document.meanings.contains_key(&x)
                {
                    bound.extend(node.binder().map(|_| stem));
                    found.push((id, (stem.to_owned(), k.unsigned_abs())));
                }
            }
        }
        self.indexed.extend(found.into_iter().filter(|(_, (stem, _))| bound.contains(&**stem)));
    }

    /// Gives each member and index that is used its meaning, and defines the members.
    pub fn expand(&self, document: &mut Document, text: &str) -> Result<(), Fault> {
        if !self.has_sums && self.parameter.is_none() {
            return Ok(());
        }
        let mut members = Members::default();
        for (stem, family) in &self.all {
            for (&i, &place) in &family.bases {
                members.made.insert((stem, i), name(document, stem, i, place));
            }
        }
        let is_own = |place: &usize| document.definitions[*place].span != Span::default();
        let own = (0..document.definitions.len()).rev().filter(is_own);
        let own = own.filter(|place| !self.variables.contains_key(place));
        members.pending.extend(own.map(|place| (place, None, None)));
        self.refuse_other_sums(document, text)?;
        while let Some((place, case, asked)) = members.pending.pop() {
            for i in 0..document.definitions[place].uses.len() {
                let node = document.definitions[place].uses[i];
                let asked = asked.unwrap_or(document.draft.span(node));
                if let Some(x) = self.resolve(document, &mut members, node, case, asked)? {
                    document.draft.nodes[node.index()] = Shape::Var(x);
                }
            }
        }
        // A rule stays for `source` to show. It is no term, and no answer has its size.
        for &place in self.variables.keys() {
            let rule = &mut document.definitions[place];
            rule.size = u64::MAX;
            rule.uses.clear();
        }
        let sums = document.draft.names.iter_mut().filter(|x| x.text().contains([PLUS, MINUS]));
        sums.for_each(|x| *x = Name::new(spelled(x.text())));
        Ok(())
    }

    /// A sum is the index of a member or of an indexed variable, and of no other name.
    fn refuse_other_sums(&self, document: &Document, text: &str) -> Result<(), Fault> {
        let draft = &document.draft;
        let all = (0..).zip(draft.nodes.iter().zip(&draft.spans));
        for (_, (node, span)) in all.filter(|(id, _)| !self.indexed.contains_key(&NodeId(*id))) {
            let used = node.occurrence().filter(|x| !self.is_member(draft.names[x.index()].text()));
            let names = used.into_iter().chain(node.binder());
            let mut words = names.map(|x| &**draft.names[x.index()].text());
            if let Some(word) = words.find(|word| word.contains([PLUS, MINUS])) {
                let from = text.get(span.start as usize..).and_then(|rest| rest.find(word));
                let start = span.start as usize + from.unwrap_or(0);
                let at = Span::new(start + word.rfind('_').unwrap_or(0), start + word.len());
                let message = "a subscript has only letters and digits, unless it picks a member of a family that the file defines";
                return Err(Fault(at, message.to_owned()));
            }
        }
        Ok(())
    }

    fn resolve(
        &self,
        document: &mut Document,
        members: &mut Members<'a>,
        node: NodeId,
        case: Option<Case<'a>>,
        asked: Span,
    ) -> Result<Option<VarId>, Fault> {
        let Shape::Var(x) = document.draft.nodes[node.index()] else { return Ok(None) };
        if document.meanings.contains_key(&x) {
            return Ok(None);
        }
        let (word, at) =
            (document.draft.names[x.index()].text().clone(), document.draft.span(node));
        let local = |n: &str| case.filter(|case| case.variable == n).map(|case| case.value);
        let mut given = |n: &str| {
            local(n).or_else(|| {
                let value = self.parameter.filter(|parameter| parameter.0 == n)?.1;
                document.varying.insert(node, word.clone());
                Some(value)
            })
        };
        let member = split(&word).filter(|_| self.is_member(&word));
        let Some(((&stem, family), index)) =
            member.and_then(|(stem, index)| Some((self.all.get_key_value(stem)?, index)))
        else {
            return Ok(given(&word).map(|value| {
                let numeral = document.draft.variable(&value.to_string());
                document.meanings.insert(numeral, Meaning::Numeral(value));
                numeral
            }));
        };
        let shown = excerpt(stem);
        let i = match index {
            Index::Number(i) => i,
            Index::Variable(n, k) => {
                let value = given(n).or_else(|| self.numbers.get(n).copied()).ok_or_else(|| {
                    let n = excerpt(n);
                    Fault(at, format!("the index `{n}` has no value: define it, as in `{n} = 4`"))
                })?;
                let i = i128::from(value) + i128::from(k);
                let own = case.filter(|case| case.stem == stem && case.variable == n);
                if let Some(own) = own.filter(|own| i > i128::from(own.member)) {
                    let own = own.member;
                    let message = format!(
                        "`{shown}_{own}` needs `{shown}_{i}`: a rule may use only earlier members of its family"
                    );
                    return Err(Fault(at, message));
                }
                if i < 0 {
                    let message = format!(
                        "this index is {i} where {} is {value}: a base case is missing",
                        excerpt(n)
                    );
                    return Err(Fault(at, message));
                }
                u64::try_from(i).unwrap_or(u64::MAX)
            }
        };
        if let Some(&known) = members.made.get(&(stem, i)) {
            return Ok(Some(known));
        }
        let (&k, &(variable, rule)) = family.rules.range(..=i).next_back().ok_or_else(|| {
            let advice = format!("add the base case `{shown}_{{{i}}} = …`");
            Fault(at, format!("`{shown}_{i}` is needed here, and nothing defines it: {advice}"))
        })?;
        members.nodes += document.definitions[rule].size;
        if members.nodes > self.max_nodes || members.made.len() >= MAX_MEMBERS {
            let limit = match members.nodes > self.max_nodes {
                true => format!("{} nodes", grouped(self.max_nodes)),
                false => format!("{} members", grouped(MAX_MEMBERS as u64)),
            };
            let message =
                format!("with the members that it needs, this is over the limit of {limit}");
            return Err(Fault(asked, message));
        }
        let place = instantiate(document, rule, |id| {
            let (stem, more) = self.indexed.get(&id)?;
            let index = (i - k).saturating_add(*more);
            // As a base case's `f_{0}` is read.
            Some(match self.is_latex {
                true => format!("{stem}{}", lowered(&index.to_string())),
                false => format!("{stem}_{index}"),
            })
        });
        let member = name(document, stem, i, place);
        members.made.insert((stem, i), member);
        let case = Case { stem, member: i, variable, value: i - k };
        members.pending.push((place, Some(case), Some(asked)));
        Ok(Some(member))
    }
}

/// Makes the definition at `place` member `i`, and returns the variable that stands for it.
fn name(document: &mut Document, stem: &str, i: u64, place: usize) -> VarId {
    let member = document.draft.variable(&format!("{stem}_{i}"));
    document.meanings.insert(member, Meaning::Definition(place));
    document.definitions[place].name = Some(member);
    document.members.insert(place);
    member
}

/// Adds a copy of a rule, with binders of its own, since it may come to hold another copy.
fn instantiate(
    document: &mut Document,
    rule: usize,
    renamed: impl Fn(NodeId) -> Option<String>,
) -> usize {
    let Document { draft, definitions, derived, indexed, .. } = document;
    let Definition { root, span, size, ref uses, .. } = definitions[rule];
    let old = nodes_under(draft, root);
    let copies = (draft.nodes.len() as u32..).map(NodeId);
    let nodes: FxHashMap<NodeId, NodeId> = old.iter().copied().zip(copies).collect();
    let mut binders = FxHashMap::default();
    for id in old {
        let node = draft.nodes[id.index()].map(|_, child| nodes[&child]);
        let symbol = renamed(id).map(|name| draft.symbol(&name));
        if let Some(x) = node.binder() {
            let own = draft.twin(symbol.unwrap_or(x));
            binders.insert(x, own);
            indexed.extend(symbol.map(|symbol| (own, symbol)));
        }
        let node = node.map_vars(|x, _| binders.get(&x).copied().or(symbol).unwrap_or(x));
        let copy = draft.add(node, draft.span(id));
        if let Some(&is_recursive) = draft.lets.get(&id) {
            draft.lets.insert(copy, is_recursive);
        }
        if let Some(&construct) = draft.constructs.get(&id) {
            draft.constructs.insert(copy, construct);
        }
    }
    let uses = uses.iter().filter_map(|id| nodes.get(id).copied()).collect();
    definitions.push(Definition { name: None, root: nodes[&root], span, size, uses });
    *derived += 1;
    definitions.len() - 1
}

/// Each node comes after those around it.
pub(super) fn nodes_under(draft: &Draft, root: NodeId) -> Vec<NodeId> {
    let (mut nodes, mut next) = (vec![root], 0);
    while let Some(&id) = nodes.get(next) {
        nodes.extend(draft.nodes[id.index()].children());
        next += 1;
    }
    nodes
}
