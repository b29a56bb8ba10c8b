//! The debugger on a pseudo-terminal. A time runs from the key to the new step in the header.

use crate::measure::{Bench, peak_megabytes, percentile, run, seconds};
use crate::support::inputs::{GROWING, MACHINES, OMEGA, SELF_APPLY, applied_spine, nested};
use crate::support::pty::Terminal;
use std::time::Duration;

const LARGE: (u16, u16) = (200, 50);
pub const USUAL: (u16, u16) = (80, 24);
const FILES: [&str; 2] = ["cek", "rknl"];

fn milliseconds(terminal: &mut Terminal, keys: &str, step: u64) -> f64 {
    1000.0 * seconds(|| _ = terminal.press(keys).reaches(step))
}

pub fn goto(terminal: &mut Terminal, step: u64) -> f64 {
    terminal.press(&format!(":goto {step}")).sees(&format!(":goto {step}"));
    milliseconds(terminal, "\r", step)
}

/// 100 steps back from `step`, and 100 on again.
pub fn stepping(terminal: &mut Terminal, step: u64) -> Vec<f64> {
    let keys =
        (step - 100..step).rev().map(|to| ("S", to)).chain((step - 99..=step).map(|to| ("s", to)));
    keys.map(|(key, to)| milliseconds(terminal, key, to)).collect()
}

pub fn time_travel(bench: &mut Bench) {
    const STEPS: u64 = 10_000_000;
    for machine in MACHINES.into_iter().chain(FILES) {
        let args = ["-m", machine, "-e", GROWING];
        let own = run(&[&args[..], &["--max-steps", &STEPS.to_string()]].concat(), "step-limit")
            .megabytes;
        let mut terminal = Terminal::lamstep(&args, USUAL);
        goto(terminal.reaches(0), STEPS);
        let (mut jumps, mut backs) = (Vec::new(), Vec::new());
        for step in (1..=100u64).map(|n| n * 6_180_339 % STEPS + 1) {
            jumps.push(goto(&mut terminal, step));
            backs.push(milliseconds(&mut terminal, "S", step - 1));
        }
        let history = (peak_megabytes(terminal.child.process_id().unwrap()) - own).max(0.0);
        let figures = [
            (percentile(backs, 100), 16.0, "ms back"),
            (percentile(jumps, 100), 50.0, "ms goto"),
            (history, (2.0 * own + 64.0).floor(), "MB history"),
        ];
        bench.row(&format!("`{machine}`, a run of 10⁷ steps and {own:.0} MB"), &figures);
    }
}

pub fn frames(bench: &mut Bench) {
    let large = [applied_spine(50_000), nested(33_333)].map(|text| (bench.file(&text), 30_000));
    // Each machine has a million entries in some pane on one of these two.
    let long =
        [(bench.file(&applied_spine(1_000_000)), 1_000_100), (bench.file(GROWING), 10_000_000)];
    for machine in MACHINES.into_iter().chain(["cek"]) {
        let mut with_view: f64 = 0.0;
        let mut at = |(file, step): &(String, u64)| {
            let mut terminal = Terminal::lamstep(&["-m", machine, file], LARGE);
            goto(terminal.reaches(0), *step);
            let plain = percentile(stepping(&mut terminal, *step), 99);
            for keys in ["v", "vR", "U", "h", "$", "L"] {
                let slowest = percentile(stepping(terminal.press(keys), *step), 99);
                with_view = with_view.max(slowest);
            }
            plain
        };
        let [term, lists] = [&large, &long].map(|cases| at(&cases[0]).max(at(&cases[1])));
        let figures = [
            (term, 16.0, "ms large term"),
            (lists, 16.0, "ms long lists"),
            (with_view, 16.0, "ms with a view"),
        ];
        bench.row(&format!("`{machine}`"), &figures);
    }
}

pub fn responses(bench: &mut Bench) {
    let starts = (0..20).map(|_| {
        let mut terminal = None;
        seconds(|| _ = terminal.insert(Terminal::lamstep(&["-e", OMEGA], USUAL)).reaches(0))
    });
    bench.row(
        "start to first frame on Ω, the slowest of 20",
        &[(1000.0 * percentile(starts.collect(), 100), 50.0, "ms")],
    );
    let interrupts = MACHINES.map(|machine| {
        let mut terminal = Terminal::lamstep(&["-m", machine, "-e", GROWING], USUAL);
        terminal.reaches(0).press("c").sees("Running");
        std::thread::sleep(Duration::from_millis(150));
        1000.0 * seconds(|| _ = terminal.press("\x03").sees("Interrupted"))
    });
    bench.row(
        "interrupting a run, the slowest machine",
        &[(percentile(interrupts.to_vec(), 100), 50.0, "ms")],
    );
    let bytes = MACHINES.map(|machine| {
        step_bytes(Terminal::lamstep(&["-m", machine, "-e", GROWING], USUAL).reaches(0))
    });
    bench.row(
        "one step at 80×24, the greatest median",
        &[(percentile(bytes.to_vec(), 100), 2048.0, "bytes")],
    );
    let mut terminal = Terminal::lamstep(&["-e", SELF_APPLY], USUAL);
    let pid = terminal.reaches(0).child.process_id().unwrap();
    idle(bench, "idle for 5 s", &terminal, pid);
}

/// The median output of the next 60 steps.
pub fn step_bytes(terminal: &mut Terminal) -> f64 {
    let from = terminal.seen().step().unwrap();
    let each = (from + 1..=from + 60).map(|step| {
        let before = terminal.seen().bytes.len();
        terminal.press("s").reaches(step);
        std::thread::sleep(Duration::from_millis(10));
        (terminal.seen().bytes.len() - before) as f64
    });
    percentile(each.collect(), 50)
}

pub fn idle(bench: &mut Bench, work: &str, terminal: &Terminal, pid: u32) {
    let used = || {
        let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap();
        let times = stat.rsplit(')').next().unwrap().split_whitespace().skip(11).take(2);
        (
            terminal.seen().bytes.len() as f64,
            times.map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>(),
        )
    };
    std::thread::sleep(Duration::from_millis(500));
    let before = used();
    std::thread::sleep(Duration::from_secs(5));
    bench
        .row(work, &[(used().0 - before.0, 0.0, "bytes"), (used().1 - before.1, 0.0, "CPU ticks")]);
}
