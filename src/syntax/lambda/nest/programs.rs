//! Nesting operators by their precedence, lists, and the arms of a `match`.

use super::{Frame, Nest, Opener, Spine};
use crate::syntax::error::Fault;
use crate::syntax::lambda::Phrase;
use crate::syntax::{Construct, Grouping, NodeId, Operator, Shape, Span};

pub(super) const TWO_ARMS: &str =
    "a `match` has two arms, as in `match l with [] -> t | x :: y -> u`";

/// A `match` whose `with` has come.
pub(super) struct OpenMatch {
    list: NodeId,
    /// The head and the tail that its pattern `x :: y` names.
    names: Option<(Span, Span)>,
    is_empty_first: bool,
    first_arm: Option<NodeId>,
}

impl Nest<'_> {
    /// Ends the left operand, and with it the operators before it that bind at least as tightly.
    pub(super) fn infix(&mut self, operator: Operator, at: Span) -> Result<(), Fault> {
        let mut left = self.applied().ok_or_else(|| no_left_operand(operator, at, self.text))?;
        while let Some(&Frame { opener: Opener::Infix(earlier, operand), span, .. }) =
            self.outer.last()
            && earlier.precedence() >= operator.precedence()
        {
            match operator.grouping() {
                _ if earlier.precedence() > operator.precedence() => {}
                Grouping::Left => {}
                Grouping::Right => break,
                Grouping::Neither => {
                    let message = "comparisons do not chain: write `a < b && b < c`";
                    return Err(Fault(at, message.to_owned()));
                }
            }
            self.outer.pop();
            left = self.binary(earlier, span, operand, left);
        }
        self.open(Opener::Infix(operator, left), at);
        Ok(())
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        sign: Span,
        left: NodeId,
        right: NodeId,
    ) -> NodeId {
        let whole = self.draft.span(left).to(self.draft.span(right));
        let head = self.draft.operator(operator, sign);
        self.construct(Construct::Infix(operator), head, &[left, right], whole)
    }

    /// `head` applied to `operands`. Only the whole stands in the text.
    fn construct(
        &mut self,
        construct: Construct,
        head: NodeId,
        operands: &[NodeId],
        whole: Span,
    ) -> NodeId {
        let apply = |t: NodeId, &u: &NodeId| self.draft.add(Shape::App(t, u), Span::default());
        let root = operands.iter().fold(head, apply);
        self.draft.spans[root.index()] = whole;
        self.draft.constructs.insert(root, construct);
        root
    }

    pub(super) fn push(&mut self, t: NodeId) {
        self.spine = Spine { applied: self.applied(), last: Some(t) };
    }

    pub(super) fn is_in_list(&self) -> bool {
        let closed_next = self.outer.iter().rfind(|frame| !frame.reaches_right());
        closed_next.is_some_and(|frame| matches!(frame.opener, Opener::List(_)))
    }

    /// The list of the elements from `first` on, whose brackets are at `open` and `close`.
    pub(super) fn list(&mut self, first: u32, open: Span, close: Span) -> NodeId {
        let mut list = self.draft.operator(Operator::Nil, Span::default());
        for element in self.elements.split_off(first as usize).into_iter().rev() {
            let head = self.draft.operator(Operator::Cons, Span::default());
            list = self.construct(Construct::List, head, &[element, list], Span::default());
        }
        self.draft.spans[list.index()] = open.to(close);
        list
    }

    /// At `with`, which `pattern` follows.
    pub(super) fn first_arm(&mut self, with: Span, pattern: (Phrase, Span)) -> Result<(), Fault> {
        let list = self.finish(with)?;
        let frame = self.opened(with)?;
        if !matches!(frame.opener, Opener::Match) {
            return Err(frame.unclosed());
        }
        if pattern.0 == Phrase::OtherArm {
            return Err(Fault(pattern.1, "`_` takes every list, so put its arm last".to_owned()));
        }
        let (names, is_empty_first) = (names(&pattern.0), pattern.0 == Phrase::EmptyArm);
        self.matches.push(OpenMatch { list, names, is_empty_first, first_arm: None });
        self.outer.push(Frame { opener: Opener::FirstArm, ..frame });
        Ok(())
    }

    pub(super) fn last_arm(&mut self, pattern: &Phrase, at: Span) -> Result<(), Fault> {
        let t = self.finish(at)?;
        let frame = self.outer.pop_if(|frame| matches!(frame.opener, Opener::FirstArm));
        let (Some(frame), Some(open)) = (frame, self.matches.last_mut()) else {
            return Err(Fault(at, format!("this arm is one too many: {TWO_ARMS}")));
        };
        if *pattern != Phrase::OtherArm && open.is_empty_first == (*pattern == Phrase::EmptyArm) {
            return Err(Fault(at, format!("the first arm has this pattern already: {TWO_ARMS}")));
        }
        (open.names, open.first_arm) = (open.names.or(names(pattern)), Some(t));
        self.outer.push(Frame { opener: Opener::LastArm, ..frame });
        Ok(())
    }

    /// The innermost `match`, whose keyword is at `word`.
    pub(super) fn close_match(&mut self, word: Span, last_arm: NodeId) -> Option<NodeId> {
        let OpenMatch { list, names, is_empty_first, first_arm } = self.matches.pop()?;
        let (if_empty, mut otherwise) =
            if is_empty_first { (first_arm?, last_arm) } else { (last_arm, first_arm?) };
        for name in [names.map(|(_, tail)| tail), names.map(|(head, _)| head)] {
            // An arm `_` binds nothing, not even a variable called `_`.
            let x = match name {
                Some(name) => self.draft.variable(name.of(self.text)),
                None => self.draft.unused(),
            };
            let span = name.map_or(Span::default(), |name| name.to(self.draft.span(otherwise)));
            otherwise = self.draft.add(Shape::Abs(x, otherwise), span);
        }
        let (head, whole) =
            (self.draft.operator(Operator::Match, word), word.to(self.draft.span(last_arm)));
        Some(self.construct(Construct::Match, head, &[list, if_empty, otherwise], whole))
    }
}

fn names(pattern: &Phrase) -> Option<(Span, Span)> {
    if let [head, tail] = *pattern.binders() { Some((head, tail)) } else { None }
}

fn no_left_operand(operator: Operator, at: Span, text: &str) -> Fault {
    let advice = match operator {
        _ if at.starts_line(text) && !text[..at.start as usize].trim().is_empty() => {
            "indent a line that continues a term"
        }
        Operator::Sub => {
            "there are no negative numbers, except literals such as `-3` on a machine with `int`"
        }
        _ => "an operator stands between its operands",
    };
    Fault(at, format!("expected a term before `{}`: {advice}", operator.sign()))
}
