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
    assert!(iam.contains("\no λ-IAM: exponential, base 2.00\nx KAM: linear\n"), "{iam}");
    let pom = plot("compare --sample pom-chain -m npom,spom --for n=1..30 --plot");
    assert!(pom.contains("\no Natural POM: quadratic\nx Sliced POM: linear\n"), "{pom}");
}

#[test]
fn one_command_plots_each_open_question() {
    let plot = |words: &str| {
        let costs = "--cost exponential --against multiplicative --plot";
        run(&format!("compare {words} {costs}").split(' ').collect::<Vec<_>>()).ok().out
    };
    let mam = plot("--sample mam-chains -m maxmam --for n=1..20");
    assert!(
        mam.contains("o term 1, Maximal MAM: linear\nx term 2, Maximal MAM: quadratic\n"),
        "{mam}"
    );
    let sesame = plot("--sample sigma3 -m sesame --for n=1..12");
    let legend = "SESAME: multiplicative steps = 0 throughout; in n, exponential, base 2.00";
    assert!(sesame.contains(legend), "{sesame}");
    assert!(mam.lines().chain(sesame.lines()).all(|line| line.chars().count() <= 80));
}

#[test]
fn a_cost_is_a_transition_a_group_or_a_peak() {
    let line = |machine: &str, cost: &str, term: &str| {
        compare(&format!("-m {machine} --json --cost {cost}"), term).ok().json().remove(0)
    };
    for (cost, count) in [("m2", 1), ("m₁", 1), ("c7", 0), ("commutative", 3), ("check", 4)] {
        assert_eq!(line("maxmam", cost, SELF_APPLY)["costs"][cost], count, "{cost}");
    }
    assert_eq!(line("sesame", "w", "[!λm.m→e][!λm.m→f][e?n]n")["costs"]["w"], 2);
    assert_eq!(line("kam", "stack", "I I I I")["peaks"]["stack"], 3);
    assert_eq!(line("maxmam", "work", SELF_APPLY)["work"], 7);
    let family = r"t_{0} = \y.y; t_{n+1} = (\x.x x) t_{n}; t_{n}";
    let csv =
        compare("-m maxmam --for n=1 --format csv --cost m2 --against stack", family).ok().out;
    assert!(csv.ends_with("work,status,count,against\n1,1,maxmam,6,2,2,7,final,1,1\n"), "{csv}");
}

#[test]
fn a_wide_table_has_each_run_in_the_column_of_its_machine() {
    let words = "-m kam,iam,sesame --for n=1..4 --max-steps 60";
    let mut expected = "term,n,kam,iam,sesame".to_owned();
    for line in compare(&format!("{words} --json"), "n I I").json() {
        if line["machine"] == "kam" {
            expected += &format!("\n1,{}", line["n"]);
        }
        expected += &match line["status"].as_str().unwrap() {
            "final" => format!(",{}", line["principal"]),
            status => format!(",{status}"),
        };
    }
    let wide = compare(&format!("{words} --wide --cost principal --format csv"), "n I I");
    assert!(expected.contains("step-limit"));
    assert_eq!((wide.status, wide.out.trim_end()), (3, &*expected));
    let terms = compare("-m kam,spom --wide --format markdown", "I I; K I I").ok().out;
    assert!(terms.contains("| KAM | Sliced POM |") && terms.contains("| 2 | K I I |"), "{terms}");
}

#[test]
fn a_file_gets_the_table_or_the_figure() {
    let folder = tempfile::tempdir().unwrap();
    let written = |words: &str, name: &str| {
        let file = folder.path().join(name);
        let words = format!("-m kam {words} --force -o {}", file.display());
        let term = "n = 2; t_{0} = I; t_{n+1} = t_{n} I; t_{n}";
        (compare(&words, term).ok().out, std::fs::read_to_string(file).unwrap())
    };
    for (words, name, part, is_figure) in [
        ("--wide", "f.tex", r"\documentclass", false),
        ("--for n=1..4", "f.csv", "term,n,machine", false),
        ("--for n=1..4 --json", "f.jsonl", "peak_size", false),
        ("--for n=1..4 --wide --fragment", "f.tex", r"\begin{tabular}", false),
        ("--for n=1..4 --table --fragment", "f.tex", r"\begin{tabular}", false),
        ("--for n=1..4 --fragment", "f.tex", "Runs of $t_n$.", true),
    ] {
        let (out, file) = written(words, name);
        assert!(file.contains(part) && out.is_empty() != is_figure, "{words}: {file}");
        assert_eq!(file.contains("{document}"), part == r"\documentclass", "{words}");
    }
}

#[test]
fn a_polynomial_cost_has_its_degree() {
    for (term, last, growth) in [
        ("pow n 3 I I", 8, "cubic"),
        ("pow n 4 I I", 8, "polynomial, degree 4"),
        ("pow n 4 I I", 6, "unclear"),
    ] {
        let plot = compare(&format!("-m kam --for n=1..{last} --plot"), term).ok().out;
        assert!(plot.contains(&format!("\no KAM: {growth}\n")), "{plot}");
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
        assert!(plot.contains("x Crégut's KN: quadratic\n! follows a run whose answer"), "{plot}");
        assert!(
            [&plot, &figure].iter().all(|it| it.contains("machine: constant; no answer is normal"))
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
    assert!(ran.out.contains("KAM: exponential") && ran.out.contains("Left out: 5 runs"));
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
        ("--for n=1..4 --plot -m maxmam,kam --cost m1", 2, "kam has no measure, transition or"),
        ("--for n=1..4 --plot -m maxmam,iam --against exponential", 2, "leave it out of -m"),
        ("--for n=1..4 --plot -m bam --cost sea1", 2, "its costs are steps, principal"),
        ("--for n=1..4 --against steps", 2, "needs --plot or -o"),
        ("--for n=1..4 --fragment -o f.svg", 2, "--fragment is for LaTeX"),
        ("-o f.svg", 2, "needs --for"),
        (&over, 1, "exists"),
    ] {
        assert_eq!(compare(words, "n I I").fails(status, message).out, "");
    }
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "mine");
    compare(&format!("{over} --force --plot"), "n I I").ok();
    assert!(std::fs::read_to_string(&file).unwrap().contains("KAM: linear"));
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
    for (name, words) in [("f", "KAM: linear"), ("tex", "peak size"), ("svg", "usefulmam")] {
        let log = other("pdflatex", &["-halt-on-error", &format!("{name}.tex")]);
        assert!(!log.contains("Overfull"), "{log}");
        assert!(other("pdftotext", &[&format!("{name}.pdf"), "-"]).contains(words), "{name}");
    }
}
