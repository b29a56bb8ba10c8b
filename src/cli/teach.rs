//! `teach` and `serve`, and the two kinds of process that they start.

use super::args::{ClassCommand, ListenArgs, ServeArgs, StudentArgs, TeachArgs};
use super::console::Exit;
use super::context::Context;
use super::last_class::new_files;
use crate::builtin::{Builtin, LESSONS};
use crate::class::{self, Plan};
use crate::files::{self, name_of};
use crate::recording::Tail;
use crate::recording::lesson::Lesson;
use crate::session::messages::{Invitation, Notice};
use crate::session::register::{Entry, Register};
use crate::session::{Class, Pipes};
use crate::terminal::{self, Start};
use anyhow::{Context as _, Result, anyhow, ensure};
use std::ffi::OsString;
use std::io::{self, Write};
use std::net::{Ipv4Addr, SocketAddr};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const DEFAULT_ADDRESS: SocketAddr =
    SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::LOCALHOST), 2222);

impl Context {
    pub(super) fn class(&mut self, command: ClassCommand) -> Result<Exit> {
        match command {
            ClassCommand::Teach(args) => self.teach(*args),
            ClassCommand::Serve(args) => self.serve(args),
            ClassCommand::ClassServer => class::serve_teacher().map(|()| Exit::Ended),
            ClassCommand::ClassStudent(args) => self.attend(&args),
        }
    }

    fn teach(&mut self, TeachArgs { mut listen, mut debug }: TeachArgs) -> Result<Exit> {
        terminal::require_terminal()?;
        let is_unnamed = debug.record.record.is_none();
        let register = self.register(&mut listen, &mut debug.record)?;
        let [new_recording, new_register] = new_files()?;
        let recording = debug.record.record.get_or_insert(new_recording).clone();
        let plan = self.plan(listen, vec![option("follow", &recording)]);
        // First, so that a port that is taken costs no recording.
        let class = connect(plan, register)?;
        let file = debug.term.input.file.as_deref().filter(|file: &&Path| !file.is_file());
        let is_lesson =
            file.and_then(Path::to_str).and_then(|name| Builtin::find(LESSONS, name)).is_some();
        let (mut session, mut start) = self.open(&debug, is_lesson)?;
        if debug.record.resume {
            let register = &mut class.roster().register;
            // A recording does not name its lesson, so one that has no register needs it given.
            let given = debug.term.input.file.as_deref().and_then(|file| file.to_str());
            if let Some(name) = given.filter(|name: &&str| is_lesson || Lesson::is_named(name)) {
                register.write(Entry::Lesson(self.lesson(name)?.address()));
            }
            start = if debug.quiz { start } else { Start::Resumed };
        }
        // Only now, so that a start that fails is not taken for the last class.
        if class.roster().register.path().is_none() {
            class.roster().register.keep_in(new_register);
        }
        session.teach(class);
        session.limit_class(self.students_limits());
        let outcome = self.show(session, start);
        if is_unnamed {
            self.console.note(&format!("the class is recorded in {}", recording.display()));
        }
        outcome
    }

    fn serve(&mut self, args: ServeArgs) -> Result<Exit> {
        let mut arguments = Vec::new();
        if let Some(lessons) = &args.lessons {
            // A fault is for whoever starts the server to see.
            for lesson in lessons_in(lessons)? {
                self.lesson(&lesson.to_string_lossy())?;
            }
            arguments.push(option("lessons", lessons));
        }
        self.appearance()?;
        class::serve_alone(self.plan(args.listen, arguments), |notice: Notice| {
            let Notice::Listening(invitation) = notice else { return };
            let mut text = format!(
                "Students type:  {}\nThe host key:   {}\n",
                invitation.line, invitation.fingerprint
            );
            if invitation.is_loopback {
                let open = format!("--listen 0.0.0.0:{}", invitation.port);
                text += &format!("Only this machine can join; {open} opens it to the room.\n");
            }
            writeln!(io::stdout(), "{text}Ctrl-C stops the server.").ok();
        })?;
        Ok(Exit::Ended)
    }

    fn plan(&self, args: ListenArgs, more: Vec<OsString>) -> Plan {
        let mut arguments: Vec<OsString> = vec!["class-student".into(), "--restricted".into()];
        let limits = [("max-steps", self.common.max_steps), ("max-memory", self.common.max_memory)];
        let given = |(name, limit): (&str, Option<u64>)| Some(option(name, limit?.to_string()));
        arguments.extend(limits.into_iter().filter_map(given).chain(more));
        arguments.extend(self.common.theme.as_ref().map(|theme| option("theme", theme)));
        arguments.extend(self.common.ascii.then(|| "--ascii".into()));
        arguments.extend(self.common.unicode.then(|| "--unicode".into()));
        Plan { listen: args.listen.unwrap_or(DEFAULT_ADDRESS), code: args.code, arguments }
    }

    fn attend(&mut self, args: &StudentArgs) -> Result<Exit> {
        class::confine(self.limits(0).memory)?;
        terminal::require_terminal()?;
        let mut session = self.idle_session()?;
        let start = if let Some(recording) = &args.follow {
            let Some(attendance) = class::arrive()? else { return Ok(Exit::Ended) };
            session.attend(attendance);
            files::note_input(recording, files::Content::Other);
            Start::Follow(Tail::new(recording))
        } else if let Some(lessons) = &args.lessons {
            let Some(lesson) = choose(lessons_in(lessons)?)? else { return Ok(Exit::Ended) };
            Start::Lesson(self.lesson(&lesson.to_string_lossy())?)
        } else {
            Start::Gallery
        };
        self.show(session, start)
    }
}

/// The class keeps its server's process, and can start another on the same port with the same code.
fn connect(mut plan: Plan, register: Register) -> Result<Class> {
    let mut server = ServerProcess::start()?;
    let (notices, orders) = server.serve(&plan)?;
    let mut class = Class::connect(notices, orders, register).map_err(anyhow::Error::msg)?;
    class.restart = Some(Box::new(move |last: &Invitation| {
        plan.listen.set_port(last.port);
        plan.code = Some(last.code.clone());
        server.restart(&plan).map_err(|error| error.to_string())
    }));
    Ok(class)
}

/// The server runs apart, so that nothing that a student does can touch the teacher.
struct ServerProcess(Child);

impl ServerProcess {
    fn start() -> Result<ServerProcess> {
        let mut command = Command::new(std::env::current_exe()?);
        // In a group of its own it goes on while the teacher's job is stopped.
        command.arg("class-server").process_group(0);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        Ok(ServerProcess(
            child.spawn().map_err(|error| anyhow!("cannot start the server: {error}"))?,
        ))
    }

    fn restart(&mut self, plan: &Plan) -> Result<Pipes> {
        *self = ServerProcess::start()?;
        self.serve(plan)
    }

    fn serve(&mut self, plan: &Plan) -> Result<Pipes> {
        let pipes = self.0.stdout.take().zip(self.0.stdin.take());
        let (notices, mut orders) = pipes.context("the server has no pipes")?;
        writeln!(orders, "{}", serde_json::to_string(plan)?)?;
        Ok((Box::new(notices), Box::new(orders)))
    }
}

/// The port is free by the time that the shell's prompt is back.
impl Drop for ServerProcess {
    fn drop(&mut self) {
        let began = Instant::now();
        while matches!(self.0.try_wait(), Ok(None)) && began.elapsed() < Duration::from_secs(6) {
            std::thread::sleep(Duration::from_millis(10));
        }
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// In one word, since the value may start with a dash.
fn option(name: &str, value: impl AsRef<std::ffi::OsStr>) -> OsString {
    let mut word = OsString::from(format!("--{name}="));
    word.push(value);
    word
}

/// The lessons of a folder, in order; or else the one lesson that is named.
fn lessons_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries =
        path.read_dir().map_err(|error| anyhow!("cannot read {}: {error}", name_of(path)))?;
    let paths = entries.filter_map(|entry| Some(entry.ok()?.path()));
    let mut lessons: Vec<PathBuf> = paths
        .filter(|path| path.is_file() && path.to_str().is_some_and(Lesson::is_named))
        .collect();
    ensure!(!lessons.is_empty(), "there is no .lesson file in {}", name_of(path));
    lessons.sort();
    Ok(lessons)
}

fn choose(mut lessons: Vec<PathBuf>) -> io::Result<Option<PathBuf>> {
    if lessons.len() == 1 {
        return Ok(lessons.pop());
    }
    for (number, lesson) in (1..).zip(&lessons) {
        let name = lesson.file_stem().unwrap_or_default().to_string_lossy();
        writeln!(io::stdout(), "{number:>3}  {}", name.replace(char::is_control, "?"))?;
    }
    let number = class::ask_number("Which lesson? ", lessons.len())?;
    Ok(number.map(|number: usize| lessons.swap_remove(number - 1)))
}
