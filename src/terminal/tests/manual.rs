//! The parts of the manual that come from the program. `LAMSTEP_BLESS=1` rewrites them.

use super::*;
use crate::debugger::commands::{COMMANDS, SECTIONS};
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
fn the_screen_in_the_readme() {
    let mut user = User::new("p", "iam");
    user.app.session.load(crate::debugger::Source::new("term", SELF_APPLY)).unwrap();
    check(
        "README.md",
        "screen",
        &format!("```text\n{}```\n", user.press(":break bt1<enter>c").screen()),
    );
}
