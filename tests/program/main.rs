//! Tests of the built program. Those that need other programs or the corpus are ignored;
//! `.ci/run` installs what they need and runs them.
#![cfg(unix)]

mod agreement;
#[cfg(feature = "server")]
mod alarms;
mod article;
mod calculus_files;
mod caveats;
mod checking;
#[cfg(feature = "server")]
mod clients;
mod command_line;
mod comparing;
mod conformance;
mod counterexamples;
mod drafts;
mod languages;
mod layers;
mod machine_files;
mod manual;
mod native_sessions;
mod nets;
mod notations;
mod outputs;
mod paper_files;
mod papers;
mod programs;
mod publishing;
#[cfg(feature = "server")]
mod resuming;
mod scale;
mod shipped;
mod signals;
mod ssh;
#[path = "../support/mod.rs"]
mod support;
#[cfg(feature = "server")]
mod teaching;
mod terminal;
mod terminal_kinds;
mod types;
mod walls;
mod watching;

use serde_json::Value;
use std::io::Write;
use std::process::{Command, Stdio};
use support::inputs::*;
use support::lamstep;

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

fn run(args: &[&str]) -> Ran {
    feed(&mut lamstep(args), b"")
}

fn feed(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran {
        status: output.status.code().unwrap_or_else(|| panic!("{}: {err}", output.status)),
        out,
        err,
    }
}

impl Ran {
    fn json(&self) -> Vec<Value> {
        let lines = self.out.lines().filter(|line| line.starts_with('{'));
        lines.map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    fn fails(&self, status: i32, message: &str) -> &Ran {
        assert!(
            self.status == status && self.err.contains(message),
            "expected {status} and `{message}`: {self:?}"
        );
        self
    }

    #[track_caller]
    fn ok(self) -> Ran {
        assert_eq!(self.status, 0, "{}", self.err);
        self
    }
}

fn term(text: &Value) -> lamstep::Term {
    text.as_str().unwrap().parse().unwrap()
}
