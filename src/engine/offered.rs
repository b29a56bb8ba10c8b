//! Machine files that are not built in: those of the settings folder, and those that a session has run.

use super::registered::Registered;
use crate::machine::file::MachineFile;
use crate::syntax::SyntaxError;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

/// A machine file as it was read. Recordings hold this, so its JSON is a released format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct MachineText {
    /// The file's name, for messages only.
    pub name: Arc<str>,
    pub text: Arc<str>,
}

#[derive(Clone)]
pub(super) struct Offered {
    /// What menus call it.
    pub word: String,
    pub file: MachineText,
    /// `None` if the text is faulty.
    pub machine: Option<Registered>,
    /// Where the user keeps it. What a recording holds has none.
    pub path: Option<PathBuf>,
}

impl MachineText {
    pub fn compile(&self) -> Result<Registered, SyntaxError> {
        MachineFile::read(&self.name, &self.text).map(Registered::from_file)
    }

    pub fn is_named(word: &str) -> bool {
        word.to_lowercase().ends_with(".machine") || word.contains(std::path::is_separator)
    }
}
