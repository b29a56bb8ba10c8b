//! What must outlive the teacher's process: who attended, what they answered, edited and handed
//! in, and how to open the class again. It changes only by entries, and each goes to its file.

mod entry;
mod file;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use entry::{Entry, Flags, HandedIn, Table};

use crate::text::json_line;
use file::{RegisterError, RegisterFile};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const MAX_STUDENTS: usize = 2000;
/// The bytes of a term that is handed in, and of all of a student's edits.
pub(crate) const MAX_TEXT: usize = 16 << 10;
const MAX_TERMS_EACH: usize = 20;
const MAX_TERM_BYTES: usize = 16 << 20;
/// The file's bytes for edits, arrivals and departures: of one student, and of all.
const MAX_ACTIVITY: (usize, usize) = (1 << 20, 64 << 20);

#[derive(Default)]
pub(crate) struct Register {
    pub flags: Flags,
    /// The server's address, and the code.
    pub listening: Option<(String, String)>,
    pub recording: Option<String>,
    pub lesson: Option<String>,
    pub source_file: Option<String>,
    pub(super) members: BTreeMap<u32, Member>,
    polls: BTreeMap<u64, Asked>,
    /// The highest number of a poll, here or in the recording.
    pub last_poll: u64,
    /// Whether that poll takes answers. The recording keeps this, with the question on screen.
    is_open: bool,
    /// Each with the number of its student.
    terms: Vec<(u32, HandedIn)>,
    saved: BTreeMap<Table, u64>,
    activity: usize,
    file: RegisterFile,
}

/// A student who has given a name, and may be away now.
#[derive(Default)]
pub(super) struct Member {
    pub name: String,
    pub key: String,
    pub edits: Vec<String>,
    activity: usize,
}

struct Asked {
    question: String,
    step: String,
    solution: String,
    /// Each student's answer, and whether it is right.
    answers: BTreeMap<u32, (String, Option<bool>)>,
}

impl Register {
    /// To go on with its class.
    pub fn reopen(path: &Path) -> Result<Register, RegisterError> {
        let (file, entries) = RegisterFile::reopen(path)?;
        Ok(Register { file, ..Register::of(entries) })
    }

    /// Only to look at.
    pub fn read(path: &Path) -> Result<Register, RegisterError> {
        Ok(Register::of(file::read(path)?.0))
    }

    fn of(entries: Vec<Entry>) -> Register {
        let mut register = Register::default();
        for entry in entries {
            register.has_room(&entry, json_line(&entry).len());
            register.apply(entry);
        }
        register
    }

    /// Makes the file, with all the entries so far.
    pub fn keep_in(&mut self, path: PathBuf) {
        self.file.path = Some(path);
        self.file.flush();
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.path.as_deref()
    }

    /// Tries again what the disk has refused, and says why if it still does.
    pub fn failure(&mut self) -> Option<&str> {
        self.file.flush();
        self.file.failure.as_deref()
    }

    pub fn write(&mut self, entry: Entry) {
        let line = json_line(&entry);
        if self.has_room(&entry, line.len()) {
            self.file.add(&line);
        }
        self.apply(entry);
    }

    /// Counts an entry that a student can cause without end. Past the cap only memory has it.
    fn has_room(&mut self, entry: &Entry, bytes: usize) -> bool {
        let (Entry::Edits { student, .. }
        | Entry::Joined { student, .. }
        | Entry::Left { student, .. }) = entry
        else {
            return true;
        };
        let member = self.members.get_mut(student).filter(|member| {
            member.activity + bytes <= MAX_ACTIVITY.0 && self.activity + bytes <= MAX_ACTIVITY.1
        });
        let Some(member) = member else { return false };
        member.activity += bytes;
        self.activity += bytes;
        true
    }

    fn apply(&mut self, entry: Entry) {
        match entry {
            Entry::Flags(flags) => self.flags = flags,
            Entry::Listening { address, code } => self.listening = Some((address, code)),
            Entry::Recording(path) => self.recording = Some(path),
            Entry::File(path) => self.source_file = path,
            Entry::Lesson(name) => self.lesson = Some(name),
            Entry::Student { student, name, key } => {
                self.members.insert(student, Member { name, key, ..Member::default() });
            }
            Entry::Joined { .. } | Entry::Left { .. } => {}
            Entry::Question { poll, step, question, solution } => {
                let answers = BTreeMap::new();
                self.polls.insert(poll, Asked { question, step, solution, answers });
                self.last_poll = poll;
            }
            Entry::Answer { poll, student, answer } => {
                if let Some(asked) = self.polls.get_mut(&poll) {
                    asked.answers.entry(student).or_insert((answer, None));
                }
            }
            Entry::Mark { poll, student, right } => {
                let asked = self.polls.get_mut(&poll);
                if let Some(given) = asked.and_then(|asked| asked.answers.get_mut(&student)) {
                    given.1 = Some(right);
                }
            }
            Entry::Edits { student, texts } => {
                if let Some(member) = self.members.get_mut(&student) {
                    member.edits = texts;
                }
            }
            Entry::Term { student, source } => self.terms.push((student, source)),
            Entry::Saved { table, count } => _ = self.saved.insert(table, count),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.members.len() >= MAX_STUDENTS
    }

    /// Capitals and spaces do not tell two names apart.
    pub(super) fn named(&self, name: &str) -> Option<(u32, &Member)> {
        let plain = |name: &str| name.split_whitespace().collect::<String>().to_lowercase();
        let name = plain(name);
        let found = self.members.iter().find(|(_, member)| plain(&member.name) == name);
        found.map(|(&number, member)| (number, member))
    }

    pub(super) fn name(&self, student: u32) -> &str {
        self.members.get(&student).map_or("", |member| &member.name)
    }

    /// Opens a question, and returns its number.
    pub fn ask(&mut self, question: String, step: String, solution: String) -> u64 {
        let poll = self.last_poll.saturating_add(1);
        self.write(Entry::Question { poll, step, question, solution });
        self.is_open = true;
        poll
    }

    /// Opens the last question again, if it is this one.
    pub fn ask_again(&mut self, poll: u64) -> bool {
        self.is_open = poll == self.last_poll && self.polls.contains_key(&poll);
        self.is_open
    }

    /// Returns whether a question was open.
    pub fn close(&mut self) -> bool {
        std::mem::take(&mut self.is_open)
    }

    /// The first answer counts.
    pub(super) fn answer(&mut self, student: u32, poll: u64, answer: String) {
        if self.is_open && poll == self.last_poll && self.last_answer(student).is_none() {
            self.write(Entry::Answer { poll, student, answer });
        }
    }

    /// The number of the last poll and this student's answer to it, if she gave one.
    pub(super) fn last_answer(&self, student: u32) -> Option<(u64, String)> {
        let (answer, _) = self.polls.get(&self.last_poll)?.answers.get(&student)?;
        Some((self.last_poll, answer.clone()))
    }

    /// Those who have answered the last question.
    pub(super) fn answered(&self) -> impl Iterator<Item = u32> {
        self.polls.get(&self.last_poll).into_iter().flat_map(|asked| asked.answers.keys().copied())
    }

    /// Marks the new answers to the last question, and counts all. The right ones count as one.
    pub fn tally(&mut self, mut is_right: impl FnMut(&str) -> bool) -> Vec<(String, u64)> {
        let poll = self.last_poll;
        let Some(Asked { answers, solution, .. }) = self.polls.get(&poll) else {
            return Vec::new();
        };
        let (mut counts, mut marks) = (BTreeMap::<String, u64>::new(), Vec::new());
        for (&student, (answer, mark)) in answers {
            let right = mark.unwrap_or_else(|| is_right(answer));
            marks.extend(mark.is_none().then_some(Entry::Mark { poll, student, right }));
            *counts.entry(if right { solution } else { answer }.clone()).or_default() += 1;
        }
        marks.into_iter().for_each(|mark: Entry| self.write(mark));
        let mut tally: Vec<(String, u64)> = counts.into_iter().collect();
        tally.sort_by_key(|own| std::cmp::Reverse(own.1));
        tally
    }

    /// Returns the term's number, or why it is not taken.
    pub(super) fn hand_in(&mut self, student: u32, source: HandedIn) -> Result<usize, String> {
        let own = || self.terms.iter().zip(1..).filter(|(term, _)| term.0 == student);
        if let Some((_, number)) = own().find(|(term, _)| term.1 == source) {
            return Ok(number);
        }
        if own().count() >= MAX_TERMS_EACH {
            return Err(format!("a student can hand in up to {MAX_TERMS_EACH} terms"));
        }
        let held: usize = self.terms.iter().map(|term| term.1.text.len()).sum();
        if source.text.len() > MAX_TEXT || held + source.text.len() > MAX_TERM_BYTES {
            return Err("the class has no room for this term".to_owned());
        }
        self.write(Entry::Term { student, source });
        Ok(self.terms.len())
    }

    /// The terms that were handed in, from number 1, each with its student's name.
    pub fn terms(&self) -> impl Iterator<Item = (&str, &HandedIn)> {
        self.terms.iter().map(|(student, source)| (self.name(*student), source))
    }
}
