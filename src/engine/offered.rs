//! Machine files that are not built in: those of the settings folder, and those that a session has run.

use super::built_in::BuiltIn;
use super::{Registered, Registry, Unfit};
use crate::machine::file::MachineFile;
use crate::syntax::{Lang, SyntaxError};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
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
    word: String,
    file: MachineText,
    /// `None` if the text is faulty.
    machine: Option<Registered>,
    /// Where the user keeps it. What a recording holds has none.
    path: Option<PathBuf>,
}

impl MachineText {
    pub fn compile(&self) -> Result<Registered, SyntaxError> {
        MachineFile::read(&self.name, &self.text).map(Registered::from_file)
    }

    pub fn is_named(word: &str) -> bool {
        word.to_lowercase().ends_with(".machine") || word.contains(std::path::is_separator)
    }
}

impl Registry {
    /// Offers a file of the settings folder by its `name:`, or by the file's stem if that is taken.
    /// A faulty one stays too, so that asking for it shows the fault.
    pub fn install(&mut self, file: MachineText, path: &Path) -> Result<(), SyntaxError> {
        let compiled = file.compile();
        let own = compiled.as_ref().ok().map(|machine| &*machine.spec.name);
        let is_free = |word: &&str| {
            !self.is_in_rust(word) && self.offered.iter().all(|other| other.word != *word)
        };
        let word = own.into_iter().chain(stem(path)).find(is_free).unwrap_or(&file.name).to_owned();
        let machine = compiled.as_ref().ok().cloned();
        self.offered.push(Offered { word, file, machine, path: Some(path.to_owned()) });
        compiled.map(drop)
    }

    /// Offers a file that has been run, in place of an earlier text of it.
    pub fn offer(&mut self, file: &MachineText, machine: &Registered) {
        let entry = self.entry(file);
        (entry.file, entry.machine) = (file.clone(), Some(machine.clone()));
    }

    /// Says where a file has been read from.
    pub fn locate(&mut self, file: &MachineText, path: PathBuf) {
        self.entry(file).path = Some(path);
    }

    fn entry(&mut self, file: &MachineText) -> &mut Offered {
        let known = self.offered.iter().position(|known| known.file.name == file.name);
        let index = known.unwrap_or_else(|| {
            let word = file.name.to_string();
            self.offered.push(Offered { word, file: file.clone(), machine: None, path: None });
            self.offered.len() - 1
        });
        &mut self.offered[index]
    }

    pub fn path_of(&self, file: &MachineText) -> Option<&Path> {
        self.offered.iter().find(|known| known.file.name == file.name)?.path.as_deref()
    }

    /// The offered file that a word stands for. No file hides a machine that is written in Rust.
    pub fn held(&self, word: &str) -> Option<&MachineText> {
        let is_other_name = |known: &&Offered| {
            *known.file.name == *word
                || known.machine.as_ref().is_some_and(|machine| machine.spec.name == word)
                || known.path.as_deref().and_then(stem) == Some(word)
        };
        let is_built_in = self.built_in.iter().any(|known| known.name() == word);
        let found = self.offered.iter().find(|known| known.word == word);
        let found =
            found.or_else(|| self.offered.iter().rfind(is_other_name).filter(|_| !is_built_in));
        found.filter(|_| !self.is_in_rust(word)).map(|known| &known.file)
    }

    pub fn is_in_rust(&self, name: &str) -> bool {
        self.built_in.iter().any(|known| known.name() == name && known.is_in_rust())
    }

    /// Every machine that a user can choose for `lang`, by the word that chooses it.
    pub fn choices(&self, lang: Lang) -> impl Iterator<Item = (&str, &Registered)> {
        let built_in =
            self.unhidden(lang).filter_map(|known| Some((known.name(), known.machine()?)));
        built_in.chain(self.offered_for(lang))
    }

    /// Those words alone, for which no shipped file is compiled.
    pub fn words(&self, lang: Lang) -> Vec<&str> {
        let offered = self.offered_for(lang).map(|known| known.0);
        self.unhidden(lang).map(BuiltIn::name).chain(offered).collect()
    }

    fn unhidden(&self, lang: Lang) -> impl Iterator<Item = &BuiltIn> {
        let all = self.built_in.iter();
        all.filter(move |known| known.accepts(lang) && self.held(known.name()).is_none())
    }

    fn offered_for(&self, lang: Lang) -> impl Iterator<Item = (&str, &Registered)> {
        let all =
            self.offered.iter().filter_map(|known| Some((&*known.word, known.machine.as_ref()?)));
        all.filter(move |known| known.1.spec.accepts(lang))
    }

    /// The machine of `file` if there is one, and otherwise as `find`.
    pub fn resolve<E: From<Unfit> + From<SyntaxError>>(
        &self,
        name: Option<&str>,
        file: Option<&MachineText>,
        lang: Lang,
    ) -> Result<Registered, E> {
        let Some(file) = file else { return Ok(self.find(name, lang)?) };
        let known = self.offered.iter().find(|known| known.file == *file);
        let machine =
            known.and_then(|known| known.machine.clone()).map_or_else(|| file.compile(), Ok)?;
        Ok(self.fitting(&machine, lang)?)
    }
}

fn stem(path: &Path) -> Option<&str> {
    path.file_stem()?.to_str()
}
