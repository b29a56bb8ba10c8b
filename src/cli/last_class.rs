//! The files of a class in the data folder, and finding the class that `teach --resume` means.

use super::args::{ListenArgs, RecordArgs};
use super::context::Context;
use crate::class;
use crate::debugger::Dialog;
use crate::files::{self, name_of};
use crate::recording::{Action, Recording};
use crate::session::register::{Entry, Flags, Register};
use anyhow::{Context as _, Result, anyhow};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

const REGISTER: &str = "register";
const HINT: &str = "--record FILE --resume goes on with a recording";

impl Context {
    /// The register to go on with, or else a new one. It supplies the options that were not given.
    pub(super) fn register(
        &mut self,
        listen: &mut ListenArgs,
        record: &mut RecordArgs,
    ) -> Result<Register> {
        let mut register = if record.resume { resumed(record)? } else { Register::default() };
        if let Some((address, code)) = &register.listening {
            listen.listen = listen.listen.or(address.parse().ok());
            listen.code.get_or_insert_with(|| code.clone());
        }
        let (common, stored) = (&mut self.common, register.flags.clone());
        common.max_steps = common.max_steps.or(stored.max_steps);
        common.max_memory = common.max_memory.or(stored.max_memory);
        common.theme = common.theme.take().or(stored.theme);
        if !common.ascii && !common.unicode {
            (common.ascii, common.unicode) = (stored.ascii, stored.unicode);
            self.console.ascii = self.settings.wants_ascii(common.ascii, common.unicode);
        }
        register.write(Entry::Flags(Flags {
            max_steps: common.max_steps,
            max_memory: common.max_memory,
            theme: common.theme.clone(),
            ascii: common.ascii,
            unicode: common.unicode,
        }));
        Ok(register)
    }
}

/// A recording that no register names goes on with a new one.
fn resumed(record: &mut RecordArgs) -> Result<Register> {
    let folder = class::data_folder()?;
    let mut registers = registers_in(&folder)?.into_iter();
    let found = match &record.record {
        Some(recording) => registers.find(|path: &PathBuf| {
            let named = Register::read(path).ok().and_then(|register| register.recording);
            named.is_some_and(|named: String| files::is_same(Path::new(&named), recording))
        }),
        None => Some(registers.next().with_context(|| {
            format!("there is no class to resume in {}; {HINT}", name_of(&folder))
        })?),
    };
    let mut register = found.map(|path| Register::reopen(&path)).transpose()?.unwrap_or_default();
    let recording = record.record.take().or_else(|| register.recording.clone().map(PathBuf::from));
    let recording =
        recording.with_context(|| format!("the last class has no recording; {HINT}"))?;
    register.last_poll = register.last_poll.max(last_poll_in(&recording));
    record.record = Some(recording);
    Ok(register)
}

/// The one that was last written to comes first.
fn registers_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        folder.read_dir().map_err(|error| anyhow!("cannot read {}: {error}", name_of(folder)))?;
    let mut paths: Vec<PathBuf> = entries.filter_map(|entry| Some(entry.ok()?.path())).collect();
    paths.retain(|path: &PathBuf| path.extension().is_some_and(|found| found == REGISTER));
    paths.sort_by_cached_key(|path| {
        (path.metadata().and_then(|own| own.modified()).ok(), path.clone())
    });
    paths.reverse();
    Ok(paths)
}

/// What is wrong with the recording is reported when it is resumed.
fn last_poll_in(recording: &Path) -> u64 {
    let bytes = recording.is_file().then(|| std::fs::read(recording).ok()).flatten();
    let events = bytes.and_then(|bytes| Recording::parse("", &bytes).ok()).map(|own| own.events);
    let dialogs = events.into_iter().flatten().flat_map(|event| match event.action {
        Action::View { view, .. } => view.dialogs,
        _ => Vec::new(),
    });
    let polls = dialogs.filter_map(|dialog: Dialog| match dialog {
        Dialog::Quiz(quiz) => quiz.poll,
        _ => None,
    });
    polls.map(|poll| poll.number).max().unwrap_or(0)
}

/// Names for a new class's recording and its register.
pub(super) fn new_files() -> Result<[PathBuf; 2]> {
    let today = date(SystemTime::now().duration_since(UNIX_EPOCH)?.as_secs() / 86_400);
    let folder = class::data_folder()?;
    let mut names = (1..=u32::MAX).map(|number: u32| {
        ["jsonl", REGISTER].map(|kind| folder.join(format!("class-{today}-{number}.{kind}")))
    });
    names
        .find(|paths| !paths.iter().any(|path| path.exists()))
        .context("no name is left for a class")
}

/// The date so many days after the start of 1970.
fn date(mut days: u64) -> String {
    let (mut year, mut month) = (1970_u64, 1);
    loop {
        let is_leap = year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 });
        let length = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if days < length {
            return format!("{year}-{month:02}-{:02}", days + 1);
        }
        (days, year, month) = (days - length, year + month / 12, month % 12 + 1);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_count_leap_years() {
        let dates = [0, 11_016, 20_088, 47_541].map(super::date);
        assert_eq!(dates, ["1970-01-01", "2000-02-29", "2024-12-31", "2100-03-01"]);
    }
}
