//! The parts of the manual that come from the program. `LAMSTEP_BLESS=1` rewrites them.

use super::*;
use crate::debugger::commands::{COMMANDS, Command, SECTIONS};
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

#[test]
fn the_commands() {
    let names = |command: &Command| {
        let aliases: Vec<String> = command.aliases.iter().map(|name| format!("`{name}`")).collect();
        match aliases.is_empty() {
            true => format!("`{}`", command.name),
            false => format!("`{}` ({})", command.name, aliases.join(", ")),
        }
    };
    let mut text = String::new();
    for (section, title) in SECTIONS {
        let commands = COMMANDS.iter().filter(|command| command.section == section);
        text +=
            &format!("- **{title}:** {}.\n", commands.map(names).collect::<Vec<_>>().join(", "));
    }
    check("docs/commands.md", "commands", &text);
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
