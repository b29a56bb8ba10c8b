//! What is unsaved at the end of a session is handed over.

use super::*;
use support::pty::Terminal;

#[test]
fn a_short_edit_is_printed_and_a_long_one_is_stored() {
    let folder = tempfile::tempdir().unwrap();
    let environment = [("LAMSTEP_CONFIG_DIR", folder.path().to_str().unwrap())];
    let mut terminal = Terminal::start(&[support::PROGRAM, "-e", "p"], &environment, (80, 24));
    let long = "long ".repeat(30_000) + "one";
    terminal.reaches(0).press(&format!("\x1b[200~{long}\x1b[201~")).sees("checked on Enter");
    terminal.press("\x03e short\r").sees("(modified)");
    assert_eq!(terminal.press("q").ends(), 0);
    terminal.sees("it was:\np short").sees("it is kept in");
    let stored = folder.path().join("drafts").read_dir().unwrap().next().unwrap().unwrap();
    assert_eq!(std::fs::read_to_string(stored.path()).unwrap(), long);
}

#[test]
fn a_file_that_is_reloaded_leaves_the_edit_as_a_draft() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "p").unwrap();
    let mut terminal = Terminal::lamstep(&[file.path().to_str().unwrap()], (80, 24));
    terminal.reaches(0).press("e q\r").sees("(modified)").press("r").sees(":drafts brings it back");
    terminal.press(":drafts 1\r").sees("┃ p q");
}
