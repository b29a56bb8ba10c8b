//! A source text that has been read: its terms, each expanded when it is asked for.
//!
//! Its phrases are the same on every machine, but it is encoded for each machine's `Target`. An
//! operator is a use of a definition that no text can name (`lambda::encodings`), and a `Construct`
//! records what each form was written as. Once names are bound, `lambda::native` puts in the
//! declared constructors, and by value `lambda::by_value` delays the branches that are left.

use super::build::{self, Folded, Part};
use super::capture::{Scopes, captures_nothing};
use super::draft::Draft;
use super::error::{Fault, line_column};
use super::index::spelled;
use super::input::{Use, Written};
use super::lambda::{Definition, Document, Hints, Meaning};
use super::{
    Arguments, Definer, Input, Instance, Lang, MAX_INPUT, NodeId, Note, Reading, Shape, Signature,
    Span, SyntaxError, Target, Term, dialect, esc, normalise,
};
use crate::text::{Text, excerpt, grouped};
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) const MAX_NODES: u64 = 10_000_000;

pub(crate) struct Program {
    pub lang: Lang,
    pub(super) reading: Reading,
    pub(super) document: Document,
    text: Arc<str>,
    /// The definitions to run.
    terms: Vec<usize>,
    file: String,
    hints: Hints,
    /// The same text, encoded for other machines.
    others: Mutex<Vec<Arc<Program>>>,
}

/// A place in an expansion: a node of the draft, or `λf.`, `λx.`, `fⁿ x` or `f` of a numeral.
#[derive(Clone, Copy)]
enum At {
    Node(NodeId),
    Inner(u64),
    Body(u64),
    F,
}

impl Program {
    /// Encodes it as λ-terms, for call-by-name. `encoded` gives what another machine runs.
    pub fn read(
        file: &str,
        text: &str,
        reading: Reading,
        max_nodes: u64,
    ) -> Result<Program, SyntaxError> {
        Program::read_on(file, text, reading, max_nodes, &Signature::default())
    }

    /// As `read`, with the terms of this `signature`. Some texts can be read in no other way.
    pub fn read_on(
        file: &str,
        text: &str,
        reading: Reading,
        max_nodes: u64,
        signature: &Signature,
    ) -> Result<Program, SyntaxError> {
        Program::read_for(file, text, reading, max_nodes, signature, None)
    }

    /// As `read_on`. With a `parameter`, its free name is that number, and `t_{name}` that member.
    pub fn read_for(
        file: &str,
        text: &str,
        reading: Reading,
        max_nodes: u64,
        signature: &Signature,
        parameter: Option<(&str, u64)>,
    ) -> Result<Program, SyntaxError> {
        let parameter = parameter.map(|(name, value)| (name.to_owned(), value));
        let hints =
            Hints { max_nodes, parameter, signature: signature.clone(), ..Hints::default() };
        Program::read_with(file, text, reading, &hints)
    }

    /// The program from which such a machine takes term `index`, unless that is this one. It fails
    /// if the machine cannot take the term. By value, a term with no recursion in a text with no
    /// operator stays as it is.
    pub fn encoded(
        &self,
        index: usize,
        target: Target<'_>,
    ) -> Result<Option<Arc<Program>>, SyntaxError> {
        let Some(&term) = self.terms.get(index).filter(|_| self.lang == Lang::Lambda) else {
            return Ok(None);
        };
        let differs = || self.document.has_operators || self.document.recurses(term);
        let is_by_value = target.arguments == Arguments::ByValue && differs();
        let arguments = if is_by_value { Arguments::ByValue } else { Arguments::ByName };
        let target = Target { arguments, ..target };
        let other = (target != self.hints.target()).then(|| self.other(target)).transpose()?;
        let Program { document, terms, .. } = other.as_deref().unwrap_or(self);
        let fit = terms.get(index).map(|&term| document.refuse_mixture(term, target.signature));
        fit.transpose().map_err(|fault| SyntaxError::new(&self.file, &self.text, fault))?;
        Ok(other)
    }

    fn other(&self, target: Target<'_>) -> Result<Arc<Program>, SyntaxError> {
        let mut others = self.others.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = others.iter().find(|known| known.hints.target() == target) {
            return Ok(known.clone());
        }
        let (arguments, signature) = (target.arguments, target.signature.clone());
        let hints = Hints { arguments, signature, ..self.hints.clone() };
        let other = Arc::new(Program::read_with(&self.file, &self.text, self.reading, &hints)?);
        others.push(other.clone());
        Ok(other)
    }

    /// Frees what `encoded` has kept for the next term.
    pub fn forget_encodings(&self) {
        self.others.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// The terms that it was read with, besides those of the pure λ-calculus.
    pub fn signature(&self) -> &Signature {
        &self.hints.signature
    }

    pub(super) fn read_with(
        file: &str,
        text: &str,
        reading: Reading,
        hints: &Hints,
    ) -> Result<Program, SyntaxError> {
        let text: Arc<str> = normalise(text).into();
        Program::parse(file, &text, reading, hints)
            .map_err(|fault| SyntaxError::new(file, &text, fault))
    }

    fn parse(
        file: &str,
        text: &Arc<str>,
        reading: Reading,
        hints: &Hints,
    ) -> Result<Program, Fault> {
        if text.len() > MAX_INPUT {
            return Err(Fault(Span::default(), "the input is over the limit of 16 MiB".to_owned()));
        }
        let reading = reading.with_comments(text);
        let (lang, document) = dialect::read(file, text, reading, hints)?;
        let terms = runnable(&document, text)?;
        if let Some((name, _)) = hints.parameter.as_ref().filter(|_| !document.varies()) {
            let name = excerpt(name);
            let message = format!(
                "no term depends on `{name}`: use it as a numeral, or as the index of a family, as in `t_{{{name}}}`"
            );
            return Err(Fault(document.definitions[terms[0]].span, message));
        }
        let (file, others) = (file.to_owned(), Mutex::default());
        let program = Program {
            lang,
            reading,
            document,
            text: text.clone(),
            terms,
            file,
            hints: hints.clone(),
            others,
        };
        for (i, &term) in program.terms.iter().enumerate() {
            program.check_size(&program.document.definitions[term], hints.max_nodes)?;
            if lang == Lang::Esc {
                program.check_proper(i)?;
            }
        }
        Ok(program)
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// The nodes of term `index`, once expanded.
    pub fn size(&self, index: usize) -> u64 {
        self.document.definitions[self.terms[index]].size
    }

    /// The line, from 1, on which term `index` starts.
    pub fn line(&self, index: usize) -> usize {
        line_column(&self.text, self.document.definitions[self.terms[index]].span.start).0
    }

    /// How term `index` starts, as written.
    pub fn title(&self, index: usize) -> String {
        let text = self.document.definitions[self.terms[index]].span.of(&self.text);
        let words = text.lines().flat_map(str::split_whitespace).take(40);
        words.collect::<Vec<&str>>().join(" ").chars().take(200).collect()
    }

    /// Term `index` as it was read, for a caption. A member of a family has its index in braces,
    /// and what varies with the parameter is as written: `t_{n} I`.
    pub fn caption(&self, index: usize) -> Text {
        const NODES: usize = 24;
        let Document { draft, definitions, members, varying, copies, .. } = &self.document;
        let part = |node: NodeId| {
            let used = copies.get(&node).copied().unwrap_or(node);
            let name = match (draft.nodes[used.index()], self.document.meaning(used)) {
                _ if let Some(word) = varying.get(&used) => Some(spelled(word)),
                (Shape::Var(x), Some(Meaning::Definition(place))) => {
                    let word = draft.names[x.index()].text();
                    Some(if members.contains(&place) { spelled(word) } else { word.to_string() })
                }
                _ => None,
            };
            let shape = draft.nodes[node.index()].map_vars(|x, _| x.into());
            Part { folded: name.as_deref().map(Folded::from), ..Part::from(shape) }
        };
        build::sketch(&draft.names, definitions[self.terms[index]].root, NODES, part).text()
    }

    /// What the user should know about how the whole text was read.
    pub fn notes(&self) -> &[Note] {
        &self.document.notes
    }

    /// What the user should know about how term `index` alone was read.
    pub fn term_notes(&self, index: usize) -> &[Note] {
        let notes = self.terms.get(index).and_then(|term| self.document.term_notes.get(term));
        notes.map_or(&[], Vec::as_slice)
    }

    /// The first `limit` of the file's own definitions as they were read, and then of the encodings
    /// that it uses, each to about `budget` nodes.
    pub fn definitions(&self, limit: usize, budget: usize) -> Vec<(String, Term)> {
        let Document { draft, definitions, derived, .. } = &self.document;
        let written = &definitions[..definitions.len() - derived];
        let own = written.iter().filter(|definition| definition.span != Span::default());
        let part = |node: NodeId| Part::from(draft.nodes[node.index()].map_vars(|x, _| x.into()));
        let read = |definition: &Definition| {
            let name = draft.names[definition.name?.index()].shortened().to_string();
            Some((name, build::sketch(&draft.names, definition.root, budget, part)))
        };
        own.chain(self.document.encodings()).filter_map(read).take(limit).collect()
    }

    pub fn input(&self, index: usize) -> Input {
        let (term, spans, uses) = self.expand(self.document.definitions[self.terms[index]].root);
        self.input_of(term, spans, uses)
    }

    fn input_of(&self, term: Term, spans: Vec<Span>, uses: Written) -> Input {
        let (numerals, signature) = (self.defined_numerals(), self.signature().clone());
        Input::new(self.lang, self.text.clone(), term, spans, uses, numerals, signature)
    }

    /// As `input`, for a caller that will not ask for this term again. If it is the last of a
    /// λ-file, its parsed form is freed first, so that a large term is not held twice.
    pub fn last_input(&mut self, index: usize) -> Input {
        let (term, spans, uses) = self.expand(self.document.definitions[self.terms[index]].root);
        let Document { draft, definitions, .. } = &mut self.document;
        if let Some((last, others)) = definitions.split_last()
            && self.lang == Lang::Lambda
            // The nodes of constructors are added after those of the last term.
            && self.hints.signature.is_empty()
            && self.terms[index] == others.len()
            && last.name.is_none()
        {
            let roots = others.iter().map(|other: &Definition| other.root);
            draft.release(last.root, roots, others.iter().filter_map(|other| other.name));
        }
        self.input_of(term, spans, uses)
    }

    /// The numbers that the file defines as names, which therefore are no numerals.
    pub(super) fn defined_numerals(&self) -> Vec<u64> {
        self.document.last_definitions().into_keys().filter_map(super::index::number).collect()
    }

    /// The term at `root`, each node's span, and how its parts were written.
    pub(super) fn expand(&self, root: NodeId) -> (Term, Vec<Span>, Written) {
        let Document { draft, definitions, .. } = &self.document;
        let (f, x) = Draft::NUMERAL;
        let (mut spans, mut written) = (Vec::new(), Written::default());
        let last = self.document.last_definitions();
        let mut scopes = Scopes::new(&self.document.indexed);
        let term = build::whole(&draft.names, At::Node(root), |at| {
            let id = NodeId(spans.len() as u32);
            let mut span = Span::default();
            let shape = match at {
                At::Inner(n) => Shape::Abs(x, At::Body(n)),
                At::Body(0) => Shape::Var(x),
                At::Body(n) => Shape::App(At::F, At::Body(n - 1)),
                At::F => Shape::Var(f),
                At::Node(mut node) => {
                    let used = self.document.copies.get(&node).copied().unwrap_or(node);
                    if let (Some(meaning), Shape::Var(name)) =
                        (self.document.meaning(used), draft.nodes[used.index()])
                    {
                        let name = draft.names[name.index()].text();
                        let last = last.get(&**name).copied();
                        let (kind, is_current) = match meaning {
                            Meaning::Numeral(_) => (Definer::Numeral, last.is_none()),
                            Meaning::Definition(index)
                                if let Some(&operator) = self.document.operators.get(&index) =>
                            {
                                (Definer::Operator(operator), !operator.is_lazy())
                            }
                            Meaning::Definition(index)
                                if definitions[index].span == Span::default() =>
                            {
                                (Definer::Prelude, self.reading.prelude && last == Some(index))
                            }
                            Meaning::Definition(index) => (Definer::Own, last == Some(index)),
                        };
                        let copy =
                            Instance { name: name.clone(), root: id, entry: id, kind, is_current };
                        written.uses.push((copy, draft.span(used)));
                    }
                    while let Some(Meaning::Definition(index)) = self.document.meaning(node) {
                        node = definitions[index].root;
                    }
                    span = draft.span(node);
                    written.lets.extend(draft.lets.contains_key(&node).then_some(id));
                    if let Some(&construct) = draft.constructs.get(&node) {
                        written.constructs.insert(id, construct);
                    }
                    match self.document.meaning(node) {
                        Some(Meaning::Numeral(n)) => Shape::Abs(f, At::Inner(n)),
                        _ => draft.nodes[node.index()].map(|_, child| At::Node(child)),
                    }
                }
            };
            spans.push(span);
            Part { origin: Some(id), ..scopes.bind(shape).map_vars(|x, _| x.into()).into() }
        });
        if !(self.document.indexed.is_empty() && self.document.copies.is_empty()) {
            let is_closed = captures_nothing(&term);
            written.uses.retain(|used: &Use| is_closed(used.0.root));
        }
        (term, spans, written)
    }

    fn check_size(&self, term: &Definition, max_nodes: u64) -> Result<(), Fault> {
        if term.size <= max_nodes {
            return Ok(());
        }
        let too_big = |id: &&NodeId| {
            self.document
                .meaning(**id)
                .is_some_and(|meaning| self.document.size_of(meaning) > max_nodes)
        };
        let span =
            term.uses.iter().find(too_big).map_or(term.span, |&id| self.document.draft.span(id));
        let limit = grouped(max_nodes);
        Err(Fault(
            span,
            format!(
                "with definitions and numerals expanded, this is over the limit of {limit} nodes"
            ),
        ))
    }

    fn check_proper(&self, index: usize) -> Result<(), Fault> {
        let (term, spans, _) = self.expand(self.document.definitions[self.terms[index]].root);
        let Some((node, m, why)) = esc::improper(&term) else { return Ok(()) };
        let name = term.name(m).text();
        // A cut's or a subtraction's binder stands after its value.
        let from = match term[node] {
            Shape::Cut(v, x, _) | Shape::Subtraction(_, v, x, _) if x == m => spans[v.index()].end,
            _ => spans[node.index()].start,
        } as usize;
        let start = from + self.text[from..].find(&**name).unwrap_or(0);
        let message =
            format!("the term is not proper: the multiplicative variable {} {why}", excerpt(name));
        Err(Fault(Span::new(start, start + name.len()), message))
    }
}

fn runnable(document: &Document, text: &str) -> Result<Vec<usize>, Fault> {
    Some(document.terms()).filter(|terms| !terms.is_empty()).ok_or_else(|| {
        let message = match document.has_own() {
            true => "there are only definitions: add a term to run, or define `main`",
            false => "expected a term, such as (\\x.x x) (\\y.y), but the input has none",
        };
        Fault(Span::new(0, text.trim_end().len()).after(), message.to_owned())
    })
}

impl std::str::FromStr for Term {
    type Err = SyntaxError;

    /// Reads one term in lamstep's input language, with the prelude.
    fn from_str(text: &str) -> Result<Term, SyntaxError> {
        let program = Program::read("term", text, Reading::default(), MAX_NODES)?;
        if let Some(&second) = program.terms.get(1) {
            let span = program.document.definitions[second].span;
            let line = line_column(&program.text, span.start).0;
            let fault =
                Fault(span, format!("expected one term, but another starts on line {line}"));
            return Err(SyntaxError::new("term", &program.text, fault));
        }
        Ok(program.input(0).term().clone())
    }
}
