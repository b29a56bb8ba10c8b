//! What the server's connections share: the code, and who is connected.

use super::code::Code;
use crate::session::messages::{Notice, Response};
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::net::IpAddr;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use tokio::sync::{mpsc, watch};
use tokio::task::AbortHandle;

const MAX_STUDENTS: usize = 250;
/// A whole class may be reading the fingerprint at once.
const MAX_HALF_OPEN: usize = 256;

pub(super) struct Server {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    pub notices: mpsc::Sender<Notice>,
    pub state: Mutex<State>,
}

pub(super) struct State {
    pub code: Code,
    pub last_wrong_code: Option<Instant>,
    /// The connections that have no lamstep yet, oldest first.
    pub half_open: BTreeMap<u64, (IpAddr, AbortHandle)>,
    pub students: HashMap<u32, watch::Sender<Option<Farewell>>>,
    /// Where each student's lamstep hears from the teacher.
    pub responses: HashMap<u32, mpsc::Sender<Response>>,
    last_student: u32,
}

impl Server {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    pub fn new(code: Code) -> State {
        let (half_open, students, responses) = Default::default();
        State { code, last_wrong_code: None, half_open, students, responses, last_student: 0 }
    }

    pub fn dismiss(&self, student: u32, farewell: Farewell) {
        if let Some(student) = self.students.get(&student) {
            student.send_replace(Some(farewell));
        }
    }

    /// A student's number, and where they hear that they must go. `None` if the class is full.
    pub fn admit(&mut self) -> Option<(u32, watch::Receiver<Option<Farewell>>)> {
        self.students.retain(|_, student| !student.is_closed());
        if self.students.len() >= MAX_STUDENTS {
            return None;
        }
        let (sender, receiver) = watch::channel(None);
        self.last_student += 1;
        self.students.insert(self.last_student, sender);
        Some((self.last_student, receiver))
    }

    /// Drops the oldest of the address that has most, so that idle connections keep nobody out.
    pub fn limit_half_open(&mut self) {
        self.half_open.retain(|_, (_, task)| !task.is_finished());
        if self.half_open.len() > MAX_HALF_OPEN {
            let mut counts: HashMap<IpAddr, usize> = HashMap::new();
            self.half_open.values().for_each(|open| *counts.entry(open.0).or_default() += 1);
            let oldest = self.half_open.iter().min_by_key(|(_, open)| Reverse(counts[&open.0]));
            let oldest = oldest.map(|(&number, _)| number);
            if let Some((_, task)) = oldest.and_then(|number| self.half_open.remove(&number)) {
                task.abort();
            }
        }
    }
}

/// Why the server ends a student's lamstep.
#[derive(Clone, Copy)]
pub(super) enum Farewell {
    Over,
    TeacherLost,
    Stopped,
    Removed,
    Replaced,
}

impl Farewell {
    pub fn words(self) -> &'static str {
        match self {
            Farewell::Over => "The class is over.",
            Farewell::TeacherLost => "The teacher's lamstep has stopped unexpectedly.",
            Farewell::Stopped => "The server has been stopped.",
            Farewell::Removed => "The teacher has removed you from the class.",
            Farewell::Replaced => "You have joined again from another terminal.",
        }
    }
}
