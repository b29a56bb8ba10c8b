//! Lessons: plain text in pages, which become the events of a recording.
//!
//! The format is released; docs/teaching.md describes it.

mod question;
mod spelling;
#[cfg(test)]
mod tests;

use super::{Action, Event};
use crate::builtin::{Builtin, SAMPLES};
use crate::debugger::commands::{Class, Command};
use crate::debugger::{CommandError, Quiz, Setup, Source, split_machine};
use crate::engine::{MachineText, Registry};
use crate::syntax::{Lang, MAX_NODES, Note, Program, Signature, SyntaxError};
use crate::text::excerpt;
use question::Question;
use spelling::key_meant;
use std::path::PathBuf;
use std::rc::Rc;

pub(crate) const QUESTION: &str = "Which transition fires next?";

#[derive(Default)]
pub(crate) struct Lesson {
    /// Of its file, as messages show it.
    pub name: String,
    pub events: Vec<Event>,
    /// The file and line of each event.
    pub places: Vec<String>,
    pub pages: Vec<Page>,
    /// Misspelt keys, then what was guessed in reading its terms, each with its file and line.
    pub notes: Vec<String>,
    /// `None` for a built-in lesson.
    pub file: Option<LessonFile>,
}

pub(crate) struct LessonFile {
    pub path: PathBuf,
    /// The file's text when the lesson was read.
    pub text: String,
}

pub(crate) struct Page {
    /// The index of the page's last event.
    pub event: usize,
    pub question: Option<Quiz>,
}

#[derive(Debug, thiserror::Error)]
#[error("{file}:{line}: {message}")]
pub(crate) struct LessonError {
    file: String,
    line: usize,
    message: String,
}

/// A line, and what is wrong there.
type Fault = (usize, String);

/// Gives the text of the machine file that a word stands for, if it stands for one.
type Find<'a> = &'a mut dyn FnMut(&str) -> Result<Option<MachineText>, String>;

/// The page that is being read.
#[derive(Default)]
struct Draft {
    /// The number of the page's first line.
    line: Option<usize>,
    /// What the page does, each with the number of its line.
    actions: Vec<(Action, usize)>,
    prose: Vec<String>,
    question: Option<Question>,
    misspelt: Vec<Fault>,
    /// The machine that it changes to after its last term, with that machine's file.
    machine: Option<(Rc<str>, Option<MachineText>)>,
}

impl Draft {
    fn is_empty(&self) -> bool {
        self.actions.is_empty() && self.prose.is_empty() && self.question.is_none()
    }
}

/// A recording's events, with no pages.
impl From<Vec<Event>> for Lesson {
    fn from(events: Vec<Event>) -> Lesson {
        Lesson { events, ..Lesson::default() }
    }
}

impl Lesson {
    pub fn is_named(file: &str) -> bool {
        file.to_lowercase().ends_with(".lesson")
    }

    /// What `open` finds it by, from any folder.
    pub fn address(&self) -> String {
        let Some(LessonFile { path, .. }) = &self.file else {
            return format!("builtin:{}", self.name);
        };
        std::path::absolute(path).as_ref().unwrap_or(path).to_string_lossy().into_owned()
    }

    /// A lesson that runs only built-in machines.
    pub fn parse(file: &str, text: &str) -> Result<Lesson, LessonError> {
        Lesson::parse_with(file, text, &mut |_| Ok(None))
    }

    pub fn parse_with(file: &str, text: &str, find: Find<'_>) -> Result<Lesson, LessonError> {
        let mut lesson = Lesson { name: file.to_owned(), ..Lesson::default() };
        match lesson.read(file, text, find) {
            Ok(()) => Ok(lesson),
            Err((line, message)) => Err(LessonError { file: file.to_owned(), line, message }),
        }
    }

    fn read(&mut self, file: &str, text: &str, find: Find<'_>) -> Result<(), Fault> {
        let (mut title, mut page, mut misspelt) = (file, Draft::default(), Vec::new());
        let mut source: Option<Source> = None;
        let mut lines = text.lines().chain([""]).zip(1..).peekable();
        while let Some((line, number)) = lines.next() {
            let fault = |message: String| (number, message);
            let (key, value) = entry(line);
            let more_keys = page.question.as_ref().map_or(&[][..], Question::keys);
            let mut action = None;
            match &*key.to_lowercase() {
                _ if line.trim_start().starts_with('#') => {}
                _ if line.trim().is_empty() => {
                    let slips = std::mem::take(&mut page.misspelt);
                    self.close(std::mem::take(&mut page), &mut source, file).map_err(
                        |(line, message)| match slips.first() {
                            Some((at, slip)) => (line, format!("{message}; on line {at}, {slip}")),
                            None => (line, message),
                        },
                    )?;
                    misspelt.extend(slips.iter().map(|(at, slip)| format!("{file}:{at}: {slip}")));
                }
                "title" => title = value,
                "term" => {
                    let mut term = value.to_owned();
                    while let Some((more, _)) =
                        lines.next_if(|(next, _)| next.trim_start().starts_with('|'))
                    {
                        let more = &more.trim_start()[1..];
                        term = term + "\n" + more.strip_prefix(' ').unwrap_or(more);
                    }
                    let skipped = &term[..term.len() - term.trim_start().len()];
                    let first = number + skipped.matches('\n').count();
                    let source = Source::new(title, term.trim_start());
                    let named = source.machine_name().map(&mut *find).transpose();
                    let machine_file = named.map_err(fault)?.flatten();
                    let source = Source { machine_file, ..source };
                    let native = on_native_machine(&source, lines.clone().map(|next| next.0), find);
                    let (setup, notes) = load(native.unwrap_or(source))
                        .map_err(|error| (first + error.line - 1, error.message))?;
                    action = Some(setup);
                    self.notes.extend(notes.iter().map(|note| format!("{file}:{number}: {note}")));
                }
                "sample" => {
                    let sample = Builtin::find(SAMPLES, value).ok_or_else(|| {
                        let name = excerpt(value);
                        fault(format!("there is no sample `{name}`; `lamstep samples` lists them"))
                    })?;
                    action = Some(load(sample.source()).map_err(|error| fault(error.message))?.0);
                }
                "machine" => {
                    action = Some(command(&format!("machine {value}"), find).map_err(fault)?)
                }
                "do" => action = Some(command(value, find).map_err(fault)?),
                key @ ("ask" | "ask-choice" | "ask-term") => {
                    let question = Question::begin(key, value, number, page.question.as_ref());
                    page.question = Some(question.map_err(fault)?);
                }
                key if let Some(question) = &mut page.question
                    && more_keys.contains(&key) =>
                {
                    question.add(key, value, number).map_err(fault)?
                }
                _ => {
                    page.misspelt.extend(key_meant(key, more_keys).map(|meant| {
                        (number, format!("`{key}:` is read as text; did you mean `{meant}:`?"))
                    }));
                    page.prose.push(line.trim().to_owned())
                }
            }
            match &action {
                Some(Action::Setup { .. }) => page.machine = None,
                Some(Action::Command { machine_file, .. })
                    if key.eq_ignore_ascii_case("machine") =>
                {
                    page.machine = Some((split_machine(value).0.into(), machine_file.clone()))
                }
                _ => {}
            }
            page.actions.extend(action.map(|action| (action, number)));
            if !page.is_empty() {
                page.line.get_or_insert(number);
            }
        }
        self.notes.splice(..0, misspelt);
        if self.pages.is_empty() { Err((1, "the lesson has no pages".to_owned())) } else { Ok(()) }
    }

    /// `source` is the last that a page has loaded.
    fn close(&mut self, page: Draft, source: &mut Option<Source>, file: &str) -> Result<(), Fault> {
        let Some(line) = page.line else { return Ok(()) };
        let loaded = || page.actions.iter().map(|(action, _)| source_of(action));
        // Nothing may be done before the first term is loaded.
        if source.is_some() || loaded().next().flatten().is_some() {
            *source = loaded().rev().flatten().next().cloned().or(source.take());
        }
        if let (Some(source), Some((name, file))) = (source.as_mut(), page.machine) {
            (source.machine, source.machine_file) = (Some(name), file);
        }
        let source = source.as_ref().ok_or_else(|| {
            (line, "the first page must start with `term: TERM` or `sample: NAME`".to_owned())
        })?;
        let question = page.question.map(|question| question.finish(source)).transpose()?;
        // As a film, a page stays long enough to be read.
        let reading = |event: &Event| match &event.action {
            Action::Note { note } => event.t + 3.0 + note.len() as f64 / 20.0,
            _ => event.t,
        };
        let t = self.events.last().map_or(0.0, reading);
        let note = Action::Note { note: page.prose.join(" ") };
        for (action, line) in page.actions.into_iter().chain([(note, line)]) {
            self.events.push(Event { t, action });
            self.places.push(format!("{file}:{line}"));
        }
        self.pages.push(Page { event: self.events.len() - 1, question });
        Ok(())
    }
}

fn source_of(action: &Action) -> Option<&Source> {
    if let Action::Setup { setup } = action { Some(&setup.source) } else { None }
}

/// A line's key and its value.
fn entry(line: &str) -> (&str, &str) {
    line.split_once(':').map_or(("", ""), |(key, value)| (key.trim(), value.trim()))
}

/// The source on the machine that the `rest` of its page goes on to name, if that one has terms of
/// its own. The default machine may be unable to read the text.
fn on_native_machine<'a>(
    source: &Source,
    rest: impl Iterator<Item = &'a str>,
    find: Find<'_>,
) -> Option<Source> {
    let entries = rest.take_while(|line| !line.trim().is_empty()).map(entry);
    let mut entries = entries.map(|(key, value)| (key.to_lowercase(), value));
    let (key, value) =
        entries.find(|own| matches!(&*own.0, "term" | "sample" | "do" | "machine"))?;
    let name = (key == "machine").then(|| split_machine(value).0)?;
    let named =
        Source { machine: Some(name.into()), machine_file: find(name).ok()?, ..source.clone() };
    (!signature_of(&named).is_empty()).then_some(named)
}

/// A fault of the machine is left to show when its page is played.
fn signature_of(source: &Source) -> Signature {
    let (name, file) = (source.machine_name(), source.machine_file.as_ref());
    let machine = Registry::default().resolve::<CommandError>(name, file, Lang::Lambda);
    machine.map(|machine| machine.spec.signature.clone()).unwrap_or_default()
}

/// Reads `text` as the source's own is read.
fn read_as(source: &Source, text: &str) -> Result<Program, SyntaxError> {
    Program::read_on(&source.name, text, source.reading, MAX_NODES, &signature_of(source))
}

fn load(source: Source) -> Result<(Action, Vec<String>), SyntaxError> {
    let program = read_as(&source, &source.text)?;
    let notes =
        program.notes().iter().chain(program.term_notes(0)).map(Note::with_comment).collect();
    Ok((Action::Setup { setup: Box::new(Setup { source, ..Setup::default() }) }, notes))
}

fn command(line: &str, find: Find<'_>) -> Result<Action, String> {
    let (found, arguments) = Command::find(line).map_err(|error| error.to_string())?;
    if found.class == Class::Outside {
        return Err(format!("a lesson cannot run `{}`", found.name));
    }
    let machine_file = if found.names_machine() { find(split_machine(arguments).0)? } else { None };
    Ok(Action::Command { command: line.to_owned(), at: None, stopped: false, machine_file })
}
