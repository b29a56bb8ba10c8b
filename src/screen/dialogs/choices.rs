//! What each menu offers, and the commands that a choice stands for.

use crate::builtin::{Builtin, LESSONS, SAMPLES, THEMES};
use crate::debugger::commands::Question;
use crate::debugger::{Breakpoint, Choice, Debugger, Menu, Trigger};
use crate::machine::calculus::Listed;
use crate::text::{Role, Text, listed};

/// `term N` reaches any beyond these.
const MAX_TERMS: usize = 10_000;

#[derive(Default)]
pub(crate) struct Item {
    pub name: String,
    pub about: String,
    /// Shown below the list while it is selected.
    pub detail: Vec<Text>,
    pub command: String,
    /// `None` in a list to pick one from.
    pub ticked: Option<bool>,
}

impl Menu {
    /// It starts on what is in use.
    pub fn new(of: Choice, debugger: &Debugger) -> Menu {
        let mut machines = debugger.registry().choices(debugger.input().lang);
        let selected = match of {
            Choice::Asking(Question::Machine) => machines.position(|known| debugger.runs(known.1)),
            Choice::Asking(Question::Term) => Some(debugger.source().term.min(MAX_TERMS - 1)),
            Choice::Asking(Question::Redex) => {
                debugger.listed_redexes().iter().position(|redex| redex.is_coming)
            }
            _ => None,
        };
        Menu { of, selected: selected.unwrap_or(0), toggled: None }
    }

    pub fn title(&self) -> &'static str {
        match self.of {
            Choice::Gallery => "lamstep · lessons and samples",
            Choice::Themes(_) => "Theme",
            Choice::Drafts(_) => "Drafts",
            Choice::Asking(Question::Kinds) => "Break on",
            Choice::Asking(Question::Machine) => "Machine",
            Choice::Asking(Question::Beside) => "A second machine",
            Choice::Asking(Question::Term) => "Term",
            Choice::Asking(Question::Redex) => "Reduce",
        }
    }

    pub fn items(&self, debugger: &Debugger) -> Vec<Item> {
        let machines = |command: &'static str| {
            debugger.registry().choices(debugger.input().lang).map(move |(word, known)| {
                item(word, format!("{}: {}", known.spec.title, known.spec.computes), command)
            })
        };
        let numbered = |index: usize, about: String, command: &str| {
            item(&(index + 1).to_string(), about, command)
        };
        match &self.of {
            Choice::Gallery => gallery(),
            Choice::Themes(names) => {
                let about = |name: &str| Builtin::find(THEMES, name).map(|theme| theme.summary());
                names
                    .iter()
                    .map(|name| item(name, about(name).unwrap_or_default(), "theme"))
                    .collect()
            }
            Choice::Drafts(starts) => starts
                .iter()
                .enumerate()
                .map(|(index, start)| numbered(index, start.clone(), "drafts"))
                .collect(),
            Choice::Asking(Question::Kinds) => {
                kinds(debugger, self.toggled.as_deref().unwrap_or(&[]))
            }
            Choice::Asking(Question::Redex) => {
                let entry = |(index, redex): (usize, Listed)| Item {
                    detail: vec![redex.in_context],
                    ..numbered(index, redex.line.to_string(), "reduce")
                };
                debugger.listed_redexes().into_iter().enumerate().map(entry).collect()
            }
            Choice::Asking(Question::Machine) => machines("machine").collect(),
            Choice::Asking(Question::Beside) => {
                let off = debugger
                    .look()
                    .beside
                    .as_ref()
                    .map(|_| item("off", "one machine again".to_owned(), "beside"));
                let about = || "this machine on the term's linear head reduct".to_owned();
                let reduct =
                    debugger.machine().improving().map(|_| item("reduct", about(), "beside"));
                off.into_iter().chain(reduct).chain(machines("beside")).collect()
            }
            Choice::Asking(Question::Term) => {
                let terms = 0..debugger.program().len().min(MAX_TERMS);
                terms
                    .map(|index| numbered(index, debugger.program().title(index), "term"))
                    .collect()
            }
        }
    }
}

fn gallery() -> Vec<Item> {
    let entry = |found: &Builtin, is_lesson: bool| {
        let about = Text::plain(found.source().about());
        let code = found
            .text
            .lines()
            .filter(|line| !line.starts_with("--"))
            .collect::<Vec<&str>>()
            .join("  ");
        let detail =
            if is_lesson { vec![about] } else { vec![about, Text::new(code.trim(), Role::Label)] };
        let summary = format!("{}{}", if is_lesson { "Lesson: " } else { "" }, found.summary());
        Item {
            detail,
            command: format!("open builtin:{}", found.file),
            ..item(found.name(), summary, "")
        }
    };
    let samples = SAMPLES.iter().map(|sample| entry(sample, false));
    let mut items: Vec<Item> =
        LESSONS.iter().map(|lesson| entry(lesson, true)).chain(samples).collect();
    items.push(Item {
        command: "edit".to_owned(),
        ..item("new", "Type a term of your own.".to_owned(), "")
    });
    items
}

fn kinds(debugger: &Debugger, toggled: &[usize]) -> Vec<Item> {
    let spec = debugger.spec();
    let entry = |(index, word): (usize, &str)| {
        let about = match (spec.all_kinds().find(|(_, kind)| kind.name == word), word) {
            (Some((_, kind)), _) => kind.about.to_string(),
            (None, _) => spec
                .all_kinds()
                .filter(|&(id, _)| spec.named(word).has(id))
                .map(|(_, kind)| &*kind.name)
                .collect::<Vec<&str>>()
                .join(" "),
        };
        Item {
            ticked: Some(
                plain(debugger).any(|(_, words)| words.contains(&word)) ^ toggled.contains(&index),
            ),
            ..item(word, about, "")
        }
    };
    spec.kind_words().into_iter().enumerate().map(entry).collect()
}

fn item(name: &str, about: String, command: &str) -> Item {
    Item { name: name.to_owned(), about, command: format!("{command} {name}"), ..Item::default() }
}

/// The breakpoints that the list can stand for: on kinds, enabled, and with no condition.
fn plain(debugger: &Debugger) -> impl Iterator<Item = (u32, Vec<&str>)> {
    debugger.breakpoints().iter().filter_map(|breakpoint| match breakpoint {
        Breakpoint { id, enabled: true, on: Trigger::Kinds(list), condition: None, .. } => {
            Some((*id, listed(list).collect()))
        }
        _ => None,
    })
}

/// The commands that bring the debugger into line with a list of ticks.
pub(crate) fn set_kinds(debugger: &Debugger, items: &[Item]) -> Vec<String> {
    let is_unticked =
        |word: &&str| items.iter().any(|item| item.name == *word && item.ticked == Some(false));
    let (gone, kept): (Vec<_>, Vec<_>) =
        plain(debugger).partition(|(_, words)| words.iter().any(is_unticked));
    let missing = items.iter().filter(|item| {
        item.ticked == Some(true) && !kept.iter().any(|(_, words)| words.contains(&&*item.name))
    });
    gone.iter()
        .map(|(id, _)| format!("delete {id}"))
        .chain(missing.map(|item| format!("break {}", item.name)))
        .collect()
}
