//! Terms as people write them, wherever the program reads one.

use super::*;
use support::pty::Terminal;

#[test]
fn every_row_of_the_inputs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input.lam");
    let rows = include_str!("../inputs.jsonl").lines();
    let rows: Vec<Value> = rows.map(|row| serde_json::from_str(row).unwrap()).collect();
    assert_eq!(rows.len(), 90);
    for row in rows {
        std::fs::write(&path, row["input"].as_str().unwrap()).unwrap();
        let ran = run(&["run", "--json", "-m", "usefulmam", path.to_str().unwrap()]);
        // The quoted line of a refusal does not count.
        let says = |words: &str| {
            ran.err.lines().any(|line| line.starts_with("lamstep: ") && line.contains(words))
        };
        if let Some(cause) = row["refusal"].as_str() {
            assert!(ran.status == 1 && says(cause), "{row}: {ran:?}");
            continue;
        }
        if row["says"].as_str().is_some_and(says) {
            continue;
        }
        let results: Vec<_> = ran.json().iter().map(|line| term(&line["result"])).collect();
        assert_eq!(results, [term(&row["result"])], "{row}: {ran:?}");
        assert!(ran.err.contains(row["note"].as_str().unwrap_or("")), "{row}: {ran:?}");
    }
}

#[test]
fn flags_and_the_extension_choose_a_notation() {
    let answer = |args: &[&str]| {
        let ran = run(&[&["run", "--json", "-m", "usefulmam"], args].concat()).ok();
        assert_eq!(ran.err, "");
        ran.json()[0]["result"].as_str().unwrap().to_owned()
    };
    assert_eq!(answer(&["--lang", "debruijn0", "-e", "λ λ 1"]), "λx.λy.x");
    assert_eq!(answer(&["--lang", "debruijn1", "-e", "λ λ 1"]), "λx.λy.y");
    assert_eq!(answer(&["--lang", "blc", "-e", "0010"]), "λx.x");
    assert_eq!(answer(&["--lang", "lambda", "-e", "0001"]), "λf.λx.f x");
    assert_eq!(answer(&["--reading", "1", "-e", r"(\lambda u.u) w"]), "λu.u");
    let file = tempfile::Builder::new().suffix(".blc").tempfile().unwrap();
    std::fs::write(&file, "0000110\n").unwrap();
    assert_eq!(answer(&[file.path().to_str().unwrap()]), "λx.λy.x");
}

#[test]
fn a_term_that_latex_prints_reads_back() {
    for (machine, text) in [
        ("iam", r"\fx x₂ x1 é.fx (x₂ x1') (café_1 é я xα) zero? is-same[y<-SK] -- names: words"),
        ("iam", r"(\e_x e_abs is_z α x₁₂'.e_x e_abs is_z α x₁₂' e_f₁)[y<-a][z<-b] -- names: words"),
        ("bam", "[!λm1.m1→e_x][e_x?m₂][m₂▷e_x,n']n'"),
    ] {
        let table =
            run(&["trace", "--format", "latex", "--to", "0", "-m", machine, "-e", text]).ok().out;
        let row = table.lines().find(|line| line.starts_with("0 & ")).unwrap();
        let cell = row.split(" & ").nth(2).unwrap();
        assert_eq!(term(&cell.into()), term(&text.into()), "{cell}");
    }
}

#[test]
fn a_recording_replays_in_the_reading_that_made_it() {
    let codes = |file: &str| {
        let states = run(&["export", file, "--format", "jsonl"]).ok().json();
        let starts = states.iter().filter(|state| state["step"] == 0);
        starts.map(|state| state["panes"]["code"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let stored =
        |name: &str| support::project("tests/formats").join(name).to_str().unwrap().to_owned();
    assert_eq!(
        codes(&stored("version-1-misread.jsonl")),
        ["(λlambda.λu.u) w", "(λuv.u) p q", "lambda u u w"]
    );
    assert_eq!(
        codes(&stored("version-1-reading-2.jsonl")),
        ["(λu.u) w", "(λu.λv.u) p q", "(λu.u) w"]
    );
    assert_eq!(
        codes(&stored("version-1-reading-3.jsonl")),
        ["(λu.u v) w", "(λu.λv.u) p q", "λx.λy.x y"]
    );
}

#[test]
fn a_lesson_reads_latex_and_says_what_it_guessed() {
    let file = tempfile::Builder::new().suffix(".lesson").tempfile().unwrap();
    std::fs::write(&file, "title: T\nterm: $(\\lambda uv.u)\\,p$\nmachine: kam\nText.\n").unwrap();
    let ran = run(&["export", file.path().to_str().unwrap()]).ok();
    assert!(
        ran.out.contains("(λu.λv.u) p") && ran.err.contains(".lesson:2: read in paper style"),
        "{ran:?}"
    );
}

#[test]
fn a_term_is_pasted_from_a_papers_source_and_stepped() {
    let source = "  \\[\r    \\left(\\lambda xy.\\,y\\,x\\right)\\,\\mathsf{I} % swapped\r  \\]\r";
    let mut terminal = Terminal::lamstep(&["-e", "p"], (80, 24));
    terminal.reaches(0).press(&format!("\x1b[200~{source}\x1b[201~")).sees("`xy` is x y");
    terminal.press("\r").sees("(λx.λy.y x) I").sees("-- names: words").press("ss").reaches(2);
    terminal.press("U").sees("input    (λx.λy.y x) I").sees("note     read in paper style");
}
