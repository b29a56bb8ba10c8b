//! A student's pseudo-terminal, from the server's side.

use rustix::fs::{Mode, OFlags};
use rustix::io::FdFlags;
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{
    OptionalActions, SpecialCodeIndex, Winsize, tcgetattr, tcsetattr, tcsetwinsize,
};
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
    /// With the end that the student's process gets. `erase` is what their Backspace sends.
    pub fn open(erase: Option<u8>) -> io::Result<(Pty, OwnedFd)> {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&master, FdFlags::CLOEXEC)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(ptsname(&master, Vec::new())?, flags, Mode::empty())?;
        // macOS refuses this until the slave is open.
        rustix::io::ioctl_fionbio(&master, true)?;
        let mut modes = tcgetattr(&slave)?;
        // Backspace then takes a whole letter off a name. The BSDs and illumos have no such mode.
        #[cfg(any(target_os = "linux", target_os = "android", target_vendor = "apple"))]
        modes.input_modes.insert(rustix::termios::InputModes::IUTF8);
        if let Some(erase) = erase {
            modes.special_codes[SpecialCodeIndex::VERASE] = erase;
        }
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
