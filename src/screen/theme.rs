//! Themes: TOML files that give each role of text a style.
//!
//! The format is released; docs/settings.md describes it.

use crate::builtin::{Builtin, THEMES};
use crate::files::{self, FileError, name_of};
use crate::text::{Role, excerpt};
use ratatui::style::{Color, Modifier, Style};
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

#[derive(Clone, Default)]
pub(crate) struct Theme {
    styles: Vec<(Role, Style)>,
    pub(crate) background: Style,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ThemeError {
    #[error("there is no theme `{0}`; the themes are {1}")]
    Unknown(String, String),
    #[error("{0}: {1}")]
    Invalid(String, String),
    #[error(transparent)]
    File(#[from] FileError),
}

const BACKGROUND: &str = "ui.background";

/// A scope without a style falls back on the one before its last dot.
#[rustfmt::skip]
const SCOPES: [(Role, &str); 17] = [
    (Role::Plain, "text"), (Role::Focus, "term.focus"), (Role::Binder, "term.binder"), (Role::Hole, "term.hole"),
    (Role::Changed, "term.changed"), (Role::Defined, "term.defined"), (Role::Label, "term.label"),
    (Role::Cursor, "term.focus.cursor"), (Role::Faint, "ui.faint"), (Role::Title, "ui.title"), (Role::Key, "ui.key"),
    (Role::Error, "ui.error"), (Role::Border, "ui.border"), (Role::ActiveBorder, "ui.border.active"),
    (Role::Breakpoint, "ui.breakpoint"), (Role::Selected, "ui.selected"), (Role::Note, "ui.note"),
];

const MODIFIERS: [(&str, Modifier); 5] = [
    ("bold", Modifier::BOLD),
    ("dim", Modifier::DIM),
    ("italic", Modifier::ITALIC),
    ("underlined", Modifier::UNDERLINED),
    ("reversed", Modifier::REVERSED),
];

/// A theme's entries, over those of the themes that it inherits from.
#[derive(Default)]
struct Layers {
    palette: BTreeMap<String, Value>,
    scopes: BTreeMap<String, Value>,
}

impl Theme {
    /// A built-in theme; with `files`, also one of the user's, or a file.
    pub fn find(name: &str, files: bool) -> Result<Theme, ThemeError> {
        let mut layers = Layers::default();
        layers.add(name, files.then_some(Path::new("")), 0)?;
        let style = |scope: &str| {
            layers
                .style(scope)
                .map_err(|fault| ThemeError::Invalid(name.to_owned(), format!("{scope}: {fault}")))
        };
        let styles: Result<_, ThemeError> =
            SCOPES.iter().map(|&(role, scope)| Ok((role, style(scope)?))).collect();
        let background =
            if layers.scopes.contains_key(BACKGROUND) { style(BACKGROUND)? } else { Style::new() };
        Ok(Theme { styles: styles?, background })
    }

    /// The names of the themes in the user's folder.
    pub fn installed() -> Vec<String> {
        let paths = own_folder()
            .and_then(|folder| folder.read_dir().ok())
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name());
        let mut names: Vec<String> = paths
            .filter_map(|file| Some(file.to_str()?.strip_suffix(".toml")?.to_owned()))
            .collect();
        names.sort();
        names
    }

    pub fn names(files: bool) -> Vec<String> {
        THEMES
            .iter()
            .map(|theme| theme.name().to_owned())
            .chain(if files { Theme::installed() } else { Vec::new() })
            .collect()
    }

    pub(crate) fn style(&self, role: Role) -> Style {
        self.styles.iter().find(|known| known.0 == role).map(|known| known.1).unwrap_or_default()
    }

    /// A file that stands alone, for a user to start from.
    pub fn to_toml(&self) -> String {
        let line = |(scope, style): (&str, Style)| {
            let colours = [("fg", style.fg), ("bg", style.bg)].into_iter();
            let mut fields: Vec<String> = colours
                .filter_map(|(key, colour)| {
                    Some(format!("{key} = \"{}\"", colour?.to_string().to_lowercase()))
                })
                .collect();
            let modifiers: Vec<&str> = MODIFIERS
                .iter()
                .filter(|known| style.add_modifier.contains(known.1))
                .map(|known| known.0)
                .collect();
            fields.extend((!modifiers.is_empty()).then(|| format!("modifiers = {modifiers:?}")));
            format!("\"{scope}\" = {{ {} }}\n", fields.join(", "))
        };
        SCOPES
            .iter()
            .map(|&(role, scope)| (scope, self.style(role)))
            .chain([(BACKGROUND, self.background)])
            .map(line)
            .collect()
    }
}

impl Layers {
    /// `beside` is the folder that a file's name starts from, if files may be read.
    fn add(&mut self, name: &str, beside: Option<&Path>, depth: usize) -> Result<(), ThemeError> {
        let places = |beside: &Path| {
            [
                Some(beside.join(name)),
                Some(beside.join(format!("{name}.toml"))),
                own_folder().map(|own| own.join(format!("{name}.toml"))),
            ]
        };
        let path = beside
            .and_then(|beside| places(beside).into_iter().flatten().find(|path| path.is_file()));
        let (file, text, beside) =
            match (THEMES.iter().find(|theme| theme.name().eq_ignore_ascii_case(name)), &path) {
                (Some(Builtin { file, text }), _) => ((*file).to_owned(), (*text).to_owned(), None),
                (None, Some(path)) => (name_of(path), files::read_text(path)?, path.parent()),
                (None, None) => {
                    return Err(ThemeError::Unknown(
                        excerpt(name),
                        Theme::names(beside.is_some()).join(", "),
                    ));
                }
            };
        let invalid = |fault: String| ThemeError::Invalid(file.clone(), fault);
        let mut table: Table = parse_toml(&text).map_err(invalid)?;
        match table.remove("inherits") {
            Some(_) if depth > 16 => return Err(invalid("it inherits from itself".to_owned())),
            Some(Value::String(parent)) => self.add(&parent, beside, depth + 1)?,
            Some(_) => {
                return Err(invalid("`inherits` takes a theme's name, in quotes".to_owned()));
            }
            None => {}
        }
        match table.remove("palette") {
            Some(Value::Table(palette)) => self.palette.extend(palette),
            Some(_) => return Err(invalid("`palette` is a table of colours".to_owned())),
            None => {}
        }
        let mut entries: Vec<(String, Value)> = table.into_iter().collect();
        while let Some((scope, mut value)) = entries.pop() {
            if !scopes().any(|known| {
                known
                    .strip_prefix(&scope)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            }) {
                return Err(invalid(format!(
                    "`{}` is no scope; they are {}",
                    excerpt(&scope),
                    scopes().collect::<Vec<_>>().join(", ")
                )));
            }
            // Without quotes, a dotted scope arrives as tables in tables.
            if let Value::Table(fields) = &mut value {
                let inner: Vec<String> = fields
                    .keys()
                    .filter(|key| !["fg", "bg", "modifiers"].contains(&key.as_str()))
                    .cloned()
                    .collect();
                entries.extend(
                    inner
                        .iter()
                        .filter_map(|key| Some((format!("{scope}.{key}"), fields.remove(key)?))),
                );
                if fields.is_empty() && !inner.is_empty() {
                    continue;
                }
            }
            self.scopes.insert(scope, value);
        }
        Ok(())
    }

    fn style(&self, scope: &str) -> Result<Style, String> {
        let mut fallbacks =
            std::iter::successors(Some(scope), |scope| Some(scope.rsplit_once('.')?.0));
        let fields = match fallbacks.find_map(|scope| self.scopes.get(scope)) {
            None => return Ok(Style::new()),
            Some(Value::Table(fields)) => fields,
            Some(colour) => return Ok(Style::new().fg(self.colour(colour)?)),
        };
        let colour = |key: &str| fields.get(key).map(|value| self.colour(value)).transpose();
        let mut style = Style { fg: colour("fg")?, bg: colour("bg")?, ..Style::new() };
        for name in fields.get("modifiers").map_or(&[][..], |value| {
            value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
        }) {
            let known = MODIFIERS
                .iter()
                .find(|known| name.as_str().is_some_and(|name| name.eq_ignore_ascii_case(known.0)));
            style = style.add_modifier(
                known
                    .ok_or_else(|| {
                        format!(
                            "{name} is no modifier; they are {}",
                            MODIFIERS.map(|known| known.0).join(", ")
                        )
                    })?
                    .1,
            );
        }
        Ok(style)
    }

    fn colour(&self, value: &Value) -> Result<Color, String> {
        let value = value.as_str().and_then(|name| self.palette.get(name)).unwrap_or(value);
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let colour = text.is_ascii().then(|| text.trim().parse().ok()).flatten();
        colour.ok_or_else(|| format!("`{}` is no colour; use a name like red or light-blue, 0 to 255, #rrggbb or a name from the palette", excerpt(&text)))
    }
}

/// An error names its line. No-break spaces come with text copied from a web page.
pub(crate) fn parse_toml<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let text = &text.replace('\u{a0}', " ");
    toml::from_str(text).map_err(|error| {
        let before = &text[..text.floor_char_boundary(error.span().map_or(0, |span| span.start))];
        format!(
            "line {}: {}",
            before.matches('\n').count() + 1,
            error.message().trim().replace('\n', "; ")
        )
    })
}

fn scopes() -> impl Iterator<Item = &'static str> {
    SCOPES.iter().map(|known| known.1).chain([BACKGROUND])
}

fn own_folder() -> Option<PathBuf> {
    files::settings_folder().map(|folder| folder.join("themes"))
}
