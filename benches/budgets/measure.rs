//! The yardstick, the stopwatch, and the rows of the report.

use crate::support::{lamstep, project};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

pub struct Bench {
    /// Every time that the bare loop has taken.
    pub yardsticks: Vec<f64>,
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

const ROUNDS: usize = 7;

impl Bench {
    pub fn new() -> Bench {
        let (folder, mut rustc) = (tempfile::tempdir().unwrap(), Command::new("rustc"));
        rustc
            .arg("-O")
            .arg(project("benches/yardstick/bare_iam.rs"))
            .arg("--out-dir")
            .arg(folder.path());
        assert!(rustc.status().unwrap().success());
        Bench { yardsticks: Vec::new(), misses: 0, folder }
    }

    /// Median costs with their times in Y. The machine's speed drifts, so each round has its own Y.
    pub fn in_y<const N: usize>(&mut self, mut work: impl FnMut() -> [Cost; N]) -> [Cost; N] {
        medians(|| {
            let printed = Command::new(self.folder.path().join("bare_iam"))
                .arg("25")
                .output()
                .unwrap()
                .stdout;
            let y: f64 = String::from_utf8(printed)
                .unwrap()
                .trim()
                .strip_prefix("134217722 ")
                .unwrap()
                .parse()
                .unwrap();
            self.yardsticks.push(y);
            work().map(|cost| Cost { seconds: cost.seconds / y, ..cost })
        })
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

/// Jobs that are compared take turns in each round, so that all meet the same noise.
pub fn medians<const N: usize>(round: impl FnMut() -> [Cost; N]) -> [Cost; N] {
    let rounds: Vec<[Cost; N]> = std::iter::repeat_with(round).take(ROUNDS).collect();
    std::array::from_fn(|job| Cost {
        seconds: percentile(rounds.iter().map(|round| round[job].seconds).collect(), 50),
        megabytes: percentile(rounds.iter().map(|round| round[job].megabytes).collect(), 100),
    })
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
pub fn run(args: &[&str], expected: &str) -> Cost {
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

/// Each motion's cost in one `lamstep script`, after `setup`. Its reply must start as given.
pub fn motions<const N: usize>(
    args: &[&str],
    setup: &str,
    motions: [(&str, &str); N],
) -> [Cost; N] {
    let mut command = lamstep(&[&["script", "--commands", "-"], args].concat());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut replies = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut ask = |lines: &str, expected: &str| {
        writeln!(child.stdin.as_ref().unwrap(), "{lines}").unwrap();
        let reply = replies.find(|line| line.starts_with("step ")).unwrap();
        assert!(reply.starts_with(expected), "{setup}; {lines}: {reply}");
    };
    ask(&format!("{setup}\ngoto 0"), "step 0");
    let costs = motions.map(|(motion, expected)| Cost {
        seconds: seconds(|| ask(motion, expected)),
        megabytes: peak_megabytes(child.id()),
    });
    assert!(child.wait().unwrap().success());
    costs
}

/// The peak resident size of a process that is still running.
pub fn peak_megabytes(pid: u32) -> f64 {
    megabytes(&format!("/proc/{pid}/status"), "VmHWM:")
}

/// Its proportional size (PSS): a page that several processes share counts in part for each.
#[cfg_attr(not(feature = "server"), expect(dead_code))]
pub fn shared_megabytes(pid: u32) -> f64 {
    megabytes(&format!("/proc/{pid}/smaps_rollup"), "Pss:")
}

fn megabytes(file: &str, field: &str) -> f64 {
    let status = std::fs::read_to_string(file).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / 1e6
}
