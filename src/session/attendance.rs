//! A student's end of a class: what her lamstep tells the teacher's, and hears from it.

use super::Session;
use super::messages::{Report, Response, Welcome};
use super::register::{HandedIn, MAX_TEXT};
use crate::debugger::CommandError;
use crate::text::{Role, Text, json_line};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// The teacher's lamstep answers at once, unless she has suspended it.
const PATIENCE: Duration = Duration::from_secs(5);

pub(crate) struct Attendance {
    reports: Box<dyn Write>,
    responses: Receiver<Response>,
    /// Her edits are kept as they were last sent.
    welcome: Welcome,
    has_left_out_edits: bool,
}

impl Attendance {
    pub fn new(
        reports: impl Write + 'static,
        responses: impl Read + Send + 'static,
    ) -> io::Result<Attendance> {
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            let lines = BufReader::new(responses).lines().map_while(Result::ok);
            let mut responses = lines.filter_map(|line: String| serde_json::from_str(&line).ok());
            responses.try_for_each(|response: Response| sender.send(response))
        })?;
        let (reports, welcome) = (Box::new(reports), Welcome::default());
        Ok(Attendance { reports, responses: receiver, welcome, has_left_out_edits: false })
    }

    /// If the server has gone, the terminal goes too, so a failure needs no word.
    fn report(&mut self, report: &Report) {
        self.reports.write_all((json_line(report) + "\n").as_bytes()).ok();
    }

    /// Asks to be the student of that name. `None` if the server has gone.
    pub fn arrive(&mut self, name: &str, key: &str) -> Option<Response> {
        self.report(&Report::Name { name: name.to_owned(), key: key.to_owned() });
        let response = self.responses.recv().ok()?;
        if let Response::Welcome(welcome) = &response {
            self.welcome = welcome.clone();
        }
        Some(response)
    }
}

impl Session {
    /// Makes this a student's session, with her earlier edits as its drafts.
    pub fn attend(&mut self, attendance: Attendance) {
        for text in attendance.welcome.edits.iter().rev() {
            self.keep_draft(text);
        }
        self.attendance = Some(attendance);
    }

    /// As `attend`, for a student who hears nothing back.
    #[cfg(test)]
    pub fn attend_through(&mut self, name: &str, reports: Box<dyn Write>) {
        let mut attendance = Attendance::new(reports, io::empty()).unwrap();
        attendance.arrive(name, "key");
        self.attend(attendance);
    }

    pub fn is_student(&self) -> bool {
        self.attendance.is_some()
    }

    /// Who this student is, and what she had done when she arrived.
    pub fn welcome(&self) -> Option<&Welcome> {
        let welcome = self.attendance.as_ref().map(|attendance| &attendance.welcome);
        welcome.filter(|welcome| !welcome.name.is_empty())
    }

    pub fn report(&mut self, report: &Report) {
        self.attendance.iter_mut().for_each(|attendance| attendance.report(report));
    }

    /// What `class` shows a student.
    pub(super) fn own_lines(&self) -> Option<Vec<Text>> {
        let Welcome { name, key, .. } = self.welcome()?;
        Some(vec![
            Text::plain(format!("Your name  {name}")),
            Text::plain("Your key   ").and(key, Role::Key),
            Text::default(),
            Text::plain("If you are cut off, join again and give both."),
            Text::plain(":hand-in gives the teacher the term on your screen."),
        ])
    }

    /// The unsaved texts that fit in a report, if the teacher has others. `typing` is the editor's.
    pub fn unreported_edits(&mut self, typing: Option<&str>) -> Option<Vec<String>> {
        self.attendance.as_ref()?;
        let source = self.debugger.source().text.trim_end();
        let typing = typing.filter(|text| ![source, ""].contains(&text.trim_end()));
        let (mut texts, mut room, mut is_cut) = (Vec::new(), MAX_TEXT, false);
        for text in typing.into_iter().chain(self.unsaved().map(|text| &**text)) {
            match room.checked_sub(text.len()) {
                Some(left) => {
                    room = left;
                    texts.push(text.to_owned());
                }
                None => is_cut = true,
            }
        }
        let attendance = self.attendance.as_mut()?;
        if is_cut && !std::mem::replace(&mut attendance.has_left_out_edits, true) {
            let most = MAX_TEXT >> 10;
            self.alert =
                Some(format!("if you are cut off, only {most} KiB of your edits are kept"));
        }
        (texts != attendance.welcome.edits).then_some(texts)
    }

    pub fn report_edits(&mut self, texts: Vec<String>) {
        if let Some(attendance) = &mut self.attendance {
            attendance.welcome.edits.clone_from(&texts);
            attendance.report(&Report::Edits(texts));
        }
    }

    pub(super) fn hand_in(&mut self) -> Result<String, CommandError> {
        let source = HandedIn::of(self.debugger.source());
        let alone = || CommandError::new("only a student of `lamstep teach` can hand in a term");
        let attendance = self.attendance.as_mut().ok_or_else(alone)?;
        if source.text.len() > MAX_TEXT {
            let most = MAX_TEXT >> 10;
            return Err(CommandError::new(format!("a term to hand in has up to {most} KiB")));
        }
        // One that came too late is no answer to this.
        attendance.responses.try_iter().for_each(drop);
        attendance.report(&Report::Term(source));
        match attendance.responses.recv_timeout(PATIENCE) {
            Ok(Response::Received(number)) => Ok(format!("Handed in, as term {number}.")),
            Ok(Response::Refused(why)) => Err(CommandError::new(why)),
            _ => Err(CommandError::new("the teacher's lamstep has not answered; try again later")),
        }
    }
}
