//! The machines that lamstep knows. A new one takes one line here.

use super::{Run, history::start};
use crate::machine::{self, Compiled, Machine, Options, Spec};
use crate::syntax::{Input, Lang};
use crate::text::excerpt;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Registry(Vec<Registered>);

#[derive(Clone)]
pub(crate) struct Registered {
    pub spec: Arc<Spec>,
    /// `Compiled::NODE_BYTES`
    pub node_bytes: usize,
    start: Arc<Start>,
    /// Only a state that can pass between threads is built ahead.
    prepare: Option<Prepare>,
}

type Prepare = fn(Arc<Spec>, &Input, Options) -> Prepared;

/// What is left of starting a run, for the thread that will drive it.
type Prepared = Box<dyn FnOnce() -> Box<dyn Run> + Send>;

type Start = dyn Fn(Arc<Spec>, &Input, Options) -> Box<dyn Run> + Send + Sync;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Unfit {
    #[error("there is no machine `{0}`; the machines are {1}")]
    Unknown(String, String),
    #[error("{0} runs λ-terms, and this is an ESC term; use {1}")]
    Language(String, String),
}

impl Default for Registry {
    fn default() -> Registry {
        Registry(Vec::new())
            .with_sendable::<machine::iam::Iam>()
            .with_sendable::<machine::kam::Kam>()
            .with_sendable::<machine::mam::MaximalMam>()
            .with_sendable::<machine::mam::UsefulMam>()
            .with_sendable::<machine::pom::SlicedPom>()
            .with_sendable::<machine::pom::NaturalPom>()
            .with_sendable::<machine::esc::Sesame>()
            .with_sendable::<machine::esc::Bam>()
    }
}

impl Registry {
    pub fn with<M: Compiled>(mut self) -> Registry {
        self.0.push(Registered::new(M::spec(), M::load));
        self
    }

    fn with_sendable<M: Compiled + Send>(mut self) -> Registry {
        let prepare = |spec: Arc<Spec>, input: &Input, options: Options| -> Prepared {
            let machine = M::load(input, options);
            Box::new(move || start(spec, machine))
        };
        let plain = Registered::new(M::spec(), M::load);
        self.0.push(Registered { node_bytes: M::NODE_BYTES, prepare: Some(prepare), ..plain });
        self
    }

    pub fn all(&self) -> &[Registered] {
        &self.0
    }

    pub fn accepting(&self, lang: Lang) -> impl Iterator<Item = &Registered> {
        self.0.iter().filter(move |known| known.spec.accepts(lang))
    }

    /// The machine called `name`, or else the first one that runs `lang`.
    pub fn find(&self, name: Option<&str>, lang: Lang) -> Result<Registered, Unfit> {
        let names =
            |lang: Lang| self.accepting(lang).map(|known| &*known.spec.name).collect::<Vec<_>>();
        let wanted = |known: &&Registered| {
            name.map_or(known.spec.accepts(lang), |name| known.spec.name == name)
        };
        match self.0.iter().find(wanted) {
            Some(found) if found.spec.accepts(lang) => Ok(found.clone()),
            Some(found) => {
                Err(Unfit::Language(found.spec.name.to_string(), names(lang).join(" or ")))
            }
            None => {
                Err(Unfit::Unknown(excerpt(name.unwrap_or("")), names(Lang::Lambda).join(", ")))
            }
        }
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
        }
    }

    /// Does as much of `start` as any thread can.
    pub fn prepare(self, input: Arc<Input>, options: Options) -> Prepared {
        match self.prepare {
            Some(prepare) => prepare(self.spec, &input, options),
            None => Box::new(move || self.start(&input, options)),
        }
    }

    pub fn start(&self, input: &Input, options: Options) -> Box<dyn Run> {
        (self.start)(self.spec.clone(), input, options)
    }
}
