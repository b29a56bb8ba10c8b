//! What a student's own process does before its screen opens.

use super::admission::WRONG_CODE_DELAY;
use super::code::Code;
use crate::session::Attendance;
use crate::session::messages::Response;
use anyhow::{Result, bail};
use rustix::process::{self, Resource, Rlimit};
use std::fs::File;
use std::io::{self, BufRead, Write};
use std::os::fd::AsFd;

const LONGEST_NAME: usize = 40;

/// Takes the terminal, and sets limits behind those of `--restricted`, in case one of them fails.
pub(crate) fn confine(memory: usize) -> io::Result<()> {
    process::setsid()?;
    process::ioctl_tiocsctty(io::stdin())?;
    let data = (memory as u64).saturating_mul(4).saturating_add(512 << 20);
    let limits = [
        (Resource::Core, 0),
        (Resource::Fsize, 0),
        (Resource::Nofile, 256),
        (Resource::Data, data),
    ];
    for (resource, most) in limits {
        // It fails where the limit is lower already.
        process::setrlimit(resource, Rlimit { current: Some(most), maximum: Some(most) }).ok();
    }
    // The teacher and the server come first.
    process::nice(5).ok();
    Ok(())
}

pub(super) fn is_name(text: &str) -> bool {
    (1..=LONGEST_NAME).contains(&text.chars().count()) && !text.contains(char::is_control)
}

/// Finds out who the student is. `None` if she leaves.
pub(crate) fn arrive() -> Result<Option<Attendance>> {
    let responses = File::from(io::stderr().as_fd().try_clone_to_owned()?);
    let mut attendance = Attendance::new(io::stderr(), responses)?;
    let new_key = Code::new(None).map_err(anyhow::Error::msg)?;
    loop {
        let Some(name) = ask_name()? else { return Ok(None) };
        let mut response = attendance.arrive(&name, new_key.text());
        if response == Some(Response::Taken) {
            let Some(key) = ask_key()? else { return Ok(None) };
            if key.is_empty() {
                continue;
            }
            // The right key waits too, or silence would be an answer.
            std::thread::sleep(WRONG_CODE_DELAY);
            response = attendance.arrive(&name, &key);
        }
        match response {
            Some(Response::Welcome(welcome)) => {
                let why = "Give it with your name if you join again.";
                writeln!(io::stdout(), "Your key is {}. {why}", welcome.key)?;
                return Ok(Some(attendance));
            }
            // One guess a connection.
            Some(Response::Taken) => {
                bail!("that is not this name's key; the teacher can look it up")
            }
            Some(Response::Refused(why)) => bail!(why),
            Some(Response::Received(_)) | None => return Ok(None),
        }
    }
}

fn ask_key() -> io::Result<Option<String>> {
    let taken = "That name is taken. If it is yours, give its key; Enter alone chooses another.";
    writeln!(io::stdout(), "{taken}")?;
    let plain = |line: &str| line.split_whitespace().collect::<Vec<&str>>().join("-");
    ask("Your key: ", "", |line: &str| Some(plain(line).to_lowercase()))
}

/// `None` if the student leaves.
fn ask_name() -> io::Result<Option<String>> {
    let hint = format!("A name has 1 to {LONGEST_NAME} characters, and no control characters.");
    ask("Your name: ", &hint, |line: &str| is_name(line).then(|| line.to_owned()))
}

/// A number from 1 to `most`.
pub(crate) fn ask_number(question: &str, most: usize) -> io::Result<Option<usize>> {
    let read = |line: &str| line.parse().ok().filter(|number| (1..=most).contains(number));
    ask(question, &format!("Type a number from 1 to {most}."), read)
}

fn ask<T>(question: &str, hint: &str, read: impl Fn(&str) -> Option<T>) -> io::Result<Option<T>> {
    loop {
        write!(io::stdout(), "{question}")?;
        io::stdout().flush()?;
        // The terminal keeps a line to a few thousand bytes, but Ctrl-D sends it unfinished.
        let mut line = Vec::new();
        if io::Read::take(io::stdin().lock(), 8192).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match read(String::from_utf8_lossy(&line).trim()) {
            None => writeln!(io::stdout(), "{hint}")?,
            answer => return Ok(answer),
        }
    }
}
