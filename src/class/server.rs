//! Listening, and obeying the teacher.

use super::code::Code;
use super::folder::data_folder;
use super::shared::{Farewell, Server, State};
use super::{connection, host_key};
use crate::session::messages::{Invitation, Notice, Order};
use anyhow::{Result, anyhow};
use russh::keys::HashAlg;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::io::{self, Write};
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::mpsc;
use tokio::task::JoinSet;

const MAX_NOTICES: usize = 4096;

/// What to serve. It is the first line from the teacher, so that `ps` does not show the code.
#[derive(Serialize, Deserialize)]
pub(crate) struct Plan {
    pub listen: SocketAddr,
    pub code: Option<String>,
    /// Those of each student's lamstep.
    pub arguments: Vec<OsString>,
}

/// Serves the teacher who is on standard input and output, until she has gone.
pub(crate) fn serve_teacher() -> Result<()> {
    let mut first = String::new();
    io::stdin().read_line(&mut first)?;
    let plan: Plan = serde_json::from_str(&first)?;
    let (sender, orders) = mpsc::channel(16);
    std::thread::Builder::new().spawn(move || {
        let lines = io::stdin().lines().map_while(Result::ok);
        let mut orders = lines.filter_map(|line: String| serde_json::from_str(&line).ok());
        orders.try_for_each(|order: Order| sender.blocking_send(order))
    })?;
    let tell = |notice: Notice| {
        if let Ok(line) = serde_json::to_string(&notice) {
            writeln!(io::stdout(), "{line}").ok();
        }
    };
    serve(plan, orders, tell).inspect_err(|error| tell(Notice::Trouble(error.to_string())))
}

/// Serves until a signal ends it.
pub(crate) fn serve_alone(plan: Plan, tell: impl Fn(Notice) + Send + 'static) -> Result<()> {
    let (_kept_open, orders) = mpsc::channel(1);
    serve(plan, orders, tell)
}

fn serve(
    plan: Plan,
    orders: mpsc::Receiver<Order>,
    tell: impl Fn(Notice) + Send + 'static,
) -> Result<()> {
    // A student takes five descriptors, and the usual limit is 1,024.
    let files = getrlimit(Resource::Nofile);
    let current = Some(files.maximum.map_or(4096, |most: u64| most.min(4096)));
    setrlimit(Resource::Nofile, Rlimit { current, ..files }).ok();
    // Only this thread waits for a teacher who does not read.
    let (notices, mut queue) = mpsc::channel(MAX_NOTICES);
    std::thread::Builder::new()
        .spawn(move || std::iter::from_fn(|| queue.blocking_recv()).for_each(tell))?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(listen(plan, orders, notices))
}

async fn listen(
    plan: Plan,
    mut orders: mpsc::Receiver<Order>,
    notices: mpsc::Sender<Notice>,
) -> Result<()> {
    let code = Code::new(plan.code).map_err(anyhow::Error::msg)?;
    let listener = TcpListener::bind(plan.listen).await.map_err(|error| {
        anyhow!("cannot listen on {}: {error}; --listen chooses another address", plan.listen)
    })?;
    let key = host_key::load(&data_folder()?)?;
    let (address, fingerprint) = (listener.local_addr()?, key.fingerprint(HashAlg::Sha256));
    let (host, port) = (host_name(address.ip()), address.port());
    let invite = |code: &Code| {
        Notice::Listening(Invitation {
            line: format!("ssh -p {port} {}@{host}", code.text()),
            fingerprint: fingerprint.to_string(),
            is_loopback: address.ip().is_loopback(),
            port,
            address: address.to_string(),
            code: code.text().to_owned(),
        })
    };
    let mut stops = stopping_signals()?;
    let (config, program) = (Arc::new(connection::config(key)), std::env::current_exe()?);
    notices.try_send(invite(&code)).ok();
    let state = State::new(code);
    let server =
        Arc::new(Server { program, arguments: plan.arguments, notices, state: state.into() });
    let (mut connections, mut number) = (JoinSet::new(), 0);
    let farewell = loop {
        tokio::select! {
            accepted = listener.accept() => match accepted {
                Ok((socket, peer)) => {
                    number += 1;
                    let task = connections.spawn(
                        connection::serve(server.clone(), config.clone(), socket, number),
                    );
                    let mut state = server.state();
                    state.half_open.insert(number, (peer.ip(), task));
                    state.limit_half_open();
                }
                // Out of descriptors, until someone leaves.
                Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
            },
            Some(_) = connections.join_next() => {}
            order = orders.recv() => match order {
                Some(Order::Remove(student)) => server.state().dismiss(student, Farewell::Removed),
                Some(Order::Replace(student)) => server.state().dismiss(student, Farewell::Replaced),
                Some(Order::Respond(student, response)) => {
                    if let Some(student) = server.state().responses.get(&student) {
                        student.try_send(response).ok();
                    }
                }
                Some(Order::Code(asked)) => {
                    let notice = Code::new(asked).map_or_else(Notice::Trouble, |code: Code| {
                        let notice = invite(&code);
                        server.state().code = code;
                        notice
                    });
                    server.notices.try_send(notice).ok();
                }
                Some(Order::End) => break Farewell::Over,
                None => break Farewell::TeacherLost,
            },
            _ = stops.join_next() => break Farewell::Stopped,
        }
    };
    drop(listener);
    server.state().half_open.values().for_each(|(_, task)| task.abort());
    server.state().students.values().for_each(|student| _ = student.send_replace(Some(farewell)));
    let all_gone = async { while connections.join_next().await.is_some() {} };
    tokio::time::timeout(Duration::from_secs(4), all_gone).await.ok();
    Ok(())
}

/// A task for each signal that stops the server, which ends when its signal comes.
fn stopping_signals() -> io::Result<JoinSet<Option<()>>> {
    let hang_up = (!is_hang_up_ignored()).then(SignalKind::hangup);
    let others = [SignalKind::interrupt(), SignalKind::terminate(), SignalKind::quit()];
    let mut tasks = JoinSet::new();
    for kind in others.into_iter().chain(hang_up) {
        let mut caught = signal(kind)?;
        tasks.spawn(async move { caught.recv().await });
    }
    Ok(tasks)
}

/// As under `nohup`. Only unsafe code can ask the system, but a child inherits the answer.
fn is_hang_up_ignored() -> bool {
    let child = std::process::Command::new("sh").args(["-c", "kill -HUP $$"]).output();
    child.is_ok_and(|output| output.status.success())
}

/// What students call this machine.
fn host_name(address: IpAddr) -> String {
    if !address.is_unspecified() {
        return address.to_string();
    }
    let asked = std::process::Command::new("uname").arg("-n").output().ok();
    let name = asked.map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned());
    name.filter(|name: &String| !name.is_empty()).unwrap_or_else(|| "HOST".to_owned())
}
