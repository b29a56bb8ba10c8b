//! A student's pseudo-terminal, from the server's side.

use rustix::fs::{Mode, OFlags};
use rustix::io::FdFlags;
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{InputModes, OptionalActions, Winsize, tcgetattr, tcsetattr, tcsetwinsize};
use std::io;
use std::os::fd::OwnedFd;
use tokio::io::Interest;
use tokio::net::unix::pipe::{Receiver, Sender};

/// tokio's pipes are its safe way to wait on any descriptor that does not block.
pub(super) struct Pty {
    screen: Receiver,
    keyboard: Sender,
}

impl Pty {
    /// With the end that the student's process gets.
    pub fn open() -> io::Result<(Pty, OwnedFd)> {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&master, FdFlags::CLOEXEC)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(ptsname(&master, Vec::new())?, flags, Mode::empty())?;
        // Backspace then takes a whole letter off a name.
        let mut modes = tcgetattr(&slave)?;
        modes.input_modes |= InputModes::IUTF8;
        tcsetattr(&slave, OptionalActions::Now, &modes)?;
        let screen = Receiver::from_owned_fd_unchecked(master.try_clone()?)?;
        Ok((Pty { screen, keyboard: Sender::from_owned_fd_unchecked(master)? }, slave))
    }

    pub fn resize(&self, (columns, rows): (u32, u32)) {
        let (ws_col, ws_row) = (columns.min(1000) as u16, rows.min(500) as u16);
        tcsetwinsize(&self.screen, Winsize { ws_col, ws_row, ws_xpixel: 0, ws_ypixel: 0 }).ok();
    }

    /// 0 once the process has gone.
    pub async fn read(&self, buffer: &mut [u8]) -> usize {
        while self.screen.readable().await.is_ok() {
            match self.screen.try_read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                read => return read.unwrap_or(0),
            }
        }
        0
    }

    pub async fn write(&self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            // A closed terminal is for ever ready, and may yet take nothing.
            if self.keyboard.ready(Interest::WRITABLE).await?.is_write_closed() {
                return Err(io::ErrorKind::BrokenPipe.into());
            }
            match self.keyboard.try_write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                written => bytes = &bytes[written?..],
            }
        }
        Ok(())
    }
}
