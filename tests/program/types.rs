//! `lamstep type`, the `type` view, and SESAME's w steps.

use super::*;
use serde_json::json;

#[test]
fn json_has_the_type_and_the_context() {
    let line = &run(&["type", "--json", "-e", "f x"]).ok().json()[0];
    assert_eq!((&line["typable"], &line["type"]), (&json!(true), &json!("A")));
    assert_eq!(line["context"], json!({"e_f": "!(!B⊸A)", "e_x": "!B"}));
    assert_eq!(run(&["type", "--json", "--sample", "sigma3"]).ok().json()[0]["type"], "!(A⊸A)");
}

#[test]
fn an_untypable_term_is_a_result_with_two_places() {
    for (term, places) in [
        (r"\x.x x", ["1:6", "1:4-1:6"]),
        ("λe.[e?m][m▷e,n]n", ["1:9-1:15", "1:4-1:8"]),
        ("[!λm.m→n]n", ["1:1-1:9", "1:2-1:6"]),
        ("I Y", ["1:3", "1:3"]),
    ] {
        let ran = run(&["type", "--json", "-e", term]);
        let line = &ran.json()[0];
        assert_eq!((ran.status, &line["typable"]), (6, &json!(false)), "{term}");
        assert_eq!([0, 1].map(|i| line["places"][i]["at"].as_str().unwrap()), places, "{line}");
    }
    run(&["type", "-e", "(x"]).fails(1, "term:1:");
    run(&["type", "--format", "latex", "-e", "1000"]).fails(3, "at most 500");
}

#[test]
fn the_view_types_the_state_or_the_translation() {
    let view = |machine: &str, motion: &str| {
        run(&["script", "-m", machine, "-e", r"K I (\x.x x)", "-x", motion, "-x", "type"]).ok().out
    };
    assert!(view("sesame", "step").contains("no type: a formula would have to contain itself"));
    assert!(view("kam", "goto end").contains("no type"));
    // The collection drops the argument that has none.
    let collected = ["goto end", "into 99", "type"].map(|command| ["-x", command]).concat();
    let args = [&["script", "-m", "sesame", "-e", r"K I (\x.x x)"], &collected[..]].concat();
    assert!(run(&args).ok().out.contains("type   !A⊸A"));
}

#[test]
#[ignore = "needs pdflatex"]
fn pdflatex_sets_derivations() {
    let folder = tempfile::tempdir().unwrap();
    for term in ["λf.λe.[e?m][m▷!λn.n,g]e", "S", "mul 2 3", r"\α.\x_1'.α", r"\x.x x"] {
        let tex = run(&["type", "--format", "latex", "-e", term]).out;
        std::fs::write(folder.path().join("t.tex"), tex).unwrap();
        let mut pdflatex = Command::new("pdflatex");
        let log = feed(pdflatex.args(["-halt-on-error", "t.tex"]).current_dir(&folder), b"");
        assert!(log.status == 0 && !log.out.contains("Overfull"), "{term}: {}", log.out);
    }
}
