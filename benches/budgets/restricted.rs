//! A restricted session under the heaviest commands that it takes or refuses.

use crate::measure::{Bench, peak_megabytes, seconds};
use crate::support::inputs::{GROWING, MACHINES};
use crate::support::pty::Terminal;

/// Types a command, and waits until a key after it has been answered. Returns that wait.
fn command(terminal: &mut Terminal, line: &str, number: usize) -> f64 {
    let shown = format!("after{number}.");
    terminal.press(&format!(":\x1b[200~{line}\x1b[201~\r"));
    let waited = seconds(|| _ = terminal.press(&format!(":{shown}")).sees(&format!(":{shown}")));
    terminal.press("\x03");
    waited
}

pub fn whatever_is_typed(bench: &mut Bench) {
    let name = "a".repeat(20_000);
    // For each kind of machine, one of the sizes is just within the wall.
    let numerals = [499_990, 170_000, 115_000, 69_000, 54_000, 31_000].map(|n| format!("f {n}"));
    let others = [
        format!(r"(\{name}.20000 {name} {name}) q{name}"),
        format!(r"(\x.x) ({})", "x ".repeat(60_000)),
        format!("{}x", r"\x.".repeat(60_000)),
        format!("{}10", "00".repeat(135_000)),
        GROWING.to_owned(),
    ];
    let commands = "step 30;readback;tree;source;history principal;timeline;beside bam;beside npom;\
        goto 200000;history;back;beside off";
    for machine in MACHINES {
        let args = ["--restricted", "-m", machine, "-e", "x"];
        let mut terminal = Terminal::lamstep(&args, (200, 50));
        let pid = terminal.reaches(0).child.process_id().unwrap();
        let (mut slowest, mut number) = (0.0_f64, 0);
        for term in numerals.iter().chain(&others) {
            let edit = format!("edit {term}");
            for line in [&*edit].into_iter().chain(commands.split(';')) {
                number += 1;
                slowest = slowest.max(command(&mut terminal, line, number));
            }
        }
        // A new term loads while a run at the wall is still held.
        terminal.press(":continue\r").sees("Paused");
        for term in numerals.iter().rev().chain(&others) {
            number += 1;
            slowest = slowest.max(command(&mut terminal, &format!("edit {term}"), number));
        }
        // The editor refuses each of these, and keeps it as a draft.
        for n in 0..12 {
            terminal
                .press(&format!("\x1b[200~{}\x1b[201~\r\x03", format!("x{n} ").repeat(250_000)));
            number += 1;
            slowest = slowest.max(command(&mut terminal, "step", number));
        }
        let figures = [(peak_megabytes(pid), 256.0, "MB"), (1000.0 * slowest, 1000.0, "ms a key")];
        bench.row(&format!("`{machine}`, restricted"), &figures);
    }
}
