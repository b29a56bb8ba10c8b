//! Opening a lesson on the screen, and reading its file again.

use super::app::App;
use super::playback::Playback;
use crate::debugger::CommandError;
use crate::files::{self, name_of};
use crate::recording::lesson::{Lesson, LessonFile};
use crate::session::register::Entry;
use crate::text::Text;

impl App {
    pub(super) fn begin_lesson(&mut self, lesson: Lesson) {
        let more = match lesson.notes.len() {
            0 | 1 => String::new(),
            all => format!(" (1 of {all}; `lamstep export` lists them)"),
        };
        let note = lesson.notes.first().map(|note| Text::plain(format!("{note}{more}")));
        self.notice = note.or(self.notice.take());
        if let Some(class) = self.session.class() {
            class.roster().register.write(Entry::Lesson(lesson.address()));
        }
        self.playback = Some(Playback::lesson(lesson));
    }

    /// `page N`
    pub(super) fn turn_to(&mut self, page: u64) -> Result<(), CommandError> {
        let shown = self.playback.as_ref().and_then(Playback::page);
        let (shown, pages) = shown.ok_or_else(|| CommandError::new("no lesson is open"))?;
        if !(1..=pages as u64).contains(&page) {
            return Err(CommandError::new(format!("this lesson has pages 1 to {pages}")));
        }
        self.play_at = None;
        self.session.interrupt();
        self.playback.iter_mut().for_each(|playback| playback.turn(page as isize - shown as isize));
        Ok(())
    }

    pub(super) fn lesson_file(&self) -> Option<&LessonFile> {
        self.playback.as_ref()?.lesson_file().filter(|_| !self.session.is_restricted())
    }

    pub(super) fn is_lesson_stale(&self) -> bool {
        self.lesson_file()
            .is_some_and(|file| files::read_regular(&file.path).is_ok_and(|text| text != file.text))
    }

    /// Does `reload` if that is meant for the lesson, and says whether it was.
    pub(super) fn reload_lesson(&mut self) -> Result<bool, CommandError> {
        let (Some(file), Some(playback)) = (self.lesson_file(), &self.playback) else {
            return Ok(false);
        };
        // One who explores may be at work on a term's or a machine's file.
        let has_own = self.session.file().is_some() || self.session.is_machine_stale();
        if playback.is_away && has_own && !self.is_lesson_stale() {
            return Ok(false);
        }
        let (path, page) = (file.path.clone(), playback.page().map_or(1, |page| page.0));
        let lesson = self.session.read_lesson(&path)?;
        self.take_over();
        self.session.interrupt();
        self.play_at = None;
        self.notice = Some(Text::plain(format!("Read {} again.", name_of(&path))));
        self.begin_lesson(lesson);
        self.playback.iter_mut().for_each(|playback| playback.turn(page as isize - 1));
        Ok(true)
    }
}
