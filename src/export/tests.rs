use super::*;
use crate::recording::Recording;
use crate::testing::{SELF_APPLY, debugger};
use serde_json::{Value, json};

const NOTE: &str = "<b>50% & $x_1$</b> \\input{x} | `*a*` [l](u) é я \u{1b}[31m\u{202e}";

fn exported(format: Format) -> String {
    let source = json!({"name": "a_b|c.lam", "text": "(λя.я x_1') y₂"});
    let lines = [
        json!({"lamstep": "recording", "version": 1, "source": source}),
        json!({"t": 1, "command": "step 2", "at": {"step": 2}}),
        json!({"t": 2.5, "note": NOTE}),
        json!({"t": 3, "command": "back", "at": {"step": 1}}),
    ];
    let text = lines.map(|line| line.to_string()).join("\n");
    let events = Recording::parse("f", text.as_bytes()).unwrap().events;
    let (mut debugger, mut out) = (debugger("p", "iam"), Vec::new());
    match format {
        Format::Cast => cast_of(
            events,
            &mut debugger,
            Cast::begin(&mut out, &Appearance::default(), Cast::SIZE).unwrap(),
            &mut |_| {},
        ),
        _ => table_of(
            events,
            &mut debugger,
            TableWriter::begin(&mut out, format, false, TableWriter::DETAIL).unwrap(),
            &mut |_| {},
        ),
    }
    .unwrap();
    let out = String::from_utf8(out).unwrap();
    assert!(!out.contains(['\u{1b}', '\u{202e}']));
    out
}

#[test]
fn names_and_notes_stay_text_in_every_table() {
    insta::assert_snapshot!(
        [Format::Text, Format::Markdown, Format::Latex].map(exported).join("\n")
    );
    assert!(exported(Format::Latex).is_ascii());
}

#[test]
fn a_cast_has_the_screens_at_their_times_and_notes_as_markers() {
    let lines: Vec<Value> =
        exported(Format::Cast).lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        (&lines[0]["version"], &lines[0]["width"], &lines[0]["height"]),
        (&json!(2), &json!(80), &json!(24))
    );
    let events: Vec<String> = lines[1..]
        .iter()
        .map(|event| format!("{}{}", event[0], event[1].as_str().unwrap()))
        .collect();
    assert_eq!(events, ["0.0o", "1.0o", "2.5o", "2.5m", "3.0o", "4.0o"]);
    let mut terminal = vt100::Parser::default();
    lines[1..4].iter().for_each(|event| terminal.process(event[2].as_str().unwrap().as_bytes()));
    let marker = lines[4][2].as_str().unwrap();
    assert!(
        marker.starts_with("<b>50% & $x_1$</b> \\input{x}")
            && !marker.contains(['\u{1b}', '\u{202e}'])
    );
    assert!(terminal.screen().contents().contains(marker));
}

#[test]
fn a_range_of_steps_leaves_the_debugger_where_it_was() {
    let (mut debugger, mut out) = (debugger(SELF_APPLY, "iam"), Vec::new());
    assert_eq!(
        range(&mut debugger, 7, 9, Format::Kinds, &Appearance::default(), &mut out).unwrap(),
        3
    );
    assert_eq!((&out[..], debugger.position()), (&b"var bt1 bt2\n"[..], Position::START));
}
