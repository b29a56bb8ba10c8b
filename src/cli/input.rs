//! From the arguments that name an input to its source and its program.

use super::args::{InputArgs, OptionArgs};
use super::console::Usage;
use super::context::Context;
use crate::builtin::{Builtin, SAMPLES};
use crate::debugger::Source;
use crate::engine::Registered;
use crate::files;
use crate::machine::{Options, Spec};
use crate::session::read_source;
use crate::syntax::{Edition, Lang, Program, Reading, Signature};
use crate::text::excerpt;
use anyhow::{Result, anyhow, bail};
use std::ops::Range;
use std::path::PathBuf;

impl Context {
    /// The program of a source as it reads with `signature`, and which of its terms to run.
    pub(super) fn program(
        &mut self,
        source: &Source,
        input: &InputArgs,
        signature: &Signature,
    ) -> Result<(Program, Range<usize>)> {
        let nodes = self.limits(0).nodes;
        let program =
            Program::read_on(&source.name, &source.text, source.reading, nodes, signature)?;
        let terms = self.terms(&program, source, input);
        Ok((program, terms))
    }

    /// As `program`, for the source's machine, which comes with it.
    pub(super) fn program_and_machine(
        &mut self,
        source: &Source,
        input: &InputArgs,
    ) -> Result<(Program, Range<usize>, Registered)> {
        // How a text is read depends on its machine, and the default machine on how it is read.
        let named = match source.machine_file {
            Some(_) => Some(self.machine_of(source, Lang::Lambda)?),
            None => self.registry.find(source.machine_name(), Lang::Lambda).ok(),
        };
        let signature = named.as_ref().map(|named| named.spec.signature.clone());
        let (program, terms) = self.program(source, input, &signature.unwrap_or_default())?;
        let machine = match named.filter(|_| program.lang == Lang::Lambda) {
            Some(named) => named,
            None => self.machine_of(source, program.lang)?,
        };
        Ok((program, terms, machine))
    }

    /// Which terms to run. It says how the program was read.
    pub(super) fn terms(
        &mut self,
        program: &Program,
        source: &Source,
        input: &InputArgs,
    ) -> Range<usize> {
        program.notes().iter().for_each(|note| self.console.note(&note.with_flag()));
        if input.term.is_some() { source.term..source.term + 1 } else { 0..program.len() }
    }

    pub(super) fn note_unheeded(&mut self, spec: &Spec, args: &OptionArgs) {
        for (flag, given) in [
            ("--depth", args.depth.is_some()),
            ("--full", args.full),
            ("--as-printed", args.as_printed),
        ] {
            if given && !spec.options.contains(&flag) {
                self.console.note(&format!("{flag} means nothing to {}", spec.name));
            }
        }
    }
}

pub(super) fn source(
    input: &InputArgs,
    machine: Option<&str>,
    options: &OptionArgs,
) -> Result<(Source, Option<PathBuf>)> {
    let source = match (&input.file, &input.expr, &input.sample) {
        (Some(file), ..) => match files::read_terms(file, files::read_text) {
            Err(files::FileError::Missing(name))
                if name.contains(['\\', 'λ', '(']) && !name.contains(":\\") =>
            {
                bail!(
                    "cannot read {name}: there is no such file; to give the term itself, put -e before it"
                )
            }
            text => read_source(file, &text?)?,
        },
        (_, Some(text), _) => Source::new("term", text),
        (_, _, Some(name)) => sample(name)?.source(),
        _ => bail!(Usage(
            "there is no input: give a FILE, - for standard input, -e TERM or --sample NAME"
                .to_owned()
        )),
    };
    let reading = Reading {
        lang: input.lang,
        names: input.names,
        prelude: !input.no_prelude,
        edition: input.reading.unwrap_or(Edition::LATEST),
    };
    let options = Options {
        depth: options.depth,
        full: options.full,
        as_printed: options.as_printed,
        room: None,
    };
    let (term, machine) = (input.term.map_or(0, |n| n as usize - 1), machine.map(Into::into));
    let path = input.file.clone().filter(|file| file.is_file() && file.as_os_str() != "-");
    Ok((Source { reading, term, machine, options, ..source }, path))
}

/// What to say of how one term was read, after what `Context::program` has said of them all.
pub(super) fn term_notes(program: &Program, term: usize) -> impl Iterator<Item = String> {
    let which = which(program, term);
    program.term_notes(term).iter().map(move |note| format!("{which}{}", note.with_flag()))
}

/// What a note on one term starts with, if there are several.
pub(super) fn which(program: &Program, term: usize) -> String {
    if program.len() > 1 { format!("term {}: ", term + 1) } else { String::new() }
}

pub(super) fn sample(name: &str) -> Result<Builtin> {
    Builtin::find(SAMPLES, name).ok_or_else(|| {
        anyhow!("there is no sample `{}`; `lamstep samples` lists them", excerpt(name))
    })
}
