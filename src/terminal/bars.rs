//! What stands around the panes: the badge, the status line and the key hints.

use super::app::App;
use super::help::hints;
use crate::debugger::Slot;
use crate::screen::Bars;
use crate::text::{Role, Text, grouped};
use crossterm::event::KeyCode;

impl App {
    pub(super) fn bars(&self, height: u16) -> Bars {
        let (debugger, keys) = (&self.session.debugger, &self.keys);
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
            _ => Text::plain(debugger.message()),
        };
        let recording =
            Text::new(if self.session.is_recording() { "● rec" } else { "" }, Role::Breakpoint);
        let badge = self
            .playback
            .as_ref()
            .map_or(recording.clone(), |playback| playback.badge().then(recording));
        let reserved = self.overlays.iter().map(|overlay| overlay.rows(height)).max().unwrap_or(0);
        Bars {
            badge,
            status,
            hints: self.overlays.last().map_or_else(|| self.hints(), |overlay| overlay.hints()),
            reserved,
        }
    }

    fn hints(&self) -> Vec<Text> {
        let (keys, look) = (&self.keys, self.session.debugger.look());
        let (mut all, with_own) =
            self.playback.as_ref().map_or((Vec::new(), true), |playback| playback.hints(keys));
        let pair = |forwards: &str, backwards: &str| {
            format!("{}/{}", keys.name(forwards), keys.name(backwards))
        };
        let has_arrows = keys.line(KeyCode::Right.into()) == Some("step")
            && keys.line(KeyCode::Left.into()) == Some("back");
        let mut own =
            vec![(if has_arrows { "←→".to_owned() } else { pair("step", "back") }, "step")];
        match self.view.active {
            Some(Slot::Pane(pane))
                if self
                    .session
                    .debugger
                    .spec()
                    .panes
                    .get(usize::from(pane.0))
                    .is_some_and(|pane| pane.is_list()) =>
            {
                own.push((keys.name("inspect"), "inspect"))
            }
            Some(Slot::Transitions) => own.push((keys.name("inspect"), "go there")),
            _ => {}
        }
        own.extend(
            self.view
                .active
                .map(|_| [("↑↓".to_owned(), "scroll"), (keys.name("zoom"), "zoom")])
                .into_iter()
                .flatten(),
        );
        own.extend(
            (look.zoom.is_some() || look.panel.is_some()).then(|| (keys.name("close"), "close")),
        );
        own.extend([
            (pair("next", "prev"), "principal"),
            (pair("continue", "reverse-continue"), "continue"),
        ]);
        let more = [
            ("break", "break"),
            ("machine", "machine"),
            ("prompt", "command"),
            ("pane", "pane"),
            ("edit", "edit"),
            ("tree", "tree"),
            ("timeline", "timeline"),
            ("history", "history"),
            ("open", "open"),
            ("quit", "quit"),
        ];
        own.extend(more.map(|(command, word)| (keys.name(command), word)));
        own.retain(|_| with_own);
        own.push((keys.name("help"), "help"));
        all.extend(hints(&own));
        all
    }
}
