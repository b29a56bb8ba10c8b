//! Running a command on the screen, and doing what it asks of the front end.

use super::app::App;
use super::dialogs::{Verdict, new_cursor};
use super::playback::Playback;
use super::prompt::Prompt;
use super::typing::Typing;
use crate::debugger::commands::{Class, Command, Property, Question, Scroll};
use crate::debugger::views::inspect::Inspection;
use crate::debugger::{
    Choice, CommandError, Dialog, Inspector, Pager, Panel, Quiz, Reply, Request, Slot,
};
use crate::machine::PaneId;
use crate::screen::Theme;
use crate::screen::help::{self, Keys};
use crate::session::Found;
use crate::text::{Role, Text, json_line};
use std::time::Instant;

impl App {
    pub(super) fn run(&mut self, line: &str) {
        if let Err(error) = self.try_run(line) {
            self.complain(&error);
        }
        self.work(false);
    }

    pub(super) fn obey(&mut self, verdict: Verdict) {
        match verdict {
            Verdict::Stay | Verdict::Pass => {}
            Verdict::Refuse(why) => self.complain(&why),
            Verdict::Type(line) => {
                self.typing = Some(Typing::Prompt(Prompt::holding(&line, self.typed.clone())))
            }
            Verdict::Run(line) => self.run(&line),
            Verdict::Close(lines) => {
                self.viewport.view.dialogs.pop();
                lines.iter().for_each(|line| self.run(line));
            }
        }
    }

    pub(super) fn file_changed(&mut self) {
        let is_stale = self.session.is_stale() || self.is_lesson_stale();
        let followed = self.playback.as_mut().filter(|playback| playback.followed().is_some());
        match followed.map(Playback::poll) {
            Some(Err(error)) => self.complain(&error),
            // A refused `save` has said more.
            None if self.notice.as_ref().is_some_and(|notice| notice.has(Role::Error)) => {}
            None if is_stale || self.session.is_machine_stale() => {
                let file = if is_stale { "file" } else { "machine's file" };
                // A question, a menu or a field would take the key for itself.
                let first = if self.is_in_dialog() { "Esc and then " } else { "" };
                let keys = format!("{first}{}", self.keys.name("reload"));
                let words = format!("The {file} has changed; {keys} reloads it.");
                self.notice = Some(Text::new(words, Role::Note))
            }
            _ => {}
        }
    }

    fn try_run(&mut self, line: &str) -> Result<(), CommandError> {
        let (command, arguments) = Command::find(line)?;
        if self.is_asking_class() && !command.has(Property::AllowedInPoll) {
            let name = command.name;
            return Err(CommandError::new(format!(
                "`{name}` waits while a question is open; Esc leaves it"
            )));
        }
        if command.has(Property::Reloads) && self.reload_lesson()? {
            return Ok(());
        }
        let revises =
            command.has(Property::Reloads) && self.session.machine_paths().next().is_some();
        let resumes = command.has(Property::Resumes) && arguments.contains("--resume");
        if command.class != Class::Outside || revises || resumes {
            self.play_at.take_if(|_| command.class != Class::View);
            // Half of a playback's motion must not be mistaken for the user's.
            self.take_over();
        }
        match self.session.execute(line)? {
            Reply::Done => {}
            Reply::Shown(_) => {
                self.viewport.view.active = None;
                *self.viewport.scroll(Slot::Panel) = 0;
            }
            Reply::Print(mut lines) if command.has(Property::PrintsBriefly) && lines.len() == 1 => {
                self.notice = lines.pop()
            }
            Reply::Print(lines) => self.open(Dialog::Pager(Pager {
                title: command.name.to_owned(),
                lines: Some(lines),
                lists_redexes: command.has(Property::ListsRedexes),
                ..Pager::default()
            })),
            Reply::Request(request) => self.request(request)?,
        }
        if revises || command.has(Property::ChangesPanes) && !arguments.is_empty() {
            self.viewport.view.active = None;
        }
        Ok(())
    }

    fn request(&mut self, request: Request) -> Result<(), CommandError> {
        let debugger = &mut self.session.debugger;
        let (spec, slot) =
            (debugger.spec(), self.viewport.view.current(debugger.look(), &debugger.spec()));
        match request {
            Request::Quit => self.quit(),
            Request::Help => self.open(Dialog::pager("Help", None)),
            Request::HelpOn(name) => {
                let lines = help::command(&self.keys, Command::find(name)?.0);
                self.open(Dialog::pager("help", Some(lines)));
            }
            Request::State => {
                let state = debugger.moment().json(false);
                self.open(Dialog::pager("State", Some(vec![Text::plain(json_line(&state))])));
            }
            Request::Play(None) if self.play_at.take().is_some() => self.session.interrupt(),
            Request::Play(rate) => {
                self.take_over();
                self.session.interrupt();
                (self.rate, self.play_at) = (rate.unwrap_or(self.rate), Some(Instant::now()));
            }
            Request::Open(name) if name.is_empty() => self.choose(Choice::Gallery),
            Request::Open(name) => self.open_named(&name)?,
            Request::Theme(_) => {
                self.choose(Choice::Themes(Theme::names(!self.session.is_restricted())))
            }
            Request::Symbols(word) => {
                let ascii = &mut self.session.appearance.ascii;
                *ascii = match &*word {
                    "" => !*ascii,
                    "on" => false,
                    "off" => true,
                    _ => return Err(CommandError::new("expected `on`, `off` or nothing")),
                };
            }
            Request::Ask(question) => self.choose(Choice::Asking(question)),
            Request::Prompt(start) => {
                (self.play_at, self.typing) =
                    (None, Some(Typing::Prompt(Prompt::new(&start, self.typed.clone()))))
            }
            Request::Edit => self.edit_source(),
            Request::Drafts(number) => self.open_draft(number)?,
            Request::Quiz | Request::Cursor => {
                self.take_over();
                self.session.interrupt();
                if request == Request::Quiz {
                    self.open(Dialog::Quiz(Quiz::default()))
                } else {
                    self.open(new_cursor(&self.session.debugger))
                }
            }
            Request::Class(_) => self.show_class(),
            Request::Private(title, lines) => {
                let lines = Some(lines);
                self.open(Dialog::Pager(Pager {
                    title,
                    lines,
                    is_private: true,
                    ..Pager::default()
                }))
            }
            Request::Show(source) => self.show_handed_in(*source)?,
            Request::Page(page) => self.turn_to(page)?,
            Request::Rejoin => {
                let playback = self.playback.as_mut().ok_or_else(|| {
                    CommandError::new("there is no recording or lesson to rejoin")
                })?;
                if std::mem::take(&mut playback.is_away) {
                    self.play_at = None;
                    self.session.interrupt();
                }
            }
            Request::Inspect => self.inspect(slot)?,
            Request::Zoom if debugger.look().zoom.is_some() => self.try_run("zoom off")?,
            Request::Zoom => self.try_run(&format!("zoom {}", slot.name(&spec)))?,
            Request::Pane(by) if debugger.look().zoom.is_some() => {
                let names: Vec<&str> = Slot::all(&spec).map(|known| known.1).collect();
                let at = names.iter().position(|&name| name == slot.name(&spec));
                let next = names[turned(at, by, names.len())];
                self.viewport.view.active = Slot::named(next, &spec);
                self.try_run(&format!("zoom {next}"))?;
            }
            Request::Pane(by) => {
                let (areas, active) = (&self.viewport.areas, &mut self.viewport.view.active);
                let at = areas.iter().position(|shown| Some(shown.0) == *active);
                *active = areas.get(turned(at, by, areas.len())).map(|shown| shown.0);
            }
            Request::Scroll(Scroll::Lines(by)) => *self.viewport.scroll(slot) += by as i64,
            Request::Scroll(Scroll::Pages(by)) => {
                let shown = self.viewport.areas.iter().find(|shown| shown.0 == slot);
                let rows = shown.map_or(1, |shown| shown.1.height.max(3) - 2);
                *self.viewport.scroll(slot) += by as i64 * i64::from(rows);
            }
            Request::Search(text) => self
                .viewport
                .search(slot, &text)
                .ok_or_else(|| CommandError::new("expected the text to search for"))?,
            Request::Seek(by) => {
                let stride = self.viewport.scales.last().map_or(1, |scale| scale.stride());
                let here = debugger.position().step;
                let step = here.saturating_add_signed(by.saturating_mul(stride as i64));
                self.try_run(&format!("goto {step}"))?;
            }
            Request::HandIn
            | Request::Reload
            | Request::UndoInput
            | Request::Save(_)
            | Request::Record(_)
            | Request::Export(_) => {
                unreachable!("the session fulfils the requests that need no screen")
            }
        }
        Ok(())
    }

    fn open_named(&mut self, name: &str) -> Result<(), CommandError> {
        let found = self.session.find(name)?;
        self.take_over();
        self.session.interrupt();
        (self.play_at, self.viewport.view.active) = (None, None);
        match found {
            Found::Lesson(lesson) => self.begin_lesson(lesson),
            Found::Term(source, path) => {
                self.session.open(source, path)?;
                if self.playback.take_if(|playback| playback.is_lesson()).is_some() {
                    self.try_run("note")?;
                }
                if self.session.debugger.program().len() > 1 {
                    self.choose(Choice::Asking(Question::Term));
                }
            }
        }
        Ok(())
    }

    /// Enter: on a list it unfolds the selected entry, and on a transition it goes there.
    fn inspect(&mut self, slot: Slot) -> Result<(), CommandError> {
        let debugger = &self.session.debugger;
        let is_listed = slot == Slot::Panel
            && matches!(debugger.look().panel, Some(Panel::History | Panel::Calls));
        if slot == Slot::Transitions || is_listed {
            let selected =
                self.viewport.steps.iter().find(|listed| listed.2).map(|listed| listed.1);
            return selected.map_or(Ok(()), |at| self.try_run(&format!("goto {at}")));
        }
        let (spec, machine) = (debugger.spec(), debugger.machine());
        let chosen = spec.all_panes().find(|(id, pane)| slot == Slot::Pane(*id) && pane.is_list());
        let panes = || spec.all_panes().map(|(pane, _)| pane);
        let has_entries = |&pane: &PaneId| spec.pane(pane).is_list() && machine.length(pane) > 0;
        let pane = chosen.map(|(id, _)| id).or_else(|| {
            panes().skip_while(|&pane| pane != spec.main).chain(panes()).find(has_entries)
        });
        let is_following = self.playback.as_ref().is_some_and(|own| own.followed().is_some());
        let pane = pane.ok_or_else(|| {
            CommandError::new(match is_following && self.adopted.page.is_some() {
                true => "the teacher turns the pages; Enter inspects an entry, and there is none",
                false => "there is no entry to inspect at this step",
            })
        })?;
        let number = self.viewport.selected_entry(&self.session.debugger.moment(), pane);
        Inspection::new(&self.session.debugger.moment(), pane, number, &Default::default())?;
        // The run must stand still under an inspector.
        self.take_over();
        self.session.interrupt();
        self.open(Dialog::Inspector(Inspector { pane, number, toggled: Vec::new(), selected: 0 }));
        Ok(())
    }
}

/// The place `by` places on from `at`, round a circle of `len`.
fn turned(at: Option<usize>, by: isize, len: usize) -> usize {
    (at.map_or(by.min(0), |at| at as isize + by)).rem_euclid(len.max(1) as isize) as usize
}
