use super::*;
use crate::builtin::LESSONS;
use crate::recording::Recording;
use crate::testing::*;
use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;

fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Input {
    Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
}

#[test]
fn keys_move_in_time() {
    for (keys, step) in [
        ("s<right><space>S", 2),
        ("12s3<left>", 9),
        ("2nN", 5),
        ("<end>", 26),
        ("c<home>", 0),
        ("g17<enter>", 17),
        ("5sf", 8),
        ("7sF", 5),
        ("b<down><down><space><enter>c", 4),
        (":step 3<enter>:<up><enter>", 6),
        (":cont<tab><enter>", 26),
        ("13s<enter><enter>", 11),
        ("5s<esc><esc>[", 5),
    ] {
        assert_eq!(User::new(SELF_APPLY, "iam").press(keys).step(), step, "{keys}");
    }
}

#[test]
fn a_click_on_the_timeline_seeks() {
    let mut user = User::new(SELF_APPLY, "iam");
    user.app.handle(mouse(MouseEventKind::Down(MouseButton::Left), 39, 21));
    assert_eq!(user.step(), 13);
}

#[test]
fn play_stops_on_a_breakpoint() {
    let mut user = User::new(SELF_APPLY, "iam");
    user.press(":break bt1<enter>p");
    (1..30).for_each(|seconds| user.app.tick(Instant::now() + Duration::from_secs(seconds)));
    assert_eq!(user.sees("Breakpoint 1: bt1").step(), 8);
}

#[test]
fn an_edit_shows_its_error_and_keeps_the_breakpoints() {
    let mut user = User::new(SELF_APPLY, "iam");
    user.press(":break bt1<enter>e (<enter>").sees("expected");
    assert_eq!(user.press("p)<enter>c").sees("(λx.x x) (λy.y) p").step(), 9);
}

#[test]
fn a_wrong_answer_gets_the_rule() {
    let mut user = User::new(SELF_APPLY, "iam");
    user.press("Q<right><enter>").sees("t u ↓, L, T  →  t ↓, L, •·T");
}

#[test]
fn a_replay_goes_both_ways_and_can_be_left_and_rejoined() {
    let events = Recording::parse("f", include_bytes!("../../../tests/formats/version-1.jsonl"))
        .unwrap()
        .events;
    let mut user = User::starting(
        "p",
        "iam",
        &Settings::default(),
        Start::Replay { events, torn: false, paused: true },
    );
    assert_eq!(user.press("<right><right>").sees("[paused 2/").step(), 8);
    assert_eq!(user.press("5s").sees("[exploring]").step(), 13);
    assert_eq!(user.press("j").step(), 8);
    assert_eq!(user.press("<end><home>").step(), 2);
    user.press("+<space>").sees("×2");
    (1..200).for_each(|seconds| user.app.tick(Instant::now() + Duration::from_secs(seconds)));
    user.sees("[paused 20/20");
}

#[test]
fn every_page_of_every_lesson_fits_the_smallest_usual_screen() {
    for file in LESSONS {
        let lesson = Lesson::parse(file.file, file.text).unwrap();
        let pages: Vec<bool> = lesson.pages.iter().map(|page| page.question.is_some()).collect();
        let mut user = User::starting("p", "iam", &Settings::default(), Start::Lesson(lesson));
        for (page, asks) in pages.iter().enumerate() {
            let note = user.app.session.debugger.note().cloned().unwrap();
            user.sees(&format!("[lesson {}/", page + 1));
            let shown: Vec<String> = user
                .screen()
                .lines()
                .filter_map(|line| Some(line.split_once("▌ ")?.1.to_owned()))
                .collect();
            assert_eq!(shown.join(" "), *note);
            user.press(if *asks { "<esc><enter>" } else { "<enter>" });
        }
    }
}

#[test]
fn a_restricted_session_uses_no_file() {
    for line in ["save x", "record x", "export x.txt", "open Cargo.toml", "reload"] {
        User::new("p", "iam").press(&format!(":{line}<enter>")).sees("this session is restricted");
    }
    User::new("p", "iam").press(":theme themes/dark.toml<enter>").sees("there is no theme");
    User::new("p", "iam").press(":open Cargo.t<tab>").sees(":open Cargo.t\n");
}

#[derive(Clone, Debug)]
enum Act {
    Keys(String),
    Input(Input),
    Resize(u16, u16),
}

fn act() -> impl Strategy<Value = Act> {
    let named = "enter enter esc tab tab backtab up down left right home end pageup pagedown backspace delete space ctrl-c ctrl-o ctrl-x ctrl-z alt-enter";
    let pastes = [
        "(λx.x x) (λy.y)",
        "a\nb\tc",
        "\u{1b}[2J\u{202e}\0",
        "語 e\u{301} 👩‍🔬",
        "[!λm.m→e][e?m]m",
        "",
        "Y f",
    ];
    let kinds = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::ScrollDown,
        MouseEventKind::ScrollUp,
    ];
    prop_oneof![
        8 => "[ -~]".prop_map(Act::Keys),
        6 => "[ssncCifBvzhTRU$|el]".prop_map(Act::Keys),
        8 => prop::sample::select(named.split(' ').collect::<Vec<_>>()).prop_map(|name| Act::Keys(format!("<{name}>"))),
        2 => command().prop_map(|line| Act::Keys(format!("<esc>:{line}<enter>"))),
        1 => prop::sample::select(pastes.to_vec()).prop_map(|text| Act::Input(Input::Paste(text.to_owned()))),
        2 => (prop::sample::select(kinds.to_vec()), 0..90u16, 0..30u16).prop_map(|(kind, x, y)| Act::Input(mouse(kind, x, y))),
        2 => (prop::sample::select(&[1, 2, 39, 40, 41, 63, 80, 121][..]), prop::sample::select(&[1, 2, 12, 13, 14, 17, 24, 40][..])).prop_map(|(w, h)| Act::Resize(w, h)),
    ]
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn no_keys_pastes_or_sizes_break_the_screen(
        text in lambda(true),
        machine in prop::sample::select(machines()),
        ascii: bool,
        acts in prop::collection::vec(act(), 50),
    ) {
        let mut user = User::new(&text, machine);
        user.app.session.appearance.ascii = ascii;
        for act in acts {
            match act {
                Act::Keys(keys) => _ = user.press(&keys),
                Act::Input(input) => user.app.handle(input),
                Act::Resize(width, height) => user.size = (width, height),
            }
            let screen = user.screen();
            prop_assert_eq!(screen.lines().count(), usize::from(user.size.1));
            prop_assert!(!screen.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'), "{}", screen);
            prop_assert!(!user.app.session.appearance.ascii || screen.is_ascii(), "{}", screen);
        }
    }
}
