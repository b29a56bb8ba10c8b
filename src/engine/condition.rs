//! Conditions on metrics, such as `log > 2 and not count(var) == 5`.

use super::progress::Progress;
use super::quantity::{Quantity, Reader};
use crate::machine::{Group, KindSet, Machine, Metric, Spec};
use crate::syntax::is_name;
use crate::text::{excerpt, listed};
use std::rc::Rc;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct ConditionError(String);

impl ConditionError {
    fn new(message: impl Into<String>) -> ConditionError {
        ConditionError(message.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Number(u64),
    Step,
    Metric(Metric),
    Count(KindSet),
    Hits,
}

/// A test of the program's variables. Its error says why a state does not settle it.
pub(crate) type Predicate = Rc<dyn Fn(&dyn Machine) -> Result<bool, String>>;

/// Reads a part of a condition as a predicate, or gives `None` if it names no variable.
pub(crate) type ReadPredicate<'a> = &'a dyn Fn(&str) -> Option<Result<Predicate, String>>;

#[derive(Clone)]
pub(crate) enum Condition {
    Compare(Comparison),
    /// A comparison with a measure or a negative number. It does not hold where a measure has no
    /// value, and it is not settled where one has a fault.
    Measured([Quantity; 2], [bool; 3]),
    /// The predicate has this value. One that is not settled holds, so that no stop is missed.
    Is(Predicate, bool),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    pub left: Operand,
    pub right: Operand,
    /// Whether it holds for less, for equal and for greater.
    pub when: [bool; 3],
}

impl Operand {
    #[inline]
    pub fn read<M: Machine + ?Sized>(self, machine: &M, progress: &Progress, hits: u64) -> u64 {
        match self {
            Operand::Number(n) => n,
            Operand::Step => progress.step,
            Operand::Metric(metric) => machine.metric(metric),
            Operand::Count(kinds) => progress.counts.sum(kinds),
            Operand::Hits => hits,
        }
    }
}

impl Quantity {
    /// A metric alone, as `watch` takes it.
    pub fn parse(text: &str, spec: &Spec) -> Result<Quantity, ConditionError> {
        let mut parser = Parser { rest: text, spec, depth: 0, predicate: &|_| None };
        match parser.quantity()? {
            Quantity::Plain(Operand::Number(_) | Operand::Hits) | Quantity::Negative(_) => {
                Err(unknown_metric(text, spec))
            }
            quantity => parser.end().map(|()| quantity),
        }
    }
}

impl Comparison {
    #[inline]
    pub fn holds<M: Machine + ?Sized>(&self, machine: &M, progress: &Progress, hits: u64) -> bool {
        let (left, right) =
            (self.left.read(machine, progress, hits), self.right.read(machine, progress, hits));
        self.when[usize::from(left >= right) + usize::from(left > right)]
    }
}

impl Default for Condition {
    fn default() -> Condition {
        Condition::All(Vec::new())
    }
}

impl Condition {
    pub fn parse(text: &str, spec: &Spec) -> Result<Condition, ConditionError> {
        Condition::parse_with(text, spec, &|_| None)
    }

    pub fn parse_with(
        text: &str,
        spec: &Spec,
        predicate: ReadPredicate<'_>,
    ) -> Result<Condition, ConditionError> {
        let mut parser = Parser { rest: text, spec, depth: 0, predicate };
        let condition = parser.joined(false)?;
        parser.end().map(|()| condition)
    }

    pub fn holds(&self, state: &mut Reader<'_>) -> bool {
        match self {
            Condition::Compare(own) => own.holds(state.machine, state.progress, state.hits),
            Condition::Measured(sides, when) => match sides.map(|side| state.read(side)) {
                [Ok(Some(left)), Ok(Some(right))] => {
                    when[usize::from(left >= right) + usize::from(left > right)]
                }
                sides => sides.iter().any(Result::is_err),
            },
            Condition::Is(predicate, wanted) => predicate(state.machine) != Ok(!wanted),
            Condition::All(parts) => parts.iter().all(|part| part.holds(state)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds(state)),
        }
    }

    pub fn has_measure(&self) -> bool {
        match self {
            Condition::Compare(_) | Condition::Is(..) => false,
            Condition::Measured(sides, _) => sides.iter().any(|side| side.is_measure()),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().any(Condition::has_measure)
            }
        }
    }

    /// Why this state does not settle one of its predicates or measures.
    pub fn doubt(&self, machine: &dyn Machine) -> Option<String> {
        match self {
            Condition::Compare(_) => None,
            Condition::Measured(sides, _) => sides.iter().find_map(|side| side.fault(machine)),
            Condition::Is(predicate, _) => predicate(machine).err(),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().find_map(|part| part.doubt(machine))
            }
        }
    }

    /// By De Morgan's laws, so that the prefilter meets nothing but comparisons, `and` and `or`.
    fn negated(self) -> Condition {
        let each = |parts: Vec<Condition>| parts.into_iter().map(Condition::negated).collect();
        match self {
            Condition::Compare(comparison) => {
                Condition::Compare(Comparison { when: comparison.when.map(|b| !b), ..comparison })
            }
            Condition::Measured(sides, when) => Condition::Measured(sides, when.map(|b| !b)),
            Condition::Is(predicate, wanted) => Condition::Is(predicate, !wanted),
            Condition::All(parts) => Condition::Any(each(parts)),
            Condition::Any(parts) => Condition::All(each(parts)),
        }
    }

    /// Replaces `hits` where it is known in another way. Returns whether it is still used.
    pub fn resolve_hits(&mut self, known: Option<Operand>) -> bool {
        match self {
            Condition::Compare(Comparison { left, right, .. }) => {
                let uses = [left, right].into_iter().filter(|operand| **operand == Operand::Hits);
                uses.map(|operand| *operand = known.unwrap_or(Operand::Hits)).count() > 0
                    && known.is_none()
            }
            Condition::Measured(sides, _) => sides.contains(&Quantity::Plain(Operand::Hits)),
            Condition::Is(..) => false,
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter_mut().fold(false, |used, part| part.resolve_hits(known) | used)
            }
        }
    }
}

/// A list of kinds and groups, separated by commas or spaces.
pub(crate) fn kinds(text: &str, spec: &Spec) -> Result<KindSet, ConditionError> {
    let unknown = |word: &str| {
        let (word, known) = (excerpt(word), spec.kind_words().join(", "));
        ConditionError::new(format!(
            "{} has no kind `{word}`; its kinds and groups are {known}",
            spec.name
        ))
    };
    let all = listed(text).try_fold(KindSet::default(), |all, word| {
        Some(spec.named(word))
            .filter(|found| !found.is_empty())
            .map(|found| all.or(found))
            .ok_or_else(|| unknown(word))
    })?;
    if all.is_empty() { Err(unknown(text)) } else { Ok(all) }
}

/// Digits, which may be grouped by `_` or `,`.
pub(crate) fn number(text: &str) -> Option<u64> {
    text.starts_with(|c: char| c.is_ascii_digit())
        .then(|| text.replace(['_', ','], "").parse().ok())?
}

/// The metrics that `text` names. A word in brackets of its own, as in `(size)`, is a variable.
pub(crate) fn metrics_in<'a>(text: &'a str, spec: &'a Spec) -> impl Iterator<Item = &'a str> {
    let starts = text.char_indices().map(|found| found.0);
    starts.filter(|&at| !text[..at].ends_with(is_name)).filter_map(|at| {
        let word = text[at..].split(|c: char| !is_name(c)).next()?;
        let is_variable = text[..at].ends_with('(') && text[at + word.len()..].starts_with(')');
        let is_metric =
            matches!(word, "step" | "hits") || spec.metric_names().any(|name| name == word);
        (is_metric && !is_variable).then_some(word)
    })
}

/// The start of `text`, up to the first `and`, `or` or `)` that is in no brackets.
fn first_part(text: &str) -> &str {
    let mut depth: usize = 0;
    for (at, c) in text.char_indices() {
        let (before, rest) = text.split_at(at);
        let is_word = |word: &str| {
            !before.ends_with(is_name)
                && rest.strip_prefix(word).is_some_and(|after| !after.starts_with(is_name))
        };
        let joins =
            || is_word("and") || is_word("or") || rest.starts_with("&&") || rest.starts_with("||");
        match c {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            _ if depth == 0 && (c == ')' || joins()) => return before,
            _ => {}
        }
    }
    text
}

/// Whether one pair of brackets holds all of `part`, and that is more than a name.
fn is_group(part: &str) -> bool {
    let Some(inside) = part.trim().strip_prefix('(') else { return false };
    let mut depth: usize = 1;
    let end = inside.find(|c: char| {
        depth = depth + usize::from(c == '(') - usize::from(c == ')');
        depth == 0
    });
    end.is_none_or(|end| end + 1 == inside.len() && !inside[..end].chars().all(is_name))
}

fn unknown_metric(word: &str, spec: &Spec) -> ConditionError {
    let (word, known) = (excerpt(word), spec.metric_names().collect::<Vec<_>>().join(", "));
    let known = format!("step, {known}, count(KIND) and, in a condition, hits");
    ConditionError::new(format!("{} has no metric `{word}`; its metrics are {known}", spec.name))
}

struct Parser<'a> {
    rest: &'a str,
    spec: &'a Spec,
    depth: usize,
    predicate: ReadPredicate<'a>,
}

impl<'a> Parser<'a> {
    /// This bounds the recursion of parsing and of evaluation.
    const MAX_DEPTH: usize = 32;

    fn joined(&mut self, by_and: bool) -> Result<Condition, ConditionError> {
        let mut parts = Vec::new();
        loop {
            parts.push(if by_and { self.negation()? } else { self.joined(true)? });
            let (word, symbol) = if by_and { ("and", "&&") } else { ("or", "||") };
            if !(self.word() == word && self.eat(word) || self.eat(symbol)) {
                let join = if by_and { Condition::All } else { Condition::Any };
                return Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) });
            }
        }
    }

    fn negation(&mut self) -> Result<Condition, ConditionError> {
        let mut is_negated = false;
        while self.word() == "not" && self.eat("not") || self.eat("!") {
            is_negated = !is_negated;
        }
        self.part().map(|inner| if is_negated { inner.negated() } else { inner })
    }

    /// What reads as a comparison of metrics is one. Anything else may be about variables.
    fn part(&mut self) -> Result<Condition, ConditionError> {
        let (text, part, depth) = (self.rest, first_part(self.rest), self.depth);
        let compared = self.comparison();
        if is_group(part) || compared.is_ok() && first_part(self.rest).trim().is_empty() {
            return compared;
        }
        let Some(predicate) = (self.predicate)(part.trim()) else { return compared };
        if let Some(metric) = metrics_in(part, self.spec).next() {
            return Err(ConditionError::new(format!(
                "the metric `{metric}` compares only with metrics and numbers; a variable of that name is `({metric})`"
            )));
        }
        (self.rest, self.depth) = (&text[part.len()..], depth);
        Ok(Condition::Is(predicate.map_err(ConditionError)?, true))
    }

    fn comparison(&mut self) -> Result<Condition, ConditionError> {
        const OPERATORS: [(&str, &str); 10] = [
            ("<=", "<="),
            ("≤", "<="),
            (">=", "=>"),
            ("≥", "=>"),
            ("!=", "<>"),
            ("≠", "<>"),
            ("==", "="),
            ("=", "="),
            ("<", "<"),
            (">", ">"),
        ];
        if self.eat("(") {
            self.depth += 1;
            if self.depth > Parser::MAX_DEPTH {
                return Err(ConditionError::new(
                    "the condition has more than 32 nested parentheses",
                ));
            }
            let inner = self.joined(false)?;
            self.depth -= 1;
            return if self.eat(")") { Ok(inner) } else { Err(self.expected("`)`")) };
        }
        let left = self.quantity()?;
        let Some((_, orderings)) = OPERATORS.iter().find(|(symbol, _)| self.eat(symbol)) else {
            return Err(self.expected("one of < <= == != >= >"));
        };
        let when = ['<', '=', '>'].map(|ordering| orderings.contains(ordering));
        Ok(match (left, self.quantity()?) {
            (Quantity::Plain(left), Quantity::Plain(right)) => {
                Condition::Compare(Comparison { left, right, when })
            }
            (left, right) => Condition::Measured([left, right], when),
        })
    }

    fn quantity(&mut self) -> Result<Quantity, ConditionError> {
        let is_negative = self.eat("-") || self.eat("−");
        let word = self.word();
        let found = match is_negative {
            true => Quantity::Negative(number(word).ok_or_else(|| self.expected("a number"))?),
            false if let Some(index) = self.spec.measure(word) => Quantity::Measure(index),
            false => return self.operand().map(Quantity::Plain),
        };
        self.eat(word);
        Ok(found)
    }

    fn operand(&mut self) -> Result<Operand, ConditionError> {
        let word = self.word();
        self.eat(word);
        match (word, self.spec.metric(word)) {
            ("", _) => Err(self.expected("a metric or a number")),
            (_, Some(metric)) => Ok(Operand::Metric(metric)),
            ("step", _) => Ok(Operand::Step),
            ("hits", _) => Ok(Operand::Hits),
            ("count", _) => {
                let inside = self.eat("(").then(|| self.rest.split_once(')')).flatten();
                let (list, rest) = inside.ok_or_else(|| self.expected("count(KIND)"))?;
                self.rest = rest;
                match kinds(list, self.spec)? {
                    kinds if kinds.meets(self.spec.group(Group::Inner)) => {
                        Err(ConditionError::new(
                            "the auxiliary machine's transitions are no steps, and have no count; use hits",
                        ))
                    }
                    kinds => Ok(Operand::Count(kinds)),
                }
            }
            _ => number(word).map(Operand::Number).ok_or_else(|| unknown_metric(word, self.spec)),
        }
    }

    fn word(&self) -> &'a str {
        let rest = self.rest.trim_start();
        rest.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == ',')).next().unwrap_or("")
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn end(&self) -> Result<(), ConditionError> {
        if self.rest.trim().is_empty() {
            Ok(())
        } else {
            Err(self.expected("`and`, `or` or the end"))
        }
    }

    fn expected(&self, what: &str) -> ConditionError {
        ConditionError::new(match self.rest.trim() {
            "" => format!("expected {what} at the end of the condition"),
            rest => format!("expected {what} at `{}`", excerpt(rest)),
        })
    }
}
