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
    played(Recording::parse("f", text.as_bytes()).unwrap().events.into(), format).unwrap()
}

#[test]
fn a_caption_keeps_the_index_of_a_member() {
    use crate::syntax::{MAX_NODES, Program, Reading, Signature};
    let lambda = "t_{0} = I\nt_{n+1} = t_{n} I\n";
    let esc = "π_{1} = [f?e]e\nπ_{n+1} = [f?g]π_{n}\n";
    for (family, term, plain, tex) in [
        (lambda, r"t_{n} (\z.z)", "t_{n} (λz.z)", r"t_n\,({\lambda}z.z)"),
        (lambda, "t_{n+1} t_12 n", "t_{n+1} t_{12} n", r"t_{n+1}\,t_{12}\,n"),
        (lambda, "mul n 2", "mul n 2", r"\mathit{mul}\,n\,2"),
        (esc, "[!π_{2}→f]π_{n}", "[!π_{2}→f]π_{n}", r"[!{\pi}_2{\rightarrow}f]{\pi}_n"),
    ] {
        let (text, pure) = (format!("{family}{term}"), Signature::default());
        let program =
            Program::read_for("f", &text, Reading::default(), MAX_NODES, &pure, Some(("n", 3)));
        let caption = program.unwrap().caption(0);
        assert_eq!(caption.to_string(), plain);
        assert_eq!(spelling::math(&caption, "mathit").replace("\\allowbreak ", ""), tex);
    }
}

fn played(lesson: Lesson, format: Format) -> Result<String, ExportError> {
    let (mut debugger, mut out) = (debugger("p", "iam"), Vec::new());
    match format {
        Format::Cast => cast_of(
            lesson,
            &mut debugger,
            Cast::begin(&mut out, &Appearance::default(), Cast::SIZE).unwrap(),
            &mut |_| {},
        ),
        _ => table_of(
            lesson,
            &mut debugger,
            TableWriter::begin(&mut out, format, false, TableWriter::DETAIL, Layout::default())
                .unwrap(),
            &mut |_| {},
        ),
    }?;
    let out = String::from_utf8(out).unwrap();
    assert!(!out.contains(['\u{1b}', '\u{202e}']));
    Ok(out)
}

fn handout(text: &str, format: Format) -> Result<String, ExportError> {
    played(Lesson::parse("f", text).unwrap(), format)
}

#[test]
fn a_handout_numbers_its_questions_and_ends_with_their_answers() {
    let stored = include_str!("../../tests/formats/questions-1.lesson");
    let text = format!("{stored}\nask-choice: {NOTE}\nright: {NOTE}\nwrong: 1. -\nbecause: {NOTE}");
    let [text, markdown, latex, jsonl] =
        [Format::Text, Format::Markdown, Format::Latex, Format::Jsonl]
            .map(|format| handout(&text, format).unwrap());
    assert!(latex.is_ascii());
    let lines: Vec<Value> = jsonl.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines.iter().filter(|line| line["question"].is_number()).count(), 4);
    assert_eq!(lines[lines.len() - 4]["answer"], "(b) Two");
    insta::assert_snapshot!([text, markdown, latex].join("\n"));
}

#[test]
fn no_row_gives_an_answer_away() {
    let text = "term: (λx.x) (λy.y)\ndo: continue\n\ndo: goto 1\nask:\n\nask-term:\nanswer: I\n\n\
        do: continue";
    insta::assert_snapshot!(handout(text, Format::Text).unwrap());
}

#[test]
fn a_command_that_fails_names_its_line() {
    for format in [Format::Text, Format::Cast] {
        for line in ["do: goto nowhere", "machine: nothing", "machine: sesame --nothing"] {
            let error = handout(&format!("term: x\n\nText.\n{line}"), format).unwrap_err();
            assert!(error.to_string().starts_with("f:4: "), "{error}");
        }
    }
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
        range(
            &mut debugger,
            (7, 9),
            Format::Kinds,
            Layout::default(),
            &Appearance::default(),
            &mut out
        )
        .unwrap(),
        3
    );
    assert_eq!((&out[..], debugger.position()), (&b"var bt1 bt2\n"[..], Position::START));
}

fn typeset(term: &str, machine: &str, steps: (u64, u64)) -> String {
    let (mut debugger, mut out) = (debugger(term, machine), Vec::new());
    range(&mut debugger, steps, Format::Latex, Layout::default(), &Appearance::default(), &mut out)
        .unwrap();
    String::from_utf8(out).unwrap()
}

/// Each `\lamdef`: the name, and what it stands for.
fn definitions(tex: &str) -> Vec<(&str, &str)> {
    tex.lines().filter_map(|line| line.strip_prefix(r"\lamdef{")?.split_once("}{")).collect()
}

#[test]
fn a_question_mark_parts_two_names_in_a_dereliction_alone() {
    let tex = typeset(r"λa?b.a?b", "sesame", (0, 0));
    assert!(tex.contains(r"[\mathit{e\_a\text{{?}}b}?m"), "{tex}");
    let tex = typeset("zero? = λn.n; λx.x zero?", "sesame", (0, 0));
    assert!(tex.contains(r"{zero\text{{?}}}]\!]"), "{tex}");
}

#[test]
fn an_environment_that_is_cut_short_is_still_named_as_one() {
    let tex = typeset("Y (λf.λn.f (succ n)) 0", "kam", (200, 230));
    let cut = |part: &&(&str, &str)| part.1.starts_with('[') && part.1.ends_with(r"\ldots}");
    let names: Vec<&str> = definitions(&tex).iter().filter(cut).map(|part| part.0).collect();
    assert!(!names.is_empty() && names.iter().all(|name| name.starts_with('E')), "{tex}");
}

#[test]
fn keywords_stand_apart_and_a_definition_keeps_its_font_in_the_focus() {
    let tex = typeset("double n = n + n\nif double 1 < 2 then p else q", "weak-head", (0, 0));
    assert!(tex.contains(r"\mathsf{if}\,\,\mathsf{double}\,"), "{tex}");
    assert!(tex.contains(r"\,\,\mathsf{then}\,\,p\,\,\mathsf{else}\,\,q"), "{tex}");
    let tex = typeset("twice f x = f (f x)\ntwice twice", "weak-head", (0, 0));
    assert!(tex.contains(r"\mathsf{twice}\,\mathsf{twice}"), "{tex}");
}

#[test]
fn a_programs_latex_reads_back() {
    let text = "if p < 2 && p % 2 != 0 || p >= 3 / 1 then [1, 2 * 3 - 1] else \
                match q with [] -> (+) | h :: _ -> (h == 1) :: []";
    let debugger = debugger(text, "kam");
    let (input, root) = (debugger.input(), crate::syntax::Term::ROOT);
    let shown = input.code.subterm(root, 1000, true).text();
    for tex in [spelling::typed(&shown), spelling::math(&shown, "mathit")] {
        assert_eq!(&format!("${tex}$").parse::<crate::syntax::Term>().unwrap(), input.term());
    }
}
