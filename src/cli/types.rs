//! `lamstep type`

use super::args::{OptionArgs, TypeArgs, TypeFormat};
use super::console::Exit;
use super::context::Context;
use super::input::{source, term_notes, which};
use super::output::OutputFormat;
use crate::calculus::types::{Conflict, Typing, derive, infer};
use crate::debugger::choose;
use crate::debugger::views::types::{Judgement, esc_code, places};
use crate::export::Derivations;
use crate::syntax::{Arguments, Code, Input, Lang, Signature, Span, SyntaxError};
use crate::text::{grouped, json_line, to_ascii};
use anyhow::Result;
use serde_json::{Map, Value, json};
use std::io::Write;

/// The atoms and connectives of a type, for people and for programs.
const TEXT_BUDGET: usize = 10_000;
const JSON_BUDGET: usize = 1_000_000;
/// A derivation repeats its term at every rule.
const MAX_DERIVED: usize = 500;

/// One term of the input, and what has been found of it.
struct Typed<'a> {
    file: &'a str,
    /// What a line about it starts with.
    which: String,
    input: &'a Input,
    code: &'a Code,
    outcome: Result<Typing, Conflict>,
}

impl OutputFormat for TypeFormat {
    const TEXT: TypeFormat = TypeFormat::Text;
    const LATEX: TypeFormat = TypeFormat::Latex;
    const EXTENSIONS: &[(&str, TypeFormat)] =
        &[("tex", TypeFormat::Latex), ("txt", TypeFormat::Text)];
}

impl Context {
    pub(super) fn types(&mut self, args: &TypeArgs) -> Result<Exit> {
        let format = if args.json { TypeFormat::Text } else { args.output.format(args.format)? };
        let (source, _) = source(&args.input, None, &OptionArgs::default())?;
        let (program, terms) = self.program(&source, &args.input, &Signature::default())?;
        let (mut exit, mut derivations) = (Exit::Ended, Derivations::new(args.output.fragment));
        for term in terms {
            let input = choose(&program, term, Arguments::ByName.into())?;
            term_notes(&program, term).for_each(|note| self.console.note(&note));
            let (code, which) = (esc_code(&input), which(&program, term));
            let outcome = infer(&code.term);
            exit = exit.max(if outcome.is_ok() { Exit::Ended } else { Exit::Untypable });
            let typed = Typed { file: &source.name, which, input: &input, code: &code, outcome };
            match format {
                _ if args.json => {
                    writeln!(self.console.out, "{}", json_line(&typed.json(self.common.ascii)))?
                }
                TypeFormat::Text => self.console.line(&typed.text(self.console.ascii))?,
                TypeFormat::Latex => exit = exit.max(self.add_derivation(&typed, &mut derivations)),
            }
        }
        if format == TypeFormat::Latex {
            self.console.out.write_all(derivations.document().as_bytes())?;
        }
        Ok(exit)
    }

    fn add_derivation(&mut self, typed: &Typed<'_>, derivations: &mut Derivations) -> Exit {
        let Typed { which, input, code, outcome, .. } = typed;
        let of = if input.lang == Lang::Esc { "" } else { " the translation of" };
        derivations.caption(&format!("{which}Typing{of}"), &input.term().clipped(100));
        match outcome {
            Ok(_) if code.term.size() > MAX_DERIVED => {
                let why = format!(
                    "the ESC term has {} nodes, and a derivation is drawn for at most {MAX_DERIVED}",
                    grouped(code.term.size())
                );
                derivations.paragraph(&why);
                self.console.note(&format!("{which}{why}"));
                return Exit::Limit;
            }
            Ok(typing) => derivations.add(&derive(code, typing)),
            Err(conflict) => {
                derivations.paragraph(&format!("It has no type: {}.", conflict.summary));
                self.console.note(&typed.text(self.console.ascii));
            }
        }
        Exit::Ended
    }
}

impl Typed<'_> {
    fn text(&self, ascii: bool) -> String {
        let lines: Vec<String> = match &self.outcome {
            Ok(typing) => {
                let lines = Judgement::new(&self.code.term, typing, TEXT_BUDGET).lines();
                lines.iter().map(ToString::to_string).collect()
            }
            Err(conflict) => {
                let point = |(span, why): (Span, String)| {
                    let error = SyntaxError::at(self.file, &self.input.text, span, why);
                    if ascii { error.ascii() } else { error }.to_string()
                };
                let places = places(self.input, self.code, conflict).map(point);
                [format!("no type: {}", conflict.summary)].into_iter().chain(places).collect()
            }
        };
        let heading = self.which.strip_suffix(' ').map(str::to_owned);
        heading.into_iter().chain(lines).collect::<Vec<String>>().join("\n")
    }

    fn json(&self, ascii: bool) -> Value {
        let spell = |text: &str| if ascii { to_ascii(text) } else { text.to_owned() };
        match &self.outcome {
            Ok(typing) => {
                let Judgement { formula, context, multiplicative, .. } =
                    Judgement::new(&self.code.term, typing, JSON_BUDGET);
                let elided = formula.contains('…') || context.iter().any(|x| x.1.contains('…'));
                let context: Map<String, Value> =
                    context.iter().map(|(x, formula)| (spell(x), spell(formula).into())).collect();
                json!({"typable": true, "type": spell(&formula), "context": context, "multiplicative": multiplicative, "elided": elided})
            }
            Err(conflict) => {
                let places = places(self.input, self.code, conflict)
                    .map(|(span, why)| json!({"at": self.input.locate(span), "why": spell(&why)}));
                json!({"typable": false, "type": null, "context": null, "reason": conflict.summary, "places": places})
            }
        }
    }
}
