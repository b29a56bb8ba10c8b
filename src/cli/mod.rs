//! The command line: arguments in, results and an exit status out.

mod args;
mod check;
mod choice;
mod command;
mod compare;
mod console;
mod context;
mod debug;
mod drive;
mod input;
#[cfg(all(unix, feature = "server"))]
mod last_class;
mod listings;
mod machines;
mod output;
mod publish;
mod run;
mod script;
#[cfg(all(unix, feature = "server"))]
mod teach;
mod types;
mod unsaved;

use crate::engine::Registry;
use crate::files;
use crate::recording::{Recording, Tail};
use crate::session::install_machines;
use crate::terminal::{Settings, Start};
use anyhow::{Result, bail};
use args::DebugArgs;
use command::{Command, parse};
use console::{Console, Exit, Usage};
use context::Context;
use std::collections::HashSet;
use std::process::ExitCode;

pub(crate) fn main(mut registry: Registry) -> ExitCode {
    // A write past `ulimit -f` then fails as on a full disk, and does not kill the program.
    #[cfg(unix)]
    signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        std::sync::Arc::<std::sync::atomic::AtomicBool>::default(),
    )
    .ok();
    let faults = install_machines(&mut registry);
    let cli = match parse(&registry) {
        Ok(cli) => cli,
        Err(error) => return console::usage(&error),
    };
    let settings = Settings::load();
    let settings = if cli.common.restricted { settings.for_guest() } else { settings };
    let console = Console::new(settings.wants_ascii(cli.common.ascii, cli.common.unicode));
    let mut context =
        Context { registry, common: cli.common, settings, console, warned: HashSet::new() };
    faults.iter().for_each(|fault| context.console.note(fault));
    if let Some(trouble) = &context.settings.trouble {
        context.console.note(trouble);
    }
    let outcome = context.dispatch(cli.command, cli.debug);
    context.console.conclude(outcome)
}

impl Context {
    fn dispatch(&mut self, command: Option<Command>, debug: DebugArgs) -> Result<Exit> {
        let Some(command) = command else { return self.debug(&debug) };
        if debug != DebugArgs::default() {
            bail!(Usage("the input and its options go after the subcommand, as in `lamstep run -m spom FILE`".to_owned()));
        }
        match command {
            Command::Run(args) => self.run(&args),
            Command::Trace(args) => self.write_to(&args.output, |context| context.trace(&args)),
            Command::Script(args) => self.script(&args),
            Command::Compare(args) => self.compare(&args),
            Command::Check(args) => self.check_machine(&args),
            Command::Type(args) => self.write_to(&args.output, |context| context.types(&args)),
            Command::Export(args) => self.write_to(&args.output, |context| context.export(&args)),
            Command::Replay { file, paused } => {
                let Recording { events, torn } = Recording::read(&file)?;
                self.show(self.idle_session()?, Start::Replay { events, torn, paused })
            }
            Command::Follow { file } => {
                files::note_input(&file, files::Content::Other);
                self.show(self.idle_session()?, Start::Follow(Tail::new(&file)))
            }
            Command::Lesson { name: Some(name) } => {
                let lesson = self.lesson(&name)?;
                self.show(self.idle_session()?, Start::Lesson(lesson))
            }
            Command::Lesson { name: None } => self.lessons(),
            Command::Class(command) => self.class(command),
            Command::Machines(args) => {
                self.write_to(&args.output, |context| context.machines(&args))
            }
            Command::Samples { name } => self.samples(name.as_deref()),
            Command::Themes { name } => self.themes(name.as_deref()),
            Command::Completions { shell } => self.completions(shell),
            Command::Man => self.man(),
        }
    }

    #[cfg(not(all(unix, feature = "server")))]
    fn class(&mut self, _: args::ClassCommand) -> Result<Exit> {
        bail!(
            "this lamstep was built without its SSH server, which needs Unix and the Cargo feature `server`"
        )
    }
}
