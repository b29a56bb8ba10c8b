//! Completion at the prompt.

use super::row::Completes;
use super::{COMMANDS, Command, Names, Property};
use crate::debugger::Debugger;

impl Debugger {
    /// Where the last word of `line` starts, and what it could become. `outside` gives the
    /// candidates for a command whose arguments only the front end knows.
    pub fn complete(
        &self,
        line: &str,
        outside: &dyn Fn(Names, &str) -> Vec<String>,
    ) -> (usize, Vec<String>) {
        let start = line.rfind([' ', ',', '(']).map_or(0, |end| end + 1);
        let (before, word) = line.split_at(start);
        let (spec, command) = (self.spec(), Command::find(before).ok());
        let metrics = || spec.metric_names().chain(["step", "count("]);
        let definitions = || {
            let names = self.loaded.input.instances().iter().take(10_000).map(|copy| &*copy.name);
            names.collect::<std::collections::BTreeSet<&str>>().into_iter().collect()
        };
        let completes = match command {
            None => Completes::Commands,
            Some((command, arguments)) => match command.completes {
                Completes::Metrics if !arguments.is_empty() => Completes::Conditions,
                completes => completes,
            },
        };
        let outside_names = match completes {
            Completes::Machines => outside(Names::MachineFiles, word),
            Completes::Outside(names) => outside(names, word),
            _ => Vec::new(),
        };
        let words: Vec<&str> = match completes {
            Completes::Nothing => Vec::new(),
            Completes::Commands => {
                let topic = command.map(|_| "prelude");
                COMMANDS.iter().map(|command| command.name).chain(topic).collect()
            }
            Completes::Words(words) => words.to_vec(),
            Completes::Kinds => spec.kind_words(),
            Completes::Conditions
                if before.rsplit(')').next().is_some_and(|open| open.contains("count(")) =>
            {
                spec.kind_words()
            }
            Completes::Conditions if before.contains(" if ") => {
                metrics().chain(["hits", "and", "or", "not"]).collect()
            }
            Completes::Definitions => definitions(),
            Completes::Conditions if before.trim_end().ends_with(" call") => definitions(),
            Completes::Metrics => metrics().collect(),
            Completes::Conditions => {
                spec.kind_words().into_iter().chain(["at", "call", "if"]).collect()
            }
            Completes::Marks => {
                self.runs.marks.iter().map(|mark| &*mark.name).chain(["start", "end"]).collect()
            }
            Completes::Machines => {
                let choices = self.registry.choices(self.loaded.input.lang);
                let mut found: Vec<&str> = choices.map(|known| known.0).collect();
                let is_beside = command.is_some_and(|own| own.0.has(Property::TakesReduct));
                found.extend(self.machine().improving().filter(|_| is_beside).map(|_| "reduct"));
                let files = outside_names.iter().map(String::as_str);
                found.extend(files.filter(|file| !found.contains(file)).collect::<Vec<&str>>());
                found
            }
            Completes::Panes => spec.panes.iter().map(|pane| &*pane.name).collect(),
            Completes::Outside(_) => outside_names.iter().map(String::as_str).collect(),
        };
        let found = words.into_iter().filter(|found| found.starts_with(word));
        (start, found.map(str::to_owned).collect())
    }
}
