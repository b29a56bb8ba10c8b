//! `input`: the read-back becomes the source. Its text is used only if it reads as the same term.

use super::{Outcome, Request, request};
use crate::debugger::{CommandError, Debugger, Source, choose, wall};
use crate::engine::Moment;
use crate::syntax::build::Extent;
use crate::syntax::{Edition, MAX_INPUT, Reading, Shape, Term};
use crate::text::grouped;
use std::time::Instant;

const MAX_NODES: u64 = 1_000_000;

/// What a text may need, so that no name in it is taken for letters or for the prelude's.
const COMMENTS: [&str; 3] = ["", "-- names: words\n", "-- names: words\n-- prelude: no\n"];

pub(super) fn input(debugger: &mut Debugger, word: &str) -> Outcome {
    let moment = match word {
        "" => debugger.moment(),
        "beside" => debugger
            .beside_moment()
            .ok_or_else(|| CommandError::new("there is no second machine; `beside` starts one"))?,
        "undo" => return request(Request::UndoInput),
        _ => return Err(CommandError::new("expected `input`, `input beside` or `input undo`")),
    };
    let term = read_back(&moment, wall::max_nodes(debugger.limits).min(MAX_NODES))?;
    let source = debugger.source_of(&term, &moment)?;
    debugger.load(source)?;
    // A reduct that has none of its own closes the second machine, which the load has said.
    let said = match moment.machine.outcome() {
        Some(_) if word.is_empty() => {
            "The read-back is the input: the same term, as a token rewrites nothing."
        }
        _ => "The read-back is the input.",
    };
    debugger.say(format!("{said} {}", debugger.message).trim_end())
}

fn read_back(moment: &Moment, limit: u64) -> Result<Term, CommandError> {
    let machine = &moment.machine;
    let Some(term) = machine.read_back(Extent::Whole(limit as usize), false) else {
        return Err(CommandError::new(match machine.read_back(Extent::Sketch(1), false) {
            Some(_) => format!(
                "the read-back is too large to be the input, which takes up to {} nodes here",
                grouped(limit)
            ),
            None => "this state has no read-back within reach".to_owned(),
        }));
    };
    let names = term.ids().flat_map(|node| [term[node].occurrence(), term[node].binder()]);
    if names.flatten().map(|x| term.name(x).text().len()).sum::<usize>() > MAX_INPUT {
        return Err(CommandError::new("the read-back's text is over the input's limit of 16 MiB"));
    }
    Ok(term.with_free_subscripts_kept().tidied())
}

impl Debugger {
    /// A source for the first machine that means `term`, the read-back of `moment`.
    fn source_of(&self, term: &Term, moment: &Moment) -> Result<Source, CommandError> {
        let (old, spec) = (self.source(), self.spec());
        if moment.spec.reads_esc && !spec.reads_esc {
            let words = format!("the read-back is an ESC term, and {} runs λ-terms", spec.name);
            return Err(CommandError::new(words));
        }
        let lang = if moment.spec.reads_esc { "esc" } else { "lambda" };
        let reading = Reading { lang: None, names: None, edition: self.edition, ..old.reading };
        // Where comments are heeded, the text should mean the same without --no-prelude.
        let plain =
            Reading { prelude: reading.prelude || self.edition > Edition::First, ..reading };
        for comments in COMMENTS {
            let about = format!("-- A read-back, from step {}.", moment.position);
            let text = format!("{about}\n-- lang: {lang}\n{comments}{term}\n").into();
            let source =
                Source { name: "read-back".into(), text, reading: plain, term: 0, ..old.clone() };
            let signature = spec.signature.clone();
            let program = match self.loader.read(&source, signature, self.limits, Instant::now()) {
                Ok(program) => program,
                Err(CommandError::Syntax(_)) => continue,
                Err(error) => return Err(error),
            };
            if choose(&program, 0, spec.target()).is_ok_and(|read| read.term() == term) {
                return Ok(Source { reading, ..source });
            }
        }
        let has_hole = term.ids().any(|node| matches!(term[node], Shape::Hole(_)));
        Err(CommandError::new(match has_hole {
            true => "the read-back holds a hole, as a captured context does, and no input can"
                .to_owned(),
            false => format!("no input of {} stands for `{}`", spec.name, term.clipped(40)),
        }))
    }
}
