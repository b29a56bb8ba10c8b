//! `teach` and `serve`, and the two kinds of process that they start.

use super::args::{ClassCommand, ListenArgs, ServeArgs, StudentArgs, TeachArgs};
use super::console::Exit;
use super::context::Context;
use crate::builtin::{Builtin, LESSONS};
use crate::class::{self, Plan};
use crate::files::{self, name_of};
use crate::recording::Tail;
use crate::recording::lesson::Lesson;
use crate::session::Class;
use crate::session::messages::Notice;
use crate::terminal::{self, Start};
use anyhow::{Context as _, Result, anyhow, ensure};
use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

impl Context {
    pub(super) fn class(&mut self, command: ClassCommand) -> Result<Exit> {
        match command {
            ClassCommand::Teach(args) => self.teach(*args),
            ClassCommand::Serve(args) => self.serve(args),
            ClassCommand::ClassServer => class::serve_teacher().map(|()| Exit::Ended),
            ClassCommand::ClassStudent(args) => self.attend(&args),
        }
    }

    fn teach(&mut self, TeachArgs { listen, mut debug }: TeachArgs) -> Result<Exit> {
        terminal::require_terminal()?;
        let is_unnamed = debug.record.record.is_none();
        let recording = debug.record.record.clone().map_or_else(new_recording, Ok)?;
        debug.record.record = Some(recording.clone());
        let plan = self.plan(listen, vec![option("follow", &recording)]);
        // First, so that a port that is taken costs no recording.
        let mut server = ServerProcess::start()?;
        let class = server.connect(&plan)?;
        let file = debug.term.input.file.as_deref().filter(|file: &&Path| !file.is_file());
        let is_lesson =
            file.and_then(Path::to_str).and_then(|name| Builtin::find(LESSONS, name)).is_some();
        let (mut session, start) = self.open(&debug, is_lesson)?;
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
        Plan { listen: args.listen, code: args.code, arguments }
    }

    fn attend(&mut self, args: &StudentArgs) -> Result<Exit> {
        class::confine(self.limits(0).memory)?;
        terminal::require_terminal()?;
        let mut session = self.idle_session()?;
        let start = if let Some(recording) = &args.follow {
            let Some(name) = class::ask_name()? else { return Ok(Exit::Ended) };
            session.attend(&name);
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

    fn connect(&mut self, plan: &Plan) -> Result<Class> {
        let pipes = self.0.stdout.take().zip(self.0.stdin.take());
        let (notices, mut orders) = pipes.context("the server has no pipes")?;
        writeln!(orders, "{}", serde_json::to_string(plan)?)?;
        Class::connect(notices, orders).map_err(anyhow::Error::msg)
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

fn new_recording() -> Result<PathBuf> {
    let today = date(SystemTime::now().duration_since(UNIX_EPOCH)?.as_secs() / 86_400);
    let folder = class::data_folder()?;
    let mut paths =
        (1..=u32::MAX).map(|number| folder.join(format!("class-{today}-{number}.jsonl")));
    paths.find(|path: &PathBuf| !path.exists()).context("no name is left for a recording")
}

/// The date so many days after the start of 1970.
fn date(mut days: u64) -> String {
    let (mut year, mut month) = (1970_u64, 1);
    loop {
        let is_leap = year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 });
        let length = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if days < length {
            return format!("{year}-{month:02}-{:02}", days + 1);
        }
        (days, year, month) = (days - length, year + month / 12, month % 12 + 1);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_count_leap_years() {
        let dates = [0, 11_016, 20_088, 47_541].map(super::date);
        assert_eq!(dates, ["1970-01-01", "2000-02-29", "2024-12-31", "2100-03-01"]);
    }
}
