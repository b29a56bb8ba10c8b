//! Machine files that bring their own language.

use crate::measure::{Bench, Cost, medians, motions, percentile, run, seconds};
use crate::runs::{NONE, maude, row};
use crate::screen::{USUAL, goto, stepping};
use crate::support::pty::Terminal;

const FIB: &str = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)";

pub fn programs(bench: &mut Bench) {
    let [fib27, fib20] = [27, 20].map(|n| format!("{FIB}; fib {n}"));
    let [cost] = bench.in_y(|| [run(&["-m", "ml-cek", "-e", &fib27], ":12712414,")]);
    row(bench, "`run` `fib 27`, `ml-cek`", cost, (1.0, 30.0));
    maude(bench, "ml-cek.maude", "fib(27)", "up(196418, done)");
    let [cost] = bench.in_y(|| [run(&["-m", "ml", "-e", &fib20], r#""value":6765"#)]);
    row(bench, "`run` `fib 20`, `ml`", cost, (1.0, NONE));
    beside_a_large_value(bench);
    in_the_middle(bench, &fib20);
}

/// The list is a value from the start, so the steps are the same whatever its length.
fn beside_a_large_value(bench: &mut Bench) {
    let program = |length: usize| format!("{FIB}\n[[{}0], fib 20]", "0, ".repeat(length - 1));
    let files = [1_000, 100_000].map(|length| bench.file(&program(length)));
    let steps = |file: &String| -> Cost {
        motions(&["-m", "ml", file], "break split", [("goto 100000", "step 100,000")])[0]
    };
    let [small, large] = medians(|| files.each_ref().map(steps));
    let work = "100,000 steps of `ml` beside a list of 100,000, against one of 1,000";
    bench.row(work, &[(large.seconds / small.seconds, 2.0, "× time")]);
}

/// Each command is timed at several steps, and the first of them has nothing remembered.
fn in_the_middle(bench: &mut Bench, program: &str) {
    let mut terminal = Terminal::lamstep(&["-m", "ml-cek", "-e", program], USUAL);
    terminal.reaches(0).press(":break call fib\r").sees("Set breakpoint 1");
    let (mut backtraces, mut prints) = (Vec::new(), Vec::new());
    for step in (218_000..).step_by(1_000).take(5) {
        goto(&mut terminal, step);
        terminal.press("c").until("a call", |seen| seen.step() > Some(step));
        prints.push(milliseconds(&mut terminal, ":print n", "n = "));
        backtraces.push(milliseconds(&mut terminal, ":backtrace", "#1"));
        terminal.press(":close\r");
    }
    goto(&mut terminal, 218_000);
    let figures = [
        (percentile(backtraces, 100), 16.0, "ms `backtrace`"),
        (percentile(prints, 100), 16.0, "ms `print`"),
        (percentile(stepping(&mut terminal, 218_000), 99), 16.0, "ms a step"),
    ];
    bench.row("in the middle of `fib 20`, `ml-cek`", &figures);
}

fn milliseconds(terminal: &mut Terminal, line: &str, reply: &str) -> f64 {
    terminal.press(line).sees(line);
    1000.0 * seconds(|| _ = terminal.press("\r").sees(reply))
}
