//! Reading a source and building a machine's initial state, on a thread if someone is waiting.
//!
//! The front end's `Waiter` reads keys and signals meanwhile. That is why terms, and the states of
//! the built-in machines, are `Send`.

use super::{CommandError, Loaded, Source, require_term, wall};
use crate::engine::{Limits, MachineText, Registered, Registry, Stepper};
use crate::machine::Options;
use crate::syntax::{Input, Lang, Program, Signature};
use std::cell::Cell;
use std::rc::Rc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// A waiter is told again and again how long a load has taken, and answers whether to go on waiting.
pub(crate) type Waiter = Rc<dyn Fn(Duration) -> bool>;

#[derive(Clone, Default)]
pub(crate) struct Loader {
    pub(super) waiter: Option<Waiter>,
    /// A cancelled job runs to its end. The next waits for this, so that their memory never adds up.
    turn: Arc<Mutex<()>>,
    /// When `go_on` last asked the waiter.
    polled: Cell<Option<Instant>>,
}

const POLL: Duration = Duration::from_millis(20);

impl Loader {
    pub fn new(waiter: Waiter) -> Loader {
        Loader { waiter: Some(waiter), ..Loader::default() }
    }

    /// Reads a source and starts its run. What would pass the wall is never built.
    pub(super) fn all(
        &self,
        registry: &Registry,
        source: Source,
        limits: Limits,
    ) -> Result<(Loaded, Stepper), CommandError> {
        let began = Instant::now();
        let (name, file) = (source.machine_name(), source.machine_file.as_ref());
        // How a text is read depends on its machine, and the default machine on how it is read.
        let compile = |_| self.machine(registry, name, file, Lang::Lambda, limits);
        let named =
            file.map(compile).transpose()?.or_else(|| registry.find(name, Lang::Lambda).ok());
        let signature = named.as_ref().map(|named| named.spec.signature.clone());
        let program = Arc::new(self.read(&source, signature.unwrap_or_default(), limits, began)?);
        let term = source.term;
        require_term(&program, term)?;
        let machine = match named.filter(|_| program.lang == Lang::Lambda) {
            Some(named) => named,
            None => self.machine(registry, name, file, program.lang, limits)?,
        };
        let program = self.encoded(&program, term, &machine, began)?.unwrap_or(program);
        let bytes = wall::term_bytes(&source, program.size(term), &[&machine]);
        wall::require_room(bytes, limits)?;
        let shared = program.clone();
        let input = Arc::new(self.wait_for(began, move || shared.input(term))?);
        let options = Options { room: Some(limits.memory), ..source.options };
        let limits = wall::run_limits(limits, bytes, 0);
        let stepper = self.start(&machine, &input, options, limits, began)?;
        Ok((Loaded::new(source, program, input, machine), stepper))
    }

    /// The input of a second machine, which may need another encoding than the first.
    pub(super) fn input_beside(
        &self,
        first: &Loaded,
        machine: &Registered,
        limits: Limits,
    ) -> Result<Arc<Input>, CommandError> {
        let (term, began) = (first.source.term, Instant::now());
        match self.encoded(&first.program, term, machine, began)? {
            Some(other) => {
                require_term(&other, term)?;
                // An integer is one node, and its numeral may be millions.
                let machines = [&first.machine, machine];
                wall::require_room(
                    wall::term_bytes(&first.source, other.size(term), &machines),
                    limits,
                )?;
                self.wait_for(began, move || Arc::new(other.input(term)))
            }
            None => Ok(first.input.clone()),
        }
    }

    fn encoded(
        &self,
        program: &Arc<Program>,
        term: usize,
        machine: &Registered,
        began: Instant,
    ) -> Result<Option<Arc<Program>>, CommandError> {
        let (program, spec) = (program.clone(), machine.spec.clone());
        let encode = move || {
            let encoded = program.encoded(term, spec.target());
            // The wall counts one program, however many machines are tried beside it.
            program.forget_encodings();
            encoded
        };
        Ok(self.wait_for(began, encode)??)
    }

    pub(super) fn machine(
        &self,
        registry: &Registry,
        name: Option<&str>,
        file: Option<&MachineText>,
        lang: Lang,
        limits: Limits,
    ) -> Result<Registered, CommandError> {
        let Some(file) = file.cloned() else { return Ok(registry.find(name, lang)?) };
        wall::require_machine_room(Some(&file), limits)?;
        let registry = registry.clone();
        self.wait_for(Instant::now(), move || registry.resolve(None, Some(&file), lang))?
    }

    /// For long work on the caller's thread: fails once the user has cancelled it.
    pub(super) fn go_on(&self, began: Instant) -> Result<(), CommandError> {
        if self.polled.get().is_some_and(|polled| polled.elapsed() < POLL) {
            return Ok(());
        }
        self.polled.set(Some(Instant::now()));
        let goes_on = self.waiter.as_ref().is_none_or(|waiter| waiter(began.elapsed()));
        if goes_on { Ok(()) } else { Err(CommandError::Cancelled) }
    }

    pub(super) fn start(
        &self,
        machine: &Registered,
        input: &Arc<Input>,
        options: Options,
        limits: Limits,
        began: Instant,
    ) -> Result<Stepper, CommandError> {
        machine.admit(input)?;
        let (machine, input) = (machine.clone(), input.clone());
        let start = self.wait_for(began, move || machine.prepare(input, options))?;
        Ok(Stepper::new(start(), limits))
    }

    pub(super) fn read(
        &self,
        source: &Source,
        signature: Signature,
        limits: Limits,
        at: Instant,
    ) -> Result<Program, CommandError> {
        wall::require_room(wall::term_bytes(source, 0, &[]), limits)?;
        let (name, text) = (source.name.to_string(), source.text.to_string());
        let (reading, nodes) = (source.reading, wall::max_nodes(limits));
        Ok(self.wait_for(at, move || Program::read_on(&name, &text, reading, nodes, &signature))??)
    }

    fn wait_for<T: Send + 'static>(
        &self,
        began: Instant,
        job: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, CommandError> {
        let (sender, receiver) = channel();
        self.run_job(began, Box::new(move || drop(sender.send(job()))))?;
        Ok(receiver.try_recv().expect("a job that has run has sent its result"))
    }

    /// Returns when `job` has run, or when the waiter has given up on it.
    fn run_job(&self, began: Instant, job: Box<dyn FnOnce() + Send>) -> Result<(), CommandError> {
        let Some(waiter) = &self.waiter else {
            job();
            return Ok(());
        };
        let ((sender, receiver), turn) = (channel(), self.turn.clone());
        // The job is in reach of the thread only for as long as it is waited for.
        let job = Arc::new(Mutex::new(Some(job)));
        let wanted = Arc::downgrade(&job);
        let work = move || {
            let _turn = turn.lock();
            if let Some(job) = wanted.upgrade().and_then(|job| job.lock().ok()?.take()) {
                job();
                sender.send(()).ok();
            }
        };
        let builder = thread::Builder::new().stack_size(8 << 20);
        let thread = builder
            .spawn(work)
            .map_err(|error| CommandError::new(format!("cannot start loading: {error}")))?;
        loop {
            match receiver.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) if waiter(began.elapsed()) => {}
                Err(RecvTimeoutError::Timeout) => return Err(CommandError::Cancelled),
                done => {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                    return done.map_err(CommandError::caused_by);
                }
            }
        }
    }
}
