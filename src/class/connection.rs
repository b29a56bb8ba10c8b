//! One SSH connection: who gets in, and the few requests that are granted. russh refuses
//! forwarding of every kind unless a handler allows it, and this one does not.

use super::pty::Pty;
use super::shared::Server;
use super::student::{self, Request};
use russh::keys::PrivateKey;
use russh::server::{
    Auth, ChannelOpenHandle, Config, Handle, Handler, Msg, PublicKeyOffer, Session,
};
use russh::{Channel, ChannelId, ChannelWriteHalf, Disconnect, Error, MethodKind, MethodSet};
use socket2::{SockRef, TcpKeepalive};
use std::collections::BTreeMap;
use std::os::fd::OwnedFd;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use tokio::net::TcpStream;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{sleep, timeout};

/// Until a lamstep is asked for. It includes the time to compare the fingerprint.
const GRACE: Duration = Duration::from_secs(120);
const PROBE: Duration = Duration::from_secs(20);
const WRONG_CODE_DELAY: Duration = Duration::from_secs(1);
/// Keys that the student's lamstep has not read are held in this many pieces, of this many bytes.
const MAX_PIECES: usize = 1024;

pub(super) fn config(key: PrivateKey) -> Config {
    Config {
        keys: vec![key],
        // A client that is offered no method tries them all, and asks for a password.
        methods: MethodSet::from(&[MethodKind::None, MethodKind::KeyboardInteractive][..]),
        auth_rejection_time: WRONG_CODE_DELAY,
        max_auth_attempts: 2,
        window_size: 1 << 18,
        // `expire_if_silent` does their work, and does not wake the server.
        keepalive_interval: None,
        inactivity_timeout: None,
        ..Config::default()
    }
}

/// Has the kernel probe a quiet client, and close the socket when one has stopped answering.
fn expire_if_silent(socket: SockRef<'_>) -> std::io::Result<()> {
    let probes = TcpKeepalive::new().with_time(PROBE).with_interval(PROBE).with_retries(4);
    socket.set_tcp_keepalive(&probes)?;
    // No probe is sent while output waits to be acknowledged.
    #[cfg(target_os = "linux")]
    socket.set_tcp_user_timeout(Some(4 * PROBE))?;
    Ok(())
}

struct Connection {
    server: Arc<Server>,
    handle: Arc<OnceLock<Handle>>,
    has_guessed: bool,
    has_channel: bool,
    /// These four go to `start` when the client asks for a shell.
    channel: Option<ChannelWriteHalf<Msg>>,
    slave: Option<OwnedFd>,
    environment: BTreeMap<String, String>,
    start: Option<oneshot::Sender<Request>>,
    pty: Option<Arc<Pty>>,
    keys: Option<mpsc::Sender<Vec<u8>>>,
}

pub(super) async fn serve(
    server: Arc<Server>,
    config: Arc<Config>,
    socket: TcpStream,
    number: u64,
) {
    let Ok(peer) = socket.peer_addr() else { return };
    socket.set_nodelay(true).ok();
    expire_if_silent(SockRef::from(&socket)).ok();
    let ((start, started), shared) = (oneshot::channel(), Arc::new(OnceLock::new()));
    let connection = Connection {
        server: server.clone(),
        handle: shared.clone(),
        has_guessed: false,
        has_channel: false,
        channel: None,
        slave: None,
        environment: BTreeMap::new(),
        start: Some(start),
        pty: None,
        keys: None,
    };
    let mut protocol = Box::pin(async {
        if let Ok((handle, run)) = russh::server::start_stream(config, socket, connection).await {
            shared.set(handle).ok();
            run.await.ok();
        }
    });
    let request = tokio::select! {
        () = &mut protocol => return,
        Ok(request) = started => request,
        () = sleep(GRACE) => return,
    };
    let admitted = request.terminal.is_some().then(|| server.state().admit()).flatten();
    if admitted.is_some() {
        server.state().half_open.remove(&number);
    }
    let mut attendance = Box::pin(student::attend(&server, request, admitted, peer.ip()));
    tokio::select! {
        () = &mut protocol => {
            // This closes the queue of keys, by which the student is known to have gone.
            drop(protocol);
            attendance.await;
        }
        // The last words are still to be sent.
        () = &mut attendance => {
            timeout(Duration::from_secs(1), protocol).await.ok();
        }
    }
}

/// Only what describes a terminal or a locale, in a form that can name no file.
fn is_allowed(name: &str, value: &str) -> bool {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.@+".contains(c);
    ["TERM", "LANG", "LC_ALL", "LC_CTYPE", "NO_COLOR"].contains(&name)
        && value.len() <= 64
        && value.chars().all(is_plain)
}

impl Connection {
    fn set(&mut self, name: &str, value: &str) -> bool {
        let allowed = is_allowed(name, value);
        if allowed {
            self.environment.insert(name.to_owned(), value.to_owned());
        }
        allowed
    }
}

fn answer(session: &mut Session, channel: ChannelId, granted: bool) -> Result<(), Error> {
    if granted { session.channel_success(channel) } else { session.channel_failure(channel) }
}

impl Handler for Connection {
    type Error = Error;

    async fn auth_none(&mut self, user: &str) -> Result<Auth, Error> {
        if std::mem::replace(&mut self.has_guessed, true) {
            return Err(Error::Disconnect);
        }
        // While codes are being guessed the right one waits too, or silence would be an answer.
        let last = self.server.state().last_wrong_code;
        if last.is_some_and(|last: Instant| last.elapsed() < Duration::from_secs(60)) {
            sleep(WRONG_CODE_DELAY).await;
        }
        if self.server.state().code.admits(user) {
            return Ok(Auth::Accept);
        }
        self.server.state().last_wrong_code = Some(Instant::now());
        if let Some(handle) = self.handle.get() {
            let why = "That is not the code of this class.".to_owned();
            handle.disconnect(Disconnect::IllegalUserName, why, String::new()).await.ok();
        }
        Ok(Auth::reject())
    }

    async fn auth_publickey_offered(
        &mut self,
        _: &str,
        _: PublicKeyOffer<'_>,
    ) -> Result<Auth, Error> {
        Ok(Auth::reject())
    }

    async fn channel_open_session(
        &mut self,
        channel: Channel<Msg>,
        reply: ChannelOpenHandle,
        _: &mut Session,
    ) -> Result<(), Error> {
        // A reply that is dropped refuses.
        if !std::mem::replace(&mut self.has_channel, true) {
            self.channel = Some(channel.split().1);
            reply.accept().await;
        }
        Ok(())
    }

    async fn pty_request(
        &mut self,
        channel: ChannelId,
        term: &str,
        columns: u32,
        rows: u32,
        _: u32,
        _: u32,
        _: &[(russh::Pty, u32)],
        session: &mut Session,
    ) -> Result<(), Error> {
        let opened = self.pty.is_none().then(Pty::open).and_then(Result::ok);
        let Some((pty, slave)) = opened else { return session.channel_failure(channel) };
        pty.resize((columns, rows));
        (self.pty, self.slave) = (Some(Arc::new(pty)), Some(slave));
        self.set("TERM", term);
        session.channel_success(channel)
    }

    async fn env_request(
        &mut self,
        channel: ChannelId,
        name: &str,
        value: &str,
        session: &mut Session,
    ) -> Result<(), Error> {
        answer(session, channel, self.set(name, value))
    }

    async fn shell_request(&mut self, id: ChannelId, session: &mut Session) -> Result<(), Error> {
        let Some((channel, start)) = self.channel.take().zip(self.start.take()) else {
            return session.channel_failure(id);
        };
        let (sender, keys) = mpsc::channel(MAX_PIECES);
        self.keys = Some(sender);
        let terminal = self.pty.clone().zip(self.slave.take());
        let environment = std::mem::take(&mut self.environment);
        answer(session, id, start.send(Request { channel, terminal, environment, keys }).is_ok())
    }

    async fn exec_request(
        &mut self,
        id: ChannelId,
        _: &[u8],
        session: &mut Session,
    ) -> Result<(), Error> {
        session.channel_failure(id)
    }

    async fn subsystem_request(
        &mut self,
        id: ChannelId,
        _: &str,
        session: &mut Session,
    ) -> Result<(), Error> {
        session.channel_failure(id)
    }

    async fn x11_request(
        &mut self,
        channel: ChannelId,
        _: bool,
        _: &str,
        _: &str,
        _: u32,
        session: &mut Session,
    ) -> Result<(), Error> {
        session.channel_failure(channel)
    }

    async fn window_change_request(
        &mut self,
        _: ChannelId,
        columns: u32,
        rows: u32,
        _: u32,
        _: u32,
        _: &mut Session,
    ) -> Result<(), Error> {
        self.pty.iter().for_each(|pty| pty.resize((columns, rows)));
        Ok(())
    }

    async fn data(&mut self, _: ChannelId, data: &[u8], _: &mut Session) -> Result<(), Error> {
        let Some(keys) = &self.keys else { return Ok(()) };
        for piece in data.chunks(MAX_PIECES) {
            if let Err(mpsc::error::TrySendError::Full(_)) = keys.try_send(piece.to_vec()) {
                return Err(Error::Disconnect);
            }
        }
        Ok(())
    }

    async fn channel_close(&mut self, _: ChannelId, _: &mut Session) -> Result<(), Error> {
        self.keys = None;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::is_allowed;

    #[test]
    fn a_student_sets_only_their_terminal_and_locale() {
        assert!(is_allowed("LANG", "de_DE.UTF-8@euro") && is_allowed("TERM", "xterm-256color"));
        assert!(!is_allowed("LAMSTEP_CONFIG_DIR", "x") && !is_allowed("LD_PRELOAD", "x.so"));
        assert!(!is_allowed("LANG", "../x") && !is_allowed("TERM", &"x".repeat(65)));
    }
}
