//! A student's lamstep, from the server's side: starting it, carrying its bytes, and ending it.

use super::arrival::is_name;
use super::pty::Pty;
use super::shared::{Farewell, Server};
use crate::session::messages::{Notice, Report, Response};
use crate::session::register::MAX_TEXT;
use crate::text::json_line;
use russh::ChannelWriteHalf;
use russh::server::Msg;
use rustix::process::{Pid, Signal, kill_process};
use std::collections::BTreeMap;
use std::io;
use std::net::IpAddr;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::time::Duration;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::UnixStream;
use tokio::net::unix::{OwnedReadHalf, OwnedWriteHalf};
use tokio::process::{Child, Command};
use tokio::sync::{mpsc, watch};
use tokio::time::{sleep, timeout};

/// A client that takes no output for this long is hung up on.
const STALL: Duration = Duration::from_secs(60);
/// For each part of ending.
const PATIENCE: Duration = Duration::from_millis(1500);
/// JSON may take six bytes for one.
const MAX_REPORT: u64 = 8 * MAX_TEXT as u64;
const REPORT_INTERVAL: Duration = Duration::from_millis(50);
const MAX_LAST_WORDS: usize = 1 << 16;
/// What a lamstep that was killed could not send. It first cancels any half-sent sequence.
const RESTORE: &str = "\x18\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[0m\x1b[?2004l\x1b[?1049l\x1b[?25h";

/// What a client has asked for.
pub(super) struct Request {
    pub channel: ChannelWriteHalf<Msg>,
    pub terminal: Option<(Arc<Pty>, OwnedFd)>,
    pub environment: BTreeMap<String, String>,
    pub keys: mpsc::Receiver<Vec<u8>>,
}

pub(super) async fn attend(
    server: &Server,
    request: Request,
    admitted: Option<(u32, watch::Receiver<Option<Farewell>>)>,
    address: IpAddr,
) {
    let Request { channel, terminal, environment, mut keys } = request;
    let Some((pty, slave)) = terminal else {
        return close(&channel, "lamstep needs a terminal: use `ssh -t`.\n", 1).await;
    };
    let Some((student, mut farewell)) = admitted else {
        return close(&channel, "The class is full.\n", 1).await;
    };
    let (mut child, stderr) = match spawn(server, slave, environment) {
        Ok(spawned) => spawned,
        Err(error) => return close(&channel, &format!("lamstep cannot start: {error}\n"), 1).await,
    };
    let ((stderr, to_student), (sender, responses)) = (stderr.into_split(), mpsc::channel(4));
    server.state().responses.insert(student, sender);
    tokio::spawn(relay_responses(responses, to_student));
    let (mut words, mut has_screen) = (String::new(), false);
    let mut output = Box::pin(async {
        let joined = Notice::Joined { student, address: address.to_canonical().to_string() };
        let reports = async {
            server.notices.send(joined).await.ok();
            relay_reports(server, student, stderr, &mut words).await
        };
        let screen = relay_screen(&pty, &channel, &mut has_screen);
        tokio::try_join!(screen, async { Ok(reports.await) }).ok();
    });
    let input = async {
        while let Some(keys) = keys.recv().await {
            // Waiting for a lamstep that reads nothing would hide that the client has gone.
            timeout(STALL, pty.write(&keys)).await.ok()?.ok();
        }
        Some(())
    };
    let (is_over, told) = tokio::select! {
        () = &mut output => (true, None),
        _ = input => (false, None),
        _ = farewell.changed() => (false, *farewell.borrow()),
    };
    if !is_over {
        // It then gives the terminal back itself, and prints any edit that was not saved.
        let pid = child.id().and_then(|id: u32| Pid::from_raw(id.try_into().ok()?));
        pid.map(|pid: Pid| kill_process(pid, Signal::TERM));
        timeout(PATIENCE, &mut output).await.ok();
    }
    drop(output);
    server.state().responses.remove(&student);
    if timeout(PATIENCE / 5, child.wait()).await.is_err() {
        child.kill().await.ok();
    }
    let code = child.wait().await.ok().and_then(|status| status.code());
    if code.is_none() && has_screen {
        words.insert_str(0, RESTORE);
    }
    let crash = (code.is_none() && has_screen).then_some("Your lamstep has stopped unexpectedly.");
    if let Some(line) = told.map(Farewell::words).or(crash) {
        words.push_str(&format!("{}{line}\n", if has_screen { "" } else { "\n" }));
    }
    let status = match told {
        Some(Farewell::Over) => 0,
        Some(_) => 1,
        None => code.unwrap_or(1).unsigned_abs(),
    };
    close(&channel, &words, status).await;
    server.notices.send(Notice::Left { student }).await.ok();
}

/// Its standard error is a socket, so that the teacher can answer its reports.
fn spawn(
    server: &Server,
    slave: OwnedFd,
    theirs: BTreeMap<String, String>,
) -> io::Result<(Child, UnixStream)> {
    let (ours, stderr) = std::os::unix::net::UnixStream::pair()?;
    ours.set_nonblocking(true)?;
    let child = Command::new(&server.program)
        .args(&server.arguments)
        .env_clear()
        .envs(theirs)
        .envs(crate::files::settings_folder().map(|folder| ("LAMSTEP_CONFIG_DIR", folder)))
        .stdin(slave.try_clone()?)
        .stdout(slave)
        .stderr(OwnedFd::from(stderr))
        .kill_on_drop(true)
        .spawn()?;
    Ok((child, UnixStream::from_std(ours)?))
}

async fn relay_responses(mut responses: mpsc::Receiver<Response>, mut student: OwnedWriteHalf) {
    while let Some(response) = responses.recv().await {
        student.write_all((json_line(&response) + "\n").as_bytes()).await.ok();
    }
}

/// Nothing is read until the last piece has gone, so a slow client holds up only its own lamstep.
async fn relay_screen(
    pty: &Pty,
    channel: &ChannelWriteHalf<Msg>,
    has_screen: &mut bool,
) -> io::Result<()> {
    let mut buffer = vec![0; 8192];
    loop {
        let read = pty.read(&mut buffer).await;
        if read == 0 {
            return Ok(());
        }
        *has_screen |= buffer[..read].contains(&0x1b);
        let sent = timeout(STALL, channel.data_bytes(buffer[..read].to_vec())).await?;
        sent.map_err(io::Error::other)?;
    }
}

/// What is no report is kept in `words`, to be shown when the screen has closed.
async fn relay_reports(
    server: &Server,
    student: u32,
    stderr: OwnedReadHalf,
    words: &mut String,
) -> Option<()> {
    let mut stderr = BufReader::new(stderr);
    loop {
        let mut line = Vec::new();
        let read = (&mut stderr).take(MAX_REPORT).read_until(b'\n', &mut line).await;
        read.ok().filter(|&read: &usize| read > 0)?;
        match serde_json::from_slice(&line) {
            Ok(Report::Name { name, .. }) if !is_name(&name) => {}
            Ok(report) => {
                server.notices.send(Notice::Said { student, report }).await.ok();
                sleep(REPORT_INTERVAL).await;
            }
            Err(_) if words.len() < MAX_LAST_WORDS => {
                words.push_str(&String::from_utf8_lossy(&line));
            }
            Err(_) => {}
        }
    }
}

async fn close(channel: &ChannelWriteHalf<Msg>, words: &str, status: u32) {
    let closing = async {
        if !words.is_empty() {
            channel.data_bytes(words.replace('\n', "\r\n").into_bytes()).await?;
        }
        channel.exit_status(status).await?;
        channel.eof().await?;
        channel.close().await
    };
    timeout(PATIENCE, closing).await.ok();
}
