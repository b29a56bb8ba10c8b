//! The command line: arguments in, results and an exit status out.

mod args;
mod check;
mod compare;
mod console;
mod drive;
mod listings;
mod machines;
mod publish;
mod run;
mod script;
#[cfg(all(unix, feature = "server"))]
mod teach;
mod types;
mod unsaved;

use crate::builtin::{Builtin, SAMPLES};
use crate::debugger::{CommandError, Debugger, Source};
use crate::engine::{Limits, Registry, Unfit};
use crate::files;
use crate::machine::{Options, Spec};
use crate::recording::{Recording, Tail};
use crate::screen::Appearance;
use crate::session::{Session, install_machines, read_source};
use crate::syntax::{Edition, Lang, Program, Reading};
use crate::terminal::{self, Settings, Start};
use crate::text::excerpt;
use anyhow::{Result, anyhow, bail};
use args::{Cli, Command, Common, DebugArgs, InputArgs, OptionArgs, RecordArgs, TermArgs};
use clap::{CommandFactory, FromArgMatches};
use console::{Console, Exit, Usage};
use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

/// What every subcommand needs.
struct Context {
    registry: Registry,
    common: Common,
    settings: Settings,
    console: Console,
    /// The warnings that have been printed.
    warned: HashSet<String>,
}

const RUN_STEPS: u64 = 100_000_000;
const RESTRICTED: Limits =
    Limits { steps: 10_000_000, memory: 128 << 20, nodes: 1_000_000, hard: true };
/// Arenas have 30-bit indices, and no entry is smaller than 12 bytes.
const MAX_MEMORY: u64 = 12 << 30;

pub(crate) fn main(mut registry: Registry) -> ExitCode {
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

fn parse(registry: &Registry) -> Result<Cli, clap::Error> {
    Cli::from_arg_matches(&command(registry).try_get_matches()?)
}

/// The arguments, with the names that only the registry and the built-in files know.
fn command(registry: &Registry) -> clap::Command {
    let machines = registry.words(Lang::Lambda);
    let help =
        format!("{}, or a .machine file [default: iam; sesame for ESC input]", machines.join(", "));
    let name_machines = |command: clap::Command| {
        command.mut_args(|arg| if arg.get_id() == "machine" { arg.help(help.clone()) } else { arg })
    };
    name_machines(Cli::command()).mut_subcommands(name_machines)
}

impl Context {
    fn dispatch(&mut self, command: Option<Command>, debug: DebugArgs) -> Result<Exit> {
        let Some(command) = command else { return self.debug(&debug) };
        if debug != DebugArgs::default() {
            bail!(Usage("the input and its options go after the subcommand, as in `lamstep run -m spom FILE`".to_owned()));
        }
        match command {
            Command::Run(args) => self.run(&args),
            Command::Trace(args) => self.trace(&args),
            Command::Script(args) => self.script(&args),
            Command::Compare(args) => self.compare(&args),
            Command::Check(args) => self.check_machine(&args),
            Command::Type(args) => self.types(&args),
            Command::Export(args) => self.export(&args),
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
            Command::Machines(args) => self.machines(&args),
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

    fn debug(&mut self, args: &DebugArgs) -> Result<Exit> {
        let (session, start) = self.open(args, false)?;
        self.show(session, start)
    }

    /// `is_lesson` says that the input is one, whatever its name.
    fn open(&mut self, args: &DebugArgs, is_lesson: bool) -> Result<(Session, Start)> {
        let InputArgs { file, term, .. } = &args.term.input;
        let lesson = file
            .as_ref()
            .and_then(|file| file.to_str())
            .filter(|file| is_lesson || crate::recording::lesson::Lesson::is_named(file));
        let (mut session, start) = if let Some(file) = lesson {
            let lesson = self.lesson(file)?;
            (self.idle_session()?, Start::Lesson(lesson))
        } else if !args.term.input.is_given() {
            let machine = args.term.machine.as_deref();
            let file = machine.map(|word| self.machine_file(word)).transpose()?.flatten();
            let mut session = self.idle_session()?;
            if let Some(machine) = machine {
                let word = if file.is_some() { "file" } else { machine };
                session.debugger.execute_with(&format!("machine {word}"), file)?;
                self.warn(session.debugger.warnings());
            }
            (session, Start::Gallery)
        } else {
            let session = self.session(&args.term, u64::MAX)?;
            let choose =
                term.is_none() && args.step.is_none() && session.debugger.program().len() > 1;
            (
                session,
                if args.quiz {
                    Start::Quiz
                } else if choose {
                    Start::Terms
                } else {
                    Start::Plain
                },
            )
        };
        terminal::require_terminal()?;
        let Some(resumed) = start_recording(&mut session, &args.record)? else {
            if let Some(step) = args.step {
                session.execute(&format!("goto {step}"))?;
            }
            return Ok((session, start));
        };
        session.debugger.set_message(resumed);
        let start = if args.quiz { Start::Quiz } else { Start::Plain };
        Ok((session, start))
    }

    fn show(&mut self, session: Session, start: Start) -> Result<Exit> {
        let (session, ending) = terminal::run(session, &self.settings, start)?;
        self.hand_over(&session);
        Ok(ending?.into())
    }

    fn limits(&self, steps: u64) -> Limits {
        let base = if self.common.restricted { RESTRICTED } else { Limits::default() };
        let memory = self.common.max_memory.map_or(base.memory, |bytes| {
            usize::try_from(bytes.min(MAX_MEMORY)).unwrap_or(usize::MAX)
        });
        Limits { steps: self.common.max_steps.unwrap_or(steps.min(base.steps)), memory, ..base }
    }

    fn appearance(&self) -> Result<Appearance> {
        let theme = self.settings.theme(self.common.theme.as_deref())?;
        Ok(Appearance { theme, ascii: self.console.ascii, ascii_asked: self.common.ascii })
    }

    fn session(&mut self, args: &TermArgs, steps: u64) -> Result<Session> {
        let (source, path) = self.source(&args.input, args.machine.as_deref(), &args.options)?;
        let debugger = Debugger::with_loader(
            self.registry.clone(),
            source,
            self.limits(steps),
            self.console.loader(),
        )?;
        self.warn(debugger.warnings());
        self.note_unheeded(&debugger.spec(), &args.options);
        Ok(Session::new(debugger, path, self.appearance()?, self.common.restricted))
    }

    /// A session on the first sample, for a gallery, a recording or a lesson to take over.
    fn idle_session(&self) -> Result<Session> {
        self.idle_session_within(u64::MAX)
    }

    fn idle_session_within(&self, steps: u64) -> Result<Session> {
        let debugger =
            Debugger::new(self.registry.clone(), SAMPLES[0].source(), self.limits(steps))?;
        Ok(Session::new(debugger, None, self.appearance()?, self.common.restricted))
    }

    /// The program of a source, and which of its terms to run.
    fn program(
        &mut self,
        source: &Source,
        input: &InputArgs,
    ) -> Result<(Program, std::ops::Range<usize>)> {
        let program =
            Program::read(&source.name, &source.text, source.reading, self.limits(0).nodes)?;
        let terms = self.terms(&program, source, input);
        Ok((program, terms))
    }

    /// Which terms to run. It says how the program was read.
    fn terms(
        &mut self,
        program: &Program,
        source: &Source,
        input: &InputArgs,
    ) -> std::ops::Range<usize> {
        program.notes().iter().for_each(|note| self.console.note(&note.with_flag()));
        if input.term.is_some() { source.term..source.term + 1 } else { 0..program.len() }
    }

    fn note_unheeded(&mut self, spec: &Spec, args: &OptionArgs) {
        for (flag, given) in [
            ("--depth", args.depth.is_some()),
            ("--full", args.full),
            ("--as-printed", args.as_printed),
        ] {
            if given && !spec.options.contains(&flag) {
                self.console.note(&format!("{flag} means nothing to {}", spec.name));
            }
        }
    }
}

fn source(
    input: &InputArgs,
    machine: Option<&str>,
    options: &OptionArgs,
) -> Result<(Source, Option<PathBuf>)> {
    let source = match (&input.file, &input.expr, &input.sample) {
        (Some(file), ..) => match files::read_terms(file, files::read_text) {
            Err(files::FileError::Missing(name))
                if name.contains(['\\', 'λ', '(']) && !name.contains(":\\") =>
            {
                bail!(
                    "cannot read {name}: there is no such file; to give the term itself, put -e before it"
                )
            }
            text => read_source(file, &text?)?,
        },
        (_, Some(text), _) => Source::new("term", text),
        (_, _, Some(name)) => sample(name)?.source(),
        _ => bail!(Usage(
            "there is no input: give a FILE, - for standard input, -e TERM or --sample NAME"
                .to_owned()
        )),
    };
    let reading = Reading {
        lang: input.lang,
        names: input.names,
        prelude: !input.no_prelude,
        edition: input.reading.unwrap_or(Edition::LATEST),
    };
    let options = Options {
        depth: options.depth,
        full: options.full,
        as_printed: options.as_printed,
        room: None,
    };
    let (term, machine) = (input.term.map_or(0, |n| n as usize - 1), machine.map(Into::into));
    let path = input.file.clone().filter(|file| file.is_file() && file.as_os_str() != "-");
    Ok((Source { reading, term, machine, options, ..source }, path))
}

/// What to say of how one term was read, after what `Context::program` has said of them all.
fn term_notes(program: &Program, term: usize) -> impl Iterator<Item = String> {
    let which = which(program, term);
    program.term_notes(term).iter().map(move |note| format!("{which}{}", note.with_flag()))
}

/// What a note on one term starts with, if there are several.
fn which(program: &Program, term: usize) -> String {
    if program.len() > 1 { format!("term {}: ", term + 1) } else { String::new() }
}

fn sample(name: &str) -> Result<Builtin> {
    Builtin::find(SAMPLES, name).ok_or_else(|| {
        anyhow!("there is no sample `{}`; `lamstep samples` lists them", excerpt(name))
    })
}

/// Returns what to say of a recording that was resumed.
fn start_recording(session: &mut Session, args: &RecordArgs) -> Result<Option<String>> {
    Ok(match &args.record {
        Some(path) if args.resume => Some(session.resume_recording(path)?),
        Some(path) => session.start_recording(path, args.force).map(|()| None)?,
        None => None,
    })
}

/// Whether the error is a machine's name that does not exist.
fn is_unknown_machine(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Unfit::Unknown(..)))
        || matches!(error.downcast_ref(), Some(CommandError::Unfit(Unfit::Unknown(..))))
}
