//! A file's terms and definitions, and what each free name means.

use super::nest;
use super::phrase::{Phrase, Phrases, phrases};
use super::style::{self, Verdict};
use crate::syntax::draft::{Draft, Outside};
use crate::syntax::error::Fault;
use crate::syntax::{Names, NodeId, Reading, Shape, Span, VarId};
use crate::text::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

const PRELUDE: &str = include_str!("prelude.lam");

/// A parsed file. Definitions and numerals are counted, but not yet expanded.
#[derive(Default)]
pub(in crate::syntax) struct Document {
    pub draft: Draft,
    /// The prelude's, then the file's. A term is a definition with no name.
    pub definitions: Vec<Definition>,
    pub meanings: FxHashMap<VarId, Meaning>,
    /// Where paper style was used, or might have been meant.
    pub in_letters: Vec<Span>,
    pub doubtful: Vec<Span>,
}

pub(in crate::syntax) struct Definition {
    pub name: Option<VarId>,
    pub root: NodeId,
    pub span: Span,
    /// The number of nodes once expanded.
    pub size: u64,
    /// The occurrences of names that are not bound inside.
    pub uses: Vec<NodeId>,
}

#[derive(Clone, Copy)]
pub(in crate::syntax) enum Meaning {
    Definition(usize),
    Numeral(u64),
}

pub(in crate::syntax) fn read(text: &str, reading: Reading) -> Result<Document, Fault> {
    let mut reader = Reader::default();
    reader.fixpoint = reader.document.draft.variable("Y");
    reader.file(PRELUDE, Reading { names: Some(Names::Words), ..reading })?;
    reader.document.draft.spans.fill(Span::default());
    reader.document.definitions.iter_mut().for_each(|known| known.span = Span::default());
    let prelude = std::mem::take(&mut reader.earlier);
    let y = prelude.get(&reader.document.draft.symbol("Y"));
    let y = y.and_then(|y| reader.document.meanings.get(y).copied());
    reader.document.meanings.extend(y.map(|y| (reader.fixpoint, y)));
    if reading.prelude {
        reader.prelude = prelude;
    }
    reader.file(text, reading)?;
    reader.document.measure()?;
    Ok(reader.document)
}

/// The maps lead from a free variable to the variable that stands for its definition.
#[derive(Default)]
struct Reader {
    document: Document,
    prelude: FxHashMap<VarId, VarId>,
    earlier: FxHashMap<VarId, VarId>,
    first: FxHashMap<VarId, VarId>,
    fixpoint: VarId,
}

struct Earlier<'a>(&'a FxHashMap<VarId, VarId>, VarId);

impl Outside for Earlier<'_> {
    fn binds(&self, symbol: VarId) -> bool {
        self.0.contains_key(&symbol)
    }

    fn fixpoint(&self) -> VarId {
        self.1
    }
}

impl Reader {
    fn file(&mut self, text: &str, reading: Reading) -> Result<(), Fault> {
        let phrases = phrases(text);
        let items = nest::items(&phrases, text);
        let defined = |(phrase, _): &(Phrase, Span)| match *phrase {
            Phrase::Define(name) => Some(name.of(text)),
            _ => None,
        };
        let keep: FxHashSet<&str> = phrases.iter().filter_map(defined).collect();
        self.first.clear();
        let mut names = Vec::new();
        for (i, item) in items.iter().enumerate() {
            names.push(defined(&item[0]).map(|name| {
                let symbol = self.document.draft.symbol(name);
                let var = self.document.draft.twin(symbol);
                let index = self.document.definitions.len() + i;
                self.document.meanings.insert(var, Meaning::Definition(index));
                self.first.entry(symbol).or_insert(var);
                (symbol, var)
            }));
        }
        for (item, name) in items.into_iter().zip(names) {
            let span = item[0].1.to(item[item.len() - 1].1);
            let (body, before) = (&item[usize::from(name.is_some())..], item[0].1);
            let letters = match reading.names {
                Some(names) => names == Names::Letters,
                None => self.first.is_empty() && self.meant_in_letters(body, span, text)?,
            };
            let split = letters.then(|| style::in_letters(body, text, &keep));
            let mut definition = self.parse(split.as_deref().unwrap_or(body), before, text)?;
            (definition.name, definition.span) = (name.map(|name| name.1), span);
            self.resolve(&mut definition, name.map(|name| name.0));
            self.document.definitions.push(definition);
            self.earlier.extend(name);
        }
        Ok(())
    }

    fn parse(&mut self, body: &Phrases, before: Span, text: &str) -> Result<Definition, Fault> {
        let draft = &mut self.document.draft;
        let first = draft.nodes.len();
        let root = nest::term(body, before, text, draft)?;
        let uses = draft.bind(root, Some(&Earlier(&self.earlier, self.fixpoint)));
        let size = (draft.nodes.len() - first) as u64;
        Ok(Definition { name: None, root, span: before, size, uses })
    }

    fn meant_in_letters(&mut self, body: &Phrases, span: Span, text: &str) -> Result<bool, Fault> {
        if !style::may_be_letters(body, text) {
            return Ok(false);
        }
        let mut free = |body: &Phrases| -> Result<FxHashSet<&str>, Fault> {
            let uses = self.parse(body, span, text)?.uses;
            let draft = &self.document.draft;
            let in_prelude = |id: &NodeId| {
                draft.nodes[id.index()].occurrence().is_some_and(|x| self.prelude.contains_key(&x))
            };
            let words = uses.iter().filter(|id| !in_prelude(id)).map(|&id| draft.span(id));
            let words =
                words.map(|span| span.of(text).trim_matches(|c: char| "() \n\t".contains(c)));
            Ok(words.filter(|word| numeral(word).is_none()).collect())
        };
        let as_words = free(body)?;
        let as_letters = free(&style::in_letters(body, text, &FxHashSet::default()))?;
        let verdict = style::verdict(body, text, &as_words, &as_letters);
        match verdict {
            Verdict::Letters => self.document.in_letters.push(span),
            Verdict::Doubtful => self.document.doubtful.push(span),
            Verdict::Words => {}
        }
        Ok(verdict == Verdict::Letters)
    }

    /// A name means its latest definition so far; else the definition that it stands in, through
    /// Y; else a later one; else the prelude's or a numeral.
    fn resolve(&mut self, definition: &mut Definition, own: Option<VarId>) {
        let Document { draft, meanings, .. } = &mut self.document;
        let mut itself = None;
        for &id in &definition.uses {
            let Shape::Var(symbol) = draft.nodes[id.index()] else { continue };
            let known = match self.earlier.get(&symbol) {
                None if Some(symbol) == own => {
                    Some(*itself.get_or_insert_with(|| draft.twin(symbol)))
                }
                found => found.or(self.first.get(&symbol)).or(self.prelude.get(&symbol)).copied(),
            };
            match (known, numeral(draft.names[symbol.index()].text())) {
                (Some(var), _) => draft.nodes[id.index()] = Shape::Var(var),
                (None, Some(n)) => drop(meanings.insert(symbol, Meaning::Numeral(n))),
                (None, _) => {}
            }
        }
        if let Some(x) = itself {
            let (root, y) = draft.recursive(self.fixpoint, x, definition.root);
            definition.root = root;
            definition.size += 3;
            definition.uses.push(y);
        }
    }
}

fn numeral(word: &str) -> Option<u64> {
    word.bytes().all(|b| b.is_ascii_digit()).then(|| word.parse().unwrap_or(u64::MAX))
}

impl Document {
    pub fn meaning(&self, node: NodeId) -> Option<Meaning> {
        self.meanings.get(&self.draft.nodes[node.index()].occurrence()?).copied()
    }

    pub fn size_of(&self, meaning: Meaning) -> u64 {
        match meaning {
            Meaning::Definition(index) => self.definitions[index].size,
            Meaning::Numeral(n) => n.saturating_mul(2).saturating_add(3),
        }
    }

    /// Adds to each definition's size those of the definitions that it uses, depth first.
    fn measure(&mut self) -> Result<(), Fault> {
        let (mut seen, mut done) = (FxHashSet::default(), FxHashSet::default());
        for start in 0..self.definitions.len() {
            let mut path = if seen.insert(start) { vec![(start, 0)] } else { Vec::new() };
            while let Some((index, next)) = path.pop() {
                let Some(&node) = self.definitions[index].uses.get(next) else {
                    self.skip_alias(index);
                    done.insert(index);
                    continue;
                };
                match self.meaning(node) {
                    Some(Meaning::Definition(used)) if !done.contains(&used) => {
                        if !seen.insert(used) {
                            return Err(self.cycle(node));
                        }
                        path.extend([(index, next), (used, 0)]);
                    }
                    meaning => {
                        let more = meaning.map_or(0, |meaning| self.size_of(meaning) - 1);
                        let size = &mut self.definitions[index].size;
                        *size = size.saturating_add(more);
                        path.push((index, next + 1));
                    }
                }
            }
        }
        Ok(())
    }

    /// After `a = b`, expanding `a` goes straight to the body of `b`.
    fn skip_alias(&mut self, index: usize) {
        if let (Some(_), Some(Meaning::Definition(target))) =
            (self.definitions[index].name, self.meaning(self.definitions[index].root))
        {
            self.definitions[index].root = self.definitions[target].root;
        }
    }

    fn cycle(&self, node: NodeId) -> Fault {
        let name =
            self.draft.nodes[node.index()].occurrence().map(|x| &self.draft.names[x.index()]);
        let name = excerpt(name.map_or("", |name| name.text()));
        let advice = "a definition may use itself, but two may not use each other";
        Fault(self.draft.span(node), format!("`{name}` is defined in a circle: {advice}"))
    }
}
