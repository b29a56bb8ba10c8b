//! `compare`: its tables, its plots, and how it stops.

use super::*;
use std::io::{BufRead, BufReader};

fn compare(words: &str, term: &str) -> Ran {
    run(&[&["compare", "-e", term], &words.split(' ').collect::<Vec<_>>()[..]].concat())
}

#[test]
fn json_has_the_line_of_run_for_every_machine() {
    let lines = compare("--json", "mul 2 3").ok().json();
    assert_eq!(lines.len(), MACHINES.len());
    for (mut line, machine) in lines.into_iter().zip(MACHINES) {
        let added = ["term", "n", "principal", "peak_size"];
        let [term, n, principal, peak] =
            added.map(|name| line.as_object_mut().unwrap().remove(name).unwrap());
        assert!(term == 1 && n.is_null() && principal.is_u64());
        assert_eq!(line, run(&["run", "--json", "-m", machine, "-e", "mul 2 3"]).json()[0]);
        // No state is larger than the peak, and one is as large.
        let stops = |size: u64| {
            let stop = format!("break if size >= {size}");
            let script = ["script", "-m", machine, "-e", "mul 2 3", "-x", &stop, "-x", "continue"];
            run(&script).ok().out.lines().last().unwrap().to_lowercase().contains("breakpoint")
        };
        let peak = peak.as_u64().unwrap();
        assert!(stops(peak) && !stops(peak + 1), "{machine}");
    }
}

#[test]
fn each_row_is_the_run_for_its_number() {
    let csv = compare("-m kam,spom --for k=2..3 --format csv", "k I I").ok().out;
    let mut expected = "term,n,machine,steps,principal,peak_size,work,status\n".to_owned();
    for n in 2..=3 {
        for line in compare("-m kam,spom --json", &format!("{n} I I")).json() {
            let work = line["work"].as_u64().map_or(String::new(), |work| work.to_string());
            let [steps, principal, peak] =
                ["steps", "principal", "peak_size"].map(|key| &line[key]);
            let machine = line["machine"].as_str().unwrap();
            expected += &format!("1,{n},{machine},{steps},{principal},{peak},{work},final\n");
        }
    }
    assert_eq!(csv, expected);
    assert_eq!(compare("-m kam,spom --for k=2..3 --format csv --restricted", "k I I").out, csv);
    assert_eq!(compare("-m kam --for k=7 --json", "k I I").json()[0]["n"], 7);
}

#[test]
fn a_fault_names_the_number_that_causes_it() {
    let doubling = "t_{0} = I; t_{n+1} = t_{n} t_{n}; t_{n}";
    for numbers in ["40", "1,40"] {
        let ran = compare(&format!("-m kam --for n={numbers}"), doubling);
        ran.fails(1, "lamstep: for n = 40: term:1:35: with definitions and numerals expanded");
    }
    compare("-m kam --for k=1,6000000", "k I").fails(1, "lamstep: for k = 6000000: term:1:1");
    let opens = "t_{0} = I; t_{n+1} = p; t_{n}";
    for numbers in ["1", "0..1"] {
        compare(&format!("-m cek --for n={numbers}"), opens).fails(1, "for n = 1: cek runs only");
    }
    compare("-m kam --for n=1..3", "n )").fails(1, "lamstep: term:1:3");
}

#[test]
fn one_command_shows_each_gap_of_the_papers() {
    let plot = |words: &str| run(&words.split(' ').collect::<Vec<_>>()).ok().out;
    let iam = plot("compare --sample identities -m iam,kam --for n=1..12 --plot");
    assert!(iam.contains("\no iam: exponential, base 2.00\nx kam: linear\n"), "{iam}");
    let pom = plot("compare --sample pom-chain -m npom,spom --for n=1..30 --plot");
    assert!(pom.contains("\no npom: quadratic\nx spom: linear\n"), "{pom}");
}

#[test]
fn a_polynomial_cost_has_its_degree() {
    for (term, last, growth) in [
        ("pow n 3 I I", 8, "cubic"),
        ("pow n 4 I I", 8, "polynomial, degree 4"),
        ("pow n 4 I I", 6, "unclear"),
    ] {
        let plot = compare(&format!("-m kam --for n=1..{last} --plot"), term).ok().out;
        assert!(plot.contains(&format!("\no kam: {growth}\n")), "{plot}");
    }
}

#[test]
fn every_form_of_plot_marks_the_answers_that_are_not_normal() {
    let folder = tempfile::tempdir().unwrap();
    for (name, ring, rings) in [("f.svg", "a7 7 0 1 0 14 0", 6), ("f.tex", "mark=o,", 1)] {
        let file = folder.path().join(name);
        let words = format!("-m lazy,kn --for n=1..6 --plot -o {}", file.display());
        let (plot, figure) =
            (compare(&words, "mul n n").ok().out, std::fs::read_to_string(file).unwrap());
        assert_eq!((plot.matches("o!").count(), plot.matches("x!").count()), (6, 0), "{plot}");
        assert!(plot.contains("x kn: quadratic\n! follows a run whose answer"), "{plot}");
        assert!(
            [&plot, &figure].iter().all(|it| it.contains("lazy: constant; no answer is normal"))
        );
        assert!(
            figure.matches(ring).count() == rings && figure.contains("A ring marks"),
            "{figure}"
        );
    }
}

#[test]
fn the_help_shows_a_member_of_a_family() {
    assert!(run(&["compare", "--help"]).ok().out.contains("t_{k}"));
}

#[test]
fn a_run_that_hit_a_limit_is_no_point_of_a_fit() {
    let ran = compare("-m kam --for n=1..12 --plot --max-steps 2000", "n 2 I I");
    assert_eq!((ran.status, ran.out.matches("step-limit").count()), (3, 5), "{}", ran.out);
    assert!(ran.out.contains("kam: exponential") && ran.out.contains("Left out: 5 runs"));
}

#[test]
fn what_cannot_be_drawn_is_refused_before_the_runs() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("f.svg");
    std::fs::write(&file, "mine").unwrap();
    let over = format!("--for n=1..4 -o {}", file.display());
    for (words, status, message) in [
        ("--plot", 2, "--for"),
        ("--for n=1..4 --plot --format csv", 2, "-o writes a figure"),
        ("--for n=4..1", 2, "is empty"),
        ("--for n=1..4 -o f.png", 2, "FILE.svg or FILE.tex"),
        ("--for n=1..4 --plot --cost work", 2, "iam does not count work"),
        (&over, 1, "exists"),
    ] {
        assert_eq!(compare(words, "n I I").fails(status, message).out, "");
    }
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "mine");
    compare(&format!("{over} --force --plot"), "n I I").ok();
    assert!(std::fs::read_to_string(&file).unwrap().contains("kam: linear"));
}

#[test]
fn rows_come_as_they_are_ready_and_ctrl_c_ends_the_table() {
    let endless = ["--for", "n=0..50", "--max-steps", "1000000000000", "--format", "latex"];
    let term = format!(r"n (\z.{OMEGA}) I");
    let mut command = lamstep(&[&["compare", "-m", "iam", "-e", &term], &endless[..]].concat());
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("0 & iam") && line.contains("final")));
    support::ssh::signal(child.id(), "INT");
    let rest: Vec<String> = lines.collect();
    assert_eq!(rest.last().unwrap(), r"\end{document}");
    assert!(rest.iter().filter(|line| line.contains("iam")).all(|row| row.contains("interrupted")));
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
#[ignore = "needs pdflatex, pgfplots, pdftotext and rsvg-convert"]
fn tables_and_figures_compile() {
    let folder = tempfile::tempdir().unwrap();
    let tool = |mut command: Command| feed(command.current_dir(&folder), b"").ok().out;
    let other = |name: &str, args: &[&str]| {
        let mut command = Command::new(name);
        command.args(args);
        tool(command)
    };
    for (figure, numbers) in [("f.tex", "n=1..4"), ("f.svg", "n=0..8")] {
        let args = ["compare", "-e", r"n (\x_1.x_1) I", "--format", "latex", "--for", numbers];
        let table = tool(lamstep(&[&args[..], &["-o", figure]].concat()));
        std::fs::write(folder.path().join(format!("{}.tex", &figure[2..])), table).unwrap();
    }
    other("rsvg-convert", &["f.svg", "-o", "f.png"]);
    for (name, words) in [("f", "kam: linear"), ("tex", "peak size"), ("svg", "usefulmam")] {
        let log = other("pdflatex", &["-halt-on-error", &format!("{name}.tex")]);
        assert!(!log.contains("Overfull"), "{log}");
        assert!(other("pdftotext", &[&format!("{name}.pdf"), "-"]).contains(words), "{name}");
    }
}
