//! The command `export`, and how its line is read.

use super::Session;
use super::target::{QUOTES, is_flag, path_of};
use crate::debugger::CommandError;
use crate::export::{self, Format, Layout};
use crate::files::{self, name_of};
use crate::text::{counted, excerpt, grouped};
use clap::error::ContextKind;
use clap::{CommandFactory, Parser};
use std::path::{Path, PathBuf};

/// The most steps that `export` writes while the keys wait.
const MAX_EXPORT: u64 = 10_000;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true, args_override_self = true)]
struct Flags {
    #[arg(long)]
    force: bool,
    #[arg(long)]
    fragment: bool,
    #[command(flatten)]
    layout: Layout,
}

pub(crate) fn export_flags() -> Vec<String> {
    let command = Flags::command();
    command.get_arguments().filter_map(|flag| Some(format!("--{}", flag.get_long()?))).collect()
}

impl Flags {
    /// Whether the next word is this flag's value.
    fn takes_value(word: &str) -> bool {
        let is_named = |flag: &&clap::Arg| flag.get_long() == word.strip_prefix("--");
        let command = Flags::command();
        command.get_arguments().find(is_named).is_some_and(|flag| flag.get_action().takes_values())
    }

    fn read(words: &str) -> Result<Flags, CommandError> {
        // `break` takes a space after a comma, so these lists do too.
        let words = words.replace(", ", ",");
        Flags::try_parse_from(words.split_whitespace()).map_err(|error| {
            let is_unknown = error.kind() == clap::error::ErrorKind::UnknownArgument;
            CommandError::new(match error.get(ContextKind::InvalidArg).filter(|_| is_unknown) {
                Some(word) => {
                    let (word, flags) = (excerpt(&word.to_string()), export_flags().join(", "));
                    format!("`{word}` is no flag of export, which has {flags}")
                }
                None => {
                    let message = error.to_string();
                    message.lines().next().unwrap_or("").trim_start_matches("error: ").to_owned()
                }
            })
        })
    }
}

/// The file's name, and the flags before and after it. A name may have spaces, and even a word
/// like a flag, so it ends at the last word with an extension that `export` writes.
fn name_and_flags(line: &str) -> Result<(PathBuf, Flags), CommandError> {
    let words: Vec<&str> = line.split_inclusive(char::is_whitespace).collect();
    let (mut start, mut is_value) = (0, false);
    for word in words.iter().map(|word| word.trim()) {
        match word {
            "" => {}
            _ if is_flag(word) => is_value = Flags::takes_value(word),
            _ if is_value => is_value = word.ends_with(','),
            _ => break,
        }
        start += 1;
    }
    let (before, rest) = words.split_at(start);
    let ends_name = |word: &&str| {
        let path = PathBuf::from(format!("x{}", word.trim().trim_end_matches(QUOTES)));
        !is_flag(word.trim()) && (Format::of_file(&path).is_some() || is_net(&path))
    };
    let first_flag = || rest.iter().position(|word| is_flag(word.trim()));
    let end = rest.iter().rposition(ends_name).map(|last| last + 1).or_else(first_flag);
    let (name, after) = rest.split_at(end.unwrap_or(rest.len()));
    let flags = Flags::read(&format!("{} {}", before.concat(), after.concat()))?;
    match path_of(name.concat().trim()) {
        path if path.as_os_str().is_empty() => {
            Err(CommandError::new("expected a file's name: export FILE [A..B]"))
        }
        path => Ok((path, flags)),
    }
}

fn is_net(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dot"))
}

impl Session {
    pub(super) fn export(&mut self, words: &str) -> Result<String, CommandError> {
        self.interrupt();
        let range =
            words.split(' ').skip(1).find(|word| word.contains("..") && !word.contains('/'));
        let rest: Vec<&str> = words.split(' ').filter(|&word| Some(word) != range).collect();
        let (path, Flags { force, fragment, layout }) = name_and_flags(&rest.join(" "))?;
        let layout = layout.with_fragment(fragment);
        self.refuse_recording(&path)?;
        if is_net(&path) {
            if range.is_some() {
                return Err(CommandError::new("a .dot file shows one state, and takes no range"));
            }
            if layout != Layout::default() {
                return Err(CommandError::new("a .dot file is no table, and takes only --force"));
            }
            let none = || CommandError::new("this machine moves no token on a proof net");
            let net = self.debugger.machine().proof_net().ok_or_else(none)?;
            let graph = net.graph().map_err(CommandError::new)?;
            files::write_whole(&path, export::dot(&graph).as_bytes(), force)
                .map_err(CommandError::caused_by)?;
            return Ok(format!("Wrote the net to {}.", name_of(&path)));
        }
        let format = Format::of_file(&path).ok_or_else(|| {
            CommandError::new(format!(
                "`{}` should end in .tex, .md, .txt, .jsonl, .cast or .dot",
                excerpt(&name_of(&path))
            ))
        })?;
        layout.suits(format).map_err(CommandError::new)?;
        layout.check(&self.debugger.spec(), self.debugger.machine()).map_err(CommandError::new)?;
        let (steps, mut bytes) = (self.steps(range.unwrap_or(".."))?, Vec::new());
        let written =
            export::range(&mut self.debugger, steps, format, layout, &self.appearance, &mut bytes)
                .map_err(CommandError::caused_by)?;
        files::write_whole(&path, &bytes, force).map_err(CommandError::caused_by)?;
        Ok(format!("Wrote {} to {}.", counted(written, "state"), name_of(&path)))
    }

    /// `A..B`. Without a B, it goes to the end of a short run, or else to here.
    fn steps(&self, range: &str) -> Result<(u64, u64), CommandError> {
        let (known, here) = (self.debugger.known(), self.debugger.position().step);
        let end = if known.ends { known.horizon } else { u64::MAX };
        let (from, to) = range.split_once("..").expect("a range is a word with `..` in it");
        let from = if from.is_empty() { 0 } else { self.debugger.step_named(from)?.min(end) };
        let to = match to {
            "" if end - from <= MAX_EXPORT => end,
            "" => here,
            to => self.debugger.step_named(to)?.min(end),
        };
        match to.checked_sub(from) {
            None => Err(CommandError::new("the range ends before it starts")),
            Some(_) if from > known.horizon => {
                Err(CommandError::new(format!("go to step {} first", grouped(from))))
            }
            Some(steps) if steps > MAX_EXPORT => Err(CommandError::new(format!(
                "export takes up to {} steps: give a range A..B, or use `lamstep trace`",
                grouped(MAX_EXPORT)
            ))),
            Some(_) => Ok((from, to)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_stand_before_or_after_a_name() {
        for (line, name, force, fragment) in [
            ("my  run.tex", "my  run.tex", false, false),
            ("--force a b.md --force", "a b.md", true, false),
            ("my --fragment run.tex", "my --fragment run.tex", false, false),
            ("a.tex --force b.txt", "a.tex --force b.txt", false, false),
            ("'--force a.tex' --fragment", "--force a.tex", false, true),
            ("\"a b.TEX\" --only check.c1, m2 --fragment --force", "a b.TEX", true, true),
            ("--only  var, beta --fragment a b.tex --columns=code", "a b.tex", false, true),
            ("a b.pdf --force", "a b.pdf", true, false),
        ] {
            let (path, flags) = name_and_flags(line).unwrap();
            let read = (&*path, flags.force, flags.fragment);
            assert_eq!(read, (Path::new(name), force, fragment), "{line}");
        }
    }
}
