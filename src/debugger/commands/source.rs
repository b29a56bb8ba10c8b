//! The commands that list the source, and say what there is.

use super::{Command, Outcome, Reply, Request, count, request, values, views};
use crate::debugger::views::costs;
use crate::debugger::{CommandError, Debugger, Panel, lines};
use crate::syntax::{Native, normalise};
use crate::text::{Role, Text, excerpt};

const MAX_LISTED: usize = 2000;

pub(super) fn list(debugger: &mut Debugger, words: &str) -> Outcome {
    if words.is_empty() {
        // As in gdb, asking again hides nothing.
        let look = &mut debugger.look;
        (look.panel, look.listing, look.zoom) = (Some(Panel::Source), true, None);
        return Ok(Reply::Shown(Panel::Source));
    }
    let (moment, input) = (debugger.moment(), debugger.input());
    let line = |word: &str| -> Result<usize, CommandError> {
        Ok(lines::number(lines::line(count(word.trim())?, &input.text)?, input))
    };
    let (first, last) =
        match (words.split_once(','), debugger.program().definition_of(&normalise(words))) {
            (Some((first, "")), _) => (line(first)?, line(first)? + 9),
            (Some((first, last)), _) => (line(first)?, count(last.trim())?.min(1 << 30) as usize),
            _ if words.bytes().all(|byte| byte.is_ascii_digit()) => {
                let first = line(words)?.saturating_sub(5).max(1);
                (first, first + 9)
            }
            (None, Some((span, _))) if span.start < span.end => {
                (lines::number(span, input), lines::number(span.after(), input))
            }
            (None, Some(_)) => {
                let all = debugger.program().prelude();
                let own = all.iter().filter(|line| line.split(' ').next() == Some(words));
                return Ok(Reply::Print(own.map(|line| definition(line)).collect()));
            }
            (None, None) => {
                return Err(CommandError::new(format!(
                    "expected a line, FIRST,LAST or a definition's name, found `{}`",
                    excerpt(words)
                )));
            }
        };
    if last < first {
        return Err(CommandError::new(format!("line {last} comes before line {first}")));
    }
    Ok(Reply::Print(debugger.listing(&*moment.machine, first..=last.min(first + MAX_LISTED))))
}

/// The input and its translation, which take the place of the listing.
pub(super) fn source(debugger: &mut Debugger, _: &str) -> Outcome {
    if std::mem::take(&mut debugger.look.listing) {
        debugger.look.panel = None;
    }
    views::toggle(debugger, Panel::Source)
}

/// As in gdb, the start of the word is enough.
pub(super) fn info(debugger: &mut Debugger, word: &str) -> Outcome {
    let is = |whole: &str| !word.is_empty() && whole.starts_with(word);
    if is("breakpoints") || is("watchpoints") {
        debugger.look.panel = None;
        views::toggle(debugger, Panel::Breakpoints)
    } else if is("locals") || is("args") {
        values::locals(debugger)
    } else if is("metrics") || is("measures") {
        Ok(Reply::Print(costs::metrics(&debugger.moment())))
    } else {
        Err(CommandError::new("expected `info breakpoints`, `info locals` or `info metrics`"))
    }
}

pub(super) fn help(debugger: &mut Debugger, name: &str) -> Outcome {
    match name {
        "" => request(Request::Help),
        "prelude" | "operators" => Ok(Reply::Print(prelude(debugger))),
        _ => request(Request::HelpOn(Command::find(name)?.0.name)),
    }
}

fn prelude(debugger: &Debugger) -> Vec<Text> {
    let (signature, prelude) = (debugger.program().signature(), debugger.program().prelude());
    let stops = !signature.has(Native::Sub);
    let forms: [(&str, &str); 8] = [
        ("if c then t else u", "a choice"),
        ("match l with [] -> t | x :: y -> u", "the two cases of a list"),
        ("||  &&", "or; and"),
        ("==  !=  <  <=  >  >=", "comparisons of numbers"),
        ("t :: u   []   [t, u]", "lists"),
        ("+  -", if stops { "sum; difference, which stops at 0" } else { "sum; difference" }),
        ("*  /  %", "product; quotient; remainder"),
        (
            "0  1  2 …",
            if signature.has_integers { "integers of 64 bits" } else { "Church numerals" },
        ),
    ];
    let mut lines = vec![Text::new("Operators, from loose to tight", Role::Title)];
    lines.extend(
        forms.map(|(form, about)| Text::new(form, Role::Key).pad(36).and(about, Role::Plain)),
    );
    let names: Vec<&str> = prelude.iter().filter_map(|line| line.split(' ').next()).collect();
    let is_off = names.iter().any(|name| debugger.program().definition_of(name).is_none());
    let title = if is_off { "Names, which are switched off for this source" } else { "Names" };
    lines.extend([Text::default(), Text::new(title, Role::Title)]);
    lines.extend(names.chunks(14).map(|row| Text::new(row.join(" "), Role::Defined)));
    lines.extend([Text::default(), Text::new("Their definitions", Role::Title)]);
    lines.extend(prelude.iter().map(|line| definition(line)));
    lines
}

fn definition(line: &str) -> Text {
    let (name, rest) = line.split_at(line.find(' ').unwrap_or(0));
    Text::new(name, Role::Defined).and(rest.replace('\\', "λ"), Role::Plain)
}
