//! The `lamstep` program.

fn main() -> std::process::ExitCode {
    lamstep::Lamstep::new().main()
}
