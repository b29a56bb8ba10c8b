//! One SSH connection: the few requests that are granted. russh refuses
//! forwarding of every kind unless a handler allows it, and this one does not.

use super::admission::{Admission, WRONG_CODE_DELAY};
use super::pty::Pty;
use super::shared::Server;
use super::student::{self, Request};
use russh::keys::{Certificate, PrivateKey};
use russh::server::{
    Auth, ChannelOpenHandle, Config, Handler, Msg, PublicKeyOffer, Response, Session,
    VerifiedPublicKey,
};
use russh::{Channel, ChannelId, ChannelWriteHalf, Error, MethodKind, MethodSet};
use socket2::{SockRef, TcpKeepalive};
use std::collections::BTreeMap;
use std::os::fd::OwnedFd;
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use tokio::net::TcpStream;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{sleep, timeout};

/// Until a lamstep is asked for. It includes the time to compare the fingerprint.
const GRACE: Duration = Duration::from_secs(120);
const PROBE: Duration = Duration::from_secs(10);
/// Keys that the student's lamstep has not read are held in this many pieces, of this many bytes.
const MAX_PIECES: usize = 1024;

pub(super) fn config(key: PrivateKey) -> Config {
    let methods = [MethodKind::PublicKey, MethodKind::KeyboardInteractive, MethodKind::Password];
    Config {
        keys: vec![key],
        methods: MethodSet::from(&methods[..]),
        auth_rejection_time: WRONG_CODE_DELAY,
        // Only the first is a guess. The others are for a client whose keys russh cannot verify.
        max_auth_attempts: 10,
        window_size: 1 << 18,
        // `expire_if_silent` does their work. They would also probe a client that has not logged in.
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
    admission: Admission,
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
        admission: Admission::new(server.clone(), shared.clone()),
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

/// 255 stands for none (RFC 4254, §8), and any other byte outside ASCII is part of a letter.
fn erase_character(modes: &[(russh::Pty, u32)]) -> Option<u8> {
    let &(_, erase) = modes.iter().find(|mode| mode.0 == russh::Pty::VERASE)?;
    u8::try_from(erase).ok().filter(|erase: &u8| (1..=127).contains(erase))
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
        Ok(self.admission.judge(user).await)
    }

    async fn auth_password(&mut self, user: &str, _: &str) -> Result<Auth, Error> {
        Ok(self.admission.judge(user).await)
    }

    async fn auth_publickey_offered(
        &mut self,
        user: &str,
        _: PublicKeyOffer<'_>,
    ) -> Result<Auth, Error> {
        Ok(self.admission.judge(user).await)
    }

    async fn auth_publickey(
        &mut self,
        user: &str,
        _: VerifiedPublicKey<'_>,
    ) -> Result<Auth, Error> {
        Ok(self.admission.judge(user).await)
    }

    async fn auth_openssh_certificate(
        &mut self,
        user: &str,
        _: &Certificate,
    ) -> Result<Auth, Error> {
        Ok(self.admission.judge(user).await)
    }

    async fn auth_keyboard_interactive<'a>(
        &'a mut self,
        user: &str,
        _: &str,
        _: Option<Response<'a>>,
    ) -> Result<Auth, Error> {
        Ok(self.admission.judge(user).await)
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
        modes: &[(russh::Pty, u32)],
        session: &mut Session,
    ) -> Result<(), Error> {
        if self.pty.is_some() {
            return session.channel_failure(channel);
        }
        let (pty, slave) = match Pty::open(erase_character(modes)) {
            Ok(opened) => opened,
            Err(error) => {
                // The refusal alone would not say that the fault is the server's.
                let words = format!("The server cannot open a terminal: {error}\r\n");
                session.extended_data(channel, 1, words.into_bytes())?;
                session.channel_failure(channel)?;
                session.exit_status_request(channel, 1)?;
                self.channel = None;
                return session.close(channel);
            }
        };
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
    use super::{erase_character, is_allowed};
    use russh::Pty::{VERASE, VINTR};

    #[test]
    fn the_erase_character_is_one_of_ascii() {
        let erase = |byte| erase_character(&[(VINTR, 3), (VERASE, byte)]);
        assert_eq!([8, 127, 0, 255, 264].map(erase), [Some(8), Some(127), None, None, None]);
        assert_eq!(erase_character(&[]), None);
    }

    #[test]
    fn a_student_sets_only_their_terminal_and_locale() {
        assert!(is_allowed("LANG", "de_DE.UTF-8@euro") && is_allowed("TERM", "xterm-256color"));
        assert!(!is_allowed("LAMSTEP_CONFIG_DIR", "x") && !is_allowed("LD_PRELOAD", "x.so"));
        assert!(!is_allowed("LANG", "../x") && !is_allowed("TERM", &"x".repeat(65)));
    }
}
