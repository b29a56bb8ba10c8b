//! From phrases to trees: where a term ends, and what nests in what.

mod programs;

use super::phrase::{Phrase, Phrases};
use super::refusal;
use crate::syntax::draft::Draft;
use crate::syntax::error::Fault;
use crate::syntax::{Construct, NodeId, Operator, Shape, Span};
use programs::{OpenMatch, TWO_ARMS};
use std::ops::Range;

/// Cuts a file into its terms and definitions, by their places in `phrases`.
pub(in crate::syntax) fn items(phrases: &Phrases, text: &str) -> Vec<Range<usize>> {
    let mut items = Vec::new();
    let (mut first, mut open, mut complete) = (0, 0usize, false);
    for (i, (phrase, span)) in phrases.iter().enumerate() {
        let can_start = !matches!(
            phrase,
            Phrase::Close
                | Phrase::CloseSquare
                | Phrase::OpenSub(_)
                | Phrase::In
                | Phrase::Semicolon
                | Phrase::Then
                | Phrase::Else
                | Phrase::With
        ) && !phrase.is_arm();
        if open == 0 && complete && can_start && span.starts_line(text) {
            items.push(first..i);
            first = i;
        }
        match phrase {
            Phrase::Open
            | Phrase::OpenSquare
            | Phrase::OpenSub(_)
            | Phrase::OpenPrefix(_)
            | Phrase::OpenList
            | Phrase::Match
            | Phrase::Let
            | Phrase::If(_) => open += 1,
            Phrase::Close | Phrase::CloseSquare | Phrase::In | Phrase::Else => {
                open = open.saturating_sub(1)
            }
            // The last arm of a `match` needs no closing.
            _ if phrase.is_arm() && i > 0 && phrases[i - 1].0 != Phrase::With => {
                open = open.saturating_sub(1)
            }
            Phrase::Semicolon if open == 0 => {
                items.push(first..i);
                first = i + 1;
            }
            _ => {}
        }
        complete = phrase.is_last();
    }
    items.push(first..phrases.len());
    items.retain(|item| !item.is_empty());
    items
}

/// Assembles one term, which follows the place `before`.
pub(super) fn term(
    phrases: impl ExactSizeIterator<Item = (Phrase, Span)>,
    before: Span,
    text: &str,
    draft: &mut Draft,
) -> Result<NodeId, Fault> {
    draft.reserve(phrases.len());
    let outer = Vec::with_capacity(phrases.len() / 2);
    let (spine, elements, matches) = Default::default();
    let mut nest = Nest { draft, text, outer, spine, elements, matches };
    let mut last = before;
    let mut rest = phrases.inspect(|&(_, span)| last = span).peekable();
    while let Some((ref phrase, span)) = rest.next() {
        match *phrase {
            Phrase::Name => {
                let x = nest.draft.symbol(span.of(text));
                nest.atom(Shape::Var(x), span);
            }
            Phrase::Lambda(_) | Phrase::Arrow(_) => {
                for (i, &x) in phrase.binders().iter().enumerate() {
                    nest.open(Opener::Lambda(x), if i == 0 { span } else { x });
                }
            }
            Phrase::BareLambda(x) => nest.open(Opener::Lambda(x), span),
            Phrase::Open => nest.open(Opener::Paren, span),
            Phrase::OpenSquare => nest.open(Opener::Square, span),
            Phrase::If(is_defined) => {
                let head = is_defined.then(|| {
                    let name = nest.draft.symbol("if");
                    nest.draft.add(Shape::Var(name), span)
                });
                nest.open(Opener::Condition(head), span);
            }
            Phrase::Then | Phrase::Else => nest.close_branch(span)?,
            Phrase::Infix(operator) => nest.infix(operator, span)?,
            Phrase::Constant(operator) => {
                let constant = nest.draft.operator(operator, span);
                nest.push(constant);
            }
            Phrase::OpenList => nest.open(Opener::List(nest.elements.len() as u32), span),
            Phrase::Comma if nest.is_in_list() => {
                let element = nest.finish(span)?;
                nest.elements.push(element);
            }
            Phrase::Match => nest.open(Opener::Match, span),
            Phrase::With => {
                let pattern = rest.next().ok_or_else(|| Fault::expected("an arm", span, text))?;
                nest.first_arm(span, pattern)?
            }
            Phrase::EmptyArm | Phrase::ConsArm(_) | Phrase::OtherArm => {
                nest.last_arm(phrase, span)?
            }
            Phrase::OpenSub(x) => {
                let body = nest.spine.last.take();
                let body = body.ok_or_else(|| {
                    let message =
                        "expected a term before `[`: a substitution is t[x<-u], or [x ↦ u]t";
                    Fault(span, message.to_owned())
                })?;
                nest.open(Opener::Sub(body, x), span);
            }
            Phrase::OpenPrefix(x) => nest.open(Opener::Prefix(x), span),
            Phrase::Close | Phrase::CloseSquare => nest.close_bracket(phrase, span)?,
            Phrase::Let | Phrase::Semicolon | Phrase::In => {
                if *phrase != Phrase::Let {
                    nest.close_binding(span)?;
                }
                let ends = *phrase == Phrase::In
                    || *phrase == Phrase::Semicolon
                        && rest.next_if(|next| next.0 == Phrase::In).is_some();
                match (!ends).then(|| rest.next()) {
                    None => {}
                    Some(Some((ref head @ (Phrase::Define(x) | Phrase::Recursive(x)), at))) => {
                        nest.open(
                            Opener::Binding(x, matches!(head, Phrase::Recursive(_))),
                            if *phrase == Phrase::Let { span } else { at },
                        );
                    }
                    Some(other) => {
                        let at = other.map_or(span.after(), |other| other.1);
                        let what =
                            if *phrase == Phrase::Let { "`name =`" } else { "`name =` or `in`" };
                        return Err(Fault::expected(what, at, text));
                    }
                }
            }
            Phrase::Comma | Phrase::Stray | Phrase::Nameless => {
                return Err(refusal::stray(span, text));
            }
            Phrase::Define(_) | Phrase::Recursive(_) => return Err(nest.misplaced_definition(span)),
            Phrase::Expected(what) => return Err(Fault::expected(what, span, text)),
        }
        nest.close_prefixes();
    }
    drop(rest);
    let root = nest.finish(last.after())?;
    nest.outer.last().map_or(Ok(root), |frame| Err(frame.unclosed()))
}

struct Nest<'a> {
    draft: &'a mut Draft,
    text: &'a str,
    outer: Vec<Frame>,
    spine: Spine,
    /// The elements so far of the open lists.
    elements: Vec<NodeId>,
    matches: Vec<OpenMatch>,
}

/// An application in the making. Its last atom is kept apart, since `[x←u]` binds tighter.
#[derive(Clone, Copy, Default)]
struct Spine {
    applied: Option<NodeId>,
    last: Option<NodeId>,
}

struct Frame {
    opener: Opener,
    span: Span,
    spine: Spine,
}

#[derive(Clone, Copy)]
enum Opener {
    Paren,
    Square,
    Lambda(Span),
    /// `t[x←`
    Sub(NodeId, Span),
    /// `[x ↦`
    Prefix(Span),
    /// `[x ↦ u]`
    Prefixed(Span, NodeId),
    /// `let x =`, and whether it has `rec`
    Binding(Span, bool),
    /// `let x = u in`
    Scope(Span, bool, NodeId),
    /// `if`, with the function that it stands for
    Condition(Option<NodeId>),
    /// `if c then`
    Then(NodeId, Construct),
    /// `if c then t else`
    Else(NodeId, Construct),
    /// `t +`
    Infix(Operator, NodeId),
    /// `[`, and where its elements start in `Nest::elements`
    List(u32),
    Match,
    /// `match l with [] ->`
    FirstArm,
    /// `match l with [] -> t | x :: y ->`
    LastArm,
}

impl Nest<'_> {
    fn open(&mut self, opener: Opener, span: Span) {
        self.outer.push(Frame { opener, span, spine: std::mem::take(&mut self.spine) });
    }

    fn atom(&mut self, node: crate::syntax::Node, span: Span) -> NodeId {
        let id = self.draft.add(node, span);
        self.push(id);
        id
    }

    fn applied(&mut self) -> Option<NodeId> {
        match std::mem::take(&mut self.spine) {
            Spine { applied: Some(t), last: Some(u) } => {
                Some(self.draft.add(Shape::App(t, u), self.draft.span(t).to(self.draft.span(u))))
            }
            Spine { applied, last } => applied.or(last),
        }
    }

    /// Ends the term before `at`, and with it the abstractions and `let`s that reach that far.
    fn finish(&mut self, at: Span) -> Result<NodeId, Fault> {
        loop {
            self.close_prefixes();
            let t = self.applied().ok_or_else(|| Fault::expected("a term", at, self.text))?;
            let Some(frame) = self.outer.pop_if(|frame| frame.reaches_right()) else {
                return Ok(t);
            };
            let span = frame.span.to(self.draft.span(t));
            self.spine = frame.spine;
            if let Opener::Lambda(x) = frame.opener {
                let x = self.draft.variable(x.of(self.text));
                self.atom(Shape::Abs(x, t), span);
            } else if let Opener::Scope(x, is_recursive, u) = frame.opener {
                let x = self.draft.variable(x.of(self.text));
                let id = self.atom(Shape::Sub(t, x, u), span);
                self.draft.lets.insert(id, is_recursive);
            } else if let Opener::Else(function, construct) = frame.opener {
                let id = self.atom(Shape::App(function, t), span);
                self.draft.constructs.insert(id, construct);
            } else if let Opener::Infix(operator, left) = frame.opener {
                let id = self.binary(operator, frame.span, left, t);
                self.push(id);
            } else if let Some(id) = self.close_match(frame.span, t) {
                self.push(id);
            }
        }
    }

    /// `[x ↦ u]` takes the one atom after it.
    fn close_prefixes(&mut self) {
        while let Some(&Frame { opener: Opener::Prefixed(x, u), span, spine }) = self.outer.last()
            && let Some(t) = self.spine.last
        {
            self.outer.pop();
            self.spine = spine;
            let x = self.draft.variable(x.of(self.text));
            self.atom(Shape::Sub(t, x, u), span.to(self.draft.span(t)));
        }
    }

    fn close_bracket(&mut self, closer: &Phrase, at: Span) -> Result<(), Fault> {
        let t = self.finish(at)?;
        let frame = self.opened(at)?;
        self.spine = frame.spine;
        match (frame.opener, closer) {
            (Opener::Paren, Phrase::Close) | (Opener::Square, Phrase::CloseSquare) => {
                self.draft.spans[t.index()] = frame.span.to(at);
                self.push(t);
            }
            (Opener::List(first), Phrase::CloseSquare) => {
                self.elements.push(t);
                let list = self.list(first, frame.span, at);
                self.push(list);
            }
            (Opener::FirstArm, _) => return Err(frame.unclosed()),
            (Opener::Sub(body, x), Phrase::CloseSquare) => {
                let x = self.draft.variable(x.of(self.text));
                self.atom(Shape::Sub(body, x, t), self.draft.span(body).to(at));
            }
            (Opener::Prefix(x), Phrase::CloseSquare) => {
                self.open(Opener::Prefixed(x, t), frame.span)
            }
            _ => return Err(Fault::expected(frame.closer(), at, self.text)),
        }
        Ok(())
    }

    fn close_binding(&mut self, at: Span) -> Result<(), Fault> {
        let u = self.finish(at)?;
        let frame = self.opened(at)?;
        if matches!(frame.opener, Opener::List(_) | Opener::Square) && at.of(self.text) == ";" {
            return Err(Fault(at, "the elements of a list are parted by commas".to_owned()));
        }
        let Opener::Binding(x, is_recursive) = frame.opener else { return Err(frame.unclosed()) };
        self.outer.push(Frame { opener: Opener::Scope(x, is_recursive, u), ..frame });
        Ok(())
    }

    /// At `then` or `else`: what ends here is one more argument of the conditional.
    fn close_branch(&mut self, at: Span) -> Result<(), Fault> {
        let t = self.finish(at)?;
        let frame = self.opened(at)?;
        let span = frame.span.to(self.draft.span(t));
        let mut apply = |function: NodeId| self.draft.add(Shape::App(function, t), span);
        let opener = match frame.opener {
            Opener::Condition(Some(head)) => Opener::Then(apply(head), Construct::If),
            Opener::Condition(None) => Opener::Then(t, Construct::BareIf),
            Opener::Then(function, construct) => Opener::Else(apply(function), construct),
            _ => return Err(frame.unclosed()),
        };
        self.outer.push(Frame { opener, ..frame });
        Ok(())
    }

    fn opened(&mut self, at: Span) -> Result<Frame, Fault> {
        let stray = || Fault(at, format!("this `{}` closes nothing", at.of(self.text)));
        self.outer.pop().ok_or_else(stray)
    }

    fn misplaced_definition(&self, at: Span) -> Fault {
        match self.outer.iter().rfind(|frame| !frame.reaches_right()) {
            Some(Frame { opener: Opener::Binding(..), .. }) => {
                Fault::expected("`;` between the bindings of a `let`", at, self.text)
            }
            Some(Frame { opener: Opener::Condition(_), .. }) if !at.starts_line(self.text) => {
                Fault(at, "`=` defines a name; to compare two numbers, write `==`".to_owned())
            }
            Some(frame) if at.starts_line(self.text) => frame.unclosed(),
            None if at.starts_line(self.text) => Fault::expected("a term", at, self.text),
            _ => Fault(
                at,
                "a definition is `name = term`, and starts in column 1; lamstep reads no equations"
                    .to_owned(),
            ),
        }
    }
}

impl Frame {
    /// Whether it needs no closing, and takes in as much as it can.
    fn reaches_right(&self) -> bool {
        matches!(
            self.opener,
            Opener::Lambda(_)
                | Opener::Scope(..)
                | Opener::Else(..)
                | Opener::Infix(..)
                | Opener::LastArm
        )
    }

    fn closer(&self) -> &'static str {
        match self.opener {
            Opener::Paren => "`)`",
            Opener::Sub(..) | Opener::Prefix(_) | Opener::Square | Opener::List(_) => "`]`",
            Opener::Match => "`with`",
            Opener::Condition(_) => "`then`",
            Opener::Then(..) => "`else`",
            _ => "`in`",
        }
    }

    fn unclosed(&self) -> Fault {
        if matches!(self.opener, Opener::FirstArm) {
            return Fault(self.span, format!("an arm is missing: {TWO_ARMS}"));
        }
        Fault(self.span, format!("this is never closed: expected {}", self.closer()))
    }
}
