//! The commands that touch files. `Session::permit` comes first: for a command whose row says
//! `NeedsFiles` in `execute`, and for the others where they come to a file.

use super::target::{Target, is_flag, path_of};
use super::{Finder, Session};
use crate::builtin::{Builtin, LESSONS, SAMPLES};
use crate::debugger::{CommandError, Reply, Request, Source};
use crate::files::{self, FileError, name_of};
use crate::recording::{self, lesson::Lesson};
use crate::screen::Theme;
use std::path::{Path, PathBuf};

/// What a name given to `open` stands for.
pub(crate) enum Found {
    Term(Source, Option<PathBuf>),
    Lesson(Lesson),
}

/// The source that a file's text is.
pub(crate) fn read_source(path: &Path, text: &str) -> Result<Source, CommandError> {
    let name = name_of(path);
    if recording::is_recording(text) {
        return Err(CommandError::new(format!("{name} is a recording; `lamstep replay` shows it")));
    }
    if name.ends_with(".machine") && text.lines().any(|line| line.starts_with("state:")) {
        return Err(CommandError::new(format!(
            "{name} is a machine file; run a term on it with -m, or with the command `machine`"
        )));
    }
    Ok(Source::new(&name, text))
}

impl Session {
    /// Does what can be done without a screen, and hands back any other request.
    pub(super) fn fulfil(&mut self, request: Request) -> Result<Reply, CommandError> {
        let message = match request {
            Request::Reload => self.reload()?,
            Request::UndoInput => self.undo_input()?,
            Request::Save(words) => self.save(&words)?,
            Request::Record(words) => self.record_to(&words)?,
            Request::Class(words) => return self.manage_class(&words),
            Request::HandIn => self.hand_in()?,
            Request::Export(words) => self.export(&words)?,
            Request::Theme(name) if !name.is_empty() => {
                self.appearance.theme =
                    Theme::find(&name, !self.restricted).map_err(CommandError::caused_by)?;
                format!("The theme is {name}.")
            }
            request => return Ok(Reply::Request(request)),
        };
        self.debugger.set_message(message);
        Ok(Reply::Done)
    }

    /// A file, or else a built-in sample or lesson. After `builtin:`, no file can hide one.
    pub fn find(&mut self, name: &str) -> Result<Found, CommandError> {
        let path = path_of(name.trim());
        let builtin = name.strip_prefix("builtin:");
        if self.restricted || builtin.is_some() || !path.is_file() {
            let name = builtin.unwrap_or(name);
            if let Some(sample) = Builtin::find(SAMPLES, name) {
                return Ok(Found::Term(sample.source(), None));
            }
            if let Some(found) = Builtin::find(LESSONS, name) {
                return Lesson::parse(found.file, found.text)
                    .map(Found::Lesson)
                    .map_err(CommandError::caused_by);
            }
        }
        self.permit("open")?;
        if Lesson::is_named(name) {
            return self.read_lesson(&path).map(Found::Lesson);
        }
        let mut finder = Finder::beside(self.debugger.registry(), &path);
        let text =
            files::read_terms(&path, files::read_regular).map_err(CommandError::caused_by)?;
        let (source, located) = (finder.complete(read_source(&path, &text)?)?, finder.located);
        self.locate(located);
        Ok(Found::Term(source, Some(path)))
    }

    pub fn read_lesson(&mut self, path: &Path) -> Result<Lesson, CommandError> {
        self.permit("open")?;
        let text = files::read_regular(path).map_err(CommandError::caused_by)?;
        let mut finder = Finder::beside(self.debugger.registry(), path);
        let (lesson, located) = (finder.lesson(path, &text)?, finder.located);
        self.locate(located);
        Ok(lesson)
    }

    /// A text that names no machine stays on the present one, if that can run it.
    pub fn open(&mut self, source: Source, path: Option<PathBuf>) -> Result<(), CommandError> {
        let chooser =
            if source.machine_name().is_none() { self.debugger.source() } else { &source };
        let (machine, machine_file) = (chooser.machine.clone(), chooser.machine_file.clone());
        match self.load(Source { machine, machine_file, ..source.clone() }) {
            Err(CommandError::Unfit(_)) => self.load(source)?,
            loaded => loaded?,
        }
        self.drop_note();
        self.detach();
        self.path = path;
        Ok(())
    }

    /// Whether the file no longer holds what was read from it.
    pub fn is_stale(&self) -> bool {
        self.file()
            .and_then(|path| files::read_regular(path).ok())
            .is_some_and(|text| text.trim_end() != self.saved.trim_end())
    }

    pub(super) fn permit(&self, command: &str) -> Result<(), CommandError> {
        let refused = || {
            CommandError::new(format!("this session is restricted: `{command}` cannot use files"))
        };
        if self.restricted { Err(refused()) } else { Ok(()) }
    }

    fn reload(&mut self) -> Result<String, CommandError> {
        if self.machine_paths().next().is_some() {
            return self.reload_machines();
        }
        let path =
            self.path.clone().ok_or_else(|| CommandError::new("this term came from no file"))?;
        let text = files::read_regular(&path).map_err(CommandError::caused_by)?;
        let (source, notes) = self.debugger.edited(&text)?;
        self.load(source)?;
        self.saved = self.debugger.source().text.clone();
        Ok(format!("Read {} again; the breakpoints are kept. {notes}", name_of(&path))
            .trim_end()
            .to_owned())
    }

    fn save(&mut self, words: &str) -> Result<String, CommandError> {
        // In gdb this saves the breakpoints.
        if words.split_whitespace().find(|word| !is_flag(word)) == Some("breakpoints") {
            return Err(CommandError::new(
                "`save` writes the source, and no breakpoints; `record FILE` keeps those. For a file of that name: save ./breakpoints",
            ));
        }
        let target = Target::parse(words, &["--force"])?;
        let path = target.path.or_else(|| self.path.clone()).ok_or_else(|| {
            CommandError::new("this term came from no file; give it a name: save FILE")
        })?;
        self.refuse_recording(&path)?;
        let is_open = self.path.as_deref().is_some_and(|open| files::is_same(open, &path));
        if is_open && target.flag.is_none() {
            self.require_unchanged(&path)?;
        }
        let text = self.debugger.source().text.clone();
        files::write_source(
            &path,
            &format!("{}\n", text.trim_end()),
            is_open || target.flag.is_some(),
        )
        .map_err(CommandError::caused_by)?;
        self.saved = text;
        let advice = self.unnamed_machine().map_or(String::new(), |word: String| {
            format!(" To reopen it on this machine, add `-m {word}`.")
        });
        Ok(format!("Saved the source in {}.{advice}", name_of(self.path.insert(path))))
    }

    /// The name or the path of the present machine, if the text alone would open on another.
    fn unnamed_machine(&self) -> Option<String> {
        let (source, registry) = (self.debugger.source(), self.debugger.registry());
        let (word, alone) = (source.machine_name()?, Source::new("", &source.text));
        let is_chosen = match alone.machine_name() {
            Some(named) => named == word,
            None => registry
                .find(None, self.debugger.program().lang)
                .is_ok_and(|first| *first.spec.name == *word),
        };
        let path = source.machine_file.as_ref().and_then(|file| registry.path_of(file));
        (!is_chosen).then(|| path.map_or_else(|| word.to_owned(), name_of))
    }

    fn require_unchanged(&self, path: &Path) -> Result<(), CommandError> {
        let change = match files::read_terms(path, files::read_regular) {
            Ok(text) if text.trim_end() == self.saved.trim_end() => return Ok(()),
            Err(FileError::Missing(_)) => "is gone from the disk; `save --force` writes it again",
            Err(error @ FileError::Read(..)) => return Err(CommandError::caused_by(error)),
            _ => "has changed on disk; `save --force` overwrites it, and `save FILE` keeps both",
        };
        Err(CommandError::new(format!("{} {change}", name_of(path))))
    }

    /// The lock would refuse it too, but not every disk has locks.
    pub(super) fn refuse_recording(&self, path: &Path) -> Result<(), CommandError> {
        match self.recorder.as_ref().is_some_and(|live| files::is_same(&live.path, path)) {
            true => Err(CommandError::caused_by(FileError::Locked(name_of(path)))),
            false => Ok(()),
        }
    }

    fn record_to(&mut self, words: &str) -> Result<String, CommandError> {
        if self.class.is_some() {
            return self.record_for_class(words);
        }
        if words == "stop" {
            self.interrupt();
            return match (self.recorder.take(), self.broken.take()) {
                (Some(stopped), _) => Ok(format!("The recording is in {}.", stopped.name)),
                (None, Some(_)) => Ok("The recording ends where it failed.".to_owned()),
                (None, None) => Err(CommandError::new("nothing is being recorded")),
            };
        }
        let target = Target::parse(words, &["--force", "--resume"])?;
        let path = target.required("record FILE")?;
        self.refuse_recording(&path)?;
        if target.flag == Some("--resume") {
            return self.resume_recording(&path);
        }
        self.start_recording(&path, target.flag.is_some()).map_err(CommandError::caused_by)?;
        Ok(if self.is_recording() {
            format!("Recording to {}.", name_of(&path))
        } else {
            String::new()
        })
    }
}
