//! Themes and settings.

use super::*;
use crate::builtin::THEMES;
use crate::testing::SELF_APPLY;
use crate::text::Role;
use ratatui::style::{Color, Modifier, Style};

fn theme(text: &str) -> Result<Theme, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.toml");
    std::fs::write(&path, text).unwrap();
    Theme::find(path.to_str().unwrap(), true).map_err(|error| error.to_string())
}

#[test]
fn every_theme_marks_the_focus_without_colour_and_prints_back() {
    for file in THEMES {
        let found = Theme::find(file.name(), false).unwrap();
        assert!(!found.style(Role::Focus).add_modifier.is_empty(), "{}", file.file);
        assert_eq!(theme(&found.to_toml()).unwrap().to_toml(), found.to_toml());
    }
    assert!(!Theme::find("monochrome", false).unwrap().to_toml().contains("g = "));
    assert!(!Theme::find("default", false).unwrap().to_toml().contains('#'));
}

#[test]
fn a_version_1_theme_inherits_and_falls_back() {
    let own = theme(include_str!("../../../tests/formats/theme-1.toml")).unwrap();
    let chalk = Color::Rgb(0xf0, 0xe0, 0xa0);
    assert_eq!(
        own.style(Role::Focus),
        Style::new().fg(Color::Black).bg(chalk).add_modifier(Modifier::BOLD)
    );
    assert_eq!(own.style(Role::Changed), Style::new().fg(Color::Indexed(208)));
    assert_eq!(own.style(Role::Hole), Theme::find("dark", false).unwrap().style(Role::Hole));
    assert_eq!(
        theme("inherits\u{a0}= 'Dark'").unwrap().to_toml(),
        theme("inherits = 'dark'").unwrap().to_toml()
    );
    assert_eq!(theme("term = 'red'").unwrap().style(Role::Cursor).fg, Some(Color::Red));
}

#[test]
fn a_faulty_theme_names_its_fault() {
    for (text, fault) in [
        ("'term.focs' = 'red'", "`term.focs` is no scope"),
        ("text = 'rouge'", "`rouge` is no colour"),
        ("text = { modifiers = ['loud'] }", "is no modifier"),
        ("inherits = 'own'", "inherits from itself"),
        ("\ntext = ", "line 2"),
    ] {
        assert!(theme(text).err().unwrap().contains(fault), "{text}");
    }
}

#[test]
fn version_1_settings_remap_the_keys_and_the_hints() {
    let settings = Settings::parse(include_str!("../../../tests/formats/settings-1.toml")).unwrap();
    let mut user = User::starting(SELF_APPLY, "iam", &settings, Start::Plain);
    assert_eq!(user.press("c<ctrl-n>x").sees("F5/C continue").step(), 15);
    assert!(!settings.mouse && settings.wants_ascii(false, false));
    assert!(
        Settings::parse("[keys]\nx = 'stpe'")
            .err()
            .unwrap()
            .contains("key `x`: there is no command `stpe`")
    );
    assert!(
        Settings::parse("[keys]\nhyper-x = 'step'").err().unwrap().contains("`hyper-x` is no key")
    );
}
