//! A debugger with the world around it: the file that it shows, and the recording that it writes.
//!
//! The screen and `script` both drive one of these, so that each command means the same in both.

#[cfg_attr(not(all(unix, feature = "server")), allow(dead_code))]
mod attendance;
#[cfg_attr(not(all(unix, feature = "server")), allow(dead_code))]
mod class;
mod drafts;
mod exports;
mod hand_in;
mod machines;
#[cfg_attr(not(all(unix, feature = "server")), allow(dead_code))]
pub(crate) mod messages;
#[cfg_attr(not(all(unix, feature = "server")), allow(dead_code))]
pub(crate) mod register;
mod repair;
mod replaced;
mod resume;
#[cfg_attr(not(all(unix, feature = "server")), allow(dead_code))]
mod roster;
mod storage;
mod target;

pub(crate) use attendance::Attendance;
pub(crate) use class::Class;
#[cfg(all(unix, feature = "server"))]
pub(crate) use class::Pipes;
pub(crate) use exports::export_flags;
pub(crate) use machines::{Finder, install_machines};
pub(crate) use storage::{Found, read_source};

use crate::debugger::commands::{self, Command, Property};
use crate::debugger::{CommandError, Debugger, Dialog, Pager, Reply, Source, View};
use crate::engine::{MachineText, Stop};
use crate::files::FileError;
use crate::recording::{Action, Recorder};
use crate::screen::Appearance;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(crate) struct Session {
    pub debugger: Debugger,
    pub appearance: Appearance,
    /// For a shared account: no command may touch a file.
    restricted: bool,
    /// The file that the source came from.
    path: Option<PathBuf>,
    /// A failure that belongs to no command, until the front end takes it.
    alert: Option<String>,
    /// The source as it was last read or saved.
    saved: Rc<str>,
    drafts: drafts::Drafts,
    /// The newest is last.
    replaced: Vec<replaced::Replaced>,
    recorder: Option<Recorder>,
    broken: Option<repair::Broken>,
    /// The motion under way, which is recorded once it is known where it ends.
    motion: Option<Motion>,
    class: Option<Class>,
    /// In a student's session, its link to the teacher.
    attendance: Option<Attendance>,
}

enum Motion {
    /// A command's line, its class, and the machine file that it names.
    Command(String, commands::Class, Option<MachineText>),
    /// One move of `play`.
    Play(u64),
}

impl Session {
    pub fn new(
        debugger: Debugger,
        path: Option<PathBuf>,
        appearance: Appearance,
        restricted: bool,
    ) -> Session {
        let saved = debugger.source().text.clone();
        Session {
            debugger,
            appearance,
            restricted,
            path,
            alert: None,
            saved,
            drafts: Default::default(),
            replaced: Vec::new(),
            recorder: None,
            broken: None,
            motion: None,
            class: None,
            attendance: None,
        }
    }

    /// Runs a command. What it answers with is for the front end to do.
    pub fn execute(&mut self, line: &str) -> Result<Reply, CommandError> {
        let (command, arguments) = Command::find(line)?;
        // What `find` sees depends on the folding, and a replay would change that before it.
        let upsets_find = command.has(Property::ChangesFolding) && self.debugger.is_finding();
        if upsets_find || matches!(command.class, commands::Class::Motion | commands::Class::Change)
        {
            self.interrupt();
        }
        let Source { reading, term, .. } = *self.debugger.source();
        let machine_file = if command.names_machine() { self.named_file(arguments)? } else { None };
        let old = command.has(Property::ReplacesSource).then(|| self.to_return_to());
        let reply = self.debugger.execute_with(line, machine_file.clone())?;
        if command.has(Property::NeedsFiles) {
            self.permit(command.name)?;
        }
        if command.has(Property::TypesSource) && matches!(reply, Reply::Done) {
            self.note_typed();
        }
        let line = format!("{} {arguments}", command.name).trim_end().to_owned();
        match reply {
            Reply::Request(request) => return self.fulfil(request),
            _ if command.class == commands::Class::Outside => {}
            _ if let Some(old) = old => self.note_replaced(old),
            // A replay would read this edit as it read the text before.
            _ if reading != self.debugger.source().reading => self.record_setup(),
            _ if command.has(Property::SetsNote) => {
                self.record(Action::Note { note: arguments.to_owned() })
            }
            // During a motion, the position is not the view's to vouch for.
            _ if self.motion.is_some() => self.record(Action::Command {
                command: line,
                at: None,
                stopped: false,
                machine_file,
            }),
            _ => {
                self.motion = Some(Motion::Command(line, command.class, machine_file));
                self.settle();
            }
        }
        if command.has(Property::ChoosesTerm) && term != self.debugger.source().term {
            self.drop_note();
        }
        Ok(reply)
    }

    /// Sets out for `steps` steps on, or for a breakpoint before that.
    pub fn play(&mut self, steps: u64) {
        self.debugger.resume(1, steps);
        self.motion = Some(Motion::Play(steps));
    }

    pub fn work(&mut self) {
        self.debugger.work();
        self.settle();
    }

    pub fn interrupt(&mut self) {
        if self.debugger.is_busy() {
            self.debugger.interrupt();
            self.settle();
        }
    }

    /// Runs another text, with the same breakpoints.
    pub fn load(&mut self, source: Source) -> Result<(), CommandError> {
        self.interrupt();
        self.debugger.load(source)?;
        self.record_setup();
        Ok(())
    }

    /// Says that the source is now a sample's, a lesson's or a recording's, and no file's.
    pub fn detach(&mut self) {
        (self.path, self.saved) = (None, self.debugger.source().text.clone());
    }

    /// Says that the source is typed text, and that no file holds any of it.
    pub fn forget_file(&mut self) {
        (self.path, self.saved) = (None, "".into());
    }

    /// Says what the user's screen shows, for the recording.
    pub fn show(&mut self, view: &View) {
        let mut view = view.clone();
        view.dialogs
            .retain(|dialog| !matches!(dialog, Dialog::Pager(Pager { is_private: true, .. })));
        if self.motion.is_none() && view != self.debugger.look().view {
            self.debugger.set_view(view.clone());
            self.record(Action::View { view, command: "step 0".to_owned() });
        }
    }

    pub fn is_restricted(&self) -> bool {
        self.restricted
    }

    /// The file to watch for changes.
    pub fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|_| !self.restricted)
    }

    pub fn has_alert(&self) -> bool {
        self.alert.is_some()
    }

    pub fn take_alert(&mut self) -> Option<String> {
        self.alert.take()
    }

    pub fn is_recording(&self) -> bool {
        self.recorder.is_some()
    }

    pub fn recording_path(&self) -> Option<&Path> {
        self.recorder.as_ref().map(|recorder| &*recorder.path)
    }

    pub fn start_recording(&mut self, path: &Path, force: bool) -> Result<(), FileError> {
        let recorder = Recorder::create(path, force)?;
        self.interrupt();
        self.recorder = Some(recorder);
        let setup = self.debugger.snapshot();
        self.write(|recorder| recorder.header(setup));
        Ok(())
    }

    /// Ends the recording as a crash does.
    pub fn abandon_recording(&mut self) {
        if let Some(recorder) = self.recorder.take() {
            recorder.abandon();
        }
    }

    /// Clears the note, whose term has gone. This is an event of its own, so older recordings keep their notes.
    fn drop_note(&mut self) {
        if self.debugger.note().is_some() {
            self.debugger.set_note("");
            self.record(Action::Note { note: String::new() });
        }
    }

    /// Records a change that no command made.
    pub fn record_setup(&mut self) {
        if self.is_recording() {
            self.record(Action::Setup { setup: Box::new(self.debugger.snapshot()) });
        }
    }

    /// Records the motion under way, if it has ended.
    fn settle(&mut self) {
        let Some(motion) = self.motion.take_if(|_| !self.debugger.is_moving()) else { return };
        let stop = self.debugger.stop();
        let (command, moves, machine_file) = match motion {
            Motion::Command(line, class, file) => (line, class == commands::Class::Motion, file),
            Motion::Play(_) if matches!(stop, Stop::Breakpoint(_)) => {
                ("continue".to_owned(), true, None)
            }
            Motion::Play(steps) => (format!("step {steps}"), true, None),
        };
        let stopped =
            moves && matches!(stop, Stop::Interrupted | Stop::StepLimit | Stop::MemoryLimit);
        self.record(Action::Command {
            command,
            at: Some(self.debugger.position()),
            stopped,
            machine_file,
        });
    }

    fn record(&mut self, action: Action) {
        self.write(|recorder| recorder.event(action));
    }
}
