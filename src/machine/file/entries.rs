//! Cuts a file into its entries, and reads each. A faulty entry is reported and left out.

use super::parse;
use super::resolve::is_for_variables;
use super::table::{Header, MAX_COMPONENTS, Strategy};
use super::written::{Entry, Expr, ExprKind, Flaw, WrittenRule};
use crate::calculus::answers::{ANSWER_FORMS, AnswerForm};
use crate::calculus::beta;
use crate::syntax::{Arguments, Span, is_name};
use crate::text::excerpt;

const MAX_ENTRIES: usize = 1000;
/// The keys that may stand once, and those that may be repeated.
const SINGLE_KEYS: [&str; 7] = ["name", "title", "computes", "state", "strategy", "terms", "start"];
const REPEATED_KEYS: [&str; 2] = ["final", "means"];
/// The single keys that an older file may have as names of transitions. An arrow makes them that.
const LATER_KEYS: [&str; 2] = ["answers", "arguments"];

#[rustfmt::skip]
const STRATEGIES: [Strategy; 5] = [
    Strategy { in_a_file: "weak-head", in_a_sentence: "weak head reduction", arguments: Arguments::ByName, step: beta::weak_head },
    Strategy { in_a_file: "head", in_a_sentence: "head reduction", arguments: Arguments::ByName, step: beta::head },
    Strategy { in_a_file: "leftmost", in_a_sentence: "the leftmost-outermost strategy", arguments: Arguments::ByName, step: beta::leftmost_outermost },
    Strategy { in_a_file: "maximal", in_a_sentence: "the maximal strategy", arguments: Arguments::ByName, step: beta::maximal },
    Strategy { in_a_file: "value", in_a_sentence: "weak call-by-value", arguments: Arguments::ByValue, step: beta::value },
];

#[derive(Default)]
pub(super) struct Entries {
    pub header: Header,
    /// In the order of the file.
    pub rules: Vec<WrittenRule>,
    /// The single keys that have been met, even with a faulty body.
    keys: Vec<&'static str>,
}

/// `code` has no comments.
pub(super) fn read(code: &str, flaws: &mut Vec<Flaw>) -> Entries {
    let mut entries = Entries::default();
    let mut has_transition = false;
    for (index, (at, body)) in split(code).into_iter().enumerate() {
        if index == MAX_ENTRIES {
            flaws.push((at.to(body), "a file has up to 1,000 entries".to_owned()));
            return entries;
        }
        has_transition |= at.start != body.start && !is_key(at.of(code), body.of(code));
        flaws.extend(entries.add(at, body, code).err());
    }
    for (is_there, example) in [
        (entries.keys.contains(&"state"), "`state:`, such as `state: code | stack`"),
        (entries.keys.contains(&"start"), "`start:`, such as `start: t → t | ε`"),
        (has_transition, "transition, such as `app: t u | π → t | u::π`"),
    ] {
        if !is_there {
            let end = Span::new(0, code.trim_end().len()).after();
            flaws.push((end, format!("the machine has no {example}")));
        }
    }
    entries
}

impl Entries {
    fn add(&mut self, at: Span, body: Span, code: &str) -> Result<(), Flaw> {
        let key = at.of(code);
        if key.is_empty() {
            return Err((body, "an entry starts with its name, in column 1".to_owned()));
        }
        if at.start == body.start {
            self.rules.push(question(at, body, code).unwrap_or_else(|| clause(at, body, code))?);
            return Ok(());
        }
        if !is_key(key, body.of(code)) && has_arrow(body.of(code)) {
            self.rules.push(rule(Entry::Transition, at, body, code)?);
            return Ok(());
        }
        if self.keys.contains(&key) {
            return Err((at, format!("there is a `{key}:` already")));
        }
        self.keys.extend(SINGLE_KEYS.into_iter().chain(LATER_KEYS).find(|&once| once == key));
        let value = body.of(code).split_whitespace().collect::<Vec<&str>>().join(" ");
        let is_word = !value.is_empty() && value.chars().all(|c| is_name(c) || "-λ".contains(c));
        let header = &mut self.header;
        match key {
            "name" if is_word => header.name = Some(value),
            "name" => {
                return Err((body, "a machine's name is one word, as `-m` takes it".to_owned()));
            }
            "title" => header.title = Some(value),
            "computes" => header.computes = Some(value),
            "terms" if value == "closed" || value == "open" => {
                header.closed_only = value == "closed"
            }
            "terms" => return Err((body, "`terms:` is `closed` or `open`".to_owned())),
            "strategy" => header.strategy = Some(strategy(&value, body)?),
            "answers" => header.answers = Some(answer_form(&value, body)?),
            "arguments" => header.arguments = Some(arguments(&value, body)?),
            "state" => header.components = components(&value, body)?,
            "start" => self.rules.push(rule(Entry::Start, at, body, code)?),
            "final" => self.rules.push(rule(Entry::Final, at, body, code)?),
            "means" => self.rules.push(rule(Entry::Means, at, body, code)?),
            _ => {
                let (key, keys) = (
                    excerpt(key),
                    [&SINGLE_KEYS[..], &REPEATED_KEYS, &LATER_KEYS].concat().join(", "),
                );
                return Err((
                    at,
                    format!("a transition needs a `→`, and `{key}` is none of {keys}"),
                ));
            }
        }
        Ok(())
    }
}

fn is_key(name: &str, body: &str) -> bool {
    SINGLE_KEYS.contains(&name)
        || REPEATED_KEYS.contains(&name)
        || LATER_KEYS.contains(&name) && !has_arrow(body)
}

fn has_arrow(body: &str) -> bool {
    body.contains(['→', '⟶']) || body.contains("->")
}

/// `variable x: …` or `argument n: …`, if the entry is one. No transition or clause has two words
/// before a colon, so both words stay free as names.
fn question(key: Span, whole: Span, code: &str) -> Option<Result<WrittenRule, Flaw>> {
    let entry = match key.of(code) {
        "variable" => Entry::Variable,
        "argument" => Entry::Argument,
        _ => return None,
    };
    let (end, rest) = (whole.end as usize, code[key.end as usize..whole.end as usize].trim_start());
    let after = rest.trim_start_matches(is_name);
    let body = after.trim_start().strip_prefix(':').filter(|body| !body.starts_with(':'))?;
    let span = Span::new(end - rest.len(), end - after.len());
    let word = span.of(code);
    let kind = match (entry, word.parse()) {
        (Entry::Argument, Ok(n @ 1..)) => ExprKind::Int(n),
        _ if parse::is_meta(word) && is_for_variables(word) == (entry == Entry::Variable) => {
            ExprKind::Meta(word.to_owned())
        }
        (Entry::Variable, _) => {
            return Some(Err((span, "expected x, y or z, as in `variable x:`".to_owned())));
        }
        _ => {
            return Some(Err((
                span,
                "expected a number from 1, or a letter for one, as in `argument n:`".to_owned(),
            )));
        }
    };
    let body = Span::new(end - body.trim_start().len(), end);
    Some(rule(entry, key.to(span), body, code).map(|mut rule| {
        rule.left.push(Expr { kind, span });
        rule
    }))
}

fn clause(at: Span, body: Span, code: &str) -> Result<WrittenRule, Flaw> {
    let rule = rule(Entry::Clause, at, body, code)?;
    if let ([call], [_]) = (&rule.left[..], &rule.right[..])
        && let ExprKind::Word(word, arguments) = &call.kind
        && *word == rule.name
    {
        return Ok(WrittenRule { left: arguments.clone(), ..rule });
    }
    let advice = match parse::is_meta(&rule.name) {
        true => "a function's name has two or more letters",
        false => "a clause is `word(PATTERN, …) = VALUE`, and a transition starts with `NAME:`",
    };
    Err((at, advice.to_owned()))
}

fn rule(entry: Entry, at: Span, mut body: Span, code: &str) -> Result<WrittenRule, Flaw> {
    let (text, mut explanation) = (body.of(code), None);
    if let Some(quote) = text.find(['"', '“']) {
        let rest = text[quote..].trim_start_matches(['"', '“']);
        let start = body.end as usize - rest.len();
        let Some(inside) = rest.strip_suffix(['"', '”']) else {
            let opening = Span::new(body.start as usize + quote, start);
            return Err((opening, "an explanation ends in `\"`, and ends its entry".to_owned()));
        };
        explanation = Some(Span::new(start, start + inside.len()));
        body.end = body.start + text[..quote].trim_end().len() as u32;
    }
    let (name, is_principal) = (at.of(code).trim_end_matches('*'), at.of(code).ends_with('*'));
    let is_group = ["principal", "search", "backtrack", "check"].contains(&name);
    if name.is_empty() || name.contains(',') || is_group && entry != Entry::Clause {
        let name = excerpt(name);
        return Err((
            at,
            format!("`{name}` cannot name a transition, since `break` could not take it"),
        ));
    }
    let (left, right, conditions) = parse::body(entry, at, body, code)?;
    let name = name.to_owned();
    Ok(WrittenRule { entry, name, at, is_principal, left, right, conditions, explanation })
}

fn arguments(value: &str, at: Span) -> Result<Arguments, Flaw> {
    match value {
        "by-name" => Ok(Arguments::ByName),
        "by-value" => Ok(Arguments::ByValue),
        _ => Err((
            at,
            "`arguments:` is `by-value`, or `by-name`, which covers call-by-need".to_owned(),
        )),
    }
}

fn strategy(name: &str, at: Span) -> Result<Strategy, Flaw> {
    STRATEGIES.into_iter().find(|known| known.in_a_file == name).ok_or_else(|| {
        (at, format!("the strategies are {}", STRATEGIES.map(|known| known.in_a_file).join(", ")))
    })
}

fn answer_form(name: &str, at: Span) -> Result<AnswerForm, Flaw> {
    ANSWER_FORMS.into_iter().find(|known| known.in_a_file == name).ok_or_else(|| {
        let forms = ANSWER_FORMS.map(|known| known.in_a_file).join(", ");
        (at, format!("the forms of answers are {forms}"))
    })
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
fn split(code: &str) -> Vec<(Span, Span)> {
    let (mut entries, mut next): (Vec<(Span, Span)>, usize) = (Vec::new(), 0);
    for line in code.split_inclusive('\n') {
        let (start, end) = (next, next + line.trim_end().len());
        next += line.len();
        match entries.last_mut() {
            _ if start == end => {}
            Some((_, body)) if line.starts_with([' ', '\t', '"', '“']) => body.end = end as u32,
            _ => {
                let rest =
                    line.trim_start_matches(|c: char| !c.is_whitespace() && !"(:=".contains(c));
                let after_colon =
                    rest.trim_start().strip_prefix(':').filter(|it| !it.starts_with(':'));
                let body = after_colon.map_or(start, |it| (next - it.trim_start().len()).min(end));
                entries.push((Span::new(start, next - rest.len()), Span::new(body, end)));
            }
        }
    }
    entries
}

/// The text with spaces for its comments, so that every place stays where it is.
pub(super) fn without_comments(text: &str) -> String {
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
