//! The screen, driven by keys with no terminal.

mod advice;
mod behaviour;
mod class;
mod course;
mod drafts;
mod frames;
mod gdb;
mod lessons;
mod looks;
mod manual;
mod pictures;
mod programs;
mod searching;
mod shared;
mod space;
mod translations;

use super::keys::Key;
use super::*;
use crate::screen::{Appearance, Theme};
use crate::testing::debugger;
use crossterm::event::KeyCode;

struct User {
    app: App,
    size: (u16, u16),
}

impl User {
    fn new(text: &str, machine: &str) -> User {
        User::starting(text, machine, &Settings::default(), Start::Plain)
    }

    /// Restricted, so that no key can write a file.
    fn starting(text: &str, machine: &str, settings: &Settings, start: Start) -> User {
        let appearance =
            Appearance { theme: Theme::find("default", false).unwrap(), ..Appearance::default() };
        let session = Session::new(debugger(text, machine), None, appearance, true);
        let mut user = User { app: App::new(session, settings, start).unwrap(), size: (80, 24) };
        user.screen();
        user
    }

    /// Types the text, in which `<enter>` and the like are keys by their names in the settings.
    fn press(&mut self, mut keys: &str) -> &mut User {
        while let Some(first) = keys.chars().next() {
            let named = keys.strip_prefix('<').and_then(|rest| rest.split_once('>'));
            let key;
            (key, keys) = match named.and_then(|(name, rest)| Some((Key::parse(name)?, rest))) {
                Some(named) => named,
                None => (KeyCode::Char(first).into(), &keys[first.len_utf8()..]),
            };
            self.app.handle(Input::Key(key));
            self.screen();
        }
        self
    }

    fn step(&self) -> u64 {
        self.app.session.debugger.position().step
    }

    /// The text on the screen, once all work is done.
    fn screen(&mut self) -> String {
        self.app.tick(Instant::now());
        while self.app.is_busy() {
            self.app.tick(Instant::now());
        }
        let buffer = self.app.draw(self.size).buffer;
        let rows = buffer.content.chunks(self.size.0.into());
        let rows = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
        rows.map(|row| row.trim_end().to_owned() + "\n").collect()
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut User {
        let screen = self.screen();
        assert!(screen.contains(text), "no `{text}` in\n{screen}");
        self
    }
}
