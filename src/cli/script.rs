//! `lamstep script`

use super::args::ScriptArgs;
use super::console::{Exit, Usage};
use super::context::{Context, RUN_STEPS};
use super::debug::start_recording;
use crate::debugger::commands::{Class, Command, Property};
use crate::debugger::views::caveats::Leftover;
use crate::debugger::{Answer, Normal, Panel, Reply, Request};
use crate::files::{self, name_of};
use crate::screen::help;
use crate::session::{Found, Session};
use crate::text::{Text, excerpt, json_line};
use anyhow::{Context as _, Result, bail};
use std::io::{self, BufRead, Write};
use std::ops::ControlFlow;

/// The nodes of a term in a printed view.
const DETAIL: usize = 10_000;

impl Context {
    pub(super) fn script(&mut self, args: &ScriptArgs) -> Result<Exit> {
        let lines: Box<dyn Iterator<Item = io::Result<String>>> = match &args.commands {
            Some(path) if path.as_os_str() != "-" => Box::new(
                files::read_text(path)?
                    .lines()
                    .map(|line| Ok(line.to_owned()))
                    .collect::<Vec<_>>()
                    .into_iter(),
            ),
            Some(_) if args.term.input.file == args.commands => {
                bail!(Usage("standard input cannot hold both the term and the commands".to_owned()))
            }
            // Line by line, so that another program can hold a conversation.
            Some(path) => {
                files::note_input(path, files::Content::Other);
                Box::new(io::stdin().lock().lines())
            }
            None => Box::new(std::iter::empty()),
        };
        let mut session = match args.record.resume && !args.term.input.is_given() {
            true => self.idle_session_within(RUN_STEPS)?,
            false => self.session(&args.term, RUN_STEPS)?,
        };
        session.debugger.notes().for_each(|note| self.console.note(&note.with_flag()));
        self.note_divergence(&session.debugger.spec(), session.debugger.input(), "");
        start_recording(&mut session, &args.record)?.inspect(|resumed| self.console.note(resumed));
        self.console.catch_interrupts();
        let file = args.commands.as_deref().map(name_of).unwrap_or_default();
        let filed =
            (1..).zip(lines).map(|(number, line): (u64, _)| (format!("{file}:{number}: "), line));
        let mut exit = Exit::Ended;
        for (place, line) in
            filed.chain(args.execute.iter().map(|line| (String::new(), Ok(line.clone()))))
        {
            let line = line.map_err(|error| anyhow::anyhow!("{place}{error}"))?;
            let line = line.trim_start_matches('\u{feff}').trim();
            if line.is_empty() || line.starts_with('#') || line.starts_with("--") {
                continue;
            }
            let flow = self
                .obey(&mut session, line)
                .with_context(|| format!("{place}`{}`", excerpt(line)));
            self.warn(session.debugger.warnings());
            if let Some(alert) = session.take_alert() {
                self.console.note(&alert);
                exit = Exit::BadInput;
            }
            self.console.out.flush()?;
            if self.console.is_interrupted() {
                return Ok(Exit::Interrupted);
            }
            if flow?.is_break() {
                break;
            }
        }
        Ok(exit)
    }

    fn obey(&mut self, session: &mut Session, line: &str) -> Result<ControlFlow<()>> {
        let command = Command::find(line)?.0;
        session.debugger.set_message("");
        let mut lines = match session.execute(line)? {
            Reply::Done => Vec::new(),
            Reply::Print(lines) => lines,
            Reply::Shown(panel) => {
                while panel == Panel::Calls && session.debugger.can_look_ahead() {
                    session.debugger.look_ahead();
                }
                session.debugger.report(panel, DETAIL)
            }
            Reply::Request(Request::Quit) => return Ok(ControlFlow::Break(())),
            Reply::Request(Request::Help) => help::commands(&self.settings.keys)
                .into_iter()
                .chain(help::rules(&session.debugger.spec()))
                .collect(),
            Reply::Request(Request::HelpOn(name)) => {
                help::command(&self.settings.keys, Command::find(name)?.0)
            }
            Reply::Request(Request::Play(_)) => return self.obey(session, "continue"),
            Reply::Request(Request::State) => {
                let (debugger, ascii) = (&mut session.debugger, self.common.ascii);
                let mut state = debugger.moment().json(ascii);
                if debugger.is_beside_reduct() {
                    state["reduct"] = debugger.beside_moment().map(|own| own.json(ascii)).into();
                }
                writeln!(self.console.out, "{}", json_line(&state))?;
                Vec::new()
            }
            Reply::Request(Request::Open(name)) if !name.is_empty() => match session.find(&name)? {
                Found::Term(source, path) => session.open(source, path).map(|()| Vec::new())?,
                Found::Lesson(_) => bail!("a lesson needs the screen; `lamstep lesson` shows it"),
            },
            Reply::Request(_) if command.has(Property::NeedsScreen) => {
                bail!("this command needs the screen")
            }
            Reply::Request(_) => {
                bail!("without the screen, this command needs its arguments: {}", command.usage())
            }
        };
        while session.debugger.is_busy() {
            if self.console.is_interrupted() { session.interrupt() } else { session.work() }
        }
        if command.class == Class::Motion {
            let moment = session.debugger.moment();
            let kind = moment.last().map(|kind| format!(": {}", moment.spec.kind(kind).name));
            lines.push(Text::plain(format!(
                "step {}{}",
                moment.position,
                kind.unwrap_or_default()
            )));
            lines.extend(session.debugger.reduct_lines());
            // Only on request, since a program may be counting lines.
            if session.debugger.source().options.depth.is_some() {
                lines.extend(session.debugger.outcome_line(&moment));
            }
            // On the message's line, since a program may be counting lines.
            let (program, input) = (session.debugger.program(), session.debugger.input());
            let normal = Normal::of(&*moment.machine, program);
            if let Some(value) = normal.and_then(|normal| normal.value(program, Some(input), 400)) {
                let message = format!("{} Value {value}", session.debugger.message());
                session.debugger.set_message(message.trim_start().to_owned());
            } else if let Some(left) = Leftover::within(&*moment.machine, Answer::MAX_UNFOLDED) {
                let advice = left.advice(&moment.spec, "machine");
                session.debugger.set_message(format!("{advice} {}", session.debugger.message()));
            }
        }
        if command.class == Class::Motion || command.has(Property::ShowsDisplays) {
            let moment = session.debugger.moment();
            lines.extend(session.debugger.displays(&moment, 400));
        }
        lines.extend(
            Some(Text::plain(session.debugger.message())).filter(|message| !message.is_empty()),
        );
        lines.iter().try_for_each(|line| self.console.line(&line.to_string()))?;
        Ok(ControlFlow::Continue(()))
    }
}
