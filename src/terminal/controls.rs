//! What a key or the mouse does.

use super::app::{App, TerminalRequest};
use super::dialogs::{self, Verdict};
use super::keys::Key;
use crate::debugger::commands::{Class, Command, Property};
use crate::engine::Position;
use crate::screen::help::Keys;
use crate::text::Text;
use crossterm::event::{KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Rect;

impl App {
    pub(super) fn key(&mut self, key: Key) {
        self.notice = None;
        if self.quit_key(key) {
            return;
        }
        let key =
            if key == Key::ctrl('c') && self.is_in_dialog() { KeyCode::Esc.into() } else { key };
        // A key that follows Esc closely arrives as one key with Alt. In a field, Alt moves by words.
        if key.modifiers == KeyModifiers::ALT
            && self.typing.is_none()
            && key.code != KeyCode::Enter
            && self.keys.line(key).is_none()
        {
            self.key(KeyCode::Esc.into());
            return self.key(key.code.into());
        }
        if key == Key::ctrl('l') {
            self.terminal_request = Some(TerminalRequest::Redraw);
            return;
        }
        if self.typing.is_some() {
            return self.type_key(key);
        }
        if self.poll_key(key) || self.teacher_key(key) {
            return;
        }
        let (is_own, page_lines) = (self.dialog().is_some(), self.viewport.page_lines);
        let dialog = self.viewport.view.dialogs.last_mut().filter(|_| is_own);
        match dialog.map_or(Verdict::Pass, |own| {
            dialogs::key(own, key, &mut self.session.debugger, page_lines)
        }) {
            Verdict::Pass => self.bare_key(key),
            verdict => self.obey(verdict),
        }
    }

    fn bare_key(&mut self, key: Key) {
        let (count, is_stop) =
            (self.count.take(), key == Key::ctrl('c') || key.code == KeyCode::Esc);
        let digit =
            key.char().and_then(|c| c.to_digit(10)).filter(|_| self.keys.line(key).is_none());
        if is_stop
            && (self.play_at.take().is_some()
                || self.is_playing_back()
                || self.session.debugger.is_busy())
        {
            self.take_over();
            self.session.interrupt();
        } else if key == Key::ctrl('c') {
            self.notice =
                Some(Text::plain(format!("Nothing is running; {} quits.", self.keys.name("quit"))));
        } else if is_stop
            && (count.is_some()
                || self.viewport.view.search.take().is_some()
                || self.session.debugger.look().zoom.is_none()
                    && self.viewport.view.active.take().is_some())
        {
        } else if key == Key::ctrl('z') && !self.session.is_restricted() {
            self.terminal_request = Some(TerminalRequest::Suspend);
        } else if let Some(digit) = digit {
            self.count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit.into()));
        } else if let Some(sign @ ('+' | '=' | '-')) = key.char().filter(|_| self.play_at.is_some())
        {
            self.rate = (self.rate * if sign == '-' { 0.5 } else { 2.0 }).clamp(0.01, 1e9);
        } else if self.playback_key(key) {
            self.work(false);
        } else if let Some(line) = self.keys.line(key).map(str::to_owned) {
            self.press(&line, count);
        }
    }

    fn playback_key(&mut self, key: Key) -> bool {
        let is_inspecting = key.code == KeyCode::Enter && self.viewport.view.active.is_some();
        let taken =
            !is_inspecting && self.playback.as_mut().is_some_and(|playback| playback.key(key));
        if taken && self.is_playing_back() {
            self.play_at = None;
            self.session.interrupt();
        }
        taken
    }

    /// A number is the argument of a motion that takes one, and repeats what only moves a view.
    fn press(&mut self, line: &str, count: Option<u64>) {
        let Ok((command, arguments)) = Command::find(line) else { return };
        if command.has(Property::Closes) && !self.has_something_to_close() {
            return;
        }
        let moves = command.class == Class::Motion;
        let takes_count =
            moves && !command.arguments.is_empty() || command.has(Property::TakesCount);
        match count {
            Some(n) if takes_count && arguments.is_empty() => self.run(&format!("{line} {n}")),
            Some(n) if moves || command.has(Property::Repeats) => {
                (0..n.min(1000)).for_each(|_| self.run(line))
            }
            _ => self.run(line),
        }
    }

    /// Esc is pressed idly, and arrives by accident on a slow link. So it leaves alone the views of
    /// a recording that is being watched, and the note of any playback.
    fn has_something_to_close(&self) -> bool {
        let (debugger, playback) = (&self.session.debugger, self.playback.as_ref());
        let is_watching = playback.is_some_and(|own| !own.is_away && !own.is_lesson());
        let has_view = debugger.look().zoom.is_some() || debugger.look().panel.is_some();
        !is_watching && (has_view || playback.is_none() && debugger.note().is_some())
    }

    pub(super) fn mouse(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) {
        let is_in = |area: Rect| area.contains((column, row).into());
        let slot = self.viewport.areas.iter().find(|shown| is_in(shown.1)).map(|shown| shown.0);
        let wheel = match kind {
            MouseEventKind::ScrollUp => Some((KeyCode::Up, -1)),
            MouseEventKind::ScrollDown => Some((KeyCode::Down, 1)),
            _ => None,
        };
        let is_click = kind == MouseEventKind::Down(MouseButton::Left);
        let scale = self.viewport.scales.iter().find(|scale| is_in(scale.area));
        let seek = scale.map(|scale| Position::at(scale.step_at(column)));
        let listed = self.viewport.steps.iter().find(|listed| is_click && is_in(listed.0));
        match (wheel, slot, seek.or(listed.map(|listed| listed.1))) {
            (Some((code, _)), ..) if self.is_in_dialog() => self.key(code.into()),
            _ if self.is_in_dialog() || self.open_poll().is_some() => {}
            (Some((_, by)), Some(slot), _) => *self.viewport.scroll(slot) += by,
            (None, _, Some(to)) if is_click || kind == MouseEventKind::Drag(MouseButton::Left) => {
                self.run(&format!("goto {to}"))
            }
            (None, Some(slot), None) if is_click => self.viewport.view.active = Some(slot),
            _ => {}
        }
    }
}
