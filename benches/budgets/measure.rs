//! The yardstick, the stopwatch, and the rows of the report.

use crate::support::{lamstep, project};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

pub struct Bench {
    /// Seconds for the bare loop.
    pub y: f64,
    pub misses: usize,
    folder: tempfile::TempDir,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The peak of resident memory.
    pub megabytes: f64,
}

/// A measured value, its budget, and their unit.
pub type Figure = (f64, f64, &'static str);

const REPEATS: usize = 5;

impl Bench {
    pub fn new() -> Bench {
        let mut bench = Bench { y: 0.0, misses: 0, folder: tempfile::tempdir().unwrap() };
        let bare = bench.folder.path().join("bare");
        let mut rustc = Command::new("rustc");
        rustc.arg("-O").arg(project("benches/yardstick/bare_iam.rs")).arg("-o").arg(&bare);
        assert!(rustc.status().unwrap().success());
        bench.y = best(|| {
            let printed =
                String::from_utf8(Command::new(&bare).arg("25").output().unwrap().stdout).unwrap();
            printed.trim().strip_prefix("134217722 ").unwrap().parse().unwrap()
        });
        println!("Y = {:.3} s", bench.y);
        bench
    }

    pub fn file(&self, text: &str) -> String {
        let (mut file, path) =
            tempfile::NamedTempFile::new_in(&self.folder).unwrap().keep().unwrap();
        file.write_all(text.as_bytes()).unwrap();
        path.to_str().unwrap().to_owned()
    }

    pub fn row(&mut self, work: &str, figures: &[Figure]) {
        let show = |value: f64, unit: &str| {
            let digits =
                if value == 0.0 { 0 } else { (2 - value.log10().floor() as i32).clamp(0, 3) };
            format!("{value:.*} {unit}", digits as usize)
        };
        let measured: Vec<String> = figures.iter().map(|figure| show(figure.0, figure.2)).collect();
        let budgets = figures.iter().filter(|figure| figure.1.is_finite());
        let budgets: Vec<String> = budgets
            .map(|figure| format!("{} {}", (figure.1 * 100.0).round() / 100.0, figure.2))
            .collect();
        let misses = figures.iter().any(|figure| figure.0 > figure.1);
        self.misses += usize::from(misses);
        println!(
            "| {work} | {} | {} | {} |",
            measured.join(", "),
            budgets.join(", "),
            if misses { "**miss**" } else { "" }
        );
    }
}

/// Noise only ever adds time, so the least of a few is the best estimate. A short job is repeated
/// for as long as the bare loop is, so that both have the same chance of a quiet moment.
pub fn best(mut measure: impl FnMut() -> f64) -> f64 {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < REPEATS || began.elapsed().as_secs() < 3 && times.len() < 50 {
        times.push(measure());
    }
    percentile(times, 1)
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

pub fn percentile(mut values: Vec<f64>, percent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() * percent).div_ceil(100) - 1]
}

/// A whole `lamstep run --json`, start-up and printing included. Its line must hold `expected`.
pub fn run_once(args: &[&str], expected: &str) -> Cost {
    let mut command = lamstep(&[&["run", "--json"], args].concat());
    // A child starts with its parent's peak of memory, so that is reset.
    std::fs::write("/proc/self/clear_refs", "5").ok();
    let (began, mut line) = (Instant::now(), String::new());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    let megabytes = child.wait4().unwrap().rusage.maxrss as f64 / 1e6;
    assert!(line.contains(expected), "{args:?}: {line:.200}");
    Cost { seconds: began.elapsed().as_secs_f64(), megabytes }
}

pub fn run(args: &[&str], expected: &str) -> Cost {
    Cost { seconds: best(|| run_once(args, expected).seconds), ..run_once(args, expected) }
}

/// The median costs of a small and a large run. They take turns, so that both meet the same noise.
pub fn in_turn(runs: [&[&str]; 2], expected: &str) -> [Cost; 2] {
    let rounds: Vec<[Cost; 2]> =
        (0..REPEATS).map(|_| runs.map(|args| run_once(args, expected))).collect();
    [0, 1].map(|which| {
        let seconds = percentile(rounds.iter().map(|round| round[which].seconds).collect(), 50);
        Cost { seconds, ..rounds[0][which] }
    })
}

/// Each motion's cost in one `lamstep script`, after `setup`. Its reply must start as given.
pub fn motions<const N: usize>(
    args: &[&str],
    setup: &str,
    motions: [(&str, &str); N],
) -> [Cost; N] {
    let mut costs = [Cost { seconds: f64::INFINITY, megabytes: 0.0 }; N];
    for _ in 0..3 {
        let mut command = lamstep(&[&["script", "--commands", "-"], args].concat());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut replies = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let mut ask = |lines: &str, expected: &str| {
            writeln!(child.stdin.as_ref().unwrap(), "{lines}").unwrap();
            let reply = replies.find(|line| line.starts_with("step ")).unwrap();
            assert!(reply.starts_with(expected), "{setup}; {lines}: {reply}");
        };
        ask(&format!("{setup}\ngoto 0"), "step 0");
        for (cost, (motion, expected)) in costs.iter_mut().zip(motions) {
            cost.seconds = seconds(|| ask(motion, expected)).min(cost.seconds);
            cost.megabytes = peak_megabytes(child.id());
        }
        assert!(child.wait().unwrap().success());
    }
    costs
}

/// Of a process that is still running.
pub fn peak_megabytes(pid: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / 1e6
}
