//! Terminals that differ in their colours, their locale, their widths and their keys.

use super::*;
use support::PROGRAM;
use support::pty::Terminal;

/// The parameters of every Select Graphic Rendition sequence so far.
fn renditions(terminal: &Terminal) -> Vec<u8> {
    let sent = String::from_utf8_lossy(&terminal.seen().bytes).into_owned();
    let lists = sent.split("\x1b[").filter_map(|rest| {
        let end = rest.find(|c: char| !c.is_ascii_digit() && c != ';')?;
        rest[end..].starts_with('m').then(|| &rest[..end])
    });
    lists.flat_map(|list| list.split(';')).flat_map(str::parse).collect()
}

#[test]
fn the_default_theme_sends_only_the_basic_colours() {
    let mut terminal = Terminal::lamstep(&["-e", SELF_APPLY], (80, 24));
    terminal.reaches(0).press("3s").reaches(3).press("q").ends();
    let codes = renditions(&terminal);
    assert!(codes.contains(&36) && codes.iter().all(|code| matches!(code, 0..=7 | 30..=37)));
}

#[test]
fn a_guests_terminal_comes_before_the_accounts_settings() {
    let folder = tempfile::tempdir().unwrap();
    let shown = |settings: &str, flags: &[&str], variable: (&str, &str)| {
        std::fs::write(folder.path().join("settings.toml"), settings).unwrap();
        let environment = [("LAMSTEP_CONFIG_DIR", folder.path().to_str().unwrap()), variable];
        let words = [&[PROGRAM, "-e", SELF_APPLY], flags].concat();
        let mut terminal = Terminal::start(&words, &environment, (80, 24));
        terminal.reaches(0).press("q").ends();
        let is_ascii = terminal.seen().bytes.is_ascii();
        (renditions(&terminal).iter().any(|&code| code >= 30), is_ascii)
    };
    let (light, guest) = ("theme = 'light'\nascii = false", &["--restricted"]);
    assert_eq!(shown(light, guest, ("NO_COLOR", "1")), (false, false));
    assert_eq!(shown(light, guest, ("TERM", "vt100")), (false, false));
    assert_eq!(shown(light, guest, ("LC_ALL", "C")), (true, true));
    assert_eq!(shown("ascii = true", guest, ("LC_ALL", "C.UTF-8")), (true, false));
    assert_eq!(shown(light, &[], ("NO_COLOR", "1")), (true, false));
    assert_eq!(shown(light, &[], ("LC_ALL", "C")), (true, false));
}

#[test]
fn marks_and_wide_letters_leave_no_stale_cells() {
    const CLEAR: &[u8] = b"\x1b[2J";
    let clears = |bytes: &[u8]| -> Vec<usize> {
        (0..bytes.len()).filter(|&at| bytes[at..].starts_with(CLEAR)).collect()
    };
    let rows = |parser: &vt100::Parser| -> Vec<String> {
        parser.screen().rows(0, 80).map(|row| row.trim_end().to_owned()).collect()
    };
    for name in ["किताब", "क्षत्रिय", "x\u{302}\u{323}q\u{303}", "বাংলা", "変数"]
    {
        let term = format!(r"(\{name}.{name} {name}) (\y.y {name})");
        let mut terminal = Terminal::lamstep(&["-m", "kam", "-e", &term], (80, 24));
        terminal.reaches(0);
        for step in 1..=6 {
            // Ctrl-L draws on an empty screen, which must give what the changes had given.
            terminal.press("s").reaches(step).press("\x0c");
            terminal.until("redrawing", |seen| clears(&seen.bytes).len() as u64 > step);
            let sent = terminal.seen().bytes.clone();
            let mut before = vt100::Parser::default();
            before.process(&sent[..clears(&sent)[step as usize]]);
            let before = rows(&before);
            terminal.until(&before.join("\n"), |seen| rows(&seen.parser) == before);
        }
    }
}

#[test]
fn alt_gr_types_its_character() {
    // A backslash with Ctrl and Alt, in the one encoding that can say so here.
    let keys = ":edit \x1b[92;7ualtgr.altgr\r";
    Terminal::lamstep(&["-e", "x"], (80, 24)).reaches(0).press(keys).sees("λaltgr.altgr");
}
