//! A register's file: a header, and then one line of JSON for each entry, added as it happens.

use super::Entry;
use crate::files::{self, FileError, name_of};
use crate::text::json_line;
use serde_json::{Value, json};
use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const VERSION: u64 = 1;

#[derive(Debug, thiserror::Error)]
pub(crate) enum RegisterError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("the class of {0} is still being taught; quit that lamstep first")]
    Taught(String),
    #[error("{0} is not the register of a class")]
    Foreign(String),
    #[error(
        "{0} is a version {1} register, and this lamstep reads up to version {VERSION}; install a newer lamstep"
    )]
    Newer(String, u64),
    #[error("{0} is damaged: line {1} is no entry of a register")]
    Damaged(String, usize),
}

pub(super) struct RegisterFile {
    pub path: Option<PathBuf>,
    file: Option<File>,
    /// What the disk has not taken yet. Each flush tries it again.
    pending: Vec<u8>,
    pub failure: Option<String>,
}

impl Default for RegisterFile {
    fn default() -> RegisterFile {
        let header = json_line(&json!({ "lamstep": "register", "version": VERSION })) + "\n";
        RegisterFile { path: None, file: None, pending: header.into_bytes(), failure: None }
    }
}

impl RegisterFile {
    /// Locks the file, and drops a last line that was cut off.
    pub fn reopen(path: &Path) -> Result<(RegisterFile, Vec<Entry>), RegisterError> {
        let mut file = files::reopen(path).map_err(|error| match error {
            FileError::Locked(name) => RegisterError::Taught(name),
            error => error.into(),
        })?;
        let (entries, length) = read(path)?;
        let cut = file.set_len(length).and_then(|()| file.seek(SeekFrom::End(0)));
        cut.map_err(|error| FileError::Write(name_of(path), error))?;
        let (path, file) = (Some(path.to_owned()), Some(file));
        Ok((RegisterFile { path, file, pending: Vec::new(), failure: None }, entries))
    }

    pub fn add(&mut self, line: &str) {
        self.pending.extend(line.bytes().chain([b'\n']));
        self.flush();
    }

    pub fn flush(&mut self) {
        let Some(path) = self.path.clone().filter(|_| !self.pending.is_empty()) else { return };
        let error = self.write(&path).err();
        self.failure = error.map(|error: io::Error| error.to_string());
    }

    fn write(&mut self, path: &Path) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(create_private(path)?),
        };
        while !self.pending.is_empty() {
            match file.write(&self.pending)? {
                0 => return Err(ErrorKind::WriteZero.into()),
                written => drop(self.pending.drain(..written)),
            }
        }
        Ok(())
    }
}

/// It holds the code and the students' keys, so no other account may ever open it.
fn create_private(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path).inspect(files::keep_lock)
}

/// The entries on whole lines, and where those lines end.
pub(super) fn read(path: &Path) -> Result<(Vec<Entry>, u64), RegisterError> {
    let name = name_of(path);
    let bytes = std::fs::read(path).map_err(|error| FileError::Read(name.clone(), error))?;
    let length = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at: usize| at + 1);
    let mut lines = bytes[..length].split_inclusive(|&byte| byte == b'\n');
    let header: Value =
        lines.next().and_then(|line| serde_json::from_slice(line).ok()).unwrap_or_default();
    match header["version"].as_u64().filter(|_| header["lamstep"] == "register") {
        None => return Err(RegisterError::Foreign(name)),
        Some(version) if version > VERSION => return Err(RegisterError::Newer(name, version)),
        Some(_) => {}
    }
    let entries = lines.zip(2..).map(|(line, number): (&[u8], usize)| {
        serde_json::from_slice(line).map_err(|_| RegisterError::Damaged(name.clone(), number))
    });
    Ok((entries.collect::<Result<_, _>>()?, length as u64))
}
