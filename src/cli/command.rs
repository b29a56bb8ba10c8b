//! The subcommands, and the parser of the whole command line. Their names are released.

use super::args::{
    ClassCommand, Common, DebugArgs, ExportArgs, MachinesArgs, RunArgs, ScriptArgs, TraceArgs,
    TypeArgs,
};
use super::check::CheckArgs;
use super::compare::CompareArgs;
use crate::engine::Registry;
use crate::syntax::Lang;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use std::path::PathBuf;

const AFTER_HELP: &str = "\
Examples:
  lamstep                                  the gallery of samples and lessons
  lamstep -e '(\\x.x x) (\\y.y)'             step through a term
  lamstep run -m usefulmam -e 'mul 6 7'    print its normal form

Exit status: 0 every run ended; 1 bad input or I/O error; 2 bad usage; 3 a limit was reached; \
4 clash or stuck; 5 a check failed; 6 a term has no type; 130 interrupted.";

/// A stepping debugger for the abstract machines of the lambda-calculus and linear logic
#[derive(Parser)]
#[command(name = "lamstep", version, after_help = AFTER_HELP)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub debug: DebugArgs,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run each term to its end; print the answer and the counts
    Run(RunArgs),
    /// Print every state of a run
    Trace(TraceArgs),
    /// Run debugger commands without a screen
    Script(ScriptArgs),
    /// Run several machines on a term or a family; tabulate and plot their costs
    Compare(CompareArgs),
    /// Look for the smallest term on which a machine is wrong
    Check(CheckArgs),
    /// Print the IMELL type of each term, or why it has none
    Type(TypeArgs),
    /// Play a recording
    Replay {
        /// A file that --record wrote
        file: PathBuf,
        /// Wait at the first event
        #[arg(long)]
        paused: bool,
    },
    /// Show a recording while it is being written
    Follow {
        /// The file that --record writes; it need not exist yet
        file: PathBuf,
    },
    /// Turn a recording or a lesson into a film or a table
    Export(ExportArgs),
    /// Take a lesson, or list the built-in ones
    Lesson {
        /// A built-in lesson, or a .lesson file
        #[arg(value_name = "NAME|FILE")]
        name: Option<String>,
    },
    #[command(flatten)]
    Class(ClassCommand),
    /// List the machines, or print one: a file to start from, or its table
    Machines(MachinesArgs),
    /// List the built-in samples, or print one
    Samples {
        /// The sample to print
        name: Option<String>,
    },
    /// List the themes, or print one with all that it inherits
    Themes {
        /// The theme to print
        #[arg(value_name = "NAME|FILE")]
        name: Option<String>,
    },
    /// Print a shell's completion script
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

pub(super) fn parse(registry: &Registry) -> Result<Cli, clap::Error> {
    Cli::from_arg_matches(&command(registry).try_get_matches()?)
}

/// The arguments, with the names that only the registry and the built-in files know.
pub(super) fn command(registry: &Registry) -> clap::Command {
    let machines = registry.words(Lang::Lambda);
    let help =
        format!("{}, or a .machine file [default: iam; sesame for ESC input]", machines.join(", "));
    let name_machines = |command: clap::Command| {
        command.mut_args(|arg| if arg.get_id() == "machine" { arg.help(help.clone()) } else { arg })
    };
    name_machines(Cli::command()).mut_subcommands(name_machines)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_help_describes_every_argument() {
        let cli = Cli::command();
        for command in cli.get_subcommands().filter(|command| !command.is_hide_set()) {
            for argument in command.get_arguments() {
                let help = argument.get_help().map(ToString::to_string).unwrap_or_default();
                let (command, argument) = (command.get_name(), argument.get_id());
                assert!(!help.is_empty() && !help.starts_with('['), "{command} {argument}");
            }
        }
    }
}
