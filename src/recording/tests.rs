use super::lesson::Lesson;
use super::*;
use crate::builtin::LESSONS;
use crate::debugger::Debugger;
use crate::debugger::Quiz;
use crate::session::Session;
use crate::testing::*;
use proptest::prelude::*;
use std::io::Write;

const VERSION_1: &str = include_str!("../../tests/formats/version-1.jsonl");

fn show(player: &mut Player, debugger: &mut Debugger, event: usize) {
    player.seek(event);
    while player.is_busy() {
        player.work(debugger);
    }
}

/// Where the replay ends, and what it complains of.
fn replay(text: &[u8]) -> Result<(Debugger, Option<String>), RecordingError> {
    let (mut player, mut debugger) =
        (Player::new(Recording::parse("f", text)?.events), debugger("p", "iam"));
    show(&mut player, &mut debugger, usize::MAX);
    Ok((debugger, player.trouble))
}

fn refusal(text: &str) -> String {
    replay(text.as_bytes()).map_or_else(|error| error.to_string(), |replayed| replayed.1.unwrap())
}

#[test]
fn a_version_1_file_replays_whole() {
    let events = Recording::parse("f", VERSION_1.as_bytes()).unwrap().events;
    let (mut player, mut debugger) = (Player::new(events), debugger("p", "iam"));
    let shown = (0..=player.last()).map(|event| {
        show(&mut player, &mut debugger, event);
        let Setup { breakpoints, marks, look, note, .. } = &debugger.snapshot();
        let (machine, at, kept) = (
            debugger.spec().name.to_string(),
            debugger.position(),
            (breakpoints.len(), marks.len()),
        );
        format!(
            "{machine} {at} {kept:?} {:?} {:?} {note:?}\n",
            look.panel,
            look.beside.as_ref().map(|beside| &beside.machine)
        )
    });
    insta::assert_snapshot!(shown.collect::<String>());
    assert_eq!(player.trouble, None);
}

#[test]
fn a_recursion_that_was_recorded_by_value_still_goes_through_y() {
    let stored = include_bytes!("../../tests/formats/version-1-by-value.jsonl");
    let (mut debugger, trouble) = replay(stored).unwrap();
    assert_eq!((trouble, debugger.position().step), (None, 100));
    assert_eq!(state(&mut debugger)["panes"]["control"], "f (x₁ x₁)");
}

#[test]
fn a_stored_session_with_frames_replays_whole() {
    let stored = include_bytes!("../../tests/formats/version-1-frames.jsonl");
    let (debugger, trouble) = replay(stored).unwrap();
    assert_eq!((trouble, debugger.position().step), (None, 1042));
    assert_eq!(debugger.snapshot().breakpoints.len(), 1);
}

#[test]
fn a_stored_session_with_a_measure_and_a_calculus_file_replays_whole() {
    let stored = include_bytes!("../../tests/formats/version-1-measures.jsonl");
    let (mut debugger, trouble) = replay(stored).unwrap();
    assert_eq!((trouble, debugger.position().step), (None, 9));
    assert!(debugger.extent().to_string().starts_with("12 steps; depth 3 here"));
    assert_eq!(debugger.beside_moment().unwrap().json(false)["panes"]["code"], "3 + (3 + (4 + 5))");
}

#[test]
fn a_file_cut_at_any_byte_replays_all_its_whole_lines() {
    for end in VERSION_1.find('\n').unwrap()..VERSION_1.len() {
        let bytes = &VERSION_1.as_bytes()[..end];
        let recording = Recording::parse("f", bytes).unwrap();
        let whole = VERSION_1.as_bytes()[..=end].iter().filter(|&&byte| byte == b'\n').count();
        assert_eq!(recording.events.len(), whole, "{end}");
        assert_eq!(recording.torn, !VERSION_1.as_bytes()[end - 1..=end].contains(&b'\n'), "{end}");
    }
}

#[test]
fn an_edit_made_while_exploring_an_old_recording_is_read_and_recorded_anew() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("recording");
    let mut session =
        Session::new(replay(VERSION_1.as_bytes()).unwrap().0, None, Default::default(), false);
    session.start_recording(&path, false).unwrap();
    session.execute(r"edit (\lambda u.u) w").unwrap();
    for mut debugger in [session.debugger, replay(&std::fs::read(&path).unwrap()).unwrap().0] {
        assert_eq!(state(&mut debugger)["panes"]["code"], "(λu.u) w");
    }
}

#[test]
fn a_find_replays_to_where_it_ended_or_was_interrupted() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("recording");
    let mut session = Session::new(debugger(OMEGA, "usefulmam"), None, Default::default(), false);
    session.start_recording(&path, false).unwrap();
    for line in ["find x3", "find absent", "unfold", "reverse-find x3"] {
        session.execute(line).unwrap();
        (0..3).for_each(|_| session.work());
        if !session.debugger.is_busy() {
            let (replayed, trouble) = replay(&std::fs::read(&path).unwrap()).unwrap();
            assert_eq!((replayed.position(), trouble), (session.debugger.position(), None));
            assert!(replayed.position().step > 0);
        }
        assert!(line != "unfold" || !session.debugger.is_busy());
    }
}

#[test]
fn faults_are_named() {
    let header =
        r#"{"lamstep":"recording","version":1,"source":{"name":"t","text":"(\\x.x x) (\\x.x x)"}}"#;
    let with = |lines: &str| refusal(&format!("{header}\n{lines}\n"));
    assert!(refusal(&header.replace(":1,", ":2,")).contains("version 2 recording"));
    assert!(
        refusal(&header.replace("\"name\"", "\"reading\":4,\"name\"")).contains("no reading 4")
    );
    assert!(refusal("λx.x").contains("not a lamstep recording"));
    assert!(with("{\n{\"t\":1,\"note\":\"\"}").contains("line 2 is not JSON"));
    assert!(
        with(r#"{"t":1,"command":"step","at":{"step":2}}"#)
            .contains("drifts: event 1, `step`, came to step 1, not to the recorded 2")
    );
    assert!(with(r#"{"t":1,"command":"continue","at":{"step":2}}"#).contains("drifts"));
    for command in
        ["open /etc/passwd", "save x", "record x", "export x.txt", "theme x", "reload", "edit"]
    {
        assert!(
            with(&format!(r#"{{"t":1,"command":"{command}"}}"#)).contains("cannot be replayed"),
            "{command}"
        );
    }
}

#[test]
fn a_follower_reads_whole_lines_and_notices_a_new_start() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live");
    let mut tail = Tail::new(&path);
    let mut poll = || {
        Some(tail.poll())
            .map(|news| (news.restarted, news.events.len(), news.error.is_some()))
            .unwrap()
    };
    assert_eq!(poll(), (false, 0, false));
    let (mut file, cut) =
        (std::fs::File::create(&path).unwrap(), VERSION_1.find('\n').unwrap() + 9);
    file.write_all(&VERSION_1.as_bytes()[..cut]).unwrap();
    assert_eq!(poll(), (false, 1, false));
    file.write_all(&VERSION_1.as_bytes()[cut..]).unwrap();
    assert_eq!(poll(), (false, VERSION_1.lines().count() - 1, false));
    std::fs::write(&path, &VERSION_1.as_bytes()[..cut]).unwrap();
    assert_eq!(poll(), (true, 1, false));
}

/// The prose of a lesson speaks of particular transitions, so each page is pinned to its own.
#[test]
fn the_lessons_play_without_trouble() {
    let mut pages = String::new();
    for file in LESSONS {
        let lesson = Lesson::parse(file.file, file.text).unwrap();
        let (mut player, mut debugger) = (Player::new(lesson.events), debugger("p", "iam"));
        for page in lesson.pages {
            show(&mut player, &mut debugger, page.event);
            let moment = debugger.moment();
            let name = |kind: Option<_>| kind.map_or("-", |kind| &moment.spec.kind(kind).name);
            let (last, next) =
                (name(moment.last()), name(moment.future.first().map(|next| next.1)));
            let note: String =
                debugger.note().map(|note| &**note).unwrap_or("").chars().take(60).collect();
            pages += &format!("{} {} {last} {next}: {note}\n", moment.spec.name, moment.position);
            let asks_next = |quiz: Quiz| quiz.answer == Quiz::default().answer;
            assert!(!page.question.is_some_and(asks_next) || next != "-");
        }
        assert_eq!(player.trouble, None, "{}", file.file);
    }
    insta::assert_snapshot!(pages);
}

#[test]
fn a_faulty_lesson_names_its_line() {
    let fault = |text| Lesson::parse("f", text).err().unwrap().to_string();
    assert!(fault("term: x\n\ndo: save x").starts_with("f:3: a lesson cannot run `save`"));
    assert!(fault("# c\nterm: (x").starts_with("f:2: "));
    assert!(fault("Hello.").contains("must start with `term: TERM`"));
    assert!(fault("sample: nothing").contains("no sample `nothing`"));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn replaying_random_commands_ends_in_the_same_state(
        text in prop_oneof![4 => lambda(true), 1 => Just(OMEGA.to_owned())],
        machine in prop::sample::select(machines()),
        lines in prop::collection::vec((command(), prop::bool::weighted(0.8)), 1..25),
        from in 0..4usize,
    ) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("recording");
        // On an endless run of `need`, each step is costlier than the last.
        let first = crate::testing::debugger_within(&text, machine, 1000);
        let mut session = Session::new(first, None, Default::default(), false);
        for (index, (line, waits)) in lines.iter().enumerate() {
            if index == from.min(lines.len() - 1) {
                session.start_recording(&path, false).unwrap();
            }
            session.execute(line).ok();
            session.work();
            while *waits && session.debugger.is_busy() {
                session.work();
            }
        }
        session.interrupt();
        let (mut player, mut replayed) = (Player::new(Recording::read(&path).unwrap().events), debugger("p", "iam"));
        for event in [usize::MAX, 1, usize::MAX] {
            show(&mut player, &mut replayed, event);
            if event > 1 {
                prop_assert_eq!(&player.trouble, &None);
                prop_assert_eq!(replayed.snapshot(), session.debugger.snapshot());
                prop_assert_eq!(state(&mut replayed), state(&mut session.debugger));
            }
        }
    }

    #[test]
    fn a_damaged_recording_is_replayed_or_refused(
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&["0", "18446744073709551615", "4000000000", "7", "-1", "1e999", "null", "true", "\"\"", "\"\\u202e\"", "\"kam\"", "[]", "{}"][..])), 1..3),
    ) {
        // Values are swapped for others, since most damage to single bytes is merely no JSON.
        let mut text = VERSION_1.to_owned();
        for (place, value) in edits {
            let starts: Vec<usize> = text.match_indices("\":").map(|found| found.0 + 2).filter(|&at| !text[at..].starts_with(['{', '['])).collect();
            let start = *place.get(&starts);
            let end = start + text[start..].find([',', '}']).unwrap_or(0);
            text.replace_range(start..end, value);
        }
        match replay(text.as_bytes()) {
            Ok((mut debugger, _)) => prop_assert!(state(&mut debugger)["panes"].is_object()),
            Err(error) => prop_assert!(error.to_string().starts_with("f ")),
        }
    }
}
