//! Keys, signals and changed files, in one queue. The main thread sleeps on it when it is idle.

use super::keys::Key;
use super::signals::Signals;
use super::watch::FileWatch;
use crossterm::event::{self, Event, KeyCode, KeyEventKind, MouseEvent};
use std::collections::VecDeque;
use std::io;
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Input {
    Key(Key),
    Paste(String),
    Mouse(MouseEvent),
    Resize,
    FileChanged,
    ClassChanged,
    HangUp,
}

pub(super) struct Events {
    sender: Sender<Input>,
    receiver: Receiver<Input>,
    escapes: Escapes,
    /// What has come during a load, and waits for its end.
    kept: VecDeque<Input>,
    watched: Vec<FileWatch>,
    /// The last change may have been to a link.
    has_changed: bool,
    /// Each arrives in the queue as a `Resize`, which wakes the main thread and redraws.
    pub signals: Signals,
}

impl Events {
    pub fn start() -> io::Result<Events> {
        let (sender, receiver) = channel();
        // After a hang-up crossterm spins, so it gets a thread that nobody waits for.
        spawn(&sender, |send| {
            while let Ok(event) = event::read() {
                translate(event).map(send);
            }
        })?;
        #[cfg(unix)]
        spawn(&sender, |_| wait_for_hang_up())?;
        let waker = sender.clone();
        let signals = Signals::catch(move || drop(waker.send(Input::Resize)))?;
        let escapes = Escapes::default();
        Ok(Events {
            sender,
            receiver,
            escapes,
            kept: VecDeque::new(),
            watched: Vec::new(),
            has_changed: false,
            signals,
        })
    }

    pub fn class_waker(&self) -> Box<dyn Fn() + Send> {
        let sender = self.sender.clone();
        Box::new(move || drop(sender.send(Input::ClassChanged)))
    }

    /// The next input, unless `deadline` comes first.
    pub fn next(&mut self, deadline: Option<Instant>) -> Option<Input> {
        self.kept.pop_front().or_else(|| self.receive(deadline))
    }

    /// Takes the first of `wanted` that has arrived, if any, and keeps all else for `next`.
    pub fn take_any(&mut self, wanted: &[Input]) -> bool {
        while let Some(input) = self.receive(Some(Instant::now())) {
            if wanted.contains(&input) {
                return true;
            }
            self.kept.push_back(input);
        }
        false
    }

    /// Whether `take_any` has met a hang-up.
    pub fn has_hung_up(&self) -> bool {
        self.kept.contains(&Input::HangUp)
    }

    fn receive(&mut self, deadline: Option<Instant>) -> Option<Input> {
        loop {
            if let Some(input) = self.escapes.take(Instant::now()) {
                return Some(input);
            }
            let received = match deadline.into_iter().chain(self.escapes.held).min() {
                Some(until) => {
                    self.receiver.recv_timeout(until.saturating_duration_since(Instant::now())).ok()
                }
                None => self.receiver.recv().ok(),
            };
            match received {
                Some(input) => {
                    self.has_changed |= input == Input::FileChanged;
                    self.escapes.feed(input, Instant::now())
                }
                None => return self.escapes.take(Instant::now()),
            }
        }
    }

    /// Watches these files from now on. Returns whether they are new ones.
    pub fn watch(&mut self, paths: &[&Path]) -> bool {
        let is_outdated = std::mem::take(&mut self.has_changed)
            && self.watched.iter().any(FileWatch::is_outdated);
        if !is_outdated
            && self.watched.iter().map(|watched| &*watched.path).eq(paths.iter().copied())
        {
            return false;
        }
        let sender = self.sender.clone();
        let changed = move || drop(sender.send(Input::FileChanged));
        self.watched = paths.iter().map(|path| FileWatch::new(path, changed.clone())).collect();
        !paths.is_empty()
    }
}

/// Runs `job` on a thread. When it returns, the session is over.
fn spawn(
    sender: &Sender<Input>,
    job: impl FnOnce(&dyn Fn(Input)) + Send + 'static,
) -> io::Result<()> {
    let sender = sender.clone();
    let run = move || {
        job(&|input: Input| drop(sender.send(input)));
        sender.send(Input::HangUp).ok();
    };
    thread::Builder::new().spawn(run).map(drop)
}

/// Only a session's leader is sent SIGHUP, so the terminal itself is asked too.
#[cfg(unix)]
fn wait_for_hang_up() {
    use rustix::event::{PollFd, PollFlags, poll};
    let out = io::stdout();
    loop {
        let mut polled = [PollFd::new(&out, PollFlags::empty())];
        match poll(&mut polled, None) {
            Ok(_) if polled[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) => return,
            Err(rustix::io::Errno::INTR) => {}
            // Some systems cannot poll a terminal. The signal has to do there.
            _ => thread::park(),
        }
    }
}

fn translate(event: Event) -> Option<Input> {
    match event {
        Event::Key(key) if key.kind != KeyEventKind::Release => Some(Input::Key(Key::typed(key))),
        Event::Paste(text) => Some(Input::Paste(text.replace("\r\n", "\n").replace('\r', "\n"))),
        Event::Mouse(mouse) => Some(Input::Mouse(mouse)),
        Event::Resize(..) => Some(Input::Resize),
        _ => None,
    }
}

/// Puts together an arrow key that a slow link has delivered as Esc, `[`, `C`.
#[derive(Default)]
struct Escapes {
    ready: VecDeque<Input>,
    /// An Esc is kept back until then, in case the rest follows at once.
    held: Option<Instant>,
    /// Until then, the rest is still recognised; and its parameters, once it has begun.
    open: Option<(Instant, Option<String>)>,
}

impl Escapes {
    const HOLD: Duration = Duration::from_millis(20);
    const PATIENCE: Duration = Duration::from_secs(2);

    fn feed(&mut self, input: Input, now: Instant) {
        let Input::Key(key) = input else { return self.ready.push_back(input) };
        let open = self.open.take().filter(|open| now < open.0).map(|open| open.1);
        let until = now + Escapes::PATIENCE;
        match (open, key.char()) {
            (Some(None), Some('[' | 'O')) => {
                (self.held, self.open) = (None, Some((until, Some(String::new()))))
            }
            (Some(Some(so_far)), Some(c @ ' '..='?')) => {
                self.open = Some((until, Some(format!("{so_far}{c}"))))
            }
            (Some(Some(parameters)), Some(last)) => self
                .ready
                .extend(Escapes::key(&parameters, last).map(|code| Input::Key(code.into()))),
            _ => {
                self.ready.extend(self.held.take().map(|_| Input::Key(KeyCode::Esc.into())));
                match key == KeyCode::Esc.into() {
                    true => {
                        (self.held, self.open) = (Some(now + Escapes::HOLD), Some((until, None)))
                    }
                    false => self.ready.push_back(input),
                }
            }
        }
    }

    fn take(&mut self, now: Instant) -> Option<Input> {
        self.ready.pop_front().or_else(|| {
            self.held.take_if(|held| *held <= now).map(|_| Input::Key(KeyCode::Esc.into()))
        })
    }

    fn key(parameters: &str, last: char) -> Option<KeyCode> {
        Some(match (parameters, last) {
            (_, 'A') => KeyCode::Up,
            (_, 'B') => KeyCode::Down,
            (_, 'C') => KeyCode::Right,
            (_, 'D') => KeyCode::Left,
            (_, 'H') | ("1" | "7", '~') => KeyCode::Home,
            (_, 'F') | ("4" | "8", '~') => KeyCode::End,
            ("5", '~') => KeyCode::PageUp,
            ("6", '~') => KeyCode::PageDown,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use KeyCode::{Char, Esc, PageUp, Right};

    fn delivered(keys: &str, gap: u64) -> Vec<KeyCode> {
        let (mut escapes, mut now, mut out) = (Escapes::default(), Instant::now(), Vec::new());
        for c in keys.chars() {
            escapes.feed(Input::Key(if c == '\x1b' { Esc } else { Char(c) }.into()), now);
            now += Duration::from_millis(gap);
            while let Some(Input::Key(key)) = escapes.take(now) {
                out.push(key.code);
            }
        }
        out
    }

    #[test]
    fn a_split_escape_sequence_is_one_key_and_never_its_letters() {
        assert_eq!(delivered("\x1b[Cs", 1), [Right, Char('s')]);
        assert_eq!(delivered("\x1b[Cs", 300), [Esc, Right, Char('s')]);
        assert_eq!(delivered("\x1b[5~\x1b[<0;3;4mq", 1), [PageUp, Char('q')]);
        assert_eq!(delivered("\x1bq", 1), [Esc, Char('q')]);
    }
}
