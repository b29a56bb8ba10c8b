//! The machines that lamstep knows. A new one takes one line here.

use super::built_in::BuiltIn;
use super::offered::{MachineText, Offered};
use super::registered::{Registered, Unfit};
use crate::machine::calculus::{Rewriter, Strategy};
use crate::machine::custom::{Adaptor, CustomMachine};
use crate::machine::esc::{self, EscMachine};
use crate::machine::file::SHIPPED;
use crate::machine::{COPY_BYTES, iam, kam, mam, pom};
use crate::syntax::{Lang, SyntaxError};
use crate::text::excerpt;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub(crate) struct Registry {
    built_in: Vec<BuiltIn>,
    offered: Vec<Offered>,
}

impl Default for Registry {
    fn default() -> Registry {
        let machines = [
            Registered::new(iam::spec(), iam::Iam::NODE_BYTES, iam::Iam::load)
                .with_paper_file(include_str!("../../machines/papers/iam.machine")),
            Registered::new(kam::spec(), COPY_BYTES, kam::Kam::load)
                .with_paper_file(include_str!("../../machines/papers/kam.machine")),
            Registered::new(mam::maximal_spec(), COPY_BYTES, mam::Mam::maximal)
                .with_paper_file(include_str!("../../machines/papers/maxmam.machine")),
            Registered::new(mam::useful_spec(), COPY_BYTES, mam::Mam::useful)
                .with_paper_file(include_str!("../../machines/papers/usefulmam.machine")),
            Registered::new(pom::sliced_spec(), pom::Pom::NODE_BYTES, pom::Pom::sliced)
                .with_paper_file(include_str!("../../machines/papers/spom.machine")),
            Registered::new(pom::natural_spec(), pom::Pom::NODE_BYTES, pom::Pom::natural)
                .with_paper_file(include_str!("../../machines/papers/npom.machine")),
            Registered::new(esc::sesame_spec(), EscMachine::NODE_BYTES, EscMachine::sesame),
            Registered::new(esc::bam_spec(), EscMachine::NODE_BYTES, EscMachine::bam),
        ];
        let calculi = Strategy::ALL.map(|strategy| {
            Registered::new(strategy.spec(), Rewriter::NODE_BYTES, move |input, _| {
                Rewriter::load(strategy, input)
            })
        });
        let shipped = (0..SHIPPED.len()).map(BuiltIn::Shipped);
        let built_in = machines.map(BuiltIn::Ready).into_iter().chain(shipped);
        Registry {
            built_in: built_in.chain(calculi.map(BuiltIn::Ready)).collect(),
            offered: Vec::new(),
        }
    }
}

impl Registry {
    pub fn with<M: CustomMachine>(self) -> Registry {
        self.and(Registered::custom(Adaptor::<M>::spec(), Adaptor::<M>::load))
    }

    /// It takes the place of an earlier one of the same name.
    fn and(mut self, new: Registered) -> Registry {
        match self.built_in.iter_mut().find(|known| known.name() == new.spec.name) {
            Some(known) => *known = BuiltIn::Ready(new),
            None => self.built_in.push(BuiltIn::Ready(new)),
        }
        self
    }

    /// The suite that every machine passes has open terms too.
    #[cfg(test)]
    pub fn admitting_open_terms(self) -> Registry {
        self.clone().all().cloned().fold(self, |registry, mut machine| {
            std::sync::Arc::make_mut(&mut machine.spec).closed_only = false;
            registry.and(machine)
        })
    }

    #[cfg(test)]
    pub fn all(&self) -> impl Iterator<Item = &Registered> {
        self.built_in.iter().filter_map(BuiltIn::machine)
    }

    #[cfg(test)]
    pub fn accepting(&self, lang: Lang) -> impl Iterator<Item = &Registered> {
        self.all().filter(move |known| known.spec.accepts(lang))
    }

    /// The built-in machines for `lang` that are no files, so that none has to be compiled.
    pub fn in_rust(&self, lang: Lang) -> impl Iterator<Item = &Registered> {
        let all =
            self.built_in.iter().filter(move |known| known.is_in_rust() && known.accepts(lang));
        all.filter_map(BuiltIn::machine)
    }

    /// The built-in machine called `name`, or else the first one that runs `lang`.
    pub fn find(&self, name: Option<&str>, lang: Lang) -> Result<Registered, Unfit> {
        let wanted =
            |known: &&BuiltIn| name.map_or(known.accepts(lang), |name| known.name() == name);
        let found =
            self.built_in.iter().find(wanted).and_then(BuiltIn::machine).ok_or_else(|| {
                Unfit::Unknown(excerpt(name.unwrap_or("")), self.words(Lang::Lambda).join(", "))
            })?;
        self.fitting(found, lang)
    }

    fn fitting(&self, found: &Registered, lang: Lang) -> Result<Registered, Unfit> {
        let unfit = || Unfit::Language(found.spec.name.to_string(), self.words(lang).join(" or "));
        if found.spec.accepts(lang) { Ok(found.clone()) } else { Err(unfit()) }
    }
}

/// The machine files that are offered beside the built-in machines.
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

    /// Offers a file that has been run, and its calculus, in place of earlier texts of them.
    pub fn offer(&mut self, file: &MachineText, machine: &Registered) {
        let machines = std::iter::successors(Some(machine.clone()), Registered::calculus);
        for (file, machine) in file.with_calculi().zip(machines) {
            let entry = self.entry(file);
            (entry.file, entry.machine) = (file.clone(), Some(machine));
        }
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

    pub fn is_built_in(&self, name: &str) -> bool {
        self.built_in.iter().any(|known| known.name() == name)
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

#[test]
fn a_later_machine_replaces_an_earlier_one_of_its_name() {
    let spec = crate::machine::Spec { name: "head".into(), ..kam::spec() };
    let registry = Registry::default().and(Registered::custom(spec, kam::Kam::load));
    assert_eq!(registry.all().count(), Registry::default().all().count());
    assert_eq!(registry.find(Some("head"), Lang::Lambda).unwrap().spec.title, "KAM");
}
