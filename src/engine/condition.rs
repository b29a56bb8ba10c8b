//! Conditions on metrics, such as `log > 2 and not count(var) == 5`.

use super::progress::Progress;
use crate::machine::{Group, KindSet, Machine, Metric, Spec};
use crate::text::{excerpt, listed};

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

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Compare(Comparison),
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

    /// A metric alone, as `watch` takes it.
    pub fn parse(text: &str, spec: &Spec) -> Result<Operand, ConditionError> {
        let mut parser = Parser { rest: text, spec, depth: 0 };
        match parser.operand()? {
            Operand::Number(_) | Operand::Hits => Err(unknown_metric(text, spec)),
            operand => parser.end().map(|()| operand),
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
        let mut parser = Parser { rest: text, spec, depth: 0 };
        let condition = parser.joined(false)?;
        parser.end().map(|()| condition)
    }

    pub fn holds(&self, machine: &dyn Machine, progress: &Progress, hits: u64) -> bool {
        match self {
            Condition::Compare(comparison) => comparison.holds(machine, progress, hits),
            Condition::All(parts) => parts.iter().all(|part| part.holds(machine, progress, hits)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds(machine, progress, hits)),
        }
    }

    /// By De Morgan's laws, so that the prefilter meets nothing but comparisons, `and` and `or`.
    fn negated(self) -> Condition {
        let each = |parts: Vec<Condition>| parts.into_iter().map(Condition::negated).collect();
        match self {
            Condition::Compare(comparison) => {
                Condition::Compare(Comparison { when: comparison.when.map(|b| !b), ..comparison })
            }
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

fn unknown_metric(word: &str, spec: &Spec) -> ConditionError {
    let (word, known) = (excerpt(word), spec.metric_names().collect::<Vec<_>>().join(", "));
    let known = format!("step, {known}, count(KIND) and, in a condition, hits");
    ConditionError::new(format!("{} has no metric `{word}`; its metrics are {known}", spec.name))
}

struct Parser<'a> {
    rest: &'a str,
    spec: &'a Spec,
    depth: usize,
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
        self.comparison().map(|inner| if is_negated { inner.negated() } else { inner })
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
        let left = self.operand()?;
        let Some((_, orderings)) = OPERATORS.iter().find(|(symbol, _)| self.eat(symbol)) else {
            return Err(self.expected("one of < <= == != >= >"));
        };
        let when = ['<', '=', '>'].map(|ordering| orderings.contains(ordering));
        Ok(Condition::Compare(Comparison { left, right: self.operand()?, when }))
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
