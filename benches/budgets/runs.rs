//! Runs without a screen.

use crate::measure::{Bench, Cost, medians, motions, run, seconds};
use crate::support::inputs::{GROWING, MACHINES, applied_spine, nested};
use crate::support::{lamstep, project};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Instant;

pub const NONE: f64 = f64::INFINITY;

pub fn row(bench: &mut Bench, work: &str, cost: Cost, (times, megabytes): (f64, f64)) {
    bench.row(work, &[(cost.seconds, times, "Y"), (cost.megabytes, megabytes, "MB")]);
}

pub fn against_the_bare_loop(bench: &mut Bench) {
    let [identities, sigma] =
        ["identities25.lam", "sigma20.esc"].map(|name| project("benches/yardstick").join(name));
    let long = [identities.to_str().unwrap(), "--max-steps", "1000000000"];
    let tower = |machine: &'static str| ["-m", machine, "-e", r"20 2 (\y.y) (\z.z)"];
    let krivine = project("tests/rules/krivine.machine");
    let krivine = ["-m", krivine.to_str().unwrap(), "-e", r"20 2 (\y.y) (\z.z)"];
    let taller = ["-m", "kam", "-e", r"22 2 (\y.y) (\z.z)"];
    let runs = [
        (r"`run` `22 2 (\y.y) (\z.z)`, `kam`", &taller[..], "λz.z", (2.0, 100.0)),
        (
            "`run` Ω to the step limit, `sesame`",
            &["-m", "sesame", "-e", "Omega"],
            "step-limit",
            (6.0, 200.0),
        ),
        ("`run` identities25.lam, `iam`", &long[..], ":134217722,", (1.5, 20.0)),
        ("`run` sigma20.esc, `sesame`", &[sigma.to_str().unwrap()], ":4194343,", (0.25, 110.0)),
        (r"`run` `20 2 (\y.y) (\z.z)`, `spom`", &tower("spom"), "λz.z", (0.5, NONE)),
        ("the same, `maxmam`", &tower("maxmam"), "λz.z", (0.5, NONE)),
        ("the same, krivine.machine", &krivine, ":12582908,", (0.5, 60.0)),
    ];
    for (work, args, expected, budget) in runs {
        let [cost] = bench.in_y(|| [run(args, expected)]);
        row(bench, work, cost, budget);
    }
    maude(bench, "kam.maude", "init(20)", "st(l(v(0)), nil, nil)");
    comparison(bench);
    lennart(bench);
    crate::memory::large_terms(bench);
    // The guard can skip ahead for the second and the third, but must test the last at every step.
    for breakpoint in [
        "break es",
        "break var if log > 99",
        "break if tape > 999 or size > 999",
        "break if code == 0",
    ] {
        let both = [("continue", "step 134,217,722"), ("reverse-continue", "step 0")];
        let [there, back] = bench.in_y(|| motions(&long, breakpoint, both));
        row(bench, &format!("`continue` on identities25.lam, `{breakpoint}`"), there, (2.0, 50.0));
        row(bench, "`reverse-continue` back", back, (2.0, 50.0));
    }
}

/// The machine and the term of the last row, as rewrite rules. The run must come to `end`.
pub fn maude(bench: &mut Bench, file: &str, start: &str, end: &str) {
    let command = bench.file(&format!("rew {start} .\nquit\n"));
    let mut maude = std::process::Command::new("maude");
    maude.arg("-no-banner").arg(project("benches/yardstick").join(file)).arg(command);
    let Ok(output) = maude.output() else {
        return println!("| the same, in Maude | not measured: it is not installed | | |");
    };
    assert!(String::from_utf8_lossy(&output.stdout).contains(end), "{output:?}");
    let [cost] = bench.in_y(|| [Cost { seconds: seconds(|| _ = maude.output()), megabytes: 0.0 }]);
    bench.row("the same, in Maude", &[(cost.seconds, NONE, "Y")]);
}

fn comparison(bench: &mut Bench) {
    let [first, all] = bench.in_y(|| {
        let (began, mut command) = (Instant::now(), lamstep(&["compare", "--sample", "factorial"]));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut rows = BufReader::new(child.stdout.take().unwrap()).lines().skip(1);
        assert!(rows.next().unwrap().unwrap().starts_with("iam"));
        let first = began.elapsed();
        assert_eq!(rows.count(), MACHINES.len() - 1);
        child.wait().unwrap();
        [first, began.elapsed()].map(|time| Cost { seconds: time.as_secs_f64(), megabytes: 0.0 })
    });
    bench.row("`compare --sample factorial`", &[(all.seconds, 6.0, "Y")]);
    bench.row("its first row", &[(first.seconds, 0.1, "Y")]);
}

fn lennart(bench: &mut Bench) {
    let Some(corpus) = std::env::var_os("LAMSTEP_CORPUS").map(PathBuf::from) else {
        return println!("| lennart.lam | not measured: LAMSTEP_CORPUS is not set | | |");
    };
    let file = corpus.join("lennart.lam");
    let args = ["-m", "usefulmam", file.to_str().unwrap()];
    // The crate reads no `let`, so it gets the machine's initial code.
    let printed = lamstep(&[&["script", "--ascii", "-x", "state"], &args[..]].concat())
        .output()
        .unwrap()
        .stdout;
    let state: serde_json::Value = serde_json::from_slice(&printed).unwrap();
    let term =
        lambda_calculus::parse(state["panes"]["code"].as_str().unwrap(), lambda_calculus::Classic)
            .unwrap();
    let [ours, theirs] = bench.in_y(|| {
        let mut term = term.clone();
        let seconds = seconds(|| assert_eq!(term.reduce(lambda_calculus::NOR, 0), 119_697));
        [run(&args, "final"), Cost { seconds, megabytes: 0.0 }]
    });
    row(bench, "`run` lennart.lam, `usefulmam`", ours, (0.03, NONE));
    bench.row("the lambda_calculus crate on it, parsing aside", &[(theirs.seconds, NONE, "Y")]);
}

pub fn checks(bench: &mut Bench) {
    let files = project("machines").read_dir().into_iter().flatten().flatten();
    let files = files.filter(|file| file.path().is_file());
    let files = files.map(|file| file.path().file_stem().unwrap().to_str().unwrap().to_owned());
    let against = [
        "lazy --against need --count beta=dB",
        "ml-cek --against ml --count beta=beta",
        "ml-secd --against ml-cek",
    ];
    let alone = MACHINES.map(str::to_owned).into_iter().chain(files);
    for line in alone.chain(against.map(str::to_owned)) {
        let args: Vec<&str> = ["check"].into_iter().chain(line.split(' ')).collect();
        let check = || assert!(lamstep(&args).output().unwrap().status.success());
        let [cost] = bench.in_y(|| [Cost { seconds: seconds(check), megabytes: 0.0 }]);
        bench.row(&format!("`check {line}`"), &[(cost.seconds, 10.0, "Y")]);
    }
}

pub fn at_ten_times_the_size(bench: &mut Bench) {
    let growing = bench.file(GROWING);
    let sizes = |make: fn(usize) -> String| [100_000, 1_000_000].map(|n| bench.file(&make(n)));
    // Some runs on the large inputs are quadratic, so the steps are limited in proportion.
    let cases = [
        ("steps", [growing.clone(), growing], ["3000000", "30000000"]),
        ("nesting", sizes(nested), ["1000000", "10000000"]),
        ("spine", sizes(applied_spine), ["1000000", "10000000"]),
    ];
    for machine in MACHINES {
        for (name, files, steps) in &cases {
            let args = [0, 1].map(|size| ["-m", machine, &files[size], "--max-steps", steps[size]]);
            let [small, large] = medians(|| args.map(|args| run(&args, "steps")));
            let work = format!(
                "`{machine}`, {name}: {:.2} s and {:.0} MB",
                large.seconds, large.megabytes
            );
            let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
            bench.row(&work, &[(time, 12.0, "× time"), (memory, 12.0, "× memory")]);
        }
    }
}

pub fn ten_times_the_pages(bench: &mut Bench) {
    let folder = tempfile::tempdir().unwrap();
    let lessons = [4_000, 40_000].map(|pages| {
        let page = |n| format!("do: goto {}\nask: What fires?\nPage {n}.\n\n", n % 20);
        let (path, pages) = (folder.path().join(format!("{pages}.lesson")), (0..pages).map(page));
        std::fs::write(&path, "sample: self-apply\n".to_owned() + &pages.collect::<String>())
            .unwrap();
        path.to_str().unwrap().to_owned()
    });
    let export = |lesson: &String| {
        let seconds =
            seconds(|| assert!(lamstep(&["export", lesson]).output().unwrap().status.success()));
        Cost { seconds, megabytes: 0.0 }
    };
    let [small, large] = medians(|| lessons.each_ref().map(export));
    let work = format!("`export` of a lesson of 40,000 questions: {:.2} s", large.seconds);
    bench.row(&work, &[(large.seconds / small.seconds, 12.0, "× time")]);
}
