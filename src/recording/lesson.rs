//! Lessons: plain text in pages, which become the events of a recording.
//!
//! The format is released; docs/teaching.md describes it.

use super::{Action, Event};
use crate::builtin::{Builtin, SAMPLES};
use crate::debugger::commands::{Class, Command};
use crate::debugger::{Setup, Source, split_machine};
use crate::engine::MachineText;
use crate::syntax::{MAX_NODES, Note, Program};
use crate::text::excerpt;

pub(crate) const QUESTION: &str = "Which transition fires next?";

pub(crate) struct Lesson {
    pub events: Vec<Event>,
    pub pages: Vec<Page>,
    /// What was guessed in reading its terms, each with its file and line.
    pub notes: Vec<String>,
}

pub(crate) struct Page {
    /// Its last event.
    pub event: usize,
    pub question: Option<String>,
}

#[derive(Debug, thiserror::Error)]
#[error("{file}:{line}: {message}")]
pub(crate) struct LessonError {
    file: String,
    line: usize,
    message: String,
}

/// Gives the text of the machine file that a word stands for, if it stands for one.
type Find<'a> = &'a mut dyn FnMut(&str) -> Result<Option<MachineText>, String>;

/// The page that is being read.
#[derive(Default)]
struct Draft {
    actions: Vec<Action>,
    prose: Vec<String>,
    question: Option<String>,
}

impl Lesson {
    pub fn is_named(file: &str) -> bool {
        file.to_lowercase().ends_with(".lesson")
    }

    /// A lesson that runs only built-in machines.
    pub fn parse(file: &str, text: &str) -> Result<Lesson, LessonError> {
        Lesson::parse_with(file, text, &mut |_| Ok(None))
    }

    pub fn parse_with(file: &str, text: &str, find: Find<'_>) -> Result<Lesson, LessonError> {
        let mut lesson = Lesson { events: Vec::new(), pages: Vec::new(), notes: Vec::new() };
        let mut title = file;
        let mut page = Draft::default();
        let mut lines = text.lines().chain([""]).zip(1..).peekable();
        while let Some((line, number)) = lines.next() {
            let fault =
                |message: String| LessonError { file: file.to_owned(), line: number, message };
            let (key, value) =
                line.split_once(':').map_or(("", ""), |(key, value)| (key.trim(), value.trim()));
            match &*key.to_lowercase() {
                _ if line.trim_start().starts_with('#') => {}
                _ if line.trim().is_empty() => {
                    lesson.close(std::mem::take(&mut page)).map_err(fault)?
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
                    let source = Source::new(title, term.trim_start());
                    let named = source.machine_name().map(&mut *find).transpose();
                    let machine_file = named.map_err(fault)?.flatten();
                    let (action, notes) = load(Source { machine_file, ..source }).map_err(fault)?;
                    page.actions.push(action);
                    lesson
                        .notes
                        .extend(notes.iter().map(|note| format!("{file}:{number}: {note}")));
                }
                "sample" => {
                    let unknown = || {
                        format!(
                            "there is no sample `{}`; `lamstep samples` lists them",
                            excerpt(value)
                        )
                    };
                    let sample = Builtin::find(SAMPLES, value).ok_or_else(unknown);
                    page.actions
                        .push(sample.and_then(|sample| load(sample.source())).map_err(fault)?.0);
                }
                "machine" => {
                    page.actions.push(command(&format!("machine {value}"), find).map_err(fault)?)
                }
                "do" => page.actions.push(command(value, find).map_err(fault)?),
                "ask" => {
                    page.question = Some(if value.is_empty() { QUESTION } else { value }.to_owned())
                }
                _ => page.prose.push(line.trim().to_owned()),
            }
        }
        let empty = LessonError {
            file: file.to_owned(),
            line: 1,
            message: "the lesson has no pages".to_owned(),
        };
        if lesson.pages.is_empty() { Err(empty) } else { Ok(lesson) }
    }

    fn close(&mut self, page: Draft) -> Result<(), String> {
        if page.actions.is_empty() && page.prose.is_empty() && page.question.is_none() {
            return Ok(());
        }
        if self.events.is_empty() && !matches!(page.actions.first(), Some(Action::Setup { .. })) {
            return Err(
                "the first page, which ends here, must start with `term: TERM` or `sample: NAME`"
                    .to_owned(),
            );
        }
        // As a film, a page stays long enough to be read.
        let reading = |event: &Event| match &event.action {
            Action::Note { note } => event.t + 3.0 + note.len() as f64 / 20.0,
            _ => event.t,
        };
        let t = self.events.last().map_or(0.0, reading);
        let actions = page.actions.into_iter().chain([Action::Note { note: page.prose.join(" ") }]);
        self.events.extend(actions.map(|action| Event { t, action }));
        self.pages.push(Page { event: self.events.len() - 1, question: page.question });
        Ok(())
    }
}

fn load(source: Source) -> Result<(Action, Vec<String>), String> {
    let program = Program::read(&source.name, &source.text, source.reading, MAX_NODES)
        .map_err(|error| error.message)?;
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
