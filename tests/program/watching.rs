//! What wakes a screen that watches a file, and what does not.

use super::*;
use std::fs;
use std::os::unix::fs::symlink;
use support::pty::Terminal;

#[test]
fn a_change_is_noticed_through_links_and_in_them() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let link = |target: &str, name: &str| {
        symlink(target, at("new")).and_then(|()| fs::rename(at("new"), at(name))).unwrap()
    };
    for name in ["one", "two"] {
        fs::create_dir(at(name)).unwrap();
        fs::write(at(name).join("term.lam"), format!("in_{name}")).unwrap();
    }
    link("one", "week");
    link("week/term.lam", "input.lam");
    let mut terminal = Terminal::lamstep(&[at("input.lam").to_str().unwrap()], (80, 24));
    terminal.sees("in_one");
    let mut reloads = |text: &str| {
        terminal.sees("The file has changed").press("r").sees(text).until("new message", |seen| {
            !seen.parser.screen().contents().contains("The file has changed")
        });
    };
    let write = |name: &str, text: &str| {
        fs::write(at("new"), text).and_then(|()| fs::rename(at("new"), at(name))).unwrap()
    };
    write("one/term.lam", "target_written");
    reloads("target_written");
    link("two", "week");
    reloads("in_two");
    write("two/term.lam", "new_target_written");
    reloads("new_target_written");
    write("input.lam", "link_replaced");
    reloads("link_replaced");
}

#[cfg(target_os = "linux")]
#[test]
fn reading_a_recording_wakes_no_follower() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("live.jsonl").to_str().unwrap().to_owned();
    let mut teacher = Terminal::lamstep(&["-e", SELF_APPLY, "--record", &file], (80, 24));
    teacher.reaches(0);
    let mut follower = Terminal::lamstep(&["follow", &file], (80, 24));
    for step in 1..=2 {
        teacher.press("s");
        follower.reaches(step);
    }
    // The kernel lists the events that each watch is woken by.
    const OPEN_ACCESS_OR_CLOSE: u32 = 0x20 | 0x01 | 0x10;
    let listed = fs::read_dir(format!("/proc/{}/fdinfo", follower.child.process_id().unwrap()));
    let listed: String =
        listed.unwrap().flat_map(|entry| fs::read_to_string(entry.unwrap().path())).collect();
    let masks = listed.split_whitespace().filter_map(|word| word.strip_prefix("mask:"));
    let masks: Vec<u32> = masks.map(|mask| u32::from_str_radix(mask, 16).unwrap()).collect();
    assert!(!masks.is_empty(), "{listed}");
    assert!(masks.iter().all(|mask| mask & OPEN_ACCESS_OR_CLOSE == 0), "{masks:x?}");
}
