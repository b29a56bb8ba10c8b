//! `lamstep trace` and `lamstep export`

use super::args::{ExportArgs, TraceArgs};
use super::console::{Exit, Usage};
use super::context::{Context, RUN_STEPS};
use super::drive::{Driver, Status, replay_progress};
use super::input::{term_notes, which};
use super::output::OutputFormat;
use super::run::answer;
use crate::builtin::{Builtin, LESSONS};
use crate::debugger::{Answer, choose, require_term};
use crate::engine::{Limits, Position, Run};
use crate::export::{self, Cast, Format, TableWriter};
use crate::files::{self, name_of};
use crate::machine::{End, KindId, Options};
use crate::recording::Recording;
use crate::recording::lesson::Lesson;
use crate::session::Finder;
use crate::syntax::Arguments;
use crate::text::Text;
use anyhow::{Result, bail};
use std::path::Path;

const TRACE_STEPS: u64 = 10_000;

impl OutputFormat for Format {
    const TEXT: Format = Format::Text;
    const LATEX: Format = Format::Latex;
    const EXTENSIONS: &[(&str, Format)] = Format::EXTENSIONS;
}

impl Context {
    pub(super) fn trace(&mut self, args: &TraceArgs) -> Result<Exit> {
        if args.to.is_some_and(|to| to < args.from) {
            bail!(Usage("--to is before --from".to_owned()));
        }
        let limits = self.limits(args.to.unwrap_or(args.from.saturating_add(TRACE_STEPS)));
        let limits = Limits { steps: limits.steps.min(args.to.unwrap_or(u64::MAX)), ..limits };
        let format = args.output.format(args.format)?;
        let layout = args.layout.with_fragment(args.output.fragment);
        layout.suits(format).map_err(Usage)?;
        if format == Format::Cast {
            return self.cast(args, limits.steps);
        }
        let (source, _) =
            self.source(&args.term.input, args.term.machine.as_deref(), &args.term.options)?;
        let (program, terms, machine) = self.program_and_machine(&source, &args.term.input)?;
        self.note_unheeded(&machine.spec, &args.term.options);
        require_term(&program, terms.start)?;
        let target = machine.spec.target();
        for term in terms.clone().filter(|_| target.arguments == Arguments::ByValue) {
            self.note_divergence(
                &machine.spec,
                &choose(&program, term, target)?,
                &which(&program, term),
            );
        }
        for term in
            terms.clone().filter(|_| machine.spec.closed_only || !target.signature.is_empty())
        {
            machine.admit(&choose(&program, term, target)?)?;
        }
        let options = Options { room: Some(limits.memory), ..source.options };
        if layout.chooses() {
            let run = machine.start(&choose(&program, terms.start, target)?, options);
            layout.check(&machine.spec, run.machine()).map_err(Usage)?;
        }
        let (mut notes, mut exit) = (Vec::new(), Exit::Ended);
        let ascii = format.is_ascii(&self.appearance()?);
        let mut tables =
            TableWriter::begin(&mut self.console.out, format, ascii, args.detail as usize, layout)?;
        tables.unfold(args.unfold);
        let driver = |steps: u64| Driver {
            limits: Limits { steps, ..limits },
            is_interrupted: &|| false,
            shows_progress: false,
        };
        for term in terms {
            let input = choose(&program, term, target)?;
            let mut run = machine.start(&input, options);
            notes.extend(term_notes(&program, term));
            tables
                .table(&crate::debugger::Source { term, ..source.clone() }, machine.spec.clone())?;
            let mut write = |run: &dyn Run, last: Option<KindId>| {
                tables.state(run.machine(), Position::at(run.step()), last)?;
                match args.inner && run.step() < limits.steps {
                    true => {
                        run.visit_inside(&mut |machine, at, last| tables.state(machine, at, last))
                    }
                    false => Ok(()),
                }
            };
            match args.from.checked_sub(1) {
                None => write(&*run, None)?,
                Some(before) => drop(driver(before.min(limits.steps)).drive(&mut *run, None)?),
            }
            let mut observer =
                |run: &dyn Run, kind: KindId| Ok(write(run, Some(kind)).map(|()| None)?);
            let status = driver(limits.steps).drive(&mut *run, Some(&mut observer))?;
            if status == Status::StepLimit && args.to == Some(run.step()) {
                continue;
            }
            match status.trouble(&*run) {
                Some(trouble) => {
                    tables.aside(&format!(
                        "{} at step {}",
                        status.name(),
                        Position::at(run.step())
                    ))?;
                    notes.push(trouble);
                }
                None if matches!(format, Format::Kinds | Format::Jsonl) => {}
                None if run.machine().lacks_meaning() => tables.aside(Answer::MISSING)?,
                None => tables.answer(conclusion(
                    &*run,
                    answer(&*run, &Status::Ended(End::Final), &program)
                        .map(|own| if args.unfold { own } else { own.folded(&input) }),
                    args.detail as usize,
                ))?,
            }
            exit = exit.max(status.exit());
        }
        tables.finish()?;
        notes.iter().for_each(|note| self.console.note(note));
        Ok(exit)
    }

    fn cast(&mut self, args: &TraceArgs, to: u64) -> Result<Exit> {
        let mut session = self.session(&args.term, u64::MAX)?;
        session.debugger.notes().for_each(|note| self.console.note(&note.with_flag()));
        self.note_divergence(&session.debugger.spec(), session.debugger.input(), "");
        session.debugger.goto(Position::at(args.from));
        session.debugger.finish_work();
        Cast::begin(&mut self.console.out, &session.appearance, Cast::SIZE)?
            .steps(&mut session.debugger, to)?;
        let run = session.debugger.run();
        let status = match run.machine().end() {
            Some(end) => Status::Ended(end),
            None if args.to == Some(run.step()) => return Ok(Exit::Ended),
            None => {
                if run.step() < to {
                    Status::MemoryLimit
                } else {
                    Status::StepLimit
                }
            }
        };
        status.trouble(run).inspect(|trouble| self.console.note(trouble));
        Ok(status.exit())
    }

    pub(super) fn export(&mut self, args: &ExportArgs) -> Result<Exit> {
        let name = name_of(&args.file);
        let is_lesson = Lesson::is_named(&name)
            || !args.file.exists() && Builtin::find(LESSONS, &name).is_some();
        let lesson = if is_lesson {
            let lesson = self.lesson(&name)?;
            lesson.notes.iter().for_each(|note| self.console.note(note));
            lesson
        } else {
            let recording = Recording::read(&args.file)?;
            if recording.torn {
                self.console.note(&format!("the last line of {name} is cut off, and is left out"));
            }
            recording.events.into()
        };
        // As released, `export` takes any name for its file.
        let of_file = args.output.output.as_deref().and_then(Format::of_file);
        let usual = if args.output.fragment { Format::Latex } else { Format::Text };
        let format = args.format.or(of_file).unwrap_or(usual);
        let layout = args.layout.with_fragment(args.output.fragment);
        layout.suits(format).map_err(Usage)?;
        // A recording says where each motion ends, and a lesson does not.
        let steps = if is_lesson { RUN_STEPS } else { u64::MAX };
        let mut session = self.idle_session_within(steps)?;
        let mut progress = replay_progress();
        let out = &mut self.console.out;
        let paused = match format {
            Format::Cast => export::cast_of(
                lesson,
                &mut session.debugger,
                Cast::begin(out, &session.appearance, args.size)?,
                &mut progress,
            )?,
            _ => export::table_of(
                lesson,
                &mut session.debugger,
                TableWriter::begin(
                    out,
                    format,
                    format.is_ascii(&session.appearance),
                    TableWriter::DETAIL,
                    layout,
                )?,
                &mut progress,
            )?,
        };
        drop(progress);
        paused.iter().for_each(|note| self.console.note(note));
        Ok(if paused.is_empty() { Exit::Ended } else { Exit::Limit })
    }

    /// A file, or else a built-in lesson.
    pub(super) fn lesson(&mut self, name: &str) -> Result<Lesson> {
        Ok(match Builtin::find(LESSONS, name).filter(|_| !Path::new(name).is_file()) {
            Some(found) => Lesson::parse(found.file, found.text)?,
            None if !name.contains(['.', '/']) && !Path::new(name).exists() => {
                bail!("there is no lesson `{name}`; `lamstep lesson` lists them")
            }
            None => {
                let (path, text) = (Path::new(name), files::read_text(Path::new(name))?);
                self.finding(Some(path), |finder: &mut Finder<'_>| finder.lesson(path, &text))?
            }
        })
    }
}

fn conclusion(run: &dyn Run, answer: Option<Answer>, budget: usize) -> Text {
    match answer {
        Some(answer) => answer.term.clipped(budget.saturating_mul(10)),
        None => Answer::approximant(run.spec(), run.machine(), budget),
    }
}
