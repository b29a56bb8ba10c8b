//! `lamstep machines`

use super::args::{MachinesArgs, TableFormat};
use super::console::{Exit, Usage};
use super::context::Context;
use super::output::OutputFormat;
use crate::engine::Registered;
use crate::export::{rule_tables, rule_tables_in_markdown};
use crate::machine::{Group, Spec};
use crate::syntax::Lang;
use crate::text::{Text, clean};
use anyhow::Result;
use std::io::Write;

impl OutputFormat for TableFormat {
    const TEXT: TableFormat = TableFormat::Text;
    const LATEX: TableFormat = TableFormat::Latex;
    const EXTENSIONS: &[(&str, TableFormat)] = &[
        ("tex", TableFormat::Latex),
        ("md", TableFormat::Markdown),
        ("txt", TableFormat::Text),
        ("machine", TableFormat::Machine),
    ];
}

impl Context {
    pub(super) fn machines(&mut self, args: &MachinesArgs) -> Result<Exit> {
        let named =
            args.name.as_deref().map(|name| self.machine_named(name, Lang::Lambda)).transpose()?;
        let choices: Vec<(&str, &Registered)> = self.registry.choices(Lang::Lambda).collect();
        let wanted: Vec<&Registered> = match &named {
            Some(machine) => vec![machine],
            None => choices.iter().map(|known| known.1).collect(),
        };
        match (&named, args.output.format(args.format)?) {
            (_, TableFormat::Latex) => {
                self.console.out.write_all(rule_tables(wanted, args.output.fragment).as_bytes())?
            }
            (_, TableFormat::Markdown) => {
                self.console.out.write_all(rule_tables_in_markdown(wanted).as_bytes())?
            }
            (Some(machine), TableFormat::Machine)
            | (Some(machine @ Registered { file: Some(_), .. }), TableFormat::Text) => {
                let text = machine.text().ok_or_else(|| Usage(why_no_file(&machine.spec)))?;
                // In ASCII, its letters and symbols would be other words.
                writeln!(self.console.out, "{}", clean(text.trim_end()))?
            }
            (None, TableFormat::Machine) => {
                let advice =
                    "--format machine needs a machine's name; `lamstep machines` lists them";
                return Err(Usage(advice.to_owned()).into());
            }
            (Some(machine), TableFormat::Text) => self.print_table(machine)?,
            (None, TableFormat::Text) => {
                let width = choices.iter().map(|known| known.0.chars().count()).max().unwrap_or(0);
                let in_both = choices.iter().filter(|known| known.1.paper_file.is_some());
                let in_both = in_both.map(|known| known.0).collect::<Vec<&str>>().join(", ");
                for (word, Registered { spec, file, .. }) in choices {
                    let form = match file {
                        None => "Rust",
                        Some(_) if self.registry.held(word).is_some() => "yours",
                        Some(_) => "file",
                    };
                    self.console.line(&format!(
                        "{word:<width$}  {form:<5}  {}: {}",
                        spec.title, spec.computes
                    ))?;
                }
                self.console.line(&format!(
                    "\n`lamstep machines NAME --format machine` prints a file to start from, for each\n\
                     machine that is a file and for {in_both}."
                ))?;
            }
        }
        Ok(Exit::Ended)
    }

    fn print_table(&mut self, Registered { spec, paper_file, .. }: &Registered) -> Result<()> {
        let Spec { name, title, computes, .. } = &**spec;
        let file = match paper_file {
            Some(_) => {
                format!("For a file to change and run: lamstep machines {name} --format machine")
            }
            None => why_no_file(spec) + ".",
        };
        self.console.line(&format!("-- The {title} computes {computes}.\n-- {file}"))?;
        let width =
            spec.all_kinds().map(|(_, kind)| kind.name.chars().count() + 2).max().unwrap_or(0);
        for (_, kind) in spec.all_kinds() {
            let label =
                format!("{}{}:", kind.name, if kind.group == Group::Principal { "*" } else { "" });
            self.console.line(format!("{label:<width$}  {}", kind.rule()).trim_end())?;
            if !kind.about.is_empty() {
                self.console.line(&format!("    \"{}\"", Text::plain(&*kind.about)))?;
            }
        }
        Ok(())
    }
}

fn why_no_file(spec: &Spec) -> String {
    let reason = if spec.accepts(Lang::Esc) {
        "a machine file cannot take ESC terms, or tell their two kinds of variable apart"
    } else if spec.is_calculus {
        "it is a calculus in Rust; `ml` and `need` are calculi to start from"
    } else {
        "it is written in Rust alone; `lamstep machines` lists those to start from"
    };
    format!("{} has no machine file: {reason}", spec.name)
}
