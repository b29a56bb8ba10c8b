//! Every output is opened here, and none may be an input, read-only, or held by a recorder.

use super::inputs::{Content, note_input, refuse_input};
use super::locks::lock;
use super::{FileError, is_special, name_of};
use crate::syntax::{Encoding, MAX_INPUT, decode};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use tempfile::NamedTempFile;

/// An empty file to write to as things happen, locked until it is dropped.
pub(crate) fn create(path: &Path, force: bool) -> Result<File, FileError> {
    let (file, found) = open(path, Content::Other, force)?;
    if found == Found::File {
        file.set_len(0).map_err(|error| failed(path, error))?;
    }
    Ok(file)
}

/// A file to read and then add to, locked until it is dropped.
pub(crate) fn reopen(path: &Path) -> Result<File, FileError> {
    if is_special(path) {
        return Err(FileError::Read(name_of(path), io::Error::other("it is not a regular file")));
    }
    if !path.exists() {
        return Err(FileError::Missing(name_of(path)));
    }
    Ok(open(path, Content::Other, true)?.0)
}

/// Writes a whole file. If that fails, what stood there before is still there.
pub(crate) fn write_whole(path: &Path, bytes: &[u8], force: bool) -> Result<(), FileError> {
    let (file, found) = open(path, Content::Other, force)?;
    fill(path, file, found, bytes).map_err(|error| failed(path, error))
}

/// As `write_whole`, in the encoding and with the line ends of the file that it replaces.
pub(crate) fn write_source(path: &Path, text: &str, force: bool) -> Result<(), FileError> {
    let (file, found) = open(path, Content::Source, force)?;
    let mut old = Vec::new();
    if found == Found::File {
        (&file)
            .take(MAX_INPUT as u64)
            .read_to_end(&mut old)
            .map_err(|error| failed(path, error))?;
    }
    let is_unedited = decode(&old).is_ok_and(|old| old.trim_end() == text.trim_end());
    let bytes = if is_unedited { old } else { Encoding::of(&old).encode(text) };
    fill(path, file, found, &bytes).map_err(|error| failed(path, error))?;
    note_input(path, Content::Source);
    Ok(())
}

/// What was at a path before it was opened.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Found {
    Nothing,
    File,
    /// Writing to a device or a pipe overwrites nothing.
    Device,
}

/// Opens and locks a file without changing it.
fn open(path: &Path, content: Content, force: bool) -> Result<(File, Found), FileError> {
    if is_special(path) {
        return Ok((File::create(path).map_err(|error| failed(path, error))?, Found::Device));
    }
    refuse_input(path, content)?;
    if fs::metadata(path).is_ok_and(|found| found.permissions().readonly()) {
        return Err(FileError::ReadOnly(name_of(path)));
    }
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    // Windows' locks shut out readers too, so there the file is opened for one writer instead.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, FILE_SHARE_READ);
    let opened = match options.clone().create_new(true).open(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            options.create(force).open(path).map(|file| (file, Found::File))
        }
        created => created.map(|file| (file, Found::Nothing)),
    };
    match opened {
        Ok((file, _)) if !cfg!(windows) && !lock(&file) => Err(FileError::Locked(name_of(path))),
        Ok((_, Found::File)) if !force => Err(FileError::Exists(name_of(path))),
        Ok(opened) => Ok(opened),
        #[cfg(windows)]
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => {
            Err(FileError::Locked(name_of(path)))
        }
        Err(error) => Err(failed(path, error)),
    }
}

#[cfg(windows)]
const FILE_SHARE_READ: u32 = 1;
#[cfg(windows)]
const ERROR_SHARING_VIOLATION: i32 = 32;

fn fill(path: &Path, mut file: File, found: Found, bytes: &[u8]) -> io::Result<()> {
    match found {
        Found::Device => file.write_all(bytes),
        Found::File => replace(&fs::canonicalize(path)?, file, bytes),
        Found::Nothing => {
            let written = file.write_all(bytes).and_then(|()| file.sync_all());
            drop(file);
            written.inspect_err(|_| drop(fs::remove_file(path)))
        }
    }
}

/// Renames a finished copy over the file, where a copy can stand for it.
fn replace(path: &Path, mut file: File, bytes: &[u8]) -> io::Result<()> {
    let (old, folder) = (file.metadata()?, path.parent().unwrap_or(path));
    let Some(mut draft) = draft_like(&old, folder) else {
        return overwrite(&mut file, old.len(), bytes);
    };
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    // Windows renames nothing over an open file.
    #[cfg(windows)]
    drop(file);
    draft.persist(path)?;
    // Not every system can sync a folder, and the file is whole either way.
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
    Ok(())
}

/// An empty file with the owner and mode of `old`, unless a rename would part its hard links.
fn draft_like(old: &Metadata, folder: &Path) -> Option<NamedTempFile> {
    let draft = tempfile::Builder::new().prefix(".lamstep").tempfile_in(folder).ok()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if old.nlink() > 1 {
            return None;
        }
        fchown(draft.as_file(), Some(old.uid()), Some(old.gid())).ok()?;
    }
    draft.as_file().set_permissions(old.permissions()).ok()?;
    Some(draft)
}

/// The file grows first, so that a full disk shows before an old byte has changed.
fn overwrite(file: &mut File, old_len: u64, bytes: &[u8]) -> io::Result<()> {
    let (head, tail) = bytes.split_at(old_len.min(bytes.len() as u64) as usize);
    file.seek(SeekFrom::End(0))?;
    let grown = file.write_all(tail).and_then(|()| file.sync_all());
    grown.inspect_err(|_| drop(file.set_len(old_len)))?;
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

fn failed(path: &Path, error: io::Error) -> FileError {
    FileError::Write(name_of(path), error)
}
