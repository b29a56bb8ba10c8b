//! Reading a recording that is still being written. The writer knows nothing of its readers.

use super::{Event, EventParser, MAX_BYTES, Mark, RecordingError};
use crate::files::{self, FileError};
use crate::syntax::decode;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

pub(crate) struct Tail {
    pub path: PathBuf,
    parser: EventParser,
    /// How many bytes of whole lines have been read, and the last few of them.
    offset: u64,
    last: Vec<u8>,
}

/// Whether someone is writing the recording, and if not, why.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Presence {
    Live,
    Left,
    Crashed,
    /// It does not say how it ended, or has not begun.
    #[default]
    Absent,
}

#[derive(Default)]
pub(crate) struct News {
    pub presence: Presence,
    /// Whether the file was begun again, so that the events before these no longer count.
    pub restarted: bool,
    pub events: Vec<Event>,
    pub error: Option<RecordingError>,
}

impl Tail {
    pub fn new(path: &Path) -> Tail {
        Tail {
            path: path.to_owned(),
            parser: EventParser::new(&files::name_of(path)),
            offset: 0,
            last: Vec::new(),
        }
    }

    /// The lines completed since the last call. A file that is not there yet has none.
    pub fn poll(&mut self) -> News {
        let mut news = News::default();
        // A teacher may go or come during the read, and neither is a crash.
        let was_locked = files::is_locked(&self.path);
        news.error = self.read(&mut news).err();
        news.presence = match (self.parser.mark, was_locked.max(files::is_locked(&self.path))) {
            (Some(Mark::Left), _) => Presence::Left,
            _ if self.offset == 0 || !self.path.exists() => Presence::Absent,
            (_, Some(true)) | (Some(Mark::Began | Mark::Resumed), None) => Presence::Live,
            (Some(Mark::Began | Mark::Resumed), Some(false)) => Presence::Crashed,
            (None | Some(Mark::Unknown), _) => Presence::Absent,
        };
        news
    }

    fn read(&mut self, news: &mut News) -> Result<(), RecordingError> {
        let name = self.parser.name.clone();
        let bytes = match self.bytes_from(self.offset - self.last.len() as u64) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            read => read.map_err(|error| FileError::Read(name.clone(), error))?,
        };
        let Some(new) = bytes.strip_prefix(&self.last[..]) else {
            (*self, news.restarted) = (Tail::new(&self.path), true);
            return self.read(news);
        };
        for line in new.split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n"))
        {
            self.offset += line.len() as u64;
            self.last = line[line.len().saturating_sub(4096)..].to_vec();
            let text = decode(line).map_err(|error| FileError::Decode(name.clone(), error))?;
            news.events.extend(self.parser.line(&text)?);
        }
        Ok(())
    }

    fn bytes_from(&self, offset: u64) -> io::Result<Vec<u8>> {
        if !std::fs::metadata(&self.path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let (mut file, mut bytes) = (File::open(&self.path)?, Vec::new());
        file.seek(SeekFrom::Start(offset))?;
        file.take(MAX_BYTES as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
