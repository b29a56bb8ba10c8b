//! A file's entries, sorted by what they are.

use super::parse::{self, Sides};
use super::tree::{Flaw, Form, Head, Rule};
use crate::calculus::{Step, beta};
use crate::syntax::{Span, Term, is_name};
use crate::text::{counted, excerpt};

pub(super) const MAX_COMPONENTS: usize = 12;
const MAX_KINDS: usize = 32;
const MAX_ENTRIES: usize = 1000;
const KEYS: [&str; 9] =
    ["name", "title", "computes", "state", "strategy", "terms", "start", "final", "means"];

/// A strategy's name in a file, its name in a sentence, and its step.
pub(super) type Strategy = (&'static str, &'static str, fn(&Term) -> Option<Step>);

const STRATEGIES: [Strategy; 5] = [
    ("weak-head", "weak head reduction", beta::weak_head),
    ("head", "head reduction", beta::head),
    ("leftmost", "the leftmost-outermost strategy", beta::leftmost_outermost),
    ("maximal", "the maximal strategy", beta::maximal),
    ("value", "weak call-by-value", beta::value),
];

#[derive(Default)]
pub(super) struct Table {
    pub name: Option<String>,
    pub title: Option<String>,
    pub computes: Option<String>,
    pub strategy: Option<Strategy>,
    pub closed_only: bool,
    pub components: Vec<String>,
    pub start: Vec<Rule>,
    pub transitions: Vec<Rule>,
    pub finals: Vec<Rule>,
    pub means: Vec<Rule>,
    /// Each function's clauses.
    pub functions: Vec<Vec<Rule>>,
    /// The text, with spaces for its comments.
    pub code: String,
}

impl Table {
    pub fn read(text: &str) -> Result<Table, Flaw> {
        let (code, mut table, mut seen) = (without_comments(text), Table::default(), Vec::new());
        let entries = entries(&code)?;
        for &(at, body) in &entries {
            let (key, value) =
                (at.of(&code), body.of(&code).split_whitespace().collect::<Vec<&str>>().join(" "));
            if KEYS[..7].contains(&key) && at.end != body.end && at.start != body.start {
                if seen.contains(&key) {
                    return Err((at, format!("there is a `{key}:` already")));
                }
                seen.push(key);
            }
            match key {
                _ if at.start == body.start => table.clause(at, body, &code)?,
                "name"
                    if value.is_empty()
                        || !value.chars().all(|c| is_name(c) || c == '-' || c == 'λ') =>
                {
                    return Err((
                        body,
                        "a machine's name is one word, as `-m` takes it".to_owned(),
                    ));
                }
                "name" => table.name = Some(value),
                "title" => table.title = Some(value),
                "computes" => table.computes = Some(value),
                "terms" if value == "closed" || value == "open" => {
                    table.closed_only = value == "closed"
                }
                "terms" => return Err((body, "`terms:` is `closed` or `open`".to_owned())),
                "strategy" => {
                    let unknown = || {
                        (
                            body,
                            format!(
                                "the strategies are {}",
                                STRATEGIES.map(|known| known.0).join(", ")
                            ),
                        )
                    };
                    table.strategy = Some(
                        STRATEGIES
                            .into_iter()
                            .find(|known| known.0 == value)
                            .ok_or_else(unknown)?,
                    );
                }
                "state" => table.components = components(&value, body)?,
                "start" => table.start.push(rule(at, body, Sides::Two, &code)?),
                "final" => table.finals.push(rule(at, body, Sides::One, &code)?),
                "means" => table.means.push(rule(at, body, Sides::Two, &code)?),
                _ if !value.contains(['→', '⟶']) && !value.contains("->") => {
                    let keys = KEYS.join(", ");
                    return Err((
                        at,
                        format!(
                            "a transition needs a `→`, and `{}` is none of {keys}",
                            excerpt(key)
                        ),
                    ));
                }
                _ => table.transitions.push(rule(at, body, Sides::Two, &code)?),
            }
        }
        table.code = code;
        table.require_shape(text).map(|()| table)
    }

    /// The first transition of each name.
    pub fn kinds(&self) -> Vec<&Rule> {
        let mut firsts: Vec<&Rule> = Vec::new();
        for rule in &self.transitions {
            firsts.extend((!firsts.iter().any(|first| first.name == rule.name)).then_some(rule));
        }
        firsts
    }

    pub fn all(&self) -> impl Iterator<Item = &Rule> {
        [&self.start, &self.transitions, &self.finals, &self.means]
            .into_iter()
            .chain(&self.functions)
            .flatten()
    }

    pub fn function(&self, word: &str) -> Option<usize> {
        self.functions.iter().position(|clauses| clauses[0].name == word)
    }

    /// A part of the file on one line.
    pub fn quote(&self, span: Span) -> String {
        span.of(&self.code).split_whitespace().collect::<Vec<&str>>().join(" ")
    }

    fn clause(&mut self, at: Span, body: Span, code: &str) -> Result<(), Flaw> {
        let mut rule = rule(at, body, Sides::Clause, code)?;
        rule.left =
            match (&rule.left[..], &rule.right[..]) {
                ([head], [_])
                    if let Form::Build(Head::Word(word), parts) = &head.form
                        && *word == rule.name =>
                {
                    parts.clone()
                }
                _ if parse::is_meta(&rule.name) => {
                    return Err((at, "a function's name has two or more letters".to_owned()));
                }
                _ => return Err((
                    at,
                    "a clause is `word(PATTERN, …) = VALUE`, and a transition starts with `NAME:`"
                        .to_owned(),
                )),
            };
        match self.function(&rule.name) {
            Some(index) => self.functions[index].push(rule),
            None => self.functions.push(vec![rule]),
        }
        Ok(())
    }

    fn require_shape(&self, text: &str) -> Result<(), Flaw> {
        let end = Span::new(0, text.trim_end().len()).after();
        for (is_missing, example) in [
            (self.components.is_empty(), "`state:`, such as `state: code | stack`"),
            (self.start.is_empty(), "`start:`, such as `start: t → t | ε`"),
            (self.transitions.is_empty(), "transition, such as `app: t u | π → t | u::π`"),
        ] {
            if is_missing {
                return Err((end, format!("the machine has no {example}")));
            }
        }
        let (state, names) = (self.components.len(), self.components.join(" | "));
        for (rules, left, right) in [
            (&self.start, 1, state),
            (&self.transitions, state, state),
            (&self.finals, state, 0),
            (&self.means, state, 1),
        ] {
            let mut sides =
                rules.iter().flat_map(|rule| [(&rule.left, left), (&rule.right, right)]);
            if let Some((side, wanted)) = sides.find(|(side, wanted)| side.len() != *wanted) {
                let (span, has) = (
                    side[0].span.to(side[side.len() - 1].span),
                    counted(side.len() as u64, "component"),
                );
                let should = if wanted == state {
                    format!("the state has {state}: {names}")
                } else {
                    "it should be one term".to_owned()
                };
                return Err((span, format!("this has {has}, and {should}")));
            }
        }
        if self.start[0].left[0].meta().is_none_or(super::tree::is_for_variables) {
            return Err((
                self.start[0].left[0].span,
                "`start:` takes any input: write `t` here".to_owned(),
            ));
        }
        for clauses in &self.functions {
            if let Some(other) =
                clauses.iter().find(|clause| clause.left.len() != clauses[0].left.len())
            {
                return Err(super::compile::wrong_count(
                    other.at,
                    &other.name,
                    clauses[0].left.len(),
                    other.left.len(),
                ));
            }
        }
        let kinds = self.kinds();
        let differs = |rule: &&Rule| {
            kinds
                .iter()
                .any(|first| first.name == rule.name && first.is_principal != rule.is_principal)
        };
        match (kinds.get(MAX_KINDS), self.transitions.iter().find(differs)) {
            (Some(rule), _) => Err((
                rule.at,
                format!(
                    "a machine has up to {MAX_KINDS} names of transitions; several may share one"
                ),
            )),
            (_, Some(rule)) => Err((
                rule.at,
                "the transitions of one name must all have the `*`, or none".to_owned(),
            )),
            _ => Ok(()),
        }
    }
}

fn rule(at: Span, mut body: Span, sides: Sides, code: &str) -> Result<Rule, Flaw> {
    let (text, mut explanation) = (body.of(code), None);
    if let Some(quote) = text.find(['"', '“']) {
        let inside = &text[quote..].trim_start_matches(['"', '“']);
        let start = body.end as usize - inside.len();
        let unclosed = || {
            (
                Span::new(body.start as usize + quote, start),
                "an explanation ends in `\"`, and ends its entry".to_owned(),
            )
        };
        explanation = Some(Span::new(
            start,
            start + inside.strip_suffix(['"', '”']).ok_or_else(unclosed)?.len(),
        ));
        body.end = body.start + text[..quote].trim_end().len() as u32;
    }
    let name = at.of(code);
    let (name, is_principal) = (name.trim_end_matches('*').to_owned(), name.ends_with('*'));
    if name.is_empty()
        || name.contains(',')
        || ["principal", "search", "backtrack", "check"].contains(&&*name) && sides != Sides::Clause
    {
        return Err((
            at,
            format!(
                "`{}` cannot name a transition, since `break` could not take it",
                excerpt(&name)
            ),
        ));
    }
    parse::body(Rule { name, is_principal, explanation, at, body, ..Rule::default() }, sides, code)
}

fn components(list: &str, at: Span) -> Result<Vec<String>, Flaw> {
    let names: Vec<String> = list.split('|').map(|name| name.trim().replace(' ', "_")).collect();
    let is_taken = |(i, name): &(usize, &String)| {
        names[..*i].contains(name)
            || ["size", "step", "hits", "count", "transitions", "rule", "panel"]
                .contains(&name.as_str())
    };
    if names.len() > MAX_COMPONENTS
        || !names
            .iter()
            .all(|name| name.starts_with(char::is_alphabetic) && name.chars().all(is_name))
    {
        return Err((
            at,
            format!("the state is up to {MAX_COMPONENTS} names, as in `state: code | stack`"),
        ));
    }
    match names.iter().enumerate().find(is_taken) {
        Some((_, name)) => {
            Err((at, format!("the name `{}` is taken; give that component another", excerpt(name))))
        }
        None => Ok(names),
    }
}

/// Each entry's name and body. A clause's body starts with its name.
fn entries(code: &str) -> Result<Vec<(Span, Span)>, Flaw> {
    let (mut entries, mut at): (Vec<(Span, Span)>, usize) = (Vec::new(), 0);
    for line in code.split_inclusive('\n') {
        let (start, end) = (at, at + line.trim_end().len());
        at += line.len();
        let head = &line
            [..line.find(|c: char| c.is_whitespace() || "(:=".contains(c)).unwrap_or(line.len())];
        let after =
            line[head.len()..].trim_start().strip_prefix(':').filter(|rest| !rest.starts_with(':'));
        let full = entries.len() == MAX_ENTRIES;
        match (entries.last_mut(), after) {
            _ if start == end => {}
            (Some(last), _) if line.starts_with([' ', '\t', '"', '“']) => last.1.end = end as u32,
            _ if head.is_empty() => {
                return Err((
                    Span::new(start, end),
                    "an entry starts with its name, in column 1".to_owned(),
                ));
            }
            _ if full => {
                return Err((Span::new(start, end), "a file has up to 1,000 entries".to_owned()));
            }
            (_, rest) => {
                let body = rest.map_or(start, |rest| (at - rest.trim_start().len()).min(end));
                entries.push((Span::new(start, start + head.len()), Span::new(body, end)));
            }
        }
    }
    Ok(entries)
}

fn without_comments(text: &str) -> String {
    let (mut code, mut is_quoted) = (String::with_capacity(text.len()), false);
    for line in text.split_inclusive('\n') {
        is_quoted &= line.starts_with([' ', '\t']);
        let comment = line.char_indices().find(|&(at, c)| {
            is_quoted ^= "\"“”".contains(c);
            !is_quoted && line[at..].starts_with("--")
        });
        let (kept, end) =
            (comment.map_or(line.len(), |found| found.0), line.trim_end_matches('\n').len());
        code.extend([&line[..kept], &" ".repeat(end.saturating_sub(kept)), &line[end.max(kept)..]]);
    }
    code
}
