//! Recordings on a disk, and exports in the programs that they are for.

use super::*;
use std::fs;

const NOTE: &str = r"note 50% of $x_1$ & \input{y} #1 ~ ^ é я λ";

fn in_folder(folder: &tempfile::TempDir, mut command: Command) -> Ran {
    feed(command.current_dir(folder), b"")
}

fn recorded() -> tempfile::TempDir {
    let (folder, mut script) = (
        tempfile::tempdir().unwrap(),
        lamstep(&["script", "-e", SELF_APPLY, "--record", "r.jsonl"]),
    );
    script.args(
        ["step 3", NOTE, "back", "machine maxmam", "step", "into", "continue"]
            .iter()
            .flat_map(|line| ["-x", line]),
    );
    in_folder(&folder, script).ok();
    folder
}

#[test]
fn a_file_is_never_overwritten_unasked() {
    let folder = recorded();
    fs::write(folder.path().join("t.md"), "mine").unwrap();
    let contents = || ["r.jsonl", "t.md"].map(|name| fs::read(folder.path().join(name)).unwrap());
    let before = contents();
    for args in [
        &["script", "-e", "x", "--record", "r.jsonl", "-x", "step"][..],
        &["script", "-e", "x", "-x", "record r.jsonl"],
        &["script", "-e", "x", "-x", "export t.md"],
        &["script", "-e", "x", "-x", "save t.md"],
        &["export", "r.jsonl", "-o", "t.md"],
    ] {
        in_folder(&folder, lamstep(args)).fails(1, "--force");
    }
    assert_eq!(contents(), before);
    in_folder(&folder, lamstep(&["export", "r.jsonl", "-o", "t.md", "--force"])).ok();
    assert!(contents()[1].starts_with("### λ-IAM".as_bytes()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_stops_only_the_recording() {
    let ran = run(&[
        "script",
        "-e",
        SELF_APPLY,
        "--record",
        "/dev/full",
        "--force",
        "-x",
        "step",
        "-x",
        "step",
        "-x",
        "state",
    ]);
    assert_eq!(
        ran.fails(1, "recording stopped: cannot write /dev/full: No space left").json()[0]["step"],
        2
    );
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn pdflatex_sets_every_table() {
    let folder = recorded();
    let traces =
        MACHINES.map(|machine| vec!["trace", "-m", machine, "-e", r"(\f.\α.f α (f x_1')) (K 2)"]);
    let others = [
        vec!["export", "r.jsonl"],
        vec!["export", "tour"],
        vec!["export", "sesame"],
        vec!["trace", "--sample", "factorial", "--to", "40"],
    ];
    for args in traces.into_iter().chain(others) {
        let tex = in_folder(&folder, lamstep(&[&args[..], &["--format", "latex"]].concat())).out;
        fs::write(folder.path().join("t.tex"), tex).unwrap();
        // It has the widths of the table before.
        fs::write(folder.path().join("t.aux"), "").unwrap();
        let log = feed(
            Command::new("pdflatex").args(["-halt-on-error", "t.tex"]).current_dir(&folder),
            b"",
        );
        assert!(log.status == 0 && !log.out.contains("Overfull"), "{args:?}: {}", log.out);
        let page =
            feed(Command::new("pdftotext").args(["t.pdf", "-"]).current_dir(&folder), b"").ok().out;
        assert!(
            page.contains(if args[1] == "r.jsonl" { r"\input{y} #1" } else { "Rule" }),
            "{page}"
        );
    }
}

fn traced(machine: &str, term: &str, flags: &[&str]) -> Ran {
    run(&[&["trace", "--unicode", "-m", machine, "-e", term], flags].concat())
}

#[test]
fn rows_and_columns_are_chosen() {
    let flags = ["--only", "β,var", "--columns", "Stack,code", "--changes"];
    let table = traced("kam", r"(\x.x) y z", &flags).ok().out;
    let rows: Vec<&str> = table.lines().skip(1).take(4).collect();
    assert_eq!(
        rows,
        [
            "Step | Rule | Stack  | Code",
            "   0 |      | ε      | (λx.x) y z",
            "   3 | β    | (z, ε) | x",
            "   4 | var  |        | y"
        ]
    );
    let states = traced("kam", "I I", &["--only", "principal", "--format", "jsonl"]).ok().json();
    assert_eq!((states.len(), &states[1]["last"]), (2, &"beta".into()));
    traced("kam", "I", &["--only", "dot1"]).fails(2, "no transition `dot1`; --only takes app");
    traced("kam", "I", &["--columns", "dir"]).fails(2, "no column `dir`");
    traced("kam", "I", &["--fragment", "--format", "text"]).fails(2, "needs the format latex");
    traced("kam", "I", &["--changes", "--format", "jsonl"]).fails(2, "--changes needs");
    let folder = recorded();
    let export = |kinds: &str| {
        in_folder(&folder, lamstep(&["export", "r.jsonl", "--format", "kinds", "--only", kinds]))
    };
    assert_eq!(export("dot1").ok().out.trim(), "dot1 dot1");
    export("beta").fails(1, "no transition `beta`");
}

#[test]
fn the_debuggers_export_takes_the_flags_of_trace() {
    let folder = tempfile::tempdir().unwrap();
    let export = |words: &str| {
        let line = format!("export {words}");
        let script = ["script", "--unicode", "-m", "kam", "-e", "mul 2 3 I I", "-x", &line];
        in_folder(&folder, lamstep(&script))
    };
    for (name, format, flags, states) in [
        ("a run.tex", "latex", "--fragment --no-abbreviate", "10 states"),
        ("b.md", "markdown", "--columns Stack,code --changes --abbreviate", "10 states"),
        ("c.jsonl", "jsonl", "--only principal", "4 states"),
    ] {
        let said = export(&format!("{name} 0..9 {flags}")).ok().out;
        assert_eq!(said, format!("Wrote {states} to {name}.\n"));
        let flags: Vec<&str> = flags.split(' ').chain(["--to", "9", "--format", format]).collect();
        let written = fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!(written, traced("kam", "mul 2 3 I I", &flags).ok().out);
    }
    for (words, why) in [
        ("x.md --fragment", "--fragment needs the format latex"),
        ("x.md --only dot1", "no transition `dot1`; --only takes app"),
        ("x.md --only", "a value is required for '--only"),
        ("x.md --forse", "`--forse` is no flag of export, which has --force, --fragment"),
        ("x.md --abbreviate --no-abbreviate", "cannot be used with"),
        ("x.dot --changes", "takes only --force"),
        ("--changes", "expected a file's name"),
    ] {
        export(words).fails(1, why);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

#[test]
fn names_spelt_out_give_the_table_back() {
    // A name needs no parentheses, and an environment is named with or without its separators.
    let bare = |text: &str| text.replace(['(', ')', ' ', ':'], "");
    for machine in MACHINES {
        let table = |flag: &str| traced(machine, r"mul 2 3 (\l.l) I", &["--to", "60", flag]).out;
        let named = table("--abbreviate");
        let (definitions, rows): (Vec<&str>, Vec<&str>) =
            named.lines().partition(|line| line.starts_with("-- where "));
        let mut names: Vec<(&str, &str)> =
            definitions.iter().map(|line| line[9..].split_once(" = ").unwrap()).collect();
        names.sort_by_key(|name| (std::cmp::Reverse(name.0.len()), name.0));
        assert!(!names.is_empty() && names.windows(2).all(|two| two[0].0 != two[1].0), "{named}");
        let mut text = rows.concat();
        while let Some((name, part)) = names.iter().find(|name| text.contains(name.0)) {
            text = text.replace(name, part);
        }
        let whole = table("--no-abbreviate").replace('\n', "");
        assert_eq!(bare(&text), bare(&whole), "{machine}");
    }
}

#[test]
fn latex_reads_as_if_typed() {
    let tex = traced("maxmam", "mul 2 3", &["--fragment", "--to", "30"]).ok().out;
    for part in [
        r"\lamhead{\#} & \lamhead{Rule} & \lamhead{Code}",
        r"\lamhead{Stack} & \lamhead{Env.}",
        r"0 &  & $\mathsf{mul}\,2\,3$ & $\epsilon$",
        r"$\lamrule{e_{abs}}$",
        r"$\lambda m.\lambda n.\lambda f.m\,(n\,f)$",
        r"\lamdef{E_2}{[f_3\leftarrow n\,f]\lamlabel{(red,2)} :: E_1}",
    ] {
        assert!(tex.contains(part), "{part}: {tex}");
    }
    assert!(!tex.contains("allowbreak") && !tex.contains("{document}"), "{tex}");
}

#[test]
#[ignore = "needs pdflatex"]
fn a_fragment_fits_the_line_that_it_finds() {
    let folder = recorded();
    let set = |options: &str, fragments: &[String]| {
        let mut tex = format!(
            "\\documentclass[{options}]{{article}}\\usepackage{{amsmath,amssymb,array,longtable}}\n\
            \\begin{{document}}\n"
        );
        for (index, fragment) in fragments.iter().enumerate() {
            fs::write(folder.path().join(format!("f{index}.tex")), fragment).unwrap();
            tex += &format!("\\input{{f{index}}}\\clearpage\n");
        }
        fs::write(folder.path().join("t.tex"), tex + "\\end{document}").unwrap();
        let mut pdflatex = Command::new("pdflatex");
        let log = feed(pdflatex.args(["-halt-on-error", "t.tex"]).current_dir(&folder), b"");
        assert!(log.status == 0 && !log.out.contains("Overfull"), "{options}: {}", log.out);
        log.out
    };
    let fragment = |machine: &str, term: &str, to: &str| {
        traced(machine, term, &["--fragment", "--to", to]).out
    };
    let thirty = ["iam", "kam", "maxmam", "usefulmam"].map(|own| fragment(own, "mul 2 3", "30"));
    assert!(set("", &thirty).contains("(4 pages"));
    // A column of two takes them in `\footnotesize` too.
    let size = r"\def\lamhead#1{\typeout{size \csname f@size\endcsname.}\textsc{#1}}";
    let log = set("twocolumn", &thirty.clone().map(|own| format!("{size}\n{own}")));
    let mut sizes = log.lines().filter(|line| line.starts_with("size ")).peekable();
    assert!(sizes.peek().is_some() && sizes.all(|line| line == "size 8."), "{log}");
    assert!(log.contains("(4 pages"), "{log}");
    let mut all = MACHINES.map(|machine| fragment(machine, "mul 2 3 I I", "100")).to_vec();
    all.extend(thirty);
    all.push(in_folder(&folder, lamstep(&["export", "r.jsonl", "--fragment"])).ok().out);
    for options in ["", "twocolumn", "twocolumn,12pt"] {
        set(options, &all);
    }
}

#[test]
#[ignore = "needs asciinema"]
fn asciinema_plays_a_cast() {
    let folder = recorded();
    in_folder(&folder, lamstep(&["export", "r.jsonl", "-o", "r.cast"])).ok();
    let (home, cast) = (folder.path().to_str().unwrap(), folder.path().join("r.cast"));
    let words = ["asciinema", "play", cast.to_str().unwrap()];
    let mut player = support::pty::Terminal::start(&words, &[("HOME", home)], (80, 24));
    assert_eq!(player.ends(), 0);
    player.sees("Maximal MAM").sees(&NOTE[5..]).reaches(6);
}
