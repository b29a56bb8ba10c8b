//! Finding and reading the machine file that a word stands for, and reading it again.

use super::Session;
use super::target::path_of;
use crate::debugger::{CommandError, Source, split_machine};
use crate::engine::{MachineText, Registry};
use crate::files::{self, FileError, name_of};
use crate::machine::file::Wanted;
use crate::recording::lesson::{Lesson, LessonFile};
use crate::syntax::SyntaxError;
use crate::text::excerpt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A machine, its calculus, that one's calculus, and so on.
const MAX_LINKED: usize = 8;

/// Turns the words that name machines into the texts of their files.
pub(crate) struct Finder<'a> {
    registry: &'a Registry,
    /// What a relative path starts from.
    folder: &'a Path,
    /// `None` where no file may be read.
    read: Option<Read>,
    /// The regular files that it has read, for the registry to know of.
    pub located: Vec<(MachineText, PathBuf)>,
}

type Read = fn(&Path) -> Result<String, FileError>;

impl<'a> Finder<'a> {
    pub fn new(registry: &'a Registry, read: Option<Read>) -> Finder<'a> {
        Finder { registry, folder: Path::new(""), read, located: Vec::new() }
    }

    /// A finder for the words in `file`, whose paths start from its folder.
    pub fn beside(registry: &'a Registry, file: &'a Path) -> Finder<'a> {
        let folder = file.parent().unwrap_or(Path::new(""));
        Finder { folder, ..Finder::new(registry, Some(files::read_regular)) }
    }

    /// `None` leaves the word to the built-in machines.
    pub fn find(&mut self, word: &str) -> Result<Option<MachineText>, CommandError> {
        let is_path = MachineText::is_named(word) && !self.registry.is_in_rust(word);
        let held = self.registry.held(word);
        let Some(read) = self.read else {
            return match held {
                None if is_path => Err(CommandError::new(format!(
                    "this session is restricted: it cannot read `{}`",
                    excerpt(word)
                ))),
                held => Ok(held.cloned()),
            };
        };
        let path = match is_path {
            true => Some(self.folder.join(path_of(word))),
            false => held.and_then(|held| self.registry.path_of(held)).map(Path::to_owned),
        };
        // A follower has the text of the recording's machine, and no file.
        let is_only_held = |path: &PathBuf| {
            !path.exists() && held.is_some_and(|held| self.registry.path_of(held).is_none())
        };
        let Some(path) = path.filter(|path| !is_only_held(path)) else { return Ok(held.cloned()) };
        self.read_linked(&path, read).map(Some)
    }

    fn read_linked(&mut self, path: &Path, read: Read) -> Result<MachineText, CommandError> {
        let file = read_machine(path, read).map_err(CommandError::caused_by)?;
        Ok(linked(file, path, &[], &mut self.located)?)
    }

    /// The source with the file of the machine that it asks for.
    pub fn complete(&mut self, source: Source) -> Result<Source, CommandError> {
        let machine_file = source.machine_name().map(|word| self.find(word)).transpose()?.flatten();
        Ok(Source { machine_file, ..source })
    }

    pub fn lesson(&mut self, path: &Path, text: &str) -> Result<Lesson, CommandError> {
        let mut find = |word: &str| self.find(word).map_err(|error| error.to_string());
        let lesson = Lesson::parse_with(&name_of(path), text, &mut find);
        let file = Some(LessonFile { path: path.to_owned(), text: text.to_owned() });
        Ok(Lesson { file, ..lesson.map_err(CommandError::caused_by)? })
    }
}

fn read_machine(path: &Path, read: Read) -> Result<MachineText, FileError> {
    Ok(MachineText { name: name_of(path).into(), text: read(path)?.into(), calculus: None })
}

/// `file` with the calculus that its `strategy:` names, if that is a file beside it or in the
/// settings folder. `followers` are the files that have led to this one.
fn linked(
    mut file: MachineText,
    path: &Path,
    followers: &[PathBuf],
    located: &mut Vec<(MachineText, PathBuf)>,
) -> Result<MachineText, SyntaxError> {
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if let Some(wanted) = Wanted::by(&file.text) {
        let name = match MachineText::is_named(&wanted.word) {
            true => path_of(&wanted.word),
            false => format!("{}.machine", wanted.word).into(),
        };
        let folders = path.parent().map(Path::to_owned).into_iter().chain(machines_folder());
        // A changed copy of a shipped calculus may be held to the original.
        let is_other = |found: &PathBuf| !wanted.is_shipped() || real(found) != real(path);
        let mut found = folders.map(|folder| folder.join(&name));
        if let Some(found) = found.find(|found| found.exists() && is_other(found)) {
            let followers = [followers, &[real(path)]].concat();
            let calculus = match followers.contains(&real(&found)) {
                true => Err(format!("the strategies form a cycle, back to {}", name_of(&found))),
                false if followers.len() == MAX_LINKED => {
                    Err(format!("strategies lead through up to {MAX_LINKED} files"))
                }
                false => read_machine(&found, files::read_regular).map_err(|why| why.to_string()),
            };
            let calculus = calculus.map_err(|why| wanted.error(&file.name, why))?;
            file.calculus = Some(Arc::new(linked(calculus, &found, &followers, located)?));
        }
    }
    located.extend(path.is_file().then(|| (file.clone(), path.to_owned())));
    Ok(file)
}

fn machines_folder() -> Option<PathBuf> {
    files::settings_folder().map(|folder| folder.join("machines"))
}

/// Offers the files of the settings folder's `machines/`. Returns what is wrong with any of them.
pub(crate) fn install_machines(registry: &mut Registry) -> Vec<String> {
    let entries = machines_folder().and_then(|folder| folder.read_dir().ok());
    let mut paths: Vec<PathBuf> =
        entries.into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        MachineText::is_named(&name) && !name.starts_with('.')
    });
    paths.sort();
    let fault = |path: &PathBuf| {
        let fault = match read_machine(path, files::read_regular) {
            Ok(file) => {
                let whole = linked(file.clone(), path, &[], &mut Vec::new());
                let installed = registry.install(whole.clone().unwrap_or(file), path);
                whole.and(installed).err()?.to_string()
            }
            Err(error) => error.to_string(),
        };
        Some(format!("a machine is left out: {}", fault.lines().next()?))
    };
    paths.iter().filter_map(fault).collect()
}

impl Session {
    /// The file that the arguments of `machine` or `beside` name.
    pub(super) fn named_file(&mut self, words: &str) -> Result<Option<MachineText>, CommandError> {
        let read = (!self.restricted).then_some(files::read_regular as Read);
        let mut finder = Finder::new(self.debugger.registry(), read);
        let (file, located) = (finder.find(split_machine(words).0)?, finder.located);
        self.locate(located);
        Ok(file)
    }

    pub fn locate(&mut self, located: Vec<(MachineText, PathBuf)>) {
        located.into_iter().for_each(|(file, path)| self.debugger.locate(&file, path));
    }

    /// The running machines' files that can be read again, and those of their calculi.
    pub fn machine_paths(&self) -> impl Iterator<Item = (&MachineText, &Path)> {
        let files = self.running_paths().flat_map(|(file, _)| file.with_calculi());
        files.filter_map(|file| Some((file, self.debugger.registry().path_of(file)?)))
    }

    fn running_paths(&self) -> impl Iterator<Item = (&MachineText, &Path)> {
        let files = self.debugger.machine_files().filter(|_| !self.restricted);
        files.filter_map(|file| Some((file, self.debugger.registry().path_of(file)?)))
    }

    pub fn is_machine_stale(&self) -> bool {
        self.machine_paths()
            .any(|(file, path)| files::read_regular(path).is_ok_and(|text| *text != *file.text))
    }

    /// `reload`, where a machine has a file. An edit of the term is kept unless its file has changed.
    pub(super) fn reload_machines(&mut self) -> Result<String, CommandError> {
        let mut finder = Finder::new(self.debugger.registry(), None);
        let read =
            self.running_paths().map(|(_, path)| finder.read_linked(path, files::read_regular));
        let mut revised: Vec<MachineText> = read.collect::<Result<_, _>>()?;
        revised.dedup();
        let located = finder.located;
        self.locate(located);
        let has_changed =
            revised.iter().any(|new| self.debugger.machine_files().all(|old| old != new));
        let term_file = self.path.as_deref().filter(|_| self.is_stale() || !has_changed);
        let text =
            term_file.map(files::read_regular).transpose().map_err(CommandError::caused_by)?;
        let mut names = Vec::from_iter(term_file.map(name_of));
        for file in revised.iter().flat_map(MachineText::with_calculi) {
            if names.iter().all(|name| **name != *file.name) {
                names.push(file.name.to_string());
            }
        }
        let names = names.join(" and ");
        let (source, notes) = match &text {
            Some(text) => self.debugger.edited(text)?,
            None => (self.debugger.source().clone(), String::new()),
        };
        self.interrupt();
        let said = self.debugger.revise(source, &revised)?;
        self.record_setup();
        if text.is_some() {
            self.saved = self.debugger.source().text.clone();
        }
        Ok(format!("{said} Read {names} again. {notes}").trim_end().to_owned())
    }
}
