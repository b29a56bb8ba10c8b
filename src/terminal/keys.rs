//! Keys, and the commands that they are bound to. The names of keys are released in the settings.

use crate::debugger::commands::Command;
use crate::screen::help::Keys;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

#[derive(Clone)]
pub(crate) struct Keymap(Vec<(Key, String)>);

/// Capitals reverse, as in gdb's single-key mode.
#[rustfmt::skip]
const DEFAULTS: &[(&str, &str)] = &[
    ("s right space", "step"), ("S left", "back"), ("n", "next"), ("N", "prev"),
    ("c", "continue"), ("C", "reverse-continue"), ("f", "finish"), ("F", "reverse-finish"),
    ("i", "into"), ("I", "reverse-into"), ("g", "goto"), ("home", "goto start"), ("end", "goto end"),
    ("<", "seek back"), (">", "seek forward"), ("p", "play"), ("M", "mark"),
    ("b", "break"), ("B", "cursor"), ("w", "watch"), ("l", "breakpoints"),
    ("h", "history"), ("T", "timeline"), ("$", "costs"), ("R", "readback"), ("U", "source"), ("V", "list"), ("L", "lambda"),
    ("P", "print"), ("D", "display"), ("k", "calls"), ("v", "tree"), ("u", "unfold"), ("enter", "inspect"), ("|", "beside"), ("z", "zoom"), ("esc", "close"),
    ("m", "machine"), ("#", "term"), ("e", "edit"), ("o", "open"), ("r", "reload"),
    ("a", "prompt note"), ("Q", "quiz"), ("j", "rejoin"),
    ("tab", "pane next"), ("backtab", "pane prev"), ("up", "scroll up"), ("down", "scroll down"),
    ("pageup", "scroll page up"), ("pagedown", "scroll page down"),
    ("/", "prompt search"), ("t", "theme"), ("A", "symbols"), (":", "prompt"), ("? f1", "help"), ("q ctrl-d", "quit"),
];

/// Each key's name in the settings, and on the screen.
#[rustfmt::skip]
const NAMES: &[(KeyCode, &str, &str)] = &[
    (KeyCode::Left, "left", "←"), (KeyCode::Right, "right", "→"), (KeyCode::Up, "up", "↑"), (KeyCode::Down, "down", "↓"),
    (KeyCode::Char(' '), "space", "Space"), (KeyCode::Enter, "enter", "Enter"), (KeyCode::Esc, "esc", "Esc"),
    (KeyCode::Tab, "tab", "Tab"), (KeyCode::BackTab, "backtab", "S-Tab"), (KeyCode::Backspace, "backspace", "Bksp"),
    (KeyCode::Home, "home", "Home"), (KeyCode::End, "end", "End"), (KeyCode::Delete, "delete", "Del"),
    (KeyCode::PageUp, "pageup", "PgUp"), (KeyCode::PageDown, "pagedown", "PgDn"), (KeyCode::Insert, "insert", "Ins"),
];

impl Key {
    pub fn ctrl(c: char) -> Key {
        Key { code: KeyCode::Char(c), modifiers: KeyModifiers::CONTROL }
    }

    /// `s`, `left`, `f5`, `ctrl-x`, `alt-enter`
    pub fn parse(name: &str) -> Option<Key> {
        let (mut rest, mut modifiers) = (name, KeyModifiers::NONE);
        while let Some((prefix, key)) = rest
            .split_once(['-', '+'])
            .filter(|(prefix, key)| !prefix.is_empty() && !key.is_empty())
        {
            modifiers |= match &*prefix.to_lowercase() {
                "ctrl" | "c" => KeyModifiers::CONTROL,
                "alt" | "a" => KeyModifiers::ALT,
                "shift" | "s" => KeyModifiers::SHIFT,
                _ => return None,
            };
            rest = key;
        }
        let (lower, shifted) = (rest.to_lowercase(), modifiers.contains(KeyModifiers::SHIFT));
        let code = match rest.parse::<char>() {
            Ok(c) if modifiers.contains(KeyModifiers::CONTROL) => {
                KeyCode::Char(c.to_ascii_lowercase())
            }
            Ok(c) => KeyCode::Char(if shifted { c.to_ascii_uppercase() } else { c }),
            Err(_) if shifted && lower == "tab" => KeyCode::BackTab,
            Err(_) => match NAMES.iter().find(|known| known.1 == lower) {
                Some(known) => known.0,
                None => KeyCode::F(lower.strip_prefix('f')?.parse().ok()?),
            },
        };
        Some(KeyEvent::new(code, modifiers).into())
    }

    /// Windows reports AltGr as Ctrl and Alt, with the character that it has made. That is never
    /// a plain letter, a digit or a space, so those keep their modifiers.
    pub fn typed(event: KeyEvent) -> Key {
        let key = Key::from(event);
        let is_alt_gr = key.modifiers == KeyModifiers::CONTROL | KeyModifiers::ALT
            && key.code.as_char().is_some_and(|c| !c.is_ascii_alphanumeric() && c != ' ');
        if is_alt_gr { key.code.into() } else { key }
    }

    /// The character that it types.
    pub fn char(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers.is_empty())
    }
}

impl From<KeyCode> for Key {
    fn from(code: KeyCode) -> Key {
        Key { code, modifiers: KeyModifiers::NONE }
    }
}

impl From<KeyEvent> for Key {
    /// Terminals differ on whether a capital comes with Shift, and on what Enter and Backspace send.
    fn from(KeyEvent { code, modifiers, .. }: KeyEvent) -> Key {
        match code {
            KeyCode::Char('j') if modifiers == KeyModifiers::CONTROL => KeyCode::Enter.into(),
            KeyCode::Char('h') if modifiers == KeyModifiers::CONTROL => KeyCode::Backspace.into(),
            KeyCode::Char(_) | KeyCode::BackTab => {
                Key { code, modifiers: modifiers - KeyModifiers::SHIFT }
            }
            _ => Key { code, modifiers },
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (modifier, prefix) in
            [(KeyModifiers::CONTROL, "^"), (KeyModifiers::ALT, "Alt-"), (KeyModifiers::SHIFT, "S-")]
        {
            f.write_str(if self.modifiers.contains(modifier) { prefix } else { "" })?;
        }
        match (NAMES.iter().find(|known| known.0 == self.code), self.code) {
            (Some(known), _) => f.write_str(known.2),
            (None, KeyCode::Char(c)) if self.modifiers.contains(KeyModifiers::CONTROL) => {
                c.to_ascii_uppercase().fmt(f)
            }
            (None, code) => code.fmt(f),
        }
    }
}

impl Default for Keymap {
    fn default() -> Keymap {
        let bindings = DEFAULTS.iter().flat_map(|&(keys, line)| {
            keys.split(' ').filter_map(Key::parse).map(move |key| (key, line.to_owned()))
        });
        Keymap(bindings.collect())
    }
}

impl Keymap {
    /// An empty line unbinds the key. The user's keys come first in the hints.
    pub fn bind(&mut self, key: Key, line: &str) {
        self.0.retain(|bound| bound.0 != key);
        if !line.is_empty() {
            self.0.insert(0, (key, line.to_owned()));
        }
    }

    pub fn line(&self, key: Key) -> Option<&str> {
        self.0.iter().find(|bound| bound.0 == key).map(|bound| bound.1.as_str())
    }

    /// The keys that run this command, or open the prompt on it.
    pub fn keys(&self, command: &str) -> impl Iterator<Item = Key> {
        let runs = move |line: &str| {
            Command::find(line.strip_prefix("prompt ").unwrap_or(line))
                .is_ok_and(|found| found.0.name == command)
        };
        self.0.iter().filter(move |bound| runs(&bound.1)).map(|bound| bound.0)
    }
}

impl Keys for Keymap {
    fn names(&self, command: &str) -> Vec<String> {
        self.keys(command).map(|key| key.to_string()).collect()
    }
}
