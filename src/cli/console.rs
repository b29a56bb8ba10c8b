//! Standard output and standard error. All text for people leaves through here, made safe.

use crate::debugger::CommandError;
use crate::engine::Unfit;
use crate::export::ExportError;
use crate::syntax::SyntaxError;
use crate::terminal::CloseCause;
use crate::text::{clean, to_ascii};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) struct Console {
    pub out: BufWriter<Sink>,
    pub ascii: bool,
    pub interrupted: Arc<AtomicBool>,
}

pub(super) enum Sink {
    Stdout,
    /// The bytes of a file that is written whole at the end, and the most that they may be.
    Held(Vec<u8>, usize),
}

impl Write for Sink {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        match self {
            Sink::Stdout => io::stdout().write(more),
            Sink::Held(bytes, most) if bytes.len() + more.len() > *most => Err(io::Error::other(
                "-o holds it in memory, and it is over --max-memory; redirect it with > instead",
            )),
            Sink::Held(bytes, _) => bytes.write(more),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// Of several runs, the greatest is the program's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Ended = 0,
    BadInput = 1,
    BadUsage = 2,
    Limit = 3,
    Blocked = 4,
    CheckFailed = 5,
    Untypable = 6,
    Panicked = 101,
    HungUp = 129,
    Interrupted = 130,
    QuitSignal = 131,
    Terminated = 143,
}

/// A signal gives 128 and its number, as a shell reports it.
impl From<CloseCause> for Exit {
    fn from(ending: CloseCause) -> Exit {
        match ending {
            CloseCause::Quit => Exit::Ended,
            CloseCause::Panic => Exit::Panicked,
            CloseCause::HangUp => Exit::HungUp,
            CloseCause::Interrupt => Exit::Interrupted,
            CloseCause::QuitSignal => Exit::QuitSignal,
            CloseCause::Terminate => Exit::Terminated,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Usage(pub String);

impl Console {
    pub fn new(ascii: bool) -> Console {
        Console {
            out: BufWriter::with_capacity(1 << 16, Sink::Stdout),
            ascii,
            interrupted: Arc::default(),
        }
    }

    /// Keeps up to `most` bytes of output back from standard output, until `release`.
    pub fn hold(&mut self, most: usize) -> io::Result<()> {
        self.out.flush()?;
        *self.out.get_mut() = Sink::Held(Vec::new(), most);
        Ok(())
    }

    /// What has been written since `hold`.
    pub fn release(&mut self) -> io::Result<Vec<u8>> {
        let flushed = self.out.flush();
        let fresh = BufWriter::with_capacity(self.out.capacity(), Sink::Stdout);
        match std::mem::replace(&mut self.out, fresh).into_parts().0 {
            Sink::Held(bytes, _) => flushed.map(|()| bytes),
            Sink::Stdout => Ok(Vec::new()),
        }
    }

    pub fn line(&mut self, text: &str) -> io::Result<()> {
        let text = self.spell(text);
        writeln!(self.out, "{text}")
    }

    pub fn note(&mut self, text: &str) {
        self.out.flush().ok();
        writeln!(io::stderr(), "lamstep: {}", self.spell(text)).ok();
    }

    pub fn spell(&self, text: &str) -> String {
        if self.ascii { to_ascii(&clean(text)) } else { clean(text) }
    }

    /// From here on Ctrl-C only raises a flag, so that a run can say where it got to. A second one
    /// ends the program.
    pub fn catch_interrupts(&self) {
        use signal_hook::{consts::SIGINT, flag};
        flag::register_conditional_shutdown(
            SIGINT,
            Exit::Interrupted as i32,
            self.interrupted.clone(),
        )
        .ok();
        flag::register(SIGINT, self.interrupted.clone()).ok();
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    pub fn conclude(&mut self, outcome: anyhow::Result<Exit>) -> ExitCode {
        let exit = match outcome.and_then(|exit| Ok(self.out.flush().map(|()| exit)?)) {
            Ok(exit) => exit,
            Err(error) => self.complain(&error),
        };
        ExitCode::from(exit as u8)
    }

    fn complain(&mut self, error: &anyhow::Error) -> Exit {
        let io = match error.downcast_ref() {
            Some(ExportError::Io(io)) => Some(io),
            _ => error.downcast_ref::<io::Error>(),
        };
        let syntax = match error.downcast_ref() {
            Some(CommandError::Syntax(syntax)) => Some(syntax),
            _ => error.downcast_ref::<SyntaxError>(),
        };
        if let Some(CommandError::Cancelled) = error.downcast_ref() {
            return Exit::Interrupted;
        }
        match (io, syntax.filter(|_| self.ascii)) {
            (Some(io), _) if io.kind() == ErrorKind::BrokenPipe => return Exit::Ended,
            (Some(io), _) => self.note(&format!("cannot write the output: {io}")),
            (_, Some(syntax)) => self.note(&syntax.ascii().to_string()),
            _ => self.note(&format!("{error:#}")),
        }
        if error.is::<Usage>() || is_unknown_machine(error) {
            Exit::BadUsage
        } else {
            Exit::BadInput
        }
    }
}

/// Whether the error is a machine's name that does not exist.
fn is_unknown_machine(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Unfit::Unknown(..)))
        || matches!(error.downcast_ref(), Some(CommandError::Unfit(Unfit::Unknown(..))))
}

/// Prints the help, the version or a usage error. The last may quote any argument.
pub(super) fn usage(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() {
        error.print().ok();
        return ExitCode::SUCCESS;
    }
    write!(io::stderr(), "{}", clean(&error.render().to_string())).ok();
    ExitCode::from(Exit::BadUsage as u8)
}
