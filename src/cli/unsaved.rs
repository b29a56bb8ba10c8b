//! Handing over, at the end of a session, the text that was typed and never saved.

use super::context::Context;
use crate::files::{self, name_of};
use crate::session::Session;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

/// More would scroll out of sight.
const MAX_PRINTED: usize = 2000;

impl Context {
    pub(super) fn hand_over(&mut self, session: &Session) {
        match session.keep_answers() {
            Some(Ok(path)) => {
                self.console.note(&format!("the class's answers are in {}", name_of(&path)))
            }
            Some(Err(error)) => {
                self.console.note(&format!("the class's answers are lost: {error}"))
            }
            None => {}
        }
        let is_read = std::io::stdout().is_terminal();
        for (number, text) in session.unsaved().enumerate() {
            let is_stored = !self.common.restricted && (text.len() > MAX_PRINTED || !is_read);
            self.console.note(&match is_stored.then(|| store(text, number)).flatten() {
                Some(path) => format!("an edit was not saved; it is kept in {}", name_of(&path)),
                None => format!("an edit was not saved; it was:\n{text}"),
            });
        }
    }
}

fn store(text: &str, number: usize) -> Option<PathBuf> {
    let folder = files::settings_folder()?.join("drafts");
    std::fs::create_dir_all(&folder).ok()?;
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).ok()?.as_secs();
    let path = folder.join(format!("{seconds}-{}-{}.lam", std::process::id(), number + 1));
    let mut file = std::fs::File::create_new(&path).ok()?;
    std::io::Write::write_all(&mut file, text.as_bytes()).and_then(|()| file.sync_all()).ok()?;
    Some(path)
}
