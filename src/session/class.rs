//! The teacher's end of a class, with the command `class`, and a student's.

use super::Session;
use super::messages::{Notice, Order, Report};
use super::roster::Roster;
use super::target::Target;
use crate::debugger::{CommandError, Debugger, Reply, Request};
use crate::engine::Limits;
use crate::files::{self, FileError, name_of};
use crate::text::{counted, excerpt, json_line};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) struct Class {
    /// A thread of its own keeps it up to date, so the teacher's keys never wait for a student.
    roster: Arc<Mutex<Roster>>,
    orders: Box<dyn Write + Send>,
    /// Those of each student's lamstep.
    pub limits: Option<Limits>,
}

const STOPPED: &str = "the class's server has stopped";

impl Class {
    /// Waits until the server listens, or says why it cannot.
    pub fn connect(
        notices: impl Read + Send + 'static,
        orders: impl Write + Send + 'static,
    ) -> Result<Class, String> {
        let lines = BufReader::new(notices).lines().map_while(Result::ok);
        let mut notices = lines.filter_map(|line| serde_json::from_str::<Notice>(&line).ok());
        let roster = Arc::new(Mutex::new(match notices.next() {
            Some(Notice::Listening(invitation)) => Roster::new(invitation),
            Some(Notice::Trouble(why)) => return Err(why),
            _ => return Err(STOPPED.to_owned()),
        }));
        let shared = roster.clone();
        let listen = move || {
            for notice in notices.chain([Notice::Stopped]) {
                lock(&shared).take(notice);
            }
        };
        std::thread::Builder::new().spawn(listen).map_err(|error| error.to_string())?;
        Ok(Class { roster, orders: Box::new(orders), limits: None })
    }

    pub fn roster(&self) -> MutexGuard<'_, Roster> {
        lock(&self.roster)
    }

    fn order(&mut self, order: &Order) -> Result<(), CommandError> {
        let sent = self.orders.write_all((json_line(order) + "\n").as_bytes());
        sent.and_then(|()| self.orders.flush()).map_err(|_| CommandError::new(STOPPED))
    }
}

fn lock(roster: &Mutex<Roster>) -> MutexGuard<'_, Roster> {
    roster.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Class {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.order(&Order::End).ok();
        }
    }
}

impl Session {
    pub fn teach(&mut self, class: Class) {
        self.class = Some(class);
    }

    /// Says what the students' limits are. A motion then pauses at their last step.
    pub fn limit_class(&mut self, limits: Limits) {
        self.debugger.pause_every(limits.steps);
        self.class.iter_mut().for_each(|class| class.limits = Some(limits));
    }

    /// Leaves the server with no word, so that it tells the students of a crash.
    pub fn abandon_class(&mut self) {
        if let Some(class) = &mut self.class {
            class.orders = Box::new(std::io::sink());
        }
    }

    pub fn class(&self) -> Option<&Class> {
        self.class.as_ref()
    }

    /// Both at once, since the debugger marks the answers in the roster.
    pub fn roster_and_debugger(&mut self) -> Option<(MutexGuard<'_, Roster>, &mut Debugger)> {
        Some((self.class.as_ref()?.roster(), &mut self.debugger))
    }

    /// Makes this a student's session, whose standard error the server reads.
    pub fn attend(&mut self, name: &str) {
        self.attend_through(name, Box::new(std::io::stderr()));
    }

    pub fn attend_through(&mut self, name: &str, reports: Box<dyn Write>) {
        self.reports = Some(reports);
        self.report(&Report::Name(name.to_owned()));
    }

    pub fn is_student(&self) -> bool {
        self.reports.is_some()
    }

    /// If the server has gone, the terminal goes too, so a failure needs no word.
    pub fn report(&mut self, report: &Report) {
        if let Some(reports) = &mut self.reports {
            reports.write_all((json_line(report) + "\n").as_bytes()).ok();
        }
    }

    /// Writes the answers beside the recording, if some are in no file yet.
    pub fn keep_answers(&self) -> Option<Result<PathBuf, FileError>> {
        let roster = self.class.as_ref()?.roster();
        let recording = self.recorder.as_ref().map_or(Path::new("class"), |own| &own.path);
        let path = |n: u32| recording.with_extension(format!("answers-{n}.csv"));
        let path = (1..).map(path).find(|path| !path.exists()).filter(|_| roster.unsaved() > 0)?;
        Some(files::write_whole(&path, roster.csv().0.as_bytes(), false).map(|()| path))
    }

    pub(super) fn manage_class(&mut self, words: &str) -> Result<Reply, CommandError> {
        let none =
            || CommandError::new("this session teaches no class; `lamstep teach` starts one");
        let (word, rest) = words.split_once(char::is_whitespace).unwrap_or((words, ""));
        let (rest, class) = (rest.trim(), self.class.as_mut().ok_or_else(none)?);
        let message = match word {
            "" => return Ok(Reply::Request(Request::Class(String::new()))),
            "code" => {
                class.order(&Order::Code(Some(rest.to_owned()).filter(|code| !code.is_empty())))?;
                return Ok(Reply::Request(Request::Class(String::new())));
            }
            "repair" => {
                self.repair_recording()?.unwrap_or_else(|| "Nothing needs repair.".to_owned())
            }
            "remove" => {
                let (student, name) = class.roster().find(rest).map_err(CommandError::new)?;
                class.order(&Order::Remove(student))?;
                format!("Removed {name}, who can join again until `class code` changes the code.")
            }
            "answers" => {
                let (csv, answers) = class.roster().csv();
                self.permit("class answers")?;
                let target = Target::parse(rest, &["--force"])?;
                let path = target.required("class answers FILE")?;
                self.refuse_recording(&path)?;
                files::write_whole(&path, csv.as_bytes(), target.flag.is_some())
                    .map_err(CommandError::caused_by)?;
                self.class.iter().for_each(|class| class.roster().saved = answers);
                format!("Wrote {} to {}.", counted(answers, "answer"), name_of(&path))
            }
            other => {
                return Err(CommandError::new(format!(
                    "expected remove, code, answers or repair, found `{}`",
                    excerpt(other)
                )));
            }
        };
        self.debugger.set_message(message);
        Ok(Reply::Done)
    }
}
