//! The manual's examples print what it says they print.

use super::*;
use std::path::Path;
use support::{blocks, project};

/// The commands of a transcript, each with the lines under it.
fn exchanges<'a>(block: &'a str, prompt: &str) -> Vec<(&'a str, String)> {
    let mut found: Vec<(&str, String)> = Vec::new();
    for line in block.lines() {
        match line.strip_prefix(prompt) {
            Some(command) => found.push((command, String::new())),
            None => found.last_mut().unwrap().1 += &format!("{line}\n"),
        }
    }
    found
}

fn pages() -> Vec<String> {
    let in_folder = |folder: &'static str| {
        let names = project(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names.filter(|name| name.ends_with(".md")).map(move |name| format!("{folder}/{name}"))
    };
    [".", "docs", "docs/machines"].into_iter().flat_map(in_folder).collect()
}

#[test]
fn console_sessions() {
    let path = format!(
        "{}:{}",
        Path::new(support::PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut checked = 0;
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        let (text, mut draft) = (std::fs::read_to_string(project(&page)).unwrap(), String::new());
        for fenced in text.split("```").skip(1).step_by(2) {
            // A page's `machine` blocks are the parts of one file, which grows as it is read.
            if let Some(part) = fenced.strip_prefix("machine\n") {
                draft += part;
                std::fs::write(folder.path().join("draft.machine"), &draft).unwrap();
            }
            let Some(block) = fenced.strip_prefix("console\n") else { continue };
            for (command, expected) in exchanges(block, "$ ") {
                let mut shell = Command::new("sh");
                shell
                    .args(["-c", &format!("exec 2>&1; {command}")])
                    .envs(support::ENVIRONMENT)
                    .env("PATH", &path);
                assert_eq!(
                    feed(shell.current_dir(&folder), b"").out,
                    expected,
                    "{page}: {command}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 15);
}

#[test]
fn the_walk_through() {
    let transcript = blocks("docs/walkthrough.md", "lamstep").concat();
    let (commands, replies): (Vec<&str>, String) = exchanges(&transcript, ":").into_iter().unzip();
    let folder = tempfile::tempdir().unwrap();
    let mut script = lamstep(&["script", "--sample", "wrong-fib", "--commands", "-"]);
    assert!(commands.len() > 15);
    assert_eq!(feed(script.current_dir(&folder), commands.join("\n").as_bytes()).ok().out, replies);
}

#[test]
fn links_lead_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(project(&page)).unwrap();
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| target.ends_with(".md") || target.ends_with(".rs")) {
            assert!(project(&page).with_file_name(target).exists(), "{page}: {target}");
        }
    }
}
