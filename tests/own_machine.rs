//! A program's own machine takes the place of a shipped one of its name. Started with `-m`, this
//! program is examples/cek.rs; started otherwise, it tests that.

#[path = "../examples/cek.rs"]
mod example;

use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    if std::env::args().any(|argument| argument == "-m") {
        return example::main();
    }
    // The shipped cek refuses an open term, and the example's runs it.
    let trace = |mut program: Command| {
        program.args(["trace", "--format", "kinds", "-m", "cek", "-e", r"(\x.x) (\y.p)"]);
        program.env("LAMSTEP_CONFIG_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/no-settings"));
        String::from_utf8(program.output().unwrap().stdout).unwrap()
    };
    assert_eq!(trace(Command::new(std::env::current_exe().unwrap())), "app arg beta var\n");
    assert_eq!(trace(Command::new(env!("CARGO_BIN_EXE_lamstep"))), "");
    println!("test the_example_gets_its_own_cek ... ok");
    ExitCode::SUCCESS
}
