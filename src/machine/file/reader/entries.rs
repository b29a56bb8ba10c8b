//! Cuts a file into its entries, and reads each. A faulty entry is reported and left out.

use super::written::{Entry, Expr, ExprKind, Flaw, Notation, WrittenGrammar, WrittenRule};
use super::{declarations, parse};
use crate::calculus::answers::{ANSWER_FORMS, AnswerForm};
use crate::machine::file::table::{Header, MAX_COMPONENTS, Spanned};
use crate::syntax::{Arguments, Span, is_name};
use crate::text::excerpt;

const MAX_ENTRIES: usize = 1000;
/// The keys that may stand once, and those that may be repeated.
const SINGLE_KEYS: [&str; 7] = ["name", "title", "computes", "state", "strategy", "terms", "start"];
const REPEATED_KEYS: [&str; 2] = ["final", "means"];
/// The single keys that an older file may have as names of transitions. An arrow makes them that.
const LATER_KEYS: [&str; 4] = ["answers", "arguments", "syntax", "input"];
/// The words of conditions and of `watch`, which can name no component and no measure.
pub(in crate::machine::file) const TAKEN_NAMES: [&str; 7] =
    ["size", "step", "hits", "count", "transitions", "rule", "panel"];

#[derive(Default)]
pub(in crate::machine::file) struct Entries {
    pub header: Header,
    /// In the order of the file.
    pub rules: Vec<WrittenRule>,
    pub grammars: Vec<WrittenGrammar>,
    pub notation: Notation,
    /// Whether `syntax:` or a grammar has an error, so that what it declares is not all known.
    pub is_incomplete: bool,
    /// The single keys that have been met, even with a faulty body.
    keys: Vec<&'static str>,
}

/// `code` has no comments. `is_first` chooses the notation, as in `Notation`.
pub(in crate::machine::file) fn read(code: &str, is_first: bool, flaws: &mut Vec<Flaw>) -> Entries {
    let notation = Notation { is_first, has_if: false };
    let (mut entries, mut all) = (Entries { notation, ..Entries::default() }, split(code));
    let beyond = all.split_off(all.len().min(MAX_ENTRIES));
    // It says how the other entries are read.
    if let Some(&(at, body)) = all.iter().find(|&&(at, body)| is_syntax(at, body, code)) {
        let before = flaws.len();
        entries.header.signature = declarations::signature(at, body, code, flaws);
        entries.is_incomplete = flaws.len() > before;
        entries.notation.has_if = entries.header.signature.find("if").is_some()
            || entries.is_incomplete && body.of(code).contains("if(");
    }
    let mut has_transition = false;
    for (at, body) in all {
        has_transition |= at.start != body.start && !is_key(at.of(code), body.of(code));
        flaws.extend(entries.add(at, body, code).err());
    }
    if let Some(&(at, body)) = beyond.first() {
        flaws.push((at.to(body), "a file has up to 1,000 entries".to_owned()));
        return entries;
    }
    entries.header.signature.has_substitutions |= entries.header.is_input_positive;
    let width = entries.header.components.len();
    entries.rules.iter_mut().for_each(|rule| open_states(rule, width));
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

/// Whether the file has `syntax:` or a grammar, which the first release refuses.
pub(in crate::machine::file) fn declares_language(code: &str) -> bool {
    let declares = |&(at, body): &(Span, Span)| {
        is_syntax(at, body, code)
            || at.start == body.start && declarations::grammar(body, code).is_some()
    };
    split(code).iter().any(declares)
}

fn is_syntax(at: Span, body: Span, code: &str) -> bool {
    at.of(code) == "syntax" && at.start != body.start && !has_arrow(body.of(code))
}

/// Takes the brackets off `⟨t, e, π⟩` where it is a whole state. In a state of one component it is
/// a tuple.
fn open_states(rule: &mut WrittenRule, width: usize) {
    let open = |side: &mut Vec<Expr>, others: usize| {
        if let Some(Expr { kind: ExprKind::Angled(parts), .. }) = side.first()
            && side.len() == 1 + others
            && (width != 1 || parts.len() == 1)
        {
            let parts = parts.clone();
            side.splice(..1, parts);
        }
    };
    match rule.entry {
        Entry::Clause | Entry::Start => {}
        Entry::Variable | Entry::Argument => open(&mut rule.left, 1),
        Entry::Transition | Entry::Final | Entry::Means | Entry::Measure => open(&mut rule.left, 0),
    }
    if matches!(rule.entry, Entry::Start | Entry::Transition) {
        open(&mut rule.right, 0);
    }
}

impl Entries {
    /// A grammar whose alternatives cannot be read still has its letters.
    fn grammar(&mut self, letters: Vec<Span>, body: Span, code: &str) -> Result<(), Flaw> {
        let read = parse::alternatives(letters[0], body, code, self.notation);
        self.is_incomplete |= read.is_err();
        self.grammars
            .push(WrittenGrammar { letters, alternatives: read.clone().unwrap_or_default() });
        read.map(drop)
    }

    fn add(&mut self, at: Span, body: Span, code: &str) -> Result<(), Flaw> {
        let (key, notation) = (at.of(code), self.notation);
        let rule = |entry: Entry| rule(entry, at, body, code, notation);
        if key.is_empty() {
            return Err((body, "an entry starts with its name, in column 1".to_owned()));
        }
        if at.start == body.start {
            if let Some((letters, alternatives)) = declarations::grammar(body, code) {
                return self.grammar(letters, alternatives, code);
            }
            let question = question(at, body, code, notation);
            self.rules.push(question.unwrap_or_else(|| clause(at, body, code, notation))?);
            return Ok(());
        }
        if !is_key(key, body.of(code)) && has_arrow(body.of(code)) {
            self.rules.push(rule(Entry::Transition)?);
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
            "strategy" if value.is_empty() => {
                return Err((
                    at,
                    "`strategy:` names a calculus, such as `value` or a file".to_owned(),
                ));
            }
            "strategy" => header.strategy = Some(Spanned { kind: value, span: body }),
            "syntax" => {}
            "input" if value == "positive" && !notation.is_first => header.is_input_positive = true,
            "input" => {
                let advice =
                    "`input:` is `positive`; without the entry, `start` gets the term itself";
                return Err((body, advice.to_owned()));
            }
            "answers" => header.answers = Some(answer_form(&value, body)?),
            "arguments" => header.arguments = Some(arguments(&value, body)?),
            "state" => header.components = components(&value, body)?,
            "start" => self.rules.push(rule(Entry::Start)?),
            "final" => self.rules.push(rule(Entry::Final)?),
            "means" => self.rules.push(rule(Entry::Means)?),
            _ if value.starts_with('=') => {
                let advice = "a grammar is written with `::=`, as in `E ::= □ | E t`";
                return Err((at, advice.to_owned()));
            }
            _ if let Some(start) = body.of(code).find('↦') => {
                let start = body.start as usize + start;
                let advice = "a transition's arrow is `→` or `->`, and not `↦`";
                return Err((Span::new(start, start + '↦'.len_utf8()), advice.to_owned()));
            }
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

/// `variable x: …`, `argument n: …` or `measure NAME: …`, if the entry is one. No transition or
/// clause has two words before a colon, so the three words stay free as names.
fn question(
    key: Span,
    whole: Span,
    code: &str,
    notation: Notation,
) -> Option<Result<WrittenRule, Flaw>> {
    let entry = match key.of(code) {
        "variable" => Entry::Variable,
        "argument" => Entry::Argument,
        "measure" if !notation.is_first => Entry::Measure,
        _ => return None,
    };
    let (end, rest) = (whole.end as usize, code[key.end as usize..whole.end as usize].trim_start());
    let after = rest.trim_start_matches(is_name);
    let body = after.trim_start().strip_prefix(':').filter(|body| !body.starts_with(':'))?;
    let span = Span::new(end - rest.len(), end - after.len());
    let word = span.of(code);
    let body = Span::new(end - body.trim_start().len(), end);
    if entry == Entry::Measure {
        let named = |rule: WrittenRule| WrittenRule { name: word.to_owned(), at: span, ..rule };
        return Some(rule(entry, key, body, code, notation).map(named));
    }
    let kind = match (entry, word.parse()) {
        (Entry::Argument, Ok(n @ 1..)) => ExprKind::Int(n),
        _ if notation.is_meta(word)
            && notation.is_for_variables(word) == (entry == Entry::Variable) =>
        {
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
    Some(rule(entry, key.to(span), body, code, notation).map(|mut rule| {
        rule.left.push(Expr { kind, span });
        rule
    }))
}

fn clause(at: Span, body: Span, code: &str, notation: Notation) -> Result<WrittenRule, Flaw> {
    let text = body.of(code);
    let rule = rule(Entry::Clause, at, body, code, notation).map_err(|flaw| {
        let advice = match at.of(code) {
            _ if text.starts_with('|') => {
                "indent this line, so that it goes on with the entry above"
            }
            "measure" if has_arrow(text) => {
                "a measure is `measure NAME: STATE → INTEGER`, and its name is one word"
            }
            _ if text.contains("::=") => "a grammar starts with its letters, as in `v, w ::= λx.t`",
            _ => return flaw,
        };
        (at, advice.to_owned())
    })?;
    if let ([call], [_]) = (&rule.left[..], &rule.right[..])
        && let ExprKind::Word(word, arguments) = &call.kind
        && *word == rule.name
    {
        return Ok(WrittenRule { left: arguments.clone(), ..rule });
    }
    let advice = match notation.is_meta(&rule.name) {
        true => "a function's name has two or more letters",
        false => "a clause is `word(PATTERN, …) = VALUE`, and a transition starts with `NAME:`",
    };
    Err((at, advice.to_owned()))
}

fn rule(
    entry: Entry,
    at: Span,
    mut body: Span,
    code: &str,
    notation: Notation,
) -> Result<WrittenRule, Flaw> {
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
    if name.is_empty() || name.contains(',') {
        let name = excerpt(name);
        return Err((
            at,
            format!("`{name}` cannot name a transition, since `break` could not take it"),
        ));
    }
    let (left, right, conditions) = parse::body(entry, at, body, code, notation)?;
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

/// The word after `strategy:`, and its place, with no other entry read.
pub(in crate::machine::file) fn strategy(code: &str) -> Option<(String, Span)> {
    let is_it = |(at, body): &(Span, Span)| at.of(code) == "strategy" && at.start != body.start;
    let (_, body) = split(code).into_iter().find(is_it)?;
    Some((body.of(code).split_whitespace().collect::<Vec<&str>>().join(" "), body))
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
        names[..*i].contains(name) || TAKEN_NAMES.contains(&name.as_str())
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
pub(in crate::machine::file) fn without_comments(text: &str) -> String {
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
