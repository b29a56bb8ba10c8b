//! The machines that lamstep knows. A new one takes one line here.

use super::built_in::BuiltIn;
use super::offered::Offered;
use super::{Run, history::start};
use crate::machine::calculus::{Rewriter, Strategy};
use crate::machine::file::{MachineFile, SHIPPED};
use crate::machine::{self, Compiled, Machine, Options, Spec};
use crate::syntax::{Input, Lang, Shape, SyntaxError};
use crate::text::excerpt;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Registry {
    pub(super) built_in: Vec<BuiltIn>,
    pub(super) offered: Vec<Offered>,
}

#[derive(Clone)]
pub(crate) struct Registered {
    pub spec: Arc<Spec>,
    /// `Compiled::NODE_BYTES`
    pub node_bytes: usize,
    /// Its table, if it is not written in Rust.
    pub file: Option<Arc<MachineFile>>,
    start: Arc<Start>,
    /// Only a state that can pass between threads is built ahead.
    prepare: Option<Arc<Prepare>>,
}

type Prepare = dyn Fn(Arc<Spec>, &Input, Options) -> Prepared + Send + Sync;

/// What is left of starting a run, for the thread that will drive it.
type Prepared = Box<dyn FnOnce() -> Box<dyn Run> + Send>;

type Start = dyn Fn(Arc<Spec>, &Input, Options) -> Box<dyn Run> + Send + Sync;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Unfit {
    #[error("there is no machine `{0}`; the machines are {1}")]
    Unknown(String, String),
    #[error("{0} runs λ-terms, and this is an ESC term; use {1}")]
    Language(String, String),
    #[error("{0} runs only closed terms, and `{1}` is free in this one")]
    Open(String, String),
}

impl Default for Registry {
    fn default() -> Registry {
        Registry { built_in: Vec::new(), offered: Vec::new() }
            .with_sendable::<machine::iam::Iam>()
            .with_sendable::<machine::kam::Kam>()
            .with_sendable::<machine::mam::MaximalMam>()
            .with_sendable::<machine::mam::UsefulMam>()
            .with_sendable::<machine::pom::SlicedPom>()
            .with_sendable::<machine::pom::NaturalPom>()
            .with_sendable::<machine::esc::Sesame>()
            .with_sendable::<machine::esc::Bam>()
            .with_shipped()
            .with_calculi()
    }
}

impl Registry {
    pub fn with<M: Compiled>(self) -> Registry {
        self.and(Registered::new(M::spec(), M::load))
    }

    fn with_sendable<M: Compiled + Send>(self) -> Registry {
        self.and(Registered::sendable(M::spec(), M::NODE_BYTES, M::load))
    }

    fn with_shipped(mut self) -> Registry {
        self.built_in.extend((0..SHIPPED.len()).map(BuiltIn::Shipped));
        self
    }

    fn with_calculi(self) -> Registry {
        Strategy::ALL.into_iter().fold(self, |registry, strategy| {
            let load = move |input: &Input, _: Options| Rewriter::load(strategy, input);
            registry.and(Registered::sendable(strategy.spec(), Rewriter::NODE_BYTES, load))
        })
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
            Arc::make_mut(&mut machine.spec).closed_only = false;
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

    pub(super) fn fitting(&self, found: &Registered, lang: Lang) -> Result<Registered, Unfit> {
        let unfit = || Unfit::Language(found.spec.name.to_string(), self.words(lang).join(" or "));
        if found.spec.accepts(lang) { Ok(found.clone()) } else { Err(unfit()) }
    }
}

impl Registered {
    pub fn new<M: Machine + Clone>(
        spec: Spec,
        load: impl Fn(&Input, Options) -> M + Send + Sync + 'static,
    ) -> Registered {
        let start = move |spec: Arc<Spec>, input: &Input, options: Options| {
            start(spec, load(input, options))
        };
        Registered {
            spec: Arc::new(spec),
            node_bytes: machine::COPY_BYTES,
            start: Arc::new(start),
            prepare: None,
            file: None,
        }
    }

    pub fn from_file(file: Arc<MachineFile>) -> Registered {
        let own = file.clone();
        let load = move |input: &Input, options: Options| own.load(input, options);
        let plain = Registered::sendable(file.spec(), machine::COPY_BYTES + 48, load);
        Registered { file: Some(file), ..plain }
    }

    fn sendable<M: Machine + Clone + Send>(
        spec: Spec,
        node_bytes: usize,
        load: impl Fn(&Input, Options) -> M + Clone + Send + Sync + 'static,
    ) -> Registered {
        let ahead = load.clone();
        let prepare = move |spec: Arc<Spec>, input: &Input, options: Options| -> Prepared {
            let machine = ahead(input, options);
            Box::new(move || start(spec, machine))
        };
        Registered { node_bytes, prepare: Some(Arc::new(prepare)), ..Registered::new(spec, load) }
    }

    /// Does as much of `start` as any thread can.
    pub fn prepare(self, input: Arc<Input>, options: Options) -> Prepared {
        match self.prepare {
            Some(prepare) => prepare(self.spec, &input, options),
            None => Box::new(move || self.start(&input, options)),
        }
    }

    /// Whether it may be started on this input.
    pub fn admit(&self, input: &Input) -> Result<(), Unfit> {
        if !self.spec.closed_only {
            return Ok(());
        }
        let (term, is_bound) = (input.term(), input.term().bound());
        let mut occurring = term.ids().map(|id| &term[id]).filter_map(Shape::occurrence);
        occurring.find(|x| !is_bound[x.index()]).map_or(Ok(()), |x| {
            Err(Unfit::Open(self.spec.name.to_string(), excerpt(term.name(x).text())))
        })
    }

    pub fn warnings(&self) -> &[SyntaxError] {
        self.file.as_ref().map_or(&[], |file| file.warnings())
    }

    pub fn start(&self, input: &Input, options: Options) -> Box<dyn Run> {
        (self.start)(self.spec.clone(), input, options)
    }
}

#[test]
fn a_later_machine_replaces_an_earlier_one_of_its_name() {
    let spec = Spec { name: "head".into(), ..machine::kam::Kam::spec() };
    let registry = Registry::default().and(Registered::new(spec, machine::kam::Kam::load));
    assert_eq!(registry.all().count(), Registry::default().all().count());
    assert_eq!(registry.find(Some("head"), Lang::Lambda).unwrap().spec.title, "KAM");
}
