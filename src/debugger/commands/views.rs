//! The commands that choose what is run and what is shown.

use super::{Invocation, Outcome, Question, Reply, Request, Scroll, count, request};
use crate::debugger::machines::warned;
use crate::debugger::views::inspect::{self, Inspection};
use crate::debugger::views::purpose;
use crate::debugger::{
    Beside, CommandError, Debugger, Panel, Slot, Source, reading_message, split_machine,
};
use crate::engine::{Quantity, condition};
use crate::machine::Options;
use crate::syntax::{Edition, Reading};
use crate::text::excerpt;

pub(super) fn toggle(debugger: &mut Debugger, panel: Panel) -> Outcome {
    let look = &mut debugger.look;
    (look.panel, look.zoom) = ((look.panel != Some(panel)).then_some(panel), None);
    Ok(Reply::Shown(panel))
}

pub(super) fn history(debugger: &mut Debugger, kinds: &str) -> Outcome {
    if !kinds.is_empty() {
        condition::kinds(kinds, &debugger.spec())?;
        debugger.look.panel = None;
    }
    debugger.look.filter = (!kinds.is_empty()).then(|| kinds.to_owned());
    toggle(debugger, Panel::History)
}

pub(super) fn timeline(debugger: &mut Debugger, metric: &str) -> Outcome {
    if !metric.is_empty() {
        Quantity::parse(metric, &debugger.spec())?;
        debugger.look.panel = None;
    }
    debugger.look.plotted = (!metric.is_empty()).then(|| metric.to_owned());
    toggle(debugger, Panel::Timeline)
}

pub(super) fn tree(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.look.tree ^= true;
    Ok(Reply::Done)
}

pub(super) fn unfold(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.look.unfold ^= true;
    debugger.say(if debugger.look.unfold {
        "Defined names are spelled out."
    } else {
        "Defined names are folded."
    })
}

pub(super) fn lambda(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.look.lambda ^= true;
    let differs = debugger.moment().machine.lambda_read_back(1, false).is_some();
    debugger.say(match (debugger.look.lambda, differs) {
        (true, true) => "Panes show the λ-terms that they stand for.",
        (true, false) => "This machine runs λ-terms, so its panes stay as they are.",
        (false, _) => "Panes show the machine's own terms.",
    })
}

pub(super) fn zoom(debugger: &mut Debugger, pane: &str) -> Outcome {
    let spec = debugger.spec();
    let names: Vec<&str> = Slot::all(&spec).map(|known| known.1).collect();
    debugger.look.zoom = match pane {
        "" => return request(Request::Zoom),
        "off" => None,
        _ if names.contains(&pane) => Some(pane.to_owned()),
        _ => {
            return Err(CommandError::new(format!(
                "there is no pane `{}`; there are {}",
                excerpt(pane),
                names.join(", ")
            )));
        }
    };
    Ok(Reply::Done)
}

pub(super) fn close(debugger: &mut Debugger, _: &str) -> Outcome {
    if debugger.look.zoom.take().is_none() && debugger.look.panel.take().is_none() {
        debugger.note = None;
    }
    Ok(Reply::Done)
}

pub(super) fn note(debugger: &mut Debugger, text: &str) -> Outcome {
    debugger.set_note(text);
    Ok(Reply::Done)
}

pub(super) fn inspect(debugger: &mut Debugger, words: &str) -> Outcome {
    if words.is_empty() {
        return request(Request::Inspect);
    }
    let moment = debugger.moment();
    let (pane, numbers) = inspect::address(&moment, words)?;
    Ok(Reply::Print(Inspection::new(&moment, pane, numbers[0], debugger.look())?.lines()))
}

pub(super) fn beside(debugger: &mut Debugger, invocation: Invocation<'_>) -> Outcome {
    let Invocation { arguments, machine_file, .. } = invocation;
    let (spec, (name, rest)) = (debugger.spec(), split_machine(arguments));
    let (name, machine_file) = match (name, machine_file, &spec.calculus) {
        ("calculus", None, Some(own)) => (&**own, debugger.registry.held(own).cloned()),
        ("calculus", None, None) => {
            return Err(CommandError::new(format!(
                "{} is no machine file with a `strategy:`; name the calculus, as in `beside head`",
                spec.name
            )));
        }
        (name, machine_file, _) => (name, machine_file),
    };
    let wanted = match (name, rest.trim()) {
        ("", "") => return request(Request::Ask(Question::Beside)),
        ("off", "") => None,
        (_, pace @ ("" | "principal")) => {
            let machine = machine_file.as_ref().map_or(name, |file| &file.name).to_owned();
            // A user's own machine may have that name.
            let reduct = name == "reduct"
                && machine_file.is_none()
                && debugger.registered(name, None).is_err();
            Some(Beside { machine, machine_file, principal: !pace.is_empty(), reduct })
        }
        _ => {
            return Err(CommandError::new(
                "expected `beside NAME`, `beside NAME principal`, `beside reduct` or `beside off`",
            ));
        }
    };
    debugger.start_beside(wanted)?;
    let warnings = debugger.second.iter().flat_map(|second| second.machine.warnings());
    debugger.say(warned(&debugger.message, warnings))
}

/// Without options, those of the run before are kept, so that `m` can go away and come back.
pub(super) fn machine(debugger: &mut Debugger, invocation: Invocation<'_>) -> Outcome {
    let Invocation { arguments, machine_file, .. } = invocation;
    if arguments.is_empty() {
        return request(Request::Ask(Question::Machine));
    }
    let (name, rest) = split_machine(arguments);
    let mut words = rest.split_whitespace().peekable();
    let mut options =
        if words.peek().is_some() { Options::default() } else { debugger.loaded.source.options };
    while let Some(word) = words.next() {
        match word {
            "--full" if options.depth.is_none() => options.full = true,
            "--depth" if !options.full => {
                options.depth = Some(count(words.next().unwrap_or("nothing"))?)
            }
            "--as-printed" => options.as_printed = true,
            "--plain" => {}
            _ => {
                return Err(CommandError::new(
                    "the options are --depth K or --full, --as-printed, and --plain for none",
                ));
            }
        }
    }
    debugger.load(Source {
        machine: Some(name.into()),
        machine_file,
        options,
        ..debugger.source().clone()
    })?;
    let computes = purpose(&debugger.spec()) + ".";
    // A warning would not fit on the line after that.
    let warning = warned("", debugger.loaded.machine.warnings().iter());
    debugger.say(if warning.is_empty() { computes } else { warning })
}

pub(super) fn term(debugger: &mut Debugger, words: &str) -> Outcome {
    if words.is_empty() {
        return request(Request::Ask(Question::Term));
    }
    let term = count(words)?
        .checked_sub(1)
        .ok_or_else(|| CommandError::new("terms are numbered from 1"))?;
    debugger.load(Source { term: term as usize, ..debugger.source().clone() }).map(|()| Reply::Done)
}

pub(super) fn edit(debugger: &mut Debugger, invocation: Invocation<'_>) -> Outcome {
    if invocation.arguments.is_empty() {
        return request(Request::Edit);
    }
    // Only a recording's own edits are read as it was. What the user types is new.
    let old = debugger.source();
    let edition = if invocation.is_replayed { old.reading.edition } else { debugger.edition };
    let source = debugger.with_text(old, invocation.arguments, edition)?.0;
    debugger.load(source).map(|()| Reply::Done)
}

pub(super) fn drafts(_: &mut Debugger, words: &str) -> Outcome {
    request(Request::Drafts((!words.is_empty()).then(|| count(words)).transpose()?))
}

pub(super) fn pane(_: &mut Debugger, words: &str) -> Outcome {
    match words {
        "" | "next" => request(Request::Pane(1)),
        "prev" => request(Request::Pane(-1)),
        _ => Err(CommandError::new("expected `pane next` or `pane prev`")),
    }
}

pub(super) fn scroll(_: &mut Debugger, words: &str) -> Outcome {
    request(Request::Scroll(match words {
        "up" => Scroll::Lines(-1),
        "down" => Scroll::Lines(1),
        "page up" => Scroll::Pages(-1),
        "page down" => Scroll::Pages(1),
        _ => return Err(CommandError::new("expected up, down, page up or page down")),
    }))
}

impl Debugger {
    /// The source with another text, and what to say of its reading. It keeps its term and its
    /// machine if the new text allows.
    pub fn edited(&self, text: &str) -> Result<(Source, String), CommandError> {
        self.with_text(self.source(), text, self.edition)
    }

    /// As `edited`, for a pasted text, which owes nothing to the file that was open.
    pub fn pasted(&self, text: &str) -> Result<(Source, String), CommandError> {
        let old = &self.loaded.source;
        let reading = Reading { lang: None, ..old.reading };
        self.with_text(
            &Source { name: "pasted term".into(), reading, term: 0, ..old.clone() },
            text,
            self.edition,
        )
    }

    fn with_text(
        &self,
        old: &Source,
        text: &str,
        edition: Edition,
    ) -> Result<(Source, String), CommandError> {
        let reading = Reading { edition, ..old.reading };
        let source = Source { text: text.into(), reading, ..old.clone() };
        let signature = self.spec().signature.clone();
        let program =
            self.loader.read(&source, signature, self.limits, std::time::Instant::now())?;
        let machine = old.machine.clone().filter(|_| self.spec().accepts(program.lang));
        let machine_file = old.machine_file.clone().filter(|_| machine.is_some());
        let term = old.term.min(program.len() - 1);
        Ok((Source { term, machine, machine_file, ..source }, reading_message(&program, term)))
    }
}
