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
    /// The file that its `strategy:` names, unless that calculus comes with the program.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calculus: Option<Arc<MachineText>>,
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
        self.read().map(Registered::from_file)
    }

    fn read(&self) -> Result<Arc<MachineFile>, SyntaxError> {
        let calculus = self.calculus.as_deref().map(MachineText::read);
        MachineFile::read_with(&self.name, &self.text, calculus)
    }

    /// This file, its calculus, and that one's.
    pub fn with_calculi(&self) -> impl Iterator<Item = &MachineText> {
        std::iter::successors(Some(self), |file| file.calculus.as_deref())
    }

    pub fn is_named(word: &str) -> bool {
        word.to_lowercase().ends_with(".machine") || word.contains(std::path::is_separator)
    }
}
