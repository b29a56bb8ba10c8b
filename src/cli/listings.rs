//! The subcommands that print what is built in.

use super::command::command;
use super::console::Exit;
use super::context::Context;
use super::input::sample;
use crate::builtin::{Builtin, LESSONS, SAMPLES, THEMES};
use crate::screen::Theme;
use crate::syntax::Lang;
use anyhow::Result;
use clap::builder::PossibleValuesParser;
use std::io::Write;

impl Context {
    pub(super) fn samples(&mut self, name: Option<&str>) -> Result<Exit> {
        let Some(name) = name else { return self.list(SAMPLES) };
        self.console.line(sample(name)?.text.trim_end())?;
        Ok(Exit::Ended)
    }

    pub(super) fn lessons(&mut self) -> Result<Exit> {
        self.list(LESSONS)
    }

    pub(super) fn themes(&mut self, name: Option<&str>) -> Result<Exit> {
        match name.or(self.common.theme.as_deref()) {
            Some(name) => self.console.line(Theme::find(name, true)?.to_toml().trim_end())?,
            None => {
                self.list(THEMES)?;
                Theme::installed()
                    .iter()
                    .try_for_each(|name| self.console.line(&format!("{name:<16} Your own.")))?;
            }
        }
        Ok(Exit::Ended)
    }

    pub(super) fn completions(&mut self, shell: clap_complete::Shell) -> Result<Exit> {
        let machines: Vec<String> =
            self.registry.words(Lang::Lambda).into_iter().map(str::to_owned).collect();
        let offer = |command: clap::Command| {
            command.mut_args(|arg| match arg.get_id().as_str() {
                "machine" => arg.value_parser(PossibleValuesParser::new(machines.clone())),
                "sample" => {
                    arg.value_parser(PossibleValuesParser::new(SAMPLES.iter().map(Builtin::name)))
                }
                _ => arg,
            })
        };
        // The generator would offer the hidden subcommands too.
        let whole = offer(command(&self.registry)).mut_subcommands(offer);
        let mut visible = clap::Command::new("lamstep")
            .version(env!("CARGO_PKG_VERSION"))
            .args(whole.get_arguments())
            .subcommands(whole.get_subcommands().filter(|own| !own.is_hide_set()));
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut visible, "lamstep", &mut script);
        self.console.out.write_all(&script)?;
        Ok(Exit::Ended)
    }

    /// One page, with a section for each subcommand's own options.
    pub(super) fn man(&mut self) -> Result<Exit> {
        let (command, out) =
            (command(&self.registry).disable_help_subcommand(true), &mut self.console.out);
        let page = clap_mangen::Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        page.render_options_section(out)?;
        writeln!(out, ".SH COMMANDS")?;
        // Two options of one name may mean different things.
        let shared = |arg: &clap::Arg| {
            command
                .get_arguments()
                .any(|top| top.get_id() == arg.get_id() && top.get_help() == arg.get_help())
        };
        for own in command.get_subcommands().filter(|own| !own.is_hide_set()) {
            let mut roff = Vec::new();
            let page = clap_mangen::Man::new(own.clone().disable_help_flag(true).mut_args(|arg| {
                let hidden = shared(&arg);
                arg.hide(hidden)
            }));
            page.render_description_section(&mut roff)?;
            page.render_options_section(&mut roff)?;
            writeln!(out, ".SS \"lamstep {}\"", own.get_name())?;
            String::from_utf8_lossy(&roff)
                .lines()
                .filter(|line| !line.starts_with(".SH"))
                .try_for_each(|line| writeln!(out, "{line}"))?;
        }
        page.render_extra_section(out)?;
        Ok(Exit::Ended)
    }

    fn list(&mut self, folder: &[Builtin]) -> Result<Exit> {
        folder.iter().try_for_each(|found| {
            self.console.line(&format!("{:<16} {}", found.name(), found.summary()))
        })?;
        Ok(Exit::Ended)
    }
}
