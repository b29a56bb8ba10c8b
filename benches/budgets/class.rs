//! A class over a real sshd. The teacher, the server and all the clients share this machine.

use crate::measure::{Bench, peak_megabytes, percentile};
use crate::screen::{idle, step_bytes};
use crate::support::inputs::GROWING;
use crate::support::pty::Terminal;
use crate::support::ssh::Class;
use std::time::{Duration, Instant};

pub fn thirty_followers(bench: &mut Bench) {
    if !std::path::Path::new("/usr/sbin/sshd").exists() {
        return println!("| a class | not measured: OpenSSH's server is not installed | | |");
    }
    let class = Class::open(|recipe| recipe);
    let mut teacher = class.teacher(&["-e", GROWING]);
    let mut students: Vec<Terminal> = (0..30).map(|_| class.student(&[])).collect();
    students.iter_mut().for_each(|student| _ = student.reaches(0));
    let delays = (1..=50).map(|step| {
        std::thread::sleep(Duration::from_millis(100));
        let pressed = Instant::now();
        teacher.press("s");
        students.iter_mut().for_each(|student| _ = student.reaches(step));
        pressed.elapsed().as_secs_f64() * 1000.0
    });
    let slowest = percentile(delays.collect(), 100);
    let pids = class.processes();
    let largest = percentile(pids.iter().map(|&pid| peak_megabytes(pid)).collect(), 100);
    bench.row(
        "the last of 30 followers, over 50 steps; the largest",
        &[(slowest, 200.0, "ms"), (largest, 20.0, "MB")],
    );
    idle(bench, "a follower, idle for 5 s", &students[0], pids[0]);
    bench.row("one step at 80×24, the median", &[(step_bytes(&mut students[0]), 2048.0, "bytes")]);
}
