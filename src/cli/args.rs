//! The arguments of the subcommands. Their names are released.

use super::output::OutputArgs;
use crate::export::{Format, Layout};
use crate::syntax::{Edition, Names, Notation};
use clap::{Args, Subcommand};
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

#[derive(Subcommand)]
pub(super) enum ClassCommand {
    /// Open the debugger, and let a class follow it over SSH
    Teach(Box<TeachArgs>),
    /// Offer the gallery or some lessons over SSH, for practice
    Serve(ServeArgs),
    #[command(hide = true)]
    ClassServer,
    #[command(hide = true)]
    ClassStudent(StudentArgs),
}

#[derive(Args)]
pub(super) struct ListenArgs {
    /// Where students connect; 0.0.0.0:2222 opens the class to the room [default: 127.0.0.1:2222]
    #[arg(long, value_name = "ADDRESS:PORT", value_parser = address)]
    pub listen: Option<SocketAddr>,
    /// What students type before the @ [default: three random words]
    #[arg(long)]
    pub code: Option<String>,
}

#[derive(Args)]
#[command(mut_arg("resume", |resume: clap::Arg| resume
    .requires(clap::builder::Resettable::Reset)
    .help("Go on with the last class, or with that of --record")))]
pub(super) struct TeachArgs {
    #[command(flatten)]
    pub listen: ListenArgs,
    #[command(flatten)]
    pub debug: DebugArgs,
}

#[derive(Args)]
pub(super) struct ServeArgs {
    /// A folder of lessons, or one lesson [default: the gallery]
    #[arg(value_name = "FOLDER|LESSON")]
    pub lessons: Option<PathBuf>,
    #[command(flatten)]
    pub listen: ListenArgs,
}

#[derive(Args)]
pub(super) struct StudentArgs {
    #[arg(long)]
    pub follow: Option<PathBuf>,
    #[arg(long)]
    pub lessons: Option<PathBuf>,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Input")]
pub(super) struct InputArgs {
    /// A file of terms, or - for standard input
    #[arg(group = "input")]
    pub file: Option<PathBuf>,
    /// The term itself
    #[arg(short, long = "expr", value_name = "TERM", group = "input", allow_hyphen_values = true)]
    pub expr: Option<String>,
    /// A built-in sample
    #[arg(long, value_name = "NAME", group = "input")]
    pub sample: Option<String>,
    /// Only the N-th term of the input, from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub term: Option<u32>,
    /// The notation, where the text does not show it
    #[arg(long)]
    pub lang: Option<Notation>,
    /// Whether `xy` is one name or two
    #[arg(long)]
    pub names: Option<Names>,
    /// Leave I, K, true, add and the rest free
    #[arg(long)]
    pub no_prelude: bool,
    /// Read as an earlier release did; 1 takes no word or `;` for another notation's
    #[arg(long, value_name = "N")]
    pub reading: Option<Edition>,
}

impl InputArgs {
    pub fn is_given(&self) -> bool {
        self.file.is_some() || self.expr.is_some() || self.sample.is_some()
    }
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Machine")]
pub(super) struct OptionArgs {
    /// iam: start with K dots on the tape [default: as many as the term needs]. linear-head: show
    /// that run's outcome and length for each term
    #[arg(long, value_name = "K")]
    pub depth: Option<u64>,
    /// iam: go on into the arguments, to the whole normal form
    #[arg(long, conflicts_with = "depth")]
    pub full: bool,
    /// maxmam: use the paper's m1, which is wrong
    #[arg(long)]
    pub as_printed: bool,
}

#[derive(Args, Default, PartialEq)]
pub(super) struct TermArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The machine [default: iam; sesame for ESC input]
    #[arg(short, long, value_name = "NAME|FILE", help_heading = "Machine")]
    pub machine: Option<String>,
    #[command(flatten)]
    pub options: OptionArgs,
}

#[derive(Args, Default, PartialEq)]
pub(super) struct RecordArgs {
    /// Record the session, for replay, follow and export
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Overwrite the recording's file if it exists
    #[arg(long, requires = "record")]
    pub force: bool,
    /// Go on with the recording in that file, from its last state
    #[arg(long, requires = "record", conflicts_with = "force")]
    pub resume: bool,
}

#[derive(Args, Default, PartialEq)]
pub(super) struct DebugArgs {
    #[command(flatten)]
    pub record: RecordArgs,
    /// Ask at every step which transition fires next
    #[arg(long)]
    pub quiz: bool,
    /// Open at this step
    #[arg(long, value_name = "N", value_parser = count, requires = "input", conflicts_with = "resume")]
    pub step: Option<u64>,
    /// Show this machine too, in step by principal transitions
    #[arg(long, value_name = "NAME|FILE", requires = "input", conflicts_with = "resume")]
    pub beside: Option<String>,
    #[command(flatten)]
    pub term: TermArgs,
}

#[derive(Args)]
pub(super) struct RunArgs {
    /// One line of JSON a term
    #[arg(long)]
    pub json: bool,
    /// Hold every transition against the calculus and the paper's invariants
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub term: TermArgs,
}

#[derive(Args)]
pub(super) struct TraceArgs {
    /// What to print [default: by the extension of -o; latex with --fragment; or else text]
    #[arg(long)]
    pub format: Option<Format>,
    /// Start at this step
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = count)]
    pub from: u64,
    /// Stop at this step
    #[arg(long, value_name = "N", value_parser = count)]
    pub to: Option<u64>,
    /// Elide a table's cell beyond about this many nodes
    #[arg(long, value_name = "N", default_value_t = crate::export::TableWriter::DETAIL as u32, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    pub detail: u32,
    /// Spell out definitions and numerals in a table
    #[arg(long)]
    pub unfold: bool,
    /// List the Checking AM's transitions too, before the m2 that they belong to, and SESAME's w steps
    #[arg(long)]
    pub inner: bool,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub layout: Layout,
    #[command(flatten)]
    pub term: TermArgs,
}

#[derive(Args)]
pub(super) struct ScriptArgs {
    /// A command; give it once for each
    #[arg(short = 'x', long = "execute", value_name = "CMD", required_unless_present = "commands")]
    pub execute: Vec<String>,
    /// A file of commands, one a line, or - for standard input; it runs before any -x
    #[arg(long, value_name = "FILE")]
    pub commands: Option<PathBuf>,
    #[command(flatten)]
    pub record: RecordArgs,
    #[command(flatten)]
    pub term: TermArgs,
}

#[derive(Args)]
pub(super) struct TypeArgs {
    /// One line of JSON a term
    #[arg(long, conflicts_with_all = ["format", "fragment"])]
    pub json: bool,
    /// What to print [default: by the extension of -o; latex with --fragment; or else text]
    #[arg(long)]
    pub format: Option<TypeFormat>,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum TypeFormat {
    /// The type, and those of the variables
    Text,
    /// A LaTeX document with the sequent derivation
    Latex,
}

#[derive(Args)]
pub(super) struct MachinesArgs {
    /// The machine to print
    #[arg(value_name = "NAME|FILE")]
    pub name: Option<String>,
    /// What to print [default: by the extension of -o; latex with --fragment; or else text]
    #[arg(long)]
    pub format: Option<TableFormat>,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum TableFormat {
    /// The list, or the machine's file or table
    Text,
    /// A machine file to start from
    Machine,
    /// A LaTeX document with the table of transitions
    Latex,
    /// The same tables in Markdown
    Markdown,
}

#[derive(Args)]
pub(super) struct ExportArgs {
    /// A recording, a .lesson file, or a built-in lesson
    pub file: PathBuf,
    /// What to write [default: by the extension of --output, or else text]
    #[arg(long)]
    pub format: Option<Format>,
    /// The screen of a cast
    #[arg(long, value_name = "COLSxROWS", default_value = "80x24", value_parser = screen)]
    pub size: (u16, u16),
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub layout: Layout,
}

#[derive(Args)]
#[command(next_help_heading = "Limits and looks")]
pub(super) struct Common {
    /// End a run, or pause the debugger, after N steps [default: run 100,000,000; trace 10,000]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    pub max_steps: Option<u64>,
    /// End a run, or pause the debugger, when its state takes this much memory [default: 1GiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// For a shared account: no command uses a file, and the limits are low and cannot be passed
    #[arg(long, global = true)]
    pub restricted: bool,
    /// The colours; `lamstep themes` lists them
    #[arg(long, global = true, value_name = "NAME|FILE")]
    pub theme: Option<String>,
    /// Spell symbols in ASCII [default under a locale that is not UTF-8]
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Use the papers' symbols whatever the locale
    #[arg(long, global = true, conflicts_with = "ascii")]
    pub unicode: bool,
}

fn count(text: &str) -> Result<u64, String> {
    text.replace([',', '_'], "")
        .parse()
        .map_err(|_| "expected a whole number, such as 1000000".to_owned())
}

/// `512MiB`, `1.5G`, `200MB`, `4096`
fn bytes(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_lowercase();
    let scale =
        ["", "k", "m", "g", "t"].into_iter().zip(0..).find_map(|(prefix, power)| {
            match unit.strip_prefix(prefix)? {
                "b" => Some(1000f64.powi(power)),
                "" | "i" | "ib" => Some(1024f64.powi(power)),
                _ => None,
            }
        });
    let number = number.trim().parse::<f64>().ok().filter(|&number| number > 0.0);
    number
        .zip(scale)
        .map(|(number, scale)| (number * scale) as u64)
        .ok_or_else(|| "expected a size, such as 512MiB or 2GB".to_owned())
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().ok().and_then(|mut found| found.next());
    found.ok_or_else(|| "expected an address and a port, such as 0.0.0.0:2222".to_owned())
}

fn screen(text: &str) -> Result<(u16, u16), String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=1000).contains(side));
    let size =
        text.split_once(['x', '×']).and_then(|(width, height)| side(width).zip(side(height)));
    size.ok_or_else(|| "expected columns and rows up to 1000, such as 100x30".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_binary_and_decimal_units() {
        let sizes =
            ["4096", "1K", "1.5 GiB", "200MB", "64m", "12b"].map(|text| bytes(text).unwrap());
        assert_eq!(sizes, [4096, 1024, 3 << 29, 200_000_000, 64 << 20, 12]);
        assert!(["", "MiB", "-1", "1XB", "0"].iter().all(|text| bytes(text).is_err()));
    }
}
