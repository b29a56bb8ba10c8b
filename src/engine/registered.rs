//! One machine that can be started: its description, and how to load an input.

use super::history::start;
use super::loops::Runnable;
use super::run::Run;
use crate::machine::file::{MachineFile, SHIPPED};
use crate::machine::{COPY_BYTES, Machine, Options, Spec};
use crate::syntax::{Input, Shape, SyntaxError};
use crate::text::excerpt;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Registered {
    pub spec: Arc<Spec>,
    /// The most memory that loading takes for each node of the input.
    pub node_bytes: usize,
    /// Its table, if it is not written in Rust.
    pub file: Option<Arc<MachineFile>>,
    /// If it is written in Rust, a machine file that takes the same transitions, for users to vary.
    pub paper_file: Option<&'static str>,
    load: Load,
}

/// Builds the initial state on an input in one of the machine's languages.
#[derive(Clone)]
enum Load {
    OnAnyThread(Arc<Loader<dyn Runnable + Send>>),
    /// A `CustomMachine` need not be `Send`.
    OnItsOwnThread(Arc<Loader<dyn Runnable>>),
}

type Loader<M> = dyn Fn(&Input, Options) -> Box<M> + Send + Sync;

/// What is left of starting a run, for the thread that will drive it.
type Prepared = Box<dyn FnOnce() -> Box<dyn Run> + Send>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Unfit {
    #[error("there is no machine `{0}`; the machines are {1}")]
    Unknown(String, String),
    #[error("{0} runs λ-terms, and this is an ESC term; use {1}")]
    Language(String, String),
    #[error("{0} runs only closed terms, and `{1}` is free in this one{hint}", hint = declared_by(.1))]
    Open(String, String),
}

/// Names the shipped machines that have `word` as a constructor, if there are any.
fn declared_by(word: &str) -> String {
    let declares = |file: Arc<MachineFile>| file.spec().signature.find(word).is_some();
    let shipped = SHIPPED.iter().filter(|own| own.read().is_some_and(declares));
    match shipped.map(|own| own.name).collect::<Vec<&str>>().join(", ") {
        names if names.is_empty() => names,
        names => format!("; it is a constructor of {names}"),
    }
}

impl Registered {
    pub(super) fn new<M: Machine + Clone + Send>(
        spec: Spec,
        node_bytes: usize,
        load: impl Fn(&Input, Options) -> M + Send + Sync + 'static,
    ) -> Registered {
        let load =
            Load::OnAnyThread(Arc::new(move |input, options| Box::new(load(input, options))));
        Registered { spec: Arc::new(spec), node_bytes, file: None, paper_file: None, load }
    }

    pub(super) fn custom<M: Machine + Clone>(
        spec: Spec,
        load: fn(&Input, Options) -> M,
    ) -> Registered {
        let load =
            Load::OnItsOwnThread(Arc::new(move |input, options| Box::new(load(input, options))));
        Registered {
            spec: Arc::new(spec),
            node_bytes: COPY_BYTES,
            file: None,
            paper_file: None,
            load,
        }
    }

    pub fn from_file(file: Arc<MachineFile>) -> Registered {
        let own = file.clone();
        let load = move |input: &Input, options: Options| own.load(input, options);
        let plain = Registered::new(file.spec(), COPY_BYTES + 48, load);
        Registered { file: Some(file), ..plain }
    }

    pub(super) fn with_paper_file(self, text: &'static str) -> Registered {
        Registered { paper_file: Some(text), ..self }
    }

    /// The machine as a machine file.
    pub fn text(&self) -> Option<&str> {
        self.file.as_ref().map(|file| &**file.text()).or(self.paper_file)
    }

    pub fn start(&self, input: &Input, options: Options) -> Box<dyn Run> {
        match &self.load {
            Load::OnAnyThread(load) => start(self.spec.clone(), load(input, options)),
            Load::OnItsOwnThread(load) => start(self.spec.clone(), load(input, options)),
        }
    }

    /// Does as much of `start` as any thread can.
    pub fn prepare(self, input: Arc<Input>, options: Options) -> Prepared {
        let Load::OnAnyThread(load) = &self.load else {
            return Box::new(move || self.start(&input, options));
        };
        let machine = load(&input, options);
        Box::new(move || start(self.spec, machine))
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

    /// What its `strategy:` names, if that is a file.
    pub fn calculus(&self) -> Option<Registered> {
        self.file.as_ref()?.calculus().cloned().map(Registered::from_file)
    }

    pub fn warnings(&self) -> &[SyntaxError] {
        self.file.as_ref().map_or(&[], |file| file.warnings())
    }
}
