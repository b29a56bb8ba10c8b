//! Who is in a class, and what each has answered.

use super::messages::{Invitation, Notice, Obstacle, Report};
use crate::debugger::Quiz;
use crate::text::{Role, Text, clean, counted, csv_field, excerpt};
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct Roster {
    invitation: Invitation,
    /// Whether the server is alive.
    pub is_served: bool,
    students: BTreeMap<u32, Student>,
    /// The first is number 1. Only the last can be open.
    polls: Vec<Asked>,
    /// How many answers have been written to a file.
    pub(super) saved: u64,
    pub trouble: Option<String>,
    /// Wakes the screen, once until it calls `take_change`.
    pub wake: Option<Box<dyn Fn() + Send>>,
    has_changed: bool,
}

struct Student {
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

struct Asked {
    question: String,
    step: String,
    solution: String,
    is_open: bool,
    /// Each student's answer. The first answer counts.
    answers: BTreeMap<u32, Given>,
}

struct Given {
    name: String,
    answer: String,
    is_right: Option<bool>,
}

const MAX_NAME: usize = 40;
/// For one question. Someone who joins again and again counts anew each time.
const MAX_ANSWERS: usize = 2000;

impl Roster {
    pub(super) fn new(invitation: Invitation) -> Roster {
        let (students, polls) = Default::default();
        Roster {
            invitation,
            is_served: true,
            students,
            polls,
            saved: 0,
            trouble: None,
            wake: None,
            has_changed: false,
        }
    }

    pub(super) fn take(&mut self, notice: Notice) {
        match notice {
            Notice::Listening(invitation) => (self.invitation, self.is_served) = (invitation, true),
            Notice::Joined { student, address } => {
                let joined =
                    Student { name: String::new(), address, is_following: true, obstacle: None };
                self.students.insert(student, joined);
            }
            Notice::Left { student } => _ = self.students.remove(&student),
            Notice::Said { student, report } => self.hear(student, report),
            Notice::Trouble(trouble) => self.trouble = Some(trouble),
            Notice::Stopped => {
                self.is_served = false;
                self.students.clear();
            }
        }
        let had_changed = std::mem::replace(&mut self.has_changed, true);
        if let Some(wake) = self.wake.as_ref().filter(|_| !had_changed) {
            wake();
        }
    }

    /// Whether the server has said anything since this was last asked.
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    fn hear(&mut self, number: u32, report: Report) {
        let Some(student) = self.students.get_mut(&number) else { return };
        let line = |text: &str, most: usize| {
            clean(&text.trim().chars().take(most).collect::<String>().replace(['\n', '\t'], " "))
        };
        match report {
            Report::Name(name) => student.name = line(&name, MAX_NAME),
            Report::Following(is_following) => student.is_following = is_following,
            Report::Obstacle(obstacle) => student.obstacle = obstacle,
            Report::Answer { poll, answer } => {
                let is_last = poll == self.polls.len() as u64;
                let is_taken = |asked: &&mut Asked| {
                    is_last && asked.is_open && asked.answers.len() < MAX_ANSWERS
                };
                if let Some(asked) = self.polls.last_mut().filter(is_taken) {
                    let (name, answer) = (student.name.clone(), line(&answer, Quiz::MAX_TYPED));
                    asked.answers.entry(number).or_insert(Given { name, answer, is_right: None });
                }
            }
        }
    }

    /// A student's number and name, from either.
    pub(super) fn find(&self, word: &str) -> Result<(u32, String), String> {
        let numbered =
            word.parse().ok().and_then(|number: u32| self.students.get_key_value(&number));
        let mut named = self.students.iter().filter(|own| !word.is_empty() && own.1.name == word);
        match (numbered.or_else(|| named.next()), numbered.is_none() && named.next().is_some()) {
            (Some(_), true) => Err(format!(
                "several are called `{}`; give the number that `class` shows",
                excerpt(word)
            )),
            (Some((&number, student)), _) => {
                Ok((number, format!("student {number} {}", student.name).trim_end().to_owned()))
            }
            (None, _) if word.is_empty() => Err("expected a student's number or name".to_owned()),
            (None, _) => {
                Err(format!("there is no student `{}`; `class` lists them", excerpt(word)))
            }
        }
    }

    /// Opens a question, and returns its number.
    pub fn ask(&mut self, question: String, step: String, solution: String) -> u64 {
        self.close();
        self.polls.push(Asked {
            question,
            step,
            solution,
            is_open: true,
            answers: BTreeMap::new(),
        });
        self.polls.len() as u64
    }

    /// Returns whether a question was open.
    pub fn close(&mut self) -> bool {
        self.polls.last_mut().is_some_and(|asked| std::mem::take(&mut asked.is_open))
    }

    /// Marks the new answers to the last question, and counts all. The right ones count as one.
    pub fn tally(&mut self, mut is_right: impl FnMut(&str) -> bool) -> Vec<(String, u64)> {
        let Some(Asked { answers, solution, .. }) = self.polls.last_mut() else {
            return Vec::new();
        };
        let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
        for given in answers.values_mut() {
            let is_right = *given.is_right.get_or_insert_with(|| is_right(&given.answer));
            *counts.entry(if is_right { solution } else { &given.answer }).or_default() += 1;
        }
        let mut tally: Vec<(String, u64)> =
            counts.into_iter().map(|(answer, n)| (answer.to_owned(), n)).collect();
        tally.sort_by_key(|own| std::cmp::Reverse(own.1));
        tally
    }

    /// The students who have answered the last question, or still can.
    pub fn voters(&self) -> u64 {
        let answered = self.polls.last().into_iter().flat_map(|asked| asked.answers.keys());
        let can_answer = |student: &Student| {
            student.has_arrived() && student.obstacle != Some(Obstacle::CannotFollow)
        };
        let able = self.students.iter().filter(|own| can_answer(own.1)).map(|own| own.0);
        able.chain(answered).collect::<BTreeSet<&u32>>().len() as u64
    }

    pub fn present(&self) -> usize {
        self.students.values().filter(|student| student.has_arrived()).count()
    }

    /// How many of those present have this obstacle.
    pub fn hindered_by(&self, obstacle: Obstacle) -> u64 {
        self.students.values().filter(|student| student.obstacle == Some(obstacle)).count() as u64
    }

    pub fn unsaved(&self) -> u64 {
        self.polls.iter().map(|asked| asked.answers.len() as u64).sum::<u64>() - self.saved
    }

    pub fn lines(&self) -> Vec<Text> {
        let Invitation { line, fingerprint, is_loopback, port } = &self.invitation;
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
        let widest =
            self.students.values().map(|own| Text::plain(&own.name).width()).max().unwrap_or(0);
        lines.extend(self.students.iter().map(|(number, student)| {
            let (Student { name, address, .. }, (doing, role)) = (student, student.doing());
            Text::plain(format!("{number:>4}  "))
                .then(Text::plain(name).pad(widest))
                .and(format!("  {doing:<16}  "), role)
                .and(address, Role::Faint)
        }));
        let commands = "Q asks everyone. :class remove N, :class code, :class answers FILE.csv";
        lines.extend([Text::default(), Text::new(commands, Role::Faint)]);
        lines
    }

    /// The answers, and how many they are. The mark at its start tells a spreadsheet of UTF-8.
    pub fn csv(&self) -> (String, u64) {
        let (mut csv, mut count) =
            ("\u{feff}poll,step,question,student,name,answer,right\r\n".to_owned(), 0);
        for (asked, poll) in self.polls.iter().zip(1..) {
            for (student, Given { name, answer, is_right }) in &asked.answers {
                let [step, question, name, answer] =
                    [&asked.step, &asked.question, name, answer].map(|text| csv_field(text));
                let right = is_right.map_or("", |is_right| if is_right { "yes" } else { "no" });
                csv += &format!("{poll},{step},{question},{student},{name},{answer},{right}\r\n");
                count += 1;
            }
        }
        (csv, count)
    }
}
