//! Reading and writing users' files, with errors that say what to do.

mod inputs;
mod locks;
mod write;

pub(crate) use inputs::{Content, is_same, note_input};
pub(crate) use locks::{is_locked, keep_lock, wait_for_writer};
pub(crate) use write::{create, reopen, write_source, write_whole};

use crate::syntax::{DecodeError, MAX_INPUT, decode};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    #[error("cannot read {0}: there is no such file; check the name and the folder")]
    Missing(String),
    #[error("cannot read {0}: {1}")]
    Read(String, io::Error),
    #[error("cannot read {0}: it is over the limit of {1} MiB")]
    TooLarge(String, usize),
    #[error("cannot read {0}: {1}")]
    Decode(String, DecodeError),
    #[error("{0} exists already; choose another name, or add --force to overwrite it")]
    Exists(String),
    #[error("{0} exists already; add --resume to go on with it, or --force to overwrite it")]
    Recorded(String),
    #[error("cannot write {0}: that would overwrite an input, {1}; choose another name")]
    Input(String, String),
    #[error(
        "cannot write {0}: it is being recorded to; choose another name, or end that recording"
    )]
    Locked(String),
    #[error("cannot write {0}: it is read-only; choose another name, or change its permissions")]
    ReadOnly(String),
    #[error("cannot write {0}: {1}")]
    Write(String, io::Error),
}

/// A path as messages show it. Even a line break in it is no line break.
pub(crate) fn name_of(path: &Path) -> String {
    match path.to_string_lossy() {
        name if name == "-" => "standard input".to_owned(),
        name => name.replace('\n', "<U+000A>"),
    }
}

/// The bytes of a file, or of standard input for `-`.
pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    let mut take = |reader: &mut dyn Read| reader.take(limit as u64 + 1).read_to_end(&mut bytes);
    let read = match path == Path::new("-") {
        true => take(&mut io::stdin()),
        false => File::open(path).and_then(|mut file| take(&mut file)),
    };
    match read {
        Ok(len) if len > limit => Err(FileError::TooLarge(name_of(path), limit >> 20)),
        Ok(_) => {
            note_input(path, Content::Other);
            Ok(bytes)
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Err(FileError::Missing(name_of(path))),
        Err(error) => Err(FileError::Read(name_of(path), error)),
    }
}

pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    decode(&read_bytes(path, MAX_INPUT)?).map_err(|error| FileError::Decode(name_of(path), error))
}

/// Reads a file of terms with `read`. Unlike other inputs, `save` may write it.
pub(crate) fn read_terms(
    path: &Path,
    read: fn(&Path) -> Result<String, FileError>,
) -> Result<String, FileError> {
    if path.is_file() {
        note_input(path, Content::Source);
    }
    read(path)
}

/// As `read_text`, for a name typed at the prompt: a pipe or a device would hang the screen.
pub(crate) fn read_regular(path: &Path) -> Result<String, FileError> {
    if path == Path::new("-") || is_special(path) {
        return Err(FileError::Read(name_of(path), io::Error::other("it is not a regular file")));
    }
    read_text(path)
}

fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file())
}

/// Where settings.toml and themes/ are.
pub(crate) fn settings_folder() -> Option<PathBuf> {
    let usual = || {
        directories::ProjectDirs::from("", "", "lamstep").map(|dirs| dirs.config_dir().to_owned())
    };
    let chosen = std::env::var_os("LAMSTEP_CONFIG_DIR").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(usual)
}
