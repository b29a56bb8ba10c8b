//! The manual's examples print what it says they print. `LAMSTEP_BLESS=1` rewrites them.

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
    let (mut checked, blesses) = (0, std::env::var_os("LAMSTEP_BLESS").is_some());
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        let text = std::fs::read_to_string(project(&page)).unwrap();
        let (mut file, mut draft, mut blessed) = (String::new(), String::new(), Vec::new());
        for (index, piece) in text.split("```").enumerate() {
            blessed.push(piece.to_owned());
            let fenced = if index % 2 == 1 { piece } else { "" };
            // A `machine` block with a `name:` starts that file, and one without adds to it.
            if let Some(part) = fenced.strip_prefix("machine\n") {
                if let Some(name) = part.lines().find_map(|line| line.strip_prefix("name: ")) {
                    (file, draft) = (format!("{name}.machine"), String::new());
                }
                draft += part;
                std::fs::write(folder.path().join(&file), &draft).unwrap();
            }
            let Some(block) = fenced.strip_prefix("console\n") else { continue };
            blessed[index] = "console\n".to_owned();
            for (command, expected) in exchanges(block, "$ ") {
                let mut shell = Command::new("sh");
                shell
                    .args(["-c", &format!("exec 2>&1; {command}")])
                    .envs(support::ENVIRONMENT)
                    .env("PATH", &path);
                let out = feed(shell.current_dir(&folder), b"").out;
                if !blesses {
                    assert_eq!(out, expected, "{page}: {command}");
                }
                blessed[index] += &format!("$ {command}\n{out}");
                checked += 1;
            }
        }
        if blesses {
            std::fs::write(project(&page), blessed.join("```")).unwrap();
        }
    }
    assert!(checked > 15);
}

#[test]
fn the_students_path() {
    let transcript = blocks("docs/students.md", "lamstep").concat();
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
