//! Opening a session, and showing it on the screen.

use super::args::{DebugArgs, InputArgs, RecordArgs, TermArgs};
use super::console::Exit;
use super::context::Context;
use crate::builtin::SAMPLES;
use crate::debugger::Debugger;
use crate::session::Session;
use crate::terminal::{self, Start};
use anyhow::Result;

impl Context {
    pub(super) fn debug(&mut self, args: &DebugArgs) -> Result<Exit> {
        let (session, start) = self.open(args, false)?;
        self.show(session, start)
    }

    /// `is_lesson` says that the input is one, whatever its name.
    pub(super) fn open(&mut self, args: &DebugArgs, is_lesson: bool) -> Result<(Session, Start)> {
        let InputArgs { file, term, .. } = &args.term.input;
        let lesson = file
            .as_ref()
            .and_then(|file| file.to_str())
            .filter(|file| is_lesson || crate::recording::lesson::Lesson::is_named(file));
        let (mut session, start) = if let Some(file) = lesson {
            let lesson = self.lesson(file)?;
            (self.idle_session()?, Start::Lesson(lesson))
        } else if !args.term.input.is_given() {
            let machine = args.term.machine.as_deref();
            let file = machine.map(|word| self.machine_file(word)).transpose()?.flatten();
            let mut session = self.idle_session()?;
            if let Some(machine) = machine {
                let word = if file.is_some() { "file" } else { machine };
                session.debugger.execute_with(&format!("machine {word}"), file)?;
                self.warn(session.debugger.warnings());
            }
            (session, Start::Gallery)
        } else {
            let session = self.session(&args.term, u64::MAX)?;
            let choose =
                term.is_none() && args.step.is_none() && session.debugger.program().len() > 1;
            (
                session,
                if args.quiz {
                    Start::Quiz
                } else if choose {
                    Start::Terms
                } else {
                    Start::Plain
                },
            )
        };
        terminal::require_terminal()?;
        let Some(resumed) = start_recording(&mut session, &args.record)? else {
            if let Some(machine) = &args.beside {
                let quote = if machine.contains('"') { '\'' } else { '"' };
                session.execute(&format!("beside {quote}{machine}{quote} principal"))?;
            }
            if let Some(step) = args.step {
                session.execute(&format!("goto {step}"))?;
            }
            return Ok((session, start));
        };
        session.debugger.set_message(resumed);
        let start = if args.quiz { Start::Quiz } else { Start::Plain };
        Ok((session, start))
    }

    pub(super) fn show(&mut self, session: Session, start: Start) -> Result<Exit> {
        let (session, ending) = terminal::run(session, &self.settings, start)?;
        // `teach` names a class's recording itself.
        if let Some(path) = session.recording_path().filter(|_| session.class().is_none()) {
            self.console.note(&format!("the session is recorded in {}", path.display()));
        }
        self.hand_over(&session)?;
        Ok(ending?.into())
    }

    pub(super) fn session(&mut self, args: &TermArgs, steps: u64) -> Result<Session> {
        let (source, path) = self.source(&args.input, args.machine.as_deref(), &args.options)?;
        let debugger = Debugger::with_loader(
            self.registry.clone(),
            source,
            self.limits(steps),
            self.console.loader(),
        )?;
        self.warn(debugger.warnings());
        self.note_unheeded(&debugger.spec(), &args.options);
        Ok(Session::new(debugger, path, self.appearance()?, self.common.restricted))
    }

    /// A session on the first sample, for a gallery, a recording or a lesson to take over.
    pub(super) fn idle_session(&self) -> Result<Session> {
        self.idle_session_within(u64::MAX)
    }

    pub(super) fn idle_session_within(&self, steps: u64) -> Result<Session> {
        let debugger =
            Debugger::new(self.registry.clone(), SAMPLES[0].source(), self.limits(steps))?;
        Ok(Session::new(debugger, None, self.appearance()?, self.common.restricted))
    }
}

/// Returns what to say of a recording that was resumed.
pub(super) fn start_recording(session: &mut Session, args: &RecordArgs) -> Result<Option<String>> {
    Ok(match &args.record {
        Some(path) if args.resume => Some(session.resume_recording(path)?),
        Some(path) => session.start_recording(path, args.force).map(|()| None)?,
        None => None,
    })
}
