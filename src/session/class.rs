//! The teacher's end of a class, with the command `class`.

use super::messages::{Invitation, Notice, Order};
use super::register::{Entry, Register, Table};
use super::roster::Roster;
use super::{Session, hand_in};
use crate::debugger::{CommandError, Debugger, Reply, Request};
use crate::engine::Limits;
use crate::text::{Role, Text, excerpt, json_line};
use std::io::{BufRead, BufReader, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) struct Class {
    /// A thread of its own keeps it up to date, so the teacher's keys never wait for a student.
    roster: Arc<Mutex<Roster>>,
    /// That thread writes here too, to answer the students.
    orders: Arc<Orders>,
    /// Those of each student's lamstep.
    pub limits: Option<Limits>,
    pub restart: Option<Restart>,
}

/// Starts a server in place of the one that gave this invitation.
type Restart = Box<dyn FnMut(&Invitation) -> Result<Pipes, String>>;
/// A server's notices, and where its orders go.
pub(crate) type Pipes = (Box<dyn Read + Send>, Box<dyn Write + Send>);

type Orders = Mutex<Box<dyn Write + Send>>;

const STOPPED: &str = "the class's server has stopped";

impl Class {
    /// Waits until the server listens, or says why it cannot.
    pub fn connect(
        notices: impl Read + Send + 'static,
        orders: impl Write + Send + 'static,
        register: Register,
    ) -> Result<Class, String> {
        let (invitation, notices) = first_notice(notices)?;
        let class = Class {
            roster: Arc::new(Mutex::new(Roster::new(invitation, register))),
            orders: Arc::new(Mutex::new(Box::new(orders))),
            limits: None,
            restart: None,
        };
        class.listen(notices).map(|()| class)
    }

    /// Starts the server again if it has stopped, and says so.
    pub(super) fn repair_server(&mut self) -> Result<Option<String>, CommandError> {
        if self.roster().is_served {
            return Ok(None);
        }
        let last = self.roster().invitation.clone();
        let restart = self.restart.as_mut().ok_or_else(|| CommandError::new(STOPPED))?;
        let (notices, orders) = restart(&last).map_err(CommandError::new)?;
        let (invitation, notices) = first_notice(notices).map_err(CommandError::new)?;
        *lock(&self.orders) = orders;
        self.roster().take(Notice::Listening(invitation));
        if let Err(why) = self.listen(notices) {
            self.roster().take(Notice::Stopped);
            return Err(CommandError::new(why));
        }
        Ok(Some("The server is back; students join again with the same line.".to_owned()))
    }

    fn listen(&self, notices: impl Iterator<Item = Notice> + Send + 'static) -> Result<(), String> {
        let (roster, responses) = (self.roster.clone(), self.orders.clone());
        let listen = move || {
            for notice in notices.chain([Notice::Stopped]) {
                let orders = lock(&roster).take(notice);
                orders.iter().try_for_each(|order| send(&responses, order)).ok();
            }
        };
        std::thread::Builder::new().spawn(listen).map(drop).map_err(|error| error.to_string())
    }

    pub fn roster(&self) -> MutexGuard<'_, Roster> {
        lock(&self.roster)
    }

    fn order(&self, order: &Order) -> Result<(), CommandError> {
        send(&self.orders, order).map_err(|_| CommandError::new(STOPPED))
    }

    /// Closes the server's input.
    fn hang_up(&self) {
        *lock(&self.orders) = Box::new(std::io::sink());
    }
}

/// The invitation that a server begins with, and the notices to come.
fn first_notice(
    notices: impl Read + Send,
) -> Result<(Invitation, impl Iterator<Item = Notice> + Send), String> {
    let lines = BufReader::new(notices).lines().map_while(Result::ok);
    let mut notices = lines.filter_map(|line| serde_json::from_str::<Notice>(&line).ok());
    match notices.next() {
        Some(Notice::Listening(invitation)) => Ok((invitation, notices)),
        Some(Notice::Trouble(why)) => Err(why),
        _ => Err(STOPPED.to_owned()),
    }
}

fn send(orders: &Orders, order: &Order) -> std::io::Result<()> {
    let mut orders = lock(orders);
    orders.write_all((json_line(order) + "\n").as_bytes()).and_then(|()| orders.flush())
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Class {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.order(&Order::End).ok();
        }
        self.hang_up();
    }
}

impl Session {
    pub fn teach(&mut self, class: Class) {
        self.class = Some(class);
        self.register_recording();
    }

    /// Says what the students' limits are. A motion then pauses at their last step.
    pub fn limit_class(&mut self, limits: Limits) {
        self.debugger.pause_every(limits.steps);
        self.class.iter_mut().for_each(|class| class.limits = Some(limits));
    }

    /// Leaves the server with no word, so that it tells the students of a crash.
    pub fn abandon_class(&mut self) {
        self.class.iter().for_each(Class::hang_up);
    }

    pub fn class(&self) -> Option<&Class> {
        self.class.as_ref()
    }

    /// Both at once, since the debugger marks the answers in the roster.
    pub fn roster_and_debugger(&mut self) -> Option<(MutexGuard<'_, Roster>, &mut Debugger)> {
        Some((self.class.as_ref()?.roster(), &mut self.debugger))
    }

    /// Keeps the register's word on which recording the class follows true.
    pub fn register_recording(&self) {
        let (Some(class), Some(recorder)) = (&self.class, &self.recorder) else { return };
        let Ok(path) = std::path::absolute(&recorder.path) else { return };
        let (path, register) = (path.to_string_lossy(), &mut class.roster().register);
        if register.recording.as_deref() != Some(&path) {
            register.write(Entry::Recording(path.into_owned()));
        }
    }

    pub(super) fn manage_class(&mut self, words: &str) -> Result<Reply, CommandError> {
        if let Some(lines) = self.own_lines().filter(|_| words.is_empty()) {
            return Ok(Reply::Request(Request::Private("You".to_owned(), lines)));
        }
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
            "repair" => self.repair_class()?,
            "remove" => {
                let (student, name) = class.roster().find(rest).map_err(CommandError::new)?;
                let connection = class.roster().connection_of(student);
                let away = || CommandError::new(format!("{name} is not connected"));
                class.order(&Order::Remove(connection.ok_or_else(away)?))?;
                format!("Removed {name}, who can join again until `class code` changes the code.")
            }
            "key" => {
                let roster = class.roster();
                let (student, name) = roster.find(rest).map_err(CommandError::new)?;
                let nameless = || CommandError::new(format!("{name} has given no name yet"));
                let key = &roster.register.members.get(&student).ok_or_else(nameless)?.key;
                let lines = vec![Text::plain(format!("The key of {name}: ")).and(key, Role::Key)];
                return Ok(Reply::Request(Request::Private("Key".to_owned(), lines)));
            }
            "answers" => self.write_table(Table::Answers, rest)?,
            "terms" if rest.is_empty() => {
                return Ok(Reply::Request(hand_in::list(&class.roster().register)));
            }
            "terms" => self.write_table(Table::Terms, rest)?,
            "open" => return hand_in::open(&class.roster().register, rest).map(Reply::Request),
            "show" => return hand_in::show(&class.roster().register, rest).map(Reply::Request),
            other => {
                return Err(CommandError::new(format!(
                    "expected answers, terms, open, show, key, remove, code or repair, found `{}`",
                    excerpt(other)
                )));
            }
        };
        self.debugger.set_message(message);
        Ok(Reply::Done)
    }
}
