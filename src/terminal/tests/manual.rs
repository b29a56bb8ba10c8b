//! The parts of the manual that come from the program. `LAMSTEP_BLESS=1` rewrites them.

use super::*;
use crate::debugger::commands::{COMMANDS, SECTIONS};
use crate::engine::Registry;
use crate::machine::Group;
use crate::testing::SELF_APPLY;
use std::path::Path;

/// Holds what stands between `<!-- generated: NAME -->` and the next `<!-- end -->`.
fn check(page: &str, name: &str, expected: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(page);
    let text = std::fs::read_to_string(&path).unwrap();
    let opening = format!("<!-- generated: {name} -->\n");
    let start =
        text.find(&opening).unwrap_or_else(|| panic!("{page} has no {opening}")) + opening.len();
    let end = start + text[start..].find("<!-- end -->").unwrap();
    if std::env::var_os("LAMSTEP_BLESS").is_some() {
        return std::fs::write(path, [&text[..start], expected, &text[end..]].concat()).unwrap();
    }
    assert_eq!(&text[start..end], expected, "{page} is stale; LAMSTEP_BLESS=1 rewrites it");
}

fn code(text: impl ToString) -> String {
    format!("`{}`", text.to_string().replace('|', "\\|"))
}

#[test]
fn the_commands() {
    let (keys, mut text) = (Settings::default().keys, String::new());
    for (section, title) in SECTIONS {
        text += &format!("### {title}\n\n| command | keys | does | also |\n|---|---|---|---|\n");
        for command in COMMANDS.iter().filter(|command| command.section == section) {
            let bound: Vec<String> = keys.keys(command.name).map(code).collect();
            let aliases: Vec<String> = command.aliases.iter().map(code).collect();
            text += &format!(
                "| {} | {} | {} | {} |\n",
                code(command.usage()),
                bound.join(" "),
                command.doc,
                aliases.join(" ")
            );
        }
        text += "\n";
    }
    check("docs/commands.md", "commands", &text);
}

#[test]
fn the_transitions() {
    let registry = Registry::default();
    // A file with a language of its own is its own table, which `lamstep machines NAME` prints.
    for spec in registry.all().map(|known| &known.spec).filter(|spec| spec.signature.is_empty()) {
        let mut text = "| name | group | rule | |\n|---|---|---|---|\n".to_owned();
        for (_, kind) in spec.all_kinds() {
            let group = match kind.group {
                Group::Principal => "principal",
                Group::Search => "search",
                Group::Backtrack => "backtrack",
                Group::Inner if kind.calculus.is_some() => "none",
                Group::Inner => "check",
            };
            let symbol = if kind.symbol.starts_with(char::is_alphabetic) && kind.symbol != "β" {
                String::new()
            } else {
                format!(" ({})", kind.symbol)
            };
            text += &format!(
                "| {}{symbol} | {group} | {} | {} |\n",
                code(&kind.name),
                code(kind.rule()),
                kind.about
            );
        }
        let members = |&(group, _): &(&str, _)| {
            let kinds = spec.all_kinds().filter(|&(id, _)| spec.named(group).has(id));
            let names: Vec<&str> = kinds.map(|(_, kind)| &*kind.name).collect();
            format!("{} ({})", code(group), names.join(", "))
        };
        if !spec.groups.is_empty() {
            let groups: Vec<String> = spec.groups.iter().map(members).collect();
            text += &format!("\nThe paper's groups: {}.\n", groups.join(", "));
        }
        let metrics: Vec<String> = spec.metric_names().map(code).collect();
        text += &format!(
            "\nMetrics: {}. `finish` watches {}.\n",
            metrics.join(", "),
            code(&spec.pane(spec.main).name)
        );
        match spec.is_calculus {
            // The β strategies have one table between them.
            true => check("docs/machines/calculi.md", &spec.kind_words()[..1].concat(), &text),
            false => check(&format!("docs/machines/{}.md", spec.name), "transitions", &text),
        }
    }
}

#[test]
fn the_screen_in_the_readme() {
    let mut user = User::new("p", "iam");
    user.app.session.load(crate::debugger::Source::new("term", SELF_APPLY)).unwrap();
    check(
        "README.md",
        "screen",
        &format!("```text\n{}```\n", user.press(":break bt1<enter>c").screen()),
    );
}
