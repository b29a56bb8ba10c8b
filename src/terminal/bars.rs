//! What stands around the panes: the badge, the status line and the key hints.

use super::app::App;
use super::dialogs::key_hints;
use super::typing::Typing;
use crate::debugger::Slot;
use crate::files::name_of;
use crate::screen::Bars;
use crate::screen::help::{Keys, hints};
use crate::text::{Role, Text, grouped};
use crossterm::event::KeyCode;

impl App {
    pub(super) fn bars(&self) -> Bars<'static> {
        let (debugger, keys) = (&self.session.debugger, &self.keys);
        let presence = self.playback.as_ref().and_then(|playback| playback.status());
        let status = match (&self.notice, self.count) {
            (Some(notice), _) => notice.clone(),
            (_, Some(count)) => Text::new(grouped(count), Role::Key),
            _ if self.play_at.is_some() => Text::plain(format!(
                "Playing at {} steps a second. + faster, - slower, {} stops.",
                self.rate,
                keys.name("play")
            )),
            _ if debugger.is_busy() => Text::plain("Running… Esc or Ctrl-C interrupts."),
            _ if self.playback.as_ref().is_some_and(|playback| playback.waiting().is_some()) => {
                Text::default()
            }
            _ => presence.clone().unwrap_or_else(|| Text::plain(debugger.message())),
        };
        let page = self.adopted.page.filter(|_| self.playback.is_some());
        let page = page.map(|(page, pages)| format!("[lesson {page}/{pages}]"));
        let playback = self.playback.as_ref().map(|playback| playback.badge());
        let page = page.map(|words: String| Text::new(words, Role::Key));
        let badges = playback.into_iter().chain(page).chain(self.live_badges());
        let badge = badges
            .filter(|badge: &Text| !badge.is_empty())
            .reduce(|left: Text, right: Text| left.and(" ", Role::Plain).then(right))
            .unwrap_or_default();
        let hints = match (&self.typing, self.dialog()) {
            (Some(Typing::Editor(editor)), _) => editor.hints(),
            (Some(Typing::Prompt(prompt)), _) => prompt.hints(),
            (None, Some(dialog)) => key_hints(dialog, debugger.machine().end().is_some()),
            // The teacher's dialog may cover the status line.
            (None, None) if presence.is_some() && !self.adopted.dialogs.is_empty() => {
                presence.into_iter().chain(self.hints()).collect()
            }
            (None, None) => self.poll_hints().unwrap_or_else(|| self.hints()),
        };
        Bars {
            badge,
            alarms: self.alarms(),
            status,
            hints,
            part: self.part.clone(),
            has_notice: self.notice.is_some(),
            is_modified: self.session.is_modified(),
            file: self.session.file().map(name_of),
            ..Bars::default()
        }
    }

    fn hints(&self) -> Vec<Text> {
        let (keys, look) = (&self.keys, self.session.debugger.look());
        let (mut all, with_own) =
            self.playback.as_ref().map_or((Vec::new(), true), |playback| playback.hints(keys));
        let appearance = &self.session.appearance;
        if appearance.is_locale_unknown {
            let other = if appearance.ascii { "symbols" } else { "ASCII" };
            all.splice(..0, hints(&[(keys.name("symbols"), other)]));
        }
        let pair = |forwards: &str, backwards: &str| {
            format!("{}/{}", keys.name(forwards), keys.name(backwards))
        };
        let has_arrows = keys.line(KeyCode::Right.into()) == Some("step")
            && keys.line(KeyCode::Left.into()) == Some("back");
        let mut own =
            vec![(if has_arrows { "←→".to_owned() } else { pair("step", "back") }, "step")];
        let (active, spec) = (self.viewport.view.active, self.session.debugger.spec());
        if spec.all_panes().any(|(id, pane)| active == Some(Slot::Pane(id)) && pane.is_list()) {
            own.push((keys.name("inspect"), "inspect"));
        } else if active == Some(Slot::Transitions) {
            own.push((keys.name("inspect"), "go there"));
        }
        if active.is_some() {
            own.extend([("↑↓".to_owned(), "scroll"), (keys.name("zoom"), "zoom")]);
        }
        own.extend(
            (look.zoom.is_some() || look.panel.is_some()).then(|| (keys.name("close"), "close")),
        );
        own.extend([
            (pair("next", "prev"), "principal"),
            (pair("continue", "reverse-continue"), "continue"),
        ]);
        own.extend(["break", "machine"].map(|command| (keys.name(command), command)));
        own.push((keys.name("prompt"), "command"));
        let more = ["pane", "edit", "tree", "timeline", "history", "open", "quit"];
        own.extend(more.map(|command| (keys.name(command), command)));
        own.retain(|_| with_own);
        own.push((keys.name("help"), "help"));
        all.extend(hints(&own));
        all
    }
}
