//! The built program as a user meets it. The tests and the benchmarks share this.

pub mod inputs;
pub mod pty;
#[cfg(feature = "server")]
pub mod served;
pub mod ssh;

use std::path::{Path, PathBuf};
use std::process::Command;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_lamstep");

/// Neither the user's locale nor their settings may change a result.
pub const ENVIRONMENT: [(&str, &str); 4] = [
    ("LC_ALL", "C.UTF-8"),
    ("TERM", "xterm-256color"),
    ("NO_COLOR", ""),
    ("LAMSTEP_CONFIG_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/no-settings")),
];

pub fn lamstep(args: &[&str]) -> Command {
    let mut command = Command::new(PROGRAM);
    command.args(args).envs(ENVIRONMENT);
    command
}

pub fn project(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(file)
}

/// The contents of a page's code blocks in one language.
pub fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(project(page)).unwrap();
    let opening = format!("```{language}\n");
    text.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}
