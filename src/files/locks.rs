//! A writer locks its file for itself. A follower shares the lock for an instant, to see if one does.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::Duration;

/// False if another writer holds the lock for more than a moment. A disk that has no locks still
/// works, and so does a file whose lock only followers hold, as one does that is stopped just then.
pub(super) fn lock(file: &File) -> bool {
    (0..10).any(|attempt: u64| {
        std::thread::sleep(Duration::from_millis(2 * attempt));
        !matches!(file.try_lock(), Err(TryLockError::WouldBlock))
    }) || file.try_lock_shared().and_then(|()| file.unlock().map_err(TryLockError::Error)).is_ok()
}

/// Takes the lock that `lock` had to go without, if it is free now.
pub(crate) fn keep_lock(file: &File) {
    if !cfg!(windows) && file.metadata().is_ok_and(|found| found.is_file()) {
        file.try_lock().ok();
    }
}

/// Whether a writer holds the file, if that can be known.
pub(crate) fn is_locked(path: &Path) -> Option<bool> {
    match open(path)?.try_lock_shared() {
        Ok(()) => Some(false),
        Err(TryLockError::WouldBlock) => Some(true),
        Err(TryLockError::Error(_)) => None,
    }
}

/// Sleeps until no writer holds the file. False if it cannot.
pub(crate) fn wait_for_writer(path: &Path) -> bool {
    open(path).is_some_and(|file| file.lock_shared().is_ok())
}

/// On Windows a writer takes no lock, and a follower's would make its writes fail.
fn open(path: &Path) -> Option<File> {
    (!cfg!(windows) && path.is_file()).then(|| File::open(path).ok())?
}
