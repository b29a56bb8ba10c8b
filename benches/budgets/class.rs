//! A class over a real sshd, and one of `teach`. The teacher, the server and all the clients share this machine.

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
    let slowest = slowest_step(&mut teacher, &mut students);
    let pids = class.processes();
    let largest = percentile(pids.iter().map(|&pid| peak_megabytes(pid)).collect(), 100);
    bench.row(
        "the last of 30 followers, over 50 steps; the largest",
        &[(slowest, 200.0, "ms"), (largest, 20.0, "MB")],
    );
    idle(bench, "a follower, idle for 5 s", &students[0], pids[0]);
    bench.row("one step at 80×24, the median", &[(step_bytes(&mut students[0]), 2048.0, "bytes")]);
}

#[cfg(feature = "server")]
pub fn hundred_students(bench: &mut Bench) {
    use crate::measure::shared_megabytes;

    if std::process::Command::new("ssh").arg("-V").output().is_err() {
        return println!("| `teach` | not measured: OpenSSH's client is not installed | | |");
    }
    let mut class = crate::support::served::Served::teach(&["-e", GROWING]);
    let mut students: Vec<Terminal> = (0..100).map(|n| class.join(&n.to_string(), &[])).collect();
    let slowest = slowest_step(&mut class.host, &mut students);
    let (server, pids) = (class.server(), class.students());
    let largest = percentile(pids.iter().map(|&pid| shared_megabytes(pid)).collect(), 100);
    bench.row(
        "`teach`: the last of 100 students, over 50 steps; the largest, with a share of the server",
        &[(slowest, 200.0, "ms"), (largest + shared_megabytes(server) / 100.0, 2.0, "MB")],
    );
    idle(bench, "`teach`: a student, idle for 5 s", &students[0], pids[0]);
    idle(bench, "`teach`: the server, idle for 5 s", &students[0], server);
}

/// The longest that the last student waits for a step, in milliseconds.
fn slowest_step(teacher: &mut Terminal, students: &mut [Terminal]) -> f64 {
    students.iter_mut().for_each(|student| _ = student.reaches(0));
    let delays = (1..=50).map(|step| {
        std::thread::sleep(Duration::from_millis(100));
        let pressed = Instant::now();
        teacher.press("s");
        students.iter_mut().for_each(|student| _ = student.reaches(step));
        pressed.elapsed().as_secs_f64() * 1000.0
    });
    percentile(delays.collect(), 100)
}
