//! Handing over, at the end of a session, the text and the class's answers that no file holds.

use super::context::Context;
use crate::files::{self, name_of};
use crate::session::Session;
use crate::session::register::{Entry, Register, Table};
use anyhow::{Result, ensure};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

/// More would scroll out of sight.
const MAX_PRINTED: usize = 2000;

impl Context {
    /// Fails if something of a class could only be printed.
    pub(super) fn hand_over(&mut self, session: &Session) -> Result<()> {
        self.hand_over_edits(session);
        let Some(class) = session.class() else { return Ok(()) };
        let (register, mut printed) = (&mut class.roster().register, Vec::new());
        for table in Table::ALL {
            if register.is_unsaved(table) && !self.hand_over_table(register, table) {
                printed.push(format!("{}s", table.noun()));
            }
        }
        let printed = printed.join(" and ");
        ensure!(
            printed.is_empty(),
            "no CSV file could take the class's {printed}; copy them from above"
        );
        Ok(())
    }

    /// Writes it beside the recording, or else elsewhere, or else prints it and returns false.
    fn hand_over_table(&mut self, register: &mut Register, table: Table) -> bool {
        let (csv, what) = (register.csv(table), format!("{}s", table.noun()));
        let recording = PathBuf::from(register.recording.as_deref().unwrap_or("class"));
        let beside = |path: &Path| {
            let mut names = (1..u32::MAX).map(|n| path.with_extension(format!("{what}-{n}.csv")));
            names.find(|path: &PathBuf| !path.exists())
        };
        let name = recording.file_name().unwrap_or_default();
        let data = register.path().and_then(Path::parent).map(Path::to_owned);
        let folders = [data, std::env::home_dir()].into_iter().flatten();
        let mut paths: Vec<PathBuf> = folders.map(|folder: PathBuf| folder.join(name)).collect();
        paths.insert(0, recording.clone());
        paths.dedup();
        let written = paths.iter().filter_map(|path| beside(path)).find(|path: &PathBuf| {
            let written = files::write_whole(path, csv.as_bytes(), false);
            written.inspect_err(|error| self.console.note(&error.to_string())).is_ok()
        });
        let Some(path) = written.or_else(|| store_temporary(&csv, &what)) else {
            self.console
                .note(&format!("the class's {what}:\n{}", csv.replace(['\u{feff}', '\r'], "")));
            return false;
        };
        self.console.note(&format!("the class's {what} are in {}", name_of(&path)));
        register.write(Entry::Saved { table, count: register.count(table) });
        true
    }

    fn hand_over_edits(&mut self, session: &Session) {
        let is_read = std::io::stdout().is_terminal();
        for (number, text) in session.unsaved().enumerate() {
            let is_stored = !self.common.restricted && (text.len() > MAX_PRINTED || !is_read);
            self.console.note(&match is_stored.then(|| store(text, number)).flatten() {
                Some(path) => format!("an edit was not saved; it is kept in {}", name_of(&path)),
                None => format!("an edit was not saved; it was:\n{text}"),
            });
        }
    }
}

/// In a file that only this account can read, since the folder is everyone's.
fn store_temporary(csv: &str, what: &str) -> Option<PathBuf> {
    let prefix = format!("lamstep-{what}-");
    let mut file = tempfile::Builder::new().prefix(&prefix).suffix(".csv").tempfile().ok()?;
    file.write_all(csv.as_bytes()).and_then(|()| file.as_file().sync_all()).ok()?;
    Some(file.keep().ok()?.1)
}

fn store(text: &str, number: usize) -> Option<PathBuf> {
    let folder = files::settings_folder()?.join("drafts");
    std::fs::create_dir_all(&folder).ok()?;
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).ok()?.as_secs();
    let path = folder.join(format!("{seconds}-{}-{}.lam", std::process::id(), number + 1));
    let mut file = std::fs::File::create_new(&path).ok()?;
    file.write_all(text.as_bytes()).and_then(|()| file.sync_all()).ok()?;
    Some(path)
}
