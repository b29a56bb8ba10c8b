//! `lamstep machines`

use super::args::{MachinesArgs, TableFormat};
use super::console::Exit;
use super::context::Context;
use crate::engine::Registered;
use crate::export::{rule_tables, rule_tables_in_markdown};
use crate::machine::Group;
use crate::syntax::Lang;
use crate::text::{Text, clean};
use anyhow::Result;
use std::io::Write;

impl Context {
    pub(super) fn machines(&mut self, args: &MachinesArgs) -> Result<Exit> {
        let named =
            args.name.as_deref().map(|name| self.machine_named(name, Lang::Lambda)).transpose()?;
        let choices: Vec<(&str, &Registered)> = self.registry.choices(Lang::Lambda).collect();
        let wanted: Vec<&Registered> = match &named {
            Some(machine) => vec![machine],
            None => choices.iter().map(|known| known.1).collect(),
        };
        match (&named, args.format) {
            (_, TableFormat::Latex) => {
                self.console.out.write_all(rule_tables(wanted).as_bytes())?
            }
            (_, TableFormat::Markdown) => {
                self.console.out.write_all(rule_tables_in_markdown(wanted).as_bytes())?
            }
            // In ASCII, its letters and symbols would be other words.
            (Some(Registered { file: Some(file), .. }), TableFormat::Text) => {
                writeln!(self.console.out, "{}", clean(file.text().trim_end()))?
            }
            (Some(machine), TableFormat::Text) => self.print_table(machine)?,
            (None, TableFormat::Text) => {
                let width = choices.iter().map(|known| known.0.chars().count()).max().unwrap_or(0);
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
            }
        }
        Ok(Exit::Ended)
    }

    fn print_table(&mut self, Registered { spec, .. }: &Registered) -> Result<()> {
        self.console.line(&format!(
            "-- {} is written in Rust, so this table is no machine file. `lamstep machines` lists those to start from.\n-- The {} computes {}.",
            spec.name, spec.title, spec.computes
        ))?;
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
