//! A class of `lamstep teach` or `serve` on loopback, with a throwaway host key.

use super::PROGRAM;
use super::pty::Terminal;

pub struct Served {
    pub host: Terminal,
    pub folder: tempfile::TempDir,
    pub port: String,
    pub code: String,
}

impl Served {
    pub fn start(args: &[&str]) -> Served {
        Served::start_program(&[&[PROGRAM], args].concat(), &[])
    }

    /// The port and the code are read off the screen, as a student reads them.
    pub fn start_program(words: &[&str], environment: &[(&str, &str)]) -> Served {
        let folder = tempfile::tempdir().unwrap();
        let words = [words, &["--listen", "127.0.0.1:0"]].concat();
        let data = ("LAMSTEP_DATA_DIR", folder.path().to_str().unwrap());
        let mut host = Terminal::start(&words, &[&[data], environment].concat(), (80, 24));
        let screen = host.sees("@127.0.0.1").sees("SHA256:").seen().parser.screen().contents();
        let line = screen.split_once("ssh -p ").unwrap().1.split_once('@').unwrap().0;
        let (port, code) = line.split_once(' ').unwrap();
        Served { host, folder, port: port.to_owned(), code: code.to_owned() }
    }

    /// With the invitation closed.
    pub fn teach(args: &[&str]) -> Served {
        let mut class = Served::start(&[&["teach"], args].concat());
        class.close_invitation();
        class
    }

    pub fn close_invitation(&mut self) {
        let host = self.host.press("\x1b");
        host.until("debugger", |seen| !seen.parser.screen().contents().contains("SHA256:"));
    }

    /// A student's `ssh`, with `more` after the host's name.
    pub fn ssh(&self, more: &[&str]) -> Vec<String> {
        let options = "ssh -F /dev/null -o IdentityFile=none -o StrictHostKeyChecking=no \
            -o UserKnownHostsFile=/dev/null -o LogLevel=ERROR -o SendEnv=LC_ALL -o SendEnv=NO_COLOR";
        let host = format!("{}@127.0.0.1", self.code);
        let words = options.split_whitespace().chain(["-p", &self.port, &host]);
        words.chain(more.iter().copied()).map(str::to_owned).collect()
    }

    pub fn connect(&self, environment: &[(&str, &str)]) -> Terminal {
        let words = self.ssh(&[]);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        Terminal::start(&words, &[&[("SSH_AUTH_SOCK", "")], environment].concat(), (80, 24))
    }

    pub fn join(&self, name: &str, environment: &[(&str, &str)]) -> Terminal {
        let mut student = self.connect(environment);
        student.sees("Your name:").press(&format!("{name}\r")).sees("step ");
        student
    }

    /// The teacher's child.
    pub fn server(&self) -> u32 {
        children(self.host.child.process_id().unwrap())[0]
    }

    pub fn students(&self) -> Vec<u32> {
        children(self.server())
    }
}

fn children(pid: u32) -> Vec<u32> {
    let all = std::fs::read_dir("/proc").unwrap();
    let all = all.filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    all.filter(|&other: &u32| living_parent(other) == Some(pid)).collect()
}

/// `None` for a process that has ended, even if nobody has waited for it.
pub fn living_parent(pid: u32) -> Option<u32> {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|&state| state != "Z")?;
    fields.next()?.parse().ok()
}
