//! Who gets in. The user's name is the code, whichever method a client starts with; its key or
//! password counts for nothing.

use super::shared::Server;
use russh::server::{Auth, Handle};
use russh::{Disconnect, MethodKind, MethodSet};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use tokio::time::sleep;

pub(super) const WRONG_CODE_DELAY: Duration = Duration::from_secs(1);
/// How long a wrong code slows the right one.
const WARINESS: Duration = Duration::from_secs(60);

/// One connection's one guess at the code.
pub(super) struct Admission {
    server: Arc<Server>,
    handle: Arc<OnceLock<Handle>>,
    guess: Guess,
}

enum Guess {
    NotMade,
    /// A client gives it again, as when it first offers a key and then signs with it.
    Right(String),
    Wrong,
}

impl Admission {
    pub fn new(server: Arc<Server>, handle: Arc<OnceLock<Handle>>) -> Admission {
        Admission { server, handle, guess: Guess::NotMade }
    }

    pub async fn judge(&mut self, user: &str) -> Auth {
        let counts = match &self.guess {
            Guess::NotMade => {
                // While codes are being guessed the right one waits too, or silence would be an answer.
                let last = self.server.state().last_wrong_code;
                if last.is_some_and(|last: Instant| last.elapsed() < WARINESS) {
                    sleep(WRONG_CODE_DELAY).await;
                }
                true
            }
            Guess::Right(code) => code == user,
            Guess::Wrong => return refusal(),
        };
        if counts && self.server.state().code.admits(user) {
            self.guess = Guess::Right(user.to_owned());
            return Auth::Accept;
        }
        self.guess = Guess::Wrong;
        self.server.state().last_wrong_code = Some(Instant::now());
        if let Some(handle) = self.handle.get() {
            let why = "That is not the code of this class.".to_owned();
            handle.disconnect(Disconnect::IllegalUserName, why, String::new()).await.ok();
        }
        refusal()
    }
}

/// A client that is offered a password, or no method at all, asks its user for one.
fn refusal() -> Auth {
    let methods = MethodSet::from(&[MethodKind::KeyboardInteractive][..]);
    Auth::Reject { proceed_with_methods: Some(methods), partial_success: false }
}
