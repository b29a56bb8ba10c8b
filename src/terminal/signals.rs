//! Signals and job control: what ends the screen, and what stops it until the shell's `fg`.

use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

/// Why the screen closed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CloseCause {
    Quit,
    HangUp,
    Interrupt,
    QuitSignal,
    Terminate,
    /// A fault of the program, or of a machine that was added to it.
    Panic,
}

/// The handlers set these themselves, so they are right however many keys are waiting.
#[derive(Default)]
pub(super) struct Signals {
    ending: Arc<AtomicUsize>,
    /// 1 from a SIGTSTP until the next SIGCONT.
    stop: Arc<AtomicUsize>,
    continued: Arc<AtomicBool>,
}

const CLOSING_SIGNALS: &[(i32, CloseCause)] = &[
    (SIGINT, CloseCause::Interrupt),
    (SIGTERM, CloseCause::Terminate),
    #[cfg(unix)]
    (signal_hook::consts::SIGHUP, CloseCause::HangUp),
    #[cfg(unix)]
    (signal_hook::consts::SIGQUIT, CloseCause::QuitSignal),
];

impl Signals {
    pub fn ending(&self) -> Option<CloseCause> {
        let signal = self.ending.load(SeqCst);
        CLOSING_SIGNALS.iter().find(|known| known.0 as usize == signal).map(|known| known.1)
    }

    pub fn is_stop_asked(&self) -> bool {
        self.stop.load(SeqCst) != 0
    }

    /// Whether a SIGCONT has come since the last call.
    pub fn take_continued(&self) -> bool {
        self.continued.swap(false, SeqCst)
    }
}

#[cfg(unix)]
mod unix {
    use super::*;
    use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
    use signal_hook::consts::{SIGCONT, SIGTSTP, SIGTTIN};
    use signal_hook::{flag, iterator};
    use std::time::Duration;
    use std::{io, thread};

    impl Signals {
        /// Catches the signals, and calls `wake` from another thread after each.
        pub fn catch(wake: impl Fn() + Send + 'static) -> io::Result<Signals> {
            let signals = Signals::default();
            let endings = CLOSING_SIGNALS.iter().map(|known| known.0);
            for signal in endings.clone() {
                flag::register_usize(signal, signals.ending.clone(), signal as usize)?;
            }
            flag::register_usize(SIGTSTP, signals.stop.clone(), 1)?;
            flag::register_usize(SIGCONT, signals.stop.clone(), 0)?;
            flag::register(SIGCONT, signals.continued.clone())?;
            // Keys typed at the shell would otherwise stop a job that is ending in the background.
            flag::register(SIGTTIN, Arc::default())?;
            let mut caught = iterator::Signals::new(endings.chain([SIGTSTP, SIGCONT]))?;
            thread::Builder::new().spawn(move || caught.forever().for_each(|_| wake()))?;
            Ok(signals)
        }

        /// Stops the whole job, since the shell waits for a wrapper script and not for us.
        pub fn stop_job(&self) -> io::Result<()> {
            self.stop.store(0, SeqCst);
            // The group of a session's leader has no shell above it to continue it.
            if getsid(None) == Ok(getpgrp()) {
                return Ok(());
            }
            // SIGTSTP is caught, and we would go on reading keys after the wrapper had stopped.
            self.take_continued();
            kill_current_process_group(Signal::STOP)?;
            soon(|| self.continued.load(SeqCst));
            Ok(())
        }

        /// Returns when the job is in the foreground or has to end. After `bg` it stops again.
        pub fn wait_for_foreground(&self) -> io::Result<()> {
            while !soon(|| is_foreground() || self.ending().is_some()) {
                self.stop_job()?;
            }
            Ok(())
        }
    }

    /// A handler may run on another thread, a moment after this one has gone on.
    fn soon(holds: impl Fn() -> bool) -> bool {
        (0..100).any(|_| {
            holds() || {
                thread::sleep(Duration::from_millis(2));
                false
            }
        })
    }

    /// A job in the background is stopped if it sets the terminal's modes.
    pub fn is_foreground() -> bool {
        rustix::termios::tcgetpgrp(io::stdout()).ok().is_none_or(|group| group == getpgrp())
    }
}

#[cfg(unix)]
pub(super) use unix::is_foreground;

/// Other systems have no job control.
#[cfg(not(unix))]
impl Signals {
    pub fn catch(_wake: impl Fn()) -> std::io::Result<Signals> {
        Ok(Signals::default())
    }

    pub fn stop_job(&self) -> std::io::Result<()> {
        Ok(())
    }

    pub fn wait_for_foreground(&self) -> std::io::Result<()> {
        Ok(())
    }
}

#[cfg(not(unix))]
pub(super) fn is_foreground() -> bool {
    true
}
