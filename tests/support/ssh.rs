//! A class set up by the very recipe in docs/ssh.md, on loopback, with throwaway keys.
//!
//! If `LAMSTEP_LECTURER` names an account, root runs the recipe as that account.

use super::pty::Terminal;
use super::{PROGRAM, blocks};
use std::fs;
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::time::Duration;

pub struct Class {
    folder: tempfile::TempDir,
    port: String,
    lecturer: String,
}

impl Class {
    /// `change` is applied to the recipe first.
    pub fn open(change: fn(String) -> String) -> Class {
        let folder = tempfile::Builder::new().prefix("lamstep class").tempdir().unwrap();
        fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o777)).unwrap();
        let port =
            TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port().to_string();
        let other = std::env::var("LAMSTEP_LECTURER").ok();
        let own =
            || String::from_utf8(Command::new("id").arg("-un").output().unwrap().stdout).unwrap();
        let class =
            Class { folder, port, lecturer: other.clone().unwrap_or_else(own).trim().to_owned() };
        // Not a copy from this process: a child that another thread forks would keep it busy.
        assert!(
            Command::new("cp").args([PROGRAM, &class.file("lamstep")]).status().unwrap().success()
        );
        let recipe =
            blocks("docs/ssh.md", "sh").into_iter().find(|block| block.contains("ssh-keygen"));
        let script = format!(
            "PATH=\"$PWD:$PATH\" ADDRESS=127.0.0.1 PORT={}\n{}",
            class.port,
            change(recipe.unwrap())
        );
        let mut words =
            other.as_deref().map_or(Vec::new(), |other| vec!["runuser", "-u", other, "--"]);
        words.extend(["sh", "-eu", "-c", &script]);
        assert!(
            Command::new(words[0])
                .args(&words[1..])
                .current_dir(&class.folder)
                .status()
                .unwrap()
                .success()
        );
        eventually("sshd listens", || {
            fs::exists(class.file("sshd.pid")).unwrap()
                && TcpStream::connect(format!("127.0.0.1:{}", class.port)).is_ok()
        });
        class
    }

    pub fn file(&self, name: &str) -> String {
        self.folder.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn teacher(&self, args: &[&str]) -> Terminal {
        let mut teacher =
            Terminal::lamstep(&[args, &["--record", &self.file("live.jsonl")]].concat(), (80, 24));
        teacher.reaches(0);
        teacher
    }

    /// The student's `ssh`, with `more` after the host's name.
    pub fn ssh(&self, more: &[&str]) -> Vec<String> {
        let options = "-F /dev/null -o BatchMode=yes -o IdentitiesOnly=yes -o IdentityAgent=none -o StrictHostKeyChecking=no \
            -o UserKnownHostsFile=/dev/null -o LogLevel=ERROR -o SendEnv=LC_ALL -o SendEnv=NO_COLOR";
        let (key, host) = (self.file("student_key"), format!("{}@127.0.0.1", self.lecturer));
        let words = ["ssh"]
            .into_iter()
            .chain(options.split_whitespace())
            .chain(["-i", &key, "-p", &self.port, &host]);
        words.chain(more.iter().copied()).map(str::to_owned).collect()
    }

    pub fn student(&self, environment: &[(&str, &str)]) -> Terminal {
        let words = self.ssh(&[]);
        Terminal::start(
            &words.iter().map(String::as_str).collect::<Vec<&str>>(),
            environment,
            (80, 24),
        )
    }

    /// The process numbers of the class's own lamsteps.
    pub fn processes(&self) -> Vec<u32> {
        let all = fs::read_dir("/proc")
            .unwrap()
            .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        let is_ours = |pid: &u32| {
            fs::read(format!("/proc/{pid}/cmdline"))
                .is_ok_and(|line| line.starts_with(self.file("lamstep").as_bytes()))
        };
        all.filter(is_ours).collect()
    }
}

impl Drop for Class {
    fn drop(&mut self) {
        if let Ok(pid) = fs::read_to_string(self.file("sshd.pid")) {
            signal(pid.trim().parse().unwrap(), "TERM");
        }
    }
}

pub fn signal(pid: u32, name: &str) {
    Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).status().unwrap();
}

#[track_caller]
pub fn eventually(what: &str, holds: impl Fn() -> bool) {
    let polled = (0..3000).any(|_| {
        holds() || {
            std::thread::sleep(Duration::from_millis(10));
            false
        }
    });
    assert!(polled, "it never happens that {what}");
}
