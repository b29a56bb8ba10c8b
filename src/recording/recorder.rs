//! Writing a recording as the session goes.

use super::{Action, Event, Header, Line, MAX_BYTES, Mark, Recording, RecordingError, VERSION};
use crate::debugger::Setup;
use crate::files::{self, FileError};
use crate::text::json_line;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// It holds the file's lock for as long as it lives. Followers tell by that whether it does.
pub(crate) struct Recorder {
    pub name: String,
    pub path: PathBuf,
    file: File,
    began: Instant,
    /// The recording's clock at `began`.
    earlier: Duration,
    /// The time of the last event.
    t: f64,
    /// Whether it has begun to write, and nothing has gone wrong since.
    is_sound: bool,
}

/// A recording that is locked and read, and not changed yet.
pub(crate) struct Unfinished {
    pub torn: bool,
    recorder: Recorder,
    /// How many bytes to keep, and whether they end a line.
    kept: u64,
    ends_line: bool,
}

impl Unfinished {
    pub fn open(path: &Path) -> Result<(Unfinished, Vec<Event>), RecordingError> {
        let mut recorder = Recorder::new(path, files::reopen(path)?);
        let (name, mut bytes) = (recorder.name.clone(), Vec::new());
        let read = (&recorder.file).take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
        if read.map_err(|error| FileError::Read(name.clone(), error))? > MAX_BYTES {
            return Err(FileError::TooLarge(name, MAX_BYTES >> 20).into());
        }
        let Recording { events, torn } = Recording::parse(&name, &bytes)?;
        // After a power cut, a file may end in zeros.
        let end = bytes.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |at| at + 1);
        let mut kept = &bytes[..end];
        if torn {
            let last = kept.trim_ascii_end().iter().rposition(|&byte| byte == b'\n');
            kept = &kept[..last.map_or(0, |at| at + 1)];
        }
        let is_whole = |left: Recording| !left.torn && left.events == events;
        if kept.contains(&0) || torn && !Recording::parse(&name, kept).is_ok_and(is_whole) {
            return Err(RecordingError::Converted(name));
        }
        recorder.t = events.last().map_or(0.0, |event| event.t);
        recorder.earlier = Duration::from_secs_f64(recorder.t);
        let (kept, ends_line) = (kept.len() as u64, kept.ends_with(b"\n"));
        Ok((Unfinished { torn, recorder, kept, ends_line }, events))
    }

    /// Whether there is nothing to go on with: no file, or not even its first line.
    pub fn is_blank(path: &Path) -> bool {
        let first_line = || {
            let mut line = Vec::new();
            BufReader::new(File::open(path)?).read_until(b'\n', &mut line).map(|_| line)
        };
        !path.exists() || path.is_file() && first_line().is_ok_and(|line| !line.ends_with(b"\n"))
    }

    /// Drops a torn last line, and starts the clock again where it stopped.
    pub fn resume(self) -> Result<Recorder, FileError> {
        let Unfinished { mut recorder, kept, ends_line, .. } = self;
        let cut = recorder.file.set_len(kept).and_then(|()| recorder.file.seek(SeekFrom::End(0)));
        cut.map_err(|error| FileError::Write(recorder.name.clone(), error))?;
        if !ends_line {
            recorder.line(String::new())?;
        }
        recorder.mark(Mark::Resumed)?;
        recorder.began = Instant::now();
        Ok(recorder)
    }
}

impl Recorder {
    pub fn create(path: &Path, force: bool) -> Result<Recorder, FileError> {
        let file = files::create(path, force).map_err(|error| match error {
            FileError::Exists(name) => FileError::Recorded(name),
            error => error,
        })?;
        Ok(Recorder::new(path, file))
    }

    fn new(path: &Path, file: File) -> Recorder {
        let (name, path) = (files::name_of(path), path.to_owned());
        Recorder {
            name,
            path,
            file,
            began: Instant::now(),
            earlier: Duration::ZERO,
            t: 0.0,
            is_sound: false,
        }
    }

    pub fn header(&mut self, setup: Setup) -> Result<(), FileError> {
        let (lamstep, recorder) = ("recording".to_owned(), Some(Mark::Began));
        self.line(json_line(&Header { lamstep, version: VERSION, recorder, setup }))
    }

    pub fn event(&mut self, action: Action) -> Result<(), FileError> {
        self.t = (self.earlier + self.began.elapsed()).as_millis() as f64 / 1000.0;
        self.line(json_line(&Event { t: self.t, action }))
    }

    /// Fails if the file at its path is not the one that it has written, by their lengths.
    pub fn require_in_place(&mut self) -> Result<(), FileError> {
        let found = self.path.metadata().ok().filter(|found| found.is_file());
        if found.is_some_and(|found| self.file.stream_position().ok() == Some(found.len())) {
            return Ok(());
        }
        self.is_sound = false;
        let why = io::Error::other("it has been moved, deleted or changed");
        Err(FileError::Write(self.name.clone(), why))
    }

    /// Ends without the mark of leaving, so that followers are told of a crash.
    pub fn abandon(mut self) {
        self.is_sound = false;
    }

    /// It rides on a command that does nothing, for readers that know no marks.
    fn mark(&mut self, mark: Mark) -> Result<(), FileError> {
        let command = "step 0".to_owned();
        let action = Action::Command { command, at: None, stopped: false, machine_file: None };
        self.line(json_line(&Line { event: Event { t: self.t, action }, recorder: Some(mark) }))
    }

    /// One unbuffered write a line, so that a kill loses nothing and followers see it at once.
    fn line(&mut self, json: String) -> Result<(), FileError> {
        files::keep_lock(&self.file);
        let written = self.file.write_all((json + "\n").as_bytes());
        self.is_sound = written.is_ok();
        written.map_err(|error| FileError::Write(self.name.clone(), error))
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        if self.is_sound && !std::thread::panicking() {
            self.mark(Mark::Left).ok();
        }
    }
}
