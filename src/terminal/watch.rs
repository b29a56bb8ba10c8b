//! Noticing that a file has changed or lost its writer, by whatever links it is reached.

use crate::files;
use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

/// It watches until it is dropped.
pub(super) struct FileWatch {
    pub path: PathBuf,
    entries: BTreeSet<PathBuf>,
    _watcher: Option<RecommendedWatcher>,
    _poller: Option<Sender<()>>,
}

/// As many as Linux follows.
const MAX_LINKS: usize = 40;
/// A large class can use up an account's share of the kernel's watchers.
const POLL_UNWATCHED: Duration = Duration::from_millis(50);
/// FSEvents, on macOS, reports no append until the file is closed, and a recorder keeps its file
/// open. kqueue, on the BSDs, reports none to the watcher of a folder.
const APPENDS_ARE_REPORTED: bool = cfg!(any(target_os = "linux", target_os = "android", windows));
/// Writes from another host of a network disk wake nobody.
const POLL_REMOTE: Duration = Duration::from_secs(2);

impl FileWatch {
    pub fn new(path: &Path, changed: impl Fn() + Clone + Send + 'static) -> FileWatch {
        let entries = entries(path);
        let writer = WriterWatch { path: path.to_owned(), is_waiting: Arc::default(), changed };
        let noticed = writer.clone();
        let changed = move || noticed.report();
        let watcher = watcher(&entries, changed.clone());
        let interval = match watcher {
            None => Some(POLL_UNWATCHED),
            Some(_) if !APPENDS_ARE_REPORTED => Some(POLL_UNWATCHED),
            Some(_) if entries.iter().filter_map(|entry| entry.parent()).all(is_local) => None,
            Some(_) => Some(POLL_REMOTE),
        };
        let poller = interval.map(|interval| poll(path, interval, changed));
        writer.wait();
        FileWatch { path: path.to_owned(), entries, _watcher: watcher, _poller: poller }
    }

    /// Whether a link on the way leads somewhere else now.
    pub fn is_outdated(&self) -> bool {
        self.entries != entries(&self.path)
    }
}

/// A writer that is killed changes nothing in its file, so a thread sleeps on its lock.
#[derive(Clone)]
struct WriterWatch<F> {
    path: PathBuf,
    is_waiting: Arc<AtomicBool>,
    changed: F,
}

impl<F: Fn() + Clone + Send + 'static> WriterWatch<F> {
    fn report(&self) {
        self.wait();
        (self.changed)();
    }

    fn wait(&self) {
        if files::is_locked(&self.path) != Some(true)
            || self.is_waiting.swap(true, Ordering::SeqCst)
        {
            return;
        }
        let watch = self.clone();
        let wait = move || {
            let has_gone = files::wait_for_writer(&watch.path);
            watch.is_waiting.store(false, Ordering::SeqCst);
            if has_gone {
                watch.report();
            }
        };
        if thread::Builder::new().spawn(wait).is_err() {
            self.is_waiting.store(false, Ordering::SeqCst);
        }
    }
}

/// Whether the folder is on ext4, XFS, Btrfs, ZFS, F2FS, tmpfs or an overlay.
#[cfg(target_os = "linux")]
fn is_local(folder: &Path) -> bool {
    const LOCAL: [u32; 7] =
        [0xef53, 0x5846_5342, 0x9123_683e, 0x2fc1_2fc1, 0xf2f5_2010, 0x0102_1994, 0x794c_7630];
    rustix::fs::statfs(folder).is_ok_and(|disk| LOCAL.contains(&(disk.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
fn is_local(_: &Path) -> bool {
    false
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

/// Polls until its result is dropped.
fn poll(path: &Path, interval: Duration, changed: impl Fn() + Send + 'static) -> Sender<()> {
    let (path, (alive, dropped)) = (path.to_owned(), channel());
    let stamp = move || {
        // A network disk answers from its cache, unless the file is opened.
        let found = path.is_file().then(|| File::open(&path)?.metadata())?.ok()?;
        Some((found.len(), found.modified().ok()))
    };
    let mut last = stamp();
    let poll = move || {
        while dropped.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
            let now = stamp();
            if std::mem::replace(&mut last, now) != now {
                changed();
            }
        }
    };
    thread::Builder::new().spawn(poll).ok();
    alive
}
