//! What each menu offers, and the commands that a choice stands for.

use super::menu::{Item, Menu};
use crate::builtin::{Builtin, LESSONS, SAMPLES, THEMES};
use crate::debugger::commands::Question;
use crate::debugger::{Breakpoint, Debugger, Trigger};
use crate::screen::Theme;
use crate::text::{Role, Text, listed};

/// `term N` reaches any beyond these.
const MAX_TERMS: usize = 10_000;

impl Menu {
    pub fn asking(question: Question, debugger: &Debugger) -> Menu {
        let machines =
            || debugger.registry().accepting(debugger.input().lang).map(|known| &known.spec);
        let machine = |command: &str, spec: &crate::machine::Spec| {
            item(&spec.name, format!("{}: {}", spec.title, spec.computes), command)
        };
        let current = machines().position(|spec| spec.name == debugger.spec().name).unwrap_or(0);
        let (title, items, selected) = match question {
            Question::Kinds => return Menu::kinds(debugger),
            Question::Machine => {
                ("Machine", machines().map(|spec| machine("machine", spec)).collect(), current)
            }
            Question::Beside => {
                let off = debugger
                    .look()
                    .beside
                    .as_ref()
                    .map(|_| item("off", "one machine again".to_owned(), "beside"));
                (
                    "A second machine",
                    off.into_iter().chain(machines().map(|spec| machine("beside", spec))).collect(),
                    0,
                )
            }
            Question::Term => {
                let term = |index: usize| {
                    item(&(index + 1).to_string(), debugger.program().title(index), "term")
                };
                (
                    "Term",
                    (0..debugger.program().len().min(MAX_TERMS)).map(term).collect(),
                    debugger.source().term.min(MAX_TERMS - 1),
                )
            }
        };
        Menu { title, items, selected, ..Menu::default() }
    }

    pub fn themes(files: bool) -> Menu {
        let about = |name: &str| {
            Builtin::find(THEMES, name).map(|theme| theme.summary()).unwrap_or_default()
        };
        let items =
            Theme::names(files).iter().map(|name| item(name, about(name), "theme")).collect();
        Menu { title: "Theme", items, ..Menu::default() }
    }

    pub fn gallery() -> Menu {
        let entry = |found: &Builtin, is_lesson: bool| {
            let about = Text::plain(found.source().about());
            let code = found
                .text
                .lines()
                .filter(|line| !line.starts_with("--"))
                .collect::<Vec<&str>>()
                .join("  ");
            let detail = if is_lesson {
                vec![about]
            } else {
                vec![about, Text::new(code.trim(), Role::Label)]
            };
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
        Menu { title: "lamstep · lessons and samples", items, is_gallery: true, ..Menu::default() }
    }

    fn kinds(debugger: &Debugger) -> Menu {
        let spec = debugger.spec();
        let entry = |word: &str| {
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
                ticked: plain(debugger).any(|(_, words)| words.contains(&word)),
                ..item(word, about, "")
            }
        };
        let items = spec.kind_words().into_iter().map(entry).collect();
        Menu { title: "Break on", items, apply: Some(set_kinds), ..Menu::default() }
    }
}

fn item(name: &str, about: String, command: &str) -> Item {
    Item { name: name.to_owned(), about, command: format!("{command} {name}"), ..Item::default() }
}

/// The breakpoints that the list can stand for: on kinds, enabled, and with no condition.
fn plain(debugger: &Debugger) -> impl Iterator<Item = (u32, Vec<&str>)> {
    debugger.breakpoints().iter().filter_map(|breakpoint| match breakpoint {
        Breakpoint { id, enabled: true, on: Trigger::Kinds(list), condition: None } => {
            Some((*id, listed(list).collect()))
        }
        _ => None,
    })
}

fn set_kinds(debugger: &Debugger, items: &[Item]) -> Vec<String> {
    let is_unticked = |word: &&str| items.iter().any(|item| item.name == *word && !item.ticked);
    let (gone, kept): (Vec<_>, Vec<_>) =
        plain(debugger).partition(|(_, words)| words.iter().any(is_unticked));
    let missing = items
        .iter()
        .filter(|item| item.ticked && !kept.iter().any(|(_, words)| words.contains(&&*item.name)));
    gone.iter()
        .map(|(id, _)| format!("delete {id}"))
        .chain(missing.map(|item| format!("break {}", item.name)))
        .collect()
}
