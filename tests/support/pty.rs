//! A program on a real pseudo-terminal, and the screen that it draws.

use super::{ENVIRONMENT, PROGRAM};
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::io::{Read, Write};
use std::num::NonZero;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::Duration;

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    shared: Arc<(Mutex<Seen>, Condvar)>,
}

pub struct Seen {
    pub parser: vt100::Parser,
    pub bytes: Vec<u8>,
    closed: bool,
}

/// Only a hung program takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

impl Terminal {
    pub fn lamstep(args: &[&str], size: (u16, u16)) -> Terminal {
        Terminal::start(&[&[PROGRAM], args].concat(), &[], size)
    }

    pub fn start(words: &[&str], environment: &[(&str, &str)], size: (u16, u16)) -> Terminal {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let seen = Seen { parser: vt100::Parser::default(), bytes: Vec::new(), closed: false };
        let shared = Arc::new((Mutex::new(seen), Condvar::new()));
        resize(&*pair.master, &mut shared.0.lock().unwrap(), size);
        let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
        ENVIRONMENT.iter().chain(environment).for_each(|(name, value)| command.env(name, value));
        command.cwd(env!("CARGO_TARGET_TMPDIR"));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut output, theirs) = (pair.master.try_clone_reader().unwrap(), shared.clone());
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                // The end can be reported while a program's last bytes are on their way, so only a
                // second report counts.
                let mut reads = (0..2).map(|_| output.read(&mut buffer).unwrap_or(0));
                let read = reads.find(|&read| read > 0).unwrap_or(0);
                let mut seen = theirs.0.lock().unwrap();
                seen.parser.process(&buffer[..read]);
                seen.bytes.extend(&buffer[..read]);
                seen.closed = read == 0;
                theirs.1.notify_all();
                if read == 0 {
                    return;
                }
            }
        });
        Terminal {
            child,
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            shared,
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn resize(&mut self, size: (u16, u16)) -> &mut Terminal {
        resize(&*self.master, &mut self.seen(), size);
        self
    }

    pub fn seen(&self) -> MutexGuard<'_, Seen> {
        self.shared.0.lock().unwrap()
    }

    #[track_caller]
    pub fn until(&mut self, wanted: &str, holds: impl Fn(&Seen) -> bool) -> &mut Terminal {
        let waiting = |seen: &mut Seen| !holds(seen) && !seen.closed;
        let seen = self.shared.1.wait_timeout_while(self.seen(), PATIENCE, waiting).unwrap().0;
        let missed = (!holds(&seen)).then(|| seen.parser.screen().contents());
        drop(seen);
        assert!(missed.is_none(), "no {wanted} in\n{}", missed.unwrap());
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Terminal {
        self.until(&format!("`{text}`"), |seen| seen.parser.screen().contents().contains(text))
    }

    #[track_caller]
    pub fn reaches(&mut self, step: u64) -> &mut Terminal {
        self.until(&format!("step {step}"), |seen| seen.step() == Some(step))
    }

    /// Whether the screen and the modes are as a program finds them.
    pub fn is_restored(&self) -> bool {
        let fresh = native_pty_system().openpty(PtySize::default()).unwrap();
        let seen = self.seen();
        let screen = seen.parser.screen();
        !screen.alternate_screen()
            && !screen.hide_cursor()
            && !screen.bracketed_paste()
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
            && self.master.get_termios().map(|modes| modes.local_flags)
                == fresh.master.get_termios().map(|modes| modes.local_flags)
    }

    /// Waits for the program to end, and returns its exit status.
    pub fn ends(&mut self) -> u32 {
        self.until("end", |seen| seen.closed).child.wait().unwrap().exit_code()
    }
}

impl Seen {
    /// The step that the header shows.
    pub fn step(&self) -> Option<u64> {
        let header = self.parser.screen().rows(0, u16::MAX).next()?;
        header.rsplit_once("step ")?.1.split(' ').next()?.replace(',', "").parse().ok()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            self.child.kill().ok();
            self.child.wait().ok();
        }
    }
}

fn resize(master: &dyn MasterPty, seen: &mut Seen, (cols, rows): (u16, u16)) {
    seen.parser.set_size(NonZero::new(rows).unwrap(), NonZero::new(cols).unwrap());
    master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
}
