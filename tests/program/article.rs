//! `-o` and `--fragment`, and an article that has a fragment of each kind.

use super::*;
use std::fs;
use tempfile::TempDir;

fn run_in(folder: &TempDir, words: &str) -> Ran {
    feed(lamstep(&words.split(' ').collect::<Vec<&str>>()).current_dir(folder), b"")
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_file_gets_what_would_be_printed_and_is_never_overwritten_unasked() {
    for command in ["trace -e I", "type -e I", "machines kam", "compare -m kam,iam -e I"] {
        let folder = tempfile::tempdir().unwrap();
        let run = |flags: &str| run_in(&folder, &format!("{command} {flags}"));
        assert_eq!(run("-o a.TEX").ok().out, "");
        let document = read(&folder, "a.TEX");
        assert_eq!(document, run("--format latex").ok().out);
        run("-o a.TEX --fragment").fails(1, "add --force");
        assert_eq!(read(&folder, "a.TEX"), document);
        run("-o a.TEX --fragment --force").ok();
        let fragment = read(&folder, "a.TEX");
        assert_eq!(fragment, run("--fragment").ok().out);
        assert!(fragment.starts_with("% Needs") && !fragment.contains("{document}"), "{fragment}");
        run("-o b.txt --fragment").fails(2, "--fragment needs the format latex");
        run("-o b.pdf").fails(2, ".tex");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1, "{command}");
    }
}

#[test]
fn an_input_is_no_output_and_an_error_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    run_in(&folder, "machines kam -o own.machine").ok();
    let text = read(&folder, "own.machine");
    assert_eq!(text, run_in(&folder, "machines kam --format machine").out);
    fs::write(folder.path().join("in.txt"), "I").unwrap();
    for words in [
        "machines own.machine -o own.machine",
        "trace in.txt -o in.txt",
        "type in.txt -o in.txt",
        "compare in.txt -o in.txt",
    ] {
        run_in(&folder, &format!("{words} --force")).fails(1, "would overwrite an input");
    }
    run_in(&folder, "machines kam -o t.tex --max-memory 20").fails(1, "over --max-memory");
    run_in(&folder, "trace -e (x -o t.tex").fails(1, "term:1:");
    assert_eq!([read(&folder, "own.machine"), read(&folder, "in.txt")], [text, "I".to_owned()]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_rule_table_has_the_columns_and_the_symbols_of_its_trace() {
    let folder = tempfile::tempdir().unwrap();
    let within = |tex: &str, opening: &str, closing: &str| -> Vec<String> {
        let rests = tex.split("\\begin{").skip(1).flat_map(|rest| rest.split(opening).skip(1));
        rests.map(|rest| rest.split(closing).next().unwrap().to_owned()).collect()
    };
    run_in(&folder, "machines iam -o own.machine").ok();
    let abstract_machines = ["iam", "kam", "maxmam", "usefulmam", "spom", "npom", "sesame", "bam"];
    // A file's table keeps the file's order of components, and these have the code first.
    for machine in abstract_machines.into_iter().chain(["cek", "mam", "own.machine"]) {
        let trace = format!("trace -m {machine} --sample self-apply --format latex");
        let trace = run_in(&folder, &trace).ok().out;
        let rules = run_in(&folder, &format!("machines {machine} --fragment")).ok().out;
        let titles = within(&trace, r"\lamhead{", "}");
        assert_eq!(within(&rules, r"\lamhead{", "}")[..titles.len() - 1], titles[1..], "{machine}");
        let (fired, listed) =
            (within(&trace, r"\lamrule{", "}$"), within(&rules, r"\lamrule{", "}$"));
        assert!(!fired.is_empty() && fired.iter().all(|rule| listed.contains(rule)), "{rules}");
        // Each side of each rule fills every column.
        let table = rules.split(r"\end{tabular}").find(|table| table.contains(r"\lamhead{Rule}"));
        let rows = table.unwrap().lines().filter(|row| row.contains(" & "));
        for row in rows.filter(|row| !row.contains("multicolumn")) {
            assert_eq!(row.split(" & ").count(), titles.len() - 1, "{machine}: {row}");
        }
    }
}

/// With `LAMSTEP_ARTICLE=FILE.pdf`, the article is kept there to be looked at.
#[test]
#[ignore = "needs pdflatex with pgfplots, and pdftotext"]
fn fragments_of_every_kind_fit_a_two_column_article() {
    let folder = tempfile::tempdir().unwrap();
    let mut tex = String::from(
        "\\documentclass[twocolumn]{article}\n\
         \\usepackage{amsmath,amssymb,array,graphicx,pgfplots}\n\\begin{document}\n",
    );
    for (index, words) in [
        "trace --sample self-apply --depth 0",
        "machines iam",
        "type -e S",
        "compare --sample identities --for n=1..5 --wide",
        "compare --sample identities -m iam,kam --for n=1..8",
        "trace -m sesame --sample sesame-run",
        "machines sesame",
        "type --sample sigma3",
        "compare --sample sesame-pi -m sesame,good --for k=1..4 --table",
        "compare --sample sesame-pi -m sesame --for k=1..8",
        "machines maxmam",
        "machines spom",
        "machines bam",
        "machines good",
        "machines ml-cek",
    ]
    .iter()
    .enumerate()
    {
        run_in(&folder, &format!("{words} --fragment -o f{index}.tex")).ok();
        tex += &format!("\\section{{Fragment}}\nText before.\n\\input{{f{index}}}\nText after.\n");
    }
    fs::write(folder.path().join("t.tex"), tex + "\\end{document}\n").unwrap();
    let tool =
        |name: &str, args: [&str; 2]| feed(Command::new(name).args(args).current_dir(&folder), b"");
    let log = tool("pdflatex", ["-halt-on-error", "t.tex"]);
    if let Some(kept) = std::env::var_os("LAMSTEP_ARTICLE").filter(|_| log.status == 0) {
        fs::copy(folder.path().join("t.pdf"), kept).unwrap();
    }
    assert!(log.status == 0 && !log.out.contains("Overfull"), "{}", log.out);
    let pages = tool("pdftotext", ["t.pdf", "-"]).ok().out;
    assert!(pages.contains("Runs of tn") && pages.contains("KAM"), "{pages}");
    assert!(!["dot1", "U+", "_{"].iter().any(|raw| pages.contains(raw)), "{pages}");
}
