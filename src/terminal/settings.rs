//! The user's settings file, and what the environment says of the terminal.
//!
//! The format is released; docs/settings.md describes it.

use super::keys::{Key, Keymap};
use crate::debugger::commands::Command;
use crate::files::{self, FileError, name_of};
use crate::screen::{Theme, ThemeError, parse_toml};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::env;

#[derive(Clone)]
pub(crate) struct Settings {
    pub keys: Keymap,
    pub mouse: bool,
    /// Why the file was left out.
    pub trouble: Option<String>,
    theme: Option<Theme>,
    ascii: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Stored {
    theme: Option<String>,
    ascii: Option<bool>,
    mouse: Option<bool>,
    keys: BTreeMap<String, String>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { keys: Keymap::default(), mouse: true, trouble: None, theme: None, ascii: None }
    }
}

impl Settings {
    /// A faulty file never keeps the debugger from starting.
    pub fn load() -> Settings {
        let Some(path) = files::settings_folder().map(|folder| folder.join("settings.toml")) else {
            return Settings::default();
        };
        let loaded = match files::read_regular(&path) {
            Ok(text) => {
                Settings::parse(&text).map_err(|fault| format!("{}: {fault}", name_of(&path)))
            }
            Err(FileError::Missing(_)) => Ok(Settings::default()),
            Err(error) => Err(error.to_string()),
        };
        loaded.unwrap_or_else(|fault| Settings {
            trouble: Some(format!("{fault}; using the default settings")),
            ..Settings::default()
        })
    }

    pub fn parse(text: &str) -> Result<Settings, String> {
        let Stored { theme, ascii, mouse, keys: bindings } = parse_toml(text)?;
        let mut keys = Keymap::default();
        for (name, line) in bindings {
            let key = Key::parse(&name).ok_or_else(|| {
                format!("`{name}` is no key; keys are written like s, S, left, f5 or ctrl-x")
            })?;
            if !line.trim().is_empty() {
                Command::find(&line).map_err(|error| format!("key `{name}`: {error}"))?;
            }
            keys.bind(key, line.trim());
        }
        let theme = theme
            .map(|name| Theme::find(&name, true))
            .transpose()
            .map_err(|error| error.to_string())?;
        Ok(Settings { keys, mouse: mouse.unwrap_or(true), trouble: None, theme, ascii })
    }

    /// For a guest of the account, such as a student over SSH. The file is not theirs, so what
    /// their own terminal says of colour and symbols comes first.
    pub fn for_guest(self) -> Settings {
        Settings { theme: self.theme.filter(|_| !is_colourless()), ascii: None, ..self }
    }

    /// A theme that the user has chosen wins over `NO_COLOR`, as that convention asks.
    pub fn theme(&self, asked: Option<&str>) -> Result<Theme, ThemeError> {
        match (asked, &self.theme) {
            (Some(name), _) => Theme::find(name, true),
            (None, Some(theme)) => Ok(theme.clone()),
            (None, None) => {
                Theme::find(if is_colourless() { "monochrome" } else { "default" }, false)
            }
        }
    }

    pub fn wants_ascii(&self, ascii: bool, unicode: bool) -> bool {
        let locale = locale().unwrap_or_default();
        let is_utf8 = cfg!(windows) || locale.to_lowercase().replace('-', "").contains("utf8");
        ascii || !unicode && self.ascii.unwrap_or(!is_utf8)
    }

    /// PuTTY, Dropbear and paramiko send none.
    pub fn has_locale() -> bool {
        locale().is_some()
    }
}

fn locale() -> Option<String> {
    ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable)
}

fn is_colourless() -> bool {
    variable("NO_COLOR").is_some() || is_plain_terminal()
}

/// A DEC terminal has neither colours nor a mouse.
pub(super) fn is_plain_terminal() -> bool {
    variable("TERM").is_some_and(|term| {
        term.strip_prefix("vt").is_some_and(|model| model.starts_with(|c: char| c.is_ascii_digit()))
    })
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}
