//! Who is connected to a class now, and which student of the register each is.

use super::messages::{Invitation, Notice, Obstacle, Order, Report, Response, Welcome};
use super::register::{Entry, MAX_TEXT, Register};
use crate::debugger::Quiz;
use crate::text::{Role, Text, clean, counted, excerpt};
use std::collections::{BTreeMap, BTreeSet};
use std::time::{SystemTime, UNIX_EPOCH};

pub(crate) struct Roster {
    pub(super) invitation: Invitation,
    /// Whether the server is alive.
    pub is_served: bool,
    /// By the server's number for the connection.
    students: BTreeMap<u32, Student>,
    pub register: Register,
    pub trouble: Option<String>,
    /// Wakes the screen, once until it calls `take_change`.
    pub wake: Option<Box<dyn Fn() + Send>>,
    has_changed: bool,
}

struct Student {
    /// The register's, which `class` shows. Until she has a name, it is one that nobody has.
    number: u32,
    name: String,
    address: String,
    is_following: bool,
    obstacle: Option<Obstacle>,
}

impl Student {
    /// One who is still asked for a name has seen nothing of the class.
    fn has_arrived(&self) -> bool {
        !self.name.is_empty()
    }

    fn doing(&self) -> (&'static str, Role) {
        match self.obstacle {
            _ if !self.has_arrived() => ("joining", Role::Plain),
            Some(Obstacle::CannotFollow) => ("cannot follow", Role::Error),
            Some(Obstacle::SmallWindow) => ("window too small", Role::Error),
            None if self.is_following => ("following", Role::Plain),
            None => ("exploring", Role::Plain),
        }
    }
}

const MAX_NAME: usize = 40;

impl Roster {
    pub(super) fn new(invitation: Invitation, register: Register) -> Roster {
        let mut roster = Roster {
            invitation: Invitation::default(),
            is_served: true,
            students: BTreeMap::new(),
            register,
            trouble: None,
            wake: None,
            has_changed: false,
        };
        roster.invite(invitation);
        roster
    }

    /// Returns what the server must do about it.
    pub(super) fn take(&mut self, notice: Notice) -> Vec<Order> {
        let mut orders = Vec::new();
        match notice {
            Notice::Listening(invitation) => self.invite(invitation),
            Notice::Joined { student, address } => {
                let (number, name) = (self.free_number(), String::new());
                let joined = Student { number, name, address, is_following: true, obstacle: None };
                self.students.insert(student, joined);
            }
            Notice::Left { student } => self.part_with(student),
            Notice::Said { student, report } => {
                let response = self.hear(student, report, &mut orders);
                orders.extend(response.map(|response| Order::Respond(student, response)));
            }
            Notice::Trouble(trouble) => self.trouble = Some(trouble),
            Notice::Stopped => {
                self.is_served = false;
                while let Some(&connection) = self.students.keys().next() {
                    self.part_with(connection);
                }
            }
        }
        let had_changed = std::mem::replace(&mut self.has_changed, true);
        if let Some(wake) = self.wake.as_ref().filter(|_| !had_changed) {
            wake();
        }
        orders
    }

    /// Whether the server has said anything since this was last asked.
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    fn invite(&mut self, invitation: Invitation) {
        let (address, code) = (invitation.address.clone(), invitation.code.clone());
        self.register.write(Entry::Listening { address, code });
        (self.invitation, self.is_served) = (invitation, true);
    }

    fn free_number(&self) -> u32 {
        let held: BTreeSet<u32> = self.students.values().map(|student| student.number).collect();
        let is_free = |n: &u32| !held.contains(n) && !self.register.members.contains_key(n);
        (1..u32::MAX).find(is_free).unwrap_or(u32::MAX)
    }

    fn part_with(&mut self, connection: u32) {
        if let Some(student) = self.students.remove(&connection).filter(Student::has_arrived) {
            self.register.write(Entry::Left { student: student.number, time: now() });
        }
    }

    fn hear(
        &mut self,
        connection: u32,
        report: Report,
        orders: &mut Vec<Order>,
    ) -> Option<Response> {
        let own = self.students.get_mut(&connection)?;
        let student = own.number;
        match report {
            Report::Name { name, key } if !own.has_arrived() => {
                return self.admit(connection, line(&name, MAX_NAME), key, orders);
            }
            Report::Name { .. } => {}
            _ if !own.has_arrived() => {}
            Report::Following(is_following) => own.is_following = is_following,
            Report::Obstacle(obstacle) => own.obstacle = obstacle,
            Report::Answer { poll, answer } => {
                self.register.answer(student, poll, line(&answer, Quiz::MAX_TYPED))
            }
            Report::Edits(texts) if texts.iter().map(String::len).sum::<usize>() > MAX_TEXT => {}
            Report::Edits(texts) => self.register.write(Entry::Edits { student, texts }),
            Report::Term(source) => {
                let number = self.register.hand_in(student, source);
                return Some(number.map_or_else(Response::Refused, Response::Received));
            }
        }
        None
    }

    /// Makes a connection a new student, or the one whose name and key it has.
    fn admit(
        &mut self,
        connection: u32,
        name: String,
        key: String,
        orders: &mut Vec<Order>,
    ) -> Option<Response> {
        let known = self.register.named(&name).map(|(n, member)| (n, is_same(&member.key, &key)));
        let student = match known {
            Some((_, false)) => return Some(Response::Taken),
            Some((student, true)) => student,
            None if self.register.is_full() => {
                return Some(Response::Refused("The class takes no more names.".to_owned()));
            }
            None => {
                let student = self.students.get(&connection)?.number;
                self.register.write(Entry::Student { student, name, key: key.clone() });
                student
            }
        };
        // A laptop that has dropped off the network seems connected for a while.
        if let Some(old) = self.connection_of(student).filter(|&old| old != connection) {
            self.part_with(old);
            orders.push(Order::Replace(old));
        }
        let (member, own) =
            (self.register.members.get(&student)?, self.students.get_mut(&connection)?);
        let (name, edits) = (member.name.clone(), member.edits.clone());
        (own.number, own.name) = (student, name.clone());
        self.register.write(Entry::Joined { student, address: own.address.clone(), time: now() });
        let (is_back, answer) = (known.is_some(), self.register.last_answer(student));
        Some(Response::Welcome(Welcome { name, key, is_back, answer, edits }))
    }

    pub(super) fn connection_of(&self, number: u32) -> Option<u32> {
        self.students.iter().find(|own| own.1.number == number).map(|own| *own.0)
    }

    /// A student's number and how to call her, from her number or her name. She may be away.
    pub(super) fn find(&self, word: &str) -> Result<(u32, String), String> {
        if word.is_empty() {
            return Err("expected a student's number or name".to_owned());
        }
        let is_known =
            |n: &u32| self.register.members.contains_key(n) || self.connection_of(*n).is_some();
        let named = || self.register.named(word).map(|found| found.0);
        let number = word.parse().ok().filter(is_known).or_else(named).ok_or_else(|| {
            format!("there is no student `{}`; `class` lists them", excerpt(word))
        })?;
        let called = format!("student {number} {}", self.register.name(number));
        Ok((number, called.trim_end().to_owned()))
    }

    /// The students who have answered the last question, or still can.
    pub fn voters(&self) -> u64 {
        let can_answer = |student: &Student| {
            student.has_arrived() && student.obstacle != Some(Obstacle::CannotFollow)
        };
        let able = self.students.values().filter(|own| can_answer(own)).map(|own| own.number);
        able.chain(self.register.answered()).collect::<BTreeSet<u32>>().len() as u64
    }

    pub fn present(&self) -> usize {
        self.students.values().filter(|student| student.has_arrived()).count()
    }

    /// How many of those present have this obstacle.
    pub fn hindered_by(&self, obstacle: Obstacle) -> u64 {
        self.students.values().filter(|student| student.obstacle == Some(obstacle)).count() as u64
    }

    pub fn lines(&self) -> Vec<Text> {
        let Invitation { line, fingerprint, is_loopback, port, .. } = &self.invitation;
        let mut lines = vec![
            Text::plain("Students type  ").and(line, Role::Key),
            Text::plain(format!("The host key   {fingerprint}")),
        ];
        if !self.is_served {
            let words =
                "The server has stopped, so nobody can join. :class repair starts it again.";
            lines.push(Text::new(words, Role::Error));
        } else if *is_loopback {
            lines.push(Text::new(
                "Only this computer can join. To open it to the room, start again with",
                Role::Note,
            ));
            lines.push(Text::new(format!("--listen 0.0.0.0:{port}"), Role::Note));
        }
        lines.extend([
            Text::default(),
            Text::new(counted(self.students.len() as u64, "student"), Role::Title),
        ]);
        let members = &self.register.members;
        let widest = members.values().map(|own| Text::plain(&own.name).width()).max().unwrap_or(0);
        let row = |number: u32, (doing, role): (&str, Role), address: &str| {
            Text::plain(format!("{number:>4}  "))
                .then(Text::plain(self.register.name(number)).pad(widest))
                .and(format!("  {doing:<16}  "), role)
                .and(address, Role::Faint)
        };
        let here: BTreeMap<u32, &Student> =
            self.students.values().map(|student| (student.number, student)).collect();
        lines.extend(here.values().map(|own| row(own.number, own.doing(), &own.address)));
        let away = members.keys().filter(|number| !here.contains_key(number));
        lines.extend(away.map(|&number| row(number, ("away", Role::Faint), "")));
        let commands = [
            "Q asks everyone. :class answers FILE.csv, :class terms",
            ":class key N, :class remove N, :class code",
        ];
        lines.push(Text::default());
        lines.extend(commands.map(|commands: &str| Text::new(commands, Role::Faint)));
        lines
    }
}

fn line(text: &str, most: usize) -> String {
    clean(&text.trim().chars().take(most).collect::<String>().replace(['\n', '\t'], " "))
}

/// It takes as long however much of the guess is right.
fn is_same(key: &str, guess: &str) -> bool {
    let difference = key.bytes().zip(guess.bytes()).fold(0, |all: u8, (a, b)| all | (a ^ b));
    key.len() == guess.len() && std::hint::black_box(difference) == 0
}

fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs())
}
