//! Noticing that a file has changed, by whatever links it is reached.

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

/// It watches until it is dropped.
pub(super) struct FileWatch {
    pub path: PathBuf,
    entries: BTreeSet<PathBuf>,
    _watcher: Result<RecommendedWatcher, Sender<()>>,
}

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

impl FileWatch {
    pub fn new(path: &Path, changed: impl Fn() + Clone + Send + 'static) -> FileWatch {
        let entries = entries(path);
        let watcher = watcher(&entries, changed.clone()).ok_or_else(|| poll(path, changed));
        FileWatch { path: path.to_owned(), entries, _watcher: watcher }
    }

    /// Whether a link on the way leads somewhere else now.
    pub fn is_outdated(&self) -> bool {
        self.entries != entries(&self.path)
    }
}

/// The entries of folders that decide what `path` holds: the file's, and each link's on the way.
fn entries(path: &Path) -> BTreeSet<PathBuf> {
    let entry = |path: &Path| {
        let real = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        real().unwrap_or_else(|| path.to_owned())
    };
    let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(std::path::absolute(path)));
    for _ in 0..MAX_LINKS {
        let Some(path) = pending.pop() else { break };
        found.insert(entry(&path));
        for link in path.ancestors() {
            if let (Ok(target), Some(folder)) = (link.read_link(), link.parent()) {
                found.insert(entry(link));
                pending.push(folder.join(target));
            }
        }
    }
    found
}

/// It watches the folders, since editors replace a file rather than write to it.
fn watcher(
    entries: &BTreeSet<PathBuf>,
    changed: impl Fn() + Send + 'static,
) -> Option<RecommendedWatcher> {
    let names: Vec<_> =
        entries.iter().filter_map(|entry| Some(entry.file_name()?.to_owned())).collect();
    let handle = move |event: notify::Result<notify::Event>| {
        let is_ours = |path: &PathBuf| names.iter().any(|name| path.file_name() == Some(name));
        if event.is_ok_and(|event| event.need_rescan() || event.paths.iter().any(is_ours)) {
            changed();
        }
    };
    // The default includes opening the file, so that each follower would wake all the others.
    let config = Config::default().with_event_kinds(EventKindMask::CORE);
    let mut watcher = RecommendedWatcher::new(handle, config).ok()?;
    for folder in entries.iter().filter_map(|entry| entry.parent()).collect::<BTreeSet<_>>() {
        watcher.watch(folder, RecursiveMode::NonRecursive).ok()?;
    }
    Some(watcher)
}

/// A large class can use up an account's share of the kernel's watchers. This polls until its
/// result is dropped.
fn poll(path: &Path, changed: impl Fn() + Send + 'static) -> Sender<()> {
    let (path, (alive, dropped)) = (path.to_owned(), channel());
    let stamp = move || path.metadata().ok().map(|found| (found.len(), found.modified().ok()));
    let mut last = stamp();
    let poll = move || {
        while dropped.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
            let now = stamp();
            if std::mem::replace(&mut last, now) != now {
                changed();
            }
        }
    };
    thread::Builder::new().spawn(poll).ok();
    alive
}
