//! The files that this process reads, so that none of them is taken for an output.
//!
//! Reading a file enters it here, which covers themes and settings as well as terms.

use super::{FileError, name_of};
use same_file::Handle;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// Terms, which `save` may write back.
    Source,
    Other,
}

fn inputs() -> MutexGuard<'static, BTreeMap<PathBuf, Content>> {
    static INPUTS: Mutex<BTreeMap<PathBuf, Content>> = Mutex::new(BTreeMap::new());
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Enters a file, or standard input for `-`. It need not exist yet. The first entry stands.
pub(crate) fn note_input(path: &Path, content: Content) {
    inputs().entry(path.to_owned()).or_insert(content);
}

/// Fails if writing `content` to `path` would overwrite an input.
pub(super) fn refuse_input(path: &Path, content: Content) -> Result<(), FileError> {
    let is_kept = |held: Content| held == Content::Other || content == Content::Other;
    match inputs().iter().find(|&(input, &held)| is_kept(held) && is_same(input, path)) {
        Some((input, _)) => Err(FileError::Input(name_of(path), name_of(input))),
        None => Ok(()),
    }
}

/// Whether two paths lead, by any links, to one regular file, or to where one would be made.
pub(crate) fn is_same(input: &Path, output: &Path) -> bool {
    let place = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    // Opening a pipe to compare it would wait for a writer.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let is_stdin = input == Path::new("-");
    match handle(output) {
        Some(output) => Some(output) == if is_stdin { Handle::stdin().ok() } else { handle(input) },
        None => {
            !is_stdin
                && !output.exists()
                && place(output).is_some_and(|at| Some(at) == place(input))
        }
    }
}
