//! Conditions on metrics, such as `log > 2 and count(var) == 5`, compiled to a list of branches.

use super::CommandError;
use super::state::State;
use crate::machine::{Group, KindSet, Machine, Spec};
use crate::text::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Number(u64),
    Step,
    Metric(usize),
    Count(KindSet),
    Hits,
}

/// Evaluation starts at the last branch, and each branch leads to an earlier one or to a verdict.
#[derive(Clone, Debug, Default)]
pub(super) struct Condition(Vec<Branch>);

#[derive(Clone, Copy, Debug)]
struct Branch {
    comparison: Comparison,
    then: usize,
    otherwise: usize,
}

#[derive(Clone, Copy, Debug)]
struct Comparison {
    left: Operand,
    right: Operand,
    /// Whether it holds for less, for equal and for greater.
    holds: [bool; 3],
}

const TRUE: usize = usize::MAX;
const FALSE: usize = usize::MAX - 1;

impl Operand {
    #[inline(always)]
    pub fn read<M: Machine>(self, state: &State<M>, hits: u64) -> u64 {
        match self {
            Operand::Number(n) => n,
            Operand::Step => state.step,
            Operand::Metric(metric) => state.machine.metric(metric),
            Operand::Count(kinds) => state.counts.sum(kinds),
            Operand::Hits => hits,
        }
    }

    /// A metric alone, as `watch` takes it.
    pub fn parse(text: &str, spec: &Spec) -> Result<Operand, CommandError> {
        let mut parser = Parser { rest: text, spec, depth: 0 };
        match parser.operand()? {
            Operand::Number(_) | Operand::Hits => Err(unknown_metric(text, spec)),
            operand => parser.end().map(|()| operand),
        }
    }
}

impl Condition {
    pub fn parse(text: &str, spec: &Spec) -> Result<Condition, CommandError> {
        let mut parser = Parser { rest: text, spec, depth: 0 };
        let (tree, mut condition) = (parser.joined(false)?, Condition::default());
        parser.end()?;
        condition.compile(tree, TRUE, FALSE);
        Ok(condition)
    }

    #[inline(always)]
    pub fn holds<M: Machine>(&self, state: &State<M>, hits: u64) -> bool {
        let mut next = self.0.len().wrapping_sub(1);
        while let Some(Branch { comparison, then, otherwise }) = self.0.get(next) {
            let (left, right) =
                (comparison.left.read(state, hits), comparison.right.read(state, hits));
            let ordering = usize::from(left >= right) + usize::from(left > right);
            next = if comparison.holds[ordering] { *then } else { *otherwise };
        }
        next == TRUE
    }

    /// Replaces `hits` where it is known in another way. Returns whether it is used.
    pub fn resolve_hits(&mut self, known: Option<Operand>) -> bool {
        let operands =
            self.0.iter_mut().flat_map(|b| [&mut b.comparison.left, &mut b.comparison.right]);
        let uses = operands.filter(|operand| **operand == Operand::Hits);
        uses.map(|operand| *operand = known.unwrap_or(Operand::Hits)).count() > 0
    }

    fn compile(&mut self, tree: Tree, then: usize, otherwise: usize) -> usize {
        match tree {
            Tree::Leaf(comparison) => {
                self.0.push(Branch { comparison, then, otherwise });
                self.0.len() - 1
            }
            Tree::All(parts) => {
                parts.into_iter().rfold(then, |next, part| self.compile(part, next, otherwise))
            }
            Tree::Any(parts) => {
                parts.into_iter().rfold(otherwise, |next, part| self.compile(part, then, next))
            }
        }
    }
}

/// A list of kinds and groups, separated by commas or spaces.
pub(super) fn kinds(text: &str, spec: &Spec) -> Result<KindSet, CommandError> {
    let unknown = |word: &str| {
        let (word, known) = (excerpt(word), spec.kind_words().join(", "));
        CommandError::new(format!(
            "{} has no kind `{word}`; its kinds and groups are {known}",
            spec.name
        ))
    };
    let words = text.split([',', ' ']).filter(|word| !word.is_empty());
    let all = words.into_iter().try_fold(KindSet::default(), |all, word| {
        Some(spec.named(word))
            .filter(|found| !found.is_empty())
            .map(|found| all.or(found))
            .ok_or_else(|| unknown(word))
    })?;
    if all.is_empty() { Err(unknown(text)) } else { Ok(all) }
}

/// Digits, which may be grouped by `_` or `,`.
pub(super) fn number(text: &str) -> Option<u64> {
    text.starts_with(|c: char| c.is_ascii_digit())
        .then(|| text.replace(['_', ','], "").parse().ok())?
}

fn unknown_metric(word: &str, spec: &Spec) -> CommandError {
    let (word, known) = (excerpt(word), spec.metric_names().collect::<Vec<_>>().join(", "));
    let known = format!("step, {known}, count(KIND) and, in a condition, hits");
    CommandError::new(format!("{} has no metric `{word}`; its metrics are {known}", spec.name))
}

enum Tree {
    Leaf(Comparison),
    All(Vec<Tree>),
    Any(Vec<Tree>),
}

struct Parser<'a> {
    rest: &'a str,
    spec: &'a Spec,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// This bounds the recursion of parsing and of `compile`.
    const MAX_DEPTH: usize = 32;

    fn joined(&mut self, by_and: bool) -> Result<Tree, CommandError> {
        let mut parts = Vec::new();
        loop {
            parts.push(if by_and { self.comparison()? } else { self.joined(true)? });
            let (word, symbol) = if by_and { ("and", "&&") } else { ("or", "||") };
            if !(self.word() == word && self.eat(word) || self.eat(symbol)) {
                return Ok(if by_and { Tree::All(parts) } else { Tree::Any(parts) });
            }
        }
    }

    fn comparison(&mut self) -> Result<Tree, CommandError> {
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
                return Err(CommandError::new("the condition has more than 32 nested parentheses"));
            }
            let inner = self.joined(false)?;
            self.depth -= 1;
            return if self.eat(")") { Ok(inner) } else { Err(self.expected("`)`")) };
        }
        let left = self.operand()?;
        let Some((_, orderings)) = OPERATORS.iter().find(|(symbol, _)| self.eat(symbol)) else {
            return Err(self.expected("one of < <= == != >= >"));
        };
        let holds = ['<', '=', '>'].map(|ordering| orderings.contains(ordering));
        Ok(Tree::Leaf(Comparison { left, right: self.operand()?, holds }))
    }

    fn operand(&mut self) -> Result<Operand, CommandError> {
        let word = self.word();
        self.eat(word);
        match (word, self.spec.metric_names().position(|name| name == word)) {
            ("", _) => Err(self.expected("a metric or a number")),
            (_, Some(metric)) => Ok(Operand::Metric(metric)),
            ("step", _) => Ok(Operand::Step),
            ("hits", _) => Ok(Operand::Hits),
            ("count", _) => {
                let inside = self.eat("(").then(|| self.rest.split_once(')')).flatten();
                let (list, rest) = inside.ok_or_else(|| self.expected("count(KIND)"))?;
                self.rest = rest;
                match kinds(list, self.spec)? {
                    kinds if kinds.meets(self.spec.group(Group::Inner)) => Err(CommandError::new(
                        "the auxiliary machine's transitions are no steps, and have no count; use hits",
                    )),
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

    fn end(&self) -> Result<(), CommandError> {
        if self.rest.trim().is_empty() {
            Ok(())
        } else {
            Err(self.expected("`and`, `or` or the end"))
        }
    }

    fn expected(&self, what: &str) -> CommandError {
        CommandError::new(match self.rest.trim() {
            "" => format!("expected {what} at the end of the condition"),
            rest => format!("expected {what} at `{}`", excerpt(rest)),
        })
    }
}
